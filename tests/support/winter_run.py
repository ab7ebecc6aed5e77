"""A simulated winter run with jacks, hatchery strays and broodstock, as the raw files that would be kept of it."""

import datetime as dt

import numpy as np
import pandas as pd

STOCK = "Winter Creek"
AGES = {"1.1": 3, "1.2": 4, "1.3": 5}  # The first are jacks.
LOT = 100  # Fish come in lots, so that a tenth of them is an exact sample.


def simulate(seed, years=12, days=100, start="11-10"):
    """Each fish is a natural or hatchery one of some age, and is caught, taken as broodstock or left to spawn."""
    random = np.random.default_rng(seed)
    counts, catches, samples, removals, truth = [], [], [], [], []
    shape = np.exp(-0.5 * np.linspace(-3.5, 3.5, days) ** 2)
    for year in range(2005, 2005 + years):
        dates = [dt.date.fromisoformat(f"{year}-{start}") + dt.timedelta(day) for day in range(days)]
        for origin in ("natural", "hatchery"):
            passed, caught = {}, {}
            broodstock = random.integers(1, 5) / 10
            for age, total_age in AGES.items():
                passed[age], caught[age] = LOT * random.integers(3, 30), LOT * random.integers(1, 9)
                is_adult = age != "1.1"
                spawners, returned = passed[age] * (1 - broodstock) * is_adult, passed[age] + caught[age]
                truth.append((year, origin, total_age, spawners, returned * is_adult))
                samples.append((STOCK, None, random.choice(dates), origin, age, passed[age] // 10))
                samples.append((STOCK, "Estuary", random.choice(dates), origin, age, caught[age] // 10))
            adults = passed["1.2"] + passed["1.3"]
            for maturity, fish in (("adult", adults), ("jack", passed["1.1"])):
                daily = random.multinomial(fish, shape / shape.sum())
                counts += [(STOCK, "chinook", *own, origin, maturity) for own in zip(dates, daily, strict=True)]
            weekly = random.multinomial(sum(caught.values()), [1 / len(dates[::7])] * len(dates[::7]))
            catches += [("Estuary", STOCK, *own) for own in zip(dates[::7], weekly, strict=True)]
            removals.append((STOCK, year, origin, adults * broodstock))
    tables = {
        "counts": (counts, "stock species date count origin maturity"),
        "catches": (catches, "fishery stock date catch"),
        "samples": (samples, "stock fishery date origin age count"),
        "broodstock": (removals, "stock year origin broodstock"),
        "truth": (truth, "year origin total_age spawners returned"),
    }
    made = {name: pd.DataFrame(rows, columns=columns.split()) for name, (rows, columns) in tables.items()}
    made["catches"] = made["catches"].groupby(["fishery", "stock", "date"], as_index=False).sum()
    return made


def add_to(wh, made, starts="1-Sep"):
    for name in ("counts", "catches", "samples", "broodstock"):
        wh.put(made[name].to_csv(index=False), f"winter_{name}.csv")
    wh.assume(("count_jacks", "no"), *[("run_year_starts", starts)] * bool(starts), stock=STOCK)
