"""Stock composition from tags released in mixed fisheries and recovered at home (Eggers, Rowell and Barrett 1991).

    M_i = r_i / (f_i U_i (1 - K) exp(-J t_i))        their equations 1 and 5-7
    P_i = M_i / sum of M over the stocks             3 and 4

Of stock i, r tags were reported after t days, with reported fraction f and exploitation rate U. The immediate mortality
K and the daily rate of loss J are such that the M, with the recaptures, add up to each area's releases (8 and 9).
Arrays of tags are (draws, release areas, stocks); the last "stock" is the recaptures in the release areas.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from salmon_wh.stats.estimate import Flags, Floats, Places, require_draws

_GRID = np.concatenate([[0], np.geomspace(0.01, 50, 63)])  # Of J times the longest journey.
MOST_DRAWS = 200_000
UNIQUE_UP_TO = 0.1  # A second J under this, at which half the tags are lost in a week, makes a solution doubtful.
_HALVINGS = 22
_DRAWS_AT_ONCE = 5000


@dataclass(frozen=True)
class Reporting:
    """How each stock's reported fraction is found, as in the view reported_fraction."""

    given: Floats  # By stock; NaN where it is estimated.
    lender: Places  # By stock: whose samples give its fraction, or -1 for the average.
    is_sampled: Flags  # By cell of recoveries: whether it comes from a sampled catch.
    stock: Places  # This and the rest are by sample.
    examined: Floats
    found: Floats  # Tags among the fish examined.
    expansion: Floats


@dataclass(frozen=True)
class TagStudy:
    """Recoveries come in cells, each of one release area, stock and exploitation rate."""

    released: Floats  # By release area.
    days: Floats  # By release area and stock.
    area: Places  # This and the next three are by cell.
    stock: Places
    reported: Floats
    exploitation_rate: Floats
    reporting: Reporting

    def fractions(self, reported: Floats, found: Floats) -> Floats:
        """f, (draws, stocks): tags handed in over those that the catch samples imply, and 1 at most."""
        sampling, by_stock = self.reporting, np.eye(self.days.shape[1])
        handed_in = (reported * sampling.is_sampled) @ by_stock[self.stock]
        estimated = (found * sampling.expansion) @ by_stock[sampling.stock]
        with np.errstate(invalid="ignore"):
            sampled = np.where(handed_in > 0, handed_in / np.maximum(estimated, handed_in), np.nan)
            average = np.nansum(handed_in * sampled, axis=1, keepdims=True) / handed_in.sum(axis=1, keepdims=True)
        lent = np.where(sampling.lender >= 0, sampled[:, sampling.lender], np.nan)
        return np.where(np.isnan(sampling.given), np.where(np.isnan(lent), average, lent), sampling.given)

    def arrived(self, reported: Floats | None = None, found: Floats | None = None) -> "Arrived":
        """r / (f U), from draws of the tags reported and found in samples, or else from those observed."""
        reported = self.reported[None] if reported is None else reported
        found = self.reporting.found[None] if found is None else found
        expansion = 1 / (self.exploitation_rate * self.fractions(reported, found)[:, self.stock])
        to_place = np.eye(self.days.size)[self.area * self.days.shape[1] + self.stock]
        tags, variance = ((reported * expansion**power @ to_place).reshape(-1, *self.days.shape) for power in (1, 2))
        return Arrived(tags, variance)


class Arrived(NamedTuple):
    tags: Floats
    variance: Floats  # Were the reported tags Poisson counts.


class Solution(NamedTuple):
    """A draw that has no solution is NaN throughout."""

    immediate: Floats  # K, by draw and release area.
    delayed: Floats  # J, by draw.
    total: Floats  # Share of the releases that did not arrive, by draw and release area.
    shares: Floats  # By draw, release area and stock, without the recaptures.
    misfit: Floats  # Chi-square of the areas' differences in K, by draw.
    has_second: Flags  # By draw: whether a greater J, under UNIQUE_UP_TO, also solves the equations.


