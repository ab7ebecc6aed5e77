"""One figure, and all that it came from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from duckdb import DuckDBPyConnection

from salmon_wh.errors import SalmonError
from salmon_wh.findings import finding
from salmon_wh.phrases import plural, shorten
from salmon_wh.tracing import choosing, relations, tree
from salmon_wh.tracing.choosing import Where
from salmon_wh.tracing.nodes import Kind, Node, beneath, sources_of
from salmon_wh.tracing.walk import Walk
from salmon_wh.warehouse import catalog, names
from salmon_wh.warehouse.rows import Rows, query

_COLUMNS = {
    **dict.fromkeys(("node", "parent", "depth"), "INTEGER"),
    **dict.fromkeys(("role", "kind", "view", "column", "key"), "VARCHAR"),
    "value": "DOUBLE",
    **dict.fromkeys(("text", "operation", "meaning", "file", "sheet"), "VARCHAR"),
    **dict.fromkeys(("line", "load_id"), "INTEGER"),
    **dict.fromkeys(("note", "warning"), "VARCHAR"),
}


@dataclass(frozen=True, repr=False)
class Trace(tree.Printed):
    """A figure with the tree of the values that made it. Print it to read the tree."""

    _root: Node
    scenario: str | None  # None for a view or table that is the same in all.
    depth: int | None

    @property
    def value(self) -> Any:
        """The figure that was traced; None if it is unknown."""
        return self._root.value

    @cached_property
    def _depths(self) -> dict[Node, int]:
        return dict(beneath([self._root]))

    @property
    def is_complete(self) -> bool:
        """True if every branch was followed to its end, and every formula gave its figure."""
        return not any(node.kind == Kind.untraced or node.is_broken for node in self._depths)

    @property
    def warnings(self) -> list[str]:
        """Branches that were not followed, and stored results that are stale."""
        warnings = list(dict.fromkeys(node.warning for node in self._depths if node.warning))
        return warnings if self.is_complete else [finding("trace-incomplete").text, *warnings]

    @property
    def sources(self) -> Rows:
        """The lines of each file behind the figure, at any depth."""
        return sources_of(self._depths)

    def to_rows(self) -> Rows:
        return Rows(list(_COLUMNS), list(self._rows()), list(_COLUMNS.values()))

    def _rows(self) -> Iterator[tuple[Any, ...]]:
        """A row for each node under each of its parents. Its children follow it once."""
        numbers: dict[Node, int] = {}
        opened: set[Node] = set()
        waiting: list[tuple[Node | None, str, Node, int]] = [(None, self._root.column, self._root, 0)]
        while waiting:
            parent, role, node, depth = waiting.pop()
            is_cut = bool(node.children) and self.depth is not None and self._depths[node] >= self.depth
            is_text = node.value is not None and (node.number is None or node.kind == Kind.assumption)
            load_id, file, sheet, line = node.place or (None,) * 4
            yield (
                *(numbers.setdefault(node, len(numbers) + 1), parent and numbers[parent], depth),
                *(role, "cut" if is_cut else str(node.kind), node.view, node.column, tree.key_text(node.key)),
                *(node.number, str(node.value) if is_text else None, None if is_cut else node.operation),
                *(node.says or None, file, sheet, line, load_id, node.note, node.warning or None),
            )
            if not is_cut and node not in opened and depth == self._depths[node]:
                opened.add(node)
                waiting += [(node, name, child, depth + 1) for name, child in reversed(node.children)]

    def __str__(self) -> str:
        return tree.text(self._depths, self.scenario, self.depth, self.warnings)

    def __repr__(self) -> str:
        root, warned = self._root, f", {plural(len(self.warnings), 'warning')}" if self.warnings else ""
        scenario = {} if self.scenario in (None, "base") else {"scenario": self.scenario}
        figure = f"{root.view}.{root.column} = {shorten(tree.value_of(root))} ({tree.key_text(scenario | root.key)})"
        return f"<Trace of {figure}: {plural(len(self._depths), 'figure')}{warned}>"


def compute(
    con: DuckDBPyConnection, view: str, where: Where, column: str | None, scenario: str | None, depth: int | None
) -> Trace:
    known = catalog.built_in(view)
    columns = list(query(con, f"FROM {relations.qualified(view)} LIMIT 0").columns)
    where = {choosing.column(view, name, columns): value for name, value in where.items()}
    if known and known.is_by_scenario:
        named = {names.find(con, "scenario", each) for each in (scenario, where.pop("scenario", None)) if each}
        if len(named) > 1:
            raise SalmonError.of("two-scenarios-named")
        scenario = named.pop() if named else "base"
        where = {"scenario": scenario, **where}
    elif scenario:
        scenario = names.find(con, "scenario", scenario)
        if "scenario" in columns:
            where.setdefault("scenario", scenario)
        elif "result_id" in columns or not known:
            raise SalmonError.of("view-has-no-scenario", name=view)
    with relations.copying(con) as copies:
        relation = copies[view]
        chosen = choosing.column(view, column, columns) if column else choosing.usual_column(relation, columns)
        walk = Walk(copies)
        (root,) = walk.start(relation, chosen, f"{relations.ROW} = {choosing.row(con, relation, where)}")
        walk.finish([root])
    return Trace(root, where.get("scenario") if known and known.is_by_scenario else None, depth)
