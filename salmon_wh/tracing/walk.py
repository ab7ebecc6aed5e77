"""Follow the links from some cells down to the source rows. All the rows of a column are followed together."""

from collections import defaultdict
from functools import cache
from typing import Any

import duckdb

from salmon_wh.findings import Finding, finding
from salmon_wh.tracing import declared, formulas
from salmon_wh.tracing.following import Fields, Follower, TooLarge
from salmon_wh.tracing.links import ASSUMPTION, Case, Link
from salmon_wh.tracing.nodes import Kind, Node, Place, as_number, beneath
from salmon_wh.tracing.relations import Relation, Relations
from salmon_wh.warehouse import catalog

Column = tuple[str, str]  # A relation and one of its columns.
Values = dict[str, dict[int, Any]]  # What each piece of SQL comes to in each row.
Edge = tuple[Node, str, Node]  # A node, a role, and its child in that role.

_TO_RESULT = Link("analysis", "result", "description", (("result_id", "result_id"),))
_OF_A_RESULT = Case(says="Stored by an analysis.", links=(_TO_RESULT,))


def cases_of(relation: str, column: str) -> list[Case]:
    """A stored figure with no links of its own rests on all that its analysis does."""
    if cases := declared.of(relation).columns.get(column):
        return cases
    table = catalog.tables().get(relation)
    return [_OF_A_RESULT] if table and "result_id" in table.comments else []


@cache
def _stage(relation: str) -> int:
    """A model's is higher than those of its inputs. That of the stored results is the highest."""
    view = relation.partition("/")[0]
    return [*catalog.models(), view].index(view)


class Walk:
    def __init__(self, relations: Relations, most: int | None = None) -> None:
        self.relations, self.most = relations, most
        self.follower = Follower(relations, most)
        self.files = dict(relations.con.execute("SELECT load_id, source FROM main.data_load").fetchall())
        self.nodes: dict[tuple[str, str, int], Node] = {}
        self.waiting: dict[Column, list[Node]] = defaultdict(list)
        self._heights: dict[Column, int] = {}

    def _height(self, cell: Column) -> int:
        """A number for a column that is higher than those of the columns of its stage that it draws on, loops apart."""
        if cell not in self._heights:
            self._heights[cell] = 0
            drawn_on = ((link.relation or cell[0], link.column) for case in cases_of(*cell) for link in case.links)
            alongside = (each for each in drawn_on if _stage(each[0]) == _stage(cell[0]))
            self._heights[cell] = 1 + max(map(self._height, alongside), default=0)
        return self._heights[cell]

    def start(self, relation: Relation, column: str, where: str) -> list[Node]:
        """The nodes of some cells. They have their children after `finish`."""
        return [self._node(relation, column, fields) for fields in self.follower.cells(relation, column, where)]

    def finish(self, roots: list[Node]) -> None:
        """A column waits for those that draw on it, so that it is seldom followed twice."""
        while self.waiting:
            cell = max(self.waiting, key=lambda cell: (_stage(cell[0]), self._height(cell)))
            nodes = self.waiting.pop(cell)
            try:
                self.expand(self.relations[cell[0]], cell[1], nodes)
            except (duckdb.BinderException, duckdb.CatalogException, LookupError) as error:
                for node in nodes:
                    _give_up(node, finding("links-do-not-fit-view", problem=str(error).splitlines()[0]))
            if self.most and len(self.nodes) >= self.most:
                raise TooLarge
        _drop_silent(roots)

    def _node(self, relation: Relation, column: str, fields: Fields) -> Node:
        row, value, *rest = fields
        if node := self.nodes.get((relation.name, column, row)):
            return node
        key = {name: each for name, each in zip(relation.key, rest, strict=False) if each is not None}
        node = Node(relation.name, column, row, key, value, number=as_number(value))
        self.nodes[relation.name, column, row] = node
        if not relation.is_loaded:
            self.waiting[relation.name, column].append(node)
            return node
        load_id, sheet, line, *more = rest[len(relation.key) :]
        node.kind, node.place = Kind.source, Place(load_id, self.files.get(load_id, ""), sheet, line)
        node.note = more[0] if more else None
        if (relation.name, column) == (ASSUMPTION, "value"):
            node.kind, node.number = Kind.assumption, more[-1]
        return node

    def expand(self, relation: Relation, column: str, nodes: list[Node]) -> None:
        """Give each node its children, by the first case that fits its row."""
        cases = cases_of(relation.name, column)
        every_link = [link for case in cases for link in case.links]
        tests = [case.when for case in cases] + [link.when for link in every_link]
        beside = [link.column for link in every_link if not link.relation and link.column in relation.types]
        values = self.follower.values(relation, [node.row for node in nodes], {*tests, *beside} - {"true"})
        for case in cases:
            settled = set(self._apply(relation, case, _passing(case.when, nodes, values), values))
            nodes = [node for node in nodes if node not in settled]
        for node in nodes:
            _give_up(node, finding("no-link-fits-row" if cases else "no-links-declared"))

    def _apply(self, relation: Relation, case: Case, nodes: list[Node], values: Values) -> list[Node]:
        """The nodes that the case fits, which then have their children."""
        required = {link: self._reach(relation, link, nodes, values) for link in case.links if link.role == case.has}
        if case.has:
            having = {node for edges in required.values() for node, role, _ in edges if role == case.has}
            nodes = [node for node in nodes if node in having]
        for link in case.links:
            for node, role, child in required[link] if link in required else self._reach(relation, link, nodes, values):
                node.children.append((role, child))
        for node in nodes:
            _settle(node, case)
        return nodes

    def _reach(self, relation: Relation, link: Link, nodes: list[Node], values: Values) -> list[Edge]:
        """An assumption of "none" is no row in the link's role, but is kept as a reason."""
        by_row = {node.row: node for node in _passing(link.when, nodes, values)}
        if not by_row or not self.follower.may_lead_to_rows(link):
            return []
        if link.relation:
            target, pairs = self.relations[link.relation], self.follower.follow(relation, link, by_row)
        else:
            keys = {row: map(node.key.get, relation.key) for row, node in by_row.items()}
            target, pairs = relation, [(row, (row, values[link.column][row], *key)) for row, key in keys.items()]
        edges = []
        for row, fields in pairs:
            child = self._node(target, "value" if link.relation == ASSUMPTION else link.column, fields)
            is_cancelled = child.kind == Kind.assumption and child.value == "none"
            edges.append((by_row[row], ASSUMPTION if is_cancelled else link.role, child))
        return edges


