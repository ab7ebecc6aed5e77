"""Work out whose fish a mixed fishery caught, from tags, scales, genotypes or given shares."""

from typing import Any, NamedTuple

from htmltools import HTML, Tag, tags

from salmon_wh.analyses import analysis
from salmon_wh.api import Warehouse
from salmon_wh.app import forms, parts
from salmon_wh.app.desk import Screen
from salmon_wh.app.forms import Field

ORDER, TITLE = 5, "Mixed catches"
_LABELS = {
    "species": "Species",
    "year": "Year",
    "model": "Loss of tags",
    "vary": "Doubt the stock",
    "method": "Estimate",
    "characters": "Characters",
    "prior": "Prior",
    "least_loci": "Least loci scored",
    "mixtures": "Mixtures",
    "size": "Fish in each",
}
_CHOICES = {
    "model": {"auto": "As the data allow", "delayed": "At once, and by the day", "by-area": "One rate for each area"},
    "method": {"corrected": "Corrected for errors", "likelihood": "Maximum likelihood"},
    "prior": {"rubias": "Each collection (rubias)", "adfg": "Each group (ADF&G)"},
}


class _Form(NamedTuple):
    title: str
    options: tuple[str, ...]
    button: str = "Estimate the shares"


_FORMS = {
    "compose tags": _Form("From tag returns", ("species", "year", "model", "vary")),
    "compose scales": _Form("From scale patterns", ("species", "year", "method", "characters")),
    "compose genetics": _Form("From genotypes", ("species", "year", "prior", "least_loci")),
    "compose baseline": _Form("Test the baseline", ("species", "mixtures", "size", "least_loci"), "Test it"),
    "compose readers": _Form("Compare the scale readers", ("species", "year"), "Compare them"),
}
COMMANDS = {method: form.title for method, form in _FORMS.items()}


def page() -> Tag:
    return tags.div(tags.aside(parts.slot(__name__, "forms")), parts.slot(__name__, "shares"), class_="with-form")


def _fields(method: str) -> list[Field]:
    return [forms.option(method, name, _LABELS[name], _CHOICES.get(name)) for name in _FORMS[method].options]


def _stored(wh: Warehouse, scenario: str) -> tuple[list[str], str]:
    with_data = wh.sql("SELECT DISTINCT analysis FROM composition_input").column("analysis")
    with_data += ["compose baseline"] * bool(wh.sql("SELECT 1 FROM genotype WHERE stock IS NOT NULL LIMIT 1"))
    methods = [each for each in _FORMS if each in with_data]
    if items := wh.excerpt("finding of mixed_catches", "composition", "allocation", "genetics", scenario=scenario):
        steps = [step for method in _FORMS for step in wh.steps(method)]
        return methods, parts.joined(parts.excerpt(items), parts.repeating(*steps))
    if methods:
        return methods, parts.empty("No shares yet", "Press “Estimate the shares”.", to_data=False)
    advice = (
        "Load the mixed catch by fishery and year, with no stock named; and one of these:",
        "Genotypes of a baseline and of the catch, in rubias's layout or as Genepop files.",
        "Shares from another study: fishery, year, stock, share and SE.",
        "Adult tags: their releases and recoveries, and each stock's terminal catch and spawners.",
        "Scale measurements, of fish of known stock and of the mixed catch.",
    )
    return methods, parts.empty("There is no sample of a mixed catch yet", *advice)


def server(screen: Screen) -> None:
    def form(method: str) -> Tag:
        button = forms.submit(_FORMS[method].button, analysis.named(method).help)
        return forms.form("compose", tags.h2(_FORMS[method].title), *forms.drawn(_fields(method)), button, by=method)

    def show(stored: tuple[list[str], str]) -> None:
        methods, shares = stored
        if screen.needs_forms(methods):
            screen.show("forms", *map(form, methods))
        screen.show("shares", HTML(shares))

    screen.on_refresh(lambda: screen.view("Reading the shares", _stored, screen.desk.scenario, then=show))

    @screen.on
    def compose(given: dict[str, Any]) -> None:
        fields = _fields(given["by"])
        screen.labels = forms.labels(fields)
        screen.analyse("Estimating the shares", given["by"], **forms.read(fields, given))
