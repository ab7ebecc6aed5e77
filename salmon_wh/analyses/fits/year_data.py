"""A stock's escapements, catches and ages by year, as the state-space model takes them."""

from dataclasses import dataclass

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits.options import FitOptions
from salmon_wh.analyses.fits.series import COVARIATE, Series
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.phrases import plural, spans
from salmon_wh.stats.bayes.state_space import Observations
from salmon_wh.stats.estimate import Flags, Floats, Places
from salmon_wh.warehouse import names
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import Rows, scalar

SURVEY_INDICES = ("sum of peaks", "peak count")
FEWEST_YEARS = 5
LEAST_CV = 0.01
RARE_AGE = 0.01
FEW_OVERLAPS = 3
_CHECK_ZEROS = "If fish were looked for and not found, the fit leaves out the worst years: load a small number."


@dataclass(frozen=True)
class YearData:
    stock: str
    scenario: str
    options: FitOptions
    years: Places
    ages: list[int]
    seen: Observations
    series: Rows
    notes: list[Finding]


class _Reader:
    def __init__(self, series: Series, options: FitOptions) -> None:
        self.series, self.options = series, options
        self.notes: list[Finding] = []
        self.indices = [series.find(name, SURVEY_INDICES) for name in options.index]
        held = series.years_with("spawners", "run", *self.indices)
        if len(held := [year for year in held if not options.leaves_out(year)]) < FEWEST_YEARS:
            raise CannotEstimate(f"It has only {plural(len(held), 'year')} with an escapement.")
        # One line of pink salmon has a run every second year.
        self.step = 2 if series.ages in ([], [2]) and len({year % 2 for year in held}) == 1 else 1
        self.years = np.arange(held[0], held[-1] + 1, self.step)
        self.is_used = np.array([not options.leaves_out(year) for year in self.years.tolist()])

    def take(self, name: str) -> Floats:
        """To nine digits. The order of a sum changes its last bits, and with them the whole path of a chain."""
        values = np.full(len(self.years), np.nan)
        values[self.is_used] = [
            float(f"{each:.9g}") for each in self.series.take(name, self.years[self.is_used].tolist())
        ]
        return values

    def note(self, where: Flags, text: str, next_step: str | None = None) -> None:
        """With a next step, it is a warning."""
        if where.any():
            text = text.replace("{}", spans(self.years[where].tolist()))
            self.notes.append(finding("data", text, where.sum(), next_step) if next_step else Note(text))

    def require(self, where: Flags, what: str, advice: str) -> None:
        if (count := where.sum()) < FEWEST_YEARS:
            raise CannotEstimate(f"It needs {what} in at least {FEWEST_YEARS} years, and has {count}. {advice}")

    def cvs(self, name: str, fish: Floats, fallback: float | None, assumption: str) -> Floats:
        cvs = self.take(f"{name}_cv")
        lacking = (fish > 0) & np.isnan(cvs)
        if lacking.any() and fallback is None:
            raise CannotEstimate(
                f"It has no CV for the {name} of {spans(self.years[lacking].tolist())}. Load standard errors, "
                f"set the assumption {assumption}, or give --{name}-cv."
            )
        self.note(lacking, f"A CV of {fallback} is given to the {name} of {{}}, as asked.")
        self.note(
            (fish > 0) & (cvs < LEAST_CV), f"A CV of {LEAST_CV}, the least it takes, is given to the {name} of {{}}."
        )
        return np.maximum(np.where(lacking, fallback or 0, cvs), LEAST_CV)

    def spawners(self) -> Floats:
        spawners = self.take("spawners")
        self.note(
            ~np.isnan(self.take("filled_spawners")), "The filled spawners of {} are not used: the model makes its own."
        )
        self.note(spawners == 0, "No spawners in {} has no logarithm, and is taken as unknown.", _CHECK_ZEROS)
        if set(self.indices) & set(SURVEY_INDICES):
            from_surveys = (self.take("is_from_surveys") == 1) & (spawners > 0)
            self.note(from_surveys, "The spawners of {} come from the surveys, so the index stands in for them.")
            spawners[from_surveys] = np.nan
        return np.where(spawners > 0, spawners, np.nan)

    def runs(self, spawners: Floats, catch: Floats) -> tuple[Floats, Floats]:
        """A run adds nothing to its two parts. It serves where neither is known, or for spawners that have no CV."""
        run, cvs = self.take("run"), np.maximum(self.take("run_cv"), LEAST_CV)
        for_spawners = (spawners > 0) & np.isnan(self.take("spawners_cv")) & (run > 0) & (cvs > 0)
        self.note(for_spawners, "The spawners of {} have no CV, so the model takes the run and the catch, with theirs.")
        is_alone = np.isnan(spawners) & np.isnan(catch) & (run > 0)
        if asked := max(self.options.spawners_cv or 0, self.options.catch_cv or 0):
            self.note(is_alone & np.isnan(cvs), f"Only the run is known in {{}}. It is given a CV of {asked:g}.")
            cvs[np.isnan(cvs)] = asked
        self.note(
            is_alone & np.isnan(cvs),
            "The runs of {} have no CV, and are not used.",
            "--catch-cv gives them one.",
        )
        return np.where(for_spawners | (is_alone & (cvs > 0)), run, np.nan), cvs

    def index(self, name: str) -> tuple[Floats, Floats]:
        """Its values; and its CVs, from a covariate NAME_cv or NAME.cv, or NaN in every year if it has none."""
        values, plain = self.take(name), name.removeprefix(COVARIATE)
        text = "An index that is not over zero has no logarithm, and is taken as unknown: {}."
        self.note(values <= 0, text, _CHECK_ZEROS)
        cvs = np.fmax(*(self.take(f"{COVARIATE}{plain}{ending}") for ending in ("_cv", ".cv")))
        if (is_wrong := (values > 0) & ((cvs < 0) | (cvs > 2))).any():
            raise CannotEstimate(
                f"The index '{plain}' has a CV outside 0 to 2 in {spans(self.years[is_wrong].tolist())}. "
                "Write 15% as 0.15."
            )
        if (is_known := (values > 0) & (cvs >= 0)).any():
            most = cvs[is_known].max()
            self.notes.append(Note(f"The index '{plain}' has its own yearly CVs, which are taken as its whole error."))
            self.note((values > 0) & ~is_known, f"It has no CV in {{}}, and is given its greatest, {most:g}.")
            cvs = np.maximum(np.where(is_known, cvs, most), LEAST_CV)
        return np.where(values > 0, values, np.nan), cvs if is_known.any() else cvs * np.nan

    def require_scales(self, seen: Observations) -> None:
        for name, overlap in zip(self.options.index, seen.chained()[1], strict=True):
            if not overlap:
                raise CannotEstimate(
                    f"The index '{name}' has no scale: it shares no year with a full escapement, nor with another "
                    "index that does, directly or through others."
                )
            if overlap < FEW_OVERLAPS:
                text = f"The scale of the index '{name}' rests on {plural(overlap, 'year')} of overlap."
                self.notes.append(finding("few years", text, overlap, "Fit again without it, to see what hangs on it."))

    def aged(self, *, is_pink: bool) -> tuple[list[int], Floats]:
        """The ages in the model, and each year's effective count of fish at each."""
        if len(self.series.ages) == 1 or is_pink:
            return self.series.ages[:1] if not is_pink else [2], np.zeros((len(self.years), 1))
        every = list(range(min(self.series.ages, default=0), max(self.series.ages, default=0) + 1))
        shares = np.nan_to_num(np.column_stack([self.take(f"age_{age}") for age in every]))
        is_aged, sizes, asked = shares.sum(axis=1) > 0, self.take("sample_size"), self.options.sample_size
        is_aged &= sizes != 0
        self.require(is_aged, "ages", "Load age samples, a run table or a brood table.")
        if (lacking := is_aged & np.isnan(sizes)).any() and asked is None:
            raise CannotEstimate(
                f"It has no sample size for the ages of {spans(self.years[lacking].tolist())}. "
                "Load one, or give --sample-size; 100 is usual."
            )
        if asked:
            self.note(is_aged & ~(sizes <= asked), f"The ages of {{}} are given a sample size of {asked:g}, as asked.")
            sizes = np.fmin(sizes, asked)
        self.note(~is_aged & self.is_used, "No ages: {}.")
        # Ages that are hardly ever seen tell nothing, and the sampler cannot follow their shares towards zero.
        usual = shares[is_aged].mean(axis=0)
        first, last = np.flatnonzero(usual >= RARE_AGE)[[0, -1]]
        if rare := [age for place, age in enumerate(every) if usual[place] and not first <= place <= last]:
            self.notes.append(
                Note(f"Ages under {RARE_AGE:.0%} of the run are counted with the nearest other: {spans(rare)}.")
            )
        pooled = np.add.reduceat(shares, [0, *range(first + 1, last + 1)], axis=1)
        return every[first : last + 1], pooled * np.nan_to_num(sizes)[:, None]


