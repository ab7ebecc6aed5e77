"""The residual bootstrap of a Ricker fit (Efron 1982; as used by Clark 2001)."""

from dataclasses import dataclass

import numpy as np

from salmon_wh.errors import SalmonError
from salmon_wh.stats import ricker
from salmon_wh.stats.estimate import Estimate, Floats, known

FEWEST_DRAWS, MOST_DRAWS = 100, 10_000_000
_CELLS_AT_ONCE = 2**16  # Keeps the working arrays in the processor's cache.

# As beta falls to zero these rise without bound; as alpha falls to 1 these fall to zero.
_UNBOUNDED_WITHOUT_DENSITY = frozenset(ricker.REFERENCE_POINTS) - {"u_msy"}
_ZERO_WITHOUT_YIELD = frozenset(ricker.REFERENCE_POINTS) - {"s_max"}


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

        Draws with no S_MSY are left out. If they alone would fill a tail, that limit is unknown.
        """
        tail = (1 - level) / 2
        most_failures = tail * len(self.draws["beta"])
        no_upper = self.without_density_dependence >= most_failures
        no_lower = self.without_yield >= most_failures
        found = {}
        for name, value in self.fit.values().items():
            draws = np.sort(self.draws[name][np.isfinite(self.draws[name])])
            if value is None or len(draws) < 2:
                found[name] = Estimate(value)
                continue
            places = (len(draws) - 1) * np.array([tail, 0.5, 1 - tail])
            lower, median, upper = map(known, np.interp(places, np.arange(len(draws)), draws))
            lower = None if no_lower and name in _ZERO_WITHOUT_YIELD else lower
            upper = None if no_upper and name in _UNBOUNDED_WITHOUT_DENSITY else upper
            with np.errstate(over="ignore"):
                mean, sd = draws.mean(), draws.std(ddof=1)
            found[name] = Estimate(value, known(sd), lower, upper, known(mean), median, known(mean - value))
        return found


def bootstrap_ricker(fit: ricker.RickerFit, draws: int, seed: int) -> Bootstrap:
    """Refit the curve to `draws` data sets, each the fitted line plus residuals drawn with replacement.

    The lognormal correction, if the fit has it, uses each draw's own sigma. The same seed gives the same
    draws, whatever the order of the broods.
    """
    if not FEWEST_DRAWS <= draws <= MOST_DRAWS:
        raise SalmonError(f"The draws must number from {FEWEST_DRAWS} to {MOST_DRAWS:,}, not {draws:,}.")
    if not 0 <= seed < 2**63:
        raise SalmonError(f"The seed must be a whole number from 0 to {2**63 - 1}, not {seed}.")
    order = np.lexsort((fit.recruits, fit.spawners))
    spawners, residuals = fit.spawners[order], fit.residuals[order]
    line = fit.intercept - fit.beta * spawners
    random, block = np.random.default_rng(seed), max(_CELLS_AT_ONCE // fit.n, 1)
    lines = np.empty((3, draws))
    for start in range(0, draws, block):
        picks = random.integers(fit.n, size=(min(block, draws - start), fit.n))
        lines[:, start : start + block] = ricker.least_squares(spawners, line + residuals.take(picks))
    return Bootstrap(fit, ricker.quantities(lines[0], lines[1], lines[2], fit.bias_correct))
