"""What to say of a sheet that no format fits whole, and which formats to propose."""

import re

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest import limits, scripts
from salmon_wh.ingest.cells.sheet import Sheet
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.tables import fitting, proposals
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.ingest.tables.proposals import Setting

_USUAL = ("escapement", "catch", "daily-count", "age-sample")  # Of formats that fit equally badly, the one to suggest.


def by_likelihood(found: list[Layout], sheet: Sheet, setting: Setting) -> list[Layout]:
    """Those that the file's own words speak for come first; then the commonest."""
    order = {each.script.name: [*_USUAL, each.script.name].index(each.script.name) for each in found}

    def unlikeliness(layout: Layout) -> tuple[bool, bool, int]:
        has_spawners = any(proposals.quantity(layout, place) == "spawners" for place in layout.unread)
        loses_them = has_spawners and layout.script.name == "catch"
        return loses_them, not proposals.is_named(layout, sheet, setting), order[layout.script.name]

    return sorted(found, key=unlikeliness)


def as_choice(layout: Layout) -> Choice:
    about = re.split(r"[.:]|, (?:with|as|one) ", layout.script.description)[0]
    return Choice(f"It is {layout.script.name}: {about[:1].lower()}{about[1:]}.", {"format": layout.script.name})


def _might_be(sheet: Sheet, found: list[Layout], options: ReadOptions, setting: Setting) -> list[Layout]:
    """For a table whose figures have headings of their own: the usual formats that could be given what they lack."""
    usual = [
        own
        for name in (*_USUAL, "survey", "spawner-recruit")
        for own in fitting.candidates(sheet, [scripts.named(name, None)], options)
    ]
    is_dated = any("date" in each.places for each in usual) or any(
        proposals.holds_dates(found[0], place) for place in found[0].unread
    )
    possible = [
        each
        for each in {each.script.name: each for each in (*usual, *found)}.values()
        if all(proposals.for_lacking(group, each, sheet, setting) for group in each.lacks(set(options.set)))
        and each.score >= found[0].score - 1
        and (each.script.name in _USUAL[:3] or proposals.is_named(each, sheet, setting) or each.score > 2)
        and ("date" in each.script.columns or not is_dated)
    ]
    for each in fitting.candidates(sheet, [scripts.named("spawner-harvest", None)], options):
        held = {proposals.quantity(each, place) for place in range(each.width)}
        if {"catch", "spawners"} <= held and "year" in each.places:
            return [each]
    named = [each for each in possible if proposals.is_named(each, sheet, setting)]
    # A yearly figure that is said to come from a survey may well be the escapement.
    named += [
        each
        for each in possible
        if each.script.name == "escapement" and [own.script.name for own in named] == ["survey"]
    ]
    return by_likelihood(named or possible, sheet, setting)[:3]


def fault(sheet: Sheet, found: list[Layout], options: ReadOptions, setting: Setting) -> Fault:
    if not found:
        line, cells = max(sheet.head[:10], key=lambda row: sum(map(bool, row[1])))
        limit = limits.HEAD_ROWS - 1 if len(sheet.head) > limits.HEAD_ROWS else None
        unknown = Fault.of("no-header", cells=", ".join(cells), limit=limit, has_many_tables=setting.has_many_tables)
        return unknown.at(sheet.name, line)
    layout = (found := by_likelihood(found, sheet, setting))[0]
    lacking = layout.lacks(set(options.set))
    if options.format or (len(found) == 1 and fitting.is_near(layout, options)):
        choices = proposals.for_lacking(
            min(lacking, key=lambda group: group[0] in ("stock", "fishery")), layout, sheet, setting
        )
    else:
        choices = tuple(
            map(as_choice, found if fitting.is_near(layout, options) else _might_be(sheet, found, options, setting))
        )
    headed = [layout.header.label(place) for place in range(layout.width)]
    headed = sheet.as_written(layout.header.line) if sheet.shape else headed
    return Fault.of(
        "lacks-columns",
        *choices,
        format=layout.script.name,
        is_asked=bool(options.format),
        lacking=[" or ".join(group) for group in lacking],
        name=lacking[0][0] if lacking[0][0] in layout.script.columns else None,
        headings=", ".join(each or "-" for each in headed),
        has_many_tables=setting.has_many_tables,
    ).at(sheet.name, layout.header.line)
