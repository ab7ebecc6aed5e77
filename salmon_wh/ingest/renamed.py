"""The names that a load brings: those that nearly match, and renamings that contradict or join the same fish."""

from collections.abc import Collection, Iterator

from duckdb import DuckDBPyConnection

from salmon_wh.commands import Step, quoted
from salmon_wh.errors import Fault
from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.models import SCHEMA
from salmon_wh.warehouse.renaming import TABLE, columns, rows
from salmon_wh.warehouse.rows import query, scalar


class _Renaming(Step):
    """Its options are arguments, at the command line."""

    @property
    def command(self) -> str:
        return " ".join(["salmon-wh", self.name, *map(quoted, self.options.values())])


def near_misses(con: DuckDBPyConnection, load_id: int) -> Iterator[Finding]:
    """Warnings about names that a load brings and that nearly match another."""
    brought = f"SELECT (kind, name) FROM name_record GROUP BY kind, name HAVING min(load_id) = {load_id}"
    if not query(con, f"{brought} AND kind IN (SELECT kind FROM name_record GROUP BY 1 HAVING min(name) < max(name))"):
        return
    sql = f"""SELECT kind, name, other FROM {SCHEMA}.similar_name
        WHERE (kind, name) IN ({brought}) OR (kind, other) IN ({brought}) ORDER BY ALL LIMIT 10"""
    for kind, name, other in query(con, sql):
        step = None if kind == "scenario" else _Renaming("rename", None, {"kind": kind, "old": name, "new": other})
        yield finding("new-name-nearly-matches", kind=kind, name=name, other=other, step=step)


def _contradictions(con: DuckDBPyConnection) -> Iterator[Fault]:
    sql = """SELECT DISTINCT one.kind, one.old_name, one.new_name, two.old_name, two.new_name
        FROM renaming AS one JOIN renaming AS two ON two.kind = one.kind AND two.new_name <> one.new_name
            AND name_key(two.old_name) IN (name_key(one.old_name), name_key(one.new_name)) ORDER BY ALL LIMIT 5"""
    for kind, first, becomes, second, other in query(con, sql):
        yield Fault.of("renamings-contradict", kind=kind, old=first, new=becomes, other_old=second, other_new=other)
    sql = f"""SELECT name, min(species), max(species) FROM ({rows("name_record")})
        WHERE kind = 'stock' GROUP BY name HAVING min(species) <> max(species)"""
    for name, one, other in query(con, sql):
        yield Fault.of("renaming-joins-species", stock=name, species=[one, other])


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
    joined = [
        f"one.{name} = two.{name} AND one.spellings[{at}] <> two.spellings[{at}]" for at, name in enumerate(named, 1)
    ]
    sql = f"""WITH own AS (
            SELECT {", ".join(dict.fromkeys([*key, "load_id"]))}, spellings, source, min(line) AS line
            FROM ({rows(name, spellings)}) LEFT JOIN (SELECT load_id, source FROM data_load) USING (load_id)
            WHERE {" OR ".join(f"{each} IN (SELECT new_name FROM renaming)" for each in named)} GROUP BY ALL)
        SELECT one.spellings AS names, one.source, one.line,
            two.spellings AS other_names, two.source AS other_source, two.line AS other_line
        FROM own AS one JOIN own AS two
            ON {" AND ".join(tests)} AND one.spellings < two.spellings AND ({" OR ".join(joined)})
        WHERE {load_id} IN (one.load_id, two.load_id) OR {load_id} IN (SELECT load_id FROM renaming)
        ORDER BY ALL LIMIT 1"""
    for pair in query(con, sql).to_dicts():
        pair |= {side: [*filter(None, pair[side])] for side in ("names", "other_names")}
        yield Fault.of("renaming-joins-same-fish", table=name, **pair)


def faults(con: DuckDBPyConnection, tables: Collection[str], load_id: int) -> list[Fault]:
    """What is wrong with the names, now that a load has written to these tables."""
    if not scalar(con, f"SELECT count(*) FROM {TABLE}"):
        return []
    checked = [name for name in columns() if name in catalog.loaded_tables() and (name in tables or TABLE in tables)]
    return [*_contradictions(con), *(fault for name in checked for fault in _same_fish(con, name, load_id))]
