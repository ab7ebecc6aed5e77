"""Fit a spawner-recruit model to a stock, by the method asked for."""

from dataclasses import replace

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import staleness
from salmon_wh.analyses.fits import brood_data, direct_draws, propagated, review, shared_scale, year_data
from salmon_wh.analyses.fits.brood_data import BroodData
from salmon_wh.analyses.fits.direct_draws import DirectDraws
from salmon_wh.analyses.fits.errors_in_spawners import ErrorsInSpawners
from salmon_wh.analyses.fits.fitted import Fit, Fitter
from salmon_wh.analyses.fits.least_squares import LeastSquares
from salmon_wh.analyses.fits.neighbours import Hierarchical
from salmon_wh.analyses.fits.options import HIERARCHICAL, LINES, OF_RUNS, RICKER_ERRORS, FitOptions
from salmon_wh.analyses.fits.review import model_scores, pink_lines, refits, single_broods, stock_data
from salmon_wh.analyses.fits.state_space import StateSpace
from salmon_wh.analyses.partial_returns import empty_years, hatchery_fish, partial_returns
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.stats import ricker
from salmon_wh.stats.bayes import direct
from salmon_wh.stats.curves import PARAMETERS
from salmon_wh.stats.estimate import Estimate
from salmon_wh.warehouse import names
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import scalar


def index_fraction(con: DuckDBPyConnection, stock: str, scenario: str) -> tuple[float | None, list[Finding]]:
    """The latest fraction that expands the stock's survey index, if it has one."""
    sql = "SELECT arg_max(fraction, year) FROM by_scenario.index_expansion WHERE stock = ? AND scenario = ?"
    if not (fraction := scalar(con, sql, [stock, scenario])):
        return None, []
    return fraction, [Note(f"Figures in index fish are spawners times {fraction:.4g}, the latest index fraction.")]


def preset_notes(options: FitOptions, unused: tuple[str, ...] = ()) -> list[Finding]:
    if not (preset := options.preset):
        return []
    text = f"Preset {preset.name}" + f": {preset.description.rstrip('.')}" * bool(preset.description) + "."
    return [Note(text + f" Its settings that gave way to other options: {', '.join(unused)}." * bool(unused))]


def _of_runs(con: DuckDBPyConnection, broods: BroodData) -> StateSpace:
    """The rule that every model has is applied to the brood table, where that holds the same data."""
    if hatchery_fish(con, broods.stock, broods.scenario, None):
        raise CannotEstimate("Its runs hold hatchery fish, which the state-space model would take for recruits.")
    fitter = StateSpace(year_data.read(con, broods.stock, broods.scenario, broods.options))
    if len(broods.years) >= max(ricker.FEWEST_BROODS, len(fitter.years) / 2) and not broods.options.index:
        nearest = direct_draws.nearest(broods.options).model
        direct.require_a_curve(*direct.unbounded(nearest, broods.used), fitter.priors)
    return fitter


def _fitter(con: DuckDBPyConnection, broods: BroodData) -> Fitter:
    options = broods.options
    if options.model in OF_RUNS:
        return _of_runs(con, broods)
    if options.model == HIERARCHICAL:
        return Hierarchical.read(con, broods)
    if options.model == RICKER_ERRORS:
        return ErrorsInSpawners(broods)
    return DirectDraws(broods) if options.method == "bayes" else LeastSquares(broods)


def _first_allowed(con: DuckDBPyConnection, broods: BroodData) -> tuple[Fitter, BroodData, list[Finding]]:
    """A preset may list models, of which the first that the data allow is used."""
    options, lines = broods.options, {year % 2 for year in broods.years}
    if options.model == HIERARCHICAL and broods.used.has_lines and len(lines) == 1 and not options.line:
        # The other line's years are no part of this stock's average.
        broods = brood_data.read(con, broods.stock, broods.scenario, replace(options, line=LINES[lines.pop()]))
    try:
        return _fitter(con, broods), broods, []
    except CannotEstimate as error:
        if not options.other_models:
            raise
        later = replace(options, model=options.other_models[0], other_models=options.other_models[1:])
        fitter, broods, notes = _first_allowed(con, brood_data.read(con, broods.stock, broods.scenario, later))
        text = f"The preset would use the model {options.model}, but that cannot be fitted. {error}"
        return fitter, broods, [Note(text), *notes]


