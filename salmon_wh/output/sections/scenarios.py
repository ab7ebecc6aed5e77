"""The scenarios side by side."""

from salmon_wh.analyses.revisions import compare
from salmon_wh.output.content import Column, Section, Table
from salmon_wh.output.scope import Scope

ORDER = 72


def section(scope: Scope) -> Section:
    if len(scope.rows("FROM scenario")) < 2:
        return Section("Scenarios")
    found = compare.scenarios(scope.con, (), scope.chosen)
    # A scenario may have any name, so its column is known by its place.
    named = [Column(f"scenario {place}", name, "general") for place, name in enumerate(found.inputs.columns[2:])]
    columns = [Column("stock", "Stock", "general"), Column("what", "What", "general"), *named]
    inputs = "The assumptions that are not the same in every scenario. A blank is not assumed."
    results = "Fits of all broods have no lognormal correction. A stored analysis is shown if it was run in several."
    return Section(
        "Scenarios",
        [
            Table("Scenario inputs", inputs, columns, found.inputs.rows),
            Table("Scenario results", results, columns, found.results.rows),
        ],
    )
