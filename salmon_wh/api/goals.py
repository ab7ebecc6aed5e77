"""The part of the Python API for spawner-recruit fits and goals."""

from typing import TYPE_CHECKING, Unpack

from salmon_wh import defaults
from salmon_wh.analyses.options import (
    FitKeywords,
    FitOptions,
    require_choice,
)
from salmon_wh.api.part import Part

if TYPE_CHECKING:
    from salmon_wh.analyses.fit import Fit
    from salmon_wh.analyses.goal import Goal


class Goals(Part):
    def fit(self, stock: str, *, scenario: str = "base", **options: Unpack[FitKeywords]) -> "Fit":
        """Fit a spawner-recruit curve, and store it unless the warehouse is read-only.

        The options are years, exclude, model, method, bias_correct, draws, seed, level, rescale and spawner_error.
        Years are text such as "1980-1995,1998", or a list of every year. Raises CannotEstimate, with the reason,
        where the data give no S_MSY.
        """
        from salmon_wh.analyses import fit

        with self._session.steady(stores=True) as con:
            found = fit.compute(con, stock, scenario, FitOptions.parse(**options))
            return found if self._session.read_only else fit.store(con, found)

    def goal(
        self,
        stock: str,
        *,
        rule: str | None = None,
        multiples: tuple[float, float] | None = None,
        scenario: str = "base",
        **options: Unpack[FitKeywords],
    ) -> "Goal":
        """Fit as `fit` does, and set a goal range by a rule: multiples, bootstrap or greater.

        The last two rules imply the bootstrap; and the bootstrap, with no rule or multiples, implies its limits.
        """
        from salmon_wh.analyses import goal

        rule = rule or ("bootstrap" if options.get("method") == "bootstrap" and not multiples else "multiples")
        require_choice("rule", rule, goal.RULES)
        options["method"] = options.get("method") or ("ols" if rule == "multiples" else "bootstrap")
        multiples = multiples or defaults.GOAL_MULTIPLES
        with self._session.steady(stores=True) as con:
            found = goal.compute(con, stock, scenario, FitOptions.parse(**options), rule, multiples)
            return found if self._session.read_only else goal.store(con, found, rule, multiples)
