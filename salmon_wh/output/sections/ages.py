"""Ages, sexes and lengths in the samples, and the return by age that they give."""

from salmon_wh.output.content import PALETTE, Chart, Item, Part, Section, Series, Table
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import Rows

ORDER = 40
_HEADINGS = {
    **dict.fromkeys(("se", "proportion_se"), ("SE (%)", "percent")),
    "male_share": ("Male (%)", "percent"),
    "lower": ("Lower 90% limit (%)", "percent"),
    "upper": ("Upper 90% limit (%)", "percent"),
    "p_value": ("p against 50:50", "general"),
    "mean_length_mm": ("Mean length (mm)", "fish"),
    "mean_length_se": ("SE (mm)", "ratio"),
    "stratum_fish": ("Passage or catch (fish)", "fish"),
    **{
        name: (f"{name.capitalize()} (fish)", "fish")
        for name in ("sampled", "aged", "unaged", "sexed", "measured", "males", "females")
    },
}


def _charts(scope: Scope) -> list[Chart]:
    shares = scope.rows(
        f"""SELECT stock, year, map(list(total_age), list(share)) AS shares FROM (
            SELECT stock, year, total_age, ratio(sum(fish), sum(sum(fish)) OVER (PARTITION BY stock, year)) AS share
            FROM {scope.view("return_by_age")} GROUP BY stock, year, total_age
            QUALIFY count(sum(fish)) OVER (PARTITION BY stock, year) = count(*) OVER (PARTITION BY stock, year)
                AND count(*) OVER (PARTITION BY stock, year) = count(DISTINCT total_age) OVER (PARTITION BY stock))
        GROUP BY stock, year"""
    )
    charts = []
    for stock, years, values in scope.yearly(shares):
        ages = sorted(
            {age for each in values("shares") for age, share in (each or {}).items() if (share or 0) > 0.0005}
        )
        series = [
            Series(
                f"Age {age}",
                "bars",
                years,
                [each and each[age] for each in values("shares")],
                PALETTE[(age - 3) % len(PALETTE)],
            )
            for age in ages
        ]
        charts.append(
            Chart(
                stock,
                "Ages of the run",
                "Watch for a strong brood moving up through the ages, year by year. Only years whose whole "
                "run is aged are drawn.",
                "Year",
                "Share of the run",
                series,
                y_shown="percent",
            )
        )
    return charts


def section(scope: Scope) -> Section:
    def samples(view: str, columns: str) -> Rows:
        if not scope.may_have(view):
            return Rows([], [])
        return scope.rows(
            f"""SELECT stock, fishery, year, {columns} FROM by_scenario.{view}
            WHERE scenario = {literal(scope.scenario)} AND (stock IS NULL OR {scope.of_stocks}) ORDER BY ALL"""
        )

    sexes = samples("sex_ratio", "males, females, male_share, se, lower, upper, p_value, method")
    items: list[Item] = [*_charts(scope)]
    items.append(
        Table.of(
            "Sex ratio", "A row with a fishery is of that catch; the others are of the escapement.", sexes, _HEADINGS
        )
    )
    strata = samples("sample_summary", "stratum, method, stratum_fish, sampled, aged, unaged, sexed, measured")
    items.append(
        Table.of(
            "Samples",
            "Fish sampled in each stratum. Those not aged are taken to be like those that were.",
            strata,
            _HEADINGS,
            part=Part.tables,
        )
    )
    if scope.is_workbook:
        shares = samples("age_composition", "age, proportion, se, sample_size, method")
        lengths = samples(
            "length_at_age", "age, sex, sampled, proportion, proportion_se, measured, mean_length_mm, mean_length_se"
        )
        returns = scope.rows(
            "SELECT stock, year, age, brood_year, fish, se, method, is_filled AS mark_fish FROM "
            f"{scope.view('return_by_age')} ORDER BY ALL"
        )
        items += [
            Table.of(
                "Age composition", "The ages of each sampled escapement (no fishery) and catch.", shares, _HEADINGS
            ),
            Table.of(
                "Age, sex and length",
                'Shares and mean lengths of the aged fish. Rows with "all" sum over the others.',
                lengths,
                _HEADINGS,
            ),
            Table.of("Return by age", "Each year's run by age, and where its ages come from.", returns),
        ]
    return Section("Ages", items)
