"""Fish that may be of another kind than the format takes them for."""

import re
from collections.abc import Iterator

from salmon_wh.errors import Choice, Fault
from salmon_wh.ingest.tables import proposals
from salmon_wh.ingest.tables.plan import Plan

_READINGS = {
    "age-sample": "They are fish sampled from the escapement.",
    "catch": "They are the catch itself.",
    "return-by-age": "They are the whole run.",
    "escapement": "They are the escapement.",
    "daily-count": "They are counts of the escapement.",
}


def origins(plan: Plan) -> Iterator[Fault]:
    """A column headed Hatchery may hold spawners of hatchery origin, or fish that went to a hatchery."""
    shape = plan.sheet.shape
    if shape and "origin" in shape.kinds and plan.format == "escapement" and not plan.options.format:
        named = [heading for own in shape.headings for heading in own.values() if "hatch" in heading.lower()]
        if named and not re.search(r"(?i)origin|spawner", " ".join(named)):
            in_river = Choice("They are of hatchery origin, and are in the river.", {"format": plan.format})
            yield plan.fault("hatchery-column-unclear", in_river, value=named[0])


def kind(plan: Plan) -> Iterator[Fault]:
    """Whether the fish are a sample, a catch, an escapement or the run, where no heading or option says."""
    layout, said = plan.layout, proposals.kinds_named(plan)
    if plan.options.format or "fishery" in {*layout.places, *plan.options.set}:
        return
    is_tally = plan.format == "age-sample" and "fish" in layout.places
    is_of_ages = not said and re.search(r"(?i)(?<![a-z])age(s?(?![a-z])|comp)", plan.setting.file_name)
    is_bare = not {"gear", "date", "site", "period", "length_mm", "specimen"} & layout.places.keys()
    if "catch" in said and not {"escapement", "run", "brood"} & {*said} and plan.format in _READINGS:
        choices = [Choice(_READINGS[name], {"format": name}) for name in ("catch", plan.format)]
        if plan.format == "age-sample":
            (*_, fishery) = proposals.for_lacking(("fishery",), plan)
            options = {"format": plan.format, **fishery.options}
            sampled = Choice(f"They are a sample of a catch. {fishery.means}", options)
            choices = [choices[0], sampled, choices[1]] if is_tally and "sample" not in said else [sampled, choices[1]]
        code = "may-be-a-catch"
    elif is_tally and is_bare and plan.sheet.shape and "age" in plan.sheet.shape.kinds and "sample" not in said:
        choices = [Choice(_READINGS[name], {"format": name}) for name in ("age-sample", "return-by-age", "catch")]
        choices.sort(key=lambda each: each.options["format"] != "return-by-age" or "run" not in said)
        code = "fish-by-age-unclear"
    elif plan.format == "return-table" and ("sample" in said or is_of_ages) and "spawners" not in layout.places:
        sampled = Choice(_READINGS["age-sample"], {"format": "age-sample"})
        choices = [sampled, Choice(_READINGS["return-by-age"], {"format": plan.format})]
        code = "may-be-a-sample"
    else:
        return
    formats = list(dict.fromkeys(each.options["format"] for each in choices))
    yield plan.fault(code, *choices, format=plan.format, formats=formats)
