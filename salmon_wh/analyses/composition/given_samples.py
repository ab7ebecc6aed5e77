"""Mixed samples that were classified elsewhere, each matched to its classification matrix."""

from itertools import groupby
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import Subject, scale_models
from salmon_wh.analyses.composition.mixed_samples import Classified, Sample
from salmon_wh.analyses.composition.scale_models import Model
from salmon_wh.errors import CannotEstimate
from salmon_wh.warehouse.rows import query

_OWN = "WHERE species IS NOT DISTINCT FROM ? AND year = ?"


def _models(con: DuckDBPyConnection, subject: Subject) -> dict[tuple[str | None, str | None], Model]:
    sql = f"""SELECT age, model, list((stock, classified_as, proportion, sample_size)) FROM given_classification {_OWN}
        GROUP BY ALL ORDER BY age, model"""
    return {
        (age, name): Model(age, " ".join(filter(None, ("given", name))), *scale_models.as_matrix(cells))
        for age, name, cells in query(con, sql, subject[1:])
    }


def _classified(models: dict[tuple[str | None, str | None], Model], row: tuple[Any, ...]) -> Classified:
    fishery, period, age, name, counts = row
    fitting = [
        (model.age != age, len(model.stocks), model)
        for (_, own_name), model in models.items()
        if model.age in (age, None) and set(counts) <= set(model.stocks) and name in (None, own_name)
    ]
    best = [model for *rank, model in fitting if tuple(rank) == min(each[:2] for each in fitting)]
    if len(best) != 1 or not sum(counts.values()):
        where = ", ".join(filter(None, (fishery, period and f"period {period}", age and f"age {age}", name)))
        problem = (
            "hold no fish"
            if len(best) == 1
            else f"match {'several classification matrices' if best else 'no classification matrix'}"
        )
        raise CannotEstimate(
            f"The classified counts of {where} {problem}. They need one matrix of their species, year and age that "
            f"has the stocks {', '.join(counts)}; where there are several, name it in a column headed model."
        )
    return Classified(best[0], np.array([counts.get(stock, 0.0) for stock in best[0].stocks]))


def read(con: DuckDBPyConnection, subject: Subject, chosen: str | None) -> tuple[list[Model], list[Sample]]:
    """All the given matrices, and the samples. Counts by models of fewer stocks serve after a negative share."""
    models = _models(con, subject)
    sql = f"""SELECT fishery, min(period) AS label, age, model, map(list(stock ORDER BY stock), list(classified
    ORDER BY stock))
        FROM given_count {_OWN} GROUP BY fishery, name_key(period), age, model ORDER BY fishery, label, age, model"""
    samples = []
    for where, group in groupby(query(con, sql, subject[1:]), key=lambda row: row[:3]):
        rows = list(group)
        every = [_classified(models, row) for row in rows]
        named = [each for each, row in zip(every, rows, strict=True) if chosen and row[3] == chosen.lower()]
        firsts = named or [each for each in every if len(each.counts) == max(len(other.counts) for other in every)]

        def again(stocks: list[str], every: list[Classified] = every) -> Classified | None:
            return next((each for each in every if each.model.stocks == stocks), None)

        samples.append(Sample(where[0], where[1], where[2], firsts[0], again))
        if len(firsts) > 1:
            names = ", ".join(str(row[3]) for row in rows)
            raise CannotEstimate(f"{samples[-1]} was classified by several models: {names}. Choose one with --model.")
    return list(models.values()), samples
