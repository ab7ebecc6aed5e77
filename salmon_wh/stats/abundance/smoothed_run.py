"""A trap's run by week, smoothed by a Bayesian P-spline: the diagonal model of Bonner and Schwarz 2011.

Of a week's n marks, m are recaptured in that week, and u of its U unmarked fish are caught. B is the spline's basis:

    m ~ binomial(n, p),    u ~ binomial(U, p),    ln U ~ normal(B b, 1 / tau_fish),    logit p ~ normal(mean, 1 / tau_p)

The second differences of b are normal(0, 1 / tau_spline). The sampler is Metropolis within Gibbs, with many chains
as the rows of its arrays. Counts fix U p far better than either, so each step in p moves U against it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np
from scipy import linalg, special
from scipy.interpolate import BSpline

from salmon_wh.errors import CannotEstimate
from salmon_wh.stats.bayes import chains
from salmon_wh.stats.estimate import Flags, Floats

_AT_ONCE, _WARM_UP = 64, 60
_SHAPE, _RATE = 1.0, 0.05  # Of the gamma priors on the precisions of the spline and of ln U.
_VAGUE, _MOST_PRECISION = 0.001, 10.0  # Of the prior on the precision of logit p.
_STRIDE = 2.0  # A step, in SDs.
_PROPOSAL_SCALE = 0.58  # The scale of a logistic proposal, in SDs. Its tails are heavier than the posterior's.
_EVERY, _FOR_KNOTS = 4, 7


class Trap(NamedTuple):
    """One entry a week. A count that is missing or rejected is NaN."""

    marked: Floats
    recaptured: Floats
    unmarked: Floats


@dataclass(frozen=True)
class SmoothedRun:
    """A row for each draw, and a column for each week."""

    fish: Floats
    efficiency: Floats

    def timing(self, share: float) -> Floats:
        """When this share had passed, in weeks from the start of the first."""
        passed = (self.fish.cumsum(axis=1) - share * self.fish.sum(axis=1, keepdims=True)) / self.fish
        return (1 - passed).clip(0, 1).sum(axis=1)


def spline(lengths: Sequence[int]) -> tuple[Floats, Floats]:
    """The cubic basis, and the second differences of its coefficients. Each segment has its own."""
    bases = []
    for weeks in lengths:
        inner = np.arange(_EVERY + 1, weeks, _EVERY) / (weeks + 1) if weeks > _FOR_KNOTS else [0.5]
        knots = np.concatenate([[0] * 4, inner, [1] * 4])
        bases.append(BSpline.design_matrix(np.arange(1, weeks + 1) / (weeks + 1), knots, 3).toarray())
    return linalg.block_diag(*bases), linalg.block_diag(*(np.diff(np.eye(each.shape[1]), 2, 0) for each in bases))


def prior_of_mean(trap: Trap) -> tuple[float, float]:
    """The mean and SD of the prior on the mean of logit p."""
    is_used = (trap.marked > 0) & np.isfinite(trap.recaptured)
    marked, recaptured = trap.marked[is_used], trap.recaptured[is_used]
    if len(marked) < 2 or not 0 < recaptured.sum() < marked.sum():
        raise CannotEstimate.of("too-few-weeks-with-marks")
    spread = special.logit((recaptured + 0.5) / (marked + 1)).std(ddof=1)
    return float(special.logit(recaptured.sum() / marked.sum())), float(spread if spread > 1e-6 else 1)


def _log_expit(logit: Floats) -> Floats:
    """Quicker than SciPy's log_expit."""
    return np.minimum(logit, 0) - np.log(1 + np.exp(-abs(logit)))


