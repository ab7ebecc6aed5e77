"""The report as a row of blocks: headings, paragraphs, and numbered tables and figures. HTML and Word both draw it."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby
from string import ascii_uppercase

from salmon_wh.errors import SalmonError
from salmon_wh.findings.suggesting import suggestion
from salmon_wh.output import first_page, prose
from salmon_wh.output.charts import Chart
from salmon_wh.output.content import Item, Part, Run, Section, Table, Text
from salmon_wh.output.scope import Scope
from salmon_wh.tracing.nodes import Cell

LONG = 20  # A table with more rows than this goes to the appendix.
MOST_ROWS = 300
APPENDICES = (Part.tables, Part.fits, Part.sources, Part.commands)
LEGEND = "In tables, shaded values in italics were filled by an assumption, not observed. A blank is unknown, not zero."
_NO_SENSITIVITY = "No other fit or scenario is stored, so this report cannot say how far the results depend on them."


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    anchor: str = ""


@dataclass(eq=False)
class Numbered:
    item: Table | Chart
    title: str
    series: str = ""  # The letter of its appendix.
    number: int = 0  # It stays 0 if the report leaves it out.

    @property
    def kind(self) -> str:
        return "Table" if isinstance(self.item, Table) else "Figure"

    @property
    def label(self) -> str:
        return f"{self.kind} {self.series}{self.number}"

    @property
    def anchor(self) -> str:
        return f"{self.kind.lower()}_{self.series}{self.number}"

    @property
    def caption(self) -> str:
        if isinstance(self.item, Table) and len(self.item.rows) > MOST_ROWS:
            cut = f"Only the first {MOST_ROWS} of {len(self.item.rows)} rows are shown; the workbook has them all."
            return f"{self.item.caption} {cut}"
        return self.item.caption


@dataclass(frozen=True)
class _Pointer:
    """Words that wait for the numbers of what they point to. With no text, they send the reader to the appendix."""

    targets: list[Numbered]
    text: Text | None = None

    def worded(self) -> list[Text]:
        links = [(each.item.title, Run(each.label, anchor=each.anchor)) for each in self.targets if each.number]
        if self.text:
            *runs, last = self.text.in_runs
            if not links or not last.text.endswith("."):
                return [self.text]
            return [Text.of([*runs, last._replace(text=last.text[:-1]), Run(" ("), links[0][1], Run(").")])]
        named = []
        for title, group in groupby(links, key=lambda each: re.split(":| by model", each[0])[0]):
            first, *rest = (link for _, link in group)
            ends = [first, *([Run(" to " if rest[1:] else " and "), rest[-1]] if rest else [])]
            named.append([*ends, Run(f" ({title[0].lower()}{title[1:]})")])
        return [Text.of(prose.words("In the appendix, see {tables}.", tables=prose.joined(named)))] if named else []


Block = Heading | Text | Numbered
_Draft = Block | _Pointer


@dataclass(frozen=True)
class Outline:
    title: str
    lines: list[str]  # Under the title.
    parts: dict[Part, list[Block]]

    def _headings(self, part: Part) -> list[Heading]:
        return [block for block in self.parts.get(part, ()) if isinstance(block, Heading)]

    @property
    def contents(self) -> list[Heading]:
        levels = {Part.results: 2, Part.methods: 2}
        return [each for part in self.parts for each in self._headings(part) if each.level <= levels.get(part, 1)]

    @property
    def chapters(self) -> dict[str, str]:
        """The anchor of each stock's results."""
        return {each.text: each.anchor for each in self._headings(Part.results) if each.level == 2}

    def cells(self) -> Iterator[Cell]:
        """The figures that can be traced."""
        for block in chain(*self.parts.values()):
            if isinstance(block, Text):
                yield from (run.cell for run in block.runs if run.cell)
            elif isinstance(block, Numbered) and isinstance(table := block.item, Table) and table.cells:
                for place, row in enumerate(table.rows[:MOST_ROWS]):
                    known = (column for column, value in zip(table.columns, row, strict=True) if value is not None)
                    yield from (cell for column in known if (cell := table.cell(place, column)))


def parts_named(names: Sequence[str]) -> list[Part]:
    """All, if none is named. The references go with the methods."""
    known = {part.name: [part] for part in Part}
    known |= {"appendices": [*APPENDICES], "methods": [Part.methods, Part.references]}
    asked = [name.strip().lower() for each in names for name in each.split(",") if name.strip()]
    for name in asked:
        if name not in known:
            raise SalmonError.of("no-such-section", name=name, suggestion=suggestion(name, known))
    return [part for part in Part if not asked or any(part in known[name] for name in asked)]


def of_stocks(section: Section, stocks: list[str]) -> Iterator[Item]:
    """With no stocks, the items that are of none."""
    for item in section.items:
        if isinstance(item, Table):
            if item.in_report and item.rows and (table := item.only(stocks)).rows:
                yield from table.split()
        elif (item.stock in stocks if stocks else not item.stock) and not (isinstance(item, Chart) and item.is_empty):
            yield item


