"""Linear discriminant analysis with equal priors: stepwise selection, fitting, and leave-one-out classification.

Fish may have weights. Each stock's are scaled to sum to its effective size, (sum w)^2 / sum w^2.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from salmon_wh.stats.estimate import Floats, Places

TOLERANCE = 0.01  # A character enters only if those already in leave this share of its variance within stocks.
_SINGULAR = 1e-9


@dataclass(frozen=True)
class Standards:
    """Fish of known stock, with no missing values. Stocks are numbered from zero."""

    values: Floats  # (fish, characters).
    stock: Places
    given_weights: Floats

    @cached_property
    def members(self) -> Floats:
        """Each fish's weight, by stock and fish."""
        weights = (self.stock == np.arange(self.stock.max() + 1)[:, None]) * self.given_weights
        return weights * weights.sum(axis=1, keepdims=True) / (weights**2).sum(axis=1, keepdims=True)

    @cached_property
    def sizes(self) -> Floats:
        return self.members.sum(axis=1)

    @cached_property
    def means(self) -> Floats:
        return self.members @ self.values / self.sizes[:, None]

    @cached_property
    def within(self) -> Floats:
        """Sums of squares and products about the stocks' means."""
        deviations = self.values - self.means[self.stock]
        deviations *= np.sqrt(self.members.sum(axis=0))[:, None]
        return deviations.T @ deviations

    @cached_property
    def between(self) -> Floats:
        apart = self.means - self.sizes @ self.means / self.sizes.sum()
        return apart.T @ (apart * self.sizes[:, None])

    @property
    def df(self) -> float:
        return float(self.sizes.sum() - len(self.sizes))

    @property
    def varies(self) -> Floats:
        """Each character's standard deviation within stocks; zero if that is only rounding."""
        sd = np.sqrt(np.diag(self.within) / self.df)
        return np.where(sd > _SINGULAR * np.abs(self.means).max(axis=0), sd, 0.0)

    @property
    def whitening(self) -> Floats:
        """The matrix that turns Mahalanobis distances, on `within`, into Euclidean ones."""
        return np.linalg.inv(np.linalg.cholesky(self.within)).T

    def standardised(self, products: Floats) -> Floats:
        """On the scale of the correlations within stocks; zero for a character that does not vary."""
        sd = np.where(self.varies > 0, self.varies, np.inf)
        return products / (np.outer(sd, sd) * self.df)

    def outlying(self, values: Floats) -> float:
        """The share of some fish that lie further from every stock than 99% of the standards lie from the nearest."""
        whiten = self.whitening
        of_standards, others = (
            np.min([(((fish - mean) @ whiten) ** 2).sum(axis=1) for mean in self.means], axis=0)
            for fish in (self.values, values)
        )
        # Fish that were not in the fit lie further out than those that were, the more so in small standards.
        allowance = (self.df + len(whiten) + 10) / (self.df - len(whiten))
        return float((others > allowance * np.quantile(of_standards, 0.99)).mean())


class Step(NamedTuple):
    character: int
    is_entry: bool
    f: float
    wilks_lambda: float


class Functions(NamedTuple):
    """The score of a fish x for stock j is x' inv(S) m_j - m_j' inv(S) m_j / 2, with S the pooled covariance."""

    constants: Floats  # By stock, after any axis of draws.
    coefficients: Floats  # By character and stock.

    def scores(self, values: Floats) -> Floats:
        return values @ self.coefficients + self.constants[..., None, :]


def _sweep(matrix: Floats, place: int) -> None:
    """The sweep operator, in place. A second sweep undoes the first."""
    pivot, row, column = matrix[place, place], matrix[place].copy(), matrix[:, place].copy()
    matrix -= np.outer(column, row / pivot)
    matrix[place], matrix[:, place] = row / pivot, -column / pivot
    matrix[place, place] = 1 / pivot


