"""The rows as they were loaded, on sheets that load back."""

from collections.abc import Iterator

from salmon_wh.findings import finding
from salmon_wh.output import prose
from salmon_wh.output.content import MOST_SHEET_ROWS, Column, Item, Part, Section, Table
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.catalog import SqlObject

SECTION = Section("Data", order=100, by_stock=False, part=Part.data)


def _in_force(table: SqlObject, scope: Scope) -> str:
    """The table's rows, without those that a later load overrides."""
    rows = f"{table.name} WHERE " + (f"(stock IS NULL OR {scope.of_stocks})" if "stock" in table.comments else "true")
    if not table.wins_within:
        return rows
    has_figure = "fish IS NOT NULL" if "fish" in table.comments else "true"
    return f"""{rows} WINDOW same AS (PARTITION BY {", ".join(table.wins_within)})
        QUALIFY load_id = coalesce(max(load_id) FILTER (WHERE {has_figure}) OVER same, max(load_id) OVER same)"""


def items(scope: Scope) -> Iterator[Item]:
    for table in catalog.tables().values():
        if not table.loads_as or not scope.is_workbook or not scope.has(table.name):
            continue
        title = "Assumptions" if table.name == "assumption" else f"Data {table.loads_as}"
        if (count := scope.rows(f"SELECT count(*) FROM (FROM {_in_force(table, scope)})").rows[0][0]) > MOST_SHEET_ROWS:
            yield prose.warning(finding("table-left-out-of-workbook", table=table.name, rows=count))
            continue
        # One source line can give several rows, which their own columns put in order.
        rows = scope.rows(
            f"""SELECT * EXCLUDE (load_id, sheet, line), load_id AS source_load, sheet AS source_sheet,
                line AS source_line
            FROM {_in_force(table, scope)} ORDER BY load_id, sheet, line, COLUMNS(*)"""
        )
        # The headings are the columns' own names, so that the sheet loads back.
        of_fish = {name for name in rows.columns if Column.named(name, {}).shown == "fish"}
        columns = [Column(name, name, "fish" if name in of_fish else "plain") for name in rows.columns]
        yield Table(title, table.description, columns, rows.rows, in_report=False, loads_as=table.loads_as)
