"""What hindcasts say: the measures of skill, an ensemble's weights, and the limits of a sum of ages."""

import numpy as np

from salmon_wh.stats.estimate import Floats
from salmon_wh.stats.regression import Predicted

FEWEST_TO_WEIGH = 3
FEWEST_TO_CORRELATE = 5


def measures(forecasts: Floats, actuals: Floats, naive_errors: Floats) -> Floats:
    """By model: mean error, MAE, MPE, MAPE, MASE and RMSE. `forecasts` is by model and year."""
    errors = forecasts - actuals
    relative = errors[:, actuals > 0] / actuals[actuals > 0] if actuals.any() else np.full_like(errors, np.nan)
    naive = np.abs(naive_errors[~np.isnan(naive_errors)])
    mae = np.abs(errors).mean(axis=1)
    mase = mae / (naive.mean() if naive.any() else np.nan)
    root = np.sqrt((errors**2).mean(axis=1))
    return np.column_stack([errors.mean(axis=1), mae, relative.mean(axis=1), np.abs(relative).mean(axis=1), mase, root])


def mean_ranks(found: Floats) -> Floats:
    """Over the measures that are known, each taken without its sign. Ties share their ranks."""
    sizes = np.abs(found[:, ~np.isnan(found).any(axis=0)])
    ranks: Floats = ((sizes[:, None] > sizes).sum(axis=1) + ((sizes[:, None] == sizes).sum(axis=1) + 1) / 2).mean(
        axis=1
    )
    return ranks


def weights(errors: Floats) -> Floats:
    """Inverse mean squared errors, over the years that every model has; equal if those are too few."""
    errors = errors[:, ~np.isnan(errors).any(axis=0)]
    if errors.shape[1] < FEWEST_TO_WEIGH or not errors.any():
        return np.full(len(errors), 1 / len(errors))
    squares = (errors**2).mean(axis=1)
    inverse = 1 / np.maximum(squares, 1e-12 * squares.max())
    found: Floats = inverse / inverse.sum()
    return found


def correlations(errors: Floats) -> Floats | None:
    """Between ages, about zero, from errors by age and year; an unknown error counts as none. None with too few
    years."""
    errors = np.nan_to_num(errors[:, ~np.isnan(errors).all(axis=0)])
    if errors.shape[1] < FEWEST_TO_CORRELATE:
        return None
    lengths = np.linalg.norm(errors, axis=1, keepdims=True)
    unit = errors / np.where(lengths > 0, lengths, 1)
    found: Floats = unit @ unit.T
    np.fill_diagonal(found, 1)
    return found


def limits_of_sum(parts: Floats, correlation: Floats | None) -> tuple[float, float]:
    """From each part's estimate, lower and upper limit, by recovering variances on each side (Zou and Donner 2008).

    With no correlations, the limits are summed.
    """
    estimates, lowers, uppers = parts.T
    correlation = np.ones((len(parts),) * 2) if correlation is None else correlation
    below, above = (np.sqrt(max(side @ correlation @ side, 0)) for side in (estimates - lowers, uppers - estimates))
    return float(estimates.sum() - below), float(estimates.sum() + above)


def pooled(total: float, parts: list[Predicted]) -> Predicted:
    """Parker and Rogers's (1984) sum: the variances added as if independent, on the least degrees of freedom."""
    return Predicted(total, float(np.sqrt(sum(each.sd**2 for each in parts))), min(each.df for each in parts))
