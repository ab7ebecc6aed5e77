"""The goals that rest on escapements alone, with their risks; and the simulated policies of those that have them."""

from collections.abc import Sequence

from salmon_wh.output import fit_charts
from salmon_wh.output.content import (
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    Chart,
    Item,
    Part,
    Section,
    Series,
    Table,
    placed,
)
from salmon_wh.output.scope import Scope
from salmon_wh.output.stored_fits import worded
from salmon_wh.warehouse.rows import Rows

ORDER = 66
_HEADINGS = {
    "decline": ("Decline (%)", "percent"),
    "lower": ("Lower bound (fish)", "fish"),
    "needless_concern": ("Needless concern (%)", "percent"),
    "missed_decline": ("Missed decline (%)", "percent"),
    "setting": ("Spawners or rate", "three"),
    "catch": ("Mean catch (fish)", "fish"),
    "catch_lower": ("Lower (fish)", "fish"),
    "catch_upper": ("Upper (fish)", "fish"),
    "catch_cv": ("CV of catch (%)", "percent"),
    "spawners": ("Mean spawners (fish)", "fish"),
    "share_closed": ("Years closed (%)", "percent"),
    "share_below_goal": ("Years under goal (%)", "percent"),
    "share_below_s_gen": ("Years under S_gen (%)", "percent"),
}


def _risk_chart(stock: str, result_id: int, risks: Rows, bound: float) -> Chart:
    series = []
    for decline, colour in zip(sorted(set(risks.column("decline"))), (SKY, BLUE, PURPLE, ORANGE), strict=False):
        *_, bounds, needless, missed = zip(*(row for row in risks if row[2] == decline), strict=True)
        series.append(Series(f"Missing a decline of {decline:.0%}", "line", bounds, missed, colour))
    series = [
        Series("Needless concern", "line", bounds, needless, RED),
        *series,
        *fit_charts.upright("Goal", [bound], 0, 1, GREEN),
    ]
    caption = "A higher bound raises more needless concern, and misses fewer declines."
    return Chart(
        stock,
        f"Risks (result {result_id})",
        caption,
        "Lower bound (fish)",
        "Chance",
        series,
        x_shown="fish",
        y_shown="percent",
    )


def section(scope: Scope, only: Sequence[int] = ()) -> Section:
    """Of all the stored goals, or `only` of some."""
    stored = scope.stored_fits
    risks = stored.read("result_risk", order="decline, lower")
    policies = stored.read("result_policy", order="policy, setting")
    fitted = {fit.result_id for fit in stored.fits}
    items: list[Item] = []
    for result_id, stock, bound in stored.read("result_goal", "lower"):
        if result_id not in fitted and result_id in (only or stored.results):
            statistics, own = (
                Rows(rows.columns, [row for row in rows if row[0] == result_id]) for rows in (stored.statistics, risks)
            )
            caption = "The figures that the rule rests on."
            told: list[Item] = [*stored.preamble(result_id), *stored.review(result_id)]
            told += [
                Table.of(
                    "Diagnostics", caption, worded(statistics.without("result_id"), "statistic"), in_workbook=False
                )
            ]
            told += [_risk_chart(stock, result_id, own, bound)] if own and stock in scope.drawn_stocks else []
            items += told if result_id in stored.main else placed(Part.fits, told)
    caption = "Simulated futures. Each catch and spawners figure is the median of the futures' yearly means. "
    caption += (
        "As the run is misjudged and the catch overshoots, spawners can fall short in a year that was not closed."
    )
    items += [
        Table.of("Risks of lower bounds", "The two risks of each bound.", risks, _HEADINGS, in_report=False),
        Table.of(
            "Simulated policies",
            caption,
            Rows(policies.columns, [row for row in policies if row[0] in (only or stored.results)]),
            _HEADINGS,
        ),
    ]
    return Section("Goal rules and harvest policies", items)
