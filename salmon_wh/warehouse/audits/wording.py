"""Turn the catalogue's texts into SQL, so that a bare client reads the sentences that the command line prints.

It calls no JSON function, since R's client has none.
"""

import re
from collections.abc import Iterable, Iterator
from string import Formatter

from salmon_wh.findings import catalogue, remedies, templates
from salmon_wh.warehouse.quoting import identifier, literal

_NUMBER = r",?(\.\d)?[fg%]"
_REMEDY = r"--|(salmon-wh|assumption|view) "


def _fields(template: str) -> Iterator[tuple[str, str]]:
    """The name and format of each value, at any depth."""
    for _, name, spec, _ in Formatter().parse(template):
        if name and not re.match(_REMEDY, name):
            yield name, spec or ""
        yield from _fields(spec or "")


def _whole(code: str) -> str:
    entry = catalogue.entry(code)
    return f"{entry.text} {entry.advice}".strip()


def _spans(years: str) -> str:
    """As phrases.spans, for years that are distinct and in order."""
    piece = f"""CASE WHEN NOT list_contains({years}, listed - 1) THEN ', ' || listed
        WHEN NOT list_contains({years}, listed + 1) THEN '-' || listed ELSE '' END"""
    return f"substr(array_to_string(list_transform({years}, lambda listed: {piece}), ''), 3)"


def _listed(names: str, most: str) -> str:
    """As phrases.listed."""
    every = f"concat_ws(' and ', nullif(array_to_string({names}[:-2], ', '), ''), {names}[-1])"
    if not most:
        return every
    some = f"format('{{}} and {{:,}} others', array_to_string({names}[:{most} - 1], ', '), len({names}) - {most} + 1)"
    return f"CASE WHEN len({names}) > {most} THEN {some} ELSE {every} END"


def _remedy(name: str, spec: str) -> str:
    """It may hold values that need no quotes in a command, such as numbers."""
    marked = {value: f"__{value}__" for value, _ in _fields(spec)}
    pieces = templates.pieces(f"{{{name}:{spec}}}", marked)
    words = "".join(each if isinstance(each, str) else remedies.command_line(each) for each in pieces)
    return _sentence(re.sub(r"__(\w+)__", r"{\1}", words))


def _field(name: str, spec: str) -> str:
    value, (form, _, rest) = identifier(name), spec.partition(" ")
    is_given = f"""(CASE typeof({value}) WHEN 'VARCHAR' THEN {value}::VARCHAR <> ''
        ELSE TRY_CAST({value} AS DOUBLE) <> 0 END IS TRUE)"""
    tests = {"if": is_given, "unless": f"NOT {is_given}", "one": f"{value} = 1", "many": f"{value} <> 1"}
    if re.match(_REMEDY, name):
        return _remedy(name, spec)
    if form in tests:
        return f"CASE WHEN {tests[form]} THEN {_sentence(rest)} END"
    if form == "years":
        return _spans(value)
    if form == "list":
        return _listed(value, rest)
    if form == "plural":
        return _sentence(f"{{{name}:,}} {rest}{{{name}:many s}}")
    if spec == ",":
        words = f"format('{{:,}}', {value}::BIGINT)"
    elif spec.endswith("%"):
        words = f"format('{{:{spec[:-1]}f}}%', 100 * {value}::DOUBLE)"
    elif re.fullmatch(_NUMBER, spec):
        words = f"format('{{:{spec}}}', {value}::DOUBLE)"
    else:
        assert not spec, f"An audit's text cannot use the form '{spec}'."
        words = f"{value}::VARCHAR"
    return f"coalesce({words}, 'unknown')"


def _sentence(template: str) -> str:
    parts = []
    for before, name, spec, _ in Formatter().parse(template):
        if before:
            parts.append(literal(before))
        if name:
            parts.append(_field(name, spec or ""))
    return parts[0] if len(parts) == 1 else f"concat({', '.join(parts)})"


def value_names(code: str) -> list[str]:
    return list(dict.fromkeys(name for name, _ in _fields(_whole(code))))


def values(codes: Iterable[str]) -> str:
    """A map of each finding's values, as text. Figures have nine digits, since a sum's last bits vary."""
    cases = []
    for code in codes:
        texts = {name: f"{identifier(name)}::VARCHAR" for name in value_names(code)}
        for name, spec in _fields(_whole(code)):
            if re.fullmatch(_NUMBER, spec):
                texts[name] = f"format('{{:.9g}}', {identifier(name)}::DOUBLE)"
        entries = ", ".join(f"{literal(name)}: {text}" for name, text in texts.items())
        cases.append(f"WHEN {literal(code)} THEN MAP {{{entries}}}")
    return f"(CASE code {' '.join(cases)} END)::MAP(VARCHAR, VARCHAR)"


def view(audit: str, codes: tuple[str, ...]) -> str:
    """An audit's SQL, with a sentence and one map in place of its columns of values."""
    sentences = "\n        ".join(f"WHEN {literal(code)} THEN {_sentence(_whole(code))}" for code in codes)
    return f"""SELECT
    severity,
    subject,
    year,
    CASE code
        {sentences}
    END AS finding,
    sources,
    code,  -- Its name in the catalogue of findings.
    {values(codes)} AS finding_values  -- The figures and names in the finding, each as text.
FROM (
{audit}) AS findings
"""
