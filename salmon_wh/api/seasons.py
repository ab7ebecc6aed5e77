"""The methods for use during a season."""

import datetime as dt
from typing import TYPE_CHECKING

from salmon_wh import defaults
from salmon_wh.analyses.options import require_level
from salmon_wh.api.base import Methods
from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import names

if TYPE_CHECKING:
    from salmon_wh.analyses.tables import Tables


class Seasons(Methods):
    def inseason(
        self,
        stock: str | None = None,
        *,
        fishery: str | None = None,
        lag: int | None = None,
        least_effort: float | None = None,
        year: int | None = None,
        scenario: str = "base",
    ) -> "Tables":
        """Abundance from catch. `fishery`, `lag` and `least_effort` are first recorded as a load of assumptions."""
        from salmon_wh.analyses import inseason

        if (fishery, lag, least_effort) != (None, None, None):
            import pandas as pd

            if not stock or not fishery:
                raise SalmonError("--lag and --least-effort go with --fishery, and that with a stock.")
            with self._session.steady() as con:
                stock, fishery = names.find(con, "stock", stock), names.find(con, "fishery", fishery)
            values = {"abundance_from_fishery": fishery, "escapement_lag": lag, "least_effort": least_effort}
            rows = [(scenario, name, stock, str(value)) for name, value in values.items() if value is not None]
            frame = pd.DataFrame(rows, columns=["scenario", "name", "stock", "value"])
            self._whole.load(frame, "assumption", name=f"options of inseason for {stock}, {scenario}")
        with self._session.steady() as con:
            return inseason.compute(con, stock, year, scenario)

    def timing(
        self,
        name: str,
        *,
        fishery: str | None = None,
        species: str | None = None,
        level: float = defaults.TIMING_LEVEL,
        scenario: str = "base",
    ) -> "Tables":
        """The timing of a stock's counts or a fishery's catch."""
        from salmon_wh.analyses.inseason import timing

        require_level(level)
        with self._session.steady() as con:
            return timing.describe(con, timing.find(con, name, fishery, species, scenario), level)

    def project(
        self,
        name: str,
        *,
        year: int | None = None,
        date: str | dt.date | None = None,
        goal: float | None = None,
        fishery: str | None = None,
        species: str | None = None,
        level: float = defaults.FORECAST_LEVEL,
        scenario: str = "base",
    ) -> "Tables":
        """A season's total, projected from its fish up to a day and the timing of earlier seasons."""
        from salmon_wh.analyses.inseason import timing

        require_level(level)
        with self._session.steady() as con:
            return timing.project(con, timing.find(con, name, fishery, species, scenario), year, date, level, goal)
