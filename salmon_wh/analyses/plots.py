"""Quick charts of a result, for a notebook. The report draws its own, from the stored rows."""

from collections.abc import Callable
from textwrap import fill
from typing import TYPE_CHECKING, Any

from salmon_wh.warehouse.rows import Rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure

_FEW_LABELS = 6


def _as_text(text: object) -> str:
    """Matplotlib would read a name with dollar signs as a formula."""
    return str(text).replace("$", r"\$")


def figure(title: str, draw: Callable[["Axes"], None], axes: "Axes | None") -> "Figure":
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.figure(layout="constrained").subplots()
    draw(axes)
    axes.set_title(_as_text(fill(title, 80)), fontsize="small")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small")
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_view_interval()[1] >= 5000:
            axis.set_major_formatter("{x:,.0f}")
    whole: Any = axes.figure
    return whole.figure  # type: ignore[no-any-return]


def intervals(
    axes: "Axes", rows: Rows, by: str, estimate: str, lower: str = "lower", upper: str = "upper", label: str = ""
) -> None:
    """A point for each row's estimate, with a line for its interval where the rows have one."""
    known = [row for row in rows.to_dicts() if row[estimate] is not None]
    places = [row[by] if isinstance(row[by], int | float) else _as_text(row[by] or "all") for row in known]
    (points,) = axes.plot(places, [row[estimate] for row in known], "o", label=label)
    lows, highs = ([row[estimate] if row.get(end) is None else row[end] for row in known] for end in (lower, upper))
    axes.vlines(places, lows, highs, color=points.get_color())
    axes.set(xlabel=by.capitalize(), ylabel=estimate.replace("_", " ").capitalize())
    if len(places) > _FEW_LABELS and isinstance(places[0], str):
        axes.tick_params("x", labelrotation=90)
