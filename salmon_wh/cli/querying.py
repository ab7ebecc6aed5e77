"""The commands that only look: at the rows of a query, at a figure's sources, and at what salmon-wh understands."""

import sys
from typing import Annotated, Any

import typer

from salmon_wh.api import Warehouse
from salmon_wh.cli.common import AsFormat, Db, Format, existing, options_of, pairs, path_of, say, show, show_result
from salmon_wh.findings import finding
from salmon_wh.warehouse import session

_WHERE = "The row that has this value; nothing after = for empty. Repeat."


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


@options_of(Warehouse.status, year="Y", stock="NAME")
def status(db: Db = None, as_format: AsFormat = Format.table, **options: Any) -> None:
    """Give every stock's status in each year, with the rule that decided it."""
    from salmon_wh.analyses.status import CAUTIONS

    show(existing(db).status(**options), as_format)
    say(finding(CAUTIONS[options["rules"]]))


@options_of(Warehouse.classify, result_id="ID")
def classify(db: Db = None, as_format: AsFormat = Format.table, **options: Any) -> None:
    """List each fish of unknown origin with the stock that a stored model gives it."""
    show(existing(db).classify(**options), as_format)


@options_of(Warehouse.trace)
def trace(
    more: Annotated[list[str] | None, typer.Argument(metavar="COLUMN=VALUE", help="The same as --where.")] = None,
    where: Annotated[list[str] | None, typer.Option(metavar="COLUMN=VALUE", help=_WHERE)] = None,
    db: Db = None,
    as_format: AsFormat = Format.table,
    **options: Any,
) -> None:
    """Show the values behind one row, down to its source lines; with no --where, the views behind a view."""
    row = pairs("where", [*(where or ()), *(more or ())])
    warehouse = existing(db) if row else Warehouse(path_of(db))
    traced = warehouse.trace(where=row, **options)
    show_result(traced, as_format, [f"Warning: {warning}" for warning in traced.warnings])


def formats(
    name: Annotated[str | None, typer.Argument(metavar="FORMAT", help="Show this format's columns.")] = None,
    as_format: AsFormat = Format.table,
) -> None:
    """List the file formats, or the columns of one."""
    from salmon_wh import reference

    show(reference.columns_of(name) if name else reference.formats(), as_format)


def assumptions(as_format: AsFormat = Format.table) -> None:
    """List the kinds of assumption."""
    from salmon_wh import reference

    rows = reference.assumptions()
    if as_format != Format.table:
        show(rows, as_format)
        return
    for name, _, value, takes, meaning in rows:
        print(f"{name} = {value}{f' (takes {takes})' if takes else ''}\n    {meaning}")
