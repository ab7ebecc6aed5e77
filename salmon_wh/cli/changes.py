"""The commands that show what differs, and what has changed."""

from pathlib import Path
from typing import Annotated, Any

import typer

from salmon_wh.api import Warehouse
from salmon_wh.cli.common import AsFormat, Db, Format, existing, options_of, say, show, show_result
from salmon_wh.errors import SalmonError
from salmon_wh.findings import finding
from salmon_wh.phrases import shorten

_AGAINST = "An older warehouse. `compare OLD.duckdb NEW.duckdb` is short for this."
_SCENARIOS = "Else all; one is set beside base. With --against or --load, those whose figures to show; else base."


@options_of(Warehouse.compare, load="ID")
def compare(
    scenarios: Annotated[list[str] | None, typer.Argument(metavar="SCENARIO", help=_SCENARIOS)] = None,
    against: Annotated[Path | None, typer.Option(metavar="FILE", help=_AGAINST)] = None,
    db: Db = None,
    as_format: AsFormat = Format.table,
    **options: Any,
) -> None:
    """Show the inputs and results that differ between scenarios, between two warehouses, or through a load."""
    named = [Path(each) for each in scenarios or () if each.lower().endswith(".duckdb")]
    scenarios = [each for each in scenarios or () if not each.lower().endswith(".duckdb")]
    if named and (against or len(named) + bool(db) > 2):
        raise SalmonError.of("two-warehouses")
    against, db = named[0] if named else against, named[1] if named[1:] else db
    compared = existing(db).compare(*scenarios, against=against, **options)
    show_result(compared, as_format, getattr(compared, "notes", []))


def results(db: Db = None, as_format: AsFormat = Format.table) -> None:
    """List the stored analyses, and whether their inputs have changed since."""
    warehouse = existing(db)
    rows = warehouse.results()
    if as_format == Format.table and "warnings" in rows.columns:
        rows = rows.mapped("warnings", lambda text: text and shorten(text))
    show(rows, as_format)
    if due := warehouse.rerun(dry_run=True).outcomes:
        say(finding("stale-results", results={each.result_id for each in due}).text)


@options_of(Warehouse.rerun)
def rerun(db: Db = None, as_format: AsFormat = Format.table, **options: Any) -> None:
    """Run stale results again, those that feed the views first, and show what moved."""
    done = existing(db).rerun(progress=say, **options)
    show_result(done, as_format, [done.summary()])
    if done.failures:
        raise typer.Exit(1)