def numbered(item: Table | Chart, stock: str = "") -> Numbered:
    if isinstance(item, Chart):
        return Numbered(item, item.full_title)
    title = f"{item.title}: {item.group}" if item.group else item.title
    return Numbered(item, f"{stock}: {title}" if stock else title)


class _Builder:
    def __init__(self) -> None:
        self.drafts: dict[Part, list[_Draft]] = {part: [] for part in Part}
        self._open: dict[Part, list[str]] = {}  # The headings that each part is under.

    def put(self, part: Part, chapter: str, title: str, draft: _Draft) -> None:
        """After any headings that it needs. Only the results have a heading for each section of a chapter."""
        under = [each for each in (chapter, title if part == Part.results or not chapter else "") if each]
        for depth, heading in enumerate(under, start=1):
            if under[:depth] != self._open.get(part, [])[:depth]:
                self.drafts[part].append(Heading(depth + 1, heading))
        self._open[part] = under
        if isinstance(draft, Text) and draft.style == "heading":
            draft = Heading(len(under) + 2, draft.text)
        self.drafts[part].append(draft)

    def add(self, home: Part, items: Sequence[Item], title: str = "", chapter: str = "", stock: str = "") -> None:
        """One section's items, for one chapter or for none."""
        moved: dict[Part, list[Numbered]] = {}
        leads: list[_Pointer] = []
        before = len(self.drafts[Part.results])
        for item in items:
            part, draft = item.part or home, item if isinstance(item, Text) else numbered(item, stock)
            is_body = part not in (*APPENDICES, Part.summary)
            is_long = isinstance(item, Table) and item.title and len(item.rows) > LONG and not item.opens
            goes = Part.tables if is_body and is_long else part
            if isinstance(draft, Numbered):
                while leads:
                    leads.pop().targets.append(draft)
                if goes == Part.tables and (source := part if is_body else home) not in APPENDICES:
                    moved.setdefault(source, []).append(draft)
            elif draft.style == "lead":
                leads.append(_Pointer([], replace(draft, style="paragraph")))
                self.put(goes, chapter, title, leads[-1])
                continue
            self.put(goes, chapter, title, draft)
            last = self.drafts[part][-1] if self.drafts[part] else None
            if isinstance(last, _Pointer) and isinstance(draft, Numbered) and draft in last.targets and goes != part:
                moved[part].remove(draft)
        for part, tables in moved.items():
            if tables and (part != Part.results or len(self.drafts[part]) > before):  # A bare pointer is no section.
                self.put(part, chapter, title, _Pointer(tables))


def _finished(drafts: dict[Part, list[_Draft]]) -> dict[Part, list[Block]]:
    letters = dict(zip((part for part in drafts if part in APPENDICES), ascii_uppercase, strict=False))
    counts = Counter[tuple[str, str]]()
    for part in drafts:
        for each in drafts[part]:
            if isinstance(each, Numbered) and each.title:  # An author's own table has none.
                each.series = letters.get(part, "")
                counts[each.kind, each.series] += 1
                each.number = counts[each.kind, each.series]

    def blocks(part: Part) -> Iterator[Block]:
        yield Heading(1, f"Appendix {letters[part]}. {part}" if part in letters else str(part), part.name)
        for place, each in enumerate(drafts[part], start=1):
            if isinstance(each, _Pointer):
                yield from each.worded()
            else:
                yield replace(each, anchor=f"{part.name}_{place}") if isinstance(each, Heading) else each

    return {part: list(blocks(part)) for part in drafts}


def make(scope: Scope, lines: list[str], parts: list[Part], authored: Mapping[str, Sequence[Item]]) -> Outline:
    """`authored` holds the author's text, under the name of a part or of a stock."""
    builder, sections = _Builder(), [] if parts == [Part.summary] else scope.sections()
    page = first_page.items(scope) if Part.summary in parts else []
    builder.add(Part.summary, [each for each in page if not isinstance(each, Chart) or not each.is_empty])
    for part in Part:
        builder.add(part, authored.get(part.name, ()) if part != Part.references else ())
    shown = {id(item) for item in page}
    for conclusion in scope.once(first_page.conclusions)[bool(page) :]:
        general = [each for each in conclusion.page if isinstance(each, Table) or not each.stock]
        if any(isinstance(each, Table | Chart) for each in general):
            builder.add(Part.results, general, conclusion.title)
    for section in sections:
        if not section.by_stock:
            builder.add(section.part, list(of_stocks(section, [])), section.title)
    for chapter, stocks in scope.chapters.items():
        builder.add(Part.results, [item for each in stocks for item in authored.get(f"stock {each}", ())], "", chapter)
        for section in (each for each in sections if each.by_stock):
            items = [item for item in of_stocks(section, stocks) if id(item) not in shown]
            builder.add(section.part, items, section.title, chapter, stocks[0] if len(stocks) == 1 else "")
    builder.add(Part.references, authored.get(Part.references.name, ()))
    if not builder.drafts[Part.sensitivity] and scope.stored_fits.fits:
        builder.add(Part.sensitivity, [Text(_NO_SENSITIVITY)])
    drafts = {part: builder.drafts[part] for part in parts if builder.drafts[part]}
    return Outline(scope.title, lines, _finished(drafts))
