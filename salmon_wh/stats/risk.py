"""Risk analysis for a lower-bound goal (Bernard and others 2009, ADF&G Special Publication 09-09).

Log spawners are stationary, and AR(1). Concern is raised by k years in a row below the bound. One year's probability
is from a predictive t distribution; that of k years joins them by a Gaussian copula with correlation phi^lag.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from salmon_wh.stats import residuals
from salmon_wh.stats.distributions import normal_quantile, t_cdf
from salmon_wh.stats.estimate import Floats, Places

_FAR = 7.0  # Standard deviations.
_LEAST_DF = 3
_gauss_legendre = cache(lambda: np.polynomial.legendre.leggauss(120))


def _all_below(one_year: float, phi: float, years: int) -> float:
    """P(a standard AR(1) series stays under its `one_year` quantile), by quadrature from each year to the next."""
    z, (nodes, weights) = normal_quantile(min(max(one_year, 1e-15), 1 - 1e-15)), _gauss_legendre()
    half = (float(np.clip(z, -_FAR, _FAR)) + _FAR) / 2
    x, weights, variance = -_FAR + half * (nodes + 1), half * weights, 1 - phi**2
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
        """P(`years` in a row below the bound, in fish), after the mean has fallen by the share `decline`."""
        count, phi, lags = self.count, self.phi, np.arange(1, self.count)
        # Correlated years fix the mean less well, vary less than the stock does, and give fewer degrees of freedom.
        var_of_mean = (1 + 2 * np.sum((1 - lags / count) * phi**lags)) / count
        predictive_sd = self.sd * np.sqrt((1 + var_of_mean) * (1 - 1 / count) / (1 - var_of_mean))
        df = max((count - 1) * (1 - phi**2) / (1 + phi**2), _LEAST_DF)
        one_year = t_cdf((np.log(bound / (1 - decline)) - self.mean) / predictive_sd, df)
        return _all_below(one_year, phi, years) if phi else one_year**years

    def bound(self, years: int, decline: float, risk: float | None) -> float:
        """The bound at which P(needless concern) is `risk`; with no `risk`, at which it is P(missing the decline)."""
        from scipy import optimize

        def excess(log_bound: float) -> float:
            bound = np.exp(log_bound)
            return self.concern(bound, years) - (risk or 1 - self.concern(bound, years, decline))

        reach = 100 * self.sd - np.log1p(-decline)
        return float(np.exp(optimize.brentq(excess, self.mean - reach, self.mean + reach, xtol=1e-9)))


def describe(years: Places, spawners: Floats) -> Escapements:
    logs = np.log(spawners)
    lag_1 = residuals.autocorrelation(years, logs).acf[0]
    return Escapements(
        len(logs), float(logs.mean()), float(logs.std(ddof=1)), residuals.persistence(years, logs), lag_1
    )
