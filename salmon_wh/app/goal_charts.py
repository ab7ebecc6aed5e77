"""A goal's two charts, with controls laid over them: broods to click, and bounds to drag."""

import json
from typing import TYPE_CHECKING

from htmltools import HTML, Tag, tags

from salmon_wh.app import forms, parts
from salmon_wh.output import drawing, svg_charts
from salmon_wh.output.content import Chart
from salmon_wh.output.drawing import Drawing
from salmon_wh.output.report import cells

if TYPE_CHECKING:
    from salmon_wh.output.excerpts import GoalView


def _picture(chart: Chart, plot: Drawing) -> Tag:
    return tags.div(HTML(svg_charts.written(plot)), role="img", aria_label=cells.described(chart))


def curve(view: "GoalView") -> Tag | None:
    if not view.curve:
        return None
    plot, points = drawing.of(view.curve), []
    for row in view.broods:
        year, is_out = row["brood_year"], bool(row["left_out"])
        label = f"Put the brood of {year} back" if is_out else f"Leave out the brood of {year}"
        tip = f"{label}: {row['spawners']:,.0f} spawners, {row['recruits']:,.0f} recruits."
        left, top = plot.x.at(row["spawners"]) / plot.width, plot.y.at(row["recruits"]) / plot.height
        style = f"left: {left:.2%}; bottom: {1 - top:.2%}"
        brood = {"year": year, "is_out": is_out}
        points.append(parts.button(None, "toggle", tip, brood, aria_label=label, style=style, class_="brood"))
    picture = _picture(view.curve, plot)
    told = "Click a brood to leave it out, or a grey one to put it back." if points else view.curve.caption
    caption = tags.figcaption(tags.strong("Spawners and recruits. "), told)
    return tags.figure(caption, tags.div(picture, *points, class_="plot"))


def profile(view: "GoalView") -> Tag | None:
    """The bounds move in the steps of the stored profile, so that each chance shown is a stored one."""
    if not view.profile:
        return None
    plot, grid = drawing.of(view.profile), view.profile.series[0].x
    bounds = {"lower": view.lower} | ({"upper": view.upper} if view.upper else {})
    handles = [
        tags.input(
            type="range",
            min=0,
            max=grid[-1],
            step=grid[1],
            value=fish,
            data_exact=fish,
            data_end=end,
            aria_label=f"{end.capitalize()} bound",
            title=f"Drag the {end} bound, or use the arrow keys.",
        )
        for end, fish in bounds.items()
    ]
    left, right = plot.x.at(0) / plot.width, plot.x.at(grid[-1]) / plot.width
    top, bottom = plot.y.end / plot.height, plot.y.start / plot.height
    style = f"left: {left:.2%}; width: {right - left:.2%}; bottom: {1 - bottom:.2%}; height: {bottom - top:.2%}"
    picture = _picture(view.profile, plot)
    cells = [tags.td() for _ in range(3)]
    rows = (tags.tr(tags.th(f"{end.capitalize()} bound", scope="row"), *cells, data_end=end) for end in bounds)
    columns = ("Spawners", "Chance of a high yield", "Chance of overfishing")
    headings = tags.tr(tags.td(), *(tags.th(each, scope="col") for each in columns))
    button = forms.submit("Use this range", "Store it as the goal, in the place of the rule's.")
    button.attrs["disabled"] = ""
    use = forms.form("propose", tags.input(type="hidden", name="range"), button)
    told = f"Drag a bound to see the chances move. {view.profile.caption}"
    return tags.figure(
        tags.figcaption(tags.strong("Yield profile. "), told),
        tags.div(picture, tags.div(tags.div(class_="range"), *handles, class_="bounds", style=style), class_="plot"),
        tags.div(tags.table(headings, *rows, aria_live="polite"), use, class_="chances"),
        data_chances=json.dumps(view.chances.rows),
    )
