"""Find the view, the column and the one row that a user asks for."""

from collections.abc import Iterable, Mapping

from duckdb import DuckDBPyConnection

from salmon_wh.errors import SalmonError
from salmon_wh.phrases import plural, shorten, spans, suggest
from salmon_wh.tracing import links
from salmon_wh.tracing.relations import ROW, SOURCE, Relation, qualified
from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.catalog import built_in
from salmon_wh.warehouse.quoting import identifier
from salmon_wh.warehouse.rows import query

_WHOLE = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT")


def users_views(con: DuckDBPyConnection) -> dict[str, str]:
    """The SQL of each view that the package did not make; for such a table, nothing."""
    own = "WHERE NOT internal AND schema_name = 'main' AND database_name = current_database()"
    sql = f"SELECT view_name, sql FROM duckdb_views() {own} UNION ALL SELECT table_name, '' FROM duckdb_tables() {own}"
    return {name: text for name, text in query(con, sql) if not built_in(name)}


def plain_name(given: str) -> str:
    return given.strip().lower().removeprefix(f"{catalog.SCENARIO_SCHEMA}.").removeprefix("main.")


def view(given: str, others: Iterable[str]) -> str:
    known = {name.lower(): name for name in (*others, *filter(built_in, (*catalog.derived(), *catalog.tables())))}
    if found := known.get(plain_name(given)):
        return found
    first, _, second = plain_name(given).partition(".")
    if first in known:
        raise SalmonError(f"Name the column apart from its view: {first} --column {second}.")
    advice = suggest(plain_name(given), known.values())
    advice = advice if advice.endswith("?") else "The data dictionary lists them; brood_table and escapement are two."
    raise SalmonError(f"There is no view or table named '{given}'. {advice}")


def column(name: str, given: str, columns: Iterable[str]) -> str:
    known = {each.lower(): each for each in columns}
    if given.strip().lower() not in known:
        own = built_in(name)
        key = ", ".join(each for each in own.key if each != "scenario") if own else ""
        told = f" Its rows are told apart by {key}." * bool(key)
        raise SalmonError(f"{name} has no column '{given}'.{told} {suggest(given, known.values())}")
    return known[given.strip().lower()]


def columns_of(con: DuckDBPyConnection, name: str) -> list[str]:
    return list(query(con, f"FROM {qualified(name)} LIMIT 0").columns)


def usual_column(relation: Relation, columns: list[str]) -> str:
    """The first that has links; else the first figure."""
    rest = [name for name in columns if name not in (*relation.key, *SOURCE, "scenario")] or columns
    figures = [name for name in rest if relation.types[name] == "DOUBLE"]
    usual = [links.of(relation.name).main, *sorted({"fish", "value"} & {*rest}), *figures, *rest]
    return next(name for name in usual if name in columns)


def _test(relation: Relation, name: str, value: str | None) -> tuple[str, list[str]]:
    own, kind = identifier(name), relation.types[name]
    if value is None or not value.strip():
        return f"{own} IS NULL", []
    if kind in (*_WHOLE, "DOUBLE"):
        return f"{own} = try_cast(? AS DOUBLE)", [value]
    if kind == "DATE":
        return f"{own} = as_date(?)", [value.strip().removesuffix(" 00:00:00")]
    return f"name_key({own}::VARCHAR) = name_key(?)", [value]


def _listed(values: list[object]) -> str:
    known = [each for each in values if each is not None]
    numbers = [each for each in known if type(each) is int]
    text = spans(numbers) if numbers else ", ".join(sorted(map(str, known)))
    return shorten(", ".join(filter(None, [text, "empty" * (None in values)])), 150)


def row(con: DuckDBPyConnection, relation: Relation, where: Mapping[str, str | None]) -> int:
    """The number of the one row that has these values."""
    known = built_in(relation.name)
    key = [*relation.key, *(name for name in SOURCE if relation.is_loaded or (known and name in known.key))]
    told = f" Its rows are told apart by {', '.join(key)}." if key else ""
    tests, values, asked = ["true"], list[str](), list[str]()

    def matching(selected: str, more: str = "") -> list[tuple[object, ...]]:
        sql = f"SELECT {selected} FROM {relation.sql} WHERE {' AND '.join(tests)} {more}"
        return con.execute(sql, values).fetchall()

    def distinct(name: str) -> list[object]:
        return [each for (each,) in matching(f"DISTINCT {identifier(name)}", "LIMIT 5000")]

    if not matching("1", "LIMIT 1"):
        raise SalmonError(
            f"{relation.name} has no rows, so there is nothing to trace. `salmon-wh loads` lists the data."
        )
    for name, value in where.items():
        test, own = _test(relation, name, value)
        tests.append(test)
        values += own
        if not matching("1", "LIMIT 1"):
            del tests[-1], values[len(values) - len(own) :]
            others = f"With {', '.join(asked)}, its" if asked else "Its"
            advice = f"{others} {name} is one of: {_listed(distinct(name))}."
            if relation.types[name] == "VARCHAR" and own:
                nearest = suggest(own[0], map(str, filter(None, distinct(name))))
                advice += f" {nearest}" * nearest.endswith("?")
            raise SalmonError(f"No row of {relation.name} has {name}={value or ''}. {advice}{told}")
        asked += [f"{name}={value or ''}"] * ((name, value) != ("scenario", "base"))
    ((count, first),) = matching(f"count(*), min({ROW})")
    if count == 1:
        return int(str(first))
    varying = {name: found for name in key or relation.types if len(found := distinct(name)) > 1}
    varying = varying or {name: found for name in relation.types if len(found := distinct(name)) > 1}
    lines = [f"  {name}: {_listed(found)}" for name, found in varying.items()]
    advice = " Add --where for these, with nothing after = for empty:" if lines else " They are all alike."
    heading = f"{plural(int(str(count)), 'row')} of {relation.name} match, and a trace is of one.{told}{advice}"
    raise SalmonError("\n".join([heading, *lines]))
