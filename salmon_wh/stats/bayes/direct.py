"""Posteriors of spawner-recruit models that can be drawn directly, with no chain. The errors e are normal(0, sigma^2).

    model             ln(R/S), before any covariates     on the grid
    ricker            a - beta S + e
    ricker-ar1        a - beta S + w_t                   phi, in w_t = phi w_t-1 + e_t, which starts stationary
    ricker-varying    a_t - beta S + e                   s / (s + sigma), where s is the SD of the random walk a_t
    beverton-holt     a - ln(1 + beta S) + e             beta

Given the grid's parameter, each is a regression on X with n rows, k columns and errors of covariance sigma^2 C. Under
priors flat in the coefficients and in ln(sigma), with RSS the generalised residual sum of squares:

    p(grid's parameter | data) is proportional to its prior times |C|^-1/2 |X' inv(C) X|^-1/2 RSS^-(n - k)/2

Then sigma^2 is RSS / chi-square(n - k), and the coefficients are normal. Rejection sampling applies their own priors.
"""

from collections.abc import Collection
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from salmon_wh.errors import CannotEstimate
from salmon_wh.stats import curves, ricker
from salmon_wh.stats.bayes.priors import Priors
from salmon_wh.stats.estimate import Floats, Places, require_draws
from salmon_wh.stats.residuals import step_of

AR1, VARYING = "ricker-ar1", "ricker-varying"
MODELS = (curves.RICKER, AR1, VARYING, curves.BEVERTON_HOLT)
MOST_DRAWS = 1_000_000
_CELLS = 200
_LEAST_ACCEPTED = 0.002
_ON_GRID = {AR1: "phi", VARYING: "drift_share", curves.BEVERTON_HOLT: "beta"}


@dataclass(frozen=True)
class Broods:
    """In order of year, with gaps where broods are missing. `covariates` has one column for each."""

    years: Places
    spawners: Floats
    recruits: Floats
    covariates: Floats
    has_lines: bool = False  # True for pink salmon, whose odd and even years do not follow from each other.

    def take(self, places: slice | Places) -> "Broods":
        by_brood = ("years", "spawners", "recruits", "covariates")
        return replace(self, **{name: getattr(self, name)[places] for name in by_brood})

    def without(self, years: Collection[int]) -> "Broods":
        return self.take(np.flatnonzero(~np.isin(self.years, list(years))))

    @property
    def log_ratios(self) -> Floats:
        return np.log(self.recruits / self.spawners)


def parameters(model: str, has_covariates: bool) -> list[str]:
    """The parameters of a model that take priors."""
    names = list(dict.fromkeys(["ln_alpha", "beta", "sigma", _ON_GRID.get(model, "beta")]))
    return [*names, "effect"] if has_covariates else names


def walk(steps: Floats) -> Floats:
    """Covariances of a random walk that is zero at step zero."""
    return (abs(steps[:, None]) + abs(steps) - abs(steps[:, None] - steps)) / 2


def drift(steps: Floats, residuals: Floats, sigma: Floats, share: Floats, seed: int) -> Floats:
    """A simulation smoother: a draw of the random walk in each row of `residuals`, (draws, broods)."""
    variances, axes = np.linalg.eigh(walk(steps))
    signal = (share / (1 - share))[:, None] ** 2 * variances.clip(0)
    shrinkage = signal / (1 + signal)
    noise = np.random.default_rng([seed, 1]).standard_normal(shrinkage.shape) * sigma[:, None]
    return (shrinkage * (residuals @ axes) + np.sqrt(shrinkage) * noise) @ axes.T


