"""The views, tables and assumptions that a view or one of its columns is made from, whatever the data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import sqlglot
from sqlglot import exp

from salmon_wh.errors import SalmonError
from salmon_wh.findings import finding
from salmon_wh.phrases import plural
from salmon_wh.tracing import choosing, columns, tree
from salmon_wh.tracing.links import ASSUMPTION
from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.catalog import built_in
from salmon_wh.warehouse.install import assumption_kinds
from salmon_wh.warehouse.rows import Rows


class Step(NamedTuple):
    view: str
    column: str | None = None  # For the table of assumptions, the name of one.

    def __str__(self) -> str:
        return f"{self.view}.{self.column}" if self.column else self.view


@cache
def _kinds() -> dict[str, str]:
    return {kind["name"]: kind["meaning"] for kind in assumption_kinds()}


def _gives_assumptions(name: str) -> bool:
    return name == ASSUMPTION or (name in catalog.derived() and catalog.derived()[name].topic == "assumptions")


def _passes_rules(step: Step) -> bool:
    """True for a view that hands on the map of stock_rule."""
    return step.column in (None, "rule") and step.view in catalog.derived() and "rule" in columns.of(step.view)


def _steps(view: str, read: set[Step]) -> list[Step]:
    """The views that only sort out the assumptions are replaced by the assumptions that are asked for."""
    steps = sorted(step for step in read if built_in(step.view))
    if _gives_assumptions(view) or not any(_gives_assumptions(step.view) or _passes_rules(step) for step in steps):
        return steps
    named = _kinds().keys() & {str(text).partition("|")[0] for name, text in read if name == columns.TEXT}
    assumed = [Step(ASSUMPTION, name) for name in sorted(named)] or [Step(ASSUMPTION)]
    return [step for step in steps if not _gives_assumptions(step.view)] + assumed


@cache
def inputs(step: Step) -> list[Step]:
    """What a view or a column reads directly. A column that names none, such as a count, rests on all of these."""
    known = catalog.derived().get(step.view)
    if not known:
        return []
    named = columns.of(step.view)[step.column].columns if step.column else ()
    if steps := _steps(step.view, {Step(*each) for each in named}):
        return steps
    texts = catalog.parsed(known.text).find_all(exp.Literal)
    return _steps(step.view, {*map(Step, known.inputs), *(Step(columns.TEXT, each.name) for each in texts)})


def _read_by_user(view: str, others: Mapping[str, str]) -> list[Step]:
    try:
        created = sqlglot.parse_one(others[view], read="duckdb")
    except sqlglot.errors.SqlglotError:
        created = None
    if not isinstance(created, exp.Create):
        raise SalmonError.of("users-view-unreadable", name=view)
    local = {part.alias for part in created.find_all(exp.CTE)}
    names = {table.name for table in created.expression.find_all(exp.Table) if table.db or table.name not in local}
    known = {name.lower(): name for name in others}
    return [Step(known.get(name, name)) for name in sorted(map(str.lower, names)) if name]


@dataclass(frozen=True, repr=False)
class Lineage(tree.Printed):
    """What a view or column is made from. Print it to read the tree."""

    _root: Step
    _inputs: Mapping[Step, list[Step]]
    _depths: Mapping[Step, int]
    depth: int | None

    @property
    def warnings(self) -> list[str]:
        return []

    def _lines(self) -> Iterator[tuple[Step | None, Step, int, str]]:
        """Each step under each of its parents, with a word on why it is not opened there."""
        opened = set()
        waiting: list[tuple[Step | None, Step, int]] = [(None, self._root, 0)]
        while waiting:
            parent, step, depth = waiting.pop()
            is_cut = self.depth is not None and self._depths[step] >= self.depth
            is_elsewhere = step in opened or depth > self._depths[step]
            remark = "..." if is_cut else "see above" if step in opened else "see below" if is_elsewhere else ""
            yield parent, step, depth, remark if self._inputs[step] else ""
            if not remark:
                opened.add(step)
                waiting += [(step, each, depth + 1) for each in reversed(self._inputs[step])]

    def to_rows(self) -> Rows:
        numbers: dict[Step, int] = {}
        rows: list[tuple[Any, ...]] = [
            (numbers.setdefault(step, len(numbers) + 1), parent and numbers[parent], depth, *step, *_described(step))
            for parent, step, depth, _ in self._lines()
        ]
        return Rows(["node", "parent", "depth", "view", "column", "kind", "stage", "meaning"], rows)

    def __str__(self) -> str:
        lines = []
        for _, step, depth, remark in self._lines():
            kind = _described(step)[0]
            name = f"{ASSUMPTION} {step.column}" if kind == ASSUMPTION else str(step)
            branch = f"{'|  ' * (depth - 1)}+- " if depth else ""
            lines.append(f"{branch}{name}{'  (table)' if kind == 'table' else ''}  {remark}")
        lines.insert(1, f"   {_described(self._root)[2] or ''}")
        lines += ["", f"Tables: {', '.join(self._tables()) or 'none'}.", finding("lineage-has-no-values").text]
        return "\n".join(line.rstrip() for line in lines)

    def __repr__(self) -> str:
        return f"<Lineage of {self._root}: from {plural(len(self._tables()), 'table')}>"

    def _tables(self) -> list[str]:
        return sorted({step.view for step in self._inputs if step.view in catalog.tables()})


def _described(step: Step) -> tuple[str, str | None, str | None]:
    """Its kind, its stage and its meaning."""
    known = built_in(step.view)
    if not known:
        return "user's", None, None
    if step.view == ASSUMPTION and step.column in _kinds():
        return ASSUMPTION, known.topic, _kinds()[step.column]
    return known.kind.lower(), known.topic, known.comment_on(step.column) if step.column else known.description


def compute(view: str, column: str | None, depth: int | None, others: Mapping[str, str]) -> Lineage:
    """`others` holds the SQL of the user's own views."""
    if column and view in others:
        raise SalmonError.of("users-columns-not-followed", name=view)
    root = Step(view, column and choosing.column(view, column, columns.of(view)))
    read: dict[Step, list[Step]] = {}
    depths, waiting = {root: 0}, [root]
    for step in waiting:
        read[step] = _read_by_user(step.view, others) if others.get(step.view) else inputs(step)
        for each in read[step]:
            if each not in depths:
                depths[each] = depths[step] + 1
                waiting.append(each)
    return Lineage(root, read, depths, depth)
