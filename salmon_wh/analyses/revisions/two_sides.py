"""Compare two warehouses, or one without and with a load. All the work is done on temporary copies."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from salmon_wh.analyses.revisions import key_figures, rerun, revision
from salmon_wh.analyses.revisions.revision import Revision
from salmon_wh.errors import SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse import loads, names, scratch
from salmon_wh.warehouse.rows import query
from salmon_wh.warehouse.session import Session
from salmon_wh.warehouse.transactions import transaction


def _copy(source: Session | Path, path: Path) -> list[Finding]:
    origin = source if isinstance(source, Path) else source.path
    with source.use() if isinstance(source, Session) and source.is_held else scratch.untouched(origin) as con:
        is_current = scratch.copy(con, origin, path)
    return [] if is_current else [finding("views-of-another-release", file=origin.name)]


def _undo(side: Session, load_id: int) -> None:
    with side.use(writes=True) as con, transaction(con):
        loads.undo(con, load_id)
        side.settle(con)


def _take_back(old: Session, new: Session, load_id: int) -> tuple[str, list[Finding]]:
    with new.use() as con:
        record = {row[0]: row[1:] for row in query(con, "SELECT load_id, source, status, replaced_by FROM data_load")}
    if load_id not in record:
        raise SalmonError.of("no-such-load", load_id=load_id)
    source, status, later = record[load_id]
    if status == "undone":
        raise SalmonError.of("undone-load-moves-nothing", load_id=load_id, source=source)
    replacers: list[int] = []  # The loads that have replaced it in turn, latest first.
    while later is not None:
        replacers.insert(0, later)
        later = record[later][2]
    try:
        for later in replacers:
            _undo(old, later)
            _undo(new, later)
        _undo(old, load_id)
    except SalmonError as error:
        raise SalmonError.of("load-cannot-be-left-out", load_id=load_id, reason=error) from None
    notes = [finding("load-since-replaced", load_id=load_id, replacers=replacers)] if replacers else []
    return f"Old: without load {load_id} ({source}). New: with it.", notes


def _spellings(sides: Sequence[Session], kind: str, name: str) -> list[str]:
    """How the warehouses that know a name spell it. One of them must."""
    found, refusals = [], []
    for side in sides:
        with side.steady() as con:
            try:
                found.append(names.find(con, kind, name))
            except SalmonError as error:
                refusals.append(error)
    if not found:
        raise refusals[-1]
    return found


def _current_figures(side: Session, label: str, stocks: list[str]) -> tuple[key_figures.Figures, list[Finding]]:
    """A stale result would seem not to have moved, so each is run again, or else left out."""
    outcomes = rerun.renew(side, stocks)
    renewed = [each.result_id for each in outcomes if each.status == "rerun"]
    notes = [finding("rerun-for-comparison", side=label, results=renewed)] if renewed else []
    notes += [finding("rerun-failed", side=label, outcome=str(each)) for each in outcomes if each.status == "failed"]
    with side.steady() as con:
        return key_figures.without(key_figures.read(con), ((each.result_id, each.scenario) for each in outcomes)), notes


def compare(
    warehouse: Session, against: Path | None, load_id: int | None, scenarios: Sequence[str], stocks: Sequence[str]
) -> Revision:
    if against and against.exists() and warehouse.path.exists() and against.samefile(warehouse.path):
        raise SalmonError.of("same-warehouse", path=str(against))
    with scratch.folder() as folder, ExitStack() as stack:
        notes = _copy(against or warehouse, folder / "old.duckdb")
        notes = list(dict.fromkeys(notes + _copy(warehouse, folder / "new.duckdb")))
        old, new = sides = [Session(folder / f"{name}.duckdb", read_only=False) for name in ("old", "new")]
        for side in sides:
            side.keep(defers=True)
            stack.callback(side.close)
        heading = f"Old: {against}. New: {warehouse.path}."
        if load_id is not None:
            heading, remarks = _take_back(old, new, int(load_id))
            notes += remarks
        scenarios = [each for name in scenarios or ["base"] for each in _spellings(sides, "scenario", name)]
        stocks = [each for name in stocks for each in _spellings(sides, "stock", name)]
        (before, of_old), (after, of_new) = _current_figures(old, "old", stocks), _current_figures(new, "new", stocks)
        old.close()
        with new.use() as con, scratch.attached(con, old.path) as older:
            counts, inputs, cut_short = revision.inputs(con, older)
    every = key_figures.only(key_figures.moved(before, after), "stock", stocks)
    moved = key_figures.only(every, "scenario", scenarios)
    if others := sorted({*every.column("scenario")} - {*moved.column("scenario")}):
        notes.append(finding("moved-in-other-scenarios", scenarios=others))
    return Revision(heading, counts, inputs, moved, notes + of_old + of_new + cut_short)
