"""What a model cannot have rows without, worked out from its SQL.

A model's needs are a list of ways in which it may get a row. Each way names the tables and models that must all have
rows, and the kinds of assumption that must all be made. An inner join needs all of its sides, and a union or a full
join any one. Whatever is not understood needs nothing, so a model is never taken to be empty when it is not.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from itertools import product

from sqlglot import exp

from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.models import ASSUMED

Ways = set[frozenset[str]]
Parts = Mapping[str, Ways]  # The needs of each part of a WITH that is in scope.

_NOTHING: Ways = {frozenset()}
_ASSUMPTIONS = ("assumption", "assumption_in_force", "yearly_assumption")  # In these, `name` is the kind.
_COMPARISONS = (exp.EQ, exp.NEQ, exp.LT, exp.LTE, exp.GT, exp.GTE)


def of(query: exp.Expr) -> list[list[str]]:
    """The needs of a query, or of one side of a union in it."""
    parts: Parts = {}
    for outer in reversed(list(_enclosing(query))):
        parts = _with_parts_of(outer, parts)
    return sorted(map(sorted, _of_rows(query, parts)))


def _enclosing(query: exp.Expr) -> Iterator[exp.Expr]:
    while query.parent:
        query = query.parent
        yield query


def _with_parts_of(query: exp.Expr, parts: Parts) -> Parts:
    clause = query.args.get("with_")
    for part in clause.expressions if clause else ():
        parts = {**parts, part.alias: _of_rows(part.this, {**parts, part.alias: _NOTHING})}
    return parts


def _any_of(needs: Iterable[Ways]) -> Ways:
    ways = {way for each in needs for way in each}
    return {way for way in ways if not any(other < way for other in ways)}


def _all_of(needs: Iterable[Ways]) -> Ways:
    return reduce(lambda left, right: _any_of({one | other} for one, other in product(left, right)), needs, _NOTHING)


def _of_rows(query: exp.Expr, parts: Parts) -> Ways:
    parts = _with_parts_of(query, parts)
    match query:
        case exp.Select():
            return _of_select(query, parts)
        case exp.Union():
            return _any_of(_of_rows(side, parts) for side in (query.left, query.right))
        case exp.Except():
            return _of_rows(query.left, parts)
        case _ if query.args.get("joins") or query.args.get("pivots"):
            return _NOTHING
        case exp.Subquery():
            return _of_rows(query.this, parts)
        case exp.Table() if query.name in parts:
            return parts[query.name]
        case exp.Table() if catalog.built_in(query.name):
            return {frozenset({query.name})}
    return _NOTHING


def _of_select(select: exp.Select, parts: Parts) -> Ways:
    if not (first := select.args.get("from_")) or _gives_a_total(select):
        return _NOTHING
    needs = _of_rows(first.this, parts)
    in_every_row = [first.this]
    for join in select.args.get("joins") or ():
        joined = _of_rows(join.this, parts)
        if join.side in ("FULL", "RIGHT") or join.method == "POSITIONAL":
            needs, in_every_row = _any_of([needs, joined]), []
        elif not join.side and join.kind != "ANTI":
            if join.kind != "SEMI":
                in_every_row.append(join.this)
            needs = _all_of([needs, joined, _of_test(join.args.get("on"), in_every_row, parts)])
    where = select.args.get("where")
    return _all_of([needs, _of_test(where and where.this, in_every_row, parts)])


def _gives_a_total(select: exp.Select) -> bool:
    """A total over no rows is still a row."""
    if group := select.args.get("group"):
        if any(map(_is_keyed, group.iter_expressions())):
            return False
        if group.find(exp.GroupingSets, exp.Cube, exp.Rollup):
            return True
    if any(isinstance(each.unalias(), exp.Column | exp.Star) for each in select.expressions):
        return False
    # sqlglot knows neither the macros nor all of DuckDB's aggregates.
    calls = (each.find(exp.AggFunc, exp.Anonymous, exp.List) for each in select.expressions)
    return bool(select.args.get("having")) or any(calls)


def _is_keyed(term: exp.Expr) -> bool:
    """True if every group that a term of a GROUP BY makes is of some column's value."""
    if isinstance(term, exp.GroupingSets):
        return all(map(_is_keyed, term.expressions))
    if isinstance(term, exp.Tuple | exp.Paren):
        return any(map(_is_keyed, term.iter_expressions()))
    return isinstance(term, exp.Column)


def _of_test(test: exp.Expr | None, sources: list[exp.Expr], parts: Parts) -> Ways:
    """What a condition cannot be true without. Every row that it tests has a row of each of the sources."""
    match test:
        case exp.Paren():
            return _of_test(test.this, sources, parts)
        case exp.And():
            return _all_of(_of_test(side, sources, parts) for side in (test.left, test.right))
        case exp.Or():
            return _any_of(_of_test(side, sources, parts) for side in (test.left, test.right))
        case exp.Exists():
            return _of_rows(test.this, parts)
        case exp.In() if test.args.get("query"):
            return _of_rows(test.args["query"], parts)
        case exp.In() if test.expressions and _is_kind(test.this, sources):
            return _any_of(map(_assumed, test.expressions))
        case exp.EQ() if _is_kind(test.this, sources):
            return _assumed(test.expression)
        case exp.Not(this=exp.Is(expression=exp.Null()) as is_null) if not is_null.args.get("negate"):
            return _of_value(is_null.this)
        case exp.Is(expression=exp.Null()) if test.args.get("negate"):
            return _of_value(test.this)
        case exp.Binary() if isinstance(test, _COMPARISONS):
            return _all_of(map(_of_value, (test.left, test.right)))
    return _NOTHING


def _is_kind(column: exp.Expr, sources: list[exp.Expr]) -> bool:
    """True of the column `name` of a table of assumptions."""
    tables = [each.alias_or_name for each in sources if isinstance(each, exp.Table) and each.name in _ASSUMPTIONS]
    return isinstance(column, exp.Column) and column.name == "name" and any(column.table in ("", it) for it in tables)


def _of_value(value: exp.Expr) -> Ways:
    """What a value is NULL without: rule['name'] needs that assumption."""
    match value:
        case exp.Bracket(this=exp.Column(name="rule"), expressions=[key]):
            return _assumed(key)
        case exp.Coalesce():
            return _any_of(map(_of_value, (value.this, *value.expressions)))
    return _NOTHING


def _assumed(kind: exp.Expr) -> Ways:
    return {frozenset({ASSUMED + kind.name.split("|")[0]})} if kind.is_string else _NOTHING
