"""The stock composition of mixed catches, however it was estimated."""

from collections.abc import Iterator

from salmon_wh.output import prose, stored_fits
from salmon_wh.output.content import GREY, Chart, Item, Part, Section, Series, Table, Text
from salmon_wh.output.grouping import STUDY, bars, distinct, in_words, latest_groups, titled
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = 2
SHARE_KEY = ("fishery", "species", "year", "period", "age", "stock")

_HEADINGS = {
    **{name: (f"{heading} (%)", "percent") for name, heading in (("se", "SE"), ("lower", "Lower"), ("upper", "Upper"))},
    "run": ("Terminal run (fish)", "fish"),
    "run_share": ("Share of runs (%)", "percent"),
    "coefficient": ("Vulnerability", "ratio"),
    "relative_vulnerability": ("Relative vulnerability", "ratio"),
}


def _stored(scope: Scope) -> Iterator[Item]:
    for result_id, species, year, description, remedy in scope.rows(
        f"""SELECT result_id, species, year, description,
            (SELECT min(remedy) FROM {scope.whole_view("stale_share")} AS stale
            WHERE stale.result_id = result.result_id)
        FROM {scope.whole_view("composition_in_force")} JOIN result USING (result_id)
        ORDER BY year, species, result_id"""
    ):
        study = titled(species and species.capitalize(), year)
        yield Text(f"{study}: {description} (result {result_id}).")
        if remedy:
            yield Text(f"The composition of {titled(species, year)} is STALE: its inputs differ now.", "warning")
        yield from prose.noted(stored_fits.notes_of(scope.con, [result_id]).get(result_id, []), about=f"{study}: ")


def _whole_years(shares: Rows) -> Iterator[Chart]:
    whole = Rows(shares.columns, [row for row in shares if row[3] is None and row[4] is None])
    for (species, year), own in latest_groups(whole, "species", "year"):
        stocks = distinct(sorted(own, key=lambda row: -(row["proportion"] or 0)), "stock")
        levels = " or ".join(f"{100 * level:g}%" for level in distinct(own, "level"))
        yield Chart(
            None,
            "Stock composition: "
            f"{titled(*distinct(own, 'fishery')[:1] * (len(distinct(own, 'fishery')) == 1), species, year)}",
            f"The taller the bar, the greater that stock's share of the catch. Whiskers are {levels} limits.",
            "",
            "Share of the catch",
            bars(own, "stock", stocks, "fishery", "proportion", limits=True),
            y_shown="percent",
            side_by_side=True,
            categories=stocks,
        )


def _by_period(shares: Rows) -> Iterator[Chart]:
    parts = Rows(shares.columns, [row for row in shares if row[3] is not None])
    for (fishery, species, year, age), own in latest_groups(parts, "fishery", "species", "year", "age"):
        periods = distinct(own, "period")
        levels = " or ".join(f"{100 * level:g}%" for level in distinct(own, "level"))
        yield Chart(
            None,
            f"Stock composition by period: {titled(fishery, species, year, age and f'age {age}')}",
            f"See whether the mix changes through the season by more than its whiskers, which are {levels} limits.",
            "Period",
            "Share of the catch",
            bars(sorted(own, key=lambda row: row["stock"]), "period", periods, "stock", "proportion", limits=True),
            y_shown="percent",
            side_by_side=True,
            categories=periods,
        )


def _against_runs(vulnerability: Rows) -> Iterator[Chart]:
    for (species, year), own in latest_groups(vulnerability, "species", "year"):
        stocks = distinct(sorted(own, key=lambda row: -row["run_share"]), "stock")
        of_runs = {row["stock"]: row["run_share"] for row in own}
        runs = Series("Terminal runs", "bars", range(len(stocks)), [of_runs[stock] for stock in stocks], GREY)
        yield Chart(
            None,
            f"Shares of the runs and of the catch: {titled(species, year)}",
            "A stock with more of a catch than of the runs is more open to that fishery than the others are.",
            "",
            "Share",
            [runs, *bars(own, "stock", stocks, "fishery", "proportion")],
            y_shown="percent",
            side_by_side=True,
            categories=stocks,
        )


def section(scope: Scope) -> Section:
    if not scope.has("result_composition", "reported_stock_share"):
        return Section("Stock composition", by_stock=False)
    shares = scope.rows(
        f"""SELECT species, year, fishery, period, age, stock, proportion, se, lower, upper, level, method,
            starts_with(method, 'vulnerability of') AS mark_proportion
        FROM {scope.whole_view("estimated_share")}
        ORDER BY year, species, fishery, age, period_order(period), period, stock"""
    )
    vulnerability = scope.rows(
        f"""SELECT species, year, fishery, stock, run, run_share, proportion, coefficient, relative_vulnerability
        FROM {scope.whole_view("vulnerability")} WHERE run_share IS NOT NULL ORDER BY year, species, fishery, stock"""
    )
    checks = scope.rows(
        f"""SELECT species, year, statistic, value, p_value
        FROM {scope.whole_view("composition_in_force")} JOIN result_diagnostic USING (result_id)
        ORDER BY year, species, result_id, position"""
    )
    return Section(
        "Stock composition",
        [
            *_whole_years(shares),
            *_by_period(shares),
            *_stored(scope),
            Table.of(
                "Stock composition",
                "Each stock's share of each sampled catch.",
                shares,
                _HEADINGS,
                split_by=(*STUDY, "fishery"),
            ).traced("estimated_share", SHARE_KEY, "proportion"),
            Table.of(
                "Composition checks",
                "Tests of each estimate, and its failed draws.",
                in_words(checks, "statistic"),
                part=Part.tables,
            ),
            *_against_runs(vulnerability),
            Table.of(
                "Vulnerability",
                "A stock's share of the catch over its share of the runs.",
                vulnerability,
                _HEADINGS,
                part=Part.tables,
                split_by=(*STUDY, "fishery"),
            ),
        ],
        by_stock=False,
    )
