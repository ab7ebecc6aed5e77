"""Which import script reads each sheet of a file. A format is chosen only when the header settles it."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from salmon_wh.errors import Choice, Fault, SalmonError, shorten, suggest
from salmon_wh.ingest import limits, scripts
from salmon_wh.ingest.cells.sheet import NoRows, Sheet, Unreadable
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.scripts import Script
from salmon_wh.ingest.tables import doubts, headings, labels, proposals, reshaping
from salmon_wh.ingest.tables import layout as layouts
from salmon_wh.ingest.tables.layout import Header, Layout
from salmon_wh.ingest.tables.proposals import Setting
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
    setting: Setting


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
        for _, cells in layout.header.body[: limits.HEAD_ROWS]
        if (places := [place for place in layout.wide if place < len(cells)])
    ]
    shares = [abs(total - 1) < 0.03 or abs(total - 100) < 3 for total in sums if total]
    return not shares or (sum(shares) > len(shares) / 2) == (layout.script.wide.holds == "shares")


def _known(choices: list[Script], options: ReadOptions) -> set[str]:
    return {key for script in choices for key in script.keys} | set(map(headings.key, options.map.values()))


def _likely_headers(sheet: Sheet, choices: list[Script], options: ReadOptions) -> list[Header]:
    """The few rows, or pairs of rows, that hold the most headings known to any of the scripts."""
    known = _known(choices, options)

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


def _is_near(layout: Layout, options: ReadOptions) -> bool:
    """Only names can be added with --set, so a format that lacks nothing else may still be the right one."""
    columns, lacking = layout.script.columns, layout.lacks(set(options.set))
    return all(group[0] in columns and columns[group[0]].type == "name" for group in lacking)


def _candidates(sheet: Sheet, choices: list[Script], options: ReadOptions) -> list[Layout]:
    """The layouts that fit the sheet best: one, or several that the header cannot tell apart."""
    candidates = _likely_headers(sheet, choices, options)
    found = [layout for script in choices if (layout := _best_layout(script, candidates, options, sheet))]
    if len(choices) > 1:
        named = {*options.map, *options.set}
        found = [each for each in found if _has_signature(each, options) and _holds_what_it_should(each)]
        found = [each for each in found if named <= set(each.script.columns)] or found

    def merit(layout: Layout) -> tuple[bool, bool, float, int]:
        lacking, is_near = layout.lacks(set(options.set)), _is_near(layout, options)
        is_specific = layout.script.is_own or layout.script.is_agency
        return (
            is_near,
            is_near and is_specific,
            layout.score - 0.1 * len(layout.loose - {"brood_year"}),
            -len(lacking),
        )

    best = max(map(merit, found), default=None)
    return [layout for layout in found if merit(layout) == best]


def _holds_tallies(layout: Layout, options: ReadOptions) -> bool:
    """True if ages run across a table that has more than a row a year, or whose format wants them in a column."""
    if not layout.wide:
        return bool(doubts.unread_ages(layout)) and "fish" not in layout.places and "age" in layout.script.columns
    if any(labels.split(layout.header.label(place), with_ages=True)[0].keys() > {"age"} for place in layout.wide):
        return True
    further = {"sex", "gear", "date", "period", "site", "fishery"}
    keys = {key for name in further for key in scripts.named("age-sample", None).columns[name].keys}
    return not options.format and any(keys & layout.header.keys[place] for place in layout.unread)


def _stands(layout: Layout, options: ReadOptions) -> bool:
    """True if a table is whole as it is, so that its headings are not to be taken for data."""
    if not _is_near(layout, options) or options.across:
        return False
    is_firm = layout.wide or not any(layout.script.columns[name].type == "fish" for name in layout.loose)
    is_known = layout.script.is_agency or layout.script.is_own
    return is_known or bool(is_firm and not (layout.beside or layout.faults or _holds_tallies(layout, options)))


def _holds_the_whole(plain: Layout, shaped: Sheet) -> bool:
    """True if, beside a column for each sex or origin, another is named for the same quantity."""
    if not shaped.shape or not {*shaped.shape.kinds} & {"sex", "origin"} or "age" in shaped.shape.kinds:
        return False
    named = [(proposals.quantity(plain, place), proposals.wholeness(plain, place) < 0) for place in plain.unread]
    return any(quantity and is_part and (quantity, False) in named for quantity, is_part in named)


def _shaped(sheet: Sheet, choices: list[Script], options: ReadOptions) -> tuple[Sheet, list[Layout]]:
    """The sheet in the shape that a format fits best, with the layouts that fit it."""
    plain = _candidates(sheet, choices, options)
    if plain and _stands(plain[0], options):
        return sheet, plain
    known, best = _known([*choices, *scripts.built_in().values()], options), (sheet, plain)
    for with_ages in (False, True):
        if (
            with_ages
            and best[1]
            and best[1][0].wide
            and _is_near(best[1][0], options)
            and not _holds_tallies(best[1][0], options)
        ):
            break
        if not (shaped := reshaping.reshape(sheet, options, known, with_ages=with_ages)) or not shaped.shape:
            continue
        if plain and _holds_the_whole(plain[0], shaped):
            continue
        # A figure that several rows share would be counted once for each.
        found = [
            each
            for each in _candidates(shaped, choices, options)
            if not shaped.shape.repeated & {*doubts.fish_places(each)}
        ]
        found = [
            each
            for each in found
            if doubts.fish_places(each) or not shaped.shape.headings or "fish" not in shaped.head[0][1]
        ]
        if found and (_is_near(found[0], options) or not (best[1] and _is_near(best[1][0], options))):
            best = shaped, found
            if _stands(found[0], replace(options, across=None)):
                break
    return best


def _holds_numbers(sheet: Sheet) -> bool:
    return sum(sum(numbers.read(tidy(cell), "point") is not None for cell in cells) > 1 for _, cells in sheet.head) > 1


def _by_likelihood(found: list[Layout], sheet: Sheet, setting: Setting) -> list[Layout]:
    """Those that the file's own words speak for come first; then the commonest."""
    order = {each.script.name: [*_USUAL, each.script.name].index(each.script.name) for each in found}

    def unlikeliness(layout: Layout) -> tuple[bool, bool, int]:
        has_spawners = any(proposals.quantity(layout, place) == "spawners" for place in layout.unread)
        loses_them = has_spawners and layout.script.name == "catch"
        return loses_them, not proposals.is_named(layout, sheet, setting), order[layout.script.name]

    return sorted(found, key=unlikeliness)


