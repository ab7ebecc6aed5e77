"""The rows of views, of their parts and of tables, each with a number by which a trace can refer to it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property

import duckdb

from salmon_wh.tracing import links, queries
from salmon_wh.warehouse import catalog, renaming
from salmon_wh.warehouse.catalog import SCENARIO_SCHEMA, built_in
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.quoting import identifier, reading
from salmon_wh.warehouse.rows import query

ROW = "_trace_row"
SOURCE = ("load_id", "sheet", "line")

# Each assumption in force, under the number of its row in the table.
_IN_FORCE = f"""(
    SELECT own.{ROW}, force.*
    FROM {SCENARIO_SCHEMA}.assumption_in_force AS force
    INNER JOIN {{}} AS own
        ON own.load_id = force.load_id AND own.sheet IS NOT DISTINCT FROM force.sheet AND own.line = force.line
        AND own.name = force.name AND own.value = coalesce(force.value, 'none')
        AND own.fishery IS NOT DISTINCT FROM force.fishery AND own.item IS NOT DISTINCT FROM force.item
        AND own.scenario IN ('base', force.scenario)
        AND coalesce(own.first_year <= force.first_year, true) AND coalesce(own.last_year >= force.last_year, true)
)"""


@dataclass(frozen=True)
class Relation:
    name: str
    sql: str  # What stands for it after FROM.
    types: dict[str, str]
    key: tuple[str, ...]
    is_loaded: bool


def is_loaded(name: str) -> bool:
    return name in catalog.loaded_tables()


def qualified(name: str) -> str:
    known = built_in(name)
    return f"{SCENARIO_SCHEMA if known and known.is_by_scenario else 'main'}.{identifier(name)}"


class Relations:
    """A view is copied when it is first needed, and dropped by `copying`."""

    def __init__(self, con: duckdb.DuckDBPyConnection) -> None:
        self.con = con
        self.copies: list[str] = []
        self._known: dict[str, Relation] = {}
        self._in_force: str | None = None
        self._is_renamed = renaming.is_in_use(con)

    def __getitem__(self, name: str) -> Relation:
        if name not in self._known:
            self._known[name] = self._make(name)
        return self._known[name]

    @property
    def in_force(self) -> str:
        self._in_force = self._in_force or self._copy(f"FROM {_IN_FORCE.format(self._numbered('assumption'))}")
        return self._in_force

    def _numbered(self, table: str) -> str:
        if self._is_renamed and table in renaming.columns():
            return f"({renaming.rows(table, f'rowid AS {ROW}, ')})"
        return f"(SELECT rowid AS {ROW}, * FROM main.{table})"

    def _copy(self, sql: str) -> str:
        table = f"_trace_{len(self.copies)}"
        self.con.execute(f"CREATE OR REPLACE TEMP TABLE {table} AS {sql}")
        self.copies.append(f"temp.{table}")
        return self.copies[-1]

    def _bound(self, view: str, text: str) -> str:
        """In a model that is keyed by scenario, a plain name stands for every scenario."""
        known = built_in(view)
        names = [
            each
            for each in (known.inputs if known else ())
            if (known and known.is_by_scenario and catalog.relation(each).is_by_scenario)
            or (each not in self._held and not catalog.relation(each).is_by_scenario)
        ]
        bound = reading({each: self._rows(each) for each in names}, text)
        return renaming.reading(self.con, bound) if self._is_renamed else bound

    @cached_property
    def _held(self) -> set[str]:
        return set(query(self.con, "SELECT table_name FROM information_schema.tables").column("table_name"))

    def _rows(self, view: str) -> str:
        """A copy that an earlier release published lacks the newer views and tables."""
        if view in self._held:
            return f"FROM {qualified(view)}"
        if (known := catalog.relation(view)).kind == "TABLE":
            columns = re.findall(r"^    (\w+) ([A-Z]+)", known.text, re.MULTILINE)
            return f"SELECT {', '.join(f'NULL::{kind} AS {name}' for name, kind in columns)} LIMIT 0"
        return self._bound(view, known.text)

    def _restated(self, name: str) -> str:
        """A view that restates a table, with the table's numbers for its rows."""
        known = catalog.relation(name)
        if not known.restates:
            return f"FROM {self._numbered(name)}"
        own = [each for each in known.inputs if known.restates in (each, catalog.relation(each).restates)]
        bound = {each: self._restated(each) if each in own else self._rows(each) for each in known.inputs}
        return reading(bound, known.text)

    def _make(self, name: str) -> Relation:
        view, _, part = name.partition("/")
        known, own = built_in(view), links.of(name)
        if known and known.restates:
            return replace(self[known.restates], sql=f"({self._restated(view)})")
        if known and known.kind == "TABLE":
            sql = f"(SELECT *, {own.exposes} FROM {self._numbered(view)} AS {view})"
        else:
            text = known.text if known else ""
            if own.sql:
                text = queries.on_parts(text, own.sql)
            elif part:
                text = queries.part(text, part, own.exposes)
            else:
                text = queries.exposing(text, own.exposes) if own.exposes else f"FROM {qualified(view)}"
            numbered = f"SELECT row_number() OVER () AS {ROW}, * FROM "
            try:
                sql = self._copy(f"{numbered}({self._bound(view, text)})")
            except (duckdb.BinderException, duckdb.CatalogException):
                # Today's SQL may not run on an earlier release's copy. Its rows are then given, and the trace says
                # that it could go no further.
                if part or refreshing.state_of_data(self.con) is not None:
                    raise
                sql = self._copy(numbered + qualified(view))
        described = self.con.execute(f"FROM {sql} LIMIT 0").description
        types = {column: str(kind) for column, kind, *_ in described[1:]}
        key = own.key or (links.key_of(view) if known else ())
        key = tuple(column for column in key if column in types and (column != "scenario" or is_loaded(name)))
        return Relation(name, sql, types, key, is_loaded(name))


@contextmanager
def copying(con: duckdb.DuckDBPyConnection) -> Iterator[Relations]:
    relations = Relations(con)
    try:
        yield relations
    finally:
        with suppress(duckdb.Error):
            con.execute(";".join(f"DROP TABLE {table}" for table in relations.copies))
