"""The commands that write files: studies, workbooks and reports."""

from pathlib import Path
from typing import Annotated

import typer

from salmon_wh.cli.common import AsFormat, Db, Format, Scenario, Stocks, existing, say, show, show_result
from salmon_wh.study import examples
from salmon_wh.study import folder as studies
from salmon_wh.warehouse.rows import Rows

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The study folder.")]


def new(folder: Folder) -> None:
    """Start a study folder, with empty tables as CSV files and as a workbook."""
    for path in studies.new(folder):
        say(f"Wrote {path}")
    say(f'Fill in the tables, or put your own files in {folder / "data"}; then run: salmon-wh build "{folder}"')


def build(
    folder: Folder,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write; else out/ in the study folder.")
    ] = None,
    as_format: AsFormat = Format.table,
) -> None:
    """Load a study, run its analyses, and write its warehouse, workbook and report."""
    built = studies.build(folder, out, say=say)
    show_result(built, as_format, [built])
    if built.lacks_what_was_asked:
        raise typer.Exit(1)


def demo(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="A bundled example, such as moses-point; else all.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("out"),
    as_format: AsFormat = Format.table,
) -> None:
    """Build a bundled example."""
    built = examples.demo(name, out, say=say) if name else examples.demo_side_by_side(out, say)
    for each in built:
        (print if as_format == Format.table else say)(each)
    if as_format != Format.table:
        show(Rows(built[0].to_rows().columns, [row for each in built for row in each.to_rows()]), as_format)


def export(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ending in .xlsx, .csv or .parquet.")],
    view: Annotated[
        str | None,
        typer.Option("--view", "--table", help="One table or view. CSV and Parquet take brood_table unless told."),
    ] = None,
    sql: Annotated[str | None, typer.Option(help="One query.")] = None,
    stock: Stocks = None,
    scenario: Scenario = "base",
    db: Db = None,
) -> None:
    """Write the workbook, or one table as xlsx, CSV or Parquet."""
    say(existing(db).export(file, view=view, sql=sql, stock=stock or (), scenario=scenario))


def report(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ending in .html or .docx.")],
    stock: Stocks = None,
    sections: Annotated[
        list[str] | None,
        typer.Option(
            help="Only these, with commas between: summary, introduction, data, methods, results, sensitivity, "
            "changes, discussion; and appendices, or any of tables, fits, sources and commands."
        ),
    ] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A Word file whose styles, page, header and footer to use.")
    ] = None,
    scenario: Scenario = "base",
    db: Db = None,
) -> None:
    """Write the report: one HTML file that needs no network, or a Word document."""
    say(existing(db).report(file, stock=stock or (), scenario=scenario, sections=sections or (), template=template))
