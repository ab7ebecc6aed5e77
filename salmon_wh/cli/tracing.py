"""The command that shows where a figure came from."""

from typing import Annotated

import typer

from salmon_wh.api import Warehouse
from salmon_wh.cli.common import AsFormat, Db, Format, existing, pairs, path_of, show_result


def trace(
    view: Annotated[str, typer.Argument(metavar="VIEW", help="A view or table, such as brood_table.")],
    more: Annotated[list[str] | None, typer.Argument(metavar="COLUMN=VALUE", help="The same as --where.")] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help="The row that has this value; nothing after = for empty. Repeat."),
    ] = None,
    column: Annotated[str | None, typer.Option(help="The column to trace; else the view's main figure.")] = None,
    scenario: Annotated[str | None, typer.Option(help="The set of assumptions to use; else base.")] = None,
    depth: Annotated[int | None, typer.Option(help="Show only this many levels.")] = None,
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Show the values behind one row, down to its source lines; with no --where, the views behind a view."""
    row = pairs("--where", [*(where or ()), *(more or ())])
    warehouse = existing(db) if row else Warehouse(path_of(db))
    found = warehouse.trace(view, row, column=column, scenario=scenario, depth=depth)
    show_result(found, as_format, [f"Warning: {warning}" for warning in found.warnings])
