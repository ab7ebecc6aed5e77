"""What the estimates of stock composition share: choosing a study, and storing its shares with their errors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses import plots
from salmon_wh.analyses.composition.declaration import CompositionOptions
from salmon_wh.analyses.result import CHECKS, Result, Results, no_rows
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse import reads
from salmon_wh.warehouse.results import Record, Table, numbered
from salmon_wh.warehouse.rows import Columns, Rows, query

Errors = list[dict[str, Any]]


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


@dataclass(frozen=True, repr=False)
class Composition(Result):
    """The stock shares of one species and year. `tables` holds the steps that led to them, by title."""

    analysis: str
    subject: Subject
    description: str
    options: Mapping[str, Any]
    shares: list[Share]
    notes: list[Finding]
    diagnostics: Rows = field(default_factory=lambda: Rows(CHECKS, []))
    tables: Mapping[str, Rows] = field(default_factory=dict)
    stored: Mapping[str, Table] = field(default_factory=dict, repr=False)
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
        """The greatest shares of each catch that was estimated whole."""
        whole: dict[str, list[str]] = {}
        for each in sorted(self.shares, key=lambda each: (each.fishery, -(each.proportion or 0))):
            if each.is_used and not (each.period or each.age) and each.proportion:
                whole.setdefault(each.fishery, []).append(f"{each.stock} {each.proportion:.1%}")
        return [
            f"{fishery}: {', '.join(shares[:3])}{', ...' if shares[3:] else '.'}" for fishery, shares in whole.items()
        ]

    def _ranked(self) -> Rows:
        """Of a baseline's many groups, each sample's greatest come first, and the figures are rounded."""
        rows = self.to_rows()
        if self.details:
            samples = groupby(rows, lambda row: row[2:5])
            ranked = [row for _, sample in samples for row in sorted(sample, key=lambda row: -row[6])]
            rounded = [tuple(round(v, 4) if isinstance(v, float) else v for v in row) for row in ranked]
            rows = replace(rows, rows=rounded)
        return rows.varying("fishery", "stock", "proportion")

    def shown_tables(self) -> dict[str, Rows]:
        return {**self.tables, "Shares": self._ranked() if self.shares else no_rows(), "Checks": self.diagnostics}

    def draw(self, axes: "plots.Axes") -> None:
        """The shares that split the catch; or, if it has none, the p-values of its tests or its models' accuracy."""
        samples: dict[str, list[Share]] = {}
        for share in self.shares:
            if share.is_used:
                samples.setdefault(sample_name(*share[:3]), []).append(share)
        for name, shares in samples.items():
            plots.intervals(axes, Rows(Share._fields, shares), "stock", "proportion", label=name)
        if not samples:
            by, figure = ("character", "p_value") if "Tests" in self.tables else ("model", "accuracy")
            plots.intervals(axes, self.to_rows(), by, figure)

    def to_record(self, con: DuckDBPyConnection) -> Record:
        subject, of_analysis = self.subject, f"WHERE analysis = '{self.analysis}' ORDER BY item"
        tables = {
            "result_composition": [subject[1:]],
            "result_composition_input": subject.rows(con, "composition_input", "item, value", of_analysis).rows,
            "result_share": self.shares,
            "result_diagnostic": numbered(self.diagnostics),
            **self.stored,
        }
        options = {"species": subject.species, "year": subject.year, **self.options}
        return Record(None, subject.scenario, self.description, options, self.notes, tables, self.arrays)


class Compositions(Results[Composition]):
    """A list with one composition for each species and year."""

    def _tabled(self) -> list[Composition]:
        return [each for each in self if each.shares] or self


def subjects(con: DuckDBPyConnection, analysis: str, options: CompositionOptions, lacking: str) -> list[Subject]:
    """The species and years that have data for an analysis, and that were asked for.

    `lacking` is the code of the refusal if none has any.
    """
    sql = """SELECT DISTINCT species, year FROM by_scenario.composition_input WHERE analysis = ? AND scenario = ?
        ORDER BY year, species"""
    with reads.unrecorded():
        held = [Subject(options.scenario, *row) for row in query(con, sql, [analysis, options.scenario])]
    if not held:
        raise CannotEstimate.of(lacking)
    species = options.species and options.species.lower()
    chosen = [each for each in held if options.year in (None, each.year) and (not species or species == each.species)]
    if not chosen:
        studies = [f"{each.year} ({each.species or 'no stated species'})" for each in held]
        raise SalmonError.of("no-such-study", studies=studies)
    return chosen


def sample_name(fishery: str, period: str | None, age: str | None = None) -> str:
    """Such as Lagoon period 2 age 1.3."""
    return " ".join(filter(None, (fishery, period and f"period {period}", age and f"age {age}")))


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