def _as(layout: Layout) -> Choice:
    about = re.split(r"[.:]|, (?:with|as|one) ", layout.script.description)[0]
    return Choice(f"It is {layout.script.name}: {about[:1].lower()}{about[1:]}.", {"format": layout.script.name})


def _might_be(sheet: Sheet, found: list[Layout], options: ReadOptions, setting: Setting) -> list[Layout]:
    """For a table whose figures have headings of their own: the usual formats that could be given what they lack."""
    usual = [
        own
        for name in (*_USUAL, "survey", "spawner-recruit")
        for own in _candidates(sheet, [scripts.named(name, None)], options)
    ]
    fitting = [
        each
        for each in {each.script.name: each for each in (*usual, *found)}.values()
        if all(proposals.for_lacking(group, each, sheet, setting) for group in each.lacks(set(options.set)))
        and each.score >= found[0].score - 1
        and (each.script.name in _USUAL[:3] or proposals.is_named(each, sheet, setting) or each.score > 2)
        and ("date" in each.script.columns or not any("date" in other.places for other in usual))
    ]
    for each in _candidates(sheet, [scripts.named("spawner-harvest", None)], options):
        held = {proposals.quantity(each, place) for place in range(each.width)}
        if {"catch", "spawners"} <= held and "year" in each.places:
            return [each]
    named = [each for each in fitting if proposals.is_named(each, sheet, setting)]
    return _by_likelihood(named or fitting, sheet, setting)[:3]


