"""Rows of one load that share a key which should hold a single row."""

from duckdb import DuckDBPyConnection

from salmon_wh.errors import Fault, locate
from salmon_wh.ingest.records.sheet_load import SheetLoad
from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.quoting import identifier
from salmon_wh.warehouse.rows import scalar


def settle(con: DuckDBPyConnection, load_id: int, sheets: list[SheetLoad]) -> None:
    """A row that says the same as an earlier one is set aside; rows that disagree are faults."""
    by_name = {each.plan.sheet.name: each for each in sheets}
    keys = {}
    for each in sheets:
        script = each.plan.layout.script
        for table, _ in script.inserts:
            may_add = each.plan.options.repeats == "add"
            keys[table] = catalog.tables()[table].key or (() if may_add else script.one_row_per)
    for table, key in keys.items():
        own = f"main.{table} WHERE load_id = {load_id}"
        # Counting hashes shows in little memory that most loads repeat nothing.
        if not key or scalar(con, f"SELECT count(DISTINCT hash({', '.join(key)})) = count(*) FROM {own}"):
            continue
        described = catalog.tables()[table]
        values = [name for name in described.comments if name not in ("load_id", "sheet", "line")]
        repeated = con.execute(
            f"""SELECT list((sheet, line) ORDER BY sheet, line),
                count(DISTINCT row({", ".join(map(identifier, values))})),
                concat_ws(', ', {", ".join(name for name in key if name not in ("direction", "is_estimated"))})
            FROM main.{table} WHERE load_id = {load_id} GROUP BY {", ".join(key)} HAVING count(*) > 1 ORDER BY 1"""
        ).fetchall()
        remedy = "Delete or correct one of the rows."
        if not described.key:
            remedy += " If they are parts of one figure, use --repeats add; to leave out exact copies, --repeats drop."
        faults: dict[tuple[str | None, int], Fault] = {}
        copies: dict[tuple[str | None, int], str] = {}
        for places, versions, label in repeated:
            for index, (sheet, line) in enumerate(places):
                other_sheet, other_line = places[0 if index else 1]
                other = locate("", other_sheet if other_sheet != sheet else None, other_line).lstrip(", ")
                if versions > 1 or not described.key:
                    faults.setdefault(
                        (sheet, line), Fault(f"gives a figure for {label}, and so does {other}", remedy, sheet, line)
                    )
                elif index:
                    copies[sheet, line] = f"repeats {other}"
        for name, each in by_name.items():
            each.refuse([fault for (sheet, _), fault in faults.items() if sheet == name])
        if copies:
            _drop_copies(con, table, key, load_id)
            for name, each in by_name.items():
                each.explanations |= {line: reason for (sheet, line), reason in copies.items() if sheet == name}


def _drop_copies(con: DuckDBPyConnection, table: str, key: tuple[str, ...], load_id: int) -> None:
    con.execute(
        f"""DELETE FROM main.{table} WHERE rowid IN (
            SELECT rowid FROM main.{table} WHERE load_id = {load_id}
            QUALIFY row_number() OVER (PARTITION BY {", ".join(key)} ORDER BY sheet, line) > 1)"""
    )
