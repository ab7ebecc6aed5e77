"""The age-structured state-space Ricker model of Fleischman and others 2013 (Can. J. Fish. Aquat. Sci. 70:401).

    ln R = ln S + a - beta S + w,    w AR(1) with phi and sigma; or independent, with a random walk in a
    a brood's maturities ~ Dirichlet(D pi),    run = the sum over ages of R times maturity,    S = run - catch
    ln observed ~ normal(ln true, ln(1 + CV^2)),    ln index ~ normal(ln q + ln S, its variance),    ages ~ multinomial

The first broods' ln R share a normal distribution, and each year's harvest rate is uniform. It is sampled by nutpie's
No-U-Turn sampler. That and numba are the extra `state-space`.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.stats.bayes import direct
from salmon_wh.stats.bayes.chains import VAGUE_COUNT, VAGUE_SQUARES
from salmon_wh.stats.bayes.convergence import CHAINS
from salmon_wh.stats.bayes.priors import Priors
from salmon_wh.stats.estimate import Flags, Floats, require_draws
from salmon_wh.stats.ricker import FEWEST_BROODS

VARYING = "state-space-varying"
MOST_DRAWS = 200_000
LEAST_SIGMA = 0.01  # Where recruits are not known exactly, the data cannot rule out a sigma of zero.
FEW_DIVERGENCES = 0.001  # As a share of the draws.
_WARM_UP = 400


@dataclass(frozen=True)
class Observations:
    """One row a year, with no year skipped. What was not observed is NaN, and a year with no ages has zeros.

    `fish` and `cvs` have the columns spawners, catch and run. `aged` has one for each age up to `oldest`.
    `index_cvs` is like `indices`; an index has a CV in every year, or in none.
    """

    fish: Floats
    cvs: Floats
    indices: Floats
    aged: Floats
    oldest: int
    index_cvs: Floats | None = None

    @property
    def index_precisions(self) -> Floats:
        if self.index_cvs is None:
            return np.zeros(self.indices.shape)
        return np.nan_to_num(1 / np.log1p(self.index_cvs**2))

    def chained(self) -> tuple[Floats, list[int]]:
        """Rough spawners, from each index in turn that overlaps those known so far; and the years of each overlap."""
        spawners, overlaps = self.spawners, [0] * self.indices.shape[1]
        for _ in overlaps:
            ratios = np.log(self.indices / spawners[:, None])
            shared = np.isfinite(ratios).sum(axis=0) * np.equal(overlaps, 0)
            if shared[place := int(shared.argmax())]:
                overlaps[place] = int(shared[place])
                scaled = self.indices[:, place] / np.exp(np.nanmean(ratios[:, place]))
                spawners = np.where(np.isnan(spawners), scaled, spawners)
        return spawners, overlaps

    @property
    def spawners(self) -> Floats:
        """As they were observed, or as the run less the catch."""
        spawners, catch, run = self.fish.T
        return np.where(np.isnan(spawners) & (run > catch), run - catch, spawners)

    @property
    def has_data(self) -> Flags:
        return np.asarray(np.isfinite(np.column_stack([self.fish, self.indices])).any(axis=1) | self.aged.any(axis=1))

    def without(self, years: Flags) -> "Observations":
        """With some years unobserved. Those at either end are dropped."""
        first, last = np.flatnonzero(self.has_data & ~years)[[0, -1]]
        fish, cvs, indices, aged = (
            np.where(years[:, None], blank, each)[first : last + 1]
            for each, blank in ((self.fish, np.nan), (self.cvs, np.nan), (self.indices, np.nan), (self.aged, 0))
        )
        index_cvs = None if self.index_cvs is None else self.index_cvs[first : last + 1]
        return Observations(fish, cvs, indices, aged, self.oldest, index_cvs)


@dataclass(frozen=True)
class States:
    """The draws of every chain, one chain after another. Broods are those whose parents are within the years."""

    intercept: Floats
    beta: Floats
    phi: Floats | None
    sigma: Floats
    maturity_spread: Floats  # 1 / sqrt(D).
    maturity: Floats
    spawners: Floats
    run: Floats
    recruits: Floats
    residuals: Floats
    index_scales: Floats
    index_sigmas: Floats
    divergences: int
    points: Floats  # In the sampler's own terms.
    drift_share: Floats | None = None
    drift: Floats | None = None  # Each brood's ln(alpha) less the last brood's. The residuals are net of it.

    @property
    def parameters(self) -> dict[str, Floats]:
        """The draws of those that take priors, by name. Fish of one age have no spread of maturities."""
        every = {"ln_alpha": self.intercept, "beta": self.beta, "sigma": self.sigma, "phi": self.phi}
        every["drift_share"] = self.drift_share
        every["maturity_spread"] = self.maturity_spread if self.maturity.shape[1] > 1 else None
        return {name: each for name, each in every.items() if each is not None}


class Density:
    """The posterior in the sampler's terms. Fish are in units of the mean spawners, so that theirs do not matter."""

    def __init__(self, seen: Observations, priors: Priors) -> None:
        from salmon_wh.stats.bayes import state_space_density

        self.compiled = state_space_density
        self.seen, (self.rough, _) = seen, seen.chained()
        self.scale, self.drifts = float(np.nanmean(self.rough)), priors.model == VARYING
        self.years, self.ages = seen.aged.shape
        is_known = seen.fish > 0
        with np.errstate(divide="ignore", invalid="ignore"):
            self.logs = np.where(is_known, np.log(seen.fish / self.scale), np.nan)
            precisions = np.where(is_known, 1 / np.log1p(seen.cvs**2), -1.0 * (seen.fish == 0))
        paired = np.stack([np.nan_to_num(self.logs), precisions], axis=2).reshape(self.years, -1)
        columns = [paired, np.log(seen.indices), seen.index_precisions, seen.aged]
        self.data = np.ascontiguousarray(np.column_stack(columns))
        self.usual = int(seen.aged.sum(axis=0).argmax())
        sigma = priors["sigma"]._replace(lower=max(priors["sigma"].lower, LEAST_SIGMA))
        serial = priors["drift_share" if self.drifts else "phi"]
        stated = [priors["ln_alpha"], priors["beta"].times(self.scale), serial, sigma, priors["maturity_spread"]]
        # The data fix ln(alpha) - beta, the productivity at the mean spawners, unless a user's prior outweighs them.
        steepest = (priors["ln_alpha"].upper - priors["ln_alpha"].lower) / 4
        self.tilt = 0.0 if {"ln_alpha", "beta", "s_max"} & priors.given.keys() else 1 / steepest
        others = [seen.indices.shape[1], self.tilt, 0, 0, 0, 0]
        self.stated = np.array([*stated, others], dtype=float)
        self.size = len(self.start(0))
        broods = self.years + self.ages - 1
        self.parts = [self.compiled.BOUNDED, self.ages, self.years, self.years, broods, broods - seen.oldest]
        self.steps = np.arange(1.0 - self.parts[-1], 1)
        variances, axes = np.linalg.eigh(direct.walk(self.steps))
        walk = np.ascontiguousarray(np.column_stack([axes.T, variances.clip(0)])[: len(axes) * self.drifts])
        self.given = (self.data, self.stated, walk, seen.oldest, self.usual)

    def start(self, seed: int) -> Floats:
        """A point near the data, and different for each chain."""
        seen = self.seen
        spawners = np.nan_to_num(np.log(self.rough / self.scale))
        catch = np.where(np.isnan(self.logs[:, 1]), spawners, self.logs[:, 1])
        usual = (seen.aged.sum(axis=0) + 1) / (seen.aged.sum() + self.ages)
        counts = np.log(np.vstack([usual, seen.aged + 5 * usual]))
        ratios = np.delete(counts - counts[:, [self.usual]], self.usual, axis=1)
        younger = np.cumsum(usual)[:-1][::-1]
        ends = np.log(2 * np.concatenate([younger, 1 - younger]))
        curve = [-self.tilt * np.log(2), 0, -1.5 * self.drifts, 0, -1]
        centre: Floats = np.concatenate([curve, ratios[0], spawners, catch, ratios[1:].ravel(), ends])
        return centre + np.random.default_rng(seed).uniform(-0.5, 0.5, len(centre))

    def evaluator(self) -> Callable[[Floats], tuple[float, Floats]]:
        """A function from a point to its log density and gradient."""
        gradient, out, compiled = np.empty(self.size), np.empty(sum(self.parts)), self.compiled.log_density
        given = self.given
        return lambda point: (compiled(point, gradient, out, *given), gradient)

    def constrained(self, points: Floats) -> list[Floats]:
        """The parameters and states at the sampler's points, in the order of `parts`."""
        gradient, outs = np.empty(self.size), np.empty((len(points), sum(self.parts)))
        for point, out in zip(points, outs, strict=True):
            self.compiled.log_density(point, gradient, out, *self.given)
        return np.split(outs, np.cumsum(self.parts)[:-1], axis=1)


