"""Figures that may not be single fish of one day: thousands, weights and running totals."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest.tables import headings
from salmon_wh.ingest.tables.doubts.doubted import Table
from salmon_wh.ingest.tables.doubts.passed_over import fish_places
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.ingest.tables.proposals import FRAME
from salmon_wh.ingest.values import numbers

_YEARLY = ("escapement", "spawner-recruit", "spawner-harvest", "brood-table", "return-table", "return-by-age")
_WEIGHED = re.compile(r"\b(in|of) (\w+ )?(pounds|lbs|tonnes|tons|kilograms|kg)\b|\((pounds|lbs|tonnes|kg|t)\)", re.I)


def about_units(layout: Layout, texts: list[str], sheet: str | None, line: int) -> Iterator[Fault]:
    """Units that a title, a note or one heading names, and that may hold for other columns."""
    if not (bare := [label for label in map(layout.label, fish_places(layout)) if not headings.names_unit(label)]):
        return
    if said := next(filter(headings.scale_in, texts), None):
        unit = headings.scale_in(said)
        choices = (
            Choice(f"The figures are in {unit}.", {"units": unit}),
            Choice("They are single fish.", {"units": "fish"}),
        )
        if not _WEIGHED.search(said):
            yield Fault.of("units-unclear", *choices, headings=bare, units=unit).at(sheet, line, value=said)
            return
    has_weights = any(
        headings.parse(each).unit == "weight" or "weight" in each.lower()
        for own in layout.header.spellings
        for each in own
    )
    if (
        (said := next(filter(_WEIGHED.search, texts), None))
        and not has_weights
        and not re.search(r"(?i)number|pieces", said)
    ):
        yield Fault.of("may-be-weights", headings=bare).at(sheet, line, value=said)


def units(table: Table) -> Iterator[Fault]:
    layout = table.layout
    texts = [
        *layout.header.above,
        *(each for place in fish_places(layout) for each in layout.header.spellings[place]),
    ]
    if not table.options.units and layout.units is None:
        yield from about_units(layout, texts, table.sheet.name, layout.header.line)


def fractions(table: Table) -> Iterator[Fault]:
    """Yearly figures that are few, and seldom whole, are more likely thousands or millions than fish."""
    layout = table.layout
    places = [place for place in fish_places(layout) if not headings.names_unit(layout.label(place))]
    texts = [text for place in places for text in layout.header.cells(place) if numbers.figure(text)]
    is_stated = table.options.units or layout.units is not None or table.setting.file_name == FRAME
    if table.format not in _YEARLY or is_stated or len(texts) < 6:
        return
    if (table.options.decimal or numbers.decimal_mark(texts, (), None)) != "point":
        return  # The points may mark thousands, which is another question.
    middle = median(abs(numbers.figure(text) or 0) for text in texts)
    decimals = [len(text.partition(".")[2]) for text in texts]
    are_thousandths = decimals.count(3) > max(0.6 * sum(map(bool, decimals)), 2) and middle < 5000
    if are_thousandths or (middle < 20 and decimals.count(0) < 0.3 * len(texts)):
        units = ("millions", "thousands") if median(decimals) > 3 else ("thousands", "millions")[: 1 + (middle < 20)]
        yield table.fault(
            "fractions-of-fish",
            *(Choice(f"The figures are in {unit}.", {"units": unit}) for unit in units),
            Choice("They are single fish.", {"units": "fish"}),
            value=layout.label(places[0]),
        )


def cumulative(table: Table) -> Iterator[Fault]:
    """Counts that never fall may be running totals."""
    layout, place = table.layout, table.layout.places.get("fish")
    if (
        table.format not in ("daily-count", "catch")
        or place is None
        or "date" not in layout.places
        or table.options.counts
    ):
        return
    series = defaultdict(list)
    keys = [
        layout.places[name] for name in ("stock", "fishery", "species", "site", "area", "year") if name in layout.places
    ]
    for date, text, *key in zip(*map(layout.header.cells, [layout.places["date"], place, *keys]), strict=True):
        if (value := numbers.figure(text)) is not None and re.search(r"\d", date):
            series[(*key, *re.findall(r"\b\d{4}\b", date))].append(value)
    runs = [[b - a for a, b in pairwise(own)] for own in series.values() if any(own)]
    rises = [abs(step) for own in runs for step in own if step]
    is_one_way = all(min(own, default=0) >= 0 for own in runs) or all(max(own, default=0) <= 0 for own in runs)
    # A run that is still building rises faster and faster; a running total slows again.
    slows = any(0 <= abs(b) < abs(a) for own in runs for a, b in pairwise(own))
    restarts = sum(step < 0 for own in runs for step in own)
    is_steady = len(rises) >= 5 and (is_one_way or restarts < len(rises) / 15) and slows
    if (is_steady and "daily" not in layout.label(place).lower()) or re.search(
        r"(?i)(\b|_)cum|to date", layout.label(place)
    ):
        yield table.fault(
            "may-be-cumulative",
            Choice("The counts are running totals.", {"counts": "cumulative"}),
            Choice("Each count is one day's.", {"counts": "daily"}),
            value=layout.label(place),
        )
