"""What all kinds of cell share: tidying, marks for a missing value, and how a bad value is reported."""

import re
import unicodedata
from dataclasses import dataclass

# In a name, only these mean "missing": a stock could be called Unknown.
BLANK = frozenset({"", "na", "n/a", "#n/a", "null", "nan", "<na>", "\\n"})
MISSING = BLANK | {
    *("-", "--", "---", "–", "—", ".", "..", "?", "nd", "n.d.", "n/d", "n.a.", "n.a", "nat", "none"),
    *("unknown", "unk", "missing", "no data", "not available", "not recorded", "not counted", "(blank)"),
}

_SPREADSHEET_ERROR = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|UNCALCULATED|#+)")
_INVISIBLE = re.compile("[\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad]")


@dataclass(frozen=True)
class Bad:
    """A value that cannot be read. The problem completes a sentence that starts with the value."""

    problem: str
    remedy: str


def tidy(text: str) -> str:
    """The text with single spaces, and without the wrapping that spreadsheets put round text."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    text = " ".join(text.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def spreadsheet_error(text: str) -> Bad | None:
    if text.startswith("#") and _SPREADSHEET_ERROR.fullmatch(text):
        return Bad("is a spreadsheet error, not a value", "Mend or recalculate the formula, and save the file again.")
    return None
