"""One stock's escapements, catches, ages and broods, with its assumptions and scenarios."""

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
    return tags.div(
        tags.div(parts.slot(__name__, "scenarios"), parts.slot(__name__, "figures")), side, class_="with-side"
    )


def _figures(wh: Warehouse, stock: str, scenario: str) -> str:
    if not (items := wh.excerpt(*_TOPICS, stock=stock, scenario=scenario)):
        return parts.joined(parts.empty(f"{stock} has no yearly figures yet", "Load its escapements, catches or ages."))
    hint = tags.p(
        "Click a figure that has a dotted line under it to see how it was made, down to the line of its "
        "file. Shaded figures were filled by an assumption.",
        class_="caption",
    )
    step = Step("export", f"{stock}.xlsx", {"stock": [stock]} | ({"scenario": scenario} if scenario != "base" else {}))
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
        about = (
            row["stock"] or "All stocks",
            row["fishery"],
            row["item"],
            years,
            row["scenario"] != "base" and f"scenario {row['scenario']}",
        )
        own = row | {"scenario": scenario}
        return tags.li(
            tags.strong(f"{assumption_label(row['name'])}: {row['value']}"),
            parts.button("Edit", "pick", "Change its value or its note.", own, class_="link"),
            parts.button(
                "Remove",
                "pick",
                "Cancel it, with a note that says why.",
                own | {"value": "none", "note": ""},
                class_="link",
            ),
            tags.small(", ".join(filter(None, about)) + f". {row['note']}" * bool(row["note"])),
        )

    listed = (
        tags.ul(*map(item, rows), class_="choices")
        if rows
        else tags.p("None. Nothing is filled in unless you ask for it here.")
    )
    return parts.joined(tags.h2("Assumptions"), listed)


def _scenarios(wh: Warehouse, stock: str) -> str:
    found = wh.compare(stock=stock)
    tables = [
        parts.table(Rows(["", *rows.columns[2:]], [row[1:] for row in rows]))
        for rows in (found.inputs, found.results)
        if rows
    ]
    content = tables or [tags.p(f"The scenarios do not differ for {stock}.")]
    return parts.joined(
        tags.details(
            tags.summary("Compare the scenarios"),
            tags.p("A goal or forecast is compared where the scenarios have one with the very same options."),
            *content,
            parts.repeating(Step("compare", None, {"stock": [stock]})),
            class_="card",
        )
    )


def _assume(wh: Warehouse, row: dict[str, Any]) -> None:
    wh.add_assumption(row)


def _fields(desk: Desk, name: str | None) -> list[Field]:
    kinds = {each["name"]: each for each in assumption_kinds()}
    menu = {"": "Choose one"} | {
        each: f"{kind['topic'].capitalize()}: {assumption_label(each).lower()}" for each, kind in kinds.items()
    }
    fields = [
        Field(
            "name",
            "Add or change an assumption",
            "Each is a choice that is not an observation, such as how to fill a missing year.",
            choices=menu,
        )
    ]
    if not (kind := kinds.get(name or "")):
        return fields
    named = {"stock": desk.overview.stocks, "fishery": desk.overview.fisheries}
    values = forms.choices(kind["choices"] or named.get(kind["value_type"], ()))
    values |= {"none": "none (cancel it)"} if values else {}
    fields.append(
        Field(
            "value",
            "Value",
            f"A {kind['value_type']}. The word none cancels it.",
            choices=values,
            example=_EXAMPLES.get(kind["value_type"], ""),
            required=True,
        )
    )
    for part, every in (("stock", "All stocks"), ("fishery", "All fisheries")):
        if kind[f"takes_{part}"] != "never":
            own = forms.choices(named[part], every if kind[f"takes_{part}"] == "optional" else None)
            fields.append(Field(part, f"For the {part}", f"The {part} that it holds for.", choices=own))
    if kind["takes_item"] != "never":
        fields.append(
            Field(
                "item",
                f"For the {kind['item_type']}",
                f"The {kind['item_type']} that it is about.",
                required=kind["takes_item"] == "required",
            )
        )
    return [
        *fields,
        *(
            Field(f"{end}_year", f"{end.capitalize()} year", "Leave it empty for no limit.", "whole")
            for end in ("first", "last")
        ),
        Field(
            "scenario",
            "Scenario",
            "Type a new name to try this beside the base case, and compare the two.",
            required=True,
        ),
        Field("note", "Why", "The reason, or whose word it is. The report quotes it.", required=True),
    ]


def server(screen: Screen) -> None:
    desk, drawn_for = screen.desk, list[object]()

    def show_form(values: dict[str, Any]) -> None:
        (first, *others), name = _fields(desk, values.get("name")), values.get("name")
        meaning = next((each["meaning"] for each in assumption_kinds() if each["name"] == name), None)
        rest = forms.form(
            "assume",
            tags.p(meaning),
            *forms.drawn(others, values),
            forms.submit("Save the assumption", "Store it. Data lists it, and can undo it."),
            name=name,
        )
        screen.show("form", forms.form("pick", first.drawn(values), on_change="pick"), rest if others else None)

    @screen.on_refresh
    def _() -> None:
        if not desk.stock:
            screen.show(
                "figures",
                parts.empty(
                    "There is no stock yet",
                    "Load escapements, catches, ages or a brood table, and they are shown here.",
                ),
            )
            for slot in ("assumptions", "form", "scenarios"):
                screen.show(slot)
            drawn_for.clear()
            return
        if drawn_for != [desk.stock, desk.scenario]:
            drawn_for[:] = desk.stock, desk.scenario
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
        def then(_: None) -> None:
            other = f" Choose the scenario {row['scenario']} above to work with it." * (
                row["scenario"] != desk.scenario
            )
            screen.say(f"The assumption is saved.{other}")
            show_form({})

        row = forms.read(_fields(desk, given["name"]), given)
        screen.run("Saving the assumption", _assume, row, then=then)
