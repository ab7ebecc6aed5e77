"""Each stock's part opens with its own finding."""

from salmon_wh.output.content import Chart, Section
from salmon_wh.output.first_page import advice
from salmon_wh.output.scope import Scope

ORDER = 9


def section(scope: Scope) -> Section:
    drawn = set(scope.drawn_stocks)
    return Section(
        "",
        [
            item
            for each in scope.once(advice.of_stocks)
            for item in each.page
            if not scope.is_workbook or (isinstance(item, Chart) and each.stock in drawn)
        ],
    )
