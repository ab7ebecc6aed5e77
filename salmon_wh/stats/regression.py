"""Linear regression with prediction intervals: ordinary, forward stepwise, and with a time-varying intercept."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from salmon_wh.stats.distributions import t_quantile
from salmon_wh.stats.estimate import Floats

LEAST_GAIN = 0.05  # A predictor enters only if it cuts the error variance by this share.
_DRIFTS = np.concatenate([[0], np.geomspace(0.01, 3, 12)])  # Yearly variance of the intercept over that of the error.


class Predicted(NamedTuple):
    """A predictive t distribution; `sd` is its scale."""

    centre: float
    sd: float
    df: float

    def limits(self, level: float) -> tuple[float, float]:
        half_width = t_quantile((1 + level) / 2, self.df) * self.sd
        return self.centre - half_width, self.centre + half_width


@dataclass(frozen=True)
class Line:
    coefficients: Floats
    unscaled: Floats  # (X'X)^-1: the coefficients' covariance over the error variance.
    squares: float  # Residual sum of squares.
    df: int

    @property
    def variance(self) -> float:
        return self.squares / self.df

    def predict(self, row: Floats) -> Predicted:
        """A new observation at the predictors x: mean x'b, and variance s^2 (1 + x' (X'X)^-1 x)."""
        sd = np.sqrt(self.variance * (1 + row @ self.unscaled @ row))
        return Predicted(float(row @ self.coefficients), float(sd), self.df)


def with_intercept(values: Floats) -> Floats:
    return np.column_stack([np.ones(len(values)), values])


def fit_line(design: Floats, response: Floats) -> Line | None:
    """Least squares by SVD; `design` is (rows, predictors). None if it is collinear, or leaves no df."""
    scale = np.linalg.norm(design, axis=0)
    if len(design) <= design.shape[1] or not scale.all():
        return None
    left, singular_values, right = np.linalg.svd(design / scale, full_matrices=False)
    if singular_values[-1] < 1e-7 * singular_values[0]:
        return None
    inverse = right.T / singular_values / scale[:, None]
    coefficients = inverse @ (left.T @ response)
    squares = float(((response - design @ coefficients) ** 2).sum())
    return Line(coefficients, inverse @ inverse.T, squares, len(design) - design.shape[1])


def partial_f(before: float, after: float, df: int) -> float:
    """F to enter, from the residual sums of squares, or 1 - R^2, without and with a predictor; `df` is with it."""
    return (before - after) / after * df if after > 0 else np.inf


def select_forward(values: Floats, response: Floats, f_enter: float) -> list[int]:
    """Forward selection on the greatest partial F (Parker and Rogers 1984): the columns that enter, in order."""
    chosen: list[int] = []
    current = fit_line(with_intercept(values[:, chosen]), response)
    while current and current.df > 3 and current.squares > 1e-20 * (response @ response):
        lines = {
            place: line
            for place in range(values.shape[1])
            if place not in chosen and (line := fit_line(with_intercept(values[:, [*chosen, place]]), response))
        }
        if not lines:
            break
        place, best = min(lines.items(), key=lambda each: each[1].squares)
        f = partial_f(current.squares, best.squares, best.df)
        if f < f_enter or best.variance > (1 - LEAST_GAIN) * current.variance:
            break
        chosen.append(place)
        current = best
    return chosen


def predict_drifting(times: Floats, design: Floats, response: Floats) -> Predicted | None:
    """Predict the last row's response in a dynamic linear model, whose intercept is a random walk.

    It is generalised least squares with the covariance s^2 (I + q min(t_i, t_j)), and equals the Kalman filter. q is
    chosen from a grid by REML. `times`, in years, and `design` have one more row than `response`.
    """
    walk = np.minimum.outer(times - times[0], times - times[0])
    least_deviance, prediction = np.inf, None
    for drift in _DRIFTS:
        covariance = np.eye(len(times)) + drift * walk
        root = np.linalg.cholesky(covariance[:-1, :-1])
        whitened = np.linalg.solve(root, np.column_stack([design[:-1], response, covariance[:-1, -1]]))
        predictors, values, cross = whitened[:, :-2], whitened[:, -2], whitened[:, -1]
        if not (line := fit_line(predictors, values)):
            return None
        deviance = 2 * np.log(np.diag(root)).sum() - np.linalg.slogdet(line.unscaled)[1]
        deviance += line.df * np.log(max(line.variance, 1e-300))
        if deviance < least_deviance:
            row = design[-1] - cross @ predictors
            variance = line.variance * (covariance[-1, -1] - cross @ cross + row @ line.unscaled @ row)
            centre = row @ line.coefficients + cross @ values
            least_deviance, prediction = deviance, Predicted(float(centre), float(np.sqrt(variance)), line.df)
    return prediction
