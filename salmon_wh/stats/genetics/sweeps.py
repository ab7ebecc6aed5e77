"""One chain of the mixture's Gibbs sampler, in NumPy and as loops for numba. The two give the same draws.

A sweep gives each fish a collection, in proportion to share times likelihood, and then draws the shares as gammas.
Only the number given to each is needed: the fish whose random point the running sum passes there.
The likelihoods have a row a collection, so that each step is one pass along the fish.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from salmon_wh.stats.estimate import Floats, Places

Singles = NDArray[np.float32]
Chain = Callable[[Singles, Floats, Floats, Places, np.random.Generator], Floats]

# Lesser figures count as zero. Their products would be subnormal, which is slow.
LEAST_LIKELIHOOD, _LEAST_SHARE = 1e-20, 1e-15


def with_arrays(
    likelihoods: Singles, prior: Floats, start: Floats, kept: Places, random: np.random.Generator
) -> Floats:
    """The shares after each of the sweeps that are `kept`, which are in order."""
    draws, shares, fish, stored = np.empty((len(kept), len(prior))), start, likelihoods.shape[1], 0
    for sweep in range(kept[-1] + 1):
        present = np.flatnonzero(shares > _LEAST_SHARE)
        running = (likelihoods[present] * shares[present, None].astype(np.float32)).cumsum(axis=0)
        points = random.random(fish, dtype=np.float32) * running[-1]
        counts = np.bincount(present.take((running <= points).sum(axis=0), mode="clip"), minlength=len(prior))
        shares = random.standard_gamma(prior + counts)
        if sweep == kept[stored]:
            draws[stored], stored = shares, stored + 1
    return draws


def _with_loops(
    likelihoods: Singles, prior: Floats, start: Floats, kept: Places, random: np.random.Generator
) -> Floats:
    collections, fish = likelihoods.shape
    draws, shares, stored = np.empty((len(kept), collections)), start.copy(), 0
    points, running = np.empty(fish, np.float32), np.empty(fish, np.float32)
    for sweep in range(kept[-1] + 1):
        for at in range(fish):
            points[at] = running[at] = 0
        last = 0
        for collection in range(collections):
            if shares[collection] > _LEAST_SHARE:
                share, row, last = np.float32(shares[collection]), likelihoods[collection], collection
                for at in range(fish):
                    points[at] += row[at] * share
        for at in range(fish):
            points[at] *= random.random(dtype=np.float32)
        left = fish
        for collection in range(collections):
            still = left
            if shares[collection] > _LEAST_SHARE and left:
                share, row, still = np.float32(shares[collection]), likelihoods[collection], 0
                for at in range(fish if collection < last else 0):
                    running[at] += row[at] * share
                    still += running[at] <= points[at]
            shares[collection], left = random.standard_gamma(prior[collection] + (left - still)), still
            if sweep == kept[stored]:
                draws[stored, collection] = shares[collection]
        stored += sweep == kept[stored]
    return draws


@cache
def compiled() -> Chain | None:
    """None without numba."""
    try:
        from numba import njit
    except ImportError:
        return None
    return njit(cache=True, nogil=True, error_model="numpy")(_with_loops)
