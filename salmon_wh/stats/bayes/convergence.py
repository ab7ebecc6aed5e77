"""Effective sample size and R-hat of ranked, split chains as ArviZ gives them, which is not always installed."""

from functools import lru_cache

import numpy as np
from scipy import fft, special

from salmon_wh.stats.estimate import Floats, Places

CHAINS = 4
_FEW_LAGS = 10  # Enough for draws that are nearly independent.
MOST_R_HAT, LEAST_ESS = 1.01, 400  # The usual limits for four chains.


@lru_cache(4)
def _scores(count: int) -> Floats:
    """The normal scores of the ranks 1, 1.5, 2 and so on."""
    scores: Floats = special.ndtri((np.arange(2, 2 * count + 1) / 2 - 3 / 8) / (count + 1 / 4))
    return scores


def _ranked(ordered: Floats) -> Floats:
    """Sorted draws as the normal scores of their ranks. A chain that stood still has ties, which share their rank."""
    scores = _scores(len(ordered))
    if (is_new := ordered[1:] != ordered[:-1]).all():
        return scores[::2]
    edges = np.flatnonzero(np.concatenate([[True], is_new, [True]]))
    return scores[edges[:-1] + edges[1:] - 1].repeat(np.diff(edges))


def _centred(scores: Floats, order: Places) -> tuple[Floats, float, float]:
    """The half chains, each less its mean; the variance within them; and that of all the draws."""
    chains = np.empty((2 * CHAINS, length := len(order) // (2 * CHAINS)))
    chains.ravel()[order] = scores
    means = chains.mean(axis=1)
    chains -= means[:, None]
    within = float(np.vecdot(chains, chains).mean() / (length - 1))
    return chains, within, within * (1 - 1 / length) + means.var(ddof=1)


def _steps(covariances: Floats, within: float, total: float) -> tuple[float, bool]:
    """Draws for each that is independent; and whether these lags were enough to tell.

    It is Geyer's sequence: sums of neighbouring lags, for as long as they are positive, and never rising.
    """
    correlation = 1 - (within - covariances) / total
    correlation[0] = 1
    pairs = np.minimum.accumulate(correlation[: len(correlation) // 2 * 2].reshape(-1, 2).sum(axis=1))
    return 2 * pairs.clip(0).sum() - 1, pairs[-1] <= 0


def ess_and_r_hat(draws: Floats) -> tuple[float, float]:
    """Of one quantity, given the draws of CHAINS chains one after another."""
    length = len(draws) // (2 * CHAINS)
    whole = draws[: len(draws) // CHAINS * CHAINS].reshape(CHAINS, -1)
    halves = np.concatenate([whole[:, :length], whole[:, -length:]]).ravel()
    ordered = halves[order := halves.argsort()]
    folded = abs(ordered - ordered[len(ordered) // 2 - 1 : len(ordered) // 2 + 1].mean())
    refolded = folded.argsort(kind="stable")  # Quick, as it is two sorted runs.
    chains, within, total = _centred(_ranked(ordered), order)
    _, folded_within, folded_total = _centred(_ranked(folded[refolded]), order[refolded])
    if min(within, folded_within) < 1e-20:
        return 1.0, np.inf
    first = [np.vecdot(chains[:, lag:], chains[:, : length - lag]).mean() for lag in range(min(_FEW_LAGS, length))]
    steps, is_enough = _steps(np.array(first) / length, within, total)
    if not is_enough:
        size = fft.next_fast_len(2 * length, real=True)
        power = abs(fft.rfft(chains, size)) ** 2
        steps, _ = _steps(fft.irfft(power.mean(axis=0), size)[:length] / length, within, total)
    r_hat = np.sqrt(max(total / within, folded_total / folded_within))
    return float(halves.size / max(steps, 1 / np.log10(halves.size))), float(r_hat)