@dataclass(frozen=True)
class _Model:
    """A model, with the units that the broods it is fitted to give it."""

    name: str
    fitted: Broods

    @property
    def scale(self) -> float:
        return float(self.fitted.spawners.mean())

    def steps(self, broods: Broods) -> Floats:
        """Broods since the last that is fitted. One line of pink salmon has a brood every second year."""
        return (broods.years - int(self.fitted.years[-1])) / step_of(broods.years)

    def standardised(self, broods: Broods) -> Floats:
        fitted = self.fitted.covariates
        return (broods.covariates - fitted.mean(axis=0)) / fitted.std(axis=0, ddof=1)

    def value(self, places: Floats) -> Floats:
        """The grid's parameter at places on it. Beverton-Holt's is even in ln(1 + beta * mean spawners)."""
        return np.expm1(places) / self.scale if self.name == curves.BEVERTON_HOLT else places

    def whitened(self, broods: Broods, places: Floats) -> tuple[Floats, Floats]:
        """At each place, the predictors and then the response with independent errors; and each error's log scale.

        Each row rests on earlier broods alone, so its residual is that of a prediction one step ahead.
        """
        value, count = self.value(places)[:, None, None], len(broods.years)
        density = [] if self.name == curves.BEVERTON_HOLT else [-broods.spawners / self.scale]
        columns = np.column_stack([np.ones(count), *density, self.standardised(broods), broods.log_ratios])
        system = np.tile(columns, (len(places), 1, 1))
        if self.name == AR1:  # Each brood follows from the last of its line; the first of a line, from none.
            steps = broods.years / 2 if broods.has_lines else self.steps(broods)
            lags = np.subtract.outer(steps, steps)
            lags[(lags <= 0) | (lags % 1 != 0)] = np.inf
            carried = value[:, 0] ** lags.min(axis=1)
            scales = np.sqrt((1 - carried**2) / (1 - value[:, 0] ** 2))
            return (system - carried[..., None] * columns[lags.argmin(axis=1)]) / scales[..., None], np.log(scales)
        if self.name == VARYING:
            root = np.linalg.cholesky(np.eye(count) + (value / (1 - value)) ** 2 * walk(self.steps(broods)))
            return np.linalg.solve(root, system).astype(float), np.log(np.diagonal(root, axis1=1, axis2=2))
        if self.name == curves.BEVERTON_HOLT:
            system[..., -1] += curves.crowding(self.name, value[:, 0], broods.spawners)
        return system, np.zeros((len(places), count))

    def span(self, priors: Priors) -> tuple[float, float]:
        prior = priors[_ON_GRID[self.name]]
        if self.name != curves.BEVERTON_HOLT:
            return prior.lower, prior.upper
        # Past this beta, the recruits would need an alpha that its prior rules out.
        recruits = np.log(self.fitted.recruits / self.scale)
        most = max(priors["ln_alpha"].upper - recruits.mean(), 0) + 0.1 + 8 * recruits.std() / np.sqrt(len(recruits))
        lower, upper = np.log1p(np.array([prior.lower, prior.upper]) * self.scale)
        return lower, min(upper, lower + most)


class _Grid:
    """The regression at the middle of each cell, and the cell's posterior probability."""

    def __init__(self, model: _Model, priors: Priors, span: tuple[float, float] | None) -> None:
        self.width = (span[1] - span[0]) / _CELLS if span else 0.0
        self.places = span[0] + self.width * (np.arange(_CELLS) + 0.5) if span else np.zeros(1)
        system, log_scales = model.whitened(model.fitted, self.places)
        self.df = system.shape[1] - system.shape[2] + 1
        triangle = np.asarray(np.linalg.qr(system, mode="r"))
        pivots = abs(np.diagonal(triangle, axis1=1, axis2=2))
        if pivots[:, :-1].min() < 1e-8:
            raise CannotEstimate.of("covariate-collinear")
        self.covariance_root = np.linalg.inv(triangle[:, :-1, :-1])  # Of the coefficients, over sigma^2.
        self.centre = (self.covariance_root @ triangle[:, :-1, -1:])[..., 0]
        self.root_rss = np.maximum(pivots[:, -1], 1e-12)
        log_posterior = -log_scales.sum(axis=1) - np.log(pivots[:, :-1]).sum(axis=1) - self.df * np.log(self.root_rss)
        if model.name in (AR1, VARYING):
            log_posterior += priors[_ON_GRID[model.name]].log_density(self.places)
        elif span and "beta" in priors.given:
            log_posterior += priors["beta"].log_density(model.value(self.places)) + self.places
        posterior = np.exp(log_posterior - log_posterior.max())
        self.probabilities = posterior / posterior.sum()


def _fine_grid(model: _Model, priors: Priors) -> _Grid:
    """A grid that is narrowed until the posterior covers many cells."""
    grid = _Grid(model, priors, model.span(priors) if model.name in _ON_GRID else None)
    for _ in range(6):
        first, last = np.flatnonzero(grid.probabilities > 1e-12)[[0, -1]]
        if not grid.width or last - first > _CELLS / 2:
            break
        ends = grid.places[[max(first - 1, 0), min(last + 1, _CELLS - 1)]]
        grid = _Grid(model, priors, (ends[0] - grid.width / 2, ends[1] + grid.width / 2))
    return grid


