"""The Ricker curve by least squares, with or without the bootstrap."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from salmon_wh.analyses.fits.brood_data import BroodData
from salmon_wh.analyses.fits.fitted import Brief, Fit, describe
from salmon_wh.analyses.fits.review import diagnosis
from salmon_wh.errors import CannotEstimate
from salmon_wh.stats.bootstrap import Bootstrap, bootstrap_ricker
from salmon_wh.stats.estimate import Estimate, Floats
from salmon_wh.stats.ricker import RickerFit, fit_ricker

if TYPE_CHECKING:
    from salmon_wh.analyses.propagation.redraw import Redrawn


@dataclass(frozen=True)
class LeastSquares:
    data: BroodData
    redrawn: "Redrawn | None" = None

    @property
    def years(self) -> list[int]:
        return self.data.years

    def curve(self, left_out: Collection[int] = ()) -> RickerFit:
        broods = self.data.used.without(left_out)
        return fit_ricker(broods.spawners, broods.recruits, bias_correct=self.data.options.bias_correct)

    def without(self, years: Collection[int]) -> Brief:
        curve = self.curve(years)
        return Brief(curve.ln_alpha, curve.beta, curve.values()["s_msy"])

    def _bootstrap(self, curve: RickerFit) -> Bootstrap:
        options = self.data.options
        error: float | Floats
        if isinstance(options.spawner_error, str):
            if lacking := self.data.used.years[np.isnan(error := self.data.cvs)].tolist():
                raise CannotEstimate.of("spawner-error-needs-cvs", years=lacking)
        else:
            error = options.spawner_error or 0.0
        return bootstrap_ricker(
            curve,
            options.draws,
            options.seed,
            rescale=options.rescale,
            spawner_error=error,
            redrawn=self.redrawn.together if self.redrawn else None,
        )

    def bare(self) -> tuple[dict[str, Estimate], dict[str, Floats]]:
        """The estimates and draws, with no checks."""
        curve = self.curve()
        drawn = self._bootstrap(curve) if self.data.options.is_random else None
        return (drawn or curve).estimates(self.data.options.level), drawn.draws if drawn else {}

    def _method(self) -> str:
        options = self.data.options
        if not options.is_random:
            return "least squares"
        extras = (
            [f"seed {options.seed}"]
            + ["residuals rescaled"] * options.rescale
            + ["input errors propagated"] * options.propagate
        )
        if error := options.spawner_error:
            extras.append("spawners with their CVs" if isinstance(error, str) else f"spawners within {error:.0%}")
        return f"least squares with {options.draws:,} bootstrap draws ({', '.join(extras)})"

    def fit(self) -> Fit:
        data, options, curve = self.data, self.data.options, self.curve()
        drawn = self._bootstrap(curve) if options.is_random else None
        judged = diagnosis.of_least_squares(self.years, curve, drawn, options.level, data.used.has_lines)
        return Fit(
            stock=data.stock,
            scenario=data.scenario,
            description=describe(f"Ricker curve by {self._method()}", self.years, options),
            options=options,
            estimates=(drawn or curve).estimates(options.level),
            diagnostics=judged.statistics_rows,
            autocorrelation=judged.autocorrelation_rows,
            notes=data.notes() + judged.notes,
            years=self.years,
            spawners=data.spawners,
            draws=drawn.draws if drawn else {},
            broods=data.rows(curve.recruits_at(curve.spawners), curve.residuals),
        )
