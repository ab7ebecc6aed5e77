"""Test a baseline: which of its reporting groups can be told apart."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses import plots
from salmon_wh.analyses.genetics import genotyped
from salmon_wh.analyses.genetics.declaration import BaselineOptions
from salmon_wh.analyses.genetics.genotyped import DISTINCT, Genotyped
from salmon_wh.analyses.result import Result
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.genetics import trials
from salmon_wh.stats.genetics.trials import Trials
from salmon_wh.warehouse import reads
from salmon_wh.warehouse.results import Record, inputs_of
from salmon_wh.warehouse.rows import Rows, query

ANALYSIS = "compose baseline"
_COLUMNS = ["stock", "collections", "fish", "to_own_collection", "to_own_group", "self_assigned", "mistaken_for"]
_COLUMNS += ["mixtures", "true_share", "bias", "rmse", "coverage", "when_absent"]


@dataclass(frozen=True, repr=False)
class BaselineTest(Result):
    """`groups` has a row for each reporting group, the least distinct first."""

    species: str | None
    scenario: str
    description: str
    options: Mapping[str, Any]
    groups: Rows
    notes: list[Finding]
    result_id: int | None = None
    analysis: ClassVar[str] = ANALYSIS

    def to_rows(self) -> Rows:
        return self.groups

    def heading(self) -> str:
        return f"{f'{self.species} baseline'.capitalize() if self.species else 'Baseline'}: {self.description}."

    def shown_tables(self) -> dict[str, Rows]:
        return {"Groups": self.groups.filled()}

    tables = property(shown_tables)

    def draw(self, axes: "plots.Axes") -> None:
        plots.intervals(axes, self.groups, "stock", "self_assigned")

    def to_record(self, con: DuckDBPyConnection) -> Record:
        inputs = inputs_of(con, ANALYSIS, self.scenario, None, self.species or "")
        tables = {"result_input": inputs, "result_baseline_group": self.groups.rows}
        return Record(None, self.scenario, self.description, self.options, self.notes, tables)


def _mean(values: np.ndarray[Any, Any]) -> float | None:
    return float(values.mean()) if len(values) else None


def _groups(data: Genotyped, tried: Trials) -> Iterator[tuple[Any, ...]]:
    to_collection, table = data.assigned
    for group, stock in enumerate(data.groups):
        truth, sampled, estimate, lower, upper = (each[:, group] for each in tried)
        is_present = truth > 0
        errors, holds = (estimate - sampled)[is_present], ((lower <= truth) & (truth <= upper))[is_present]
        counts = (np.sum(data.group_of == group), table[group].sum(), to_collection[group], table[group, group])
        rmse = (squares := _mean(errors**2)) and squares**0.5
        figures = (_mean(sampled[is_present]), _mean(errors), rmse, _mean(holds), _mean(estimate[truth == 0]))
        yield (stock, *map(int, counts), *data.separation(group), len(errors), *figures)


@reads.unrecorded()
def _species(con: DuckDBPyConnection, asked: str | None) -> str | None:
    held = query(con, "SELECT DISTINCT species FROM genotyped_fish WHERE stock IS NOT NULL ORDER BY 1")["species"]
    if not held:
        raise CannotEstimate.of("no-baseline")
    if len(chosen := [each for each in held if not asked or each == asked.lower()]) != 1:
        raise SalmonError.of("which-baseline", species=list(filter(None, held)), has_unnamed=None in held)
    return chosen[0] and str(chosen[0])


def compute(con: DuckDBPyConnection, options: BaselineOptions) -> BaselineTest:
    """Leave-one-out self-assignment of the baseline's fish, and `mixtures` simulated mixtures of `size` fish.

    Each mixture is drawn from the baseline and taken out of it. Bias and RMSE are about the shares that were drawn,
    and coverage is of the shares that they were drawn from.
    """
    species, mixtures, size = _species(con, options.species), options.mixtures, options.size
    data = genotyped.read(con, species, [], options)
    figures = (data.baseline, data.known, data.collection_of, data.group_of, data.prior(options))
    tried = trials.run(
        *figures, mixtures=mixtures, size=size, count=options.draws, seed=options.seed, level=options.level
    )
    groups = Rows(_COLUMNS, sorted(_groups(data, tried), key=lambda row: row[5]))
    rows, notes = groups.to_dicts(), list(data.notes(options, None))
    to_collection, to_group = (sum(groups.column(name)) for name in ("to_own_collection", "to_own_group"))
    if alike := [f"{row['stock']} ({row['mistaken_for']})" for row in rows if row["self_assigned"] < DISTINCT]:
        notes.append(finding("groups-not-distinct", groups=alike, count=len(alike), of=len(rows), least=DISTINCT))
    notes.append(finding("self-assignment", fish=len(data.known), to_collection=to_collection, to_group=to_group))
    if distinct := [row for row in rows if row["self_assigned"] >= DISTINCT and row["mixtures"]]:
        coverage = np.average([row["coverage"] for row in distinct], weights=[row["mixtures"] for row in distinct])
        notes.append(finding("baseline-coverage", level=options.level, coverage=coverage))
    description = (
        f"self-assignment at {len(data.loci):,} loci, and {mixtures:,} mixtures of {size:,} fish that were "
        f"taken out of it, with {options.prior_in_words} and {options.draws:,} sweeps each (seed {options.seed})"
    )
    return BaselineTest(species, options.scenario, description, options.to_dict() | {"species": species}, groups, notes)
