"""Closed-loop simulation of a fished stock: each year's catch is set from an estimate of the run, and feeds back."""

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


def _errors(random: np.random.Generator, cv: float, shape: tuple[int, int]) -> Floats:
    """Lognormal, with a mean of one."""
    variance = np.log1p(cv**2)
    errors: Floats = np.exp(np.sqrt(variance) * random.standard_normal(shape) - variance / 2)
    return errors


def simulate(
    stock: Stock, policy: str, setting: float, *, years: int, assessment_cv: float, implementation_cv: float, seed: int
) -> Futures:
    """Under one seed, every policy meets the same recruitment and the same errors."""
    random, oldest, count = np.random.default_rng([seed, 2]), len(stock.maturity), len(stock.beta)
    shocks = random.standard_normal((oldest + years, count)) * stock.sigma
    assessed, achieved = (_errors(random, cv, (years, count)) for cv in (assessment_cv, implementation_cv))
    runs, spawners = np.zeros((2 * oldest + years, count)), np.zeros((oldest + years, count))
    spawners[:oldest] = stock.recent[:, None]
    residuals = shocks[: stock.lines] / np.sqrt(1 - stock.phi**2)
    for year in range(oldest + years):
        if year >= oldest:
            estimate = runs[year] * assessed[year - oldest]
            allowed = np.maximum(estimate - setting, 0) if policy == ESCAPEMENT_GOAL else setting * estimate
            spawners[year] = runs[year] - np.minimum(allowed * achieved[year - oldest], MOST_CAUGHT * runs[year])
        residual = residuals[year % stock.lines]
        if year >= stock.lines:
            residual[:] = stock.phi * residual + shocks[year]
        crowding = curves.crowding(stock.curve, stock.beta, spawners[year])
        runs[year + 1 : year + 1 + oldest] += np.outer(
            stock.maturity, spawners[year] * np.exp(stock.intercept - crowding + residual)
        )
    run = runs[oldest : oldest + years]
    return Futures(run, run - spawners[oldest:], spawners[oldest:])
