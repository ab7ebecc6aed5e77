"""Mixed samples that were classified elsewhere, each matched to its classification matrix."""

from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import scale_models
from salmon_wh.analyses.composition.composition import Subject, sample_name
from salmon_wh.analyses.composition.mixed_samples import Classified, Sample
from salmon_wh.analyses.composition.scale_models import Model
from salmon_wh.errors import CannotEstimate
from salmon_wh.warehouse.rows import query

_OF_SUBJECT = "WHERE species IS NOT DISTINCT FROM ? AND year = ?"


def _models(con: DuckDBPyConnection, subject: Subject) -> dict[tuple[str | None, str | None], Model]:
    sql = f"""SELECT age, model, list((stock, classified_as, proportion, sample_size) ORDER BY stock, classified_as)
        FROM given_classification {_OF_SUBJECT} GROUP BY ALL ORDER BY age, model"""
    return {
        (age, name): Model(age, " ".join(filter(None, ("given", name))), *scale_models.as_matrix(cells))
        for age, name, cells in query(con, sql, subject[1:])
    }


def _classified(models: dict[tuple[str | None, str | None], Model], row: tuple[Any, ...]) -> Classified:
    """A sample's counts, with the matrix that has all their stocks: one of their own age first, then the smallest."""
    fishery, period, age, name, counts = row
    candidates = [
        (model.age != age, len(model.stocks), model)
        for (_, model_name), model in models.items()
        if model.age in (age, None) and set(counts) <= set(model.stocks) and name in (None, model_name)
    ]
    best = [model for *rank, model in candidates if tuple(rank) == min(each[:2] for each in candidates)]
    refusal = partial(CannotEstimate.of, sample=sample_name(fishery, period, age), model=name)
    if len(best) != 1:
        raise refusal("classification-matrix-unmatched", matches=len(best), stocks=list(counts))
    if not sum(counts.values()):
        raise refusal("classified-counts-empty")
    return Classified(best[0], np.array([counts.get(stock, 0.0) for stock in best[0].stocks]))


def read(con: DuckDBPyConnection, subject: Subject, chosen: str | None) -> tuple[list[Model], list[Sample]]:
    """All the given matrices, and the samples. Counts by models of fewer stocks serve after a negative share."""
    models = _models(con, subject)
    sql = f"""SELECT fishery, min(period) AS label, age, model,
            map(list(stock ORDER BY stock), list(classified ORDER BY stock))
        FROM given_count {_OF_SUBJECT}
        GROUP BY fishery, name_key(period), age, model ORDER BY fishery, label, age, model"""
    samples = []
    for where, group in groupby(query(con, sql, subject[1:]), key=lambda row: row[:3]):
        rows = list(group)
        every = [_classified(models, row) for row in rows]
        named = [each for each, row in zip(every, rows, strict=True) if chosen and row[3] == chosen.lower()]
        firsts = named or [each for each in every if len(each.counts) == max(len(other.counts) for other in every)]
        if len(firsts) > 1:
            used = [str(row[3]) for row in rows]
            raise CannotEstimate.of("classified-by-several-models", sample=sample_name(*where), models=used)
        by_stocks = {tuple(each.model.stocks): each for each in reversed(every)}  # The first of equals serves.
        samples.append(Sample(where[0], where[1], where[2], firsts[0], by_stocks.get))
    return list(models.values()), samples
