"""The Python API. It mirrors the commands: each option is a keyword of the same name."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

import duckdb

from salmon_wh import defaults
from salmon_wh.analyses.options import (
    FitKeywords,
    FitOptions,
    ReaderOptions,
    ScaleOptions,
    TagOptions,
    listed,
    require_choice,
)
from salmon_wh.api_seasons import Seasons
from salmon_wh.warehouse import files, loads, names
from salmon_wh.warehouse.loads import Undone
from salmon_wh.warehouse.rows import Parameters, Rows, query
from salmon_wh.warehouse.session import Session

if TYPE_CHECKING:
    import pandas as pd

    from salmon_wh.analyses.compare import Comparison
    from salmon_wh.analyses.composition import Compositions
    from salmon_wh.analyses.fit import Fit
    from salmon_wh.analyses.goal import Goal
    from salmon_wh.ingest.report import LoadReport
    from salmon_wh.output.export import Written

PathLike = str | os.PathLike[str]
Names = str | Sequence[str]
Characters = str | Sequence[str | int]


def _several(given: Names) -> list[str]:
    return [given] if isinstance(given, str) else list(map(str, given))


def _texts(pairs: Mapping[str, object] | None) -> dict[str, str]:
    return {str(name): str(value) for name, value in (pairs or {}).items()}


class Warehouse(Seasons):
    """One warehouse file. Get one from `connect`.

    The file is open only during each call, so R or a command can use it in between. Inside a `with` block it
    stays open, which is faster for many calls.
    """

    def __init__(self, path: PathLike | None = None, *, read_only: bool = False) -> None:
        chosen = files.default_path() if path is None else Path(path).expanduser()
        self.path = chosen if str(chosen) == files.IN_MEMORY else chosen.absolute()
        self._session = Session(self.path, read_only=read_only)

    def __enter__(self) -> Self:
        self._session.keep()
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
        ages: str | None = None,
        date_order: str | None = None,
        decimal: str | None = None,
        units: str | None = None,
        encoding: str | None = None,
        repeats: str | None = None,
        keep_good: bool = False,
        dry_run: bool = False,
        replaces: int | None = None,
        append: bool = False,
        name: str | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> "LoadReport":
        """Load a file or a data frame. `format` is the command's --as.

        `name` stands for the source in the record of loads; a data frame loaded again under one name replaces
        the earlier one. Raises LoadRefused, whose `faults` lists all that is wrong.
        """
        from salmon_wh.ingest.load import Load
        from salmon_wh.ingest.options import ReadOptions

        options = ReadOptions(
            format=format,
            set=_texts(set),
            map=_texts(map),
            sheet=_several(sheet),
            where=_texts(where),
            recode={column: _texts(pairs) for column, pairs in (recode or {}).items()},
            fill_down=_several(fill_down),
            ignore=_several(ignore),
            missing=_several(missing),
            ages=ages,
            date_order=date_order,
            decimal=decimal,
            units=units,
            encoding=encoding,
            repeats=repeats,
            keep_good=keep_good,
        )
        with self._session.use(writes=True) as con:
            load = Load(
                con, options, self.path.parent, name, dry_run, replaces, append, progress or (lambda step: None)
            )
            return load.run(data)

    def loads(self) -> Rows:
        """Every load, with its counts and status."""
        with self._session.use() as con:
            return loads.listing(con)

    def undo(self, load_id: int) -> Undone:
        """Take a load back, and put back the loads that it replaced."""
        with self._session.use(writes=True) as con:
            return loads.undo(con, int(load_id))

    def check(self) -> Rows:
        """The findings of every audit, each with its source rows."""
        from salmon_wh.analyses import check

        with self._session.steady(reads_many=True) as con:
            return check.run(con)

    def sql(self, query: str, parameters: Parameters = None) -> Rows:
        """Run SQL, with `parameters` in the place of each ? or $name."""
        return self._session.sql(query, parameters)

    def fit(self, stock: str, *, scenario: str = "base", **options: Unpack[FitKeywords]) -> "Fit":
        """Fit a spawner-recruit curve, and store it unless the warehouse is read-only.

        The options are years, exclude, model, method, bias_correct, draws, seed, level, rescale and spawner_error.
        Years are text such as "1980-1995,1998", or a list of every year. Raises CannotEstimate, with the reason,
        where the data give no S_MSY.
        """
        from salmon_wh.analyses import fit

        with self._session.steady(stores=True) as con:
            found = fit.compute(con, stock, scenario, FitOptions.parse(**options))
            return found if self._session.read_only else fit.store(con, found)

    def goal(
        self,
        stock: str,
        *,
        rule: str | None = None,
        multiples: tuple[float, float] | None = None,
        scenario: str = "base",
        **options: Unpack[FitKeywords],
    ) -> "Goal":
        """Fit as `fit` does, and set a goal range by a rule: multiples, bootstrap or greater.

        The last two rules imply the bootstrap; and the bootstrap, with no rule or multiples, implies its limits.
        """
        from salmon_wh.analyses import goal

        rule = rule or ("bootstrap" if options.get("method") == "bootstrap" and not multiples else "multiples")
        require_choice("rule", rule, goal.RULES)
        options["method"] = options.get("method") or ("ols" if rule == "multiples" else "bootstrap")
        multiples = multiples or defaults.GOAL_MULTIPLES
        with self._session.steady(stores=True) as con:
            found = goal.compute(con, stock, scenario, FitOptions.parse(**options), rule, multiples)
            return found if self._session.read_only else goal.store(con, found, rule, multiples)

    def compose_tags(
        self,
        *,
        species: str | None = None,
        year: int | None = None,
        model: str = "auto",
        delayed_rate: float | None = None,
        vary: Names = (),
        draws: int = defaults.DRAWS,
        seed: int = defaults.SEED,
        level: float = defaults.TAG_LEVEL,
        scenario: str = "base",
    ) -> "Compositions":
        """Stock composition from tag returns: a list, with one result for each species and year.

        Each is stored unless the warehouse is read-only, and then splits the catch of the fisheries of release.
        """
        from salmon_wh.analyses import compose_tags

        options = TagOptions(model, delayed_rate, _several(vary), draws, seed, level)
        return self._compose(compose_tags, options, species, year, scenario)

    def compose_scales(
        self,
        *,
        species: str | None = None,
        year: int | None = None,
        stock: Names = (),
        characters: Characters = (),
        select: bool = True,
        f_enter: float = defaults.F_ENTER,
        f_remove: float | None = None,
        from_result: int | None = None,
        model: str | None = None,
        method: str = "corrected",
        simultaneous: bool = False,
        draws: int = defaults.SCALE_DRAWS,
        seed: int = defaults.SEED,
        level: float = defaults.LEVEL,
        scenario: str = "base",
    ) -> "Compositions":
        """Stock composition from measured characters or classified counts: a list, as from `compose_tags`.

        `select=False` is the command's --no-select.
        """
        from salmon_wh.analyses import compose_scales

        options = ScaleOptions(
            stock=_several(stock),
            characters=listed(characters),
            select=select,
            f_enter=f_enter,
            f_remove=f_enter if f_remove is None else f_remove,
            from_result=from_result,
            model=model,
            method=method,
            simultaneous=simultaneous,
            draws=draws,
            seed=seed,
            level=level,
        )
        return self._compose(compose_scales, options, species, year, scenario)

    def compose_readers(
        self,
        *,
        species: str | None = None,
        year: int | None = None,
        characters: Characters = (),
        scenario: str = "base",
    ) -> "Compositions":
        """Tests of whether readers measure alike: a list, with one result for each species and year."""
        from salmon_wh.analyses import compose_readers

        return self._compose(compose_readers, ReaderOptions(listed(characters)), species, year, scenario)

    def classify(self, result_id: int, *, year: int | None = None) -> Rows:
        """Each fish of unknown origin, with the stock that a stored result's model of all stocks gives it."""
        from salmon_wh.analyses import scale_models

        with self._session.steady() as con:
            return scale_models.classify(con, int(result_id), year)

    def _compose(
        self, method: Any, options: object, species: str | None, year: int | None, scenario: str
    ) -> "Compositions":
        from salmon_wh.analyses import composition

        with self._session.steady(stores=True, reads_many=True) as con:
            scenario = names.find(con, "scenario", scenario)
            subjects = composition.subjects(con, method.ANALYSIS, scenario, species, year, method.NO_DATA)
            found = method.compute(con, subjects, options)
            return composition.Compositions(
                each if self._session.read_only else composition.store(con, each) for each in found
            )

    def compare(self, *scenarios: str, stock: Names = ()) -> "Comparison":
        """The assumptions in which scenarios differ, and their results side by side; with none named, all."""
        from salmon_wh.analyses import compare

        with self._session.steady(reads_many=True) as con:
            return compare.scenarios(con, scenarios, _several(stock))

    def results(self) -> Rows:
        """Every stored analysis, and whether it is stale."""
        with self._session.steady() as con:
            return query(con, "FROM result_status ORDER BY result_id")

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

        with self._session.steady(reads_many=not (view or sql)) as con:
            if sql:
                self._session.with_functions(con)
            return export.write(con, Path(path).expanduser(), view, sql, _several(stock), scenario)

    def report(self, path: PathLike, *, stock: Names = (), scenario: str = "base") -> "Written":
        """Write the report: one HTML file that needs no network."""
        from salmon_wh.output import export

        with self._session.steady(reads_many=True) as con:
            return export.write_report(con, Path(path).expanduser(), _several(stock), scenario)


def connect(path: PathLike | None = None, *, read_only: bool = False) -> Warehouse:
    """The warehouse at `path`, else at SALMON_WH_DB, else salmon.duckdb; ":memory:" for one with no file.

    It is created if it does not exist, unless `read_only`.
    """
    warehouse = Warehouse(path, read_only=read_only)
    with warehouse._session.use(writes=not read_only and not warehouse.path.exists()):
        return warehouse
