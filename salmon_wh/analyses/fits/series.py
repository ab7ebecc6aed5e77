"""A stock's yearly figures, as the view assessment_series has them, with a record of those that are used."""

from collections.abc import Iterable

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits.options import Selection
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.stats.estimate import Floats
from salmon_wh.warehouse import reads
from salmon_wh.warehouse.rows import Rows

COVARIATE = "covariate "


def _figures(con: DuckDBPyConnection, stock: str, scenario: str) -> list[tuple[str, int, float]]:
    sql = "SELECT stock, series, year, value FROM by_scenario.assessment_series WHERE scenario = $scenario"
    return reads.of_stock(con, sql, stock, scenario)


@reads.recorded("yearly figures")
def _values(con: DuckDBPyConnection, stock: str, scenario: str, name: str, years: list[int]) -> list[float | None]:
    by_year = {year: value for series, year, value in _figures(con, stock, scenario) if series == name}
    return list(map(by_year.get, years))


@reads.recorded("years with data")
def _years(
    con: DuckDBPyConnection, stock: str, scenario: str, names: list[str], asked: list[int] | None, excluded: list[int]
) -> list[int]:
    years = {year for series, year, _ in _figures(con, stock, scenario) if series in names} - {*excluded}
    return sorted(years if asked is None else years & {*asked})


@reads.recorded("ages")
def _ages(con: DuckDBPyConnection, stock: str, scenario: str) -> list[int]:
    return sorted({int(name[4:]) for name, _, _ in _figures(con, stock, scenario) if name.startswith("age_")})


class Series:
    def __init__(self, con: DuckDBPyConnection, stock: str, scenario: str) -> None:
        self.stock, self._of = stock, (con, stock, scenario)
        self._used: dict[tuple[str, int], float | None] = {}

    def years_with(self, selection: Selection, *names: str) -> list[int]:
        """The years, of those that are asked for, in which any of these series has a value."""
        return _years(*self._of, list(names), selection.selected_years, selection.exclude)

    def take(self, name: str, years: Iterable[int]) -> Floats:
        """A series in some years, with NaN where it has no value."""
        values = _values(*self._of, name, years := list(years))
        self._used |= {(name, year): value for year, value in zip(years, values, strict=True)}
        return np.array(values, dtype=float)

    def find(self, name: str, others: tuple[str, ...] = ()) -> str:
        """The series that is a covariate of this name, or one of `others`."""
        with reads.unrecorded():
            held = {series for series, _, _ in _figures(*self._of) if series.startswith(COVARIATE) or series in others}
        known = {series.removeprefix(COVARIATE): series for series in sorted(held)}
        if name not in known:
            raise CannotEstimate.of("no-such-series", stock=self.stock, name=name, suggestion=suggestion(name, known))
        return known[name]

    @property
    def ages(self) -> list[int]:
        return _ages(*self._of)

    @property
    def used(self) -> Rows:
        rows = [(self.stock, *key, value) for key, value in sorted(self._used.items())]
        return Rows(["stock", "series", "year", "value"], rows)
