"""The errors a user can cause. Each message says what is wrong and what to do about it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from salmon_wh.findings import Finding, finding
from salmon_wh.phrases import locate, plural, shorten, spans


class SalmonError(Exception):
    """A request that salmon-wh refuses. `code` names the reason, and `findings` holds it with any that bear on it."""

    @classmethod
    def of(cls, code: str, /, **values: Any) -> Self:
        """The refusal that the catalogue has under this code."""
        return cls(finding(code, severity="error", **values))

    @property
    def findings(self) -> list[Finding]:
        return [each for each in self.args if isinstance(each, Finding)]

    @property
    def code(self) -> str | None:
        return self.findings[0].code if self.findings else None

    @property
    def codes(self) -> list[str]:
        """Of all its findings, and of those that they quote."""
        return [code for each in self.findings for code in each.codes]

    def __str__(self) -> str:
        return " ".join(each.text if isinstance(each, Finding) else str(each) for each in self.args)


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


def parse_spans(years: str | int | Iterable[int], option: str) -> list[int]:
    """The reverse of `spans`, for years."""
    if not isinstance(years, str | int):
        return sorted({int(year) for year in years})
    found: set[int] = set()
    for part in str(years).split(","):
        match = re.fullmatch(r"\s*(\d{4})\s*(?:(?:[-–:]|to)\s*(\d{4})\s*)?", part)
        if not match or match[1] > (match[2] or match[1]):
            raise SalmonError.of("bad-years", option=option.lstrip("-"), years=years)
        found |= set(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(found)
