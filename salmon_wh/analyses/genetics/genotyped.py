"""One species' baseline and mixtures, read from the warehouse as the estimators take them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.genetics.declaration import SamplerOptions
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.stats.estimate import Floats, Places
from salmon_wh.stats.genetics import calls as as_numbers
from salmon_wh.stats.genetics import shares, sweeps, trials
from salmon_wh.stats.genetics.likelihood import Baseline, Calls, Genotypes
from salmon_wh.warehouse import reads
from salmon_wh.warehouse.rows import query

DISTINCT = 0.9  # A group is well separated if this share of its fish self-assign to it.
_OF_SPECIES = """FROM genotyped_fish AS fish JOIN genotype_panel AS panel
        ON panel.load_id = fish.load_id AND panel.sheet IS NOT DISTINCT FROM fish.sheet
    WHERE species IS NOT DISTINCT FROM $1 AND (year IS NULL OR list_contains($2::INTEGER[], year))"""


class Fish(NamedTuple):
    year: int | None
    fishery: str | None
    period: str | None
    collection: str
    specimen: str
    age: str | None
    stock: str | None
    known_collection: str | None
    share_scored: float


def _place_of(name: str, names: list[str]) -> int | None:
    """Whatever its case and spaces."""
    key = " ".join(name.lower().split())
    return next((place for place, each in enumerate(names) if each.lower() == key), None)


@dataclass(frozen=True)
class Genotyped:
    """The baseline's fish come first, in `fish` and in `calls`."""

    species: str | None
    loci: list[str]
    genotypes: Genotypes
    fish: list[Fish]
    calls: Calls
    dropped: list[Fish]
    collections: list[str]
    groups: list[str]
    collection_of: Places  # For each fish of the baseline.
    group_of: Places  # For each collection.

    @property
    def known(self) -> Calls:
        return self.calls[: len(self.collection_of)]

    @cached_property
    def baseline(self) -> Baseline:
        tally = self.genotypes.tally(self.known, self.collection_of, len(self.collections))
        return Baseline(self.genotypes, tally, self.genotypes.seen_in(self.known))

    @cached_property
    def assigned(self) -> tuple[Places, Floats]:
        """For each group, its fish that self-assign to their collection; and its fish by the group that they go to."""
        to_collection, to_group = trials.self_assign(self.baseline, self.known, self.collection_of, self.group_of)
        true_group, table = self.group_of[self.collection_of], np.zeros((len(self.groups), len(self.groups)))
        np.add.at(table, (true_group, to_group), 1)
        return np.bincount(true_group[to_collection == self.collection_of], minlength=len(self.groups)), table

    def separation(self, group: int) -> tuple[float, str | None]:
        """The share of a group's fish that self-assign to it, and the group that takes most of the others."""
        others = (row := self.assigned[1][group]) * (np.arange(len(self.groups)) != group)
        return float(row[group] / row.sum()), self.groups[others.argmax()] if others.any() else None

    def prior(self, options: SamplerOptions) -> Floats:
        """The Dirichlet parameter of each collection."""
        if options.prior == "rubias":
            return shares.rubias_prior(self.group_of)
        weights = np.full(len(self.groups), np.nan)
        for name, weight in options.weights.items():
            if (place := _place_of(name, self.groups)) is None:
                raise SalmonError.of("no-such-reporting-group", name=name, suggestion=suggestion(name, self.groups))
            weights[place] = weight
        return shares.adfg_prior(self.group_of, weights)

    def with_known_origins(self, fish: list[Fish], likelihoods: Floats) -> Floats:
        """A fish of a known collection can be from no other."""
        for row, each in zip(likelihoods, fish, strict=True):
            if name := each.known_collection:
                if (place := _place_of(name, self.collections)) is None:
                    nearest = suggestion(name, self.collections)
                    raise CannotEstimate.of("no-such-collection", specimen=each.specimen, name=name, suggestion=nearest)
                row[:] = np.arange(len(row)) == place
        return likelihoods

    def notes(self, options: SamplerOptions, year: int | None) -> Iterator[Finding]:
        if dropped := [each.year for each in self.dropped if each.year in (None, year)]:
            baseline = dropped.count(None)
            counts: dict[str, Any] = {"baseline": baseline, "mixtures": len(dropped) - baseline}
            yield finding("fish-with-few-loci", least_loci=options.least_loci, **counts, has_mixtures=bool(year))
        if sweeps.compiled() is None:
            yield finding("numba-not-installed")


def _each_fish(
    con: DuckDBPyConnection, species: str | None, years: list[int]
) -> Iterator[tuple[Fish, tuple[int, str | None], str]]:
    """With its file and its genotypes, in an order that the files' does not change."""
    sql = f"""SELECT year, fishery, min(period) OVER (PARTITION BY year, fishery, name_key(period)) AS settled,
            collection, specimen, age, stock, known_collection, loci_scored / len(loci),
            fish.load_id, fish.sheet, genotypes {_OF_SPECIES}
        ORDER BY year NULLS FIRST, fishery, period_order(settled), settled, collection, specimen"""
    cursor = con.execute(sql, [species, years])
    while batch := cursor.fetchmany(2000):
        yield from ((Fish._make(row[:-3]), row[-3:-1], row[-1]) for row in batch)


@reads.unrecorded()
def read(con: DuckDBPyConnection, species: str | None, years: list[int], options: SamplerOptions) -> Genotyped:
    """Loci that no file of the baseline has are left out. Among a result's reads, checksums stand for these rows."""
    columns_of_file = "fish.load_id, fish.sheet, any_value(loci), bool_or(year IS NULL), count(*)"
    files = query(con, f"SELECT {columns_of_file} {_OF_SPECIES} GROUP BY 1, 2", [species, years]).rows
    loci = sorted({locus for _, _, panel, is_known, _ in files for locus in panel if is_known})
    columns = {locus: place for place, locus in enumerate(loci)}
    panels = {row[:2]: np.array([columns.get(locus, -1) for locus in row[2]]) for row in files}
    fish, dropped = list[Fish](), list[Fish]()

    def kept() -> Iterator[tuple[Places, str]]:
        for each, file, text in _each_fish(con, species, years):
            if options.least_loci and each.share_scored <= options.least_loci and not each.known_collection:
                dropped.append(each)
                continue
            fish.append(each)
            yield panels[file], text

    genotypes, calls = as_numbers.encode(kept(), (sum(row[-1] for row in files), len(loci)))
    stock_of = {each.collection: each.stock for each in fish if each.stock}
    if not stock_of or not len(genotypes.first):
        raise CannotEstimate.of("no-baseline", species=species)
    collections, collection_of = np.unique([each.collection for each in fish if each.stock], return_inverse=True)
    groups, group_of = np.unique([stock_of[name] for name in collections], return_inverse=True)
    named = collections.tolist(), groups.tolist()
    return Genotyped(species, loci, genotypes, fish, calls[: len(fish)], dropped, *named, collection_of, group_of)
