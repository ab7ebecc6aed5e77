"""How counts, surveys and marks became runs, and how missing years were filled."""

from collections.abc import Iterator

from salmon_wh.output.content import Item, Part, Section, Table, in_fish, in_percent
from salmon_wh.output.scope import Scope

SECTION = Section("Expansions", order=20, part=Part.tables)

_HEADINGS = {
    **in_fish("survey_count", "sum_of_peaks", "peak_count", "intercept", "marked", "caught", "recaptured"),
    **in_fish("fish_on_counted_days", fish_present="Counter to date"),
    **in_percent("observed_fraction", share_interpolated="Interpolated", share_estimated="Estimated by source"),
    **in_percent(share_seen_se="SE of share", share_in_tails="In the tails", fraction="Fraction used"),
    "fish_days": ("Fish-days", "fish"),
    "n": ("Years", "plain"),
    "r": ("Correlation", "ratio"),
}

# Each table's title, view, columns, the rows it keeps, and its caption.
_TABLES = (
    (
        "Counts",
        "counter_total",
        "year, method, first_date, last_date, days_missed, fish_on_counted_days, fish, se, share_interpolated",
        "",
        "Each season's total at a weir, sonar or tower. Nothing is added for fish before "
        "the first day or after the last, unless the method names the catch.",
    ),
    (
        "Share seen",
        "survey_visibility",
        "rating, pairs, share_seen, share_seen_se, mean_absolute_error",
        "",
        "The mean of survey count over counter count, in surveys paired with a counter.",
    ),
    (
        "Survey expansion",
        "survey_expansion",
        "year, date, area, rating, fish AS survey_count, fish_present, share_seen, share_passed, inriver_run, left_out",
        "QUALIFY count(inriver_run) OVER (PARTITION BY stock) > 0",
        "Each count is divided by the share seen, then by the share of the run that had passed the counter. "
        "The escapement table says which years rest on these figures.",
    ),
    (
        "Survey index",
        "survey_index",
        "year, surveys, areas_surveyed, areas, sum_of_peaks, peak_count",
        "WHERE areas > 1 OR stock NOT IN (SELECT stock FROM survey_estimate UNION SELECT stock FROM index_expansion)",
        "Peak counts are indices, not escapements. Their sum is unknown if an index area was not surveyed.",
    ),
    (
        "Index expansion",
        "index_expansion",
        "year, sum_of_peaks, observed_fraction, fraction, calibration_years, fish, se",
        "",
        "The sum of peak counts divided by the fraction of the run that it stands for.",
    ),
    (
        "Area under the curve",
        "area_under_curve",
        "year, survey_days, fish_days, fish, se, share_in_tails",
        "",
        "Fish-days over stream life, with half a stream life added for a first or last count over zero.",
    ),
    (
        "Escapement from catch",
        "escapement_from_catch",
        "year, catch, exploitation_rate, fish, se",
        "",
        "The spawners implied by the catch and an assumed exploitation rate.",
    ),
    (
        "Fill regression",
        "fill_regression",
        "predictor, n, intercept, slope, r, mean_absolute_error",
        "",
        "The line that fills years with no estimate from another stock's inriver run.",
    ),
)


def items(scope: Scope) -> Iterator[Item]:
    for title, view, columns, kept, caption in _TABLES:
        yield Table.of(title, caption, scope.select(view, f"stock, {columns}", kept), _HEADINGS)
    if scope.may_have("mark_recapture_estimate"):
        marks = scope.rows(
            f"""SELECT stock, year, method, marked, caught, recaptured, fish, se FROM mark_recapture_estimate
            WHERE {scope.of_stocks} ORDER BY ALL"""
        )
        yield Table.of("Mark-recapture", "Chapman's estimate.", marks, _HEADINGS)
