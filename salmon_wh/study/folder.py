"""Start a study folder, and build one: load its data, run its analyses, write its outputs."""

import shutil
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from salmon_wh.analyses import check, presets
from salmon_wh.api import Warehouse, connect
from salmon_wh.api.arguments import PathLike, several
from salmon_wh.errors import CannotEstimate, NothingToLoad, SalmonError
from salmon_wh.warehouse import files
from salmon_wh.warehouse.results import PASSING
from salmon_wh.warehouse.rows import Rows, Tabular, scalar

if TYPE_CHECKING:
    from salmon_wh.analyses.abundance import Abundance
    from salmon_wh.analyses.composition import Composition
    from salmon_wh.analyses.fits.fitted import Fit
    from salmon_wh.analyses.forecasts.forecast import Forecast
    from salmon_wh.analyses.genetics.compose_baseline import BaselineTest
    from salmon_wh.analyses.goals.proposal import Goal
    from salmon_wh.ingest.report import LoadReport
    from salmon_wh.study.study_file import Load, Study

Say = Callable[[str], None]

_NOT_DATA = (".md", ".sql", ".pdf", ".docx", ".r", ".py", ".toml", ".ini", ".db")
_RUN_SIZES = {"recapture": ("capture_count", ("stock", "year", "stage")), "reconstruct": ("offered_series", ("stock",))}


@dataclass
class Built(Tabular):
    """What a build made. `refusals` are the analyses that the data do not support, each with its reason."""

    name: str
    warehouse: Path
    workbook: Path
    report: Path
    loads: "list[LoadReport]" = field(default_factory=list)
    compositions: "list[Composition]" = field(default_factory=list)
    fits: "list[Fit]" = field(default_factory=list)
    goals: "list[Goal]" = field(default_factory=list)
    forecasts: "list[Forecast]" = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    lacks_what_was_asked: bool = False  # True if the study file names one of the refused analyses.
    word: Path | None = None  # The report as a Word document, if the study asks for one.
    abundances: "list[Abundance]" = field(default_factory=list)  # Reconstructions, and stratified estimates.
    baselines: "list[BaselineTest]" = field(default_factory=list)

    def to_rows(self) -> Rows:
        columns = ["stock", "scenario", "s_msy", "lower", "upper", "rule", "bias_corrected", "warnings"]
        return Rows(columns, [tuple(getattr(goal, name) for name in columns) for goal in self.goals])

    def __str__(self) -> str:
        lines = []
        others: list[Abundance | BaselineTest] = [*self.abundances, *self.baselines]
        for each in others:
            lines += [each.heading(), *(f"  {note}" for note in each.notes if note.is_warning or note.topic == PASSING)]
        for found in self.compositions:
            lines += [found.heading(), *(f"  {line}" for line in found.summary())]
        for fit in self.fits:  # A fit is not summarised, but one that has failed must not pass unseen.
            lines += [f"{fit.stock}: {note}" for note in fit.notes if note.is_warning and not fit.has_converged][:1]
        for goal in self.goals:
            lines += [goal.heading(), *(f"  {line}" for line in goal.summary())]
            lines += [f"  {note}" for note in goal.notes if note.is_warning]
        for forecast in self.forecasts:
            lines += [forecast.heading(), "  Forecast {:,.0f} ({:,.0f} to {:,.0f}).".format(*forecast.total[4:7])]
            lines += [f"  {note}" for note in forecast.notes if note.is_warning]
        return "\n".join(
            [
                *lines,
                *self.refusals,
                f"Warehouse: {self.warehouse}",
                f"Workbook:  {self.workbook}",
                f"Report:    {self.report}",
                *[f"Word:      {self.word}"] * bool(self.word),
            ]
        )


def new(folder: PathLike) -> list[Path]:
    """Start a study in `folder`, and give the files written. A file that is there already is left as it is."""
    from salmon_wh.study import templates

    return templates.write(Path(folder).expanduser())


def _loads(folder: Path, study: "Study") -> "list[Load]":
    """The files that the study file lists, in its order; then the others under data/, by name."""
    from salmon_wh.study.study_file import Load

    listed = {(folder / each.file).resolve() for each in study.load}
    others = [
        path.relative_to(folder).as_posix()
        for path in (folder / "data").rglob("*")
        if path.is_file()
        and path.resolve() not in listed
        and path.suffix.lower() not in _NOT_DATA
        and not path.name.lower().startswith((".", "~$", "readme"))
    ]
    return [*study.load, *(Load(file=file) for file in sorted(others))]


