"""Which import script reads each sheet of a file. A format is chosen only when the header settles it."""

import re
from dataclasses import replace
from pathlib import Path

from salmon_wh.errors import Fault, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.ingest import scripts
from salmon_wh.ingest.cells.sheet import NoRows, Sheet, Unreadable
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.tables import doubts, fitting, unmatched, unpacking
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.ingest.tables.plan import Plan, Setting
from salmon_wh.ingest.values import numbers
from salmon_wh.ingest.values.cells import tidy

_NOT_A_STOCK = re.compile(
    r"(sheet|table|data|feuil|tabelle)?[\d\W]*|.*\b(catch|harvest|escapement|ages|spawners)\b.*|.*\.\w{3}", re.I
)


def _holds_numbers(sheet: Sheet) -> bool:
    return sum(sum(numbers.read(tidy(cell), "point") is not None for cell in cells) > 1 for _, cells in sheet.head) > 1


def _with_species(plan: Plan) -> Plan:
    """A stock is one species and one run, so those that have a column each are named apart."""
    options, shape = plan.options, plan.sheet.shape
    kinds = [kind for kind in ("run", "species") if shape and kind in shape.kinds]
    stock = options.set.get("stock") or ("{stock}" if "stock" in plan.layout.places else "")
    if not stock or not kinds or any(f"{{{kind}}}" in stock for kind in kinds) or {*kinds} <= {*options.where}:
        return plan
    return Plan(plan.layout, options.with_stock(" ".join([stock, *(f"{{{kind}}}" for kind in kinds)])), plan.setting)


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
    wanted = {tidy(name).lower() for name in names}
    return [sheet for key, sheet in by_name.items() if key in wanted] if names else sheets


def _fit(
    sheet: Sheet, options: ReadOptions, listed_format: str | None, beside: Path | None
) -> tuple[Sheet, ReadOptions, list[Layout]]:
    """The sheet in its best shape, the options that hold for it, and the layouts that fit it."""
    name = options.format or listed_format
    if listed_format:
        is_export = "source_line" in sheet.head[0][1]  # Its rows were checked when they were first loaded.
        repeats = options.repeats or ("add" if is_export else None)
        options = replace(options, ages=options.ages or "mixed", repeats=repeats)
    asked = scripts.named(name, beside) if name else None
    tried = [asked] if asked else [each for each in scripts.available(beside).values() if each.is_detected]
    if unpacked := unpacking.attempt(sheet, asked, options):
        sheet, name = unpacked
        layouts = fitting.candidates(sheet, [scripts.bundled_script(name)], options)
    else:
        sheet, layouts = fitting.shaped(sheet, tried, options)
    return sheet, replace(options, format=name), layouts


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
    fitted = [_fit(sheet, options, listed.get(sheet.name or ""), beside) for sheet in sheets]
    setting = replace(setting, has_many_tables=len(sheets) > 1)
    settled = [found[0].script.name for _, _, found in fitted if len(found) == 1]

    plans, faults = [], []
    notes = [finding("hidden-sheet", sheet=sheet.name) for sheet in hidden]
    for sheet, given, layouts in fitted:
        # A sheet that could be two formats is the one that its neighbours are.
        layouts = [layout for layout in layouts if layout.script.name in settled] or layouts
        if layouts and layouts[0].script.stock_from_sheet and ("stock",) in layouts[0].lacks(set(given.set)):
            alike = sum(layouts[0].script.name in [each.script.name for each in other] for _, _, other in fitted)
            if alike > 1 and not _NOT_A_STOCK.fullmatch(sheet.name or ""):
                given = given.with_stock("{sheet}")
        fits = [Plan(layout, given, setting) for layout in layouts]
        if not fits or fits[0].lacking:
            if len(sheets) > 1 and not _holds_numbers(sheet):
                notes.append(finding("sheet-without-figures", sheet=sheet.name))
            else:
                faults.append(sheet.place(unmatched.lack(fits) if fits else unmatched.no_header(sheet, setting)))
        elif not layouts[0].header.body:
            continue
        elif len(fits) > 1:
            faults.append(sheet.place(unmatched.tie(fits)))
        else:
            plans.append(_with_species(fits[0]))
            doubted = layouts[0].faults + doubts.about(fits[0]) + (sheet.shape.faults if sheet.shape else [])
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
    formats = sorted({each.format for each in plans})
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
