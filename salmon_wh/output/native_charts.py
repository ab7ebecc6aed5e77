"""Charts that Excel draws itself, from cells that the reader can see."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from salmon_wh.output.charts import CLEAR, GREEN, Chart, Series
from salmon_wh.output.sheets import NUMBER_FORMATS, Book, Cells

_WIDTH, _HEIGHT, _ACROSS = 640, 360, 2
_DAY_ZERO = 36891  # The last day of 2000.
_COLUMN_PIXELS, _ROW_PIXELS = 64, 20
_SCATTER = {"type": "scatter", "subtype": "straight_with_markers"}


def _drawable(chart: Chart) -> Chart:
    """With two lines in the place of its band."""
    if not chart.band:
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
    return {"line": {"color": series.colour, "width": 1.75, "dash_type": dashes}, "marker": {"type": "none"}}


def _cells(values: Sequence[float | None], shown: str) -> Cells:
    """Excel counts days from the end of 1899."""
    return Cells([value and value + _DAY_ZERO for value in values] if shown == "day" else list(values), shown)


def _columns(chart: Chart, series: Series) -> list[Cells]:
    """Its x, y, and errors above and below. A date's error, or a bar stacked on a date, is a number of days."""
    lengths = "plain" if chart.y_shown == "day" else chart.y_shown
    is_stacked = series.kind == "bars" and not chart.side_by_side and series is not chart.drawn[0]
    x, y = _cells(series.x, chart.x_shown), _cells(series.y, lengths if is_stacked else chart.y_shown)
    if chart.categories:
        x = x._replace(values=[chart.categories[int(place)] for place in series.x])
    return [x, y, _cells(series.errors, lengths), _cells(series.below, lengths)]


def _label(drawn: Any, chart: Chart) -> None:
    """Give it its axes and its legend."""
    plain, grid = {"name_font": {"bold": False}}, {"visible": True, "line": {"color": "#E5E5E5"}}
    least = None if chart.has_negatives else chart.y_least + (_DAY_ZERO if chart.y_shown == "day" else 0)
    x_format, y_format = NUMBER_FORMATS[chart.x_shown], NUMBER_FORMATS[chart.y_shown]
    drawn.set_x_axis(plain | {"name": chart.x_label, "num_format": x_format, "label_position": "low"})
    drawn.set_y_axis(plain | {"name": chart.y_label, "num_format": y_format, "min": least, "major_gridlines": grid})
    in_legend = sorted(chart.drawn, key=lambda each: each.kind != "bars")
    unnamed = [number for number, each in enumerate(in_legend) if not each.name]
    has_legend = len(chart.drawn) - len(unnamed) > 1
    drawn.set_legend({"position": "bottom", "delete_series": unnamed} if has_legend else {"none": True})


class Charts:
    """Each chart's values go on the sheet `values`, under the last one's: its title, then four columns a series."""

    def __init__(self, book: Book, values: Any) -> None:
        self.book, self.values, self.top = book, values, 0

    def _series(self, series: Series, left: int, columns: list[Cells]) -> dict[str, Any]:
        sheet, first, last = self.values.name, self.top + 2, self.top + 1 + len(series.x)
        x, y, above, below = ([sheet, first, place, last, place] for place in range(left, left + 4))
        options = {"name": [sheet, first - 1, left + 1], "categories": x, "values": y} | _look(series)
        options["categories_data"] = columns[0].values
        options["values_data"] = ["" if value is None else value for value in columns[1].values]
        if series.has_errors:
            options["y_error_bars"] = bars = dict[str, Any](type="custom")
            for side, place, errors in (("plus", above, series.errors), ("minus", below, series.below)):
                # Here a list would be taken for the errors themselves, and not for their cells.
                bars[f"{side}_values"] = f"={quote_sheetname(sheet)}!{xl_range_abs(*place[1:])}"
                bars[f"{side}_data"] = [value or 0 for value in errors]
        return options

    def insert(self, sheet: Any, row: int, column: int, chart: Chart, width: int, height: int) -> None:
        chart, new = _drawable(chart), self.book.file.add_chart
        if chart.has_bars:
            main = new({"type": "column"} if chart.side_by_side else {"type": "column", "subtype": "stacked"})
        else:
            main = new({"type": "line"} if chart.categories else _SCATTER)
        lines = new({"type": "line"}) if chart.has_bars else main
        headings, columns = list[str](), list[Cells]()
        for each in chart.drawn:
            cells = _columns(chart, each)
            (main if each.kind == "bars" else lines).add_series(self._series(each, len(columns), cells))
            headings += [chart.x_label, each.name, *(("Error above", "Error below") if each.has_errors else ("", ""))]
            columns += cells
        if lines is not main and lines.series:
            main.combine(lines)
        main.set_title({"name": [self.values.name, self.top, 0], "data": [chart.full_title], "name_font": {"size": 12}})
        main.set_size({"width": width, "height": height})
        _label(main, chart)
        sheet.insert_chart(row, column, main, {"description": chart.caption})
        self.book.write_cell(self.values, self.top, 0, chart.full_title, bold=True)
        self.book.write_header(self.values, self.top + 1, headings)
        self.top += self.book.write_columns(self.values, self.top + 2, columns, {}) + 3

    def fill(self, sheet: Any, charts: list[Chart]) -> None:
        """A sheet of nothing but these charts, each stock's together."""
        sheet.hide_gridlines(2)
        sheet.set_portrait()
        self.values.set_column(0, 4 * max(len(_drawable(chart).drawn) for chart in charts), 14)
        row, breaks = 0, []
        for _, of_stock in groupby(sorted(charts, key=lambda chart: chart.stock or ""), key=lambda chart: chart.stock):
            for number, chart in enumerate(of_stock):
                if number % _ACROSS == 0:
                    start, row = row, row + _HEIGHT // _ROW_PIXELS + 1
                    breaks.append(row)
                self.insert(sheet, start, number % _ACROSS * (_WIDTH // _COLUMN_PIXELS + 1), chart, _WIDTH, _HEIGHT)
        sheet.set_h_pagebreaks(breaks[3::4])
