"""The residual bootstrap of a Ricker fit (Efron 1982; as used by Clark 2001)."""

from dataclasses import dataclass

import numpy as np

from salmon_wh.errors import SalmonError
from salmon_wh.stats import ricker
from salmon_wh.stats.estimate import Estimate, Floats, known, require_draws

MOST_DRAWS = 10_000_000
_CELLS_AT_ONCE = 2**16  # Keeps the working arrays in the processor's cache.

# As beta falls to zero these rise without bound; as alpha falls to 1 these fall to zero.
_UNBOUNDED_WITHOUT_DENSITY = frozenset(ricker.REFERENCE_POINTS) - {"u_msy"}
_ZERO_WITHOUT_YIELD = frozenset(ricker.REFERENCE_POINTS) - {"s_max"}


def _quantile(ranked: Floats, share: float) -> float | None:
    place, part = divmod((len(ranked) - 1) * share, 1)
    below, above = map(float, ranked[int(place) : int(place) + 2])
    return known(below + part * (above - below))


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
        """Each fitted value with the spread and percentile limits of its draws.

        A draw with alpha under 1 has no yield, and its S_MSY counts as zero. One with no density dependence has
        no peak: it ranks above all others, and is left out of the mean and SD. A limit that falls among either
        kind is unknown.
        """
        tail = (1 - level) / 2
        has_no_yield = self.draws["ln_alpha"] <= 0
        has_no_peak = (self.draws["beta"] <= 0) & ~has_no_yield
        found = {}
        for name, value in self.fit.values().items():
            draws = self.draws[name].copy()
            if name in _ZERO_WITHOUT_YIELD:
                draws[has_no_yield] = 0
            if name == "s_msy_hilborn":  # As older reports have it: the bare formula, even where it is negative.
                slopes_down = self.draws["beta"] > 0
                draws[slopes_down] = ricker.hilborn(self.draws["ln_alpha"], self.draws["beta"])[slopes_down]
            if name in _UNBOUNDED_WITHOUT_DENSITY:
                draws[has_no_peak] = np.inf
            draws.sort()  # Infinity and then NaN come last.
            ranked, finite = draws[: np.searchsorted(draws, np.nan)], draws[: np.searchsorted(draws, np.inf)]
            if value is None or len(finite) < 2:
                found[name] = Estimate(value)
                continue
            lower, median, upper = (_quantile(ranked, share) for share in (tail, 0.5, 1 - tail))
            if name in _ZERO_WITHOUT_YIELD and self.without_yield >= tail * len(draws):
                lower = None
            with np.errstate(over="ignore"):
                mean, sd = finite.mean(), finite.std(ddof=1)
            found[name] = Estimate(value, known(sd), lower, upper, known(mean), median, known(mean - value))
        return found


def bootstrap_ricker(
    fit: ricker.RickerFit, draws: int, seed: int, *, rescale: bool = False, spawner_error: float | Floats = 0.0
) -> Bootstrap:
    """Refit the curve to `draws` data sets, each the fitted recruits times residuals drawn with replacement.

    `rescale` divides the residuals by sqrt(1 - 2 / n), as least squares leaves them too small (Wu 1986).
    `spawner_error` also multiplies each brood's spawners, and not its recruits, by an error with mean one: uniform
    within plus or minus a number (McPherson and Carlile 1997), or lognormal with each brood's CV in an array.
    The lognormal correction, if the fit has it, uses each draw's own sigma. The same seed gives the same
    draws, whatever the order of the broods.
    """
    require_draws(draws, seed, MOST_DRAWS)
    if not isinstance(spawner_error, np.ndarray) and not 0 <= spawner_error < 1:
        raise SalmonError(f"The spawner error is a share from 0 to under 1, such as 0.2; not {spawner_error:g}.")
    order = np.lexsort((fit.recruits, fit.spawners))
    spawners, residuals = fit.spawners[order], fit.residuals[order] / (np.sqrt(1 - 2 / fit.n) if rescale else 1)
    random, block = np.random.default_rng(seed), max(_CELLS_AT_ONCE // fit.n, 1)
    lines = np.empty((3, draws))
    for start in range(0, draws, block):
        shape = (min(block, draws - start), fit.n)
        drawn, departures = spawners, residuals.take(random.integers(fit.n, size=shape))
        if np.any(spawner_error):
            if isinstance(spawner_error, np.ndarray):
                spread = np.sqrt(np.log1p(spawner_error[order] ** 2))
                errors = random.lognormal(-(spread**2) / 2, spread, shape)
            else:
                errors = random.uniform(1 - spawner_error, 1 + spawner_error, shape)
            drawn = spawners * errors
            departures += fit.beta * (drawn - spawners) - np.log(errors)
        lines[:, start : start + block] = ricker.least_squares(drawn, departures)
    # Least squares is linear, so the fit to the departures from the curve is each draw's own departure from it.
    return Bootstrap(
        fit, ricker.quantities(fit.intercept + lines[0], fit.beta + lines[1], lines[2], bias_correct=fit.bias_correct)
    )
