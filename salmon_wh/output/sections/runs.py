"""Each year's catch, run and exploitation rate."""

from salmon_wh.output.content import BLUE, ORANGE, Chart, Item, Section, Series, Table
from salmon_wh.output.scope import Scope

ORDER = 30


def section(scope: Scope) -> Section:
    runs = scope.rows(
        f"""SELECT stock, year, spawners, catch, run, run_se, exploitation_rate, is_filled AS mark_run
        FROM {scope.view("annual_run")} QUALIFY count(run) OVER (PARTITION BY stock) > 0 ORDER BY stock, year"""
    )
    items: list[Item] = [
        Chart(
            stock,
            "Run history",
            "A year whose catch or spawners are unknown shows only the part that is known.",
            "Year",
            "Fish",
            [
                Series("Spawners", "bars", years, values("spawners"), BLUE),
                Series("Catch", "bars", years, values("catch"), ORANGE),
            ],
        )
        for stock, years, values in scope.yearly(runs)
    ]
    catches = scope.rows(
        "SELECT stock, fishery, year, fish, se, method, is_filled AS mark_fish FROM "
        f"{scope.view('catch_by_stock')} ORDER BY ALL"
    )
    items += [
        Table.of("Annual run", "The run is spawners plus catch. It is unknown if either is.", runs),
        Table.of("Catch by stock", "Each stock's own catch plus its share of mixed catches.", catches, in_report=False),
    ]
    return Section("Run", items)
