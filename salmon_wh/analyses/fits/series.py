"""A stock's yearly figures, as the view assessment_series has them, with a record of those that are used."""

from collections.abc import Iterable

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.errors import CannotEstimate
from salmon_wh.phrases import suggest
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse.rows import Rows, query

COVARIATE = "covariate "


class Series:
    def __init__(self, con: DuckDBPyConnection, stock: str, scenario: str) -> None:
        self.stock = stock
        self.values: dict[str, dict[int, float]] = {}
        self._used: dict[tuple[str, int], float | None] = {}
        sql = (
            "SELECT series, year, value FROM by_scenario.assessment_series WHERE stock = ? "
            "AND scenario = ? ORDER BY ALL"
        )
        for name, year, value in query(con, sql, [stock, scenario]):
            self.values.setdefault(name, {})[year] = value

    def years_with(self, *names: str) -> list[int]:
        return sorted({year for name in names for year in self.values.get(name, ())})

    def take(self, name: str, years: Iterable[int]) -> Floats:
        """A series in some years, with NaN where it has no value."""
        own = {year: self.values.get(name, {}).get(year) for year in years}
        self._used |= {(name, year): value for year, value in own.items()}
        return np.array(list(own.values()), dtype=float)

    def find(self, name: str, others: tuple[str, ...] = ()) -> str:
        """The series that is a covariate of this name, or one of `others`."""
        known = {
            each.removeprefix(COVARIATE): each for each in self.values if each.startswith(COVARIATE) or each in others
        }
        if name not in known:
            raise CannotEstimate(f"{self.stock} has no series named '{name}'. {suggest(name, known)}")
        return known[name]

    @property
    def ages(self) -> list[int]:
        return sorted(int(name.removeprefix("age_")) for name in self.values if name.startswith("age_"))

    @property
    def used(self) -> Rows:
        rows = [(self.stock, *key, value) for key, value in sorted(self._used.items())]
        return Rows(["stock", "series", "year", "value"], rows)
