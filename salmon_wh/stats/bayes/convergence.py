"""Effective sample size and R-hat of ranked, split chains as ArviZ gives them, which is not always installed."""

from functools import lru_cache

import numpy as np
from scipy import fft, special

from salmon_wh.stats.estimate import Floats

CHAINS = 4
MOST_R_HAT, LEAST_ESS = 1.01, 400  # The usual limits for four chains.


@lru_cache(4)
def _scores(count: int) -> Floats:
    """The normal scores of the ranks 1, 1.5, 2 and so on."""
    scores: Floats = special.ndtri((np.arange(2, 2 * count + 1) / 2 - 3 / 8) / (count + 1 / 4))
    return scores


def _ranked(chains: Floats) -> Floats:
    """Each draw as the normal score of its rank. A chain that stood still has ties, which share their rank."""
    order, scores = chains.argsort(axis=None), np.empty(chains.size)
    edges = np.flatnonzero(np.diff(chains.take(order), prepend=-np.inf, append=np.inf))
    scores[order] = _scores(chains.size)[edges[:-1] + edges[1:] - 1].repeat(np.diff(edges))
    return scores.reshape(chains.shape)


def _variances(chains: Floats) -> tuple[float, float]:
    """The variance within chains, and that of all the draws."""
    within = chains.var(axis=1, ddof=1).mean()
    return within, within * (1 - 1 / chains.shape[1]) + chains.mean(axis=1).var(ddof=1)


def ess_and_r_hat(draws: Floats) -> tuple[float, float]:
    """Of one quantity, given the draws of CHAINS chains one after another."""
    length = len(draws) // (2 * CHAINS)
    whole = draws[: len(draws) // CHAINS * CHAINS].reshape(CHAINS, -1)
    halves = np.concatenate([whole[:, :length], whole[:, -length:]])
    scores = _ranked(halves)
    within, total = _variances(scores)
    folded_within, folded_total = _variances(_ranked(abs(halves - np.median(halves))))
    if not within or not folded_within:
        return 1.0, np.inf
    size = fft.next_fast_len(2 * length, real=True)
    power = abs(fft.rfft(scores - scores.mean(axis=1, keepdims=True), size)) ** 2
    correlation = 1 - (within - fft.irfft(power.mean(axis=0), size)[:length] / length) / total
    correlation[0] = 1
    # Geyer's sequence: sums of neighbouring lags, for as long as they are positive, and never rising.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    steps = 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1
    r_hat = np.sqrt(max(total / within, folded_total / folded_within))
    return float(halves.size / max(steps, 1 / np.log10(halves.size))), float(r_hat)
