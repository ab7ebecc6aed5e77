"""The commands that estimate the stock composition of mixed catches."""

from typing import TYPE_CHECKING, Annotated

import typer

from salmon_wh import defaults
from salmon_wh.cli.common import AsFormat, Db, Format, Level, Scenario, Seed, existing, pairs, show, show_result
from salmon_wh.errors import SalmonError

if TYPE_CHECKING:
    from salmon_wh.analyses.composition import Compositions

compose = typer.Typer(no_args_is_help=True, help="Estimate the stock composition of mixed catches, and store it.")

Species = Annotated[str | None, typer.Option(help="Only this species; else each that has data.")]
Year = Annotated[int | None, typer.Option(help="Only this year; else each that has data.")]
Prior = Annotated[str, typer.Option(help="rubias weighs the collections equally; adfg, the groups.")]
LeastLoci = Annotated[
    float, typer.Option(metavar="SHARE", help="Leave out fish with this share of their loci or fewer.")
]
Characters = Annotated[
    str | None, typer.Option(help="The characters to consider, by name or number: 2,62,marine_width.")
]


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


@compose.command()
def scales(
    species: Species = None,
    year: Year = None,
    stock: Annotated[list[str] | None, typer.Option("--stock", help="Only this standard. Repeat for several.")] = None,
    characters: Characters = None,
    no_select: Annotated[bool, typer.Option("--no-select", help="Use all the characters, with no stepping.")] = False,
    f_enter: Annotated[float, typer.Option(help="The partial F at which a character enters.")] = defaults.F_ENTER,
    f_remove: Annotated[
        float | None, typer.Option(help="The partial F under which it is removed; else that to enter.")
    ] = None,
    from_result: Annotated[
        int | None, typer.Option(metavar="ID", help="Apply this stored result's models, and fit none.")
    ] = None,
    model: Annotated[
        str | None, typer.Option(help="Of several given models that classified a sample, the one to use.")
    ] = None,
    method: Annotated[
        str, typer.Option(help="The estimate that splits the catch: corrected or likelihood.")
    ] = "corrected",
    simultaneous: Annotated[
        bool, typer.Option("--simultaneous", help="Limits of corrected shares that hold for all stocks at once.")
    ] = False,
    draws: Annotated[int, typer.Option(help="Bootstrap draws of the likelihood estimate.")] = defaults.SCALE_DRAWS,
    seed: Seed = defaults.SEED,
    level: Level = defaults.LEVEL,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """From scales or other measured characters, or from counts that were classified elsewhere."""
    found = existing(db).compose_scales(
        species=species,
        year=year,
        stock=stock or (),
        characters=characters or (),
        select=not no_select,
        f_enter=f_enter,
        f_remove=f_remove,
        from_result=from_result,
        model=model,
        method=method,
        simultaneous=simultaneous,
        draws=draws,
        seed=seed,
        level=level,
        scenario=scenario,
    )
    _show(found, as_format)


@compose.command()
def genetics(
    species: Species = None,
    year: Year = None,
    prior: Prior = "rubias",
    weight: Annotated[
        list[str] | None,
        typer.Option(metavar="GROUP=SHARE", help="A group's weight in ADF&G's prior. Repeat for more."),
    ] = None,
    least_loci: LeastLoci = 0,
    draws: Annotated[int, typer.Option(help="Sweeps for each sample, shared among four chains.")] = defaults.SWEEPS,
    seed: Seed = defaults.SEED,
    level: Level = defaults.LEVEL,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """From the genotypes of a mixed catch, against a baseline."""
    try:
        weights = {name: float(value) for name, value in pairs("--weight", weight).items()}
    except ValueError:
        raise SalmonError("--weight takes a group and its share, such as Alder=0.3.") from None
    found = existing(db).compose_genetics(
        species=species,
        year=year,
        prior=prior,
        weight=weights,
        least_loci=least_loci,
        draws=draws,
        seed=seed,
        level=level,
        scenario=scenario,
    )
    _show(found, as_format)


@compose.command()
def baseline(
    species: Annotated[str | None, typer.Option(help="The species, if there are baselines of several.")] = None,
    mixtures: Annotated[
        int, typer.Option(help="Test mixtures; 0 for self-assignment alone.")
    ] = defaults.TRIAL_MIXTURES,
    size: Annotated[int, typer.Option(help="Fish in each.")] = defaults.TRIAL_SIZE,
    prior: Prior = "rubias",
    least_loci: LeastLoci = 0,
    draws: Annotated[int, typer.Option(help="Sweeps for each.")] = defaults.TRIAL_SWEEPS,
    seed: Seed = defaults.SEED,
    level: Level = defaults.LEVEL,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Test which groups of a genetic baseline can be told apart."""
    found = existing(db).compose_baseline(
        species=species,
        mixtures=mixtures,
        size=size,
        prior=prior,
        least_loci=least_loci,
        draws=draws,
        seed=seed,
        level=level,
        scenario=scenario,
    )
    show_result(found, as_format, [found.heading(), *found.notes])


@compose.command()
def classify(
    result_id: Annotated[
        int, typer.Argument(metavar="ID", help="A stored result of `compose scales` or `compose genetics`.")
    ],
    year: Annotated[int | None, typer.Option(help="Only this year's fish.")] = None,
    specimen: Annotated[str | None, typer.Option(help="One genotyped fish, against every collection.")] = None,
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """List each fish of unknown origin with the stock that a stored model gives it."""
    show(existing(db).classify(result_id, year=year, specimen=specimen), as_format)


@compose.command()
def readers(
    species: Species = None,
    year: Year = None,
    characters: Characters = None,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Test whether readers measure fish of known stock alike."""
    found = existing(db).compose_readers(species=species, year=year, characters=characters or (), scenario=scenario)
    _show(found, as_format)
