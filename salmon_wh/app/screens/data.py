"""Load your files, and see what is there and what is missing."""

from typing import Any

from htmltools import HTML, Tag, TagChild, tags
from shiny import reactive, ui

from salmon_wh.analyses.coverage import SERIES
from salmon_wh.api import Warehouse
from salmon_wh.app import forms, parts, reading, worker
from salmon_wh.app.desk import Screen
from salmon_wh.app.forms import Field
from salmon_wh.app.reading import Shown, Waiting
from salmon_wh.app.voice import for_screen
from salmon_wh.warehouse import source_files
from salmon_wh.warehouse.rows import Rows

ORDER, TITLE = 1, "Data"
COMMANDS = {"load": "Load this file", "undo": "Undo", "check": "Checks", "loads": "Files loaded"}
_MOST_STOCKS, _MOST_FINDINGS, _MOST_ROWS = 12, 100, 200
_FIND = Field("text", "Find a stock", "Show only the stocks whose names hold these letters.")


def page() -> Tag:
    drop = ui.input_file("files", None, multiple=True, button_label="Drop spreadsheets here, or click to choose them")
    told = (
        "Counts, catches, ages, surveys, tags or a brood table, as CSV or Excel. You see how each is read before "
        "it is stored."
    )
    slots = (parts.slot(__name__, name) for name in ("file", "grid", "findings", "rows", "loads"))
    return tags.div(tags.div(drop, tags.p(told), class_="drop"), *slots)


def _keep(wh: Warehouse, files: list[tuple[str, str]]) -> list[Waiting]:
    return [Waiting(name, wh.keep_copy(path, name)) for name, path in files]


def _load(wh: Warehouse, file: Waiting) -> list[str]:
    report = wh.load(file.path, name=file.name, progress=worker.tell, **file.options)
    if report.status == "unchanged":
        return [str(report)]
    warnings = [for_screen(each, reading.LABELS) for each in report.findings if each.is_warning]
    return [f"{file.name} is loaded: {report.summary}", *map(str, report.changes[:3]), *warnings]


def _undo(wh: Warehouse, load_id: int) -> str:
    undone = wh.undo(load_id)
    return f"{undone.source} is undone." + " The load that it replaced is in force again." * bool(undone.restored)


def _grid(wh: Warehouse, stocks: list[str], scenario: str) -> Tag | None:
    known = {row[:3]: row[3] for row in wh.coverage(stock=stocks, scenario=scenario)} if stocks else {}
    if not known:
        return None
    years = range(min(year for _, _, year in known), max(year for _, _, year in known) + 1)

    def row(stock: str, series: str) -> Tag:
        states = ({None: "missing", True: "filled", False: "known"}[known.get((stock, series, year))] for year in years)
        cells = "".join(
            f'<td class="{state}" title="{year}: {state}"></td>' for year, state in zip(years, states, strict=True)
        )
        link = parts.button(
            stock, "choose", "Open this stock.", {"stock": stock}, data_screen="shell", data_goes="stock"
        )
        return tags.tr(
            tags.th(link, rowspan=len(SERIES), scope="rowgroup") if series == SERIES[0] else None,
            tags.th(series, scope="row"),
            HTML(cells),
        )

    head = tags.tr(
        tags.th(colspan=2),
        *(tags.th(tags.span(str(year)) if year % 5 == 0 or len(years) < 16 else None) for year in years),
    )
    body = (
        tags.tbody(*(row(stock, series) for series in SERIES))
        for stock in stocks
        if any(key[0] == stock for key in known)
    )
    key = [
        tags.span(tags.i(class_=look), words)
        for look, words in (("known", "Known"), ("filled", "Rests on an assumption"), ("missing", "Missing"))
    ]
    return tags.div(
        tags.div(tags.table(tags.thead(head), *body), class_="scroll"), tags.p(*key, class_="caption"), class_="grid"
    )


def _holdings(wh: Warehouse, stocks: list[str], text: str, scenario: str) -> tuple[str, str]:
    loads = [row for row in wh.loads().to_dicts() if row["status"] == "active"]
    if not loads:
        advice = (
            "For a goal, load either a table of spawners and recruits by brood year; or a stock's escapements, catches "
            "and age samples, by year."
        )
        return parts.joined(
            parts.empty(
                "Nothing is loaded yet",
                advice,
                "Common headings are understood, and you are asked about the rest.",
                to_data=False,
            )
        ), ""
    found = [stock for stock in stocks if text.lower() in stock.lower()]
    more: list[TagChild] = []
    if len(stocks) > _MOST_STOCKS:
        more = [
            forms.form("find", _FIND.drawn({"text": text}), on_change="find"),
            tags.p(f"{min(len(found), _MOST_STOCKS)} of {len(stocks):,} stocks are shown."),
        ]
    onward = tags.p(
        "When all is loaded, go on to ",
        tags.a("Stock", href="#stock"),
        " to see the figures, or ",
        tags.a("Goal", href="#goal"),
        " to set a goal.",
    )
    grid = _grid(wh, found[:_MOST_STOCKS], scenario)
    names = ("load_id", "source", "format", "rows_loaded", "rows_set_aside")
    table = parts.table(
        Rows(names, [tuple(map(row.get, names)) for row in loads]),
        ["Load", "File", "Read as", "Rows loaded", "Set aside"],
        (
            parts.button(
                "Undo",
                "undo",
                "Take this file's rows out again.",
                {"load_id": row["load_id"]},
                data_asks=f"Take {row['source']} out of the warehouse? Results that rest on it will be out of date.",
            )
            for row in loads
        ),
    )
    return (
        parts.joined(tags.h2("What is there"), *more, grid, onward) if grid or more else "",
        parts.joined(tags.h2("Files loaded, and assumptions saved"), table, parts.repeating(*wh.steps("load"))),
    )


