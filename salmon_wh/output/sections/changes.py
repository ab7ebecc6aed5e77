"""What has changed since the last review: against the goal on record, an earlier result, and earlier files."""

from collections.abc import Iterator

from salmon_wh import phrases
from salmon_wh.output.content import Item, Part, Run, Section, Text
from salmon_wh.output.first_page import advice
from salmon_wh.output.first_page.advice import Advice
from salmon_wh.output.grouping import Record, groups
from salmon_wh.output.prose import fish, paragraph, words
from salmon_wh.output.scope import Scope
from salmon_wh.phrases import percent, spans
from salmon_wh.warehouse.quoting import literal

SECTION = Section("", order=61, by_stock=False, part=Part.changes)


def _moved(new: float, old: float) -> str:
    change = new / old - 1
    return "the same" if abs(change) < 0.0005 else f"{percent(abs(change))} {'higher' if change > 0 else 'lower'}"


def _bounds(goal: Record, lower: float | None, upper: float | None) -> str:
    pairs = (("lower", lower), ("upper", upper))
    return phrases.listed(f"the {end} bound is {_moved(goal[end], old)}" for end, old in pairs if old and goal[end])


def _against_record(own: Advice) -> list[Run]:
    if not own.goal or not own.record or not (moved := _bounds(own.goal, *own.record[1:])):
        return []
    text = "Against the goal on record for {name}, {span}, {moved}."
    return words(text, name=own.name, span=own.span_on_record(), moved=moved)


def _broods(scope: Scope, new: int, old: int) -> Iterator[str]:
    rows = scope.rows(
        f"""SELECT brood_year, CASE WHEN old.brood_year IS NULL THEN 'added' WHEN new.brood_year IS NULL THEN 'dropped'
            WHEN greatest(abs(new.spawners - old.spawners), abs(new.recruits - old.recruits)) > 0.5 THEN 'revised'
            END AS change
        FROM (FROM result_brood WHERE result_id = {new} AND left_out IS NULL) AS new
        FULL JOIN (FROM result_brood WHERE result_id = {old} AND left_out IS NULL) AS old USING (brood_year)
        WHERE change IS NOT NULL ORDER BY change"""
    )
    for (change,), own in groups(rows, "change"):
        yield f"Broods {change}: {spans(row['brood_year'] for row in own)}."


def _against_earlier(scope: Scope, own: Advice, goals: list[Record]) -> list[Run]:
    """The last run of the same analysis on other data; or else the last goal that ends at an earlier brood."""
    result, last = own.result, own.fit.last_year if own.fit else None
    before = [row for row in goals if row["result_id"] < result["result_id"] and row["line"] == result["line"]]
    on_other_data = [row for row in before if row["fingerprint"] != result["fingerprint"]]
    same = [row for row in on_other_data if row["options"] == result["options"]]
    shorter = [row for row in before if last and (row["last_year"] or last) < last]
    if not own.goal or not (same or shorter):
        return []
    old = (same or shorter)[-1]
    told = words(
        "For {name}, the goal worked out on {day} (result {number}) was {span}; now {moved}.",
        name=own.name,
        day=f"{old['created_at']:%Y-%m-%d}",
        number=old["result_id"],
        span=advice.span(fish(old["lower"]), old["upper"] and fish(old["upper"])),
        moved=_bounds(own.goal, old["lower"], old["upper"]) or "it differs",
    )
    method = "The method is the same." if same else "The method or the years asked for differ too."
    return list(paragraph(told, *_broods(scope, result["result_id"], old["result_id"]), method).runs)


def _forecasts(scope: Scope) -> Iterator[Text]:
    for series, year, new, old in scope.rows(
        f"""SELECT series, year, estimate, lag(estimate) OVER same AS old
        FROM result JOIN result_season USING (result_id)
        JOIN (FROM result_forecast WHERE is_chosen AND age = 'total') USING (result_id, year)
        WHERE scenario = {literal(scope.scenario)} AND {scope.of_stocks}
        WINDOW same AS (PARTITION BY stock, options ORDER BY result_id)
        QUALIFY lead(result_id) OVER same IS NULL AND old <> estimate ORDER BY ALL"""
    ):
        yield Text(f"The forecast of {series} for {year} was {phrases.three(old)}, and is now {phrases.three(new)}.")


def items(scope: Scope) -> Iterator[Item]:
    if scope.is_workbook:
        return
    goals = scope.rows(
        f"""SELECT result_id, stock, options, options ->> 'line' AS line, fingerprint, created_at, lower, upper,
            last_year
        FROM result JOIN result_goal USING (result_id) LEFT JOIN result_fit USING (result_id)
        WHERE scenario = {literal(scope.scenario)} AND {scope.of_stocks} ORDER BY result_id"""
    )
    of_stock, every = dict(groups(goals, "stock")), scope.once(advice.of_stocks)
    earlier = [_against_earlier(scope, each, of_stock.get((each.stock,), [])) for each in every]
    for each, before in zip(every, earlier, strict=True):
        if any(told := (_against_record(each), before)):
            yield paragraph(*told)
    forecasts = list(_forecasts(scope))
    yield from forecasts
    if replaced := scope.rows("SELECT DISTINCT source FROM data_load WHERE status = 'replaced' ORDER BY 1"):
        files = phrases.listed(replaced.column("source"), 10)
        yield Text(f"These files have been replaced by corrected ones since they were loaded: {files}.")
    if not any(earlier) and not forecasts and not any(each.fit and each.fit.previous for each in every):
        yield Text("No earlier analysis is stored with this one, so there is none to compare it with.")
