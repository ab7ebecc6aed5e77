"""Tests of differences between groups: ANOVA, MANOVA and rank tests. Values are (fish, characters)."""

from typing import NamedTuple

import numpy as np

from salmon_wh.stats.distributions import f_tail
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
    """Pillai's trace V = tr(H (H + E)^-1), with F = (df2 / df1) V / (s - V), where s = min(characters, H's df)."""
    characters = len(term.products)
    trace = float(np.trace(np.linalg.solve(term.products + error.products, term.products)))
    s = min(characters, term.df)
    df, error_df = s * max(characters, term.df), s * (error.df - characters + s)
    f = error_df / df * trace / max(s - trace, 1e-300)
    return Test(trace, f, df, error_df, f_tail(f, df, error_df))


def f_test(term: Term, error: Term, character: int) -> Test:
    """One character's ANOVA: the term's mean square over the error's. The statistic is the term's sum of squares."""
    squares = max(float(term.products[character, character]), 0)
    f = squares / term.df / float(error.products[character, character] / error.df)
    return Test(squares, f, term.df, error.df, f_tail(f, term.df, error.df))


def two_way(values: Floats, first: Places, second: Places) -> tuple[list[Term], Term]:
    """Type II sums of squares and products of two factors and their interaction; and those of the error."""

    def unexplained(*factors: Places) -> Term:
        design = np.hstack([factor[:, None] == np.unique(factor) for factor in factors]).astype(float)
        coefficients, _, rank, _ = np.linalg.lstsq(design, values, rcond=1e-9)
        residuals = values - design @ coefficients
        return Term(residuals.T @ residuals, len(values) - int(rank))

    additive, error = unexplained(first, second), unexplained(first * (second.max() + 1) + second)
    pairs = ((unexplained(second), additive), (unexplained(first), additive), (additive, error))
    return [Term(reduced.products - full.products, reduced.df - full.df) for reduced, full in pairs], error


def rank_test(values: Floats, groups: Places) -> tuple[str, Test]:
    """Mann and Whitney's for two groups, and Kruskal and Wallis's for more; both by large-sample approximations."""
    from scipy import stats

    samples = [values[groups == group] for group in np.unique(groups)]
    if len(samples) == 2:
        test = stats.mannwhitneyu(*samples, method="asymptotic")
        return "Mann-Whitney", Test(float(test.statistic), None, None, None, float(test.pvalue))
    test = stats.kruskal(*samples)
    return "Kruskal-Wallis", Test(float(test.statistic), None, len(samples) - 1, None, float(test.pvalue))
