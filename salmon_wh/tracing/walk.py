"""Follow the links from one cell down to the source rows. All the rows of a column are followed in one query."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import duckdb

from salmon_wh.tracing import columns, formulas, lineage, links
from salmon_wh.tracing.links import ASSUMPTION, Case, Link
from salmon_wh.tracing.nodes import Kind, Node, Place, as_number, beneath
from salmon_wh.tracing.relations import ROW, SOURCE, Relation, Relations
from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.quoting import identifier, literal

Column = tuple[str, str]  # A relation and one of its columns.

_OF_A_RESULT = Case(
    says="Stored by an analysis.", links=(Link("analysis", "result", "description", (("result_id",) * 2,)),)
)


def cases_of(relation: str, column: str) -> list[Case]:
    """A stored figure with no links of its own rests on all that its analysis does."""
    if own := links.of(relation).columns.get(column):
        return own
    table = catalog.tables().get(relation)
    return [_OF_A_RESULT] if table and "result_id" in table.comments else []


def _among(relation: Relation, nodes: Iterable[Node]) -> str:
    rows = ",".join(str(node.row) for node in nodes)
    return f"FROM {relation.sql} AS this WHERE {ROW} IN (SELECT unnest('[{rows}]'::BIGINT[]))"


class TooLarge(Exception):
    """More figures than the walk was allowed."""


class Walk:
    def __init__(self, relations: Relations, most: int | None = None) -> None:
        self.relations = relations
        self.most = most
        self.con = relations.con
        self.files = dict(self.con.execute("SELECT load_id, source FROM main.data_load").fetchall())
        self.nodes: dict[tuple[str, str, int], Node] = {}
        self.waiting: dict[Column, list[Node]] = defaultdict(list)
        self._order: dict[Column, int] = {}

    def _place(self, cell: Column) -> int:
        """A number for a column that is higher than those of the columns it draws on, loops apart."""
        if cell not in self._order:
            self._order[cell] = 0
            own = (link for case in cases_of(*cell) for link in case.links)
            self._order[cell] = 1 + max(
                (self._place((each.relation or cell[0], each.column)) for each in own), default=0
            )
        return self._order[cell]

    def start(self, relation: Relation, column: str, where: str) -> list[Node]:
        """The nodes of some cells. They have their children after `finish`."""
        sql = f"SELECT {self._fields(relation, column)} FROM {relation.sql} AS that WHERE {where} ORDER BY {ROW}"
        return [self._node(relation, column, fields) for fields in self.con.execute(sql).fetchall()]

    def finish(self, roots: list[Node]) -> None:
        while self.waiting:
            cell = max(self.waiting, key=self._place)
            nodes = self.waiting.pop(cell)
            try:
                self._expand(self.relations[cell[0]], cell[1], nodes)
            except (duckdb.BinderException, duckdb.CatalogException, LookupError) as error:
                for node in nodes:
                    _give_up(node, f"its links do not fit the view ({str(error).splitlines()[0]})")
        _drop_silent(roots)

    def _fields(self, relation: Relation, column: str) -> str:
        more = [*SOURCE, *{"note"} & relation.types.keys()] if relation.is_loaded else []
        fields = [f"that.{identifier(name)}" for name in (ROW, column, *relation.key, *more)]
        return ", ".join(fields + ["as_number(that.value)"] * ((relation.name, column) == (ASSUMPTION, "value")))

    def _node(self, relation: Relation, column: str, fields: tuple[Any, ...]) -> Node:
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

    def _expand(self, relation: Relation, column: str, nodes: list[Node]) -> None:
        cases = cases_of(relation.name, column)
        fits: dict[int, list[bool]] = {}
        if any(case.when != "true" for case in cases):
            tests = ", ".join(case.when for case in cases)
            fits = dict(self.con.execute(f"SELECT {ROW}, [{tests}] {_among(relation, nodes)}").fetchall())
        for place, case in enumerate(cases):
            own = [node for node in nodes if not fits or fits[node.row][place]]
            if case.has and own:
                own = self._having(relation, case, own)
            if own:
                self._apply(relation, case, own)
            done = set(own)
            nodes = [node for node in nodes if node not in done]
        for node in nodes:
            _give_up(node, "no links are declared for it" if not cases else "none of its links fits this row")

    def _having(self, relation: Relation, case: Case, nodes: list[Node]) -> list[Node]:
        """The nodes that have a row in the role. An assumption of "none" is no such row, but is kept as the reason."""
        having = set()
        for link in (link for link in case.links if link.role == case.has):
            for node, target, column, fields in self._follow(relation, link, nodes):
                if link.relation == ASSUMPTION and fields[1] == "none":
                    node.children.append((ASSUMPTION, self._node(target, column, fields)))
                else:
                    having.add(node)
        return [node for node in nodes if node in having]

    def _apply(self, relation: Relation, case: Case, nodes: list[Node]) -> None:
        for link in case.links:
            for node, target, column, fields in self._follow(relation, link, nodes):
                is_cancelled = link.relation == ASSUMPTION and fields[1] == "none"
                node.children.append((ASSUMPTION if is_cancelled else link.role, self._node(target, column, fields)))
        for node in nodes:
            _settle(node, case)

    def _follow(
        self, relation: Relation, link: Link, nodes: list[Node]
    ) -> Iterator[tuple[Node, Relation, str, tuple[Any, ...]]]:
        """Each node with each row that the link leads to."""
        target = self.relations[link.relation] if link.relation else relation
        column = "value" if link.relation == ASSUMPTION else link.column
        matches = dict(link.matches) if link.relation else {ROW: ROW}
        if "scenario" in target.types and (link.relation == ASSUMPTION or not _is_table(target)):
            matches.setdefault("scenario", "scenario")
        matches = {name: expression for name, expression in matches.items() if expression != "any"}
        wanted = "".join(f", {expression} AS _by_{name}" for name, expression in matches.items())
        these = f"(SELECT *{wanted} {_among(relation, nodes)}) AS this"
        if link.relation == ASSUMPTION:
            joined = f"({self._in_force(these, link, matches)}) AS this JOIN {target.sql} AS that ON that.{ROW} = found"
        else:
            tests = [f"that.{name} IS NOT DISTINCT FROM _by_{name}" for name in matches]
            joined = f"{these} JOIN {target.sql} AS that ON {' AND '.join(tests) or 'true'} WHERE {link.where}"
        order = ", ".join(f"that.{name}" for name in (*(SOURCE if target.is_loaded else ()), *target.key, ROW))
        by_row = {node.row: node for node in nodes}
        sql = f"SELECT this.{ROW}, {self._fields(target, column)} FROM {joined} ORDER BY {order}"
        cursor = self.con.execute(sql)
        rows = cursor.fetchmany(self.most) if self.most else cursor.fetchall()
        if self.most and max(len(rows), len(self.nodes)) >= self.most:
            raise TooLarge
        for row in rows:
            yield by_row[row[0]], target, column, row[1:]

    def _in_force(self, these: str, link: Link, matches: dict[str, str]) -> str:
        """As in rule_for_both, an assumption about a fishery or an item comes before the general one."""
        narrowing = [name for name in ("fishery", "item") if name in matches]
        tests = [f"that.name = {literal(link.column)}"]
        tests += [f"that.{name} IS NOT DISTINCT FROM _by_{name}" for name in ("scenario", "stock") if name in matches]
        tests += ["_by_year BETWEEN that.first_year AND that.last_year"] * ("year" in matches)
        tests += [f"(that.{name} IS NULL OR that.{name} = _by_{name}::VARCHAR)" for name in narrowing]
        order = ", ".join(f"that.{name} IS NULL" for name in narrowing) or "that.name"
        return f"""SELECT DISTINCT this.{ROW}, that.{ROW} AS found
            FROM {these} JOIN {self.relations.in_force} AS that ON {" AND ".join(tests)}
            QUALIFY rank() OVER (PARTITION BY this.{ROW}, that.first_year ORDER BY {order}) = 1 AND ({link.where})"""


def _is_table(relation: Relation) -> bool:
    return relation.name in catalog.tables()


def _give_up(node: Node, reason: str) -> None:
    node.kind, node.operation, node.is_silent = Kind.untraced, None, False
    node.warning = f"{node.view}.{node.column} is not followed further: {reason}."
    if known := catalog.built_in(node.view):
        node.says = known.comment_on(node.column)
        column = node.column if node.column in columns.of(node.relation) else None
        if reads := [".".join(filter(None, step)) for step in lineage.inputs(lineage.Step(node.view, column))]:
            node.warning += f" It is made from {', '.join(reads)}."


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
    elif node.value is not None or case.differs:
        node.operation, node.is_broken = None, not case.differs
        node.warning = case.differs or f"The rows found beneath {node.view}.{node.column} do not account for it."
    elif lacking := sorted(formulas.roles(node.operation) & empty):
        node.operation, node.says = None, f"Unknown: there is no row for its {', '.join(lacking).replace('_', ' ')}."
    else:
        node.operation, node.says = None, f"Unknown: {node.operation} gives no usable figure. {case.says}".strip()


def _drop_silent(roots: list[Node]) -> None:
    """Put its child in the place of each node that only passes a value on. Its other children go to its parent."""
    for node, _ in beneath(roots):
        used, own = formulas.roles(node.operation), len(node.children)
        waiting, terms = list(node.children), []
        others: dict[Node, str] = {}
        for place, (role, child) in enumerate(waiting):
            while child.is_silent:
                waiting += [each for each in child.children if each[0] != child.operation]
                child = next(each for name, each in child.children if name == child.operation)
            if role in used and place < own:
                terms.append((role, child))
            else:
                others.setdefault(child, f"other_{role}" if role in used else role)
        in_terms = {child for _, child in terms}
        rest = [(role, child) for child, role in others.items() if child not in in_terms]
        node.children = terms + sorted(rest, key=lambda each: each[0] == ASSUMPTION)