def read(con: DuckDBPyConnection, stock: str, scenario: str, options: FitOptions) -> YearData:
    sql = """SELECT bool_or(is_escapement_only OR least_ocean_age IS NOT NULL) FROM by_scenario.aged_part
        WHERE stock = ? AND scenario = ?"""
    if scalar(con, sql, [stock, scenario]):
        raise CannotEstimate(
            "The state-space model takes catches and fish of all sizes, not mortality rates or large fish alone."
        )
    reader = _Reader(Series(con, stock, scenario), options)
    spawners, catch = reader.spawners(), reader.take("catch")
    indices, index_cvs = np.reshape([reader.index(name) for name in reader.indices], (-1, 2, len(catch))).transpose(
        1, 2, 0
    )
    reader.require((spawners > 0) | (indices > 0).any(axis=1), "an observed escapement", "Filled years do not count.")
    reader.require(catch >= 0, "a catch", "If none was caught, set the assumption missing_catch to zero.")
    run, run_cv = reader.runs(spawners, catch)
    counted = np.where(run > 0, np.nan, spawners)
    spawners_cv = reader.cvs("spawners", counted, options.spawners_cv, "escapement_cv")
    catch_cv = reader.cvs("catch", catch, options.catch_cv, "catch_cv")
    reader.note(~reader.is_used, "Years left out on request, and estimated by the model: {}.")
    for name, values in (("escapement", spawners), ("catch", catch)):
        reader.note(np.isnan(values) & reader.is_used, f"No {name}, so the model estimates it: {{}}.")
    ages, aged = reader.aged(is_pink=names.species(con, stock) == "pink")
    fish, cvs = np.column_stack([counted, catch, run]), np.column_stack([spawners_cv, catch_cv, run_cv])
    seen = Observations(fish, cvs, indices, aged, ages[-1] // reader.step, index_cvs)
    reader.require_scales(seen)
    return YearData(stock, scenario, options, reader.years, ages, seen, reader.series.used, reader.notes)
