"""For each stock's leading fit with draws: its profiles, what goals would give, and the analysis that it updates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from salmon_wh import defaults
from salmon_wh.output import fit_charts
from salmon_wh.output.charts import BLUE, GREY, ORANGE, PURPLE, RED, SKY, Chart, Series
from salmon_wh.output.content import Item, Part, Section, Table, Text, in_fish
from salmon_wh.output.grouping import Record, in_words, where
from salmon_wh.output.scope import Scope
from salmon_wh.output.stored_fits import StoredFit
from salmon_wh.warehouse.rows import Rows

SECTION = Section("Profiles and status", order=62)
_CAPTIONS = {
    "yield": "The chance that an escapement sustains at least a share of MSY. A good goal spans the peak.",
    "recruitment": "The chance that an escapement gives at least a share of the greatest recruits. It peaks where runs "
    "are largest.",
    "overfishing": "The chance that an escapement is too low to sustain a share of MSY. Read it at the goal's lower "
    "bound.",
}
_UPDATED = ("ln_alpha", "beta", "sigma", "phi", "s_msy", "s_max", "s_eq", "u_msy")
_HEADINGS = {
    f"{name}_{part}": (f"{name.capitalize()}{words}", "three")
    for name in ("previous", "updated")
    for part, words in (("estimate", ""), ("lower", ", lower"), ("upper", ", upper"))
}


def _profile_charts(fit: StoredFit) -> Iterator[Chart]:
    def at(of: StoredFit, target: float) -> list[Record]:
        return [row for row in of.profile.to_dicts() if row["target"] == target and row["spawners"] <= 200 * fit.step]

    for name, caption in _CAPTIONS.items():
        of = "of the greatest" if name == "recruitment" else "of MSY"
        series = [
            Series.of(f"{target:.0%} {of}", "line", at(fit, target), "spawners", f"{name}_chance", colour)
            for target, colour in ((0.9, BLUE), (0.8, SKY), (0.7, ORANGE))
        ]
        if fit.previous:
            label = f"90%, previous analysis to {fit.previous.last_year}"
            series.append(Series.of(label, "dashes", at(fit.previous, 0.9), "spawners", f"{name}_chance", PURPLE))
        series += fit_charts.goal_lines(fit, 0, 1)
        title = fit_charts.titled(fit, f"{name.capitalize()} profile")
        chart = fit_charts.of_chances(fit.stock, title, caption, series)
        yield chart if name == "yield" else replace(chart, part=Part.fits)


def to_drag(fit: StoredFit) -> Chart:
    """The two profiles at the usual target, with no goal drawn on them."""
    rows = [row for row in fit.profile.to_dicts() if row["target"] == defaults.TARGET]
    label = f"Chance of {defaults.TARGET:.0%} of the greatest yield"
    high_yield = Series.of(label, "line", rows, "spawners", "yield_chance", BLUE)
    overfishing = Series.of("Chance of overfishing", "line", rows, "spawners", "overfishing_chance", RED)
    caption = "Overfishing means too few spawners to sustain that yield."
    return fit_charts.of_chances(fit.stock, "Yield profile", caption, [high_yield, overfishing])


def _yield_chart(fit: StoredFit) -> Chart:
    points = fit_charts.brood_points(fit, as_yield=True)
    yields = [0, fit["msy"], *(value or 0 for each in points for value in each.y)]
    low, high = min(*yields, -0.15 * fit["msy"]), max(yields)
    lines = [
        replace(each, y=[None if value is None or value < low else value for value in each.y])
        for each in fit_charts.banded(fit, "Expected yield", 200 * fit.step, 1.5 * high, as_yield=True)
    ]
    series = lines + fit_charts.goal_lines(fit, low, high) + points
    caption = (
        "Points are each brood's recruits less its spawners. The line is the expected yield, and peaks near S_MSY."
    )
    return fit_charts.chart(fit, "Expected yield", caption, "Spawners (fish)", "Yield (fish)", series, x_shown="fish")


def _kobe(fit: StoredFit, status: Rows) -> Iterator[Chart]:
    rows = [row for row in fit.own(status).to_dicts() if None not in (row["s_over_s_msy"], row["u_over_u_msy"])]
    if len(rows) > 1:
        x, y = ([row[name] for row in rows] for name in ("s_over_s_msy", "u_over_u_msy"))
        labels = [f"{row['year'] % 100:02}" for row in rows[:-1]]
        series = [
            Series("", "line", x, y, "#DDDDDD"),
            *fit_charts.upright("", [1], 0, max(1.2, *y), GREY),
            Series("", "dashes", [0, max(1.2, *x)], [1, 1], GREY),
            Series("Earlier years", "points", x[:-1], y[:-1], BLUE, labels=labels),
            Series(str(rows[-1]["year"]), "points", x[-1:], y[-1:], RED),
        ]
        caption = (
            "Left of the upright line, spawners were under S_MSY. Above the level one, the harvest rate was over U_MSY."
        )
        axes = "Spawners / S_MSY", "Exploitation rate / U_MSY"
        yield fit_charts.chart(fit, "Kobe plot", caption, *axes, series, x_shown="ratio", y_shown="ratio")


def _updated(fits: Sequence[StoredFit]) -> Rows:
    parts = ("estimate", "lower", "upper")
    rows = [
        (fit.stock, name, *(each.estimates[name][part] for each in (fit.previous, fit) for part in parts))
        for fit in fits
        if fit.previous
        for name in _UPDATED
        if fit.previous[name] or fit[name]
    ]
    return in_words(Rows(["stock", "quantity", *_HEADINGS], rows), "quantity")


def _joined(parts: list[Rows]) -> Rows:
    return Rows(parts[0].columns, [row for part in parts for row in part])


def items(scope: Scope) -> Iterator[Item]:
    if not (fits := [fit for fit in scope.stored_fits.fits if fit.is_leading and fit.stock in scope.drawn_stocks]):
        return
    numbers = [fit.result_id for fit in fits]
    of_fits = f"WHERE list_contains({numbers}, result_id)"
    status = scope.rows(f"FROM {scope.view('stock_status')} {of_fits} ORDER BY stock, year")
    for fit in fits:
        text = "The profiles show what each escapement would be likely to give"
        text += f", by the draws of result {fit.result_id}."
        if before := fit.previous:
            broods = f"{before.first_year}-{before.last_year}"
            text += f" The previous analysis is result {before.result_id}, of the broods of {broods}."
        yield Text(text, stock=fit.stock)
        yield from _profile_charts(fit)
        yield _yield_chart(fit)
        yield from _kobe(fit, status)
    caption = "See how far the new broods have moved each estimate, and its limits."
    yield Table.of("Previous and updated", caption, _updated(fits), _HEADINGS, part=Part.changes)
    performance = _joined([fit.performance for fit in fits]).without("position")
    shown = where(performance, lambda row: row["target"] == 0.9).without("result_id")
    caption = "What each goal would give. The target is a share of MSY, or of the greatest recruits."
    yield Table.of("Goal performance", caption, performance, in_report=False)
    yield Table.of("Goal performance", caption, shown, in_workbook=False, split_by=["goal"])
    profiles = _joined([fit.profile for fit in fits])
    yield Table.of("Profiles", "The chances at each escapement.", profiles, in_report=False)
    bands = _joined([fit.band for fit in fits])
    caption = "The median curve and its limits. Less the spawners, they are the expected yield."
    yield Table.of("Curve bands", caption, bands, in_fish("lower", "upper"), in_report=False)
    yield Table.of("Stock status", "The points of the Kobe plot.", status, in_report=False)
