"""The Ricker curve with errors in variables: the spawners are counted with lognormal errors of known CV.

    ln R ~ normal(ln S + a - beta S, sigma^2),   ln count ~ normal(ln S, ln(1 + CV^2)),   ln S ~ normal(mean, variance)

The sampler is Metropolis within Gibbs. Given the true spawners S, the curve is proposed from the regression's
posterior, and accepted by its priors. Given the curve, each S is proposed from its count and that normal distribution.
"""

from typing import NamedTuple

import numpy as np

from salmon_wh.errors import CannotEstimate
from salmon_wh.stats import ricker
from salmon_wh.stats.bayes import chains, direct
from salmon_wh.stats.bayes.chains import VAGUE_COUNT, VAGUE_SQUARES, accepts
from salmon_wh.stats.bayes.convergence import ess_and_r_hat
from salmon_wh.stats.bayes.priors import Priors
from salmon_wh.stats.estimate import Floats

AT_ONCE = 64  # Chains.
MODEL = "ricker-errors"
_LEAST_CV = 1e-4


class Draws(NamedTuple):
    intercept: Floats
    beta: Floats
    sigma: Floats
    spawners: Floats  # A column for each brood.


class _Chains:
    def __init__(self, broods: direct.Broods, variances: Floats, priors: Priors, seed: int) -> None:
        self.counted, self.variances, self.log_recruits = np.log(broods.spawners), variances, np.log(broods.recruits)
        self.priors, self.random = priors, np.random.default_rng([seed, 4])
        start = direct.draw(MODEL, broods, priors, 2 * AT_ONCE, seed)
        self.curve = np.array([start.intercept, start.beta, start.sigma])[:, :AT_ONCE]
        self.logs = np.tile(self.counted, (AT_ONCE, 1))

    def _log_likelihoods(self, curve: Floats, logs: Floats) -> Floats:
        intercept, beta, sigma = curve[..., None]
        errors = (self.log_recruits - logs - intercept + beta * np.exp(logs)) / sigma
        return -(errors**2) / 2 - np.log(sigma)

    def _log_prior(self, curve: Floats) -> Floats:
        """Over that of a regression, which is flat in ln(sigma)."""
        each = (self.priors[name].log_density(curve[at]) for at, name in enumerate(("ln_alpha", "beta", "sigma")))
        return np.log(curve[2]) + sum(each)

    def _move_spawners(self) -> None:
        logs, count, random = self.logs, len(self.counted), self.random
        variance = (VAGUE_SQUARES + count * logs.var(axis=1)) / random.chisquare(count - 1 + VAGUE_COUNT, AT_ONCE)
        mean = random.normal(logs.mean(axis=1), np.sqrt(variance / count))[:, None]
        reliability = variance[:, None] / (variance[:, None] + self.variances)
        new = mean + reliability * (self.counted - mean)
        new += np.sqrt(reliability * self.variances) * random.standard_normal(logs.shape)
        log_ratio = self._log_likelihoods(self.curve, new) - self._log_likelihoods(self.curve, logs)
        self.logs = np.where(accepts(log_ratio, random), new, logs)

    def _move_curve(self) -> None:
        spawners, count, random = np.exp(self.logs), len(self.counted), self.random
        intercept, beta, sigma = ricker.least_squares(spawners, self.log_recruits - self.logs)
        mean, root_sxx = spawners.mean(axis=1), np.sqrt(count) * spawners.std(axis=1)

        def step(sd: Floats) -> Floats:
            """A departure with the shape of the regression's errors."""
            level, slope = sd * random.standard_normal((2, AT_ONCE))
            return np.array([level / np.sqrt(count) + mean * slope / root_sxx, slope / root_sxx, 0 * sd])

        new_sigma = sigma * np.sqrt((count - 2) / random.chisquare(count - 2, AT_ONCE))
        new, old = np.array([intercept, beta, new_sigma]) + step(new_sigma), self.curve
        self.curve = old = np.where(accepts(self._log_prior(new) - self._log_prior(old), random), new, old)
        if self.priors.given:  # A narrow prior rejects most of those, so small steps are tried too.
            size = 10 ** random.uniform(-1.5, 0, AT_ONCE)
            new = old + step(size * sigma)
            new[2] *= np.exp(size * random.standard_normal(AT_ONCE) / np.sqrt(count))
            log_ratio = (self._log_likelihoods(new, self.logs) - self._log_likelihoods(old, self.logs)).sum(axis=1)
            is_accepted = accepts(log_ratio + self._log_prior(new) - self._log_prior(old), random)
            self.curve = np.where(is_accepted, new, old)

    def sweep(self) -> list[Floats]:
        self._move_spawners()
        self._move_curve()
        return [*self.curve, self.logs]


def draw(broods: direct.Broods, cvs: Floats, priors: Priors, draws: int, seed: int) -> Draws:
    """`cvs` has one for each brood. It refuses what the plain curve does, and spawners that vary only by error."""
    variances = np.log1p(np.maximum(cvs, _LEAST_CV) ** 2)
    sampler = _Chains(broods, variances, priors, seed)
    if np.var(sampler.counted, ddof=1) <= np.median(variances):
        raise CannotEstimate.of("spawners-vary-within-error")
    for thin in (5, 30):  # The chains move slowly where the errors make most of the scatter.
        intercept, beta, sigma, logs = chains.run(sampler.sweep, draws, seed, warm_up=300, thin=thin)
        if min(ess_and_r_hat(each)[0] for each in (beta, sigma)) > draws / 6:
            break
    return Draws(intercept, beta, sigma, np.exp(logs))
