"""Each year's catch, run and exploitation rate."""

from collections.abc import Iterator

from salmon_wh.output.charts import BLUE, GREEN, ORANGE
from salmon_wh.output.content import Item, Section, Table
from salmon_wh.output.grouping import Record, groups
from salmon_wh.output.prose import fish, paragraph
from salmon_wh.output.scope import Scope
from salmon_wh.phrases import percent

SECTION = Section("Run", order=30)


def _lead(stock: str, years: list[Record]) -> list[Item]:
    if len(own := [row for row in years if row["exploitation_rate"] is not None]) < 2:
        return []
    run, rate = (sum(row[name] for row in own) / len(own) for name in ("run", "exploitation_rate"))
    told = (
        f"In the {len(own)} years with a known catch, the run averaged {fish(run).text} fish, and the share of it "
        f"that was caught averaged {percent(rate)}. In {own[-1]['year']} that share was "
        f"{percent(own[-1]['exploitation_rate'])}."
    )
    return [paragraph(told, style="lead", stock=stock)]


def items(scope: Scope) -> Iterator[Item]:
    removals = "nullif(removals, 0)" if scope.holds("removal") else "NULL::DOUBLE"
    runs = scope.rows(
        f"""SELECT stock, year, spawners, catch, {removals} AS removals, run, run_se, exploitation_rate,
            is_filled AS mark_run
        FROM {scope.view("annual_run")} QUALIFY count(run) OVER (PARTITION BY stock) > 0 ORDER BY stock, year"""
    )
    for (stock,), years in groups(runs, "stock"):
        yield from _lead(stock, years)
    caption = (
        "The height of a bar is the run, and its upper part the catch. A year whose catch or spawners are unknown "
        "shows only the part that is known."
    )
    for yearly in scope.yearly(runs):
        series = [yearly.series("Spawners", "bars", "spawners", BLUE), yearly.series("Catch", "bars", "catch", ORANGE)]
        if any(yearly.values("removals")):
            series.append(yearly.series("Broodstock and other removals", "bars", "removals", GREEN))
        yield yearly.chart("Run history", caption, "Fish", *series)
    shown = runs if any(runs.column("removals")) else runs.without("removals")
    caption = "The run is spawners, catch and any removals. It is unknown if any of them is."
    yield Table.of("Annual run", caption, shown).traced("annual_run", ("stock", "year"), "spawners", "catch", "run")
    catches = scope.select("catch_by_stock", "stock, fishery, year, fish, se, method, is_filled AS mark_fish")
    caption = "Each stock's own catch plus its share of mixed catches."
    yield Table.of("Catch by stock", caption, catches, in_report=False)
