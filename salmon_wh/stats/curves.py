"""Spawner-recruit curves and their reference points, for one set of parameters or for many draws.

Ricker: R = alpha S exp(-beta S). Beverton-Holt: R = alpha S / (1 + beta S).
Sources: Hilborn 1985 for the approximate S_MSY and the lognormal correction; Scheuerell 2016 for the exact S_MSY.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from salmon_wh.stats.estimate import Estimate, Floats, known

RICKER, BEVERTON_HOLT = "ricker", "beverton-holt"
PARAMETERS = ("ln_alpha", "alpha", "beta", "sigma")
REFERENCE_POINTS = ("s_msy", "s_msy_hilborn", "s_max", "s_eq", "s_gen", "u_msy", "msy")

# As beta falls to zero these rise without bound; as alpha falls to 1 these fall to zero.
_UNBOUNDED_WITHOUT_DENSITY = frozenset(REFERENCE_POINTS) - {"u_msy"}
_ZERO_WITHOUT_YIELD = frozenset(REFERENCE_POINTS) - {"s_max"}


def crowding(curve: str, beta: Floats | float, spawners: Floats) -> Floats:
    """How far density lowers ln(R/S) below ln(alpha)."""
    return beta * spawners if curve == RICKER else np.log1p(beta * spawners)


def hilborn(ln_alpha: Floats, beta: Floats) -> Floats:
    return ln_alpha / beta * (0.5 - 0.07 * ln_alpha)


def reference_points(ln_alpha: ArrayLike, beta: ArrayLike, curve: str = RICKER) -> dict[str, Floats]:
    """The reference points of one curve or of many; NaN unless both ln(alpha) and beta are over zero."""
    is_valid = (np.asarray(ln_alpha) > 0) & (np.asarray(beta) > 0)
    a, b = np.where(is_valid, ln_alpha, 1.0), np.where(is_valid, beta, np.nan)
    if curve == BEVERTON_HOLT:  # It has no peak, and so no S_max.
        root = np.where(is_valid, np.expm1(a / 2), np.nan)
        points = {"s_msy": root / b, "s_max": b * np.nan, "s_eq": np.expm1(a) / b}
        return points | {"s_gen": root / b / (np.exp(a) - root), "u_msy": root / (root + 1), "msy": root**2 / b}
    u_msy = np.where(is_valid, 1 - special.wrightomega(1 - a), np.nan)
    return {
        "s_msy": u_msy / b,
        "s_msy_hilborn": np.where(a < 3, hilborn(a, b), np.nan),  # Hilborn gives it for 0 < a < 3.
        "s_max": 1 / b,
        "s_eq": a / b,
        "s_gen": -special.lambertw(np.where(is_valid, -u_msy * np.exp(-a), 0.0)).real / b,
        "u_msy": u_msy,
        "msy": u_msy / b * np.expm1(a - u_msy),
    }


def correction(sigma: Floats, phi: Floats | None = None) -> Floats:
    """What turns the ln(alpha) of median recruits into that of mean recruits."""
    return sigma**2 / 2 / (1 if phi is None else 1 - phi**2)


def quantities(
    intercept: Floats,
    beta: Floats,
    sigma: Floats,
    phi: Floats | None = None,
    *,
    bias_correct: bool,
    curve: str = RICKER,
) -> dict[str, Floats]:
    """Everything that is reported of a curve."""
    ln_alpha = intercept + correction(sigma, phi) if bias_correct else intercept
    with np.errstate(over="ignore"):
        parameters = dict(zip(PARAMETERS, (ln_alpha, np.exp(ln_alpha), beta, sigma), strict=True))
        return parameters | ({} if phi is None else {"phi": phi}) | reference_points(ln_alpha, beta, curve)


def _quantile(ranked: Floats, share: float) -> float | None:
    place, part = divmod((len(ranked) - 1) * share, 1)
    below, above = map(float, ranked[int(place) : int(place) + 2])
    return known(below + part * (above - below))


def summarise(draws: Mapping[str, Floats], level: float) -> dict[str, Estimate]:
    """The spread and percentile limits of each quantity's draws, with the median as the estimate.

    A draw with alpha under 1 has no yield, and its S_MSY counts as zero. One with no density dependence has
    no peak: it ranks above all others, and is left out of the mean and SD. A limit that falls among either
    kind is unknown.
    """
    tail = (1 - level) / 2
    has_no_yield = draws["ln_alpha"] <= 0
    has_no_peak = (draws["beta"] <= 0) & ~has_no_yield
    found = {}
    for name in draws:
        own = draws[name].copy()
        if name in _ZERO_WITHOUT_YIELD:
            own[has_no_yield] = 0
        if name == "s_msy_hilborn":  # As older reports have it: the bare formula, even where it is negative.
            slopes_down = draws["beta"] > 0
            own[slopes_down] = hilborn(draws["ln_alpha"][slopes_down], draws["beta"][slopes_down])
        if name in _UNBOUNDED_WITHOUT_DENSITY:
            own[has_no_peak] = np.inf
        own.sort()  # Infinity and then NaN come last.
        ranked, finite = own[: np.searchsorted(own, np.nan)], own[: np.searchsorted(own, np.inf)]
        if len(finite) < 2:
            found[name] = Estimate()
            continue
        lower, median, upper = (_quantile(ranked, share) for share in (tail, 0.5, 1 - tail))
        if name in _ZERO_WITHOUT_YIELD and has_no_yield.sum() >= tail * len(own):
            lower = None
        with np.errstate(over="ignore"):
            found[name] = Estimate(median, known(finite.std(ddof=1)), lower, upper, known(finite.mean()), median)
    return found
