"""The tables, views and macros in schema/ and sql/: their comments, keys and order of building."""

import re
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path
from typing import TYPE_CHECKING

from salmon_wh.warehouse import bundled, kept

if TYPE_CHECKING:
    from sqlglot import exp

SCENARIO_SCHEMA = "by_scenario"

TRUNK = "brood_table"  # This model is stored, with all those beneath it.
OF_PROPAGATION = "uncertainty"  # The queries in this folder of sql/ are not installed.
OF_AUDITS = "audits"  # Those in this one give codes, and their views gain the sentences.

_LAYERS = ("observations", "assumptions", "results", "bookkeeping")
_TABLE = re.compile(r"((?:^--.*\n)+)(CREATE TABLE (\w+) \(\n(?:.*\n)+?\));\n((?:--:.*\n)*)", re.MULTILINE)
_DECLARED = (
    r"(Key|Adds up within|Later load wins within|Loads as|Stored|Separate for each|Restates"
    r"|Redraws|Keeps the total within|Codes): (.*)"
)
_NOTE = re.compile(r"^ *--:(.*)\n", re.MULTILINE)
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
    notes: tuple[str, ...] = ()  # The lines that tell a trace what its SQL does not. They are not in its text.
    inputs: tuple[str, ...] = ()  # The tables and models that it reads.
    macros: frozenset[str] = frozenset()  # The functions that it calls, of those that sqlglot does not know.
    words: frozenset[str] = frozenset()  # The names in its SQL.
    reads_whole: frozenset[str] = frozenset()  # The inputs that it may read with a star.
    adds_up_within: tuple[str, ...] = ()  # Two loads that agree on these may hold the same fish.
    wins_within: tuple[str, ...] = ()  # Where two loads agree on these, the later one is used.
    is_exempt: bool = False  # True for a model that is never stored, being large and cheap.
    is_separate: bool = False  # True if a stock's rows depend only on its own rows, and on those of no stock.
    loads_as: str | None = None  # The format that holds every column of the table.
    restates: str | None = None  # The table whose own rows this view gives, some perhaps left out or in another year.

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
    prose = []
    lists: dict[str, tuple[str, ...]] = {}
    for line in text.splitlines():
        if not line.startswith("--"):
            break
        line = line[2:].strip()
        if declared := re.fullmatch(_DECLARED, line):
            lists[declared[1]] = (*lists.get(declared[1], ()), *declared[2].split(", "))
        else:
            prose.append(line)
    return " ".join(prose), lists


@cache
def tables() -> dict[str, SqlObject]:
    found = {}
    for path in sorted(
        bundled.folder("schema").rglob("*.sql"), key=lambda path: (_LAYERS.index(path.parent.name), path)
    ):
        for match in _TABLE.finditer(path.read_text("utf-8")):
            description, lists = header(match[1])
            found[match[3]] = SqlObject(
                name=match[3],
                kind="TABLE",
                topic=path.stem,
                text=match[2],
                notes=tuple(_NOTE.findall(match[4])),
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


@cache
def parsed(sql: str) -> "exp.Expr":
    import sqlglot

    return sqlglot.parse_one(sql, read="duckdb")


def _parse(path: Path, relations: set[str]) -> SqlObject:
    from sqlglot import exp

    from salmon_wh.warehouse.audits import wording

    written = path.read_text("utf-8")
    text = _NOTE.sub("", written).rstrip() + "\n"
    description, lists = header(text)
    if path.parent.name == OF_AUDITS:
        text = wording.view(text, lists["Codes"])
    macro = re.search(r"^CREATE MACRO .*? AS( TABLE)?\n", text, re.MULTILINE)
    tree = parsed(text[macro.end() :] if macro else text)
    read = [table for table in tree.find_all(exp.Table) if table.name in relations]
    assert not relations & {cte.alias for cte in tree.find_all(exp.CTE)}, f"A part of {path.name} is named as a view."
    (restates,) = lists.get("Restates", (None,))
    comments = dict(tables()[restates].comments) if restates else {}
    if not macro and not restates and isinstance(tree, exp.Query):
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
        notes=tuple(_NOTE.findall(written)),
        inputs=tuple(sorted({table.name for table in read})),
        macros=frozenset(call.name for call in tree.find_all(exp.Anonymous)),
        words=frozenset(name.name for name in tree.find_all(exp.Identifier)),
        reads_whole=frozenset(
            table.name for table in read if not (own := table.parent_select) or own.is_star or own.find(exp.Columns)
        ),
        is_exempt=lists.get("Stored") == ("no",) or bool(restates),
        is_separate=lists.get("Separate for each") == ("stock",),
        restates=restates,
    )


@cache
def derived() -> dict[str, SqlObject]:
    """Every model and macro, each after all those it reads."""
    return kept.get("models", dict[str, SqlObject], _read_derived)


def _read_derived() -> dict[str, SqlObject]:
    paths = sorted(path for path in bundled.folder("sql").rglob("*.sql") if path.parent.name != OF_PROPAGATION)
    relations = {*tables(), *(path.stem for path in paths if path.parent.name != "macros")}
    found = {path.stem: _parse(path, relations) for path in paths}
    graph = {name: sorted({*each.inputs, *each.macros} & found.keys()) for name, each in found.items()}
    return {name: found[name] for name in TopologicalSorter(graph).static_order()}


def models() -> dict[str, SqlObject]:
    return {name: each for name, each in derived().items() if each.kind == "VIEW"}


def built_in(name: str) -> SqlObject | None:
    """The package's table or model of this name."""
    found = tables().get(name) or derived().get(name)
    return found if found and found.kind in ("TABLE", "VIEW") else None


def relation(name: str) -> SqlObject:
    return tables().get(name) or derived()[name]


@cache
def beneath(name: str) -> frozenset[str]:
    """The tables and models that one rests on, at any depth."""
    return frozenset(each for direct in relation(name).inputs for each in (direct, *beneath(direct)))


@cache
def trunk() -> list[str]:
    """brood_table, after the tables and models beneath it."""
    return [name for name in (*tables(), *derived()) if name in (*beneath(TRUNK), TRUNK, "renaming")]
