"""A sheet's cells in a temporary DuckDB table, as text, each row with its line number."""

import csv
import re
from itertools import takewhile
from pathlib import Path

import duckdb

from salmon_wh.errors import Fault
from salmon_wh.ingest import limits
from salmon_wh.ingest.cells.sheet import Sheet
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.warehouse.quoting import literal, one_file
from salmon_wh.warehouse.rows import scalar

# Larger text files are first offered to DuckDB's own reader.
FAST_LINES = 20_000


def stage(con: duckdb.DuckDBPyConnection, layout: Layout, table: str, scratch: Path) -> list[Fault]:
    """Create the view `table`, with the columns line, c0, c1 and so on. Faults are rows whose cells have slipped."""
    sheet = layout.header.sheet
    if _stage_fast(con, sheet, layout, table):
        return []
    width, faults = layout.width, []
    expected = _usual_width(layout)
    with scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for line, cells in sheet.rows():
            if line <= layout.header.line:
                continue
            if len(cells) != width:
                if sheet.text and len(cells) > expected and _has_slipped(cells, expected, sheet.text.delimiter):
                    delimiter = sheet.text.delimiter
                    fault = Fault.of("extra-cells", cells=len(cells), expected=expected, delimiter=delimiter)
                    faults.append(fault.at(sheet.name, line, value=delimiter.join(cells)))
                cells = cells[:width] + [""] * (width - len(cells))
            writer.writerow([line, *cells])
    columns = "{line: 'INTEGER', " + ", ".join(f"c{place}: 'VARCHAR'" for place in range(width)) + "}"
    con.execute(
        f"""CREATE TEMP TABLE {table}_rows AS FROM read_csv({one_file(scratch)}, auto_detect = false, header = false,
            delim = ',', quote = '"', escape = '"', new_line = '\\n', columns = {columns},
            max_line_size = {8 * limits.LINE_CHARACTERS});
        CREATE TEMP VIEW {table} AS FROM {table}_rows"""
    )
    return faults


def drop(con: duckdb.DuckDBPyConnection, table: str) -> None:
    """Drop it, and all that a sheet's load makes from it."""
    views = (f"DROP VIEW IF EXISTS temp.{table}{ending}" for ending in ("", "_cells"))
    tables = (f"DROP TABLE IF EXISTS temp.{table}{ending}" for ending in ("_rows", "_aside", "_wide"))
    con.execute(";".join([*views, *tables]))


def _usual_width(layout: Layout) -> int:
    """The header's cells; or more, if every row ends in the same number of empty ones."""
    rows, expected = [cells for _, cells in layout.header.body], len(layout.header.spellings)
    is_padded = len(rows) > 2 and len({*map(len, rows)}) == 1 and not any(any(cells[expected:]) for cells in rows)
    return max(expected, len(rows[0])) if is_padded else expected


def _has_slipped(cells: list[str], expected: int, delimiter: str) -> bool:
    """Whether a row that is too long may have a delimiter inside a cell, and not just a note beside it."""
    if sum(map(bool, cells)) > 1 and re.fullmatch(r"[-\d.,/ %]+", cells[expected].strip()):
        return not re.match(r"\W*(sources?|notes?)\b|[#*]", cells[0], re.IGNORECASE)
    joined = "\0".join(cells[: expected + 1])
    return delimiter == "," and bool(re.search(r"(^|\0)\d{1,3}\0\d{3}(\.\d+)?(\0|$)", joined))


def _stage_fast(con: duckdb.DuckDBPyConnection, sheet: Sheet, layout: Layout, table: str) -> bool:
    """Let DuckDB read a regular file. The result stands only if it has one whole row for every line."""
    text, header = sheet.text, layout.header
    if text is None or text.lines < FAST_LINES or text.delimiter == " " or header.has_row_names:
        return False
    width = len(header.spellings)
    columns = "{" + ", ".join(f"c{place}: 'VARCHAR'" for place in range(width)) + "}"
    kept = ", ".join(f"c{place}" for place in range(layout.width))
    try:
        con.execute(
            f"""CREATE TEMP TABLE {table}_rows AS SELECT {kept}
            FROM read_csv({one_file(text.path)}, auto_detect = false, header = false, skip = {header.line},
                delim = {literal(text.delimiter)}, quote = '"', escape = '"', strict_mode = true, compression = 'none',
                columns = {columns}, max_line_size = {limits.CELL_CHARACTERS})"""
        )
    except (duckdb.InvalidInputException, duckdb.ConversionException):
        return False
    rows = scalar(con, f"SELECT count(*) FROM {table}_rows")
    above = sum(len(cells[1:]) for _, cells in takewhile(lambda row: row[0] <= header.line, sheet.read()))
    if rows != text.lines - header.line or text.delimiters not in (None, above + rows * (width - 1)):
        con.execute(f"DROP TABLE {table}_rows")
        return False
    con.execute(f"CREATE TEMP VIEW {table} AS SELECT (rowid + {header.line + 1})::INTEGER AS line, * FROM {table}_rows")
    return True
