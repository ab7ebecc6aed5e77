"""Tables that fit a format, but that would give wrong numbers if they were taken at their word."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from salmon_wh.errors import Choice, Fault, shorten
from salmon_wh.ingest.cells.sheet import Sheet
from salmon_wh.ingest.options import ReadOptions, flags
from salmon_wh.ingest.tables import headings, labels, proposals
from salmon_wh.ingest.tables.layout import Layout
from salmon_wh.ingest.tables.proposals import FRAME, Setting
from salmon_wh.ingest.values import ages, numbers

_USES = r"use[d_ ]?\w*|include\w*|usable|valid|keep"
_OMITS = r"exclude\w*|omit\w*|drop\w*|outlier|ignore\w*|remove\w*|reject\w*|do ?not ?use"
_YES, _NO = {"1", "y", "yes", "true", "t", "x"}, {"0", "n", "no", "false", "f"}
_COUNTS = re.compile(
    r"(^|[\W_])(n|no|num|cnt|qty|tot|total|sum|obs)($|[\W_])|count|number|freq|tally|fish$|sampled|aged", re.I
)
_NO_AGE = re.compile(r"(?!age|rec|ret|other|unaged|unk)[a-z]{2}", re.I)
_YEARLY = ("escapement", "spawner-recruit", "spawner-harvest", "brood-table", "return-table", "return-by-age")
_WEIGHED = re.compile(r"\b(in|of) (\w+ )?(pounds|lbs|tonnes|tons|kilograms|kg)\b|\((pounds|lbs|tonnes|kg|t)\)", re.I)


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


def importance(layout: Layout, place: int) -> tuple[int, str | None]:
    """How much an unread column may matter, 0 being most, and why."""
    if _flag(layout, place):
        return 0, "marks rows as not to be used"
    if not layout.header.has_figures(place):
        return 3, None
    if place in unread_ages(layout):
        return 0, "is headed like an age"
    if proposals.could_be_fish(layout, place):
        return (0, f"may hold {named}") if (named := proposals.quantity(layout, place)) else (1, "may hold fish")
    return 2, "holds numbers"


def fish_places(layout: Layout) -> list[int]:
    places = [place for name, place in layout.places.items() if layout.script.columns[name].type == "fish"]
    return places + (layout.wide if layout.script.wide and layout.script.wide.column.type == "fish" else [])


def about_units(layout: Layout, texts: list[str], sheet: str | None, line: int) -> Iterator[Fault]:
    """Units that a title, a note or one heading names, and that may hold for other columns."""
    if not (bare := [label for label in map(layout.label, fish_places(layout)) if not headings.names_unit(label)]):
        return
    columns = shorten(", ".join(bare))
    if said := next(filter(headings.scale_in, texts), None):
        unit = headings.scale_in(said)
        choices = (
            Choice(f"The figures are in {unit}.", {"units": unit}),
            Choice("They are single fish.", {"units": "fish"}),
        )
        remedy = f"Say what those columns count with --units fish or --units {unit}."
        if not _WEIGHED.search(said):
            yield Fault(f"may also give the units of {columns}", remedy, sheet, line, value=said, choices=choices)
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
        remedy = "Load numbers of fish. If that is what they are, say so with --units fish."
        yield Fault(f"seems to say that {columns} is a weight", remedy, sheet, line, value=said)


@dataclass(frozen=True)
class _Table:
    layout: Layout
    options: ReadOptions
    sheet: Sheet
    setting: Setting

    def fault(self, value: str | None, problem: str, remedy: str, *choices: Choice) -> Fault:
        return Fault(problem, remedy, self.sheet.name, self.layout.header.line, value=value, choices=choices)

    @property
    def format(self) -> str:
        return self.layout.script.name

    def ignoring(self, *places: int) -> Choice:
        named = [self.layout.header.label(place) for place in places]
        return Choice(f"{shorten(', '.join(named))} is not needed.", {"ignore": named})

    def strays(self) -> Iterator[Fault]:
        """A column of figures among the ages, years or periods whose heading is none: its fish would be lost."""
        layout, wide = self.layout, self.layout.script.wide
        if not wide or not layout.wide or wide.headings == "any":
            return
        first, last = min(layout.wide), max(layout.wide)
        for place in unread_figures(layout):
            label = layout.header.label(place)
            if first < place < last or (
                place in (first - 1, last + 1) and re.search(r"\d|(?i:other|unaged|unk)", label)
            ):
                remedy = f'Correct the heading. If the column is not part of the table, use --ignore "{label}".'
                problem = f"heads a column of figures among the {wide.headings}s, but is no {wide.headings}"
                yield self.fault(
                    label or "(blank)",
                    problem,
                    remedy if label else "Give the column its heading, or delete it.",
                    *[self.ignoring(place)] * bool(not first < place < last and re.match(_NO_AGE, label)),
                )

    def vague(self) -> Iterator[Fault]:
        """A heading such as Total is taken for the fish only if no other column could be."""
        layout = self.layout
        places = [place for place in unread_figures(layout) if layout.header.label(place)]
        for name in sorted(layout.loose) if places else ():
            if layout.script.columns[name].type == "fish":
                own, others = layout.label(layout.places[name]), ", ".join(map(layout.header.label, places))
                named = [
                    own,
                    *(layout.header.label(place) for place in places if proposals.could_be_fish(layout, place)),
                ]
                yield self.fault(
                    own,
                    f"could be the {name} of the format {self.format}, but so could {shorten(others)}",
                    f'Say which with --map {name}="Heading". If it is another format, name that with --as.',
                    *(Choice(f"The column '{each}' holds the {name}.", {"map": {name: each}}) for each in named[:4]),
                )

    def units(self) -> Iterator[Fault]:
        layout = self.layout
        texts = [
            *layout.header.above,
            *(each for place in fish_places(layout) for each in layout.header.spellings[place]),
        ]
        if not self.options.units and layout.units is None:
            yield from about_units(layout, texts, self.sheet.name, layout.header.line)

    def fractions(self) -> Iterator[Fault]:
        """Yearly figures that are few, and seldom whole, are more likely thousands or millions than fish."""
        layout = self.layout
        places = [place for place in fish_places(layout) if not headings.names_unit(layout.label(place))]
        texts = [text for place in places for text in layout.header.cells(place) if numbers.figure(text)]
        is_stated = self.options.units or layout.units is not None or self.setting.file_name == FRAME
        if self.format not in _YEARLY or is_stated or len(texts) < 6:
            return
        if (self.options.decimal or numbers.decimal_mark(texts, (), None)) != "point":
            return  # The points may mark thousands, which is another question.
        middle = median(abs(numbers.figure(text) or 0) for text in texts)
        decimals = [len(text.partition(".")[2]) for text in texts]
        are_thousandths = decimals.count(3) > max(0.6 * sum(map(bool, decimals)), 2) and middle < 5000
        if are_thousandths or (middle < 20 and decimals.count(0) < 0.3 * len(texts)):
            units = (
                ("millions", "thousands") if median(decimals) > 3 else ("thousands", "millions")[: 1 + (middle < 20)]
            )
            yield self.fault(
                layout.label(places[0]),
                "holds small figures with decimals, which may be thousands or millions of fish",
                "Say which with --units fish, --units thousands or --units millions.",
                *(Choice(f"The figures are in {unit}.", {"units": unit}) for unit in units),
                Choice("They are single fish.", {"units": "fish"}),
            )

    def siblings(self) -> Iterator[Fault]:
        """Columns that are headed by a species, an age or the like, as those that are read are, but hold other fish."""
        layout, shape = self.layout, self.sheet.shape
        if not shape or not shape.headings:
            return
        free = [place for place in layout.unread if place not in {*layout.ignored, *shape.repeated}]
        for place in free if fish_places(layout) and shape.kinds else ():
            label = layout.header.label(place)
            named = shorten(", ".join(own[label] for own in shape.headings if label in own))
            if label == labels.GROUP and layout.find(label) not in map(layout.find, self.options.where):
                groups = list(dict.fromkeys(layout.header.cells(place)))
                yield self.fault(
                    ", ".join(groups),
                    "stand beside the ages in the headings, and their fish would be added together",
                    f"If they are all fish, use --ignore {label}. To load one, use --where {label}={groups[0]}.",
                    Choice(f"The columns of {' and '.join(groups)} are all fish, and add up.", {"ignore": [label]}),
                    Choice(f"Only the columns of {groups[0]} are wanted.", {"where": {label: groups[0]}}),
                )
            elif named and proposals.could_be_fish(layout, place) and layout.header.has_figures(place):
                yield self.fault(
                    named,
                    "may hold fish like those that are read, but would be left out",
                    f'Head them as the others are. If they are not wanted, use --ignore "{label}".',
                    Choice(f"{named} is not wanted.", {"ignore": [label]}),
                )

    def unread_age(self) -> Iterator[Fault]:
        """Fish that would load as not aged, beside a column that is named for their age."""
        layout = self.layout
        if self.format != "age-sample" or any("age" in name for name in layout.places):
            return
        places = [place for place in unread_figures(layout) if proposals.names_age(layout, place)]
        places.sort(key=lambda place: -proposals.wholeness(layout, place))
        if named := list(map(layout.header.label, places)):
            yield self.fault(
                shorten(", ".join(named)),
                "may hold the ages, but the fish would be loaded as not aged",
                "Say which with --map age=HEADING, or leave them with --ignore.",
                *(Choice(f"'{each}' holds the age.", {"map": {"age": each}}) for each in named[:3]),
            )

    def use_flags(self) -> Iterator[Fault]:
        asked = {self.layout.find(name.rstrip("!")) for name in self.options.where}
        for place in self.layout.unread:
            if place not in {*asked, *self.layout.ignored} and (where := _flag(self.layout, place)):
                label = self.layout.header.label(place)
                yield self.fault(
                    label,
                    "marks some rows as not to be used, but all would be loaded",
                    f'Leave them out with --where, or load them all with --ignore "{label}".',
                    Choice(f"The rows that '{label}' rules out are left out.", {"where": where}),
                    Choice("Every row is to be used.", {"ignore": [label]}),
                )

    def _unread(self, quantity: str) -> list[int]:
        """The columns that are named for it, the likeliest first."""
        places = [place for place in self.layout.unread if place not in self.layout.ignored]
        places = [place for place in places if proposals.quantity(self.layout, place) == quantity]
        return sorted(places, key=lambda place: -proposals.wholeness(self.layout, place))

    def left_behind(self) -> Iterator[Fault]:
        """Recruits or spawners under a heading of the file's own."""
        readers = {}
        if not self.options.format and self.format in ("escapement", "spawner-harvest", "run-table"):
            readers["recruits"] = {"format": "spawner-recruit"}
        if self.format in ("brood-table", "return-table", "spawner-harvest") and "spawners" not in self.layout.places:
            readers["spawners"] = {}
        for name, more in readers.items():
            if named := list(map(self.layout.header.label, places := self._unread(name))):
                yield self.fault(
                    named[0],
                    f"may hold {name}, but would not be read",
                    f"Read it with {flags({**more, 'map': {name: named[0]}})}, or leave it with --ignore.",
                    *(Choice(f"'{each}' holds the {name}.", {**more, "map": {name: each}}) for each in named[:2]),
                    self.ignoring(*places),
                )

    def only_ages(self) -> Iterator[Fault]:
        """A table of several series of fish, of which only the ages would be read."""
        layout = self.layout
        places = [at for at in layout.unread if at not in layout.ignored and proposals.could_be_fish(layout, at)]
        if self.format == "age-composition" and not self.options.format and len(places) > 2:
            yield self.fault(
                shorten(", ".join(map(layout.header.label, places))),
                "may hold fish, but only the ages would be read",
                "Use --as spawner-harvest --map catch=HEADING --map spawners=HEADING, or --as age-composition.",
                Choice("Only the ages are wanted.", {"format": self.format}),
            )

    def ages_across(self) -> Iterator[Fault]:
        """Columns of ages that a format of single fish would pass over."""
        if self.format == "age-sample" and "fish" not in self.layout.places and (places := unread_ages(self.layout)):
            named = shorten(", ".join(map(self.layout.header.label, places)))
            remedy = "If they hold shares, give one row for each year with --as age-composition. If not, --ignore them."
            yield self.fault(named, "are headed like ages, but each row would be read as one fish", remedy)

    def tallies(self) -> Iterator[Fault]:
        """A column that may count the fish of each row, where each row would be read as one fish."""
        layout = self.layout
        if (
            self.format != "age-sample"
            or {"fish", "specimen"} & {*layout.places, *self.options.set}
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
                shared = Choice(
                    f"'{label}' is each age's share.", {"format": "age-share", "map": {"proportion": label}}
                )
                yield self.fault(
                    label,
                    "seems to count the fish of each age, but each row would be read as one fish",
                    "If it counts them, use --map fish=HEADING; if it holds shares, --map proportion=HEADING; "
                    "if neither, --ignore HEADING.",
                    *([shared] if is_share else [counted] * proposals.could_be_fish(layout, place)),
                    Choice("Each row is one fish.", {"ignore": [label]}),
                )
                return

    def cumulative(self) -> Iterator[Fault]:
        """Counts that never fall may be running totals."""
        layout, place = self.layout, self.layout.places.get("fish")
        if (
            self.format not in ("daily-count", "catch")
            or place is None
            or "date" not in layout.places
            or self.options.counts
        ):
            return
        series = defaultdict(list)
        keys = [
            layout.places[name]
            for name in ("stock", "fishery", "species", "site", "area", "year")
            if name in layout.places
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
            yield self.fault(
                layout.label(place),
                "hardly ever falls from day to day, so it may be a running total, but its days would be added up",
                "Say which with --counts cumulative or --counts daily.",
                Choice("The counts are running totals.", {"counts": "cumulative"}),
                Choice("Each count is one day's.", {"counts": "daily"}),
            )

    def origins(self) -> Iterator[Fault]:
        """A column headed Hatchery may hold spawners of hatchery origin, or fish that went to a hatchery."""
        shape = self.sheet.shape
        if shape and "origin" in shape.kinds and self.format == "escapement" and not self.options.format:
            named = [heading for own in shape.headings for heading in own.values() if "hatch" in heading.lower()]
            if named and not re.search(r"(?i)origin|spawner", " ".join(named)):
                yield self.fault(
                    named[0],
                    "could be spawners of hatchery origin, or fish that went to a hatchery",
                    "If they spawned in the river, use --as escapement. If not, head the column broodstock.",
                    Choice("They are of hatchery origin, and are in the river.", {"format": self.format}),
                )

    def kind(self) -> Iterator[Fault]:
        """Whether the fish are a sample, a catch, an escapement or the run, where no heading or option says."""
        layout, said = self.layout, proposals.kinds_named(self.layout, self.sheet, self.setting)
        if self.options.format or "fishery" in {*layout.places, *self.options.set}:
            return
        readings = {
            "age-sample": "They are fish sampled from the escapement.",
            "catch": "They are the catch itself.",
            "return-by-age": "They are the whole run.",
            "escapement": "They are the escapement.",
            "daily-count": "They are counts of the escapement.",
        }
        is_tally = self.format == "age-sample" and "fish" in layout.places
        is_of_ages = not said and re.search(r"(?i)(?<![a-z])age(s?(?![a-z])|comp)", self.setting.file_name)
        is_bare = not {"gear", "date", "site", "period", "length_mm", "specimen"} & layout.places.keys()
        if "catch" in said and not {"escapement", "run", "brood"} & {*said} and self.format in readings:
            choices = [Choice(readings[name], {"format": name}) for name in ("catch", self.format)]
            if self.format == "age-sample":
                (*_, fishery) = proposals.for_lacking(("fishery",), layout, self.sheet, self.setting)
                sampled = Choice(
                    f"They are a sample of a catch. {fishery.means}", {"format": self.format, **fishery.options}
                )
                choices = (
                    [choices[0], sampled, choices[1]] if is_tally and "sample" not in said else [sampled, choices[1]]
                )
            problem = f"is called a catch or harvest, but would be read as {self.format}, of the stock's own fish"
        elif is_tally and is_bare and self.sheet.shape and "age" in self.sheet.shape.kinds and "sample" not in said:
            choices = [Choice(readings[name], {"format": name}) for name in ("age-sample", "return-by-age", "catch")]
            choices.sort(key=lambda each: each.options["format"] != "return-by-age" or "run" not in said)
            problem = "has fish by age that could be a sample, a catch or the whole run"
        elif self.format == "return-table" and ("sample" in said or is_of_ages) and "spawners" not in layout.places:
            choices = [
                Choice(readings["age-sample"], {"format": "age-sample"}),
                Choice(readings["return-by-age"], {"format": self.format}),
            ]
            problem = "may be a sample, by its name, but would be read as the whole run"
        else:
            return
        yield self.fault(
            None,
            problem,
            f"Say which with --as {' or --as '.join(dict.fromkeys(each.options['format'] for each in choices))}.",
            *choices,
        )


def about(layout: Layout, options: ReadOptions, sheet: Sheet, setting: Setting) -> list[Fault]:
    """An agency's format, or a user's own, knows what its columns are."""
    table = _Table(layout, options, sheet, setting)
    found = [*table.strays(), *table.vague(), *table.units()]
    if not layout.script.is_agency and not layout.script.is_own:
        checks = (
            table.kind,
            table.origins,
            table.fractions,
            table.siblings,
            table.unread_age,
            table.left_behind,
            table.only_ages,
            table.ages_across,
            table.tallies,
            table.use_flags,
            table.cumulative,
        )
        found += [fault for check in checks for fault in check()]
    return found
