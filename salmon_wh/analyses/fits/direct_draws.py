"""Bayesian fits to the brood table, whose posteriors are drawn directly."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from salmon_wh.analyses.fits import posteriors
from salmon_wh.analyses.fits.brood_data import BroodData
from salmon_wh.analyses.fits.fitted import Brief, Fit, describe
from salmon_wh.analyses.fits.review import diagnosis
from salmon_wh.stats import curves, ricker
from salmon_wh.stats.bayes import direct
from salmon_wh.stats.bayes.priors import Priors
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse.results import Note

_NAMES = {
    curves.RICKER: "Ricker curve",
    direct.AR1: "Ricker curve with AR(1) errors",
    direct.VARYING: "Ricker curve with a random walk in ln alpha",
    curves.BEVERTON_HOLT: "Beverton-Holt curve",
}


@dataclass(frozen=True)
class DirectDraws:
    data: BroodData

    @property
    def years(self) -> list[int]:
        return self.data.years

    @property
    def _parameters(self) -> list[str]:
        return direct.parameters(self.data.options.model, bool(self.data.options.covariates))

    @cached_property
    def priors(self) -> Priors:
        return posteriors.priors_of(self.data.options, self._parameters)

    def without(self, years: Collection[int]) -> Brief:
        options = self.data.options
        drawn = direct.draw(
            options.model, self.data.used.without(years), self.priors, posteriors.QUICK_DRAWS, options.seed
        )
        return posteriors.brief(drawn.quantities(bias_correct=options.bias_correct))

    def _judge(self, drawn: direct.Posterior, residuals: Floats, s_msy: float | None) -> diagnosis.Diagnosis:
        options, broods, found = self.data.options, self.data.used, diagnosis.Diagnosis(self.data.used.has_lines)
        stated = {name: self.priors.stated(name) for name in self._parameters}
        if drawn.curve == curves.BEVERTON_HOLT and "beta" not in options.prior:
            stated["beta"] = "ln(1 + beta x mean spawners) uniform(0, inf)"
        own = {"ln_alpha": drawn.intercept, "beta": drawn.beta, "sigma": drawn.sigma, "phi": drawn.phi}
        posteriors.judge_priors(found, self.priors, list(stated.values()), own)
        diagnosis.judge_data(found, broods.spawners, broods.recruits, s_msy)
        diagnosis.measure_autocorrelation(found, self.years, residuals)
        if options.model == curves.RICKER and not options.covariates:
            intercept, beta, _ = ricker.least_squares(broods.spawners, broods.log_ratios)
            errors = broods.log_ratios - intercept + beta * broods.spawners
            diagnosis.judge_residuals(found, self.years, broods.spawners, errors)
        elif options.model in (curves.RICKER, curves.BEVERTON_HOLT):
            _, first, _, bound = found.autocorrelation[0]
            if (first or 0) > bound:
                found.warn(f"The residuals are serially correlated ({first:.2f}), so the limits are too narrow.")
        if options.model == direct.VARYING:
            found.notes.append(Note(f"Alpha and the reference points are those of the last brood, {self.years[-1]}."))
        if options.covariates:
            text = (
                "An effect is the change in ln(R/S) for one SD of its covariate. The "
                "reference points hold at their means."
            )
            found.notes.append(Note(text))
        return found

    def fit(self) -> Fit:
        data, options, broods = self.data, self.data.options, self.data.used
        drawn = direct.draw(options.model, broods, self.priors, options.draws, options.seed)
        draws = drawn.quantities(bias_correct=options.bias_correct)
        draws |= {f"effect_{name}": each for name, each in zip(options.covariates, drawn.effects.T, strict=True)}
        # A few thousand draws fix each brood's figures well enough, and keep the arrays small.
        some = drawn.first(posteriors.QUICK_DRAWS)
        errors, states = some.residuals(), []
        correction = draws["ln_alpha"][: len(errors), None] - some.intercept[:, None]
        if (sigma_alpha := drawn.sigma_alpha) is not None:
            draws["sigma_alpha"] = sigma_alpha
            drift = some.drift(options.seed)
            errors, ln_alpha = errors - drift, some.intercept[:, None] + correction + drift
            s_msy = curves.reference_points(ln_alpha, some.beta[:, None])["s_msy"]
            states = [("ln_alpha", self.years, ln_alpha), ("s_msy", self.years, np.nan_to_num(s_msy))]
        estimates = posteriors.estimates(draws, options.level)
        residuals = np.median(errors, axis=0)
        judged = self._judge(drawn, residuals, estimates["s_msy"].estimate)
        what = " and ".join([_NAMES[options.model], *(f"the covariate {name}" for name in options.covariates)])
        return Fit(
            stock=data.stock,
            scenario=data.scenario,
            description=describe(
                f"{what}, medians of {options.draws:,} posterior draws (seed {options.seed})", self.years, options
            ),
            options=options,
            estimates=estimates,
            diagnostics=judged.statistics_rows,
            autocorrelation=judged.autocorrelation_rows,
            notes=data.notes() + judged.notes,
            years=self.years,
            spawners=data.spawners,
            draws=draws,
            broods=data.rows(broods.recruits * np.exp(np.median(correction - errors, axis=0)), residuals),
            series=data.series,
            states=posteriors.states(states, options.level),
        )
