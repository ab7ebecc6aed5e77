"""Simulate the series of the Chignik example that are not printed: python tests/chignik_series.py

The open days of each sockeye season are scaled to have the slope, errors and size of Table 4 of Parker and
Rogers 1984, and the late catches to total as in Table 6. The early run's three-ocean fish follow the equation of
Table 1. The rest is made up.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize

DATA = Path(__file__).parents[2] / "examples" / "chignik" / "data"

# Year: slope, its SD, the residual standard error, and the days.
TABLE_4 = {
    1974: (1.28095, 0.03206, 4116, 20),
    1975: (1.12649, 0.03842, 3005, 9),
    1976: (1.07081, 0.01224, 3665, 26),
    1977: (1.06388, 0.00814, 3929, 19),
    1978: (1.11157, 0.01730, 6293, 32),
    1979: (1.26993, 0.05419, 10467, 22),
    1980: (1.14749, 0.01611, 2577, 20),
    1981: (1.07939, 0.01446, 3738, 39),
    1982: (1.11232, 0.00876, 3370, 20),
    1983: (1.19960, 0.04287, 10278, 36),
}
LATE_CATCH = [83962, 238379, 276899, 314484, 76821, 129591, 124618, 104378, 158670, 262379]
WEIR_DAYS, LATE_DAYS = 52, 36


def sockeye_season(random, year, late_catch):
    slope, slope_sd, residual_se, open_days = TABLE_4[year]
    day = np.arange(WEIR_DAYS + LATE_DAYS)
    curve = np.exp(-0.5 * ((day - 14) / 8) ** 2) + 0.6 * np.exp(-0.5 * ((day - 42) / 15) ** 2)
    fish = curve * random.lognormal(0, 0.25, len(day))
    is_late = day >= WEIR_DAYS
    is_open = np.isin(day, random.choice(WEIR_DAYS, open_days, replace=False))
    fish *= residual_se / slope_sd / np.linalg.norm(fish[is_open])
    catch, escaped, scatter = fish * is_open, fish * slope, random.normal(size=open_days)

    def escaping(spread):
        passed = catch[is_open] * np.exp(spread * scatter)
        return passed * (slope - 1) * (catch @ catch) / (passed @ catch[is_open])

    def misfit(spread):
        return np.linalg.norm(escaping(spread) - (slope - 1) * catch[is_open]) - residual_se * (open_days - 1) ** 0.5

    escaped[is_open] = escaping(optimize.brentq(misfit, 0, 6))
    late = is_late & (day % 7 < 5)
    catch[late] = fish[late] * late_catch / fish[late].sum()
    boats = np.where(is_open, random.integers(30, 100, len(day)), late * random.integers(11, 45, len(day)))
    subsistence = ~is_open & ~is_late & (random.random(len(day)) < 0.15)
    boats[subsistence] = random.integers(1, 9, subsistence.sum())
    catch[subsistence] = 60 * boats[subsistence]
    dates = pd.date_range(f"{year}-06-10", periods=len(day))
    caught = pd.DataFrame({"date": dates, "catch": catch.round().astype(int), "boats": boats})[boats > 0]
    counted = pd.DataFrame({"date": dates + pd.Timedelta(days=1), "fish": escaped.round().astype(int)})[~is_late]
    return caught, counted


def coho_season(random):
    day = np.arange(45)
    boats = np.where(day % 7 < 5, random.integers(8, 40, 45), 0)
    fish = 3000 * np.exp(-0.5 * ((day - 24) / 8) ** 2) * random.lognormal(0, 0.2, 45)
    catch = (fish * 0.583 * boats**0.093).round().astype(int)
    return pd.DataFrame({"date": pd.date_range("1983-08-05", periods=45), "catch": catch, "boats": boats})[boats > 0]


def early_run(random):
    years = np.arange(1955, 1984)
    spawners = random.uniform(100_000, 600_000, len(years))
    young, length = random.lognormal(np.log(60_000), 0.6, len(years)), random.normal(495, 14, len(years))
    older = 3304858.407 + 7.697 * young[4:-1] - 6703.503 * length[4:-1] + 1.052 * spawners[:-5]
    older += random.normal(0, 140_817, len(older))
    share = random.uniform(0.65, 0.9, len(older))
    returns = {
        "1.2": young[5:],
        "2.2": random.lognormal(np.log(15_000), 0.5, len(older)),
        "1.3": older * share,
        "2.3": older * (1 - share),
    }
    return (
        pd.DataFrame({"year": years, "spawners": spawners}).round().astype(int),
        pd.DataFrame({"year": years[5:], **returns}).round().astype(int),
        pd.DataFrame({"year": years[5:] + 1, "name": "male length", "value": length[5:].round(1)}),
    )


def correlated(random, measure, r):
    """Degrees Celsius that have this correlation with a measure."""
    own = (measure - np.mean(measure)) / np.std(measure)
    other = random.normal(size=len(own))
    other -= other.mean() + own * (other @ own) / len(own)
    return (r * own + (1 - r * r) ** 0.5 * other / other.std()).round(2)


def temperatures(random, folder):
    curves = pd.read_csv(folder / "coho_timing.csv").set_index("day of year").groupby("year")["cumulative proportion"]
    spread = curves.apply(lambda own: own.ge(0.5).idxmax() - own.ge(0.05).idxmax())
    returns = pd.read_csv(folder / "coho_returns.csv", index_col="year")
    young, old = (returns[age].rename(lambda year, back=back: year - back) for age, back in (("1.1", 2), ("2.1", 3)))
    share = (young / (young + old)).dropna()
    return pd.concat(
        pd.DataFrame(
            {
                "year": measure.index,
                "name": f"{name} (simulated)",
                "value": (usual + correlated(random, measure.to_numpy(), r)).round(2),
            }
        )
        for name, measure, usual, r in (
            ("May sea temperature", spread, 6, 0.49),
            ("April air temperature", share, 3, 0.89),
        )
    )


def tables(folder):
    random = np.random.default_rng(1984)
    caught, counted = map(
        pd.concat, zip(*(sockeye_season(random, *each) for each in zip(TABLE_4, LATE_CATCH, strict=True)), strict=True)
    )
    sockeye, early = ({"stock": f"{name} (simulated)", "species": "sockeye"} for name in ("Sockeye", "Early run"))
    coho = coho_season(random).assign(stock="Coho (simulated)", species="coho", fishery="Late lagoon (simulated)")
    spawners, returns, lengths = early_run(random)
    return {
        "catch": pd.concat([caught.assign(**sockeye, fishery="Lagoon (simulated)"), coho]),
        "weir": counted.assign(**sockeye),
        "spawners": spawners.assign(**early),
        "returns": returns.assign(**early),
        "temperatures": temperatures(random, folder).assign(stock="Coho"),
        "lengths": lengths.assign(stock=early["stock"], age=5),
    }


if __name__ == "__main__":
    for name, table in tables(DATA).items():
        table.to_csv(DATA / f"simulated_{name}.csv", index=False, lineterminator="\n")