def _delayed_rate(study: TagStudy, arrived: Arrived) -> tuple[Floats, Flags]:
    """The least J at which the share of releases accounted for has no trend with the areas' mean travel times.

    With two areas, that makes the two shares equal. More are weighted by the inverse variances of their logarithms.
    """
    totals = arrived.tags.sum(axis=2)
    weights = totals**2 / arrived.variance.sum(axis=2)
    mean_days = (arrived.tags * study.days).sum(axis=2) / totals
    centred = mean_days - (weights * mean_days).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
    contrast = weights * np.where(np.abs(centred) > 1e-9, centred, 0)

    def trend(rate: Floats) -> Floats:
        expanded = (arrived.tags * np.exp(rate[:, None, None] * study.days)).sum(axis=2)
        return (contrast * np.log(expanded / study.released)).sum(axis=1)

    grid = _GRID / max(study.days.max(), 1)
    expanded = arrived.tags.transpose(1, 0, 2) @ np.exp(study.days[:, :, None] * grid)
    trends = (contrast.T[:, :, None] * np.log(expanded / study.released[:, None, None])).sum(axis=0)
    crosses = (trends[:, :-1] * trends[:, 1:] <= 0) & (trends[:, :-1] != trends[:, 1:])
    first = crosses.argmax(axis=1)
    low, high = grid[first], grid[first + 1]
    at_low, at_high = (trends[np.arange(len(first)), place] for place in (first, first + 1))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        at_middle = trend(middle)
        is_above = at_middle * at_low > 0
        low, at_low = np.where(is_above, middle, low), np.where(is_above, at_middle, at_low)
        high, at_high = np.where(is_above, high, middle), np.where(is_above, at_high, at_middle)
    root = np.where(at_low == at_high, low, low + (high - low) * at_low / (at_low - at_high))
    root = np.where(crosses.any(axis=1), root, np.nan)
    return root, (root < UNIQUE_UP_TO) & (trends[:, 0] * trend(np.full(len(root), UNIQUE_UP_TO)) > 0)


def solve(study: TagStudy, arrived: Arrived, given_rate: float | None) -> Solution:
    """With no `given_rate`, one K and one J for all areas; with one, that J and a K for each area."""
    with np.errstate(all="ignore"):
        if given_rate is None:
            rate, has_second = _delayed_rate(study, arrived)
        else:
            rate, has_second = np.full(len(arrived.tags), given_rate), np.full(len(arrived.tags), False)
        growth = np.exp(rate[:, None, None] * study.days)
        expanded = arrived.tags * growth
        totals = expanded.sum(axis=2)
        logs = np.log(totals / study.released)
        weights = totals**2 / (arrived.variance * growth**2).sum(axis=2)
        common = (weights * logs).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
        survival = np.exp(logs if given_rate is not None else np.broadcast_to(common, logs.shape))
        return Solution(
            immediate=1 - survival,
            delayed=rate,
            total=1 - arrived.tags.sum(axis=2) / study.released,
            shares=expanded[:, :, :-1] / expanded[:, :, :-1].sum(axis=2, keepdims=True),
            misfit=(weights * (logs - common) ** 2).sum(axis=1),
            has_second=has_second,
        )


def simulate(study: TagStudy, given_rate: float | None, draws: int, seed: int) -> Solution:
    """A parametric bootstrap: Poisson draws of the reported tags, and binomial draws of the tags found in samples."""
    require_draws(draws, seed, MOST_DRAWS)
    random, sampling = np.random.default_rng(seed), study.reporting
    examined = np.ceil(sampling.examined).astype(np.int64)
    parts = []
    for start in range(0, draws, _DRAWS_AT_ONCE):
        count = min(_DRAWS_AT_ONCE, draws - start)
        reported = random.poisson(study.reported, (count, len(study.reported))).astype(float)
        found = random.binomial(examined, sampling.found / examined, (count, len(examined))).astype(float)
        parts.append(solve(study, study.arrived(reported, found), given_rate))
    return Solution(*map(np.concatenate, zip(*parts, strict=True)))


def with_wrong_expansion(study: TagStudy, given_rate: float | None, stocks: Places, factors: Floats) -> Solution:
    """Sensitivity: solve for each factor b by which the true U f of `stocks` exceeds that assumed (equation 12)."""
    scale = np.ones((len(factors), 1, study.days.shape[1]))
    scale[:, :, stocks] = 1 / factors[:, None, None]
    observed = study.arrived()
    return solve(study, Arrived(observed.tags * scale, observed.variance * scale**2), given_rate)
