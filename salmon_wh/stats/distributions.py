"""The t, F, chi-square and normal distributions, for one number at a time.

Importing scipy.special takes longer than a whole fit. The tests hold these to SciPy's figures within 1e-10.
"""

from collections.abc import Callable
from functools import cache
from math import exp, inf, isnan, lgamma, log, log1p, nan, pi, sqrt
from statistics import NormalDist

normal_quantile = NormalDist().inv_cdf


def f_tail(f: float, df: float, error_df: float) -> float:
    """P(F > f): the incomplete beta function I_x(error_df / 2, df / 2), by its continued fraction."""
    if isnan(f) or not min(df, error_df) > 0:
        return nan
    if not 0 < f < inf:
        return float(f <= 0)
    a, b, odds = float(error_df) / 2, float(df) / 2, float(f * df / error_df)
    if odds < (1 - 1e-9) * (b + 1) / (a + 1):  # There the fraction of the other tail converges faster.
        return 1 - f_tail(1 / float(f), error_df, df)
    x, fraction = 1 / (1 + odds), 1.0
    for m in range(20 + int(4 * sqrt(a + b)), 0, -1):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd = -(a + m - 1) * (a + b + m - 1) * x / ((a + 2 * m - 2) * (a + 2 * m - 1))
        fraction = 1 + odd / (1 + even / fraction)
    return exp(lgamma(a + b) - lgamma(a) - lgamma(b) - a * log1p(odds) - b * log1p(1 / odds)) / (a * fraction)


def t_cdf(t: float, df: float) -> float:
    tail = f_tail(float(t) * float(t), 1, df) / 2
    return tail if t < 0 else 1 - tail


def _quantile(p: float, cdf: Callable[[float], float], density: Callable[[float], float], mode: float) -> float:
    """Newton's method. From the mode, which is the CDF's point of inflection, it never overshoots."""
    x = mode
    for _ in range(200):
        x += (step := (p - cdf(x)) / density(x))
        if not abs(step) > 1e-9 * abs(x):
            break
    return x


@cache
def t_quantile(p: float, df: float) -> float:
    if p > 0.5:
        return -t_quantile(1 - p, df)
    if not (df > 0 and p > 0):
        return -inf if df > 0 and p == 0 else nan
    peak = exp(lgamma((df + 1) / 2) - lgamma(df / 2)) / sqrt(df * pi)
    return _quantile(p, lambda t: t_cdf(t, df), lambda t: peak * (1 + t * t / df) ** (-(df + 1) / 2), 0)


@cache
def chi_square_quantile(p: float, df: int) -> float:
    """For 3 degrees of freedom or more. The CDF is the series of the incomplete gamma function."""

    def density(x: float) -> float:
        return exp((df / 2 - 1) * log(x / 2) - x / 2 - lgamma(df / 2)) / 2

    def cdf(x: float) -> float:
        term = total = 2 * density(x) * x / df
        divisor = df
        while term > 1e-17 * total:
            divisor += 2
            term *= x / divisor
            total += term
        return total

    return _quantile(p, cdf, density, df - 2)
