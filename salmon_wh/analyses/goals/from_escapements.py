"""Goals for a stock with no usable curve: percentiles of its escapements, or a lower bound by risk analysis."""

from dataclasses import dataclass

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits.review import pink_lines
from salmon_wh.analyses.fits.review.diagnosis import GOOD_CONTRAST, LOW_CONTRAST
from salmon_wh.analyses.fits.series import Series
from salmon_wh.analyses.goals.options import GoalOptions
from salmon_wh.analyses.goals.proposal import Proposal
from salmon_wh.errors import CannotEstimate, plural, spans
from salmon_wh.stats import risk
from salmon_wh.stats.estimate import Floats, Places
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows

FEWEST_YEARS, FEW_YEARS = 5, 10
HIGH_HARVEST = 0.4
HIGH_CV = 0.2


@dataclass(frozen=True)
class Counted:
    """The years whose spawners were observed."""

    series: Series
    scenario: str
    years: Places
    spawners: Floats
    notes: list[Note]


def read(con: DuckDBPyConnection, stock: str, scenario: str, options: GoalOptions) -> Counted:
    series, species = Series(con, stock, scenario), pink_lines.species_of(con, stock, options.fit)
    years, filled = (
        [year for year in series.years_with(name) if not options.fit.leaves_out(year)]
        for name in ("spawners", "filled_spawners")
    )
    notes = [Note(f"Years left out (filled, not observed): {spans(filled)}.")] if filled else []
    if len(years) < FEWEST_YEARS:
        advice = " To set a goal on its bare index, set the assumption escapement_method to sum of peaks." * bool(
            series.years_with("sum of peaks")
        )
        raise CannotEstimate(
            f"{stock} has {plural(len(years), 'observed escapement')}, and a goal needs {FEWEST_YEARS}.{advice}"
        )
    spawners = series.take("spawners", years)
    if not np.ptp(spawners):
        raise CannotEstimate(f"The escapements of {stock} do not vary, so they give no goal.")
    if len(years) < FEW_YEARS:
        notes.append(
            Note(f"Only {len(years)} years were observed; a goal from fewer than {FEW_YEARS} is unreliable.", True)
        )
    if pink_lines.are_pooled(species, np.array(years)):
        notes.append(pink_lines.of_escapements(np.array(years), spawners))
    return Counted(series, scenario, np.array(years), spawners, notes)


def _count_error(counted: Counted) -> tuple[str | None, str]:
    """High, low or unknown, by the method of most years, or else by their CVs; and the reason."""
    is_rough, cvs = (counted.series.take(name, counted.years.tolist()) for name in ("is_rough", "spawners_cv"))
    if 2 * np.isfinite(is_rough).sum() > len(is_rough):
        if np.nanmean(is_rough) >= 0.5:
            return "high", "most years come from surveys or indices"
        return "low", "most years were counted or marked"
    if 2 * np.isfinite(cvs).sum() > len(cvs):
        return "high" if np.nanmedian(cvs) > HIGH_CV else "low", f"the median CV is {np.nanmedian(cvs):.2f}"
    return None, "it is not known"


def percentiles(counted: Counted, options: GoalOptions) -> Proposal:
    """The tiers of Clark and others 2014, ADF&G Fishery Manuscript 14-06."""
    spawners, notes = counted.spawners, []
    contrast = float(spawners.max() / spawners[spawners > 0].min()) if spawners.min() else np.inf
    error, why = (options.count_error, "as asked") if options.count_error else _count_error(counted)
    rates = counted.series.take("exploitation_rate", counted.years.tolist())
    rate = float(np.nanmean(rates)) if np.isfinite(rates).any() else None
    if rate is not None and rate >= HIGH_HARVEST:
        tier, bounds = "the fallback for high harvest rates", (25, 75)
        notes.append(
            Note(
                f"The percentile approach is not advised at harvest rates of {HIGH_HARVEST:.0%} or more, and "
                f"this stock's averages {rate:.0%}. Fit a curve if you can.",
                True,
            )
        )
    elif contrast > GOOD_CONTRAST:
        tier, bounds = ("tier 2", (15, 65)) if error == "low" else ("tier 1", (20, 60))
    else:
        tier, bounds = "tier 3", (5, 65)
    if rate is None:
        notes.append(
            Note(
                "The harvest rate is not known. The percentile approach is not advised if it "
                f"averages {HIGH_HARVEST:.0%} or more.",
                True,
            )
        )
    if contrast < LOW_CONTRAST and error != "low":
        notes.append(
            Note(
                f"The percentile approach is not advised for a contrast under {LOW_CONTRAST} "
                "with high measurement error.",
                True,
            )
        )
    matters = tier == "tier 1" or contrast < LOW_CONTRAST
    advice = "" if error else " Say which with --count-error low or high."
    notes.insert(0, Note(f"Measurement error is taken as {error or 'high'}: {why}.{advice}", not error and matters))
    lower, upper = map(float, np.percentile(spawners, bounds))
    statistics = [
        ("years", len(spawners), None),
        ("contrast", contrast if contrast < np.inf else None, None),
        ("mean_exploitation_rate", rate, None),
    ]
    return Proposal(
        lower, upper, f"percentiles {bounds[0]} to {bounds[1]} of the escapements, {tier}", notes, statistics
    )


def lower_bound(counted: Counted, options: GoalOptions) -> Proposal:
    if not counted.spawners.all():
        none = spans(counted.years[counted.spawners == 0].tolist())
        raise CannotEstimate(
            f"{counted.series.stock} had no spawners in {none}, which has no logarithm. Use "
            "--exclude if they were not counted."
        )
    stock, years, decline = risk.describe(counted.years, counted.spawners), options.consecutive, options.decline
    bound = stock.bound(years, decline, options.risk)
    needless, missed = stock.concern(bound, years), 1 - stock.concern(bound, years, decline)
    grid = np.linspace(0, max(1.5 * bound, np.exp(stock.mean + 1.5 * stock.sd)), 101)[1:].tolist()
    rows = [
        (each, at, stock.concern(at, years), 1 - stock.concern(at, years, each))
        for each in sorted({0.25, 0.5, 0.75, decline})
        for at in grid
    ]
    notes = [
        Note(
            f"Log spawners are taken as AR(1), with phi {stock.phi:.2f}."
            if stock.phi
            else "Log spawners are taken as independent: their autocorrelation is not significant."
        )
    ]
    if max(needless, missed) > 0.25:
        notes.append(
            Note(
                f"These escapements vary too much for a decline of {decline:.0%} to show reliably "
                f"in {plural(years, 'year')}.",
                True,
            )
        )
    figures = {"years": stock.count, "geometric_mean": float(np.exp(stock.mean)), "log_sd": stock.sd}
    figures |= {"needless_concern": needless, "missed_decline": missed}
    return Proposal(
        bound,
        None,
        f"a {needless:.1%} chance of {plural(years, 'year')} in a row below it with no decline, and "
        f"{missed:.1%} of missing a decline of {decline:.0%}",
        notes,
        [
            *((name, value, None) for name, value in figures.items()),
            ("first_autocorrelation", stock.autocorrelation, None),
        ],
        Rows(["decline", "lower", "needless_concern", "missed_decline"], rows),
    )
