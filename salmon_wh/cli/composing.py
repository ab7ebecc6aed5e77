"""The command that lists the fish of a stored composition."""

from typing import Annotated

import typer

from salmon_wh.cli.common import AsFormat, Db, Format, existing, show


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
