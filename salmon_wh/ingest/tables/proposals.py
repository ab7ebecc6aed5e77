"""What a table could be given for the columns that it lacks: another of its columns, or a name from its title."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from salmon_wh.errors import Choice
from salmon_wh.ingest.tables import headings, labels, reshaping
from salmon_wh.ingest.values import numbers
from salmon_wh.ingest.values.cells import MISSING

if TYPE_CHECKING:
    from salmon_wh.ingest.cells.sheet import Sheet
    from salmon_wh.ingest.tables.layout import Layout

FRAME = "data frame"  # The name of one that is given none.

_PLAIN_WORDS = re.compile(
    r"\b(\w*\d\w*|table|appendix|sheet|data|file|final|copy|export|summary|report|annual|yearly|daily|total|estimated?s?"
    r"|escapements?|esc|spawners?|recruits?|counts?|catch(es)?|harvests?|landings|ages?|asl|samples?|broods?|returns?|runs?"
    r"|surveys?|weir|tower|sonar|passage|salmon|fish|by|of|for|the|in|at|and|to|from|years?|sex|length|composition|frame"
    r"|tall(y|ies)|numbers?|hist|harv|wide|long|agecomp|historic(al)?|season|input|new|sr)\b",
    re.I,
)
_WATER = re.compile(r"((?:[A-Z][\w'’.-]+ ){1,3})(River|Creek|Lakes?|Bay|Inlet|Slough|Sound|District|Dam|Fork)\b")
_NAMES = {
    "stock": (
        r"stock|river|stream|creek|system|pop|waterbody|watershed|tributary|basin|\bcu\b|unit|site|location|project"
        "|facility|dam|name"
    ),
    "fishery": r"fishery|district|sector|area|gear|user|type|region|location|name",
}
# The words that say what a table's fish are, and the formats that they speak for.
_KINDS = {
    "catch": (r"catch|harv|landings|landed|caught", ("catch", "spawner-harvest")),
    "sample": (r"sampl|\basl\b|scales?\b|\baged\b|tall(y|ies)|biodata", ("age-sample", "age-composition")),
    "survey": (r"surveys?\b|aerial|\bpeak", ("survey",)),
    "escapement": (r"\besc(a|p|\b)|spawn|weir|tower|sonar|passage|fence|fishway|ladder", ("escapement", "daily-count")),
    "brood": (r"brood|recruit", ("brood-table", "spawner-recruit", "return-by-age")),
    "run": (r"\bruns?\b|return", ("return-table", "run-table", "return-by-age")),
}

# The words, whole or cut short, by which a heading of a file's own names a quantity.
_QUANTITIES = {"recruits": r"recruit|\brec\b", "spawners": r"\besc(a|p|\b)|spawn|\bspn\b", "catch": r"harv|catch"}


@dataclass(frozen=True)
class Setting:
    """What is known of a file besides its cells."""

    file_name: str = ""
    names: Mapping[str, list[str]] = field(default_factory=dict)  # The warehouse's stocks and fisheries.
    has_many_tables: bool = False


def _words(text: str) -> str:
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z\d])|[\W_]", " ", text).split())


def name_in(text: str) -> str:
    """What is left of a title or a file's name without the words that any table might have."""
    if water := _WATER.search(text):
        return f"{' '.join(_PLAIN_WORDS.sub('', water[1]).split())} {water[2]}".strip()
    words = _PLAIN_WORDS.sub("", _words(text)).split()
    return " ".join(word[0].upper() + word[1:] for word in words) if 0 < len(words) < 5 else ""


def _titles(layout: "Layout", sheet: "Sheet", setting: Setting) -> dict[str, str]:
    """Each text that speaks of the whole table, with where it is."""
    texts = dict.fromkeys(layout.header.above[:6], "its title")
    return {sheet.name or "": "its sheet"} | texts | {setting.file_name: "the file's name"}


def kinds_named(layout: "Layout", sheet: "Sheet", setting: Setting) -> list[str]:
    """What its headings, title, sheet and file name say that its fish are."""
    own = [layout.header.label(place) for place in range(layout.width)]
    words = _words(" ".join([*own, *_titles(layout, sheet, setting)])).lower()
    return [kind for kind, (pattern, _) in _KINDS.items() if re.search(pattern, words)]


def is_named(layout: "Layout", sheet: "Sheet", setting: Setting) -> bool:
    return any(layout.script.name in _KINDS[kind][1] for kind in kinds_named(layout, sheet, setting))


