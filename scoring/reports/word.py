"""A report as a Word document. Charts are tables with a picture for each bar, so that their
labels stay text, in any script."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

import docx
from django.utils import timezone
from django.utils.translation import gettext as _
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor
from PIL import Image

from exercises.tables.sheets import printable
from scoring.reports.document import Block, Chart, Facts, Grid, Heading, Report, Text, shown

DOCX_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_INK, _ACCENT, _MUTED, _PALE, _LINE = "0F2235", "0B62A8", "55657A", "EEF2F6", "CBD5E0"
_PAGE_MM = (210, 297)
_MARGIN_MM = 20
_BAR_MM = 80
_ROWS_KEPT_TOGETHER = 7
# Size, colour, and the space before and after, in points.
_STYLES = {
    "Normal": (10.5, "1B2733", 0, 6),
    "Title": (28, _INK, 6, 4),
    "Subtitle": (15, _ACCENT, 0, 2),
    "Heading 1": (17, _INK, 20, 6),
    "Heading 2": (13, _ACCENT, 14, 5),
    "Heading 3": (11, _INK, 8, 3),
    "Caption": (10, _MUTED, 8, 3),
    "Header": (9, _MUTED, 0, 0),
    "Footer": (9, _MUTED, 0, 0),
}


def _element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})


def _set_styles(document: Any) -> None:
    for name, (size, colour, before, after) in _STYLES.items():
        style = document.styles[name]
        style.element.get_or_add_rPr()._remove_rFonts()  # or the theme's font would win
        style.font.name, style.font.size, style.font.italic = "Calibri", Pt(size), False
        style.font.color.rgb = RGBColor.from_string(colour)
        style.paragraph_format.space_before = Pt(before)
        style.paragraph_format.space_after = Pt(after)
        style.paragraph_format.line_spacing = 1.05
    cell = document.styles.add_style("Cell", 1)
    cell.base_style, cell.font.size = document.styles["Normal"], Pt(9.5)
    cell.paragraph_format.space_before = cell.paragraph_format.space_after = Pt(3)


def _turn(section: Any, *, is_wide: bool) -> None:
    section.orientation = WD_ORIENT.LANDSCAPE if is_wide else WD_ORIENT.PORTRAIT
    section.page_width, section.page_height = map(Mm, _PAGE_MM[:: -1 if is_wide else 1])
    section.left_margin = section.right_margin = section.bottom_margin = Mm(_MARGIN_MM)
    section.top_margin = Mm(_MARGIN_MM + 4)


def _shade(cell: Any, fill: str) -> None:
    cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", color="auto", fill=fill))


def _table(
    document: Any, rows: Sequence[Sequence[str]], widths: Sequence[int], *, is_ruled: bool = True
) -> list[list[Any]]:
    """Returns its cells."""
    table = document.add_table(0, len(widths))
    table.autofit = False
    room = document.sections[-1].page_width - 2 * Mm(_MARGIN_MM)
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Emu(room * width // sum(widths))
    if is_ruled:
        borders = _element("tblBorders")
        for side in ("top", "bottom", "insideH"):
            borders.append(_element(side, val="single", sz=4, space=0, color=_LINE))
        table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
    style_id, cells = document.styles["Cell"].style_id, []
    for texts in rows:
        row = table.add_row()
        if sum(map(len, texts)) < 600:
            row._tr.get_or_add_trPr().append(_element("cantSplit"))
        cells.append(list(row.cells))
        for cell, text in zip(cells[-1], texts, strict=True):
            cell.paragraphs[0]._p.style = style_id
            cell.paragraphs[0].add_run(printable(text))
    gap = document.add_paragraph().paragraph_format
    gap.space_after, gap.line_spacing = Pt(0), Pt(6)
    return cells


def _keep_with_next(cells: Sequence[Any]) -> None:
    for cell in cells:
        cell.paragraphs[0].paragraph_format.keep_with_next = True


def _grid(document: Any, grid: Grid) -> None:
    rows = _table(document, [grid.sheet.headings, *grid.rows], grid.widths)
    header = rows[0]
    if len(rows) <= _ROWS_KEPT_TOGETHER:
        _keep_with_next([cell for cells in rows[:-1] for cell in cells])
    header[0]._tc.getparent().get_or_add_trPr().append(_element("tblHeader"))
    _keep_with_next(header)
    for cell in header:
        _shade(cell, _INK)
        font = cell.paragraphs[0].runs[0].font
        font.bold, font.color.rgb = True, RGBColor(255, 255, 255)


def _chart(document: Any, chart: Chart) -> None:
    document.add_paragraph(
        printable(chart.caption), "Caption"
    ).paragraph_format.keep_with_next = True
    texts = [
        [bar.label, "", shown(bar.value) + (f" ({bar.note})" if bar.note else "")]
        for bar, _width in chart.bars.rows
    ]
    rows = _table(document, texts, [62, _BAR_MM + 5, 23], is_ruled=False)
    for cells, (_bar, width) in zip(rows, chart.bars.rows, strict=True):
        picture, png = Image.new("RGB", (800, 36), f"#{_PALE}"), BytesIO()
        picture.paste(f"#{_ACCENT}", (0, 0, round(8 * float(width.rstrip("%"))), 36))
        picture.save(png, "PNG")
        cells[1].paragraphs[0].add_run().add_picture(png, Mm(_BAR_MM))
    for cells in rows[:-1]:
        _keep_with_next(cells)


def _block(document: Any, block: Block) -> None:
    if isinstance(block, Heading):
        document.add_heading(printable(block.text), block.level)
    elif isinstance(block, Text):
        for line in block.lines:
            paragraph = document.add_paragraph(style="List Bullet" if block.is_list else None)
            paragraph.add_run(printable(line)).italic = block.is_aside
    elif isinstance(block, Facts):
        rows = _table(document, block.rows, [3, 7])
        if sum(len(text) for _label, text in block.rows) < 1000:
            _keep_with_next([cell for cells in rows[:-1] for cell in cells])
        for label, _value in rows:
            _shade(label, _PALE)
            label.paragraphs[0].runs[0].bold = True
    elif isinstance(block, Grid):
        _grid(document, block)
    else:
        _chart(document, block)


def _frame(document: Any, report: Report) -> None:
    section = document.sections[0]
    header, footer = section.header.paragraphs[0], section.footer.paragraphs[0]
    header.add_run(_("EXERCISE")).bold = True
    header.add_run(printable(f" · {report.title} · {report.kind}"))
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    number = _element("fldSimple", instr="PAGE")
    number.append(footer.add_run("1")._r)
    footer._p.append(number)
    about = document.core_properties
    about.title, about.author, about.comments = printable(report.title), "Drillhall", ""
    about.created = about.modified = timezone.now()


def write_word(report: Report) -> bytes:
    document = docx.Document()
    _set_styles(document)
    _turn(document.sections[0], is_wide=False)
    _frame(document, report)
    document.add_paragraph(printable(report.title), "Title")
    document.add_paragraph(report.kind, "Subtitle")
    document.add_paragraph(printable(report.dateline))
    is_wide = False
    for chapter in report.chapters:
        if chapter.is_wide != is_wide:
            is_wide = chapter.is_wide
            _turn(document.add_section(), is_wide=is_wide)
        document.add_heading(chapter.title, 1)
        for block in chapter.blocks:
            _block(document, block)
    content = BytesIO()
    document.save(content)
    return content.getvalue()
