"""The residual bootstrap of a Ricker fit (Efron 1982; as used by Clark 2001)."""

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
        """Each fitted value, with the spread and percentile limits of its draws."""
        found, drawn = {}, curves.summarise(self.draws, level)
        for name, value in self.fit.values().items():
            mean = drawn[name].mean
            has_both = value is not None and mean is not None
            found[name] = (
                drawn[name]._replace(estimate=value, bias=(mean or 0) - (value or 0)) if has_both else Estimate(value)
            )
        return found


def _departures(fit: ricker.RickerFit, spawners: Floats, moved: Floats, departures: Floats) -> Floats:
    """The least-squares line of departures from the curve, when the spawners have moved. NaN is a missing brood."""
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


def _drawn(fit: ricker.RickerFit, lines: Floats) -> Bootstrap:
    """Least squares is linear, so the fit to the departures from the curve is each draw's own departure from it."""
    return Bootstrap(
        fit, curves.quantities(fit.intercept + lines[0], fit.beta + lines[1], lines[2], bias_correct=fit.bias_correct)
    )


def refit(fit: ricker.RickerFit, spawners: Floats, recruits: Floats) -> Bootstrap:
    """Fit each row of other spawners and recruits of the same broods, with the residuals left in their places."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return _drawn(fit, _departures(fit, fit.spawners, spawners, fit.residuals + np.log(recruits / fit.recruits)))


def bootstrap_ricker(
    fit: ricker.RickerFit,
    draws: int,
    seed: int,
    *,
    rescale: bool = False,
    spawner_error: float | Floats = 0.0,
    redrawn: tuple[Floats, Floats] | None = None,
) -> Bootstrap:
    """Refit the curve to `draws` data sets, each the fitted recruits times residuals drawn with replacement.

    `rescale` divides the residuals by sqrt(1 - 2 / n), as least squares leaves them too small (Wu 1986).
    `spawner_error` also multiplies each brood's spawners, and not its recruits, by an error with mean one: uniform
    within plus or minus a number (McPherson and Carlile 1997), or lognormal with each brood's CV in an array.
    `redrawn` instead gives each draw's own spawners and recruits, before the residuals are drawn.
    The lognormal correction, if the fit has it, uses each draw's own sigma. The same seed gives the same
    draws, whatever the order of the broods.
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
                line = _departures(fit, spawners, moved, departures + np.log(recruits / fit.recruits[order]))
        elif isinstance(spawner_error, np.ndarray) and spawner_error.any():
            spread = np.sqrt(np.log1p(spawner_error[order] ** 2))
            line = _departures(fit, spawners, spawners * random.lognormal(-(spread**2) / 2, spread, shape), departures)
        elif np.any(spawner_error):
            line = _departures(
                fit, spawners, spawners * random.uniform(1 - spawner_error, 1 + spawner_error, shape), departures
            )
        else:
            line = np.array(ricker.least_squares(spawners, departures))
        lines[:, start : start + block] = line
    return _drawn(fit, lines)
