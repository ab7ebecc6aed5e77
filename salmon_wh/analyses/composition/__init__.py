"""What the estimates of stock composition share: choosing a study, and storing its shares with their errors."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.tables import Tables
from salmon_wh.commands import Step
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse import results
from salmon_wh.warehouse.results import Noted
from salmon_wh.warehouse.rows import Columns, Rows, Tabular, query

Errors = list[dict[str, Any]]

CHECKS = ["statistic", "value", "p_value"]


class Subject(NamedTuple):
    """The scenario, species and year that one composition is about."""

    scenario: str
    species: str | None
    year: int

    def __str__(self) -> str:
        scenario = "" if self.scenario == "base" else f", scenario {self.scenario}"
        return f"{self.species.capitalize()} in {self.year}{scenario}" if self.species else f"{self.year}{scenario}"

    def rows(self, con: DuckDBPyConnection, view: str, columns: str = "*", ending: str = "ORDER BY ALL") -> Rows:
        """This subject's part of a view in the schema by_scenario."""
        of_subject = f"FROM by_scenario.{view} WHERE scenario = ? AND species IS NOT DISTINCT FROM ? AND year = ?"
        return query(con, f"SELECT {columns} FROM ({of_subject}) {ending}", list(self))


class Share(NamedTuple):
    """A row of the table result_share."""

    fishery: str
    period: str | None
    age: str | None
    method: str
    stock: str
    proportion: float | None
    se: float | None
    lower: float | None
    upper: float | None
    level: float
    sample_size: float
    is_used: bool
    errors: Errors | None


@dataclass(frozen=True)
class Composition(Noted):
    """The stock shares of one species and year. `tables` holds the steps that led to them, by title."""

    analysis: str
    subject: Subject
    description: str
    options: Mapping[str, Any]
    shares: list[Share]
    diagnostics: Rows
    notes: list[Finding]
    tables: Mapping[str, Rows] = field(default_factory=dict)
    stored: Mapping[str, Sequence[Sequence[Any]]] = field(default_factory=dict, repr=False)
    result_id: int | None = None
    details: Rows | None = None  # More columns for each share.
    arrays: Sequence[tuple[str, Columns]] = field(default=(), repr=False)

    def to_rows(self) -> Rows:
        """The shares; or, if it has none, its tests or its models."""
        if not self.shares:
            last = self.tables.get("Tests") or self.tables["Models"]
            return Rows(["species", "year", *last.columns], [(*self.subject[1:], *row) for row in last])
        columns = ["species", "year", "fishery", "period", "age", "stock", "proportion", "se", "lower", "upper"]
        rows = [(*self.subject[1:], *each[:3], *each[4:9], each.method, each.is_used) for each in self.shares]
        types = ["VARCHAR", "INTEGER", *["VARCHAR"] * 4, *["DOUBLE"] * 4, "VARCHAR", "BOOLEAN"]
        more = self.details or Rows([], [()] * len(rows))
        whole = [(*row, *details) for row, details in zip(rows, more, strict=True)]
        return Rows([*columns, "method", "is_used", *more.columns], whole, [*types, *more.types])

    def heading(self) -> str:
        return f"{self.subject}: {self.description}."

    def summary(self) -> list[str]:
        """The greatest shares of each catch that was estimated whole, and the warnings."""
        whole: dict[str, list[str]] = {}
        for each in sorted(self.shares, key=lambda each: (each.fishery, -(each.proportion or 0))):
            if each.is_used and not (each.period or each.age) and each.proportion:
                whole.setdefault(each.fishery, []).append(f"{each.stock} {each.proportion:.1%}")
        lines = [
            f"{fishery}: {', '.join(shares[:3])}{', ...' if shares[3:] else '.'}" for fishery, shares in whole.items()
        ]
        return lines + [str(note) for note in self.notes if note.is_warning]

    def _shown(self) -> Rows:
        """Of a baseline's many groups, each sample's greatest come first, and the figures are rounded."""
        rows = self.to_rows()
        if self.details:
            samples = groupby(rows, lambda row: row[2:5])
            ranked = [row for _, sample in samples for row in sorted(sample, key=lambda row: -row[6])]
            rounded = [tuple(round(v, 4) if isinstance(v, float) else v for v in row) for row in ranked]
            rows = replace(rows, rows=rounded)
        return rows.varying("fishery", "stock", "proportion")

    def __str__(self) -> str:
        tables = {**self.tables, "Shares": self._shown() if self.shares else Rows([], []), "Checks": self.diagnostics}
        return str(Tables(self.heading(), tables, self.notes))


class Compositions(list[Composition], Tabular):
    """One composition for each species and year."""

    def _joined(self, rows_of: Callable[[Composition], Rows]) -> Rows:
        parts = [rows_of(each) for each in [each for each in self if each.shares] or self]
        return replace(parts[0], rows=[row for part in parts for row in part])

    def to_rows(self) -> Rows:
        return self._joined(Composition.to_rows)

    def to_printed_rows(self) -> Rows:
        return self._joined(Composition.to_printed_rows)

    def __str__(self) -> str:
        return "\n\n\n".join(map(str, self))


