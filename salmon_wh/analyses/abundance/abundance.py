"""What the estimates of a run that nobody counts whole share: their result, and how it is stored."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh import defaults
from salmon_wh.analyses import plots
from salmon_wh.analyses.composition.composition import Errors
from salmon_wh.analyses.result import Result, heading
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.distributions import normal_quantile
from salmon_wh.warehouse import reads
from salmon_wh.warehouse.results import Record, Table, inputs_of, numbered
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


@dataclass(frozen=True, repr=False)
class Abundance(Result):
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
    stored: Mapping[str, Table] = field(default_factory=dict, repr=False)
    result_id: int | None = None

    def to_rows(self) -> Rows:
        return self.estimates

    def heading(self) -> str:
        return heading(self.stock, self.scenario, self.description)

    def summary(self) -> list[str]:
        last = self.years[-1]
        return [f"{last.fish:,.0f} fish in {last.year} (90% interval {last.lower:,.0f} to {last.upper:,.0f})."]

    def shown_tables(self) -> dict[str, Rows]:
        return {"Estimates": self.estimates.filled(), **self.tables, "Checks": self.diagnostics}

    def draw(self, axes: "plots.Axes") -> None:
        if "stratum" in self.estimates.columns:
            plots.intervals(axes, self.estimates[:-1] or self.estimates, "stratum", "estimate")
            return
        for name in ("spawners", "run"):
            plots.intervals(axes, self.estimates, "year", name, f"{name}_lower", f"{name}_upper", name.capitalize())
        axes.set_ylabel("Fish")

    def to_record(self, con: DuckDBPyConnection) -> Record:
        tables = {
            "result_input": inputs_of(con, self.analysis, self.scenario, self.stock, self.subject),
            "result_abundance": self.years,
            "result_diagnostic": numbered(self.diagnostics),
            **self.stored,
        }
        return Record(self.stock, self.scenario, self.description, self.options, self.notes, tables)


def log_limits(estimate: float, se: float, level: float = defaults.LEVEL) -> tuple[float, float]:
    """A confidence interval that is symmetric on the log scale, where the SD is taken to be the CV."""
    factor = float(np.exp(normal_quantile((1 + level) / 2) * se / estimate))
    return estimate / factor, estimate * factor


def with_its_use(con: DuckDBPyConnection, result: Abundance) -> Abundance:
    """With a last note on what it takes for the views to use it."""
    first = result.years[0]
    name, value = ("smolts_at_age", None) if first.stage == "smolt" else ("escapement_method", first.method)
    sql = """SELECT count(*) FROM by_scenario.yearly_assumption WHERE scenario = ? AND stock = ? AND name = ?
        AND coalesce(value = ?, true) AND list_contains(?::INTEGER[], year)"""
    years = [each.year for each in result.years]
    with reads.unrecorded():
        if scalar(con, sql, [result.scenario, result.stock, name, value, years]):
            return result
    note = finding("not-yet-escapement", method=value) if value else finding("smolts-of-no-brood")
    return replace(result, notes=[*result.notes, note])
