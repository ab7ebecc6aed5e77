"""The report: one HTML file that needs no network, and prints well."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from salmon_wh.output import svg_charts
from salmon_wh.output.content import Chart, Item, Section, Table

MOST_ROWS = 300
_FORMATS = {"fish": ",.0f", "percent": ".1%", "ratio": ".2f", "plain": ".10g"}


def _is_number(value: Any) -> bool:
    return type(value) in (int, float, Decimal)


def _cell(value: Any, shown: str) -> str:
    if not _is_number(value):
        return "" if value is None else ("yes" if value else "no") if isinstance(value, bool) else str(value)
    if shown == "three":  # Significant digits, as is usual for a posterior.
        return f"{float(f'{value:.3g}'):,.0f}" if abs(value) >= 100 else f"{value:#.3g}"
    if shown in _FORMATS:
        return format(value, _FORMATS[shown])
    if value % 1 == 0 and abs(value) < 3000:  # A count or a year.
        return f"{value:.0f}"
    return format(value, ",.0f" if abs(value) >= 1000 else ".4g")


def _for_stocks(section: Section, stocks: list[str]) -> Section:
    items: list[Item] = []
    for item in section.items:
        if isinstance(item, Table):
            if item.in_report and (own := item.only(stocks)).rows:
                items += own.split()
        elif (item.stock in stocks if stocks else not item.stock) and (not isinstance(item, Chart) or item.drawn):
            items.append(item)
    return replace(section, items=items)


def write(path: Path, title: str, lines: list[str], stocks: dict[str, list[str]], sections: list[Section]) -> None:
    """Sections that are by stock go under each heading of `stocks`, where the first of them stands."""
    chapters: list[tuple[str, list[Section]]] = []
    by_stock = [section for section in sections if section.by_stock]
    for section in sections:
        if not section.by_stock:
            chapters.append((section.title, [replace(_for_stocks(section, []), title="")]))
        elif section is by_stock[0]:
            chapters += [(name, [_for_stocks(each, own) for each in by_stock]) for name, own in stocks.items()]
    chapters = [(name, kept) for name, parts in chapters if (kept := [part for part in parts if part.items])]
    pages = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {
        "cell": _cell,
        "svg": lambda chart: Markup(svg_charts.svg(chart)),
        "kind": lambda item: type(item).__name__,
    }
    pages.tests["figure"] = _is_number
    page = pages.get_template("report.html").render(title=title, lines=lines, chapters=chapters, most_rows=MOST_ROWS)
    path.write_text(page, encoding="utf-8")
