"""Bulk effective sample size and rank-normalised split R-hat (Vehtari and others 2021), as ArviZ gives them.

With W the variance within the half chains, V that of all N draws, and c_t the mean autocovariance at lag t:

    R-hat = sqrt(V / W),    rho_t = 1 - (W - c_t) / V,    ESS = N / (1 + 2 sum rho_t)
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from salmon_wh.stats.distributions import normal_quantile
from salmon_wh.stats.estimate import Floats, Places

CHAINS = 4
_FEW_LAGS = 20  # Up to this, products are quicker than a Fourier transform.
MOST_R_HAT, LEAST_ESS = 1.01, 400  # The usual limits for four chains.


def _normal_scores(ranks: Floats, count: int) -> Floats:
    return np.array([normal_quantile(p) for p in ((ranks - 3 / 8) / (count + 1 / 4)).tolist()])


@lru_cache(4)
def _untied_scores(count: int) -> Floats:
    """Of the ranks from 1 to an even count."""
    lower = _normal_scores(np.arange(1.0, count // 2 + 1), count)
    return np.concatenate([lower, -lower[::-1]])


def _rank_normalised(ordered: Floats) -> Floats:
    """Sorted draws as the normal scores of their ranks. Ties share their mean rank."""
    scores = _untied_scores(len(ordered)).copy()
    if len(tied := np.flatnonzero(ordered[1:] == ordered[:-1])):
        tied = np.concatenate([tied, tied + 1])
        first, last = (ordered.searchsorted(ordered[tied], side) for side in ("left", "right"))
        ranks, places = np.unique((first + 1 + last) / 2, return_inverse=True)
        scores[tied] = _normal_scores(ranks, len(ordered))[places]
    return scores


def _centred(scores: Floats, order: Places) -> tuple[Floats, float, float]:
    """The half chains, each less its mean; W; and V."""
    chains = np.empty((2 * CHAINS, length := len(order) // (2 * CHAINS)))
    chains.ravel()[order] = scores
    means = chains.sum(axis=1) / length
    chains -= means[:, None]
    means -= means.sum() / len(means)
    within = float(np.vecdot(chains, chains).sum()) / (chains.size - len(chains))
    return chains, within, within * (1 - 1 / length) + float(means @ means) / (len(means) - 1)


def _autocovariances(chains: Floats) -> Iterator[float]:
    """c_t, from lag 0."""
    length = chains.shape[1]
    for lag in range(min(_FEW_LAGS, length)):
        yield float(np.vecdot(chains[:, lag:], chains[:, : length - lag]).sum()) / chains.size
    power = abs(np.fft.rfft(chains, 2 ** (2 * length).bit_length())) ** 2
    yield from (np.fft.irfft(power.sum(axis=0))[_FEW_LAGS:length] / chains.size).tolist()


def _autocorrelation_time(chains: Floats, within: float, total: float) -> float:
    """1 + 2 sum rho_t, by Geyer's initial monotone sequence: pairs of lags, while positive, and never rising."""
    rho = (1 - (within - c) / total if lag else 1 for lag, c in enumerate(_autocovariances(chains)))
    time, pair = -1.0, np.inf
    for even, odd in zip(rho, rho, strict=False):
        if (pair := min(pair, even + odd)) <= 0:
            break
        time += 2 * pair
    return time


def ess_and_r_hat(draws: Floats) -> tuple[float, float]:
    """Of one quantity's CHAINS chains, end to end. R-hat is the greater of the bulk's and the folded draws'."""
    length = len(draws) // (2 * CHAINS)
    whole = draws[: len(draws) // CHAINS * CHAINS].reshape(CHAINS, -1)
    halves = np.concatenate([whole[:, :length], whole[:, -length:]]).ravel()
    ordered = halves.take(order := halves.argsort())
    folded = abs(ordered - (ordered[len(ordered) // 2 - 1] + ordered[len(ordered) // 2]) / 2)
    refolded = folded.argsort(kind="stable")  # Quick, as it is two sorted runs.
    chains, within, total = _centred(_rank_normalised(ordered), order)
    _, folded_within, folded_total = _centred(_rank_normalised(folded.take(refolded)), order.take(refolded))
    if min(within, folded_within) < 1e-20:
        return 1.0, np.inf
    ess = halves.size / max(_autocorrelation_time(chains, within, total), 1 / np.log10(halves.size))
    return float(ess), float(np.sqrt(max(total / within, folded_total / folded_within)))
