"""Tables as worksheets. Text is always written as text, and numbers in full."""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache, lru_cache, partial
from html import escape
from pathlib import Path
from typing import Any, NamedTuple, Self

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import xl_col_to_name

from salmon_wh.errors import SalmonError
from salmon_wh.output import grids
from salmon_wh.output.content import FILLED_COLOUR, MOST_SHEET_ROWS, Table

MOST_ROWS = MOST_SHEET_ROWS
MOST_CHARACTERS = 32_767
_MOST_LINKS = 65_000
_ROWS_AT_ONCE = 20_000
_DAY_ZERO = dt.date(1899, 12, 30)
_TEXT = "@"
# Excel writes a character that XML cannot hold as _xHHHH_, and so too an underscore that would seem to start one.
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
NUMBER_FORMATS = {"fish": "#,##0", "percent": "0.0%", "ratio": "0.00", "day": "d mmm"}
NUMBER_FORMATS |= dict.fromkeys(("plain", "three", "figures", "general"), "General")


class _InFull(float):
    """XlsxWriter writes sixteen digits, and some numbers need seventeen to come back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


class Cells(NamedTuple):
    """A column of values, and how they look."""

    values: Sequence[Any]
    shown: str = "plain"
    is_wrapped: bool = False
    filled: frozenset[int] = frozenset()  # The places of those that an assumption supplied.


def _as_stored(value: Any, shown: str, sheet: str) -> tuple[_InFull | str, str]:
    """A value as Excel is to hold it, with its number format."""
    if isinstance(value, bool):
        return "yes" if value else "no", "General"
    if isinstance(value, int) and abs(value) <= 2**53:
        return _InFull(value), NUMBER_FORMATS[shown]
    if isinstance(value, float | Decimal) and math.isfinite(value):
        size = math.fabs(value)
        if shown in ("general", "three") and not (size % 1 == 0 and size < 3000):
            return _InFull(value), "#,##0" if size >= 100 else "0.000" if size >= 0.01 else "0.000E+00"
        return _InFull(value), NUMBER_FORMATS[shown]
    if type(value) is dt.date and value > dt.date(1900, 3, 1):
        return _InFull((value - _DAY_ZERO).days), "yyyy-mm-dd"
    if len(text := str(value)) > MOST_CHARACTERS:
        raise SalmonError.of("text-too-long-for-excel", sheet=sheet, most=MOST_CHARACTERS)
    return text, _TEXT


class Book:
    def __init__(self, path: Path, *, in_order: bool = True) -> None:
        """A book whose rows are written `in_order` takes little memory."""
        self.file = xlsxwriter.Workbook(path, {"constant_memory": in_order, "use_zip64": True})
        self.style = cache(lambda **properties: self.file.add_format({"valign": "top", **properties}))
        self._style_number = cache(self._number_a_style)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.file.close()
        except FileCreateError as error:
            raise OSError(error) from None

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

    def _cell_style(self, number_format: str, **look: Any) -> Any:
        return self.style(num_format=number_format, indent=int(number_format == _TEXT), **look)

    def write_cell(self, sheet: Any, row: int, place: int, value: Any, shown: str = "plain", **look: Any) -> None:
        if value is None or value == "":
            return
        content, number_format = _as_stored(value, shown, sheet.name)
        style = self._cell_style(number_format, **look)
        if not isinstance(content, str):
            sheet.write_number(row, place, content, style)
        elif content.startswith("<r>") and content.endswith("</r>"):  # XlsxWriter would take it for its own markup.
            sheet.write_rich_string(row, place, content[0], content[1], content[2:], style)
        else:
            sheet.write_string(row, place, content, style)

    def _number_a_style(self, number_format: str, is_wrapped: bool, is_filled: bool) -> int:
        filled = {"italic": True, "bg_color": FILLED_COLOUR} if is_filled else {}
        return int(self._cell_style(number_format, text_wrap=is_wrapped, **filled)._get_xf_index())

    def _cell_xml(self, sheet: str, column: Cells, value: Any, is_filled: bool = False) -> str:
        """All of a cell that follows its address."""
        if value is None or value == "":
            return ""
        content, number_format = _as_stored(value, column.shown, sheet)
        style = self._style_number(number_format, column.is_wrapped, is_filled)
        if not isinstance(content, str):
            return f' s="{style}"><v>{content}</v></c>'
        text = _TO_ESCAPE.sub(lambda each: f"_x{ord(each[0]):04X}_", escape(content, quote=False))
        spaces = ' xml:space="preserve"' if text != text.strip() else ""
        return f' s="{style}" t="inlineStr"><is><t{spaces}>{text}</t></is></c>'

    def _column_xml(self, sheet: str, column: Cells, count: int) -> list[str]:
        """For each of `count` rows. Most values of a long column are repeats, and are worded once."""
        values, xml = column.values, lru_cache(None, typed=True)(partial(self._cell_xml, sheet, column))
        if {list, dict, tuple} & set(map(type, values)):
            values = [str(value) if isinstance(value, list | dict | tuple) else value for value in values]
        cells = [*map(xml, values), *[""] * (count - len(values))]
        for index in column.filled:
            cells[index] = xml(values[index], True)
        return cells

    def write_columns(self, sheet: Any, top: int, columns: Sequence[Cells], heights: Mapping[int, int]) -> int:
        """Rows from `top` down, under all that the sheet has so far. Gives their number.

        They go straight into XlsxWriter's file of rows, which is over ten times as fast as its method for each cell.
        """
        count = max((len(column.values) for column in columns), default=0)
        contents = [self._column_xml(sheet.name, column, count) for column in columns]
        sheet._write_single_row(top + count)  # It is still holding the last row that it was given.
        for start in range(0, count, _ROWS_AT_ONCE):
            rows = range(top + start, top + min(start + _ROWS_AT_ONCE, count))
            lines, parts = [str(row + 1) for row in rows], []
            for place, column in enumerate(contents):
                letter, cells = xl_col_to_name(place), zip(lines, column[start : start + len(rows)], strict=True)
                parts.append([cell and f'<c r="{letter}{line}"{cell}' for line, cell in cells])
            for row, texts in zip(rows, zip(*parts, strict=True), strict=True):
                height = f' ht="{heights[row]}" customHeight="1"' if row in heights else ""
                sheet.fh.write(f'<row r="{row + 1}"{height}>{"".join(texts)}</row>')
        if count:
            sheet.dim_rowmax = top + count - 1
        return count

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
            raise SalmonError.of("too-many-rows-for-excel", table=table.title, most=MOST_ROWS)
        sheet, columns, heights = self.add_sheet(table.title), [], dict[int, int]()
        for place, column in enumerate(table.columns):
            values = [row[place] for row in table.rows]
            lengths = (len(str(value)) if isinstance(value, str | dt.date) else 9 for value in values[:2000])
            longest = max(lengths, default=0)
            heading = max(len(column.heading) // 2, *map(len, column.heading.split() or [""]))
            sheet.set_column(place, place, min(max(longest, heading + 2), 60) + 2)
            filled = frozenset(index for index, names in enumerate(table.marks) if column.name in names)
            columns.append(Cells(values, column.shown, longest > 60, filled))
            for row, value in enumerate(values if longest > 60 else (), start=1):
                heights[row] = max(heights.get(row, 0), 15 * min(1 + len(str(value)) // 60, 8))
        sheet.set_row(0, 32)
        self.write_header(sheet, 0, [column.heading for column in table.columns])
        self.write_columns(sheet, 1, columns, heights)
        keys = [column.name in ("result_id", "stock", "year", "brood_year") for column in table.columns[:2]]
        sheet.freeze_panes(1, [*keys, False].index(False))
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        sheet.repeat_rows(0)
        return sheet
