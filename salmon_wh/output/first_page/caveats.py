"""A result's gravest warnings, in words for a reader who is not a biometrician."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from salmon_wh import phrases
from salmon_wh.findings import Finding
from salmon_wh.output import prose
from salmon_wh.output.content import Text

MOST = 3

# For each topic of the review: what it comes to; how many of the finding's own sentences to quote; and what follows.
_TOPICS = {
    "convergence": ("The computation did not settle.", 0, "Its figures cannot be trusted."),
    "stale input": ("It rests on stock shares that are out of date.", 0, ""),
    "influence": ("One year's figures weigh heavily, and should be checked.", 2, ""),
    "data": ("Some of the data are in doubt.", 1, ""),
    "pink lines": ("Odd and even years are pooled.", 0, "They are separate populations, and may need separate goals."),
    "prior": ("Assumptions, more than data, shape the answer.", 1, ""),
    "few years": ("There is little to go on.", 1, ""),
    "contrast": (
        "Escapements have varied too little.",
        0,
        "The greatest was only {figure} times the least, where at least 4 is needed to see what other levels "
        "would yield.",
    ),
    "density dependence": (
        "The data do not show clearly that crowding lowers returns.",
        0,
        "The best escapement could be much higher than this.",
    ),
    "extrapolation": ("The answer reaches beyond what has been observed.", 1, ""),
    "harvest rate": ("The method may not suit a stock that is fished like this one.", 2, ""),
    "spawner error": (
        "The spawner counts are uncertain, but are treated as exact.",
        0,
        "Their typical error is {percent}, which can bias the answer, and makes it look surer than it is.",
    ),
    "scale": (
        "The spawners of all years may be too high or too low together.",
        0,
        "Their scale is good to about {percent}, and the answer does not allow for that.",
    ),
    "trend": ("The stock has changed over the years.", 1, "An answer from all of them may not suit it today."),
    "weak profile": (
        "No escapement is sure to give a high yield.",
        0,
        "At best, the chance of one is {percent}.",
    ),
    "overfishing": ("The lower bound may be too low.", 1, ""),
    "track record": ("The rule often errs on simulated stocks like this one.", 1, ""),
    "few tags": ("Some shares rest on very few tags.", 1, ""),
    "tag loss": ("The loss of tags on the way home could not be measured.", 0, "Distant stocks may be understated."),
    "tag reporting": ("Tags were handed in more often in some places than in others.", 0, "That can bias the shares."),
    "like groups": ("Some groups are hard to tell apart.", 1, ""),
    "strangers": ("Some fish fit no stock in the baseline.", 0, "They are {percent} of the sample."),
    "genotypes": ("The catch and the baseline were not genotyped alike.", 1, ""),
    "few fish": ("Some samples are small.", 0, "They may have missed stocks that were there."),
    "measurement": ("One fish's measurement may be a recording error.", 0, ""),
    "autocorrelation": (
        "Good and poor years come in runs.",
        0,
        "The method treats each year as independent, so the answer is less certain than it looks.",
    ),
}
STALE = "Its data have changed since it was worked out."


class Caveat(NamedTuple):
    gist: str
    detail: str = ""
    is_serious: bool = False
    topic: str | None = None

    def to_text(self, stock: str | None = None, about: str = "") -> Text:
        gist = prose.words("{about:b}{gist:b}", about=f"{about}: " * bool(about), gist=self.gist)
        return prose.paragraph(gist, self.detail, "(Serious.)" * self.is_serious, style="point", stock=stock)


def _of(note: Finding) -> Caveat:
    said = prose.sentences(prose.rounded(prose.plain(note.statement)))
    said = [re.sub(r"\bS_MSY", "the best escapement", each) for each in said]
    said = [each[0].upper() + each[1:] for each in said if not each.startswith("The audits have") or not said[1:]]
    if note.topic == "influence" and note.figure and (brood := re.match(r"Brood (\d+) has", note.text)):
        side, is_odd = "higher" if note.figure > 0 else "lower", "more usual" in note.text
        said = [
            f"Without the spawners of {brood[1]} and their offspring, the best escapement would be "
            f"{phrases.percent(abs(note.figure))} {side}."
        ]
        said += ["Their numbers are odd enough to be a recording error."] * is_odd
    if note.topic not in _TOPICS or (note.figure is None and "{" in _TOPICS[note.topic][2]):
        return Caveat("", said[0], note.is_serious, note.text)
    gist, quoted, more = _TOPICS[note.topic]
    more = more.format(figure=phrases.three(note.figure or 0), percent=phrases.percent(note.figure or 0))
    return Caveat(gist, " ".join(filter(None, [*said[:quoted], more])), note.is_serious, note.topic)


def of(notes: Iterable[Finding]) -> list[Caveat]:
    """The gravest warning of each topic, the serious ones first."""
    found: dict[str | None, Caveat] = {}
    for note in sorted((note for note in notes if note.is_warning), key=lambda note: not note.is_serious):
        found.setdefault((own := _of(note)).topic, own)
    return list(found.values())


def heading(stock: str | None = None) -> Text:
    return Text("What most limits this", "heading", stock)


def as_texts(own: list[Caveat], stock: str | None = None) -> list[Text]:
    shown = [each.to_text(stock) for each in own[:MOST]]
    if left := sum(each.is_serious for each in own[MOST:]):
        shown.append(Text(f"The results give {left} more that {'is' if left == 1 else 'are'} serious.", "point", stock))
    return [heading(stock), *shown] if own else []
