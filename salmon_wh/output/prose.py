"""Sentences made by rule: figures to three significant digits, and notes with no flags or names of views."""

import re
from collections.abc import Iterable, Iterator, Sequence
from string import Formatter

from salmon_wh.findings import Finding
from salmon_wh.output.content import Run, Style, Text
from salmon_wh.phrases import three
from salmon_wh.tracing.nodes import Cell

Words = str | int | Run | Sequence[Run]

_SUBSCRIPT = re.compile(r"\b([SU])_(MSY|max|eq|gen)\b")
_SENTENCE = re.compile(r"(?<=[.?]) (?=[A-Z(`-])")
_OF_THE_COMMANDS = re.compile(
    r"(?<![\w-])--[a-z]|salmon-wh \w|\b(?:the|a) (?:view|table|assumption|covariate|scenario with) [a-z]+_[a-z]"
    r"|\bset [a-z]+_[a-z]"
)
_SYMBOLS = re.compile(r"\b(ln_alpha|s_max|drift_share|maturity_spread|odd_year)\b")


def fish(value: float, cell: Cell | None = None, look: str = "") -> Run:
    return Run(three(value if value >= 100 else round(value)), look, cell)


def joined(parts: Iterable[Words], word: str = "and") -> list[Run]:
    """a, b and c."""
    own = [runs_of(each) for each in parts]
    gaps = ["", *[", "] * (len(own) - 2), f" {word} "]
    return [run for gap, runs in zip(gaps, own, strict=False) for run in (Run(gap), *runs) if run.text]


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


def noted(notes: Iterable[Finding], stock: str | None = None, about: str = "") -> list[Text]:
    """The warnings, and then the other notes."""
    return [
        Text(about * note.is_warning + "Serious: " * note.is_serious + plain(note.text), style, stock)
        for note in sorted(notes, key=lambda note: not note.is_warning)
        for style in list[Style](["warning" if note.is_warning else "point"])
    ]
