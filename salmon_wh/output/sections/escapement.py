"""Each year's spawners, with the method and the uncertainty."""

from salmon_wh.output.content import BLUE, SKY, Chart, Item, Section, Series, Table, Text
from salmon_wh.output.grouping import Record, groups
from salmon_wh.output.prose import fish, paragraph, words
from salmon_wh.output.scope import Scope
from salmon_wh.phrases import spans
from salmon_wh.tracing.nodes import Cell

ORDER = 10
_HEADINGS = {
    "lower": ("Lower 90% limit (fish)", "fish"),
    "upper": ("Upper 90% limit (fish)", "fish"),
    "normal_lower": ("Lower normal limit (fish)", "fish"),
    "normal_upper": ("Upper normal limit (fish)", "fish"),
}


def _warnings(scope: Scope) -> list[Item]:
    if not scope.holds("escapement_limit"):
        return []
    rows = scope.rows(
        f"""SELECT stock, list(year ORDER BY year) AS years, limits_warning FROM {scope.view("escapement")}
        WHERE limits_warning IS NOT NULL GROUP BY ALL ORDER BY ALL"""
    )
    return [Text(f"{stock}, {spans(years)}: {warning}", "warning", stock) for stock, years, warning in rows]


def _lead(stock: str, years: list[Record]) -> list[Item]:
    if len(own := [row for row in years if row["spawners"] is not None]) < 2:
        return []
    least, most = (
        words(
            "{count} in {year}{remark}",
            count=fish(row["spawners"], Cell.at("escapement", "spawners", stock=stock, year=row["year"])),
            year=row["year"],
            remark=" (filled in)" * bool(row["mark_spawners"]),
        )
        for row in (pick(own, key=lambda row: row["spawners"]) for pick in (min, max))
    )
    text = "From {first} to {last}, spawners ranged from {least} to {most}."
    told = words(text, first=own[0]["year"], last=own[-1]["year"], least=least, most=most)
    return [paragraph(told, style="lead", stock=stock)]


def section(scope: Scope) -> Section:
    more = "normal_lower, normal_upper, limits_warning," * (scope.is_workbook and scope.holds("escapement_limit"))
    rows = scope.rows(
        f"""SELECT stock, year, method, inriver_run, inriver_se, removals, spawners, se, cv, lower, upper, {more}
            is_filled AS mark_inriver_run, is_filled AS mark_spawners
        FROM {scope.view("escapement")} ORDER BY stock, year"""
    )
    items = [lead for (stock,), own in groups(rows, "stock") for lead in _lead(stock, own)]
    for stock, years, values in scope.yearly(rows):
        limits = [{"lower": low, "upper": high} for low, high in zip(values("lower"), values("upper"), strict=True)]
        series = []
        for name, is_filled, colour in (("Observed", False, BLUE), ("Filled", True, SKY)):
            marked = zip(values("spawners"), values("mark_spawners"), strict=True)
            counts = [count if mark is is_filled else None for count, mark in marked]
            series.append(Series(name, "bars", years, counts, colour).with_limits(limits))
        caption = (
            "The longer a whisker (90% limits), the less sure that year's figure. A year with none has no standard "
            "error, which is not to say it has no error."
        )
        items.append(Chart(stock, "Spawners", caption, "Year", "Spawners (fish)", series))
    caption = (
        "Spawners are the inriver run less the fish caught or removed above the counter. A blank is unknown. "
        "A standard error needs one for every part. "
        "The limits of mark-recapture, a reconstruction, a calibrated index and expanded surveys allow for skew "
        "and for small samples; "
        "the others are normal limits."
    )
    table = Table.of("Escapement", caption, rows, _HEADINGS)
    table = table.traced("escapement", ("stock", "year"), "spawners", "inriver_run")
    return Section("Escapement", [*items, *_warnings(scope), table])
