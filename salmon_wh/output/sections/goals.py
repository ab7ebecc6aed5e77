"""Each year's spawners against the goals on record."""

from salmon_wh.output.content import BLACK, RED, SKY, Chart, Item, Section, Series, Table
from salmon_wh.output.first_page import advice
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = 70
_HEADINGS = {"kind": ("Goal", "general"), "lower": ("Lower (fish)", "fish"), "upper": ("Upper (fish)", "fish")}


def _charts(scope: Scope, rows: Rows, title: str) -> list[Chart]:
    return [
        Chart(
            stock,
            title,
            "A bar that ends under the solid line fell short of the goal.",
            "Year",
            "Spawners (fish)",
            [
                Series("Spawners", "bars", years, values("spawners"), SKY),
                Series("Lower bound", "line", years, values("lower"), RED),
                Series("Upper bound", "dashes", years, values("upper"), BLACK),
            ],
        )
        for stock, years, values in scope.yearly(rows)
    ]


def section(scope: Scope) -> Section:
    if not scope.has("goal"):
        return Section("Goal history")
    history = scope.rows(
        f"""SELECT stock, kind, year, spawners, lower, upper, status, is_filled AS mark_spawners
        FROM {scope.view("goal_history")} ORDER BY stock, kind, year"""
    )
    items: list[Item] = []
    # In the report, these stocks open with such a chart.
    opened = set() if scope.is_workbook else {each.stock for each in scope.once(advice.of_stocks)}
    for kind in sorted(set(history.column("kind"))):
        items += _charts(
            scope,
            Rows(history.columns, [row for row in history if row[1] == kind and row[0] not in opened]),
            f"Goal history: {kind}",
        )
    summary = scope.rows(f"FROM {scope.view('goal_summary')} ORDER BY stock, kind, first_year")
    items += [
        Table.of(
            "Goal summary",
            "Years below, within and above each goal on record. The bounds count as within.",
            summary,
            _HEADINGS,
        ),
        Table.of(
            "Goal history",
            "Each year's spawners against the goal that applies to it.",
            history,
            _HEADINGS,
            in_report=False,
        ),
    ]
    return Section("Goal history", items)
