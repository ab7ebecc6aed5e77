"""The commands that show what differs, and what has changed."""

from typing import Annotated

import typer

from salmon_wh.cli.common import AsFormat, Db, Format, Stocks, existing, say, show, show_result


def compare(
    scenarios: Annotated[
        list[str] | None, typer.Argument(metavar="[SCENARIO...]", help="Else all; one is set beside base.")
    ] = None,
    stock: Stocks = None,
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Show the assumptions in which scenarios differ, and their results side by side."""
    show_result(existing(db).compare(*(scenarios or ()), stock=stock or ()), as_format, [])


def results(db: Db = None, as_format: AsFormat = Format.table) -> None:
    """List the stored analyses, and whether their inputs have changed since."""
    rows = existing(db).results()
    show(rows, as_format)
    if any(row["is_stale"] and row["is_latest"] for row in rows.to_dicts()):
        say("Some results are stale: their inputs have changed. Run them again.")
