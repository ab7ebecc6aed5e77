"""The shares of stocks in a mixed sample: by correcting a classification, and by maximum likelihood."""

from typing import NamedTuple

import numpy as np

from salmon_wh.stats.distributions import normal_quantile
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
        return np.sqrt((self.sample_errors**2).sum(axis=1) + (self.standard_errors**2).sum(axis=1))


def _multinomial_errors(shares: Floats, size: float) -> Floats:
    """A square root of the multinomial covariance, C(p, n) = (diag(p) - p p') / n."""
    return (np.eye(len(shares)) - shares[:, None]) * np.sqrt(shares / size)


def correct(matrix: Floats, sizes: Floats, counts: Floats) -> Corrected:
    """Cook and Lord's (1978) correction, with Pella and Robertson's (1979) covariance. A share may be negative.

        t = inv(P') l,    cov(t) = inv(P') [C(l, n) + sum_j t_j^2 C(P_j, m_j)] inv(P)

    P is the classification `matrix`, with a row for each true stock; m the standards' `sizes`; l the `counts` over n.
    """
    inverse, classified = np.linalg.inv(matrix.T), counts / counts.sum()
    shares = inverse @ classified
    of_standards = [
        -share * _multinomial_errors(row, size) for share, row, size in zip(shares, matrix, sizes, strict=True)
    ]
    return Corrected(shares, inverse @ _multinomial_errors(classified, counts.sum()), inverse @ np.hstack(of_standards))


def errors_to_a_limit(level: float, stocks: int, *, simultaneous: bool) -> float:
    """An interval's half-width in SEs: z, or sqrt(chi-square on stocks - 1 df) to hold for all stocks at once."""
    if not simultaneous or stocks < 3:
        return normal_quantile((1 + level) / 2)
    from scipy.special import chdtri

    return float(np.sqrt(chdtri(stocks - 1, 1 - level)))


def most_likely(likelihoods: Floats, counts: Floats) -> Floats:
    """The shares p >= 0 that maximise sum_k n_k ln(sum_j p_j L_kj) (Millar 1987), by a primal-dual interior point.

    `likelihoods` L are (draws, kinds, stocks), and `counts` n (draws, kinds). A kind is one fish, or one class.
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
        barrier = np.maximum(0.1 * gap, 1e-15) / shares
        hessian = weighted @ ratios + np.eye(stocks) * (slack / shares + 1e-12)[:, None]
        step = np.linalg.solve(hessian, (barrier - gradient)[:, :, None])[:, :, 0]
        slack_step = barrier - slack - slack / shares * step
        for value, change in ((shares, step), (slack, slack_step)):
            value += change / np.maximum((-change / value).max(axis=1, keepdims=True) / 0.99, 1)
    shares = np.where(shares > _AS_ZERO, shares, 0)
    return shares / shares.sum(axis=1, keepdims=True)


def from_scores(scores: Floats) -> Floats:
    """Each fish's likelihoods over its greatest, from its log likelihoods or discriminant scores."""
    differences = scores - scores.max(axis=-1, keepdims=True)
    return np.exp(differences, out=differences)


def redraw_matrix(matrix: Floats, sizes: Floats, random: np.random.Generator, draws: int) -> Floats:
    """Bootstrap draws of a classification matrix, as likelihoods: by draw, class and stock."""
    whole = np.ceil(sizes).astype(np.int64)
    drawn: Floats = random.multinomial(whole, matrix, (draws, len(whole))) / whole[:, None]
    return drawn.swapaxes(1, 2)
