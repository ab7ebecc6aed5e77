"""Estimate a run that nobody counts whole: from many indices, or from marks in strata."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from htmltools import HTML, Tag, tags

from salmon_wh.api import Warehouse
from salmon_wh.app import forms, parts
from salmon_wh.app.desk import Screen
from salmon_wh.app.forms import Field

ORDER, TITLE = 2.5, "Run size"
COMMANDS = {"reconstruct": "Reconstruct the runs", "recapture": "Estimate the fish"}
_OF_DARROCH, _OF_SMOOTH = {"model": ["darroch"]}, {"model": ["smooth"]}
_HARVESTS = {"basic": "Exact", "reaches": "Estimated, by river reach"}
_RECONSTRUCT = forms.option("reconstruct", "model", "Harvests", _HARVESTS)
_option = partial(forms.option, "recapture", example="None")
_RECAPTURE = (
    _option("model", "Model", {"darroch": "Darroch", "smooth": "Smoothed run"}),
    _option("pool_releases", "Pool releases", when=_OF_DARROCH),
    _option("pool_recoveries", "Pool recoveries", when=_OF_DARROCH),
    _option("jumps", "Jumps after weeks", when=_OF_SMOOTH),
    _option("reject_marks", "Leave out marks of weeks", when=_OF_SMOOTH),
    _option("reject_catch", "Leave out catch of weeks", when=_OF_SMOOTH),
)
_ADVICE = (
    "To reconstruct runs, load yearly series (year, series, kind, value, and SE for a whole run) with the "
    "stock's catch; or, on the Stock screen, name its streams and fisheries as indices.",
    "For marks in strata, load a matrix of releases by recoveries, single tags' histories, or a trap's weeks.",
)


def page() -> Tag:
    side = tags.aside(*(parts.slot(__name__, name) for name in ("forms", "use")))
    return tags.div(side, parts.slot(__name__, "figures"), class_="with-form")


def _use_form(method: str) -> Tag:
    title = tags.h2(f"Use the {method.replace('darroch', 'Darroch estimate')}")
    why = Field("note", "Why", "The reason, or whose word it is. The report quotes it.", required=True)
    tip = "The brood table and the goal then rest on it, in its years."
    return forms.form("use", title, why.drawn(), forms.submit("Use as the escapement", tip, main=False), method=method)


def _estimate_forms(has_series: bool, experiments: list[str]) -> Iterator[Tag]:
    tip = "The result is stored for the report."
    if has_series:
        button = forms.submit("Reconstruct the runs", tip)
        yield forms.form("reconstruct", tags.h2("From indices"), _RECONSTRUCT.drawn(), button)
    if experiments:
        which = forms.menu("experiment", "Experiment", "Its year, and whether of adults or smolts.", experiments)
        fields = forms.drawn([which, *_RECAPTURE])
        yield forms.form("recapture", tags.h2("From marks"), *fields, forms.submit("Estimate the fish", tip))


def _stored(wh: Warehouse, stock: str, scenario: str) -> tuple[bool, list[str], list[str], str]:
    """Whether it has series; its experiments; the methods that are not in use; and the figures."""
    of_stock = "WHERE scenario = ? AND stock = ?"
    has_series = bool(wh.sql(f"FROM by_scenario.offered_series {of_stock} LIMIT 1", [scenario, stock]))
    sql = "SELECT DISTINCT year || ' ' || stage AS experiment FROM capture_count WHERE stock = ? ORDER BY 1 DESC"
    experiments = wh.sql(sql, [stock]).column("experiment")
    sql = f"""SELECT DISTINCT method FROM by_scenario.modelled_estimate
        ANTI JOIN by_scenario.escapement USING (scenario, stock, year, method)
        {of_stock} AND stage = 'adult' ORDER BY 1"""
    unused = wh.sql(sql, [scenario, stock]).column("method")
    if items := wh.excerpt("reconstructions", "recaptures", stock=stock, scenario=scenario):
        steps = [step for name in ("reconstruct", "recapture") for step in wh.steps(name) if step.subject == stock]
        figures = parts.joined(parts.excerpt(items), parts.repeating(*steps))
    elif has_series or experiments:
        figures = parts.empty("No estimate yet", "Choose a model, and press its button.", to_data=False)
    else:
        figures = parts.empty(f"{stock} has no indices or stratified marks", *_ADVICE)
    return has_series, experiments, unused, figures


def _adopt(wh: Warehouse, stock: str, scenario: str, method: str, note: str) -> list[str]:
    """For each run of years that has such an estimate, so that the others keep their own methods."""
    sql = """SELECT min(year), max(year) FROM (
            SELECT year, if(run IS NULL, year - row_number() OVER (ORDER BY year), 0) AS span
            FROM by_scenario.modelled_estimate WHERE scenario = ? AND stock = ? AND method = ? AND stage = 'adult')
        GROUP BY span ORDER BY 1"""
    row = {"scenario": scenario, "name": "escapement_method", "stock": stock, "value": method, "note": note}
    for first, last in wh.sql(sql, [scenario, stock, method]):
        wh.add_assumption(row | {"first_year": first, "last_year": last})
    return ["It is now the escapement. The Stock screen lists the assumption."]


def server(screen: Screen) -> None:
    desk = screen.desk

    def show(found: tuple[bool, list[str], list[str], str]) -> None:
        has_series, experiments, unused, figures = found
        if screen.needs_forms(has_series, experiments):
            screen.show("forms", *_estimate_forms(has_series, experiments))
        screen.show("use", *map(_use_form, unused))
        screen.show("figures", HTML(figures))

    @screen.on_refresh
    def _() -> None:
        if desk.stock:
            screen.view("Reading the estimates", _stored, desk.stock, desk.scenario, then=show)
        else:
            show((False, [], [], parts.empty("There is no stock yet", *_ADVICE)))

    @screen.on
    def reconstruct(given: dict[str, Any]) -> None:
        screen.labels = forms.labels([_RECONSTRUCT])
        screen.analyse("Reconstructing", "reconstruct", stock=desk.stock, **forms.read([_RECONSTRUCT], given))

    @screen.on
    def recapture(given: dict[str, Any]) -> None:
        screen.labels = forms.labels(_RECAPTURE) | dict.fromkeys(("year", "stage"), "Experiment")
        year, stage = given["experiment"].split()
        options = forms.read(_RECAPTURE, given) | {"year": int(year), "stage": stage}
        screen.analyse("Estimating", "recapture", stock=desk.stock, **options)

    @screen.on
    def use(given: dict[str, Any]) -> None:
        screen.run("Saving the assumption", _adopt, desk.stock, desk.scenario, given["method"], given["note"])