def select(standards: Standards, f_enter: float, f_remove: float) -> list[Step]:
    """Stepwise selection with removal, on the partial F of each character given the p in the model (Jennrich 1977).

    With g stocks, F to enter is (T / W - 1) (n - g - p) / (g - 1), from its residual total and within sums of squares.
    """
    characters, stocks = standards.values.shape[1], len(standards.sizes)
    within, total = map(standards.standardised, (standards.within, standards.within + standards.between))
    is_in, wilks = np.zeros(characters, dtype=bool), 1.0
    steps: list[Step] = []
    while len(steps) < 4 * characters:
        df, tolerance = standards.df - is_in.sum(), np.diag(within)
        with np.errstate(all="ignore"):
            ratio = np.diag(total) / tolerance
            to_remove = np.where(is_in, (1 / ratio - 1) * (df + 1) / (stocks - 1), np.inf)
            to_enter = np.where(~is_in & (tolerance > TOLERANCE), (ratio - 1) * df / (stocks - 1), -np.inf)
        if to_remove.min() < f_remove:
            place, f = int(to_remove.argmin()), to_remove.min()
        elif to_enter.max() >= f_enter and df > 2:
            # Of characters that tie but for rounding, such as a part and the rest of a whole, the first is taken.
            place, f = int((to_enter >= to_enter.max() * (1 - 1e-9)).argmax()), to_enter.max()
        else:
            break
        wilks /= ratio[place]
        _sweep(within, place)
        _sweep(total, place)
        is_in[place] = not is_in[place]
        steps.append(Step(place, bool(is_in[place]), float(f), float(wilks)))
    return steps


def chosen(steps: list[Step]) -> list[int]:
    """The characters that the steps leave in the model, in order of entry."""
    places: list[int] = []
    for step in steps:
        (places.append if step.is_entry else places.remove)(step.character)
    return places


def first_redundant(standards: Standards) -> int | None:
    """The first character that, within stocks, is constant or follows from those before it."""
    within = standards.standardised(standards.within)
    for place in range(len(within)):
        if within[place, place] < _SINGULAR:
            return place
        _sweep(within, place)
    return None


def _functions(means: Floats, covariance: Floats) -> Functions:
    coefficients = np.linalg.solve(covariance, means.swapaxes(-1, -2)).astype(np.float64)
    return Functions(-0.5 * (means.swapaxes(-1, -2) * coefficients).sum(axis=-2), coefficients)


def fit(standards: Standards) -> Functions:
    return _functions(standards.means, standards.within / standards.df)


def leave_one_out(standards: Standards) -> Places:
    """The stock that each fish is given by functions fitted without it (Lachenbruch 1967), by rank-one updates."""
    whiten = standards.whitening
    centres = standards.means @ whiten
    deviations = (standards.values - standards.means[standards.stock]) @ whiten
    weights, fish = standards.members.sum(axis=0), np.arange(len(deviations))
    stretch = standards.sizes[standards.stock] / (standards.sizes[standards.stock] - weights)
    # With e the step from another stock's centre to that of the fish's, it lies at deviation + e from that centre.
    squared_length, along = np.einsum("fc,fc->f", deviations, deviations)[:, None], deviations @ centres.T
    toward = along[fish, standards.stock, None] - along
    apart = ((centres[:, None] - centres) ** 2).sum(axis=2)[standards.stock]
    removed = (weights * stretch)[:, None]
    distances = squared_length + 2 * toward + apart
    distances += removed * (squared_length + toward) ** 2 / np.maximum(1 - removed * squared_length, 1e-12)
    distances[fish, standards.stock] *= stretch**2
    return distances.argmin(axis=1)


def classification_matrix(standards: Standards) -> Floats:
    """The share of each stock's fish (rows) that leave-one-out gives to each stock (columns)."""
    return standards.members @ np.eye(len(standards.sizes))[leave_one_out(standards)] / standards.sizes[:, None]


def refit_resampled(standards: Standards, random: np.random.Generator, draws: int) -> Functions:
    """The functions for each of some bootstrap resamples of every stock's fish."""
    characters = standards.values.shape[1]
    means, within = [], np.zeros((draws, characters, characters))
    for stock, weights in enumerate(standards.members):
        is_member = standards.stock == stock
        deviations, count = standards.values[is_member] - standards.means[stock], int(is_member.sum())
        drawn = random.multinomial(count, np.full(count, 1 / count), draws) * weights[is_member]
        drawn *= standards.sizes[stock] / drawn.sum(axis=1, keepdims=True)
        shift = drawn @ deviations / standards.sizes[stock]
        within += (drawn @ (deviations[:, :, None] * deviations[:, None]).reshape(count, -1)).reshape(within.shape)
        within -= standards.sizes[stock] * shift[:, :, None] * shift[:, None]
        means.append(standards.means[stock] + shift)
    # A resample of few fish may lack all variation in a character.
    return _functions(np.stack(means, axis=1), (within + _SINGULAR * np.diag(np.diag(standards.within))) / standards.df)
