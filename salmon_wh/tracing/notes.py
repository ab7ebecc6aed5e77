"""Read a model's links from its SQL, and from the --: notes in its file. docs/trace-notes.md describes the notes."""

import re
from collections.abc import Iterator

from salmon_wh.tracing import columns, formulas, queries
from salmon_wh.tracing.links import ASSUMPTION, Case, Declared, Link, Matches, key_of
from salmon_wh.warehouse import catalog

_HEADING = re.compile(r"(?:(\w+)\.)?(\w+(?:, \w+)*)(?: = (.+?))?(?: given (\w+))?(?: if (.+))?")
_SETTING = re.compile(r"@(?:(\w+) )??(main|key|shows|is) (.+)")
_LINK = re.compile(r"(?:([\w/]+)\.)?(\w+)(?: by (.+?))?(?: where (.+))?")
_TOP_LEVEL_COMMA = re.compile(r", (?![^()]*\))")
_REMARKS = {"Warning": "warns", "Gap": "warns", "If it differs": "differs"}


def _carried(view: str, target: str) -> dict[str, str]:
    """The columns of an input that a view's key passes on, each with its name there."""
    origins = {name: columns.of(view)[name] for name in key_of(view)}
    return {
        column: name for name, own in origins.items() for each, column in own.columns if each == target and own.is_copy
    }


def _by_keys(view: str, target: str) -> Matches:
    own = _carried(view, target) | {name: name for name in key_of(view)}
    return tuple((name, own[name]) for name in key_of(target) if name in own)


def _link(view: str, role: str, text: str) -> Link:
    if not (parsed := _LINK.fullmatch(text)):
        raise ValueError(f"{view}.sql has a link that cannot be read: {text}")
    relation, column, by, where = parsed.groups()
    if relation and relation.startswith("/"):
        relation = view + relation
    matches = {"stock": "stock", "year": "year"} if relation == ASSUMPTION else {}
    if relation and relation != ASSUMPTION and not by:
        matches = dict(_by_keys(view, relation))
    for each in _TOP_LEVEL_COMMA.split(by) if by and by != "nothing" else ():
        for match in ("load_id", "sheet", "line") if each == "source" else (each,):
            name, _, expression = match.partition("=")
            matches[name] = expression or name
    if where and "that." not in where:
        return Link(role, relation, column, tuple(matches.items()), when=where)
    return Link(role, relation, column, tuple(matches.items()), where or "true")


def _implied(view: str, column: str, role: str, shown: str | None) -> Link:
    """A role with no link is another column of the row; or else the input that the SQL computes this column from."""
    if shown is None or (role != column and role in (*columns.of(view), *re.findall(r"\w+", shown))):
        return Link(role, None, role)
    inputs = [each for each in columns.of(view).get(column, columns.Origin()).columns if each[0] != columns.TEXT]
    if len(found := [each for each in inputs if role in each] or inputs) != 1:
        raise ValueError(f"{view}.sql must say where the {role} of its {column} comes from.")
    return _link(view, role, ".".join(found[0]))


def _case(view: str, column: str, lines: list[str], shown: str | None) -> Case:
    """`shown` holds the further columns of the row, and is None for a part of a view."""
    heading, *details = (line.replace("{column}", column) for line in lines)
    parsed = _HEADING.fullmatch(heading)
    assert parsed
    formula, has, when = parsed.groups()[2:]
    texts: dict[str, str] = {}
    links: list[Link] = []
    for line in details:
        label, _, remark = line.partition(": ")
        if line.startswith('"'):
            texts["says"] = line[1:-1]
        elif label in _REMARKS:
            texts[_REMARKS[label]] = remark
        elif line.startswith("under "):
            links += [_link(view, ASSUMPTION, f"{ASSUMPTION}.{each}") for each in line[6:].split("; ")]
        else:
            links += [_link(view, *each.split(" <- ")) for each in line.split("; ")]
    roles = [name for name in dict.fromkeys(re.findall(r"\w+", formula or "")) if name in formulas.roles(formula)]
    if implied := [role for role in roles if all(link.role != role for link in links)]:
        links += [_implied(view, column, role, shown) for role in implied]
        links.sort(key=lambda link: [*roles, link.role].index(link.role))
    is_gap = any(line.startswith("Gap: ") for line in details)
    return Case(when or "true", has, formula, is_gap=is_gap, links=tuple(links), **texts)


def _blocks(notes: tuple[str, ...]) -> Iterator[list[str]]:
    """A heading and the lines that are indented under it. One that is indented further carries on the last."""
    joined = re.sub(r"\n {5,}", " ", "\n".join(notes))
    for block in re.split(r"\n(?= \S)", joined) if notes else ():
        yield [line.strip() for line in block.splitlines()]


def _passed_on(view: str) -> Iterator[tuple[str, Case]]:
    """The columns that are copied from one row of an input, which the view's key names."""
    for name, origin in (
        columns.of(view).items() if view in catalog.derived() and not catalog.relation(view).restates else ()
    ):
        if origin.is_copy and len(origin.columns) == 1 and name not in catalog.relation(view).key:
            ((target, column),) = origin.columns
            if catalog.relation(target).key and {*key_of(target)} <= _carried(view, target).keys():
                link = Link(name, target, column, _by_keys(view, target))
                yield name, Case(f"typeof({name}) = 'DOUBLE'", formula=name, links=(link,))


def read(view: str) -> dict[str, Declared]:
    found = {view: Declared()}
    blocks = list(_blocks(catalog.relation(view).notes))
    for lines in sorted(blocks, key=lambda lines: not lines[0].startswith("@")):
        if not (parsed := _SETTING.fullmatch(lines[0]) or _HEADING.fullmatch(lines[0])):
            raise ValueError(f"{view}.sql has a note that cannot be read: {lines[0]}")
        own = found.setdefault(f"{view}/{parsed[1]}" if parsed[1] else view, Declared())
        if parsed.re is _SETTING:
            value = tuple(parsed[3].split(", ")) if parsed[2] == "key" else parsed[3]
            setattr(own, {"shows": "exposes", "is": "sql"}.get(parsed[2], parsed[2]), value)
            continue
        for column in parsed[2].split(", "):
            own.columns.setdefault(column, []).append(_case(view, column, lines, None if parsed[1] else own.exposes))
    for name, own in found.items() if view in catalog.derived() else ():
        text, part = catalog.relation(view).text, name.partition("/")[2]
        if own.sql:
            own.sql = queries.on_parts(text, own.sql)
        elif part:
            own.sql = queries.part(text, part, own.exposes)
        elif own.exposes:
            own.sql = queries.exposing(text, own.exposes)
    own = found[view]
    own.main = own.main or next(iter(own.columns), "")
    own.columns |= {name: [case] for name, case in _passed_on(view) if name not in own.columns}
    return found