def subjects(
    con: DuckDBPyConnection, analysis: str, scenario: str, species: str | None, year: int | None, lacking: str
) -> list[Subject]:
    """The species and years that have data for an analysis, and that were asked for.

    `lacking` is the code of the refusal if none has any.
    """
    sql = "SELECT DISTINCT species, year FROM by_scenario.composition_input WHERE analysis = ? AND scenario = ?"
    held = [Subject(scenario, *row) for row in query(con, f"{sql} ORDER BY year, species", [analysis, scenario])]
    if not held:
        raise CannotEstimate.of(lacking)
    chosen = [each for each in held if year in (None, each.year) and (not species or species.lower() == each.species)]
    if not chosen:
        studies = [f"{each.year} ({each.species or 'no stated species'})" for each in held]
        raise SalmonError.of("no-such-study", studies=studies)
    return chosen


def sample_name(fishery: str, period: str | None, age: str | None = None) -> str:
    """Such as Lagoon period 2 age 1.3."""
    return " ".join(filter(None, (fishery, period and f"period {period}", age and f"age {age}")))


def gravest_first(notes: Iterable[Finding]) -> list[Finding]:
    return sorted(notes, key=lambda note: (not note.is_serious, not note.is_warning))


def spread(draws: Floats, level: float) -> tuple[float, float, float]:
    """The standard deviation of some draws, and their percentile interval."""
    lower, upper = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2]).tolist()
    return float(draws.std(ddof=1)), lower, upper


def as_errors(loadings: Floats, name: str) -> list[Errors]:
    """For each row of a matrix whose columns are independent sources of error, its entry in a column `errors`."""
    return [
        [{"source": f"{name}|{place}", "size": size} for place, size in enumerate(row) if abs(size) > 1e-12]
        for row in loadings.tolist()
    ]


def loadings_of(draws: Floats) -> Floats:
    """Independent sources of error that have the covariance of the columns of `draws`."""
    return loadings_with(np.atleast_2d(np.cov(draws, rowvar=False)))


def loadings_with(covariance: Floats) -> Floats:
    """A matrix L with L L' equal to the covariance, from its eigenvectors."""
    variances, directions = np.linalg.eigh(covariance)
    kept = variances > 1e-12 * abs(variances).max()
    loadings: Floats = directions[:, kept] * np.sqrt(variances[kept])
    return loadings


def numbered(rows: Iterable[Sequence[Any]]) -> list[tuple[Any, ...]]:
    """Each row after its position, from 1."""
    return [(position, *row) for position, row in enumerate(rows, start=1)]


def store_with_inputs(
    con: DuckDBPyConnection, result: Any, stock: str | None, subject: str, tables: Mapping[str, Sequence[Sequence[Any]]]
) -> int:
    """Store a result whose inputs are its rows of the view analysis_input."""
    inputs = results.inputs_of(con, result.analysis, result.scenario, stock, subject)
    return results.store(
        con,
        analysis=result.analysis,
        stock=stock,
        scenario=result.scenario,
        description=result.description,
        options=result.options,
        seed=result.options.get("seed"),
        inputs=inputs,
        notes=result.notes,
        tables={"result_input": inputs, **tables},
    )


def store(con: DuckDBPyConnection, result: Composition) -> Composition:
    subject = result.subject
    inputs = subject.rows(
        con, "composition_input", "item, value", f"WHERE analysis = '{result.analysis}' ORDER BY item"
    ).rows
    result_id = results.store(
        con,
        analysis=result.analysis,
        stock=None,
        scenario=subject.scenario,
        description=result.description,
        options={"species": subject.species, "year": subject.year, **result.options},
        seed=result.options.get("seed"),
        inputs=inputs,
        notes=result.notes,
        tables={
            "result_composition": [subject[1:]],
            "result_composition_input": inputs,
            "result_share": result.shares,
            "result_diagnostic": numbered(result.diagnostics),
            **result.stored,
        },
        arrays=result.arrays,
    )
    return replace(result, result_id=result_id)


def staleness(con: DuckDBPyConnection, stock: str, scenario: str) -> list[Finding]:
    """Warnings for an analysis of a stock whose catch rests on a stale composition."""
    if not query(con, "FROM result_composition LIMIT 1").rows:
        return []
    sql = """SELECT year, analysis, species FROM by_scenario.stale_share
        JOIN result_composition USING (result_id, year) JOIN (SELECT result_id, analysis FROM result) USING (result_id)
        WHERE stock = ? AND scenario = ? ORDER BY ALL"""
    notes = []
    for year, analysis, species in query(con, sql, [stock, scenario]):
        options = {"species": species, "year": year, "scenario": None if scenario == "base" else scenario}
        step = Step(analysis, None, {name: value for name, value in options.items() if value})
        notes.append(finding("stale-composition", year=year, step=step))
    return notes
