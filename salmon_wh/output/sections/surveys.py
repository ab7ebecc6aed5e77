"""How survey counts became runs, and how missing years were filled."""

from salmon_wh.output.content import Section, Table
from salmon_wh.output.scope import Scope

ORDER = 20


def section(scope: Scope) -> Section:
    visibility = scope.rows(
        f"""SELECT stock, rating, pairs, share_seen, share_seen_se, mean_absolute_error
        FROM {scope.view("survey_visibility")} ORDER BY stock, rating"""
    )
    expansion = scope.rows(
        f"""SELECT stock, area, year, date, rating, fish, fish_present, share_seen, share_passed, inriver_run, left_out
        FROM {scope.view("survey_expansion")}
        QUALIFY count(inriver_run) OVER (PARTITION BY stock) > 0
        ORDER BY stock, year, date, area"""
    )
    regression = scope.rows(f"FROM {scope.view('fill_regression')} ORDER BY stock, predictor")
    return Section(
        "Expansions",
        [
            Table.of(
                "Share seen",
                "The mean of survey count over counter count, in surveys paired with a counter.",
                visibility,
                {"share_seen_se": ("SE of share (%)", "percent")},
            ),
            Table.of(
                "Survey expansion",
                "Each count is divided by the share seen, then by the share of the run that had passed the counter. "
                "The escapement table says which years rest on these figures.",
                expansion,
                {"fish": ("Survey count (fish)", "fish"), "fish_present": ("Counter to date (fish)", "fish")},
            ),
            Table.of(
                "Fill regression",
                "The line that fills years with no estimate from another stock's inriver run.",
                regression,
                {
                    "n": ("Years", "plain"),
                    "intercept": ("Intercept (fish)", "fish"),
                    "r": ("Correlation", "ratio"),
                },
            ),
        ],
    )
