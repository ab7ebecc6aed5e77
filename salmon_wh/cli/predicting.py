"""The commands for the work before and during a season."""

from typing import Annotated

import typer

from salmon_wh import defaults
from salmon_wh.analyses.options import FORECAST_MODELS
from salmon_wh.cli.common import AsFormat, Db, Format, Level, Scenario, Stock, existing, show_result

Series = Annotated[str, typer.Argument(metavar="NAME", help="A stock, for its counts; or a fishery, for its catch.")]
Fishery = Annotated[str | None, typer.Option(help="Take the stock's catch in this fishery, in place of its counts.")]
Species = Annotated[str | None, typer.Option(help="The species, where a fishery takes several.")]
Goal = Annotated[float | None, typer.Option(help="The spawners that are wanted; else the goal on record.")]


def forecast(
    stock: Stock,
    year: Annotated[int, typer.Option(help="The year to forecast. Only earlier years' returns are used.")],
    model: Annotated[str, typer.Option(help=f"One of: {', '.join(FORECAST_MODELS)}.")] = "ensemble",
    level: Level = defaults.FORECAST_LEVEL,
    ages: Annotated[str | None, typer.Option(help="Forecast by european, ocean or total age; else as loaded.")] = None,
    of: Annotated[str | None, typer.Option(help="Forecast the whole run, catch or escapement, with no ages.")] = None,
    covariates: Annotated[
        str, typer.Option(help="Covariates or other predictors: SST,odd_year. PDO:2 is that of two years before.")
    ] = "",
    window: Annotated[int, typer.Option(help="Years in a recent mean or return rate.")] = defaults.RECENT_YEARS,
    order: Annotated[str, typer.Option(help="The p,d,q of the ARIMA model.")] = "1,0,0",
    f_enter: Annotated[float, typer.Option(help="The partial F at which a predictor enters.")] = defaults.F_ENTER,
    pooled: Annotated[
        bool, typer.Option("--pooled", help="With stepwise: add the ages' variances as if independent.")
    ] = False,
    bias_correct: Annotated[
        bool, typer.Option("--bias-correct", help="Give means, not medians, from the models that use logarithms.")
    ] = False,
    hindcasts: Annotated[
        int, typer.Option(help="Earlier years to hindcast and rank the models on.")
    ] = defaults.HINDCAST_YEARS,
    goal: Goal = None,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Forecast a stock's return by age, rank the models by their hindcasts, and store the result."""
    options = {name: value for name, value in locals().items() if name not in ("db", "as_format")}
    found = existing(db).forecast(**options)
    show_result(found, as_format, [found.heading(), *found.notes])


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
    found = existing(db).inseason(
        stock, fishery=fishery, lag=lag, least_effort=least_effort, year=year, scenario=scenario
    )
    show_result(found, as_format, [found.heading, *found.notes])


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
    found = existing(db).timing(name, fishery=fishery, species=species, level=level, scenario=scenario)
    show_result(found, as_format, [found.heading, *found.notes])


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
    found = existing(db).project(**options)
    show_result(found, as_format, [found.heading, *found.notes])
