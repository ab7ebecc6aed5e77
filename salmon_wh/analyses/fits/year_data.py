"""A stock's escapements, catches and ages by year, as the state-space model takes them."""

from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits.options import FitOptions
from salmon_wh.analyses.fits.review import pink_lines
from salmon_wh.analyses.fits.series import COVARIATE, Series
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding, finding
from salmon_wh.stats.bayes.state_space import Observations
from salmon_wh.stats.estimate import Flags, Floats
from salmon_wh.warehouse import reads

SURVEY_INDICES = ("sum of peaks", "peak count")
FEWEST_YEARS = 5
LEAST_CV = 0.01
RARE_AGE = 0.01
FEW_OVERLAPS = 3


@reads.recorded("what its runs count")
def _has_whole_runs(con: DuckDBPyConnection, stock: str, scenario: str) -> bool:
    sql = """SELECT DISTINCT stock FROM by_scenario.aged_part
        WHERE scenario = $scenario AND (is_escapement_only OR least_ocean_age IS NOT NULL)"""
    return not reads.of_stock(con, sql, stock, scenario)


class YearData:
    """`seen` has the observations of its `years` and `ages`, and `notes` what was assumed of them."""

    def __init__(self, con: DuckDBPyConnection, options: FitOptions) -> None:
        if not _has_whole_runs(con, options.stock, options.scenario):
            raise CannotEstimate.of("state-space-needs-whole-runs")
        series = Series(con, options.stock, options.scenario)
        self.series, self.options = series, options
        self.notes: list[Finding] = []
        self.indices = [series.find(name, SURVEY_INDICES) for name in options.index]
        if len(held := series.years_with(options, "spawners", "run", *self.indices)) < FEWEST_YEARS:
            raise CannotEstimate.of("too-few-escapements", years=len(held), fewest=FEWEST_YEARS)
        # One line of pink salmon has a run every second year.
        self.step = 2 if series.ages in ([], [2]) and len({year % 2 for year in held}) == 1 else 1
        self.years = np.arange(held[0], held[-1] + 1, self.step)
        self.is_used = np.array([not options.leaves_out(year) for year in self.years.tolist()])
        self.ages, self.seen = self.observations(is_pink=pink_lines.is_pink(con, options.stock))
        self.require_scales()

    def observations(self, *, is_pink: bool) -> tuple[list[int], Observations]:
        spawners, catch = self.spawners(), self.take("catch")
        by_index = np.reshape([self.index(name) for name in self.indices], (-1, 2, len(catch)))
        indices, index_cvs = by_index.transpose(1, 2, 0)
        self.require((spawners > 0) | (indices > 0).any(axis=1), "too-few-escapements")
        self.require(catch >= 0, "too-few-catches")
        run, run_cv = self.runs(spawners, catch)
        counted = np.where(run > 0, np.nan, spawners)
        spawners_cv = self.cvs("spawners", counted, self.options.spawners_cv)
        catch_cv = self.cvs("catch", catch, self.options.catch_cv)
        self.note(~self.is_used, "years-left-to-model")
        for name, values in (("escapement", spawners), ("catch", catch)):
            self.note(np.isnan(values) & self.is_used, "years-estimated", series=name)
        ages, aged = self.aged(is_pink=is_pink)
        fish, cvs = np.column_stack([counted, catch, run]), np.column_stack([spawners_cv, catch_cv, run_cv])
        return ages, Observations(fish, cvs, indices, aged, ages[-1] // self.step, index_cvs)

    def take(self, name: str) -> Floats:
        """To nine digits. The order of a sum changes its last bits, and with them the whole path of a chain."""
        values, taken = np.full(len(self.years), np.nan), self.series.take(name, self.years[self.is_used].tolist())
        values[self.is_used] = [float(f"{each:.9g}") for each in taken]
        return values

    def note(self, where: Flags, code: str, **values: Any) -> None:
        if where.any():
            self.notes.append(finding(code, years=self.years[where], **values))

    def require(self, where: Flags, code: str) -> None:
        if (count := where.sum()) < FEWEST_YEARS:
            raise CannotEstimate.of(code, years=count, fewest=FEWEST_YEARS)

    def cvs(self, name: str, fish: Floats, fallback: float | None) -> Floats:
        cvs = self.take(f"{name}_cv")
        lacking = (fish > 0) & np.isnan(cvs)
        if lacking.any() and fallback is None:
            raise CannotEstimate.of(f"{name}-without-cv", years=self.years[lacking])
        self.note(lacking, "cv-as-asked", cv=fallback, series=name)
        self.note((fish > 0) & (cvs < LEAST_CV), "cv-raised", cv=LEAST_CV, series=name)
        return np.maximum(np.where(lacking, fallback or 0, cvs), LEAST_CV)

    def spawners(self) -> Floats:
        spawners = self.take("spawners")
        self.note(~np.isnan(self.take("filled_spawners")), "filled-spawners-unused")
        self.note(spawners == 0, "zero-taken-as-unknown")
        if set(self.indices) & set(SURVEY_INDICES):
            from_surveys = (self.take("is_from_surveys") == 1) & (spawners > 0)
            self.note(from_surveys, "index-stands-for-spawners")
            spawners[from_surveys] = np.nan
        return np.where(spawners > 0, spawners, np.nan)

    def runs(self, spawners: Floats, catch: Floats) -> tuple[Floats, Floats]:
        """A run adds nothing to its two parts. It serves where neither is known, or for spawners that have no CV."""
        run, cvs = self.take("run"), np.maximum(self.take("run_cv"), LEAST_CV)
        for_spawners = (spawners > 0) & np.isnan(self.take("spawners_cv")) & (run > 0) & (cvs > 0)
        self.note(for_spawners, "run-stands-for-spawners")
        is_alone = np.isnan(spawners) & np.isnan(catch) & (run > 0)
        if asked := max(self.options.spawners_cv or 0, self.options.catch_cv or 0):
            self.note(is_alone & np.isnan(cvs), "cv-as-asked", cv=asked, series="runs")
            cvs[np.isnan(cvs)] = asked
        self.note(is_alone & np.isnan(cvs), "runs-without-cv")
        return np.where(for_spawners | (is_alone & (cvs > 0)), run, np.nan), cvs

    def index(self, name: str) -> tuple[Floats, Floats]:
        """Its values; and its CVs, from a covariate NAME_cv or NAME.cv, or NaN in every year if it has none."""
        values, plain = self.take(name), name.removeprefix(COVARIATE)
        self.note(values <= 0, "zero-taken-as-unknown", index=plain)
        cvs = np.fmax(*(self.take(f"{COVARIATE}{plain}{ending}") for ending in ("_cv", ".cv")))
        if (is_wrong := (values > 0) & ((cvs < 0) | (cvs > 2))).any():
            raise CannotEstimate.of("index-cv-out-of-range", index=plain, years=self.years[is_wrong])
        if (is_known := (values > 0) & (cvs >= 0)).any():
            most = cvs[is_known].max()
            self.notes.append(finding("index-with-cvs", index=plain))
            self.note((values > 0) & ~is_known, "index-cv-filled", index=plain, cv=most)
            cvs = np.maximum(np.where(is_known, cvs, most), LEAST_CV)
        return np.where(values > 0, values, np.nan), cvs if is_known.any() else cvs * np.nan

    def require_scales(self) -> None:
        for name, overlap in zip(self.options.index, self.seen.chained()[1], strict=True):
            if not overlap:
                raise CannotEstimate.of("index-without-overlap", index=name)
            if overlap < FEW_OVERLAPS:
                self.notes.append(finding("index-with-little-overlap", index=name, years=overlap))

    def aged(self, *, is_pink: bool) -> tuple[list[int], Floats]:
        """The ages in the model, and each year's effective count of fish at each."""
        if len(self.series.ages) == 1 or is_pink:
            return self.series.ages[:1] if not is_pink else [2], np.zeros((len(self.years), 1))
        every = list(range(min(self.series.ages, default=0), max(self.series.ages, default=0) + 1))
        shares = np.nan_to_num(np.column_stack([self.take(f"age_{age}") for age in every]))
        is_aged, sizes, asked = shares.sum(axis=1) > 0, self.take("sample_size"), self.options.sample_size
        is_aged &= sizes != 0
        self.require(is_aged, "too-few-aged-years")
        if (lacking := is_aged & np.isnan(sizes)).any() and asked is None:
            raise CannotEstimate.of("ages-without-sample-size", years=self.years[lacking])
        if asked:
            self.note(is_aged & ~(sizes <= asked), "sample-size-as-asked", size=asked)
            sizes = np.fmin(sizes, asked)
        self.note(~is_aged & self.is_used, "years-estimated", series="ages")
        # Ages that are hardly ever seen tell nothing, and the sampler cannot follow their shares towards zero.
        usual = shares[is_aged].mean(axis=0)
        first, last = np.flatnonzero(usual >= RARE_AGE)[[0, -1]]
        if rare := [age for place, age in enumerate(every) if usual[place] and not first <= place <= last]:
            self.notes.append(finding("rare-ages-pooled", share=RARE_AGE, ages=rare))
        pooled = np.add.reduceat(shares, [0, *range(first + 1, last + 1)], axis=1)
        return every[first : last + 1], pooled * np.nan_to_num(sizes)[:, None]
