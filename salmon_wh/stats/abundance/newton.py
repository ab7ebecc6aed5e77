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
    sizes = np.sqrt(np.abs(np.diag(hessian)).clip(1e-300))
    return hessian / np.outer(sizes, sizes), sizes


@np.errstate(all="ignore")  # A step that overflows is not taken.
def minimise(
    value: Callable[[Floats], float],
    slopes: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    lower: Floats,
    upper: Floats,
) -> tuple[Floats, bool]:
    """The nearest minimum, and whether it was reached. `slopes` gives the gradient and the Hessian.

    A step that does not go downhill is damped, as Levenberg and Marquardt do it.
    """
    point, damping = start.clip(lower, upper), 0.0
    least = value(point)
    for _ in range(_MOST_STEPS):
        gradient, hessian = slopes(point)
        is_free = ~(((point <= lower) & (gradient >= 0)) | ((point >= upper) & (gradient <= 0)))
        curvature, sizes = _scaled(hessian[np.ix_(is_free, is_free)])
        pull = gradient[is_free] / sizes
        if pull @ pull < _CLOSE**2:
            return point, True
        while damping < 1e12:
            damped = curvature + (damping + 1e-12) * np.eye(len(pull))
            try:
                np.linalg.cholesky(damped)
            except np.linalg.LinAlgError:
                damping = max(10 * damping, 1e-4)
                continue
            step, tried = np.linalg.solve(damped, pull), point.copy()
            tried[is_free] -= step / sizes
            tried = tried.clip(lower, upper)
            if not damping and step @ pull < _CLOSE * max(abs(least), 1):
                return tried, True
            if (found := value(tried)) < least:
                point, least, damping = tried, found, damping / 10 * (damping > 1e-4)
                break
            damping = max(10 * damping, 1e-4)
        else:
            return point, bool(pull @ pull < 1e-6)
    return point, False


def covariance(hessian: Floats, is_free: Flags) -> Floats | None:
    """The inverse, with zeros for the parameters that are held; None if the data do not settle the others."""
    curvature, sizes = _scaled(hessian[np.ix_(is_free, is_free)])
    if np.linalg.eigvalsh(curvature)[0] < _SINGULAR:
        return None
    whole = np.zeros_like(hessian)
    whole[np.ix_(is_free, is_free)] = np.linalg.inv(curvature) / np.outer(sizes, sizes)
    return whole
