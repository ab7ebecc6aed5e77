"""Forecast next year's run, and project this season's from the counts so far."""

from functools import partial
from typing import Any

from htmltools import HTML, Tag, tags

from salmon_wh.api import Warehouse
from salmon_wh.app import forms, parts
from salmon_wh.app.desk import Screen
from salmon_wh.app.forms import Field
from salmon_wh.commands import Step
from salmon_wh.output.content import Chart

ORDER, TITLE = 4, "Forecast and season"
COMMANDS = {"forecast": "Forecast", "project": "Project"}
_option = partial(forms.option, "forecast")
_GOAL = _option("goal", "Spawners to leave", example="The goal on record")
_WHOLES = {"": "The return, by age", "run": "The whole run", "catch": "The catch", "escapement": "The escapement"}
_FORECAST = (
    _option("year", "Year"),
    _option("model", "Model"),
    _option("of", "Forecast", _WHOLES),
    _option("covariates", "Covariates"),
    _GOAL,
)
_SEASON = (
    Field("year", "Season", "If empty, the latest.", "whole", example="The latest"),
    Field("date", "Up to", "The last day of counts to use. If empty, the latest.", example="15-Jul"),
    _GOAL,
)
_NEEDS = "It needs several years of returns by age, from catches, escapements and age samples, or from a brood table."


def page() -> Tag:
    def half(name: str) -> Tag:
        side = tags.aside(parts.slot(__name__, f"{name}_form"))
        return tags.div(side, parts.slot(__name__, name), class_="with-form")

    return tags.div(half("forecast"), half("season"))


def _stored(wh: Warehouse, stock: str, scenario: str) -> tuple[dict[str, Any], str, bool]:
    ((last, is_dated),) = wh.sql(
        """SELECT (SELECT max(year) FROM escapement WHERE stock = $1 AND spawners IS NOT NULL),
            EXISTS (FROM daily_passage WHERE stock = $1)""",
        [stock],
    )
    of_stock = [each for each in wh.steps("forecast") if each.subject == stock]
    if not (steps := [each for each in of_stock if each.options.get("scenario", "base") == scenario]):
        advice = "Choose the year, and press “Forecast”."
        empty = parts.empty(f"{stock} has no forecast yet", _NEEDS, advice, to_data=False)
        return {"year": last and last + 1}, empty, is_dated
    items = wh.excerpt("finding of forecasts", "forecasts", stock=stock, scenario=scenario)
    repeats = [each for each in items if isinstance(each, Chart)][1:]  # The finding has the latest forecast's chart.
    items = [each for each in items if not any(each is chart for chart in repeats)]
    return dict(steps[-1].options), parts.joined(parts.excerpt(items), parts.repeating(steps[-1])), is_dated


def _project(wh: Warehouse, stock: str, scenario: str, options: dict[str, Any]) -> str:
    items, notes = wh.season(stock, scenario=scenario, **options)
    step = Step("project", stock, options | parts.scenario_option(scenario))
    return parts.joined(parts.excerpt(items), parts.notes(notes), parts.repeating(step))


def server(screen: Screen) -> None:
    desk = screen.desk

    def show(stored: tuple[dict[str, Any], str, bool]) -> None:
        options, html, is_dated = stored
        if screen.needs_forms(desk.stock, desk.scenario, options, is_dated):
            button = forms.submit("Forecast", "It takes some seconds, and is stored for the report.")
            fields = [*forms.drawn(_FORECAST, options), button]
            screen.show("forecast_form", forms.form("forecast", tags.h2("Before the season"), *fields))
            button = forms.submit("Project", "Compare the counts so far with earlier seasons.")
            fields = [*forms.drawn(_SEASON), button] if is_dated else []
            screen.show("season_form", forms.form("project", tags.h2("During the season"), *fields))
        advice = "Press “Project” to set this season's counts against the timing of earlier ones."
        lacking = "Load daily weir, sonar or tower counts: of this season so far, and of three earlier ones at least."
        season = parts.empty("No projection yet", advice if is_dated else lacking, to_data=not is_dated)
        screen.show_html({"forecast": html, "season": season})

    @screen.on_refresh
    def _() -> None:
        if desk.stock:
            screen.view("Reading the forecasts", _stored, desk.stock, desk.scenario, then=show)
            return
        screen.drawn_for = None
        screen.clear("forecast_form", "season_form", "season")
        advice = "For a forecast, load returns by age. For a projection, load daily counts."
        screen.show("forecast", HTML(parts.empty("There is no stock yet", advice)))

    @screen.on
    def forecast(given: dict[str, Any]) -> None:
        screen.labels = forms.labels(_FORECAST)
        screen.analyse("Forecasting", "forecast", stock=desk.stock, **forms.read(_FORECAST, given))

    @screen.on
    def project(given: dict[str, Any]) -> None:
        screen.labels = forms.labels(_SEASON)
        screen.fill("season", "Projecting the season", _project, desk.stock, desk.scenario, forms.read(_SEASON, given))
