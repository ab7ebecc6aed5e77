"""How counts, surveys and marks became runs, and how missing years were filled."""

from collections.abc import Iterator

from salmon_wh.output.content import Item, Part, Section, Table, in_fish, in_percent, shown_as
from salmon_wh.output.scope import Scope

SECTION = Section("Expansions", order=20, part=Part.tables)

_HEADINGS = {
    **in_fish("survey_count", "sum_of_peaks", "peak_count", "intercept", "marked", "caught", "recaptured"),
    **in_fish("fish_on_counted_days", fish_present="Counter to date"),
    **in_percent("observed_fraction", share_interpolated="Interpolated", share_estimated="Estimated by source"),
    **in_percent(share_seen_se="SE of share", share_in_tails="In the tails", fraction="Fraction used"),
    **shown_as("fish", fish_days="Fish-days"),
    **shown_as("plain", n="Years"),
    **shown_as("ratio", r="Correlation"),
}


def items(scope: Scope) -> Iterator[Item]:
    def table(title: str, caption: str, view: str, columns: str, clauses: str = "") -> Table:
        return Table.of(title, caption, scope.select(view, f"stock, {columns}", clauses), _HEADINGS)

    columns = "year, method, first_date, last_date, days_missed, fish_on_counted_days, fish, se, share_interpolated"
    caption = (
        "Each season's total at a weir, sonar or tower. Nothing is added for fish before "
        "the first day or after the last, unless the method names the catch."
    )
    yield table("Counts", caption, "counter_total", columns)
    columns = "rating, pairs, share_seen, share_seen_se, mean_absolute_error"
    caption = "The mean of survey count over counter count, in surveys paired with a counter."
    yield table("Share seen", caption, "survey_visibility", columns)
    columns = """year, date, area, rating, fish AS survey_count, fish_present, share_seen, share_passed, inriver_run,
        left_out"""
    expanded = "QUALIFY count(inriver_run) OVER (PARTITION BY stock) > 0"
    caption = (
        "Each count is divided by the share seen, then by the share of the run that had passed the counter. "
        "The escapement table says which years rest on these figures."
    )
    yield table("Survey expansion", caption, "survey_expansion", columns, expanded)
    columns = "year, surveys, areas_surveyed, areas, sum_of_peaks, peak_count"
    kept = "WHERE areas > 1 OR stock NOT IN (SELECT stock FROM survey_estimate UNION SELECT stock FROM index_expansion)"
    caption = "Peak counts are indices, not escapements. Their sum is unknown if an index area was not surveyed."
    yield table("Survey index", caption, "survey_index", columns, kept)
    columns = "year, sum_of_peaks, observed_fraction, fraction, calibration_years, fish, se"
    caption = "The sum of peak counts divided by the fraction of the run that it stands for."
    yield table("Index expansion", caption, "index_expansion", columns)
    columns = "year, survey_days, fish_days, fish, se, share_in_tails"
    caption = "Fish-days over stream life, with half a stream life added for a first or last count over zero."
    yield table("Area under the curve", caption, "area_under_curve", columns)
    caption = "The spawners implied by the catch and an assumed exploitation rate."
    yield table("Escapement from catch", caption, "escapement_from_catch", "year, catch, exploitation_rate, fish, se")
    caption = "The line that fills years with no estimate from another stock's inriver run."
    yield table("Fill regression", caption, "fill_regression", "predictor, n, intercept, slope, r, mean_absolute_error")
    if scope.may_have("mark_recapture_estimate"):
        marks = scope.rows(
            f"""SELECT stock, year, method, marked, caught, recaptured, fish, se FROM mark_recapture_estimate
            WHERE {scope.of_stocks} ORDER BY ALL"""
        )
        yield Table.of("Mark-recapture", "Chapman's estimate.", marks, _HEADINGS)
