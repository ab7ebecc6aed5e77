"""A table whose headings hold data, as one with a row for each figure: years across the top, species in columns,
tables side by side or one under another. Each line of the file becomes several rows, which keep its number.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise, takewhile

from salmon_wh.errors import Choice, Fault
from salmon_wh.findings import Finding, finding
from salmon_wh.ingest import limits
from salmon_wh.ingest.cells.sheet import Row, Shape, Sheet
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.tables import headings, labels
from salmon_wh.ingest.values import ages, numbers
from salmon_wh.ingest.values.cells import MISSING, TOTAL, summary_kind, tidy

FIGURE = "fish"  # The heading of figures that have no words of their own.

_TABLE = "table"  # The label of one of several tables that are alike.
_MAY_BE_ZERO = {"species", "sex", "maturity", "origin", "run", "gear", "site", "direction", "fishery", "area"}


@dataclass
class _Column:
    place: int
    pieces: list[str]  # Its heading, a row at a time.
    labels: dict[str, str] = field(default_factory=dict)
    rest: str = ""

    @property
    def heading(self) -> str:
        return " ".join(dict.fromkeys(filter(None, self.pieces)))

    def serves(self, part: dict[str, str]) -> bool:
        return self.labels.items() <= part.items()


def _cell(cells: list[str], place: int) -> str:
    return tidy(cells[place]) if place < len(cells) else ""


def _is_known(text: str, known: Collection[str]) -> bool:
    return any(key in known for key in headings.parse(text)[:2])


def _header_rows(rows: list[Row], known: Collection[str]) -> slice | None:
    """The first row that has a known heading or some labels, and those under it that hold no data."""

    def opens(cells: list[str]) -> bool:
        filled = list(filter(None, cells))
        labelled = sum(bool(labels.held(cell)) for cell in filled)
        return len(filled) > 1 and (labelled > 1 or any(_is_known(cell, known) for cell in filled))

    def carries_on(upper: list[str], cells: list[str]) -> bool:
        figures = [cell for cell in cells if numbers.figure(cell) is not None or labels.is_date(cell)]
        if not figures:
            return sum(cell.lower() not in MISSING for cell in cells) > 1
        is_under_gaps = not all(upper[: len(cells)]) or len(upper) < len(cells)
        is_headed = cells[0] in ("", _cell(upper, 0)) or _is_known(cells[0], known)
        return is_under_gaps and is_headed and all(map(labels.is_period_or_age, figures))

    first = next((index for index, (_, cells) in enumerate(rows[: limits.HEAD_ROWS]) if opens(cells)), None)
    if first is None:
        return None
    last = first
    while last + 1 < len(rows) and last < first + 2 and carries_on(rows[last][1], rows[last + 1][1]):
        last += 1
    above = rows[first - 1][1] if first else []
    return slice(first - (sum(map(bool, above)) > 1 or (any(above[1:]) and not above[0])), last + 1)


def _blocks(header: list[list[str]], body: list[Row]) -> list[list[int]]:
    """Runs of columns: between empty ones, or each starting with the table's first heading."""
    blocks: list[list[int]] = [[]]
    for place in range(max(map(len, header))):
        is_empty = not any(_cell(cells, place) for cells in (*header, *(cells for _, cells in body)))
        if is_empty or (place and _cell(header[-1], place) == header[-1][0] != ""):
            blocks.append([])
        blocks[-1] += [place] * (not is_empty)
    return [block for block in blocks if block]


def _columns(header: list[list[str]], body: list[Row]) -> list[_Column]:
    """An upper heading stands for the columns to its right, as a merged cell does; or for all of a table of its own."""
    blocks, columns = _blocks(header, body), []
    firsts = [_cell(header[-1], block[0]) for block in blocks]
    are_tables = len(blocks) > 1 and len(set(firsts)) == 1 and not labels.held(firsts[0], with_ages=True)
    for index, block in enumerate(blocks):
        own = [_Column(place, [], {_TABLE: str(index)} if are_tables else {}) for place in block]
        for depth, cells in enumerate(header):
            texts = [_cell(cells, place) for place in block]
            carried = "".join(texts) if are_tables and sum(map(bool, texts)) == 1 else ""
            for column, text in zip(own, texts, strict=True):
                has_lower = any(_cell(lower, column.place) not in ("", text) for lower in header[depth + 1 :])
                carried = (text or carried) * has_lower
                column.pieces.append(text or carried)
        columns += own
    return columns


