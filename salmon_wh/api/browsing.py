"""The methods that a screen needs, beyond those of the commands: to look before loading, to show, and to keep work."""

import csv
import datetime as dt
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from salmon_wh import defaults
from salmon_wh.api.arguments import Names, PathLike, several
from salmon_wh.api.base import Methods
from salmon_wh.errors import LoadRefused, SalmonError
from salmon_wh.warehouse import catalog, files, names, source_files
from salmon_wh.warehouse.rows import Rows, query, scalar

if TYPE_CHECKING:
    from salmon_wh.analyses.check import Place
    from salmon_wh.commands import Step
    from salmon_wh.findings import Finding
    from salmon_wh.ingest.preview import Preview
    from salmon_wh.ingest.report import LoadReport
    from salmon_wh.output.content import Item
    from salmon_wh.output.excerpts import GoalView
    from salmon_wh.output.export import Written
    from salmon_wh.tracing.graph import Graph
    from salmon_wh.tracing.nodes import Cell

_OF_AN_ASSUMPTION = ("scenario", "name", "stock", "fishery", "item", "first_year", "last_year")


class Browsing(Methods):
    def keep_copy(self, path: PathLike, name: str | None = None) -> Path:
        """Copy a source file to the folder "NAME files" beside the warehouse, where `save_study` will find it."""
        return source_files.keep(self.path, Path(path).expanduser(), name or Path(path).name)

    def preview(self, path: PathLike, **options: Any) -> "Preview":
        """A file's first rows, as `sheets`, with the `report` of a dry run, or else its `faults` and `offers`.

        The options are those of `load`.
        """
        from salmon_wh.ingest import preview

        sheets = preview.tops(Path(path).expanduser(), options.get("encoding"))
        try:
            return preview.Preview(sheets, self._whole.load(path, dry_run=True, **options), None, [], [])
        except LoadRefused as refusal:
            return preview.Preview(sheets, None, str(refusal), refusal.faults, refusal.offers)

    def add_assumption(self, assumption: Mapping[str, object]) -> "LoadReport":
        """Load one assumption, given as the columns of its format, from a file that is kept beside the warehouse.

        It takes the place of any with the same name, scenario, subject and years; but of a kind that takes several
        values, it joins them.
        """
        row = {name: assumption.get(name) or None for name in _OF_AN_ASSUMPTION} | dict(assumption)
        rows, columns = [row], [*_OF_AN_ASSUMPTION, "value", "note"]
        if unknown := row.keys() - {*columns}:
            raise SalmonError(f"An assumption has no {', '.join(sorted(unknown))}. It has: {', '.join(columns)}.")
        with self._session.use() as con, TemporaryDirectory() as scratch:
            same = " AND ".join(
                f"name_key({name}::VARCHAR) IS NOT DISTINCT FROM name_key(?::VARCHAR)" for name in _OF_AN_ASSUMPTION
            )
            sql = f"""SELECT {", ".join(columns)} FROM assumption SEMI JOIN (FROM assumption_kind WHERE takes_many)
                USING (name)
                WHERE {same} QUALIFY load_id = max(load_id) OVER ()"""
            key = [(row[name] or None) or ("base" if name == "scenario" else None) for name in _OF_AN_ASSUMPTION]
            earlier = query(con, sql, key).to_dicts() if row.get("value") != "none" else []
            rows += [each for each in earlier if each["value"] not in ("none", str(row.get("value")))]
            number = scalar(con, "SELECT coalesce(max(load_id), 0) + 1 FROM data_load")
            name = f"assumption {number}.csv"
            with (draft := Path(scratch, name)).open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, columns)
                writer.writeheader()
                writer.writerows(rows)
                # A file with an earlier one's bytes is not loaded again, and a value could then never be set back.
                file.write("\r\n" * number)
            copy = self.keep_copy(draft)
        return self._whole.load(copy, "assumption", name=name, recipe="none")

    def describe(self, title: str, description: str = "") -> None:
        """Set the title of the report and the workbook, and the line beneath it."""
        with self._session.use(writes=True) as con:
            sql = "BEGIN; DELETE FROM warehouse_info WHERE key IN ('title', 'description');"
            con.execute(
                f"{sql} INSERT INTO warehouse_info VALUES ('title', ?), ('description', ?)", [title, description]
            )
            con.execute("COMMIT")

    def coverage(self, *, stock: Names = (), scenario: str = "base") -> Rows:
        """A row for each stock, series and year that is known, and whether it rests on an assumption."""
        from salmon_wh.analyses import coverage

        with self._session.steady() as con:
            return coverage.known(
                con, names.find(con, "scenario", scenario), [names.find(con, "stock", each) for each in several(stock)]
            )

    def findings(self, *, scenario: str = "base") -> Rows:
        """The rows of `check`, each with its `places`, which `rows_at` takes."""
        from salmon_wh.analyses import check

        with self._session.steady() as con:
            return check.with_places(con, scenario=names.find(con, "scenario", scenario))

    def rows_at(self, places: "Sequence[Place]") -> dict[str, Rows]:
        """What was stored from some lines of the source files, by table. Each place is a load, a sheet and a line."""
        wanted = [{"load_id": load_id, "sheet": sheet or "", "line": line} for load_id, sheet, line in places]
        sql = """SELECT data_load.source AS file, own.sheet, own.line, own.* EXCLUDE (load_id, sheet, line)
            FROM main.{} AS own JOIN data_load USING (load_id)
            SEMI JOIN (SELECT unnest(?::STRUCT(load_id INTEGER, sheet VARCHAR, line INTEGER)[], recursive := true))
                AS place
                ON (place.load_id, place.sheet, place.line) = (own.load_id, coalesce(own.sheet, ''), own.line)
            ORDER BY ALL"""
        with self._session.use() as con:
            tables = (name for name in catalog.loaded_tables() if name != "name_record")
            return {name: rows.filled() for name in tables if (rows := query(con, sql.format(name), [wanted]))}

    def excerpt(self, *topics: str, stock: Names = (), scenario: str = "base") -> "list[Item]":
        """The report's paragraphs, tables and charts on some topics, such as "escapement" or "finding of forecasts"."""
        from salmon_wh.output import excerpts, scope

        with self._session.steady() as con:
            return excerpts.of_topics(scope.of(con, several(stock), scenario), topics)

    def last_goal(self, stock: str, *, scenario: str = "base") -> "GoalView | None":
        """The stock's last stored goal as the report words and draws it, with its broods and its chances."""
        from salmon_wh.output import excerpts, scope

        with self._session.steady() as con:
            return excerpts.of_goal(scope.of(con, [stock], scenario))

    def season(
        self,
        name: str,
        *,
        year: int | None = None,
        date: str | dt.date | None = None,
        goal: float | None = None,
        fishery: str | None = None,
        species: str | None = None,
        scenario: str = "base",
    ) -> "tuple[list[Item], list[Finding]]":
        """What `project` gives, as a table and a chart of this season against the earlier ones; and its notes."""
        from salmon_wh.analyses.inseason import timing
        from salmon_wh.output import excerpts, scope

        with self._session.steady() as con:
            series = timing.find(con, name, fishery, species, scenario)
            found = timing.project(con, series, year, date, defaults.FORECAST_LEVEL, goal)
            return excerpts.of_season(scope.of(con, [], scenario), series, found), found.notes

    def traces(self, cells: "Sequence[Cell]", *, scenario: str = "base") -> "Graph":
        """The traces of the figures that an excerpt marks, as the HTML report holds them."""
        from salmon_wh.tracing import graph

        with self._session.steady() as con:
            return graph.compute(con, cells, names.find(con, "scenario", scenario))

    def steps(self, name: str | None = None) -> "list[Step]":
        """The loads in force and the latest run of each analysis, each with a `command` and its `python`.

        With a `name`, such as "load" or "goal", only those of that command.
        """
        from salmon_wh.analyses.revisions import steps

        with self._session.use() as con:
            loads = steps.of_loads(con) if name in (None, "load") else {}
            return [*loads.values(), *(each for each in steps.of_results(con).values() if name in (None, each.name))]

    def save_study(self, folder: PathLike) -> "Written":
        """Write those steps, with copies of the source files, as a new study folder that `build` runs again."""
        from salmon_wh.output.export import Written
        from salmon_wh.study import saving

        with self._session.use() as con:
            return Written(path := Path(folder).expanduser(), "the study", saving.write(con, self.path, path))

    def read(self, sql: str, *, most: int = 1_000_000, into: PathLike | None = None) -> Rows:
        """Up to `most` rows of one query, which can change nothing and read no other file. `into` is a .xlsx or .csv.

        It needs a connection of its own, so cannot be used inside a `with` block.
        """
        from salmon_wh.output import export
        from salmon_wh.warehouse import sealed

        with self._session.steady() as con:
            current = scalar(con, "SELECT path FROM duckdb_databases() WHERE database_name = current_database()")
        if self._session.is_held or str(self.path) == files.IN_MEMORY:
            raise SalmonError(
                "`read` needs the warehouse's file to be closed. Use it outside a `with` block, or use `sql`."
            )
        rows = sealed.query(Path(current), sql, most + bool(into))
        if into:
            if len(rows) > most:
                raise SalmonError(
                    f"The query has over {most:,} rows, too many to save from here. Narrow it with WHERE."
                )
            export.write_rows(Path(into).expanduser(), "Query", rows)
        return rows
