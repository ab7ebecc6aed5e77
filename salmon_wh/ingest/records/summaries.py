"""Rows that are labelled like a total or a mean. Each is one only if its figures are those of the rows around it."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import fmean, median, stdev

from duckdb import DuckDBPyConnection

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest.records.fields import Field
from salmon_wh.ingest.records.source import is_among
from salmon_wh.ingest.tables.plan import Plan
from salmon_wh.ingest.values.cells import TOTAL, summary_kind, tidy

# These are never names. Others may be: a river coded MIN, or a stock called "Kenai total".
_PLAIN = re.compile(
    r"\W*((grand |sub-? ?)?totals?|all \w+|.*(average|mean|median|minimum|maximum|deviation).*)\W*", re.I
)
_STATISTICS: dict[str, Callable[[list[float]], float]] = {"min": min, "max": max, "med": median, "dev|sd": stdev}
_KEYS = ("name", "year", "date", "code", "age", "whole", "hour")
_FAULTY = "FAULTY"  # Stands for a key that cannot be read. All others are in lower case.


@dataclass
class Verdicts:
    kinds: dict[int, str] = field(default_factory=dict)  # The lines that are summaries, each with its kind.
    sums: dict[int, tuple[float, int]] = field(default_factory=dict)  # A total's nearest sum, and its number of parts.
    figure: Field | None = None  # The column that was summed.
    faults: list[Fault] = field(default_factory=list)


@dataclass
class _Labelled:
    line: int
    column: Field | None  # None for a column that is not read.
    text: str
    value: float | None = None
    groups: list[list[float]] = field(default_factory=list)  # Rows that it may stand for.

    @property
    def fits(self) -> bool:
        if self.value is None:
            return False
        if summary_kind(self.text) == TOTAL:
            return any(abs(sum(own) - self.value) <= 0.5 * len(own) * (self.value > 100) + 1e-6 for own in self.groups)
        work = next((work for word, work in _STATISTICS.items() if re.search(word, self.text.lower())), fmean)
        return any(abs(work(own) - self.value) <= 0.501 for own in self.groups if len(own) > 1)


def _labelled(con: DuckDBPyConnection, cells: str, fields: list[Field], plan: Plan) -> list[_Labelled]:
    """A name that every row bears is a name."""
    found: dict[int, _Labelled] = {}
    for each in (each for each in fields if each.place is not None and each.column.type == "name"):
        marked = [text for text in each.meanings if summary_kind(each.clean(text))]
        if marked and each.meanings.keys() - {*marked, ""}:
            sql = f"SELECT line, {each.sql} FROM {cells} WHERE {is_among(each.sql, marked)}"
            found |= {line: _Labelled(line, each, text) for line, text in con.execute(sql).fetchall()}
    for place in (place for place in plan.layout.unread if not plan.layout.header.has_figures(place)):
        test = f"lower(c{place}) IN ('total', 'totals', 'subtotal', 'sub-total', 'sub total', 'grand total')"
        lines = con.execute(f"SELECT line FROM {cells} WHERE {test}").fetchall()
        if lines and con.execute(f"SELECT 1 FROM {cells} WHERE NOT coalesce({test}, false) LIMIT 1").fetchall():
            found = {line: _Labelled(line, None, "total") for (line,) in lines} | found
    return sorted(found.values(), key=lambda each: each.line)


def _find_parts(con: DuckDBPyConnection, cells: str, fields: list[Field], rows: list[_Labelled], figure: Field) -> None:
    """A row may stand for those that agree with it wherever it is filled in: all of them, or the run beside it."""
    keys = [each for each in fields if each.column.type in _KEYS and not each.is_wide]
    texts = ", ".join(f"coalesce({each.sql}, '')" for each in (figure, *keys))
    labelled, parts = {each.line: each for each in rows}, []
    asked: dict[tuple[int, ...], dict[tuple[str, ...], list[_Labelled]]] = defaultdict(lambda: defaultdict(list))
    for line, written, *own in con.execute(f"SELECT line, {texts} FROM {cells} ORDER BY line").fetchall():
        value = meaning if isinstance(meaning := figure.meanings.get(written), float) else None
        meanings = (each.meanings.get(text) for each, text in zip(keys, own, strict=True))
        own = [_FAULTY if isinstance(each, Fault) else str(each).lower() for each in meanings]
        if line in labelled:
            known = (at for at, text in enumerate(own) if text not in ("none", _FAULTY))
            places = tuple(at for at in known if not summary_kind(own[at]))
            labelled[line].value = value
            asked[places][tuple(own[at] for at in places)].append(labelled[line])
        elif value is not None and _FAULTY not in own:
            parts.append((line, own, value))
    for places, by_key in asked.items():
        peers = defaultdict(list)
        for line, own, value in parts:
            if (key := tuple(own[at] for at in places)) in by_key:
                peers[key].append((line, value))
        for key, totals in by_key.items():
            ends = [0, *(each.line for each in totals), float("inf")]
            for index, each in enumerate(totals):
                spans = ((ends[index], each.line), (each.line, ends[index + 2]), (ends[0], ends[-1]))
                each.groups = [own for a, b in spans if (own := [value for line, value in peers[key] if a < line < b])]


def judge(con: DuckDBPyConnection, cells: str, fields: list[Field], plan: Plan) -> Verdicts:
    rows = [] if plan.script.keeps_totals else _labelled(con, cells, fields, plan)
    read = [each for each in fields if each.place is not None]
    figures = [each for each in read if each.column.type == "fish" and each.column.name != "se"]
    figure = max(figures, key=lambda each: sum(isinstance(own, float) for own in each.meanings.values()), default=None)
    if not rows or figure is None:
        return Verdicts({each.line: str(summary_kind(each.text)) for each in rows if _PLAIN.fullmatch(each.text)})
    _find_parts(con, cells, fields, rows, figure)
    found, by_label = Verdicts(figure=figure), defaultdict(list)
    for each in rows:
        by_label[id(each.column), tidy(each.text).lower()].append(each)
    needed = {name for group in plan.script.needs for name in group}
    for own in by_label.values():
        column, text = own[0].column, tidy(own[0].text)
        name, kind = column.column.name if column else "", str(summary_kind(text))
        if _PLAIN.fullmatch(text) or sum(each.fits for each in own) > sum(bool(each.groups) for each in own) / 2:
            # A total with no parts is all that is known of its year, unless it leaves the stock or fishery unsaid.
            stands_alone = kind == TOTAL and name not in needed
            for each in (each for each in own if each.groups or each.value is None or not stands_alone):
                found.kinds[each.line] = kind
                nearest = min(each.groups, key=lambda group: abs(sum(group) - (each.value or 0)), default=[])
                found.sums[each.line] = sum(nearest), len(nearest)
            if column and stands_alone:
                column.meanings |= {each.text: None for each in own}
        elif kind == TOTAL and name != "stock" and any(each.groups for each in own):
            plain = re.sub(r"(?i)\W*\b(grand |sub-? ?)?(totals?|sum)\b\W*", " ", text).strip() or f"{name} {text}"
            total = Choice(f"'{text}' is a total, and is left out.", {"where": {f"{name}!": text}})
            part = Choice(f"'{text}' is a part like the others.", {"recode": {name: {text: plain}}})
            fault = Fault.of("total-or-part", total, part, name=name)
            found.faults.append(fault.at(plan.sheet.name, own[0].line, name, text))
    return found
