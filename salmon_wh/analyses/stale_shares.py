"""Warn an analysis of a stock whose catch is split by a stale composition."""

from duckdb import DuckDBPyConnection

from salmon_wh.commands import Step
from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse import reads

_STALE = """SELECT stock, year, analysis, species FROM by_scenario.stale_share
    JOIN result_composition USING (result_id, year) JOIN (SELECT result_id, analysis FROM result) USING (result_id)
    WHERE scenario = $scenario"""


@reads.recorded("stock composition")
def stale_shares(con: DuckDBPyConnection, stock: str, scenario: str) -> list[Finding]:
    if not reads.has_rows(con, "result_composition"):
        return []
    notes = []
    for year, analysis, species in reads.of_stock(con, _STALE, stock, scenario):
        options = {"species": species, "year": year, "scenario": None if scenario == "base" else scenario}
        step = Step(analysis, None, {name: value for name, value in options.items() if value})
        notes.append(finding("stale-composition", year=year, step=step))
    return notes
