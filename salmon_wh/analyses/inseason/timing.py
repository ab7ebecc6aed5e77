"""Run timing: each season's dates, the average curve with its band, and a season's total projected from them."""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.goals.on_record import on_record
from salmon_wh.analyses.tables import Tables
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.phrases import spans
from salmon_wh.stats import run_size
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.regression import Predicted
from salmon_wh.warehouse import names
from salmon_wh.warehouse.rows import Rows, query, scalar

FEWEST_SEASONS = 3
_LEAST_SHARE, _EARLY_SHARE = 0.01, 0.25
_PROJECTION = ["date", "fish_to_date", "usual_share", "estimate", "lower", "upper"]
_PROJECTION += ["goal", "chance_of_goal", "chance_over_upper"]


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
    matches = [
        each
        for each, is_named in every
        if is_named and fishery in (None, each.fishery) and (not species or species.lower() == each.species)
    ]
    matches = [each for each in matches if not each.fishery] or matches
    if not matches:
        known = {name for each, _ in every for name in each[1:3] if name}
        raise SalmonError.of("no-daily-series", name=name, suggestion=suggestion(name, known))
    if len(matches) > 1:
        raise SalmonError.of("which-daily-series", series=[f"'{each}'" for each in matches])
    return matches[0]


def with_band(rows: Sequence[dict[str, Any]], level: float) -> Rows:
    """Rows of average_timing, with the t confidence interval of each mean day."""

    def limits(row: dict[str, Any]) -> tuple[float | None, float | None]:
        df = row["years"] - 1
        return Predicted(row["mean_day"], row["se"], df).limits(level) if df > 0 else (None, None)

    return Rows([*(rows[0] if rows else ()), "lower", "upper"], [(*row.values(), *limits(row)) for row in rows])


def _cut_short(con: DuckDBPyConnection, series: Series, before: int = 9999) -> list[Finding]:
    seasons = series.rows(con, "season_timing", "year, is_cut_short")
    years = [year for year, is_cut_short in seasons if is_cut_short and year < before]
    return [finding("timing-of-truncated-seasons", years=years)] if years else []


def require_level(level: float) -> None:
    if not 0 < level < 1:
        raise SalmonError.of("bad-option", option="level", value=str(level), gt="0", lt="1", help="0.9 gives 90%.")


def describe(con: DuckDBPyConnection, series: Series, level: float) -> Tables:
    seasons = series.rows(con, "season_timing", "* EXCLUDE (scenario, stock, fishery, species)")
    if not seasons:
        raise CannotEstimate.of("no-whole-season", series=str(series))
    average = series.rows(con, "average_timing", "share, years, mean_day, se, earliest, latest")
    related = series.rows(con, "covariate_relation", "measure, covariate, n, correlation, p_value")
    tables = {
        "Seasons": seasons,
        f"Average curve, with {100 * level:g}% limits of the mean": with_band(average.to_dicts(), level),
        "Against covariates": related,
    }
    left = set(series.rows(con, "timing_day", "DISTINCT year").column("year")) - set(seasons.column("year"))
    notes = [finding("seasons-left-out", years=left)] if left else []
    return Tables(f"{series}: run timing, in days of the year.", tables, notes + _cut_short(con, series))


def _day(con: DuckDBPyConnection, date: str | dt.date | None, days: list[dict[str, Any]]) -> dict[str, Any]:
    """The row of the day that is asked for: the last one, if none is."""
    if date is None:
        return days[-1]
    sql = "SELECT coalesce(as_date($1), day_in_season(as_month_day($1), $2))"
    if not (asked := scalar(con, sql, [str(date), days[-1]["date"]])):
        raise SalmonError.of("bad-projection-date", date=str(date))
    if not (matches := [each for each in days if each["date"] == asked]):
        raise CannotEstimate.of("no-figure-for-date", date=asked, first=days[0]["date"], last=days[-1]["date"])
    return matches[0]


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
    """A season's total: its fish to date, over the mean share that had come by that day in earlier seasons.

    The prediction interval, and the probability of reaching the goal or `spawners`, take the logit of that share to
    be normal among years.
    """
    refusal = partial(CannotEstimate.of, series=str(series))
    days = series.rows(con, "timing_day", "year, date, day, fish_to_date, share_to_date, uncounted").to_dicts()
    if not (season := [each for each in days if year in (None, each["year"])]):
        raise refusal("no-figures-for-season", year=year)
    today = _day(con, date, season)
    year = int(today["year"])
    shares = _shares_by(days, year, today["day"])
    if len(shares) < FEWEST_SEASONS:
        raise refusal("too-few-seasons", year=year, seasons=len(shares), fewest=FEWEST_SEASONS)
    if today["fish_to_date"] is None:
        raise refusal("fish-to-date-unknown", date=today["date"])
    projection = run_size.project(today["fish_to_date"], shares)
    if projection.so_far <= 0 or projection.mean_share < _LEAST_SHARE:
        raise refusal("too-early-to-project", date=today["date"], fish=projection.so_far, share=projection.mean_share)
    recorded = on_record(con, series.stock, year) if series.stock and not series.fishery else None
    _, lower, upper = (None, spawners, None) if spawners is not None else recorded or (None, None, None)
    chances = (None if lower is None else projection.chance_of(lower), upper and projection.chance_of(upper))
    total = (projection.estimate, *projection.limits(level))
    row = (today["date"], projection.so_far, projection.mean_share, *total, lower, *chances)
    notes = [finding("projection-assumes-usual-timing")]
    if projection.mean_share < _EARLY_SHARE:
        notes.append(finding("early-projection"))
    notes += _cut_short(con, series, year)
    season = [each for each in season if each["year"] == year]
    if uncounted := sum(each["uncounted"] or 0 for each in season if each["day"] <= today["day"]):
        severity = "caution" if uncounted > 0.05 * projection.so_far else "note"
        notes.append(finding("projection-from-estimated-fish", severity=severity, fish=uncounted))
    last = max(each["day"] for each in season)
    if today["share_to_date"] is not None and _shares_by(days, year, last).mean() < 0.95:
        notes.append(finding("partial-season-stands-as-whole", year=year))
    seasons = spans(each["year"] for each in days if _is_earlier(each, year))
    heading = f"{series}: the total of {year}, projected from the seasons of {seasons}, with {100 * level:g}% limits."
    return Tables(heading, {"Projection": Rows(_PROJECTION, [row])}, notes)
