"""Tables as worksheets. Text is always written as text, and numbers in full."""

import datetime as dt
import math
import re
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

from salmon_wh.errors import SalmonError
from salmon_wh.output import grids
from salmon_wh.output.content import Table

MOST_ROWS = 1_048_575  # Under the header.
MOST_CHARACTERS = 32_767
_MOST_LINKS = 65_000
FILLED_COLOUR = "#FFF2CC"
NUMBER_FORMATS = {
    "fish": "#,##0",
    "percent": "0.0%",
    "ratio": "0.00",
    "day": "d mmm",
    "plain": "General",
    "three": "General",
    "figures": "General",
    "general": "General",
}


def too_long(name: str, rows: int) -> str:
    return (
        f"The table {name} has {rows:,} rows, more than a sheet holds, and is left out of the workbook. "
        "Export it with --view as CSV or Parquet."
    )


class _InFull(float):
    """XlsxWriter writes sixteen digits, and some numbers need seventeen to come back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


class Book:
    def __init__(self, path: Path, *, in_order: bool = True) -> None:
        """A book whose rows are written `in_order` takes little memory."""
        self.file = xlsxwriter.Workbook(path, {"constant_memory": in_order, "use_zip64": True})
        self.style = cache(lambda **properties: self.file.add_format({"valign": "top", **properties}))

    def add_sheet(self, title: str) -> Any:
        name = re.sub(r"[\[\]:*?/\\]", " ", title)[:31].strip("' ") or "Sheet"
        sheet = self.file.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def write_header(self, sheet: Any, row: int, headings: list[str]) -> None:
        style = self.style(bold=True, text_wrap=True, valign="vcenter", align="center", bg_color="#DDE6EE", bottom=1)
        for place, heading in enumerate(headings):
            sheet.write_string(row, place, heading, style)

    def write_cell(self, sheet: Any, row: int, place: int, value: Any, shown: str = "plain", **look: Any) -> None:
        if value is None or value == "":
            return
        if isinstance(value, bool):
            sheet.write_string(row, place, "yes" if value else "no", self.style(**look))
        elif (
            isinstance(value, int | float | Decimal)
            and math.isfinite(value)
            and not (isinstance(value, int) and abs(value) > 2**53)
        ):
            number_format, size = NUMBER_FORMATS[shown], abs(float(value))
            if shown in ("general", "three") and not isinstance(value, int) and not (value % 1 == 0 and size < 3000):
                number_format = "#,##0" if size >= 100 else "0.000" if size >= 0.01 else "0.000E+00"
            sheet.write_number(row, place, _InFull(value), self.style(num_format=number_format, **look))
        elif type(value) is dt.date and value > dt.date(1900, 3, 1):
            sheet.write_datetime(row, place, value, self.style(num_format="yyyy-mm-dd", **look))
        elif len(text := str(value)) > MOST_CHARACTERS:
            raise SalmonError(
                f"A cell of '{sheet.name}' has more than the {MOST_CHARACTERS:,} characters that "
                "Excel holds. Export CSV or Parquet."
            )
        elif text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup.
            sheet.write_rich_string(row, place, text[0], text[1], text[2:], self.style(num_format="@", **look))
        else:
            sheet.write_string(row, place, text, self.style(num_format="@", indent=1, **look))

    def write_grid(self, table: Table, opened: Table) -> Any:
        """Each letter is a link to its stock and year in the sheet of `opened`, while Excel has links to spare."""
        sheet = self.add_sheet(table.title)
        lines = {(row[0], str(row[1])): line for line, row in enumerate(opened.rows, start=2)}
        sheet.set_column(0, 0, min(max(len(row[0]) for row in table.rows), 40) + 4)
        sheet.set_column(1, len(table.columns) - 1, 5)
        self.write_header(sheet, 0, [column.heading for column in table.columns])
        for index, (stock, *letters) in enumerate(table.rows, start=1):
            self.write_cell(sheet, index, 0, stock)
            for place, letter in enumerate(letters, start=1):
                if not letter:
                    continue
                style = self.style(align="center", bg_color=grids.BY_LETTER[letter].colour)
                if len(lines) < _MOST_LINKS:
                    target = f"internal:'{opened.title}'!A{lines[stock, table.columns[place].name]}"
                    sheet.write_url(index, place, target, style, letter)
                else:
                    sheet.write_string(index, place, letter, style)
        sheet.freeze_panes(1, 1)
        return sheet

    def write_table(self, table: Table) -> Any:
        if len(table.rows) > MOST_ROWS:
            raise SalmonError(
                f"'{table.title}' has more than the {MOST_ROWS:,} rows that a sheet holds. Export it as CSV or Parquet."
            )
        sheet = self.add_sheet(table.title)
        looks = []
        for place, column in enumerate(table.columns):
            values = (row[place] for row in table.rows[:2000])
            longest = max((len(str(value)) if isinstance(value, str | dt.date) else 9 for value in values), default=0)
            heading = max(len(column.heading) // 2, *map(len, column.heading.split() or [""]))
            sheet.set_column(place, place, min(max(longest, heading + 2), 60) + 2)
            looks.append({"text_wrap": True} if longest > 60 else {})
        sheet.set_row(0, 32)
        self.write_header(sheet, 0, [column.heading for column in table.columns])
        wrapped = [place for place, look in enumerate(looks) if "text_wrap" in look]
        for index, row in enumerate(table.rows):
            if wrapped:
                sheet.set_row(index + 1, 15 * min(1 + max(len(str(row[place])) for place in wrapped) // 60, 8))
            for place, (column, value) in enumerate(zip(table.columns, row, strict=True)):
                filled = {"italic": True, "bg_color": FILLED_COLOUR} if table.is_marked(index, column) else {}
                self.write_cell(sheet, index + 1, place, value, column.shown, **looks[place], **filled)
        keys = [column.name in ("result_id", "stock", "year", "brood_year") for column in table.columns[:2]]
        sheet.freeze_panes(1, [*keys, False].index(False))
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        sheet.repeat_rows(0)
        return sheet