@dataclass(frozen=True)
class Posterior:
    """Independent draws. In a random walk, ln(alpha) is that of the last brood; with covariates, at their means."""

    model: _Model
    grid: _Grid
    cells: Places
    on_grid: Floats
    coefficients: Floats
    sigma: Floats

    @property
    def curve(self) -> str:
        return self.model.name if self.model.name == curves.BEVERTON_HOLT else curves.RICKER

    @property
    def intercept(self) -> Floats:
        return self.coefficients[:, 0]

    @cached_property
    def beta(self) -> Floats:
        return self.coefficients[:, 1] / self.model.scale if self.curve == curves.RICKER else self.on_grid

    @property
    def phi(self) -> Floats | None:
        return self.on_grid if self.model.name == AR1 else None

    @property
    def sigma_alpha(self) -> Floats | None:
        """The standard deviation of the random walk's steps."""
        return self.sigma * self.on_grid / (1 - self.on_grid) if self.model.name == VARYING else None

    @property
    def effects(self) -> Floats:
        """The change in ln(R/S) for one standard deviation of each covariate."""
        return self.coefficients[:, 1 + (self.curve == curves.RICKER) :]

    def quantities(self, *, bias_correct: bool) -> dict[str, Floats]:
        return curves.quantities(
            self.intercept, self.beta, self.sigma, self.phi, bias_correct=bias_correct, curve=self.curve
        )

    def first(self, count: int) -> "Posterior":
        draws = ("cells", "on_grid", "coefficients", "sigma")
        return replace(self, **{name: getattr(self, name)[:count] for name in draws})

    def residuals(self) -> Floats:
        """Each brood's ln(R/S) less each draw's curve and covariates."""
        broods = self.model.fitted
        expected = self.intercept[:, None] - curves.crowding(self.curve, self.beta[:, None], broods.spawners)
        return broods.log_ratios - expected - self.effects @ self.model.standardised(broods).T

    def drift(self, seed: int) -> Floats:
        """For a random walk: each brood's ln(alpha) less the last brood's, in each draw."""
        return drift(self.model.steps(self.model.fitted), self.residuals(), self.sigma, self.on_grid, seed)

    def next_brood(self, broods: Broods) -> tuple[float, float]:
        """The log predictive density of the last brood's ln(R/S), and the error of its prediction.

        `broods` are those that were fitted, and one more.
        """
        system, log_scales = (each[self.cells, -1] for each in self.model.whitened(broods, self.grid.places))
        errors = system[:, -1] - np.vecdot(system[:, :-1], self.coefficients)
        densities = -((errors / self.sigma) ** 2 + np.log(2 * np.pi)) / 2 - np.log(self.sigma) - log_scales
        log_mean = densities.max() + np.log(np.exp(densities - densities.max()).mean())
        return float(log_mean), float(np.mean(errors * np.exp(log_scales)))


def _propose(model: _Model, grid: _Grid, count: int, random: np.random.Generator) -> Posterior:
    cells = random.choice(len(grid.probabilities), count, p=grid.probabilities)
    on_grid = model.value(grid.places[cells] + grid.width * (random.random(count) - 0.5))
    sigma = grid.root_rss[cells] / np.sqrt(random.chisquare(grid.df, count))
    noise = random.standard_normal((count, 1, grid.centre.shape[1]))
    coefficients = grid.centre[cells] + sigma[:, None] * np.vecdot(grid.covariance_root[cells], noise)
    return Posterior(model, grid, cells, on_grid, coefficients, sigma)


def _log_weights(drawn: Posterior, priors: Priors) -> Floats:
    """The log importance weights: each draw's prior over the one that it was proposed under."""
    weights = priors["ln_alpha"].log_density(drawn.intercept) + priors["effect"].log_density(drawn.effects).sum(axis=1)
    weights += priors["sigma"].log_density(drawn.sigma) + np.log(drawn.sigma)
    if drawn.curve == curves.RICKER:
        return weights + priors["beta"].log_density(drawn.beta)
    # Unless ln(alpha) is given a prior, U_MSY is uniform: it is 1 - exp(-ln(alpha) / 2).
    return weights if "ln_alpha" in priors.given else weights - drawn.intercept / 2


