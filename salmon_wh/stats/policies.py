"""Closed-loop simulation of a fished stock (management strategy evaluation), with AR(1) recruitment errors.

The run N is estimated as N e1. The catch is max(N e1 - goal, 0) e2, or rate N e1 e2, and 0.95 N at most. The assessment
error e1 and the implementation error e2 are lognormal, with a mean of one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from salmon_wh.stats import curves
from salmon_wh.stats.estimate import Floats

ESCAPEMENT_GOAL, HARVEST_RATE = "escapement goal", "harvest rate"
MOST_CAUGHT = 0.95  # Of the run: no fishery takes every fish.


@dataclass(frozen=True)
class Stock:
    """One future for each set of parameters; `intercept` has no lognormal correction.

    `maturity` is the share of recruits at each age from 1. `recent` is the spawners of as many years, oldest first.
    """

    curve: str
    intercept: Floats
    beta: Floats
    sigma: Floats
    phi: Floats
    maturity: Floats
    recent: Floats
    lines: int = 1  # 2 for pink salmon of both odd and even years, each of which keeps its own residual.


class Futures(NamedTuple):
    """One row a year, one column a future."""

    run: Floats
    catch: Floats
    spawners: Floats


def _lognormal_errors(random: np.random.Generator, cv: float, shape: tuple[int, int]) -> Floats:
    variance = np.log1p(cv**2)
    return np.exp(np.sqrt(variance) * random.standard_normal(shape) - variance / 2)


def simulate(
    stock: Stock, policy: str, setting: float, *, years: int, assessment_cv: float, implementation_cv: float, seed: int
) -> Futures:
    """`setting` is the goal in fish, or the rate. Under one seed, every policy meets the same random errors."""
    random, oldest, count = np.random.default_rng([seed, 2]), len(stock.maturity), len(stock.beta)
    innovations = random.standard_normal((oldest + years, count)) * stock.sigma
    assessed, achieved = (_lognormal_errors(random, cv, (years, count)) for cv in (assessment_cv, implementation_cv))
    runs, spawners = np.zeros((2 * oldest + years, count)), np.zeros((oldest + years, count))
    spawners[:oldest] = stock.recent[:, None]
    residuals = innovations[: stock.lines] / np.sqrt(1 - stock.phi**2)
    for year in range(oldest + years):
        if year >= oldest:
            estimate = runs[year] * assessed[year - oldest]
            allowed = np.maximum(estimate - setting, 0) if policy == ESCAPEMENT_GOAL else setting * estimate
            spawners[year] = runs[year] - np.minimum(allowed * achieved[year - oldest], MOST_CAUGHT * runs[year])
        residual = residuals[year % stock.lines]
        if year >= stock.lines:
            residual[:] = stock.phi * residual + innovations[year]
        crowding = curves.crowding(stock.curve, stock.beta, spawners[year])
        recruits = spawners[year] * np.exp(stock.intercept - crowding + residual)
        runs[year + 1 : year + 1 + oldest] += np.outer(stock.maturity, recruits)
    run = runs[oldest : oldest + years]
    return Futures(run, run - spawners[oldest:], spawners[oldest:])
