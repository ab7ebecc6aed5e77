"""What all Bayesian fits share: the summary of their draws, whether those converged, and how far priors shaped them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from salmon_wh.analyses.fits.brood_data import BroodData
from salmon_wh.analyses.fits.fitted import Brief, Fit, describe
from salmon_wh.analyses.fits.options import FitOptions
from salmon_wh.analyses.fits.review import diagnosis
from salmon_wh.analyses.fits.review.diagnosis import Diagnosis
from salmon_wh.errors import SalmonError
from salmon_wh.stats import curves, ricker
from salmon_wh.stats.bayes import direct
from salmon_wh.stats.bayes.convergence import LEAST_ESS, MOST_R_HAT, ess_and_r_hat
from salmon_wh.stats.bayes.priors import Priors, in_fish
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


def written_priors(options: FitOptions, spawners: Floats) -> dict[str, str]:
    """The user's priors, and the preset's for other parameters."""
    theirs = {*options.prior, *("beta", "s_max") * bool({"beta", "s_max"} & options.prior.keys())}
    written = {name: text for name, text in options.preset_priors.items() if name not in theirs} | options.prior
    most = float(np.nanmax(spawners, initial=0)) or 1
    return {name: in_fish(text, most) if name == "s_max" else text for name, text in written.items()}


def priors_of(options: FitOptions, parameters: Sequence[str], spawners: Floats) -> Priors:
    written = Priors(options.model, written_priors(options, spawners)).given
    takes = [*parameters, *["s_max"] * (options.model != curves.BEVERTON_HOLT)]
    for name in options.prior.keys() - set(takes):
        raise SalmonError(f"This model has no {name}. Its priors are on: {', '.join(takes)}.")
    return Priors(options.model, {name: text for name, text in written.items() if name in takes})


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


def drifting(
    found: Diagnosis, years: list[int], draws: Mapping[str, Floats], drift: Floats
) -> list[tuple[str, Sequence[int], Floats]]:
    """Each brood's ln(alpha) and S_MSY, where productivity is a random walk. `drift` is that of the first draws."""
    found.notes.append(Note(f"Alpha and the reference points are those of the last brood, {years[-1]}."))
    ln_alpha = draws["ln_alpha"][: len(drift), None] + drift
    s_msy = curves.reference_points(ln_alpha, draws["beta"][: len(drift), None])["s_msy"]
    return [("ln_alpha", years, ln_alpha), ("s_msy", years, np.nan_to_num(s_msy))]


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
                text = f"{why}: {name} presses against {bound:.4g}, the bound of its prior ({priors.stated(name)})."
                if (name, side) == ("beta", "lower"):
                    found.warn("density dependence", text, bound, diagnosis.OUTSIDE_HELP, is_serious=True)
                else:
                    found.warn("prior", text, bound, f'See how the result moves with another --prior "{name}=...".')


def judge_chains(found: Diagnosis, watched: Iterable[Floats], remedy: str, more_faults: Sequence[str] = ()) -> bool:
    """True if they have converged."""
    ess, r_hats = np.array([ess_and_r_hat(each) for each in watched]).T
    least, greatest = float(round(ess.min())), r_hats.max()
    found.statistics += [("least_ess", least, None), ("greatest_r_hat", known(greatest), None)]
    faults = [f"R-hat reaches {greatest:.4f}, where {MOST_R_HAT} is the most allowed"] * int(greatest > MOST_R_HAT)
    faults += [f"the least effective sample size is {least:.0f}, where {LEAST_ESS} is needed"] * (least < LEAST_ESS)
    if faults := [*faults, *more_faults]:
        text = f"THE FIT HAS NOT CONVERGED: {'; '.join(faults)}. Do not use its figures."
        found.warn("convergence", text, greatest, remedy, is_serious=True)
    return not faults


def judge_broods(found: Diagnosis, data: BroodData, residuals: Floats, s_msy: float | None) -> None:
    model, broods = data.options.model, data.used
    diagnosis.judge_data(found, broods.spawners, broods.recruits, s_msy)
    diagnosis.measure_autocorrelation(found, data.years, residuals)
    if model == curves.RICKER and not data.options.covariates:
        intercept, beta, _ = ricker.least_squares(broods.spawners, broods.log_ratios)
        diagnosis.judge_residuals(
            found, data.years, broods.spawners, broods.log_ratios - intercept + beta * broods.spawners
        )
    elif model != direct.VARYING:
        diagnosis.judge_trend(found, data.years, broods.spawners, residuals)
        if model == direct.AR1:
            diagnosis.note_shift(found, data.years, broods.spawners, broods.log_ratios)
        _, first, _, bound = found.autocorrelation[0]
        if model != direct.AR1 and (first or 0) > bound:
            text = f"The residuals are serially correlated ({first:.2f}), so the limits are too narrow."
            found.warn("autocorrelation", text, first, "--model ricker-ar1 allows for that.")


def of_broods(
    data: BroodData,
    what: str,
    draws: dict[str, Floats],
    errors: Floats,
    found: Diagnosis,
    intercept: Floats | None = None,
    *,
    has_converged: bool = True,
) -> Fit:
    """A fit of the brood table. `errors` are the residuals in its first draws; `intercept` has no correction."""
    options, summary, residuals = data.options, estimates(draws, data.options.level), np.median(errors, axis=0)
    judge_broods(found, data, residuals, summary["s_msy"].estimate)
    fitted = -residuals
    if options.bias_correct and intercept is not None:
        fitted = np.median((draws["ln_alpha"] - intercept)[: len(errors), None] - errors, axis=0)
    what = f"{'NOT CONVERGED. ' * (not has_converged)}{what}, medians of {options.draws:,} posterior draws"
    what += f" (seed {options.seed}{', input errors propagated' * options.propagate})"
    return Fit(
        stock=data.stock,
        scenario=data.scenario,
        description=describe(what, data.years, options),
        options=options,
        estimates=summary,
        diagnostics=found.statistics_rows,
        autocorrelation=found.autocorrelation_rows,
        notes=data.notes() + found.notes,
        years=data.years,
        spawners=data.spawners,
        draws=draws,
        broods=data.rows(data.used.recruits * np.exp(fitted), residuals),
        series=data.series,
        has_converged=has_converged,
    )
