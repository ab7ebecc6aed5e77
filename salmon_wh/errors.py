"""The errors a user can cause. Each message says what is wrong and what to do about it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, NamedTuple


class SalmonError(Exception):
    """A request that salmon-wh refuses."""


class WarehouseError(SalmonError):
    """A warehouse file that cannot be opened or written, or a query that fails."""


class OutOfDate(WarehouseError):
    """A file that is open only to read, and must first be upgraded or refreshed."""


class CannotRebuild(WarehouseError):
    """Tables from which a stored model cannot be worked out."""


class CannotEstimate(SalmonError):
    """Data that do not support the estimate asked for."""


class Choice(NamedTuple):
    """One answer to a question about a file: what it means, and the options of `load` that say so."""

    means: str
    options: Mapping[str, Any]
    is_proposal: bool = False  # True for a name that was found, of which only the best is offered.


class Offer(NamedTuple):
    """A way to load a refused file, which has been tried: what it takes the file to be, and what it then gives."""

    means: str
    summary: str
    options: Mapping[str, Any]  # To be added to those that were given.
    command: str


@dataclass(frozen=True)
class Fault:
    """One thing wrong with a source file."""

    problem: str
    remedy: str
    sheet: str | None = None
    line: int | None = None
    column: str | None = None
    value: str | None = None
    choices: tuple[Choice, ...] = field(default=(), compare=False)
    is_lack: bool = field(default=False, compare=False)  # True if a format needs a column that the table lacks.


class LoadRefused(SalmonError):
    """A file with faults. Nothing of it was loaded; `faults` lists them all, and `offers` the ways to load it."""

    SHOWN_OF_A_KIND = 10

    def __init__(
        self, source: str, faults: Sequence[Fault], *, is_cut_short: bool = False, offers: Sequence[Offer] = ()
    ) -> None:
        self.offers = list(offers)
        self.is_cut_short = is_cut_short
        self.source = source
        self.faults = list(faults)
        count = f"{'over ' if is_cut_short else ''}{plural(len(faults), 'fault')}"
        super().__init__("\n".join([f"{source} was not loaded: {count}.", *self._describe()]))

    def with_flags(self, flags: str) -> "LoadRefused":
        """The same, with more at the end of each command."""
        offers = [each._replace(command=f"{each.command} {flags}") for each in self.offers]
        return type(self)(self.source, self.faults, is_cut_short=self.is_cut_short, offers=offers)

    def _describe(self) -> Iterable[str]:
        kinds: dict[tuple[str | None, str | None, str], list[Fault]] = {}
        for fault in self.faults:
            kinds.setdefault((fault.sheet, fault.column, fault.remedy), []).append(fault)
        for (_, _, remedy), faults in kinds.items():
            for fault in faults[: self.SHOWN_OF_A_KIND]:
                place = locate(self.source, fault.sheet, fault.line)
                column = f", column '{fault.column}'" if fault.column else ""
                value = f"'{shorten(fault.value)}' " if fault.value else ""
                yield f"  {place}{column}: {value}{fault.problem}."
            if rest := faults[self.SHOWN_OF_A_KIND :]:
                lines = shorten(spans(fault.line for fault in rest if fault.line), 200)
                yield f"  ... and {len(rest):,} more like these, at lines {lines}."
            yield f"    {remedy}"
        for offer in self.offers:
            yield from ("", offer.means, f"That gives {offer.summary}", offer.command)


class NothingToLoad(LoadRefused):
    """A file with no rows under its headings."""


def locate(source: str, sheet: str | None, line: int | None) -> str:
    """A place in a source file, in words."""
    return source + (f", sheet '{sheet}'" if sheet else "") + (f", line {line}" if line else "")


def shorten(text: str, limit: int = 60) -> str:
    return text if len(text) <= limit else text[: limit - 3] + "..."


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def spans(numbers: Iterable[int]) -> str:
    """Whole numbers as runs: 1980-1984, 1990."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def parse_spans(years: str | int | Iterable[int], option: str) -> list[int]:
    """The reverse of `spans`, for years."""
    if not isinstance(years, str | int):
        return sorted({int(year) for year in years})
    found: set[int] = set()
    for part in str(years).split(","):
        match = re.fullmatch(r"\s*(\d{4})\s*(?:(?:[-–:]|to)\s*(\d{4})\s*)?", part)
        if not match or match[1] > (match[2] or match[1]):
            raise SalmonError(f"{option} cannot be '{years}'. Write years in full, as 1980-1995 or 1985,1987-1989.")
        found |= set(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(found)


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the known names, or lists them."""
    by_case = {each.lower(): each for each in known}
    if nearest := get_close_matches(name.lower(), by_case, n=1, cutoff=0.7):
        return f"Did you mean '{by_case[nearest[0]]}'?"
    if not by_case:
        return "There are none yet."
    return f"There are: {shorten(', '.join(sorted(by_case.values())), 600)}."
