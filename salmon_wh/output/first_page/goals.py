"""The finding of a study of escapement goals: one stock's advice, or a table of many."""

from collections import Counter
from dataclasses import replace

from salmon_wh import phrases
from salmon_wh.findings import Finding
from salmon_wh.output import prose
from salmon_wh.output.charts import GREEN, RED, SKY, Chart, Series
from salmon_wh.output.content import Item, Run, Table, Text, shown_as
from salmon_wh.output.first_page import Conclusion, advice, caveats
from salmon_wh.output.first_page.advice import RECENT, STATUSES, Advice, Verdict
from salmon_wh.output.grouping import Record, picked
from salmon_wh.output.prose import paragraph, words
from salmon_wh.output.scope import Scope
from salmon_wh.phrases import listed, plural
from salmon_wh.tracing.nodes import Cell

_MOST_NAMED = 2  # Stocks whose range stands in the opening sentence.
_MOST_PANELS = 2
_MOST_ROWS = 8  # Of a table that leaves room for the rest of the page.
_HEADINGS = {  # In the order of the table's columns.
    "stock": ("Stock", "general"),
    **shown_as("figures", range="New range", index="In index fish", record="Goal on record"),
    **shown_as("figures", best="S_MSY (limits)", years="Recent years"),
    **{status: (f"Years {status}", "plain") for status in STATUSES},
    "verdict": ("Checks", "general"),
}
_VERDICTS = {
    Verdict.serious: "what is marked serious below should be settled before the result is used",
    Verdict.cautions: "nothing serious was found, but there are cautions",
    Verdict.clear: "the checks raised no warning",
    Verdict.unusable: "the result is out of date, or its computation did not settle",
}


def _text(runs: list[Run]) -> str:
    return "".join(run.text for run in runs)


def _table(every: list[Advice]) -> Table:
    rows, cells = list[Record](), list[dict[str, Cell]]()
    has_index = any(each.goal and each.goal["index_fraction"] for each in every)  # There is no room for both.
    for each in every:
        row: Record = {"stock": each.name, "range": "not set", "verdict": each.verdict.value}
        row["record"] = _text(each.span_on_record()) if each.record else "none"
        row["best"] = each.best() if each.is_usable and not has_index else None
        if each.goal:
            row["range"] = _text(each.span()) + (" (benchmarks)" if each.rule == "benchmarks" else "")
            row["index"] = _text(each.span(fraction)) if (fraction := each.goal["index_fraction"]) else None
        if each.goal and each.is_usable and each.recent:
            row["years"] = f"{each.recent[0]['year']}-{each.recent[-1]['year']}"
            row |= {status: each.tally[status] for status in STATUSES}
        rows.append(row)
        cells.append({"range": each.cell("result_goal", "lower")} if each.goal else {})
    periods = {row["years"] for row in rows if "years" in row}
    period = f"escapements of {min(periods)}" if len(periods) == 1 else f"last {RECENT} escapements"
    levels = listed(dict.fromkeys(phrases.percent(each.fit.level) for each in every if each.fit and each.has_interval))
    caption = "Goals are in spawners"
    caption += "; index fish are the part of them that surveys count." if has_index else "."
    if any(row["best"] for row in rows):
        caption += " S_MSY is the escapement that gives the greatest sustained yield"
        caption += f", and has {levels} limits." if levels else "."
    if periods:
        caption += f" The counts say how the {period} stand to the new range."
    shown = picked(rows, *(name for name in _HEADINGS if name != "years" or len(periods) > 1))
    return Table.of("Goals by stock", caption, shown, _HEADINGS, cells=cells).only([])


def _headline(every: list[Advice], *, has_table: bool) -> list[Run]:
    if not (with_goals := [each for each in every if each.goal]):
        return [Run(f"Curves were fitted for {plural(len(every), 'stock')}, but no goal has been worked out.")]
    are_goals = all(each.is_usable and each.rule not in ("benchmarks", "proposed") for each in with_goals)
    serious = [each for each in with_goals if each.verdict == Verdict.serious]
    if are_goals and len(with_goals) <= _MOST_NAMED:
        text = "{span:b} {unit} for {name}"
        parts = [words(text, span=each.span(), unit=each.unit, name=each.name) for each in with_goals]
        verb = "points to" if serious else "supports"
        own = words("The analysis {verb} a goal of {parts}.", verb=verb, parts=prose.joined(parts, "and of"))
    else:
        text = "The analysis gives {ranges:b}, set out below." if has_table else "The analysis gives {ranges:b}."
        own = words(text, ranges=f"escapement ranges for {plural(len(with_goals), 'stock')}")
    unusable = [each for each in with_goals if each.verdict == Verdict.unusable]
    apart = [each for each in with_goals if each.apart]
    for some, one, several in (
        (serious, "is provisional, and should not be adopted yet", "are provisional, and should not be adopted yet"),
        (unusable, "should not be used", "should not be used"),
        (apart, "lies wholly outside the goal on record", "lie wholly outside the goals on record"),
    ):
        if some:
            own.append(Run(f" Those for {_named(some)} {several}." if some[1:] else f" That for {_named(some)} {one}."))
    return own


