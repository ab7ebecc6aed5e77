"""Each year's catch, run and exploitation rate."""

from salmon_wh.output.content import BLUE, GREEN, ORANGE, Chart, Item, Section, Series, Table
from salmon_wh.output.grouping import Record, groups
from salmon_wh.output.prose import fish, paragraph
from salmon_wh.output.scope import Scope
from salmon_wh.phrases import percent

ORDER = 30


def _lead(stock: str, years: list[Record]) -> list[Item]:
    if len(own := [row for row in years if row["exploitation_rate"] is not None]) < 2:
        return []
    run, rate = (sum(row[name] for row in own) / len(own) for name in ("run", "exploitation_rate"))
    told = f"In the {len(own)} years with a known catch, the run averaged {fish(run).text} fish, and the share of it "
    told += (
        f"that was caught averaged {percent(rate)}. In {own[-1]['year']} that share was "
        f"{percent(own[-1]['exploitation_rate'])}."
    )
    return [paragraph(told, style="lead", stock=stock)]


def section(scope: Scope) -> Section:
    removals = "nullif(removals, 0)" if scope.holds("removal") else "NULL::DOUBLE"
    runs = scope.rows(
        f"""SELECT stock, year, spawners, catch, {removals} AS removals, run, run_se, exploitation_rate,
            is_filled AS mark_run
        FROM {scope.view("annual_run")} QUALIFY count(run) OVER (PARTITION BY stock) > 0 ORDER BY stock, year"""
    )
    items = [lead for (stock,), own in groups(runs, "stock") for lead in _lead(stock, own)]
    items += [
        Chart(
            stock,
            "Run history",
            "The height of a bar is the run, and its upper part the catch. A year whose catch or spawners are unknown "
            "shows only the part that is known.",
            "Year",
            "Fish",
            [
                Series("Spawners", "bars", years, values("spawners"), BLUE),
                Series("Catch", "bars", years, values("catch"), ORANGE),
                *[Series("Broodstock and other removals", "bars", years, values("removals"), GREEN)]
                * any(values("removals")),
            ],
        )
        for stock, years, values in scope.yearly(runs)
    ]
    catches = scope.rows(
        "SELECT stock, fishery, year, fish, se, method, is_filled AS mark_fish FROM "
        f"{scope.view('catch_by_stock')} ORDER BY ALL"
    )
    shown = runs if any(runs.column("removals")) else runs.without("removals")
    items += [
        Table.of(
            "Annual run", "The run is spawners, catch and any removals. It is unknown if any of them is.", shown
        ).traced("annual_run", ("stock", "year"), "spawners", "catch", "run"),
        Table.of("Catch by stock", "Each stock's own catch plus its share of mixed catches.", catches, in_report=False),
    ]
    return Section("Run", items)
