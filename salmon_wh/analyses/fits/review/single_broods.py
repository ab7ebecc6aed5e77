"""The broods on which S_MSY hangs, and those that look mistyped. Every fit is checked by least squares."""

import numpy as np

from salmon_wh.findings import Finding
from salmon_wh.stats import influence
from salmon_wh.stats.bayes.direct import Broods
from salmon_wh.stats.estimate import Floats, Places
from salmon_wh.stats.ricker import FEWEST_BROODS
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


def _odds(found: influence.Influence) -> Floats:
    """Of the slips that matter."""
    return np.where(_moves(found.mended, found.whole) > LARGE, found.odds, 0)


def mistyped(broods: Broods) -> list[int]:
    """The years of those that almost surely are."""
    odds = _odds(influence.of_broods(broods.spawners, broods.recruits, bias_correct=False))
    return [int(year) for year in broods.years[odds.max(axis=0) > _CERTAIN]]


def _of_brood(broods: Broods, found: influence.Influence, place: int, odds: Floats) -> Finding:
    """`odds` are those of each slip."""
    year, whole, slip = broods.years[place], found.whole, int(odds.argmax())
    text = f"Brood {year} has {broods.spawners[place]:,.0f} spawners and {broods.recruits[place]:,.0f} recruits. "
    text += f"Without it, by least squares, {_outcome(found.without[place], whole)}."
    if odds[slip] > _LIKELY:
        what, factor = influence.SLIPS[slip]
        text += f" Its {what} would be more usual at {'a tenth of' if factor < 1 else 'ten times'} that, and then "
        text += f"{_outcome(found.mended[slip, place], whole)}."
    advice = (
        "Check it against its source" + f"; --exclude {year} leaves it out" * (len(broods.years) > FEWEST_BROODS) + "."
    )
    is_serious = _moves(whole, found.without[place]) > SERIOUS or odds[slip] > _CERTAIN
    return finding("influence", text, found.without[place] / whole - 1, advice, is_serious=is_serious)


def review(broods: Broods, *, bias_correct: bool) -> tuple[list[Finding], list[int]]:
    """The notes, and the years of the broods that they warn of."""
    if len(broods.years) < FEWEST_BROODS or not np.ptp(broods.spawners):
        return [], []
    found = influence.of_broods(broods.spawners, broods.recruits, bias_correct=bias_correct)
    dropped, odds = _moves(found.whole, found.without), _odds(found)
    best = odds.max(axis=0)
    named = np.flatnonzero((dropped > LARGE) | (best > _LIKELY))
    named = named[np.lexsort((-dropped[named], best[named] < _CERTAIN))]

    def listed(places: Places) -> str:
        return ", ".join(map(str, np.sort(broods.years[places])))

    notes = [_of_brood(broods, found, place, odds[:, place]) for place in named[:_IN_FULL]]
    if len(more := named[_IN_FULL:]):
        text = f"S_MSY also hangs on each of the broods {listed(more)}."
        notes.append(finding("influence", text, len(more), "Check them too; --jackknife gives the figures."))
    if len(unseen := np.setdiff1d(np.flatnonzero(best > _POSSIBLE), named)):
        text = f"A figure that was out by a decimal place could pass unseen, and move S_MSY by over {LARGE:.0%}"
        notes.append(Note(f"{text}, in the broods of {listed(unseen)}."))
    return notes, broods.years[named].tolist()
