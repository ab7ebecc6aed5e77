"""What a load says of one table: what it passed over, and how it read each column."""

from collections.abc import Iterator
from typing import Any

from salmon_wh.findings import Finding, finding
from salmon_wh.ingest.reading import ColumnRead, Reading
from salmon_wh.ingest.records.fields import Field
from salmon_wh.ingest.tables import headings
from salmon_wh.ingest.tables.doubts import passed_over
from salmon_wh.ingest.tables.plan import Plan
from salmon_wh.ingest.values.cells import tidy, unmarked


def notes(plan: Plan, fields: list[Field]) -> Iterator[Finding]:
    layout, sheet = plan.layout, plan.sheet
    ranks = {place: passed_over.importance(layout, place) for place in layout.unread}
    is_shaped = {place for place in ranks if sheet.shape and layout.label(place) in sheet.shape.kinds}
    if unread := sorted(ranks.keys() - is_shaped, key=lambda place: (ranks[place][0], place)):
        yield finding("columns-not-read", headings=list(map(layout.label, unread)))
    asked = {*layout.ignored, *(layout.find(name.rstrip("!")) for name in plan.options.where)}
    if not layout.script.is_agency:
        weighty = [ranks[place][1] for place in unread if ranks[place][0] < 2 and place not in asked]
        yield from filter(None, weighty[:4])
    numeric = (text for each in fields if each.column.is_number for text in each.meanings)
    may_be_marked = (text for text in numeric if text[-1:] > "9" or text[-1:] in "*)")
    if marked := [text for text in may_be_marked if unmarked(tidy(text)) != tidy(text)]:
        yield finding("footnote-marks", cells=marked)
    if beside := [label for place in layout.beside if (label := layout.label(place))]:
        yield finding("second-table-not-read", headings=beside)
    for each in fields:
        if each.label == each.column.name and each.place is None and "{" not in (each.column.default or "{"):
            yield finding("default-taken", name=each.label, default=each.column.default)
    for name in plan.options.set.keys() & layout.places.keys():
        if "{" not in plan.options.set[name]:
            yield finding("column-overridden", name=name, heading=layout.label(layout.places[name]))
    if sheet.text and (short := sum(1 < len(cells) < layout.width for _, cells in layout.header.body[:60])):
        yield finding("short-rows", rows=short)


def reading(plan: Plan, fields: list[Field], set_aside: list[dict[str, Any]]) -> Reading:
    layout, sheet, options = plan.layout, plan.sheet, plan.options
    by_place = {each.place: each for each in fields}
    columns = []
    for place in (place for place in range(layout.width) if layout.header.label(place)):
        own, label = by_place.get(place), layout.label(place)
        role = ("units" if own.place == layout.units else own.column.name) if own else None
        units = headings.parse(label).unit if own else None
        if own and own.is_wide and layout.script.wide:
            role = f"one {layout.script.wide.noun}"
        if own and own.column.type == "fish":
            units = units or options.units or ("fish" if layout.units is None else "by row")
        examples = list(dict.fromkeys(filter(None, layout.header.cells(place))))[:3]
        unread = None if own else passed_over.importance(layout, place)[1]
        remark, code = (unread.worded("short"), unread.code) if unread else (None, None)
        columns.append(ColumnRead(label, role, units, remark, examples, code))
    for name, value in options.set.items():
        columns.append(ColumnRead("", name, None, "the same on every row" if "{" not in value else None, [value]))
    shape = sheet.shape.description if sheet.shape else "a row for each record"
    if layout.wide and layout.script.wide and not sheet.shape:
        shape = f"a column for each {layout.script.wide.noun}"
    return Reading(sheet.name, layout.header.line // sheet.stride, shape, layout.script.name, columns, set_aside)
