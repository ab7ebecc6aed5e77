"""Each stock's part opens with its own finding."""

from salmon_wh.output.content import Section
from salmon_wh.output.first_page import advice
from salmon_wh.output.scope import Scope

ORDER = 9


def section(scope: Scope) -> Section:
    every = scope.once(advice.of_stocks)
    if scope.is_workbook:
        return Section("", [each.chart() for each in every if each.stock in scope.drawn_stocks])
    return Section("", [item for each in every for item in each.page])
