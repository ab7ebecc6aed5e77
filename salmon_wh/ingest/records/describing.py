"""What a load says of one table: what it passed over, and how it read each column."""

from typing import Any

from salmon_wh.ingest.reading import ColumnRead, Reading
from salmon_wh.ingest.records.fields import Field
from salmon_wh.ingest.tables import headings
from salmon_wh.ingest.tables.detection import Plan
from salmon_wh.ingest.tables.doubts import passed_over
from salmon_wh.ingest.values.cells import tidy, unmarked
from salmon_wh.phrases import plural, shorten


def notes(plan: Plan, fields: list[Field]) -> list[str]:
    layout, sheet = plan.layout, plan.sheet
    said = list(sheet.notes)
    ranks = {place: passed_over.importance(layout, place) for place in layout.unread}
    is_shaped = {place for place in ranks if sheet.shape and layout.label(place) in sheet.shape.kinds}
    if unread := sorted(ranks.keys() - is_shaped, key=lambda place: (ranks[place][0], place)):
        said.append(f"Columns not read: {', '.join(map(layout.label, unread))}.")
    asked = {*layout.ignored, *(layout.find(name.rstrip("!")) for name in plan.options.where)}
    if not layout.script.is_agency and (weighty := [at for at in unread if ranks[at][0] < 2 and at not in asked]):
        said.append(f"Of those, {'; '.join(f'{layout.label(at)} {ranks[at][1]}' for at in weighty[:4])}.")
    numeric = (text for each in fields if each.column.is_number for text in each.meanings)
    if marked := [
        text for text in numeric if text[-1:] > "9" or text[-1:] in "*)" if unmarked(tidy(text)) != tidy(text)
    ]:
        said.append(f"Footnote marks were passed over: {shorten(', '.join(marked))}.")
    if beside := [label for place in layout.beside if (label := layout.label(place))]:
        said.append(f"A second table, to the right of an empty column, was not read: {', '.join(beside)}.")
    for each in fields:
        if each.label == each.column.name and each.place is None and "{" not in (each.column.default or "{"):
            said.append(
                f"The file does not give {each.label}: it is taken as {each.column.default}. --set changes that."
            )
    for name in plan.options.set.keys() & layout.places.keys():
        if "{" not in plan.options.set[name]:
            said.append(f"--set {name} takes the place of the column '{layout.label(layout.places[name])}'.")
    if sheet.text and (
        short := sum(len(cells) < layout.width for _, cells in layout.header.body[:60] if len(cells) > 1)
    ):
        said.append(f"{plural(short, 'row')} near the top stop short of the last column; the rest is read as blank.")
    return said


def reading(plan: Plan, fields: list[Field], set_aside: list[dict[str, Any]]) -> Reading:
    layout, sheet, options = plan.layout, plan.sheet, plan.options
    by_place = {each.place: each for each in fields}
    columns = []
    for place in (place for place in range(layout.width) if layout.header.label(place)):
        own, label = by_place.get(place), layout.label(place)
        role = ("units" if own.place == layout.units else own.column.name) if own else None
        units = headings.parse(label).unit if own else None
        if own and own.is_wide and layout.script.wide:
            role = f"one {layout.script.wide.headings.replace('any', 'series')}"
        if own and own.column.type == "fish":
            units = units or options.units or ("fish" if layout.units is None else "by row")
        examples = list(dict.fromkeys(filter(None, layout.header.cells(place))))[:3]
        columns.append(
            ColumnRead(label, role, units, None if own else passed_over.importance(layout, place)[1], examples)
        )
    columns += [
        ColumnRead("", name, None, "the same on every row" if "{" not in value else None, [value])
        for name, value in options.set.items()
    ]
    shape = sheet.shape.description if sheet.shape else "a row for each record"
    if layout.wide and layout.script.wide and not sheet.shape:
        shape = f"a column for each {layout.script.wide.headings.replace('any', 'series')}"
    return Reading(sheet.name, layout.header.line // sheet.stride, shape, layout.script.name, columns, set_aside)
