"""The finding of a forecast: the run to expect, the harvest that it leaves, and how past forecasts did."""

import json
from dataclasses import replace

from salmon_wh.findings import Finding, finding
from salmon_wh.output import prose
from salmon_wh.output.content import Column, Item, Run, Table, Text
from salmon_wh.output.first_page import Conclusion, caveats
from salmon_wh.output.grouping import Record, groups
from salmon_wh.output.prose import fish, paragraph, words
from salmon_wh.output.scope import Scope
from salmon_wh.output.sections import forecasts
from salmon_wh.phrases import percent, plural, three
from salmon_wh.warehouse.quoting import literal

_RECENT = 10
_FAR = 0.1  # Another forecast that differs by this share is a caveat.
_FEW_HINDCASTS = 10


def _stored(scope: Scope) -> list[Record]:
    """The latest run of each forecast; last, the one that was run last for the latest year."""
    return scope.rows(
        f"""SELECT result_id, stock, series, season.* EXCLUDE (result_id, series), is_stale, options,
            total.model, estimate, lower, upper, years, mape, coverage
        FROM {scope.latest_results} JOIN result_season AS season USING (result_id)
        JOIN (FROM result_forecast WHERE is_chosen AND age = 'total') AS total USING (result_id, year)
        LEFT JOIN result_skill USING (result_id, model)
        WHERE scenario = {literal(scope.scenario)} AND {scope.of_stocks} ORDER BY year, result_id"""
    ).to_dicts()


def _what(row: Record) -> str:
    return json.loads(row["options"]).get("of") or "run"


def _headline(row: Record) -> list[Run]:
    amount = fish if row["stock"] else lambda value: Run(three(value))
    own = words(
        "For {year}, {subject} is forecast at {estimate:b}{unit:b}, with {level} limits of {lower} to {upper}.",
        year=row["year"],
        subject=f"the {_what(row).replace('run', 'return')} of {row['series']}" if row["stock"] else row["series"],
        unit=" fish" * bool(row["stock"]),
        level=percent(row["level"]),
        **{name: amount(row[name]) for name in ("estimate", "lower", "upper")},
    )
    return own + words(" {stale:b}", stale="It is out of date, and should not be used.") * bool(row["is_stale"])


def _harvest(row: Record) -> str:
    if row["harvest"] is None:
        return ""
    harvest, lower, upper = (fish(row[name]).text for name in ("harvest", "harvest_lower", "harvest_upper"))
    if not row["harvest"]:
        return f"That leaves no harvest after {row['goal']:,.0f} spawners; at the upper limit it leaves {upper}."
    return f"After {row['goal']:,.0f} spawners, that leaves {harvest} to harvest ({lower} to {upper})."


def _lately(row: Record, totals: list[Record]) -> str:
    past = [each for each in totals if each["year"] < row["year"] and each["actual"] is not None][-_RECENT:]
    if not (mean := sum(each["actual"] for each in past) / max(len(past), 1)):
        return ""
    change = row["estimate"] / mean - 1
    years, side = f"{past[0]['year']}-{past[-1]['year']}", "above" if change > 0 else "below"
    return f"The forecast is {percent(abs(change))} {side} the average of {years}, which was {three(mean)}."


def _sureness(row: Record) -> Text:
    told = "There were too few earlier years to try the method on."
    if row["years"] and row["mape"] is not None:
        told = (
            f"Tried on {plural(row['years'], 'earlier year')}, the method missed by {percent(row['mape'])} on average"
        )
        held = round((row["coverage"] or 0) * row["years"])
        told += "." if row["coverage"] is None else f", and its limits held the true figure in {held} of them."
    return prose.how_sure(told)


def _limits(scope: Scope, row: Record, others: list[Record]) -> list[Finding]:
    warnings = [finding("result-out-of-date")] if row["is_stale"] else []
    warnings += scope.notes[row["result_id"]]
    if row["harvest"] and not row["harvest_lower"]:
        warnings.append(finding("surplus-in-doubt"))
    if (row["years"] or 0) < _FEW_HINDCASTS:
        warnings.append(finding("short-forecast-record"))
    warnings.append(finding("runs-fall-outside-interval", share=1 - row["level"]))
    alike = [each for each in others if (each["year"], _what(each)) == (row["year"], _what(row))]
    far = [each for each in alike if abs(each["estimate"] - row["estimate"]) > _FAR * row["estimate"]]
    if rivals := [f"{three(each['estimate'])} ({each['model']})" for each in far]:
        warnings.append(finding("forecasts-differ", forecasts=rivals))
    return caveats.gravest(warnings)


def _table(latest: list[Record]) -> Table:
    names = {"series": "Stock", "year": "Year", "estimate": "Forecast", "lower": "Lower", "upper": "Upper"}
    shown = {"series": "general", "year": "plain"}
    columns = [Column(name, heading, shown.get(name, "three")) for name, heading in names.items()]
    columns += [Column("level", "Limits (%)", "percent"), Column("harvest", "Left to harvest", "three")]
    columns += [Column("mape", "Past error (%)", "percent"), Column("standing", "Standing", "general")]
    rows = [(*(row[each.name] for each in columns[:-1]), "Out of date" if row["is_stale"] else None) for row in latest]
    return Table("Forecasts by stock", "The past error is the average miss in earlier years.", columns, rows).only([])


def conclusion(scope: Scope) -> Conclusion | None:
    if not scope.has("result_season") or not (stored := _stored(scope)):
        return None
    by_series = [own for _, own in groups(stored, "series")]
    *others, row = max(by_series, key=lambda own: own[-1]["result_id"])
    totals = forecasts.totals(scope, [row["result_id"]])
    page: list[Item] = [paragraph(_headline(row), style="finding")]
    if not row["is_stale"]:
        page += [paragraph(_harvest(row), _lately(row, totals.to_dicts())), _sureness(row)]
    page += caveats.as_texts(_limits(scope, row, others))
    page += [
        replace(chart, title=f"Forecasts against returns: {row['series']}")
        for chart in forecasts.charts(totals[-1 - (row["years"] or len(totals)) :])
    ]
    page += [_table([own[-1] for own in by_series])] if len(by_series) > 1 else []
    kept = [item for item in page if not isinstance(item, Text) or item.text]
    return Conclusion("Forecast", max(each["result_id"] for each in stored), paragraph(_headline(row)), kept)