def _texts(layout: "Layout", place: int) -> list[str]:
    return [text for text in layout.header.cells(place) if text.lower() not in MISSING]


def _share(layout: "Layout", place: int, pattern: str) -> float:
    texts = _texts(layout, place)
    return sum(bool(re.fullmatch(pattern, text)) for text in texts) / len(texts) if texts else 0


def is_yearly(layout: "Layout", place: int) -> bool:
    return _share(layout, place, r"(19|20)\d\d(\.0)?") > 0.8


def holds_dates(layout: "Layout", place: int) -> bool:
    return sum(map(labels.is_date, texts := _texts(layout, place))) > len(texts) / 2


def names_age(layout: "Layout", place: int) -> bool:
    is_age = _share(layout, place, r"\d([._]?\d)?") > 0.9
    return is_age and "age" in _words(layout.header.label(place)).lower().split()


def could_be_fish(layout: "Layout", place: int) -> bool:
    """Never a weight, a length, a rate or an identifier."""
    label, texts = _words(layout.header.label(place)).lower(), _texts(layout, place)
    other = r"weight|\b(wt|lbs?|pounds?|kgs?|tonnes|tons|mt|id|code|no|lat|lon)\b"
    other += r"|id$|\b(se|sd|cv|var|ci|lower|upper|pct|prop|per|rate)\b"
    other += r"|\bsource\b|\bage$|length|temp|flow|gauge|depth|percent"
    other += r"|cpue|effort|permits|boats|price|value usd|week|\bday\b|month"
    other += r"|julian|\b(doy|jd|fcst|diff|lwr|upp?r?|bnd|[lu]c[il]|error|ratio|ln|log)\b"
    other += r"|forecast|expected|goal|target|variance|\btime\b|\b[pq] \d\d?\b"
    is_figures = sum(numbers.figure(text) is not None for text in texts) > len(texts) / 2
    is_other = re.search(other, label.replace("no of", "")) or "%" in layout.header.label(place)
    return (
        is_figures
        and not is_other
        and not is_yearly(layout, place)
        and not names_age(layout, place)
        and headings.fits(headings.parse(label).unit, "fish")
    )


def quantity(layout: "Layout", place: int) -> str | None:
    """What a column of fish holds, if its heading has a word for it."""
    words = _words(layout.header.label(place)).lower()
    named = (name for name, pattern in _QUANTITIES.items() if re.search(pattern, words))
    return next(named, None) if could_be_fish(layout, place) else None


def wholeness(layout: "Layout", place: int) -> int:
    """How much a heading says that it is the whole or the chosen figure, and not a part or a running total."""
    label = layout.header.label(place)
    words = _words(label).lower()
    is_part = bool(labels.split(label, with_ages=False)[0].keys() - {"species"} or re.search(r"\bcum", words))
    return len(re.findall(r"\ball|\b(tot|total|est|estimated?|final|best)\b", words)) - is_part


def _likeness(layout: "Layout", place: int, name: str) -> bool:
    """True if a heading has a word of a column's own headings, by its first letters."""
    column = layout.script.columns[name]
    own = _words(" ".join((name, *column.aliases, *column.also))).lower()
    if named := quantity(layout, place):
        return bool(re.search(_QUANTITIES[named], own))
    stems = {word[:5] for word in own.split()} - {"of", "total"}
    return any(word[:5] in stems for word in _words(layout.header.label(place)).lower().split())


def _names(name: str, layout: "Layout", sheet: "Sheet", setting: Setting) -> Iterator[Choice]:
    if sheet.shape is None and reshaping.section_titles(sheet.head, layout.header.line):
        yield Choice(f"Each section is of the {name} in its title.", {"across": name})
    free = [
        place
        for place in range(layout.width)
        if place in layout.unread or place in _places_of(layout, "site", "area", "gear")
    ]
    named = [
        (re.search(word, _words(layout.header.label(place)).lower()), place)
        for word in _NAMES.get(name, name).split("|")
        for place in free
    ]
    named.sort(key=lambda each: _share(layout, each[1], r"\d+") > 0.8)  # A name comes before a number.
    worded = [place for place in layout.unread if _share(layout, place, r".*[^\W\d]{2}.*") > 0.8 and place == 0]
    for place in [
        *(place for match, place in named if match and _texts(layout, place) and not could_be_fish(layout, place)),
        *worded,
    ][:1]:
        label = layout.header.label(place)
        yield Choice(f"The column '{label}' names the {name}.", {"map": {name: label}}, True)
    if setting.has_many_tables and sheet.name and name_in(sheet.name):
        yield Choice(f"Each sheet is of the {name} that it is named for.", {"set": {name: "{sheet}"}}, True)
    titles = _titles(layout, sheet, setting)
    known = sorted(setting.names.get(name, ()), key=len, reverse=True)
    found = [
        (own, where)
        for text, where in titles.items()
        for own in known
        if f" {_words(own)} ".lower() in f" {_words(text)} ".lower()
    ]
    left = [(name_in(text), where) for text, where in titles.items() if name_in(text)]
    left = [
        each
        for each in left
        if name == "stock" or _WATER.search(each[0]) or "gear" in labels.split(each[0], with_ages=False)[0]
    ]
    found += sorted(left, key=lambda each: not _WATER.search(each[0]))
    value, where = (
        *found,
        (setting.file_name, "the file's name") if name == "stock" else ("Unnamed", "the file names none"),
    )[0]
    yield Choice(f"The {name} is {value} ({where}); change that if it is wrong.", {"set": {name: value}}, True)


