"""The commands for runs that nobody counts whole."""

from typing import Annotated

import typer

from salmon_wh import defaults
from salmon_wh.cli.common import AsFormat, Db, Format, Level, Scenario, Seed, Stock, existing, show_result


def reconstruct(
    stock: Stock,
    model: Annotated[
        str, typer.Option(help="basic takes harvests as exact; reaches estimates those above and below the counter.")
    ] = "basic",
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Reconstruct each year's run from weirs, surveys, catch rates and a few estimates of the whole."""
    found = existing(db).reconstruct(stock, model=model, scenario=scenario)
    show_result(found, as_format, [found.heading(), *found.notes])


def recapture(
    stock: Stock,
    year: Annotated[int | None, typer.Option(metavar="Y", help="The year, if the stock has several.")] = None,
    model: Annotated[
        str | None, typer.Option(help="smooth, the default for a trap's weeks of smolts; or darroch, for all others.")
    ] = None,
    stage: Annotated[str | None, typer.Option(help="adult or smolt, if the year has both.")] = None,
    pool_releases: Annotated[
        str | None, typer.Option(metavar="STRATA", help="Strata of release to join, as 1+2,3,4-6; all; or suggested.")
    ] = None,
    pool_recoveries: Annotated[
        str | None, typer.Option(metavar="STRATA", help="The same for those of recovery.")
    ] = None,
    jumps: Annotated[
        str | None, typer.Option(metavar="WEEKS", help="Weeks after which the smoothed run may jump, as 22,39.")
    ] = None,
    reject_marks: Annotated[
        str | None, typer.Option(metavar="WEEKS", help="Weeks whose marks the smooth model is to leave out.")
    ] = None,
    reject_catch: Annotated[
        str | None, typer.Option(metavar="WEEKS", help="Weeks whose unmarked catch it is to take as unknown.")
    ] = None,
    draws: Annotated[int, typer.Option(help="Draws of the smooth model.")] = defaults.DRAWS,
    seed: Seed = defaults.SEED,
    level: Level = defaults.LEVEL,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Estimate a year's adults or smolts from marks and recaptures in strata."""
    found = existing(db).recapture(
        stock,
        year,
        model=model,
        stage=stage,
        pool_releases=pool_releases,
        pool_recoveries=pool_recoveries,
        jumps=jumps,
        reject_marks=reject_marks,
        reject_catch=reject_catch,
        draws=draws,
        seed=seed,
        level=level,
        scenario=scenario,
    )
    show_result(found, as_format, [found.heading(), *found.notes])
