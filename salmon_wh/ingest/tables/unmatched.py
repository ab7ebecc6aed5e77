"""What to say of a sheet that no format fits whole, and which formats to propose."""

import re

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest import limits, scripts
from salmon_wh.ingest.cells.sheet import Sheet
from salmon_wh.ingest.tables import fitting, proposals
from salmon_wh.ingest.tables.plan import Plan, Setting

_USUAL = ("escapement", "catch", "daily-count", "age-sample")  # Of formats that fit equally badly, the one to suggest.


def _unlikeliness(plan: Plan) -> tuple[bool, bool, int]:
    """Formats that the file's own words speak for come first; then the commonest."""
    has_spawners = any(proposals.quantity(plan.layout, place) == "spawners" for place in plan.layout.unread)
    loses_them = has_spawners and plan.format == "catch"
    return loses_them, not proposals.is_named(plan), [*_USUAL, plan.format].index(plan.format)


def _as_choice(plan: Plan) -> Choice:
    about = re.split(r"[.:]|, (?:with|as|one) ", plan.script.description)[0]
    return Choice(f"It is {plan.format}: {about[:1].lower()}{about[1:]}.", {"format": plan.format})


def _might_be(fits: list[Plan]) -> list[Plan]:
    """For a table whose figures have headings of their own: the usual formats that could be given what they lack."""
    best = fits[0]

    def read_as(name: str) -> list[Plan]:
        layouts = fitting.candidates(best.sheet, [scripts.named(name, None)], best.options)
        return [Plan(layout, best.options, best.setting) for layout in layouts]

    for each in read_as("spawner-harvest"):
        held = {proposals.quantity(each.layout, place) for place in range(each.layout.width)}
        if {"catch", "spawners"} <= held and "year" in each.layout.places:
            return [each]
    usual = [plan for name in (*_USUAL, "survey", "spawner-recruit") for plan in read_as(name)]
    has_unread_dates = any(proposals.holds_dates(best.layout, place) for place in best.layout.unread)
    is_dated = has_unread_dates or any("date" in each.layout.places for each in usual)
    possible = [
        each
        for each in {each.format: each for each in (*usual, *fits)}.values()
        if all(proposals.for_lacking(group, each) for group in each.lacking)
        and each.layout.score >= best.layout.score - 1
        and (each.format in _USUAL[:3] or proposals.is_named(each) or each.layout.score > 2)
        and ("date" in each.script.columns or not is_dated)
    ]
    named = list(filter(proposals.is_named, possible))
    # A yearly figure that is said to come from a survey may well be the escapement.
    if [each.format for each in named] == ["survey"]:
        named += [each for each in possible if each.format == "escapement"]
    return sorted(named or possible, key=_unlikeliness)[:3]


def no_header(sheet: Sheet, setting: Setting) -> Fault:
    line, cells = max(sheet.head[:10], key=lambda row: sum(map(bool, row[1])))
    limit = limits.HEAD_ROWS - 1 if len(sheet.head) > limits.HEAD_ROWS else None
    fault = Fault.of("no-header", cells=", ".join(cells), limit=limit, has_many_tables=setting.has_many_tables)
    return fault.at(sheet.name, line)


def tie(fits: list[Plan]) -> Fault:
    choices = map(_as_choice, sorted(fits, key=_unlikeliness))
    return fits[0].fault("several-formats-fit", *choices, formats=[each.format for each in fits])


def lack(fits: list[Plan]) -> Fault:
    fits = sorted(fits, key=_unlikeliness)
    plan, header = fits[0], fits[0].layout.header
    is_near = fitting.is_near(plan.layout, plan.options)
    if plan.options.format or (len(fits) == 1 and is_near):
        choices = proposals.for_lacking(min(plan.lacking, key=lambda group: group[0] in ("stock", "fishery")), plan)
    else:
        choices = list(map(_as_choice, fits if is_near else _might_be(fits)))
    headed = plan.sheet.as_written(header.line) if plan.sheet.shape else header.labels(range(plan.layout.width))
    return plan.fault(
        "lacks-columns",
        *choices,
        format=plan.format,
        is_asked=bool(plan.options.format),
        lacking=[" or ".join(group) for group in plan.lacking],
        name=plan.lacking[0][0] if plan.lacking[0][0] in plan.script.columns else None,
        headings=", ".join(each or "-" for each in headed),
        has_many_tables=plan.setting.has_many_tables,
    )