def _load_all(warehouse: Warehouse, folder: Path, study: "Study", built: Built, say: Say) -> None:
    faults = []
    pending = _loads(folder, study)
    for each in pending:
        keywords = each.keywords("file")
        if (each.format or "").lower().endswith(".sql"):
            keywords["format"] = str(folder / str(each.format))
        if each.recipe not in (None, "none"):
            keywords["recipe"] = folder / str(each.recipe)
        try:
            built.loads.append(warehouse.load(folder / each.file, name=each.file, **keywords))
            say(str(built.loads[-1]))
            if built.loads[-1].looks_up and each is not pending[-1] and pending.count(each) == 1:
                pending.append(each)  # It takes its names from other files, so is read again after them.
        except NothingToLoad:
            continue
        except SalmonError as error:
            faults.append(str(error))
    if faults:
        raise SalmonError(
            "\n".join([*faults, "Nothing was built. In a study, give a file's options under [[load]] in study.toml."])
        )
    if not built.loads:
        raise SalmonError(
            f"There are no data in {folder / 'data'} yet. Fill in the templates there, or add your own files."
        )


def _compose(warehouse: Warehouse, study: "Study", built: Built) -> None:
    """Those that the study file asks for; of a kind that it does not name, all that have data."""
    with_data = warehouse.sql("SELECT DISTINCT analysis FROM composition_input").column("analysis")
    for kind, asked in study.compose:
        for keywords in [each.keywords() for each in asked] or [{}] * (f"compose {kind}" in with_data):
            try:
                if kind == "baseline":
                    built.baselines.append(warehouse.compose_baseline(**keywords))
                else:
                    built.compositions += getattr(warehouse, f"compose_{kind}")(**keywords)
            except CannotEstimate as error:
                built.refusals.append(str(error))
                built.lacks_what_was_asked |= bool(asked)


def _size_runs(warehouse: Warehouse, kind: str, study: "Study", built: Built) -> None:
    """Each entry serves the data that fit what it names, the narrowest last. The rest have the defaults."""
    table, subjects = _RUN_SIZES[kind]
    tests = " AND ".join(f"coalesce(name_key({name}::VARCHAR) = name_key(?::VARCHAR), true)" for name in subjects)

    def fitting(keywords: dict[str, Any]) -> list[dict[str, Any]]:
        sql = f"SELECT DISTINCT {', '.join(subjects)} FROM {table} WHERE {tests} ORDER BY ALL"
        return warehouse.sql(sql, [keywords.get(name) for name in subjects]).to_dicts() or [{}] * ("stock" in keywords)

    entries = sorted((each.keywords() for each in getattr(study, kind)), key=lambda own: len(own.keys() & subjects))
    asked = [(own, subject) for own in entries for subject in fitting(own)]
    served = [subject for own, subject in asked if own.get("scenario", "base") == "base"]
    for own, subject in [*((None, each) for each in fitting({}) if each not in served), *asked]:
        try:
            built.abundances.append(getattr(warehouse, kind)(**(own or {}) | subject))
        except CannotEstimate as error:
            built.refusals.append(str(error))
            built.lacks_what_was_asked |= own is not None


def _analyse(warehouse: Warehouse, folder: Path, study: "Study", built: Built) -> None:
    """An analysis that names no stock is of every stock; and a study that asks for none has a goal for each."""
    asked: list[tuple[Any, list[Any], dict[str, Any]]] = [
        (warehouse.fit, built.fits, each.keywords()) for each in study.fit
    ]
    asked += [(warehouse.goal, built.goals, each.keywords()) for each in study.goal]
    # A study of composition or forecasts may name stocks for which it seeks no goal.
    fitted = "spawner_recruit WHERE left_out IS NULL" if built.compositions or study.forecast else "brood_table"
    for analyse, made, keywords in asked or [(warehouse.goal, built.goals, {})]:
        named, keywords = keywords.pop("stock", None), presets.with_own(keywords, folder, folder)
        for stock in (
            [named] if named else warehouse.sql(f"SELECT DISTINCT stock FROM {fitted} ORDER BY 1").column("stock")
        ):
            try:
                made.append(analyse(stock, **keywords))
            except CannotEstimate as error:
                built.refusals.append(str(error))
                built.lacks_what_was_asked |= bool(named)