class _Chains:
    def __init__(self, trap: Trap, lengths: Sequence[int], random: np.random.Generator) -> None:
        self.random, self.has_catch = random, np.isfinite(trap.unmarked)
        has_marks = np.isfinite(trap.marked + trap.recaptured)
        self.marked, self.recaptured = (np.where(has_marks, each, 0) for each in trap[:2])
        self.unmarked = np.nan_to_num(trap.unmarked)
        self.centre, self.spread = prior_of_mean(trap)
        basis, differences = spline(lengths)
        # In these directions the fit and the penalty are both diagonal, so the coefficients are independent.
        penalty = differences.T @ differences
        self.roughness, directions = linalg.eigh(penalty, penalty + basis.T @ basis)
        self.roughness, self.basis, self.bends = self.roughness.clip(0, 1), basis @ directions, len(differences)

        usual = special.expit(self.centre)
        guess = special.logit((self.recaptured + 5 * usual) / (self.marked + 5))
        self.information = self.marked * special.expit(guess) * special.expit(-guess)
        self.guess, self.score = guess, self.recaptured - self.marked * special.expit(guess)
        self.logit = guess + random.normal(size=(_AT_ONCE, len(guess))) / np.sqrt(self.information + 4)
        weeks = np.arange(len(guess))
        caught = np.interp(weeks, weeks[self.has_catch], np.log(self.unmarked + 1)[self.has_catch])
        self.log_fish = caught - _log_expit(self.logit)
        self.mean, self.tau_p = np.full((_AT_ONCE, 1), self.centre), np.ones((_AT_ONCE, 1))
        self.tau_fish, self.tau_spline = np.full((2, _AT_ONCE, 1), 4.0)
        self.curve, self.turns = self.log_fish.copy(), cycle((self._random_walk_step, self._move_season))
        self.density = self._log_likelihood(self.log_fish, self.logit)

    def _log_likelihood(self, log_fish: Floats, logit: Floats) -> Floats:
        """Each week's log likelihood. U is continuous, and no less than the catch."""
        log_missed = _log_expit(-logit)
        fish = np.exp(log_fish.clip(max=25))
        escaped = fish - self.unmarked
        of_catch = special.gammaln(fish + 1) - special.gammaln(abs(escaped) + 1) + fish * log_missed
        of_catch = np.where(escaped < 0, -np.inf, of_catch + self.unmarked * logit)
        return self.recaptured * logit + self.marked * log_missed + self.has_catch * of_catch

    def _log_prior(self, log_fish: Floats, logit: Floats) -> Floats:
        squares = self.tau_fish * (log_fish - self.curve) ** 2 + self.tau_p * (logit - self.mean) ** 2
        return -squares / 2

    def _accept(self, log_fish: Floats, logit: Floats, density: Floats, log_ratio: Floats) -> Flags:
        is_accepted = chains.accepts(log_ratio, self.random)
        self.log_fish = np.where(is_accepted, log_fish, self.log_fish)
        self.logit = np.where(is_accepted, logit, self.logit)
        self.density = np.where(is_accepted, density, self.density)
        return is_accepted

    def _move_weeks(self, log_fish: Floats, logit: Floats, log_hastings: Floats | float = 0) -> None:
        density = self._log_likelihood(log_fish, logit)
        new, old = self._log_prior(log_fish, logit), self._log_prior(self.log_fish, self.logit)
        self._accept(log_fish, logit, density, density - self.density + new - old + log_hastings)

    def _independence_step(self) -> None:
        """Each week afresh, from an approximation that takes its counts as normal measures of logit p and ln U p."""
        weight, caught = self.has_catch * (self.unmarked + 0.5), np.log(self.unmarked + 0.5)
        slope, tau_catch = special.expit(-self.guess), weight * self.tau_fish / (weight + self.tau_fish)
        precision = self.information + self.tau_p + tau_catch * slope**2
        misfit = caught - _log_expit(self.guess) - self.curve
        prior_score = self.tau_p * (self.mean - self.guess) + tau_catch * slope * misfit
        centre, scale = self.guess + (self.score + prior_score) / precision, _PROPOSAL_SCALE / np.sqrt(precision)
        weight = weight / slope
        tau_given_p = weight + self.tau_fish
        spread = _PROPOSAL_SCALE / np.sqrt(tau_given_p)

        def expected(logit: Floats) -> Floats:
            return (weight * (caught - _log_expit(logit)) + self.tau_fish * self.curve) / tau_given_p

        points = self.random.random((2, *centre.shape)).clip(1e-300)
        along, across = np.log(points / (1 - points))
        here = abs(np.array([(self.logit - centre) / scale, (self.log_fish - expected(self.logit)) / spread]))
        log_hastings = (-here - np.log((1 + np.exp(-here)) ** 2 * points * (1 - points))).sum(axis=0)
        self._move_weeks(expected(logit := centre + scale * along) + spread * across, logit, log_hastings)

    def _against(self, logit: Floats) -> Floats:
        """The change in ln U that keeps U p."""
        return _log_expit(self.logit) - _log_expit(logit)

    def _move_season(self) -> None:
        """All weeks' efficiencies at once, with the run's curve against them. With few recaptures nothing else does."""
        step = _STRIDE * self.random.normal(size=self.mean.shape) / np.sqrt(self.information.sum() + self.spread**-2)
        log_fish = self.log_fish + self._against(logit := self.logit + step)
        curve, mean = self.curve - step * special.expit(-self.centre), self.mean + step
        density = self._log_likelihood(log_fish, logit)
        squares = (log_fish - curve) ** 2 - (self.log_fish - self.curve) ** 2
        log_ratio = (density - self.density - self.tau_fish * squares / 2).sum(axis=1, keepdims=True)
        log_ratio -= ((mean - self.centre) ** 2 - (self.mean - self.centre) ** 2) / (2 * self.spread**2)
        is_accepted = self._accept(log_fish, logit, density, log_ratio)
        self.curve, self.mean = np.where(is_accepted, curve, self.curve), np.where(is_accepted, mean, self.mean)

    def _draw_precision(self, count: int, squares: Floats) -> Floats:
        return self.random.gamma(_SHAPE + count / 2, 1 / (_RATE + squares.sum(axis=1, keepdims=True) / 2))

    def _gibbs_step(self) -> None:
        random, weeks = self.random, len(self.unmarked)
        precision = self.tau_fish * (1 - self.roughness) + self.tau_spline * self.roughness
        coefficients = self.tau_fish * (self.log_fish @ self.basis) / precision
        coefficients += random.normal(size=precision.shape) / np.sqrt(precision)
        self.curve = coefficients @ self.basis.T
        self.tau_spline = self._draw_precision(self.bends, self.roughness * coefficients**2)
        self.tau_fish = self._draw_precision(weeks, (self.log_fish - self.curve) ** 2)
        precision = weeks * self.tau_p + self.spread**-2
        self.mean = (self.tau_p * self.logit.sum(axis=1, keepdims=True) + self.centre / self.spread**2) / precision
        self.mean += random.normal(size=precision.shape) / np.sqrt(precision)
        shape, rate = _VAGUE + weeks / 2, _VAGUE + ((self.logit - self.mean) ** 2).sum(axis=1, keepdims=True) / 2
        self.tau_p = random.gamma(shape, 1 / rate)
        if len(rate := rate[(is_over := self.tau_p > _MOST_PRECISION)]):
            below = special.gammainc(shape, rate * _MOST_PRECISION)
            self.tau_p[is_over] = special.gammaincinv(shape, below * (1 - random.random(len(rate)))) / rate

    def _random_walk_step(self) -> None:
        """For the weeks in which the independence step's approximation is poor."""
        along, across = _STRIDE * self.random.normal(size=(2, *self.logit.shape))
        logit = self.logit + along / np.sqrt(self.information + self.tau_p + self.has_catch * self.tau_fish)
        across = across / np.sqrt(self.unmarked + self.tau_fish) + self.has_catch * self._against(logit)
        self._move_weeks(self.log_fish + across, logit)

    def sweep(self) -> tuple[Floats, Floats]:
        self._gibbs_step()
        self._independence_step()
        next(self.turns)()
        return self.log_fish, self.logit


