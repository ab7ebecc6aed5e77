"""Simulated monitoring programmes with noisy surveys. Run it for the table of coverage in docs/propagation.md."""

import numpy as np
import pandas as pd
from simulated_broods import true_s_msy

import salmon_wh

YEARS = np.arange(1980, 2015)


def programme(random, stock, survey_cv=0.3, weir_years=6, aged=200):
    """Surveys see a quarter of the spawners, and a weir in the last years calibrates them. Gives its tables and
    S_MSY."""
    ln_alpha, total = random.uniform(1, 2), len(YEARS) + 20
    runs, spawners = np.zeros((total + 5, 2)), np.full(total, 6000.0)
    for year in range(total):
        if year >= 5:
            spawners[year] = runs[year].sum() * random.uniform(0.2, 0.9)
        recruits = spawners[year] * np.exp(ln_alpha - 1e-4 * spawners[year] + random.normal(0, 0.45))
        runs[[year + 4, year + 5], [0, 1]] = recruits * random.dirichlet([20, 20])
    runs, spawners = runs[20:total], spawners[20:]
    spread = np.sqrt(np.log1p(survey_cv**2))
    counts = (0.25 * spawners * random.lognormal(-(spread**2) / 2, spread, len(YEARS))).round()
    own = pd.DataFrame({"stock": stock, "year": YEARS})
    ages = np.array([random.multinomial(aged, run / run.sum()) for run in runs])
    tables = {
        "survey": pd.DataFrame({"stock": stock, "date": [f"{year}-08-01" for year in YEARS], "count": counts}),
        "escapement": own.assign(escapement=spawners * random.lognormal(0, 0.03, len(YEARS)), cv=0.03)[-weir_years:],
        "catch": own.assign(fishery=f"{stock} net", catch=runs.sum(axis=1) - spawners, se=0),
        "age-sample": pd.concat([own.assign(age=age, count=ages[:, age - 4]) for age in (4, 5)]),
        "assumption": pd.DataFrame({"name": ["calibrate_index_on"], "stock": stock, "value": stock}),
    }
    return tables, true_s_msy("ricker", ln_alpha, 1e-4)


def load(wh, random, stocks=("A",), **how):
    tables, truths = zip(*(programme(random, stock, **how) for stock in stocks), strict=True)
    for name in tables[0]:
        wh.load(pd.concat([each[name] for each in tables]), name)
    return dict(zip(stocks, truths, strict=True))


def coverage(survey_cv, programmes=200):
    """With and without propagation: the share of the 90% limits that hold the truth, and their median width."""
    random, found = np.random.default_rng(1), []
    for _ in range(programmes // 25):
        with salmon_wh.connect(":memory:") as wh:
            truths = load(wh, random, [f"Stock {number}" for number in range(25)], survey_cv=survey_cv)
            fits = wh.fit_all(propagate=True, draws=400).results
        for stock, fit in fits.items():
            limits = [(fit[name].lower or 0, fit[name].upper or np.inf) for name in ("s_msy", "s_msy_plain")]
            found.append(
                [(lower <= truths[stock] <= upper, (upper - lower) / truths[stock]) for lower, upper in limits]
            )
    return len(found), np.mean(found, axis=0)[:, 0], np.median(found, axis=0)[:, 1]


if __name__ == "__main__":
    for cv in (0.2, 0.4):
        print(cv, coverage(cv), flush=True)
