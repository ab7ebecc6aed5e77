"""Classification models: fitted to standards, or read back from a stored result, with the tables that store them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition.declaration import ScaleOptions
from salmon_wh.analyses.composition.measured_fish import Fish
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.stats import discriminant, variance_analysis
from salmon_wh.stats.discriminant import Functions, Standards
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.variance_analysis import Term
from salmon_wh.warehouse.rows import Rows, query

ALL_STOCKS, FEWER_STOCKS, RIVERS_APART = "all stocks", "fewer stocks", "rivers apart"
FEWEST_FISH, FEW_FISH = 5, 30


@dataclass(frozen=True, eq=False)
class Model:
    """A model that was given has only its matrix, and one that was stored has no standards."""

    age: str | None
    role: str
    stocks: list[str]
    matrix: Floats
    sizes: Floats
    characters: list[str] = field(default_factory=list)
    functions: Functions | None = None
    standards: Standards | None = None
    steps: Sequence[tuple[str, str, float, float]] = ()

    @property
    def accuracy(self) -> float:
        return float(np.diag(self.matrix).mean())

    @property
    def is_invertible(self) -> bool:
        return bool(np.linalg.svd(self.matrix, compute_uv=False).min() > 0.01)

    def confused(self) -> Iterator[str]:
        """The pairs of stocks whose fish are not classified significantly more often as their own than as the other."""
        for one, other in combinations(range(len(self.stocks)), 2):
            pair = self.matrix[np.ix_([one, other], [one, other])]
            leads = np.diag(pair) - np.diag(pair[:, ::-1])
            variance = ((pair.sum(axis=1) - leads**2) / self.sizes[[one, other]]).sum()
            if leads.sum() <= 2 * np.sqrt(variance):
                yield f"{self.stocks[one]} / {self.stocks[other]}"


def _standards(fish: Fish, by: str, stocks: list[str], characters: list[str]) -> Standards:
    complete = fish.where(fish.labels[by].isin(stocks)).complete(characters)
    stock = complete.labels[by].map(stocks.index).to_numpy(np.int64)
    counts = np.bincount(stock, minlength=len(stocks))
    if tiny := [f"{name} ({count})" for name, count in zip(stocks, counts, strict=True) if count < FEWEST_FISH]:
        raise CannotEstimate.of("standard-too-small", standards=tiny, fewest=FEWEST_FISH)
    weights = complete.labels["weight"].to_numpy(float) if by == "stock" else np.ones(len(complete))
    return Standards(complete.values[characters].to_numpy(float), stock, weights)


def fit(fish: Fish, age: str | None, role: str, stocks: list[str], offered: list[str], options: ScaleOptions) -> Model:
    """Linear discriminant functions with equal priors, and their leave-one-out classification matrix.

    Characters enter and leave stepwise, on their partial F. They are chosen on the fish that have all those offered,
    and fitted on the fish that have those chosen.
    """
    by, characters = "river" if role == RIVERS_APART else "stock", offered
    steps: list[discriminant.Step] = []
    if options.select:
        steps = discriminant.select(_standards(fish, by, stocks, offered), options.f_enter, options.f_remove)
        if not (characters := [offered[place] for place in discriminant.chosen(steps)]):
            raise CannotEstimate.of("no-character-enters", stocks=stocks, f_enter=options.f_enter)
    standards = _standards(fish, by, stocks, characters)
    if standards.df <= len(characters):
        raise CannotEstimate.of("too-many-characters", characters=len(characters))
    if (redundant := discriminant.first_redundant(standards)) is not None:
        raise CannotEstimate.of("redundant-character", character=characters[redundant])
    named = [("enter" if each.is_entry else "remove", offered[each.character], *each[2:]) for each in steps]
    matrix = discriminant.classification_matrix(standards)
    return Model(age, role, stocks, matrix, standards.sizes, characters, discriminant.fit(standards), standards, named)


def as_matrix(cells: Sequence[Sequence[Any]]) -> tuple[list[str], Floats, Floats]:
    """Stocks, matrix and sizes from rows of stock, classified_as, proportion and sample_size."""
    stocks = sorted({cell[0] for cell in cells})
    matrix, sizes = np.zeros((len(stocks), len(stocks))), np.zeros(len(stocks))
    for stock, classified_as, proportion, size in cells:
        matrix[stocks.index(stock), stocks.index(classified_as)], sizes[stocks.index(stock)] = proportion, size
    return stocks, matrix, sizes


def stored(con: DuckDBPyConnection, result_id: int) -> list[Model]:
    models = []
    sql = "SELECT model_id, age, role, characters FROM result_scale_model WHERE result_id = ? AND role IN (?, ?)"
    for model_id, age, role, characters in query(con, f"{sql} ORDER BY 1", [result_id, ALL_STOCKS, FEWER_STOCKS]):
        of_model = f"WHERE result_id = {int(result_id)} AND model_id = {model_id}"
        cells = f"SELECT stock, classified_as, proportion, sample_size FROM result_scale_classification {of_model}"
        stocks, matrix, sizes = as_matrix(query(con, cells).rows)
        coefficients = f"SELECT (character, stock), coefficient FROM result_scale_coefficient {of_model}"
        terms = dict(query(con, coefficients).rows)
        table = np.array([[terms[character, stock] for stock in stocks] for character in (None, *characters)])
        models.append(Model(age, role, stocks, matrix, sizes, characters, Functions(table[0], table[1:])))
    if not models:
        raise SalmonError.of("no-discriminant-functions", result_id=result_id)
    return models


def classify(con: DuckDBPyConnection, result_id: int, year: int | None) -> Rows:
    stored(con, result_id)  # Refuses a result that has no functions.
    sql = """SELECT fishery, year, period, age, specimen, reader, classified_as, probability FROM classified_fish
        WHERE result_id = $1 AND coalesce(year = $2, true)
            AND model_id IN (SELECT model_id FROM result_scale_model WHERE result_id = $1 AND role = $3)
        ORDER BY year, fishery, period_order(period), period, age, length(specimen), specimen, reader"""
    return query(con, sql, [result_id, year, ALL_STOCKS])


def cautions(model: Model) -> Iterator[Finding]:
    sizes = zip(model.stocks, model.sizes, strict=True)
    if few := [f"{stock} ({size:.0f})" for stock, size in sizes if size < FEW_FISH]:
        yield finding("small-standards", standards=few, fewest=FEW_FISH)
    if pairs := list(model.confused()):
        yield finding("stocks-confused", pairs=pairs)


def shown(models: Sequence[Model]) -> dict[str, Rows]:
    """The models side by side, and the classification matrix of each that has all the stocks."""
    listed, matrices = [], {}
    for number, each in enumerate(models, start=1):
        listed.append((number, each.age, each.role, ", ".join(each.stocks), each.accuracy, ", ".join(each.characters)))
        if each.role == ALL_STOCKS:
            rows = zip(each.stocks, each.sizes.round(1).tolist(), *each.matrix.T.round(3).tolist(), strict=True)
            matrices[f"Classification by model {number}"] = Rows(["true stock", "fish", *each.stocks], list(rows))
    return {"Models": Rows(["model_id", "age", "role", "stocks", "accuracy", "characters"], listed), **matrices}


def tables(models: Sequence[Model]) -> dict[str, list[tuple[Any, ...]]]:
    """The rows of the tables that store models, numbered from 1."""
    rows: dict[str, list[tuple[Any, ...]]] = {"model": [], "classification": [], "coefficient": [], "step": []}
    for number, each in enumerate(models, start=1):
        test: tuple[float | None, ...] = (None, None, None)
        if standards := each.standards:
            between, within = Term(standards.between, len(each.stocks) - 1), Term(standards.within, standards.df)
            pillai = variance_analysis.pillai(between, within)
            test = (pillai.statistic, pillai.f, pillai.p_value)
        rows["model"].append((number, each.age, each.role, each.stocks, each.characters, each.accuracy, *test))
        rows["step"] += [(number, place, *step) for place, step in enumerate(each.steps, start=1)]
        for place, stock in enumerate(each.stocks):
            cells = zip(each.stocks, each.matrix[place].tolist(), strict=True)
            rows["classification"] += [(number, stock, *cell, float(each.sizes[place])) for cell in cells]
            if each.functions:
                terms = zip((None, *each.characters), np.vstack(each.functions)[:, place].tolist(), strict=True)
                rows["coefficient"] += [(number, stock, *term) for term in terms]
    return {f"result_scale_{name}": table for name, table in rows.items()}
