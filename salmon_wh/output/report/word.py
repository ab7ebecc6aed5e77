"""The report as a Word document, with real headings, captions, cross-references and tables.

Its XML is written as text, since python-docx takes minutes over the cells of a long report.
"""

import datetime as dt
import re
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.shape import CT_Inline
from docx.shared import Emu, Inches

from salmon_wh.output import grids, png_charts, prose
from salmon_wh.output.content import FILLED_COLOUR, Chart, Part, Run, Table, Text
from salmon_wh.output.report import cells, word_styles
from salmon_wh.output.report.outline import LEGEND, LONG, MOST_ROWS, Block, Heading, Numbered, Outline
from salmon_wh.output.report.word_styles import W

_STYLES = {
    "finding": "Finding",
    "warning": "Warning",
    "formula": "Formula",
    "command": "Command",
    "point": "List Bullet",
    "reference": "Bibliography",
}
_LOOKS = {
    "b": "<w:b/>",
    "i": "<w:i/>",
    "_": '<w:vertAlign w:val="subscript"/>',
    "^": '<w:vertAlign w:val="superscript"/>',
}
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_APART = '<w:ind w:left="50"/>'  # For text that follows a figure.
_TWIPS_A_LETTER = 5.4  # For each half-point of type size.
_SIZES = (17, 16, 15, 14, 13, 12)  # In half-points. A wide table takes the first that fits.


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _run(run: Run, size: int | None = None) -> str:
    looks = [_LOOKS[each] for each in "bi" if each in run.look] + [f'<w:sz w:val="{size}"/>'] * bool(size)
    looks += [_LOOKS[each] for each in "_^" if each in run.look][:1]
    own = f'<w:r><w:rPr>{"".join(looks)}</w:rPr><w:t xml:space="preserve">{escape(_clean(run.text))}</w:t></w:r>'
    return _field(f"REF {run.anchor} \\h \\* MERGEFORMAT", own) if run.anchor else own


def _runs(runs: Iterable[Run], size: int | None = None) -> str:
    return "".join(_run(run, size) for run in prose.typeset(runs))


def _field(instruction: str, shown: str) -> str:
    return f'<w:fldSimple w:instr="{instruction}">{shown}</w:fldSimple>'


def _mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def _widths(table: Table, texts: list[list[str]], room: int) -> tuple[list[int], int]:
    """Each column's width, and the size of type. No number or short word is broken; long texts wrap."""
    least, wanted = [], []
    for place, column in enumerate(table.columns):
        own = [row[place] for row in texts]
        words = (word for text in (column.heading, *own) for word in text.split())
        least.append(min(max(map(len, words), default=1), 16) + 1)
        wanted.append(max(least[-1], min(max(map(len, own), default=0), 60), len(column.heading) / 2))
    fair = sum((a + min(b, 24)) / 2 if b > a else a for a, b in zip(least, wanted, strict=True))
    size = next((each for each in _SIZES if fair * each * _TWIPS_A_LETTER + 100 * len(least) <= room), _SIZES[-1])
    low, high = ([each * size * _TWIPS_A_LETTER + 100 for each in own] for own in (least, wanted))
    share = min(max(room - sum(low), 0) / max(sum(high) - sum(low), 1), 1)
    widths = [a + share * (b - a) for a, b in zip(low, high, strict=True)]
    scale = min(room / sum(widths), 1.25)
    return [int(each * scale) for each in widths], size


def _shaded(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour[1:]}"/>'


