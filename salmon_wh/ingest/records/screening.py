"""Sort the rows that are not plain data into totals, notes, repeated headers and faults."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest import limits
from salmon_wh.ingest.records.fields import Field, by_name
from salmon_wh.ingest.records.source import is_among
from salmon_wh.ingest.tables import headings
from salmon_wh.ingest.tables.plan import Plan
from salmon_wh.ingest.values import numbers
from salmon_wh.ingest.values.cells import BLANK, SUMMARY, TOTAL, spreadsheet_error, summary_kind, tidy

_STATISTIC = re.compile(
    r"\W*(var(iance)?|s\.?e\.?|st(an)?d(ard)?\.? ?err(or)?|c\.?v|n|count|range|percent(age)?|%|goal"
    r"|lower|upper|[lu]c[il]"
    r"|(l|u|q|p|lo|hi|ci|[lu]c[il]|lower|upper)[ _.]?\d\d?(\.\d)?|[\d.]+ ?%)(\W+[^\W\d]+|[ _]?\d\d ?%)*\W*",
    re.I,
)
_DATED = {"year", "date"}
_REMARK = re.compile(r"\W*(sources?|notes?|data from|generated|exported|downloaded|prepared|end of)\b|[#*†]\D", re.I)


@dataclass
class Screened:
    """The lines that are not to be loaded, each with its reason's code. A blank line has none, and is no row."""

    reasons: dict[int, str | None] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    totals: dict[int, list[tuple[Field, float]]] = field(default_factory=dict)
    unlabelled: set[int] = field(default_factory=set)  # Faulty for now, but perhaps totals with no label.
    notes: dict[int, str] = field(default_factory=dict)
    is_cut_short: bool = False


class _Cell(NamedTuple):
    field: Field
    text: str
    meaning: Any
    summary: str | None  # What its label makes its row, if it has one such as Total.


def _cell(each: Field, written: str, summaries: dict[str, str]) -> _Cell:
    text = tidy(written)
    free_text = text if text.lower() not in BLANK else None
    meaning = free_text if each.column.type == "text" else each.meanings[written]
    return _Cell(each, text, meaning, summaries.get(written))


def _faulty_texts(each: Field) -> set[str]:
    return {text for text, meaning in each.meanings.items() if isinstance(meaning, Fault)}


def _blank_texts(each: Field) -> set[str]:
    blanks = {text for text, meaning in each.meanings.items() if meaning is None}
    return set(BLANK) if each.column.type == "text" else blanks


def _summary_texts(each: Field, plan: Plan) -> dict[str, str]:
    """Labels such as Total, in a column of years, dates or figures. Those among names are left to `summaries`."""
    kinds = {}
    for text in _faulty_texts(each) if each.place is not None and not plan.script.keeps_totals else ():
        clean = each.clean(text)
        if (kind := summary_kind(clean)) or (each.column.type in _DATED and _STATISTIC.fullmatch(clean)):
            kinds[text] = kind or SUMMARY
    return kinds


def _holds(each: Field, texts: set[str]) -> str:
    text = f"lower(trim({each.sql}))" if each.column.type == "text" else each.sql
    return is_among(f"coalesce({text}, '')", sorted(texts))


def _suspicions(fields: list[Field], needed: list[list[Field]]) -> Iterator[str]:
    """SQL tests that between them pick out every row that needs a closer look."""
    yield from (_holds(each, faulty) for each in fields if (faulty := _faulty_texts(each)))
    for group in [*needed, [each for each in fields if each.place is not None]]:
        blanks = list(map(_blank_texts, group))
        if group and all(blanks):
            yield " AND ".join(map(_holds, group, blanks))


