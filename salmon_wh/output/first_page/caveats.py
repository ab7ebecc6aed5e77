"""The gravest warnings, in their short forms: for a reader who is not a biometrician."""

from collections.abc import Iterable

from salmon_wh.findings import UNCODED, Finding
from salmon_wh.output import prose
from salmon_wh.output.content import Run, Text

MOST = 3


def topic(warning: Finding) -> str:
    """Warnings that share this are told as one."""
    return warning.topic or (warning.statement if warning.code == UNCODED else warning.code)


def gravest(notes: Iterable[Finding]) -> list[Finding]:
    """The gravest warning of each topic, the serious ones first."""
    by_topic: dict[str, Finding] = {}
    for note in sorted((note for note in notes if note.is_warning), key=lambda note: not note.is_serious):
        by_topic.setdefault(topic(note), note)
    return list(by_topic.values())


def in_brief(warning: Finding) -> tuple[str, str]:
    """The sentence that is set in bold, and the rest."""
    if warning.code == UNCODED:
        return "", warning.statement
    gist, stop, rest = (warning.worded("short") or warning.statement).partition(". ")
    return gist + stop.strip(), rest


def as_point(warning: Finding, stock: str | None = None, about: str | None = None, example: str = "") -> Text:
    """`about` names what it touches; and `example` the one of those whose figures it gives."""
    gist, detail = in_brief(warning)
    opening = f"{about}: {gist}".strip() if about else gist
    return prose.paragraph(
        Run(opening, "b") if opening else "",
        f"For example, {example}:" if example and detail else "",
        detail,
        "(Serious.)" if warning.is_serious else "",
        style="point",
        stock=stock,
    )


def heading(stock: str | None = None) -> Text:
    return Text("What most limits this", "heading", stock)


def as_texts(warnings: list[Finding], stock: str | None = None, *, are_of_subjects: bool = False) -> list[Text]:
    """If they `are_of_subjects`, each is told with its place's subject."""
    points = [as_point(each, stock, each.place.subject if are_of_subjects else None) for each in warnings[:MOST]]
    if left := sum(each.is_serious for each in warnings[MOST:]):
        verb = "is" if left == 1 else "are"
        points.append(Text(f"The results give {left} more that {verb} serious.", "point", stock))
    return [heading(stock), *points] if warnings else []
