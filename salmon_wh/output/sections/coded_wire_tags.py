"""Coded-wire tags: cohorts, mortality rates and marine survival."""

from salmon_wh.output.content import BLUE, ORANGE, RED, Chart, Item, Part, Section, Series, Table
from salmon_wh.output.scope import Scope

ORDER = 55

_HEADINGS = {
    **{
        name: (f"{name.replace('_', ' ').capitalize()} (fish)", "fish")
        for name in ("at_sea", "escaped", "smolts", "adult_return")
    },
    "ocean_deaths": ("Ocean deaths (fish)", "fish"),
    "terminal_deaths": ("Terminal deaths (fish)", "fish"),
    "ocean_harvest_rate": ("Ocean harvest (%)", "percent"),
    "maturation_rate": ("Maturing (%)", "percent"),
    "adult_equivalent": ("Adult equivalent", "ratio"),
    "indicator_brood": ("Indicator brood", "plain"),
    "indicator_rate": ("Indicator rate (%)", "percent"),
    "smolts_se": ("Smolts SE (fish)", "fish"),
    "survival": ("Survival (%)", "percent"),
    "survival_se": ("Survival SE (%)", "percent"),
}


def section(scope: Scope) -> Section:
    if not scope.may_have("applied_mortality", "cohort", "brood_mortality", "marine_survival"):
        return Section("Fishing mortality")
    returns = scope.rows(
        f"""SELECT stock, brood_year, indicator, indicator_brood, indicator_rate, scaler, rates.mortality_rate,
            return_in_escapement, landed_catch, incidental_mortality, recruits
        FROM {scope.view("applied_mortality")} AS rates JOIN {scope.view("brood_table")} USING (stock, brood_year)
        WHERE recruits IS NOT NULL ORDER BY stock, brood_year"""
    )
    parts = (
        ("Escapement", "return_in_escapement", BLUE),
        ("Landed catch", "landed_catch", ORANGE),
        ("Incidental deaths", "incidental_mortality", RED),
    )
    items: list[Item] = [
        Chart(
            stock,
            "Total return by brood",
            "The upper parts of a bar are what fishing took from that brood. Deaths are in adult equivalents.",
            "Brood year",
            "Fish",
            [Series(name, "bars", years, values(column), colour) for name, column, colour in parts],
        )
        for stock, years, values in scope.yearly(returns, "brood_year")
    ]
    cohort = scope.select(
        "cohort",
        """stock, brood_year, total_age, at_sea, ocean_landed + ocean_incidental AS ocean_deaths,
        terminal_landed + terminal_incidental AS terminal_deaths, escaped, ocean_harvest_rate, maturation_rate,
        adult_equivalent""",
    )
    rates = scope.select(
        "brood_mortality",
        "stock, brood_year, landed_rate, incidental_rate, mortality_rate, method",
        "WHERE coalesce(landed_rate, mortality_rate) IS NOT NULL",
    )
    tables = [
        (
            "Total return",
            "The return in escapement, over the share that survived fishing at the indicator's scaled rate.",
            returns,
        ),
        ("Cohort", "Each tagged brood, worked back from its oldest age.", cohort),
        ("Mortality rates", "The share of each brood's return that fishing killed, in adult equivalents.", rates),
        (
            "Marine survival",
            "Adults returned for each smolt.",
            scope.select("marine_survival", "*", "WHERE method <> 'trap'"),
        ),
    ]
    return Section(
        "Fishing mortality",
        items
        + [Table.of(*each, _HEADINGS, part=None if cohort or each[2] is not rates else Part.tables) for each in tables],
    )
