"""Columns that would not be read, though they may hold fish, ages or marks on the rows."""

import re
from collections.abc import Iterator
from itertools import pairwise

from salmon_wh.errors import Choice, Fault
from salmon_wh.findings import Finding, finding
from salmon_wh.ingest.tables import labels, proposals
from salmon_wh.ingest.tables.doubts.doubted import Table
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.ingest.values import ages, numbers
from salmon_wh.phrases import shorten

_USES = r"use[d_ ]?\w*|include\w*|usable|valid|keep"
_OMITS = r"exclude\w*|omit\w*|drop\w*|outlier|ignore\w*|remove\w*|reject\w*|do ?not ?use"
_YES, _NO = {"1", "y", "yes", "true", "t", "x"}, {"0", "n", "no", "false", "f"}
_COUNTS = re.compile(
    r"(^|[\W_])(n|no|num|cnt|qty|tot|total|sum|obs)($|[\W_])|count|number|freq|tally|fish$|sampled|aged", re.I
)
_NO_AGE = re.compile(r"(?!age|rec|ret|other|unaged|unk)[a-z]{2}", re.I)


def unread_figures(layout: Layout) -> list[int]:
    """The columns that hold numbers other than zero, and that are neither read nor ignored on request."""
    places = range(max(layout.width, max(layout.wide, default=0) + 2))
    return [
        place
        for place in places
        if place not in {*layout.spelled, *layout.ignored} and layout.header.has_figures(place)
    ]


def unread_ages(layout: Layout) -> list[int]:
    places = [place for place in unread_figures(layout) if place not in layout.beside and place < layout.width]
    aged = [place for place in places if any(map(ages.heading_token, layout.header.spellings[place]))]
    return aged if len(aged) > 1 and not layout.wide else []


def _flag(layout: Layout, place: int) -> dict[str, str] | None:
    """For a column that marks some rows as not to be used: the --where that leaves them out."""
    label, marks = layout.header.label(place), {text.lower().removesuffix(".0") for text in layout.header.cells(place)}
    words = "|".join(re.split(r"[\W_]+", label.lower()))
    is_use, is_omit = (
        any(re.fullmatch(pattern, word) for word in (label.lower(), *words.split("|"))) for pattern in (_USES, _OMITS)
    )
    bad = marks & (_YES if is_omit else _NO)
    if (is_use or is_omit) and marks - {"", "na"} <= _YES | _NO and (bad or (is_use and "" in marks and marks & _YES)):
        return {f"{label}!": "|".join(sorted(bad))}
    return None


def importance(layout: Layout, place: int) -> tuple[int, Finding | None]:
    """How much an unread column may matter, 0 being most, and why."""
    heading = layout.label(place)
    if _flag(layout, place):
        return 0, finding("unread-marks", heading=heading)
    if not layout.header.has_figures(place):
        return 3, None
    if place in unread_ages(layout):
        return 0, finding("unread-age", heading=heading)
    if proposals.could_be_fish(layout, place):
        quantity = proposals.quantity(layout, place)
        return 0 if quantity else 1, finding("unread-fish", heading=heading, quantity=quantity or "fish")
    return 2, finding("unread-numbers", heading=heading)


def fish_places(layout: Layout) -> list[int]:
    places = [place for name, place in layout.places.items() if layout.script.columns[name].type == "fish"]
    return places + (layout.wide if layout.script.wide and layout.script.wide.column.type == "fish" else [])


def strays(table: Table) -> Iterator[Fault]:
    """A column of figures among the ages, years or periods whose heading is none: its fish would be lost."""
    layout, wide = table.layout, table.layout.script.wide
    if not wide or not layout.wide or wide.headings == "any":
        return
    first, last = min(layout.wide), max(layout.wide)
    for place in unread_figures(layout):
        label = layout.header.label(place)
        if first < place < last or (place in (first - 1, last + 1) and re.search(r"\d|(?i:other|unaged|unk)", label)):
            may_be_ignored = not first < place < last and re.match(_NO_AGE, label)
            choices = [table.ignoring(place)] if may_be_ignored else []
            yield table.fault("stray-column", *choices, value=label or "(blank)", heading=label, kind=wide.headings)


def vague(table: Table) -> Iterator[Fault]:
    """A heading such as Total is taken for the fish only if no other column could be."""
    layout = table.layout
    places = [place for place in unread_figures(layout) if layout.header.label(place)]
    for name in sorted(layout.loose) if places else ():
        if layout.script.columns[name].type == "fish":
            heading, others = layout.label(layout.places[name]), list(map(layout.header.label, places))
            named = [heading, *(layout.header.label(at) for at in places if proposals.could_be_fish(layout, at))]
            choices = (Choice(f"The column '{each}' holds the {name}.", {"map": {name: each}}) for each in named[:4])
            yield table.fault("vague-heading", *choices, value=heading, name=name, format=table.format, others=others)


