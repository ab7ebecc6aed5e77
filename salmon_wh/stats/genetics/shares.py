"""The posterior of the collections' shares of a mixture, and each fish's origin. The baseline is taken as fixed."""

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
    likelihoods: Floats  # A row a fish, each relative to its greatest.
    prior: Floats  # The Dirichlet weights of the collections.
    seed: Sequence[int]


def rubias_prior(groups: Places) -> Floats:
    """Equal weights for the collections, given the group of each."""
    return np.full(len(groups), 1 / len(groups))


def adfg_prior(groups: Places, weights: Floats) -> Floats:
    """Each group's weight is 0.01 at least, and its collections share it evenly. Those with NaN share the rest."""
    is_free = np.isnan(weights)
    weights = np.where(is_free, (1 - np.nansum(weights)) / max(is_free.sum(), 1), weights).clip(0.01)
    return np.asarray((weights / weights.sum() / np.bincount(groups))[groups])


def draw(mixtures: Sequence[Mixture], count: int) -> list[Floats]:
    """For each, up to MOST_KEPT draws, chain after chain. The chains share `count` sweeps, and start apart."""
    length, chain = count // CHAINS, sweeps.compiled()
    kept = np.unique(np.linspace(length // _DROPPED, length - 1, MOST_KEPT // CHAINS).astype(int))

    def run(job: tuple[Mixture, int]) -> Floats:
        (likelihoods, prior, seed), number = job
        random = np.random.default_rng([*seed, number])
        by_collection = np.where(likelihoods > sweeps.LEAST_LIKELIHOOD, likelihoods, 0).T.astype(np.float32, order="C")
        found = (chain or sweeps.with_arrays)(by_collection, prior, random.exponential(size=len(prior)), kept, random)
        found = (found / found.sum(axis=1, keepdims=True)).astype(np.float32).astype(float)
        return np.where(found > LEAST_KEPT, found, 0)

    with ThreadPoolExecutor(os.cpu_count() if chain else 1) as pool:
        chains = list(pool.map(run, ((each, number) for each in mixtures for number in range(CHAINS))))
    return [np.vstack(chains[at : at + CHAINS]) for at in range(0, len(chains), CHAINS)]


def origins(likelihoods: Floats, draws: Floats) -> Floats:
    """Each fish's chance of each collection, averaged over the draws."""
    parts = np.array_split(likelihoods, 1 + len(likelihoods) // 2000)
    found = np.vstack([own * ((1 / (own @ draws.T).clip(1e-300)) @ draws) for own in parts])
    return np.asarray(found / found.sum(axis=1, keepdims=True))


def mean_shares(chances: Floats, prior: Floats) -> Floats:
    """The posterior means, from the fish's origins. They have less noise than the means of the draws."""
    return np.asarray((chances.sum(axis=0) + prior) / (len(chances) + prior.sum()))


def by_group(of_collections: Floats, groups: Places) -> Floats:
    return np.asarray(of_collections @ np.eye(groups.max() + 1)[groups])
