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
_SECTIONS = tuple(
    Field(name, label, told, "tick")
    for name, label, told in (
        ("summary", "First page", "The finding, how sure it is, and one chart."),
        (
            "introduction",
            "Your introduction, if any",
            "From a file named introduction, in the folder text beside the warehouse.",
        ),
        ("data", "Data and their gaps", "What was loaded, and which years are missing or filled."),
        ("methods", "Methods", "Those that were used, with formulas, assumptions and references."),
        ("results", "Results", "A part for each stock, with its charts."),
        ("sensitivity", "Sensitivity", "Every fit and scenario that you tried, side by side."),
        ("changes", "What has changed", "Against the goal on record, and earlier results."),
        (
            "discussion",
            "Your discussion, if any",
            "From a file named discussion, in the folder text beside the warehouse.",
        ),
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
    template = ui.input_file(
        "template",
        _TEMPLATE,
        accept=[".docx", ".dotx"],
        button_label="Choose",
        placeholder="None",
    )
    left = tags.div(
        parts.slot(__name__, "form"),
        tags.div(template, title="Its styles, page, header and footer are used for Word."),
        class_="card",
    )
    return tags.div(
        parts.slot(__name__, "standing"),
        tags.div(
            left, tags.div(parts.slot(__name__, "study"), parts.slot(__name__, "steps"), class_="card"), class_="halves"
        ),
    )


def _standing(wh: Warehouse) -> str:
    if not wh.loads():
        return parts.joined(
            parts.empty("There is nothing to report yet", "Load your files, then set a goal or make a forecast.")
        )
    latest = [row for row in wh.results().to_dicts() if row["is_latest"]]
    if stale := sum(row["is_stale"] for row in latest):
        renew = parts.button("Renew them", "renew", "Run each again on today's data.", class_="main")
        return parts.joined(
            tags.p(
                f"The data have changed under {plural(stale, 'result')}, which the report will mark as out of date. ",
                renew,
                class_="warning",
            )
        )
    return (
        ""
        if latest
        else parts.joined(
            tags.p("No goal or forecast is stored yet, so the report will give the data alone.", class_="warning")
        )
    )


def _steps(wh: Warehouse) -> str:
    return parts.joined(parts.repeating(*wh.steps(), title="Every step so far, as commands and as Python"))


def _renew(wh: Warehouse) -> list[str]:
    found = wh.rerun(progress=worker.tell)
    return [f"{each.subject} could not be renewed: {each.message}" for each in found.failures] or [
        "All are up to date."
    ]


def _write(wh: Warehouse, path: Path, about: dict[str, str] | None, options: dict[str, Any]) -> list[str]:
    if about is not None:
        wh.describe(about.get("title", ""), about.get("description", ""))
    step = Step(
        "export" if path.suffix == ".xlsx" else "report",
        path.name,
        {name: each for name, each in options.items() if name != "template"},
    )
    written = getattr(wh, step.name)(path, **options)
    return [
        f"{path.name} is in your downloads.",
        *written.warnings,
        f"The same by command: {step.command}",
        f"In Python: {step.python}",
    ]


def _save(wh: Warehouse, name: str) -> list[str]:
    written = wh.save_study(wh.path.with_name(source_files.plain_name(name)))
    return [
        f"The study is saved in {written.path}.",
        *written.warnings,
        f"To build it: salmon-wh build {quoted(str(written.path))}",
    ]


def server(screen: Screen) -> None:
    desk, is_drawn = screen.desk, list[bool]()
    screen.labels = {"stock": _ONE.label, "template": _TEMPLATE}

    @screen.on_refresh
    def _() -> None:
        if not is_drawn:
            is_drawn.append(True)
            values = {"title": desk.overview.title, "description": desk.overview.description} | {
                each.name: True for each in _SECTIONS
            }
            buttons = (
                forms.submit(label, tip, action=kind, main=kind == "docx") for kind, (label, tip) in _KINDS.items()
            )
            ticks = tags.div(*forms.drawn(_SECTIONS, values), class_="ticks")
            screen.show(
                "form",
                forms.form("docx", tags.h2("The report"), *forms.drawn(_ABOUT, values), ticks, _ONE.drawn(), *buttons),
            )
            told = (
                "Your work is already kept in the warehouse. A study is a folder with your files and every step, "
                "from which a colleague can build the same figures."
            )
            field = _FOLDER.drawn({"folder": f"{desk.path.stem} {date.today()}"})
            screen.show(
                "study",
                forms.form(
                    "save",
                    tags.h2("Save as a study"),
                    tags.p(told),
                    field,
                    forms.submit("Save the study", "Write the folder.", main=False),
                ),
            )
        screen.fill("standing", "Looking for results that are out of date", _standing)
        screen.fill("steps", "Listing the steps", _steps)

    def write(kind: str, given: dict[str, Any]) -> None:
        def then(lines: list[str]) -> None:
            desk.download(path)
            screen.say(*lines)

        options: dict[str, Any] = {"scenario": desk.scenario} if desk.scenario != "base" else {}
        options |= {"stock": [desk.stock]} if given.get("one") and desk.stock else {}
        if kind != "xlsx" and not (ticked := list(forms.read(_SECTIONS, given))):
            raise SalmonError.of("no-section-ticked")
        if kind != "xlsx" and len(ticked) < len(_SECTIONS):
            options["sections"] = ",".join(ticked)
        if kind == "docx" and desk.session.input.template.is_set() and (files := desk.session.input.template()):
            options["template"] = files[0]["datapath"]
        about, path = forms.read(_ABOUT, given), desk.scratch_file(f"{desk.path.stem}.{kind}")
        is_same = (about.get("title", ""), about.get("description", "")) == (
            desk.overview.title,
            desk.overview.description,
        )
        screen.run("Writing it", _write, path, None if is_same else about, options, then=then)

    screen.actions |= {kind: partial(write, kind) for kind in _KINDS}
    screen.actions["renew"] = lambda _: screen.run(
        "Renewing the results", _renew, then=lambda lines: screen.say(*lines)
    )
    screen.actions["save"] = lambda given: screen.run(
        "Saving the study", _save, given["folder"], then=lambda lines: screen.say(*lines)
    )
