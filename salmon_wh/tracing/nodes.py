"""The figures of a trace, and the source rows that they end in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

from salmon_wh.phrases import spans
from salmon_wh.warehouse.rows import Rows


class Kind(StrEnum):
    computed = "computed"
    source = "source"
    assumption = "assumption"
    untraced = "untraced"


class Place(NamedTuple):
    load_id: int
    file: str
    sheet: str | None
    line: int


class Cell(NamedTuple):
    """Where a figure is, so that it can be traced."""

    view: str
    column: str
    key: tuple[tuple[str, Any], ...]  # Columns and values that pick its row, in whatever scenario.

    @classmethod
    def at(cls, view: str, column: str, **key: Any) -> "Cell":
        return cls(view, column, tuple(key.items()))

    @property
    def stock(self) -> str | None:
        return dict(self.key).get("stock")

    @property
    def is_stored(self) -> bool:
        """A stored result's number says which scenario it is of."""
        return "result_id" in dict(self.key)


@dataclass(eq=False, slots=True)
class Node:
    """One cell of a view or table. Several parents may share it."""

    relation: str
    column: str
    row: int
    key: dict[str, Any]
    value: Any
    kind: Kind = Kind.computed
    number: float | None = None  # The value, if it is a number.
    operation: str | None = None
    says: str = ""
    warning: str = ""
    is_silent: bool = False  # True if it only passes on the value of one child.
    is_broken: bool = False  # True if its children do not account for it.
    place: Place | None = None
    note: str | None = None
    children: list[tuple[str, "Node"]] = field(default_factory=list)

    @property
    def view(self) -> str:
        return self.relation.partition("/")[0]


def as_number(value: Any) -> float | None:
    return float(value) if isinstance(value, int | float | Decimal) and not isinstance(value, bool) else None


def beneath(tops: Iterable[Node]) -> Iterator[tuple[Node, int]]:
    """These nodes and all beneath them, once each, level by level, with the least depth of each."""
    level, depth = list(dict.fromkeys(tops)), 0
    seen = set(level)
    while level:
        yield from ((node, depth) for node in level)
        level = list(dict.fromkeys(child for node in level for _, child in node.children if child not in seen))
        seen.update(level)
        depth += 1


def sources_of(nodes: Iterable[Node]) -> Rows:
    """The lines of source files that these figures are on, folded into ranges."""
    lines: dict[tuple[str, str, int, str], set[int]] = defaultdict(set)
    for node in nodes:
        if node.place:
            lines[node.place.file, node.place.sheet or "", node.place.load_id, node.relation].add(node.place.line)
    rows = [
        (file, sheet or None, load_id, table, spans(numbers))
        for (file, sheet, load_id, table), numbers in sorted(lines.items())
    ]
    return Rows(["file", "sheet", "load_id", "table", "lines"], rows)