def _pieces(column: _Column, body: list[Row], with_ages: bool) -> list[tuple[dict[str, str], str]]:
    """The labels in each row of a heading, and the words that are left. A column of text has none."""
    texts = (_cell(cells, column.place) for _, cells in body)
    if column.labels or _has_figures(body, column.place) or all(text.lower() in MISSING for text in texts):
        return [labels.split(piece, with_ages=with_ages) for piece in dict.fromkeys(column.pieces) if piece]
    return [({}, column.heading)]


def _label(
    columns: list[_Column], body: list[Row], known: Collection[str], across: str | None, with_ages: bool
) -> None:
    """Give each column its labels. A kind of label counts only if it tells some columns from others."""
    parsed = {each.place: _pieces(each, body, with_ages) for each in columns}
    kinds = Counter(kind for kind, _ in {pair for own in parsed.values() for found, _ in own for pair in found.items()})
    for each in columns:
        rests: list[str] = []
        for piece, (found, rest) in zip(filter(None, dict.fromkeys(each.pieces)), parsed[each.place], strict=False):
            is_used = any(kinds[kind] > 1 or (kind == "year" and not rest) for kind in found)
            each.labels |= found if is_used else {}
            rests += filter(None, [rest if is_used or not found or each.labels or len(each.pieces) > 1 else piece])
        is_named = rests and not (_is_known(rests[0], known) or ages.heading_token(rests[0]))
        is_named = is_named and not summary_kind(rests[0].replace("_", " "))
        if across and is_named and (_has_figures(body, each.place) or each.labels):
            is_alone = len(rests) == 1 and not each.labels.keys() - {_TABLE}
            each.labels[across], rests = each.heading if is_alone else rests[0], rests[1:]
        each.rest = " ".join(rests) if len(rests) < 2 or _is_known(" ".join(rests), known) else _telling(rests, known)
    for each in columns if any(each.labels.keys() - {_TABLE} for each in columns) else ():
        each.labels.pop(_TABLE, None)


def _telling(rests: list[str], known: Collection[str]) -> str:
    """Of a heading's rows, the lowest that is known."""
    telling = [each for each in rests if _is_known(each, known) or summary_kind(each) or ages.heading_token(each)]
    units = " ".join(f"({each.strip('()')})" for each in rests if headings.scale_in(each))
    return f"{telling[-1] if telling else ' '.join(rests)} {units}".strip()


def _has_figures(body: list[Row], place: int) -> bool:
    return any(numbers.figure(_cell(cells, place)) is not None for _, cells in body)


def _unequal(rows: list[Row], total: _Column, parts: list[_Column]) -> tuple[list[int], int]:
    """The lines on which a column is not the sum of others, and the number on which it is."""
    differ: list[int] = []
    agree = 0
    for line, cells in rows:
        own, *rest = (numbers.figure(_cell(cells, each.place)) for each in (total, *parts))
        if own is not None and not summary_kind(_cell(cells, 0)):
            is_sum = abs(own - sum(each or 0 for each in rest)) <= 0.5 * len(rest) * (own > 100) + 1e-6
            differ, agree = differ + [line] * (not is_sum), agree + is_sum
    return differ, agree


