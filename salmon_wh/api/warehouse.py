"""A method for each command, with its options as keywords. Each imports its own work, so that all start quickly."""

import datetime as dt
import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack, overload

import duckdb

from salmon_wh import defaults
from salmon_wh.analyses import presets
from salmon_wh.analyses.fits.options import FitKeywords, FitOptions
from salmon_wh.analyses.goals.options import GoalKeywords, GoalOptions
from salmon_wh.analyses.options import ForecastOptions, listed, require_level
from salmon_wh.api.arguments import Names, PathLike, several, texts
from salmon_wh.api.browsing import Browsing
from salmon_wh.api.composing import Composing
from salmon_wh.api.run_sizes import RunSizes
from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import catalog, files, loads, names, scratch
from salmon_wh.warehouse.loads import Undone
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.rows import Parameters, Rows, query
from salmon_wh.warehouse.session import Session
from salmon_wh.warehouse.transactions import transaction

if TYPE_CHECKING:
    import pandas as pd

    from salmon_wh.analyses.each_stock import EachStock
    from salmon_wh.analyses.fits.fitted import Fit
    from salmon_wh.analyses.forecasts.forecast import Forecast
    from salmon_wh.analyses.goals.proposal import Goal
    from salmon_wh.analyses.revisions.compare import Comparison
    from salmon_wh.analyses.revisions.key_figures import Figures
    from salmon_wh.analyses.revisions.rerun import Outcome, Rerun
    from salmon_wh.analyses.revisions.revision import Revision
    from salmon_wh.analyses.tables import Tables
    from salmon_wh.ingest.report import LoadReport
    from salmon_wh.output.export import Written
    from salmon_wh.output.publishing.targets import Published
    from salmon_wh.tracing.lineage import Lineage
    from salmon_wh.tracing.trace import Trace


