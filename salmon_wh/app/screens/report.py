"""Download the report or the workbook, and save your work as a study that can be built again."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from htmltools import Tag, tags
from shiny import ui

from salmon_wh.api import Warehouse
from salmon_wh.app import forms, parts, worker
from salmon_wh.app.desk import Screen
from salmon_wh.app.forms import Field
from salmon_wh.commands import Step, quoted
from salmon_wh.errors import SalmonError
from salmon_wh.phrases import plural
from salmon_wh.warehouse import source_files

ORDER, TITLE = 9, "Report"
COMMANDS = {"rerun": "Renew them", "report": "Download Word", "export": "Download the workbook"}
_ABOUT = (
    Field("title", "Title", "It heads the report and the workbook."),
    Field("description", "Line under the title", "Such as where the data come from."),
)
_OWN_TEXT = "From a file named {}, in the folder text beside the warehouse."
_SECTIONS = tuple(
    Field(name, label, told, "tick")
    for name, label, told in (
        ("summary", "First page", "The finding, how sure it is, and one chart."),
        ("introduction", "Your introduction, if any", _OWN_TEXT.format("introduction")),
        ("data", "Data and their gaps", "What was loaded, and which years are missing or filled."),
        ("methods", "Methods", "Those that were used, with formulas, assumptions and references."),
        ("results", "Results", "A part for each stock, with its charts."),
        ("sensitivity", "Sensitivity", "Every fit and scenario that you tried, side by side."),
        ("changes", "What has changed", "Against the goal on record, and earlier results."),
        ("discussion", "Your discussion, if any", _OWN_TEXT.format("discussion")),
        ("appendices", "Appendices", "Long tables, other fits, checks, sources and commands."),
    )
)
_ONE = Field("one", "Only the stock chosen above", "Otherwise the report covers all.", "tick")
_TEMPLATE = "Your agency's Word template, if any"
_FOLDER = Field("folder", "Name of the study", "A new folder of this name is made beside the warehouse.", required=True)
_KINDS = {
    "docx": ("Download Word", "To edit and circulate."),
    "html": ("Download HTML", "One file, in which a figure can be clicked to trace it."),
    "xlsx": ("Download the workbook", "Every table and chart, and the data. It takes no notice of the ticks."),
}


def page() -> Tag:
    standing, form, study, steps = (parts.slot(__name__, name) for name in ("standing", "form", "study", "steps"))
    file = ui.input_file("template", _TEMPLATE, accept=[".docx", ".dotx"], button_label="Choose", placeholder="None")
    template = tags.div(file, title="Its styles, page, header and footer are used for Word.")
    cards = tags.div(form, template, class_="card"), tags.div(study, steps, class_="card")
    return tags.div(standing, tags.div(*cards, class_="halves"))


def _report_form(about: dict[str, str]) -> Tag:
    ticks = tags.div(*(each.drawn({each.name: True}) for each in _SECTIONS), class_="ticks")
    buttons = (forms.submit(*words, action=kind, main=kind == "docx") for kind, words in _KINDS.items())
    return forms.form("docx", tags.h2("The report"), *forms.drawn(_ABOUT, about), ticks, _ONE.drawn(), *buttons)


def _study_form(warehouse: Path) -> Tag:
    told = (
        "Your work is already kept in the warehouse. A study is a folder with your files and every step, "
        "from which a colleague can build the same figures."
    )
    field = _FOLDER.drawn({"folder": f"{warehouse.stem} {date.today()}"})
    button = forms.submit("Save the study", "Write the folder.", main=False)
    return forms.form("save", tags.h2("Save as a study"), tags.p(told), field, button)


def _standing(wh: Warehouse) -> str:
    if not wh.loads():
        return parts.empty("There is nothing to report yet", "Load your files, then set a goal or make a forecast.")
    if not (latest := [row for row in wh.results().to_dicts() if row["is_latest"]]):
        return parts.joined(parts.warning("No goal or forecast is stored yet, so the report will give the data alone."))
    if stale := sum(row["is_stale"] for row in latest):
        told = f"The data have changed under {plural(stale, 'result')}, which the report will mark as out of date. "
        renew = parts.button("Renew them", "renew", "Run each again on today's data.", class_="main")
        return parts.joined(parts.warning(told, renew))
    return ""


def _steps(wh: Warehouse) -> str:
    return parts.joined(parts.repeating(*wh.steps(), title="Every step so far, as commands and as Python"))


def _renew(wh: Warehouse) -> list[str]:
    failures = wh.rerun(progress=worker.tell).failures
    return [f"{each.subject} could not be renewed: {each.message}" for each in failures] or ["All are up to date."]


def _write(wh: Warehouse, path: Path, about: dict[str, str] | None, options: dict[str, Any]) -> list[str]:
    if about is not None:
        wh.describe(**about)
    repeatable = {name: each for name, each in options.items() if name != "template"}
    step = Step("export" if path.suffix == ".xlsx" else "report", path.name, repeatable)
    written = getattr(wh, step.name)(path, **options)
    repeating = [f"The same by command: {step.command}", f"In Python: {step.python}"]
    return [f"{path.name} is in your downloads.", *written.warnings, *repeating]


def _save(wh: Warehouse, name: str) -> list[str]:
    written = wh.save_study(wh.path.with_name(source_files.plain_name(name)))
    building = f"To build it: salmon-wh build {quoted(str(written.path))}"
    return [f"The study is saved in {written.path}.", *written.warnings, building]


def server(screen: Screen) -> None:
    desk = screen.desk
    screen.labels = {"stock": _ONE.label, "template": _TEMPLATE}

    def stored_about() -> dict[str, str]:
        return {"title": desk.overview.title, "description": desk.overview.description}

    @screen.on_refresh
    def _() -> None:
        if screen.needs_forms():
            screen.show("form", _report_form(stored_about()))
            screen.show("study", _study_form(desk.path))
        screen.fill("standing", "Looking for results that are out of date", _standing)
        screen.fill("steps", "Listing the steps", _steps)

    def write(kind: str, given: dict[str, Any]) -> None:
        def then(lines: list[str]) -> None:
            desk.download(path)
            screen.say(*lines)

        options = parts.scenario_option(desk.scenario)
        options |= {"stock": [desk.stock]} if given.get("one") and desk.stock else {}
        if kind != "xlsx" and not (ticked := list(forms.read(_SECTIONS, given))):
            raise SalmonError.of("no-section-ticked")
        if kind != "xlsx" and len(ticked) < len(_SECTIONS):
            options["sections"] = ",".join(ticked)
        if kind == "docx" and desk.session.input.template.is_set() and (files := desk.session.input.template()):
            options["template"] = files[0]["datapath"]
        about = {"title": "", "description": ""} | forms.read(_ABOUT, given)
        path = desk.scratch_file(f"{desk.path.stem}.{kind}")
        screen.run("Writing it", _write, path, None if about == stored_about() else about, options, then=then)

    screen.actions |= {kind: partial(write, kind) for kind in _KINDS}
    screen.actions["renew"] = lambda _: screen.run("Renewing the results", _renew)
    screen.actions["save"] = lambda given: screen.run("Saving the study", _save, given["folder"])
