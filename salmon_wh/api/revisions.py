"""Compare two warehouses, or one without and with a load. All the work is done on temporary copies."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from salmon_wh.analyses.revisions import key_figures, revision
from salmon_wh.analyses.revisions.revision import Revision
from salmon_wh.api import Warehouse
from salmon_wh.errors import SalmonError
from salmon_wh.findings import Finding
from salmon_wh.phrases import spans
from salmon_wh.warehouse import names, scratch
from salmon_wh.warehouse.results import Note


def _copy(source: Warehouse | Path, path: Path) -> list[Finding]:
    origin = source if isinstance(source, Path) else source.path
    with (
        source._session.use()
        if isinstance(source, Warehouse) and source._session._held
        else scratch.untouched(origin) as con
    ):
        is_current = scratch.copy(con, origin, path)
    other = f"{origin.name} holds another release's views. Both sides were worked out with this release's."
    return [Note(other)] * (not is_current)


def _take_back(old: Warehouse, new: Warehouse, load_id: int) -> tuple[str, list[Finding]]:
    with new._session.use() as con:
        source, replacers = revision.since(con, load_id)
    try:
        for later in replacers:
            old.undo(later)
            new.undo(later)
        old.undo(load_id)
    except SalmonError as error:
        raise SalmonError(f"The warehouse cannot be shown without load {load_id}. {error}") from None
    note = Note(f"Load {load_id} has been replaced since. Both sides leave out what replaced it ({spans(replacers)}).")
    return f"Old: without load {load_id} ({source}). New: with it.", [note] * bool(replacers)


def _spellings(sides: Sequence[Warehouse], kind: str, name: str) -> list[str]:
    """How the warehouses that know a name spell it. One of them must."""
    found, refusals = [], []
    for side in sides:
        with side._session.steady() as con:
            try:
                found.append(names.find(con, kind, name))
            except SalmonError as error:
                refusals.append(error)
    if not found:
        raise refusals[-1]
    return found


def _current_figures(side: Warehouse, label: str, stocks: list[str]) -> tuple[key_figures.Figures, list[Finding]]:
    """A stale result would seem not to have moved, so each is run again, or else left out."""
    outcomes, notes = side._renew(stocks), []
    if renewed := spans(each.result_id for each in outcomes if each.status == "rerun"):
        notes.append(
            Note(f"Results that were stale on the {label} side ({renewed}) were rerun, for this comparison only.")
        )
    notes += [Note(f"On the {label} side: {each}", True) for each in outcomes if each.status == "failed"]
    return key_figures.without(side._figures(), ((each.result_id, each.scenario) for each in outcomes)), notes


def compare(
    warehouse: Warehouse, against: Path | None, load_id: int | None, scenarios: Sequence[str], stocks: Sequence[str]
) -> Revision:
    if against and against.exists() and warehouse.path.exists() and against.samefile(warehouse.path):
        raise SalmonError(f"{against} is this same warehouse. Name another, or a load with --load.")
    with scratch.folder() as folder, ExitStack() as stack:
        notes = _copy(against or warehouse, folder / "old.duckdb")
        notes = list(dict.fromkeys(notes + _copy(warehouse, folder / "new.duckdb")))
        old, new = sides = [stack.enter_context(Warehouse(folder / f"{name}.duckdb")) for name in ("old", "new")]
        heading = f"Old: {against}. New: {warehouse.path}."
        if load_id is not None:
            heading, remarks = _take_back(old, new, int(load_id))
            notes += remarks
        scenarios = [each for name in scenarios or ["base"] for each in _spellings(sides, "scenario", name)]
        stocks = [each for name in stocks for each in _spellings(sides, "stock", name)]
        (before, of_old), (after, of_new) = _current_figures(old, "old", stocks), _current_figures(new, "new", stocks)
        old.close()
        with new._session.use() as con, scratch.attached(con, old.path) as older:
            counts, inputs, cut_short = revision.inputs(con, older)
    every = key_figures.only(key_figures.moved(before, after), (), stocks)
    moved = key_figures.only(every, scenarios, ())
    if others := sorted({*every.column("scenario")} - {*moved.column("scenario")}):
        notes.append(Note(f"Figures moved in other scenarios, which are shown if you name them: {', '.join(others)}."))
    return Revision(heading, counts, inputs, moved, notes + of_old + of_new + cut_short)
