"""Newton's method within bounds, and the covariance at its end.

SciPy's bounded methods either take no Hessian, or take seconds on the dozens of refits that a review needs.
"""

from collections.abc import Callable

import numpy as np

from salmon_wh.stats.estimate import Flags, Floats

_MOST_STEPS = 300
_CLOSE = 1e-11  # The gain in log likelihood that a further step must promise.
_SINGULAR = 1e-10


def _scaled(hessian: Floats) -> tuple[Floats, Floats]:
    scales = np.sqrt(np.abs(np.diag(hessian)).clip(1e-300))
    return hessian / np.outer(scales, scales), scales


@np.errstate(all="ignore")  # A step that overflows is not taken.
def minimise(
    objective: Callable[[Floats], float],
    derivatives: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    lower: Floats,
    upper: Floats,
) -> tuple[Floats, bool]:
    """The nearest minimum, and whether it was reached. `derivatives` gives the gradient and the Hessian.

    A step that does not go downhill is damped, as Levenberg and Marquardt do it.
    """
    point, damping = start.clip(lower, upper), 0.0
    least = objective(point)
    for _ in range(_MOST_STEPS):
        gradient, hessian = derivatives(point)
        is_free = ~(((point <= lower) & (gradient >= 0)) | ((point >= upper) & (gradient <= 0)))
        scaled_hessian, scales = _scaled(hessian[np.ix_(is_free, is_free)])
        scaled_gradient = gradient[is_free] / scales
        if scaled_gradient @ scaled_gradient < _CLOSE**2:
            return point, True
        while damping < 1e12:
            damped = scaled_hessian + (damping + 1e-12) * np.eye(len(scaled_gradient))
            try:
                np.linalg.cholesky(damped)
            except np.linalg.LinAlgError:
                damping = max(10 * damping, 1e-4)
                continue
            step, tried = np.linalg.solve(damped, scaled_gradient), point.copy()
            tried[is_free] -= step / scales
            tried = tried.clip(lower, upper)
            if not damping and step @ scaled_gradient < _CLOSE * max(abs(least), 1):
                return tried, True
            if (value := objective(tried)) < least:
                point, least, damping = tried, value, damping / 10 if damping > 1e-4 else 0.0
                break
            damping = max(10 * damping, 1e-4)
        else:
            return point, bool(scaled_gradient @ scaled_gradient < 1e-6)
    return point, False


def covariance(hessian: Floats, is_free: Flags) -> Floats | None:
    """The inverse Hessian, with zeros for the parameters that are held; None if the others are not identified."""
    scaled_hessian, scales = _scaled(hessian[np.ix_(is_free, is_free)])
    if np.linalg.eigvalsh(scaled_hessian)[0] < _SINGULAR:
        return None
    inverse = np.zeros_like(hessian)
    inverse[np.ix_(is_free, is_free)] = np.linalg.inv(scaled_hessian) / np.outer(scales, scales)
    return inverse
