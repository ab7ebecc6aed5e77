"""Stored rows that are really totals of their neighbours: labelled Combined, Both or Season, or not labelled at all."""

from typing import NamedTuple

from duckdb import DuckDBPyConnection

from salmon_wh.findings import finding
from salmon_wh.ingest.records.sheet_load import SheetLoad
from salmon_wh.ingest.records.totals import PrintedTotal
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import scalar

_WORDS = r"(all|both|combined|pooled|overall|season(al)?|annual|(whole|entire) \w+)( (\w+ )?(combined|pooled)| \w+s)?"

# A small unlabelled figure may equal the sum of its neighbours by chance.
_LEAST_UNLABELLED = 10
_NEAR = 0.25  # Of the sum of the parts.


class _Sums(NamedTuple):
    figure: str
    within: tuple[str, ...]  # A total and its parts agree on these.
    over: tuple[str, ...]  # A total may run over any of these.
    may_be_unlabelled: bool = True


_TABLES = {
    "catch": _Sums("fish", ("year", "stock"), ("fishery", "period", "date", "area", "gear")),
    "daily_count": _Sums("fish", ("year", "stock", "date", "direction"), ("site", "maturity", "origin")),
    "survey": _Sums("fish", ("year", "stock", "date"), ("area",)),
    "mark_recapture": _Sums("marked", ("year", "stock"), ("stratum",)),
    "age_sample": _Sums("fish", ("year", "stock", "fishery", "age", "sex"), ("period", "site", "gear"), False),
}


def _candidates(con: DuckDBPyConnection, table: str, rows: str) -> list[tuple[int, bool, float, float, int]]:
    """Each row that could be a total of others: its line, whether a word says so, its figure, their sum and number."""
    sums = _TABLES[table]
    within = ("species", *sums.within)
    named = {name: f"coalesce(regexp_full_match(lower({name}::VARCHAR), '{_WORDS}'), false)" for name in sums.over}
    is_named = " OR ".join(named.values())
    tests = [f"bool_or({is_named})"]
    tests += [f"count({name}) NOT IN (0, count(*))" for name in sums.over if sums.may_be_unlabelled]
    if not scalar(con, f"SELECT {' OR '.join(tests)} FROM (SELECT DISTINCT {', '.join(sums.over)} FROM {rows})"):
        return []
    is_open = [f"({named[name]} OR ({name} IS NULL AND {sums.may_be_unlabelled}))" for name in sums.over]
    agree = [f"part.{name} IS NOT DISTINCT FROM total.{name}" for name in within]
    for place, name in enumerate(sums.over, 1):
        agree.append(f"(total.open[{place}] OR part.{name} IS NOT DISTINCT FROM total.{name})")
    return con.execute(
        f"""WITH marked AS (
            SELECT *, {is_named} AS is_named, [{", ".join(is_open)}] AS open, list_count(list_filter(open,
                lambda x: x)) AS breadth
            FROM {rows}),
        placed AS (SELECT *, min(breadth) OVER (PARTITION BY {", ".join(within)}) AS finest FROM marked)
        SELECT total.line, total.is_named, total.{sums.figure}, coalesce(sum(part.{sums.figure}), 0), count(*)
        FROM placed AS total JOIN placed AS part ON {" AND ".join(agree)}
        WHERE total.breadth > total.finest AND part.breadth = part.finest
            AND total.{sums.figure} >= CASE WHEN total.is_named THEN 1 ELSE {_LEAST_UNLABELLED} END
        GROUP BY total.line, total.is_named, total.{sums.figure} HAVING count(*) > 1"""
    ).fetchall()


def settle(con: DuckDBPyConnection, load_id: int, sheet: SheetLoad) -> None:
    """A row that is the sum of its neighbours is set aside. So is one that is labelled as their total and is near
    their sum, with a finding. One that is labelled so but is far from it gets a warning."""
    script = sheet.plan.script
    for table in () if script.keeps_totals else sorted(_TABLES.keys() & dict(script.inserts)):
        own = f"load_id = {load_id} AND sheet IS NOT DISTINCT FROM {literal(sheet.plan.sheet.name)}"
        found = _candidates(con, table, f"main.{table} WHERE {own}")
        near = [row for row in found if row[1] and 0.501 <= abs(row[2] - row[3]) <= _NEAR * row[3]]
        sheet.keep_totals([PrintedTotal(row[0], _TABLES[table].figure, *row[2:]) for row in near], load_id)
        if totals := [row[0] for row in found if abs(row[2] - row[3]) < 0.501 or row in near]:
            sheet.set_aside(dict.fromkeys(totals, finding("subtotal-row")))
            con.execute(f"DELETE FROM main.{table} WHERE {own} AND list_contains({totals}, line)")
        stride = sheet.plan.sheet.stride
        sheet.findings += [
            finding("nearly-a-subtotal", line=line // stride)
            for line, is_named, figure, summed, _ in found
            if table == "catch" and not is_named and line not in totals and abs(figure - summed) <= _NEAR * summed
        ][:3]
        if doubtful := [line // stride for line, is_named, *_ in found if is_named and line not in totals]:
            sheet.findings.append(finding("labelled-like-totals", lines=doubtful))
