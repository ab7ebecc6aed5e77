"""The broods on which S_MSY hangs, and those that look mistyped. Every fit is checked by least squares."""

import numpy as np

from salmon_wh.findings import Finding, finding
from salmon_wh.stats import influence
from salmon_wh.stats.bayes.direct import Broods
from salmon_wh.stats.estimate import Floats, known
from salmon_wh.stats.ricker import FEWEST_BROODS

LARGE, SERIOUS = 0.15, 0.3  # Changes in S_MSY.
_LIKELY, _CERTAIN, _POSSIBLE = 1, 100, 0.001  # Odds that a figure is out by a decimal place.
_IN_FULL = 3


def _moves(before: Floats | float, after: Floats | float) -> Floats:
    """The size of a change; infinite where only one of the two has an S_MSY."""
    return np.where(np.isnan(before) != np.isnan(after), np.inf, np.nan_to_num(abs(np.divide(after, before) - 1)))


def _outcome(s_msy: float, whole: float) -> Finding:
    return finding("s-msy-then", s_msy=known(s_msy), change=known(s_msy / whole - 1))


def _odds(effects: influence.Influence) -> Floats:
    """Of the slips that matter."""
    return np.where(_moves(effects.mended, effects.whole) > LARGE, effects.odds, 0)


def mistyped(broods: Broods) -> list[int]:
    """The years of those that almost surely are."""
    odds = _odds(influence.of_broods(broods.spawners, broods.recruits, bias_correct=False))
    return [int(year) for year in broods.years[odds.max(axis=0) > _CERTAIN]]


def _of_brood(broods: Broods, effects: influence.Influence, place: int, odds: Floats) -> Finding:
    """`odds` are those of each slip."""
    whole, slip, mistyped = effects.whole, int(odds.argmax()), []
    if odds[slip] > _LIKELY:
        what, factor = influence.SLIPS[slip]
        outcome = _outcome(effects.mended[slip, place], whole)
        mistyped = [finding("decimal-slip", figure=what, is_too_high=factor < 1, outcome=outcome)]
    return finding(
        "influential-brood",
        is_serious=_moves(whole, effects.without[place]) > SERIOUS or odds[slip] > _CERTAIN,
        year=broods.years[place],
        spawners=broods.spawners[place],
        recruits=broods.recruits[place],
        outcome=_outcome(effects.without[place], whole),
        change=known(effects.without[place] / whole - 1),
        slip=mistyped,
        can_be_left_out=len(broods.years) > FEWEST_BROODS,
    )


def review(broods: Broods, *, bias_correct: bool) -> tuple[list[Finding], list[int]]:
    """The notes, and the years of the broods that they warn of."""
    if len(broods.years) < FEWEST_BROODS or not np.ptp(broods.spawners):
        return [], []
    effects = influence.of_broods(broods.spawners, broods.recruits, bias_correct=bias_correct)
    dropped, odds = _moves(effects.whole, effects.without), _odds(effects)
    best = odds.max(axis=0)
    named = np.flatnonzero((dropped > LARGE) | (best > _LIKELY))
    named = named[np.lexsort((-dropped[named], best[named] < _CERTAIN))]
    notes = [_of_brood(broods, effects, place, odds[:, place]) for place in named[:_IN_FULL]]
    if len(more := named[_IN_FULL:]):
        notes.append(finding("more-influential-broods", years=np.sort(broods.years[more])))
    if len(unseen := np.setdiff1d(np.flatnonzero(best > _POSSIBLE), named)):
        notes.append(finding("slip-could-pass-unseen", change=LARGE, years=np.sort(broods.years[unseen])))
    return notes, broods.years[named].tolist()
