"""Forms whose fields are the keywords of the API. An analysis's fields take all but their labels from its options."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Literal

from htmltools import Tag, TagChild, tags

from salmon_wh.analyses import analysis
from salmon_wh.analyses.options import listed
from salmon_wh.errors import SalmonError

_numbers = count()
Kind = Literal["text", "number", "whole", "tick", "lines"]
_KINDS: dict[type, Kind] = {bool: "tick", int: "whole", float: "number"}


@dataclass(frozen=True)
class Field:
    """A name with a dot in it, such as prior.phi, is an entry of the dictionary before the dot."""

    name: str
    label: str
    help: str
    kind: Kind = "text"
    choices: Mapping[str, str] = field(default_factory=dict)  # Each value with its words. Empty is the default.
    example: str = ""  # Or the default, which a menu with no empty choice starts at.
    when: Mapping[str, Sequence[str]] = field(default_factory=dict)  # The values of other fields that show it.
    resets: Sequence[str] = ()  # The fields that a change to it empties.
    required: bool = False

    def _input(self, value: Any, **shared: Any) -> Tag:
        if self.kind == "tick":
            return tags.input(type="checkbox", checked="" if value else None, **shared)
        if isinstance(value, list | tuple):
            value = ",".join(f"{each:.10g}" if isinstance(each, float) else str(each) for each in value)
        text = "" if value is None else str(value)
        if self.choices:
            choices = {**self.choices, **({text: text} if text and text not in self.choices else {})}
            chosen = text if text in choices else self.example
            options = (tags.option(words, value=each, selected=each == chosen) for each, words in choices.items())
            return tags.select(*options, **shared)
        if self.kind == "lines":
            return tags.textarea(text, placeholder=self.example, spellcheck="false", **shared)
        return tags.input(type="text", value=text, placeholder=self.example, autocomplete="off", **shared)

    def drawn(self, values: Mapping[str, Any] | None = None) -> Tag:
        group, _, entry = self.name.partition(".")
        value = (values or {}).get(group)
        key = f"field-{next(_numbers)}-{id(self):x}"
        control = self._input(
            (value or {}).get(entry) if entry else value,
            id=key,
            name=self.name,
            required="" if self.required else None,
            aria_describedby=f"{key}-help",
            data_resets=" ".join(self.resets) or None,
            data_shiny_no_bind_input="",
        )
        asked = tags.span("?", class_="ask", tabindex="0", aria_hidden="true")
        label = [tags.label(self.label, for_=key), asked, tags.span(self.help, id=f"{key}-help", class_="help")]
        content = [control, *label] if self.kind == "tick" else [*label, control]
        return tags.div(*content, class_=f"field {self.kind}", data_when=json.dumps(self.when) if self.when else None)

    def read(self, given: Any) -> Any:
        if self.kind == "tick":
            return bool(given) or None
        if not (text := str(given or "").strip()) or self.kind not in ("number", "whole"):
            return text or None
        try:
            number = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        except ValueError:
            number = math.nan
        if not math.isfinite(number) or (self.kind == "whole" and number % 1):
            raise SalmonError.of("field-not-a-number", label=self.label, is_whole=self.kind == "whole", given=text)
        return int(number) if self.kind == "whole" else number


def option(of_analysis: str, name: str, label: str, words: Mapping[str, str] | None = None, **layout: Any) -> Field:
    """The field for a declared option. `words` are the labels of its choices, and under "" that of making none."""
    declared, words = analysis.named(of_analysis).options.declared()[name], words or {}
    offered = {each: words.get(each, each) for each in declared.choices or words}
    if "" in words:
        offered = {"": words[""]} | offered
    usual: dict[str, Any] = {"example": ",".join(listed(declared.default or ())), "required": declared.is_required}
    return Field(name, label, declared.help, _KINDS.get(declared.kind, "text"), offered, **usual | layout)


def menu(name: str, label: str, help: str, values: Iterable[object], first: str | None = None) -> Field:
    """Each value is its own words, after an empty one if `first` gives that words."""
    return Field(name, label, help, choices=({"": first} if first else {}) | {str(each): str(each) for each in values})


def drawn(fields: Iterable[Field], values: Mapping[str, Any] | None = None) -> list[Tag]:
    return [each.drawn(values) for each in fields]


def folded(title: str, fields: Sequence[Field], values: Mapping[str, Any]) -> Tag:
    """Open if any of its fields has a value."""
    is_used = any(values.get(each.name.partition(".")[0]) for each in fields)
    return tags.details(tags.summary(title), *drawn(fields, values), open="" if is_used else None)


def submit(label: str, tip: str, *, action: str | None = None, main: bool = True) -> Tag:
    return tags.button(label, type="submit", title=tip, class_="main" if main else None, data_sends=action)


def form(action: str, *content: TagChild, on_change: str | None = None, **given: Any) -> Tag:
    """It calls the screen's action of that name with its fields and what is `given`; `on_change`, as they change."""
    return tags.form(*content, data_sends=action, data_on_change=on_change, data_given=json.dumps(given))


def read(fields: Iterable[Field], given: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that have values."""
    keywords: dict[str, Any] = {}
    for each in fields:
        if (value := each.read(given.get(each.name))) is not None:
            group, _, entry = each.name.partition(".")
            keywords[group] = {**keywords.get(group, {}), entry: value} if entry else value
    return keywords


def labels(fields: Iterable[Field]) -> dict[str, str]:
    """The words for each field, and for each of its choices under "name value"."""
    by_name: dict[str, str] = {}
    for each in fields:
        by_name |= {each.name: each.label} | {f"{each.name} {value}": words for value, words in each.choices.items()}
    return by_name
