"""One stock's escapements, catches, ages and broods, with its assumptions and scenarios."""

from collections.abc import Iterator
from typing import Any

from htmltools import Tag, tags

from salmon_wh.api import Warehouse
from salmon_wh.app import forms, parts
from salmon_wh.app.desk import Desk, Screen
from salmon_wh.app.forms import Field
from salmon_wh.app.voice import assumption_label
from salmon_wh.commands import Step
from salmon_wh.warehouse.install import assumption_kinds
from salmon_wh.warehouse.rows import Rows

ORDER, TITLE = 2, "Stock"
COMMANDS = {"compare": "Compare the scenarios"}
_TOPICS = ("escapement", "streams", "who_counts", "runs", "ages", "broods", "coded_wire_tags", "goals", "unit_status")
_KEY = ("name", "stock", "fishery", "item", "first_year", "last_year")
_EXAMPLES = {"share": "0.25, 25% or 1/4", "day": "07-15", "number": "0.1"}


def page() -> Tag:
    side = tags.aside(*(parts.slot(__name__, name) for name in ("assumptions", "form")))
    main = tags.div(parts.slot(__name__, "scenarios"), parts.slot(__name__, "figures"))
    return tags.div(main, side, class_="with-side")


def _figures(wh: Warehouse, stock: str, scenario: str) -> str:
    if not (items := wh.excerpt(*_TOPICS, stock=stock, scenario=scenario)):
        return parts.empty(f"{stock} has no yearly figures yet", "Load its escapements, catches or ages.")
    hint = tags.p(
        "Click a figure that has a dotted line under it to see how it was made, down to the line of its "
        "file. Shaded figures were filled by an assumption.",
        class_="caption",
    )
    step = Step("export", f"{stock}.xlsx", {"stock": [stock]} | parts.scenario_option(scenario))
    return parts.joined(tags.h2(stock), hint, parts.excerpt(items), parts.repeating(step))


def _assumptions(wh: Warehouse, stock: str, scenario: str) -> str:
    rows = wh.sql(
        f"""SELECT {", ".join(_KEY)}, scenario, value, note FROM assumption AS own
        SEMI JOIN (FROM by_scenario.assumption_in_force WHERE scenario = ? AND coalesce(stock = ?, true)) AS used
            ON (used.load_id, used.line) = (own.load_id, own.line) AND used.sheet IS NOT DISTINCT FROM own.sheet
        WHERE value <> 'none' ORDER BY ALL""",
        [scenario, stock],
    ).to_dicts()

    def item(row: dict[str, Any]) -> Tag:
        years = "-".join(dict.fromkeys(str(row[name] or "") for name in ("first_year", "last_year")))
        of_scenario = row["scenario"] != "base" and f"scenario {row['scenario']}"
        about = ", ".join(filter(None, (row["stock"] or "All stocks", row["fishery"], row["item"], years, of_scenario)))
        edited = row | {"scenario": scenario}
        cancelled = edited | {"value": "none", "note": ""}
        return tags.li(
            tags.strong(f"{assumption_label(row['name'])}: {row['value']}"),
            parts.button("Edit", "pick", "Change its value or its note.", edited, class_="link"),
            parts.button("Remove", "pick", "Cancel it, with a note that says why.", cancelled, class_="link"),
            tags.small(f"{about}. {row['note']}" if row["note"] else about),
        )

    none = tags.p("None. Nothing is filled in unless you ask for it here.")
    return parts.joined(tags.h2("Assumptions"), tags.ul(*map(item, rows), class_="choices") if rows else none)


def _scenarios(wh: Warehouse, stock: str) -> str:
    comparison = wh.compare(stock=stock)
    tables = [
        parts.table(Rows(["", *rows.columns[2:]], [row[1:] for row in rows]))
        for rows in (comparison.inputs, comparison.results)
        if rows
    ]
    content = tables or [tags.p(f"The scenarios do not differ for {stock}.")]
    told = tags.p("A goal or forecast is compared where the scenarios have one with the very same options.")
    repeating = parts.repeating(Step("compare", None, {"stock": [stock]}))
    return parts.joined(tags.details(tags.summary("Compare the scenarios"), told, *content, repeating, class_="card"))


