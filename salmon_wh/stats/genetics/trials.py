"""Tests of a baseline: leave-one-out self-assignment, and cross-validation on mixtures that are taken out of it."""

from typing import NamedTuple

import numpy as np

from salmon_wh.errors import CannotEstimate
from salmon_wh.stats.estimate import Floats, Places
from salmon_wh.stats.genetics import shares
from salmon_wh.stats.genetics.likelihood import Baseline, Calls, relative
from salmon_wh.stats.genetics.shares import Mixture, by_group

_GROUPS_A_MIXTURE, _EVENNESS = 5, 3.0
_MOST_TAKEN = 1 / 3  # Of a group's fish, on average.
_AT_ONCE = 10  # Mixtures.


class Trials(NamedTuple):
    """A row for each mixture, and a column for each group."""

    truth: Floats  # The shares from which its fish were drawn.
    sampled: Floats  # Their shares of those fish.
    estimate: Floats
    lower: Floats
    upper: Floats


def self_assign(baseline: Baseline, calls: Calls, collections: Places, groups: Places) -> tuple[Places, Places]:
    """Each fish's likeliest collection, and the group with the greatest sum of likelihoods."""
    likelihoods = relative(baseline.own_log_likelihoods(calls, collections))
    return likelihoods.argmax(axis=1), by_group(likelihoods, groups).argmax(axis=1)


def _make_up(room: Floats, turns: Floats, random: np.random.Generator) -> Floats:
    """Shares for the few groups that have had the fewest turns, and for as many more as it takes to hold the fish."""
    order = np.argsort(turns + random.random(len(room)))
    chosen = order[: max(_GROUPS_A_MIXTURE, int(np.searchsorted(room[order].cumsum(), 1.0)) + 1)]
    truth = np.zeros(len(room))
    truth[chosen] = random.dirichlet(np.full(len(chosen), _EVENNESS))
    while (truth > room + 1e-12).any():
        is_full = truth >= room
        truth = np.where(is_full, room, truth * (1 - room[is_full].sum()) / max(truth[~is_full].sum(), 1e-300))
    return truth / truth.sum()


def run(
    baseline: Baseline,
    calls: Calls,
    collections: Places,
    groups: Places,
    prior: Floats,
    *,
    mixtures: int,
    size: int,
    count: int,
    seed: int,
    level: float,
) -> Trials:
    """Each mixture holds a few groups, in turn. It refuses a size that would take too much of the baseline."""
    random = np.random.default_rng(seed)
    members = [np.flatnonzero(groups[collections] == group) for group in range(groups.max() + 1)]
    room = np.array([len(each) for each in members]) * _MOST_TAKEN / size
    if mixtures and room.sum() < 1 - 1e-9:
        raise CannotEstimate.of("test-mixture-too-large", most=len(calls) // 3)
    truth, sampled, estimate, lower, upper = np.zeros((5, mixtures, len(room)))
    for batch in (range(start, min(start + _AT_ONCE, mixtures)) for start in range(0, mixtures, _AT_ONCE)):
        made = []
        for number in batch:
            truth[number] = _make_up(room, (truth > 0).sum(axis=0), random)
            wanted = zip(members, random.multinomial(size, truth[number]), strict=True)
            fish = np.concatenate([random.choice(pool, min(n, len(pool)), replace=False) for pool, n in wanted])
            sampled[number] = np.bincount(groups[collections[fish]], minlength=len(room)) / len(fish)
            left = baseline.without(calls[fish], collections[fish])
            made.append(Mixture(relative(left.log_likelihoods(calls[fish])), prior, (seed, number)))
        for number, draws in zip(batch, shares.draw(made, count), strict=True):
            estimate[number] = (of_groups := by_group(draws, groups)).mean(axis=0)
            lower[number], upper[number] = np.quantile(of_groups, [(1 - level) / 2, (1 + level) / 2], axis=0)
    return Trials(truth, sampled, estimate, lower, upper)
