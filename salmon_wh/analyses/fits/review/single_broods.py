"""The broods on which S_MSY hangs, and those that look mistyped. Every fit is checked by least squares."""

from collections.abc import Iterator

import numpy as np

from salmon_wh.errors import spans
from salmon_wh.stats import influence
from salmon_wh.stats.bayes.direct import Broods
from salmon_wh.stats.estimate import Floats, known
from salmon_wh.warehouse.results import Note, finding

LARGE, SERIOUS = 0.15, 0.3  # Changes in S_MSY.
_LIKELY, _CERTAIN, _POSSIBLE = 1, 100, 0.001  # Odds that a figure is out by a decimal place.
_IN_FULL = 3


def _moves(before: Floats | float, after: Floats | float) -> Floats:
    """The size of a change; infinite where only one of the two has an S_MSY."""
    return np.where(np.isnan(before) != np.isnan(after), np.inf, np.nan_to_num(abs(np.divide(after, before) - 1)))


def _outcome(s_msy: float, whole: float) -> str:
    if np.isnan(s_msy):
        return "there is no S_MSY"
    return f"S_MSY is {s_msy:,.0f}" + ("" if np.isnan(whole) else f" ({s_msy / whole - 1:+.0%})")


def review(broods: Broods, *, bias_correct: bool) -> Iterator[Note]:
    if len(broods.years) < 5 or not np.ptp(broods.spawners):
        return
    found = influence.of_broods(broods.spawners, broods.recruits, bias_correct=bias_correct)
    whole, dropped, mended = found.whole, _moves(found.whole, found.without), _moves(found.mended, found.whole)
    odds = np.where(mended > LARGE, found.odds, 0)
    best, likeliest = odds.max(axis=0), odds.argmax(axis=0)
    named = np.flatnonzero((dropped > LARGE) | (best > _LIKELY))
    named = named[np.lexsort((-dropped[named], best[named] < _CERTAIN))]
    for place in named[:_IN_FULL]:
        year, (what, factor) = broods.years[place], influence.SLIPS[likeliest[place]]
        text = f"Brood {year} has {broods.spawners[place]:,.0f} spawners and {broods.recruits[place]:,.0f} recruits. "
        text += f"Without it, by least squares, {_outcome(found.without[place], whole)}."
        if best[place] > _LIKELY:
            text += f" Its {what} would be more usual at {'a tenth of' if factor < 1 else 'ten times'} that, and then "
            text += f"{_outcome(found.mended[likeliest[place], place], whole)}."
        yield finding(
            "influence",
            text,
            known(found.without[place] / whole - 1),
            f"Check it against its source; --exclude {year} leaves it out.",
            is_serious=dropped[place] > SERIOUS or best[place] > _CERTAIN,
        )
    if len(more := named[_IN_FULL:]):
        text = f"S_MSY also hangs on each of the broods {spans(broods.years[more].tolist())}."
        yield finding("influence", text, len(more), "Check them too; --jackknife gives the figures.")
    if len(unseen := np.setdiff1d(np.flatnonzero(best > _POSSIBLE), named)) and not np.isnan(whole):
        yield Note(
            f"A figure that was out by a decimal place could pass unseen, and move S_MSY by over {LARGE:.0%}, in the "
            f"broods of {spans(broods.years[unseen].tolist())}."
        )
