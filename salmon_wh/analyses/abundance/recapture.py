"""A stratified mark-recapture estimate, by the model asked for, with the pooled estimate beside it."""

from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.abundance import CHECKS, Abundance, Year, by_darroch, by_smoothing, strata
from salmon_wh.analyses.options import RecaptureOptions
from salmon_wh.errors import CannotEstimate
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows, scalar

ANALYSIS = "recapture"
_MODELS = {"darroch": by_darroch, "smooth": by_smoothing}
_COLUMNS = [*strata.Stratum._fields, "chapman", "chapman_se"]


def _pooled(con: DuckDBPyConnection, counts: tuple[float, float, float]) -> tuple[float, float]:
    found = scalar(con, "SELECT chapman(?::DOUBLE, ?::DOUBLE, ?::DOUBLE)", list(counts))
    return found["fish"], float(np.sqrt(found["variance"]))


def compute(con: DuckDBPyConnection, stock: str, scenario: str, options: RecaptureOptions) -> Abundance:
    study = strata.read(con, stock, scenario, options.year, options.stage)
    options = options.settled("smooth" if study.is_of_a_trap else "darroch")
    model = _MODELS[str(options.model)]
    try:
        found: strata.Estimated = model.estimate(study, options)
    except CannotEstimate as error:
        raise CannotEstimate(f"{stock} in {study.year} cannot be estimated. {error}") from None
    chapman, total = _pooled(con, found.pooled), found.strata[-1]
    rows: list[tuple[Any, ...]] = [(*each, *(chapman if each is total else (None, None))) for each in found.strata]
    beside = Note(f"With all strata pooled, Chapman's estimate is {chapman[0]:,.0f} (SE {chapman[1]:,.0f}).")
    return Abundance(
        analysis=ANALYSIS,
        stock=stock,
        scenario=scenario,
        subject=f"{study.year} {study.stage}",
        description=f"{study.stage}s of {study.year} by {found.description}, {100 * options.level:g}% limits",
        options=options.to_dict() | {"year": study.year, "stage": study.stage},
        estimates=Rows(_COLUMNS, rows, ["VARCHAR", *["DOUBLE"] * (len(_COLUMNS) - 1)]),
        years=[Year(study.year, study.stage, model.METHOD, total.estimate, total.se or 0, *found.limits)],
        diagnostics=Rows(CHECKS, found.checks),
        notes=sorted([beside, *found.notes], key=lambda note: (not note.is_serious, not note.is_warning)),
        tables={"Run timing, in weeks": Rows(["quantity", "estimate", "sd", "lower", "upper"], found.timing)},
        stored={
            "result_stratum": [(place, *row) for place, row in enumerate(rows, start=1)],
            "result_estimate": [(place, *row, *[None] * 5) for place, row in enumerate(found.timing, start=1)],
        },
    )
