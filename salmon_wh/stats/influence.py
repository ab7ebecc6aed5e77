"""Each brood's influence on a least-squares S_MSY: when deleted (the jackknife), and when its decimal point moves."""

from typing import NamedTuple

import numpy as np

from salmon_wh.stats import curves, ricker
from salmon_wh.stats.estimate import Floats

SLIPS = (("spawners", 0.1), ("spawners", 10.0), ("recruits", 0.1), ("recruits", 10.0))


class Influence(NamedTuple):
    """S_MSY is NaN where there is none. `mended` and `odds` have a row for each of SLIPS, and a column a brood."""

    whole: float
    without: Floats
    mended: Floats  # S_MSY with that brood's figure times the slip's factor.
    odds: Floats  # The predictive density of that figure over that of the one given, from the other broods.


def _s_msy(spawners: Floats, recruits: Floats, bias_correct: bool) -> Floats:
    intercept, beta, sigma = ricker.least_squares(spawners, np.log(recruits / spawners))
    ln_alpha = np.where(intercept > 0, intercept + curves.correction(sigma) if bias_correct else intercept, 0)
    return curves.reference_points(ln_alpha, beta)["s_msy"]


def _log_t_density(errors: Floats, sd: Floats, df: int) -> Floats:
    return -np.log(sd) - (df + 1) / 2 * np.log1p((errors / sd) ** 2 / df)


def of_broods(spawners: Floats, recruits: Floats, *, bias_correct: bool) -> Influence:
    count, is_deleted = len(spawners), np.eye(len(spawners), dtype=bool)
    others_s, others_r = (np.tile(each, (count, 1))[~is_deleted].reshape(count, -1) for each in (spawners, recruits))
    with np.errstate(all="ignore"):  # The others' spawners may not vary.
        intercept, beta, sigma = ricker.least_squares(others_s, np.log(others_r / others_s))
        logs, mean, variance = np.log(others_s), others_s.mean(axis=1), others_s.var(axis=1)

        def log_density(s: Floats, r: Floats) -> Floats:
            """ln p(ln S) + ln p(ln R | S): t densities, from the other broods' mean and SD, and their regression."""
            sd = np.maximum(sigma, 0.01) * np.sqrt(1 + (1 + (s - mean) ** 2 / variance) / (count - 1))
            of_spawners = _log_t_density(np.log(s) - logs.mean(axis=1), logs.std(axis=1, ddof=1), count - 2)
            return of_spawners + _log_t_density(np.log(r / s) - intercept + beta * s, sd, count - 3)

        factors = np.array([(each, 1) if what == "spawners" else (1, each) for what, each in SLIPS]).T[..., None]
        tried = np.where(is_deleted, factors[:, :, None], 1) * np.array([spawners, recruits])[:, None, None]
        odds = np.exp(log_density(spawners * factors[0], recruits * factors[1]) - log_density(spawners, recruits))
        return Influence(
            float(_s_msy(spawners, recruits, bias_correct)),
            _s_msy(others_s, others_r, bias_correct),
            _s_msy(tried[0], tried[1], bias_correct),
            np.nan_to_num(odds),
        )
