"""Spreadsheets as text cells: xlsx by openpyxl, which keeps errors visible; xls, xlsb and ods by calamine."""

import datetime as dt
import re
import warnings
from decimal import Decimal
from io import BytesIO
from itertools import zip_longest
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from salmon_wh.ingest.cells.sheet import Row, Sheet, Unreadable

UNCALCULATED = "#UNCALCULATED"

_DAMAGED = "Open it in a spreadsheet program, remove any password, and save it again."


def _text(value: Any, number_format: str = "") -> str:
    """A cell's value in full, whatever rounding it is displayed with."""
    if value is None:
        return ""
    if isinstance(value, dt.datetime):
        return value.date().isoformat() if value.time() == dt.time() else value.isoformat(" ")
    if isinstance(value, float | int) and number_format.endswith("%"):
        return f"{Decimal(repr(value)).scaleb(2):f}%"  # So that a heading with (%) does not scale it twice.
    if isinstance(value, float | int) and not isinstance(value, bool) and float(value).is_integer():
        if number_format == "0.0":
            return f"{int(value)}.0"  # It may be the European age 1.0.
        return str(int(value)).zfill(len(number_format) if re.fullmatch("0+", number_format) else 0)
    return str(value)


def _sheet(name: str, rows: list[Row], is_hidden: bool) -> Sheet:
    return Sheet(name, lambda: iter(rows), has_native_numbers=True, is_hidden=is_hidden)


def open_xlsx(path: Path) -> list[Sheet]:
    import openpyxl

    content = path.read_bytes()

    def grids(*, data_only: bool) -> list[Any]:
        book = openpyxl.load_workbook(BytesIO(content), read_only=True, data_only=data_only)
        for each in book.worksheets:
            each.reset_dimensions()  # Some programs declare the wrong extent, which would cut rows off.
        return list(book.worksheets)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            formulas = grids(data_only=False) if _has_formulas(content) else []
            return [
                _sheet(values.title, _xlsx_rows(values, written), values.sheet_state != "visible")
                for values, written in zip_longest(grids(data_only=True), formulas)
            ]
    except Exception as error:  # openpyxl reports a damaged file with errors of every kind.
        raise Unreadable(f"cannot be read as a workbook ({error})", _DAMAGED) from None


def _has_formulas(content: bytes) -> bool:
    with ZipFile(BytesIO(content)) as archive:
        parts = (name for name in archive.namelist() if "worksheets/" in name and name.endswith(".xml"))
        return any(re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in parts)


def _xlsx_rows(values: Any, formulas: Any) -> list[Row]:
    rows = []
    for line, (cells, written) in enumerate(zip_longest(values.rows, formulas.rows if formulas else ()), start=1):
        texts = ["" if cell.value is None else _text(cell.value, cell.number_format) for cell in cells]
        for place, cell in enumerate(written or ()):
            # A formula that gives empty text is marked as text; one never calculated has no type.
            if cell.data_type == "f" and cells[place].value is None and cells[place].data_type == "n":
                texts[place] = UNCALCULATED
        if any(texts):
            rows.append((line, [_unescape(text) if "_x" in text else text for text in texts]))
    return rows


def _unescape(text: str) -> str:
    return text.replace("_x000D_", "\r")


def open_other(path: Path) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(BytesIO(path.read_bytes()))
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
        hidden = {each.name for each in book.sheets_metadata if each.visible != SheetVisibleEnum.Visible}
    except Exception as error:  # As above.
        raise Unreadable(f"cannot be read as a workbook ({error})", _DAMAGED) from None
    return [
        _sheet(
            name, [(line, [_text(cell) for cell in cells]) for line, cells in enumerate(grid, start=1)], name in hidden
        )
        for name, grid in grids.items()
    ]
