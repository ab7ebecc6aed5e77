"""Ricker curves of many stocks that share a distribution of productivity, and their good and bad years.

    ln(R/S) = a[stock] - beta[stock] S + trend[year] + error,    a normal(mean, spread),    trend AR(1)

Given the trend, each stock's curve is drawn exactly, and given the curves, so is the trend. The two SDs that may
be near zero take Metropolis steps with the curves, or the trend, integrated out; so the chains do not stick there.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.linalg import lapack
from threadpoolctl import threadpool_limits

from salmon_wh.stats.bayes import chains
from salmon_wh.stats.bayes.chains import VAGUE_COUNT, VAGUE_SQUARES, accepts
from salmon_wh.stats.bayes.direct import Broods
from salmon_wh.stats.estimate import Floats, Places
from salmon_wh.stats.residuals import step_of

AT_ONCE = 128  # Chains.
MODEL = "hierarchical"
FEWEST_STOCKS = 3
MOST_SD, MOST_PHI = 3.0, 0.98
PRIORS = (
    "mean ln_alpha uniform(-inf, inf)",
    f"its SD among stocks, and that of the trend's steps, uniform(0, {MOST_SD:g})",
    f"the trend's phi uniform(-{MOST_PHI}, {MOST_PHI})",
    "beta uniform(0, inf)",
    f"1 / own_sigma^2 gamma({VAGUE_COUNT / 2:g}, {VAGUE_SQUARES / 2:g})",
)


class Draws(NamedTuple):
    """A column for each stock, or year. The trend has a mean of zero over the years in which any stock has a brood."""

    years: Places
    intercept: Floats
    beta: Floats
    sigma: Floats
    free_beta: Floats  # The mean of beta given the rest, were it allowed under zero.
    trend: Floats
    mean: Floats
    spread: Floats
    trend_sigma: Floats
    trend_phi: Floats

    def residuals(self, stock: int, broods: Broods) -> Floats:
        """From the stock's curve and the trend."""
        expected = self.intercept[:, [stock]] - self.beta[:, [stock]] * broods.spawners
        found: Floats = broods.log_ratios - expected - self.trend[:, np.searchsorted(self.years, broods.years)]
        return found