def _findings(wh: Warehouse, scenario: str) -> str:
    if not (found := wh.findings(scenario=scenario).to_dicts()):
        return parts.joined(tags.h2("Checks"), tags.p("The checks of the data found nothing.")) if wh.loads() else ""
    shown = found[:_MOST_FINDINGS]
    rows = [(row["severity"], row["subject"], row["year"], row["finding"]) for row in shown]
    links = (
        parts.button(row["sources"], "rows", "Show these rows.", {"places": row["places"][:_MOST_ROWS]}, class_="link")
        if row["places"]
        else ""
        for row in shown
    )
    more = (
        tags.p(f"These are the first {len(shown)} of {len(found):,}. The workbook has them all.")
        if found[len(shown) :]
        else None
    )
    return parts.joined(
        tags.h2("Checks"), parts.table(Rows(["Severity", "About", "Year", "Finding"], rows), extra=links), more
    )


def _rows(wh: Warehouse, places: list[Any]) -> str:
    tables = [parts.table(rows) for rows in wh.rows_at([tuple(each) for each in places]).values()]
    close = tags.form(tags.button("Close", title="Go back to the checks."), method="dialog")
    return parts.joined(
        tags.dialog(tags.header(tags.h2("The rows, as they were stored"), close), *tables, class_="rows", data_opens="")
    )


def server(screen: Screen) -> None:
    desk, screen.labels = screen.desk, reading.LABELS
    waiting: list[Waiting] = desk.home.kept.setdefault((desk.path, "files"), [])
    shown: list[tuple[Waiting, Shown]] = []
    sought = [""]

    def show_next() -> None:
        def then(found: Shown) -> None:
            shown[:] = [(file, found)]
            screen.show("file", HTML(found.html))

        def otherwise() -> None:
            screen.show(
                "file",
                parts.button(f"Skip {file.name}", "skip", "Leave it out."),
                parts.button("Start again", "reset", "Forget the answers given for this file."),
            )
            shown[:] = [(file, Shown("", [], None, {}))]

        shown.clear()
        if not waiting:
            screen.show("file")
            return
        file = waiting[0]
        screen.run(
            f"Reading {file.name}", reading.show, file, len(waiting) - 1, then=then, otherwise=otherwise, is_view=True
        )

    def drop(file: Waiting) -> None:
        waiting[:] = [each for each in waiting if each is not file]
        screen.show("file")
        show_next()

    @reactive.effect
    @reactive.event(desk.session.input.files)
    def _() -> None:
        def then(files: list[Waiting]) -> None:
            waiting[:] = [*(each for each in waiting if each.name not in {file.name for file in files}), *files]
            show_next()

        files = [(source_files.plain_name(each["name"]), each["datapath"]) for each in desk.session.input.files()]
        screen.say()
        screen.run("Copying the files", _keep, files, then=then)

    def fill() -> None:
        def then(found: tuple[str, str]) -> None:
            for slot, html in zip(("grid", "loads"), found, strict=True):
                screen.show(slot, HTML(html))

        screen.view("Reading the data", _holdings, list(desk.overview.stocks), sought[0], desk.scenario, then=then)

    @screen.on_refresh
    def _refresh() -> None:
        if waiting and not shown and not desk.jobs:
            show_next()
        fill()
        if waiting:
            screen.show("findings")
        else:
            screen.fill("findings", "Checking the data", _findings, desk.scenario)

    def reread(options: Any) -> None:
        for file, found in shown[:]:
            file.options = options(file, found)
            show_next()

    screen.actions |= {
        "answer": lambda given: reread(
            lambda file, found: reading.answered(file.options, found.offers[given["offer"]], given)
        ),
        "change": lambda given: reread(lambda file, found: reading.changed(file.options, found, given)),
        "reset": lambda _: reread(lambda *_: {}),
        "undo": lambda given: screen.run("Undoing the load", _undo, given["load_id"], then=screen.say),
    }

    @screen.on
    def load(_: dict[str, Any]) -> None:
        def then(lines: list[str]) -> None:
            screen.say(*lines)
            screen.shown_for = None
            drop(file)

        if shown:
            file = (before := shown.pop())[0]
            screen.run(f"Loading {file.name}", _load, file, then=then, otherwise=lambda: shown.append(before))

    @screen.on
    def skip(_: dict[str, Any]) -> None:
        if shown:
            drop(shown[0][0])
            _refresh()

    @screen.on
    def find(given: dict[str, Any]) -> None:
        sought[0] = given["text"].strip()
        fill()

    @screen.on
    def rows(given: dict[str, Any]) -> None:
        screen.show("rows")
        screen.fill("rows", "Finding the rows", _rows, given["places"])