def _passing(test: str, nodes: list[Node], values: Values) -> list[Node]:
    return nodes if test == "true" else [node for node in nodes if values[test][node.row]]


def _give_up(node: Node, reason: Finding) -> None:
    from salmon_wh.tracing import columns, lineage

    node.kind, node.operation, node.is_silent = Kind.untraced, None, False
    inputs = ""
    if known := catalog.built_in(node.view):
        node.says = known.comment_on(node.column)
        column = node.column if node.column in columns.of(node.relation) else None
        inputs = ", ".join(map(str, lineage.inputs(lineage.Step(node.view, column))))
    node.warning = finding("figure-not-followed", name=node.view, column=node.column, reason=reason, inputs=inputs).text


def _settle(node: Node, case: Case) -> None:
    """Word a node whose children are found, and check that they give its value."""
    node.says, node.warning = case.says, case.warns
    if case.is_gap:
        node.kind = Kind.untraced
    if not case.formula:
        return
    values: dict[str, list[float | None]] = {role: [] for role in formulas.roles(case.formula)}
    for role, child in node.children:
        values.get(role, []).append(child.number)
    empty, lone = (frozenset(role for role in values if len(values[role]) == size) for size in (0, 1))
    node.operation = formulas.simplified(case.formula, empty, lone)
    if node.value is not None:
        is_given = node.number is not None and formulas.gives(node.operation, values, node.number)
    else:
        is_given = any(None in each for each in values.values())
    if is_given:
        is_plain = not case.warns and (not case.says or node.operation != case.formula)
        node.is_silent = is_plain and node.operation in lone
    elif case.formula == "today":  # A figure that a stored result used, set against its present value.
        node.operation, node.warning = None, finding("traced-result-stale").text
    elif node.value is not None:
        node.operation, node.is_broken = None, True
        node.warning = finding("figure-not-accounted-for", name=node.view, column=node.column).text
    elif lacking := sorted(formulas.roles(node.operation) & empty):
        node.operation, node.says = None, f"Unknown: there is no row for its {', '.join(lacking).replace('_', ' ')}."
    else:
        node.operation, node.says = None, f"Unknown: {node.operation} gives no usable figure. {case.says}".strip()


def _drop_silent(roots: list[Node]) -> None:
    """Put its child in the place of each node that only passes a value on. Its other children go to its parent."""
    for node, _ in beneath(roots):
        used, direct = formulas.roles(node.operation), len(node.children)
        waiting, terms = list(node.children), []
        others: dict[Node, str] = {}
        for place, (role, child) in enumerate(waiting):
            while child.is_silent:
                waiting += [each for each in child.children if each[0] != child.operation]
                child = next(each for name, each in child.children if name == child.operation)
            if role in used and place < direct:
                terms.append((role, child))
            else:
                others.setdefault(child, f"other_{role}" if role in used else role)
        in_terms = {child for _, child in terms}
        rest = [(role, child) for child, role in others.items() if child not in in_terms]
        node.children = terms + sorted(rest, key=lambda each: each[0] == ASSUMPTION)
