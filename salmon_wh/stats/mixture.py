"""The shares of stocks in a mixed sample: by correcting a classification, and by maximum likelihood."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from salmon_wh.stats.estimate import Floats

_NEWTON_STEPS = 60
_AS_ZERO = 1e-7


class Corrected(NamedTuple):
    """Errors are by stock and independent source, so that a matrix times its transpose is a covariance."""

    shares: Floats
    sample_errors: Floats  # From the mixed sample.
    standard_errors: Floats  # From the standards. Every sample that one model classifies has the same sources.

    @property
    def se(self) -> Floats:
        se: Floats = np.sqrt((self.sample_errors**2).sum(axis=1) + (self.standard_errors**2).sum(axis=1))
        return se


def _multinomial_errors(shares: Floats, size: float) -> Floats:
    errors: Floats = (np.eye(len(shares)) - shares[:, None]) * np.sqrt(shares / size)
    return errors


def correct(matrix: Floats, sizes: Floats, counts: Floats) -> Corrected:
    """Cook and Lord's (1978) correction, with Pella and Robertson's (1979) covariance. A share may be negative.

    `matrix` holds the share of each stock's standard (rows, of these `sizes`) that is given to each stock.
    """
    inverse, classified = np.linalg.inv(matrix.T), counts / counts.sum()
    shares = inverse @ classified
    of_standards = [
        -share * _multinomial_errors(row, size) for share, row, size in zip(shares, matrix, sizes, strict=True)
    ]
    return Corrected(shares, inverse @ _multinomial_errors(classified, counts.sum()), inverse @ np.hstack(of_standards))


def errors_to_a_limit(level: float, stocks: int, *, simultaneous: bool) -> float:
    """Standard errors from a share to its limit. Simultaneous limits hold for all the stocks at once."""
    if not simultaneous or stocks < 3:
        return NormalDist().inv_cdf((1 + level) / 2)
    from scipy.special import chdtri

    return float(np.sqrt(chdtri(stocks - 1, 1 - level)))


def most_likely(likelihoods: Floats, counts: Floats) -> Floats:
    """The shares, none negative, that make a mixed sample most likely (Millar 1987), by an interior-point method.

    `likelihoods` is by draw, kind of fish and stock; `counts` by draw and kind. A kind is one fish, or one class.
    """
    likelihoods = np.maximum(likelihoods / np.maximum(likelihoods.max(axis=2, keepdims=True), 1e-300), 1e-12)
    weights = counts / counts.sum(axis=1, keepdims=True)
    stocks = likelihoods.shape[2]
    shares, slack = np.full((len(weights), stocks), 1 / stocks), np.ones((len(weights), stocks))
    for _ in range(_NEWTON_STEPS):
        ratios = likelihoods / (likelihoods @ shares[:, :, None])
        weighted = (ratios * weights[:, :, None]).swapaxes(1, 2)
        gradient, gap = 1 - weighted.sum(axis=2), (shares * slack).mean(axis=1, keepdims=True)
        if gap.max() < 1e-13 and np.abs(gradient - slack).max() < 1e-8:
            break
        aim = np.maximum(0.1 * gap, 1e-15) / shares
        curvature = weighted @ ratios + np.eye(stocks) * (slack / shares + 1e-12)[:, None]
        step = np.linalg.solve(curvature, (aim - gradient)[:, :, None])[:, :, 0]
        slack_step = aim - slack - slack / shares * step
        for value, change in ((shares, step), (slack, slack_step)):
            value += change / np.maximum((-change / value).max(axis=1, keepdims=True) / 0.99, 1)
    shares = np.where(shares > _AS_ZERO, shares, 0)
    found: Floats = shares / shares.sum(axis=1, keepdims=True)
    return found


def from_scores(scores: Floats) -> Floats:
    """Likelihoods, to a factor for each fish, from discriminant scores."""
    likelihoods: Floats = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return likelihoods


def redraw_matrix(matrix: Floats, sizes: Floats, random: np.random.Generator, draws: int) -> Floats:
    """Bootstrap draws of a classification matrix, as likelihoods: by draw, class and stock."""
    whole = np.ceil(sizes).astype(np.int64)
    drawn: Floats = random.multinomial(whole, matrix, (draws, len(whole))) / whole[:, None]
    return drawn.swapaxes(1, 2)
