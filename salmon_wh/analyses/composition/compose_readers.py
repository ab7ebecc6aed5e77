"""Whether readers measure fish alike: ANOVA, MANOVA and rank tests, by reader and stock."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import composition, measured_fish
from salmon_wh.analyses.composition.composition import Composition, Compositions, Subject
from salmon_wh.analyses.composition.declaration import ReaderOptions
from salmon_wh.analyses.composition.measured_fish import Fish
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding, finding
from salmon_wh.phrases import shorten
from salmon_wh.stats import discriminant, variance_analysis
from salmon_wh.stats.estimate import known
from salmon_wh.warehouse import reads
from salmon_wh.warehouse.results import numbered
from salmon_wh.warehouse.rows import Rows

ANALYSIS = "compose readers"
TERMS = ("reader", "stock", "interaction")
_USUAL = ("freshwater_width", "plus_growth_width", "marine_width")
_MEANS = ["age", "character", "reader", "stock", "fish", "mean", "sd"]
_TESTS = ["age", "character", "test", "term", "statistic", "f", "df", "error_df", "p_value"]


def _tests(fish: Fish, characters: list[str]) -> Iterator[tuple[Any, ...]]:
    """Each character's two-way ANOVA (type II sums of squares) and rank tests; then Pillai's trace of them all."""
    values = fish.values[characters].to_numpy(float)
    readers, stocks = (pd.factorize(fish.labels[name], sort=True)[0] for name in TERMS[:2])
    terms, error = variance_analysis.two_way(values, readers, stocks)
    if not terms[0].df or error.df <= len(characters):
        raise CannotEstimate.of("too-few-compared-readings")
    cells = np.unique(readers * (stocks.max() + 1) + stocks, return_inverse=True)[1]
    if (place := discriminant.first_redundant(discriminant.Standards(values, cells, np.ones(len(values))))) is not None:
        raise CannotEstimate.of("redundant-reader-character", character=characters[place])
    named = [(name, term) for name, term in zip(TERMS, terms, strict=True) if term.df]
    for place, character in enumerate(characters):
        yield from ((character, "ANOVA", name, *variance_analysis.f_test(term, error, place)) for name, term in named)
        yield character, "ANOVA", "error", float(error.products[place, place]), None, error.df, None, None
        for name, groups in (("reader", readers), ("stock", stocks)):
            if groups.max():
                test, figures = variance_analysis.rank_test(values[:, place], groups)
                yield character, test, name, *figures
    if len(characters) > 1:
        yield from ((None, "MANOVA", name, *variance_analysis.pillai(term, error)) for name, term in named)


def _means(fish: Fish, characters: list[str]) -> Iterator[tuple[Any, ...]]:
    for character in characters:
        for (reader, stock), values in fish.values[character].groupby([fish.labels["reader"], fish.labels["stock"]]):
            yield character, reader, stock, len(values), float(values.mean()), known(values.std())


def _warnings(tests: list[tuple[Any, ...]]) -> Iterator[Finding]:
    for doubted, code in (("interaction", "reader-stock-interaction"), ("reader", "readers-differ")):
        if significant := [
            finding("reader-test", character=character, age=age, p_value=p_value)
            for age, character, test, term, *_, p_value in tests
            if test in ("ANOVA", "MANOVA") and term == doubted and p_value < 0.05
        ]:
            yield finding(code, tests=significant)


def _one(con: DuckDBPyConnection, subject: Subject, options: ReaderOptions) -> Composition:
    fish = measured_fish.readings(con, subject)
    asked = measured_fish.named(con, options.characters, fish)
    tests, means, notes = [], [], []
    for age in sorted(set(fish.labels["age"])):
        of_age = fish.where(fish.labels["age"] == age)
        offered, _ = measured_fish.on_offer(of_age.values, of_age.labels["reader"])
        offered = [name for name in offered if of_age.values[name].nunique() > 1]
        characters = asked or [name for name in _USUAL if name in offered] or offered
        if not characters or not (complete := of_age.complete(characters)):
            raise CannotEstimate.of("readers-share-no-character", study=str(subject), age=age)
        if left := len(of_age) - len(complete):
            notes.append(finding("incomplete-readings", readings=left))
        tests += [(age or None, *row) for row in _tests(complete, characters)]
        means += [(age or None, *row) for row in _means(complete, characters)]
    if fish.labels["fish_key"].duplicated().any():
        notes.append(finding("readings-taken-as-independent"))
    description = f"readers compared on fish of {shorten(', '.join(sorted(set(fish.labels['stock']))), 120)}"
    tables = {"Means": Rows(_MEANS, means), "Tests": Rows(_TESTS, tests)}
    stored = {"result_reader_test": numbered(tests), "result_reader_mean": means}
    notes = [*_warnings(tests), *notes]
    return Composition(ANALYSIS, subject, description, options.to_dict(), [], notes, tables=tables, stored=stored)


def compute(con: DuckDBPyConnection, options: ReaderOptions) -> Compositions:
    tests = Compositions()
    for subject in composition.subjects(con, ANALYSIS, options, "no-compared-readings"):
        with reads.about(subject):
            tests.append(_one(con, subject, options))
    return tests
