"""The queries that find the rows at the far end of a link, for many rows at once."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any

from salmon_wh.tracing.links import ASSUMPTION, Link
from salmon_wh.tracing.relations import ROW, SOURCE, Relation, Relations
from salmon_wh.warehouse import catalog
from salmon_wh.warehouse.quoting import identifier, literal

Fields = tuple[Any, ...]  # A row's number, its figure and its key; then, if it was loaded, its place and its note.


class TooLarge(Exception):
    """More figures than the walk was allowed."""


def among(rows: Iterable[int]) -> str:
    return f"{ROW} IN (SELECT unnest('{list(rows)}'::BIGINT[]))"


def _fields(relation: Relation, column: str) -> str:
    place = [*SOURCE, *{"note"} & relation.types.keys()] if relation.is_loaded else []
    fields = [f"that.{identifier(name)}" for name in (ROW, column, *relation.key, *place)]
    if (relation.name, column) == (ASSUMPTION, "value"):
        fields.append("as_number(that.value)")
    return ", ".join(fields)


def _order(relation: Relation) -> str:
    return ", ".join(f"that.{name}" for name in (*(SOURCE if relation.is_loaded else ()), *relation.key, ROW))


class Follower:
    """Planning a query takes longer than running it, so a walk asks as few as it can."""

    def __init__(self, relations: Relations, most: int | None) -> None:
        self.relations, self.con, self.most = relations, relations.con, most

    def cells(self, relation: Relation, column: str, where: str) -> list[Fields]:
        sql = f"SELECT {_fields(relation, column)} FROM {relation.sql} AS that WHERE {where} ORDER BY {ROW}"
        return self.con.execute(sql).fetchall()

    def values(self, relation: Relation, rows: Collection[int], asked: set[str]) -> dict[str, dict[int, Any]]:
        """What each piece of SQL comes to in each of these rows."""
        if not asked:
            return {}
        sql = f"SELECT {ROW}, {', '.join(asked)} FROM {relation.sql} AS this WHERE {among(rows)}"
        fetched = self.con.execute(sql).fetchall()
        return {each: {row[0]: row[place] for row in fetched} for place, each in enumerate(asked, start=1)}

    def may_lead_to_rows(self, link: Link) -> bool:
        if link.relation == ASSUMPTION:
            return self.relations.present.assumes(link.column)
        return not link.relation or self.relations.may_have_rows(link.relation)

    def follow(self, relation: Relation, link: Link, rows: Collection[int]) -> list[tuple[int, Fields]]:
        """Each of these rows with each row of another relation that the link leads to."""
        cursor = self.con.execute(self.query(relation, link, rows))
        pairs = cursor.fetchmany(self.most) if self.most else cursor.fetchall()
        if len(pairs) == self.most:
            raise TooLarge
        if link.relation != ASSUMPTION:
            return [(pair[0], pair[1:]) for pair in pairs]
        pairs.sort(key=lambda pair: self._assumptions[pair[1]][0])
        return [(row, self._assumptions[stated][1]) for row, stated in pairs]

    def query(self, relation: Relation, link: Link, rows: Collection[int]) -> str:
        """For the number of each row, with the fields of the other; of an assumption, only its number."""
        target = self.relations[str(link.relation)]
        matches = dict(link.matches)
        if "scenario" in target.types and (link.relation == ASSUMPTION or target.name not in catalog.tables()):
            matches.setdefault("scenario", "scenario")
        matches = {name: expression for name, expression in matches.items() if expression != "any"}
        wanted = "".join(f", {expression} AS _by_{name}" for name, expression in matches.items())
        these = f"(SELECT *{wanted} FROM {relation.sql} AS this WHERE {among(rows)}) AS this"
        if link.relation == ASSUMPTION:
            return self._in_force(these, link, matches)
        tests = [f"that.{name} IS NOT DISTINCT FROM _by_{name}" for name in matches]
        return f"""SELECT this.{ROW}, {_fields(target, link.column)}
            FROM {these} JOIN {target.sql} AS that ON {" AND ".join(tests) or "true"}
            WHERE {link.where} ORDER BY {_order(target)}"""

    def _in_force(self, these: str, link: Link, matches: Collection[str]) -> str:
        """As in rule_for_both, an assumption about a fishery or an item comes before the general one."""
        narrowing = [name for name in ("fishery", "item") if name in matches]
        tests = [f"that.name = {literal(link.column)}"]
        tests += [f"that.{name} IS NOT DISTINCT FROM _by_{name}" for name in ("scenario", "stock") if name in matches]
        tests += [f"(that.{name} IS NULL OR that.{name} = _by_{name}::VARCHAR)" for name in narrowing]
        if "year" in matches:
            tests.append("_by_year BETWEEN that.first_year AND that.last_year")
        sql = f"""SELECT DISTINCT this.{ROW}, that.{ROW}
            FROM {these} JOIN {self.relations.in_force} AS that ON {" AND ".join(tests)}"""
        if not narrowing:
            return f"{sql} WHERE {link.where}"
        order = ", ".join(f"that.{name} IS NULL" for name in narrowing)
        rank = f"rank() OVER (PARTITION BY this.{ROW}, that.first_year ORDER BY {order})"
        return f"{sql} QUALIFY {rank} = 1 AND ({link.where})"

    @cached_property
    def _assumptions(self) -> dict[int, tuple[int, Fields]]:
        """Each row of their table, with its place in the order of loading."""
        table = self.relations[ASSUMPTION]
        sql = f"SELECT {_fields(table, 'value')} FROM {table.sql} AS that ORDER BY {_order(table)}"
        return {fields[0]: (place, fields) for place, fields in enumerate(self.con.execute(sql).fetchall())}
