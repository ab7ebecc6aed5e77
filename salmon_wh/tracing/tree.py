"""A trace as text: the tree, then the figures that it refers to, then the files and assumptions."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from itertools import groupby, takewhile
from textwrap import fill
from typing import Any

from salmon_wh.findings import finding
from salmon_wh.phrases import locate, plural, shorten, spans
from salmon_wh.tracing import formulas
from salmon_wh.tracing.links import ASSUMPTION
from salmon_wh.tracing.nodes import Kind, Node, beneath, sources_of
from salmon_wh.warehouse.rows import Tabular, as_shown

_SCREENFUL = 40
_MOST_LINES = 1500
_MOST_LEAVES = 6  # More rows than this in one role are folded into ranges.
_MOST_BRANCHES = 150  # More figures than this in one role are summed up after the first few.
_MOST_LEVELS = 7  # A deeper figure starts a tree of its own,
_MOST_SHARED = 3  # and so does one that several use, if it takes more steps than this.


def key_text(key: Mapping[str, Any]) -> str:
    return "; ".join(f"{name}={value}" for name, value in key.items())


def value_of(node: Node) -> str:
    return "unknown" if node.value is None else as_shown(node.value)


def assumed(node: Node) -> str:
    key = node.key
    years = "-".join(dict.fromkeys(str(key.get(name, "")) for name in ("first_year", "last_year")))
    scenario = None if key["scenario"] == "base" else f"scenario {key['scenario']}"
    about = ", ".join(filter(None, [*(key.get(name) for name in ("stock", "fishery", "item")), years, scenario]))
    return as_shown(f"{key['name']} = {node.value}" + (f" for {about}" if about else ""))


def _in_words(nodes: Iterable[Node], limit: int | None = None) -> list[str]:
    """One phrase for each file or sheet, with no more than `limit` characters of line numbers."""
    rows = sources_of(nodes).rows
    phrases = []
    for file, sheet, load_id, _, lines in rows:
        is_shared = any(row[0] == file and row[2] != load_id for row in rows)
        if limit and len(lines) > limit:
            shown = shorten(lines, limit).rpartition(", ")[0]
            lines = f"{shown} and more, to {re.split(', |-', lines)[-1]}"
        name = locate(f"{file} (load {load_id})" if is_shared else file, sheet, None)
        phrases.append(f"{name}, line{'' if lines.isdigit() else 's'} {lines}")
    return list(dict.fromkeys(phrases))


def _noted(node: Node) -> str:
    return _in_words([node])[0] + (f': "{as_shown(node.note)}"' if node.note else "")


def _labelled(nodes: list[Node]) -> Iterator[str]:
    """Each value, with the parts of its key that tell it from the others."""
    varying = [name for name in nodes[0].key if len({node.key.get(name) for node in nodes}) > 1]
    for node in nodes:
        label = ", ".join(f"{name} {node.key.get(name)}" for name in varying)
        yield f"{value_of(node)} ({label})" if label else value_of(node)


def worked(node: Node) -> str:
    """The formula and, if they are few, the same with its children's values."""
    formula = str(node.operation)
    terms = {role: [each for name, each in node.children if name == role] for role in formulas.roles(formula)}
    if any(len(nodes) > _MOST_LEAVES for nodes in terms.values()):
        return f"= {formula}"
    values = {role: list(map(value_of, nodes)) for role, nodes in terms.items()}
    if match := re.fullmatch(r"sum\((\w+)\)", formula):
        return f"= {formula} = {' + '.join(values[match[1]])}"
    texts = {role: re.sub(r"^(-.*|.*/.*)", r"(\1)", shown[0]) for role, shown in values.items() if len(shown) == 1}
    texts |= {role: f"[{'; '.join(shown)}]" for role, shown in values.items() if len(shown) > 1}
    return f"= {formula} = " + re.sub(r"\w+", lambda word: texts.get(word[0], word[0]), formula)


