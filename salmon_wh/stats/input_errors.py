"""Correlated lognormal errors for Monte Carlo propagation: factor_i = exp(sum_k (l_ik z_k - l_ik^2 / 2)).

Each z_k is a standard normal error. Figure i's loadings l_ik are its CVs, scaled so that their squares sum to
ln(1 + the sum of its squared CVs). So the factor has a mean of one, and the CV of the figure's errors together.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from salmon_wh.stats.estimate import Floats, Places

NO_SOURCE, ALL_SOURCES = -2, -1


class InputErrors:
    """A row is a figure's number, an error's name, its source and its CV: negative if it moves against the others."""

    def __init__(self, rows: Sequence[tuple[Any, ...]]) -> None:
        from scipy import sparse

        figures, errors, sources, cvs = (np.array([row[place] for row in rows]) for place in range(4))
        figures = figures.astype(int)
        _, first, places = np.unique(errors, return_index=True, return_inverse=True)
        self.sources: list[str] = sorted(set(sources.tolist()))
        self._source_of = np.searchsorted(self.sources, sources[first])
        variances = np.bincount(figures, cvs**2)
        on_logs = cvs * np.sqrt(np.log1p(variances) / variances)[figures]
        self._loadings = sparse.csr_array((on_logs, (places, figures)), shape=(len(first), len(variances)))

    def factors(self, plan: Places, random: np.random.Generator) -> Floats:
        """(draws, figures). `plan` gives each draw the place of the source to redraw, or ALL_SOURCES or NO_SOURCE."""
        is_drawn = (plan[:, None] == ALL_SOURCES) | (plan[:, None] == self._source_of)
        logs = (random.standard_normal(is_drawn.shape) * is_drawn) @ self._loadings
        return np.exp(logs - is_drawn @ self._loadings.power(2) / 2)
