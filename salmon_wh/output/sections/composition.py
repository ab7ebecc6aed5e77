"""The stock composition of mixed catches, however it was estimated."""

from collections.abc import Iterator

from salmon_wh.findings import Finding, finding
from salmon_wh.output import prose
from salmon_wh.output.content import GREY, PALETTE, Chart, Item, Part, Section, Series, Table, Text
from salmon_wh.output.grouping import (
    STUDY,
    Record,
    bars,
    by_study,
    chief,
    distinct,
    groups,
    in_words,
    latest_groups,
    recent,
    titled,
)
from salmon_wh.output.scope import Scope
from salmon_wh.phrases import spans
from salmon_wh.warehouse.rows import Rows

ORDER = 2
SHARE_KEY = ("fishery", "species", "year", "period", "age", "stock")
_MOST_BY_NAME = 20  # More stocks are listed by their shares.

_HEADINGS = {
    **{name: (f"{heading} (%)", "percent") for name, heading in (("se", "SE"), ("lower", "Lower"), ("upper", "Upper"))},
    "run": ("Terminal run (fish)", "fish"),
    "run_share": ("Share of runs (%)", "percent"),
    "coefficient": ("Vulnerability", "ratio"),
    "relative_vulnerability": ("Relative vulnerability", "ratio"),
}


def _stored(scope: Scope) -> Iterator[Item]:
    """Of a long series of one method, each finding is told once, with its years."""
    stored = scope.rows(
        f"""SELECT result_id, species, year, analysis, description
        FROM {scope.whole_view("composition_in_force")} JOIN result USING (result_id, analysis)
        ORDER BY year, species, result_id"""
    )
    told = recent(stored).column("result_id")
    for (species, _), own in groups(stored, "species", "analysis"):
        name, years = species and species.capitalize(), dict[Finding, list[int]]()
        for row in own:
            text = f"{titled(name, row['year'])}: {row['description']} (result {row['result_id']})."
            yield Text(text, part=None if row["result_id"] in told else Part.fits)
            for note in scope.notes[row["result_id"]]:
                years.setdefault(note, []).append(row["year"])
        if stale := [row["year"] for row in own if row["result_id"] in scope.stale]:
            yield prose.warning(finding("report-of-stale-composition", species=species, years=stale))
        for span, alike in groups([{"note": note, "span": spans(each)} for note, each in years.items()], "span"):
            yield from prose.noted([row["note"] for row in alike], about=f"{titled(name, *span)}: ")


def _by_stock(title: str, caption: str, shares: list[Record], each: str) -> Chart:
    stocks = distinct(sorted(shares, key=lambda row: -(row["proportion"] or 0)), "stock")
    series = bars(shares, "stock", stocks, each, "proportion", limits=True)
    across = "Share of the catch"
    return Chart(None, title, caption, "", across, series, y_shown="percent", side_by_side=True, categories=stocks)


def _compared(scope: Scope) -> Iterator[Item]:
    """Where two methods cover one catch."""
    if not scope.may_have("share_comparison"):
        return
    both = scope.rows(
        f"""SELECT species, year, fishery, period, age, stock, source AS method, proportion, lower, upper,
            if(is_used, 'yes', 'no') AS used
        FROM {scope.whole_view("share_comparison")}
        ORDER BY year, species, fishery, age, period_order(period), period, stock, source"""
    )
    for key, every in latest_groups(recent(both), "fishery", "species", "year", "period", "age"):
        own, rest = chief(every, "stock")
        if len(distinct(own, "method")) > 1 and not key[-1]:
            title = f"Methods compared: {titled(*key[:3], key[3] and f'period {key[3]}')}"
            told = "Where two whiskers do not overlap, the methods disagree by more than the luck of the samples."
            yield _by_stock(title, told + rest, own, "method")
    caption = "Each catch that more than one method has estimated. The shares that are used split it."
    yield Table.of("Methods compared", caption, both, _HEADINGS, **by_study(both, "fishery"))


def _whole_years(shares: Rows) -> Iterator[Chart]:
    whole = Rows(shares.columns, [row for row in shares if row[3] is None and row[4] is None])
    for (species, year), every in latest_groups(recent(whole), "species", "year"):
        own, rest = chief(every, "stock")
        levels = " or ".join(f"{100 * level:g}%" for level in distinct(own, "level"))
        fisheries = distinct(own, "fishery")
        title = f"Stock composition: {titled(*fisheries * (len(fisheries) == 1), species, year)}"
        told = f"The taller the bar, the greater that stock's share of the catch. Whiskers are {levels} limits."
        yield _by_stock(title, told + rest, own, "fishery")


def _by_period(shares: Rows) -> Iterator[Chart]:
    parts = Rows(shares.columns, [row for row in shares if row[3] is not None])
    for (fishery, species, year, age), every in latest_groups(recent(parts), "fishery", "species", "year", "age"):
        own, rest = chief(every, "stock", len(PALETTE) + 1)
        periods = distinct(own, "period")
        levels = " or ".join(f"{100 * level:g}%" for level in distinct(own, "level"))
        yield Chart(
            None,
            f"Stock composition by period: {titled(fishery, species, year, age and f'age {age}')}",
            f"See whether the mix changes through the season by more than its whiskers, which are {levels} limits."
            + rest,
            "Period",
            "Share of the catch",
            bars(sorted(own, key=lambda row: row["stock"]), "period", periods, "stock", "proportion", limits=True),
            y_shown="percent",
            side_by_side=True,
            categories=periods,
        )


def _against_runs(vulnerability: Rows) -> Iterator[Chart]:
    for (species, year), own in latest_groups(recent(vulnerability), "species", "year"):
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
        ORDER BY year, species, fishery, age, period_order(period), period,
            if(count(DISTINCT stock) OVER (PARTITION BY year, species) > {_MOST_BY_NAME}, -proportion, 0), stock"""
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
                **by_study(shares, "fishery"),
            ).traced("estimated_share", SHARE_KEY, "proportion"),
            *_compared(scope),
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
