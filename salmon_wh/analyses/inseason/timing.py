"""Run timing: each season's dates, the average curve with its band, and a season's total projected from them."""

import datetime as dt
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.goals.on_record import on_record
from salmon_wh.analyses.tables import Tables
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding
from salmon_wh.phrases import spans, suggest
from salmon_wh.stats import run_size
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.regression import Predicted
from salmon_wh.warehouse import names
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows, query, scalar

FEWEST_SEASONS = 3
_LEAST_SHARE, _EARLY_SHARE = 0.01, 0.25


class Series(NamedTuple):
    """A stock's counter, or a fishery's catch of a stock or species."""

    scenario: str
    stock: str | None
    fishery: str | None
    species: str | None

    def __str__(self) -> str:
        if not self.fishery:
            return f"{self.stock}, escapement"
        return f"{self.fishery}, catch" + (f" of {self.stock or self.species}" if self.stock or self.species else "")

    def rows(self, con: DuckDBPyConnection, view: str, columns: str) -> Rows:
        same = " AND ".join(f"{name} IS NOT DISTINCT FROM ?" for name in self._fields)
        return query(con, f"SELECT {columns} FROM by_scenario.{view} WHERE {same} ORDER BY ALL", list(self))


def find(con: DuckDBPyConnection, name: str, fishery: str | None, species: str | None, scenario: str) -> Series:
    """`name` is a stock or a fishery. A stock's counts come before its catches."""
    scenario, fishery = names.find(con, "scenario", scenario), fishery and names.find(con, "fishery", fishery)
    sql = """SELECT DISTINCT stock, fishery, species, name_key(?) IN (name_key(stock), name_key(fishery)) IS TRUE
        FROM by_scenario.timing_day WHERE scenario = ? ORDER BY ALL"""
    every = [(Series(scenario, *row[:3]), row[3]) for row in query(con, sql, [name, scenario])]
    found = [
        each
        for each, is_named in every
        if is_named and fishery in (None, each.fishery) and (not species or species.lower() == each.species)
    ]
    found = [each for each in found if not each.fishery] or found
    if not found:
        known = {name for each, _ in every for name in each[1:3] if name}
        raise SalmonError(f"There are no such daily counts or catches of '{name}'. {suggest(name, known)}")
    if len(found) > 1:
        raise SalmonError(f"That could be: {'; '.join(map(str, found))}. Name a stock, or add --fishery or --species.")
    return found[0]


def with_band(rows: Sequence[dict[str, Any]], level: float) -> Rows:
    """Rows of average_timing, with the limits of each mean day."""
    found = [
        (
            *row.values(),
            *(
                Predicted(row["mean_day"], row["se"], row["years"] - 1).limits(level)
                if row["years"] > 1
                else (None, None)
            ),
        )
        for row in rows
    ]
    return Rows([*(rows[0] if rows else ()), "lower", "upper"], found)


def _cut_short(con: DuckDBPyConnection, series: Series, before: int = 9999) -> list[Finding]:
    years = [
        year for year, is_cut in series.rows(con, "season_timing", "year, is_cut_short") if is_cut and year < before
    ]
    problem = f"The counts of {spans(years)} seem to miss part of the run, which distorts the timing."
    return [Note(f"{problem} To leave a year out, set season_in_progress for it.", True)] * bool(years)


def describe(con: DuckDBPyConnection, series: Series, level: float) -> Tables:
    seasons = series.rows(con, "season_timing", "* EXCLUDE (scenario, stock, fishery, species)")
    if not seasons:
        raise CannotEstimate(f"{series}: no season is whole. Where days were missed, set the assumption missed_days.")
    average = series.rows(con, "average_timing", "share, years, mean_day, se, earliest, latest")
    related = series.rows(con, "covariate_relation", "measure, covariate, n, correlation, p_value")
    tables = {
        "Seasons": seasons,
        f"Average curve, with {100 * level:g}% limits of the mean": with_band(average.to_dicts(), level),
        "Against covariates": related,
    }
    left = set(series.rows(con, "timing_day", "DISTINCT year").column("year")) - set(seasons.column("year"))
    notes = [Note(f"Seasons that have an unknown day or are in progress, and are left out: {spans(left)}.")] * bool(
        left
    )
    return Tables(f"{series}: run timing, in days of the year.", tables, notes + _cut_short(con, series))


