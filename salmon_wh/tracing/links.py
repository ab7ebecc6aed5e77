"""The files in traces/, which say for each column of a view which rows it comes from. See docs/tracing.md."""

import re
import tomllib
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from salmon_wh.warehouse import bundled

ASSUMPTION = "assumption"

_LINK = re.compile(r"(?:([\w/]+)\.)?(\w+)(?: by (.+?))?(?: where (.+))?")
_TOP_LEVEL_COMMA = re.compile(r", (?![^()]*\))")


@dataclass(frozen=True)
class Link:
    """From a row to the rows that it draws on."""

    role: str
    relation: str | None  # None for the row itself.
    column: str  # For an assumption, its name.
    matches: tuple[tuple[str, str], ...]  # A column of those rows, and the SQL on this row that it equals.
    where: str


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


@dataclass(frozen=True)
class Declared:
    """A view or table; or a part of a view, named view/part: one of its WITH queries, or a query on them."""

    key: tuple[str, ...] | None = None
    exposes: str = ""
    sql: str = ""
    columns: dict[str, list[Case]] = field(default_factory=dict)


def _link(view: str, role: str, text: str) -> Link:
    parsed = _LINK.fullmatch(" ".join(text.split()))
    if not parsed:
        raise ValueError(f"traces/{view}.toml has a link that cannot be read: {text}")
    relation, column, by, where = parsed.groups()
    matches = {"stock": "stock", "year": "year"} if relation == ASSUMPTION else {}
    for each in _TOP_LEVEL_COMMA.split(by) if by else ():
        for match in ("load_id", "sheet", "line") if each == "source" else (each,):
            name, _, expression = match.partition("=")
            matches[name] = expression or name
    if relation and relation.startswith("/"):
        relation = view + relation
    return Link(role, relation, column, tuple(matches.items()), where or "true")


def _case(view: str, column: str, entry: dict[str, Any]) -> Case:
    entry = dict(entry)
    links = [(role, text) for role, own in entry.pop("of", {}).items() for text in ([own] if type(own) is str else own)]
    links += [(ASSUMPTION, f"{ASSUMPTION}.{text}") for text in entry.pop("under", ())]
    is_gap = entry.pop("is_gap", False)
    texts = {name: own.replace("{column}", column) for name, own in entry.items()}
    return Case(
        formula=texts.pop("is", None),
        is_gap=is_gap,
        links=tuple(
            _link(view, role.replace("{column}", column), text.replace("{column}", column)) for role, text in links
        ),
        **texts,
    )


def _declared(key: str | None = None, exposes: str = "", sql: str = "") -> Declared:
    return Declared(None if key is None else tuple(key.split(", ")), exposes, sql)


@cache
def declared() -> dict[str, Declared]:
    found = {}
    for path in sorted(bundled.folder("traces").rglob("*.toml")):
        view, content = path.stem, tomllib.loads(path.read_text("utf-8"))
        found[view] = _declared(**content.pop("view", {}))
        found |= {f"{view}/{part}": _declared(**entry) for part, entry in content.pop("parts", {}).items()}
        for heading, entries in content.items():
            part, _, columns = heading.rpartition(".")
            own = found.setdefault(f"{view}/{part}" if part else view, Declared())
            for column in columns.split(", "):
                own.columns.setdefault(column, []).extend(_case(view, column, entry) for entry in entries)
    return found


def of(relation: str) -> Declared:
    return declared().get(relation, Declared())
