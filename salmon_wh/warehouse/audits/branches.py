"""Take each audit apart at its unions, so that a branch with no data is never planned.

The parts of its WITH stand between blank lines. Their branches stand between lines of UNION ALL, and those of its
main query between lines of UNION ALL BY NAME. What a branch needs is derived from its SQL. It may also open with
`-- Only if: QUERY`, then lines of `-- Or if: QUERY`: one of those cheap queries has rows whenever the branch could.
"""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import duckdb
from duckdb import DuckDBPyConnection

from salmon_wh.warehouse import bundled, catalog, kept
from salmon_wh.warehouse.audits import wording
from salmon_wh.warehouse.catalog import OF_AUDITS, SCENARIO_SCHEMA, SqlObject
from salmon_wh.warehouse.models import SCHEMA, building, older_clients
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import insert

if TYPE_CHECKING:
    from sqlglot import exp

_PART = re.compile(r"^(?:WITH )?((\w+)(?: \(.*\))? AS (?:NOT MATERIALIZED )?\()\n((?:.*\n)+?)\),?\n\n", re.MULTILINE)
_ONLY_IF = re.compile(r"-- (?:Only|Or) if: (.*)")
_READ = re.compile(r"(?:FROM|JOIN) (\w+)")
# It is slow to plan, and only ever gives a finding its sources, by a left join.
_SOURCES = "escapement_source"
_NO_SOURCES = "SELECT '' AS stock, 0 AS year, [] AS sources WHERE false"


class Branch(NamedTuple):
    sql: str
    needs: list[list[str]]  # As Presence.allows takes them.
    codes: list[str]  # Those that it names.
    only_if: str  # Empty if it has none.


@dataclass(frozen=True)
class Audit:
    name: str  # Of its view.
    value_names: dict[str, list[str]]  # For each of its codes.
    inputs: dict[str, tuple[str, bool]]  # The schema of each in a warehouse, and whether it is by scenario.
    parts: dict[str, tuple[str, list[Branch]]]  # The head and the branches of each part of its WITH.
    branches: list[Branch]
    is_in_copy: bool  # A published copy has no private schema.

    def sql(self, scenario: str, is_wanted: Callable[[Branch], bool], *, with_sources: bool) -> str | None:
        """Its query with only the branches that are wanted; None if there are none."""
        if wanted := [branch.sql for branch in self.branches if is_wanted(branch)]:
            return self.bound("\nUNION ALL BY NAME\n".join(wanted), scenario, is_wanted, with_sources=with_sources)
        return None

    def bound(self, sql: str, scenario: str, is_wanted: Callable[[Branch], bool], *, with_sources: bool) -> str:
        """A query, after the parts and inputs that it reads. A part keeps its first branch, which names its columns."""
        read, named = set(_READ.findall(sql)), []
        for name, (head, (first, *others)) in reversed(self.parts.items()):
            if name in read:
                rows = "\nUNION ALL\n".join(branch.sql for branch in (first, *filter(is_wanted, others)))
                read |= set(_READ.findall(rows))
                named.append(f"{head}{rows})")
        for name in sorted(read & self.inputs.keys()):
            rows = _NO_SOURCES if name == _SOURCES and not with_sources else self._rows_of(name, scenario)
            if rows:
                named.append(f"{name} AS NOT MATERIALIZED ({rows})")
        sql = f"WITH {', '.join(reversed(named))}\n{sql}" if named else sql
        return sql if with_sources else re.sub(r"main\.sources_of\([^()]*\)", "any_value([])", sql)

    def _rows_of(self, name: str, scenario: str) -> str:
        """Empty where the plain name serves."""
        schema, is_by_scenario = self.inputs[name]
        if is_by_scenario:
            schema = SCENARIO_SCHEMA if self.is_in_copy else schema
            return f"SELECT * EXCLUDE (scenario) FROM {schema}.{name} WHERE scenario = {literal(scenario)}"
        return "" if self.is_in_copy else f"FROM {schema}.{name}"


def _sides(query: "exp.Expr") -> list["exp.Expr"]:
    return [*_sides(query.this), query.expression] if query.key == "union" else [query]


def _branches(texts: list[str], query: "exp.Expr", codes: tuple[str, ...]) -> Iterator[Branch]:
    from salmon_wh.warehouse.models import needs

    for text, side in zip(texts, _sides(query) if texts[1:] else [query], strict=True):
        only_if = " UNION ALL ".join(_ONLY_IF.findall(text))
        sql = " ".join(line.strip() for line in text.splitlines() if not line.lstrip().startswith("--"))
        assert "--" not in sql, "An audit's comments stand on lines of their own."
        yield Branch(sql, needs.of(side), [code for code in codes if literal(code) in sql], only_if)


def _taken_apart(model: SqlObject) -> str:
    written = (bundled.folder("sql") / OF_AUDITS / f"{model.name}.sql").read_text("utf-8")
    codes = catalog.header(written)[1]["Codes"]
    text = older_clients.qualified(replace(model, text=written))
    tree = catalog.parsed(written)
    parts = {
        name: (head, list(_branches(body.split("\n    UNION ALL\n"), part.this, codes)))
        for (head, name, body), part in zip(_PART.findall(text), getattr(tree, "ctes", ()), strict=True)
    }
    main = list(_branches(_PART.sub("", text).split("\nUNION ALL BY NAME\n"), tree, codes))
    inputs = {name: (building.schema_of(name), catalog.relation(name).is_by_scenario) for name in model.inputs}
    return json.dumps([{code: wording.value_names(code) for code in codes}, inputs, parts, main])


def _of_package() -> dict[str, str]:
    """Each audit, as JSON."""

    def take_apart() -> dict[str, str]:
        return {name: _taken_apart(model) for name, model in catalog.models().items() if model.topic == OF_AUDITS}

    return kept.get("audits", dict[str, str], take_apart)


def store(con: DuckDBPyConnection) -> None:
    """Keep them in the file, so that a fit need not read the package's SQL."""
    con.execute(f"CREATE TABLE {SCHEMA}.audit (name VARCHAR NOT NULL, branches VARCHAR NOT NULL)")
    insert(con, f"{SCHEMA}.audit", list(_of_package().items()))


def read(con: DuckDBPyConnection) -> Iterator[Audit]:
    try:
        written, is_in_copy = dict(con.execute(f"FROM {SCHEMA}.audit").fetchall()), False
    except duckdb.CatalogException:
        written, is_in_copy = _of_package(), True
    for name, text in written.items():
        value_names, inputs, parts, main = json.loads(text)
        parts = {part: (head, list(map(Branch._make, sides))) for part, (head, sides) in parts.items()}
        yield Audit(name, value_names, inputs, parts, list(map(Branch._make, main)), is_in_copy)
