"""The commands for the work during a season."""

from typing import Annotated

import typer

from salmon_wh import defaults
from salmon_wh.cli.common import AsFormat, Db, Format, Level, Scenario, existing, show_result

Series = Annotated[str, typer.Argument(metavar="NAME", help="A stock, for its counts; or a fishery, for its catch.")]
Fishery = Annotated[str | None, typer.Option(help="Take the stock's catch in this fishery, in place of its counts.")]
Species = Annotated[str | None, typer.Option(help="The species, where a fishery takes several.")]
Goal = Annotated[float | None, typer.Option(help="The spawners that are wanted; else the goal on record.")]


def inseason(
    stock: Annotated[str | None, typer.Argument(metavar="STOCK", help="The stock; else all.")] = None,
    fishery: Annotated[
        str | None, typer.Option(help="Record this as the fishery just below the stock's counter.")
    ] = None,
    lag: Annotated[
        int | None, typer.Option(help="With --fishery: days from it to the counter; else estimated.")
    ] = None,
    least_effort: Annotated[
        float | None, typer.Option(help="With --fishery: the effort that an open day exceeds.")
    ] = None,
    year: Annotated[int | None, typer.Option(help="Show only this year.")] = None,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Estimate daily abundance from the catch, and the escapement after a counter is out."""
    tables = existing(db).inseason(
        stock, fishery=fishery, lag=lag, least_effort=least_effort, year=year, scenario=scenario
    )
    show_result(tables, as_format, [tables.heading, *tables.notes])


def timing(
    name: Series,
    fishery: Fishery = None,
    species: Species = None,
    level: Level = defaults.TIMING_LEVEL,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Show each season's timing, and the average curve."""
    tables = existing(db).timing(name, fishery=fishery, species=species, level=level, scenario=scenario)
    show_result(tables, as_format, [tables.heading, *tables.notes])


def project(
    name: Series,
    year: Annotated[int | None, typer.Option(help="The season; else the latest, or that of --date.")] = None,
    date: Annotated[str | None, typer.Option(help="Project from the end of this day; else from the last.")] = None,
    goal: Goal = None,
    fishery: Fishery = None,
    species: Species = None,
    level: Level = defaults.FORECAST_LEVEL,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Project a season's total from its fish so far, with the chance of meeting the goal."""
    options = {key: value for key, value in locals().items() if key not in ("db", "as_format")}
    tables = existing(db).project(**options)
    show_result(tables, as_format, [tables.heading, *tables.notes])
