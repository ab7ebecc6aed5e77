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
from salmon_wh.output.charts import Chart
from salmon_wh.output.content import FILLED_COLOUR, Column, Part, Run, Table, Text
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
_KEEP = "<w:keepNext/>"
_TWIPS_A_LETTER = 5.4  # For each half-point of type size.
_SIZES = (17, 16, 15, 14, 13, 12)  # In half-points. A wide table takes the first that fits.


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _run(text: str, look: str = "", size: int | None = None) -> str:
    looks = [_LOOKS[each] for each in "bi" if each in look] + ([f'<w:sz w:val="{size}"/>'] if size else [])
    looks += [_LOOKS[each] for each in "_^" if each in look][:1]
    return f'<w:r><w:rPr>{"".join(looks)}</w:rPr><w:t xml:space="preserve">{escape(_clean(text))}</w:t></w:r>'


def _runs(runs: Iterable[Run], size: int | None = None) -> str:
    """Typeset, and with their cross-references."""
    written = ((run.anchor, _run(run.text, run.look, size)) for run in prose.typeset(runs))
    return "".join(_field(f"REF {anchor} \\h \\* MERGEFORMAT", xml) if anchor else xml for anchor, xml in written)


def _field(instruction: str, shown: str) -> str:
    return f'<w:fldSimple w:instr="{instruction}">{shown}</w:fldSimple>'


def _link(anchor: str, shown: str) -> str:
    return f'<w:hyperlink w:anchor="{anchor}">{shown}</w:hyperlink>'


