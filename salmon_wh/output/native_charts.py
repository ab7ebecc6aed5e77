"""Charts that Excel draws itself, from cells that the reader can see."""

from itertools import groupby, zip_longest
from typing import Any

from salmon_wh.output.content import Chart, Series
from salmon_wh.output.sheets import NUMBER_FORMATS, Book

_WIDTH, _HEIGHT, _ACROSS = 640, 360, 2
_COLUMN_PIXELS, _ROW_PIXELS = 64, 20


def _look(series: Series) -> dict[str, Any]:
    if series.kind == "bars":
        return {"fill": {"color": series.colour}, "gap": 30}
    if series.kind == "points":
        marker = {"type": "circle", "size": 6, "fill": {"color": series.colour}, "border": {"none": True}}
        return {"marker": marker, "line": {"none": True}}
    line = {"color": series.colour, "width": 1.75, "dash_type": "dash" if series.kind == "dashes" else "solid"}
    return {"line": line, "marker": {"type": "none"}}


def _write_cells(book: Book, sheet: Any, top: int, chart: Chart) -> int:
    """The chart's title, then three columns a series: x, y and error. Gives the rows used."""
    book.write_cell(sheet, top, 0, f"{chart.stock}: {chart.title}", bold=True)
    headings = [heading for each in chart.drawn for heading in (chart.x_label, each.name, "Error" * bool(each.errors))]
    book.write_header(sheet, top + 1, headings)
    rows = list(zip_longest(*(values for each in chart.drawn for values in (each.x, each.y, each.errors))))
    for index, row in enumerate(rows):
        for place, value in enumerate(row):
            book.write_cell(sheet, top + 2 + index, place, value, chart.y_shown if place % 3 else chart.x_shown)
    return len(rows) + 3


def _build(book: Book, cells: str, top: int, chart: Chart) -> Any:
    stacking = {} if chart.side_by_side else {"subtype": "stacked"}
    main = book.file.add_chart(
        {"type": "column", **stacking} if chart.has_bars else {"type": "scatter", "subtype": "straight_with_markers"}
    )
    lines = book.file.add_chart({"type": "line"}) if chart.has_bars else main
    for number, each in enumerate(chart.drawn):
        x, y, errors = (
            [cells, top + 2, 3 * number + part, top + 1 + len(each.x), 3 * number + part] for part in range(3)
        )
        series = {"name": [cells, top + 1, 3 * number + 1], "categories": x, "values": y} | _look(each)
        series |= {"categories_data": list(each.x), "values_data": ["" if value is None else value for value in each.y]}
        if any(each.errors):
            series["y_error_bars"] = {"type": "custom", "plus_values": errors, "minus_values": errors}
        (main if each.kind == "bars" else lines).add_series(series)
    if lines is not main and lines.series:
        main.combine(lines)
    plain = {"name_font": {"bold": False}}
    is_positive = all(value >= 0 for each in chart.drawn for value in each.y if value is not None)
    main.set_title({"name": [cells, top, 0], "data": [f"{chart.stock}: {chart.title}"], "name_font": {"size": 12}})
    main.set_x_axis(
        plain | {"name": chart.x_label, "num_format": NUMBER_FORMATS[chart.x_shown], "label_position": "low"}
    )
    main.set_y_axis(
        plain
        | {"name": chart.y_label, "num_format": NUMBER_FORMATS[chart.y_shown], "min": 0 if is_positive else None}
        | {"major_gridlines": {"visible": True, "line": {"color": "#E5E5E5"}}}
    )
    unnamed = [number for number, each in enumerate(chart.drawn) if not each.name]
    main.set_legend({"position": "bottom", "delete_series": unnamed} if len(chart.drawn) > 1 else {"none": True})
    main.set_size({"width": _WIDTH, "height": _HEIGHT})
    return main


def write(book: Book, sheet: Any, cells: Any, charts: list[Chart]) -> None:
    """Draw the charts on `sheet`, each stock's together, from values written to `cells`."""
    sheet.hide_gridlines(2)
    sheet.set_portrait()
    cells.set_column(0, 3 * max(len(chart.drawn) for chart in charts), 14)
    top, row, breaks = 0, 0, []
    for _, own in groupby(sorted(charts, key=lambda chart: chart.stock), key=lambda chart: chart.stock):
        for number, chart in enumerate(own):
            if number % _ACROSS == 0:
                start, row = row, row + _HEIGHT // _ROW_PIXELS + 1
                breaks.append(row)
            column = number % _ACROSS * (_WIDTH // _COLUMN_PIXELS + 1)
            sheet.insert_chart(start, column, _build(book, cells.name, top, chart), {"description": chart.caption})
            top += _write_cells(book, cells, top, chart)
    sheet.set_h_pagebreaks(breaks[3::4])