def smooth_run(trap: Trap, jumps: Sequence[int], draws: int, seed: int) -> SmoothedRun:
    """`jumps` are the places of the weeks after which the run may jump. It refuses a stretch with too few catches."""
    edges = [0, *sorted({at + 1 for at in jumps} - {len(trap.unmarked)}), len(trap.unmarked)]
    if min(np.sum(each > 0) for each in np.split(trap.unmarked, edges[1:-1])) < 2:
        raise CannotEstimate.of("too-few-weeks-with-catch")
    moving = _Chains(trap, np.diff(edges).tolist(), np.random.default_rng(abs(seed)))
    log_fish, logit = chains.run(moving.sweep, draws, seed, warm_up=_WARM_UP, thin=1)
    return SmoothedRun(np.exp(log_fish), special.expit(logit))


def marks_fit(trap: Trap, drawn: SmoothedRun, seed: int) -> float:
    """The posterior predictive p-value of the recaptures, on Freeman and Tukey's sum (sqrt(m) - sqrt(n p))^2."""
    is_used = np.isfinite(trap.marked + trap.recaptured)
    marked, p = trap.marked[is_used], drawn.efficiency[:2000, is_used]
    again = np.random.default_rng(seed).binomial(marked.round().astype(int), p)
    observed, replicated = (
        ((np.sqrt(each) - np.sqrt(marked * p)) ** 2).sum(axis=1) for each in (trap.recaptured[is_used], again)
    )
    return float(np.mean(replicated > observed))
