"""Random factors for figures that have errors, some of which they share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from salmon_wh.stats.estimate import Floats, Places

NO_SOURCE, ALL_SOURCES = -2, -1


class InputErrors:
    """Each row is a figure's number, from zero; the name of one of its errors; that error's source; and its CV.

    A figure's factor is lognormal, with a mean of one and the CV of its errors together. A negative CV is an error
    that moves this figure against others.
    """

    def __init__(self, rows: Sequence[tuple[Any, ...]]) -> None:
        figures, errors, sources, cvs = (np.array([row[place] for row in rows]) for place in range(4))
        figures = figures.astype(int)
        _, first, places = np.unique(errors, return_index=True, return_inverse=True)
        self.sources: list[str] = sorted(set(sources.tolist()))
        self._source_of = np.searchsorted(self.sources, sources[first])
        variances = np.bincount(figures, cvs**2)
        on_logs = cvs * np.sqrt(np.log1p(variances) / variances)[figures]
        self._loadings = sparse.csr_array((on_logs, (places, figures)), shape=(len(first), len(variances)))

    def factors(self, plan: Places, random: np.random.Generator) -> Floats:
        """One row for each draw in the plan, which gives the place of the one source that it redraws, or all,
        or none."""
        is_drawn = (plan[:, None] == ALL_SOURCES) | (plan[:, None] == self._source_of)
        logs = (random.standard_normal(is_drawn.shape) * is_drawn) @ self._loadings - is_drawn @ self._loadings.power(
            2
        ) / 2
        return np.asarray(np.exp(logs), dtype=float)
