"""The part of the Python API for spawner-recruit fits and goals."""

from typing import TYPE_CHECKING, Unpack

from salmon_wh.analyses.fits.options import FitKeywords, FitOptions
from salmon_wh.analyses.goals.options import GoalKeywords, GoalOptions
from salmon_wh.api.part import Part

if TYPE_CHECKING:
    from salmon_wh.analyses.each_stock import EachStock
    from salmon_wh.analyses.fits.fitted import Fit
    from salmon_wh.analyses.goals.proposal import Goal


class Goals(Part):
    def fit(self, stock: str, *, scenario: str = "base", **options: Unpack[FitKeywords]) -> "Fit":
        """Fit a spawner-recruit model, and store it unless the warehouse is read-only.

        The options are the command's. Years are text such as "1980-1995,1998", or a list of every year; `prior` is a
        dictionary such as {"s_max": "lognormal(50000, 0.4)"}. Raises CannotEstimate, with the reason, where the data
        give no S_MSY.
        """
        from salmon_wh.analyses.fits import fit, fitted

        with self._session.steady(stores=True) as con:
            found = fit.compute(con, stock, scenario, FitOptions.parse(**options))
            return found if self._session.read_only else fitted.store(con, found)

    def goal(self, stock: str, *, scenario: str = "base", **options: Unpack[GoalKeywords]) -> "Goal":
        """Set an escapement goal by a rule, and store it unless the warehouse is read-only.

        The options are the command's; `multiples`, `range` and `harvest_rates` take lists of numbers.
        """
        from salmon_wh.analyses.goals import goal

        with self._session.steady(stores=True) as con:
            found = goal.compute(con, stock, scenario, GoalOptions.parse(**options))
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
