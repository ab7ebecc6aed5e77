"""The tables, views and macros in schema/ and sql/: their comments, keys and order of building."""

import re
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from salmon_wh.warehouse import bundled

SCENARIO_SCHEMA = "by_scenario"

_TABLE = re.compile(r"((?:^--.*\n)+)(CREATE TABLE (\w+) \(\n(.*\n)+?\));", re.MULTILINE)
_DECLARED = r"(Key|Adds up within|Later load wins within|Loads as|Empty without|Redraws|Keeps the total within): (.*)"
_COLUMN = re.compile(r"^    (\w+) [^-\n]*(?:-- (.*))?$", re.MULTILINE)


@dataclass(frozen=True)
class SqlObject:
    """A table, view or macro, as its file describes it."""

    name: str
    kind: str  # TABLE, VIEW, MACRO or MACRO TABLE
    topic: str
    text: str
    description: str
    key: tuple[str, ...]
    comments: dict[str, str]
    reads: frozenset[str] = frozenset()
    adds_up_within: tuple[str, ...] = ()  # Two loads that agree on these may hold the same fish.
    wins_within: tuple[str, ...] = ()  # Where two loads agree on these, the later one is used.
    empty_without: tuple[str, ...] = ()  # A view has no rows unless one of these tables or assumptions has.
    loads_as: str | None = None  # The format that holds every column of the table.

    @property
    def is_by_scenario(self) -> bool:
        """A view keyed by scenario lives in its own schema; its plain name shows base alone."""
        return self.kind == "VIEW" and len(self.key) > 1 and self.key[0] == "scenario"

    @property
    def is_loaded(self) -> bool:
        """True for a table whose rows come from the lines of source files."""
        return self.kind == "TABLE" and "line" in self.comments

    def comment_on(self, column: str) -> str:
        term = bundled.glossary().get(column)
        return self.comments.get(column) or (term.means if term else "")


def header(text: str) -> tuple[str, dict[str, tuple[str, ...]]]:
    """The opening comment as prose, and the column lists that it declares."""
    prose, lists = [], {}
    for line in text.splitlines():
        if not line.startswith("--"):
            break
        line = line[2:].strip()
        if declared := re.fullmatch(_DECLARED, line):
            lists[declared[1]] = tuple(declared[2].split(", "))
        else:
            prose.append(line)
    return " ".join(prose), lists


@cache
def tables() -> dict[str, SqlObject]:
    found = {}
    for path in sorted(bundled.folder("schema").glob("*.sql")):
        for match in _TABLE.finditer(path.read_text("utf-8")):
            description, lists = header(match[1])
            found[match[3]] = SqlObject(
                name=match[3],
                kind="TABLE",
                topic=path.stem,
                text=match[2],
                description=description,
                key=lists.get("Key", ()),
                comments=dict(_COLUMN.findall(match[2])),
                adds_up_within=lists.get("Adds up within", ()),
                wins_within=lists.get("Later load wins within", ()),
                loads_as=lists.get("Loads as", (None,))[0],
            )
    return found


def loaded_tables() -> list[str]:
    return [name for name, table in tables().items() if table.is_loaded]


def _parse(path: Path) -> SqlObject:
    import sqlglot
    from sqlglot import exp

    text = path.read_text("utf-8")
    description, lists = header(text)
    macro = re.search(r"^CREATE MACRO .*? AS( TABLE)?\n", text, re.MULTILINE)
    tree = sqlglot.parse_one(text[macro.end() :] if macro else text, read="duckdb")
    local = {cte.alias for cte in tree.find_all(exp.CTE)}
    reads = {table.name for table in tree.find_all(exp.Table) if table.db or table.name not in local}
    reads |= {call.name for call in tree.find_all(exp.Anonymous)}
    comments = {}
    if not macro and isinstance(tree, exp.Query):
        for column in tree.selects:
            remarks = [remark.strip() for node in column.walk() for remark in node.comments or ()]
            comments[column.alias_or_name] = " ".join(remarks)
    return SqlObject(
        name=path.stem,
        kind="VIEW" if not macro else "MACRO TABLE" if macro[1] else "MACRO",
        topic=path.parent.name,
        text=text,
        description=description,
        key=lists.get("Key", ()),
        comments=comments,
        reads=frozenset(reads),
        empty_without=lists.get("Empty without", ()),
    )


@cache
def derived() -> dict[str, SqlObject]:
    """Every view and macro, each after all those it reads."""
    found = {path.stem: _parse(path) for path in sorted(bundled.folder("sql").rglob("*.sql"))}
    graph = {name: sorted(each.reads & found.keys()) for name, each in found.items()}
    return {name: found[name] for name in TopologicalSorter(graph).static_order()}
