"""A table as it would be read, with what a question about it needs."""

from dataclasses import dataclass
from typing import Any

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest.cells.sheet import Sheet
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.ingest.tables.proposals import Setting
from salmon_wh.phrases import shorten


@dataclass(frozen=True)
class Table:
    layout: Layout
    options: ReadOptions
    sheet: Sheet
    setting: Setting

    def fault(self, code: str, /, *choices: Choice, **values: Any) -> Fault:
        """A fault on the header's line."""
        return Fault.of(code, *choices, **values).at(self.sheet.name, self.layout.header.line)

    @property
    def format(self) -> str:
        return self.layout.script.name

    def ignoring(self, *places: int) -> Choice:
        named = [self.layout.header.label(place) for place in places]
        return Choice(f"{shorten(', '.join(named))} is not needed.", {"ignore": named})
