"""The columns that each column of a view is computed from, read from sqlglot's tree of its SQL.

sqlglot.lineage loses the way at UNION BY NAME, COLUMNS(...) and lists of structs, which the views rely on.
Columns that only join, filter or group the rows are not counted.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from sqlglot import exp

from salmon_wh.warehouse import catalog

TEXT = ""  # In place of a view's name, for a piece of text in the SQL.


@dataclass
class Origin:
    """The columns behind a value and, if it holds structs, behind each of their fields."""

    columns: set[tuple[str, str]] = field(default_factory=set)
    fields: dict[str, "Origin"] = field(default_factory=dict)
    is_copy: bool = False  # True if the value is only passed on, from one of those columns.


Outputs = list[tuple[str, Origin]]
ColumnsOf = Callable[[str], Mapping[str, Origin]]  # The columns of a view or table.


def _merged(origins: Iterable[Origin]) -> Origin:
    whole = Origin(is_copy=True)
    for each in origins:
        whole.is_copy &= each.is_copy
        whole.columns |= each.columns
        for name, origin in each.fields.items():
            whole.fields[name] = _merged([origin, whole.fields.get(name, Origin())])
    return whole


def _computed(origins: Iterable[Origin]) -> Origin:
    return replace(_merged(origins), is_copy=False)


def _field(origin: Origin, name: str) -> Origin:
    return origin.fields.get(name) or Origin(origin.columns | {(TEXT, name)})


@dataclass
class _Scope:
    columns_of: ColumnsOf
    parts: dict[str, Outputs] = field(default_factory=dict)
    sources: list[tuple[str, Outputs]] = field(default_factory=list)
    selected: Outputs = field(default_factory=list)
    outer: "_Scope | None" = None

    def query(self, query: exp.Expr) -> Outputs:
        scope = _Scope(self.columns_of, dict(self.parts), outer=self)
        if isinstance(query, exp.Subquery):
            return scope.query(query.this)
        for part in query.ctes if isinstance(query, exp.Query) else ():
            scope.parts[part.alias] = scope.query(part.this)
        if not isinstance(query, exp.SetOperation):
            return scope.select(query)
        left, right = scope.query(query.left), scope.query(query.right)
        if not query.args.get("by_name") and len(left) != len(right):  # Then any column may feed any other.
            return [(name, _computed(origin for _, origin in left + right)) for name, _ in left]
        if not query.args.get("by_name"):
            return [(name, _merged([one, two])) for (name, one), (_, two) in zip(left, right, strict=True)]
        names = dict.fromkeys(name for name, _ in left + right)
        return [(name, _merged(origin for each, origin in left + right if each == name)) for name in names]

    def select(self, select: exp.Expr) -> Outputs:
        joins = [join for join in select.args.get("joins") or () if join.kind not in ("SEMI", "ANTI")]
        for source in (each.this for each in (select.args.get("from_"), *joins) if each):
            self.sources.append((source.alias_or_name, self.source(source)))
        for each in select.expressions:
            self.selected += list(self.projection(each))
        return self.selected

    def source(self, source: exp.Expr) -> Outputs:
        if isinstance(source, exp.Subquery):
            return self.query(source)
        if source.name in self.parts and not source.args.get("db"):
            return self.parts[source.name]
        return [
            (name, Origin({(source.name, name)}, dict.fromkeys(held.fields, Origin({(source.name, name)})), True))
            for name, held in self.columns_of(source.name).items()
        ]

    def visible(self, table: str = "") -> dict[str, Origin]:
        offered = [each for alias, outputs in self.sources if table in ("", alias) for each in outputs]
        return {name: _merged(origin for each, origin in offered if each == name) for name, _ in offered}

    def projection(self, column: exp.Expr) -> Iterator[tuple[str, Origin]]:
        star = column.this if isinstance(column, exp.Column) else column
        if isinstance(star, exp.Star):
            table = column.table if isinstance(column, exp.Column) else ""
            is_source = any(table in ("", alias) for alias, _ in self.sources)
            shown = self.visible(table) if is_source else self.named(table).fields
            shown = shown | {each.alias: self.value(each.this) for each in star.args.get("replace") or ()}
            hidden = {each.name for each in star.args.get("except_") or ()}
            yield from ((name, origin) for name, origin in shown.items() if name not in hidden)
        elif many := column.find(exp.Columns):
            chosen = "|".join(f"^{each.name}$" for each in many.this.expressions) or many.this.name
            rest = self.value(column)
            matching = {name: each for name, each in self.visible().items() if re.search(chosen, name)}
            yield from ((name, _computed([each, rest])) for name, each in matching.items())
        elif isinstance(column, exp.Explode | exp.Unnest) and (fields := self.value(column).fields):
            yield from fields.items()
        else:
            yield column.alias_or_name, self.value(column)

    def named(self, name: str) -> Origin:
        """A column of a source comes before an earlier column of the same SELECT, as in DuckDB."""
        origin = self.visible().get(name) or dict(self.selected).get(name)
        return origin or (self.outer.named(name) if self.outer else Origin())

    def value(self, node: exp.Expr) -> Origin:
        if isinstance(node, exp.Column):
            scope: _Scope | None = self
            names = [each.name for each in node.parts]
            while scope and not (names[1:] and names[1] in scope.visible(names[0])):
                scope = scope.outer
            origin = scope.visible(names.pop(0))[names[0]] if scope else self.named(names[0])
            for name in names[1:]:
                origin = _field(origin, name)
            return origin
        if isinstance(node, exp.Query):
            return _computed(origin for _, origin in self.query(node))
        if isinstance(node, exp.Window):
            return _computed([self.value(node.this)])
        if isinstance(node, exp.Alias):
            return self.value(node.this)
        if isinstance(node, exp.Literal):
            return Origin({(TEXT, node.name)} if node.is_string else set())
        if isinstance(node, exp.Dot):
            return _field(self.value(node.this), node.expression.name)
        if isinstance(node, exp.Bracket) and node.expressions[0].is_string:
            return _field(self.value(node.this), node.expressions[0].name)
        if isinstance(node, exp.Struct):
            fields = {each.name: self.value(each.args.get("expression") or each) for each in node.expressions}
            return Origin(_merged(fields.values()).columns, fields)
        if isinstance(node, exp.PropertyEQ):
            packed = self.value(node.expression)
            return Origin(packed.columns, {node.name: packed})
        return _computed(map(self.value, node.iter_expressions()))


def origins(sql: str, columns_of: ColumnsOf) -> dict[str, Origin]:
    return dict(_Scope(columns_of).query(catalog.parsed(sql)))


@cache
def of(name: str) -> dict[str, Origin]:
    """For each column of a view, the views or tables and the columns of them that it is computed from."""
    known = catalog.built_in(name)
    if known and known.kind == "VIEW":
        return origins(known.text, of)
    return dict.fromkeys(known.comments if known else (), Origin())
