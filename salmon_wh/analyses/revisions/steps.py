"""The steps that would make a warehouse's data and results again."""

import json
from dataclasses import replace

from duckdb import DuckDBPyConnection

from salmon_wh.commands import Step
from salmon_wh.warehouse import catalog, loads, renaming
from salmon_wh.warehouse.rows import holds, query


def _appended(con: DuckDBPyConnection) -> set[int]:
    """The loads that cover the same fish as an earlier one, which they can only have been added to."""
    found = set()
    for name, table in catalog.tables().items():
        if table.adds_up_within and holds(con, name):
            own = query(con, f"SELECT DISTINCT load_id FROM main.{name}").column("load_id")
            for load_id in own:
                earlier = len(own) > 1 and any(other < load_id for other, _, _ in loads.overlaps(con, name, load_id))
                if earlier or loads.overlapping_sheets(con, name, load_id):
                    found.add(load_id)
    return found


def of_loads(con: DuckDBPyConnection) -> dict[int, Step]:
    """For each load in force. Renamings are left to the table renaming."""
    appended, found = _appended(con), dict[int, Step]()
    sql = "SELECT load_id, source, format, options FROM data_load WHERE status = 'active' AND source <> ? ORDER BY 1"
    for load_id, source, formats, options in query(con, sql, [renaming.SOURCE]):
        step = Step("load", source, ({} if "," in formats else {"format": formats}) | json.loads(options))
        is_added = load_id in appended or step in found.values()
        found[load_id] = replace(step, options={**step.options, "append": True}) if is_added else step
    return found


def of_results(con: DuckDBPyConnection) -> dict[int, Step]:
    """For the latest run of each analysis. Those that feed the views come first, as the rest may rest on them."""
    sql = """SELECT result_id, analysis, stock, scenario, options FROM result
        QUALIFY result_id = max(result_id) OVER (PARTITION BY analysis, stock, scenario, options)
        ORDER BY analysis NOT IN ('recapture', 'reconstruct') AND NOT starts_with(analysis, 'compose'), result_id"""
    return {row[0]: Step.of_result(*row[1:]) for row in query(con, renaming.reading(con, sql))}
