"""CSV and its relatives: find the delimiter, and split lines into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from salmon_wh.ingest import limits
from salmon_wh.ingest.cells import decoding
from salmon_wh.ingest.cells.sheet import Row, Sheet, TextFile, Unreadable, too_long


def open_text(path: Path, name: str | None, delimiter: str | None = None) -> Sheet:
    """The sheet in a UTF-8 text file."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_CHARACTERS))
    delimiter = delimiter or _delimiter(list(islice(_lines(path, name), limits.HEAD_ROWS + limits.WEIGHED_ROWS)))
    return Sheet(name, partial(_rows, path, name, delimiter), _count(path, delimiter))


def _lines(path: Path, name: str | None) -> Iterator[str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        for number, line in enumerate(iter(partial(file.readline, limits.LINE_CHARACTERS), ""), start=1):
            if len(line) == limits.LINE_CHARACTERS:
                raise Unreadable.of("line-too-long", name, number, limit=limits.LINE_CHARACTERS)
            yield line


def _delimiter(lines: list[str]) -> str:
    """The delimiter that splits the most lines alike. A comma loses a tie, as it may be a decimal mark."""
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0])):
        return declared[1]

    def agreement(delimiter: str) -> int:
        try:
            widths = Counter(len(cells) for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return 0
        # Rows that stop short still count for a wider header.
        wide = [count for width, count in widths.items() if width > 1]
        return sum(wide) + max(wide, default=0)

    best = max("\t;|,", key=agreement)
    if agreement(best):
        return best
    return " " if agreement(" ") >= 2 * sum(1 for line in lines if line.strip()) - 1 else ","


def _rows(path: Path, name: str | None, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(_lines(path, name), delimiter=delimiter, skipinitialspace=True)
    line = 1
    width = 2
    try:
        for cells in reader:
            if reader.line_num > line:
                _check_line_breaks(cells, delimiter, width, name, line)
            elif len(cells) > width:
                width = len(cells)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise too_long(name, line) from None


def _check_line_breaks(cells: list[str], delimiter: str, width: int, name: str | None, line: int) -> None:
    """A cell may hold line breaks, but one that holds whole rows has swallowed them after a stray quote."""
    beside_a_figure = rf"{re.escape(delimiter)}\d|\d{re.escape(delimiter)}\S"
    for part in (part for cell in cells for part in cell.splitlines()[1:]):
        if part.count(delimiter) >= width - 1 and re.search(beside_a_figure, part):
            raise Unreadable.of("unclosed-quote", name, line)


def _count(path: Path, delimiter: str) -> TextFile:
    lines, delimiters, has_quotes, last = 0, 0, False, b"\n"
    for chunk in decoding.chunks(path):
        lines += chunk.count(b"\n")
        delimiters += chunk.count(delimiter.encode())
        has_quotes = has_quotes or b'"' in chunk
        last = chunk[-1:]
    return TextFile(path, delimiter, lines + (last != b"\n"), None if has_quotes else delimiters)
