"""A file that waits to be loaded: its sheet beside the loader's reading, its questions, and menus to change it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from htmltools import Tag, TagChild, tags

from salmon_wh import reference
from salmon_wh.api import Warehouse
from salmon_wh.app import forms, parts, worker
from salmon_wh.app.forms import Field
from salmon_wh.app.voice import for_screen
from salmon_wh.errors import Fault, Offer
from salmon_wh.ingest.options import CHOICES, YEAR_TO_GIVE, merged
from salmon_wh.ingest.preview import Preview
from salmon_wh.ingest.reading import Reading
from salmon_wh.phrases import shorten

_MOST_ROWS, _MOST_COLUMNS, _MOST_SHEETS, _MOST_FAULTS = 120, 40, 6, 8
_NOT_READ = "not read"
_SAME = {"stock": "Stock", "fishery": "Fishery", "species": "Species", "year": "Year"}
_MORE = (
    *(
        Field(f"set.{name}", f"{label} of every row", f"Fill this in if the file has no column for the {name}.")
        for name, label in _SAME.items()
    ),
    *(
        Field(name, label, told, choices=forms.choices(CHOICES[name], "As the file shows"))
        for name, label, told in (
            ("units", "Units", "What the columns of fish count, if their headings do not say."),
            ("ages", "Notation of ages", "European is 1.3, and Gilbert-Rich is 52."),
            ("date_order", "Order of dates", "Whether the month, the day or the year comes first."),
            ("blanks", "A blank count is", "Zero means that no fish came. Unknown means that no one looked."),
            ("counts", "Counts by date are", "Daily counts are each one day's. Cumulative ones are running totals."),
            ("decimal", "Decimal mark", "Whether a half is written 0.5 or 0,5."),
            ("repeats", "Repeated rows", "Add up rows for the same figure, or drop exact copies of a row."),
        )
    ),
    Field(
        "keep_good",
        "Load the good rows, and set the faulty aside",
        "Totals will then lack the faulty rows' fish.",
        "tick",
    ),
)
# The control for each option of a load. The app leaves out advice that names any other.
LABELS = forms.labels(_MORE) | {
    "format": "Kind of file",
    "sheet": "Sheet",
    "map": "Each column is read as",
    "ignore": "Not read",
    "set": "More ways to read it",
}


@dataclass(eq=False)
class Waiting:
    name: str
    path: Path
    options: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Shown:
    html: str
    offers: list[Offer]
    format: str | None
    roles: dict[str, str]  # What each heading's menu shows.


def answered(options: Mapping[str, Any], offer: Offer, given: Mapping[str, Any]) -> dict[str, Any]:
    return merged(merged(options, offer.options), forms.read(_asked(offer), given))


def changed(options: Mapping[str, Any], shown: Shown, given: Mapping[str, Any]) -> dict[str, Any]:
    """The options, after a change to the menus."""
    own = {name: value for name, value in options.items() if name not in {each.name for each in _MORE}}
    own["set"] = {name: value for name, value in options.get("set", {}).items() if name not in _SAME}
    own = merged(own, forms.read(_MORE, given))
    if "sheet" in given:
        own["sheet"] = [given["sheet"]] * bool(given["sheet"])
    if (kind := given.get("format") or None) != shown.format:
        own |= {"format": kind if kind in reference.formats().column("format") else None, "map": {}, "ignore": []}
        return {name: value for name, value in own.items() if value}
    for place, (heading, before) in enumerate(shown.roles.items()):
        if (role := given.get(f"role{place}", before)) != before:
            own["format"] = shown.format
            own["map"] = {name: each for name, each in own.get("map", {}).items() if each != heading}
            own["ignore"] = [each for each in own.get("ignore", ()) if each != heading] + [heading] * (
                role == _NOT_READ
            )
            own["map"] |= {role: heading} if role not in (_NOT_READ, "") else {}
    return {name: value for name, value in own.items() if value}


def _asked(offer: Offer) -> list[Field]:
    """What an answer needs to be told, or lets the user spell."""
    return [
        Field(
            f"set.{name}",
            name.capitalize(),
            f"The file does not give the {name}, so this is used for every row.",
            required=True,
        )
        for name, value in offer.options.get("set", {}).items()
        if value == YEAR_TO_GIVE or (name in ("stock", "fishery") and "{" not in value)
    ]


def _faults(faults: list[Fault], *, with_remedies: bool) -> Iterator[Tag]:
    """A remedy is given once, after the last fault that it would mend."""
    remedies = [for_screen(fault, LABELS, "advice") if with_remedies else "" for fault in faults[:_MOST_FAULTS]]
    for place, (fault, remedy) in enumerate(zip(faults, remedies, strict=False)):
        yield tags.li(fault.statement, tags.p(remedy) if remedy and remedy not in remedies[place + 1 :] else None)
    if more := len(faults[_MOST_FAULTS:]):
        yield tags.li(f"And {more:,} more.")


def _verdict(name: str, found: Preview) -> Iterator[TagChild]:
    if report := found.report:
        told = (
            f"This file is already loaded, as load {report.load_id}."
            if report.status == "unchanged"
            else report.summary
        )
        yield tags.p(told, class_="finding")
        yield (
            tags.p(f"It is read as {report.format}. Check that against what you know of the file, then load it.")
            if report.summary
            else None
        )
        yield tags.p(f"It takes the place of the earlier {name}.") if report.replaced else None
        warnings = [for_screen(each, LABELS) for each in report.findings if each.is_warning]
        notes = [for_screen(each, LABELS) for each in report.findings if not each.is_warning]
        yield from (tags.p(each, class_="warning") for each in warnings)
        aside = [f"Set aside, {each.where}: {each.reason}" for each in report.set_aside[:6]]
        yield tags.ul(*map(tags.li, aside + notes))
        yield parts.button("Load this file", "load", "Store its rows. You can undo it.", class_="main")
        return
    yield tags.p(
        "This file needs an answer." if found.offers else "This file cannot be loaded as it is.",
        class_="warning",
        role="alert",
    )
    yield tags.ul(*_faults(found.faults, with_remedies=not found.offers))
    for place, offer in enumerate(found.offers):
        values = {"set": {key: value for key, value in offer.options.get("set", {}).items() if value != YEAR_TO_GIVE}}
        content = [
            tags.p(tags.strong(offer.means), f" That gives {offer.summary}"),
            *forms.drawn(_asked(offer), values),
        ]
        yield forms.form(
            "answer", *content, forms.submit("Yes, read it so", "Nothing is stored yet."), offer=place
        ).add_class("offer")
    if not found.offers:
        yield tags.p("Change how it is read below; or correct the file, save it, and drop it here again.")


def _header(rows: list[tuple[int, list[str]]], reading: Reading | None) -> int:
    """Where the file is not understood, the first of the fullest lines."""
    return reading.header_line if reading else max(rows[:30], key=lambda row: sum(map(bool, row[1])))[0]


def _sheet(name: str | None, rows: list[tuple[int, list[str]]], reading: Reading | None, faults: list[Fault]) -> Tag:
    header = _header(rows, reading)
    headings = [" ".join(each.split()) for each in dict(rows).get(header, [])]
    roles = {each.heading: each.role for each in reading.columns} if reading else {}
    unread = {place for place, each in enumerate(headings) if roles.get(each, "") is None}
    aside = {line: each["reason"] for each in (reading.set_aside if reading else ()) for line in each["lines"]}
    wrong = {(each.line, each.column): each.problem for each in faults if each.sheet in (name, None)}
    faulty = {line for line, _ in wrong}

    def row(line: int, cells: list[str]) -> Tag:
        own = [
            tags.td(
                shorten(text, 40),
                class_="fault" if (line, heading) in wrong else "unread" if place in unread else None,
                title=wrong.get((line, heading)),
            )
            for place, (text, heading) in enumerate(
                zip(cells[:_MOST_COLUMNS], [*headings, *[""] * _MOST_COLUMNS], strict=False)
            )
        ]
        look = (
            "header"
            if line == header
            else "aside"
            if line in aside or line < header
            else "faulty"
            if line in faulty
            else None
        )
        return tags.tr(tags.th(str(line), scope="row"), *own, class_=look, title=aside.get(line))

    shown = [each for place, each in enumerate(rows) if place < _MOST_ROWS or each[0] in faulty or each[0] in aside]
    grid = tags.div(tags.table(*(row(*each) for each in shown)), class_="sheet", tabindex="0")
    return tags.div(tags.h4(f"Sheet {name}") if name else None, grid)


def _menus(found: Preview, options: Mapping[str, Any]) -> tuple[Tag, str | None, dict[str, str]]:
    readings, known = found.report.readings if found.report else [], reference.formats()
    kinds = {each.format for each in readings} or {options.get("format", "")}
    kind = (kinds.pop() or None) if len(kinds) == 1 else None
    roles = {each.heading: each.role or _NOT_READ for reading in readings for each in reading.columns if each.heading}
    if not readings and found.sheets:
        rows = next(own for name, own in found.sheets.items() if name in options.get("sheet", [name]))
        told = {heading: role for role, heading in options.get("map", {}).items()} | dict.fromkeys(
            options.get("ignore", ()), _NOT_READ
        )
        roles = {each: told.get(each, "") for each in dict(rows)[_header(rows, None)] if each.strip()}
    roles = dict(list(roles.items())[:_MOST_COLUMNS]) if kind in known.column("format") else {}
    about = dict(zip(known.column("format"), known.column("description"), strict=True))
    fields = [
        Field(
            "format",
            "Kind of file",
            about.get(kind, "What the file holds. Choose it if it was not recognised."),
            choices=forms.choices(about, "Work it out"),
        )
    ]
    if len(found.sheets) > 1:
        fields.append(
            Field(
                "sheet", "Sheet", "Load one sheet alone.", choices=forms.choices(found.sheets, "All that hold tables")
            )
        )
    meanings = {name: means for name, means, _ in reference.columns_of(str(kind))} if roles else {}
    menu = (
        ({} if readings else {"": "By its heading"})
        | {_NOT_READ: "Not read"}
        | {name: name.replace("_", " ") for name in meanings}
    )
    columns = [
        Field(f"role{place}", heading, meanings.get(role) or "What this column holds.", choices=menu).drawn(
            {f"role{place}": role}
        )
        for place, (heading, role) in enumerate(roles.items())
    ]
    values = {**options, "format": kind, "sheet": next(iter(options.get("sheet", ())), None)}
    read_as = [tags.h4("Each column is read as"), tags.div(*columns, class_="roles")] if columns else []
    content = [*forms.drawn(fields, values), *read_as, forms.folded("More ways to read it", _MORE, options)]
    return forms.form("change", *content, on_change="change"), kind, roles


def show(wh: Warehouse, file: Waiting, others: int) -> Shown:
    found = wh.preview(file.path, name=file.name, progress=worker.tell, **file.options)
    readings = {each.sheet: each for each in found.report.readings} if found.report else {}
    names = [name for name in found.sheets if name in (readings or file.options.get("sheet") or found.sheets)]
    faults = found.report.faults if found.report else found.faults
    menus, kind, roles = _menus(found, file.options)
    key = tags.p(
        tags.span("Grey columns", class_="unread"),
        " are not read. ",
        tags.s("Struck rows"),
        " are set aside. ",
        tags.span("Red cells", class_="fault"),
        " are at fault. Only the top of a long file is shown.",
        class_="caption",
    )
    buttons = [parts.button("Skip this file", "skip", "Leave it out. Nothing of it is stored.")]
    buttons += [parts.button("Start again", "reset", "Forget the answers given for this file.")] * bool(file.options)
    html = parts.joined(
        tags.div(
            tags.h2(file.name, tags.small(f" and {others} more waiting") if others else None),
            tags.div(
                tags.div(
                    *(_sheet(name, found.sheets[name], readings.get(name), faults) for name in names[:_MOST_SHEETS]),
                    key if names else None,
                ),
                tags.div(*_verdict(file.name, found), *buttons, menus),
                class_="halves",
            ),
            class_="card waiting-file",
        )
    )
    return Shown(html, found.offers, kind, roles)