def _unmatched(sheet: Sheet, found: list[Layout], options: ReadOptions, setting: Setting) -> Fault:
    other_sheets = " To load only some sheets, name them with --sheet." if setting.has_many_tables else ""
    if not found:
        line, cells = max(sheet.head[:10], key=lambda row: sum(map(bool, row[1])))
        problem = f"has no header that can be recognised (this line reads: {shorten(', '.join(cells), 120)})"
        remedy = "Name the format with --as and its columns with --map column=Heading; `salmon-wh formats` lists them."
        if len(sheet.head) > limits.HEAD_ROWS:
            remedy += f" The limit is {limits.HEAD_ROWS - 1} rows above the header."
        return Fault(problem, remedy + other_sheets, sheet.name, line)
    layout = (found := _by_likelihood(found, sheet, setting))[0]
    lacking = layout.lacks(set(options.set))
    if options.format or (len(found) == 1 and _is_near(layout, options)):
        choices = proposals.for_lacking(
            min(lacking, key=lambda group: group[0] in ("stock", "fishery")), layout, sheet, setting
        )
    else:
        choices = tuple(map(_as, found if _is_near(layout, options) else _might_be(sheet, found, options, setting)))
    headed = [layout.header.label(place) for place in range(layout.width)]
    headed = dict(sheet.shape.source.head)[layout.header.line // sheet.stride] if sheet.shape else headed
    seen = shorten(", ".join(each or "-" for each in headed), 160)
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
        choices=choices,
    )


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
            raise Unreadable(
                f"has no sheet named '{name}'", suggest(name, [sheet.name for sheet in sheets if sheet.name])
            )
    return (
        [sheet for key, sheet in by_name.items() if key in {tidy(name).lower() for name in names}] if names else sheets
    )


def plan(
    sheets: list[Sheet], options: ReadOptions, beside: Path | None, setting: Setting
) -> tuple[list[Plan], list[Fault], list[str]]:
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
        shaped, found = _shaped(sheet, [scripts.named(name, beside)] if name else detected, own)
        fitting.append((shaped, replace(own, format=name), found))
    setting = replace(setting, has_many_tables=len(sheets) > 1)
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
                faults.append(sheet.place(_unmatched(sheet, found, own, setting)))
        elif not layout.header.body:
            continue
        elif len(found) > 1:
            names = [each.script.name for each in found]
            remedy = f"Say which with {' or '.join(f'--as {name}' for name in names)}."
            choices = tuple(map(_as, _by_likelihood(found, sheet, setting)))
            tie = Fault(f"could be {' or '.join(names)}", remedy, sheet.name, layout.header.line, choices=choices)
            faults.append(sheet.place(tie))
        else:
            plans.append(Plan(sheet, layout, _with_species(own, sheet, layout), setting))
            doubted = (
                layout.faults + doubts.about(layout, own, sheet, setting) + (sheet.shape.faults if sheet.shape else [])
            )
            faults += map(sheet.place, doubted)
    if not plans and not faults:
        raise NoRows("holds no rows to load", "Enter the data under the headings, and save the file.")
    if not faults:
        _check_options(plans, options)
    return plans, faults, notes


def _check_options(plans: list[Plan], options: ReadOptions) -> None:
    """An option that names nothing would be passed over in silence."""
    columns = {name for each in plans for name in each.layout.script.columns}
    headed = [each.layout.header.label(place) for each in plans for place in range(each.layout.width)]
    formats = " or ".join(sorted({each.layout.script.name for each in plans}))
    if options.across and not any(options.across in each.sheet.shape.kinds for each in plans if each.sheet.shape):
        raise SalmonError(f"--across names '{options.across}', but no columns or sections are headed by its values.")
    for flag, names in (("--set", options.set), ("--map", options.map)):
        for name in set(names) - columns:
            raise SalmonError(
                f"{flag} names '{name}', which is no column of the format {formats}. {suggest(name, columns)}"
            )
    wanted = [("--map", heading) for heading in options.map.values()]
    wanted += [("--where", name.rstrip("!")) for name in options.where] + [
        ("--recode", name) for name in options.recode
    ]
    wanted += [("--fill-down", name) for name in options.fill_down]
    wanted += [("--ignore", heading) for heading in options.ignore]
    for flag, name in wanted:
        is_set = (flag == "--where" and name in options.set) or (
            flag == "--ignore" and any(each.sheet.shape for each in plans)
        )
        if not is_set and all(each.layout.find(name) is None for each in plans):
            raise SalmonError(
                f"{flag} names '{name}', which is no column of the file. {suggest(name, filter(None, headed))}"
            )
