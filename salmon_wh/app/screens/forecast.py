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


def page() -> Tag:
    def half(name: str) -> Tag:
        return tags.div(
            tags.aside(parts.slot(__name__, f"{name}_form")), parts.slot(__name__, name), class_="with-form"
        )

    return tags.div(half("forecast"), half("season"))


def _stored(wh: Warehouse, stock: str, scenario: str) -> tuple[dict[str, Any], str, bool]:
    ((last, is_dated),) = wh.sql(
        """SELECT (SELECT max(year) FROM escapement WHERE stock = $1 AND spawners IS NOT NULL),
            EXISTS (FROM daily_passage WHERE stock = $1)""",
        [stock],
    )
    steps = [
        each
        for each in wh.steps("forecast")
        if (each.subject, each.options.get("scenario", "base")) == (stock, scenario)
    ]
    if not steps:
        advice = (
            "It needs several years of returns by age, from catches, escapements and age samples, or from a "
            "brood table."
        )
        empty = parts.empty(
            f"{stock} has no forecast yet", advice, "Choose the year, and press “Forecast”.", to_data=False
        )
        return {"year": last and last + 1}, parts.joined(empty), is_dated
    items = wh.excerpt("finding of forecasts", "forecasts", stock=stock, scenario=scenario)
    repeats = [each for each in items if isinstance(each, Chart)][1:]  # The finding has the latest forecast's chart.
    items = [each for each in items if not any(each is chart for chart in repeats)]
    return dict(steps[-1].options), parts.joined(parts.excerpt(items), parts.repeating(steps[-1])), is_dated


def _forecast(wh: Warehouse, stock: str, scenario: str, options: dict[str, Any]) -> None:
    wh.forecast(stock, scenario=scenario, **options)


def _project(wh: Warehouse, stock: str, scenario: str, options: dict[str, Any]) -> str:
    items, notes = wh.season(stock, scenario=scenario, **options)
    step = Step("project", stock, options | ({"scenario": scenario} if scenario != "base" else {}))
    return parts.joined(parts.excerpt(items), parts.notes(notes), parts.repeating(step))


def server(screen: Screen) -> None:
    desk, drawn_for = screen.desk, list[object]()

    @screen.on_refresh
    def _() -> None:
        def then(found: tuple[dict[str, Any], str, bool]) -> None:
            options, html, is_dated = found
            screen.show("forecast", HTML(html))
            if drawn_for != (now := [desk.stock, desk.scenario, options, is_dated]):
                drawn_for[:] = now
                own = forms.drawn(_FORECAST, options)
                screen.show(
                    "forecast_form",
                    forms.form(
                        "forecast",
                        tags.h2("Before the season"),
                        *own,
                        forms.submit("Forecast", "It takes some seconds, and is stored for the report."),
                    ),
                )
                own = [
                    *forms.drawn(_SEASON),
                    forms.submit("Project", "Compare the counts so far with earlier seasons."),
                ]
                screen.show("season_form", forms.form("project", tags.h2("During the season"), *own * is_dated))
            advice = "Press “Project” to set this season's counts against the timing of earlier ones."
            lacking = (
                "Load daily weir, sonar or tower counts: of this season so far, and of three earlier ones at least."
            )
            screen.show(
                "season", parts.empty("No projection yet", advice if is_dated else lacking, to_data=not is_dated)
            )

        if desk.stock:
            screen.view("Reading the forecasts", _stored, desk.stock, desk.scenario, then=then)
            return
        drawn_for.clear()
        for slot in ("forecast_form", "season_form", "season"):
            screen.show(slot)
        screen.show(
            "forecast",
            parts.empty(
                "There is no stock yet", "For a forecast, load returns by age. For a projection, load daily counts."
            ),
        )

    @screen.on
    def forecast(given: dict[str, Any]) -> None:
        screen.labels = forms.labels(_FORECAST)
        screen.run(
            "Forecasting", _forecast, desk.stock, desk.scenario, forms.read(_FORECAST, given), then=lambda _: None
        )

    @screen.on
    def project(given: dict[str, Any]) -> None:
        screen.labels = forms.labels(_SEASON)
        screen.fill("season", "Projecting the season", _project, desk.stock, desk.scenario, forms.read(_SEASON, given))
