"""The result of a spawner-recruit fit, and how it is stored."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits.options import FitOptions
from salmon_wh.analyses.tables import Tables
from salmon_wh.findings import Finding
from salmon_wh.stats import curves
from salmon_wh.stats.bayes.convergence import CHAINS
from salmon_wh.stats.estimate import Estimate, Floats
from salmon_wh.warehouse import results
from salmon_wh.warehouse.results import Noted
from salmon_wh.warehouse.rows import Columns, Rows

MOST_STORED = 100_000
_STORED = ("ln_alpha", "beta", "sigma", "phi", "s_msy", "s_max", "s_eq", "s_gen", "u_msy", "msy")
_COLUMNS = {
    "ols": Estimate._fields[:4],
    "bootstrap": Estimate._fields[:7],
    "bayes": (*Estimate._fields[:4], "ess", "r_hat"),
}


def no_rows() -> Rows:
    return Rows([], [])


class Brief(NamedTuple):
    """A fit in three numbers."""

    ln_alpha: float | None = None
    beta: float | None = None
    s_msy: float | None = None
    problem: str | None = None


@dataclass(frozen=True)
class Fit(Noted):
    """A fitted curve. `fit["s_msy"]` gives one quantity, with its estimate, sd, lower and upper.

    `draws` has an array for each quantity, unless the method is least squares.
    """

    stock: str
    scenario: str
    description: str
    options: FitOptions
    estimates: dict[str, Estimate]
    diagnostics: Rows
    autocorrelation: Rows
    notes: list[Finding]
    years: list[int]  # The broods that were fitted.
    spawners: dict[int, float]  # Of every year that has them, fitted or not.
    draws: dict[str, Floats] = field(default_factory=dict, repr=False)
    broods: Rows = field(default_factory=no_rows)  # The brood table, unless the model is state-space.
    series: Rows = field(default_factory=no_rows)  # The other figures that it drew on.
    states: Rows = field(default_factory=no_rows)
    refits: Rows = field(default_factory=no_rows)
    model_scores: Rows = field(default_factory=no_rows)
    sources: Rows = field(default_factory=no_rows)  # How much each source of error moves S_MSY.
    index_fraction: float | None = None  # What turns spawners into index fish, for a stock that has an index.
    has_converged: bool = True  # False if a sampler's chains cannot be trusted.
    result_id: int | None = None
    neighbours: Rows = field(default_factory=no_rows)  # The stocks that a hierarchical fit pooled.

    def __getitem__(self, quantity: str) -> Estimate:
        return self.estimates[quantity]

    @property
    def curve(self) -> str:
        return curves.BEVERTON_HOLT if self.options.model == curves.BEVERTON_HOLT else curves.RICKER

    @property
    def step(self) -> float:
        """A round number of spawners, 200 of which reach past the data and the useful part of the curve."""
        s_msy, s_eq = self["s_msy"].estimate or 0, self["s_eq"].estimate or 0
        least = max(1.05 * max(self.spawners[year] for year in self.years), 1.15 * min(s_eq, 3 * s_msy)) / 200
        power = 10.0 ** math.floor(math.log10(least))
        return next(each * power for each in (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10) if each * power >= least)

    def stored_draws(self) -> Columns:
        return {name: self.draws[name][:MOST_STORED] for name in _STORED if name in self.draws}

    def to_rows(self) -> Rows:
        fields = _COLUMNS[self.options.method]
        rows = [
            (name, *(getattr(each, column) for column in fields), self.options.bias_correct)
            for name, each in self.estimates.items()
        ]
        types = ["VARCHAR", *["DOUBLE"] * len(fields), "BOOLEAN"]
        return self._warned(Rows(["quantity", *fields, "bias_corrected"], rows, types))

    def heading(self) -> str:
        return heading(self.stock, self.scenario, self.description)

    def checks(self) -> dict[str, Rows]:
        """The tables of the checks that were asked for, by title."""
        return {
            "Sources of error in S_MSY": self.sources,
            "Fitted again": self.refits.filled(),
            "Models, by prediction of later broods": self.model_scores.filled(),
        }

    def __str__(self) -> str:
        tables = {"Estimates": self.to_rows().without("warnings"), "Diagnostics": self.diagnostics} | self.checks()
        return str(Tables(self.heading(), tables, self.notes))


class Fitter(Protocol):
    """A stock's data, and a way to fit them."""

    @property
    def years(self) -> list[int]:
        """The years that have data in the fit."""

    def fit(self) -> Fit: ...

    def without(self, years: Collection[int]) -> Brief:
        """The fit, made quickly, with these years left out."""


def heading(stock: str, scenario: str, description: str) -> str:
    return f"{stock}{'' if scenario == 'base' else f', scenario {scenario}'}: {description}."


def describe(what: str, years: list[int], options: FitOptions) -> str:
    return (
        f"{what}, {len(years)} {options.of_line}broods of {min(years)}-{max(years)}, "
        f"{'with the' if options.bias_correct else 'no'} lognormal correction, {100 * options.level:g}% limits"
        f"{options.of_preset}"
    )


def _arrays(fit: Fit) -> list[tuple[str, Columns]]:
    if not fit.draws:
        return []
    count = len(fit.draws["beta"])
    number = np.arange(1, min(count, MOST_STORED) + 1)
    chain = {} if fit.broods else {"chain": (number - 1) // (count // CHAINS) + 1}
    others = fit.draws.keys() - {*_STORED, *curves.PARAMETERS, *curves.REFERENCE_POINTS}
    return [
        ("result_draw", {"draw": number, **chain, **fit.stored_draws()}),
        *(
            ("result_other_draw", {"quantity": name, "draw": number, "value": fit.draws[name][:MOST_STORED]})
            for name in sorted(others)
        ),
    ]


def store(
    con: DuckDBPyConnection,
    fit: Fit,
    analysis: str = "fit",
    more_options: Mapping[str, Any] | None = None,
    more_tables: Mapping[str, Sequence[Sequence[Any]]] | None = None,
    notes: Sequence[Finding] | None = None,
) -> Fit:
    options = fit.options
    used = [row[:3] for row in fit.broods if row[3] is None]
    lacking = [row[0] for row in fit.broods if str(row[3]).startswith("no covariate")]
    model = (options.model, options.method, fit.curve, options.bias_correct, options.level)
    result_id = results.store(
        con,
        analysis=analysis,
        stock=fit.stock,
        scenario=fit.scenario,
        description=fit.description,
        options={**options.to_dict(), **(more_options or {})},
        seed=options.seed if options.is_random else None,
        inputs=[*used, *fit.series, *fit.neighbours],
        notes=fit.notes if notes is None else notes,
        tables={
            "result_fit": [(*model, min(fit.years), max(fit.years), len(fit.years), fit.has_converged, fit.step)],
            "result_estimate": [(place, name, *each) for place, (name, each) in enumerate(fit.estimates.items(), 1)],
            "result_diagnostic": [(place, *row) for place, row in enumerate(fit.diagnostics, start=1)],
            "result_brood": fit.broods.rows,
            "result_series": fit.series.rows,
            "result_selection": [(bool(fit.broods), options.selected_years, options.exclude + lacking)],
            "result_autocorrelation": fit.autocorrelation.rows,
            "result_state": fit.states.rows,
            "result_error_source": fit.sources.rows,
            "result_refit": fit.refits.rows,
            "result_model_score": fit.model_scores.rows,
            "result_neighbour": fit.neighbours.rows,
            **(more_tables or {}),
        },
        arrays=_arrays(fit),
    )
    return replace(fit, result_id=result_id)
