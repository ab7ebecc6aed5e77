"""Stratified mark-recapture: each experiment's strata, a trap's timing, and the smolts of each brood."""

from collections.abc import Iterator

from salmon_wh.output.content import BLUE, Chart, Item, Part, Section, Series, Table
from salmon_wh.output.grouping import in_words, latest_groups
from salmon_wh.output.scope import Scope
from salmon_wh.output.sections import reconstructions
from salmon_wh.warehouse.rows import Rows

ORDER = 9
TITLE = "Marks in strata"
_HEADINGS = {
    **{
        name: (f"{name.capitalize()} (fish)", "fish")
        for name in ("estimate", "lower", "upper", "marked", "recaptured", "smolts")
    },
    "efficiency": ("Efficiency (%)", "percent"),
    "chapman": ("Pooled Chapman (fish)", "fish"),
    "smolts_se": ("Smolts SE (fish)", "fish"),
    "adult_return": ("Adults (fish)", "fish"),
    "survival": ("Smolt-to-adult survival (%)", "percent"),
    "survival_se": ("Its SE (%)", "percent"),
    "value": ("Value", "three"),
}
_OF_TIMING = {
    name: (f"{heading} (week)", "ratio")
    for name, heading in (("estimate", "Median"), ("lower", "Lower"), ("upper", "Upper"))
}
_EXPERIMENT = ("year", "stage", "method")


def _charts(strata: Rows) -> Iterator[Chart]:
    for (stock, year, stage, method), own in latest_groups(strata, "stock", *_EXPERIMENT):
        if len(rows := own[:-1]) > 1:
            names, is_weekly = [row["stratum"] for row in rows], method != "darroch"
            x = [*map(int, names)] if is_weekly else range(len(rows))
            bars = Series("Fish", "bars", x, [row["estimate"] for row in rows], BLUE).with_limits(rows)
            caption = (
                "The longer a whisker, the fewer the recaptures behind that bar. The total is surer than its parts."
            )
            across = "Week" if is_weekly else "Stratum of release"
            title = f"{stage.capitalize()}s by {across.lower()}, {year}"
            yield Chart(stock, title, caption, across, "Fish", [bars], categories=names * (not is_weekly))


def section(scope: Scope) -> Section:
    if not scope.has("result_stratum"):
        return Section(TITLE)
    own = f"(SELECT result_id, stock, year, stage, method FROM {scope.view('modelled_estimate')} WHERE run IS NULL)"
    order = "ORDER BY stock, year, stage, method, position"
    strata, timing, checks, totals = (
        scope.rows(
            f"SELECT stock, year, stage, method, {columns} FROM {own} JOIN {table} USING (result_id) {rest} {order}"
        )
        for columns, table, rest in (
            ("stratum, marked, recaptured, efficiency, estimate, se, lower, upper", "result_stratum", ""),
            ("quantity AS share, estimate, lower, upper", "result_estimate", ""),
            ("statistic, value, p_value", "result_diagnostic", ""),
            ("estimate, se, lower, upper, chapman", "result_stratum", "WHERE chapman IS NOT NULL"),
        )
    )
    smolts = scope.rows(
        f"""SELECT stock, brood_year, smolts, smolts_se, smolts_per_spawner, adult_return, survival, survival_se
        FROM {scope.view("marine_survival")} WHERE method = 'trap' ORDER BY ALL"""
    )
    results = scope.rows(f"FROM {reconstructions.in_force(scope, 'recapture')} ORDER BY stock, first_year, result_id")
    caption = (
        "Efficiency is the chance of being marked, by Darroch's estimator; or of being trapped, by the smooth model."
    )
    items: list[Item] = [
        Table.of(
            "Stratified estimates", "The pooled estimate takes marking or recapture to be even.", totals, _HEADINGS
        ).traced("modelled_estimate", ("stock", *_EXPERIMENT), estimate="fish"),
        *reconstructions.told(scope, results.to_dicts()),
        *_charts(strata),
        Table.of("Smolts", "Each brood's smolts, and the adults that they gave.", smolts, _HEADINGS).traced(
            "marine_survival", ("stock", "brood_year"), "smolts", "smolts_per_spawner", "survival"
        ),
        Table.of("Strata", caption, strata, _HEADINGS, split_by=_EXPERIMENT, part=Part.tables),
        Table.of(
            "Trap timing", "12.5 is the middle of week 12.", timing.without("method"), _OF_TIMING, part=Part.tables
        ),
        Table.of(
            "Recapture checks",
            "A small p speaks against what is tested.",
            in_words(checks, "statistic"),
            _HEADINGS,
            part=Part.fits,
        ),
    ]
    return Section(TITLE, items)
