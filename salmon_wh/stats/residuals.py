"""What the residuals of a fit say about it: serial correlation, a trend, and a shift in productivity.

Broods are placed by year, so a missing brood is a gap and never joins its neighbours.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from salmon_wh.stats.estimate import Floats, Places, known
from salmon_wh.stats.regression import fit_line

SHIFT_TRIM = 0.15  # The least share of the broods on each side of a shift (Andrews 1993).
SHIFT_PERMUTATIONS = 1999


@dataclass(frozen=True)
class Autocorrelation:
    lags: list[int]  # In years: 2, 4, 6 for a line of pink salmon.
    acf: list[float | None]
    pacf: list[float | None]
    bound: float


def line_after_line(years: list[int]) -> list[int]:
    """Pink salmon's years with the odd line moved far after the even, so that a lag is a generation of one line."""
    return [year + 301 * (year % 2) for year in years]


def step_of(years: ArrayLike) -> int:
    """Years from one brood to the next: 2 if all are odd or all even, as in one line of pink salmon."""
    return 1 if np.any(np.diff(years) % 2) else 2


def _by_year(years: ArrayLike, residuals: Floats) -> tuple[Floats, int]:
    """The residuals on an even grid of years, NaN in the gaps; and the grid's step."""
    offsets = np.asarray(years) - np.min(years)
    step = step_of(years)
    series = np.full(offsets.max() // step + 1, np.nan)
    series[offsets // step] = residuals
    return series, step


def autocorrelation(years: ArrayLike, residuals: Floats) -> Autocorrelation:
    """ACF and PACF up to a third of the broods, ten lags at most, as R's acf gives them with na.pass."""
    series, step = _by_year(years, residuals - residuals.mean())
    lags = range(1, min(max(len(residuals) // 3, 1), 10) + 1)
    covariances = []
    for lag in (0, *lags):
        products = series[lag:] * series[: len(series) - lag]
        pairs = np.count_nonzero(~np.isnan(products))
        covariances.append(np.nansum(products) / (pairs + lag) if pairs else np.nan)
    acf = np.clip(np.array(covariances) / covariances[0], -1, 1)
    pacf, weights = [], np.array([])
    for lag in lags:  # Durbin-Levinson.
        with np.errstate(all="ignore"):
            last = (acf[lag] - weights @ acf[lag - 1 : 0 : -1]) / (1 - weights @ acf[1:lag])
        weights = np.append(weights - last * weights[::-1], last)
        pacf.append(known(last) if abs(last) <= 1 else None)
    bound = float(special.ndtri(0.975) / np.sqrt(len(residuals)))
    return Autocorrelation([lag * step for lag in lags], [known(each) for each in acf[1:]], pacf, bound)


def durbin_watson(years: ArrayLike, spawners: Floats, residuals: Floats) -> tuple[float | None, float | None]:
    """The statistic, and its exact p-value against positive autocorrelation (Imhof 1961).

    Only neighbouring broods are compared; the sum is scaled up for those that gaps remove.
    """
    count = len(residuals)
    places, _ = _by_year(years, np.arange(count, dtype=float))
    neighbours = np.column_stack([places[:-1], places[1:]])
    pairs = neighbours[~np.isnan(neighbours).any(axis=1)].astype(int)
    if len(pairs) < 2:
        return None, None
    steps = (np.eye(count)[pairs[:, 1]] - np.eye(count)[pairs[:, 0]]) * np.sqrt((count - 1) / len(pairs))
    statistic = float(np.sum((steps @ residuals) ** 2) / (residuals @ residuals))
    basis = np.linalg.qr(np.column_stack([np.ones(count), spawners / spawners.mean()]), mode="complete")[0][:, 2:]
    weights = np.linalg.eigvalsh((steps @ basis).T @ (steps @ basis)) - statistic
    # The integral runs over ln(u), where the integrand is smooth and dies away at both ends.
    grid, spacing = np.linspace(-25, 25, 2001, retstep=True)
    scaled = np.outer(np.exp(grid), weights)
    integrand = np.sin(np.arctan(scaled).sum(axis=1) / 2) * np.exp(-np.log1p(scaled**2).sum(axis=1) / 4)
    return statistic, float(np.clip(0.5 - integrand.sum() * spacing / np.pi, 0, 1))


def persistence(years: ArrayLike, residuals: Floats, terms: int = 1) -> float:
    """Phi of an AR(1) series, without the bias of a short one (Kendall 1954) that `terms` were fitted to."""
    first = autocorrelation(years, residuals).acf[0]
    return 0.0 if first is None else float(np.clip(first + (terms + (2 + terms) * first) / len(residuals), -0.95, 0.95))


def trend(years: Places, values: Floats, *others: Floats) -> tuple[float, float]:
    """The yearly slope of values, given any other predictors, and its two-sided p-value under AR(1) errors."""
    design = np.column_stack([np.ones(len(years)), *others, years - years.mean()])
    if not (line := fit_line(design, values)):
        return 0.0, 1.0
    if line.squares < 1e-18:
        return float(line.coefficients[-1]), float(abs(line.coefficients[-1]) < 1e-9)
    phi = max(persistence(years, values - design @ line.coefficients, 2), 0)
    steps = years / step_of(years)
    root = np.linalg.cholesky(phi ** abs(np.subtract.outer(steps, steps)))
    whitened = np.linalg.solve(root, np.column_stack([design, values])).astype(float)
    line = fit_line(whitened[:, :-1], whitened[:, -1]) or line
    slope = float(line.coefficients[-1])
    return slope, float(2 * special.stdtr(line.df, -abs(slope) / np.sqrt(line.variance * line.unscaled[-1, -1])))


@dataclass(frozen=True)
class Shift:
    year: int  # The first brood after the shift.
    ratio: float  # Alpha after, over alpha before.
    f: float
    p_value: float


@lru_cache(32)
def _shuffles(count: int) -> Places:
    return np.random.default_rng(0).permuted(np.tile(np.arange(count), (SHIFT_PERMUTATIONS, 1)), axis=1)


def productivity_shift(years: ArrayLike, spawners: Floats, residuals: Floats) -> Shift | None:
    """The step in ln(alpha), with beta in common, that best fits the broods; None for fewer than ten.

    The statistic is the greatest F over all dates (Quandt 1960). Its p-value allows for that search: it is
    the share of shuffles of the residuals that give as great a one (Freedman and Lane 1983).
    """
    count = len(residuals)
    if count < 10:
        return None
    order = np.argsort(years)
    residuals = residuals[order]
    fewest = max(int(SHIFT_TRIM * count), 3)
    starts = np.arange(fewest, count - fewest + 1)
    basis = np.linalg.qr(np.column_stack([np.ones(count), spawners[order] / spawners.mean()]))[0]
    off_line = np.eye(count) - basis @ basis.T
    steps = off_line @ (np.arange(count)[:, None] >= starts)
    sizes = np.maximum((steps**2).sum(axis=0), 1e-12)
    shuffled = residuals[_shuffles(count)]
    series = np.vstack([residuals, shuffled @ off_line])
    explained = (series @ steps) ** 2 / sizes / (series**2).sum(axis=1, keepdims=True)
    best = int(explained[0].argmax())
    share = min(explained[0, best], 1 - 1e-12)
    return Shift(
        year=int(np.asarray(years)[order][starts[best]]),
        ratio=float(np.exp(residuals @ steps[:, best] / sizes[best])),
        f=float((count - 3) * share / (1 - share)),
        p_value=float(np.mean(explained.max(axis=1) >= share - 1e-12)),
    )
