"""The Ricker curve by least squares, with or without the bootstrap."""

from collections.abc import Collection

import numpy as np

from salmon_wh.analyses.fits.fitted import Brief, Fit, Fitter, assemble
from salmon_wh.analyses.fits.review import diagnosis
from salmon_wh.errors import CannotEstimate
from salmon_wh.stats.bootstrap import Bootstrap, bootstrap_ricker
from salmon_wh.stats.estimate import Estimate, Floats
from salmon_wh.stats.ricker import RickerFit, fit_ricker


class LeastSquares(Fitter):
    def curve(self, left_out: Collection[int] = ()) -> RickerFit:
        broods = self.data.used.without(left_out)
        return fit_ricker(broods.spawners, broods.recruits, bias_correct=self.options.bias_correct)

    def without(self, years: Collection[int]) -> Brief:
        curve = self.curve(years)
        return Brief(curve.ln_alpha, curve.beta, curve.values()["s_msy"])

    def _bootstrap(self, curve: RickerFit) -> Bootstrap | None:
        options, redrawn = self.options, self.data.redrawn
        if not options.is_random:
            return None
        error = self.data.cvs if isinstance(options.spawner_error, str) else options.spawner_error or 0.0
        if np.isnan(error).any():
            raise CannotEstimate.of("spawner-error-needs-cvs", years=self.data.used.years[np.isnan(error)])
        return bootstrap_ricker(
            curve, options.draws, options.seed, rescale=options.rescale, spawner_error=error, redrawn=redrawn
        )

    def bare(self) -> tuple[dict[str, Estimate], dict[str, Floats]]:
        """The estimates and draws, with no checks."""
        curve = self.curve()
        drawn = self._bootstrap(curve)
        return (drawn or curve).estimates(self.options.level), drawn.draws if drawn else {}

    def _method(self) -> str:
        options = self.options
        if not options.is_random:
            return "least squares"
        switches = {"residuals rescaled": options.rescale, "input errors propagated": options.propagate}
        extras = [f"seed {options.seed}", *(words for words, is_on in switches.items() if is_on)]
        if error := options.spawner_error:
            extras.append("spawners with their CVs" if isinstance(error, str) else f"spawners within {error:.0%}")
        return f"least squares with {options.draws:,} bootstrap draws ({', '.join(extras)})"

    def fit(self) -> Fit:
        curve, checks = self.curve(), self.data.diagnosis()
        drawn = self._bootstrap(curve)
        diagnosis.judge_least_squares(checks, self.years, curve)
        if drawn:
            diagnosis.judge_draws(checks, drawn, self.options.level)
        what, estimates = f"Ricker curve by {self._method()}", (drawn or curve).estimates(self.options.level)
        broods = self.data.rows(curve.recruits_at(curve.spawners), curve.residuals)
        return assemble(
            self.data, what, self.years, estimates, checks, draws=drawn.draws if drawn else {}, broods=broods
        )
