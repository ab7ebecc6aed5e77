"""A hierarchical Ricker model of many stocks, with exchangeable productivities and a shared year effect.

    ln(R/S) = a[stock] - beta[stock] S + trend[year] + e,    e ~ normal(0, sigma[stock]^2)
    a ~ normal(mean, spread^2),    trend[year] ~ normal(trend_phi trend[year - 1], trend_sigma^2), and stationary

The sampler is blocked Gibbs: the curves given the trend, then the trend given the curves. The two SDs that may be near
zero take Metropolis steps with the curves, or the trend, integrated out; so the chains do not stick there.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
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
    free_beta: Floats  # The conditional mean of beta times the mean spawners, were it allowed under zero.
    trend: Floats
    mean: Floats
    spread: Floats
    trend_sigma: Floats
    trend_phi: Floats

    def residuals(self, stock: int, broods: Broods) -> Floats:
        """ln(R/S) less the stock's curve and the trend, (draws, broods)."""
        residuals = np.outer(broods.spawners, self.beta[:, stock])  # In place, and by brood, for quick medians.
        residuals -= self.intercept[:, stock].copy()
        residuals += broods.log_ratios[:, None]
        residuals -= self.trend.T[np.searchsorted(self.years, broods.years)]
        return residuals.T


class _Chains:
    """Spawners are over their stock's mean, less one. `level` is ln(R/S) at that mean, which is a less beta."""

    def __init__(self, stocks: Sequence[Broods], seed: int) -> None:
        held = np.unique(np.concatenate([each.years for each in stocks]))
        self.years = np.arange(held[0], held[-1] + 1, step_of(held))
        self.scales = np.array([each.spawners.mean() for each in stocks])
        self.has, self.x, self.y = np.zeros((3, len(stocks), len(self.years)))
        for place, each in enumerate(stocks):
            cells = place, np.searchsorted(self.years, each.years)
            self.has[cells], self.x[cells], self.y[cells] = 1, each.spawners / self.scales[place] - 1, each.log_ratios
        self.count, self.xx, self.xy = self.has.sum(axis=1), np.vecdot(self.x, self.x), np.vecdot(self.x, self.y)
        self.y_sum, self.yy = self.y.sum(axis=1), np.vecdot(self.y, self.y)
        self.in_mean = self.has.any(axis=0) / len(held)
        self.random = random = np.random.default_rng([seed, 5])
        self.trend, self.variance = np.zeros((AT_ONCE, len(self.years))), np.full((AT_ONCE, len(stocks)), 0.3)
        self.mean, self.spread, self.trend_sigma, self.phi = random.uniform(0.1, 0.9, (4, AT_ONCE))

    def _move_population(self, a_hat: Floats, a_variance: Floats, slope: Floats, slope_variance: Floats) -> None:
        """`mean` and `spread`, with the curves integrated out. `a_hat` and `slope` are least-squares a and beta."""
        from scipy.special import ndtr

        def marginal(spread: Floats, mean: Floats | None) -> tuple[Floats, Floats]:
            """A mean, drawn unless it is given; and the log density of ln(spread), with P(every beta > 0)."""
            weights = 1 / (a_variance + spread[:, None] ** 2)
            total = weights.sum(axis=1)
            centre = np.vecdot(weights, a_hat) / total
            mean = self.random.normal(centre, total**-0.5) if mean is None else mean
            shrinkage = slope_variance * weights
            z = (slope + shrinkage * (mean[:, None] - a_hat)) / np.sqrt(slope_variance * (1 - shrinkage))
            terms = np.log(weights * ndtr(np.maximum(z, -25)) ** 2) - weights * (a_hat - centre[:, None]) ** 2
            return mean, np.where(spread < MOST_SD, terms.sum(axis=1) / 2 + np.log(spread / np.sqrt(total)), -np.inf)

        _, density = marginal(self.spread, self.mean)
        for size in (1.2, 2 / np.sqrt(len(self.count))):
            spread = self.spread * np.exp(size * self.random.standard_normal(AT_ONCE))
            mean, new = marginal(spread, None)
            self.mean, self.spread, density = np.where(
                accepts(new - density, self.random), (mean, spread, new), (self.mean, self.spread, density)
            )

    def _move_curves(self) -> Floats:
        """Each beta from its truncated normal, then the level and the variance. It gives beta's untruncated mean."""
        from scipy.special import log_ndtr, ndtri_exp

        random, trend = self.random, self.trend
        level, slope = (self.y_sum - trend @ self.has.T) / self.count, (trend @ self.x.T - self.xy) / self.xx
        level_variance, slope_variance = self.variance / self.count, self.variance / self.xx
        self._move_population(level + slope, level_variance + slope_variance, slope, slope_variance)
        mean, among = self.mean[:, None], self.spread[:, None] ** 2
        shrinkage = slope_variance / (level_variance + slope_variance + among)
        free_beta, sd = slope + shrinkage * (mean - level - slope), np.sqrt(slope_variance * (1 - shrinkage))
        self.beta = free_beta - sd * ndtri_exp(log_ndtr(free_beta / sd) - random.exponential(size=sd.shape))
        shrinkage = level_variance / (level_variance + among)
        self.level = level + shrinkage * (mean - self.beta - level)
        self.level += np.sqrt(shrinkage * among) * random.standard_normal(sd.shape)
        squares = self.yy - 2 * trend @ self.y.T + trend**2 @ self.has.T
        squares += self.count * self.level * (self.level - 2 * level) + self.xx * self.beta * (self.beta - 2 * slope)
        self.variance = (VAGUE_SQUARES + squares) / random.chisquare(self.count + VAGUE_COUNT, sd.shape)
        return free_beta

    def _move_trend(self) -> None:
        """The trend is normal(inv(Q) b, inv(Q)). Q = L D L' is tridiagonal, as is that of all the chains end to end."""
        from scipy.linalg.lapack import dpttrf, dpttrs

        random, weights, (_, size) = self.random, 1 / self.variance, self.trend.shape
        data_precision = weights @ self.has
        b = weights @ self.y - (weights * self.level) @ self.has + (weights * self.beta) @ self.x

        def marginal(sigma: Floats, phi: Floats) -> list[Floats]:
            """The log density of ln(sigma) and arctanh(phi), with the trend integrated out; those; D, L, inv(Q) b."""
            diagonal, below = data_precision + ((1 + phi**2) / sigma**2)[:, None], np.zeros(b.shape)
            diagonal[:, :: size - 1] = data_precision[:, :: size - 1] + 1 / sigma[:, None] ** 2
            below[:, :-1] = (-phi / sigma**2)[:, None]
            pivots, links, _ = dpttrf(diagonal.ravel(), below.ravel()[:-1], overwrite_d=True, overwrite_e=True)
            diagonal, below.ravel()[:-1] = pivots.reshape(b.shape), links
            centre = dpttrs(pivots, links, b.ravel())[0].reshape(b.shape)
            density = (np.vecdot(b, centre) - np.log(diagonal).sum(axis=1) + 3 * np.log1p(-(phi**2))) / 2
            density = np.where((sigma < MOST_SD) & (abs(phi) < MOST_PHI), density - (size - 1) * np.log(sigma), -np.inf)
            return [density, sigma, phi, diagonal, below, centre]

        density, sigma, phi, diagonal, below, centre = state = marginal(self.trend_sigma.copy(), self.phi.copy())
        for step_sd in (0.9, 0.35):
            steps = step_sd * random.standard_normal((2, AT_ONCE))
            proposal = marginal(sigma * np.exp(steps[0]), np.tanh(np.arctanh(phi) + steps[1]))
            accepted = np.flatnonzero(accepts(proposal[0] - density, random))
            for current, proposed in zip(state, proposal, strict=True):
                current[accepted] = proposed[accepted]
        noise, below = np.sqrt(diagonal.ravel()) * random.standard_normal(b.size), below.ravel()[:-1]
        noise[1:] += below * noise[:-1]
        self.trend = centre + dpttrs(diagonal.ravel(), below, noise)[0].reshape(b.shape)
        self.trend_sigma, self.phi = sigma, phi

    def _move_trend_process(self) -> None:
        """Its phi and sigma; and its level, which the data cannot tell from that of the stocks."""
        random, trend, size = self.random, self.trend, len(self.years)
        first, before, after = trend[:, 0], trend[:, :-1], trend[:, 1:]
        squares = np.vecdot(before, before) - first**2
        phi = random.normal(np.vecdot(before, after) / squares, self.trend_sigma / np.sqrt(squares))
        log_ratio = (np.log1p(-np.minimum(phi**2, MOST_PHI)) - np.log1p(-(self.phi**2))) / 2  # Of the first year.
        self.phi = phi = np.where(accepts(log_ratio, random) & (abs(phi) < MOST_PHI), phi, self.phi)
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
    """`draws` of the joint posterior, under PRIORS. Each stock has broods that a curve can be fitted to."""
    sampler = _Chains(stocks, seed)
    with threadpool_limits(1):
        return Draws(sampler.years, *chains.run(sampler.sweep, draws, seed, warm_up=30, thin=2))
