"""Simulated stocks with known parameters. Run it for the simulated figures in docs/bayes.md."""

import itertools

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from salmon_wh.analyses.fits.review.diagnosis import Diagnosis
from salmon_wh.analyses.fits.state_space import advised_priors, judge_chains
from salmon_wh.errors import CannotEstimate
from salmon_wh.stats import curves
from salmon_wh.stats.bayes import direct, state_space
from salmon_wh.stats.bayes.priors import Priors

MODELS = (*direct.MODELS, "covariate")


def recruits_at(model, ln_alpha, beta, spawners):
    if model == "beverton-holt":
        return spawners * np.exp(ln_alpha) / (1 + beta * spawners)
    return spawners * np.exp(ln_alpha - beta * spawners)


def true_s_msy(model, ln_alpha, beta):
    """Found by search, and not by the formulas under test."""
    return minimize_scalar(lambda s: s - recruits_at(model, ln_alpha, beta, s), bounds=(0, 20 / beta)).x


def stock(model, random, count=40, *, feeds_back=True):
    """Its broods and true S_MSY. Fish return at age 4, and a harvest rate from 10% to 80% leaves the next spawners.

    One brood in ten is missing. Without feedback, the spawners are lognormal about S_MSY.
    """
    ln_alpha, sigma, beta = random.uniform(1, 2.2), random.uniform(0.3, 0.7), 10 ** random.uniform(-6, -3)
    phi = random.uniform(0, 0.7) if model == "ricker-ar1" else 0
    total = count + 20
    errors = random.normal(0, sigma, total)
    for year in range(1, total):
        errors[year] += phi * errors[year - 1]
    covariate = random.normal(size=total)
    kept = np.sort(random.choice(np.arange(20, total - 1), count - 1 - count // 10, replace=False))
    kept = np.append(kept, total - 1)
    if model == "ricker-varying":
        walk = np.cumsum(random.normal(0, random.uniform(0.05, 0.2), total))
        errors += walk - walk[-1]
    if model == "covariate":
        errors += 0.3 * (covariate - covariate[kept].mean())
    s_msy = true_s_msy(model, ln_alpha, beta)
    spawners, recruits = s_msy * random.lognormal(0, 0.7, total + 4), np.zeros(total)
    for year in range(total):
        recruits[year] = recruits_at(model, ln_alpha, beta, spawners[year]) * np.exp(errors[year])
        if feeds_back:
            spawners[year + 4] = recruits[year] * random.uniform(0.2, 0.9)
    covariates = covariate[kept, None] if model == "covariate" else np.zeros((len(kept), 0))
    return direct.Broods(1960 + kept, spawners[kept], recruits[kept], covariates), s_msy


def put_stock(wh, name="A", model="ricker", seed=3, count=25):
    broods, _ = stock(model, np.random.default_rng(seed), count)
    table = {"stock": name, "brood_year": broods.years, "spawners": broods.spawners, "recruits": broods.recruits}
    wh.load(pd.DataFrame(table))
    return broods


def put_escapements(wh, fish, name="A", **more):
    wh.load(pd.DataFrame({"stock": name, "year": 1980 + np.arange(len(fish)), "escapement": fish, **more}))


def coverage(model, stocks=200, seed=1, **how):
    """The share of all stocks whose 90% limits hold the true S_MSY, the number refused, and the median error."""
    random, held, refused, ratios = np.random.default_rng(seed), 0, 0, []
    fitted = "ricker" if model == "covariate" else model
    for number in range(stocks):
        broods, truth = stock(model, random, **how)
        try:
            drawn = direct.draw(fitted, broods, Priors(fitted), 2000, number)
        except CannotEstimate:
            refused += 1
            continue
        found = curves.summarise(drawn.quantities(bias_correct=False), 0.9)["s_msy"]
        held += found.lower <= truth <= found.upper
        ratios.append(found.estimate / truth)
    return held / stocks, refused, np.median(ratios) - 1


def aged_stock(random, years=35, ages=(4, 5, 6), maturity=(0.3, 0.55, 0.15), cv=0.15, step=1, alike=30, aged=100):
    """A spawner-harvest table from the state-space model, with ln alpha 1.6, beta 1e-4, phi 0.3 and sigma 0.4."""
    total = years + 30
    runs, spawners, residual = np.zeros((total + max(ages), len(ages))), np.full(total, 7000.0), 0
    for year in range(total):
        if year >= max(ages) // step:
            spawners[year] = runs[year].sum() * random.uniform(0.15, 0.9)
        residual = 0.3 * residual + random.normal(0, 0.4)
        recruits = recruits_at("ricker", 1.6, 1e-4, spawners[year]) * np.exp(residual)
        for place, share in enumerate(random.dirichlet(alike * np.array(maturity))):
            runs[year + ages[place] // step, place] += recruits * share
    runs, spawners = runs[30:total], spawners[30:]
    spread = np.sqrt(np.log1p(cv**2))
    table = pd.DataFrame(
        {"stock": "Simulated", "year": 1940 + step * np.arange(years), "spawners_cv": cv, "catch_cv": cv}
    )
    table["spawners"] = spawners * random.lognormal(0, spread, years)
    table["catch"] = (runs.sum(axis=1) - spawners) * random.lognormal(0, spread, years)
    table[[f"age_{age}" for age in ages]] = [random.multinomial(aged, run / run.sum()) for run in runs]
    return table, spawners


def state_space_draws(table, draws, seed, priors=None):
    """The draws for a table from `aged_stock`, and S_MSY's lower 90% limit, median and upper limit."""
    years = len(table)
    fish = np.column_stack([table.spawners, table.catch, np.full(years, np.nan)])
    cvs, aged = table[["spawners_cv", "catch_cv", "catch_cv"]], table.filter(like="age_")
    seen = state_space.Observations(fish, cvs.to_numpy(), np.zeros((years, 0)), aged.to_numpy(float), 6)
    drawn = state_space.draw(seen, Priors("state-space", priors), draws, seed)
    return drawn, np.quantile(curves.reference_points(drawn.intercept, drawn.beta)["s_msy"], [0.05, 0.5, 0.95])


def state_space_coverage(stocks=100):
    """The share of stocks whose 90% limits hold the true S_MSY, and the median error."""
    random, truth, held, ratios = np.random.default_rng(1), true_s_msy("ricker", 1.6, 1e-4), 0, []
    for number in range(stocks):
        _, (lower, median, upper) = state_space_draws(aged_stock(random)[0], 2000, number)
        held, ratios = held + (lower <= truth <= upper), [*ratios, median / truth]
    return held / stocks, np.median(ratios) - 1


def stuck_chains():
    """For each stock that does not converge: whether the advised priors mend it, and how S_MSY and its limits move."""
    kinds = [{"alike": alike, "aged": aged} for alike in (30, 100, 10_000) for aged in (25, 100, 400)]
    kinds += [{"years": 25, "cv": cv} for cv in (0.3, 0.5)]
    for kind, seed in itertools.product(kinds, (1, 2, 3)):
        table, _ = aged_stock(np.random.default_rng(seed), **kind)
        stuck, before = state_space_draws(table, 10_000, 1)
        if not judge_chains(Diagnosis(), stuck, {}):
            freed, after = state_space_draws(table, 10_000, 1, advised_priors(stuck))
            yield kind, list(advised_priors(stuck)), judge_chains(Diagnosis(), freed, {}), (after / before - 1).round(3)


if __name__ == "__main__":
    print("state-space", state_space_coverage())
    print("stuck", *stuck_chains(), sep="\n")
    for model in MODELS:
        print(model, [coverage(model, stocks, feeds_back=each) for stocks in (200, 1000) for each in (False, True)])
