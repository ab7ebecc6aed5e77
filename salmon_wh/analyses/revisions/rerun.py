"""Run stale results again with the options they were stored with, each after those that it rests on."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from salmon_wh.analyses.revisions import key_figures
from salmon_wh.errors import SalmonError
from salmon_wh.phrases import spans
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows, Tabular, holds, query, scalar
from salmon_wh.warehouse.session import Session

# An analysis that keeps making another stale would otherwise never end.
_MOST_RUNS_OF_ONE = 3

# A result that feeds the views is left out once a later one has displaced it: run again, it would come back into force.
# A scenario that takes base's, from other inputs than its own, needs one for itself.
# These are run apart: as one query, DuckDB takes ten seconds to plan them.
_FEEDS = "result_id IN (SELECT result_id FROM result_composition UNION SELECT result_id FROM result_abundance)"
_DUE = (
    f"""SELECT result_id, scenario FROM result_status WHERE is_stale AND is_latest AND (NOT {_FEEDS}
    OR (scenario, result_id) IN (SELECT (scenario, result_id) FROM by_scenario.composition_in_force))""",
    "SELECT result_id, scenario FROM by_scenario.stale_share",
    """SELECT result_id, scenario FROM by_scenario.modelled_estimate
    SEMI JOIN by_scenario.changed_input USING (scenario, result_id)""",
)
_JOBS = f"""SELECT DISTINCT result_id, analysis, stock, due.scenario, options,
        CASE WHEN NOT {_FEEDS} THEN 2 WHEN due.scenario = 'base' THEN 0 ELSE 1 END AS stage
    FROM (SELECT unnest(?::INTEGER[]) AS result_id, unnest(?::VARCHAR[]) AS scenario) AS due
    JOIN result USING (result_id) ORDER BY stage, result_id, due.scenario"""
_STALE_IN_AN_EARLIER_COPY = """SELECT result_id, result.analysis, result.stock, result.scenario, options, 2
    FROM result_status JOIN result USING (result_id) WHERE is_stale AND is_latest ORDER BY result_id"""


class Job(NamedTuple):
    result_id: int
    analysis: str
    stock: str | None
    scenario: str
    options: str
    stage: int  # Base's results that feed the views, then other scenarios', then all that rests on them.

    @property
    def is_composition(self) -> bool:
        return self.stage < 2 and self.stock is None

    @property
    def subject(self) -> str:
        options = json.loads(self.options)
        named = (self.stock or options.get("series") or options.get("species"), options.get("year"))
        return " ".join(str(each) for each in named if each)


class Outcome(NamedTuple):
    result_id: int
    analysis: str
    subject: str
    scenario: str
    status: str  # stale, rerun or failed.
    new_result_id: int | None = None
    message: str | None = None  # Why it failed; or the new result's warnings.

    def __str__(self) -> str:
        scenario = f", scenario {self.scenario}" * (self.scenario != "base")
        ending = {
            "stale": "is stale.",
            "rerun": f"is now result {self.new_result_id}.",
            "failed": "could not be rerun.",
        }
        said = "".join(f"\n  {line}" for line in (self.message or "").splitlines())
        return f"Result {self.result_id} ({self.analysis}, {self.subject}{scenario}) {ending[self.status]}{said}"


@dataclass(frozen=True)
class Rerun(Tabular):
    """What became of each stale result, in the order of the work. `moved` holds the figures that differ now."""

    outcomes: list[Outcome]
    moved: Rows

    @property
    def failures(self) -> list[Outcome]:
        return [each for each in self.outcomes if each.status == "failed"]

    def to_rows(self) -> Rows:
        return self.moved

    def summary(self) -> str:
        return "\n".join(map(str, self.outcomes)) or "No result is stale."

    def __str__(self) -> str:
        has_run = any(each.status == "rerun" for each in self.outcomes)
        return self.summary() + f"\n\n{key_figures.describe(self.moved)}" * has_run


Repeat = Callable[[str, str | None, str, dict[str, Any]], object]  # Of the analysis, stock, scenario and options.


def _due(con: DuckDBPyConnection) -> Rows:
    has_feeding = scalar(con, f"SELECT count(*) FROM result WHERE {_FEEDS}")
    due = [row for sql in (_DUE if has_feeding else _DUE[:1]) for row in query(con, sql)]
    return query(con, _JOBS, [[row[0] for row in due], [row[1] for row in due]])


def stale(session: Session, stocks: Sequence[str] = ()) -> list[Job]:
    """Those that feed the views may reach any stock, and are always among them."""
    with session.steady() as con:
        jobs = map(Job._make, _due(con) if holds(con, "result_abundance") else query(con, _STALE_IN_AN_EARLIER_COPY))
    return [job for job in jobs if not stocks or job.stage < 2 or job.stock in stocks]


def reminder(session: Session) -> list[str]:
    ids = spans(job.result_id for job in stale(session))
    return [f"Some results are stale ({ids}): their inputs have changed. `salmon-wh rerun` renews them."] * bool(ids)


def outcome(job: Job, status: str, new_id: int | None = None, message: str | None = None) -> Outcome:
    return Outcome(job.result_id, job.analysis, job.subject, job.scenario, status, new_id, message)


def _require_one_study(con: DuckDBPyConnection, job: Job, options: dict[str, Any]) -> None:
    """Asking for no species asks for all, which would displace their compositions with this one's options."""
    sql = """SELECT min(species) FROM by_scenario.composition_input WHERE analysis = ? AND scenario = ? AND year = ?"""
    if options["species"] is None and (other := scalar(con, sql, [job.analysis, job.scenario, options["year"]])):
        raise SalmonError(
            f"Its data name no species, and that year has data of {other} too. "
            f"Load them with --set species=NAME, and run {job.analysis}."
        )


def _attempt(con: DuckDBPyConnection, job: Job, repeat: Repeat) -> Outcome:
    try:
        options = json.loads(job.options)
        if job.is_composition:
            _require_one_study(con, job, options)
        repeat(job.analysis, job.stock, job.scenario, options)
    except SalmonError as error:
        return outcome(job, "failed", message=str(error))
    except Exception as error:  # Even a fault in one estimator must not keep the other results stale.
        return outcome(job, "failed", message=f"{type(error).__name__}: {error}")
    new_id = scalar(con, "SELECT max(result_id) FROM result")
    sql = """SELECT note, is_warning, severity = 'serious' FROM result_note WHERE result_id = ? AND is_warning
        ORDER BY position"""
    notes = query(con, sql, [new_id])
    return outcome(job, "rerun", new_id, "\n".join(str(Note(*note)) for note in notes) or None)


def run(session: Session, stocks: Sequence[str], repeat: Repeat, progress: Callable[[str], None]) -> list[Outcome]:
    """Do the earliest stage that has work, then look again: a new composition makes fits stale that were not."""
    done: dict[tuple[int, str], Outcome] = {}
    runs: dict[int | None, int] = {}  # For each new result, the reruns that led to it.
    while due := [job for job in stale(session, stocks) if (job.result_id, job.scenario) not in done]:
        jobs = [job for job in due if job.stage == due[0].stage]
        with session.steady(stores=True) as con:
            for job in jobs:
                if (earlier := runs.get(job.result_id, 0)) >= _MOST_RUNS_OF_ONE:
                    found = outcome(job, "failed", message="It is stale again after each run.")
                else:
                    progress(f"Running {job.analysis} again for {job.subject}.")
                    found = _attempt(con, job, repeat)
                    runs[found.new_result_id] = earlier + 1
                done[job.result_id, job.scenario] = found
    return list(done.values())
