"""The commands that make the data and the results again, with each result's warnings in full."""

from collections.abc import Iterator

from salmon_wh.analyses.revisions import steps
from salmon_wh.commands import quoted
from salmon_wh.output.content import Item, Part, Section, Text
from salmon_wh.output.scope import Scope

SECTION = Section("", order=95, by_stock=False, part=Part.commands)
_HOW = (
    "These commands, run in an empty folder that holds the source files at the paths shown, give the same figures. "
    "Under each result are its warnings, with the options that would address them."
)


def items(scope: Scope) -> Iterator[Item]:
    if scope.is_workbook or not (loads := steps.of_loads(scope.con)):
        return
    yield Text(_HOW)
    yield from (Text(step.command, "command") for step in loads.values())
    if scope.holds("renaming"):
        renamed = scope.rows("SELECT kind, old_name, new_name FROM renaming ORDER BY load_id, line")
        yield from [Text(" ".join(["salmon-wh rename", *map(quoted, row)]), "command") for row in renamed]
    for number, step in steps.of_results(scope.con).items():
        if number in scope.notes:
            yield from [Text(f"Result {number}:"), Text(step.command, "command")]
            yield from [Text(note.text, "point") for note in scope.notes[number] if note.is_warning]
