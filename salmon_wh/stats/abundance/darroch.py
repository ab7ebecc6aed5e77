"""Stratified mark-recapture by maximum likelihood (Darroch 1961), as the R package SPAS does it.

The counts are independent Poisson variables. Marks of stratum i that are recaptured in j have the mean theta_ij.
The unmarked fish caught in j have the mean sum_i b_i theta_ij, where b_i is the odds against a fish of i having a mark.
With u the unmarked fish caught, d the marks never seen again, and V the b block of the inverse Hessian:

    N = all marks + sum_j u_j + sum_i b_i d_i,    var(N) = d' V d + sum_i d_i b_i (1 + b_i)
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.abundance import newton
from salmon_wh.stats.estimate import Floats

Pooling = list[list[int]]  # The places of the strata that make up each pooled one.

ILL_CONDITIONED = 1000
_STARTS, _POLISHED, _ROUNDS = 24, 4, 300
_LEAST_EXPECTED = 0.1
_MARKS_A_ROW, _FISH_A_COLUMN, _FOR_TWO_ROWS = 100, 50, 50


class Captures(NamedTuple):
    recaptured: Floats  # A row for each stratum of release, and a column for each of recovery.
    unseen: Floats  # Marks of each row that were never seen again.
    unmarked: Floats  # Unmarked fish caught in each column.

    @property
    def marks(self) -> Floats:
        return self.recaptured.sum(axis=1) + self.unseen

    @property
    def caught(self) -> Floats:
        return self.recaptured.sum(axis=0) + self.unmarked

    def pooled(self, rows: Pooling, columns: Pooling) -> "Captures":
        down, across = (
            np.array([np.isin(range(count), each) for each in pooling], dtype=float)
            for count, pooling in zip(self.recaptured.shape, (rows, columns), strict=True)
        )
        return Captures(down @ self.recaptured @ across.T, down @ self.unseen, across @ self.unmarked)


class ChiSquare(NamedTuple):
    chi_square: float
    df: int

    @property
    def p_value(self) -> float | None:
        return float(special.chdtrc(self.df, self.chi_square)) if self.df > 0 else None


@dataclass(frozen=True)
class Darroch:
    total: float
    se: float
    strata: Floats  # The fish of each stratum of release.
    strata_se: Floats  # NaN where every fish is taken to be marked.
    odds: Floats  # b.
    fit: ChiSquare  # Pearson's, on columns - rows df.
    log_likelihood: float
    condition: float  # The condition number of m m', with m the matrix of recaptures.


def _log_likelihood(seen: Captures, theta: Floats, odds: Floats) -> Floats:
    """For one fit, or a stack of them."""
    means = (odds[..., None] * theta).sum(axis=-2)
    of_marks = (special.xlogy(seen.recaptured, theta) - theta).sum(axis=(-2, -1))
    return of_marks + (special.xlogy(seen.unmarked, means) - means).sum(axis=-1)


def _starts(seen: Captures) -> list[Floats]:
    """The best ends of the EM algorithm, which shares each column's unmarked fish among the rows, from many starts."""
    random, rows = np.random.default_rng(0), seen.recaptured.sum(axis=1)
    spread = np.linspace(0, 2, _STARTS)[:, None]
    odds = seen.unmarked.sum() / rows.sum() * np.exp(spread * random.normal(size=(_STARTS, len(rows))))
    theta = seen.recaptured + 0.1 * random.exponential(size=(_STARTS, *seen.recaptured.shape))
    for _ in range(_ROUNDS):
        means = odds[:, :, None] * theta
        shared = seen.unmarked * means / means.sum(axis=1, keepdims=True).clip(1e-300)
        odds = shared.sum(axis=2) / rows
        theta = (seen.recaptured + shared) / (1 + odds[:, :, None])
    theta[theta < 1e-6] = 0
    order = np.argsort(-_log_likelihood(seen, theta, odds), kind="stable")
    return [np.concatenate([odds[at], theta[at].ravel()]) for at in order[:: _STARTS // _POLISHED]]


def _derivatives(seen: Captures, odds: Floats, theta: Floats) -> tuple[Floats, Floats]:
    """The gradient and Hessian of the negative log likelihood, in b and then theta."""
    rows, columns = theta.shape
    means, cells = (odds @ theta).clip(1e-100), theta.clip(1e-100)
    excess = 1 - seen.unmarked / means
    gradient = np.concatenate([theta @ excess, (1 - seen.recaptured / cells + np.outer(odds, excess)).ravel()])
    jacobian = np.hstack([theta.T, np.kron(odds, np.eye(columns))])
    hessian = jacobian.T @ (jacobian * (seen.unmarked / means**2)[:, None])
    hessian[:rows, rows:] += np.kron(np.eye(rows), excess)
    hessian[rows:, :rows] = hessian[:rows, rows:].T
    hessian[rows:, rows:] += np.diag((seen.recaptured / cells**2).ravel())
    return gradient, hessian


def fit_darroch(seen: Captures) -> Darroch:
    """Maximise by EM and then Newton's method, from several starts. It refuses strata that are `unidentified`."""
    rows, columns = seen.recaptured.shape
    if problems := unidentified(seen, [str(at + 1) for at in range(rows)], [str(at + 1) for at in range(columns)]):
        raise CannotEstimate(*problems)

    def parted(point: Floats) -> tuple[Floats, Floats]:
        return point[:rows], point[rows:].reshape(rows, columns)

    def objective(point: Floats) -> float:
        return -float(_log_likelihood(seen, *parted(point)[::-1]))

    def derivatives(point: Floats) -> tuple[Floats, Floats]:
        return _derivatives(seen, *parted(point))

    bounds = np.zeros(rows * (1 + columns)), np.full(rows * (1 + columns), np.inf)
    ends = (newton.minimise(objective, derivatives, start, *bounds) for start in _starts(seen))
    point, has_converged = min(ends, key=lambda end: (not end[1], objective(end[0])))
    odds, theta = parted(point := np.where(point > 1e-9, point, 0))
    if not has_converged or (covariance := newton.covariance(derivatives(point)[1], point > 0)) is None:
        raise CannotEstimate.of("release-strata-collinear")
    of_odds, unseen, marks = covariance[:rows, :rows], seen.unseen, seen.marks
    # The second term takes out the chance variation of the stratum's own number, which is given.
    variances = marks**2 * np.diag(of_odds) - marks * odds * (1 + odds)
    counts, expected = (np.append(*pair) for pair in ((seen.recaptured, seen.unmarked), (theta, odds @ theta)))
    is_tested = expected > _LEAST_EXPECTED
    return Darroch(
        total=float(marks.sum() + seen.unmarked.sum() + odds @ unseen),
        se=float(np.sqrt(unseen @ of_odds @ unseen + unseen @ (odds * (1 + odds)))),
        strata=marks * (1 + odds),
        strata_se=np.sqrt(np.where(odds > 0, variances.clip(0), np.nan)),
        odds=odds,
        fit=ChiSquare(float(np.sum((counts - expected)[is_tested] ** 2 / expected[is_tested])), columns - rows),
        log_likelihood=-objective(point) + float(np.sum(special.xlogy(unseen, unseen) - unseen)),
        condition=float(np.linalg.cond(seen.recaptured) ** 2),
    )


def unidentified(seen: Captures, rows: Sequence[str], columns: Sequence[str]) -> list[Finding]:
    """Each reason why the total is not identified, given the names of the strata."""
    reasons = []
    refusal = partial(finding, severity="error")
    if len(rows) > len(columns):
        reasons.append(refusal("more-release-than-recovery-strata", releases=len(rows), recoveries=len(columns)))
    if empty := [name for name, count in zip(rows, seen.recaptured.sum(axis=1), strict=True) if not count]:
        reasons.append(refusal("release-stratum-without-recaptures", strata=empty))
    if empty := [name for name, count in zip(columns, seen.recaptured.sum(axis=0), strict=True) if not count]:
        reasons.append(refusal("recovery-stratum-without-marks", strata=empty))
    if not seen.unmarked.any():
        reasons.append(refusal("no-unmarked-fish"))
    return reasons


def aic(whole: Captures, rows: Pooling, columns: Pooling, fit: Darroch) -> float:
    """With the rows kept apart and sharing their odds, so that it compares poolings of rows, though not of columns."""
    apart = whole.pooled([[at] for at in range(len(whole.unseen))], columns)
    cells, gain = np.column_stack([apart.recaptured, apart.unseen]), 0.0
    for pool in rows:
        gain += special.xlogy(cells[pool], cells[pool] / cells[pool].sum(axis=0).clip(1e-300)).sum()
    constant = special.gammaln(1 + np.append(cells, apart.unmarked)).sum()
    return float(2 * (cells.size + len(rows)) - 2 * (fit.log_likelihood + gain - constant))


def equal_shares(some: Floats, whole: Floats) -> ChiSquare:
    """Pearson's chi-square test of homogeneity: that `some` is the same proportion of `whole` in each stratum."""
    some, whole = some[whole > 0], whole[whole > 0]
    if not 0 < (share := some.sum() / whole.sum()) < 1:
        return ChiSquare(0, 0)
    return ChiSquare(float(np.sum((some - share * whole) ** 2 / (whole * share * (1 - share)))), len(whole) - 1)


def _inward(count: int, is_enough: Callable[[list[int]], bool]) -> Pooling:
    """Neighbours merged from both ends in turn. What is left in the middle joins the last."""
    left, pools = list(range(count)), list[list[int]]()
    while left:
        pool: list[int] = []
        while left and not (pool and is_enough(pool)):
            pool.append(left.pop(-(len(pools) % 2)))
        if pools and not is_enough(pool):
            pools[-1] += pool
        else:
            pools.append(pool)
    return sorted(map(sorted, pools))


def suggest_pooling(seen: Captures) -> tuple[Pooling, Pooling]:
    """Rows of over 100 marks and columns of over 50 fish, each with a recapture; then fewer rows, until it fits."""
    down, across = seen.recaptured.sum(axis=1), seen.recaptured.sum(axis=0)
    columns = _inward(len(across), lambda pool: seen.caught[pool].sum() > _FISH_A_COLUMN and across[pool].any())
    rows = _inward(len(down), lambda pool: seen.marks[pool].sum() > _MARKS_A_ROW and down[pool].any())
    if down.sum() <= _FOR_TWO_ROWS:
        rows = [list(range(len(down)))]
    while len(rows) > 1:
        tallies = np.array([down[pool].sum() for pool in rows])
        try:
            fit = fit_darroch(seen.pooled(rows, columns))
            if fit.odds.all() and fit.condition <= ILL_CONDITIONED:
                break
            tallies = tallies * (fit.odds > 0)
        except CannotEstimate:
            pass
        weakest = int(tallies.argmin())
        other = min({weakest - 1, weakest + 1} & {*range(len(rows))}, key=lambda at: (tallies[at], at))
        at = min(weakest, other)
        rows[at : at + 2] = [rows[at] + rows[at + 1]]
    return rows, columns
