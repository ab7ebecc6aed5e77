"""Fit a spawner-recruit curve to a stock's brood table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import staleness
from salmon_wh.analyses.diagnosis import diagnose
from salmon_wh.analyses.options import FitOptions
from salmon_wh.errors import CannotEstimate, spans
from salmon_wh.stats.bootstrap import Bootstrap, bootstrap_ricker
from salmon_wh.stats.estimate import Estimate, Floats
from salmon_wh.stats.ricker import PARAMETERS, RickerFit, fit_ricker
from salmon_wh.warehouse import names, results
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows, Tabular, query, scalar

NOT_ASKED_FOR = "outside the years asked for"


class _Brood(NamedTuple):
    brood_year: int
    spawners: float | None
    recruits: float | None
    left_out: str | None
    spawners_se: float | None


@dataclass(frozen=True)
class Fit(Tabular):
    """A fitted curve. `fit["s_msy"]` gives one quantity, with its estimate, sd, lower and upper."""

    result_id: int | None
    stock: str
    scenario: str
    description: str
    options: FitOptions
    estimates: dict[str, Estimate]
    diagnostics: Rows
    broods: Rows
    autocorrelation: Rows
    notes: list[Note]
    index_fraction: float | None = None  # What turns spawners into index fish, for a stock that has an index.

    def __getitem__(self, quantity: str) -> Estimate:
        return self.estimates[quantity]

    def to_rows(self) -> Rows:
        fields = Estimate._fields if self.options.is_random else Estimate._fields[:4]
        rows = [(name, *each[: len(fields)], self.options.bias_correct) for name, each in self.estimates.items()]
        return Rows(["quantity", *fields, "bias_corrected"], rows, ["VARCHAR", *["DOUBLE"] * len(fields), "BOOLEAN"])

    def heading(self) -> str:
        scenario = "" if self.scenario == "base" else f", scenario {self.scenario}"
        return f"{self.stock}{scenario}: {self.description}."

    def __str__(self) -> str:
        return "\n".join(
            [self.heading(), "", str(self.to_rows()), "", str(self.diagnostics), "", *map(str, self.notes)]
        )


def _broods(con: DuckDBPyConnection, stock: str, scenario: str, options: FitOptions) -> list[_Brood]:
    found = query(
        con,
        f"""SELECT {", ".join(_Brood._fields)} FROM by_scenario.spawner_recruit
        WHERE stock = ? AND scenario = ? ORDER BY brood_year""",
        [stock, scenario],
    )
    broods = []
    for brood in map(_Brood._make, found):
        if options.spawner_error != "cv":
            brood = brood._replace(spawners_se=None)
        if options.years is not None and brood.brood_year not in options.years:
            brood = brood._replace(left_out=NOT_ASKED_FOR)
        elif brood.brood_year in options.exclude:
            brood = brood._replace(left_out="excluded on request")
        broods.append(brood)
    return broods


def _left_out(broods: list[_Brood], options: FitOptions) -> list[Note]:
    by_reason: dict[str, list[int]] = {}
    for brood in broods:
        if brood.left_out not in (None, NOT_ASKED_FOR):
            by_reason.setdefault(str(brood.left_out), []).append(brood.brood_year)
    held = {brood.brood_year for brood in broods}
    is_one_line = len({year % 2 for year in held}) == 1
    absent = {*(options.years or range(min(held), max(held))), *options.exclude} - held if held else set()
    if absent := {year for year in absent if not is_one_line or year % 2 == min(held) % 2}:
        by_reason["no data"] = sorted(absent)
    notes = [Note(f"Broods left out ({reason}): {spans(years)}.") for reason, years in by_reason.items()]
    if "no recruits" in by_reason:
        notes.append(Note("A brood with no recruits has no logarithm; leaving it out overstates productivity.", True))
    return notes


def _describe(years: list[int], options: FitOptions) -> str:
    method = "least squares"
    if options.is_random:
        error = options.spawner_error
        extras = [f"seed {options.seed}"] + ["residuals rescaled"] * options.rescale
        extras += (
            [f"spawners within {error:.0%}" if not isinstance(error, str) else "spawners with their CVs"]
            if error
            else []
        )
        method += f" with {options.draws:,} bootstrap draws ({', '.join(extras)})"
    return (
        f"Ricker curve by {method}, {len(years)} broods of {min(years)}-{max(years)}, "
        f"{'with the' if options.bias_correct else 'no'} lognormal correction, {100 * options.level:g}% limits"
    )


def _bootstrap(curve: RickerFit, used: list[_Brood], options: FitOptions) -> Bootstrap:
    error: float | Floats
    if isinstance(options.spawner_error, str):
        if lacking := [brood.brood_year for brood in used if brood.spawners_se is None]:
            raise CannotEstimate(
                f"--spawner-error cv needs a standard error for the spawners of {spans(lacking)}. "
                "Load one, or set the assumption escapement_cv."
            )
        error = np.array([brood.spawners_se for brood in used]) / curve.spawners
    else:
        error = options.spawner_error or 0.0
    return bootstrap_ricker(curve, options.draws, options.seed, rescale=options.rescale, spawner_error=error)


def _index_fraction(con: DuckDBPyConnection, stock: str, scenario: str) -> float | None:
    """The latest fraction that expands the stock's survey index, if it has one."""
    sql = "SELECT arg_max(fraction, year) FROM by_scenario.index_expansion WHERE stock = ? AND scenario = ?"
    fraction: float | None = scalar(con, sql, [stock, scenario])
    return fraction


