"""A chart's marks lie where its axes say that their values are."""

import math

import lxml.etree
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from salmon_wh.output import drawing, png_charts, svg_charts
from salmon_wh.output.charts import BLACK, BLUE, ORANGE, RED, Band, Chart, Series
from salmon_wh.output.drawing import Label, Shape

YEARS = [2000, 2001, 2002]
CHART = Chart(
    "A",
    "Run",
    "",
    "Year",
    "<Fish>",
    [
        Series("Spawners", "bars", YEARS, [100, None, 300], BLUE),
        Series("Catch", "bars", YEARS, [50, 20, 10], ORANGE, [10, None, 40], errors_below=[200, None, 5]),
        Series("Goal", "line", YEARS, [200, None, 200], RED),
    ],
    band=Band("Range", 100, 200),
)


def values(laid_out, colour):
    """The heights in the first shape of that colour, read off the labels of the axis."""
    labels = [each for each in laid_out.marks if isinstance(each, Label) and each.anchor == "end"]
    (low, start), (high, end) = ((float(each.text), each.y - 3.2) for each in labels[:2])
    shape = next(each for each in laid_out.marks if isinstance(each, Shape) and each.colour == colour)
    return [sorted({round(low + (y - start) * (high - low) / (end - start)) for _, y in path}) for path in shape.paths]


def test_bars_are_stacked_and_gaps_are_left():
    laid_out = drawing.of(CHART)
    assert values(laid_out, BLUE) == [[0, 100], [0, 300]]
    assert values(laid_out, ORANGE) == [[100, 150], [0, 20], [300, 310]]
    assert values(laid_out, BLACK) == [[0, 160], [305, 350]]
    assert values(laid_out, RED) == [[200], [200]]


def test_both_kinds_of_picture_show_that_layout():
    assert "<Fish>" in lxml.etree.fromstring(svg_charts.svg(CHART)).itertext()
    laid_out, picture = drawing.of(CHART), Image.open(png_charts.png(CHART)[0])
    scale = picture.width / laid_out.width
    for fish, colour in ((50, BLUE), (125, ORANGE), (290, "#FFFFFF")):
        pixel = picture.getpixel((scale * laid_out.x.at(2000.2), scale * laid_out.y.at(fish)))
        assert "#{:02X}{:02X}{:02X}".format(*pixel) == colour


@given(
    st.lists(st.none() | st.integers(-(10**9), 10**9).map(lambda count: count / 1000), min_size=1, max_size=5),
    st.sampled_from(["bars", "points", "line"]),
    st.sampled_from(["fish", "percent", "ratio"]),
)
def test_any_values_are_drawn_within_axes_whose_labels_are_true(heights, kind, shown):
    series = Series("A", kind, range(len(heights)), heights, BLUE)
    y = drawing.of(Chart(None, "", "", "", "", [series], y_shown=shown)).y
    assert all(y.low <= value <= y.high for value in heights if value is not None) and math.isfinite(y.high - y.low)
    for value, label in drawing.ticks(y.low, y.high, shown, 7).items():
        assert float(label.replace(",", "").rstrip("%")) == pytest.approx(100 * value if shown == "percent" else value)
