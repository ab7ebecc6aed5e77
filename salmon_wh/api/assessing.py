"""The methods that judge a stock: fits, goals, forecasts and statuses."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Unpack

from salmon_wh import defaults
from salmon_wh.analyses import presets
from salmon_wh.analyses.fits.options import FitKeywords, FitOptions
from salmon_wh.analyses.goals.options import GoalKeywords, GoalOptions
from salmon_wh.analyses.options import ForecastOptions, listed
from salmon_wh.api.arguments import Names, several
from salmon_wh.api.base import Methods
from salmon_wh.warehouse import names
from salmon_wh.warehouse.rows import Rows

if TYPE_CHECKING:
    from salmon_wh.analyses.each_stock import EachStock
    from salmon_wh.analyses.fits.fitted import Fit
    from salmon_wh.analyses.forecasts.forecast import Forecast
    from salmon_wh.analyses.goals.proposal import Goal


class Assessing(Methods):
    def fit(self, stock: str, *, scenario: str = "base", **options: Unpack[FitKeywords]) -> "Fit":
        """Fit a spawner-recruit model, and store it unless the warehouse is read-only.

        The options are the command's. Years are text such as "1980-1995,1998", or a list of every year; `prior` is a
        dictionary such as {"s_max": "lognormal(50000, 0.4)"}. Raises CannotEstimate, with the reason, where the data
        give no S_MSY.
        """
        from salmon_wh.analyses.fits import fit, fitted

        with self._session.steady(stores=True) as con:
            found = fit.compute(con, stock, scenario, FitOptions.parse(**presets.with_own(options, self.path.parent)))
            return found if self._session.read_only else fitted.store(con, found)

    def goal(self, stock: str, *, scenario: str = "base", **options: Unpack[GoalKeywords]) -> "Goal":
        """Set an escapement goal by a rule, and store it unless the warehouse is read-only.

        The options are the command's; `multiples`, `range` and `harvest_rates` take lists of numbers.
        """
        from salmon_wh.analyses.goals import goal

        with self._session.steady(stores=True) as con:
            found = goal.compute(con, stock, scenario, GoalOptions.parse(**presets.with_own(options, self.path.parent)))
            return found if self._session.read_only else goal.store(con, found)

    def fit_all(self, *, scenario: str = "base", **options: Unpack[FitKeywords]) -> "EachStock[Fit]":
        """`fit` for every stock. `results` and `refusals` are dictionaries by stock."""
        from salmon_wh.analyses import each_stock

        with self._session.steady(stores=True) as con:
            return each_stock.run(con, scenario, lambda stock: self.fit(stock, scenario=scenario, **options))

    def goal_all(self, *, scenario: str = "base", **options: Unpack[GoalKeywords]) -> "EachStock[Goal]":
        """`goal` for every stock. `results` and `refusals` are dictionaries by stock."""
        from salmon_wh.analyses import each_stock

        with self._session.steady(stores=True) as con:
            return each_stock.run(con, scenario, lambda stock: self.goal(stock, scenario=scenario, **options))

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
        from salmon_wh.analyses.forecasts import forecast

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

    def status(self, *, year: int | None = None, rules: str = "wsp", stock: Names = (), scenario: str = "base") -> Rows:
        """Each stock's status in each year, by the `rules` "wsp" or "goals", with its confidence, rule and reason."""
        from salmon_wh.analyses import status

        with self._session.steady() as con:
            stocks = [names.find(con, "stock", each) for each in several(stock)]
            return status.rows(con, rules, names.find(con, "scenario", scenario), stocks, year)
