"""Risk analysis for a lower-bound goal (Bernard and others 2009, ADF&G Special Publication 09-09).

Log spawners are stationary, and AR(1). Concern is raised by some years in a row below the bound.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from salmon_wh.stats import residuals
from salmon_wh.stats.estimate import Floats, Places

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(120)
_FAR = 7.0  # Standard deviations.
_LEAST_FREEDOM = 3


def _all_below(z: float, phi: float, years: int) -> float:
    """The chance that a standard AR(1) series stays under z, by quadrature from each year to the next."""
    half = (float(np.clip(z, -_FAR, _FAR)) + _FAR) / 2
    x, weights, variance = -_FAR + half * (_NODES + 1), half * _WEIGHTS, 1 - phi**2
    step = np.exp(-((x[:, None] - phi * x) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance) * weights
    density = np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)
    for _ in range(years - 1):
        density = step @ density
    return float(np.clip(weights @ density, 0, 1))


@dataclass(frozen=True)
class Escapements:
    """The mean, SD and first autocorrelation of log spawners. `phi` is that autocorrelation, less its bias."""

    count: int
    mean: float
    sd: float
    phi: float
    autocorrelation: float | None

    def concern(self, bound: float, years: int, decline: float = 0) -> float:
        """The chance of `years` in a row below the bound, after the mean has fallen by the share `decline`."""
        count, phi, lags = self.count, self.phi, np.arange(1, self.count)
        # Correlated years fix the mean less well, vary less than the stock does, and give fewer degrees of freedom.
        of_mean = (1 + 2 * np.sum((1 - lags / count) * phi**lags)) / count
        spread = self.sd * np.sqrt((1 + of_mean) * (1 - 1 / count) / (1 - of_mean))
        freedom = max((count - 1) * (1 - phi**2) / (1 + phi**2), _LEAST_FREEDOM)
        one_year = special.stdtr(freedom, (np.log(bound / (1 - decline)) - self.mean) / spread)
        return _all_below(special.ndtri(one_year), phi, years) if phi else float(one_year**years)

    def bound(self, years: int, decline: float, risk: float | None) -> float:
        """The bound whose chance of needless concern is `risk`; with none, as great as that of missing the decline."""

        def excess(log_bound: float) -> float:
            bound = np.exp(log_bound)
            return self.concern(bound, years) - (risk or 1 - self.concern(bound, years, decline))

        reach = 100 * self.sd - np.log1p(-decline)
        return float(np.exp(optimize.brentq(excess, self.mean - reach, self.mean + reach, xtol=1e-9)))


def describe(years: Places, spawners: Floats) -> Escapements:
    logs = np.log(spawners)
    first = residuals.autocorrelation(years, logs).acf[0]
    return Escapements(
        len(logs), float(logs.mean()), float(logs.std(ddof=1)), residuals.persistence(years, logs), first
    )
