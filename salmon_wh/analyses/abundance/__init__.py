"""What the estimates of a run that nobody counts whole share: their result, and how it is stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection
from scipy import special

from salmon_wh import defaults
from salmon_wh.analyses.composition import Errors, numbered, store_with_inputs
from salmon_wh.analyses.fits.fitted import heading
from salmon_wh.analyses.tables import Tables
from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse.results import Noted
from salmon_wh.warehouse.rows import Rows, scalar


class Year(NamedTuple):
    """A row of the table result_abundance."""

    year: int
    stage: str
    method: str
    fish: float
    se: float
    lower: float
    upper: float
    run: float | None = None
    run_se: float | None = None
    errors: Errors | None = None


@dataclass(frozen=True)
class Abundance(Noted):
    """A reconstruction or a stratified estimate. `tables` holds its checks, by title."""

    analysis: str
    stock: str
    scenario: str
    subject: str
    description: str
    options: Mapping[str, Any]
    estimates: Rows
    years: list[Year]
    diagnostics: Rows
    notes: list[Finding]
    tables: Mapping[str, Rows] = field(default_factory=dict)
    stored: Mapping[str, Sequence[Sequence[Any]]] = field(default_factory=dict, repr=False)
    result_id: int | None = None

    def to_rows(self) -> Rows:
        return self.estimates

    def heading(self) -> str:
        return heading(self.stock, self.scenario, self.description)

    def __str__(self) -> str:
        tables = {"Estimates": self.estimates.filled(), **self.tables, "Checks": self.diagnostics}
        return str(Tables(self.heading(), tables, self.notes))


def log_limits(estimate: float, se: float, level: float = defaults.LEVEL) -> tuple[float, float]:
    """A confidence interval that is symmetric on the log scale, where the SD is taken to be the CV."""
    factor = float(np.exp(special.ndtri((1 + level) / 2) * se / estimate))
    return estimate / factor, estimate * factor


def with_its_use(con: DuckDBPyConnection, result: Abundance) -> Abundance:
    """With a last note on what it takes for the views to use it."""
    first = result.years[0]
    name, value = ("smolts_at_age", None) if first.stage == "smolt" else ("escapement_method", first.method)
    sql = """SELECT count(*) FROM by_scenario.yearly_assumption WHERE scenario = ? AND stock = ? AND name = ?
        AND coalesce(value = ?, true) AND list_contains(?::INTEGER[], year)"""
    years = [each.year for each in result.years]
    if scalar(con, sql, [result.scenario, result.stock, name, value, years]):
        return result
    note = finding("not-yet-escapement", method=value) if value else finding("smolts-of-no-brood")
    return replace(result, notes=[*result.notes, note])


def store(con: DuckDBPyConnection, result: Abundance) -> Abundance:
    tables = dict(result.stored, result_abundance=result.years, result_diagnostic=numbered(result.diagnostics))
    return replace(result, result_id=store_with_inputs(con, result, result.stock, result.subject, tables))
