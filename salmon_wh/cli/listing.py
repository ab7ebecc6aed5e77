"""The commands that list what salmon-wh understands."""

from typing import Annotated

import typer

from salmon_wh.cli.common import AsFormat, Format, show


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
