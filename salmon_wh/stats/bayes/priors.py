"""Prior distributions, written as a user writes them: uniform(0, 3), normal(1.5, 0.5), lognormal(50000, 0.4)."""

import math
import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np

from salmon_wh.errors import SalmonError
from salmon_wh.findings import finding
from salmon_wh.stats.estimate import Floats

UNIFORM, LOG_UNIFORM, NORMAL, LOGNORMAL = range(4)
_KINDS = ("uniform", "log-uniform", "normal", "lognormal")
_REACH = 8  # Standard deviations beyond which a normal prior is taken to be zero.

# Each parameter's default, and the least and most that it can be. No default depends on the units of fish.
_PARAMETERS = {
    "ln_alpha": ("uniform(0, 10)", -20, 20),
    "beta": ("uniform(0, inf)", 0, math.inf),
    "s_max": ("", 0, math.inf),
    "sigma": ("log-uniform(0, inf)", 0, math.inf),
    "phi": ("uniform(-0.98, 0.98)", -0.999, 0.999),
    "drift_share": ("uniform(0, 1)", 0, 1),
    "maturity_spread": ("uniform(0, 1)", 0, 1),
    "effect": ("uniform(-inf, inf)", -math.inf, math.inf),
}
# Beverton-Holt data often set no upper limit to alpha. The state-space model's is the one that ADF&G uses.
_OF_MODEL = {model: {"ln_alpha": "uniform(0, 3)"} for model in ("beverton-holt", "state-space", "state-space-varying")}
# Where the spawners have errors, the data may allow a sigma of zero, at which a log-uniform prior piles up.
_OF_MODEL["ricker-errors"] = {"sigma": "uniform(0, inf)"}
_OF_MOST_SPAWNERS = re.compile(r"(\d+\.?\d*|\.\d+)\s*x")


def shape(kind: float, first: float, second: float, power: float, x: Any) -> tuple[Any, Any]:
    """The log density at x, less a constant, and its derivative; where the distribution is that of x to the `power`.

    It is plain arithmetic, so that it serves arrays and can also be compiled.
    """
    y = x if power == 1 else 1 / x
    value, derivative = 0 * y, 0 * y
    if kind == NORMAL:
        value, derivative = -(((y - first) / second) ** 2) / 2, -(y - first) / second**2
    elif kind == LOG_UNIFORM:
        value, derivative = -np.log(y), -1 / y
    elif kind == LOGNORMAL:
        z = np.log(y / first) / second
        value, derivative = -np.log(y) - z * z / 2, -(1 + z / second) / y
    return (value, derivative) if power == 1 else (value + 2 * np.log(y), -derivative * y * y - 2 * y)


class Prior(NamedTuple):
    """The prior of one parameter, which lies between `lower` and `upper`."""

    kind: int
    first: float  # As written: the lower bound, the mean or the median.
    second: float  # The upper bound, or the SD.
    power: int  # -1 if the distribution is that of the parameter's reciprocal, as S_max is of beta.
    lower: float
    upper: float

    def log_density(self, x: Floats) -> Floats:
        value = 0.0
        if self.kind != UNIFORM or self.power != 1:
            with np.errstate(all="ignore"):
                value, _ = shape(self.kind, self.first, self.second, self.power, x)
        return np.where((self.lower < x) & (x < self.upper), value, -np.inf)

    def times(self, factor: float) -> "Prior":
        """The prior of the parameter times a factor."""
        scale = factor**self.power
        second = self.second * (1 if self.kind == LOGNORMAL else scale)
        return Prior(self.kind, self.first * scale, second, self.power, self.lower * factor, self.upper * factor)


def _parse(name: str, text: str) -> Prior:
    match = re.fullmatch(r"([a-z-]+)\(([^,]+),([^,]+)\)", "".join(text.lower().split()))
    try:
        if not match:
            raise ValueError
        kind, first, second = _KINDS.index(match[1]), float(match[2]), float(match[3])
    except ValueError:
        raise SalmonError.of("prior-unreadable", parameter=name, prior=text, forms=finding("prior-forms")) from None
    _, least, most = _PARAMETERS[name]
    lower, upper = (first, second) if kind in (UNIFORM, LOG_UNIFORM) else (0, math.inf)
    if kind == NORMAL:
        lower, upper = first - _REACH * second, first + _REACH * second
    is_sound = first < second if kind in (UNIFORM, LOG_UNIFORM) else math.isfinite(first) and 0 < second < math.inf
    is_sound &= not (kind == LOGNORMAL and first <= 0) and not (kind == LOG_UNIFORM and first < 0)
    lower, upper = max(lower, least), min(upper, most)
    if not is_sound or not lower < upper:
        raise SalmonError.of(
            "prior-without-support", parameter=name, prior=text, least=least, most=most, forms=finding("prior-forms")
        )
    if name != "s_max":
        return Prior(kind, first, second, 1, lower, upper)
    if upper == math.inf and kind != LOGNORMAL:
        raise SalmonError.of("prior-improper", prior=text)
    return Prior(kind, first, second, -1, 1 / upper, 1 / lower if lower else math.inf)


def in_fish(text: str, most_spawners: float) -> str:
    """A prior on s_max may give a number as a multiple of the most spawners, such as 1.5x."""
    return _OF_MOST_SPAWNERS.sub(lambda match: f"{float(match[1]) * most_spawners:.9g}", text)


class Priors:
    """The user's priors, by parameter, and the defaults of the others. A prior on s_max stands for one on beta."""

    def __init__(self, model: str, given: Mapping[str, str] | None = None) -> None:
        self.model, self.given = model, dict(given or {})
        self._written = _OF_MODEL.get(model, {}) | self.given
        for name in self.given.keys() - _PARAMETERS.keys():
            nearest = next(iter(get_close_matches(name.lower(), _PARAMETERS, n=1, cutoff=0.7)), None)
            raise SalmonError.of(
                "prior-of-no-parameter", parameter=name, nearest=nearest, parameters=sorted(_PARAMETERS)
            )
        if {"beta", "s_max"} <= self.given.keys():
            raise SalmonError.of("priors-on-beta-and-s-max")
        self._parsed = {name: _parse(*self._stated(name)) for name in _PARAMETERS if name != "s_max"}

    def _stated(self, name: str) -> tuple[str, str]:
        name = "s_max" if name == "beta" and "s_max" in self.given else name
        return name, self._written.get(name, _PARAMETERS[name][0])

    def __getitem__(self, name: str) -> Prior:
        return self._parsed[name]

    def stated(self, name: str) -> str:
        return "{} {}".format(*self._stated(name))
