"""The commands that make the data and the results again, with each result's warnings in full."""

from salmon_wh.analyses.revisions import steps
from salmon_wh.commands import quoted
from salmon_wh.output import stored_fits
from salmon_wh.output.content import Item, Part, Section, Text
from salmon_wh.output.scope import Scope

ORDER = 95
_HOW = (
    "These commands, run in an empty folder that holds the source files at the paths shown, give the same figures. "
    "Under each result are its warnings, with the options that would address them."
)


def section(scope: Scope) -> Section:
    if scope.is_workbook or not (loads := steps.of_loads(scope.con)):
        return Section("", by_stock=False)
    items: list[Item] = [Text(_HOW), *(Text(step.command, "command") for step in loads.values())]
    if scope.holds("renaming"):
        renamed = scope.rows("SELECT kind, old_name, new_name FROM renaming ORDER BY load_id, line")
        items += [Text(" ".join(["salmon-wh rename", *map(quoted, row)]), "command") for row in renamed]
    covered = scope.rows(f"SELECT result_id FROM result WHERE stock IS NULL OR {scope.of_stocks}").column("result_id")
    results, notes = steps.of_results(scope.con), stored_fits.notes_of(scope.con, covered)
    for number in (each for each in results if each in covered):
        items += [Text(f"Result {number}:"), Text(results[number].command, "command")]
        items += [Text(note.text, "point") for note in notes.get(number, ()) if note.is_warning]
    return Section("", items, by_stock=False, part=Part.commands)
