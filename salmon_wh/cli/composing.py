"""The commands that estimate the stock composition of mixed catches."""

from typing import TYPE_CHECKING, Annotated

import typer

from salmon_wh import defaults
from salmon_wh.cli.common import AsFormat, Db, Format, Scenario, existing, show_result

if TYPE_CHECKING:
    from salmon_wh.analyses.composition import Compositions

compose = typer.Typer(no_args_is_help=True, help="Estimate the stock composition of mixed catches, and store it.")

Species = Annotated[str | None, typer.Option(help="Only this species; else each that has data.")]
Year = Annotated[int | None, typer.Option(help="Only this year; else each that has data.")]
Seed = Annotated[int, typer.Option(help="Seed of the draws.")]
Level = Annotated[float, typer.Option(help="Coverage of the limits.")]


def _show(found: "Compositions", as_format: Format) -> None:
    show_result(found, as_format, [line for each in found for line in (each.heading(), *each.notes)])


@compose.command()
def tags(
    species: Species = None,
    year: Year = None,
    model: Annotated[
        str, typer.Option(help="Tag loss: delayed; by-area; or auto, which is delayed where that has a solution.")
    ] = "auto",
    delayed_rate: Annotated[
        float | None, typer.Option(help="A delayed rate of tag loss, per day, to take as given with by-area.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="STOCK",
            help="Show the effect of an error in this stock's expansion; A+B for two at once. Repeat for more.",
        ),
    ] = None,
    draws: Annotated[int, typer.Option(help="Monte Carlo draws.")] = defaults.DRAWS,
    seed: Seed = defaults.SEED,
    level: Level = defaults.TAG_LEVEL,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """From tags released in mixed fisheries and recovered at home."""
    found = existing(db).compose_tags(
        species=species,
        year=year,
        model=model,
        delayed_rate=delayed_rate,
        vary=vary or (),
        draws=draws,
        seed=seed,
        level=level,
        scenario=scenario,
    )
    _show(found, as_format)
