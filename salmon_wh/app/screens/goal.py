"""Fit a curve, set an escapement goal, and see how far it can be trusted."""

from typing import Any

from htmltools import HTML, Tag, tags

from salmon_wh.analyses.goals.options import RULES
from salmon_wh.api import Warehouse
from salmon_wh.app import forms, goal_charts, goal_form, parts
from salmon_wh.app.desk import Screen
from salmon_wh.errors import parse_spans
from salmon_wh.phrases import spans

ORDER, TITLE = 3, "Goal"
COMMANDS = {"goal": "Set the goal", "fit": "Set the goal"}
_SLOTS = ("summary", "charts", "review", "details")


def page() -> Tag:
    summary, charts, review, details = (parts.slot(__name__, name) for name in _SLOTS)
    result = tags.div(summary, tags.div(tags.div(charts, details), review, class_="with-side"))
    return tags.div(tags.aside(parts.slot(__name__, "form")), result, class_="with-form")


def _review(notes: Any) -> str:
    quiet = None if any(note.is_warning for note in notes) else tags.p("The checks raised no warning.")
    return parts.joined(tags.h3("What the review found"), quiet, parts.notes(notes))


def _set(wh: Warehouse, stock: str, scenario: str, options: dict[str, Any]) -> dict[str, str]:
    """The new figures, to show while their charts are drawn."""
    goal = wh.goal(stock, scenario=scenario, **options)
    summary = tags.p(" ".join(goal.summary()), class_="finding early")
    return {"summary": parts.joined(summary), "review": _review(goal.notes)}


def _last(wh: Warehouse, stock: str, scenario: str) -> tuple[dict[str, Any] | None, dict[str, str]]:
    if not (view := wh.last_goal(stock, scenario=scenario)):
        known = {row[1:3] for row in wh.coverage(stock=stock, scenario=scenario)}
        counted = [year for series, year in known if series == "Spawners"]
        broods, years = sum(("Brood recruits", year) in known for year in counted), len(counted)
        advice = "Choose a rule on the left, or keep the one shown, and press “Set the goal”."
        if not broods:
            advice = "A curve needs recruits: load its catches and age samples, or a brood table."
            advice += " Without those, choose percentiles or risk analysis as the rule." * bool(years)
        told = f"It has spawners for {years} years, and recruits for {broods} of those broods."
        return None, {"summary": parts.empty(f"{stock} has no goal yet", told, advice, to_data=not broods)}
    stale = parts.warning("The data have changed since this was worked out. Press “Set the goal” to renew it.")
    first, *others = view.summary
    return {name: value for name, value in view.step.options.items() if name != "scenario"}, {
        "summary": parts.joined(parts.excerpt([first]), stale if view.is_stale else None),
        "charts": parts.joined(goal_charts.curve(view), goal_charts.profile(view)),
        "review": parts.joined(parts.excerpt(others), HTML(_review(view.notes))),
        "details": parts.joined(parts.excerpt(view.details), parts.repeating(view.step)),
    }


def _toggled(options: dict[str, Any], year: int, *, is_out: bool) -> dict[str, Any]:
    years = {name: set(parse_spans(options[name], name)) for name in ("years", "exclude") if options.get(name)}
    excluded = years.get("exclude", set())
    years["exclude"] = excluded - {year} if is_out else excluded | {year}
    if is_out and "years" in years:
        years["years"].add(year)
    toggled = options | {name: spans(each) for name, each in years.items()}
    return {name: value for name, value in toggled.items() if value != ""}


def server(screen: Screen) -> None:
    desk, screen.labels = screen.desk, goal_form.LABELS
    state: dict[str, Any] = {"options": {}, "drawn_for": None, "running": 0}

    def show(by_slot: dict[str, str]) -> None:
        screen.clear(*_SLOTS)
        screen.show_html(by_slot)
        desk.tell_page("outdated", screen=screen.name, is_so=False)

    @screen.on_refresh
    def refresh() -> None:
        def then(found: tuple[dict[str, Any] | None, dict[str, str]]) -> None:
            if state["running"]:
                return
            # A scenario with no goal yet is offered the options last used for the stock, so that the two compare.
            before = state["options"] if state["drawn_for"] and state["drawn_for"][0] == desk.stock else {}
            state["options"] = found[0] or before
            if state["drawn_for"] != (now := (desk.stock, desk.scenario, found[0])):
                state["drawn_for"] = now
                screen.show("form", goal_form.drawn(state["options"] or goal_form.USUAL))
            show(found[1])

        if not desk.stock:
            advice = "Load a table of spawners and recruits; or escapements, catches and age samples."
            show({"summary": parts.empty("There is no stock yet", advice)})
            screen.show("form")
            state["drawn_for"] = None
        elif not state["running"]:
            screen.view("Drawing the goal", _last, desk.stock, desk.scenario, then=then)

    def set_goal(options: dict[str, Any]) -> None:
        def then(found: dict[str, str]) -> None:
            state["running"] = max(state["running"] - 1, 0)
            screen.shown_for = None
            screen.show_html(found)

        def otherwise() -> None:
            state["running"] = max(state["running"] - 1, 0)
            state["options"] = before
            if not state["running"]:
                refresh()

        before, state["options"] = state["options"], options
        state["running"] += 1
        desk.tell_page("outdated", screen=screen.name, is_so=True)
        screen.run("Setting the goal", _set, desk.stock, desk.scenario, options, then=then, otherwise=otherwise)

    @screen.on
    def run(given: dict[str, Any]) -> None:
        set_goal(forms.read(goal_form.FIELDS, given))

    @screen.on
    def toggle(given: dict[str, Any]) -> None:
        set_goal(_toggled(state["options"], given["year"], is_out=given["is_out"]))

    @screen.on
    def propose(given: dict[str, Any]) -> None:
        of_rules = {name for names, _ in RULES.values() for name in names}
        kept = {name: value for name, value in state["options"].items() if name not in of_rules}
        set_goal(kept | {"rule": "proposed", "range": given["range"]})
