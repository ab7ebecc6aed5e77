"""Which import script reads each sheet of a file. A format is chosen only when the header settles it."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from salmon_wh.errors import Fault, SalmonError, shorten, suggest
from salmon_wh.ingest import scripts
from salmon_wh.ingest.cells.sheet import NoRows, Sheet, Unreadable
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.scripts import Script
from salmon_wh.ingest.tables import doubts, headings
from salmon_wh.ingest.tables import layout as layouts
from salmon_wh.ingest.tables.layout import Header, Layout
from salmon_wh.ingest.values import numbers
from salmon_wh.ingest.values.cells import tidy

_HEADERS_TRIED = 5
_USUAL = ("escapement", "catch", "daily-count", "age-sample")  # Of formats that fit equally badly, the one to suggest.
_NOT_A_STOCK = re.compile(
    r"(sheet|table|data|feuil|tabelle)?[\d\W]*|.*\b(catch|harvest|escapement|ages|spawners)\b.*|.*\.\w{3}", re.I
)


@dataclass(frozen=True)
class Plan:
    """How one sheet is to be read."""

    sheet: Sheet
    layout: Layout
    options: ReadOptions


def _best_layout(script: Script, candidates: list[Header], options: ReadOptions, sheet: Sheet) -> Layout | None:
    found = (layouts.match(script, header, options, sheet.name) for header in candidates)
    given = set(options.set) | ({"stock"} if script.stock_from_sheet else set())

    def merit(layout: Layout) -> tuple[int, float, int]:
        # A second row that only gives units belongs to the header; otherwise the first header found does.
        gives_units = layout.header.lower_row is not None and any(
            re.fullmatch(r"\(.*\)", layout.header.lower_row[place]) for place in layout.spelled
        )
        return -len(layout.lacks(given)), layout.score, gives_units

    return max((layout for layout in found if layout and layout.spelled), key=merit, default=None)


def _has_signature(layout: Layout, options: ReadOptions) -> bool:
    keys = {headings.key(spelling) for spellings in layout.header.spellings for spelling in spellings}
    keys |= {f":{name}" for name in {*layout.places, *options.set} - layout.loose}

    def has(part: str) -> bool:
        if part[0] == "!":
            return not has(part[1:])
        if part[0] == "^":
            return any(re.search(part[1:], text.lower()) for text in layout.header.above)
        if part[0] == "~":
            return any(re.search(part[1:], key) for key in keys if key[:1] != ":")
        return (part if part[0] == ":" else headings.key(part)) in keys

    if layout.script.reads_all and layout.unread:
        return False
    return not layout.script.signature or any(all(map(has, each)) for each in layout.script.signature)


def _holds_what_it_should(layout: Layout) -> bool:
    """Shares sum to 1 or 100 across each row; fish do not."""
    if not layout.script.wide or not layout.script.wide.holds or not layout.wide:
        return True
    if "sample_size" in layout.places:
        return True
    sums = [
        sum(numbers.read(cell, "point") or numbers.read(cell, "comma") or 0 for cell in map(cells.__getitem__, places))
        for _, cells in layout.header.body
        if (places := [place for place in layout.wide if place < len(cells)])
    ]
    shares = [abs(total - 1) < 0.03 or abs(total - 100) < 3 for total in sums if total]
    return not shares or (sum(shares) > len(shares) / 2) == (layout.script.wide.holds == "shares")


def _likely_headers(sheet: Sheet, choices: list[Script], options: ReadOptions) -> list[Header]:
    """The few rows, or pairs of rows, that hold the most headings known to any of the scripts."""
    known = {key for script in choices for key in script.keys}
    known |= set(map(headings.key, options.map.values()))

    def headings_in(header: Header) -> float:
        named = sum(bool(known & keys) for keys in header.keys)
        wide = (
            any(layouts.wide_token(kind, each) for each in spellings for kind in ("age", "circulus"))
            for spellings in header.spellings
        )
        return named and named + 0.1 * sum(wide)

    counted = [
        (count, order, header) for order, header in enumerate(layouts.headers(sheet)) if (count := headings_in(header))
    ]
    best = sorted(counted, key=lambda each: (-each[0], each[1]))[:_HEADERS_TRIED]
    return [header for _, _, header in sorted(best, key=lambda each: each[1])]


def _candidates(sheet: Sheet, choices: list[Script], options: ReadOptions) -> list[Layout]:
    """The layouts that fit the sheet best: one, or several that the header cannot tell apart."""
    candidates = _likely_headers(sheet, choices, options)
    found = [layout for script in choices if (layout := _best_layout(script, candidates, options, sheet))]
    if len(choices) > 1:
        named = {*options.map, *options.set}
        found = [each for each in found if _has_signature(each, options) and _holds_what_it_should(each)]
        found = [each for each in found if named <= set(each.script.columns)] or found

    def merit(layout: Layout) -> tuple[bool, bool, float, int]:
        lacking = layout.lacks(set(options.set))
        # Only names can be added with --set, so a format that lacks nothing else may still be the right one.
        is_near = all(
            layout.script.columns.get(group[0], scripts.Column("", "number")).type == "name" for group in lacking
        )
        is_specific = layout.script.is_own or layout.script.is_agency
        return (
            is_near,
            is_near and is_specific,
            layout.score - 0.1 * len(layout.loose - {"brood_year"}),
            -len(lacking),
        )

    best = max(map(merit, found), default=None)
    return [layout for layout in found if merit(layout) == best]


def _holds_numbers(sheet: Sheet) -> bool:
    return sum(sum(numbers.read(tidy(cell), "point") is not None for cell in cells) > 1 for _, cells in sheet.head) > 1


def _unmatched(sheet: Sheet, found: list[Layout], options: ReadOptions, has_others: bool) -> Fault:
    other_sheets = " To load only some sheets, name them with --sheet." if has_others else ""
    if not found:
        line, cells = max(sheet.head[:10], key=lambda row: sum(map(bool, row[1])))
        problem = f"has no header that can be recognised (this line reads: {shorten(', '.join(cells), 120)})"
        remedy = "Name the format with --as and its columns with --map column=Heading; `salmon-wh formats` lists them."
        return Fault(problem, remedy + other_sheets, sheet.name, line)
    layout = min(found, key=lambda each: [*_USUAL, each.script.name].index(each.script.name))
    lacking = layout.lacks(set(options.set))
    seen = shorten(", ".join(layout.header.label(place) or "-" for place in range(layout.width)), 160)
    wanted = " and ".join(" or ".join(group) for group in lacking)
    first = lacking[0][0]
    remedy = f'If a column holds it, use --map {first}="Heading"; if it is the same on every row, --set {first}=VALUE.'
    return Fault(
        f"{'is to be' if options.format else 'looks like'} the format {layout.script.name}, but lacks {wanted} "
        f"(its headings are: {seen})",
        ("Head each such column as the format expects." if " " in first else remedy)
        + ("" if options.format else " If it is another format, name that with --as.")
        + other_sheets,
        sheet.name,
        layout.header.line,
    )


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
            raise Unreadable(
                f"has no sheet named '{name}'", suggest(name, [sheet.name for sheet in sheets if sheet.name])
            )
    return (
        [sheet for key, sheet in by_name.items() if key in {tidy(name).lower() for name in names}] if names else sheets
    )


def plan(sheets: list[Sheet], options: ReadOptions, beside: Path | None) -> tuple[list[Plan], list[Fault], list[str]]:
    """A plan for each sheet that holds a table, the faults of those that cannot be read, and notes."""
    listed = {} if options.format else _listed_formats(sheets) or {}
    sheets = [sheet for sheet in _chosen_sheets(sheets, list(options.sheet)) if sheet.head]
    hidden = [sheet for sheet in sheets if sheet.is_hidden and not options.sheet]
    sheets = [sheet for sheet in sheets if sheet not in hidden]
    if listed and not options.sheet:
        sheets = [sheet for sheet in sheets if listed.get(sheet.name or "", sheet.name != "Contents")]
    if not sheets:
        raise NoRows("holds no table to load", "Check that it is the right file, and that it was saved.")
    detected = [script for script in scripts.available(beside).values() if script.is_detected]
    fitting = []
    for sheet in sheets:
        is_export = "source_line" in sheet.head[0][1]  # Its rows were checked when they were first loaded.
        name = options.format or listed.get(sheet.name or "")
        own = (
            replace(options, ages=options.ages or "mixed", repeats=options.repeats or "add" * is_export or None)
            if listed.get(sheet.name or "")
            else options
        )
        fitting.append((sheet, own, _candidates(sheet, [scripts.named(name, beside)] if name else detected, own)))
    settled = [found[0].script.name for _, _, found in fitting if len(found) == 1]

    plans, faults = [], []
    notes = [f"The hidden sheet '{sheet.name}' was passed over. To load it, name it with --sheet." for sheet in hidden]
    for sheet, own, found in fitting:
        # A sheet that could be two formats is the one that its neighbours are.
        found = [layout for layout in found if layout.script.name in settled] or found
        layout = found[0] if found else None
        if layout and layout.script.stock_from_sheet and ("stock",) in layout.lacks(set(own.set)):
            alike = sum(layout.script.name in [each.script.name for each in other] for _, _, other in fitting)
            if alike > 1 and not _NOT_A_STOCK.fullmatch(sheet.name or ""):
                own = replace(own, set={**own.set, "stock": "{sheet}"})
        if layout is None or layout.lacks(set(own.set)):
            if len(sheets) > 1 and not _holds_numbers(sheet):
                notes.append(f"The sheet '{sheet.name}' holds no table of figures, and was passed over.")
            else:
                faults.append(_unmatched(sheet, found, own, len(sheets) > 1))
        elif not layout.header.body:
            continue
        elif len(found) > 1:
            names = [each.script.name for each in found]
            remedy = f"Say which with {' or '.join(f'--as {name}' for name in names)}."
            faults.append(Fault(f"could be {' or '.join(names)}", remedy, sheet.name, layout.header.line))
        else:
            plans.append(Plan(sheet, layout, own))
            faults += layout.faults + doubts.about(layout, own, sheet.name)
    if not plans and not faults:
        raise NoRows("holds no rows to load", "Enter the data under the headings, and save the file.")
    if not faults:
        _check_options(plans, options)
    return plans, faults, notes


def _check_options(plans: list[Plan], options: ReadOptions) -> None:
    """An option that names nothing would be passed over in silence."""
    columns = {name for each in plans for name in each.layout.script.columns}
    labels = [each.layout.header.label(place) for each in plans for place in range(each.layout.width)]
    formats = " or ".join(sorted({each.layout.script.name for each in plans}))
    for flag, names in (("--set", options.set), ("--map", options.map)):
        for name in set(names) - columns:
            raise SalmonError(
                f"{flag} names '{name}', which is no column of the format {formats}. {suggest(name, columns)}"
            )
    wanted = [("--map", heading) for heading in options.map.values()]
    wanted += [("--where", name) for name in options.where] + [("--recode", name) for name in options.recode]
    wanted += [("--fill-down", name) for name in options.fill_down]
    wanted += [("--ignore", heading) for heading in options.ignore]
    for flag, name in wanted:
        is_set = flag == "--where" and name in options.set
        if not is_set and all(each.layout.find(name) is None for each in plans):
            raise SalmonError(
                f"{flag} names '{name}', which is no column of the file. {suggest(name, filter(None, labels))}"
            )
