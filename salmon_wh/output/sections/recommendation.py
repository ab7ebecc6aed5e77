"""Each stock's part opens with its own finding."""

from collections.abc import Iterator

from salmon_wh.output.content import Item, Section
from salmon_wh.output.first_page import advice
from salmon_wh.output.scope import Scope

SECTION = Section("", order=9)


def items(scope: Scope) -> Iterator[Item]:
    every = scope.once(advice.of_stocks)
    if scope.is_workbook:
        return (each.chart() for each in every if each.stock in scope.drawn_stocks)
    return (item for each in every for item in each.page)
