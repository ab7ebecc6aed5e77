"""What a report or workbook holds, apart from how either draws it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from salmon_wh.warehouse import bundled
from salmon_wh.warehouse.rows import Rows

MARK = "mark_"  # A column mark_x says which cells of the column x an assumption supplied.

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, SKY, PURPLE, YELLOW, GREY = PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442", "#777777"),
)
BLACK = "#222222"


@dataclass(frozen=True)
class Column:
    name: str
    heading: str
    shown: str  # fish, plain, percent, ratio or general.

    @classmethod
    def named(cls, name: str, own: Mapping[str, tuple[str, str]]) -> "Column":
        if name in own:
            return cls(name, *own[name])
        term = bundled.glossary().get(name) or bundled.Term("")
        return cls(name, term.heading or name.replace("_", " ").capitalize(), term.shown)


@dataclass(frozen=True)
class Table:
    title: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    marks: Sequence[frozenset[str]] = ()  # For each row, the columns whose values are filled in.
    in_report: bool = True
    in_workbook: bool = True
    loads_as: str | None = None

    @classmethod
    def of(
        cls, title: str, caption: str, rows: Rows, headings: Mapping[str, tuple[str, str]] | None = None, **more: Any
    ) -> "Table":
        """A table of a query's rows. `headings` gives the heading and number format of columns not in the glossary."""
        kept = [place for place, name in enumerate(rows.columns) if not name.startswith(MARK)]
        flags = {place: name.removeprefix(MARK) for place, name in enumerate(rows.columns) if name.startswith(MARK)}
        return cls(
            title,
            caption,
            [Column.named(rows.columns[place], headings or {}) for place in kept],
            [[row[place] for place in kept] for row in rows] if flags else rows.rows,
            [frozenset(name for place, name in flags.items() if row[place]) for row in rows] if flags else (),
            **more,
        )

    def is_marked(self, row: int, column: Column) -> bool:
        return bool(self.marks) and column.name in self.marks[row]

    def only(self, stock: str | None) -> "Table":
        """One stock's rows, or all with None; without the columns that are empty in them."""
        names = [column.name for column in self.columns]
        rows = [index for index, row in enumerate(self.rows) if not stock or row[names.index("stock")] == stock]

        def has_values(place: int) -> bool:
            blanks = (None, 0) if names[place].startswith(("age_", "other_ages")) else (None,)
            return any(self.rows[index][place] not in blanks for index in rows)

        kept = [place for place, name in enumerate(names) if not (stock and name == "stock") and has_values(place)]
        return replace(
            self,
            columns=[self.columns[place] for place in kept],
            rows=[[self.rows[index][place] for place in kept] for index in rows],
            marks=[self.marks[index] for index in rows] if self.marks else (),
        )


@dataclass(frozen=True)
class Series:
    name: str
    kind: Literal["bars", "points", "line", "dashes"]
    x: Sequence[float]
    y: Sequence[float | None]
    colour: str
    errors: Sequence[float | None] = ()  # Half-widths of error bars.
    labels: Sequence[str] = ()


@dataclass(frozen=True)
class Chart:
    """Bars are stacked unless `side_by_side`. In a chart with bars, every series has the same x."""

    stock: str
    title: str
    caption: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    x_shown: str = "plain"
    y_shown: str = "fish"
    side_by_side: bool = False

    @property
    def has_bars(self) -> bool:
        return any(each.kind == "bars" for each in self.series)

    @property
    def drawn(self) -> list[Series]:
        return [each for each in self.series if any(value is not None for value in each.y)]


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["paragraph", "heading", "warning", "point"] = "paragraph"
    stock: str | None = None


Item = Table | Chart | Text


@dataclass(frozen=True)
class Section:
    """In the report, a section that is `by_stock` is repeated under each stock, with that stock's part of it."""

    title: str
    items: Sequence[Item] = field(default_factory=list)
    by_stock: bool = True
