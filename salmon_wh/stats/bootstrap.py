"""The residual bootstrap of a Ricker fit (Efron 1982), as used by Clark 2001 and by McPherson and Carlile 1997.

Each draw refits ln(R*/S*) on S*, where ln R* is the fitted ln R plus a resampled residual, and S* is S times any error.
"""

from dataclasses import dataclass

import numpy as np

from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.stats import curves, ricker
from salmon_wh.stats.estimate import Estimate, Floats, require_draws

MOST_DRAWS = 10_000_000
_CELLS_AT_ONCE = 2**16  # Keeps the working arrays in the processor's cache.


@dataclass(frozen=True)
class Bootstrap:
    """The draws of every quantity. A draw with no S_MSY has NaN for its reference points."""

    fit: ricker.RickerFit
    draws: dict[str, Floats]

    @property
    def without_density_dependence(self) -> int:
        return int(np.count_nonzero((self.draws["beta"] <= 0) & (self.draws["ln_alpha"] > 0)))

    @property
    def without_yield(self) -> int:
        return int(np.count_nonzero(self.draws["ln_alpha"] <= 0))

    def estimates(self, level: float) -> dict[str, Estimate]:
        """Each fitted value, with its bootstrap SE, percentile interval and bias (mean of the draws less the value)."""
        summary = curves.summarise(self.draws, level)
        for name, value in self.fit.values().items():
            if value is None or (mean := summary[name].mean) is None:
                summary[name] = Estimate(value)
            else:
                summary[name] = summary[name]._replace(estimate=value, bias=mean - value)
        return summary


def _fit_departures(fit: ricker.RickerFit, spawners: Floats, moved: Floats, departures: Floats) -> Floats:
    """The line through ln(R*/S*) less the fitted curve at S*, which is `moved`. NaN is a missing brood."""
    x, y = moved, departures + fit.beta * (moved - spawners) - np.log(moved / spawners)
    is_known = np.isfinite(y)
    if is_known.all():
        return np.array(ricker.least_squares(x, y))
    if (counts := is_known.sum(axis=1)).min() < 3:
        raise CannotEstimate.of("too-few-broods-in-draw")
    # A brood that is put at the means of the others does not move their line.
    x, y = (np.where(is_known, each, np.mean(each, axis=1, where=is_known, keepdims=True)) for each in (x, y))
    intercept, beta, sigma = ricker.least_squares(x, y)
    return np.array([intercept, beta, sigma * np.sqrt((fit.n - 2) / (counts - 2))])


def _from_departures(fit: ricker.RickerFit, lines: Floats) -> Bootstrap:
    """Least squares is linear, so the fit to the departures from the curve is each draw's own departure from it."""
    ln_alpha, beta, sigma = fit.intercept + lines[0], fit.beta + lines[1], lines[2]
    return Bootstrap(fit, curves.quantities(ln_alpha, beta, sigma, bias_correct=fit.bias_correct))


def refit(fit: ricker.RickerFit, spawners: Floats, recruits: Floats) -> Bootstrap:
    """Fit each row of redrawn spawners and recruits, (draws, broods), with no resampling of the residuals."""
    with np.errstate(divide="ignore", invalid="ignore"):
        lines = _fit_departures(fit, fit.spawners, spawners, fit.residuals + np.log(recruits / fit.recruits))
        return _from_departures(fit, lines)


def bootstrap_ricker(
    fit: ricker.RickerFit,
    draws: int,
    seed: int,
    *,
    rescale: bool = False,
    spawner_error: float | Floats = 0.0,
    redrawn: tuple[Floats, Floats] | None = None,
) -> Bootstrap:
    """Refit the curve to `draws` data sets. A seed gives the same draws, whatever the order of the broods.

    rescale: divide the residuals by sqrt(1 - 2 / n) (Wu 1986; McPherson and Carlile 1997, equation 11).
    spawner_error: S* / S has a mean of one. Given a number x, it is uniform on 1 - x to 1 + x, as McPherson and
        Carlile have it; given each brood's CV, it is lognormal. The recruits do not move with it.
    redrawn: in its place, each draw's spawners and recruits, (draws, broods), before a residual is added.

    The lognormal bias correction, if the fit has it, uses each draw's sigma.
    """
    require_draws(draws, seed, MOST_DRAWS)
    if not isinstance(spawner_error, np.ndarray) and not 0 <= spawner_error < 1:
        raise SalmonError.of("spawner-error-out-of-range", spawner_error=spawner_error)
    order = np.lexsort((fit.recruits, fit.spawners))
    spawners, residuals = fit.spawners[order], fit.residuals[order] / (np.sqrt(1 - 2 / fit.n) if rescale else 1)
    random, block = np.random.default_rng(seed), max(_CELLS_AT_ONCE // fit.n, 1)
    lines = np.empty((3, draws))
    for start in range(0, draws, block):
        shape = (min(block, draws - start), fit.n)
        departures = residuals.take(random.integers(fit.n, size=shape))
        if redrawn:
            moved, recruits = (each[start : start + block, order] for each in redrawn)
            with np.errstate(divide="ignore", invalid="ignore"):
                line = _fit_departures(fit, spawners, moved, departures + np.log(recruits / fit.recruits[order]))
        elif np.any(spawner_error):
            if isinstance(spawner_error, np.ndarray):
                log_sd = np.sqrt(np.log1p(spawner_error[order] ** 2))
                factors = random.lognormal(-(log_sd**2) / 2, log_sd, shape)
            else:
                factors = random.uniform(1 - spawner_error, 1 + spawner_error, shape)
            line = _fit_departures(fit, spawners, spawners * factors, departures)
        else:
            line = np.array(ricker.least_squares(spawners, departures))
        lines[:, start : start + block] = line
    return _from_departures(fit, lines)
