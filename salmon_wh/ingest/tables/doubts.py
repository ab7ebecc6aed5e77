"""Headers that fit a format, but that would give wrong numbers if they were taken at their word."""

import re
from collections.abc import Iterator

from salmon_wh.errors import Fault, shorten
from salmon_wh.ingest.options import ReadOptions
from salmon_wh.ingest.tables import headings
from salmon_wh.ingest.tables.layout import Layout

_SCALED = re.compile(r"\b(thousands|millions|x ?1,?000|1?,?000'?s)\b", re.IGNORECASE)


def unread_figures(layout: Layout) -> list[int]:
    """The columns that hold numbers other than zero, and that are neither read nor ignored on request."""
    places = range(max(layout.width, max(layout.wide, default=0) + 2))
    return [
        place
        for place in places
        if place not in {*layout.spelled, *layout.ignored} and layout.header.has_figures(place)
    ]


def _strays(layout: Layout) -> Iterator[tuple[str, str, str]]:
    """A column of figures among the ages, years or periods whose heading is none: its fish would be lost."""
    wide = layout.script.wide
    if not wide or not layout.wide or wide.headings == "any":
        return
    first, last = min(layout.wide), max(layout.wide)
    for place in unread_figures(layout):
        label = layout.header.label(place)
        if first < place < last or (place in (first - 1, last + 1) and re.search(r"\d|(?i:other|unaged|unk)", label)):
            remedy = f'Correct the heading. If the column is not part of the table, use --ignore "{label}".'
            problem = f"heads a column of figures among the {wide.headings}s, but is no {wide.headings}"
            yield label or "(blank)", problem, remedy if label else "Give the column its heading, or delete it."


def _vague(layout: Layout) -> Iterator[tuple[str, str, str]]:
    """A heading such as Total is taken for the fish only if no other column could be."""
    others = [label for place in unread_figures(layout) if (label := layout.header.label(place))]
    for name in sorted(layout.loose) if others else ():
        if layout.script.columns[name].type == "fish":
            problem = (
                f"could be the {name} of the format {layout.script.name}, but so could {shorten(', '.join(others))}"
            )
            remedy = f'Say which with --map {name}="Heading". If it is another format, name that with --as.'
            yield layout.label(layout.places[name]), problem, remedy


def _units(layout: Layout) -> Iterator[tuple[str, str, str]]:
    """Thousands or millions that a title, or one heading, names, and that may hold for other columns."""
    places = [place for name, place in layout.places.items() if layout.script.columns[name].type == "fish"]
    places += layout.wide if layout.script.wide and layout.script.wide.column.type == "fish" else []
    labels = [layout.label(place) for place in places]
    bare = [label for label in labels if not headings.names_unit(label)]
    texts = [*layout.header.above, *(each for place in places for each in layout.header.spellings[place])]
    if bare and (said := next(filter(_SCALED.search, texts), None)):
        problem = f"may also give the units of {shorten(', '.join(bare))}"
        yield said, problem, "Say what those columns count with --units fish, --units thousands or --units millions."


def about(layout: Layout, options: ReadOptions, sheet: str | None) -> list[Fault]:
    found = [*_strays(layout), *_vague(layout), *(() if options.units else _units(layout))]
    return [Fault(problem, remedy, sheet, layout.header.line, value=value) for value, problem, remedy in found]