def _widths(table: Table, texts: list[list[str]], room: int) -> tuple[list[int], int]:
    """Each column's width, and the size of type. No number or short word is broken; long texts wrap."""
    least, wanted = [], []
    for place, column in enumerate(table.columns):
        values = [row[place] for row in texts]
        words = (word for text in (column.heading, *values) for word in text.split())
        least.append(min(max(map(len, words), default=1), 16) + 1)
        wanted.append(max(least[-1], min(max(map(len, values), default=0), 60), len(column.heading) / 2))
    fair = sum((a + min(b, 24)) / 2 if b > a else a for a, b in zip(least, wanted, strict=True))
    size = next((each for each in _SIZES if fair * each * _TWIPS_A_LETTER + 100 * len(least) <= room), _SIZES[-1])
    low, high = ([each * size * _TWIPS_A_LETTER + 100 for each in letters] for letters in (least, wanted))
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

    def _style(self, name: str) -> str:
        return f'<w:pStyle w:val="{escape(self.styles[name])}"/>'

    def paragraph(self, style: str, content: str, *, keeps: bool = False) -> None:
        layout = self._style(style) + (_KEEP if keeps else "") + ("<w:pageBreakBefore/>" if self.breaks else "")
        self.end.addprevious(parse_xml(f"<w:p {W}><w:pPr>{layout}</w:pPr>{content}</w:p>"))
        self.breaks = False

    def _bookmarked(self, anchor: str, content: str) -> str:
        number = next(self.numbers)
        return f'<w:bookmarkStart w:id="{number}" w:name="{anchor}"/>{content}<w:bookmarkEnd w:id="{number}"/>'

    def caption(self, block: Numbered) -> None:
        sequence = f"{block.kind}_{block.series}" if block.series else block.kind
        number = _field(f"SEQ {sequence} \\* ARABIC", _run(str(block.number), "b"))
        label = self._bookmarked(block.anchor, _run(f"{block.kind} {block.series}", "b") + number)
        told = _runs([Run(f". {block.title}.", "b"), Run(f" {block.caption}")])
        self.paragraph("caption", label + told, keeps=block.kind == "Table")

    def table(self, table: Table) -> None:
        texts = [
            [cells.text(value, column.shown) for column, value in zip(table.columns, row, strict=True)]
            for row in table.rows[:MOST_ROWS]
        ]
        widths, fitted = _widths(table, texts, self.width.twips)
        right, size = cells.to_the_right(table), fitted if fitted != _SIZES[0] else None
        style = self._style("Table Text")

        def cell(place: int, content: str, look: str, keeps: bool) -> str:
            side = '<w:jc w:val="right"/>' if right[place] else _APART if place and right[place - 1] else ""
            blank = f'<w:rPr><w:sz w:val="{size}"/></w:rPr>' if size and not content else ""
            layout = style + (_KEEP if keeps else "") + side + blank
            return f"<w:tc><w:tcPr>{look}</w:tcPr><w:p><w:pPr>{layout}</w:pPr>{content}</w:p></w:tc>"

        def content(index: int, column: Column, text: str) -> tuple[str, str]:
            """With its shading."""
            if not text:
                return "", ""
            if column.shown == grids.SHOWN:
                letter, anchor = _run(text, "", size), self.chapters.get(texts[index][0])
                return _link(anchor, letter) if anchor else letter, _shaded(grids.BY_LETTER[text].colour)
            if table.is_marked(index, column):
                return _run(text, "i", size), _shaded(FILLED_COLOUR)
            return _run(text, "", size), ""

        headings = enumerate(_runs([Run(column.heading, "b")], size) for column in table.columns)
        header = "".join(cell(place, heading, '<w:vAlign w:val="bottom"/>', keeps=True) for place, heading in headings)
        rows = [f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{header}</w:tr>"]
        for index, row in enumerate(texts):
            keeps = index < (len(texts) - 1 if len(texts) <= LONG else 2)
            parts = (cell(place, *content(index, table.columns[place], text), keeps) for place, text in enumerate(row))
            rows.append(f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(parts)}</w:tr>")
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        layout = (
            f'<w:tblPr><w:tblStyle w:val="{escape(self.styles[word_styles.TABLE])}"/><w:tblW w:w="{sum(widths)}" '
            'w:type="dxa"/><w:tblLayout w:type="fixed"/><w:tblLook w:val="0420" w:firstRow="1"/></w:tblPr>'
        )
        self.end.addprevious(parse_xml(f"<w:tbl {W}>{layout}<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"))
        self.paragraph("Table Text", "")

    def chart(self, chart: Chart) -> None:
        self.paragraph("Figure", "")
        holder = self.end.getprevious()
        width = Emu(int(min(self.width, Inches(6.2)) * (0.49 if chart.panels else 1)))
        for each in chart.panels or [chart]:
            picture, shape = png_charts.png(each, is_panel=bool(chart.panels))
            link, _ = self.document.part.get_or_add_image(picture)
            inline = CT_Inline.new_pic_inline(next(self.numbers), link, "chart.png", width, Emu(int(width * shape)))
            inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
            inline.docPr.set("descr", _clean(cells.described(each)))
            holder.add_r().add_drawing(inline)

    def block(self, block: Block) -> None:
        if isinstance(block, Heading):
            self.paragraph(f"heading {min(block.level, 4)}", self._bookmarked(block.anchor, _runs([Run(block.text)])))
        elif isinstance(block, Text):
            content = _run(block.text) if block.style == "command" else _runs(block.in_runs)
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
        self.paragraph("TOC Heading", _run("Contents"))
        instruction = '<w:r><w:instrText xml:space="preserve"> TOC \\o "1-2" \\h \\z </w:instrText></w:r>'
        begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{at}"/></w:r>' for at in ("begin", "separate", "end"))
        for each in headings:
            start = begin + instruction + separate if each is headings[0] else ""
            link = _link(each.anchor, _run(each.text))
            self.paragraph(f"toc {each.level}", start + link + (end if each is headings[-1] else ""))
        self.paragraph("Normal", "")
        self.paragraph("Subtitle", _run(LEGEND))


def write(path: Path, outline: Outline, template: Path | None) -> None:
    writer = _Writer(template, outline.chapters)
    writer.paragraph("Title", _run(outline.title))
    for line in outline.lines:
        writer.paragraph("Subtitle", _run(line))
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
