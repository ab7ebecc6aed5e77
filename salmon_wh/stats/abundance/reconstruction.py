"""Run reconstruction from many indices, by maximum likelihood, as ADF&G does it.

A year's run has three parts: the spawners, the harvest above the main counter, and the harvest below it. For
each observation x of a series with the factor q, which is 1 for an absolute estimate:

    ln x ~ normal(ln q + ln(the sum of the parts that it measures), variance ln(1 + CV^2))

The basic model takes the harvests as exact. The model with reaches estimates them too, with the reported ones as
observations; its maximum is that of the form with two harvest rates, and so are its standard errors.

The parameters are logs: of the three parts of each year, of each series' factor, and of each class's SD.
Covariances are from the inverse Hessian, by the delta method. There is no bias correction.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from salmon_wh.errors import CannotEstimate
from salmon_wh.stats.abundance import newton
from salmon_wh.stats.estimate import Flags, Floats, Places

HARVEST_CV = 0.05  # Of a reported harvest, in the model with reaches.
LEAST_CV = 0.01
_FIRST_CV = 0.4


class Kind(NamedTuple):
    sees: tuple[int, int, int]  # Which of the spawners, the upper harvest and the lower harvest it measures.
    has_factor: bool
    has_own_cv: bool


KINDS = {
    "run": Kind((1, 1, 1), False, True),
    "inriver": Kind((1, 1, 0), False, True),
    "spawners": Kind((1, 0, 0), False, True),
    "upriver": Kind((1, 0, 0), True, True),
    "count": Kind((1, 0, 0), True, False),
    "catch-rate": Kind((1, 1, 1), True, False),
}


def _log_sd(cv: Floats | float) -> Floats:
    return np.log(np.log1p(np.square(cv))) / 2


@dataclass(frozen=True)
class Indices:
    """One entry for each observation, all over zero. Where `cv` is NaN, that of its class is estimated."""

    year: Places
    series: NDArray[np.str_]
    kind: NDArray[np.str_]
    of_class: NDArray[np.str_]
    value: Floats
    cv: Floats
    harvests: Floats  # A row for each observation: its year's harvest above the counter, and below.

    def take(self, kept: Flags) -> "Indices":
        return Indices(*(each[kept] for each in vars(self).values()))

    @property
    def has_factor(self) -> Flags:
        return np.array([KINDS[kind].has_factor for kind in self.kind], dtype=bool)

    def linked(self) -> Flags:
        """The observations whose year has an absolute estimate, or shares a series with such a year, at any remove."""
        has_factor = self.has_factor
        is_linked = ~has_factor
        while True:
            in_year = np.isin(self.year, self.year[is_linked])
            wider = in_year | np.isin(self.series, self.series[in_year & has_factor])
            if (wider == is_linked).all():
                return is_linked
            is_linked = wider


@dataclass(frozen=True)
class Reconstruction:
    """`fitted`, `sd` and `residual` follow the observations in `used`. The covariances are of logs, by year."""

    used: Indices
    years: Places
    run: Floats
    spawners: Floats
    run_covariance: Floats
    spawners_covariance: Floats
    factors: dict[str, float]
    cvs: dict[str, float]  # Of the classes whose CV was estimated.
    fitted: Floats
    sd: Floats
    minus_log_likelihood: float
    years_at_bound: list[int]
    series_at_bound: list[str]

    @property
    def residual(self) -> Floats:
        return np.log(self.used.value / self.fitted)

    @property
    def weights(self) -> Floats:
        """Each observation's share of the precision of its year's."""
        places = np.searchsorted(self.years, self.used.year)
        return self.sd**-2 / np.bincount(places, self.sd**-2)[places]


class _Likelihood:
    """Each term reads five parameters: three parts, a factor and an SD. What it lacks is the last, which stays zero."""

    def __init__(self, seen: Indices, has_reaches: bool) -> None:
        self.years, first, year = np.unique(seen.year, return_index=True, return_inverse=True)
        self.series, self.classes = np.unique(seen.series[seen.has_factor]), np.unique(seen.of_class[np.isnan(seen.cv)])
        count = len(self.years)
        self.parts = np.arange(3 * count).reshape(count, 3)
        self.of_series = 3 * count + np.arange(len(self.series))
        self.of_classes = 3 * count + len(self.series) + np.arange(len(self.classes))
        self.size = 3 * count + len(self.series) + len(self.classes) + 1
        self.harvests = seen.harvests[first]
        self.has_part = np.column_stack([np.ones(count, dtype=bool), self.harvests > 0])

        fished_year, reach = np.nonzero((self.harvests > 0) & has_reaches)
        factor_of, sd_of = (
            dict(zip(*pair, strict=True)) for pair in ((self.series, self.of_series), (self.classes, self.of_classes))
        )
        factor = np.array([factor_of.get(name, -1) for name in seen.series] + [-1] * len(reach))
        cv = np.concatenate([seen.cv, np.full(len(reach), HARVEST_CV)])
        sd = np.where(np.isnan(cv), np.array([sd_of.get(name, -1) for name in seen.of_class] + [-1] * len(reach)), -1)
        year = np.concatenate([year, fished_year])
        self.reads: Places = np.column_stack([self.parts[year], factor, sd]) % self.size
        self.sees = np.vstack([[KINDS[kind].sees for kind in seen.kind], np.eye(3)[1 + reach]]) * self.has_part[year]
        self.logs = np.log(np.concatenate([seen.value, self.harvests[fished_year, reach]]))
        self.given_log_sd = np.nan_to_num(_log_sd(cv))

        self.lower, self.upper = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        counted = np.bincount(year[: len(seen.year)], seen.value * (seen.kind == "count"))
        self.lower[self.parts[:, 0]] = np.log(np.maximum(counted, 1e-6 * self.harvests.sum(axis=1)).clip(1e-6))
        self.lower[self.of_classes] = _log_sd(LEAST_CV)
        self.upper[self.of_series[np.isin(self.series, seen.series[seen.kind == "upriver"])]] = 0
        self.start = self._start(len(seen.year))
        is_held = ~self.has_part
        is_held[:, 1:] |= not has_reaches
        held = [*self.parts[is_held], self.size - 1]
        self.lower[held] = self.upper[held] = self.start[held]

    def _start(self, observations: int) -> Floats:
        """Least squares on year and series, as if nothing were caught."""
        start, observed = np.zeros(self.size), slice(observations)
        design = np.zeros((observations, self.size))
        design[np.arange(observations)[:, None], self.reads[observed][:, [0, 3]]] = 1
        caught = (self.sees[observed, 1:] * self.harvests[self.reads[observed, 0] // 3]).sum(axis=1)
        values, is_absolute = np.exp(self.logs[observed]), self.reads[observed, 3] == self.size - 1
        logs = np.log(np.maximum(values - caught * is_absolute, values / 10))
        columns = np.concatenate([self.parts[:, 0], self.of_series])
        start[columns] = np.linalg.solve(design[:, columns].T @ design[:, columns], design[:, columns].T @ logs)
        start[self.parts[:, 1:]] = np.log(np.where(self.harvests > 0, self.harvests, 1))
        start[self.of_classes] = _log_sd(_FIRST_CV)
        return start

    def terms(self, point: Floats) -> tuple[Floats, Floats, Floats]:
        """Each term's residual and log SD, and the three parts' shares of what it measures."""
        parameters = point[self.reads]
        parts = np.exp(parameters[:, :3]) * self.sees
        whole = parts.sum(axis=1)
        return (
            self.logs - np.log(whole) - parameters[:, 3],
            parameters[:, 4] + self.given_log_sd,
            parts / whole[:, None],
        )

    def objective(self, point: Floats) -> float:
        residual, log_sd, _ = self.terms(point)
        return float(np.sum(log_sd + (residual / np.exp(log_sd)) ** 2 / 2 + np.log(2 * np.pi) / 2))

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        """The gradient and Hessian of the `objective`, which is the negative log likelihood."""
        residual, log_sd, shares = self.terms(point)
        precision = np.exp(-2 * log_sd)
        score, jacobian = precision * residual, np.column_stack([shares, np.ones(len(shares))])
        gradients = np.column_stack([-score[:, None] * jacobian, 1 - score * residual])
        hessians = np.empty((len(shares), 5, 5))
        hessians[:, :4, :4] = precision[:, None, None] * jacobian[:, :, None] * jacobian[:, None, :]
        hessians[:, :3, :3] -= score[:, None, None] * shares[:, :, None] * (np.eye(3) - shares[:, None, :])
        hessians[:, 4, :4] = hessians[:, :4, 4] = 2 * score[:, None] * jacobian
        hessians[:, 4, 4] = 2 * score * residual
        cells = self.reads[:, :, None] * self.size + self.reads[:, None, :]
        hessian = np.bincount(cells.ravel(), hessians.ravel(), self.size**2).reshape(self.size, -1)
        return np.bincount(self.reads.ravel(), gradients.ravel(), self.size).astype(float), hessian.astype(float)

    def maximum(self) -> Floats:
        """The CVs are held at first: the likelihood has no bound where a class fits exactly, and that is no answer."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[self.of_classes] = upper[self.of_classes] = self.start[self.of_classes]
        near, _ = newton.minimise(self.objective, self.derivatives, self.start, lower, upper)
        point, has_converged = newton.minimise(self.objective, self.derivatives, near, self.lower, self.upper)
        if not has_converged:
            raise CannotEstimate.of("reconstruction-not-converged")
        return point


