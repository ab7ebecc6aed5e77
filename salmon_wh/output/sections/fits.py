"""Each stored spawner-recruit fit: its estimates, its curve and its residuals."""

import math
from collections.abc import Iterator
from typing import Any

from salmon_wh.output.content import BLUE, GREEN, GREY, ORANGE, RED, Chart, Item, Section, Series, Table, Text
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse import bundled
from salmon_wh.warehouse.quoting import literal
from salmon_wh.warehouse.rows import Rows

ORDER = 60
_HEADINGS = {
    "sd": ("SD", "general"),
    "p_value": ("p", "general"),
    "fitted_recruits": ("Fitted recruits (fish)", "fish"),
}


def _curve(result: dict[str, Any], estimates: dict[str, float], broods: list[dict[str, Any]]) -> Chart:
    known = [brood for brood in broods if brood["spawners"] is not None and brood["recruits"] is not None]
    reach = 1.05 * max(estimates["s_msy"], *(brood["spawners"] for brood in known))
    x = [reach * step / 60 for step in range(61)]
    y = [each * math.exp(estimates["ln_alpha"] - estimates["beta"] * each) for each in x]
    top = min(reach, max(*y, *(brood["recruits"] for brood in known)))
    series = [
        Series("Ricker curve", "line", x, y, RED),
        Series("Replacement", "dashes", [0, top], [0, top], GREY),
        Series("S_MSY", "dashes", [estimates["s_msy"]] * 2, [0, estimates["s_msy"] + estimates["msy"]], GREEN),
    ]
    for name, is_used, colour in (("Left out", False, "#BBBBBB"), ("Fitted broods", True, BLUE)):
        own = [brood for brood in known if (brood["left_out"] is None) is is_used]
        labels = [f"{brood['brood_year'] % 100:02}" for brood in own if is_used]
        series.append(
            Series(
                name,
                "points",
                [brood["spawners"] for brood in own],
                [brood["recruits"] for brood in own],
                colour,
                labels=labels,
            )
        )
    title = f"Spawners and recruits (result {result['result_id']})"
    return Chart(
        result["stock"],
        title,
        "Fitted broods are labelled by year.",
        "Spawners (fish)",
        "Recruits (fish)",
        series,
        x_shown="fish",
    )


def _residual_charts(scope: Scope, result: dict[str, Any], broods: list[dict[str, Any]]) -> Iterator[Chart]:
    stock, number = result["stock"], result["result_id"]
    residuals = {brood["brood_year"]: brood["residual"] for brood in broods if brood["left_out"] is None}
    years = list(range(min(residuals), max(residuals) + 1))
    series = [Series("Residual", "bars", years, [residuals.get(year) for year in years], BLUE)]
    caption = "A long run of one sign suggests that productivity has changed."
    yield Chart(
        stock, f"Residuals (result {number})", caption, "Brood year", "Residual of ln(R/S)", series, y_shown="ratio"
    )
    if serial := scope.rows(
        f"SELECT lag, acf, pacf, bound FROM result_autocorrelation WHERE result_id = {number} ORDER BY lag"
    ):
        lags, acf, pacf, bound = zip(*serial, strict=True)
        series = [Series("ACF", "bars", lags, acf, BLUE), Series("PACF", "bars", lags, pacf, ORANGE)]
        series += [
            Series("5% bounds", "dashes", lags, bound, GREY),
            Series("", "dashes", lags, [-each for each in bound], GREY),
        ]
        caption = "A bar beyond the dashed lines is significant at 5%."
        title = f"Autocorrelation of residuals (result {number})"
        yield Chart(stock, title, caption, "Lag (years)", "Correlation", series, y_shown="ratio", side_by_side=True)


def _of_result(rows: Rows, result_id: int) -> Rows:
    return Rows(rows.columns[2:], [row[2:] for row in rows if row[0] == result_id])


def _worded(rows: Rows) -> Rows:
    """The names in the third column, as a reader would have them."""
    terms = bundled.glossary()
    return Rows(
        rows.columns, [(*row[:2], terms[row[2]].heading if row[2] in terms else row[2], *row[3:]) for row in rows]
    )


