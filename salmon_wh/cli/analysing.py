"""The commands that query the warehouse and estimate from it."""

import sys
from typing import Annotated, Any

import typer

from salmon_wh import defaults
from salmon_wh.analyses.options import FitKeywords
from salmon_wh.api import Warehouse
from salmon_wh.cli.common import AsFormat, Db, Format, Scenario, existing, path_of, show, show_result
from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import session

Stock = Annotated[str, typer.Argument(metavar="STOCK", help="The stock, in any case.")]
Years = Annotated[str | None, typer.Option(help="Brood years to fit, such as 1980-1995; else all.")]
Exclude = Annotated[str | None, typer.Option(help="Brood years to leave out, such as 1985,1987-1989.")]
Model = Annotated[str, typer.Option(help="The curve: ricker.")]
BiasCorrect = Annotated[
    bool, typer.Option("--bias-correct", help="Add sigma^2 / 2 to ln alpha, for mean recruits in place of median.")
]
Draws = Annotated[int | None, typer.Option(help=f"Bootstrap draws; {defaults.DRAWS:,} unless given.")]
Seed = Annotated[int | None, typer.Option(help=f"Seed of the draws; {defaults.SEED} unless given.")]
Level = Annotated[float, typer.Option(help="Coverage of the limits.")]
Rescale = Annotated[bool, typer.Option("--rescale", help="Bootstrap the residuals over sqrt(1 - 2/n).")]
SpawnerError = Annotated[
    str | None, typer.Option(help="Also draw error in spawners: 0.2 for uniform within 20%, or cv for each year's own.")
]


def _fit_keywords(arguments: dict[str, Any]) -> dict[str, Any]:
    return {name: arguments[name] for name in FitKeywords.__annotations__}


def _two(multiples: str | None) -> tuple[float, float] | None:
    if multiples is None:
        return None
    try:
        lower, upper = map(float, multiples.split(","))
    except ValueError:
        raise SalmonError(f"--multiples cannot be '{multiples}'. Give two numbers, such as 0.8,1.6.") from None
    return lower, upper


def sql(
    query: Annotated[str, typer.Argument(metavar="QUERY", help="DuckDB SQL; - reads it from standard input.")],
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Run SQL, with the functions fit_ricker and bootstrap_ricker."""
    query = sys.stdin.read().lstrip("\ufeff") if query == "-" else query
    if (path := path_of(db)).exists() or str(path) == ":memory:":
        show(Warehouse(path).sql(query), as_format)
    else:
        show(session.query_without_file(path, query), as_format)


def fit(
    stock: Stock,
    years: Years = None,
    exclude: Exclude = None,
    model: Model = "ricker",
    method: Annotated[str, typer.Option(help="ols or bootstrap.")] = "ols",
    bias_correct: BiasCorrect = False,
    draws: Draws = None,
    seed: Seed = None,
    level: Level = defaults.LEVEL,
    rescale: Rescale = False,
    spawner_error: SpawnerError = None,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Fit a spawner-recruit curve to a stock's complete broods, and store the result."""
    found = existing(db).fit(stock, scenario=scenario, **_fit_keywords(locals()))
    show_result(found, as_format, [found.heading(), *found.notes])


def goal(
    stock: Stock,
    rule: Annotated[
        str | None, typer.Option(help="multiples of S_MSY; its bootstrap limits; or the greater of each.")
    ] = None,
    multiples: Annotated[
        str | None, typer.Option(help="The multiples of S_MSY that bound the goal; else 0.8,1.6.")
    ] = None,
    years: Years = None,
    exclude: Exclude = None,
    model: Model = "ricker",
    method: Annotated[str | None, typer.Option(help="ols or bootstrap; bootstrap alone also sets the rule.")] = None,
    bias_correct: BiasCorrect = False,
    draws: Draws = None,
    seed: Seed = None,
    level: Level = defaults.LEVEL,
    rescale: Rescale = False,
    spawner_error: SpawnerError = None,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Fit a curve, set an escapement goal range from it, and store the result."""
    found = existing(db).goal(stock, rule=rule, multiples=_two(multiples), scenario=scenario, **_fit_keywords(locals()))
    show_result(found, as_format, [found.fit.heading(), *found.fit.notes])
