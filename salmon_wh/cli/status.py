"""The command that looks across stocks."""

from typing import Annotated

import typer

from salmon_wh.cli.common import AsFormat, Db, Format, Scenario, existing, say, show
from salmon_wh.findings import finding


def status(
    year: Annotated[int | None, typer.Option(metavar="Y", help="Only this year; else all.")] = None,
    rules: Annotated[
        str, typer.Option(help="wsp for the Wild Salmon Policy's rapid status; goals for the goal review.")
    ] = "wsp",
    stock: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this stock. Repeat for more.")] = None,
    scenario: Scenario = "base",
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Give every stock's status in each year, with the rule that decided it."""
    from salmon_wh.analyses.status import CAUTIONS

    show(existing(db).status(year=year, rules=rules, stock=stock or (), scenario=scenario), as_format)
    say(finding(CAUTIONS[rules]))