def _from_priors(fit: Fit, broods: BroodData) -> list[Finding]:
    """A warning where the data give no curve, and a prior has."""
    options = fit.options
    if options.method != "bayes" or not {"ln_alpha", "beta", "s_max"} & {*options.prior, *options.preset_priors}:
        return []
    if len(broods.years) < ricker.FEWEST_BROODS or not np.ptp(broods.used.spawners):
        return []
    intercept, beta = direct.unbounded(options.model, broods.used)
    if min(intercept, beta) > 0:
        return []
    lack = "no density dependence" if beta <= 0 else "alpha under 1"
    text = f"The data alone show {lack}, so S_MSY comes from the priors."
    return [finding("prior", text, min(intercept, beta), "Use it only if you can defend them.", is_serious=True)]


def _review(con: DuckDBPyConnection, fit: Fit, broods: BroodData) -> list[Finding]:
    """The checks that are the same for every model."""
    options, used = fit.options, broods.used
    notes = empty_years(con, fit.stock, fit.years) if fit.broods else []
    if pink_lines.are_pooled("pink" if used.has_lines else None, np.array(fit.years)) and len(used.years):
        notes.append(pink_lines.of_broods(used, options))
    if options.model not in (*OF_RUNS, RICKER_ERRORS):
        notes += stock_data.spawner_error(broods.cvs)
    if not fit.broods and len(used.years) < len(fit.years) / 2:  # The model's own broods stand in for the table.
        recruits = [row[2] for row in fit.states if row[0] == "recruits"]
        spawners = [fit.spawners[year] for year in fit.years]
        used = direct.Broods(np.array(fit.years), np.array(spawners), np.array(recruits), np.zeros((len(spawners), 0)))
    of_broods, hinges = single_broods.review(used, bias_correct=options.bias_correct)
    return [
        *notes,
        *of_broods,
        *stock_data.findings(con, fit.stock, fit.scenario, fit.years, hinges),
        *_from_priors(fit, broods),
        *hatchery_fish(con, fit.stock, fit.scenario, fit.years),
        *preset_notes(options, options.unused),
    ]


def compute(con: DuckDBPyConnection, stock: str, scenario: str, options: FitOptions) -> Fit:
    stock, scenario = names.find(con, "stock", stock), names.find(con, "scenario", scenario)
    doubts = staleness(con, stock, scenario) + partial_returns(con, stock, "Productivity and S_MSY are too low.")
    if scale_cv := shared_scale.cv_of(con, stock, scenario):
        options = shared_scale.propagating(con, options)
    broods = None
    if options.line:
        pink_lines.species_of(con, stock, options)
    try:
        fitter, broods, passed_over = _first_allowed(con, broods := brood_data.read(con, stock, scenario, options))
        fit = propagated.fit(con, broods) if options.propagate else fitter.fit()
    except CannotEstimate as error:
        context = [*map(str, doubts)]
        if broods and (options.model not in OF_RUNS or options.other_models):
            slips, _ = single_broods.review(broods.used, bias_correct=options.bias_correct)
            blamed = [note.text for note in slips if note.is_warning and "S_MSY" in str(error)]
            context = [*broods.explain(), *context, *blamed[:2]]
        raise CannotEstimate(" ".join([f"{stock} cannot be fitted. {error}", *context])) from None
    if scale_cv:
        fit = shared_scale.carried(con, fit, broods, scale_cv)
    doubts += _review(con, fit, broods) + passed_over
    # Every fit has the same rows in the same order, so phi is empty in a model with no autocorrelation.
    estimates = {name: fit[name] for name in PARAMETERS} | {"phi": Estimate()} | fit.estimates
    fraction, in_index = index_fraction(con, stock, scenario)
    if fraction:
        estimates["s_msy_index"] = estimates["s_msy"].times(fraction)
    fit = replace(fit, estimates=estimates, notes=fit.notes + doubts + in_index, index_fraction=fraction)
    if options.jackknife or options.retrospective:
        fit = refits.added_to(fit, fitter)
    if options.compare_models:
        fit = model_scores.added_to(fit, broods)
    return replace(fit, notes=review.in_order(fit.notes))