class _Chains:
    """Spawners are over their stock's mean, less one. `level` is ln(R/S) at that mean, which is a less beta."""

    def __init__(self, stocks: Sequence[Broods], seed: int) -> None:
        held = np.unique(np.concatenate([each.years for each in stocks]))
        self.years = np.arange(held[0], held[-1] + 1, step_of(held))
        self.scales = np.array([each.spawners.mean() for each in stocks])
        self.has, self.x, self.y = np.zeros((3, len(stocks), len(self.years)))
        for place, each in enumerate(stocks):
            own = place, np.searchsorted(self.years, each.years)
            self.has[own], self.x[own], self.y[own] = 1, each.spawners / self.scales[place] - 1, each.log_ratios
        self.count, self.xx, self.xy = self.has.sum(axis=1), np.vecdot(self.x, self.x), np.vecdot(self.x, self.y)
        self.in_mean = self.has.any(axis=0) / len(held)
        self.random = random = np.random.default_rng([seed, 5])
        self.trend, self.variance = np.zeros((AT_ONCE, len(self.years))), np.full((AT_ONCE, len(stocks)), 0.3)
        self.mean, self.spread, self.trend_sigma, self.phi = random.uniform(0.1, 0.9, (4, AT_ONCE))

    def _move_population(self, alone: Floats, variance: Floats, slope: Floats, slope_variance: Floats) -> None:
        """`alone` is each stock's least-squares a, and `slope` its beta."""

        def given(spread: Floats, mean: Floats | None) -> tuple[Floats, Floats]:
            weights = 1 / (variance + spread[:, None] ** 2)
            total = weights.sum(axis=1)
            centre = np.vecdot(weights, alone) / total
            mean = self.random.normal(centre, total**-0.5) if mean is None else mean
            pull = slope_variance * weights
            is_over_zero = (slope + pull * (mean[:, None] - alone)) / np.sqrt(slope_variance * (1 - pull))
            each = (
                np.log(weights * special.ndtr(is_over_zero.clip(-25)) ** 2) - weights * (alone - centre[:, None]) ** 2
            )
            return mean, np.where(spread < MOST_SD, each.sum(axis=1) / 2 + np.log(spread / np.sqrt(total)), -np.inf)

        _, density = given(self.spread, self.mean)
        for size in (1.2, 2 / np.sqrt(len(self.count))):
            spread = self.spread * np.exp(size * self.random.standard_normal(AT_ONCE))
            mean, new = given(spread, None)
            self.mean, self.spread, density = np.where(
                accepts(new - density, self.random), (mean, spread, new), (self.mean, self.spread, density)
            )

    def _move_curves(self) -> Floats:
        random, trend = self.random, self.trend
        level, slope = (self.y.sum(axis=1) - trend @ self.has.T) / self.count, (trend @ self.x.T - self.xy) / self.xx
        of_level, of_slope = self.variance / self.count, self.variance / self.xx
        self._move_population(level + slope, of_level + of_slope, slope, of_slope)
        mean, among = self.mean[:, None], self.spread[:, None] ** 2
        pull = of_slope / (of_level + of_slope + among)
        centre, sd = slope + pull * (mean - level - slope), np.sqrt(of_slope * (1 - pull))
        self.beta = centre - sd * special.ndtri_exp(special.log_ndtr(centre / sd) - random.exponential(size=sd.shape))
        pull = of_level / (of_level + among)
        self.level = (
            level + pull * (mean - self.beta - level) + np.sqrt(pull * among) * random.standard_normal(sd.shape)
        )
        squares = np.vecdot(self.y, self.y) - 2 * trend @ self.y.T + trend**2 @ self.has.T
        squares += self.count * self.level * (self.level - 2 * level) + self.xx * self.beta * (self.beta - 2 * slope)
        self.variance = (VAGUE_SQUARES + squares) / random.chisquare(self.count + VAGUE_COUNT, sd.shape)
        free_beta: Floats = centre
        return free_beta

    def _move_trend(self) -> None:
        """Its precision is tridiagonal, and so is that of all the chains end to end."""
        random, weights, (_, size) = self.random, 1 / self.variance, self.trend.shape
        seen = weights @ self.has
        pull = weights @ self.y - (weights * self.level) @ self.has + (weights * self.beta) @ self.x
        has_next = np.arange(size) < size - 1
        is_inner = has_next & has_next[::-1]

        def given(sigma: Floats, phi: Floats) -> tuple[Floats, Floats, Floats]:
            diagonal = seen + (1 + phi[:, None] ** 2 * is_inner) / sigma[:, None] ** 2
            pivots, links, _ = lapack.dpttrf(diagonal.ravel(), np.outer(-phi / sigma**2, has_next).ravel()[:-1])
            centre = lapack.dpttrs(pivots, links, pull.ravel())[0].reshape(pull.shape)
            pivots = pivots.reshape(pull.shape)
            density = (np.vecdot(pull, centre) - np.log(pivots).sum(axis=1) + 3 * np.log1p(-(phi**2))) / 2
            is_allowed = (sigma < MOST_SD) & (abs(phi) < MOST_PHI)
            parts = np.array([pivots, np.append(links, 0).reshape(pull.shape), centre])
            return np.where(is_allowed, density - (size - 1) * np.log(sigma), -np.inf), parts, np.array([sigma, phi])

        density, parts, own = given(self.trend_sigma, self.phi)
        for reach in (0.9, 0.35):
            steps = reach * random.standard_normal((2, AT_ONCE))
            new = given(own[0] * np.exp(steps[0]), np.tanh(np.arctanh(own[1]) + steps[1]))
            is_new = accepts(new[0] - density, random)
            density[is_new], parts[:, is_new], own[:, is_new] = new[0][is_new], new[1][:, is_new], new[2][:, is_new]
        (self.trend_sigma, self.phi), (pivots, links, centre) = own, parts.reshape(3, -1)
        noise = np.sqrt(pivots) * random.standard_normal(len(pivots))
        noise[1:] += links[:-1] * noise[:-1]
        self.trend = (centre + lapack.dpttrs(pivots, links[:-1], noise)[0]).reshape(pull.shape)

    def _move_trend_process(self) -> None:
        """Its phi and sigma; and its level, which the data cannot tell from that of the stocks."""
        random, trend, size = self.random, self.trend, len(self.years)
        first, before, after = trend[:, 0], trend[:, :-1], trend[:, 1:]
        squares = np.vecdot(before, before) - first**2
        phi = random.normal(np.vecdot(before, after) / squares, self.trend_sigma / np.sqrt(squares))
        gain = np.where(
            abs(phi) < MOST_PHI, np.log1p(-np.minimum(phi**2, MOST_PHI)) - np.log1p(-(self.phi**2)), -np.inf
        )
        self.phi = phi = np.where(accepts(gain / 2, random), phi, self.phi)
        steps, start = after - phi[:, None] * before, 1 - phi**2
        sigma = np.sqrt((start * first**2 + np.vecdot(steps, steps)) / random.chisquare(size - 1, AT_ONCE))
        self.trend_sigma = np.where(sigma < MOST_SD, sigma, self.trend_sigma)
        weight = start + (size - 1) * (1 - phi) ** 2
        shift = random.normal((start * first + (1 - phi) * steps.sum(axis=1)) / weight, self.trend_sigma / weight**0.5)
        self.trend, self.level, self.mean = trend - shift[:, None], self.level + shift[:, None], self.mean + shift

    def sweep(self) -> list[Floats]:
        free_beta = self._move_curves()
        self._move_trend()
        self._move_trend_process()
        usual = (self.trend @ self.in_mean)[:, None]
        curves = [self.level + self.beta + usual, self.beta / self.scales, np.sqrt(self.variance), free_beta]
        return [*curves, self.trend - usual, self.mean + usual[:, 0], self.spread, self.trend_sigma, self.phi]


def draw(stocks: Sequence[Broods], draws: int, seed: int) -> Draws:
    """Each stock has broods that a curve can be fitted to."""
    sampler = _Chains(stocks, seed)
    with threadpool_limits(1):
        return Draws(sampler.years, *chains.run(sampler.sweep, draws, seed, warm_up=30, thin=2))
