"""The methods that show what changed, and bring results up to date."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from salmon_wh.api.arguments import Names, PathLike, several
from salmon_wh.api.base import Methods
from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import names
from salmon_wh.warehouse.rows import Rows, query

if TYPE_CHECKING:
    from salmon_wh.analyses.revisions.compare import Comparison
    from salmon_wh.analyses.revisions.key_figures import Figures
    from salmon_wh.analyses.revisions.rerun import Outcome, Rerun
    from salmon_wh.analyses.revisions.revision import Revision


class Changes(Methods):
    @overload
    def compare(self, *scenarios: str, stock: Names = ()) -> "Comparison": ...

    @overload
    def compare(
        self, *scenarios: str, stock: Names = (), against: PathLike | None = None, load: int | None = None
    ) -> "Comparison | Revision": ...

    def compare(
        self, *scenarios: str, stock: Names = (), against: PathLike | None = None, load: int | None = None
    ) -> "Comparison | Revision":
        """The assumptions in which scenarios differ, and their results side by side; with none named, all.

        With `against`, an older warehouse, or `load`, a load's number: the `inputs` that differ from that warehouse
        or through that load, and the figures that `moved`, in base or the scenarios named. No file is changed.
        """
        if against is not None and load is not None:
            raise SalmonError("Compare with another warehouse or across a load, not both: leave out one of them.")
        if against is not None or load is not None:
            from salmon_wh.api import revisions

            other = None if against is None else Path(against).expanduser()
            return revisions.compare(self._whole, other, load, scenarios, several(stock))

        from salmon_wh.analyses.revisions import compare

        with self._session.steady() as con:
            return compare.scenarios(con, scenarios, several(stock))

    def results(self) -> Rows:
        """Every stored analysis, and whether it is stale."""
        with self._session.steady() as con:
            return query(con, "FROM result_status ORDER BY result_id")

    def rerun(
        self, *, stock: Names = (), dry_run: bool = False, progress: Callable[[str], None] | None = None
    ) -> "Rerun":
        """Run each stale result again with its stored options, those that feed the views first, and say what `moved`.

        One that fails does not stop the rest, and raises nothing: it is listed in `failures`.
        """
        from salmon_wh.analyses.revisions import key_figures, rerun

        with self._session.use(writes=not dry_run, reads_models=True), self._session.steady() as con:
            stocks = [names.find(con, "stock", name) for name in several(stock)]
            jobs = rerun.stale(self._session, stocks)
            if dry_run or not jobs:
                return rerun.Rerun([rerun.outcome(job, "stale") for job in jobs], key_figures.moved({}, {}))
            before = self._figures()
            outcomes = self._renew(stocks, progress)
            renewed = [(each.result_id, each.scenario) for each in outcomes if each.status == "rerun"]
            return rerun.Rerun(outcomes, key_figures.moved(before, key_figures.without(self._figures(), renewed)))

    def _figures(self) -> "Figures":
        from salmon_wh.analyses.revisions import key_figures

        with self._session.steady() as con:
            return key_figures.read(con)

    def _renew(self, stocks: list[str], progress: Callable[[str], None] | None = None) -> "list[Outcome]":
        from salmon_wh.analyses.revisions import rerun

        return rerun.run(self._session, stocks, self._repeat, progress or (lambda step: None))

    def _repeat(self, analysis: str, stock: str | None, scenario: str, options: dict[str, Any]) -> object:
        """An analysis is the method of its name, given its stock, or else its series, if it has one."""
        method = None if analysis.startswith("_") else getattr(self, analysis.replace(" ", "_"), None)
        takes = inspect.signature(method).parameters if inspect.ismethod(method) else {}
        if method is None or "scenario" not in takes or "path" in takes:  # A stored name must not write a file.
            raise SalmonError(f"This release has no analysis named '{analysis}'. Upgrade salmon-wh.")
        subject = options.pop("series", stock) if analysis == "forecast" else stock
        return method(*filter(None, [subject]), scenario=scenario, **options)
