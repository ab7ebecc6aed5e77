"""What a region's stocks come to together: their spawners, and their shared trends in productivity and age."""

from collections.abc import Iterator
from itertools import islice

from salmon_wh.output import grids
from salmon_wh.output.charts import BLUE, ORANGE, Chart, Series
from salmon_wh.output.content import Item, Part, Section, Table, shown_as
from salmon_wh.output.grouping import groups
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

SECTION = Section("Across stocks", order=-1, by_stock=False)
_MOST_DRAWN = 12
_HEADINGS = {
    **shown_as("percent", share_filled="Filled (%)"),
    **shown_as("ratio", productivity="Productivity (log)", productivity_se="Its SE"),
    **shown_as("ratio", age_shift="Age (years over usual)", age_shift_se="Age's SE"),
}
_TRENDS = (
    ("productivity", "stocks", "Shared productivity", "Log of recruits over expected", BLUE),
    ("age_shift", "stocks_aged", "Shared age at return", "Years over the usual age", ORANGE),
)


def _charts(trends: Rows) -> Iterator[Chart]:
    for key, own in groups(trends.to_dicts(), "region", "species"):
        for name, count, title, label, colour in _TRENDS:
            if len(rows := [row for row in own if row[count] > 1]) > 2:
                x, y, errors = ([row[each] for row in rows] for each in ("brood_year", name, f"{name}_se"))
                caption = f"The mean of up to {max(row[count] for row in rows)} stocks, with its standard error. "
                caption += "Points on one side of zero, year after year, are a change that the stocks share."
                series = [Series("Mean", "points", x, y, colour, errors)]
                named = ", ".join(filter(None, key)) or "all stocks"
                yield Chart(None, f"{title}: {named}", caption, "Brood year", label, series, y_shown="ratio")


def items(scope: Scope) -> Iterator[Item]:
    if len(scope.stocks) < (2 if scope.is_screen else grids.FEWEST) or not scope.holds("shared_trend"):
        return
    trends = scope.rows(f"FROM {scope.whole_view('shared_trend')} WHERE stocks > 1 OR stocks_aged > 1 ORDER BY ALL")
    totals = scope.rows(f"FROM {scope.whole_view('region_spawners')} WHERE stocks > 1 ORDER BY ALL")
    yield from islice(_charts(trends), _MOST_DRAWN)
    yield Table.of("Shared trends", "Means of the stocks' anomalies, by brood.", trends, _HEADINGS, in_report=False)
    caption = "A total is unknown if a stock is missing."
    yield Table.of("Regional spawners", caption, totals, _HEADINGS, part=Part.tables)
