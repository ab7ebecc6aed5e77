"""The methods that were used, from the texts in output/methods, and the assumptions in force."""

import json
import re
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from salmon_wh import phrases
from salmon_wh.output import prose, statuses
from salmon_wh.output.charts import Chart
from salmon_wh.output.content import Item, Part, Run, Section, Text
from salmon_wh.output.grouping import groups
from salmon_wh.output.scope import Scope
from salmon_wh.output.sections import regions
from salmon_wh.phrases import spans
from salmon_wh.warehouse.quoting import literal

SECTION = Section("", order=80, by_stock=False, part=Part.methods)

_OVERLAPS = (
    "Where assumptions overlap, one for a named stock comes before one for all stocks, and a shorter span of years "
    "before a longer."
)
_TABLES = ("reported_stock_share", "result_composition", "reported_return", "cwt_recovery")


@cache
def texts() -> dict[str, dict[str, Any]]:
    paths = sorted(Path(__file__).parent.with_name("methods").glob("*.toml"))
    return {path.stem: tomllib.loads(path.read_text("utf-8")) for path in paths}


def _of_results(scope: Scope) -> Iterator[str]:
    for analysis, model, method, curve, stored in scope.rows(
        f"""SELECT analysis, model, method, curve, options FROM result LEFT JOIN result_fit USING (result_id)
        WHERE stock IS NULL OR {scope.of_stocks}"""
    ):
        options = json.loads(stored)
        yield from (analysis, f"{analysis}: {options.get('model')}", f"rule: {options.get('rule')}")
        if curve:
            yield from (f"model: {model}", f"fit: {method}", f"curve: {curve}")
            yield from (f"option: {name}" for name, value in options.items() if value)
            yield from ["no correction"] * (not options["bias_correct"])


def in_use(scope: Scope) -> set[str]:
    """The names by which the texts say when they apply."""
    found = scope.rows(
        f"""SELECT unnest(['escapement', 'escapement: ' || method, 'escapement: ' || split_part(method, ' ', 1)])
            AS name FROM {scope.view("escapement")} WHERE spawners IS NOT NULL
        UNION SELECT 'catch: ' || unnest(string_split(method, ', ')) FROM {scope.view("catch_by_stock")}
        UNION SELECT 'recruits: ' || method FROM {scope.view("brood_table")} WHERE recruits IS NOT NULL
        UNION SELECT 'built returns' FROM {scope.view("return_by_age")} WHERE method <> 'reported' AND fish > 0
        UNION SELECT 'ages: ' || split_part(method, ' ', 1) FROM {scope.whole_view("age_composition")}
            WHERE stock IS NULL OR {scope.of_stocks}"""
    )
    regional = {
        "streams": scope.has("stock_member"),
        "rapid status": scope.once(statuses.of_units),
        "goal review": scope.once(statuses.of_goals),
        "shared trends": any(isinstance(each, Chart) for each in regions.items(scope)),
    }
    return {*found.column("name"), *_of_results(scope), *filter(scope.has, _TABLES), *filter(regional.get, regional)}


def _worded(text: str) -> Text:
    pieces = re.split(r"([_^])\{(.*?)\}", text.removeprefix("= "))
    runs = [Run(pieces[0])]
    for look, inside, after in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        runs += [Run(inside, look), Run(after)]
    return Text.of(runs, "formula" if text.startswith("= ") else "paragraph")


def _sentence(row: dict[str, Any]) -> str:
    wording = json.loads(row["sentence"])
    if isinstance(wording, dict):
        wording = wording.get(row["value"])
    elif row["value"] in ("no", "none"):
        wording = None
    parts = {name: row[name] or "" for name in ("value", "item", "fishery")}
    sentence = wording.format(**parts) if wording else f"The rule of {row['name'].replace('_', ' ')} is not applied."
    first, last = row["first_year"], row["last_year"]
    years = f"{first}-{last}" if first and last else f"from {first}" if first else f"up to {last}" if last else None
    about = [row["stock"] or "All stocks", str(first) if first and first == last else years]
    about += [row["fishery"] if "{fishery}" not in (wording or "") else None]
    about += [f"{row['item_type']} {row['item']}" if row["item"] and "{item}" not in (wording or "") else None]
    return f"{', '.join(filter(None, about))}: {sentence}" + (f" ({row['note'].rstrip('.')}.)" if row["note"] else "")


def _merged(rows: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Assumptions that differ only in their values share a sentence."""
    for _, own in groups(rows, "name", "stock", "fishery", "item", "first_year", "last_year", "note"):
        values = [row["value"] for row in own]
        are_years = len(values) > 1 and all(re.fullmatch(r"\d{4}", each) for each in values)
        yield own[0] | {"value": spans(map(int, values)) if are_years else phrases.listed(values, len(values))}


def items(scope: Scope) -> Iterator[Item]:
    if scope.is_workbook:
        return
    rows = scope.rows(
        f"""SELECT assumption.*, kind.topic, kind.sentence, kind.item_type
        FROM assumption JOIN assumption_kind AS kind USING (name)
        SEMI JOIN (FROM by_scenario.assumption_in_force
            WHERE scenario = {literal(scope.scenario)} AND (stock IS NULL OR {scope.of_stocks})) AS used
            ON used.load_id = assumption.load_id AND used.line = assumption.line AND used.sheet IS NOT DISTINCT
            FROM assumption.sheet
        ORDER BY kind.position, stock NULLS FIRST, fishery, first_year, item, value"""
    ).to_dicts()
    used, topics, written = in_use(scope), {**texts()}, list[Text]()
    references, left = topics.pop("references"), {row["topic"] for row in rows}
    for topic in (*topics.values(), {"title": "Other assumptions", "assumptions": left}):
        methods = [text for each in topic.get("method", ()) if used & {*each["when"]} for text in each["text"]]
        assumed = [row for row in rows if row["topic"] in left & {*topic.get("assumptions", ())}]
        left -= {row["topic"] for row in assumed}
        if methods or assumed:
            written += [Text(topic["title"], "heading"), *map(_worded, methods)]
        if assumed:
            written.append(prose.paragraph("These assumptions were made:"))
            written += [Text(_sentence(row), "point") for row in _merged(assumed)]
    yield from written
    if len(rows) > len({row["name"] for row in rows}):
        yield Text(_OVERLAPS)
    told = " ".join(text.text for text in written if text.style == "paragraph")
    yield from (Text(whole, "reference", part=Part.references) for name, whole in references.items() if name in told)
