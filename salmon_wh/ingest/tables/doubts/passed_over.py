"""Columns that would not be read, though they may hold fish, ages or marks on the rows."""

import re
from collections.abc import Iterator
from itertools import pairwise

from salmon_wh.errors import Choice, Fault
from salmon_wh.findings import Finding, finding
from salmon_wh.ingest import scripts
from salmon_wh.ingest.tables import labels, proposals
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.ingest.tables.plan import Plan
from salmon_wh.ingest.values import ages, numbers
from salmon_wh.phrases import shorten

_WORDS = scripts.words("lists")
_YES, _NO = {"1", "y", "yes", "true", "t", "x"}, {"0", "n", "no", "false", "f"}
_COUNTS = re.compile(_WORDS["counts"], re.I)
_NO_AGE = re.compile(r"(?!age|rec|ret|other|unaged|unk)[a-z]{2}", re.I)


def unread_figures(layout: Layout) -> list[int]:
    """The columns that hold numbers other than zero, and that are neither read nor ignored on request."""
    places = range(max(layout.width, max(layout.wide, default=0) + 2))
    known = {*layout.spelled, *layout.ignored}
    return [place for place in places if place not in known and layout.header.has_figures(place)]


def unread_ages(layout: Layout) -> list[int]:
    places = [place for place in unread_figures(layout) if place not in layout.beside and place < layout.width]
    aged = [place for place in places if any(map(ages.heading_token, layout.header.spellings[place]))]
    return aged if len(aged) > 1 and not layout.wide else []


def _flag(layout: Layout, place: int) -> dict[str, str] | None:
    """For a column that marks some rows as not to be used: the --where that leaves them out."""
    label, marks = layout.header.label(place), {text.lower().removesuffix(".0") for text in layout.header.cells(place)}
    words = [label.lower(), *re.split(r"[\W_]+", label.lower())]
    is_use, is_omit = (any(re.fullmatch(_WORDS[kind], word) for word in words) for kind in ("uses", "omits"))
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


def strays(plan: Plan) -> Iterator[Fault]:
    """A column of figures among the ages, years or periods whose heading is none: its fish would be lost."""
    layout, wide = plan.layout, plan.layout.script.wide
    if not wide or not layout.wide or wide.headings == "any":
        return
    first, last = min(layout.wide), max(layout.wide)
    for place in unread_figures(layout):
        label = layout.header.label(place)
        if first < place < last or (place in (first - 1, last + 1) and re.search(r"\d|(?i:other|unaged|unk)", label)):
            may_be_ignored = not first < place < last and re.match(_NO_AGE, label)
            choices = [plan.ignoring(place)] if may_be_ignored else []
            yield plan.fault("stray-column", *choices, value=label or "(blank)", heading=label, kind=wide.headings)


def vague(plan: Plan) -> Iterator[Fault]:
    """A heading such as Total is taken for the fish only if no other column could be."""
    layout = plan.layout
    places = [place for place in unread_figures(layout) if layout.header.label(place)]
    for name in sorted(layout.loose) if places else ():
        if layout.script.columns[name].type == "fish":
            heading, others = layout.label(layout.places[name]), layout.header.labels(places)
            named = [heading, *(layout.header.label(at) for at in places if proposals.could_be_fish(layout, at))]
            choices = (Choice(f"The column '{each}' holds the {name}.", {"map": {name: each}}) for each in named[:4])
            yield plan.fault("vague-heading", *choices, value=heading, name=name, format=plan.format, others=others)


