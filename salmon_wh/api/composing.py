"""The methods that estimate whose fish a mixed fishery caught."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from salmon_wh import defaults
from salmon_wh.analyses.options import GeneticOptions, ReaderOptions, ScaleOptions, TagOptions, listed
from salmon_wh.api.arguments import Names, several
from salmon_wh.api.base import Methods
from salmon_wh.warehouse import names, results
from salmon_wh.warehouse.rows import Rows, holds

if TYPE_CHECKING:
    from salmon_wh.analyses.composition import Compositions
    from salmon_wh.analyses.genetics.compose_baseline import BaselineTest

Characters = str | Sequence[str | int]


class Composing(Methods):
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

    def compose_genetics(
        self,
        *,
        species: str | None = None,
        year: int | None = None,
        prior: str = "rubias",
        weight: Mapping[str, float] | None = None,
        least_loci: float = 0,
        draws: int = defaults.SWEEPS,
        seed: int = defaults.SEED,
        level: float = defaults.LEVEL,
        scenario: str = "base",
    ) -> "Compositions":
        """Stock composition from genotypes: a list, as from `compose_tags`. `weight` is a dictionary by group."""
        from salmon_wh.analyses.genetics import compose_genetics

        options = GeneticOptions(prior, dict(weight or {}), least_loci, draws, seed, level)
        return self._compose(compose_genetics, options, species, year, scenario)

    def compose_baseline(
        self,
        *,
        species: str | None = None,
        mixtures: int = defaults.TRIAL_MIXTURES,
        size: int = defaults.TRIAL_SIZE,
        prior: str = "rubias",
        least_loci: float = 0,
        draws: int = defaults.TRIAL_SWEEPS,
        seed: int = defaults.SEED,
        level: float = defaults.LEVEL,
        scenario: str = "base",
    ) -> "BaselineTest":
        """Test a genetic baseline by self-assignment, and by mixtures of its own fish. The result has a row a group."""
        from salmon_wh.analyses.genetics import compose_baseline

        options = GeneticOptions(prior, {}, least_loci, draws, seed, level)
        with self._session.steady(stores=True) as con:
            found = compose_baseline.compute(
                con, species, names.find(con, "scenario", scenario), mixtures, size, options
            )
            return found if self._session.read_only else compose_baseline.store(con, found)

    def classify(self, result_id: int, *, year: int | None = None, specimen: str | None = None) -> Rows:
        """Each fish of unknown origin, with the stock that a stored result from scales or genetics gives it.

        With `specimen`, one genotyped fish's chance, log-likelihood and z-score in every collection.
        """
        from salmon_wh.analyses.composition import scale_models
        from salmon_wh.analyses.genetics import origins

        with self._session.steady() as con:
            if specimen is not None:
                return origins.of_one(con, int(result_id), str(specimen))
            if holds(con, "result_fish_origin") and (found := origins.of_each(con, int(result_id))):
                return found
            return scale_models.classify(con, int(result_id), year)

    def _compose(
        self, method: Any, options: object, species: str | None, year: int | None, scenario: str
    ) -> "Compositions":
        from salmon_wh.analyses import composition

        with self._session.steady(stores=True) as con:
            scenario = names.find(con, "scenario", scenario)
            subjects = composition.subjects(con, method.ANALYSIS, scenario, species, year, method.NO_DATA)
            found = method.compute(con, subjects, options)
            if self._session.read_only:
                return composition.Compositions(found)
            with results.in_bulk(con, "result_composition", "result_share"):
                return composition.Compositions([composition.store(con, each) for each in found])
