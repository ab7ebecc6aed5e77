"""Load one file or data frame, in one transaction that is checked before it commits."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import duckdb

from salmon_wh.errors import Fault, LoadRefused, NothingToLoad, SalmonError, plural, shorten, spans
from salmon_wh.ingest import corrections, history
from salmon_wh.ingest.cells import structured
from salmon_wh.ingest.cells.reader import Reader
from salmon_wh.ingest.cells.sheet import NoRows, Sheet, Unreadable
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.records import repeats, script_runner, source, staging, subtotals
from salmon_wh.ingest.records.sheet_load import SheetLoad
from salmon_wh.ingest.records.source import Lookups
from salmon_wh.ingest.report import LoadReport, SetAside
from salmon_wh.ingest.tables import detection
from salmon_wh.warehouse import loads, names
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.rows import query
from salmon_wh.warehouse.transactions import transaction

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Load:
    con: duckdb.DuckDBPyConnection
    options: ReadOptions
    home: Path  # Sources are recorded relative to this folder.
    settle: Callable[[duckdb.DuckDBPyConnection], None]  # Called before the load is committed.
    name: str | None = None
    dry_run: bool = False
    replaces: int | None = None
    append: bool = False
    progress: Callable[[str], None] = lambda step: None
    _source: str = ""
    _notes: list[str] = field(default_factory=list)

    def run(self, data: "str | os.PathLike[str] | pd.DataFrame") -> LoadReport:
        lookups = Lookups(self.con)
        try:
            with TemporaryDirectory(prefix="salmon-wh-") as scratch:
                return self._run(data, Reader(Path(scratch), self.options.encoding), lookups)
        except Unreadable as error:
            raise (NothingToLoad if isinstance(error, NoRows) else LoadRefused)(self._source, [error.fault]) from None
        except (OSError, duckdb.IOException) as error:
            advice = "If it is open in Excel, close it." if isinstance(error, PermissionError) else "Is a disk full?"
            raise SalmonError(f"{self._source} was not loaded: {error}. {advice}") from None
        finally:
            with suppress(duckdb.Error):  # After a failed write the connection may be past use.
                self._tidy(lookups)

    def _run(self, data: "str | os.PathLike[str] | pd.DataFrame", reader: Reader, lookups: Lookups) -> LoadReport:
        self.progress("reading")
        sheets, path, digest = self._open(data, reader)
        plans, faults, self._notes = detection.plan(sheets, self.options, path.parent if path else None)
        scripts = {each.layout.script.name: each.layout.script for each in plans}
        if any(script.is_own for script in scripts.values()):  # A user's script may read any view.
            refreshing.refresh(self.con)
        recipe = script_runner.recipe(self.con, scripts.values())
        formats, options = ", ".join(scripts), replace(self.options, format=None).to_json()
        earlier = history.in_force(self.con)
        for each in earlier if not faults and not self.replaces else ():
            is_named_by_file = "{file}" in options and each.source != self._source
            if (each.sha256, each.format, each.options, each.recipe) == (
                digest,
                formats,
                options,
                recipe,
            ) and not is_named_by_file:
                counts = (each.rows_read, each.rows_loaded, each.rows_set_aside)
                return LoadReport(each.load_id, self._source, formats, "unchanged", *counts)

        staged = []
        for index, each_plan in enumerate(plans):
            table = f"_staged_{index}"
            slipped = staging.stage(self.con, each_plan.sheet, each_plan.layout, table, reader.scratch_file())
            staged.append(SheetLoad(self.con, each_plan, table, slipped))
        is_identified = path is not None or self.name is not None
        same_source = [each for each in earlier if each.source == self._source and is_identified and not self.append]
        with transaction(self.con, keep=not self.dry_run):
            report = self._store(staged, faults, same_source, lookups, formats, options)
            assert report.load_id is not None
            identity = loads.Identity(self._source, formats, options, digest, recipe)
            loads.record(self.con, report.load_id, identity, report.rows_read, report.rows_set_aside)
            self.progress("saving")
            if not self.dry_run:
                self.settle(self.con)
        report = replace(report, looks_up=any(script.sql("Look up") for script in scripts.values()))
        return replace(report, load_id=None, status="dry run") if self.dry_run else report

    def _open(
        self, data: "str | os.PathLike[str] | pd.DataFrame", reader: Reader
    ) -> tuple[list[Sheet], Path | None, str]:
        if not isinstance(data, str | os.PathLike):
            self._source = self.name or "data frame"
            if not hasattr(data, "reset_index"):
                raise SalmonError(f"A path or a pandas data frame can be loaded, but not a {type(data).__name__}.")
            sheet = structured.open_frame(data, copy := reader.scratch_file())
            return [sheet], None, _digest(copy)
        path = Path(data).expanduser()
        self._source = self.name or _relative(path, self.home)
        if path.is_dir() or not path.exists():
            raise SalmonError(
                f"{path} is a folder. Name the files in it." if path.is_dir() else f"There is no file {path}."
            )
        if not path.is_file():  # A pipe can be read only once.
            (copy := reader.scratch_file()).write_bytes(path.read_bytes())
            return reader.sheets(copy), None, _digest(copy)
        return reader.sheets(path), path, _digest(path)

    def _store(
        self,
        sheets: list[SheetLoad],
        fatal: list[Fault],
        same_source: list[history.Earlier],
        lookups: Lookups,
        formats: str,
        options: str,
    ) -> LoadReport:
        con, load_id = self.con, loads.next_id(self.con)
        replaced = [each.load_id for each in same_source if each.options == options]
        if self.replaces is not None:
            loads.require_active(con, self.replaces)
            replaced = sorted({*replaced, self.replaces})
        for old in replaced:
            loads.supersede(con, old, load_id)
        for sheet in sheets:
            self.progress("checking")
            if sheet.plan.layout.script.is_own:
                refreshing.refresh(con)
            sheet.prepare(lookups, Path(self._source).stem, load_id)
            if sheet.is_cut_short:
                raise LoadRefused(self._source, sheet.faults, is_cut_short=True)
            self.progress("storing")
            sheet.insert(load_id)
            subtotals.settle(con, load_id, sheet)
        tables = sorted({table for sheet in sheets for table, _ in sheet.plan.layout.script.inserts})
        fatal = fatal + names.settle(con, load_id, tables)
        repeats.settle(con, load_id, sheets)
        counts = [sheet.account(load_id) for sheet in sheets]
        read, aside = sum(each[0] for each in counts), sum(each[1] for each in counts)

        warnings = [warning for sheet in sheets for warning in sheet.warnings]
        # The same file with other options is a correction if it gives figures for the same things.
        others = [each for each in same_source if each.load_id not in replaced]
        covered = history.covering_the_same(con, tables, load_id) if others else set()
        for each in others:
            if each.load_id in covered:
                loads.supersede(con, each.load_id, load_id)
                replaced.append(each.load_id)
            elif not self.options.sheet and not self.options.where:
                warnings.append(
                    f"This file is also load {each.load_id}, read with other options. Undo that if it was a slip."
                )
        if not self.append:
            fatal += history.double_counts(con, tables, load_id)
        faults = [fault for sheet in sheets for fault in sorted(sheet.faults, key=lambda fault: fault.line or 0)]
        in_header = [fault for sheet in sheets for fault in sheet.faults if fault.line == sheet.plan.layout.header.line]
        if fatal or in_header or (faults and (not self.options.keep_good or read == aside)):
            raise LoadRefused(self._source, fatal + faults)
        set_aside = self._set_aside(load_id)
        if read == aside:
            why = "; ".join(f"{each.where}: {each.reason}" for each in set_aside[:3])
            problem = f"has no rows to load{f' ({why})' if why else ' under its header'}"
            raise LoadRefused(
                self._source, [Fault(problem, "Check that it is the right file, with the right options.")]
            )
        if faults:
            names.settle(con, load_id, tables)
            warnings.append(
                f"{plural(len({(fault.sheet, fault.line) for fault in faults}), 'faulty row')} not "
                "loaded: totals lack their fish."
            )
        notes = self._notes + list(dict.fromkeys(note for sheet in sheets for note in sheet.notes))
        warnings += history.overrides(con, tables, load_id) + names.near_misses(con, load_id)[:10]
        changed = corrections.between(con, replaced, load_id) if replaced else []
        return LoadReport(
            load_id,
            self._source,
            formats,
            "loaded",
            read,
            read - aside,
            aside,
            set_aside,
            faults,
            replaced,
            changed,
            notes,
            warnings,
        )

    def _set_aside(self, load_id: int) -> list[SetAside]:
        groups = query(
            self.con,
            f"""SELECT regexp_replace(reason, '^repeats .*', 'repeats an earlier row') AS why, count(*), sheet,
                min(line, 200)
            FROM set_aside_row WHERE load_id = {load_id} GROUP BY why, sheet ORDER BY sheet, min(line)""",
        )
        return [
            SetAside(
                reason,
                rows,
                (f"sheet '{sheet}', " if sheet else "")
                + (
                    f"line {lines[0]}"
                    if rows == 1
                    else f"{rows:,} rows (lines {shorten(spans(lines) + ', ...' * (rows > len(lines)))})"
                ),
            )
            for reason, rows, sheet, lines in groups
        ]

    def _tidy(self, lookups: Lookups) -> None:
        made = self.con.execute(
            f"""SELECT 'VIEW', view_name FROM duckdb_views() WHERE temporary AND NOT internal
                AND (starts_with(view_name, '_staged_') OR view_name IN {source.VIEWS})
            UNION ALL SELECT 'TABLE', table_name FROM duckdb_tables()
            WHERE temporary AND starts_with(table_name, '_staged_')"""
        ).fetchall()
        for kind, name in made:
            self.con.execute(f"DROP {kind} temp.{name}")
        lookups.drop()


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _relative(path: Path, home: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), home.resolve())).as_posix()
    except ValueError:  # On another drive.
        return path.resolve().as_posix()
