"""Work out whose fish a mixed fishery caught, from tags, scales, genotypes or given shares."""

from typing import Any

from htmltools import HTML, Tag, tags

from salmon_wh.api import Warehouse
from salmon_wh.app import forms, parts
from salmon_wh.app.desk import Screen
from salmon_wh.app.forms import Field

ORDER, TITLE = 5, "Mixed catches"
_WHICH = (
    Field("species", "Species", "If empty, each that has data.", example="All"),
    Field("year", "Year", "If empty, each that has data.", "whole", example="All"),
)
_LEAST_LOCI = Field(
    "least_loci",
    "Least loci scored",
    "Fish with this share of their loci or less are left out. ADF&G takes 80%.",
    "number",
    example="Keep all",
)
_BUTTONS = {"readers": "Compare them", "baseline": "Test it"}
_METHODS = {
    "tags": (
        "From tag returns",
        Field(
            "model",
            "Loss of tags",
            "Whether tags are also lost day by day on the way home.",
            choices={
                "": "As the data allow",
                "delayed": "At once, and by the day",
                "by-area": "One rate for each area",
            },
        ),
        Field(
            "vary",
            "Doubt the stock",
            "Shows how the shares would move if this stock's expansion were wrong.",
            example="None",
        ),
    ),
    "scales": (
        "From scale patterns",
        Field(
            "method",
            "Estimate",
            "The one that splits the catch. Both are shown.",
            choices={"": "Corrected for errors", "likelihood": "Maximum likelihood"},
        ),
        Field("characters", "Characters", "The measurements to choose among. If empty, all.", example="All"),
    ),
    "genetics": (
        "From genotypes",
        Field(
            "prior",
            "Prior",
            "What is taken to be equally likely before the sample is seen.",
            choices={"": "Each collection (rubias)", "adfg": "Each group (ADF&G)"},
        ),
        _LEAST_LOCI,
    ),
    "baseline": (
        "Test the baseline",
        Field("mixtures", "Mixtures", "How many of known make-up to draw from it.", "whole", example="100"),
        Field("size", "Fish in each", "As many as a real sample has.", "whole", example="200"),
        _LEAST_LOCI,
    ),
    "readers": ("Compare the scale readers",),
}
COMMANDS = {f"compose {method}": str(title) for method, (title, *_) in _METHODS.items()}


def page() -> Tag:
    return tags.div(tags.aside(parts.slot(__name__, "forms")), parts.slot(__name__, "shares"), class_="with-form")


def _fields(method: str) -> list[Field]:
    return [
        *_WHICH[: 1 if method == "baseline" else None],
        *(each for each in _METHODS[method] if isinstance(each, Field)),
    ]


def _stored(wh: Warehouse, scenario: str) -> tuple[list[str], str]:
    with_data = wh.sql("SELECT DISTINCT analysis FROM composition_input").column("analysis")
    with_data += ["compose baseline"] * bool(wh.sql("SELECT 1 FROM genotype WHERE stock IS NOT NULL LIMIT 1"))
    methods = [each for each in _METHODS if f"compose {each}" in with_data]
    if items := wh.excerpt("finding of mixed_catches", "composition", "allocation", "genetics", scenario=scenario):
        steps = [step for method in _METHODS for step in wh.steps(f"compose {method}")]
        return methods, parts.joined(parts.excerpt(items), parts.repeating(*steps))
    if methods:
        return methods, parts.joined(parts.empty("No shares yet", "Press “Estimate the shares”.", to_data=False))
    advice = (
        "Load the mixed catch by fishery and year, with no stock named; and one of these:",
        "Genotypes of a baseline and of the catch, in rubias's layout or as Genepop files.",
        "Shares from another study: fishery, year, stock, share and SE.",
        "Adult tags: their releases and recoveries, and each stock's terminal catch and spawners.",
        "Scale measurements, of fish of known stock and of the mixed catch.",
    )
    return methods, parts.joined(parts.empty("There is no sample of a mixed catch yet", *advice))


def _compose(wh: Warehouse, method: str, scenario: str, options: dict[str, Any]) -> None:
    getattr(wh, f"compose_{method}")(scenario=scenario, **options)


def server(screen: Screen) -> None:
    desk, drawn = screen.desk, list[str]()

    def form(method: str) -> Tag:
        label = _BUTTONS.get(method, "Estimate the shares")
        button = forms.submit(label, "The result is stored for the report. Shares then split the catch.")
        return forms.form(
            "compose", tags.h2(str(_METHODS[method][0])), *forms.drawn(_fields(method)), button, by=method
        )

    @screen.on_refresh
    def _() -> None:
        def then(found: tuple[list[str], str]) -> None:
            if drawn != found[0]:
                drawn[:] = found[0]
                screen.show("forms", *map(form, drawn))
            screen.show("shares", HTML(found[1]))

        screen.view("Reading the shares", _stored, desk.scenario, then=then)

    @screen.on
    def compose(given: dict[str, Any]) -> None:
        fields = _fields(given["by"])
        screen.labels, options = forms.labels(fields), forms.read(fields, given)
        screen.run("Estimating the shares", _compose, given["by"], desk.scenario, options, then=lambda _: None)
