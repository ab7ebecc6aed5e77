"""What all kinds of cell share: tidying, marks for a missing value, and the labels of totals."""

import re
import unicodedata

from salmon_wh.errors import Fault

# In a name, only these mean "missing": a stock could be called Unknown.
BLANK = frozenset({"", "na", "n/a", "#n/a", "null", "nan", "<na>", "\\n"})
MISSING = BLANK | {
    *("-", "--", "---", "–", "—", ".", "..", "?", "nd", "n.d.", "n/d", "n.a.", "n.a", "nat", "none"),
    *("unknown", "unk", "missing", "no data", "not available", "not recorded", "not counted", "(blank)"),
}

_SPREADSHEET_ERROR = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|UNCALCULATED|#+)")
_INVISIBLE = re.compile("[\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad]")
_FOOTNOTE = re.compile(
    r"(?<=[\d%])(?: ?(?:[*†‡¹²³⁰-⁹ᵃᵇᶜᵈᵉᶠᵍʰ]+|[a-d](?:, ?[a-j])*/?)| [e-j]| ?[(\[][a-j][)\]]| ?\[\d\])$"
)

TOTAL, SUMMARY = "total-row", "summary-row"  # The codes under which such rows are set aside.
_TOTAL = re.compile(
    r"(.*\b(grand |sub-? ?)?totals?|totals?\b.*|sum|all (stocks|areas|fisheries|years|gears?|species))\W*", re.I
)
_SUMMARY = re.compile(
    r"([-–\d\s]++(y(ea)?r)?s?[ .-]*|(recent|overall|long-term|historical) .*)?"
    r"(averages?|avg|ave|mean|median|min|max|minimum|maximum|sd|st(d|andard)?\.? ?dev(iation)?)\W*([-–\d\s()]+)?",
    re.I,
)


def tidy(text: str) -> str:
    """The text with single spaces, and without the wrapping that spreadsheets put round text."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    text = " ".join(text.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def unmarked(text: str) -> str:
    """A figure without its footnote's mark."""
    is_figure = re.match(r"[-(]?\d[\d,. %]*\D", text) and not re.search(r"(\D|^)10[³⁶²]$", text)
    return _FOOTNOTE.sub("", text) if is_figure else text


def summary_kind(text: str) -> str | None:
    """What a label would make its row or column, if its figures agree."""
    return TOTAL if _TOTAL.fullmatch(text) else SUMMARY if _SUMMARY.fullmatch(text) else None


def spreadsheet_error(text: str) -> Fault | None:
    return Fault.of("spreadsheet-error") if text.startswith("#") and _SPREADSHEET_ERROR.fullmatch(text) else None
