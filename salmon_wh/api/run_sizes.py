"""The methods for runs that nobody counts whole."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from duckdb import DuckDBPyConnection

from salmon_wh import defaults
from salmon_wh.analyses.options import RecaptureOptions, listed
from salmon_wh.api.base import Methods
from salmon_wh.warehouse import names

if TYPE_CHECKING:
    from salmon_wh.analyses.abundance import Abundance

Strata = str | int | Sequence[str | int] | None


def _as_text(given: Strata) -> str | None:
    return ",".join(listed(str(given) if isinstance(given, int) else given or ())) or None


class RunSizes(Methods):
    def reconstruct(self, stock: str, *, model: str = "basic", scenario: str = "base") -> "Abundance":
        """Each year's run and spawners from the stock's series, by the `model` "basic" or "reaches".

        It is stored unless the warehouse is read-only, and is the escapement where escapement_method names it.
        """
        from salmon_wh.analyses.abundance import reconstruct

        return self._estimate(stock, scenario, partial(reconstruct.compute, model=model))

    def recapture(
        self,
        stock: str,
        year: int | None = None,
        *,
        model: str | None = None,
        stage: str | None = None,
        pool_releases: Strata = None,
        pool_recoveries: Strata = None,
        jumps: Strata = None,
        reject_marks: Strata = None,
        reject_catch: Strata = None,
        draws: int = defaults.DRAWS,
        seed: int = defaults.SEED,
        level: float = defaults.LEVEL,
        scenario: str = "base",
    ) -> "Abundance":
        """One year's fish from marks in strata, by the `model` "darroch" or "smooth". It is stored as `reconstruct` is.

        With no model, a trap's weeks of smolts are smoothed.
        A pooling is text such as "1+2,3,4-6", or "suggested". Weeks are text, or a list.
        """
        from salmon_wh.analyses.abundance import recapture

        texts = map(_as_text, (pool_releases, pool_recoveries, jumps, reject_marks, reject_catch))
        releases, recoveries, after, of_marks, of_catch = texts
        options = RecaptureOptions(
            year, model, stage, releases, recoveries, after, of_marks, of_catch, draws, seed, level
        )
        return self._estimate(stock, scenario, partial(recapture.compute, options=options))

    def _estimate(
        self, stock: str, scenario: str, compute: Callable[[DuckDBPyConnection, str, str], "Abundance"]
    ) -> "Abundance":
        from salmon_wh.analyses import abundance

        with self._session.steady(stores=True) as con:
            found = compute(con, names.find(con, "stock", stock), names.find(con, "scenario", scenario))
            found = abundance.with_its_use(con, found)
            return found if self._session.read_only else abundance.store(con, found)