class _Table:
    def __init__(self, sheet: Sheet, options: ReadOptions, header: slice, columns: list[_Column]) -> None:
        self.sheet = sheet
        self.options = options
        self.columns = columns
        self.findings: list[Finding] = []
        self.above = sheet.head[: header.start]
        self.line = sheet.head[header][-1][0]
        self.body = [row for row in sheet.rows() if row[0] > self.line]
        self._drop_totals()
        sets = [dict(each) for each in dict.fromkeys(tuple(each.labels.items()) for each in self.columns)]
        self.parts = [own for own in sets if not any(own.items() < other.items() for other in sets)]
        self.kinds = [kind for kind in dict.fromkeys(kind for part in self.parts for kind in part) if kind != _TABLE]
        self.may_be_zero = bool(self.kinds) and {*self.kinds} <= _MAY_BE_ZERO
        self.names = list(dict.fromkeys(map(self._name, self.columns)))
        self.own = [{self._name(each): each for each in self.columns if each.serves(part)} for part in self.parts]
        self.shared = {each.place for each in self.columns if sum(map(each.serves, self.parts)) > 1}
        self.values = [each for each in self.columns if each.place not in self.shared and each.labels]

    def _name(self, column: _Column) -> str:
        is_unit = headings.scale_in(column.rest) and not headings.parse(f"x {column.rest}").bare_key[1:]
        is_figure = column.labels and (is_unit or not column.rest or summary_kind(column.rest))
        return f"{FIGURE} {column.rest}".strip() if is_figure else column.rest

    def _drop_totals(self) -> None:
        """A column that sums others is left out. One that only looks so is kept, or reported."""
        for each in list(self.columns):
            finer = [other for other in self.columns if each.labels.items() < other.labels.items()]
            finer = [other for other in finer if not any(other.labels.items() < more.labels.items() for more in finer)]
            kind = summary_kind(each.rest)
            if not finer or not (kind or each.rest in {other.rest for other in finer}):
                continue
            differ, agree = _unequal(self.body, each, [own for own in finer if kind or own.rest == each.rest])
            if not kind and (not _has_figures(self.body, each.place) or len(differ) > agree):
                continue
            self.columns.remove(each)
            self.findings.append(finding("total-column", heading=each.heading))
            if differ and kind == TOTAL and len({own.rest for own in finer}) == 1:
                self.findings.append(finding("total-column-differs", heading=each.heading, lines=differ))

    def _is_gappy(self, cells: list[str]) -> bool:
        """True for a line on which some of its figures are left empty."""
        return len({bool(_cell(cells, each.place)) for each in self.values}) > 1

    def _rows_of(self, cells: list[str]) -> list[tuple[int, list[str]]]:
        blank = "0" if self.options.blanks == "zero" and self._is_gappy(cells) else ""
        filled = list(filter(None, map(tidy, cells)))
        is_prose = len(filled) == 1 or any(len(cell.split()) > 5 for cell in filled[:1])
        is_note = is_prose and not any(re.match(r"\d", cell) for cell in filled)

        def row(texts: dict[str, str], part: dict[str, str]) -> list[str]:
            labelled = ["" if is_note else part.get(kind, "") for kind in self.kinds]
            return [texts.get(name, "") for name in self.names] + labelled

        rows = []
        for index, (part, own) in enumerate(zip(self.parts, self.own, strict=True)):
            texts = {name: _cell(cells, each.place) for name, each in own.items()}
            figures = [name for name, each in own.items() if each.place not in self.shared]
            is_filled = any(texts[name].lower() not in MISSING for name in figures)
            if is_filled or ((self.may_be_zero or blank) and not is_note):
                rows.append((index, row(texts | {name: texts[name] or blank for name in figures}, part)))
        if rows:
            return rows
        texts = {name: _cell(cells, each.place) for name, each in self.own[0].items()}
        return [(0, row(texts | {FIGURE: "0" if "age" in self.kinds and not is_note else ""}, self.parts[0]))]

    def _doubt_blanks(self) -> Iterator[Fault]:
        gappy = [line for line, cells in self.body if self._is_gappy(cells) and not summary_kind(_cell(cells, 0))]
        if gappy and self.may_be_zero and not self.options.blanks:
            zero = Choice("A blank beside other figures is no fish.", {"blanks": "zero"})
            unknown = Choice("A blank is unknown, and so is any total that it is part of.", {"blanks": "unknown"})
            fault = Fault.of("blank-beside-figures", zero, unknown, kind=self.kinds[0])
            yield fault.at(self.sheet.name, gappy[0] * len(self.parts))

    def reshaped(self) -> Sheet | None:
        served = [sum(each.serves(part) for each in self.columns) for part in self.parts]
        if served != list(map(len, self.own)) or not self.values or {*map(headings.key, self.names)} & {*self.kinds}:
            return None
        stride = len(self.parts)
        rows = [(line * stride, cells) for line, cells in [*self.above, (self.line, self.names + self.kinds)]]
        rows += [(line * stride + index, own) for line, cells in self.body for index, own in self._rows_of(cells)]
        about = f"a column for each {' and '.join(self.kinds)}" if self.kinds else "tables side by side"
        headed = [{name: each.heading for name, each in own.items()} for own in self.own]
        repeated = {self.names.index(self._name(each)) for each in self.columns if each.place in self.shared}
        shape = Shape(about, self.sheet, stride, self.kinds, headed, repeated, list(self._doubt_blanks()))
        return _with_rows(self.sheet, rows, shape, self.findings)


