"""Charts as pictures, for the report: SVG for HTML, and PNG for Word."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO, StringIO
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter, StrMethodFormatter

from salmon_wh.output.content import Chart, day_as_date

WIDTH = 7.2  # In inches.

_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "salmon-wh",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titley": 1.0,  # Else every label is measured again, to place a title that is not there.
}


def _draw(axes: Axes, chart: Chart) -> None:
    bars = [each for each in chart.drawn if each.kind == "bars"]
    stacked = np.zeros(len(bars[0].x) if bars else 0)
    if chart.band:
        axes.axhspan(chart.band.low, chart.band.high, color="#BFE6D9", linewidth=0, zorder=0.8, label=chart.band.name)
    for each in chart.drawn:
        x, y = np.array(each.x, dtype=float), np.array(each.y, dtype=float)
        known, tops = ~np.isnan(y), y
        if each.kind == "bars":
            width = 0.8 / len(bars) if chart.side_by_side else 0.8
            x = x + (bars.index(each) - (len(bars) - 1) / 2) * width * chart.side_by_side
            tops, left, right = stacked + y, x - width / 2, x + width / 2
            corners = np.array([(left, stacked), (left, tops), (right, tops), (right, stacked)]).transpose(2, 0, 1)
            # One collection is drawn several times as fast as a patch for each bar.
            axes.add_collection(PolyCollection(list(corners[known]), color=each.colour, linewidth=0, label=each.name))
            axes.autoscale_view()
            stacked = stacked + np.nan_to_num(y) * (not chart.side_by_side)
        elif each.kind == "points":
            axes.plot(x, y, "o", color=each.colour, markersize=4.5, label=each.name)
        else:
            steps = "steps-mid" if bars else "default"
            axes.plot(
                x,
                y,
                {"dashes": "--", "dots": ":"}.get(each.kind, "-"),
                color=each.colour,
                linewidth=1.4,
                drawstyle=steps,
                label=each.name,
            )
        if each.has_errors:
            above, below = np.array(each.errors, dtype=float), np.array(each.below, dtype=float)
            floor = -np.inf if (y[known] < 0).any() else 0  # Fish cannot be negative, but an anomaly can.
            axes.vlines(x, np.maximum(tops - below, floor), tops + above, color="#222222", linewidth=0.9)
        for label, *point in zip(each.labels, x, y, strict=False):
            axes.annotate(
                label, (point[0], point[1]), xytext=(3, 3), textcoords="offset points", fontsize=7, color="#444444"
            )


def _is_crowded(chart: Chart) -> bool:
    return any(len(word) > 90 / len(chart.categories) for name in chart.categories for word in name.split())


def _names(chart: Chart) -> list[str]:
    return ([chart.band.name] if chart.band else []) + [each.name for each in chart.drawn if each.name]


def _legend_columns(names: list[str], width: float) -> int:
    room = int(92 * width / WIDTH)
    return (
        8
        if sum(len(name) + 7 for name in names) < room
        else max(room // (max(map(len, names)) + (7 if width == WIDTH else 4)), 1)
    )


def _dress(axes: Axes, chart: Chart, width: float) -> None:
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.grid(axis="y", color="#E8E8E8")
    for axis, shown in ((axes.xaxis, chart.x_shown), (axes.yaxis, chart.y_shown)):
        if shown in ("fish", "plain"):
            axis.set_major_locator(
                MaxNLocator(7 if width == WIDTH else 5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
            )
            axis.set_major_formatter(StrMethodFormatter("{x:,.0f}" if shown == "fish" else "{x:.0f}"))
        elif shown == "percent":
            axis.set_major_formatter(PercentFormatter(1))
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        elif shown == "day":
            axis.set_major_formatter(FuncFormatter(lambda day, _: f"{day_as_date(day):%d %b}".lstrip("0")))
    if chart.categories:
        labels = [
            textwrap.shorten(name, 30, placeholder="...")
            if _is_crowded(chart)
            else textwrap.fill(name, 90 // len(chart.categories), break_long_words=False)
            for name in chart.categories
        ]
        slant: Any = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if _is_crowded(chart) else {}
        axes.set_xticks(range(len(labels)), labels, fontsize=8, **slant)
        axes.set_xlim(-0.6, len(labels) - 0.4)
    if chart.x_shown == "fish":
        axes.set_xlim(left=0)
    if all(value >= 0 for each in chart.drawn for value in each.y if value is not None):
        axes.set_ylim(bottom=chart.y_least)
    else:
        axes.axhline(0, color="#222222", linewidth=0.7)
    if len(named := _names(chart)) > 1:
        axes.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=_legend_columns(named, width),
            fontsize=9 if width == WIDTH else 7.5,
            frameon=False,
            borderaxespad=0.2,
            columnspacing=1.2,
            handlelength=1.6,
        )


@contextmanager
def _figure(chart: Chart, is_panel: bool) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser draws the text, with its own fonts.
        named, width = _names(chart), WIDTH / (1 + is_panel)
        under = 0.48 + (0.65 if _is_crowded(chart) else 0.25 * bool(chart.categories and chart.x_label))
        over = 0.3 + 0.18 * (max(len(named) - 1, 0) // _legend_columns(named, width))
        under, over, inside = (0.28, 0.62, 1.3) if is_panel else (under, over, 1.92 if chart.has_bars else 2.6)
        height = under + over + inside
        figure = Figure(figsize=(width, height))
        greatest = max((value or 0 for each in chart.drawn for value in each.y), default=0)
        left = (0.9 if greatest < 4e5 else 1.08 if greatest < 4e7 else 1.19) / width - 0.03 * is_panel
        axes = figure.add_axes((left, under / height, 0.97 - left, inside / height))
        _draw(axes, chart)
        _dress(axes, chart, width)
        # A label that has no place given is placed by measuring every tick's, which is slow.
        axes.yaxis.set_label_coords(0.2 / width, (under + inside / 2) / height, figure.transFigure)
        if not chart.categories:
            axes.xaxis.set_label_coords(0.5, -0.28 / inside)
        if is_panel:
            axes.set_xlabel("")
            figure.text(
                left, 1 - 0.06 / height, textwrap.shorten(chart.stock or chart.title, 36), va="top", weight="bold"
            )
        yield figure


class Plot(NamedTuple):
    """A chart's SVG, with where its values lie in it, so that a page can put controls on them."""

    svg: str
    box: tuple[float, float, float, float]  # The axes' left, bottom, width and height, as shares of the picture.
    x_limits: tuple[float, float]
    y_limits: tuple[float, float]

    def across(self, x: float) -> float:
        return self.box[0] + self.box[2] * (x - self.x_limits[0]) / (self.x_limits[1] - self.x_limits[0])

    def up(self, y: float) -> float:
        return self.box[1] + self.box[3] * (y - self.y_limits[0]) / (self.y_limits[1] - self.y_limits[0])


def plot(chart: Chart, *, is_panel: bool = False) -> Plot:
    with _figure(chart, is_panel) as figure:
        text, (axes,) = StringIO(), figure.axes
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    whole = text.getvalue()
    return Plot(whole[whole.index("<svg") :], axes.get_position().bounds, axes.get_xlim(), axes.get_ylim())


def svg(chart: Chart, *, is_panel: bool = False) -> str:
    return plot(chart, is_panel=is_panel).svg


def png(chart: Chart, *, is_panel: bool = False) -> tuple[BytesIO, float]:
    """The picture, and its height over its width."""
    with _figure(chart, is_panel) as figure:
        picture = BytesIO()
        figure.savefig(picture, format="png", dpi=200, metadata={"Software": None})
    return picture, figure.get_figheight() / figure.get_figwidth()
