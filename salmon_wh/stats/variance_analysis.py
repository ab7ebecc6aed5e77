"""Tests of differences between groups: analysis of variance, its multivariate form, and rank tests."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from salmon_wh.stats.estimate import Floats, Places


class Test(NamedTuple):
    statistic: float
    f: float | None
    df: float | None
    error_df: float | None
    p_value: float


class Term(NamedTuple):
    """Sums of squares and products, by character and character."""

    products: Floats
    df: float


def pillai(term: Term, error: Term) -> Test:
    """Pillai's trace, with its usual approximation by F."""
    characters = len(term.products)
    trace = float(np.trace(np.linalg.solve(term.products + error.products, term.products)))
    least = min(characters, term.df)
    df, error_df = least * max(characters, term.df), least * (error.df - characters + least)
    f = error_df / df * trace / max(least - trace, 1e-300)
    return Test(trace, f, df, error_df, float(fdtrc(df, error_df, f)))


def f_test(term: Term, error: Term, character: int) -> Test:
    """The statistic is the term's sum of squares."""
    squares = max(float(term.products[character, character]), 0)
    f = squares / term.df / float(error.products[character, character] / error.df)
    return Test(squares, f, term.df, error.df, float(fdtrc(term.df, error.df, f)))


def two_way(values: Floats, first: Places, second: Places) -> tuple[list[Term], Term]:
    """The terms of two factors and their interaction, and the error. Each factor is adjusted for the other (type
    II)."""

    def unexplained(*factors: Places) -> Term:
        design = np.hstack([factor[:, None] == np.unique(factor) for factor in factors]).astype(float)
        coefficients, _, rank, _ = np.linalg.lstsq(design, values, rcond=1e-9)
        residuals = values - design @ coefficients
        return Term(residuals.T @ residuals, len(values) - int(rank))

    additive, error = unexplained(first, second), unexplained(first * (second.max() + 1) + second)
    pairs = ((unexplained(second), additive), (unexplained(first), additive), (additive, error))
    return [Term(less.products - more.products, less.df - more.df) for less, more in pairs], error


def rank_test(values: Floats, groups: Places) -> tuple[str, Test]:
    """Mann and Whitney's for two groups, and Kruskal and Wallis's for more; both by large-sample approximations."""
    from scipy import stats

    samples = [values[groups == group] for group in np.unique(groups)]
    if len(samples) == 2:
        found = stats.mannwhitneyu(*samples, method="asymptotic")
        return "Mann-Whitney", Test(float(found.statistic), None, None, None, float(found.pvalue))
    found = stats.kruskal(*samples)
    return "Kruskal-Wallis", Test(float(found.statistic), None, len(samples) - 1, None, float(found.pvalue))