def siblings(table: Table) -> Iterator[Fault]:
    """Columns that are headed by a species, an age or the like, as those that are read are, but hold other fish."""
    layout, shape = table.layout, table.sheet.shape
    if not shape or not shape.headings:
        return
    free = [place for place in layout.unread if place not in {*layout.ignored, *shape.repeated}]
    for place in free if fish_places(layout) and shape.kinds else ():
        label = layout.header.label(place)
        named = shorten(", ".join(own[label] for own in shape.headings if label in own))
        if label == labels.GROUP and layout.find(label) not in map(layout.find, table.options.where):
            groups = list(dict.fromkeys(layout.header.cells(place)))
            yield table.fault(
                "groups-beside-ages",
                Choice(f"The columns of {' and '.join(groups)} are all fish, and add up.", {"ignore": [label]}),
                Choice(f"Only the columns of {groups[0]} are wanted.", {"where": {label: groups[0]}}),
                value=", ".join(groups),
                heading=label,
                group=groups[0],
            )
        elif named and proposals.could_be_fish(layout, place) and layout.header.has_figures(place):
            unwanted = Choice(f"{named} is not wanted.", {"ignore": [label]})
            yield table.fault("like-columns-left-out", unwanted, value=named, heading=label)


def unread_age(table: Table) -> Iterator[Fault]:
    """Fish that would load as not aged, beside a column that is named for their age."""
    layout = table.layout
    if table.format != "age-sample" or any("age" in name for name in layout.places):
        return
    places = [place for place in unread_figures(layout) if proposals.names_age(layout, place)]
    places.sort(key=lambda place: -proposals.wholeness(layout, place))
    if named := list(map(layout.header.label, places)):
        choices = (Choice(f"'{each}' holds the age.", {"map": {"age": each}}) for each in named[:3])
        yield table.fault("ages-left-out", *choices, value=shorten(", ".join(named)))


def use_flags(table: Table) -> Iterator[Fault]:
    asked = {table.layout.find(name.rstrip("!")) for name in table.options.where}
    for place in table.layout.unread:
        if place not in {*asked, *table.layout.ignored} and (where := _flag(table.layout, place)):
            label = table.layout.header.label(place)
            yield table.fault(
                "rows-marked-not-for-use",
                Choice(f"The rows that '{label}' rules out are left out.", {"where": where}),
                Choice("Every row is to be used.", {"ignore": [label]}),
                value=label,
            )


def _named_for(table: Table, quantity: str) -> list[int]:
    """The columns that are named for it, the likeliest first."""
    places = [place for place in table.layout.unread if place not in table.layout.ignored]
    places = [place for place in places if proposals.quantity(table.layout, place) == quantity]
    return sorted(places, key=lambda place: -proposals.wholeness(table.layout, place))


def left_behind(table: Table) -> Iterator[Fault]:
    """Recruits or spawners under a heading of the file's own."""
    readers = {}
    if not table.options.format and table.format in ("escapement", "spawner-harvest", "run-table"):
        readers["recruits"] = {"format": "spawner-recruit"}
    if table.format in ("brood-table", "return-table", "spawner-harvest") and "spawners" not in table.layout.places:
        readers["spawners"] = {}
    for name, more in readers.items():
        if named := list(map(table.layout.header.label, places := _named_for(table, name))):
            choices = [Choice(f"'{each}' holds the {name}.", {**more, "map": {name: each}}) for each in named[:2]]
            yield table.fault("quantity-left-out", *choices, table.ignoring(*places), value=named[0], name=name, **more)


def only_ages(table: Table) -> Iterator[Fault]:
    """A table of several series of fish, of which only the ages would be read."""
    layout = table.layout
    places = [at for at in layout.unread if at not in layout.ignored and proposals.could_be_fish(layout, at)]
    if table.format == "age-composition" and not table.options.format and len(places) > 2:
        wanted = Choice("Only the ages are wanted.", {"format": table.format})
        yield table.fault("only-ages-read", wanted, value=shorten(", ".join(map(layout.header.label, places))))


def ages_across(table: Table) -> Iterator[Fault]:
    """Columns of ages that a format of single fish would pass over."""
    if table.format == "age-sample" and "fish" not in table.layout.places and (places := unread_ages(table.layout)):
        yield table.fault("age-columns-left-out", value=shorten(", ".join(map(table.layout.header.label, places))))


def tallies(table: Table) -> Iterator[Fault]:
    """A column that may count the fish of each row, where each row would be read as one fish."""
    layout = table.layout
    if (
        table.format != "age-sample"
        or {"fish", "specimen"} & {*layout.places, *table.options.set}
        or unread_ages(layout)
    ):
        return
    free = [place for place in unread_figures(layout) if place in layout.unread]
    body = [cells for _, cells in layout.header.body]
    for place in sorted(free, key=lambda place: not _COUNTS.search(layout.header.label(place))):
        label, texts = layout.header.label(place), layout.header.cells(place)
        values = [value for value in map(numbers.figure, texts) if value is not None]
        counts_up = len(values) > 3 and sum(b - a == 1 for a, b in pairwise(values)) > 0.6 * len(values)
        others = {tuple(text for at, text in enumerate(cells) if at != place and at not in free) for cells in body}
        is_unique = 1 < len(body) == len(others) and "length_mm" not in layout.places
        is_named = _COUNTS.search(label) and proposals.could_be_fish(layout, place) and max(values) > 1
        if (is_unique or is_named) and not counts_up and not proposals.is_yearly(layout, place):
            is_share = max(values) <= 1 or re.search(r"(?i)%|perc|pct|prop|share", label)
            counted = Choice(f"'{label}' counts the fish of each row.", {"map": {"fish": label}})
            shared = Choice(f"'{label}' is each age's share.", {"format": "age-share", "map": {"proportion": label}})
            choices = [shared] if is_share else [counted] if proposals.could_be_fish(layout, place) else []
            one_each = Choice("Each row is one fish.", {"ignore": [label]})
            yield table.fault("tally-left-out", *choices, one_each, value=label)
            return
