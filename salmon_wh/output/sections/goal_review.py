"""Every stock against its goal: the grid, the share of goals met, and the stocks that keep missing."""

from salmon_wh.findings import finding
from salmon_wh.output import grids, statuses
from salmon_wh.output.content import Item, Section, Table, Text
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = -2
_BY_YEAR = "Goal review by year"
_YEARS_IN_REPORT = 3
_NAMES = ["stock", "year", "status", "reason"]
_HEADINGS = {
    "rule": ("Goal in force", "general"),
    "is_flagged": ("Flagged", "general"),
    "share_met": ("Met (%)", "percent"),
}


def section(scope: Scope) -> Section:
    if not (rows := scope.once(statuses.of_goals)):
        return Section("", by_stock=False)
    since = 0 if scope.is_workbook else max(rows.column("year")) - _YEARS_IN_REPORT
    met = scope.rows(f"FROM {scope.whole_view('goals_met')} WHERE year > {since} ORDER BY region, species, year")
    last = Rows(_NAMES, [tuple(map(row.get, _NAMES)) for row in statuses.latest(rows) if row["is_flagged"]])
    flagged = Table.of("Stocks that keep missing", "Those that are flagged in their last year.", last)
    caution = finding("goal-review-is-a-screen").text
    items: list[Item] = [
        Text(f"{caution} It sets each year's spawners against the goal that was then in force."),
        grids.of(scope, "Goal grid", rows, _BY_YEAR),
        Table.of("Goals met", "Of all stocks' goals. The share is of those whose spawners are known.", met, _HEADINGS),
        flagged.traced("goal_review", _NAMES[:2], "status")
        if last
        else Text("No stock is flagged for repeated misses."),
        Table.of(_BY_YEAR, "Each year's spawners against the goal in force.", rows, _HEADINGS, in_report=False),
    ]
    return Section("Goal review", items, by_stock=False)