def _day(con: DuckDBPyConnection, date: str | dt.date | None, days: list[dict[str, Any]]) -> dict[str, Any]:
    """The row of the day that is asked for: the last one, if none is."""
    if date is None:
        return days[-1]
    sql = "SELECT coalesce(as_date($1), day_in_season(as_month_day($1), $2))"
    if not (asked := scalar(con, sql, [str(date), days[-1]["date"]])):
        raise SalmonError(f"--date cannot be '{date}'. Write it as 2024-07-15, or 15-Jul.")
    if not (found := [each for each in days if each["date"] == asked]):
        raise CannotEstimate(f"There is no figure for {asked}. They run from {days[0]['date']} to {days[-1]['date']}.")
    return found[0]


def _is_earlier(row: dict[str, Any], year: int) -> bool:
    return bool(row["year"] < year and row["share_to_date"] is not None)


def _shares_by(days: list[dict[str, Any]], year: int, day: int) -> Floats:
    """The share that had come by a day, in each whole season before a year."""
    shares: dict[int, float] = {}
    for each in days:
        if _is_earlier(each, year):
            shares[each["year"]] = each["share_to_date"] if each["day"] <= day else shares.get(each["year"], 0)
    return np.array(list(shares.values()))


def project(
    con: DuckDBPyConnection,
    series: Series,
    year: int | None,
    date: str | dt.date | None,
    level: float,
    spawners: float | None,
) -> Tables:
    """Only the seasons before that year are used."""
    days = series.rows(con, "timing_day", "year, date, day, fish_to_date, share_to_date, uncounted").to_dicts()
    if not (own := [each for each in days if year in (None, each["year"])]):
        raise CannotEstimate(f"{series}: there are no figures for {year}.")
    today = _day(con, date, own)
    year = int(today["year"])
    shares = _shares_by(days, year, today["day"])
    if len(shares) < FEWEST_SEASONS:
        raise CannotEstimate(
            f"{series}: a projection needs {FEWEST_SEASONS} whole seasons before {year}, and there are {len(shares)}."
        )
    if today["fish_to_date"] is None:
        raise CannotEstimate(
            f"{series}: the fish up to {today['date']} are unknown. Where days were missed, "
            "set the assumption missed_days."
        )
    found = run_size.project(today["fish_to_date"], shares)
    if found.so_far <= 0 or found.mean_share < _LEAST_SHARE:
        raise CannotEstimate(
            f"{series}: {today['date']} is too early to project from, with {found.so_far:,.0f} fish so far "
            f"and {found.mean_share:.1%} in a usual year."
        )
    recorded = on_record(con, series.stock, year) if series.stock and not series.fishery else None
    _, lower, upper = (None, spawners, None) if spawners is not None else recorded or (None, None, None)
    row = {
        "date": today["date"],
        "fish_to_date": found.so_far,
        "usual_share": found.mean_share,
        "estimate": found.estimate,
    }
    row |= dict(zip(("lower", "upper"), found.limits(level), strict=True))
    row |= {"goal": lower, "chance_of_goal": None if lower is None else found.chance_of(lower)}
    row |= {"chance_over_upper": upper and found.chance_of(upper)}
    notes = [Note("The projection takes this season's fishing and timing to be like the others'.")]
    if found.mean_share < _EARLY_SHARE:
        notes.append(
            Note("Under a quarter of a usual run is in, so an early run cannot be told from a large one.", True)
        )
    notes += _cut_short(con, series, year)
    if uncounted := sum(each["uncounted"] or 0 for each in own if each["year"] == year and each["day"] <= today["day"]):
        problem = f"{uncounted:,.0f} of the fish so far are estimated, not counted."
        notes.append(
            Note(f"{problem} The limits and the chances leave out their error.", uncounted > 0.05 * found.so_far)
        )
    last = max(each["day"] for each in own if each["year"] == year)
    if today["share_to_date"] is not None and _shares_by(days, year, last).mean() < 0.95:
        notes.append(
            Note(
                f"The figures so far stand as the whole of {year} in other views. Set the "
                "assumption season_in_progress.",
                True,
            )
        )
    heading = (
        f"{series}: the total of {year}, projected from the seasons of "
        f"{spans(each['year'] for each in days if _is_earlier(each, year))}, with {100 * level:g}% limits."
    )
    return Tables(heading, {"Projection": Rows(list(row), [tuple(row.values())])}, notes)
