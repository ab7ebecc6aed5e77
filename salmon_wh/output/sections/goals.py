"""Each year's spawners against the goals on record, and against the latest one estimated."""

from salmon_wh.output.content import BLACK, RED, SKY, Chart, Item, Section, Series, Table
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import Rows

ORDER = 70
_HEADINGS = {"kind": ("Goal", "general"), "lower": ("Lower (fish)", "fish"), "upper": ("Upper (fish)", "fish")}


def _charts(scope: Scope, rows: Rows, title: str) -> list[Chart]:
    return [
        Chart(
            stock,
            title,
            "The lines are the bounds of the goal.",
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
    history = scope.rows(
        f"""SELECT stock, kind, year, spawners, lower, upper, status, is_filled AS mark_spawners
        FROM {scope.view("goal_history")} ORDER BY stock, kind, year"""
    )
    items: list[Item] = []
    for kind in sorted(set(history.column("kind"))):
        items += _charts(
            scope, Rows(history.columns, [row for row in history if row[1] == kind]), f"Goal history: {kind}"
        )
    estimated = scope.rows(
        f"""SELECT stock, year, spawners, latest.lower, latest.upper
        FROM (FROM result JOIN result_goal USING (result_id)
            WHERE scenario = {literal(scope.scenario)} AND {scope.of_stocks}
            QUALIFY result_id = max(result_id) OVER (PARTITION BY stock)) AS latest
        JOIN {scope.view("escapement")} AS escapement USING (stock)
        WHERE spawners IS NOT NULL AND stock NOT IN (SELECT stock FROM goal)"""
    )
    items += _charts(scope, estimated, "Spawners against the latest estimated goal")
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
