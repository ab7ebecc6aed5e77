"""Sort the rows that are not plain data into totals, notes, repeated headers and faults."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest import limits
from salmon_wh.ingest.records.fields import Field
from salmon_wh.ingest.records.source import as_list
from salmon_wh.ingest.tables import headings
from salmon_wh.ingest.tables.detection import Plan
from salmon_wh.ingest.values import numbers
from salmon_wh.ingest.values.cells import BLANK, SUMMARY, TOTAL, spreadsheet_error, summary_kind, tidy

_STATISTIC = re.compile(
    r"\W*(var(iance)?|s\.?e\.?|st(an)?d(ard)?\.? ?err(or)?|c\.?v|n|count|range|percent(age)?|%|goal"
    r"|lower|upper|[lu]c[il]"
    r"|(l|u|q|p|lo|hi|ci|[lu]c[il]|lower|upper)[ _.]?\d\d?(\.\d)?|[\d.]+ ?%)(\W+[^\W\d]+|[ _]?\d\d ?%)*\W*",
    re.I,
)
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


def _summary_texts(each: Field, plan: Plan) -> set[str]:
    """Labels such as Total, in a column of years, dates or figures. Those among names are left to `summaries`."""
    if each.place is None or plan.layout.script.keeps_totals:
        return set()
    odd = {text: each.clean(text) for text, meaning in each.meanings.items() if isinstance(meaning, Fault)}
    is_dated = each.column.type in ("year", "date")
    return {text for text, clean in odd.items() if summary_kind(clean) or (is_dated and _STATISTIC.fullmatch(clean))}


def _is_among(each: Field, texts: set[str]) -> str:
    text = f"lower(trim({each.sql}))" if each.column.type == "text" else each.sql
    return f"coalesce({text}, '') IN (SELECT unnest({as_list(sorted(texts), 'VARCHAR')}))"


def _must_be_filled(fields: list[Field], plan: Plan) -> list[list[Field]]:
    named = {each.column.name: each for each in fields if not each.is_wide}
    groups = [[named[name] for name in group if name in named] for group in plan.layout.script.needs]
    return [group for group in groups if not any(each.column.may_be_blank for each in group)]


def _suspicions(fields: list[Field], plan: Plan, marks: list[set[str]]) -> list[str]:
    """SQL tests that between them pick out every row that needs a closer look."""
    tests = []
    for each, marked in zip(fields, marks, strict=True):
        if odd := marked | {text for text, meaning in each.meanings.items() if isinstance(meaning, Fault)}:
            tests.append(_is_among(each, odd))
    own = [each for each in fields if each.place is not None]
    for group in [*_must_be_filled(fields, plan), own]:
        blanks = [{text for text, meaning in each.meanings.items() if meaning is None} for each in group]
        blanks = [
            set(BLANK) if each.column.type == "text" else blank for each, blank in zip(group, blanks, strict=True)
        ]
        if group and all(blanks):
            tests.append(" AND ".join(map(_is_among, group, blanks)))
    return tests


def screen(con: DuckDBPyConnection, cells: str, fields: list[Field], plan: Plan, judged: dict[int, str]) -> Screened:
    """`judged` holds the lines that are known to be summaries, each with its kind."""
    screened = Screened(dict(judged))
    marks = [_summary_texts(each, plan) for each in fields]
    tests = _suspicions(fields, plan, marks) + [f"line IN (SELECT unnest({as_list([*judged], 'INTEGER')}))"] * bool(
        judged
    )
    if not tests:
        return screened
    width = plan.layout.width
    texts = ", ".join(
        f"coalesce({sql}, '')" for sql in [*(f"c{place}" for place in range(width)), *(each.sql for each in fields)]
    )
    cursor = con.execute(f"SELECT line, {texts} FROM {cells} WHERE ({') OR ('.join(tests)}) ORDER BY line")
    groups = _must_be_filled(fields, plan)
    while batch := cursor.fetchmany(10_000):
        for line, *row in batch:
            _judge(_Row(line, row[:width], list(zip(fields, row[width:], marks, strict=True))), groups, plan, screened)
        if len(screened.faults) > limits.FAULTS and not plan.options.keep_good:
            screened.is_cut_short = True
            break
    return screened


@dataclass
class _Row:
    line: int
    cells: list[str]
    values: list[tuple[Field, str, set[str]]]  # Each field, its text, and the texts that mark a summary in it.

    def meanings(self) -> Iterator[tuple[Field, str, Any]]:
        for each, text, _ in self.values:
            free_text = tidy(text) if tidy(text).lower() not in BLANK else None
            yield each, tidy(text), free_text if each.column.type == "text" else each.meanings[text]

    def figures(self) -> list[tuple[Field, float]]:
        return [
            (each, value)
            for each, _, value in self.meanings()
            if each.column.type == "fish" and isinstance(value, float)
        ]


def _reason(row: _Row, plan: Plan) -> str | None:
    """The code of the reason why a row is not data, if it plainly is not."""
    own = [(each, text, meaning) for each, text, meaning in row.meanings() if each.place is not None]
    filled = [cell for cell in map(tidy, row.cells) if cell]
    if sum(bool(text) and headings.key(text) == headings.key(each.label) for each, text, _ in own) >= min(2, len(own)):
        return "repeated-header"
    for each, text, marked in row.values:
        if text in marked:
            return summary_kind(each.clean(text)) or SUMMARY
    has_faults = any(isinstance(meaning, Fault) for _, _, meaning in own)
    is_dated = any(
        each.column.type in ("year", "date") and not isinstance(meaning, Fault | None) for each, _, meaning in own
    )
    is_named = any(each.column.type == "name" and text == filled[0] for each, text, _ in own)
    has_dates = any(each.column.type in ("year", "date") for each, _, _ in own)
    if (
        not plan.layout.script.keeps_totals
        and not is_dated
        and (has_dates or not is_named)
        and (kind := summary_kind(filled[0]))
    ):
        return kind
    if all(meaning is None for _, _, meaning in own):
        return "row-without-values"
    has_figures = any(
        each.column.type not in ("name", "text") and not isinstance(meaning, Fault | None) for each, _, meaning in own
    )
    is_wordy = not any(numbers.read(cell, "point") is not None for cell in filled) and re.search(
        r"[^\W\d]{2}|^[-=_]+$", filled[0]
    )
    if len(filled) > 1 and (spreadsheet_error(filled[0]) or filled[0].upper() == "#N/A"):
        return None  # A failed formula starts as a comment does.
    if _REMARK.match(filled[0]) and (has_faults or not is_dated):
        return "note-row"
    if not has_figures and (is_wordy if has_faults else len(filled) == 1):
        return "note-row"
    return None


def _judge(row: _Row, groups: list[list[Field]], plan: Plan, screened: Screened) -> None:
    if not "".join(map(tidy, row.cells)).strip("-–"):
        screened.reasons[row.line] = None
        return
    meanings = {id(each): meaning for each, _, meaning in row.meanings()}
    blank = [group for group in groups if all(meanings[id(each)] is None for each in group)]
    bad = [(each, text, meaning) for each, text, meaning in row.meanings() if isinstance(meaning, Fault)]
    if reason := screened.reasons.get(row.line) or _reason(row, plan):
        if reason == "row-without-values" and not blank and "age_sample" in dict(plan.layout.script.inserts):
            return  # A fish that could not be aged is still a fish.
        screened.reasons[row.line] = reason
        if reason in ("note-row", "row-without-values"):
            screened.notes[row.line] = " ".join(filter(None, map(tidy, row.cells)))
        if reason == TOTAL:
            screened.totals[row.line] = row.figures()
        return
    sheet = plan.sheet.name
    screened.faults += [fault.at(sheet, row.line, each.label, text) for each, text, fault in bad]
    for group in blank:
        label, name = "' or '".join(each.label for each in group), group[0].column.name
        is_label = group[0].column.type in ("name", "year") and group[0].place is not None
        choices = [Choice(f"A blank {name} is that of the row above.", {"fill_down": [name]})] if is_label else []
        screened.faults.append(Fault.of("blank-cell", *choices, name=name).at(sheet, row.line, label))
    if blank and not bad and any(each.column.type in ("year", "date") for group in blank for each in group):
        screened.unlabelled.add(row.line)
        screened.totals[row.line] = row.figures()
