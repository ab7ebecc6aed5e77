"""Which rows each column of a model comes from. `notes` reads them from its file."""

from dataclasses import dataclass, field

from salmon_wh.warehouse import catalog

ASSUMPTION = "assumption"

Matches = tuple[tuple[str, str], ...]  # A column of the other rows, and the SQL on this row that it equals.


@dataclass(frozen=True)
class Link:
    """From a row to the rows that it draws on."""

    role: str
    relation: str | None  # None for the row itself.
    column: str  # For an assumption, its name.
    matches: Matches = ()
    where: str = "true"  # A test of the other row, which may compare it with this one.
    when: str = "true"  # A test of this row alone.


@dataclass(frozen=True)
class Case:
    """One of the ways in which a column gets its value. The first that fits a row is taken."""

    when: str = "true"
    has: str | None = None
    formula: str | None = None
    says: str = ""
    warns: str = ""
    is_gap: bool = False
    links: tuple[Link, ...] = ()


@dataclass
class Declared:
    """A view or table; or a part of a view, named view/part: one of its WITH queries, or a query on them."""

    main: str = ""
    key: tuple[str, ...] = ()
    exposes: str = ""  # Further columns, for the trace alone.
    sql: str = ""  # The query for the rows of a part, or of a view with further columns.
    columns: dict[str, list[Case]] = field(default_factory=dict)


def key_of(name: str) -> tuple[str, ...]:
    """For a table that declares none: its labels, and the columns within which its rows add up."""
    known = catalog.relation(name.partition("/")[0])
    known = catalog.relation(known.restates or known.name)
    if known.key or known.kind == "VIEW":
        return tuple(each for each in known.key if each != "scenario" or known.kind == "TABLE")
    labels = ("stock", "fishery", "year", "brood_year", "age", "tag_code", *known.adds_up_within, *known.wins_within)
    return tuple(each for each in known.comments if each in labels)
