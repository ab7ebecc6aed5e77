"""Reconstructed spawners share the error of their scale. A fit carries that error, or says that it does not."""

from dataclasses import replace

from duckdb import DuckDBPyConnection

from salmon_wh import defaults
from salmon_wh.analyses.fits.options import DIRECT, FitOptions
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import holds, query, scalar

_SCALE_CV = """SELECT avg(abs(errors[1]['size']) / fish) FROM by_scenario.modelled_estimate
    SEMI JOIN by_scenario.escapement USING (scenario, stock, year, method)
    WHERE scenario = $1 AND errors IS NOT NULL
        AND (stock = $2 OR stock IN (SELECT member FROM by_scenario.member_spawners WHERE stock = $2))"""


def carried(con: DuckDBPyConnection, stock: str, scenario: str, options: FitOptions) -> tuple[FitOptions, list[Note]]:
    if not holds(con, "result_abundance") or not query(con, "FROM result_abundance LIMIT 1"):
        return options, []
    if not (cv := scalar(con, _SCALE_CV, [scenario, stock])):
        return options, []
    shared = f"The reconstructed spawners share an error of {cv:.1%} in their scale"
    is_direct = {options.model, *options.other_models} <= {*DIRECT}
    if options.is_random and is_direct and not options.spawner_error and refreshing.steps_of(con):
        is_slow = options.method == "bootstrap" and not options.propagate and options.draws == defaults.DRAWS
        options = replace(options, propagate=True, draws=defaults.PROPAGATED_DRAWS if is_slow else options.draws)
        return options, [Note(f"{shared}, so the inputs' errors are carried into these limits.")]
    advice = "Use --method bayes or bootstrap, with a model that is drawn directly, to carry it."
    return options, [
        finding("scale", f"{shared}, which this fit leaves out. S_MSY is less sure than it looks.", cv, advice)
    ]
