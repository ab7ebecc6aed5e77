"""A heading, tables and notes: the result of a command that only reads views, and how others are printed."""

from collections.abc import Mapping
from dataclasses import dataclass

from salmon_wh.findings import Finding
from salmon_wh.warehouse.rows import Rows, Tabular


@dataclass(frozen=True)
class Tables(Tabular):
    """Tables by title. The first is the one that `to_frame` gives."""

    heading: str
    tables: Mapping[str, Rows]
    notes: list[Finding]

    def to_rows(self) -> Rows:
        return next(iter(self.tables.values()))

    def __str__(self) -> str:
        parts = [f"{title}:\n{rows}" for title, rows in self.tables.items() if rows]
        return "\n\n".join([self.heading, *parts, "\n".join(map(str, self.notes))]).rstrip()
