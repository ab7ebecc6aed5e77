"""Which import script reads each sheet of a file. A format is chosen only when the header settles it."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from salmon_wh.errors import Fault, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.ingest import scripts
from salmon_wh.ingest.cells.sheet import NoRows, Sheet, Unreadable
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.tables import doubts, fitting, unmatched, unpacking
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.ingest.tables.proposals import Setting
from salmon_wh.ingest.values import numbers
from salmon_wh.ingest.values.cells import tidy

_NOT_A_STOCK = re.compile(
    r"(sheet|table|data|feuil|tabelle)?[\d\W]*|.*\b(catch|harvest|escapement|ages|spawners)\b.*|.*\.\w{3}", re.I
)


@dataclass(frozen=True)
class Plan:
    """How one sheet is to be read."""

    sheet: Sheet
    layout: Layout
    options: ReadOptions
    setting: Setting


def _holds_numbers(sheet: Sheet) -> bool:
    return sum(sum(numbers.read(tidy(cell), "point") is not None for cell in cells) > 1 for _, cells in sheet.head) > 1


def _with_species(options: ReadOptions, sheet: Sheet, layout: Layout) -> ReadOptions:
    """A stock is one species and one run, so those that have a column each are named apart."""
    kinds = [kind for kind in ("run", "species") if sheet.shape and kind in sheet.shape.kinds]
    stock = options.set.get("stock") or "{stock}" * ("stock" in layout.places)
    if not stock or not kinds or any(f"{{{kind}}}" in stock for kind in kinds) or {*kinds} <= {*options.where}:
        return options
    return replace(options, set={**options.set, "stock": " ".join([stock, *(f"{{{kind}}}" for kind in kinds)])})


def _listed_formats(sheets: list[Sheet]) -> dict[str, str] | None:
    """The formats that the Contents sheet of an exported workbook or a template gives for its sheets."""
    for sheet in sheets:
        for index, (_, header) in enumerate(sheet.head if sheet.name == "Contents" else ()):
            if "Sheet" in header and "Loads as" in header:
                rows = [dict(zip(header, cells, strict=False)) for _, cells in list(sheet.rows())[index + 1 :]]
                return {row["Sheet"]: row.get("Loads as", "") for row in rows if row.get("Sheet")}
    return None


def _chosen_sheets(sheets: list[Sheet], names: list[str]) -> list[Sheet]:
    by_name = {tidy(sheet.name).lower(): sheet for sheet in sheets if sheet.name}
    for name in names:
        if tidy(name).lower() not in by_name:
            known = [sheet.name for sheet in sheets if sheet.name]
            raise Unreadable.of("no-such-sheet", name=name, suggestion=suggestion(name, known))
    return (
        [sheet for key, sheet in by_name.items() if key in {tidy(name).lower() for name in names}] if names else sheets
    )


def plan(
    sheets: list[Sheet], options: ReadOptions, beside: Path | None, setting: Setting
) -> tuple[list[Plan], list[Fault], list[Finding]]:
    """A plan for each sheet that holds a table, the faults of those that cannot be read, and notes."""
    listed = {} if options.format else _listed_formats(sheets) or {}
    sheets = [sheet for sheet in _chosen_sheets(sheets, list(options.sheet)) if sheet.head]
    hidden = [sheet for sheet in sheets if sheet.is_hidden and not options.sheet]
    sheets = [sheet for sheet in sheets if sheet not in hidden]
    if listed and not options.sheet:
        sheets = [sheet for sheet in sheets if listed.get(sheet.name or "", sheet.name != "Contents")]
    if not sheets:
        raise NoRows.of("no-table")
    fitted = []
    for sheet in sheets:
        is_export = "source_line" in sheet.head[0][1]  # Its rows were checked when they were first loaded.
        name = options.format or listed.get(sheet.name or "")
        own = (
            replace(options, ages=options.ages or "mixed", repeats=options.repeats or "add" * is_export or None)
            if listed.get(sheet.name or "")
            else options
        )
        asked = scripts.named(name, beside) if name else None
        tried = [asked] if asked else [each for each in scripts.available(beside).values() if each.is_detected]
        if unpacked := unpacking.attempt(sheet, asked, own):
            shaped, name = unpacked
            found = fitting.candidates(shaped, [scripts.bundled_script(name)], own)
        else:
            shaped, found = fitting.shaped(sheet, tried, own)
        fitted.append((shaped, replace(own, format=name), found))
    setting = replace(setting, has_many_tables=len(sheets) > 1)
    settled = [found[0].script.name for _, _, found in fitted if len(found) == 1]

    plans, faults = [], []
    notes = [finding("hidden-sheet", sheet=sheet.name) for sheet in hidden]
    for sheet, own, found in fitted:
        # A sheet that could be two formats is the one that its neighbours are.
        found = [layout for layout in found if layout.script.name in settled] or found
        layout = found[0] if found else None
        if layout and layout.script.stock_from_sheet and ("stock",) in layout.lacks(set(own.set)):
            alike = sum(layout.script.name in [each.script.name for each in other] for _, _, other in fitted)
            if alike > 1 and not _NOT_A_STOCK.fullmatch(sheet.name or ""):
                own = replace(own, set={**own.set, "stock": "{sheet}"})
        if layout is None or layout.lacks(set(own.set)):
            if len(sheets) > 1 and not _holds_numbers(sheet):
                notes.append(finding("sheet-without-figures", sheet=sheet.name))
            else:
                faults.append(sheet.place(unmatched.fault(sheet, found, own, setting)))
        elif not layout.header.body:
            continue
        elif len(found) > 1:
            names = [each.script.name for each in found]
            choices = map(unmatched.as_choice, unmatched.by_likelihood(found, sheet, setting))
            tie = Fault.of("several-formats-fit", *choices, formats=names)
            faults.append(sheet.place(tie.at(sheet.name, layout.header.line)))
        else:
            plans.append(Plan(sheet, layout, _with_species(own, sheet, layout), setting))
            doubted = (
                layout.faults + doubts.about(layout, own, sheet, setting) + (sheet.shape.faults if sheet.shape else [])
            )
            faults += map(sheet.place, doubted)
    if not plans and not faults:
        raise NoRows.of("no-rows")
    if not faults:
        _check_options(plans, options)
    return plans, faults, notes


def _check_options(plans: list[Plan], options: ReadOptions) -> None:
    """An option that names nothing would be passed over in silence."""
    columns = {name for each in plans for name in each.layout.script.columns}
    headed = [each.layout.header.label(place) for each in plans for place in range(each.layout.width)]
    formats = sorted({each.layout.script.name for each in plans})
    if options.across and not any(options.across in each.sheet.shape.kinds for each in plans if each.sheet.shape):
        raise SalmonError.of("nothing-runs-across", name=options.across)
    for option, names in (("set", options.set), ("map", options.map)):
        for name in set(names) - columns:
            nearest = suggestion(name, columns)
            raise SalmonError.of("not-in-the-format", option=option, name=name, formats=formats, suggestion=nearest)
    is_reshaped = any(each.sheet.shape for each in plans)
    named = {
        "map": options.map.values(),
        "where": [name for test in options.where if (name := test.rstrip("!")) not in options.set],
        "recode": options.recode,
        "fill_down": options.fill_down,
        "ignore": () if is_reshaped else options.ignore,
    }
    for option, wanted in named.items():
        for name in wanted:
            if all(each.layout.find(name) is None for each in plans):
                nearest = suggestion(name, filter(None, headed))
                raise SalmonError.of("not-in-the-file", option=option, name=name, suggestion=nearest)
