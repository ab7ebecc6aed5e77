"""Charts as SVG, for the report."""

import warnings
from io import StringIO
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from salmon_wh.output.content import Chart

_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "salmon-wh",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
}


def _draw(axes: Axes, chart: Chart) -> None:
    bars = [each for each in chart.drawn if each.kind == "bars"]
    stacked = np.zeros(len(bars[0].x) if bars else 0)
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
                "--" if each.kind == "dashes" else "-",
                color=each.colour,
                linewidth=1.4,
                drawstyle=steps,
                label=each.name,
            )
        if any(each.errors):
            errors = np.array(each.errors, dtype=float)
            axes.vlines(x, np.maximum(tops - errors, 0), tops + errors, color="#222222", linewidth=0.9)
        for label, *point in zip(each.labels, x, y, strict=False):
            axes.annotate(
                label, (point[0], point[1]), xytext=(3, 3), textcoords="offset points", fontsize=7, color="#444444"
            )


def _dress(axes: Axes, chart: Chart) -> None:
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.grid(axis="y", color="#E8E8E8")
    for axis, shown in ((axes.xaxis, chart.x_shown), (axes.yaxis, chart.y_shown)):
        if shown in ("fish", "plain"):
            axis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
            axis.set_major_formatter(StrMethodFormatter("{x:,.0f}" if shown == "fish" else "{x:.0f}"))
        elif shown == "percent":
            axis.set_major_formatter(PercentFormatter(1))
    if chart.x_shown == "fish":
        axes.set_xlim(left=0)
    if all(value >= 0 for each in chart.drawn for value in each.y if value is not None):
        axes.set_ylim(bottom=0)
    else:
        axes.axhline(0, color="#222222", linewidth=0.7)
    if len(chart.drawn) > 1:
        axes.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=8,
            frameon=False,
            borderaxespad=0.2,
            columnspacing=1.2,
            handlelength=1.6,
        )


def svg(chart: Chart) -> str:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser draws the text, with its own fonts.
        figure = Figure(figsize=(7.2, 2.7 if chart.has_bars else 3.8))
        height = figure.get_figheight()
        axes = figure.add_axes((0.125, 0.48 / height, 0.855, 1 - 0.78 / height))
        _draw(axes, chart)
        _dress(axes, chart)
        text = StringIO()
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return text.getvalue()[text.getvalue().index("<svg") :]
