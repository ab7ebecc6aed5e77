"""The methods, worded from the assumptions in force."""

import json
from typing import Any

from salmon_wh.output.content import Item, Section, Text
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.quoting import literal

ORDER = 80

_ALWAYS = (
    "A stock's run is its spawners plus its catch in every fishery. The run is split by age, and each age is "
    "credited to the brood that produced it. An unknown part makes its sum unknown; a value is filled only where an "
    "assumption below asks for it. Where assumptions overlap, a scenario's own comes before base's, a named stock's "
    "before one for all stocks, and a shorter span of years before a longer."
)
# By the model or method of a stored fit, or the rule of a stored goal.
_RICKER = (
    "The Ricker curve ln(R/S) = ln(alpha) - beta S is fitted by least squares to the complete broods. S_MSY is the "
    "exact solution. The lognormal correction, where a result says it is used, adds sigma "
    "squared over two to ln(alpha)."
)
_STATE_SPACE = (
    "The state-space model (Fleischman and others 2013) has a Ricker curve with AR(1) errors, Dirichlet "
    "maturities, lognormal errors in spawners and catches, and multinomial ages. It is sampled by NUTS."
)
_FITS = {
    "ols": [_RICKER],
    "bootstrap": [
        _RICKER,
        "The bootstrap redraws the residuals. Its limits are percentiles, and hold no measurement error "
        "unless a result says so. Where input errors are propagated, each draw also gives the counts, calibrations, "
        "fills, catches, shares, ages and tags lognormal errors, and builds the brood table again from them.",
    ],
    "bayes": [
        "A Bayesian fit gives the median and percentile limits of its posterior draws, under the priors stated with "
        "it. The lognormal correction, where a result says it is used, adds half the variance of the residuals to "
        "each draw's ln(alpha). A model takes the brood table as exact, unless it is said here or with its result "
        "to hold errors."
    ],
    "ricker-ar1": ["With AR(1) errors, each residual is phi times the one before, plus a new error with SD sigma."],
    "ricker-varying": ["With a random walk, ln(alpha) takes a normal step each brood; the last brood's is reported."],
    "beverton-holt": ["The Beverton-Holt curve is R = alpha S / (1 + beta S), with lognormal errors."],
    "ricker-errors": [
        "With errors in spawners, each count is its true spawners times a lognormal error of known CV, and the true "
        "log spawners share one normal distribution."
    ],
    "hierarchical": [
        "In the hierarchical model, the ln(alpha) of the stocks of a species share one normal distribution, and their "
        "broods share a yearly effect that is AR(1). Each stock has its own beta and sigma."
    ],
    "state-space": [_STATE_SPACE],
    "state-space-varying": [
        _STATE_SPACE,
        "With drift, a random walk in ln(alpha) takes the place of its AR(1) errors.",
    ],
    "profile": ["A yield profile is the share of draws whose yield at an escapement reaches a share of their own MSY."],
    "percentile": ["The percentile approach follows the tiers of Clark and others 2014, on observed years alone."],
    "risk": ["The risk analysis follows Bernard and others 2009, with log spawners stationary and AR(1)."],
}


def _sentence(row: dict[str, Any]) -> str:
    wording = json.loads(row["sentence"])
    if isinstance(wording, dict):
        wording = wording.get(row["value"])
    elif row["value"] in ("no", "none"):
        wording = None
    parts = {name: row[name] or "" for name in ("value", "item", "fishery")}
    sentence = wording.format(**parts) if wording else f"The assumption {row['name']} does not apply."
    first, last = row["first_year"], row["last_year"]
    years = f"{first}-{last}" if first and last else f"from {first}" if first else f"up to {last}" if last else None
    about = [row["stock"] or "All stocks", str(first) if first and first == last else years]
    about += [row["fishery"] if "{fishery}" not in (wording or "") else None]
    about += [f"{row['item_type']} {row['item']}" if row["item"] and "{item}" not in (wording or "") else None]
    return f"{', '.join(filter(None, about))}: {sentence}" + (f" ({row['note'].rstrip('.')}.)" if row["note"] else "")


def section(scope: Scope) -> Section:
    if scope.is_workbook:
        return Section("Methods", by_stock=False)
    rows = scope.rows(
        f"""SELECT assumption.*, kind.topic, kind.sentence, kind.item_type
        FROM assumption JOIN assumption_kind AS kind USING (name)
        SEMI JOIN (FROM by_scenario.assumption_in_force
            WHERE scenario = {literal(scope.scenario)} AND (stock IS NULL OR {scope.of_stocks})) AS used
            ON used.load_id = assumption.load_id AND used.line = assumption.line AND used.sheet IS NOT DISTINCT
            FROM assumption.sheet
        ORDER BY kind.position, stock NULLS FIRST, fishery, first_year, item, value"""
    ).to_dicts()
    items: list[Item] = [Text(_ALWAYS)]
    for topic in dict.fromkeys(row["topic"] for row in rows):
        items.append(Text(topic.capitalize(), "heading"))
        items += [Text(_sentence(row), "point") for row in rows if row["topic"] == topic]
    used = scope.rows(
        f"""SELECT unnest([model, method, regexp_extract(options, '"rule": "(\\w+)"', 1)]) AS name
        FROM result SEMI JOIN result_selection USING (result_id) LEFT JOIN result_fit USING (result_id)
        WHERE {scope.of_stocks}"""
    ).column("name")
    if texts := dict.fromkeys(text for name, own in _FITS.items() if name in used for text in own):
        items += [Text("Fits and goals", "heading"), *map(Text, texts)]
    return Section("Methods", items, by_stock=False)
