"""The command that makes copies for others to read."""

from typing import Annotated

import typer

from salmon_wh.cli.common import Db, existing, say
from salmon_wh.errors import SalmonError


def publish(
    # A list, since typer would repeat a second argument in its error, and that may be part of a password.
    target: Annotated[
        list[str],
        typer.Argument(
            metavar="TARGET",
            help="A file ending in .duckdb, a folder for Parquet files, or postgresql://USER@HOST/DATABASE.",
        ),
    ],
    schema: Annotated[str | None, typer.Option(help="The PostgreSQL schema; else salmon.")] = None,
    db: Db = None,
) -> None:
    """Copy every table and every view's rows for a team, replacing the earlier copy whole."""
    if len(target) > 1:
        raise SalmonError("Name one target. If it has a space in it, put it in quotes.")
    say(existing(db).publish(target[0], schema=schema))