def _named(some: list[Advice]) -> str:
    return listed(each.name for each in some) if len(some) <= 4 else plural(len(some), "stock")


def _lately(every: list[Advice]) -> str:
    if not (counted := [each for each in every if each.goal and each.is_usable and each.recent]):
        return ""
    years = sum(len(each.recent) for each in counted)
    below = sum(each.tally["below"] for each in counted)
    low = [
        f"{each.name} ({each.recent[-1]['year']}{', filled in' * bool(each.recent[-1]['is_filled'])})"
        for each in counted
        if each.recent[-1]["status"] == "below"
    ]
    latest = f"The latest was below for {listed(low, 5)}." if low else "No stock's latest escapement was below."
    return f"Of these stocks' {years:,} recent escapements, {below:,} fell below the new ranges. {latest}"


def _sureness(every: list[Advice]) -> Text:
    told = []
    for verdict, meaning in _VERDICTS.items():
        if own := [each for each in every if each.verdict == verdict]:
            told.append(f"For {_named(own)}, {meaning}.")
    return prose.how_sure(*told)


def _limits(every: list[Advice]) -> list[Text]:
    """A topic is given once, with the stocks that it touches. Each of a few stocks has its own gravest."""
    by_topic: dict[tuple[str, bool], list[tuple[Advice, Finding]]] = {}
    for each in every:
        for limit in each.limits:
            by_topic.setdefault((caveats.topic(limit), limit.is_serious), []).append((each, limit))

    def rank(alike: list[tuple[Advice, Finding]]) -> tuple[bool, bool, int]:
        return not alike[0][1].is_serious, not any(limit is each.limits[0] for each, limit in alike), -len(alike)

    texts = []
    for alike in sorted(by_topic.values(), key=rank)[: caveats.MOST]:
        first, limit = alike[0]
        example = first.name if len({caveats.in_brief(each) for _, each in alike}) > 1 else ""
        texts.append(caveats.as_point(limit, about=_named([each for each, _ in alike]), example=example))
    return [caveats.heading(), *texts] if texts else []


def _chart(every: list[Advice]) -> Chart:
    if len(every) <= _MOST_PANELS or not any(each.goal for each in every):
        panels = [each.chart() for each in every[:_MOST_PANELS]]
        return replace(panels[0], stock=None, series=(), band=None, panels=panels)
    rows = [row for each in every if each.goal and each.is_usable for row in each.years]
    last = max((row["year"] for row in rows), default=0)
    counts = Counter((row["year"], row["status"]) for row in rows)
    years = list(range(max(min((row["year"] for row in rows), default=1), last - advice.CHARTED + 1), last + 1))
    series = [
        Series(f"{status.capitalize()} the range", "bars", years, [counts[year, status] for year in years], colour)
        for status, colour in zip(STATUSES, (RED, GREEN, SKY), strict=True)
    ]
    caption = "The foot of each bar is the number of stocks whose escapement fell short of the new range that year."
    return Chart(None, "Stocks below, within and above their ranges", caption, "Year", "Stocks", series)


def _left_out(scope: Scope, every: list[Advice]) -> str:
    sql = f"SELECT stock FROM {scope.view('escapement')} GROUP BY stock HAVING count(spawners) > 1 ORDER BY stock"
    named = {each.stock for each in every}
    others = [stock for stock in scope.rows(sql).column("stock") if stock not in named]
    return f"No result is stored for {listed(others, 4)}." if others else ""


def conclusion(scope: Scope) -> Conclusion | None:
    if not (every := scope.once(advice.of_stocks)):
        return None
    last, left_out = max(each.result["result_id"] for each in every), _left_out(scope, every)
    if len(every) == 1:
        (own,) = every
        return Conclusion("Goal", last, paragraph(own.headline()), [*own.page, *[Text(left_out)] * bool(left_out)])
    page: list[Item] = [paragraph(_headline(every, has_table=True), style="finding"), _table(every)]
    page += [paragraph(_lately(every), left_out), _sureness(every), *_limits(every), _chart(every)]
    if len(every) > _MOST_ROWS:  # The table then runs on over the page, and so comes last.
        page.append(page.pop(1))
    kept = [item for item in page if not isinstance(item, Text) or item.text]
    return Conclusion("Goals", last, paragraph(_headline(every, has_table=False)), kept)
