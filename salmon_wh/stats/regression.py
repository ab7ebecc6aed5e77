"""Least squares with prediction limits: plain, stepwise, and with an intercept that drifts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from salmon_wh.stats.estimate import Floats

LEAST_GAIN = 0.05  # A predictor enters only if it cuts the error variance by this share.
_DRIFTS = np.concatenate([[0], np.geomspace(0.01, 3, 12)])  # Yearly variance of the intercept over that of the error.


class Predicted(NamedTuple):
    """A t distribution."""

    centre: float
    sd: float
    df: float

    def limits(self, level: float) -> tuple[float, float]:
        reach = float(stdtrit(self.df, (1 + level) / 2)) * self.sd
        return self.centre - reach, self.centre + reach


@dataclass(frozen=True)
class Line:
    coefficients: Floats
    unscaled: Floats  # The coefficients' covariance over the error variance.
    squares: float  # Residual sum of squares.
    df: int

    @property
    def variance(self) -> float:
        return self.squares / self.df

    def predict(self, row: Floats) -> Predicted:
        sd = np.sqrt(self.variance * (1 + row @ self.unscaled @ row))
        return Predicted(float(row @ self.coefficients), float(sd), self.df)


def with_intercept(values: Floats) -> Floats:
    return np.column_stack([np.ones(len(values)), values])


def fit_line(design: Floats, response: Floats) -> Line | None:
    """None if a column follows from the others, or if no degrees of freedom are left."""
    scale = np.linalg.norm(design, axis=0)
    if len(design) <= design.shape[1] or not scale.all():
        return None
    left, sizes, right = np.linalg.svd(design / scale, full_matrices=False)
    if sizes[-1] < 1e-7 * sizes[0]:
        return None
    inverse = right.T / sizes / scale[:, None]
    coefficients = inverse @ (left.T @ response)
    squares = float(((response - design @ coefficients) ** 2).sum())
    return Line(coefficients, inverse @ inverse.T, squares, len(design) - design.shape[1])


def partial_f(before: float, after: float, df: int) -> float:
    """Of one more predictor, from the residual sums of squares, or from 1 - R^2; `df` is that of the larger model."""
    return (before - after) / after * df if after > 0 else np.inf


def select_forward(values: Floats, response: Floats, f_enter: float) -> list[int]:
    """The columns that enter, in turn, on the greatest partial F (Parker and Rogers 1984)."""
    chosen: list[int] = []
    held = fit_line(with_intercept(values[:, chosen]), response)
    while held and held.df > 3 and held.squares > 1e-20 * (response @ response):
        lines = {
            place: line
            for place in range(values.shape[1])
            if place not in chosen and (line := fit_line(with_intercept(values[:, [*chosen, place]]), response))
        }
        if not lines:
            break
        place, best = min(lines.items(), key=lambda each: each[1].squares)
        if partial_f(held.squares, best.squares, best.df) < f_enter or best.variance > (1 - LEAST_GAIN) * held.variance:
            break
        chosen.append(place)
        held = best
    return chosen


def predict_drifting(times: Floats, design: Floats, response: Floats) -> Predicted | None:
    """The last row's response, where the intercept is a random walk, as a Kalman filter gives it.

    `times` and `design` have one more row than `response`. The drift is chosen by restricted maximum likelihood.
    """
    shared = np.minimum.outer(times - times[0], times - times[0])
    best, found = np.inf, None
    for drift in _DRIFTS:
        covariance = np.eye(len(times)) + drift * shared
        root = np.linalg.cholesky(covariance[:-1, :-1])
        whitened = np.linalg.solve(root, np.column_stack([design[:-1], response, covariance[:-1, -1]]))
        own, values, link = whitened[:, :-2], whitened[:, -2], whitened[:, -1]
        if not (line := fit_line(own, values)):
            return None
        deviance = 2 * np.log(np.diag(root)).sum() - np.linalg.slogdet(line.unscaled)[1]
        deviance += line.df * np.log(max(line.variance, 1e-300))
        if deviance < best:
            row = design[-1] - link @ own
            variance = line.variance * (covariance[-1, -1] - link @ link + row @ line.unscaled @ row)
            centre = row @ line.coefficients + link @ values
            best, found = deviance, Predicted(float(centre), float(np.sqrt(variance)), line.df)
    return found
