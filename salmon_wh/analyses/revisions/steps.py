"""The steps that would make a warehouse's data and results again."""

import json
from dataclasses import replace

from duckdb import DuckDBPyConnection

from salmon_wh.analyses import analysis as analyses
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


def of_result(analysis: str, stock: str | None, scenario: str, stored_options: str) -> Step:
    """A user's own preset is named, and must be in presets/ again."""
    declared = analyses.named(analysis)
    keywords = declared.options.restored(stock, scenario, json.loads(stored_options))
    options = declared.options.declared()
    if isinstance(keywords.get("preset"), dict):
        keywords["preset"] = keywords["preset"].get("name", "own")
    subject, given = keywords.pop(declared.argument or "", None), {}
    for name, value in keywords.items():
        is_usual = value == options[name].default and (options[name].kind is bool or name == "scenario")
        if value not in (None, [], {}) and not is_usual:
            given[name] = tuple(value) if isinstance(value, list) and options[name].kind is str else value
    return Step(analysis, subject, given)


def of_results(con: DuckDBPyConnection) -> dict[int, Step]:
    """For the latest run of each analysis. Those that feed the views come first, as the rest may rest on them."""
    sql = """SELECT result_id, status.analysis, status.stock, status.scenario, options
        FROM result_status AS status JOIN result USING (result_id) WHERE is_latest"""
    rows = sorted(query(con, sql), key=lambda row: (not analyses.named(row[1]).feeds_views, row[0]))
    return {row[0]: of_result(*row[1:]) for row in rows}
