"""Each year's spawners, with the method and the uncertainty."""

from collections.abc import Iterator

from salmon_wh.output import prose
from salmon_wh.output.charts import BLUE, SKY, Series
from salmon_wh.output.content import Item, Run, Section, Table, Text, in_fish
from salmon_wh.output.grouping import Record, groups
from salmon_wh.output.prose import paragraph, words
from salmon_wh.output.scope import Scope
from salmon_wh.phrases import spans

SECTION = Section("Escapement", order=10)
_HEADINGS = {
    **in_fish(lower="Lower 90% limit", upper="Upper 90% limit", normal_lower="Lower normal limit"),
    **in_fish(normal_upper="Upper normal limit"),
}


def _warnings(scope: Scope) -> list[Item]:
    if not scope.holds("escapement_limit"):
        return []
    columns = "stock, list(year ORDER BY year) AS years, limits_warning"
    rows = scope.select("escapement", columns, "WHERE limits_warning IS NOT NULL GROUP BY ALL")
    return [Text(f"{stock}, {spans(years)}: {warning}", "warning", stock) for stock, years, warning in rows]


def _lead(stock: str, years: list[Record]) -> list[Item]:
    if len(own := [row for row in years if row["spawners"] is not None]) < 2:
        return []

    def told(row: Record) -> list[Run]:
        count = prose.spawners(stock, row["year"], row["spawners"])
        return [count, *words(" in {year}", year=row["year"]), *words(" (filled in)" if row["mark_spawners"] else "")]

    least, most = (told(pick(own, key=lambda row: row["spawners"])) for pick in (min, max))
    text = "From {first} to {last}, spawners ranged from {least} to {most}."
    lead = words(text, first=own[0]["year"], last=own[-1]["year"], least=least, most=most)
    return [paragraph(lead, style="lead", stock=stock)]


def items(scope: Scope) -> Iterator[Item]:
    more = "normal_lower, normal_upper, limits_warning," * (scope.is_workbook and scope.holds("escapement_limit"))
    rows = scope.rows(
        f"""SELECT stock, year, method, inriver_run, inriver_se, removals, spawners, se, cv, lower, upper, {more}
            is_filled AS mark_inriver_run, is_filled AS mark_spawners
        FROM {scope.view("escapement")} ORDER BY stock, year"""
    )
    for (stock,), years in groups(rows, "stock"):
        yield from _lead(stock, years)
    for yearly in scope.yearly(rows):
        series = []
        for name, is_filled, colour in (("Observed", False, BLUE), ("Filled", True, SKY)):
            counts = [row["spawners"] if row.get("mark_spawners") is is_filled else None for row in yearly.rows]
            series.append(Series(name, "bars", yearly.years, counts, colour).with_limits(yearly.rows))
        caption = (
            "The longer a whisker (90% limits), the less sure that year's figure. A year with none has no standard "
            "error, which is not to say it has no error."
        )
        yield yearly.chart("Spawners", caption, "Spawners (fish)", *series)
    yield from _warnings(scope)
    caption = (
        "Spawners are the inriver run less the fish caught or removed above the counter. A blank is unknown. "
        "A standard error needs one for every part. The limits of mark-recapture, a reconstruction, a calibrated index "
        "and expanded surveys allow for skew and for small samples; the others are normal limits."
    )
    table = Table.of("Escapement", caption, rows, _HEADINGS)
    yield table.traced("escapement", ("stock", "year"), "spawners", "inriver_run")
