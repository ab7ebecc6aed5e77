"""Sentences made by rule: figures to three significant digits, and notes with no flags or names of views."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal
from string import Formatter

from salmon_wh.output.content import Run, Style, Text
from salmon_wh.tracing.nodes import Cell
from salmon_wh.warehouse.results import Note

Words = str | int | Run | Sequence[Run]

_SUBSCRIPT = re.compile(r"\b([SU])_(MSY|max|eq|gen)\b")
_SENTENCE = re.compile(r"(?<=[.?]) (?=[A-Z(`-])")
_OF_THE_COMMANDS = re.compile(
    r"(?<![\w-])--[a-z]|salmon-wh \w|\b(?:the|a) (?:view|table|assumption|covariate|scenario with) [a-z]+_[a-z]"
    r"|\bset [a-z]+_[a-z]"
)
_SYMBOLS = re.compile(r"\b(ln_alpha|s_max|drift_share|maturity_spread|odd_year)\b")


def three(value: float) -> str:
    """Three significant digits; a whole number under 100 as it is."""
    if value % 1 == 0 and abs(value) < 100:
        return f"{value:.0f}"
    exact = Decimal(repr(float(value)))
    rounded = exact.quantize(Decimal(1).scaleb(exact.adjusted() - 2), ROUND_HALF_UP)
    return f"{rounded:,.{max(2 - rounded.adjusted(), 0)}f}"


def fish(value: float, cell: Cell | None = None, look: str = "") -> Run:
    return Run(three(value if value >= 100 else round(value)), look, cell)


def percent(share: float) -> str:
    """Never 0% or 100% unless it is."""
    if 0 < share < 0.0005 or 0.9995 <= share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return (three(100 * share) if abs(share) >= 0.1 else f"{100 * share:.1f}").removesuffix(".0") + "%"


def joined(parts: Iterable[Words], word: str = "and") -> list[Run]:
    """a, b and c."""
    own = [runs_of(each) for each in parts]
    gaps = ["", *[", "] * (len(own) - 2), f" {word} "]
    return [run for gap, runs in zip(gaps, own, strict=False) for run in (Run(gap), *runs) if run.text]


def listed(names: Iterable[object], most: int = 6) -> str:
    own = list(map(str, names))
    own = own if len(own) <= most else [*own[: most - 1], f"{len(own) - most + 1:,} others"]
    return "".join(run.text for run in joined(own))


def runs_of(words: Words) -> list[Run]:
    return [words] if isinstance(words, Run) else [Run(str(words))] if isinstance(words, str | int) else list(words)


def words(template: str, **values: Words) -> list[Run]:
    """The template with a value in the place of each {name}, and in bold for {name:b}. Values are never parsed."""
    runs = []
    for before, name, look, _ in Formatter().parse(template):
        runs += [Run(before)]
        runs += [run._replace(look=run.look + (look or "")) for run in runs_of(values[name])] if name else []
    return [run for run in runs if run.text]


def paragraph(*sentences: Words, style: Style = "paragraph", stock: str | None = None) -> Text:
    """Those that are empty are passed over."""
    own = [runs_of(each) for each in sentences if each]
    return Text.of([run for place, runs in enumerate(own) for run in [Run(" ")] * bool(place) + runs], style, stock)


def typeset(runs: Iterable[Run]) -> Iterator[Run]:
    """With the subscripts of S_MSY and the like."""
    for run in runs:
        for place, piece in enumerate(_SUBSCRIPT.split(run.text)):
            if piece:
                yield run._replace(text=piece, look=run.look + "_" * (place % 3 == 2))


def sentences(text: str) -> list[str]:
    return _SENTENCE.split(text)


def plain(text: str) -> str:
    """Without the clauses that speak of commands. The appendix has each warning whole."""
    kept = []
    for sentence in sentences(text):
        clauses = [each for each in sentence.split("; ") if not _OF_THE_COMMANDS.search(each)]
        if clauses and sentence.startswith(clauses[0]):
            kept.append(sentence if "; ".join(clauses) == sentence else "; ".join(clauses).rstrip(".") + ".")
    bare = " ".join(kept) or re.sub(r"(?<![\w-])--|`", "", text)
    return _SYMBOLS.sub(lambda name: "S_max" if name[0] == "s_max" else name[0].replace("_", " "), bare)


def rounded(text: str) -> str:
    """With its large numbers to three digits."""
    return re.sub(r"(?<![\d.,])\d{1,3}(?:,\d{3})+(?![\d,]\d)", lambda each: three(int(each[0].replace(",", ""))), text)


def noted(notes: Iterable[Note], stock: str | None = None, about: str = "") -> list[Text]:
    """The warnings, and then the other notes."""
    return [
        Text(about * note.is_warning + "Serious: " * note.is_serious + plain(note.text), style, stock)
        for note in sorted(notes, key=lambda note: not note.is_warning)
        for style in list[Style](["warning" if note.is_warning else "point"])
    ]
