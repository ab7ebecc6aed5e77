"""Whether readers measure fish alike: analysis of variance, its multivariate form, and rank tests,
by reader and stock."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import Composition, Subject, measured_fish
from salmon_wh.analyses.composition.measured_fish import Fish
from salmon_wh.analyses.options import ReaderOptions
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.phrases import shorten
from salmon_wh.stats import discriminant, variance_analysis
from salmon_wh.stats.estimate import known
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows

ANALYSIS = "compose readers"
NO_DATA = (
    "No year and age has fish of known stock that several readers measured. Load them with a column headed reader."
)
TERMS = ("reader", "stock", "interaction")
_USUAL = ("freshwater_width", "plus_growth_width", "marine_width")
_TESTS = ["age", "character", "test", "term", "statistic", "f", "df", "error_df", "p_value"]


def _tests(fish: Fish, characters: list[str]) -> Iterator[tuple[Any, ...]]:
    values = fish.values[characters].to_numpy(float)
    readers, stocks = (pd.factorize(fish.labels[name], sort=True)[0] for name in TERMS[:2])
    terms, error = variance_analysis.two_way(values, readers, stocks)
    if not terms[0].df or error.df <= len(characters):
        raise CannotEstimate("Too few fish of one stock were measured, on these characters, by more than one reader.")
    cells = np.unique(readers * (stocks.max() + 1) + stocks, return_inverse=True)[1]
    if (place := discriminant.first_redundant(discriminant.Standards(values, cells, np.ones(len(values))))) is not None:
        raise CannotEstimate(
            f"The covariance is singular: {characters[place]} is constant, or follows from the characters before it. "
            "Choose others with --characters."
        )
    named = [(name, term) for name, term in zip(TERMS, terms, strict=True) if term.df]
    for place, character in enumerate(characters):
        yield from ((character, "ANOVA", name, *variance_analysis.f_test(term, error, place)) for name, term in named)
        yield character, "ANOVA", "error", float(error.products[place, place]), None, error.df, None, None
        for name, groups in (("reader", readers), ("stock", stocks)):
            if groups.max():
                test, found = variance_analysis.rank_test(values[:, place], groups)
                yield character, test, name, *found
    if len(characters) > 1:
        yield from ((None, "MANOVA", name, *variance_analysis.pillai(term, error)) for name, term in named)


def _means(fish: Fish, characters: list[str]) -> Iterator[tuple[Any, ...]]:
    for character in characters:
        for (reader, stock), own in fish.values[character].groupby([fish.labels["reader"], fish.labels["stock"]]):
            yield character, reader, stock, len(own), float(own.mean()), known(own.std())


def _warnings(tests: list[tuple[Any, ...]]) -> Iterator[Finding]:
    for term, words in (
        (
            "interaction",
            "The readers' differences depend on the stock, so a model made by one may not suit another's readings",
        ),
        ("reader", "The readers differ"),
    ):
        found = [row for row in tests if row[2] in ("ANOVA", "MANOVA") and row[3] == term and row[-1] < 0.05]
        if found:
            listed = "; ".join(
                f"{row[1] or 'all characters'}{f', age {row[0]}' if row[0] else ''} (p = {row[-1]:.2g})"
                for row in found
            )
            yield Note(f"{words}: {listed}.", True)


def _one(con: DuckDBPyConnection, subject: Subject, options: ReaderOptions) -> Composition:
    fish = measured_fish.readings(con, subject)
    asked = measured_fish.named(con, options.characters, fish)
    tests, means, notes = [], [], []
    for age in sorted(set(fish.labels["age"])):
        own = fish.where(fish.labels["age"] == age)
        offered, _ = measured_fish.on_offer(own.values, own.labels["reader"])
        offered = [name for name in offered if own.values[name].nunique() > 1]
        characters = asked or [name for name in _USUAL if name in offered] or offered
        if not characters or not (complete := own.complete(characters)):
            raise CannotEstimate(
                f"{subject}: the readers measured no character in common on fish of age {age or 'unknown'}."
            )
        if left := len(own) - len(complete):
            notes.append(Note(f"Readings that lack a character, and are left out: {left}."))
        tests += [(age or None, *row) for row in _tests(complete, characters)]
        means += [(age or None, *row) for row in _means(complete, characters)]
    if fish.labels["fish_key"].duplicated().any():
        notes.append(
            Note("Readings of one fish are taken as independent, so small differences between readers are missed.")
        )
    return Composition(
        analysis=ANALYSIS,
        subject=subject,
        description=f"readers compared on fish of {shorten(', '.join(sorted(set(fish.labels['stock']))), 120)}",
        options=asdict(options),
        shares=[],
        diagnostics=Rows(["statistic", "value", "p_value"], []),
        notes=[*_warnings(tests), *notes],
        tables={
            "Means": Rows(["age", "character", "reader", "stock", "fish", "mean", "sd"], means),
            "Tests": Rows(_TESTS, tests),
        },
        stored={
            "result_reader_test": [(place, *row) for place, row in enumerate(tests, 1)],
            "result_reader_mean": means,
        },
    )


def compute(con: DuckDBPyConnection, subjects: list[Subject], options: ReaderOptions) -> list[Composition]:
    return [_one(con, subject, options) for subject in subjects]
