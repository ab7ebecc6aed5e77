"""Find the view, the column and the one row that a user asks for."""

from collections.abc import Iterable, Mapping
from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.errors import SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.phrases import spans
from salmon_wh.tracing import declared
from salmon_wh.tracing.relations import ROW, SOURCE, Relation
from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.catalog import built_in
from salmon_wh.warehouse.quoting import identifier
from salmon_wh.warehouse.rows import query

Where = Mapping[str, str | None]  # The values that pick a row, by column.

_NUMBERS = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT", "DOUBLE")


def users_views(con: DuckDBPyConnection) -> dict[str, str]:
    """The SQL of each view that the package did not make; for such a table, nothing."""
    in_main = "WHERE NOT internal AND schema_name = 'main' AND database_name = current_database()"
    sql = f"""SELECT view_name, sql FROM duckdb_views() {in_main}
        UNION ALL SELECT table_name, '' FROM duckdb_tables() {in_main}"""
    return {name: text for name, text in query(con, sql) if not built_in(name)}


def plain_name(given: str) -> str:
    return given.strip().lower().removeprefix(f"{catalog.SCENARIO_SCHEMA}.").removeprefix("main.")


def _near_miss(name: str, known: Iterable[str]) -> Finding | None:
    nearest = suggestion(name, known)
    return nearest if nearest.code == "did-you-mean" else None


def view(given: str, others: Iterable[str]) -> str:
    known = {name.lower(): name for name in (*others, *filter(built_in, (*catalog.derived(), *catalog.tables())))}
    if (plain := plain_name(given)) in known:
        return known[plain]
    first, _, second = plain.partition(".")
    if first in known:
        raise SalmonError.of("column-named-with-view", name=first, column=second)
    raise SalmonError.of("no-such-view", name=given, suggestion=_near_miss(plain, known.values()))


def column(name: str, given: str, columns: Iterable[str]) -> str:
    known = {each.lower(): each for each in columns}
    if given.strip().lower() not in known:
        model = built_in(name)
        key = [each for each in model.key if each != "scenario"] if model else []
        nearest = suggestion(given, known.values())
        raise SalmonError.of("no-such-column-of-view", name=name, column=given, key=key, suggestion=nearest)
    return known[given.strip().lower()]


def usual_column(relation: Relation, columns: list[str]) -> str:
    """The first that has links; else the first figure."""
    rest = [name for name in columns if name not in (*relation.key, *SOURCE, "scenario")] or columns
    figures = [name for name in rest if relation.types[name] == "DOUBLE"]
    usual = [declared.of(relation.name).main, *sorted({"fish", "value"} & {*rest}), *figures, *rest]
    return next(name for name in usual if name in columns)


def _test(relation: Relation, name: str, value: str | None) -> tuple[str, list[str]]:
    """SQL that is true where the column has this value, and its parameters."""
    quoted, kind = identifier(name), relation.types[name]
    if value is None or not value.strip():
        return f"{quoted} IS NULL", []
    if kind in _NUMBERS:
        return f"{quoted} = try_cast(? AS DOUBLE)", [value]
    if kind == "DATE":
        return f"{quoted} = as_date(?)", [value.strip().removesuffix(" 00:00:00")]
    return f"name_key({quoted}::VARCHAR) = name_key(?)", [value]


def _choices(name: str, values: list[object]) -> Finding:
    known = [each for each in values if each is not None]
    numbers = [each for each in known if type(each) is int]
    listed = spans(numbers) if numbers else ", ".join(sorted(map(str, known)))
    return finding("values-of-column", column=name, values=listed, may_be_empty=None in values)


def _matching(con: DuckDBPyConnection, relation: Relation, where: Where, selected: str) -> list[tuple[Any, ...]]:
    tests = [_test(relation, name, value) for name, value in where.items()]
    condition = " AND ".join(sql for sql, _ in tests) or "true"
    parameters = [each for _, values in tests for each in values]
    return con.execute(f"SELECT {selected} FROM {relation.sql} WHERE {condition} LIMIT 5000", parameters).fetchall()


def _distinct(con: DuckDBPyConnection, relation: Relation, where: Where, name: str) -> list[object]:
    return [each for (each,) in _matching(con, relation, where, f"DISTINCT {identifier(name)}")]


def _no_row(con: DuckDBPyConnection, relation: Relation, where: Where, key: list[str]) -> SalmonError:
    """It names the first value that leaves no row."""
    matched: dict[str, str | None] = {}
    for name, value in where.items():
        if not _distinct(con, relation, matched | {name: value}, name):
            break
        matched[name] = value
    if not (values := _distinct(con, relation, matched, name)):
        return SalmonError.of("nothing-to-trace", name=relation.name)
    is_text = relation.types[name] == "VARCHAR"
    return SalmonError.of(
        "no-row-matches",
        name=relation.name,
        column=name,
        value=value or "",
        matched=[f"{each}={given or ''}" for each, given in matched.items() if (each, given) != ("scenario", "base")],
        key=key,
        choices=_choices(name, values),
        suggestion=_near_miss(value, map(str, filter(None, values))) if is_text and value else None,
    )


def row(con: DuckDBPyConnection, relation: Relation, where: Where) -> int:
    """The number of the one row that has these values."""
    ((count, first),) = _matching(con, relation, where, f"count(*), min({ROW})")
    if count == 1:
        return int(first)
    known = built_in(relation.name)
    key = [*relation.key, *(name for name in SOURCE if relation.is_loaded or (known and name in known.key))]
    if count == 0:
        raise _no_row(con, relation, where, key)

    def differing(names: Iterable[str]) -> list[Finding]:
        return [_choices(name, values) for name in names if len(values := _distinct(con, relation, where, name)) > 1]

    choices = differing(key) or differing(relation.types)
    raise SalmonError.of("several-rows-match", name=relation.name, rows=count, key=key, choices=choices)
