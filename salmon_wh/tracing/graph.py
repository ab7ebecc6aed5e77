"""The traces of many figures at once, as plain data for a page to show. Figures that they share are given once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from salmon_wh.phrases import locate
from salmon_wh.tracing import formulas, relations, tree
from salmon_wh.tracing.following import TooLarge, among
from salmon_wh.tracing.links import ASSUMPTION
from salmon_wh.tracing.nodes import Cell, Kind, Node, beneath, sources_of
from salmon_wh.tracing.relations import ROW, Relations
from salmon_wh.tracing.walk import Walk
from salmon_wh.warehouse.quoting import identifier, literal
from salmon_wh.warehouse.rows import as_shown, scalar

MOST_NODES = 250_000  # In memory at once.
_ROWS_AT_ONCE = 40_000  # Of the source files.
_MOST_LISTED = 12  # More source rows than this in one role are folded into ranges of lines,
_MOST_DAYS = 45  # and so are more figures than this, of days or of single fish.
_FINE = {"date", "hour", "specimen", "fish_key", "tag"}
_OF_KEY = dict.fromkeys(("year", "stock", "fishery", "date", "part", "analysis"), "{}") | {"result_id": "result {}"}


class Entry(NamedTuple):
    """One figure. Its words are given by their places in the graph's `words`."""

    value: str
    about: int
    says: int
    working: str
    note: int
    warning: int
    places: list[tuple[int, str]]  # Each file, with its lines.
    children: list[tuple[int, int]]  # Each role, with the place of its entry.


@dataclass
class Graph:
    entries: list[Entry] = field(default_factory=list)
    words: dict[str, int] = field(default_factory=lambda: {"": 0})
    roots: dict[Cell, int] = field(default_factory=dict)
    too_large: list[str] = field(default_factory=list)  # The stocks that have too many rows to trace.
    _numbers: dict[tuple[str, str, int], int] = field(default_factory=dict)

    def to_data(self) -> dict[str, Any]:
        return {"entries": self.entries, "words": list(self.words)}

    def _word(self, text: str | None) -> int:
        return self.words.setdefault(text or "", len(self.words))

    def _places(self, nodes: Iterable[Node]) -> list[tuple[int, str]]:
        return [(self._word(locate(file, sheet, None)), lines) for file, sheet, _, _, lines in sources_of(nodes)]

    def _folded(self, nodes: list[Node]) -> int:
        below = [node for node, _ in beneath(nodes)]
        warning = " ".join(dict.fromkeys(node.warning for node in below if node.warning))
        assumed = [(self._word(ASSUMPTION), self.add(node)) for node in below if node.kind == Kind.assumption]
        places = self._places(node for node in below if node.kind == Kind.source)
        self.entries.append(Entry(tree.extent(nodes, "value"), 0, 0, "", 0, self._word(warning), places, assumed))
        return len(self.entries) - 1

    def _children(self, node: Node) -> Iterator[tuple[int, int]]:
        for role, group in groupby(node.children, key=lambda each: each[0]):
            nodes = [child for _, child in group]
            is_rows = len(nodes) > _MOST_LISTED and all(each.kind == Kind.source for each in nodes)
            is_days = len(nodes) > _MOST_DAYS and bool(_FINE & nodes[0].key.keys())
            for number in [self._folded(nodes)] if is_rows or is_days else map(self.add, nodes):
                yield self._word(role.replace("_", " ")), number

    def add(self, node: Node) -> int:
        if (identity := (node.relation, node.column, node.row)) not in self._numbers:
            is_assumed = node.kind == Kind.assumption
            about = (_OF_KEY.get(name, name.replace("_", " ") + " {}").format(each) for name, each in node.key.items())
            entry = Entry(
                tree.assumed(node) if is_assumed else tree.value_of(node),
                0 if is_assumed else self._word(as_shown(", ".join(about))),
                self._word(node.says),
                tree.worked(node).replace("_", " ") if formulas.is_arithmetic(node.operation) else "",
                self._word(node.note),
                self._word(node.warning),
                self._places([node]) if node.place else [],
                [],
            )
            self._numbers[identity] = len(self.entries)
            self.entries.append(entry)
            entry.children.extend(self._children(node))
        return self._numbers[identity]


class _Tracer:
    def __init__(self, copies: Relations, scenario: str) -> None:
        self.copies, self.scenario, self.graph = copies, scenario, Graph()
        self._rows: dict[tuple[str, tuple[str, ...]], dict[tuple[Any, ...], int]] = {}

    def _row(self, cell: Cell) -> int | None:
        names, values = zip(*cell.key, strict=True)
        if (cell.view, names) not in self._rows:
            relation = self.copies[cell.view]
            sql = f"SELECT {ROW}, {', '.join(map(identifier, names))} FROM {relation.sql}"
            if "scenario" in relation.types and not cell.is_stored:
                sql += f" WHERE scenario = {literal(self.scenario)}"
            self._rows[cell.view, names] = {row[1:]: row[0] for row in self.copies.con.execute(sql).fetchall()}
        return self._rows[cell.view, names].get(values)

    def _follow(self, cells: list[Cell]) -> None:
        wanted: dict[tuple[str, str], dict[int, list[Cell]]] = defaultdict(lambda: defaultdict(list))
        for cell in cells:
            if (row := self._row(cell)) is not None:
                wanted[cell.view, cell.column][row].append(cell)
        walk, roots = Walk(self.copies, MOST_NODES), dict[Cell, Node]()
        for (view, column), rows in wanted.items():
            nodes = walk.start(self.copies[view], column, among(rows))
            roots |= {cell: node for node in nodes for cell in rows[node.row]}
        walk.finish(list(roots.values()))
        self.graph.roots |= {cell: self.graph.add(roots[cell]) for cell in cells if cell in roots}

    def trace(self, groups: Sequence[list[Cell]]) -> None:
        """All together, or in halves if they are too many for that."""
        with suppress(TooLarge):
            self._follow([cell for group in groups for cell in group])
            return
        if len(groups) == 1:
            self.graph.too_large.append(groups[0][0].stock or "the study")
        else:
            self.trace(groups[: len(groups) // 2])
            self.trace(groups[len(groups) // 2 :])


def _stocks_at_once(con: DuckDBPyConnection) -> int:
    sql = "SELECT sum(rows_loaded) / greatest((SELECT count(*) FROM stock), 1) FROM data_load WHERE status = 'active'"
    return max(int(_ROWS_AT_ONCE / max(scalar(con, sql) or 0, 400)), 1)


def compute(con: DuckDBPyConnection, cells: Iterable[Cell], scenario: str) -> Graph:
    """A few stocks are followed at a time, to bound the memory."""
    by_stock: dict[str | None, list[Cell]] = defaultdict(list)
    for cell in dict.fromkeys(cells):
        by_stock[cell.stock].append(cell)
    groups = list(by_stock.values())
    at_once = _stocks_at_once(con) if len(groups) > 1 else 1
    with relations.copying(con) as copies:
        tracer = _Tracer(copies, scenario)
        for start in range(0, len(groups), at_once):
            tracer.trace(groups[start : start + at_once])
    return tracer.graph
