"""Read a tagging study from the views, and refuse one that cannot be expanded."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses import check
from salmon_wh.analyses.composition.composition import Subject
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.tag_returns import Reporting, TagStudy
from salmon_wh.warehouse import reads, renaming
from salmon_wh.warehouse.rows import Rows, holds, query

_MUCH_UNFISHED = 0.1
Record = dict[str, Any]


@dataclass(frozen=True)
class NamedStudy:
    fisheries: list[str]
    stocks: list[str]
    study: TagStudy
    untimed: list[str]  # Stocks with no travel time; theirs is zero in the study.
    tally: Rows  # Tags by fate.


def _stocks_of(cells: list[Record]) -> list[str]:
    return sorted({cell["stock"] or "recaptures" for cell in cells})


def _faults(fisheries: list[str], cells: list[Record], tally: Rows) -> Iterator[Finding]:
    if not fisheries:
        yield finding("no-tags-released")
        return
    if "rules overlap" in tally.column("fate"):
        yield finding("recovery-rules-exceed-whole")
    if empty := [each for each in fisheries if not any(cell["fishery"] == each and cell["stock"] for cell in cells)]:
        yield finding("no-tags-assigned", fisheries=empty)
    if lacking := [cell for cell in cells if not 0 < (cell["exploitation_rate"] or 0) <= 1]:
        yield finding("no-exploitation-rate", stocks=_stocks_of(lacking))
    if lacking := [cell for cell in cells if not cell["reported_fraction"]]:
        yield finding("no-reported-fraction", stocks=_stocks_of(lacking))


def _reporting(con: DuckDBPyConnection, subject: Subject, cells: list[Record], places: dict[Any, int]) -> Reporting:
    given, lender = np.full(len(places), np.nan), np.full(len(places), -1)
    fractions = subject.rows(con, "reported_fraction", "stock, fraction, method, sampled_stock")
    for stock, fraction, method, sampled in fractions:
        if stock in places and method == "assumed":
            given[places[stock]] = fraction
        elif stock in places and method == "by stock":
            lender[places[stock]] = places[sampled]
    units = subject.rows(con, "tags_in_catch", "stock, name_key(area), samples", "WHERE is_used ORDER BY ALL")
    sampled = {(stock, area) for stock, area, _ in units}
    samples = [(places[stock], *each.values()) for stock, _, of_unit in units if stock in places for each in of_unit]
    stock, examined, tags_found, expansion = np.array(samples, dtype=float).reshape(-1, 4).T
    is_sampled = [bool(sampled & {(cell["stock"], cell["area_key"]), (cell["stock"], None)}) for cell in cells]
    return Reporting(given, lender, np.array(is_sampled), stock.astype(int), examined, tags_found, expansion)


def read(con: DuckDBPyConnection, subject: Subject) -> NamedStudy:
    releases = "dated_tag_release" if holds(con, "dated_tag_release") else "tag_release"
    sql = f"""SELECT fishery, sum(fish) FROM {releases} WHERE species IS NOT DISTINCT FROM ? AND year = ?
        GROUP BY fishery HAVING sum(fish) > 0 ORDER BY fishery"""
    released = dict(query(con, renaming.reading(con, sql), list(subject[1:])).rows)
    columns = "fishery, stock, name_key(area) AS area_key, reported, exploitation_rate, reported_fraction, travel_days"
    cells = subject.rows(con, "tag_expansion", columns, "WHERE reported > 0 ORDER BY ALL").to_dicts()
    tally = subject.rows(con, "recovery_tally", "fate, sum(tags) AS tags", "GROUP BY fate ORDER BY tags DESC, fate")
    fisheries = list(released)
    if faults := list(_faults(fisheries, cells, tally)):
        raise CannotEstimate(finding("tags-not-expanded", study=str(subject)), *faults)
    if strays := {cell["fishery"] for cell in cells} - set(fisheries):
        raise CannotEstimate.of("recoveries-without-releases", study=str(subject), fisheries=strays)
    stocks = sorted({cell["stock"] for cell in cells} - {None})
    places = {stock: place for place, stock in enumerate([*stocks, None])}
    area = np.array([fisheries.index(cell["fishery"]) for cell in cells])
    stock = np.array([places[cell["stock"]] for cell in cells])
    days = np.zeros((len(fisheries), len(places)))
    days[area, stock] = [cell["travel_days"] or 0 for cell in cells]
    reported, rates = (np.array([cell[name] for cell in cells]) for name in ("reported", "exploitation_rate"))
    reporting = _reporting(con, subject, cells, places)
    study = TagStudy(np.array(list(released.values())), days, area, stock, reported, rates, reporting)
    untimed = _stocks_of([cell for cell in cells if cell["travel_days"] is None])
    return NamedStudy(fisheries, stocks, study, untimed, tally)


def blind_spots(con: DuckDBPyConnection, subject: Subject, named: NamedStudy) -> Iterator[Finding]:
    """Warnings about fish that the tags cannot stand for, and about rates that may be wrong."""
    untagged = """SELECT stock FROM by_scenario.terminal_run JOIN stock USING (stock)
        WHERE scenario = $1 AND coalesce(species = $2, true) AND year = $3 AND NOT list_contains($4, stock)
            AND spawners > 0 ORDER BY stock"""
    if unseen := query(con, untagged, [*subject, named.stocks])["stock"]:
        yield finding("stocks-without-tags", stocks=unseen)
    unfished = """SELECT stock, sum(spawners) FILTER (WHERE coalesce(catch, 0) = 0) / sum(spawners + coalesce(catch, 0))
        FROM area_run WHERE year = ? AND list_contains(?, stock) GROUP BY stock HAVING sum(catch) > 0 ORDER BY stock"""
    for stock, share in query(con, unfished, [subject.year, named.stocks]):
        if share and share > _MUCH_UNFISHED:
            yield finding("unfished-areas", stock=stock, share=share)
    yield from _counted_twice(con, subject.year, named.stocks)


@reads.recorded("findings of the audits")
def _counted_twice(con: DuckDBPyConnection, year: int, stocks: list[str]) -> list[Finding]:
    audited = (each for each in reads.once(check.findings, con, "terminal_catch") if each.place.year == year)
    return [
        finding("terminal-catch-audit", stock=each.place.subject, audit=each)
        for each in audited
        if each.place.subject in stocks
    ]
