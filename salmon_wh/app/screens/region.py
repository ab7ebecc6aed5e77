"""See every stock's status at a glance, and what their broods have in common."""

from typing import Any

from htmltools import Tag, tags

from salmon_wh.api import Warehouse
from salmon_wh.app import forms, parts
from salmon_wh.app.desk import Screen
from salmon_wh.app.forms import Field
from salmon_wh.commands import Step

ORDER, TITLE = 6, "Region"
COMMANDS = {"status": "Show"}
_STATUS_NEEDS = "Load escapements with their species, or DFO's series and settings."
_VIEWS = {
    "wsp": ("Wild Salmon Policy status", "status", _STATUS_NEEDS),
    "goals": ("Goal review", "goal_review", "Load escapements, and a table of goals: stock, lower, upper, first year."),
    "trends": ("Totals and shared trends", "regions", "Load the broods of two or more stocks, or give them a region."),
}
_WHICH = Field(
    "view",
    "Show",
    "Canada's rapid status; each escapement against its goal; or what the stocks come to together.",
    choices={name: words for name, (words, _, _) in _VIEWS.items()},
)


def page() -> Tag:
    return tags.div(tags.div(parts.slot(__name__, "form"), class_="narrow"), parts.slot(__name__, "figures"))


def _figures(wh: Warehouse, view: str, scenario: str) -> str:
    _, topic, advice = _VIEWS[view]
    if not (items := wh.excerpt(topic, scenario=scenario)):
        return parts.empty("There is nothing to show yet", advice)
    options = parts.scenario_option(scenario)
    status = Step("status", None, {"rules": view} | options)
    step = Step("export", "region.xlsx", options) if view == "trends" else status
    return parts.joined(parts.excerpt(items), parts.repeating(step))


def server(screen: Screen) -> None:
    chosen = {"view": "wsp"}
    screen.show("form", forms.form("pick", _WHICH.drawn(chosen), on_change="pick"))

    @screen.on
    def pick(given: dict[str, Any]) -> None:
        chosen.update(forms.read([_WHICH], given))
        screen.fill("figures", "Looking across the stocks", _figures, chosen["view"], screen.desk.scenario)

    screen.on_refresh(lambda: pick({}))
