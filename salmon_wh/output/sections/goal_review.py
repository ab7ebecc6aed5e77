"""Every stock against its goal: the grid, the share of goals met, and the stocks that keep missing."""

from collections.abc import Iterator

from salmon_wh.findings import finding
from salmon_wh.output import grids, statuses
from salmon_wh.output.content import Item, Section, Table, Text, shown_as
from salmon_wh.output.grouping import picked
from salmon_wh.output.scope import Scope

SECTION = Section("Goal review", order=-2, by_stock=False)
_BY_YEAR = "Goal review by year"
_YEARS_IN_REPORT = 3
_HEADINGS = {
    **shown_as("general", rule="Goal in force", is_flagged="Flagged"),
    **shown_as("percent", share_met="Met (%)"),
}


def items(scope: Scope) -> Iterator[Item]:
    if not (rows := scope.once(statuses.of_goals)):
        return
    since = 0 if scope.is_workbook else max(rows.column("year")) - _YEARS_IN_REPORT
    met = scope.rows(f"FROM {scope.whole_view('goals_met')} WHERE year > {since} ORDER BY region, species, year")
    caution = finding("goal-review-is-a-screen").text
    yield Text(f"{caution} It sets each year's spawners against the goal that was then in force.")
    yield grids.of(scope, "Goal grid", rows, _BY_YEAR)
    yield Table.of("Goals met", "Of all stocks' goals. The share is of those whose spawners are known.", met, _HEADINGS)
    if flagged := [row for row in statuses.latest(rows) if row["is_flagged"]]:
        shown = picked(flagged, "stock", "year", "status", "reason")
        table = Table.of("Stocks that keep missing", "Those that are flagged in their last year.", shown)
        yield table.traced("goal_review", ("stock", "year"), "status")
    else:
        yield Text("No stock is flagged for repeated misses.")
    yield Table.of(_BY_YEAR, "Each year's spawners against the goal in force.", rows, _HEADINGS, in_report=False)
