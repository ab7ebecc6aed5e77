"""Charts that Excel draws itself, from cells that the reader can see."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from salmon_wh.output.content import CLEAR, GREEN, Chart, Series
from salmon_wh.output.sheets import NUMBER_FORMATS, Book, Cells

_WIDTH, _HEIGHT, _ACROSS = 640, 360, 2
_DAY_ZERO = 36891  # The last day of 2000.
_COLUMN_PIXELS, _ROW_PIXELS = 64, 20


def drawable(chart: Chart) -> Chart:
    """With two lines in the place of its band."""
    if not chart.band or not chart.drawn:
        return chart
    x, (name, *ends) = chart.drawn[0].x, chart.band
    lines = [Series(label, "line", x, [end] * len(x), GREEN) for label, end in zip((name, ""), ends, strict=True)]
    return replace(chart, series=[*chart.series, *lines], band=None)


def _look(series: Series) -> dict[str, Any]:
    if series.kind == "bars":
        return {"fill": {"none": True} if series.colour == CLEAR else {"color": series.colour}, "gap": 30}
    if series.kind == "points":
        marker = {"type": "circle", "size": 6, "fill": {"color": series.colour}, "border": {"none": True}}
        return {"marker": marker, "line": {"none": True}}
    dashes = {"dashes": "dash", "dots": "round_dot"}.get(series.kind, "solid")
    line = {"color": series.colour, "width": 1.75, "dash_type": dashes}
    return {"line": line, "marker": {"type": "none"}}


def _y_shown(chart: Chart, series: Series) -> str:
    """A bar that is stacked on a date is a number of days."""
    is_stacked = series.kind == "bars" and not chart.side_by_side and series is not chart.drawn[0]
    return "plain" if chart.y_shown == "day" and is_stacked else chart.y_shown


def _columns(chart: Chart, series: Series) -> list[list[Any]]:
    """Its x, y, and errors above and below. Excel counts days from the end of 1899."""
    x, y = (
        [value and value + _DAY_ZERO for value in values] if shown == "day" else list(values)
        for values, shown in ((series.x, chart.x_shown), (series.y, _y_shown(chart, series)))
    )
    return [
        [chart.categories[int(place)] for place in series.x] if chart.categories else x,
        y,
        [*series.errors],
        [*series.below],
    ]


def write_cells(book: Book, sheet: Any, top: int, chart: Chart) -> int:
    """The chart's title, then four columns a series. Gives the rows used."""
    book.write_cell(sheet, top, 0, chart.full_title, bold=True)
    headings, columns = [], []
    error_shown = "plain" if chart.y_shown == "day" else chart.y_shown
    for series in chart.drawn:
        headings += [chart.x_label, series.name, *(("Error above", "Error below") if series.has_errors else ("", ""))]
        formats = (chart.x_shown, _y_shown(chart, series), error_shown, error_shown)
        columns += [Cells(*each) for each in zip(_columns(chart, series), formats, strict=True)]
    book.write_header(sheet, top + 1, headings)
    return book.write_columns(sheet, top + 2, columns, {}) + 3


def build(book: Book, cells: str, top: int, chart: Chart) -> Any:
    stacking = {} if chart.side_by_side else {"subtype": "stacked"}
    main = book.file.add_chart(
        {"type": "column", **stacking}
        if chart.has_bars
        else {"type": "line"}
        if chart.categories
        else {"type": "scatter", "subtype": "straight_with_markers"}
    )
    lines = book.file.add_chart({"type": "line"}) if chart.has_bars else main
    for number, each in enumerate(chart.drawn):
        x, y, above, below = (
            [cells, top + 2, 4 * number + part, top + 1 + len(each.x), 4 * number + part] for part in range(4)
        )
        series = {"name": [cells, top + 1, 4 * number + 1], "categories": x, "values": y} | _look(each)
        x_data, y_data, *_ = _columns(chart, each)
        series |= {"categories_data": x_data, "values_data": ["" if value is None else value for value in y_data]}
        if each.has_errors:
            bars: dict[str, Any] = {"type": "custom"}
            for side, place, values in (("plus", above, each.errors), ("minus", below, each.below)):
                # Here a list would be taken for the errors themselves, and not for their cells.
                bars[f"{side}_values"] = f"={quote_sheetname(cells)}!{xl_range_abs(*place[1:])}"
                bars[f"{side}_data"] = [value or 0 for value in values]
            series["y_error_bars"] = bars
        (main if each.kind == "bars" else lines).add_series(series)
    if lines is not main and lines.series:
        main.combine(lines)
    plain = {"name_font": {"bold": False}}
    least = None if chart.has_negatives else chart.y_least + (_DAY_ZERO if chart.y_shown == "day" else 0)
    main.set_title({"name": [cells, top, 0], "data": [chart.full_title], "name_font": {"size": 12}})
    main.set_x_axis(
        plain | {"name": chart.x_label, "num_format": NUMBER_FORMATS[chart.x_shown], "label_position": "low"}
    )
    main.set_y_axis(
        plain
        | {"name": chart.y_label, "num_format": NUMBER_FORMATS[chart.y_shown], "min": least}
        | {"major_gridlines": {"visible": True, "line": {"color": "#E5E5E5"}}}
    )
    in_legend = sorted(chart.drawn, key=lambda each: each.kind != "bars")
    unnamed = [number for number, each in enumerate(in_legend) if not each.name]
    main.set_legend(
        {"position": "bottom", "delete_series": unnamed} if len(chart.drawn) - len(unnamed) > 1 else {"none": True}
    )
    main.set_size({"width": _WIDTH, "height": _HEIGHT})
    return main


def write(book: Book, sheet: Any, cells: Any, charts: list[Chart], top: int) -> None:
    """Draw the charts on `sheet`, each stock's together, from values written to `cells` below `top`."""
    sheet.hide_gridlines(2)
    sheet.set_portrait()
    cells.set_column(0, 4 * max(len(chart.drawn) for chart in charts), 14)
    row, breaks = 0, []
    for _, own in groupby(sorted(charts, key=lambda chart: chart.stock or ""), key=lambda chart: chart.stock):
        for number, chart in enumerate(own):
            if number % _ACROSS == 0:
                start, row = row, row + _HEIGHT // _ROW_PIXELS + 1
                breaks.append(row)
            column = number % _ACROSS * (_WIDTH // _COLUMN_PIXELS + 1)
            sheet.insert_chart(start, column, build(book, cells.name, top, chart), {"description": chart.caption})
            top += write_cells(book, cells, top, chart)
    sheet.set_h_pagebreaks(breaks[3::4])