def text(depths: Mapping[Node, int], scenario: str | None, depth: int | None, warnings: list[str]) -> str:
    """`depths` has every node's level, the root first. With no `depth`, as many are shown as a terminal holds."""
    levels = max(level + bool(node.children) for node, level in depths.items())
    if depth is None:
        sizes = (len(_Tree(depths, scenario, each + 1, is_draft=True).lines()) for each in range(1, levels))
        depth = next((each for each, size in enumerate(sizes, start=1) if size > _MOST_LINES), levels)
    tree = _Tree(depths, scenario, depth)
    lines = [*tree.lines(), *tree.summary()]
    if depth < levels:
        lines += ["", finding("trace-cut-short", depth=depth, levels=levels).text]
    if warnings:
        lines += ["", *(f"Warning: {warning}" for warning in warnings)]
    return "\n".join(lines)


class Printed(Tabular):
    """A result that prints as a tree."""

    def _repr_html_(self) -> str:
        """For a notebook: one line, which opens to the tree."""
        return f"<details><summary>{escape(repr(self))}</summary><pre>{escape(str(self))}</pre></details>"


class _Tree:
    def __init__(self, depths: Mapping[Node, int], scenario: str | None, depth: int, *, is_draft: bool = False) -> None:
        self.root, self.depths, self.depth = next(iter(depths)), depths, depth
        self.is_draft = is_draft  # A draft is made only to count its lines.
        opened = takewhile(self._is_open, depths)
        self.uses = Counter(child for node in opened for _, child in node.children)
        self.numbers: dict[Node, int] = {}
        self.apart: list[Node] = []
        self.quoted: set[Node] = set()
        # The root's terms are then seen together, ahead of what lies beneath each.
        self._is_wide = len(self.root.children) > 1 and self.uses.total() > _SCREENFUL
        self.heading = self._line(self.root.column, self.root, {})
        if scenario not in (None, "base"):
            self.heading += f", in scenario {scenario}"

    def lines(self) -> list[str]:
        lines = [self.heading, *self._body(self.root, "", 0)]
        for node in self.apart:
            lines += ["", f"[{self.numbers[node]}] {self._line(node.column, node, {})}", *self._body(node, "", 0)]
        return lines

    def summary(self) -> Iterator[str]:
        if not self.root.children:
            return
        if data := _in_words((node for node in self.depths if node.kind == Kind.source), 2000):
            yield f"\nSource lines behind {self.heading}"
            yield from (fill(each, 120, initial_indent="  ", subsequent_indent="      ") for each in data)
        if rules := [node for node in self.depths if node.kind == Kind.assumption]:
            yield "\nAssumptions"
            rules.sort(key=lambda node: (node.place and (node.place.load_id, node.place.line), node.row))
            yield from (f"  {assumed(node)}\n      {_noted(node)}" for node in rules)

    def _is_open(self, node: Node) -> bool:
        return self.depths[node] < self.depth

    def _line(self, role: str, node: Node, known: Mapping[str, Any]) -> str:
        """The key shows only what differs from that of the parent."""
        if node.kind == Kind.assumption:
            is_new = node not in self.quoted
            self.quoted.add(node)
            start = "under " if role == ASSUMPTION else "" if node is self.root else f"{role}, assumed: "
            return f"{start}{assumed(node)}" + (f"  <- {_noted(node)}" if is_new else "")
        key = as_shown(key_text({name: value for name, value in node.key.items() if known.get(name) != value}))
        view = node.view if role == node.column else f"{node.view}.{node.column}"
        line = f"{role} = {value_of(node)}  ({f'{view}: {key}' if key else view})"
        return f"{line}  <- {_noted(node)}" if node.place else line

    def _body(self, node: Node, indent: str, level: int) -> Iterator[str]:
        is_open = bool(node.children) and self._is_open(node)
        margin = indent + ("|  " if is_open else "   ")
        if node.says:
            yield margin + node.says
        if is_open and formulas.is_arithmetic(node.operation):
            yield margin + worked(node)
        if node.warning:
            yield f"{margin}WARNING: {node.warning}"
        if node.children and not is_open:
            yield f"{margin}... from {self._places([node])}"
        entries = list(self._entries(node)) if is_open else []
        rules = [child for role, child in node.children if role == ASSUMPTION and is_open]
        for place, entry in enumerate(entries, start=1):
            if isinstance(entry, str):
                yield f"{indent}+- {entry}"
            else:
                yield from self._branch(*entry, node, indent, place == len(entries) and not rules, level + 1)
        again = dict.fromkeys(each.key["name"] for each in rules if each in self.quoted)
        yield from (f"{indent}+- {self._line(ASSUMPTION, each, {})}" for each in rules if each not in self.quoted)
        if again:
            yield f"{indent}+- under {', '.join(again)}"

    def _branch(self, role: str, node: Node, parent: Node, indent: str, is_last: bool, level: int) -> Iterator[str]:
        line = f"{indent}+- {self._line(role, node, parent.key)}"
        is_shared = self.uses[node] > 1 and bool(node.children)
        may_stand_apart = is_shared or level >= _MOST_LEVELS or (parent is self.root and self._is_wide)
        if node not in self.numbers and may_stand_apart and self._is_large(node):
            self.numbers[node] = len(self.numbers) + 1
            self.apart.append(node)
        if node in self.numbers:
            yield f"{line}  see [{self.numbers[node]}]"
            return
        if is_shared:
            self.numbers[node] = len(self.numbers) + 1
        yield line + (f"  [{self.numbers[node]}]" if is_shared else "")
        yield from self._body(node, indent + ("   " if is_last else "|  "), level)

    def _is_large(self, node: Node) -> bool:
        shown = (each for each, _ in beneath([node]) if each.children and self._is_open(each))
        return self._is_open(node) and any(place >= _MOST_SHARED for place, _ in enumerate(shown))

    def _entries(self, node: Node) -> Iterator[str | tuple[str, Node]]:
        """The children other than assumptions, with a line of text in the place of each run."""
        for role, group in groupby(node.children, key=lambda each: each[0]):
            nodes = [child for _, child in group]
            is_one_line = all(each.kind == Kind.source and each.place == nodes[0].place for each in nodes)
            if role != ASSUMPTION and is_one_line and 1 < len(nodes) <= 2 * _MOST_LEAVES:
                yield f"{role} = {'; '.join(_labelled(nodes))}  <- {_noted(nodes[0])}"
            elif role != ASSUMPTION:
                yield from self._folded(role, nodes)

    def _sort_of(self, node: Node) -> str:
        """The nodes of one sort can be folded together."""
        if node.value is None or node.warning:
            return "new"
        if node.kind != Kind.computed:
            return "rows" if node.kind == Kind.source else "new"
        return "seen" if node in self.numbers else "new" if node.children else f"plain {node.says}"

    def _folded(self, role: str, nodes: list[Node]) -> Iterator[str | tuple[str, Node]]:
        sorts = defaultdict(list)
        for node in nodes:
            sorts[self._sort_of(node)].append(node)
        runs = {sort: run for sort, run in sorts.items() if sort != "new" and len(run) > _MOST_LEAVES}
        rest = [node for node in nodes if self._sort_of(node) not in runs]
        for sort, run in runs.items():
            if sort == "rows":
                yield f"{role}: {extent(run, 'value')}  <- {self._places(run)}"
            elif sort == "seen":
                yield f"{role}: {extent(run, 'figure')}  see [{spans(self.numbers[node] for node in run)}]"
            else:
                yield f"{role}: {extent(run, 'figure')}. {run[0].says}"
        if len(rest) <= _MOST_BRANCHES:
            yield from ((role, node) for node in rest)
            return
        rest.sort(key=lambda node: node.value is not None)
        yield from ((role, node) for node in rest[:3])
        yield f"{role}: {extent(rest[3:], 'more figure')}, which the trace's rows list, from {self._places(rest[3:])}"

    def _places(self, nodes: list[Node]) -> str:
        if self.is_draft:
            return ""
        places = _in_words((node for node, _ in beneath(nodes)), 60)
        return "; ".join([*places[:8], "..."] if len(places) > 8 else places) or "no source line"


def extent(nodes: list[Node], noun: str) -> str:
    """How many they are, and what they come to."""
    numbers = [node.number for node in nodes if node.number is not None]
    if not numbers:
        return plural(len(nodes), noun)
    span = " to ".join(dict.fromkeys(map(as_shown, (min(numbers), max(numbers)))))
    unknown = f", {len(nodes) - len(numbers):,} unknown" if len(numbers) < len(nodes) else ""
    return f"{plural(len(nodes), noun)} of {span}, sum {as_shown(sum(numbers))}{unknown}"
