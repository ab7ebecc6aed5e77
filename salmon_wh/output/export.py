"""Write a workbook, a report, or one table to a file. A file is replaced whole or not at all."""

import csv
import datetime as dt
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb
from xlsxwriter.exceptions import FileCreateError

from salmon_wh.analyses import check
from salmon_wh.errors import SalmonError
from salmon_wh.output import first_page, sheets, workbook
from salmon_wh.output import scope as scopes
from salmon_wh.output.content import Column, Table
from salmon_wh.output.scope import Scope
from salmon_wh.phrases import suggest
from salmon_wh.version import __version__
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.quoting import identifier, literal, subquery
from salmon_wh.warehouse.rows import Rows, query, scalar

if TYPE_CHECKING:
    from salmon_wh.output.report.outline import Outline

DEFAULT_VIEW = "brood_table"


@dataclass(frozen=True)
class Written:
    """A file that was written, and what its reader should know."""

    path: Path
    holds: str
    warnings: list[str] = field(default_factory=list)

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return "\n".join([f"Wrote {self.holds} to {self.path}.", *(f"  Warning: {each}" for each in self.warnings)])


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which takes the file's place once it is whole."""
    draft = path.with_name(f"draft_{os.getpid()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, duckdb.IOException, FileCreateError) as error:
        raise SalmonError(f"{path} cannot be written ({error}). If it is open in another program, close it.") from None


def _opening(scope: Scope) -> tuple[list[str], list[str]]:
    """The lines under the title, and those of them that are warnings."""
    warnings = []
    if scope.is_brief and scope.is_workbook:
        drawn = f"{len(scope.drawn_stocks)} of the {len(scope.stocks):,}"
        warnings.append(f"Only {drawn} stocks are charted. Choose others with --stock.")
    elif scope.is_brief:
        warnings.append(
            f"With {len(scope.stocks):,} stocks, each has only its main charts. A report of fewer has them all."
        )
    made = f"Scenario: {scope.scenario}. " * (scope.scenario != "base")
    made += f"Made by salmon-wh {__version__} on {dt.date.today()}."
    return [*filter(None, [scope.about.get("description")]), made, *warnings], warnings


def _write_workbook(scope: Scope, path: Path) -> Written:
    lines, warnings = _opening(scope)
    with replacing(path) as draft:
        warnings += workbook.write(draft, scope.title, lines, first_page.items(scope), scope.sections())
    return Written(path, "the workbook", warnings)


@dataclass(frozen=True)
class ReportOptions:
    sections: Sequence[str] = ()
    template: Path | None = None
    text: Path | None = None  # The folder of the author's own text.


def _outline(scope: Scope, options: ReportOptions) -> "tuple[Outline, list[str]]":
    from salmon_wh.output.report import outline, own_text

    parts, (lines, warnings) = outline.parts_named(options.sections), _opening(scope)
    folder, own = options.text, {}
    if folder and folder.is_dir():
        own = own_text.read(folder, scope.rows("SELECT stock FROM stock").column("stock"))
    elif folder:
        warnings.append(f"The study's own text is left out, as {folder} is no longer there.")
    return outline.make(scope, lines, parts, own), warnings


def _write_html(scope: Scope, path: Path, outline: "Outline") -> list[str]:
    from salmon_wh.output.report import html
    from salmon_wh.tracing import graph

    with ThreadPoolExecutor(1) as meanwhile:  # Python draws while DuckDB follows the traces.
        pictures = meanwhile.submit(html.pictures, outline.blocks)
        traces = graph.compute(scope.con, outline.cells(), scope.scenario)
    untraced = f"The figures of {', '.join(traces.too_large)} rest on too many rows to be traced in this file."
    warnings = [untraced] * bool(traces.too_large)
    with replacing(path) as draft:
        html.write(draft, replace(outline, lines=outline.lines + warnings), pictures.result(), traces)
    return warnings


def _write_word(path: Path, outline: "Outline", template: Path | None) -> None:
    from salmon_wh.output.report import word

    with replacing(path) as draft:
        word.write(draft, outline, template)


def _refuse_to_overwrite(path: Path, *kept: Path | None) -> None:
    if any(each and path.resolve() in (each.resolve(), each.resolve() / path.name) for each in kept):
        raise SalmonError(
            f"{path} is the template, or among your own text, and would be overwritten. Choose another name."
        )


def write_report(
    con: duckdb.DuckDBPyConnection, path: Path, stocks: list[str], scenario: str, options: ReportOptions
) -> Written:
    kind = path.suffix.lower()
    if kind not in (".html", ".htm", ".docx"):
        raise SalmonError(
            f"The report is HTML or Word: name it {path.stem}.html or {path.stem}.docx. For a PDF, print either."
        )
    if options.template and kind != ".docx":
        raise SalmonError(f"A template is for Word: name the report {path.stem}.docx, or leave out --template.")
    scope = scopes.of(con, stocks, scenario, is_workbook=False)
    _refuse_to_overwrite(path, options.template, options.text)
    outline, warnings = _outline(scope, options)
    if kind == ".docx":
        _write_word(path, outline, options.template)
    else:
        warnings += _write_html(scope, path, outline)
    return Written(path, "the report", warnings)


def write_all(
    con: duckdb.DuckDBPyConnection, xlsx: Path, html: Path, docx: Path | None, options: ReportOptions
) -> tuple[list[str], Rows]:
    """The workbook and the reports of the whole base scenario. Gives their warnings, and the audits' findings.

    All must be committed and the models up to date, since the audits are run meanwhile on another connection.
    """
    scope = scopes.of(con, [], "base", is_workbook=True)
    with con.cursor() as other, refreshing.unguarded(other), ThreadPoolExecutor(2) as meanwhile:
        scope.audit = meanwhile.submit(check.run, other).result
        meanwhile.submit(import_module, "matplotlib.figure")  # It takes a second, in which DuckDB can be planning.
        warnings = _write_workbook(scope, xlsx).warnings
    scope.is_workbook = False
    outline, more = _outline(scope, options)
    more += _write_html(scope, html, outline)
    if docx:
        _write_word(docx, outline, options.template)
    return list(dict.fromkeys(warnings + more)), scope.findings


def _refuse_a_source(con: duckdb.DuckDBPyConnection, path: Path) -> None:
    home = scalar(con, "SELECT path FROM duckdb_databases() WHERE database_name = current_database()")
    for load_id, source in query(con, "SELECT load_id, source FROM data_load WHERE status = 'active'"):
        if path.exists() and (Path(home or "").parent / source).resolve() == path.resolve():
            raise SalmonError(f"{path} is the source of load {load_id}, and would be overwritten. Choose another name.")


def _view(scope: Scope, name: str) -> str:
    found = query(
        scope.con,
        """SELECT schema_name, table_name, list(column_name) FROM duckdb_columns()
        WHERE database_name = current_database() AND schema_name IN ('main', 'by_scenario') AND NOT internal
        GROUP BY ALL""",
    )
    known = {
        (f"{schema}." * (schema != "main") + table).lower(): (schema, table, columns)
        for schema, table, columns in found
    }
    if name.lower() not in known:
        raise SalmonError(f"There is no table or view named '{name}'. {suggest(name, known)}")
    schema, table, columns = known[name.lower()]
    if (scope.chosen and "stock" not in columns) or (scope.scenario != "base" and f"by_scenario.{table}" not in known):
        raise SalmonError(f"{name} cannot be cut down by that --stock or --scenario. Use --sql to choose its rows.")
    rows = scope.view(table) if scope.scenario != "base" else f"{schema}.{identifier(table)} WHERE {scope.of_stocks}"
    return f"(FROM {rows} ORDER BY ALL)"


def _as_table(title: str, rows: Rows) -> Table:
    return Table(title, "", [Column(name, name, Column.named(name, {}).shown) for name in rows.columns], rows.rows)


def write_rows(path: Path, title: str, rows: Rows) -> None:
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise SalmonError(f"{path.name} must end in .xlsx or .csv.")
    with replacing(path) as draft:
        if path.suffix.lower() == ".xlsx":
            workbook.write_one(draft, _as_table(title, rows))
            return
        with draft.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([rows.columns, *rows])


def write(
    con: duckdb.DuckDBPyConnection, path: Path, view: str | None, sql: str | None, stocks: list[str], scenario: str
) -> Written:
    kind = path.suffix.lower()
    if kind not in (".xlsx", ".csv", ".parquet"):
        raise SalmonError(f"{path.name} must end in .xlsx, .csv or .parquet.")
    if sql and (view or stocks or scenario != "base"):
        raise SalmonError("--sql chooses its own rows: leave out --view, --stock and --scenario.")
    _refuse_a_source(con, path)
    scope = scopes.of(con, stocks, scenario, is_workbook=True)
    if kind == ".xlsx" and not (view or sql):
        return _write_workbook(scope, path)
    title = "Query" if sql else view or DEFAULT_VIEW
    rows, warnings = subquery(sql) if sql else _view(scope, title), []
    with replacing(path) as draft:
        if kind == ".xlsx":
            found = query(con, f"FROM {rows} LIMIT {sheets.MOST_ROWS + 1}")
            count = len(found)
            workbook.write_one(draft, _as_table(title, found))
        else:
            count = scalar(con, f"COPY (FROM {rows}) TO {literal(str(draft))} (FORMAT {kind[1:]})")
    if kind == ".csv" and _has_formulas(con, rows):
        warnings.append(
            "Some text starts with =, +, - or @, and Excel would take it for a formula. For Excel, export .xlsx."
        )
    return Written(path, f"{count:,} rows of {title if not sql else 'the query'}", warnings)


def _has_formulas(con: duckdb.DuckDBPyConnection, rows: str) -> bool:
    texts = [name for name, kind, *_ in con.execute(f"DESCRIBE FROM {rows}").fetchall() if kind == "VARCHAR"]
    tests = " OR ".join(f"regexp_matches({identifier(name)}, '^[-=+@]')" for name in texts)
    return bool(texts and scalar(con, f"SELECT EXISTS (FROM {rows} WHERE {tests})"))