def screen(con: DuckDBPyConnection, cells: str, fields: list[Field], plan: Plan, judged: dict[int, str]) -> Screened:
    """`judged` holds the lines that are known to be summaries, each with its kind."""
    screened, named = Screened(dict(judged)), by_name(fields)
    needed = [[named[name] for name in group if name in named] for group in plan.script.needs]
    needed = [group for group in needed if not any(each.column.may_be_blank for each in group)]
    tests = list(_suspicions(fields, needed))
    if judged:
        tests.append(is_among("line", [*judged], "INTEGER"))
    if not tests:
        return screened
    width, summaries = plan.layout.width, [_summary_texts(each, plan) for each in fields]
    columns = [f"c{place}" for place in range(width)] + [each.sql for each in fields]
    texts = ", ".join(f"coalesce({sql}, '')" for sql in columns)
    cursor = con.execute(f"SELECT line, {texts} FROM {cells} WHERE ({') OR ('.join(tests)}) ORDER BY line")
    while batch := cursor.fetchmany(10_000):
        for line, *row in batch:
            filled = list(filter(None, map(tidy, row[:width])))
            if "".join(filled).strip("-–"):
                _judge(line, filled, list(map(_cell, fields, row[width:], summaries)), needed, plan, screened)
            else:
                screened.reasons[line] = None
        if len(screened.faults) > limits.FAULTS and not plan.options.keep_good:
            screened.is_cut_short = True
            break
    return screened


def _reason(filled: list[str], cells: list[_Cell], plan: Plan) -> str | None:
    """The code of the reason why a row is not data, if it plainly is not. `filled` holds all its text."""
    read = [cell for cell in cells if cell.field.place is not None]
    repeated = [cell for cell in read if cell.text and headings.key(cell.text) == headings.key(cell.field.label)]
    if len(repeated) >= min(2, len(read)):
        return "repeated-header"
    if kind := next((cell.summary for cell in cells if cell.summary), None):
        return kind
    understood = {cell.field.column.type for cell in read if not isinstance(cell.meaning, Fault | None)}
    is_dated = bool(understood & _DATED)
    has_dates = any(cell.field.column.type in _DATED for cell in read)
    is_named = any(cell.field.column.type == "name" and cell.text == filled[0] for cell in read)
    may_be_summary = not plan.script.keeps_totals and not is_dated and (has_dates or not is_named)
    if may_be_summary and (kind := summary_kind(filled[0])):
        return kind
    if all(cell.meaning is None for cell in read):
        return "row-without-values"
    if len(filled) > 1 and (spreadsheet_error(filled[0]) or filled[0].upper() == "#N/A"):
        return None  # A failed formula starts as a comment does.
    has_faults = any(isinstance(cell.meaning, Fault) for cell in read)
    has_numbers = any(numbers.read(text, "point") is not None for text in filled)
    is_wordy = not has_numbers and re.search(r"[^\W\d]{2}|^[-=_]+$", filled[0])
    is_remark = _REMARK.match(filled[0]) and (has_faults or not is_dated)
    is_prose = understood <= {"name", "text"} and (is_wordy if has_faults else len(filled) == 1)
    return "note-row" if is_remark or is_prose else None


def _judge(
    line: int, filled: list[str], cells: list[_Cell], needed: list[list[Field]], plan: Plan, screened: Screened
) -> None:
    empty = {id(cell.field) for cell in cells if cell.meaning is None}
    blank = [group for group in needed if all(id(each) in empty for each in group)]
    figures = [(each, value) for each, _, value, _ in cells if each.column.type == "fish" and isinstance(value, float)]
    if reason := screened.reasons.get(line) or _reason(filled, cells, plan):
        if reason == "row-without-values" and not blank and "age_sample" in dict(plan.script.inserts):
            return  # A fish that could not be aged is still a fish.
        screened.reasons[line] = reason
        if reason in ("note-row", "row-without-values"):
            screened.notes[line] = " ".join(filled)
        if reason == TOTAL:
            screened.totals[line] = figures
        return
    bad = [cell for cell in cells if isinstance(cell.meaning, Fault)]
    screened.faults += [cell.meaning.at(plan.sheet.name, line, cell.field.label, cell.text) for cell in bad]
    for group in blank:
        label, name = "' or '".join(each.label for each in group), group[0].column.name
        is_label = group[0].column.type in ("name", "year") and group[0].place is not None
        choices = [Choice(f"A blank {name} is that of the row above.", {"fill_down": [name]})] if is_label else []
        screened.faults.append(Fault.of("blank-cell", *choices, name=name).at(plan.sheet.name, line, label))
    if not bad and any(each.column.type in _DATED for group in blank for each in group):
        screened.unlabelled.add(line)
        screened.totals[line] = figures
