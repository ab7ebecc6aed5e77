"""The command that runs SQL."""

import sys
from typing import Annotated

import typer

from salmon_wh.api import Warehouse
from salmon_wh.cli.common import AsFormat, Db, Format, path_of, show
from salmon_wh.warehouse import session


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
