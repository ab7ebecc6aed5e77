"""The commands that show what differs, and what has changed."""

from pathlib import Path
from typing import Annotated

import typer

from salmon_wh.cli.common import AsFormat, Db, Format, Stocks, existing, say, show, show_result
from salmon_wh.errors import SalmonError
from salmon_wh.findings import finding
from salmon_wh.phrases import shorten


def compare(
    scenarios: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="SCENARIO",
            help="Else all; one is set beside base. With --against or --load, those whose figures to show; else base.",
        ),
    ] = None,
    against: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="An older warehouse. `compare OLD.duckdb NEW.duckdb` is short for this."),
    ] = None,
    load: Annotated[int | None, typer.Option(metavar="ID", help="A load, whose effect to show.")] = None,
    stock: Stocks = None,
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Show the inputs and results that differ between scenarios, between two warehouses, or through a load."""
    named = [Path(each) for each in scenarios or () if each.lower().endswith(".duckdb")]
    scenarios = [each for each in scenarios or () if not each.lower().endswith(".duckdb")]
    if named and (against or len(named) + bool(db) > 2):
        raise SalmonError.of("two-warehouses")
    against, db = named[0] if named else against, named[1] if named[1:] else db
    found = existing(db).compare(*scenarios, stock=stock or (), against=against, load=load)
    show_result(found, as_format, getattr(found, "notes", []))


def results(db: Db = None, as_format: AsFormat = Format.table) -> None:
    """List the stored analyses, and whether their inputs have changed since."""
    warehouse = existing(db)
    rows = warehouse.results()
    if as_format == Format.table and "warnings" in rows.columns:
        rows = rows.mapped("warnings", lambda text: text and shorten(text))
    show(rows, as_format)
    if due := warehouse.rerun(dry_run=True).outcomes:
        say(finding("stale-results", results={each.result_id for each in due}).text)


def rerun(
    stock: Stocks = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only list what is stale now.")] = False,
    db: Db = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Run stale results again, those that feed the views first, and show what moved."""
    done = existing(db).rerun(stock=stock or (), dry_run=dry_run, progress=say)
    show_result(done, as_format, [done.summary()])
    if done.failures:
        raise typer.Exit(1)
