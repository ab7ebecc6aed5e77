"""Load one file or data frame, in one transaction that is checked before it commits."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

import duckdb

from salmon_wh.errors import Choice, Fault, LoadRefused, NothingToLoad, SalmonError
from salmon_wh.ingest import advice, corrections, history, reading, recipes, renamed
from salmon_wh.ingest.cells import structured
from salmon_wh.ingest.cells.reader import Reader
from salmon_wh.ingest.cells.sheet import NoRows, Sheet, Unreadable
from salmon_wh.ingest.options import YEAR_TO_GIVE, Keywords, ReadOptions, command, flags, merged
from salmon_wh.ingest.records import repeats, script_runner, source, staging, subtotals
from salmon_wh.ingest.records.sheet_load import SheetLoad
from salmon_wh.ingest.records.source import Lookups
from salmon_wh.ingest.report import LoadReport, SetAside
from salmon_wh.ingest.tables import detection
from salmon_wh.ingest.tables.proposals import FRAME, Setting
from salmon_wh.phrases import plural, shorten, spans
from salmon_wh.warehouse import files, loads, names, source_files
from salmon_wh.warehouse.models import refreshing
from salmon_wh.warehouse.rows import query
from salmon_wh.warehouse.transactions import transaction

if TYPE_CHECKING:
    import pandas as pd


_OWN_OPTIONS = ("replaces", "append", "recipe", "save_recipe")
_ANY_YEAR = "2000"  # For trying a file that gives none. It has a leap day.


class _File(NamedTuple):
    sheets: list[Sheet]
    path: Path | None
    digest: str
    reader: Reader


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
    recipe: str | None = None  # The path of one, or recipes.NONE.
    save_recipe: str | None = None
    progress: Callable[[str], None] = lambda step: None
    _source: str = ""
    _notes: list[str] = field(default_factory=list)

    def run(self, data: "str | os.PathLike[str] | pd.DataFrame") -> LoadReport:
        try:
            with TemporaryDirectory(prefix="salmon-wh-") as scratch:
                self.progress("reading")
                saved = recipes.read(Path(self.recipe)) if self.recipe and self.recipe != recipes.NONE else {}
                reader = Reader(Path(scratch), self.options.encoding or saved.get("encoding"))
                file = _File(*self._open(data, reader), reader)
                try:
                    return self._attempt(file)
                except LoadRefused as refusal:
                    raise self._advised(refusal, file) from None
        except Unreadable as error:
            raise (NothingToLoad if isinstance(error, NoRows) else LoadRefused)(self._source, [error.fault]) from None
        except (OSError, duckdb.IOException) as error:
            advice = "If it is open in Excel, close it." if isinstance(error, PermissionError) else "Is a disk full?"
            raise SalmonError(f"{self._source} was not loaded: {error}. {advice}") from None

    def _keywords(self) -> dict[str, Any]:
        return self.options.given() | {name: getattr(self, name) for name in _OWN_OPTIONS if getattr(self, name)}

    def _advised(self, refusal: LoadRefused, file: "_File") -> LoadRefused:
        if not any(fault.choices for fault in refusal.faults):
            return refusal
        self.progress("trying remedies")
        top = file._replace(sheets=[sheet.shortened() for sheet in file.sheets], digest="")
        start = "" if all(a is b for a, b in zip(top.sheets, file.sheets, strict=True)) else "for its first lines: "

        def attempt(more: Keywords) -> str:
            is_undated = more.get("set", {}).get("year") == YEAR_TO_GIVE
            keywords = merged(merged(self._keywords(), more), {"set": {"year": _ANY_YEAR}} if is_undated else {})
            own = {name: keywords.pop(name, None) for name in _OWN_OPTIONS}
            trial = replace(self, options=ReadOptions(**keywords), dry_run=True, progress=lambda step: None, **own)
            trial.save_recipe = None
            try:
                report = trial._attempt(top)
            except Unreadable as error:
                raise SalmonError(str(error)) from None
            summary = re.sub(f",? {_ANY_YEAR},", ",", report.summary) if is_undated else report.summary
            return start + reading.with_unread(summary, report.readings)

        name = str(file.path) if file.path else "FILE"
        return advice.advise(refusal, attempt, lambda more: command(name, merged(self._keywords(), more)))

    def _attempt(self, file: "_File") -> LoadReport:
        lookups = Lookups(self.con)
        try:
            return self._with_recipe(file)._run(file, lookups)
        finally:
            with suppress(duckdb.Error):  # After a failed write the connection may be past use.
                self._tidy(lookups)

    def _with_recipe(self, file: "_File") -> "Load":
        """The same load, with the options of the recipe that is named or remembered beneath those that are given."""
        saved: Keywords = {}
        notes = []
        if self.recipe and self.recipe != recipes.NONE:
            saved = recipes.read(Path(self.recipe))
        elif not self.recipe and (known := recipes.recall(self.con, file.sheets)):
            titles = [
                text for sheet in file.sheets for text in (sheet.name or "", *(cells[0] for _, cells in sheet.head[:3]))
            ]
            if isinstance(found := recipes.choose(known, self.options, self._source, titles), Fault):
                raise LoadRefused(self._source, [found])
            if self.options.format in (None, found.options.get("format")):
                saved = found.options
                notes = [f"Read by the recipe {found.name}, remembered from {found.source}: {flags(saved)}"]
        return replace(self, options=ReadOptions(**merged(saved, self.options.given())), _notes=notes)

    def _keep_recipe(self, staged: list[SheetLoad], report: LoadReport) -> None:
        """A recipe that is named, or saved, is remembered for files with the same headings."""
        if (name := self.save_recipe or self.recipe) in (None, recipes.NONE) or report.load_id is None:
            return
        options = self.options.given() | (
            {} if "," in report.format or self.options.format else {"format": report.format}
        )
        headed = {recipes.signature(each.plan.sheet.as_written(each.plan.layout.header.line)) for each in staged}
        if "," not in report.format and any(each.plan.layout.script.is_own for each in staged):
            options["format"] = self.options.format or report.format
        recipes.remember(self.con, report.load_id, Path(str(name)).name, headed, options)
        if self.save_recipe:
            about = [
                f"How salmon-wh reads {self._source}. Each setting is the option of `salmon-wh load` of that name."
            ]
            recipes.write(Path(self.save_recipe), options, [*about, *(f"\n{each}" for each in report.readings)])

    def _run(self, file: "_File", lookups: Lookups) -> LoadReport:
        sheets, path, digest, reader = file
        known = query(self.con, "SELECT kind, list(DISTINCT name) FROM name_record GROUP BY kind")
        setting = Setting(Path(self._source).stem, dict(known.rows))
        plans, faults, notes = detection.plan(sheets, self.options, path.parent if path else None, setting)
        self._notes += notes
        scripts = {each.layout.script.name: each.layout.script for each in plans}
        if any(script.is_own for script in scripts.values()):  # A user's script may read any view.
            refreshing.refresh(self.con)
        recipe = script_runner.recipe(self.con, scripts.values())
        formats, options = ", ".join(scripts), replace(self.options, format=None).to_json()
        earlier, outdated = history.in_force(self.con), history.outdated(self.con)
        for each in earlier if not faults and not (self.replaces or self.save_recipe) else ():
            is_named_by_file = "{file}" in options and each.source != self._source
            if (each.sha256, each.format, each.options, each.recipe) == (
                digest,
                formats,
                options,
                recipe,
            ) and not (is_named_by_file or each.load_id in outdated):
                counts = (each.rows_read, each.rows_loaded, each.rows_set_aside)
                return LoadReport(each.load_id, self._source, formats, "unchanged", *counts)

        staged = []
        for index, each_plan in enumerate(plans):
            table = f"_staged_{index}"
            slipped = staging.stage(self.con, each_plan.sheet, each_plan.layout, table, reader.scratch_file())
            staged.append(SheetLoad(self.con, each_plan, table, slipped))
        is_identified = path is not None or self.name is not None
        same_source = [
            each
            for each in earlier
            if (each.source == self._source and is_identified and not self.append)
            or (each.sha256 == digest and each.load_id in outdated)
        ]
        with transaction(self.con, keep=not self.dry_run):
            report = self._store(staged, faults, same_source, lookups, formats, options)
            assert report.load_id is not None
            identity = loads.Identity(self._source, formats, options, digest, recipe)
            loads.record(self.con, report.load_id, identity, report.rows_read, report.rows_set_aside)
            self._keep_recipe(staged, report)
            self.progress("saving")
            if not self.dry_run:
                self.settle(self.con)
        report = replace(report, looks_up=any(script.sql("Look up") for script in scripts.values()))
        return replace(report, load_id=None, status="dry run") if self.dry_run else report

    def _open(
        self, data: "str | os.PathLike[str] | pd.DataFrame", reader: Reader
    ) -> tuple[list[Sheet], Path | None, str]:
        if not isinstance(data, str | os.PathLike):
            self._source = self.name or FRAME
            if not hasattr(data, "reset_index"):
                raise SalmonError(f"A path or a pandas data frame can be loaded, but not a {type(data).__name__}.")
            sheet = structured.open_frame(data, copy := reader.scratch_file())
            return [sheet], None, source_files.digest(copy)
        path = Path(data).expanduser()
        self._source = self.name or files.relative(path, self.home)
        if path.is_dir() or not path.exists():
            raise SalmonError(
                f"{path} is a folder. Name the files in it." if path.is_dir() else f"There is no file {path}."
            )
        if not path.is_file():  # A pipe can be read only once.
            (copy := reader.scratch_file()).write_bytes(path.read_bytes())
            return reader.sheets(copy), None, source_files.digest(copy)
        return reader.sheets(path), path, source_files.digest(path)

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
                raise LoadRefused(self._source, list(map(sheet.plan.sheet.place, sheet.faults)), is_cut_short=True)
            self.progress("storing")
            sheet.insert(load_id)
            subtotals.settle(con, load_id, sheet)
        tables = sorted({table for sheet in sheets for table, _ in sheet.plan.layout.script.inserts})
        of_species = names.settle(con, load_id, tables)
        repeats.settle(con, load_id, sheets)
        counts = [sheet.account(load_id) for sheet in sheets]
        if any(sheet.plan.sheet.shape for sheet in sheets):  # Its rows have now been given the lines of the file.
            of_species = names.settle(con, load_id, tables)
        stock = self.options.set.get("stock", "{stock}")
        apart = (Choice("Each species is a stock of its own.", {"set": {"stock": f"{stock} {{species}}"}}),)
        fatal = fatal + [replace(fault, choices=apart * ("{species}" not in stock)) for fault in of_species]
        fatal += [sheet.plan.sheet.place(fault) for sheet in sheets for fault in sheet.doubts]
        read, aside = sum(each[0] for each in counts), sum(each[1] for each in counts)

        warnings = [warning for sheet in sheets for warning in sheet.warnings]
        # The same file with other options is a correction if it gives figures for the same things, or the same catches.
        others = [each for each in same_source if each.load_id not in replaced]
        covered = history.covering_the_same(con, tables, load_id) if others else set()
        for each in others:
            if each.load_id in covered or ("catch" in tables and history.has_same_catches(con, each.load_id, load_id)):
                loads.supersede(con, each.load_id, load_id)
                replaced.append(each.load_id)
            elif not self.options.sheet and not self.options.where:
                warnings.append(
                    f"This file is also load {each.load_id}, read with other options. Undo that if it was a slip."
                )
        fatal += renamed.faults(con, tables, load_id)
        if not self.append:
            fatal += history.double_counts(con, tables, load_id)
        placed = (
            map(sheet.plan.sheet.place, sorted(sheet.faults, key=lambda fault: fault.line or 0)) for sheet in sheets
        )
        faults = list(dict.fromkeys(fault for own in placed for fault in own))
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
        warnings += history.winter_runs(con, tables, load_id)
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
            summary=reading.summary(con, tables, load_id),
            readings=[sheet.reading(self._aside_from(load_id, sheet.plan.sheet.name)) for sheet in sheets],
        )

    def _aside_from(self, load_id: int, sheet: str | None) -> list[dict[str, Any]]:
        sql = """SELECT reason, count(*) AS rows, list_sort(list(line))[:200] AS lines FROM set_aside_row
            WHERE load_id = ? AND sheet IS NOT DISTINCT FROM ? GROUP BY reason ORDER BY min(line) LIMIT 200"""
        return query(self.con, sql, [load_id, sheet]).to_dicts()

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