class _Writer:
    def __init__(self, template: Path | None, chapters: dict[str, str]) -> None:
        self.chapters = chapters
        self.document, self.styles = word_styles.start(template)
        page = self.document.sections[-1]
        margins = sum(each or Inches(1) for each in (page.left_margin, page.right_margin))
        self.width = Emu((page.page_width or Inches(8.5)) - margins)
        self.end = self.document.element.body.sectPr
        self.numbers = count(1000)
        self.breaks = False  # True if the next paragraph starts a page.

    def _paragraph(self, style: str, content: str, more: str = "") -> str:
        return f'<w:p {W}><w:pPr><w:pStyle w:val="{escape(self.styles[style])}"/>{more}</w:pPr>{content}</w:p>'

    def paragraph(self, style: str, content: str, *, keeps: bool = False) -> None:
        more, self.breaks = "<w:keepNext/>" * keeps + "<w:pageBreakBefore/>" * self.breaks, False
        self.end.addprevious(parse_xml(self._paragraph(style, content, more)))

    def _bookmarked(self, anchor: str, content: str) -> str:
        number = next(self.numbers)
        return f'<w:bookmarkStart w:id="{number}" w:name="{anchor}"/>{content}<w:bookmarkEnd w:id="{number}"/>'

    def caption(self, block: Numbered) -> None:
        number = _field(
            f"SEQ {block.kind}{block.series and '_'}{block.series} \\* ARABIC", _run(Run(str(block.number), "b"))
        )
        label = self._bookmarked(block.anchor, _run(Run(f"{block.kind} {block.series}", "b")) + number)
        told = _runs([Run(f". {block.title}.", "b"), Run(f" {block.caption}")])
        self.paragraph("caption", label + told, keeps=block.kind == "Table")

    def table(self, table: Table) -> None:
        texts = [
            [cells.text(value, column.shown) for column, value in zip(table.columns, row, strict=True)]
            for row in table.rows[:MOST_ROWS]
        ]
        widths, fitted = _widths(table, texts, self.width.twips)
        right, size = cells.to_the_right(table), fitted if fitted != _SIZES[0] else None
        style = f'<w:pStyle w:val="{escape(self.styles["Table Text"])}"/>'

        def cell(place: int, content: str, *, keeps: bool, more: str = "") -> str:
            spacing = (
                style
                + "<w:keepNext/>" * keeps
                + ('<w:jc w:val="right"/>' if right[place] else _APART * bool(place and right[place - 1]))
            )
            spacing += f'<w:rPr><w:sz w:val="{size}"/></w:rPr>' * bool(size and not content)
            return f"<w:tc><w:tcPr>{more}</w:tcPr><w:p><w:pPr>{spacing}</w:pPr>{content}</w:p></w:tc>"

        bottom, shaded = '<w:vAlign w:val="bottom"/>', _shaded(FILLED_COLOUR)
        headings = (
            cell(place, _runs([Run(each.heading, "b")], size), keeps=True, more=bottom)
            for place, each in enumerate(table.columns)
        )
        rows = [f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{''.join(headings)}</w:tr>"]
        for index, own in enumerate(texts):
            keeps, parts = index < (len(texts) - 1 if len(texts) <= LONG else 2), []
            for place, (column, text) in enumerate(zip(table.columns, own, strict=True)):
                if column.shown == grids.SHOWN and text:
                    letter, anchor = _run(Run(text), size), self.chapters.get(own[0])
                    letter = f'<w:hyperlink w:anchor="{anchor}">{letter}</w:hyperlink>' if anchor else letter
                    parts.append(cell(place, letter, keeps=keeps, more=_shaded(grids.BY_LETTER[text].colour)))
                    continue
                is_filled = bool(text) and table.is_marked(index, column)
                parts.append(
                    cell(place, text and _run(Run(text, "i" * is_filled), size), keeps=keeps, more=shaded * is_filled)
                )
            rows.append(f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(parts)}</w:tr>")
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        self.end.addprevious(
            parse_xml(
                f'<w:tbl {W}><w:tblPr><w:tblStyle w:val="{escape(self.styles[word_styles.TABLE])}"/>'
                f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
                '<w:tblLook w:val="0420" '
                f'w:firstRow="1"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{"".join(rows)}</w:tbl>'
            )
        )
        self.paragraph("Table Text", "")

    def chart(self, chart: Chart) -> None:
        self.paragraph("Figure", "")
        holder = self.end.getprevious()
        width = int(min(self.width, Inches(6.2)) * (0.49 if chart.panels else 1))
        for each in chart.panels or [chart]:
            picture, shape = png_charts.png(each, is_panel=bool(chart.panels))
            link, _ = self.document.part.get_or_add_image(picture)
            inline = CT_Inline.new_pic_inline(
                next(self.numbers), link, "chart.png", Emu(width), Emu(int(width * shape))
            )
            inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
            inline.docPr.set("descr", _clean(cells.described(each)))
            holder.add_r().add_drawing(inline)

    def block(self, block: Block) -> None:
        if isinstance(block, Heading):
            self.paragraph(f"heading {min(block.level, 4)}", self._bookmarked(block.anchor, _runs([Run(block.text)])))
        elif isinstance(block, Text):
            content = _run(Run(block.text)) if block.style == "command" else _runs(block.in_runs)
            self.paragraph(_STYLES.get(block.style, "Normal"), content, keeps=block.text.endswith(":"))
        elif isinstance(block.item, Chart):
            self.chart(block.item)
            self.caption(block)
        else:
            if block.title:
                self.caption(block)
            self.table(block.item)

    def contents(self, headings: list[Heading]) -> None:
        """A field that Word can update, with page numbers, which cannot be known here."""
        self.breaks = True
        self.paragraph("TOC Heading", _run(Run("Contents")))
        instruction = '<w:r><w:instrText xml:space="preserve"> TOC \\o "1-2" \\h \\z </w:instrText></w:r>'
        for each in headings:
            start = (_mark("begin") + instruction + _mark("separate")) * (each is headings[0])
            link = f'<w:hyperlink w:anchor="{each.anchor}">{_run(Run(each.text))}</w:hyperlink>'
            self.paragraph(f"toc {each.level}", start + link + _mark("end") * (each is headings[-1]))
        self.paragraph("Normal", "")
        self.paragraph("Subtitle", _run(Run(LEGEND)))


def write(path: Path, outline: Outline, template: Path | None) -> None:
    writer = _Writer(template, outline.chapters)
    writer.paragraph("Title", _run(Run(outline.title)))
    for line in outline.lines:
        writer.paragraph("Subtitle", _run(Run(line)))
    for place, (part, blocks) in enumerate(outline.parts.items()):
        writer.breaks = bool(place) and part in (Part.results, Part.tables)
        for block in blocks:
            writer.block(block)
        if not place and len(outline.parts) > 1:
            writer.contents(outline.contents)
    about = writer.document.core_properties
    about.title, about.author, about.comments = _clean(outline.title)[:255], "", ""
    about.created = about.modified = dt.datetime.now(dt.UTC)
    writer.document.save(str(path))
