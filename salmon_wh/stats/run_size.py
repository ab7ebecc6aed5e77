"""A season's total from historical run timing: the count so far, over the mean proportion p passed by that day.

Its prediction interval takes ln((1 - p) / p), the log of the fish to come over those so far, as normal among years.
"""

from typing import NamedTuple

import numpy as np

from salmon_wh.stats.distributions import t_cdf
from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.regression import Predicted

_NEARLY = 0.001  # A share is held this far from 0 and 1.


class Projected(NamedTuple):
    so_far: float  # Fish.
    mean_share: float
    to_come: Predicted  # Of ln((1 - p) / p).

    @property
    def estimate(self) -> float:
        return self.so_far / self.mean_share

    def limits(self, level: float) -> tuple[float, float]:
        """The prediction interval, widened if need be to hold the estimate."""
        lower, upper = self.so_far * (1 + np.exp(self.to_come.limits(level)))
        return min(float(lower), self.estimate), max(float(upper), self.estimate)

    def chance_of(self, fish: float) -> float:
        """The probability that the total reaches this many."""
        if fish <= self.so_far:
            return 1.0
        short = np.log(fish / self.so_far - 1) - self.to_come.centre
        return t_cdf(-short / max(self.to_come.sd, 1e-12), self.to_come.df)


def project(so_far: float, shares: Floats) -> Projected:
    logs = np.log(1 / shares.clip(_NEARLY, 1 - _NEARLY) - 1)
    sd = logs.std(ddof=1) * np.sqrt(1 + 1 / len(logs))
    return Projected(so_far, float(min(shares.mean(), 1)), Predicted(float(logs.mean()), float(sd), len(logs) - 1))
