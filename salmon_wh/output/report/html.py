"""The report as one HTML file that needs no network, with the trace of each main figure inside it."""

import json
from collections.abc import Iterable
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from salmon_wh.output import prose, svg_charts
from salmon_wh.output.content import Chart, Run, Text
from salmon_wh.output.report import cells
from salmon_wh.output.report.outline import LEGEND, MOST_ROWS, Block, Numbered, Outline
from salmon_wh.tracing.graph import Graph
from salmon_wh.tracing.nodes import Cell

_TAGS = {"b": "strong", "i": "em", "_": "sub", "^": "sup"}


def pictures(blocks: Iterable[Block]) -> dict[int, Markup]:
    """Each chart's SVG, under its id."""
    charts = [block.item for block in blocks if isinstance(block, Numbered) and isinstance(block.item, Chart)]
    return {
        id(each): Markup(svg_charts.svg(each, is_panel=bool(chart.panels)))
        for chart in charts
        for each in chart.panels or [chart]
    }


def environment(graph: Graph) -> Environment:
    def traced(shown: str, cell: Cell | None) -> Markup:
        if cell not in graph.roots:
            return escape(shown)
        what = cell.column.replace("_", " ")
        button = Markup('<button type="button" data-trace="{}" data-name="{}">{}</button>')
        return button.format(graph.roots[cell], dict(cell.key).get("quantity", what).replace("_", " "), shown)

    def marked(run: Run) -> Markup:
        shown = traced(run.text, run.cell)
        for look in run.look:
            shown = Markup(f"<{_TAGS[look]}>{{}}</{_TAGS[look]}>").format(shown)
        return Markup('<a href="#{}">{}</a>').format(run.anchor, shown) if run.anchor else shown

    def typeset(text: Text | str) -> Markup:
        if isinstance(text, Text) and text.style == "command":
            return escape(text.text)
        return Markup().join(map(marked, prose.typeset([Run(text)] if isinstance(text, str) else text.in_runs)))

    pages = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"cell": cells.text, "kind": lambda block: type(block).__name__, "typeset": typeset}
    pages.filters |= {"traced": traced, "described": cells.described, "to_the_right": cells.to_the_right, "id": id}
    pages.globals["most_rows"] = MOST_ROWS
    return pages


def as_script(data: object) -> Markup:
    """JSON that no text in it can end early."""
    return Markup(json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"))


def write(path: Path, outline: Outline, drawn: dict[int, Markup], graph: Graph) -> None:
    page = environment(graph).get_template("report.html")
    with path.open("w", encoding="utf-8") as file:
        traces = as_script(graph.to_data()) if graph.roots else None
        file.writelines(page.generate(outline=outline, pictures=drawn, legend=LEGEND, traces=traces))
