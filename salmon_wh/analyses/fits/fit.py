"""Fit a spawner-recruit model to a stock, by the method asked for."""

from dataclasses import replace

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import staleness
from salmon_wh.analyses.fits import brood_data, propagated, year_data
from salmon_wh.analyses.fits.direct_draws import DirectDraws
from salmon_wh.analyses.fits.fitted import Fit, Fitter
from salmon_wh.analyses.fits.least_squares import LeastSquares
from salmon_wh.analyses.fits.options import STATE_SPACE, FitOptions
from salmon_wh.analyses.fits.review import model_scores, pink_lines, refits
from salmon_wh.analyses.fits.state_space import StateSpace
from salmon_wh.analyses.partial_returns import empty_years, hatchery_fish, partial_returns
from salmon_wh.errors import CannotEstimate
from salmon_wh.stats.curves import PARAMETERS
from salmon_wh.stats.estimate import Estimate
from salmon_wh.warehouse import names
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import scalar


def index_fraction(con: DuckDBPyConnection, stock: str, scenario: str) -> tuple[float | None, list[Note]]:
    """The latest fraction that expands the stock's survey index, if it has one."""
    sql = "SELECT arg_max(fraction, year) FROM by_scenario.index_expansion WHERE stock = ? AND scenario = ?"
    if not (fraction := scalar(con, sql, [stock, scenario])):
        return None, []
    return fraction, [Note(f"Figures in index fish are spawners times {fraction:.4g}, the latest index fraction.")]


def compute(con: DuckDBPyConnection, stock: str, scenario: str, options: FitOptions) -> Fit:
    stock, scenario = names.find(con, "stock", stock), names.find(con, "scenario", scenario)
    doubts = staleness(con, stock, scenario) + partial_returns(con, stock, "Productivity and S_MSY are too low.")
    broods, species = None, pink_lines.species_of(con, stock, options)
    try:
        fitter: Fitter
        if options.model == STATE_SPACE:
            if hatchery_fish(con, stock, scenario, None):
                raise CannotEstimate(
                    "Its runs hold hatchery fish, which the state-space model would take for recruits."
                )
            fitter = StateSpace(year_data.read(con, stock, scenario, options))
        else:
            broods = brood_data.read(con, stock, scenario, options)
            fitter = DirectDraws(broods) if options.method == "bayes" else LeastSquares(broods)
        fit = propagated.fit(con, broods) if broods and options.propagate else fitter.fit()
    except CannotEstimate as error:
        context = [*(broods.explain() if broods else ()), *map(str, doubts)]
        raise CannotEstimate(" ".join([f"{stock} cannot be fitted. {error}", *context])) from None
    doubts += empty_years(con, stock, fit.years) if broods else []
    if pink_lines.are_pooled(species, np.array(fit.years)):
        used = (broods or brood_data.read(con, stock, scenario, options)).used
        doubts += [pink_lines.of_broods(used, options)] if len(used.years) else []
    doubts += hatchery_fish(con, stock, scenario, fit.years)
    # Every fit has the same rows in the same order, so phi is empty in a model with no autocorrelation.
    estimates = {name: fit[name] for name in PARAMETERS} | {"phi": Estimate()} | fit.estimates
    fraction, in_index = index_fraction(con, stock, scenario)
    if fraction:
        estimates["s_msy_index"] = estimates["s_msy"].times(fraction)
    fit = replace(fit, estimates=estimates, notes=fit.notes + doubts + in_index, index_fraction=fraction)
    if options.jackknife or options.retrospective:
        fit = refits.added_to(fit, fitter)
    return model_scores.added_to(fit, broods) if broods and options.compare_models else fit