def reconstruct(
    indices: Indices, *, has_reaches: bool = False, unsurveyed: dict[str, float] | None = None
) -> Reconstruction:
    """The runs of the years that are linked to an absolute estimate. It refuses data that have none.

    `unsurveyed` adds rivers that no series sees, each as a multiple of what a series of counts is fitted to be.
    """
    if not len((seen := indices.take(indices.linked())).year):
        raise CannotEstimate.of("no-absolute-estimate")
    model = _Likelihood(seen, has_reaches)
    point = model.maximum()
    is_free = model.lower < model.upper
    is_free[model.of_classes] = point[model.of_classes] > model.lower[model.of_classes]
    hessian = model.derivatives(point)[1]
    covariance = newton.covariance(hessian, is_free)
    if covariance is None:  # At a bound the CVs need not be at a peak.
        is_free[model.of_classes] = False
        covariance = newton.covariance(hessian, is_free)
    if covariance is None:
        raise CannotEstimate.of("reconstruction-not-identified")

    parts, added = np.exp(point[model.parts]) * model.has_part, np.zeros(model.size)
    added[model.of_series] = [(unsurveyed or {}).get(name, 0) for name in model.series] * np.exp(point[model.of_series])
    jacobian, places = np.outer(parts[:, 0], added), np.arange(len(parts))
    parts[:, 0] *= 1 + added.sum()
    jacobian[places, model.parts[:, 0]] = parts[:, 0]
    of_spawners = jacobian / parts[:, :1]
    jacobian[places[:, None], model.parts] = parts
    of_run = jacobian / parts.sum(axis=1, keepdims=True)
    residual, log_sd, _ = (each[: len(seen.year)] for each in model.terms(point))
    cvs = np.sqrt(np.expm1(np.exp(2 * point[model.of_classes])))
    return Reconstruction(
        used=seen,
        years=model.years,
        run=parts.sum(axis=1),
        spawners=parts[:, 0],
        run_covariance=of_run @ covariance @ of_run.T,
        spawners_covariance=of_spawners @ covariance @ of_spawners.T,
        factors=dict(zip(model.series.tolist(), np.exp(point[model.of_series]).tolist(), strict=True)),
        cvs=dict(zip(model.classes.tolist(), cvs.tolist(), strict=True)),
        fitted=seen.value / np.exp(residual),
        sd=np.exp(log_sd),
        minus_log_likelihood=model.objective(point),
        years_at_bound=model.years[(point <= model.lower)[model.parts[:, 0]]].tolist(),
        series_at_bound=model.series[(point >= model.upper)[model.of_series]].tolist(),
    )


def split_scale(covariance: Floats) -> tuple[Floats, Floats]:
    """Each year's covariance with the years' mean, over that mean's SE; and the covariance that is left."""
    shared = covariance.sum(axis=1) / np.sqrt(covariance.sum())
    return shared, covariance - np.outer(shared, shared)
