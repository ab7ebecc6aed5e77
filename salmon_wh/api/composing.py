"""The methods that estimate whose fish a mixed fishery caught."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from salmon_wh import defaults
from salmon_wh.analyses.options import ReaderOptions, ScaleOptions, TagOptions, listed
from salmon_wh.api.arguments import Names, several
from salmon_wh.warehouse import names
from salmon_wh.warehouse.rows import Rows
from salmon_wh.warehouse.session import Session

if TYPE_CHECKING:
    from salmon_wh.analyses.composition import Compositions

Characters = str | Sequence[str | int]


class Composing:
    _session: Session

    def compose_tags(
        self,
        *,
        species: str | None = None,
        year: int | None = None,
        model: str = "auto",
        delayed_rate: float | None = None,
        vary: Names = (),
        draws: int = defaults.DRAWS,
        seed: int = defaults.SEED,
        level: float = defaults.TAG_LEVEL,
        scenario: str = "base",
    ) -> "Compositions":
        """Stock composition from tag returns: a list, with one result for each species and year.

        Each is stored unless the warehouse is read-only, and then splits the catch of the fisheries of release.
        """
        from salmon_wh.analyses.composition import compose_tags

        options = TagOptions(model, delayed_rate, several(vary), draws, seed, level)
        return self._compose(compose_tags, options, species, year, scenario)

    def compose_scales(
        self,
        *,
        species: str | None = None,
        year: int | None = None,
        stock: Names = (),
        characters: Characters = (),
        select: bool = True,
        f_enter: float = defaults.F_ENTER,
        f_remove: float | None = None,
        from_result: int | None = None,
        model: str | None = None,
        method: str = "corrected",
        simultaneous: bool = False,
        draws: int = defaults.SCALE_DRAWS,
        seed: int = defaults.SEED,
        level: float = defaults.LEVEL,
        scenario: str = "base",
    ) -> "Compositions":
        """Stock composition from measured characters or classified counts: a list, as from `compose_tags`.

        `select=False` is the command's --no-select.
        """
        from salmon_wh.analyses.composition import compose_scales

        options = ScaleOptions(
            stock=several(stock),
            characters=listed(characters),
            select=select,
            f_enter=f_enter,
            f_remove=f_enter if f_remove is None else f_remove,
            from_result=from_result,
            model=model,
            method=method,
            simultaneous=simultaneous,
            draws=draws,
            seed=seed,
            level=level,
        )
        return self._compose(compose_scales, options, species, year, scenario)

    def compose_readers(
        self,
        *,
        species: str | None = None,
        year: int | None = None,
        characters: Characters = (),
        scenario: str = "base",
    ) -> "Compositions":
        """Tests of whether readers measure alike: a list, with one result for each species and year."""
        from salmon_wh.analyses.composition import compose_readers

        return self._compose(compose_readers, ReaderOptions(listed(characters)), species, year, scenario)

    def classify(self, result_id: int, *, year: int | None = None) -> Rows:
        """Each fish of unknown origin, with the stock that a stored result's model of all stocks gives it."""
        from salmon_wh.analyses.composition import scale_models

        with self._session.steady() as con:
            return scale_models.classify(con, int(result_id), year)

    def _compose(
        self, method: Any, options: object, species: str | None, year: int | None, scenario: str
    ) -> "Compositions":
        from salmon_wh.analyses import composition

        with self._session.steady(stores=True) as con:
            scenario = names.find(con, "scenario", scenario)
            subjects = composition.subjects(con, method.ANALYSIS, scenario, species, year, method.NO_DATA)
            found = method.compute(con, subjects, options)
            return composition.Compositions(
                each if self._session.read_only else composition.store(con, each) for each in found
            )
