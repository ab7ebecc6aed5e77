"""Goals for a stock with no usable curve: percentiles of its escapements, or a lower bound by risk analysis."""

from dataclasses import dataclass

import numpy as np
from duckdb import DuckDBPyConnection
from scipy import special

from salmon_wh.analyses.fits.review import pink_lines, stock_data
from salmon_wh.analyses.fits.review.diagnosis import GOOD_CONTRAST, LOW_CONTRAST, SIGNIFICANT, STRONG, p_text
from salmon_wh.analyses.fits.series import Series
from salmon_wh.analyses.goals.options import GoalOptions
from salmon_wh.analyses.goals.proposal import Proposal
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.phrases import plural, spans
from salmon_wh.stats import residuals, risk
from salmon_wh.stats.estimate import Floats, Places
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import Rows

FEWEST_YEARS, FEW_YEARS = 5, 10
HIGH_HARVEST = 0.4
HIGH_CV = 0.2
_FAR = 4
_PERSISTENT, _MANY_YEARS = 0.4, 25


@dataclass(frozen=True)
class Counted:
    """The years whose spawners were observed."""

    series: Series
    scenario: str
    years: Places
    spawners: Floats
    notes: list[Finding]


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
        text = f"Only {len(years)} years were observed; a goal from fewer than {FEW_YEARS} is unreliable."
        notes.append(finding("few years", text, len(years), "Take it as provisional.", is_serious=True))
    if pink_lines.are_pooled(species, np.array(years)):
        notes.append(pink_lines.of_escapements(np.array(years), spawners))
    notes += stock_data.findings(con, stock, scenario, years, None)
    return Counted(series, scenario, np.array(years), spawners, notes)


def _trend(counted: Counted, consequence: str) -> tuple[tuple[str, float, float], list[Finding]]:
    """Both rules take the escapements as those of a steady stock."""
    years, spawners = counted.years[counted.spawners > 0], counted.spawners[counted.spawners > 0]
    slope, p_value = residuals.trend(years, np.log(spawners)) if len(years) >= FEWEST_YEARS else (0.0, 1.0)
    ratio = np.exp(slope * np.ptp(years))
    text = (
        f"The escapements have a trend: they {'fall' if slope < 0 else 'rise'} by {abs(np.expm1(slope)):.1%} a year, "
        f"to {ratio:.2g} times what they were ({p_text(p_value)}). {consequence}"
    )
    note = finding(
        "trend", text, slope, "Choose --years in which the stock was steady and sound.", is_serious=ratio < 0.5
    )
    return ("yearly_trend", slope, p_value), [note] * (p_value < SIGNIFICANT)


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


def _harvest_rate(counted: Counted) -> tuple[float | None, list[Finding]]:
    rates = counted.series.take("exploitation_rate", counted.years.tolist())
    limit = f"The percentile approach is not advised if it averages {HIGH_HARVEST:.0%} or more."
    if not (count := int(np.isfinite(rates).sum())):
        return None, [finding("harvest rate", f"The harvest rate is not known. {limit}", 0, "Load the catches.")]
    rate, notes = float(np.nanmean(rates)), []
    if count < len(rates):
        text = f"The harvest rate is known in {plural(count, 'year')} of {len(rates)}, and averages {rate:.0%} in them."
        is_few = 2 * count < len(rates)
        notes.append(
            finding("harvest rate", f"{text} {limit}", count, "Load the other catches.") if is_few else Note(text)
        )
    if rate >= HIGH_HARVEST:
        text = (
            f"The percentile approach is not advised at harvest rates of {HIGH_HARVEST:.0%} or more, and "
            f"this stock's averages {rate:.0%}."
        )
        notes.append(finding("harvest rate", text, rate, "Fit a curve if you can.", is_serious=True))
    return rate, notes


def _contrast(spawners: Floats) -> float:
    """Among the years that had fish."""
    return float(spawners.max() / spawners[spawners > 0].min())


def _tier(spawners: Floats, rate: float | None, error: str | None) -> tuple[str, tuple[int, int]]:
    """Those of Clark and others 2014, ADF&G Fishery Manuscript 14-06."""
    if rate is not None and rate >= HIGH_HARVEST:
        return "the fallback for high harvest rates", (25, 75)
    if _contrast(spawners) > GOOD_CONTRAST:
        return ("tier 2", (15, 65)) if error == "low" else ("tier 1", (20, 60))
    return "tier 3", (5, 65)


