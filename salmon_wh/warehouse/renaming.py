"""One name for two spellings. The tables keep the names that were reported, and are read through the table renaming."""

import re
from collections.abc import Collection, Iterator
from functools import cache

from duckdb import DuckDBPyConnection

from salmon_wh.errors import Fault, SalmonError
from salmon_wh.warehouse import catalog, quoting
from salmon_wh.warehouse.rows import holds, query, scalar

TABLE = "renaming"
SOURCE = "renamed stocks and fisheries"  # The load that holds what `rename` has been told.

_KINDS = {"stock": "'stock'", "classified_as": "'stock'", "member": "'stock'", "fishery": "'fishery'"}
_OF_VALUE = "(SELECT min(replace(value_type, 'new ', '')) FROM main.assumption_kind WHERE name = reported.name)"
_OTHERS = {"name_record": {"name": "reported.kind"}, "assumption": {"value": _OF_VALUE}}


@cache
def columns() -> dict[str, dict[str, str]]:
    """For each table, the columns that hold names, with their kind as SQL."""
    found = {
        name: {column: kind for column, kind in _KINDS.items() if column in table.comments} | _OTHERS.get(name, {})
        for name, table in catalog.tables().items()
    }
    return {name: own for name, own in found.items() if own}


def rows(table: str, more: str = "") -> str:
    """A query for a table's rows under their new names. `more` lists further columns, from `reported`."""
    changes = (
        f"""coalesce((SELECT min(new_name) FROM main.renaming AS renamed WHERE renamed.kind = {kind}
            AND main.name_key(old_name) = main.name_key(reported.{column})), reported.{column}) AS {column}"""
        for column, kind in columns()[table].items()
    )
    return f"SELECT {more}* REPLACE ({', '.join(changes)}) FROM main.{table} AS reported"


def is_in_use(con: DuckDBPyConnection) -> bool:
    return holds(con, TABLE) and bool(query(con, f"FROM main.{TABLE} LIMIT 1"))


def reading(con: DuckDBPyConnection, sql: str) -> str:
    """A query of the tables, made to see the names that the views show."""
    read = columns().keys() & re.findall(r"(?:FROM|JOIN) (\w+)", sql)
    return quoting.reading({each: rows(each) for each in sorted(read)}, sql) if read and is_in_use(con) else sql


def with_another(con: DuckDBPyConnection, kind: str, old: str, new: str) -> list[tuple[str, str, str]]:
    """What `rename` has been told before, and now this. `old` and `new` are as the views spell them."""
    if old == new:
        raise SalmonError(f"The {kind} '{old}' already goes by that name. Case and spacing make no difference.")
    told = query(
        con,
        """SELECT kind, old_name, if(kind = $1 AND new_name = $2, $3, new_name) AS named
        FROM renaming JOIN data_load USING (load_id)
        WHERE source = $4 AND (kind, name_key(old_name)) <> ($1, name_key($2))
        ORDER BY line""",
        [kind, old, new, SOURCE],
    )
    return [*told.rows, (kind, old, new)]


def _contradictions(con: DuckDBPyConnection) -> Iterator[Fault]:
    sql = """SELECT DISTINCT one.kind, one.old_name, one.new_name, two.old_name, two.new_name
        FROM renaming AS one JOIN renaming AS two ON two.kind = one.kind AND two.new_name <> one.new_name
            AND name_key(two.old_name) IN (name_key(one.old_name), name_key(one.new_name)) ORDER BY ALL LIMIT 5"""
    for kind, first, becomes, second, other in query(con, sql):
        problem = f"would rename the {kind} '{first}' to '{becomes}', and also '{second}' to '{other}'"
        yield Fault(problem, "Give each old name its final name, once. `salmon-wh loads` lists the earlier renamings.")
    sql = f"""SELECT name, min(species), max(species) FROM ({rows("name_record")})
        WHERE kind = 'stock' GROUP BY name HAVING min(species) <> max(species)"""
    for name, one, other in query(con, sql):
        yield Fault(f"would make the stock '{name}' both {one} and {other}", "A stock is one species: keep them apart.")


def _same_fish(con: DuckDBPyConnection, name: str, load_id: int) -> Iterator[Fault]:
    """Rows that only their old names tell apart. Of rows that add up, those are any that no filled column does."""
    table = catalog.tables()[name]
    key = [*table.adds_up_within, "year"] if table.adds_up_within else [*table.wins_within, "load_id"]
    if not (named := [each for each in columns()[name] if each in key]):
        return
    loose = [each for each in table.adds_up_within if each != "fishery"]
    tests = [f"coalesce(one.{each} = two.{each}, true)" for each in loose]
    tests += [f"one.{each} IS NOT DISTINCT FROM two.{each}" for each in key if each not in loose]
    spellings = f"[{', '.join(f'reported.{each}' for each in named)}] AS spellings, "
    joined = (
        f"one.{name} = two.{name} AND one.spellings[{at}] <> two.spellings[{at}]" for at, name in enumerate(named, 1)
    )
    found = query(
        con,
        f"""WITH own AS (
            SELECT {", ".join(dict.fromkeys([*key, "load_id"]))}, spellings, source, min(line) AS line
            FROM ({rows(name, spellings)}) LEFT JOIN (SELECT load_id, source FROM data_load) USING (load_id)
            WHERE {" OR ".join(f"{each} IN (SELECT new_name FROM renaming)" for each in named)} GROUP BY ALL)
        SELECT one.spellings, one.source, one.line, two.spellings, two.source, two.line
        FROM own AS one JOIN own AS two
            ON {" AND ".join(tests)} AND one.spellings < two.spellings AND ({" OR ".join(joined)})
        WHERE {load_id} IN (one.load_id, two.load_id) OR {load_id} IN (SELECT load_id FROM renaming)
        ORDER BY ALL LIMIT 1""",
    )
    for row in found:
        one, two = (
            f"'{', '.join(filter(None, own))}' ({file or 'this file'}, line {line})"
            for own, file, line in (row[:3], row[3:])
        )
        yield Fault(
            f"would give one name to {one} and {two}, which may be the same fish in {name}",
            "Undo or correct the load that repeats them. If they are parts of one whole, give each a site or an area.",
        )


def faults(con: DuckDBPyConnection, tables: Collection[str], load_id: int) -> list[Fault]:
    """What is wrong with the names, now that a load has written to these tables."""
    if not scalar(con, f"SELECT count(*) FROM {TABLE}"):
        return []
    checked = [name for name in columns() if name in catalog.loaded_tables() and (name in tables or TABLE in tables)]
    return [*_contradictions(con), *(fault for name in checked for fault in _same_fish(con, name, load_id))]