def _with_rows(sheet: Sheet, rows: list[Row], shape: Shape, findings: list[Finding]) -> Sheet:
    return replace(sheet, read=lambda: iter(rows), text=None, shape=shape, findings=sheet.findings + findings)


def section_titles(rows: list[Row], header_line: int) -> dict[int, str]:
    """The lone cells that head runs of rows, if there are several: the first just above or under the header."""
    lone = {line: own[0] for line, cells in rows if len(own := [each for each in map(tidy, cells) if each]) == 1}
    follows = {line: after for (line, _), (after, _) in pairwise(rows)}
    titles = {line: text for line, text in lone.items() if line in follows and follows[line] not in lone}
    titles = {line: text for line, text in titles.items() if line > header_line or follows[line] == header_line}
    if follows.get(header_line) in titles:
        titles = {line: text for line, text in titles.items() if line > header_line}
    first = min(titles, default=0)
    starts = follows.get(header_line) == first or follows.get(first) == header_line
    return titles if len(set(titles.values())) > 1 and starts else {}


def _by_sections(sheet: Sheet, header_line: int, column: str) -> Sheet | None:
    if not (titles := section_titles(rows := list(sheet.rows()), header_line)):
        return None
    header, title, made = next(cells for line, cells in rows if line == header_line), "", []
    for line, cells in rows:
        title = titles.get(line, title)
        is_data = line > header_line and sum(map(bool, map(tidy, cells))) > 1
        made.append((line, [column if cells == header else title * is_data, *cells]))
    return _with_rows(sheet, made, Shape(f"a section for each {column}", sheet, 1, [column]), [])


def _holds_shares(body: list[Row], columns: list[_Column]) -> bool:
    rows = [[numbers.figure(_cell(cells, each.place)) or 0 for each in columns] for _, cells in body]
    sums = [sum(row) for row in rows if any(row)]
    return len(sums) > 1 and all(abs(total - 1) < 0.03 or abs(total - 100) < 1.5 for total in sums)


def reshape(sheet: Sheet, options: ReadOptions, known: Collection[str], *, with_ages: bool) -> Sheet | None:
    """None if the sheet has no other shape. `known` holds the keys of the headings that formats read."""
    rows = [(line, [tidy(cell) for cell in cells]) for line, cells in sheet.head]
    if not (header := _header_rows(rows, known)):
        return None
    if options.across and (by_sections := _by_sections(sheet, rows[header][-1][0], options.across)):
        return by_sections
    body = list(takewhile(lambda row: row[1] != rows[header][-1][1], rows[header.stop :]))
    ignored = set(map(headings.key, options.ignore))
    columns = _columns([cells for _, cells in rows[header]], body)
    columns = [each for each in columns if each.heading]
    columns = [each for each in columns if ignored.isdisjoint(map(headings.key, [each.heading, *each.pieces]))]
    _label(columns, body, known, options.across, with_ages)
    aged = [each for each in columns if "age" in each.labels]
    # Beside other letters, and with no f, an m is not a sex.
    if any(labels.GROUP in labels.held(each.heading, with_ages=with_ages) for each in aged):
        for each in aged if len({each.labels.get("sex") for each in aged} - {None}) < 2 else ():
            each.labels = {"age": each.labels["age"], labels.GROUP: re.split(r"[\W_]", each.heading)[-1]}
    alike = [each for each in columns if each.rest == columns[0].rest and _TABLE in each.labels]
    firsts = [{_cell(cells, each.place) for _, cells in body} - {""} for each in alike]
    is_copy = len(firsts) > 1 and len(firsts[0] & firsts[1]) > len(firsts[1]) / 2  # Such as shares beside numbers.
    if not any(each.labels for each in columns) or is_copy or (with_ages and (not aged or _holds_shares(body, aged))):
        return None
    meanings = ages.parse_headings([each.labels["age"] for each in aged], None) if not options.ages else {}
    for each in aged:
        each.labels["age"] = getattr(meanings.get(each.labels["age"]), "label", None) or each.labels["age"]
    return _Table(sheet, options, header, columns).reshaped()