def _sample(density: Density, draws: int, seed: int, acceptance: float) -> tuple[Floats, int]:
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

    density.evaluator()(density.start(0))  # Compiled once, before the chains start.
    model = from_pyfunc(
        density.size,
        density.evaluator,
        lambda *_: lambda point: {"point": point},
        [np.dtype(float)],
        [(density.size,)],
        ["point"],
        make_initial_point_fn=density.start,
    )
    # The chains share Python's lock, so they run fastest one after another.
    settings: dict[str, Any] = {"chains": CHAINS, "cores": 1, "tune": _WARM_UP, "save_warmup": False}
    settings |= {"target_accept": acceptance, "use_grad_based_mass_matrix": False}
    # A blocking call would take Ctrl-C as a request for the draws so far.
    sampler = nutpie.sample(model, draws=-(-draws // CHAINS), seed=seed, blocking=False, progress_bar=False, **settings)
    try:
        trace = sampler.wait()
    except BaseException:
        sampler.cancel()
        raise
    return trace.posterior["point"].to_numpy().reshape(-1, density.size), int(trace.sample_stats["diverging"].sum())


def _indices(density: Density, log_spawners: Floats, seed: int) -> tuple[Floats, Floats]:
    """Draws of each index's q, and of its log SD unless that is given. The sampler integrates both out."""
    random = np.random.default_rng([seed, 1])
    departures = np.log(density.seen.indices / density.scale) - log_spawners[..., None]
    count, mean = np.isfinite(density.seen.indices).sum(axis=0), np.nanmean(departures, axis=1)
    squares = VAGUE_SQUARES + count * np.nanvar(departures, axis=1)
    sigmas = np.sqrt(squares / random.chisquare(count - 1 + VAGUE_COUNT, mean.shape))
    sigmas[:, density.seen.index_precisions[0] > 0] = np.nan
    weights = np.where(np.isnan(sigmas[:, None]), density.seen.index_precisions, sigmas[:, None] ** -2)
    weights = weights * np.isfinite(density.seen.indices)
    total = weights.sum(axis=1)
    return np.exp(random.normal(np.nansum(weights * departures, axis=1) / total, total**-0.5)), sigmas


def draw(seen: Observations, priors: Priors, draws: int, seed: int) -> States:
    """Run the chains. If more than a few steps diverge, they are run again with smaller ones."""
    require_draws(draws, seed, MOST_DRAWS)
    if (whole := len(seen.fish) - seen.oldest) < FEWEST_BROODS:
        raise CannotEstimate.of("too-few-broods-in-years", broods=max(whole, 0), fewest=FEWEST_BROODS)
    if not all(seen.chained()[1]) or np.isnan(seen.spawners).all():
        raise CannotEstimate.of("index-without-scale")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)  # ArviZ, which nutpie imports, announces its plans.
            density = Density(seen, priors)
            for acceptance in (0.8, 0.97):
                points, divergences = _sample(density, draws, seed, acceptance)
                if divergences <= FEW_DIVERGENCES * draws:
                    break
    except ImportError as error:
        raise SalmonError.of("sampler-not-installed", package=error.name) from None
    bounded, maturity, spawners, run, recruits, residuals = density.constrained(points)
    intercept, beta, phi, sigma, spread = bounded.T
    scales, sigmas = _indices(density, spawners, seed)
    spawners, run, recruits = (np.exp(each) * density.scale for each in (spawners, run, recruits[:, seen.oldest :]))
    curve = (intercept, beta / density.scale, phi, sigma, spread, maturity)
    states = States(*curve, spawners, run, recruits, residuals, scales, sigmas, divergences, points)
    if not density.drifts:
        return states
    drift = direct.drift(density.steps, residuals, sigma, phi, seed)  # The drift share has the place of phi.
    return replace(states, phi=None, residuals=residuals - drift, drift_share=phi, drift=drift)
