"""Which rows each column of a model comes from: read from its SQL, and from the --: notes in its file.

docs/trace-notes.md describes the notes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from salmon_wh.tracing import columns, formulas
from salmon_wh.warehouse import catalog, kept

ASSUMPTION = "assumption"

_HEADING = re.compile(r"(?:(\w+)\.)?(\w+(?:, \w+)*)(?: = (.+?))?(?: given (\w+))?(?: if (.+))?")
_SETTING = re.compile(r"@(?:(\w+) )??(main|key|shows|is) (.+)")
_LINK = re.compile(r"(?:([\w/]+)\.)?(\w+)(?: by (.+?))?(?: where (.+))?")
_TOP_LEVEL_COMMA = re.compile(r", (?![^()]*\))")
_REMARKS = {"Warning": "warns", "Gap": "warns", "If it differs": "differs"}

Matches = tuple[tuple[str, str], ...]  # A column of the other rows, and the SQL on this row that it equals.


@dataclass(frozen=True)
class Link:
    """From a row to the rows that it draws on."""

    role: str
    relation: str | None  # None for the row itself.
    column: str  # For an assumption, its name.
    matches: Matches = ()
    where: str = "true"


@dataclass(frozen=True)
class Case:
    """One of the ways in which a column gets its value. The first that fits a row is taken."""

    when: str = "true"
    has: str | None = None
    formula: str | None = None
    says: str = ""
    warns: str = ""
    differs: str = ""
    is_gap: bool = False
    links: tuple[Link, ...] = ()


@dataclass
class Declared:
    """A view or table; or a part of a view, named view/part: one of its WITH queries, or a query on them."""

    main: str = ""
    key: tuple[str, ...] = ()
    exposes: str = ""
    sql: str = ""
    columns: dict[str, list[Case]] = field(default_factory=dict)


def key_of(name: str) -> tuple[str, ...]:
    """For a table that declares none: its labels, and the columns within which its rows add up."""
    known = catalog.relation(name.partition("/")[0])
    known = catalog.relation(known.restates or known.name)
    if known.key or known.kind == "VIEW":
        return tuple(each for each in known.key if each != "scenario" or known.kind == "TABLE")
    labels = ("stock", "fishery", "year", "brood_year", "age", "tag_code", *known.adds_up_within, *known.wins_within)
    return tuple(each for each in known.comments if each in labels)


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


@cache
def parts_of(view: str) -> dict[str, Declared]:
    """A view or table, and each of its parts that has notes."""
    return kept.get(f"links_of_{view}", dict[str, Declared], lambda: _read(view))


def _read(view: str) -> dict[str, Declared]:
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
    own = found[view]
    own.main = own.main or next(iter(own.columns), "")
    own.columns |= {name: [case] for name, case in _passed_on(view) if name not in own.columns}
    return found


def of(relation: str) -> Declared:
    view = relation.partition("/")[0]
    return (parts_of(view) if catalog.built_in(view) else {}).get(relation, Declared())