def _runs(scope: Scope) -> Table:
    def of(quantity: str, column: str = "estimate") -> str:
        return f"any_value({column}) FILTER (WHERE quantity = '{quantity}')"

    rows = scope.rows(
        f"""SELECT result_id, stock, scenario || CASE WHEN is_stale THEN ' (STALE)' ELSE '' END AS scenario,
            (SELECT count(residual) FROM result_brood AS brood WHERE brood.result_id = status.result_id) AS n,
            nullif(regexp_extract(description, 'spawners with(in| their) ([^)]*)', 2), '') AS spawner_error,
            {of("alpha")} AS alpha, {of("beta")} AS beta, {of("s_msy")} AS s_msy, {of("s_msy", "median")} AS median,
            {of("s_msy", "lower")} AS lower, {of("s_msy", "upper")} AS upper, {of("s_msy_index")} AS s_msy_index
        FROM result_status AS status JOIN result_estimate USING (result_id)
        WHERE is_latest AND {scope.of_stocks} GROUP BY result_id, stock, status.scenario, is_stale, description
        QUALIFY count(*) OVER (PARTITION BY stock) > 1 ORDER BY stock, result_id"""
    )
    headings = {name: (f"{name.capitalize()} (fish)", "fish") for name in ("median", "lower", "upper")}
    headings |= {"n": ("Broods", "plain"), "alpha": ("alpha", "ratio"), "beta": ("beta", "general")}
    return Table.of(
        "Fits side by side", "Every fit, in every scenario. The median and limits are of S_MSY's draws.", rows, headings
    )


def section(scope: Scope) -> Section:
    results = scope.rows(
        f"""SELECT result_id, stock, description, is_stale FROM result_status SEMI JOIN result_selection
        USING (result_id)
        WHERE is_latest AND scenario = {literal(scope.scenario)} AND {scope.of_stocks} ORDER BY stock, result_id"""
    )

    def stored(table: str, columns: str, order: str, test: str = "true") -> Rows:
        return scope.rows(
            f"""SELECT result_id, stock, {columns} FROM {table} JOIN result USING (result_id)
            WHERE list_contains({results.column("result_id")}::INTEGER[], result_id) AND {test}
            ORDER BY stock, result_id, {order}"""
        )

    estimates = stored(
        "result_estimate",
        "quantity, estimate, sd, lower, upper, mean, median, bias",
        "position",
        "estimate IS NOT NULL",
    )
    statistics = stored("result_diagnostic", "statistic, value, p_value", "position")
    broods = stored("result_brood", "brood_year, spawners, recruits, fitted_recruits, residual, left_out", "brood_year")
    notes = stored("result_note", "is_warning, note", "position")
    items: list[Item] = [
        Table.of(
            "Fit estimates", "The sheet Goals describes each result.", _worded(estimates), _HEADINGS, in_report=False
        ),
        Table.of(
            "Fit diagnostics",
            "Statistics that show how far each fit can be trusted.",
            _worded(statistics),
            _HEADINGS,
            in_report=False,
        ),
        Table.of(
            "Fit notes",
            "What the reader of each fit should know.",
            notes,
            {"is_warning": ("Warning", "general")},
            in_report=False,
        ),
        Table.of(
            "Fit broods",
            "Every brood as each fit found it.",
            broods,
            _HEADINGS | {"residual": ("Residual of ln(R/S)", "ratio")},
            in_report=False,
        ),
    ]
    items.insert(0, _runs(scope))
    drawn = set()
    for result in results.to_dicts():
        stock, number = result["stock"], result["result_id"]
        if stock not in scope.drawn_stocks:
            continue
        items.append(Text(f"Result {number}: {result['description']}", "heading", stock))
        if result["is_stale"]:
            items.append(Text("This result is STALE: its broods have changed since it ran.", "warning", stock))
        items += [
            Text(note, "warning" if is_warning else "paragraph", stock)
            for is_warning, note in _of_result(notes, number)
        ]
        own = _of_result(broods, number).to_dicts()
        # Fits of the same broods that differ only in their draws have the same figures.
        figures = (stock, *(tuple(brood.values()) for brood in own))
        is_new = figures not in drawn
        drawn.add(figures)
        if is_new:
            items.append(_curve(result, {row[0]: row[1] for row in _of_result(estimates, number)}, own))
        for title, rows in (("Estimates", estimates), ("Diagnostics", statistics))[: 1 + is_new]:
            shown = Rows(rows.columns[1:], [row[1:] for row in _worded(rows) if row[0] == number])
            items.append(Table.of(title, "", shown, _HEADINGS, in_workbook=False))
        if is_new:
            items += _residual_charts(scope, result, own)
    return Section("Spawner-recruit fits", items)