def _kind_field() -> Field:
    menu = {"": "Choose one"}
    for kind in assumption_kinds():
        menu[kind["name"]] = f"{kind['topic'].capitalize()}: {assumption_label(kind['name']).lower()}"
    help = "Each is a choice that is not an observation, such as how to fill a missing year."
    return Field("name", "Add or change an assumption", help, choices=menu)


def _kind(name: str | None) -> dict[str, Any] | None:
    return next((kind for kind in assumption_kinds() if kind["name"] == name), None)


def _fields(desk: Desk, kind: dict[str, Any] | None) -> Iterator[Field]:
    """Those of one kind of assumption."""
    if not kind:
        return
    named = {"stock": desk.overview.stocks, "fishery": desk.overview.fisheries}
    value_type, item = kind["value_type"], kind["item_type"]
    values = {each: each for each in kind["choices"] or named.get(value_type, ())}
    values |= {"none": "none (cancel it)"} if values else {}
    help = f"A {value_type}. The word none cancels it."
    yield Field("value", "Value", help, choices=values, example=_EXAMPLES.get(value_type, ""), required=True)
    for part, every in (("stock", "All stocks"), ("fishery", "All fisheries")):
        if (takes := kind[f"takes_{part}"]) != "never":
            first = every if takes == "optional" else None
            yield forms.menu(part, f"For the {part}", f"The {part} that it holds for.", named[part], first)
    if (takes := kind["takes_item"]) != "never":
        yield Field("item", f"For the {item}", f"The {item} that it is about.", required=takes == "required")
    for end in ("first", "last"):
        yield Field(f"{end}_year", f"{end.capitalize()} year", "Leave it empty for no limit.", "whole")
    help = "Type a new name to try this beside the base case, and compare the two."
    yield Field("scenario", "Scenario", help, required=True)
    yield Field("note", "Why", "The reason, or whose word it is. The report quotes it.", required=True)


def server(screen: Screen) -> None:
    desk = screen.desk

    def show_form(values: dict[str, Any]) -> None:
        shown = [forms.form("pick", _kind_field().drawn(values), on_change="pick")]
        if kind := _kind(values.get("name")):
            button = forms.submit("Save the assumption", "Store it. Data lists it, and can undo it.")
            fields = forms.drawn(_fields(desk, kind), values)
            shown.append(forms.form("assume", tags.p(kind["meaning"]), *fields, button, name=kind["name"]))
        screen.show("form", *shown)

    @screen.on_refresh
    def _() -> None:
        if not desk.stock:
            advice = "Load escapements, catches, ages or a brood table, and they are shown here."
            screen.show_html({"figures": parts.empty("There is no stock yet", advice)})
            screen.clear("assumptions", "form", "scenarios")
            screen.drawn_for = None
            return
        if screen.needs_forms(desk.stock, desk.scenario):
            show_form({})
        screen.fill("figures", f"Drawing {desk.stock}", _figures, desk.stock, desk.scenario)
        screen.fill("assumptions", "Reading the assumptions", _assumptions, desk.stock, desk.scenario)
        if len(desk.overview.scenarios) > 1:
            screen.fill("scenarios", "Comparing the scenarios", _scenarios, desk.stock)
        else:
            screen.show("scenarios")

    @screen.on
    def pick(given: dict[str, Any]) -> None:
        show_form({"stock": desk.stock, "scenario": desk.scenario} | given)

    @screen.on
    def assume(given: dict[str, Any]) -> None:
        def then(_: object) -> None:
            other = f" Choose the scenario {row['scenario']} above to work with it."
            screen.say("The assumption is saved." + (other if row["scenario"] != desk.scenario else ""))
            show_form({})

        row = forms.read([_kind_field(), *_fields(desk, _kind(given["name"]))], given)
        screen.run("Saving the assumption", Warehouse.add_assumption, row, then=then)
