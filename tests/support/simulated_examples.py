"""Write the data of the simulated examples: python tests/support/simulated_examples.py"""

import genotypes
import numpy as np
import pandas as pd
import rivers
from helpers import ROOT

MATURITY = {"1.2": 0.2, "1.3": 0.5, "1.4": 0.3}
FIRST_YEAR = 1990


def stock(random, years, ln_alpha, s_max, rates):
    """A Ricker stock that is fished at these rates: its spawners, catch, and run by age."""
    by_age, spawners = np.outer(np.full(years + 6, 1.2 * s_max), list(MATURITY.values())), np.zeros(years)
    for at in range(years):
        spawners[at] = by_age[at].sum() * (1 - rates[at])
        recruits = spawners[at] * np.exp(ln_alpha - spawners[at] / s_max + random.normal(0, 0.35))
        by_age[at + np.arange(4, 7), range(3)] = recruits * random.dirichlet(80 * np.array(list(MATURITY.values())))
    return spawners, by_age[:years].sum(axis=1) - spawners, by_age[:years]


def ages(random, name, by_age):
    tallies = random.multinomial(300, by_age / by_age.sum(axis=1, keepdims=True))
    table = pd.DataFrame(tallies, pd.RangeIndex(FIRST_YEAR, FIRST_YEAR + len(by_age), name="year"), list(MATURITY))
    return table.melt(var_name="age", value_name="fish", ignore_index=False).reset_index().assign(stock=name)


def big_river():
    """ln alpha is 1.6 and S_max 120,000, so S_MSY is 74,800."""
    random, name, years = np.random.default_rng(3), "Big River (simulated)", 32
    spawners, catch, by_age = stock(random, years, 1.6, 120_000, random.uniform(0.1, 0.75, years))
    rows, harvests, _ = rivers.simulate(5, years, spawners=spawners, harvests=np.outer(catch, [0, 1]))
    rows = rows.assign(
        value=rows.value.round(1).where(rows.kind == "catch-rate", rows.value.round()), se=rows.se.round()
    )
    traps = (
        pd.DataFrame(rivers.trap(year, size=40 * spawners[year - 2 - FIRST_YEAR])[0]._asdict()).assign(
            year=year, week=range(14, 30)
        )
        for year in (2014, 2015)
    )
    return name, {
        "indices": rows,
        "catch": harvests.Lower.round().rename("catch").reset_index().assign(fishery="River"),
        "ages": ages(random, name, by_age),
        "smolts": pd.concat(traps)[["year", "week", "marked", "recaptured", "unmarked"]],
    }


def three_rivers():
    """Three stocks share a bay's fishery. Alder's ln alpha is 1.5 and its S_max 50,000, so S_MSY is 29,800."""
    random, years = np.random.default_rng(1), 22
    names, rates = [f"{name} (simulated)" for name in genotypes.NAMES], random.uniform(0.05, 0.85, years)
    stocks = [stock(random, years, *each, rates) for each in ((1.5, 50_000), (1.7, 30_000), (1.4, 15_000))]
    spawners, catch, by_age = map(np.array, zip(*stocks, strict=True))
    truth, seasons = genotypes.frequencies(random, 3, 2, 24, between=0.15), range(FIRST_YEAR, FIRST_YEAR + years)
    mixtures = [
        genotypes.mixture(random, truth, own, 80, year=year)[0] for year, own in zip(seasons, catch.T, strict=True)
    ]
    baseline = genotypes.baseline(random, truth, genotypes.NAMES, 60)
    return None, {
        "baseline": baseline.assign(repunit=baseline.repunit + " (simulated)"),
        "mixtures": pd.concat(mixtures),
        "catch": pd.DataFrame({"fishery": "Bay", "year": seasons, "catch": catch.sum(axis=0).round(), "cv": 0}),
        "escapement": pd.DataFrame({"stock": names[0], "year": seasons, "escapement": spawners[0].round()}),
        "ages": ages(random, names[0], by_age[0])[["stock", "year", "age", "fish"]],
    }


def write(example, name, tables):
    (folder := ROOT / "examples" / example / "data").mkdir(parents=True, exist_ok=True)
    for title, table in tables.items():
        if name:
            table = table.assign(stock=name)[["stock", *table.columns.drop("stock", errors="ignore")]]
        table.to_csv(folder / f"simulated_{title}.csv", index=False, float_format="%.10g", lineterminator="\n")


if __name__ == "__main__":
    write("big-river", *big_river())
    write("three-rivers", *three_rivers())
