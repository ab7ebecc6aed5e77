"""One unit's status: why it has it, its spawners against its benchmarks, and its metrics."""

from salmon_wh.output import statuses
from salmon_wh.output.content import BLACK, GREEN, RED, SKY, Chart, Item, Run, Section, Series, Table
from salmon_wh.output.prose import paragraph, words
from salmon_wh.output.scope import Scope
from salmon_wh.tracing.nodes import Cell
from salmon_wh.warehouse.rows import Rows

ORDER, TITLE = 11, "Status by year"
_YEARS_IN_REPORT = 10
_HEADINGS = {
    "generation_mean": ("Generation's mean (fish)", "fish"),
    "relative_abundance": ("Against benchmarks (fish)", "fish"),
    "lower_benchmark": ("Lower (fish)", "fish"),
    "upper_benchmark": ("Upper (fish)", "fish"),
    "long_trend": ("Long trend (%)", "fish"),
    "percent_change": ("Change (%)", "fish"),
    "decline_chance": ("Chance of decline (%)", "percent"),
}


def _charts(scope: Scope, metrics: Rows) -> list[Chart]:
    series = scope.rows(f"SELECT stock, year, coalesce(for_abundance, for_trend) FROM {scope.view('status_series')}")
    spawners = {(stock, year): fish for stock, year, fish in series if fish is not None}
    counted = Rows(metrics.columns, [row for row in metrics if row[:2] in spawners])
    return [
        Chart(
            stock,
            "Wild spawners",
            "The points are what is judged: a generation's geometric mean, or a cyclic unit's last dominant year.",
            "Year",
            "Spawners (fish)",
            [
                Series("Spawners", "bars", years, [spawners.get((stock, year)) for year in years], SKY),
                Series(
                    "Judged", "points", years, values("relative_abundance" if is_judged else "generation_mean"), BLACK
                ),
                *(
                    Series(f"{end.capitalize()} benchmark", "dashes", years, [limit] * len(years), colour)
                    for end, colour in (("lower", RED), ("upper", GREEN))
                    if len(limits := set(values(f"{end}_benchmark")) - {None}) == 1
                    for limit in limits
                ),
            ],
        )
        for stock, years, values in scope.yearly(counted)
        for is_judged in [any(values("relative_abundance"))]
    ]


def section(scope: Scope) -> Section:
    if not (rows := scope.once(statuses.of_units)):
        return Section("")
    items: list[Item] = []
    last: dict[str, int] = {}
    for row in statuses.latest(rows):
        stock, year = row["stock"], row["year"]
        last[stock] = max(year, last.get(stock, 0))
        status = Run(row["status"], "b", Cell.at("rapid_status", "status", stock=stock, year=year))
        sure = f", with {row['confidence']} confidence" * bool(row["confidence"])
        told = words("In {year}, {stock} is {status}{sure}.", year=year, stock=stock, status=status, sure=sure)
        items.append(paragraph(told, row["reason"], stock=stock))
    shown = rows.without("line")
    if not scope.is_workbook:
        recent = [row for row in shown if row[1] > last[row[0]] - _YEARS_IN_REPORT]
        shown = Rows(shown.columns, recent).without("reason")
    caption = "The long trend sets the last generation against all years; the change is over the last generations."
    table = Table.of(TITLE, caption, shown, _HEADINGS)
    if scope.is_screen:  # Each rests on every earlier year, which is too much to keep in a file.
        table = table.traced("status_metric", ("stock", "year"), "generation_mean", "long_trend", "percent_change")
    return Section("Rapid status under the Wild Salmon Policy", [*items, *_charts(scope, rows), table])