def _forecast(warehouse: Warehouse, study: "Study", built: Built) -> None:
    for each in study.forecast:
        try:
            built.forecasts.append(warehouse.forecast(**each.keywords()))
        except CannotEstimate as error:
            built.refusals.append(str(error))
            built.lacks_what_was_asked = True


def _refuse_to_overwrite(path: Path) -> None:
    """A build replaces only what a build made, and nothing that has been loaded into it since."""
    if path.exists():
        with files.connect(path, read_only=True) as earlier:
            try:
                is_as_built = scalar(
                    earlier,
                    "SELECT value::INTEGER = (SELECT count(*) FROM data_load) FROM "
                    "warehouse_info WHERE key = 'built_loads'",
                )
            except duckdb.Error:
                is_as_built = False
        if not is_as_built:
            raise SalmonError(
                f"{path} holds data that did not come from a build, and building would lose them. "
                "Move or delete it, or build elsewhere with --out."
            )


def _build_in(drafts: Path, folder: Path, study: "Study", built: Built, say: Say) -> None:
    from salmon_wh.output import export, prose
    from salmon_wh.output.report import own_text

    text = folder / own_text.FOLDER if (folder / own_text.FOLDER).is_dir() else None
    template = folder / study.report.template if study.report.template else None
    options = export.ReportOptions(several(study.report.sections), template, text)
    with connect(drafts / "study.duckdb") as warehouse:
        _load_all(warehouse, folder, study, built, say)
        about = {"title": study.title or built.name, "description": study.description or ""}
        about |= {own_text.KEY: files.relative(text, drafts.parent)} if text else {}
        for key, value in (about | {"built_loads": str(len(warehouse.loads()))}).items():
            warehouse.sql("INSERT INTO warehouse_info VALUES (?, ?)", [key, value])
        _size_runs(warehouse, "recapture", study, built)
        _compose(warehouse, study, built)
        _size_runs(warehouse, "reconstruct", study, built)
        with warehouse._session.steady(stores=True) as con:
            _analyse(warehouse, folder, study, built)
            _forecast(warehouse, study, built)
            warnings, findings = export.write_all(
                con, drafts / "study.xlsx", drafts / "study.html", built.word and drafts / "study.docx", options
            )
    noted = [
        each.notes for own in (built.abundances, built.baselines, built.compositions, built.forecasts) for each in own
    ]
    summarised = tuple(prose.plain(note.text) for notes in noted for note in notes)
    for warning in warnings:
        if not warning.endswith(summarised):
            say(f"Warning: {warning}")
    if findings:
        say(f"The audits found {check.count(findings)}: see Checks in the report.")


def build(folder: PathLike, out: PathLike | None = None, *, say: Say = lambda message: None) -> Built:
    """Build the study in `folder` afresh, into `out`: by default the folder's own out/."""
    from salmon_wh.study import study_file

    folder = Path(folder).expanduser()
    study = study_file.read(folder)
    out = folder / "out" if out is None else Path(out).expanduser()
    name = study.name or folder.resolve().name
    built = Built(name, out / f"{name}.duckdb", out / f"{name}.xlsx", out / f"{name}.html")
    built.word = out / f"{name}.docx" if study.report.word or study.report.template else None
    _refuse_to_overwrite(built.warehouse)
    # A temporary folder would not do: on Windows, the outputs would keep its private permissions.
    drafts = out / f"building-{uuid.uuid4().hex[:8]}"
    try:
        drafts.mkdir(parents=True)
        _build_in(drafts, folder, study, built, say)
        # The documents go first, being those most often open elsewhere.
        for target in filter(None, (built.word, built.workbook, built.warehouse, built.report)):
            Path(f"{target}.wal").unlink(missing_ok=True)
            (drafts / f"study{target.suffix}").replace(target)
    except OSError as error:
        raise SalmonError(
            f"The outputs cannot be written to {out} ({error}). If one is open in another program, close it."
        ) from None
    finally:
        shutil.rmtree(drafts, ignore_errors=True)
    return built
