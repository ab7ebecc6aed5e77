"""A season's total, projected from its count so far and the shares that had come by that day in other years."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.regression import Predicted

_NEARLY = 0.001  # A share is held this far from 0 and 1.


class Projected(NamedTuple):
    """The log of the fish to come, over those so far, is taken to be normal among the years."""

    so_far: float
    mean_share: float
    to_come: Predicted

    @property
    def estimate(self) -> float:
        return self.so_far / self.mean_share

    def limits(self, level: float) -> tuple[float, float]:
        """They always hold the estimate."""
        lower, upper = self.so_far * (1 + np.exp(self.to_come.limits(level)))
        return min(float(lower), self.estimate), max(float(upper), self.estimate)

    def chance_of(self, fish: float) -> float:
        """That the total reaches this many."""
        if fish <= self.so_far:
            return 1.0
        short = np.log(fish / self.so_far - 1) - self.to_come.centre
        return float(stdtr(self.to_come.df, -short / max(self.to_come.sd, 1e-12)))


def project(so_far: float, shares: Floats) -> Projected:
    logs = np.log(1 / shares.clip(_NEARLY, 1 - _NEARLY) - 1)
    sd = logs.std(ddof=1) * np.sqrt(1 + 1 / len(logs))
    return Projected(so_far, float(min(shares.mean(), 1)), Predicted(float(logs.mean()), float(sd), len(logs) - 1))
