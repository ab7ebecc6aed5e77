"""The posterior of a mixture's proportions p, and of each fish's origin, with the baseline taken as fixed.

Gibbs sampling: P(fish i is of collection c) is proportional to p_c L_ic; then p ~ Dirichlet(prior + the fish of each).
"""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from salmon_wh.stats.bayes.convergence import CHAINS
from salmon_wh.stats.estimate import Floats, Places
from salmon_wh.stats.genetics import sweeps

MOST_KEPT = 2000
LEAST_KEPT = 1e-9  # A lesser share is stored as none.
_DROPPED = 5  # The first of this many parts of each chain.


class Mixture(NamedTuple):
    likelihoods: Floats  # L, (fish, collections), each row relative to its greatest.
    prior: Floats  # The Dirichlet weights of the collections.
    seed: Sequence[int]


def rubias_prior(groups: Places) -> Floats:
    """Equal weights for the collections, given the group of each."""
    return np.full(len(groups), 1 / len(groups))


def adfg_prior(groups: Places, weights: Floats) -> Floats:
    """Each group's weight is 0.01 at least, and its collections share it evenly. Those with NaN share the rest."""
    is_free = np.isnan(weights)
    weights = np.where(is_free, (1 - np.nansum(weights)) / max(is_free.sum(), 1), weights).clip(0.01)
    return (weights / weights.sum() / np.bincount(groups))[groups]


def draw(mixtures: Sequence[Mixture], count: int) -> list[Floats]:
    """For each, up to MOST_KEPT draws, chain after chain. The chains share `count` sweeps, and start apart."""
    length, chain = count // CHAINS, sweeps.compiled()
    kept = np.unique(np.linspace(length // _DROPPED, length - 1, MOST_KEPT // CHAINS).astype(int))

    def run(job: tuple[Mixture, int]) -> Floats:
        (likelihoods, prior, seed), number = job
        random = np.random.default_rng([*seed, number])
        by_collection = np.where(likelihoods > sweeps.LEAST_LIKELIHOOD, likelihoods, 0).T.astype(np.float32, order="C")
        drawn = (chain or sweeps.with_arrays)(by_collection, prior, random.exponential(size=len(prior)), kept, random)
        drawn = (drawn / drawn.sum(axis=1, keepdims=True)).astype(np.float32).astype(float)
        return np.where(drawn > LEAST_KEPT, drawn, 0)

    jobs = ((each, number) for each in mixtures for number in range(CHAINS))
    with ThreadPoolExecutor(os.cpu_count()) as pool:  # Only compiled chains run side by side, or outlast Ctrl-C.
        chains = list(pool.map(run, jobs) if chain else map(run, jobs))
    return [np.vstack(chains[at : at + CHAINS]) for at in range(0, len(chains), CHAINS)]


def origins(likelihoods: Floats, draws: Floats) -> Floats:
    """Each fish's posterior probability of each collection, averaged over the draws."""
    parts = np.array_split(likelihoods, 1 + len(likelihoods) // 2000)
    weights = np.vstack([part * ((1 / (part @ draws.T).clip(1e-300)) @ draws) for part in parts])
    return weights / weights.sum(axis=1, keepdims=True)


def mean_shares(probabilities: Floats, prior: Floats) -> Floats:
    """Rao-Blackwellised posterior means, from the fish's `origins`. They have less noise than the draws' means."""
    return (probabilities.sum(axis=0) + prior) / (len(probabilities) + prior.sum())


def by_group(of_collections: Floats, groups: Places) -> Floats:
    return of_collections @ np.eye(groups.max() + 1)[groups]
