"""Load one file or data frame, in one transaction that is checked before it commits."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

import duckdb

from salmon_wh.commands import Step
from salmon_wh.errors import Choice, Fault, LoadRefused, NothingToLoad, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.ingest import advice, corrections, history, reading, recipes, renamed
from salmon_wh.ingest.cells import structured
from salmon_wh.ingest.cells.reader import Reader
from salmon_wh.ingest.cells.sheet import NoRows, Sheet, Unreadable
from salmon_wh.ingest.options import YEAR_TO_GIVE, Keywords, ReadOptions, command, merged
from salmon_wh.ingest.records import repeats, script_runner, source, staging, subtotals
from salmon_wh.ingest.records.sheet_load import SheetLoad
from salmon_wh.ingest.records.source import Lookups
from salmon_wh.ingest.report import LoadReport
from salmon_wh.ingest.tables import detection
from salmon_wh.ingest.tables.plan import FRAME, Setting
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
    _findings: list[Finding] = field(default_factory=list)
    _staged: list[str] = field(default_factory=list)
    _is_trial: bool = False  # True if only its summary is wanted, for an offer.
    _is_undated: bool = False  # True if its year only stands in for one that the user must give.

    def run(self, data: "str | os.PathLike[str] | pd.DataFrame") -> LoadReport:
        try:
            with TemporaryDirectory(prefix="salmon-wh-") as scratch:
                self.progress("reading")
                saved = recipes.read(Path(self.recipe)) if self.recipe and self.recipe != recipes.NONE else {}
                reader = Reader(Path(scratch), self.options.encoding or saved.get("encoding"))
                file = self._open(data, reader)
                try:
                    return self._attempt(file)
                except LoadRefused as refusal:
                    raise self._advised(refusal, file) from None
        except Unreadable as error:
            raise (NothingToLoad if isinstance(error, NoRows) else LoadRefused)(self._source, error.args) from None
        except (OSError, duckdb.IOException) as error:
            code = "file-not-permitted" if isinstance(error, PermissionError) else "load-io-error"
            raise SalmonError.of(code, source=self._source, error=str(error)) from None

    def _keywords(self) -> dict[str, Any]:
        return self.options.given() | {name: getattr(self, name) for name in _OWN_OPTIONS if getattr(self, name)}

    def _advised(self, refusal: LoadRefused, file: _File) -> LoadRefused:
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
            report = replace(trial, save_recipe=None, _is_trial=True, _is_undated=is_undated)._attempt(top)
            return start + reading.with_unread(report.summary, report.readings)

        name = str(file.path) if file.path else "FILE"
        return advice.advise(refusal, attempt, lambda more: command(name, merged(self._keywords(), more)))

    def _attempt(self, file: _File) -> LoadReport:
        load, lookups = self._with_recipe(file), Lookups(self.con)
        try:
            return load._run(file, lookups)
        finally:
            with suppress(duckdb.Error):  # After a failed write the connection may be past use.
                for table in load._staged:
                    staging.drop(self.con, table)
                lookups.drop()
                source.drop_views(self.con)

    def _with_recipe(self, file: _File) -> "Load":
        """The same load, with the options of the recipe that is named or remembered beneath those that are given."""
        saved: Keywords = {}
        notes = []
        if self.recipe and self.recipe != recipes.NONE:
            saved = recipes.read(Path(self.recipe))
        elif not self.recipe and (known := recipes.recall(self.con, file.sheets)):
            if isinstance(found := recipes.choose(known, self.options, self._source, file.sheets), Fault):
                raise LoadRefused(self._source, [found])
            if self.options.format in (None, found.options.get("format")):
                saved = found.options
                step = Step("load", found.source, saved)
                notes = [finding("recipe-recalled", recipe=found.name, source=found.source, step=step)]
        return replace(self, options=ReadOptions(**merged(saved, self.options.given())), _findings=notes, _staged=[])

    def _keep_recipe(self, staged: list[SheetLoad], report: LoadReport) -> None:
        """A recipe that is named, or saved, is remembered for files with the same headings."""
        if (name := self.save_recipe or self.recipe) in (None, recipes.NONE) or report.load_id is None:
            return
        options = self.options.given()
        if "," not in report.format:
            options.setdefault("format", report.format)
        headed = {recipes.signature(each.plan.sheet.as_written(each.plan.layout.header.line)) for each in staged}
        recipes.remember(self.con, report.load_id, Path(str(name)).name, headed, options)
        if self.save_recipe:
            about = f"How salmon-wh reads {self._source}. Each setting is the option of `salmon-wh load` of that name."
            recipes.write(Path(self.save_recipe), options, [about, *(f"\n{each}" for each in report.readings)])

    def _run(self, file: _File, lookups: Lookups) -> LoadReport:
        sheets, path, digest, reader = file
        known = query(self.con, "SELECT kind, list(DISTINCT name) FROM name_record GROUP BY kind")
        setting = Setting(Path(self._source).stem, dict(known.rows))
        plans, faults, notes = detection.plan(sheets, self.options, path.parent if path else None, setting)
        self._findings += notes
        scripts = {each.format: each.script for each in plans}
        if any(script.is_own for script in scripts.values()):  # A user's script may read any view.
            refreshing.refresh(self.con)
        recipe = script_runner.recipe(self.con, scripts.values())
        formats, options = ", ".join(scripts), replace(self.options, format=None).to_json()
        identity = loads.Identity(self._source, formats, options, digest, recipe)
        earlier = history.in_force(self.con)
        outdated = history.outdated(self.con) if any(each.sha256 == digest for each in earlier) else []
        for each in earlier if not faults and not (self.replaces or self.save_recipe) else ():
            is_same = (each.sha256, each.format, each.options, each.recipe) == (digest, formats, options, recipe)
            is_named_by_file = "{file}" in options and each.source != self._source
            if is_same and not is_named_by_file and each.load_id not in outdated:
                counts = (each.rows_read, each.rows_loaded, each.rows_set_aside)
                return LoadReport(each.load_id, self._source, formats, "unchanged", *counts)

        staged = []
        for index, plan in enumerate(plans):
            self._staged.append(table := f"_staged_{index}")
            slipped = staging.stage(self.con, plan.layout, table, reader.scratch_file())
            staged.append(SheetLoad(self.con, plan, table, slipped))
        may_correct = (path is not None or self.name is not None) and not self.append
        same_source = [
            each
            for each in earlier
            if (each.source == self._source and may_correct) or (each.sha256 == digest and each.load_id in outdated)
        ]
        with transaction(self.con, keep=not self.dry_run):
            report = self._store(staged, faults, same_source, lookups, identity)
            assert report.load_id is not None
            loads.record(self.con, report.load_id, identity, report.rows_read, report.rows_set_aside)
            self._keep_recipe(staged, report)
            self.progress("saving")
            if not self.dry_run:
                self.settle(self.con)
        report = replace(report, looks_up=any(script.sql("Look up") for script in scripts.values()))
        return replace(report, load_id=None, status="dry run") if self.dry_run else report

    def _open(self, data: "str | os.PathLike[str] | pd.DataFrame", reader: Reader) -> _File:
        if not isinstance(data, str | os.PathLike):
            self._source = self.name or FRAME
            if not hasattr(data, "reset_index"):
                raise SalmonError.of("not-a-path-or-frame", type=type(data).__name__)
            sheet = structured.open_frame(data, copy := reader.scratch_file())
            return _File([sheet], None, source_files.digest(copy), reader)
        path = Path(data).expanduser()
        self._source = self.name or files.relative(path, self.home)
        if path.is_dir() or not path.exists():
            raise SalmonError.of("folder-not-file" if path.is_dir() else "no-file-to-load", path=str(path))
        if not path.is_file():  # A pipe can be read only once.
            (copy := reader.scratch_file()).write_bytes(path.read_bytes())
            return _File(reader.sheets(copy), None, source_files.digest(copy), reader)
        return _File(reader.sheets(path), path, source_files.digest(path), reader)

    def _store(
        self,
        sheets: list[SheetLoad],
        fatal: list[Fault],
        same_source: list[history.Earlier],
        lookups: Lookups,
        identity: loads.Identity,
    ) -> LoadReport:
        con, load_id = self.con, loads.next_id(self.con)
        replaced = [each.load_id for each in same_source if each.options == identity.options]
        if self.replaces is not None:
            loads.require_active(con, self.replaces)
            replaced = sorted({*replaced, self.replaces})
        for old in replaced:
            loads.supersede(con, old, load_id)
        for sheet in sheets:
            self.progress("checking")
            if sheet.plan.script.is_own:
                refreshing.refresh(con)
            sheet.prepare(lookups, load_id)
            if sheet.is_cut_short:
                raise LoadRefused(self._source, list(map(sheet.plan.sheet.place, sheet.faults)), is_cut_short=True)
            self.progress("storing")
            sheet.script.insert(load_id, sheet.plan.sheet.name)
            subtotals.settle(con, load_id, sheet)
        tables = sorted({table for sheet in sheets for table, _ in sheet.plan.script.inserts})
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

        findings = self._findings + list(dict.fromkeys(each for sheet in sheets for each in sheet.findings))
        # The same file with other options is a correction if it gives figures for the same things, or the same catches.
        others = [each for each in same_source if each.load_id not in replaced]
        covered = history.covering_the_same(con, tables, load_id) if others else set()
        for each in others:
            if each.load_id in covered or ("catch" in tables and history.has_same_catches(con, each.load_id, load_id)):
                loads.supersede(con, each.load_id, load_id)
                replaced.append(each.load_id)
            elif not self.options.sheet and not self.options.where:
                findings.append(finding("loaded-with-other-options", load_id=each.load_id))
        fatal += renamed.faults(con, tables, load_id)
        if not self.append:
            fatal += history.double_counts(con, tables, load_id, len(sheets))
        in_order = [(sheet, sorted(sheet.faults, key=lambda fault: fault.line or 0)) for sheet in sheets]
        faults = list(dict.fromkeys(sheet.plan.sheet.place(fault) for sheet, of_rows in in_order for fault in of_rows))
        in_header = [fault for sheet in sheets for fault in sheet.faults if fault.line == sheet.plan.layout.header.line]
        if fatal or in_header or (faults and (not self.options.keep_good or read == aside)):
            raise LoadRefused(self._source, fatal + faults)
        set_aside = [each for sheet in sheets for each in sheet.set_aside_by_reason()]
        if read == aside:
            first = [f"{each.where}: {each.reason}" for each in set_aside[:3]]
            raise LoadRefused(self._source, [Fault.of("every-row-set-aside", reasons="; ".join(first))])
        if faults:
            names.settle(con, load_id, tables)
            findings.append(finding("faulty-rows-left-out", rows=len({(each.sheet, each.line) for each in faults})))
        if not self._is_trial:
            findings += history.winter_runs(con, tables, load_id)
            findings += history.overrides(con, tables, load_id)
            findings += renamed.near_misses(con, load_id)
        return LoadReport(
            load_id,
            self._source,
            identity.format,
            "loaded",
            read,
            read - aside,
            aside,
            set_aside,
            [each.in_file(self._source) for each in faults],
            replaced,
            corrections.between(con, replaced, load_id) if replaced and not self._is_trial else [],
            findings,
            summary=reading.summary(con, tables, load_id, with_years=not self._is_undated),
            readings=[sheet.reading() for sheet in sheets],
        )
