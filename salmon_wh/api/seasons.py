"""The part of the Python API for the work before and during a season."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from salmon_wh import defaults
from salmon_wh.analyses.options import ForecastOptions, listed, require_level
from salmon_wh.api.part import Part
from salmon_wh.errors import SalmonError
from salmon_wh.warehouse import names

if TYPE_CHECKING:
    from salmon_wh.analyses.forecast import Forecast
    from salmon_wh.analyses.tables import Tables


class Seasons(Part):
    load: Callable[..., Any]

    def forecast(
        self,
        stock: str,
        year: int,
        *,
        model: str = "ensemble",
        level: float = defaults.FORECAST_LEVEL,
        ages: str | None = None,
        of: str | None = None,
        covariates: str | Sequence[str] = (),
        window: int = defaults.RECENT_YEARS,
        order: str | Sequence[int] = (1, 0, 0),
        f_enter: float = defaults.F_ENTER,
        pooled: bool = False,
        bias_correct: bool = False,
        hindcasts: int = defaults.HINDCAST_YEARS,
        goal: float | None = None,
        scenario: str = "base",
    ) -> "Forecast":
        """Forecast a year's return by age, and store it unless the warehouse is read-only.

        `stock` may instead name a covariate, such as a region's catch.
        """
        from salmon_wh.analyses import forecast

        options = ForecastOptions(
            model=model,
            level=level,
            ages=ages,
            of=of,
            covariates=tuple(" ".join(each.lower().split()) for each in listed(covariates)),
            window=window,
            order=tuple(int(each) if each.isdecimal() else -1 for each in listed(order)),
            f_enter=f_enter,
            pooled=pooled,
            bias_correct=bias_correct,
            hindcasts=hindcasts,
            goal=goal,
        )
        with self._session.steady(stores=True) as con:
            found = forecast.compute(con, stock, int(year), scenario, options)
            return found if self._session.read_only else forecast.store(con, found)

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
            self.load(frame, "assumption", name=f"options of inseason for {stock}, {scenario}")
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
        from salmon_wh.analyses import timing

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
        from salmon_wh.analyses import timing

        require_level(level)
        with self._session.steady() as con:
            return timing.project(con, timing.find(con, name, fishery, species, scenario), year, date, level, goal)
