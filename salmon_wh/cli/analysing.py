"""The commands that query the warehouse and estimate from it."""

import sys
from typing import Annotated

import typer

from salmon_wh import defaults
from salmon_wh.api import Warehouse
from salmon_wh.cli.common import AsFormat, Db, Format, Scenario, existing, path_of, say, show, show_result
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
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Fit a spawner-recruit curve to a stock's complete broods, and store the result."""
    found = existing(db).fit(
        stock,
        years=years,
        exclude=exclude,
        model=model,
        method=method,
        bias_correct=bias_correct,
        draws=draws,
        seed=seed,
        level=level,
        scenario=scenario,
    )
    show_result(found, as_format, [found.heading(), *found.notes])


def goal(
    stock: Stock,
    rule: Annotated[str | None, typer.Option(help="multiples of S_MSY, or its bootstrap limits.")] = None,
    multiples: Annotated[str, typer.Option(help="The multiples of S_MSY that bound the goal.")] = "0.8,1.6",
    years: Years = None,
    exclude: Exclude = None,
    model: Model = "ricker",
    method: Annotated[str | None, typer.Option(help="ols or bootstrap; bootstrap alone also sets the rule.")] = None,
    bias_correct: BiasCorrect = False,
    draws: Draws = None,
    seed: Seed = None,
    level: Level = defaults.LEVEL,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Fit a curve, set an escapement goal range from it, and store the result."""
    try:
        lower, upper = map(float, multiples.split(","))
    except ValueError:
        raise SalmonError(f"--multiples cannot be '{multiples}'. Give two numbers, such as 0.8,1.6.") from None
    found = existing(db).goal(
        stock,
        rule=rule,
        multiples=(lower, upper),
        years=years,
        exclude=exclude,
        model=model,
        method=method,
        bias_correct=bias_correct,
        draws=draws,
        seed=seed,
        level=level,
        scenario=scenario,
    )
    show_result(found, as_format, [found.fit.heading(), *found.fit.notes])


def results(db: Db = None, as_format: AsFormat = Format.table) -> None:
    """List the stored fits and goals, and whether their inputs have changed since."""
    rows = existing(db).results()
    show(rows, as_format)
    if any(row["is_stale"] and row["is_latest"] for row in rows.to_dicts()):
        say("Some results are stale: their broods have changed. Run them again.")
