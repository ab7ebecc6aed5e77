"""What all Bayesian fits share: the summary of their draws, and how far their priors shaped them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from salmon_wh.analyses.fits.fitted import Brief
from salmon_wh.analyses.fits.options import FitOptions
from salmon_wh.analyses.fits.review.diagnosis import Diagnosis
from salmon_wh.errors import SalmonError
from salmon_wh.stats import curves
from salmon_wh.stats.bayes.convergence import ess_and_r_hat
from salmon_wh.stats.bayes.priors import Priors
from salmon_wh.stats.estimate import Estimate, Floats, known
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows

QUICK_DRAWS = 4000  # For a fit that is made again and again.
_NEAR_BOUND = 0.025  # This share of the draws within a quarter of an SD of a bound puts it some 1.7 SDs from the mode.
_AT_BOUND = {
    ("ln_alpha", "lower"): "The stock may not replace itself",
    ("ln_alpha", "upper"): "The data allow a greater productivity",
    (
        "beta",
        "lower",
    ): "The data allow little or no density dependence, so S_MSY and its upper limit are poorly determined",
    ("phi", "upper"): "Productivity may be drifting, and not returning to a mean",
    ("maturity_spread", "lower"): "The age samples show little or no difference between the broods' maturities",
}


def priors_of(options: FitOptions, parameters: Sequence[str]) -> Priors:
    priors = Priors(options.model, options.prior)
    takes = [*parameters, *["s_max"] * (options.model != curves.BEVERTON_HOLT)]
    for name in options.prior.keys() - set(takes):
        raise SalmonError(f"This model has no {name}. Its priors are on: {', '.join(takes)}.")
    return priors


def estimates(draws: Mapping[str, Floats], level: float) -> dict[str, Estimate]:
    found = curves.summarise(draws, level)
    for name, each in found.items():
        if each.estimate is not None:
            ess, r_hat = ess_and_r_hat(np.nan_to_num(draws[name]))
            found[name] = each._replace(ess=float(round(ess)), r_hat=known(r_hat))
    return found


def brief(draws: Mapping[str, Floats]) -> Brief:
    found = curves.summarise({name: draws[name] for name in Brief._fields[:3]}, 0.5)
    return Brief(found["ln_alpha"].estimate, found["beta"].estimate, found["s_msy"].estimate)


def states(named: Iterable[tuple[str, Sequence[int], Floats]], level: float) -> Rows:
    """The median and limits of quantities that have a column of draws for each year."""
    rows: list[tuple[Any, ...]] = []
    for name, years, draws in named:
        figures = np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2], axis=0).T
        rows += [(name, year, *map(known, own)) for year, own in zip(years, figures, strict=True)]
    return Rows(["quantity", "year", "estimate", "lower", "upper"], rows)


def judge_priors(found: Diagnosis, priors: Priors, stated: Sequence[str], draws: Mapping[str, Floats | None]) -> None:
    """State the priors, and warn where a posterior presses against a bound. `draws` have no correction."""
    found.notes.append(Note(f"Priors: {'; '.join(stated)}."))
    for name, own in draws.items():
        if own is None:
            continue
        spread = np.ptp(np.quantile(own, [0.16, 0.84])) / 2
        for side in ("lower", "upper"):
            bound = getattr(priors[name], side)
            if np.mean(abs(own - bound) < spread / 4) > _NEAR_BOUND:
                why = _AT_BOUND.get((name, side), "The data allow more than the prior does")
                found.warn(
                    f"{why}: {name} presses against {bound:.4g}, the bound of its prior ({priors.stated(name)})."
                )
