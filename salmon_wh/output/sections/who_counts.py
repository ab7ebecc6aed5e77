"""Which fish a run holds: when its year starts, its hatchery spawners, and the parts of it that were not counted."""

from salmon_wh.output.content import BLUE, ORANGE, Chart, Item, Section, Series, Table, Text
from salmon_wh.output.scope import Scope

ORDER = 12
_HEADINGS = {
    "natural_spawners": ("Natural origin (fish)", "fish"),
    "hatchery_spawners": ("Hatchery origin (fish)", "fish"),
    "hatchery_share": ("pHOS (%)", "percent"),
    "first_date": ("First count", "general"),
    "last_date": ("Last count", "general"),
    "share_interpolated": ("Estimated (%)", "percent"),
    "share_in_tails": ("In the tails (%)", "percent"),
    "rule_date": ("1% rule met", "general"),
    "share_after": ("Fish after that (%)", "percent"),
    "safe_date": ("95% by, in every year", "general"),
}


def _run_years(scope: Scope) -> list[Item]:
    rows = scope.rows(
        f"""SELECT stock, strftime(('2000-' || starts)::DATE, '%-d %B'), named_for, method = 'inferred'
        FROM run_year_start WHERE stock IS NOT NULL AND starts <> '01-01' AND {scope.of_stocks} ORDER BY stock"""
    )
    return [
        Text(
            f"The run year starts on {day}, and is named for the year in which it {named}s."
            + " That was worked out from the dates, and not stated." * is_inferred,
            "warning" if is_inferred else "paragraph",
            stock,
        )
        for stock, day, named, is_inferred in rows
    ]


def _origins(scope: Scope) -> list[Item]:
    if not scope.may_have("spawner_origin"):
        return []
    rows = scope.rows(
        f"""SELECT stock, year, spawners, natural_spawners, hatchery_spawners, hatchery_share, method,
            method = 'assumed' AS mark_hatchery_share
        FROM {scope.view("spawner_origin")} ORDER BY stock, year"""
    )
    charts: list[Item] = [
        Chart(
            stock,
            "Spawners by origin",
            "A year whose hatchery share is unknown has no bar.",
            "Year",
            "Spawners (fish)",
            [
                Series("Natural origin", "bars", years, values("natural_spawners"), BLUE),
                Series("Hatchery origin", "bars", years, values("hatchery_spawners"), ORANGE),
            ],
        )
        for stock, years, values in scope.yearly(rows)
    ]
    caption = (
        "pHOS is the hatchery share of the spawners. All of them are parents; only natural-origin fish are recruits."
    )
    return [*charts, Table.of("Spawners by origin", caption, rows, _HEADINGS)]


def _counts(scope: Scope) -> Table:
    rows = scope.rows(
        f"""SELECT stock, year, first_date, last_date, fish, share_interpolated, share_in_tails, rule_date, share_after,
            safe_date
        FROM {scope.view("counter_total")} LEFT JOIN {scope.view("season_end")} USING (stock, year)
        QUALIFY max(share_interpolated) OVER (PARTITION BY stock) > 0 ORDER BY stock, year"""
    )
    caption = (
        "How much of each total stands for days with no count, and when the counter could have come out: on the third "
        "day in a row with under 1% of the fish so far."
    )
    return Table.of("Uncounted fish", caption, rows, _HEADINGS)


def section(scope: Scope) -> Section:
    title = "The fish that are counted"
    if not scope.holds("run_year_start"):
        return Section(title, [])
    counts = [_counts(scope)] if scope.has("daily_count", "period_count") else []
    return Section(title, [*_run_years(scope), *_origins(scope), *counts])