def require_a_curve(intercept: float, beta: float, priors: Priors, *, takes_priors: bool = True) -> None:
    """The rule for every model: where the data give no S_MSY, a default prior's bound must not supply one.

    The two figures are what the data give with no bounds, and no lognormal correction. `takes_priors` is false
    for a model whose priors the user cannot set.
    """
    if beta <= 0 and not {"beta", "s_max"} & priors.given.keys():
        raise CannotEstimate.of("no-density-dependence", takes_priors=takes_priors)
    if intercept <= 0 and not {"ln_alpha", "beta", "s_max"} & priors.given.keys():
        raise CannotEstimate.of("alpha-under-one")


def _centre(grid: _Grid) -> tuple[float, float]:
    intercept, beta = grid.probabilities @ grid.centre[:, :2]
    return intercept, round(beta, 9)  # A slope that is only rounding error is no slope.


def unbounded(model: str, broods: Broods) -> tuple[float, float]:
    """The intercept, and beta times the mean spawners, that the data alone give.

    A Beverton-Holt curve cannot rise, and so is judged by the plain Ricker curve, as is any model not drawn here.
    """
    ricker.usable(broods.spawners, broods.recruits)
    name = model if model in (AR1, VARYING) else curves.RICKER
    return _centre(_fine_grid(_Model(name, broods), Priors(name)))


def _conflict(drawn: Posterior, priors: Priors) -> CannotEstimate:
    medians = {"ln_alpha": np.median(drawn.intercept), "beta": np.median(drawn.beta), "sigma": np.median(drawn.sigma)}
    names = dict.fromkeys([*medians, *sorted(priors.given.keys() - {"s_max"})])
    return CannotEstimate.of("prior-data-conflict", priors=[priors.stated(name) for name in names], **medians)


def draw(model: str, broods: Broods, priors: Priors, draws: int, seed: int, *, needs_s_msy: bool = True) -> Posterior:
    """Draw a model's posterior. Refuses broods that no curve can be fitted to, and priors that the data rule out."""
    require_draws(draws, seed, MOST_DRAWS)
    ricker.usable(broods.spawners, broods.recruits)
    if len(broods.years) < (fewest := ricker.FEWEST_BROODS + broods.covariates.shape[1]):
        raise CannotEstimate.of("too-few-broods-for-covariates", fewest=fewest)
    if not np.ptp(broods.covariates, axis=0).all():
        raise CannotEstimate.of("covariate-constant")
    regression, random = _Model(model, broods), np.random.default_rng(seed)
    with threadpool_limits(1) if model == VARYING else nullcontext():  # Threads slow its many factorisations.
        grid = _fine_grid(regression, priors)
    if needs_s_msy:
        require_a_curve(*(unbounded(model, broods) if model == curves.BEVERTON_HOLT else _centre(grid)), priors)
    # A draw is kept if its weight, over a uniform number, beats the greatest weight seen.
    batches: list[list[Any]] = []
    greatest, size = -np.inf, min(max(draws + draws // 4, min(5 * draws, 10_000)), 250_000)
    while True:
        drawn = _propose(regression, grid, size, random)
        weights = _log_weights(drawn, priors)
        greatest, scores = max(greatest, weights.max()), weights + random.exponential(size=size)
        parts = (scores, drawn.cells, drawn.on_grid, drawn.coefficients, drawn.sigma)
        batches.append([part[scores > greatest] for part in parts])
        accepted = sum(np.count_nonzero(batch[0] > greatest) for batch in batches)
        if accepted >= draws:
            break
        if len(batches) > 4 and accepted < _LEAST_ACCEPTED * size * len(batches):
            raise _conflict(drawn, priors)
    scores, *columns = map(np.concatenate, zip(*batches, strict=True))
    return Posterior(regression, grid, *(column[scores > greatest][:draws] for column in columns))


def displacements(model: str, broods: Broods, spawners: Floats, recruits: Floats, priors: Priors, seed: int) -> Floats:
    """How far ln(alpha) and ln(beta) move when each row of other spawners and recruits is fitted in the broods' place.

    They are measured from their own mean: errors that are added to data which already hold some would bias the
    curve twice. A brood that is NaN in a row is left out of it.
    """
    centres = []
    for spawners_row, recruits_row in zip(spawners, recruits, strict=True):
        is_known = (spawners_row > 0) & (recruits_row > 0)
        kept = replace(broods, spawners=spawners_row, recruits=recruits_row).take(np.flatnonzero(is_known))
        drawn = draw(model, kept, priors, 1000, seed, needs_s_msy=False)
        centres.append([drawn.intercept.mean(), np.log(drawn.beta.mean())])
    return np.array(centres) - np.mean(centres, axis=0)
