"""What a corrected file changed, against the load it replaces."""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from salmon_wh.warehouse import catalog, loads
from salmon_wh.warehouse.quoting import identifier

EXAMPLES = 10


@dataclass(frozen=True)
class Change:
    """The difference in one table. Rows that only moved to another line are no difference."""

    table: str
    changed: int
    added: int
    removed: int
    examples: list[str]

    def __str__(self) -> str:
        more = self.changed + self.added + self.removed - len(self.examples)
        lines = [f"{self.table}: {self.changed:,} changed, {self.added:,} added, {self.removed:,} removed"]
        lines += [f"  {example}" for example in self.examples] + [f"  ... and {more:,} more"] * (more > 0)
        return "\n".join(lines)


def _shown(value: object) -> str:
    return "blank" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def between(con: DuckDBPyConnection, old_ids: list[int], new_id: int) -> list[Change]:
    tables = {
        *loads.tables_of(con, new_id),
        *(name for old in old_ids for name in loads.tables_of(con, old, "superseded")),
    }
    changes = [_compare(con, table, old_ids, new_id) for table in sorted(tables - set(loads.BOOKKEEPING))]
    return [change for change in changes if change.examples]


def _compare(con: DuckDBPyConnection, table: str, old_ids: list[int], new_id: int) -> Change:
    described = catalog.tables()[table]
    names = [name for name in described.comments if name not in ("load_id", "sheet", "line")]
    key = [
        name for name in names if name in ("year", *described.key, *described.adds_up_within, *described.wins_within)
    ]
    columns, keys = ", ".join(map(identifier, names)), ", ".join(map(identifier, key))
    con.execute(
        f"""CREATE OR REPLACE TEMP TABLE _difference AS
        WITH stacked AS (
            SELECT {columns}, -1 AS side FROM superseded.{table} WHERE load_id IN ({", ".join(map(str, old_ids))})
            UNION ALL SELECT {columns}, 1 FROM main.{table} WHERE load_id = {new_id}),
        -- Hashes find the rows that differ in little memory; the rows themselves are then compared in full.
        unequal AS (SELECT hash({keys}) AS id FROM stacked GROUP BY ALL
        HAVING sum(side * hash({columns})::HUGEINT) <> 0),
        net AS (
            SELECT {columns}, sum(side)::BIGINT AS surplus FROM stacked
            WHERE hash({keys}) IN (FROM unequal) GROUP BY ALL HAVING surplus <> 0),
        single AS (
            SELECT *, row_number() OVER (PARTITION BY {keys}, surplus > 0 ORDER BY {columns}) AS turn
            FROM (SELECT *, unnest(range(abs(surplus))) FROM net))
        SELECT {keys}, any_value(struct_pack({columns})) FILTER (WHERE surplus < 0) AS old_row,
            any_value(struct_pack({columns})) FILTER (WHERE surplus > 0) AS new_row
        FROM single GROUP BY {keys}, turn"""
    )
    counts = con.execute(
        """SELECT count(*) FILTER (WHERE old_row IS NOT NULL AND new_row IS NOT NULL),
            count(*) FILTER (WHERE old_row IS NULL), count(*) FILTER (WHERE new_row IS NULL) FROM _difference"""
    ).fetchall()[0]
    examples = []
    shown = (
        f"SELECT old_row, new_row FROM _difference ORDER BY old_row IS NULL OR new_row IS NULL, {keys} LIMIT {EXAMPLES}"
    )
    for old, new in con.execute(shown).fetchall():
        row = new or old
        label = " ".join(_shown(row[name]) for name in key if row[name] is not None)
        if old and new:
            what = "; ".join(
                f"{name} {_shown(old[name])} -> {_shown(new[name])}" for name in names if old[name] != new[name]
            )
        else:
            values = ", ".join(
                f"{name} {_shown(row[name])}" for name in names if name not in key and row[name] not in (None, "")
            )
            what = f"{'added' if new else 'removed'} ({values})"
        examples.append(f"{label}: {what}")
    con.execute("DROP TABLE _difference")
    return Change(table, counts[0], counts[1], counts[2], examples)
