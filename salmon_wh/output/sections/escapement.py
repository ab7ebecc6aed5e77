"""Each year's spawners, with the method and the uncertainty."""

from salmon_wh.output.content import BLUE, SKY, Chart, Item, Section, Series, Table
from salmon_wh.output.scope import Scope

ORDER = 10
_HEADINGS = {"lower": ("Lower 90% limit (fish)", "fish"), "upper": ("Upper 90% limit (fish)", "fish")}


def section(scope: Scope) -> Section:
    rows = scope.rows(
        f"""SELECT stock, year, method, inriver_run, inriver_se, removals, spawners, se, cv, lower, upper,
            is_filled AS mark_inriver_run, is_filled AS mark_spawners
        FROM {scope.view("escapement")} ORDER BY stock, year"""
    )
    items: list[Item] = []
    for stock, years, values in scope.yearly(rows):
        errors = [upper and upper - fish for upper, fish in zip(values("upper"), values("spawners"), strict=True)]
        series = []
        for name, is_filled, colour in (("Observed", False, BLUE), ("Filled", True, SKY)):
            own = [mark is is_filled for mark in values("mark_spawners")]
            fish, bars = (
                [value if is_own else None for value, is_own in zip(each, own, strict=True)]
                for each in (values("spawners"), errors)
            )
            series.append(Series(name, "bars", years, fish, colour, bars))
        caption = (
            "Whiskers are 90% normal limits. A year with none has no standard error, which "
            "is not to say it has no error."
        )
        items.append(Chart(stock, "Spawners", caption, "Year", "Spawners (fish)", series))
    caption = (
        "Spawners are the inriver run less the fish caught or removed above the counter. A blank is unknown. "
        "A standard error needs one for every part: the assumptions escapement_cv and catch_cv supply or waive them."
    )
    return Section("Escapement", [*items, Table.of("Escapement", caption, rows, _HEADINGS)])
