"""The workbook: a contents sheet, a sheet for each table, and native charts."""

from pathlib import Path
from typing import Any

from salmon_wh.output import native_charts
from salmon_wh.output.content import Chart, Section, Table, Text
from salmon_wh.output.sheets import FILLED_COLOUR, MOST_ROWS, Book, too_long


def write_contents(
    book: Book, sheet: Any, title: str, lines: list[str], entries: list[tuple[str, str, str | None]]
) -> None:
    """Each entry is a sheet, what it holds, and the format it loads as."""
    sheet.hide_gridlines(2)
    for place, width in enumerate((30, 100, 18)):
        sheet.set_column(place, place, width)
    book.write_cell(sheet, 0, 0, title, bold=True, font_size=15)
    for row, line in enumerate(lines, start=1):
        sheet.set_row(row, 15 * (1 + len(line) // 100))
        look: dict[str, Any] = {"italic": True, "bg_color": FILLED_COLOUR} if line.startswith("Shaded") else {}
        book.write_cell(sheet, row, 1, line, text_wrap=True, **look)
    top = len(lines) + 2
    book.write_header(sheet, top, ["Sheet", "Holds", "Loads as"])
    for row, (name, holds, loads_as) in enumerate(entries, start=top + 1):
        sheet.set_row(row, 15 * (1 + len(holds) // 105))
        sheet.write_url(row, 0, f"internal:'{name}'!A1", book.style(font_color="#0563C1", underline=1), name)
        book.write_cell(sheet, row, 1, holds, text_wrap=True)
        book.write_cell(sheet, row, 2, loads_as)


def write(path: Path, title: str, lines: list[str], sections: list[Section]) -> list[str]:
    """Gives the warnings that stand on the contents sheet."""
    items = [item for section in sections for item in section.items]
    tables = [item for item in items if isinstance(item, Table) and item.in_workbook and item.rows]
    charts = [item for item in items if isinstance(item, Chart) and item.drawn]
    warnings = [item.text for item in items if isinstance(item, Text) and item.style == "warning" and not item.stock]
    warnings += [too_long(table.title, len(table.rows)) for table in tables if len(table.rows) > MOST_ROWS]
    tables = [table for table in tables if len(table.rows) <= MOST_ROWS]
    book = Book(path)
    with book.file:
        contents = book.add_sheet("Contents")
        entries: list[tuple[str, str, str | None]] = []
        if charts:
            drawn = book.add_sheet("Charts")
            entries.append((drawn.name, "The figures.", None))
        entries += [(book.write_table(table).name, table.caption, table.loads_as) for table in tables]
        if charts:
            cells = book.add_sheet("Chart values")
            native_charts.write(book, drawn, cells, charts)
            entries.append((cells.name, "The values that the charts draw.", None))
        legend = "Shaded values in italics were filled by an assumption, not observed. A blank is unknown, not zero."
        write_contents(book, contents, title, [*lines, legend, *(f"Warning: {each}" for each in warnings)], entries)
    return warnings


def write_one(path: Path, table: Table) -> None:
    book = Book(path)
    with book.file:
        book.write_table(table)
