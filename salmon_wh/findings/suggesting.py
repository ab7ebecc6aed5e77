"""What to offer for a name that is not known."""

from collections.abc import Iterable
from difflib import get_close_matches

from salmon_wh.findings import Finding, finding


def suggestion(name: str, known: Iterable[str]) -> Finding:
    """The nearest of the known names, or a list of them. A refusal quotes it as a value."""
    by_case = {each.lower(): each for each in known}
    if nearest := get_close_matches(name.lower(), by_case, n=1, cutoff=0.7):
        return finding("did-you-mean", name=by_case[nearest[0]])
    return finding("known-names", names=sorted(by_case.values()))
