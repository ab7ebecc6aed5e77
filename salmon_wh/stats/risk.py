"""Risk analysis for a lower-bound goal (Bernard and others 2009, ADF&G Special Publication 09-09).

Log spawners are stationary, and either independent or AR(1). Concern is raised by some years in a row below the bound.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from salmon_wh.stats import residuals
from salmon_wh.stats.estimate import Floats, Places

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(120)
_FAR = 7.0  # Standard deviations.
_MOST_PHI = 0.95


def _all_below(z: float, phi: float, years: int) -> float:
    """The chance that a standard AR(1) series stays under z, by quadrature from each year to the next."""
    half = (float(np.clip(z, -_FAR, _FAR)) + _FAR) / 2
    x, weights, variance = -_FAR + half * (_NODES + 1), half * _WEIGHTS, 1 - phi**2
    step = np.exp(-((x[:, None] - phi * x) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance) * weights
    start = np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)
    return float(np.clip(weights @ np.linalg.matrix_power(step, years - 1) @ start, 0, 1))


@dataclass(frozen=True)
class Escapements:
    """The mean, SD and first autocorrelation of log spawners. `phi` is zero unless it is significant."""

    count: int
    mean: float
    sd: float
    phi: float
    autocorrelation: float | None

    def concern(self, bound: float, years: int, decline: float = 0) -> float:
        """The chance of `years` in a row below the bound, after the mean has fallen by the share `decline`."""
        spread = self.sd * np.sqrt(1 + (1 + self.phi) / (1 - self.phi) / self.count)
        one_year = special.stdtr(self.count - 1, (np.log(bound / (1 - decline)) - self.mean) / spread)
        return _all_below(special.ndtri(one_year), self.phi, years) if self.phi else float(one_year**years)

    def bound(self, years: int, decline: float, risk: float | None) -> float:
        """The bound whose chance of needless concern is `risk`; with none, as great as that of missing the decline."""

        def excess(log_bound: float) -> float:
            bound = np.exp(log_bound)
            return self.concern(bound, years) - (risk or 1 - self.concern(bound, years, decline))

        reach = 30 * self.sd - np.log1p(-decline)
        return float(np.exp(optimize.brentq(excess, self.mean - reach, self.mean + reach)))


def describe(years: Places, spawners: Floats) -> Escapements:
    logs = np.log(spawners)
    serial = residuals.autocorrelation(years, logs)
    first = serial.acf[0]
    phi = min(first, _MOST_PHI) if first is not None and first > serial.bound else 0.0
    return Escapements(len(logs), float(logs.mean()), float(logs.std(ddof=1)), phi, first)