def _places_of(layout: "Layout", *names: str) -> list[int]:
    return [layout.places[name] for name in names if name in layout.places]


def years(layout: "Layout", sheet: "Sheet", setting: Setting, name: str = "year") -> Iterator[Choice]:
    for label in [layout.header.label(place) for place in layout.unread if is_yearly(layout, place)][:1]:
        yield Choice(f"The column '{label}' holds the year.", {"map": {name: label}})
    if setting.has_many_tables and re.fullmatch(r"(19|20)\d\d", sheet.name or ""):
        yield Choice("Each sheet is of the year that it is named for.", {"set": {name: "{sheet}"}}, True)
    elif sheet.shape is None and reshaping.section_titles(sheet.head, layout.header.line):
        yield Choice("Each section is of the year in its title.", {"across": name})
    for text, where in _titles(layout, sheet, setting).items():
        if len(found := set(re.findall(r"(?<!\d)((?:19|20)\d\d)(?![\d]|[-–]\d\d\b)", text))) == 1:
            yield Choice(f"The year is {min(found)}, from {where}.", {"set": {name: min(found)}}, True)


def _figures(group: list[str], layout: "Layout", sheet: "Sheet") -> Iterator[Choice]:
    """A column that is named for another quantity is not offered."""
    merits = {}
    for place in (place for place in layout.unread if could_be_fish(layout, place)):
        name = max(group, key=lambda name: _likeness(layout, place, name))
        if (is_like := _likeness(layout, place, name)) or not quantity(layout, place):
            merits[place, name] = (is_like, bool(quantity(layout, place)), wholeness(layout, place))
    best = [key for key, merit in merits.items() if merit == max(merits.values())]
    free = layout.script.columns.keys() - layout.places.keys()
    kinds = [kind for kind in ("fishery", "stock", "area", "site") if kind in free]
    if len(best) > 1 and kinds and sheet.shape is None and not any(merit[2] for merit in merits.values()):
        yield Choice(f"Each column of figures is of one {kinds[0]}.", {"across": kinds[0]})
        best = best * (len(best) < 4)
    for place, name in best[:3]:
        label = layout.header.label(place)
        yield Choice(f"The column '{label}' holds the {name}.", {"map": {name: label}})


def for_lacking(group: tuple[str, ...], layout: "Layout", sheet: "Sheet", setting: Setting) -> tuple[Choice, ...]:
    """The answers to one lack, the likeliest first."""
    types = {name: layout.script.columns[name].type for name in group if name in layout.script.columns}
    found: list[Choice] = []
    for name, kind in types.items():
        for place in layout.unread if kind in ("year", "date", "age") else ():
            label, is_dated = layout.header.label(place), holds_dates(layout, place)
            if {"year": is_yearly(layout, place), "date": is_dated, "age": _likeness(layout, place, name)}[kind]:
                found.append(
                    Choice(f"The column '{label}' holds the {name.replace('_', ' ')}.", {"map": {name: label}})
                )
    if "year" in types.values() and not found:
        found += years(layout, sheet, setting, next(name for name, kind in types.items() if kind == "year"))
    if fish := [name for name, kind in types.items() if kind == "fish"]:
        found += _figures(fish, layout, sheet)
    if names := [name for name in types if name in _NAMES]:
        is_catch = kinds_named(layout, sheet, setting)[:1] == ["catch"] and "fishery" in names
        found += _names("fishery" if is_catch else names[0], layout, sheet, setting)
    return tuple(found)