def compute(con: DuckDBPyConnection, stock: str, scenario: str, options: FitOptions) -> Fit:
    stock, scenario = names.find(con, "stock", stock), names.find(con, "scenario", scenario)
    broods = _broods(con, stock, scenario, options)
    used = [brood for brood in broods if brood.left_out is None]
    years, notes = [brood.brood_year for brood in used], _left_out(broods, options)
    notes += staleness(con, stock, scenario)
    try:
        spawners, recruits = np.array([(brood.spawners, brood.recruits) for brood in used]).reshape(-1, 2).T
        curve = fit_ricker(spawners, recruits, bias_correct=options.bias_correct)
    except CannotEstimate as error:
        lacks_data = not broods or any(brood.left_out == "incomplete" for brood in broods)
        advice = [
            "Recruits need catches and ages; `salmon-wh check` shows the gaps in those that are loaded."
        ] * lacks_data
        raise CannotEstimate(" ".join([f"{stock} cannot be fitted. {error}", *map(str, notes), *advice])) from None
    drawn = _bootstrap(curve, used, options) if options.is_random else None
    estimates = (drawn or curve).estimates(options.level)
    if fraction := _index_fraction(con, stock, scenario):
        estimates["s_msy_index"] = Estimate(*(each and each * fraction for each in estimates["s_msy"]))
        notes.append(Note(f"Figures in index fish are spawners times {fraction:.4g}, the latest index fraction."))
    diagnosis = diagnose(years, curve, drawn, options.level)
    on_curve = zip(curve.recruits_at(spawners).tolist(), curve.residuals.tolist(), strict=True)
    fitted = dict(zip(years, on_curve, strict=True))
    return Fit(
        result_id=None,
        stock=stock,
        scenario=scenario,
        description=_describe(years, options),
        options=options,
        # This model has no autocorrelation, so its phi is empty.
        estimates={name: estimates[name] for name in PARAMETERS} | {"phi": Estimate()} | estimates,
        diagnostics=Rows(["statistic", "value", "p_value"], diagnosis.statistics),
        broods=Rows(
            [*_Brood._fields, "fitted_recruits", "residual"],
            [(*brood, *fitted.get(brood.brood_year, (None, None))) for brood in broods],
        ),
        autocorrelation=Rows(["lag", "acf", "pacf", "bound"], diagnosis.autocorrelation),
        notes=notes + diagnosis.notes,
        index_fraction=fraction,
    )


def store(
    con: DuckDBPyConnection,
    fit: Fit,
    analysis: str = "fit",
    more_options: Mapping[str, Any] | None = None,
    more_tables: Mapping[str, Sequence[Sequence[Any]]] | None = None,
) -> Fit:
    result_id = results.store(
        con,
        analysis=analysis,
        stock=fit.stock,
        scenario=fit.scenario,
        description=fit.description,
        options={**fit.options.to_dict(), **(more_options or {})},
        seed=fit.options.seed if fit.options.is_random else None,
        inputs=[row[:3] for row in fit.broods if row[3] is None],
        notes=fit.notes,
        tables={
            "result_estimate": [(place, name, *each) for place, (name, each) in enumerate(fit.estimates.items(), 1)],
            "result_diagnostic": [(place, *row) for place, row in enumerate(fit.diagnostics, start=1)],
            "result_brood": fit.broods.rows,
            "result_selection": [(fit.options.years, fit.options.exclude)],
            "result_autocorrelation": fit.autocorrelation.rows,
            **(more_tables or {}),
        },
    )
    return replace(fit, result_id=result_id)
