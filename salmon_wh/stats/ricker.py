"""The Ricker (1975) curve by ordinary least squares: ln(R/S) = ln(alpha) - beta S + e (Clark 2001, equation 2).

Spawners S and recruits R are in fish, one of each a brood. The errors e are independent and normal, with SD sigma.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from salmon_wh.errors import CannotEstimate
from salmon_wh.stats.curves import quantities
from salmon_wh.stats.distributions import chi_square_quantile, t_cdf, t_quantile
from salmon_wh.stats.estimate import Estimate, Floats, known

FEWEST_BROODS = 5


def least_squares(spawners: Floats, log_ratios: Floats) -> tuple[Floats, Floats, Floats]:
    """The intercept, beta and sigma (on n - 2 df) of ln(R/S) on S. Both are (..., broods), to fit many at once."""
    count = log_ratios.shape[-1]
    mean_x, mean_y = spawners.mean(axis=-1), log_ratios @ np.full(count, 1 / count)
    x, y = spawners - mean_x[..., None], log_ratios - mean_y[..., None]
    sxx, sxy, syy = np.vecdot(x, x), np.vecdot(x, y), np.vecdot(y, y)
    beta = -sxy / sxx
    return mean_y + beta * mean_x, beta, np.sqrt(np.maximum(syy + beta * sxy, 0) / (count - 2))


@dataclass(frozen=True)
class RickerFit:
    """A fitted curve. With `bias_correct`, ln_alpha and all that follows from it include sigma^2 / 2."""

    spawners: Floats
    recruits: Floats
    intercept: float
    beta: float
    sigma: float
    bias_correct: bool

    @property
    def n(self) -> int:
        return len(self.spawners)

    @property
    def ln_alpha(self) -> float:
        return self.intercept + self.bias_correct * self.sigma**2 / 2

    @property
    def residuals(self) -> Floats:
        return np.log(self.recruits / self.spawners) - (self.intercept - self.beta * self.spawners)

    @property
    def beta_sd(self) -> float:
        return float(self.sigma / np.sqrt(self.n * self.spawners.var()))

    @property
    def p_value(self) -> float:
        """Of the two-sided t test that beta is zero."""
        return 2 * t_cdf(-self.beta / self.beta_sd, self.n - 2) if self.sigma else 0.0

    @property
    def adjusted_r_squared(self) -> float:
        return float(1 - self.sigma**2 / np.log(self.recruits / self.spawners).var(ddof=1))

    def recruits_at(self, spawners: Floats) -> Floats:
        return spawners * np.exp(self.ln_alpha - self.beta * spawners)

    def values(self) -> dict[str, float | None]:
        fitted = quantities(*np.array([self.intercept, self.beta, self.sigma]), bias_correct=self.bias_correct)
        return {name: known(value) for name, value in fitted.items()}

    def estimates(self, level: float) -> dict[str, Estimate]:
        """Each quantity with its delta-method SE. The parameters have t (sigma, chi-square) confidence intervals."""
        df = self.n - 2
        # The mean of ln(R/S), beta and sigma have independent errors. Each row moves one of them.
        errors = np.array(
            [
                [self.sigma / np.sqrt(self.n), 0, 0],
                [self.spawners.mean() * self.beta_sd, self.beta_sd, 0],
                [0, 0, self.sigma / np.sqrt(2 * df)],
            ]
        )
        centre, step = np.array([self.intercept, self.beta, self.sigma]), 1e-5
        up, down = (quantities(*(centre + sign * step * errors).T, bias_correct=self.bias_correct) for sign in (1, -1))
        sds = {name: np.linalg.norm(up[name] - down[name]) / (2 * step) for name in up}
        tails = (1 - level) / 2, (1 + level) / 2
        t = np.array([t_quantile(p, df) for p in tails])
        chi_square = np.array([chi_square_quantile(p, df) for p in reversed(tails)])
        limits = {
            "ln_alpha": self.ln_alpha + t * sds["ln_alpha"],
            "alpha": np.exp(self.ln_alpha + t * sds["ln_alpha"]),
            "beta": self.beta + t * self.beta_sd,
            "sigma": self.sigma * np.sqrt(df / chi_square),
        }
        return {
            name: Estimate(value, known(sds[name]), *map(known, limits.get(name, ())))
            for name, value in self.values().items()
        }


def usable(spawners: ArrayLike, recruits: ArrayLike) -> tuple[Floats, Floats]:
    """The broods as arrays, if any curve can be fitted to them."""
    s, r = np.asarray(spawners, dtype=float), np.asarray(recruits, dtype=float)
    if s.shape != r.shape or s.ndim != 1:
        raise CannotEstimate.of("spawners-and-recruits-unpaired")
    if not (np.isfinite(s + r) & (s > 0) & (r > 0)).all():
        raise CannotEstimate.of("brood-not-positive")
    if len(s) < FEWEST_BROODS:
        raise CannotEstimate.of("too-few-broods", broods=len(s), fewest=FEWEST_BROODS)
    if s.min() == s.max():
        raise CannotEstimate.of("spawners-constant")
    return s, r


def fit_ricker(spawners: ArrayLike, recruits: ArrayLike, *, bias_correct: bool = False) -> RickerFit:
    """Fit the curve. Besides what `usable` does, it refuses beta <= 0 and alpha <= 1, which have no S_MSY."""
    s, r = usable(spawners, recruits)
    intercept, beta, sigma = map(float, least_squares(s, np.log(r / s)))
    fit = RickerFit(s, r, intercept, beta, sigma, bias_correct)
    if beta * s.max() <= 1e-9:  # A slope that is only rounding error is no slope.
        raise CannotEstimate.of("no-density-dependence")
    if intercept <= 0:  # The correction must not supply a yield that the median brood lacks.
        raise CannotEstimate.of("alpha-under-one")
    return fit