def percentiles(counted: Counted, options: GoalOptions) -> Proposal:
    spawners, contrast, (rate, notes) = counted.spawners, _contrast(counted.spawners), _harvest_rate(counted)
    error, why = (options.count_error, "as asked") if options.count_error else _count_error(counted)
    tier, ranks = _tier(spawners, rate, error)
    if contrast < LOW_CONTRAST and error != "low":
        text = (
            f"The percentile approach is not advised for a contrast under {LOW_CONTRAST} with high measurement error."
        )
        notes.append(finding("contrast", text, contrast, "Weigh --rule risk.", is_serious=True))
    if not spawners.all():
        text = (
            f"There were no spawners in {spans(counted.years[spawners == 0].tolist())}. That counts in the "
            "percentiles, but the contrast is that of the other years."
        )
        notes.append(finding("data", text, np.sum(spawners == 0), "Use --exclude if they were not counted."))
    text, advice = (
        f"Measurement error is taken as {error or 'high'}: {why}.",
        "Say which with --count-error low or high.",
    )
    matters = not error and (tier == "tier 1" or contrast < LOW_CONTRAST)
    notes.insert(
        0, finding("spawner error", text, contrast, advice) if matters else Note(text + f" {advice}" * (not error))
    )
    trend, of_trend = _trend(counted, "Their percentiles follow the stock, and not its capacity.")
    lower, upper = map(float, np.percentile(spawners, ranks))
    figures = {"years": len(spawners), "contrast": contrast, "mean_exploitation_rate": rate}
    rule = f"percentiles {ranks[0]} to {ranks[1]} of the escapements, {tier}"
    return Proposal(lower, upper, rule, notes + of_trend, [*((*each, None) for each in figures.items()), trend])


def bounds(counted: Counted, options: GoalOptions, years: Places, spawners: Floats) -> tuple[float, float | None]:
    """What the rule would give this stock, had it had other spawners."""
    if options.rule == "risk":
        return risk.describe(years, spawners).bound(options.consecutive, options.decline, options.risk), None
    _, ranks = _tier(spawners, _harvest_rate(counted)[0], options.count_error or _count_error(counted)[0])
    lower, upper = np.percentile(spawners, ranks)
    return lower, upper


def outlier(counted: Counted, options: GoalOptions) -> list[Finding]:
    """A warning of the year that stands furthest from the others, if it is far enough to look mistyped."""
    years, spawners = (each[counted.spawners > 0] for each in (counted.years, counted.spawners))
    place = int(abs(np.log(spawners / np.median(spawners))).argmax())
    if len(others := np.delete(spawners, place)) < FEWEST_YEARS - 1 or not np.ptp(others):
        return []
    ratio = spawners[place] / np.exp(np.log(others).mean())
    p_value = 2 * special.stdtr(len(others) - 1, -abs(np.log(ratio)) / np.log(others).std(ddof=1)) * len(spawners)
    if p_value > STRONG or 1 / _FAR < ratio < _FAR:
        return []
    is_kept = counted.years != years[place]
    (before, _), (lower, upper) = (
        bounds(counted, options, counted.years[each], counted.spawners[each]) for each in (slice(None), is_kept)
    )
    text = f"The {spawners[place]:,.0f} spawners of {years[place]} are {ratio:.2g} times those of a usual year. "
    text += f"Without them the goal is {lower:,.0f} {f'to {upper:,.0f}' if upper else 'or more'}."
    advice = f"Check them against their source; --exclude {years[place]} leaves them out."
    return [finding("influence", text, ratio, advice, is_serious=abs(lower - before) > 0.15 * before)]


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
    trend, notes = _trend(counted, "The method takes the stock as steady, so its risks are wrong.")
    notes.append(Note(f"Log spawners are taken as AR(1), with phi {stock.phi:.2f}."))
    if stock.phi > _PERSISTENT and stock.count < _MANY_YEARS:
        text = (
            f"With {stock.count} years that are so correlated (phi {stock.phi:.2f}), the risks are rough: in "
            "simulation, one stated as 10% was 13-18%."
        )
        notes.append(finding("autocorrelation", text, stock.phi, "Add years if there are any."))
    if max(needless, missed) > 0.25:
        text = f"These escapements vary too much for a decline of {decline:.0%} to show in {plural(years, 'year')}."
        notes.append(
            finding("limits", text, max(needless, missed), "Ask for a greater --decline, or more --consecutive.")
        )
    figures = {"years": stock.count, "geometric_mean": float(np.exp(stock.mean)), "log_sd": stock.sd, "phi": stock.phi}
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
            trend,
        ],
        Rows(["decline", "lower", "needless_concern", "missed_decline"], rows),
    )