def siblings(plan: Plan) -> Iterator[Fault]:
    """Columns that are headed by a species, an age or the like, as those that are read are, but hold other fish."""
    layout, shape = plan.layout, plan.sheet.shape
    if not shape or not shape.headings:
        return
    free = [place for place in layout.unexplained if place not in shape.repeated]
    for place in free if fish_places(layout) and shape.kinds else ():
        label = layout.header.label(place)
        named = shorten(", ".join(own[label] for own in shape.headings if label in own))
        if label == labels.GROUP and layout.find(label) not in map(layout.find, plan.options.where):
            groups = list(dict.fromkeys(layout.header.cells(place)))
            every = Choice(f"The columns of {' and '.join(groups)} are all fish, and add up.", {"ignore": [label]})
            one = Choice(f"Only the columns of {groups[0]} are wanted.", {"where": {label: groups[0]}})
            yield plan.fault("groups-beside-ages", every, one, value=", ".join(groups), heading=label, group=groups[0])
        elif named and proposals.could_be_fish(layout, place) and layout.header.has_figures(place):
            unwanted = Choice(f"{named} is not wanted.", {"ignore": [label]})
            yield plan.fault("like-columns-left-out", unwanted, value=named, heading=label)


def unread_age(plan: Plan) -> Iterator[Fault]:
    """Fish that would load as not aged, beside a column that is named for their age."""
    layout = plan.layout
    if plan.format != "age-sample" or any("age" in name for name in layout.places):
        return
    places = [place for place in unread_figures(layout) if proposals.names_age(layout, place)]
    places.sort(key=lambda place: -proposals.wholeness(layout, place))
    if named := layout.header.labels(places):
        choices = (Choice(f"'{each}' holds the age.", {"map": {"age": each}}) for each in named[:3])
        yield plan.fault("ages-left-out", *choices, value=plan.listed(places))


def use_flags(plan: Plan) -> Iterator[Fault]:
    asked = {plan.layout.find(name.rstrip("!")) for name in plan.options.where}
    for place in plan.layout.unexplained:
        if place not in asked and (where := _flag(plan.layout, place)):
            label = plan.layout.header.label(place)
            left_out = Choice(f"The rows that '{label}' rules out are left out.", {"where": where})
            used = Choice("Every row is to be used.", {"ignore": [label]})
            yield plan.fault("rows-marked-not-for-use", left_out, used, value=label)


def left_behind(plan: Plan) -> Iterator[Fault]:
    """Recruits or spawners under a heading of the file's own."""
    readers = {}
    if not plan.options.format and plan.format in ("escapement", "spawner-harvest", "run-table"):
        readers["recruits"] = {"format": "spawner-recruit"}
    if plan.format in ("brood-table", "return-table", "spawner-harvest") and "spawners" not in plan.layout.places:
        readers["spawners"] = {}
    for name, more in readers.items():
        places = [place for place in plan.layout.unexplained if proposals.quantity(plan.layout, place) == name]
        places.sort(key=lambda place: -proposals.wholeness(plan.layout, place))
        if named := plan.layout.header.labels(places):
            choices = [Choice(f"'{each}' holds the {name}.", {**more, "map": {name: each}}) for each in named[:2]]
            yield plan.fault("quantity-left-out", *choices, plan.ignoring(*places), value=named[0], name=name, **more)


def only_ages(plan: Plan) -> Iterator[Fault]:
    """A table of several series of fish, of which only the ages would be read."""
    places = [place for place in plan.layout.unexplained if proposals.could_be_fish(plan.layout, place)]
    if plan.format == "age-composition" and not plan.options.format and len(places) > 2:
        wanted = Choice("Only the ages are wanted.", {"format": plan.format})
        yield plan.fault("only-ages-read", wanted, value=plan.listed(places))


def ages_across(plan: Plan) -> Iterator[Fault]:
    """Columns of ages that a format of single fish would pass over."""
    if plan.format == "age-sample" and "fish" not in plan.layout.places and (places := unread_ages(plan.layout)):
        yield plan.fault("age-columns-left-out", value=plan.listed(places))


def tallies(plan: Plan) -> Iterator[Fault]:
    """A column that may count the fish of each row, where each row would be read as one fish."""
    layout, given = plan.layout, {*plan.layout.places, *plan.options.set}
    if plan.format != "age-sample" or {"fish", "specimen"} & given or unread_ages(layout):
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
            yield plan.fault("tally-left-out", *choices, one_each, value=label)
            return


# The checks of a format that knows only some of a table's columns, in the order in which they are asked.
UNREAD = (siblings, unread_age, left_behind, only_ages, ages_across, tallies, use_flags)
