"""What every estimator shares: its arrays, and the summary of one quantity."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Estimate(NamedTuple):
    """One quantity. What the method cannot give is None; the last three describe draws."""

    estimate: float | None = None
    sd: float | None = None
    lower: float | None = None
    upper: float | None = None
    mean: float | None = None
    median: float | None = None
    bias: float | None = None


def known(number: float | np.floating | Floats) -> float | None:
    """The number, or None in place of NaN and infinity."""
    return float(number) if np.isfinite(number) else None
