"""The mixed catches as estimated shares split them: by period and age, and totalled by district, stock and nation."""

from collections.abc import Iterator
from dataclasses import replace

from salmon_wh.output.content import PALETTE, Chart, Column, Item, Part, Section, Table
from salmon_wh.output.grouping import (
    STUDY,
    bars,
    by_study,
    chief,
    distinct,
    groups,
    is_long,
    latest_groups,
    recent,
    titled,
)
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = 3

_HEADINGS = {
    "fisheries": ("Fisheries", "general"),
    "stocks": ("Stock or nation", "general"),
    "lower": ("Lower 90% limit (fish)", "fish"),
    "upper": ("Upper 90% limit (fish)", "fish"),
}


def _by_age(rows: Rows) -> Table:
    """One column an age."""
    ages = sorted(
        {(total or 99, age or "") for age, total in zip(rows.column("age"), rows.column("total_age"), strict=True)}
    )
    columns = [Column(f"age_{age}", f"Age {age}" if age else "Not aged", "fish") for _, age in ages]
    wide = []
    for key, own in groups(rows, "year", "fishery", "stock"):
        fish = {row["age"] or "": row["fish"] for row in own}
        total = None if None in fish.values() else sum(fish.values())
        wide.append((*key, *(fish.get(age, None if total is None else 0) for _, age in ages), total))
    return Table(
        "Catch by stock and age",
        "Each stock's catch in each fishery.",
        [
            *(Column.named(name, {}) for name in ("year", "fishery", "stock")),
            *columns,
            Column("fish", "Total (fish)", "fish"),
        ],
        wide if any(age for _, age in ages) else [],
        split_by=["year"],
        part=Part.tables,
    )


def _by_year(totals: Rows) -> Iterator[Chart]:
    whole = [row for row in totals.to_dicts() if (row["of_fisheries"], row["of_stocks"]) == ("all", "stock")]
    for (species,), every in groups(whole, "species") if is_long(totals) else ():
        own, rest = chief(every, "stocks", len(PALETTE) + 1)
        years = range(own[0]["year"], own[-1]["year"] + 1)
        series = [replace(each, x=years) for each in bars(own, "year", years, "stocks", "fish")]
        caption = f"Each bar is a year's catch in all fisheries, and its colours are the stocks.{rest}"
        yield Chart(None, titled("Catch by stock and year", species), caption, "Year", "Fish", series)


def section(scope: Scope) -> Section:
    if not scope.has("result_composition", "reported_stock_share"):
        return Section("Catch allocation", by_stock=False)
    in_years = f"year IN (SELECT year FROM {scope.whole_view('estimated_catch')})"
    totals = scope.rows(
        f"""SELECT species, year, of_fisheries, fisheries, of_stocks, stocks, fish, se, cv, lower, upper, proportion
        FROM {scope.whole_view("catch_total")}
        WHERE {in_years} AND of_fisheries <> 'fishery'
        -- A district in which one stock alone is caught, and by name, tells nothing of the mixture.
        AND (of_fisheries = 'all' OR fisheries IN (SELECT region FROM fishery UNION SELECT fishery FROM catch
        WHERE stock IS NULL))
        ORDER BY year, species, of_fisheries DESC, fisheries, of_stocks DESC, stocks"""
    )
    by_district = Rows(totals.columns, [row for row in totals if row[2] == "district" and row[4] == "stock"])
    items: list[Item] = [
        Chart(
            None,
            f"Catch by stock: {titled(species, year)}",
            "See which stocks each district takes."
            + " Whiskers are 90% normal limits." * any(row["upper"] for row in own)
            + rest,
            "",
            "Fish",
            bars(own, across, distinct(own, across), each, "fish", limits=True),
            side_by_side=True,
            categories=distinct(own, across),
        )
        for (species, year), every in latest_groups(recent(by_district), "species", "year")
        for own, rest in [chief(every, "stocks")]
        for across, each in [sorted(("fisheries", "stocks"), key=lambda name: -len(distinct(own, name)))]
    ]
    shown = Rows(
        [*totals.columns[:2], totals.columns[3], *totals.columns[5:]], [(*row[:2], row[3], *row[5:]) for row in totals]
    )
    strata = scope.rows(
        f"""SELECT species, year, fishery, period, age, stock, fish, se, method, is_filled AS mark_fish
        FROM {scope.view("catch_by_stratum")} WHERE coalesce(period, age) IS NOT NULL AND fish IS DISTINCT FROM 0
        ORDER BY year, species, fishery, period_order(period), period, total_age_of(age), age, stock"""
    )
    by_age = scope.rows(
        "SELECT year, fishery, stock, age, total_age, fish FROM "
        f"{scope.view('catch_by_stock_age')} WHERE {in_years} ORDER BY ALL"
    )
    items += [
        *_by_year(totals),
        Table.of(
            "Catch totals",
            "By district and over all fisheries, for each stock and nation.",
            shown,
            _HEADINGS,
            **by_study(shown),
        ),
        _by_age(by_age),
        Table.of(
            "Catch by stratum",
            "Catch times age share times stock share, with the catch taken as exact.",
            strata,
            part=Part.tables,
            split_by=(*STUDY, "fishery"),
        ),
    ]
    return Section("Catch allocation", items, by_stock=False)
