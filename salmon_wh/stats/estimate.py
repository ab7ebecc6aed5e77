"""What every estimator shares: its arrays, and the summary of one quantity."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from salmon_wh.errors import SalmonError

FEWEST_DRAWS = 100

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Places = NDArray[np.int64]


class Estimate(NamedTuple):
    """One quantity. What the method cannot give is None; from `mean` on, the fields describe draws."""

    estimate: float | None = None
    sd: float | None = None
    lower: float | None = None
    upper: float | None = None
    mean: float | None = None
    median: float | None = None
    bias: float | None = None
    ess: float | None = None  # Effective sample size.
    r_hat: float | None = None

    def times(self, factor: float) -> "Estimate":
        """The same quantity in other units."""
        return Estimate(*(each and each * factor for each in self))._replace(ess=self.ess, r_hat=self.r_hat)


def known(number: float | np.floating | Floats) -> float | None:
    """The number, or None in place of NaN and infinity."""
    return float(number) if np.isfinite(number) else None


def require_draws(draws: int, seed: int, most: int) -> None:
    if not FEWEST_DRAWS <= draws <= most:
        raise SalmonError.of("draws-out-of-range", draws=draws, fewest=FEWEST_DRAWS, most=most)
    if not 0 <= seed < 2**63:
        raise SalmonError.of("seed-out-of-range", seed=seed, most=2**63 - 1)
