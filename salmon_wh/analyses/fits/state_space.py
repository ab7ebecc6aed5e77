"""The state-space fit, and whether its chains have converged."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from salmon_wh.analyses.fits import posteriors
from salmon_wh.analyses.fits.fitted import Brief, Fit, describe
from salmon_wh.analyses.fits.review import diagnosis
from salmon_wh.analyses.fits.year_data import YearData
from salmon_wh.errors import plural
from salmon_wh.stats import curves
from salmon_wh.stats.bayes import state_space
from salmon_wh.stats.bayes.convergence import CHAINS, ess_and_r_hat
from salmon_wh.stats.bayes.priors import Priors
from salmon_wh.stats.estimate import Floats, known
from salmon_wh.warehouse.results import Note

MOST_R_HAT, LEAST_ESS = 1.01, 400  # The usual limits for four chains.
# As either of two SDs nears zero, the posterior narrows to a funnel that the sampler cannot cross.
# For each: the value under which it sticks, a prior that keeps it out, and what the data cannot rule out.
_FUNNELS = {
    "maturity_spread": (0.04, "uniform(0.07,1)", "that all broods mature alike"),
    "sigma": (0.15, "log-uniform(0.2,inf)", "that errors in the counts make all the scatter about the curve"),
}


def advised_priors(drawn: state_space.States) -> dict[str, str]:
    """The priors that would keep the chains out of the funnels that they have entered."""
    return {
        name: prior
        for name, (narrow, prior, _) in _FUNNELS.items()
        if name in drawn.parameters and np.quantile(drawn.parameters[name], 0.01) < narrow
    }


def _remedy(drawn: state_space.States) -> str:
    if not (advised := advised_priors(drawn)):
        return "Try more --draws, a smaller --sample-size, or --years that have fewer gaps."
    doubts = ", or ".join(_FUNNELS[name][2] for name in advised)
    flags = " ".join(f'--prior "{name}={prior}"' for name, prior in advised.items())
    return f"The data cannot rule out {doubts}, and the sampler sticks there. If you can rule that out, try {flags}."


def judge_chains(found: diagnosis.Diagnosis, drawn: state_space.States, reported: Mapping[str, Floats]) -> bool:
    """True if they have converged."""
    every = [*drawn.points.T, *(each for each in reported.values() if np.isfinite(each).all())]
    ess, r_hats = np.array([ess_and_r_hat(each) for each in every]).T
    least, greatest = float(round(ess.min())), r_hats.max()
    found.statistics += [("least_ess", least, None), ("greatest_r_hat", known(greatest), None)]
    found.statistics.append(("divergences", drawn.divergences, None))
    faults = [f"R-hat reaches {greatest:.3f}, where {MOST_R_HAT} is the most allowed"] * int(greatest > MOST_R_HAT)
    faults += [f"the least effective sample size is {least:.0f}, where {LEAST_ESS} is needed"] * (least < LEAST_ESS)
    faults += [f"{plural(drawn.divergences, 'draw')} diverged"] * (
        drawn.divergences > state_space.FEW_DIVERGENCES * len(drawn.beta)
    )
    if faults:
        found.warn(f"THE FIT HAS NOT CONVERGED: {'; '.join(faults)}. Do not use its figures. {_remedy(drawn)}")
    elif drawn.divergences:
        found.notes.append(Note(f"{plural(drawn.divergences, 'draw')} diverged: too few to move the limits."))
    return not faults


@dataclass(frozen=True)
class StateSpace:
    data: YearData

    @property
    def years(self) -> list[int]:
        return [int(year) for year in self.data.years[self.data.seen.has_data]]

    @cached_property
    def priors(self) -> Priors:
        names = ["ln_alpha", "beta", "sigma", "phi", *["maturity_spread"] * (len(self.data.ages) > 1)]
        return posteriors.priors_of(self.data.options, names)

    def _quantities(self, drawn: state_space.States) -> dict[str, Floats]:
        correct = self.data.options.bias_correct
        return curves.quantities(drawn.intercept, drawn.beta, drawn.sigma, drawn.phi, bias_correct=correct)

    def without(self, years: Collection[int]) -> Brief:
        seen = self.data.seen.without(np.isin(self.data.years, list(years)))
        drawn = state_space.draw(seen, self.priors, posteriors.QUICK_DRAWS, self.data.options.seed)
        has_converged = judge_chains(diagnosis.Diagnosis(), drawn, {})
        return posteriors.brief(self._quantities(drawn))._replace(problem=None if has_converged else "not converged")

    def fit(self) -> Fit:
        data, options = self.data, self.data.options
        drawn = state_space.draw(data.seen, self.priors, options.draws, options.seed)
        draws = self._quantities(drawn)
        if len(data.ages) > 1:
            draws["concentration"] = drawn.maturity_spread**-2
            draws |= {f"maturity_{age}": each for age, each in zip(data.ages, drawn.maturity.T, strict=True)}
        for name, scale, sigma in zip(options.index, drawn.index_scales.T, drawn.index_sigmas.T, strict=True):
            draws |= {f"scale_of_{name}": scale, f"sigma_of_{name}": sigma}
        estimates = posteriors.estimates(draws, options.level)
        years: list[int] = data.years.tolist()
        broods = years[: drawn.recruits.shape[1]]
        spawners, recruits, residuals = (
            np.median(each, axis=0) for each in (drawn.spawners, drawn.recruits, drawn.residuals)
        )
        found = diagnosis.Diagnosis()
        has_converged = judge_chains(found, drawn, draws)
        found.notes += data.notes
        own = drawn.parameters
        posteriors.judge_priors(found, self.priors, [self.priors.stated(name) for name in own], own)
        diagnosis.judge_data(found, spawners[: len(broods)], recruits, estimates["s_msy"].estimate)
        diagnosis.measure_autocorrelation(found, broods, residuals)
        states = [("spawners", years, drawn.spawners), ("run", years, drawn.run)]
        states += [("exploitation_rate", years, 1 - drawn.spawners / drawn.run)]
        states += [("recruits", broods, drawn.recruits), ("residual", broods, drawn.residuals)]
        what = (
            f"{'' if has_converged else 'NOT CONVERGED. '}State-space Ricker model of the "
            f"runs of {years[0]}-{years[-1]}, "
            f"medians of {len(drawn.beta):,} posterior draws ({CHAINS} chains, seed {options.seed})"
        )
        return Fit(
            stock=data.stock,
            scenario=data.scenario,
            description=describe(what, broods, options),
            options=options,
            estimates=estimates,
            diagnostics=found.statistics_rows,
            autocorrelation=found.autocorrelation_rows,
            notes=found.notes,
            years=broods,
            spawners=dict(zip(years, spawners.tolist(), strict=True)),
            draws=draws,
            has_converged=has_converged,
            series=data.series,
            states=posteriors.states(states, options.level),
        )