class Warehouse(RunSizes, Composing, Browsing):
    """One warehouse file. Get one from `connect`.

    The file is open only during each call, so R or a command can use it in between. Inside a `with` block it
    stays open, which is faster for many calls.
    """

    def __init__(self, path: PathLike | None = None, *, read_only: bool = False) -> None:
        chosen = files.default_path() if path is None else Path(path).expanduser()
        self.path = chosen if str(chosen) == files.IN_MEMORY else chosen.absolute()
        self._session = Session(self.path, read_only=read_only)

    def __enter__(self) -> Self:
        self._session.keep(defers=True)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Release the file, if it is being kept open."""
        self._session.close()

    @property
    def connection(self) -> duckdb.DuckDBPyConnection:
        """The DuckDB connection itself, with the SQL functions. The file then stays open until `close`."""
        return self._session.hand_over()

    def sql(self, query: str, parameters: Parameters = None) -> Rows:
        """Run SQL, with `parameters` in the place of each ? or $name."""
        return self._session.sql(query, parameters)

    def load(
        self,
        data: "PathLike | pd.DataFrame",
        format: str | None = None,
        *,
        set: Mapping[str, object] | None = None,
        map: Mapping[str, str] | None = None,
        sheet: Names = (),
        where: Mapping[str, object] | None = None,
        recode: Mapping[str, Mapping[str, object]] | None = None,
        fill_down: Names = (),
        ignore: Names = (),
        missing: Names = (),
        across: str | None = None,
        ages: str | None = None,
        date_order: str | None = None,
        decimal: str | None = None,
        units: str | None = None,
        blanks: str | None = None,
        counts: str | None = None,
        encoding: str | None = None,
        repeats: str | None = None,
        keep_good: bool = False,
        dry_run: bool = False,
        replaces: int | None = None,
        append: bool = False,
        recipe: PathLike | None = None,
        save_recipe: PathLike | None = None,
        name: str | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> "LoadReport":
        """Load a file or a data frame. `format` is the command's --as.

        `name` stands for the source in the record of loads; a data frame loaded again under one name replaces
        the earlier one. Raises LoadRefused, whose `faults` lists all that is wrong. Its `offers` are ways
        to load the file that have been tried, each with the `options` to add. The report has a `summary`, and a
        `readings` with one for each table.
        """
        from salmon_wh.ingest.load import Load
        from salmon_wh.ingest.options import ReadOptions

        options = ReadOptions(
            format=format,
            set=texts(set),
            map=texts(map),
            sheet=several(sheet),
            where=texts(where),
            recode={column: texts(pairs) for column, pairs in (recode or {}).items()},
            fill_down=several(fill_down),
            ignore=several(ignore),
            missing=several(missing),
            across=across,
            blanks=blanks,
            counts=counts,
            ages=ages,
            date_order=date_order,
            decimal=decimal,
            units=units,
            encoding=encoding,
            repeats=repeats,
            keep_good=keep_good,
        )
        with self._session.use(writes=True) as con:
            load = Load(con, options, self.path.parent, self._session.settle, name, dry_run, replaces, append)
            load.progress = progress or load.progress
            load.recipe, load.save_recipe = (
                str(Path(each).expanduser()) if each else None for each in (recipe, save_recipe)
            )
            return load.run(data)

    def loads(self) -> Rows:
        """Every load, with its counts and status."""
        with self._session.use() as con:
            return loads.listing(con)

    def undo(self, load_id: int) -> Undone:
        """Take a load back, and put back the loads that it replaced."""
        with self._session.use(writes=True) as con, transaction(con):
            undone = loads.undo(con, int(load_id))
            self._session.settle(con)
        return undone

    def rename(self, kind: str, old: str, new: str) -> "LoadReport":
        """Show a stock or a fishery under another name, which may be that of another. `undo` takes it back."""
        import pandas as pd

        from salmon_wh.warehouse import names, renaming

        if kind not in ("stock", "fishery"):
            raise SalmonError(f"A stock or a fishery can be renamed, but not a {kind}.")
        with self._session.steady() as con:
            old, new = names.find(con, kind, old), names.spelled(con, kind, new)
            rows = renaming.with_another(con, kind, old, new)
        frame = pd.DataFrame(rows, columns=["kind", "old_name", "new_name"])
        return self.load(frame, "renaming", name=renaming.SOURCE)

    def refresh(self) -> Rows:
        """Work out again the views that rest on a table which another client has changed, and name those that moved."""
        with self._session.use(writes=True) as con:
            return Rows(["view"], [(name,) for name in refreshing.refresh(con)])

    def check(self, *, scenario: str = "base") -> Rows:
        """The findings of every audit, each with its source rows."""
        from salmon_wh.analyses import check

        with self._session.steady() as con:
            return check.run(con, scenario=names.find(con, "scenario", scenario))

    def status(self, *, year: int | None = None, rules: str = "wsp", stock: Names = (), scenario: str = "base") -> Rows:
        """Each stock's status in each year, by the `rules` "wsp" or "goals", with its confidence, rule and reason."""
        from salmon_wh.analyses import status

        with self._session.steady() as con:
            stocks = [names.find(con, "stock", each) for each in several(stock)]
            return status.rows(con, rules, names.find(con, "scenario", scenario), stocks, year)

    def fit(self, stock: str, *, scenario: str = "base", **options: Unpack[FitKeywords]) -> "Fit":
        """Fit a spawner-recruit model, and store it unless the warehouse is read-only.

        The options are the command's. Years are text such as "1980-1995,1998", or a list of every year; `prior` is a
        dictionary such as {"s_max": "lognormal(50000, 0.4)"}. Raises CannotEstimate, with the reason, where the data
        give no S_MSY.
        """
        from salmon_wh.analyses.fits import fit, fitted

        with self._session.steady(stores=True) as con:
            found = fit.compute(con, stock, scenario, FitOptions.parse(**presets.with_own(options, self.path.parent)))
            return found if self._session.read_only else fitted.store(con, found)

    def goal(self, stock: str, *, scenario: str = "base", **options: Unpack[GoalKeywords]) -> "Goal":
        """Set an escapement goal by a rule, and store it unless the warehouse is read-only.

        The options are the command's; `multiples`, `range` and `harvest_rates` take lists of numbers.
        """
        from salmon_wh.analyses.goals import goal

        with self._session.steady(stores=True) as con:
            found = goal.compute(con, stock, scenario, GoalOptions.parse(**presets.with_own(options, self.path.parent)))
            return found if self._session.read_only else goal.store(con, found)

    def fit_all(self, *, scenario: str = "base", **options: Unpack[FitKeywords]) -> "EachStock[Fit]":
        """`fit` for every stock. `results` and `refusals` are dictionaries by stock."""
        from salmon_wh.analyses import each_stock

        with self._session.steady(stores=True) as con:
            return each_stock.run(con, scenario, lambda stock: self.fit(stock, scenario=scenario, **options))

    def goal_all(self, *, scenario: str = "base", **options: Unpack[GoalKeywords]) -> "EachStock[Goal]":
        """`goal` for every stock. `results` and `refusals` are dictionaries by stock."""
        from salmon_wh.analyses import each_stock

        with self._session.steady(stores=True) as con:
            return each_stock.run(con, scenario, lambda stock: self.goal(stock, scenario=scenario, **options))

    def forecast(
        self,
        stock: str,
        year: int,
        *,
        model: str = "ensemble",
        level: float = defaults.FORECAST_LEVEL,
        ages: str | None = None,
        of: str | None = None,
        covariates: str | Sequence[str] = (),
        window: int = defaults.RECENT_YEARS,
        order: str | Sequence[int] = (1, 0, 0),
        f_enter: float = defaults.F_ENTER,
        pooled: bool = False,
        bias_correct: bool = False,
        hindcasts: int = defaults.HINDCAST_YEARS,
        goal: float | None = None,
        scenario: str = "base",
    ) -> "Forecast":
        """Forecast a year's return by age, and store it unless the warehouse is read-only.

        `stock` may instead name a covariate, such as a region's catch.
        """
        from salmon_wh.analyses.forecasts import forecast

        options = ForecastOptions(
            model=model,
            level=level,
            ages=ages,
            of=of,
            covariates=tuple(" ".join(each.lower().split()) for each in listed(covariates)),
            window=window,
            order=tuple(int(each) if each.isdecimal() else -1 for each in listed(order)),
            f_enter=f_enter,
            pooled=pooled,
            bias_correct=bias_correct,
            hindcasts=hindcasts,
            goal=goal,
        )
        with self._session.steady(stores=True) as con:
            found = forecast.compute(con, stock, int(year), scenario, options)
            return found if self._session.read_only else forecast.store(con, found)

    def inseason(
        self,
        stock: str | None = None,
        *,
        fishery: str | None = None,
        lag: int | None = None,
        least_effort: float | None = None,
        year: int | None = None,
        scenario: str = "base",
    ) -> "Tables":
        """Abundance from catch. `fishery`, `lag` and `least_effort` are first recorded as a load of assumptions."""
        from salmon_wh.analyses import inseason

        if (fishery, lag, least_effort) != (None, None, None):
            import pandas as pd

            if not stock or not fishery:
                raise SalmonError("--lag and --least-effort go with --fishery, and that with a stock.")
            with self._session.steady() as con:
                stock, fishery = names.find(con, "stock", stock), names.find(con, "fishery", fishery)
            values = {"abundance_from_fishery": fishery, "escapement_lag": lag, "least_effort": least_effort}
            rows = [(scenario, name, stock, str(value)) for name, value in values.items() if value is not None]
            frame = pd.DataFrame(rows, columns=["scenario", "name", "stock", "value"])
            self.load(frame, "assumption", name=f"options of inseason for {stock}, {scenario}")
        with self._session.steady() as con:
            return inseason.compute(con, stock, year, scenario)

    def timing(
        self,
        name: str,
        *,
        fishery: str | None = None,
        species: str | None = None,
        level: float = defaults.TIMING_LEVEL,
        scenario: str = "base",
    ) -> "Tables":
        """The timing of a stock's counts or a fishery's catch."""
        from salmon_wh.analyses.inseason import timing

        require_level(level)
        with self._session.steady() as con:
            return timing.describe(con, timing.find(con, name, fishery, species, scenario), level)

    def project(
        self,
        name: str,
        *,
        year: int | None = None,
        date: str | dt.date | None = None,
        goal: float | None = None,
        fishery: str | None = None,
        species: str | None = None,
        level: float = defaults.FORECAST_LEVEL,
        scenario: str = "base",
    ) -> "Tables":
        """A season's total, projected from its fish up to a day and the timing of earlier seasons."""
        from salmon_wh.analyses.inseason import timing

        require_level(level)
        with self._session.steady() as con:
            return timing.project(con, timing.find(con, name, fishery, species, scenario), year, date, level, goal)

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
            return revisions.compare(self, other, load, scenarios, several(stock))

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

    def trace(
        self,
        view: str,
        where: Mapping[str, object] | None = None,
        *,
        column: str | None = None,
        scenario: str | None = None,
        depth: int | None = None,
    ) -> "Trace | Lineage":
        """The values behind one row of a view or table, down to the assumptions and the lines of the source files.

        `where` gives the row's values by column, with None for empty. The result has `value`, `sources`, `warnings`
        and `is_complete`. With no `where`, it is the views and tables that the view or its `column` is made from.
        """
        from salmon_wh.tracing import choosing, lineage, trace

        if depth is not None and (not isinstance(depth, int) or depth < 1):
            raise SalmonError("--depth takes a number of levels, 1 or more.")
        if where is not None and not isinstance(where, Mapping):
            raise SalmonError('where takes a dictionary of columns and values, such as {"stock": "NAME"}.')
        others: dict[str, str] = {}
        if not catalog.built_in(choosing.plain_name(view)) and (where or self.path.exists()):
            with self._session.use() as con:
                others = choosing.users_views(con)
        name = choosing.view(view, others)
        if not where:
            return lineage.compute(name, column, depth, others)
        values = {str(each): None if value is None else str(value) for each, value in where.items()}
        with self._session.steady() as con:
            return trace.compute(con, name, values, column, scenario, depth)

    def export(
        self,
        path: PathLike,
        *,
        view: str | None = None,
        sql: str | None = None,
        stock: Names = (),
        scenario: str = "base",
    ) -> "Written":
        """Write the workbook (.xlsx); or one `view` or `sql` query as .xlsx, .csv or .parquet."""
        from salmon_wh.output import export

        with self._session.steady() as con:
            if sql:
                self._session.with_functions(con)
            return export.write(con, Path(path).expanduser(), view, sql, several(stock), scenario)

    def report(
        self,
        path: PathLike,
        *,
        stock: Names = (),
        scenario: str = "base",
        sections: Names = (),
        template: PathLike | None = None,
    ) -> "Written":
        """Write the report: one HTML file that needs no network, or a Word document in the styles of `template`."""
        from salmon_wh.output import export
        from salmon_wh.output.report import own_text

        with self._session.steady() as con:
            styles = Path(template).expanduser() if template else None
            options = export.ReportOptions(several(sections), styles, own_text.folder_of(con, self.path.parent))
            return export.write_report(con, Path(path).expanduser(), several(stock), scenario, options)

    def publish(self, target: PathLike, *, schema: str | None = None) -> "Published":
        """Copy every table and every view's rows, in place of the copy that was published there before.

        `target` is a file ending in .duckdb, a folder for Parquet files, or postgresql://USER@HOST/DATABASE.
        `schema` goes with the last, and is salmon unless given.
        """
        from salmon_wh.analyses.revisions import rerun
        from salmon_wh.output.publishing import snapshot, targets

        place = targets.choose(os.fspath(target), schema, self.path)
        place.check()
        with scratch.folder() as folder:
            with self._session.steady() as con:
                scratch.require_no_transaction(con)
                taken = snapshot.take(self._session.with_functions(con), folder / "snapshot.duckdb")
                warnings = rerun.reminder(self._session)
            place.write(taken)  # The warehouse is free again, however slow the network.
        return targets.Published(str(place), len(taken.relations) - 1, warnings)


def connect(path: PathLike | None = None, *, read_only: bool = False) -> Warehouse:
    """The warehouse at `path`, else at SALMON_WH_DB, else salmon.duckdb; ":memory:" for one with no file.

    It is created if it does not exist, unless `read_only`.
    """
    warehouse = Warehouse(path, read_only=read_only)
    with warehouse._session.use(writes=not read_only and not warehouse.path.exists()):
        return warehouse
