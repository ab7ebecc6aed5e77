"""The salmon-wh command."""

import gc
import io
import sys
from typing import Annotated

import duckdb
import typer

from salmon_wh.cli import (
    changes,
    common,
    composing,
    goals,
    listing,
    loading,
    predicting,
    querying,
    run_sizes,
    serving,
    sharing,
    status,
    tracing,
    writing,
)
from salmon_wh.errors import SalmonError
from salmon_wh.findings import remedies
from salmon_wh.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

for command in (
    *(serving.app, writing.new, writing.build, writing.demo),
    *(loading.load, loading.loads, loading.undo, loading.rename, loading.refresh, loading.check),
    *(querying.sql, run_sizes.reconstruct, run_sizes.recapture, goals.fit, goals.goal, status.status, tracing.trace),
    *(changes.compare, changes.results, changes.rerun),
    *(predicting.forecast, predicting.inseason, predicting.timing, predicting.project),
    *(writing.export, writing.report, sharing.publish, listing.formats, listing.assumptions),
):
    app.command(short_help=common.first_sentence(command.__doc__))(command)
app.add_typer(composing.compose, name="compose", short_help=common.first_sentence(composing.compose.info.help))


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"salmon-wh {__version__}")
        raise typer.Exit


@app.callback()
def _salmon_wh(
    db: common.Db = None,
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """A data warehouse for Pacific salmon stock assessment: raw field data to an escapement goal."""
    common.named_first["db"] = db


def main() -> None:
    gc.set_threshold(50_000)  # Imports and charts make many lasting objects, which the default sweeps over and over.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows would otherwise pipe text in a code page.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    remedies.voice.set(remedies.command_line)
    try:
        app(prog_name="salmon-wh", windows_expand_args=False)
    except SalmonError as error:
        common.say(error)
        sys.exit(1)
    except (KeyboardInterrupt, RuntimeError, duckdb.InterruptException) as error:
        if type(error) is RuntimeError and "interrupted" not in str(error):  # This is how DuckDB reports Ctrl-C.
            raise
        common.say("Stopped. Nothing that was unfinished is stored.")
        sys.exit(130)
