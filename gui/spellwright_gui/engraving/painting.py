"""Paints systems and page headings, the same way on screen and on paper."""

from collections.abc import Mapping

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from spellwright.model.marks import Mark
from spellwright.musicxml.score import Score
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.annotations import (
    labels,
    mark_shapes,
    numerals,
    tags,
    texts,
    typed_numerals,
    voice_leading,
)
from spellwright_gui.engraving.outlines import note_box
from spellwright_gui.engraving.pages import MARGIN, PageSize
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import Glyph, Ink, Run, System, Text

_THINNEST = 0.7
"""In pixels. Anything finer looks faded."""


def draw_system(
    painter: QPainter,
    system: System,
    ink: Ink,
    sheet: Sheet,
    dark: bool = False,
    pixel: float = 0,
    mends: bool = True,
) -> None:
    """The painter must be set to Verovio's units, as must `pixel`, which is 0 on paper.

    With `mends`, all those are drawn that stay legible.
    """
    marked = {row: note_box(ink, row) for row in ink.heads if row in sheet.marks}
    for row, box in marked.items():
        mark_shapes.draw_shape(painter, sheet.marks[row], box, dark, sheet.boxed)
    labels.draw(painter, system, ink, sheet, dark)
    texts.draw(painter, system, ink, sheet, dark)
    typed_numerals.draw(painter, system, ink, sheet, dark)
    numerals.draw(painter, system, ink, sheet, dark)
    _draw_ink(
        painter, ink, {row: sheet.marks[row] for row in marked if not sheet.boxed}, dark, pixel
    )
    advice = voice_leading.of(system, ink, sheet)
    for each in advice:
        voice_leading.draw_lines(painter, each, dark)
        if mends and each.fits:
            voice_leading.draw_mend(painter, each, ink, sheet, dark)
    tagged = marked | {row: note_box(ink, row) for row in ink.heads if row in sheet.roles}
    for tag in tags.of(system, ink, sheet, tagged, [box for each in advice for box in each.boxes]):
        tags.draw(painter, tag, tagged[tag.row], ink.heads[tag.row], sheet, dark)


def _draw_ink(
    painter: QPainter, ink: Ink, marks: Mapping[int, Mark], dark: bool, pixel: float
) -> None:
    plain = QColor(colours.of_page(dark).ink)
    marked: dict[Mark, list[Glyph]] = {}
    coloured: set[int] = set()
    for row, mark in marks.items():
        indices = ink.note_glyphs.get(row, [])
        marked.setdefault(mark, []).extend(ink.glyphs[index] for index in indices)
        coloured.update(indices)
    for thickness, lines in ink.lines.items():
        painter.setPen(_pen(plain, max(thickness, _THINNEST * pixel)))
        fine = thickness < 1.5 * pixel
        painter.drawLines([_sharpened(line, pixel) if fine else QLineF(*line) for line in lines])
    for outline, stroke, filled, dashes in ink.shapes:
        painter.setPen(_pen(plain, stroke, dashes))
        painter.setBrush(plain if filled else Qt.BrushStyle.NoBrush)
        painter.drawPath(lettering.painter_path(outline))
    painter.setPen(plain)
    lettering.draw_glyphs(painter, (g for i, g in enumerate(ink.glyphs) if i not in coloured))
    for text in ink.texts:
        lettering.draw_text(painter, text)
    for mark, glyphs in marked.items():
        painter.setPen(mark_shapes.ink_of(mark, dark))
        lettering.draw_glyphs(painter, glyphs)


def draw_heading(painter: QPainter, score: Score, page: int, paper: PageSize) -> None:
    """Title and composer on the first page, and a number on the others. In millimetres."""
    right = paper.width - MARGIN
    if page:
        lettering.draw_text(painter, Text(right, MARGIN - 4, 1.0, [Run(str(page + 1), 3.2)]))
        return
    title = lettering.fitted(Run(score.title or score.path.stem, 6.5), paper.line_width, 0.5)
    lettering.draw_text(painter, Text(paper.width / 2, MARGIN + 2, 0.5, [title]))
    composer = lettering.fitted(Run(score.composer, 3.8), paper.line_width)
    lettering.draw_text(painter, Text(right, MARGIN + 8.5, 1.0, [composer]))


def _sharpened(line: tuple[float, ...], pixel: float) -> QLineF:
    """A staff line or a stem that fell between two pixels would be a grey smear."""
    x1, y1, x2, y2 = line
    if y1 == y2:
        y1 = y2 = (y1 // pixel + 0.5) * pixel
    elif x1 == x2:
        x1 = x2 = (x1 // pixel + 0.5) * pixel
    return QLineF(x1, y1, x2, y2)


def _pen(colour: QColor, thickness: float, dashes: tuple[float, ...] = ()) -> QPen:
    if not thickness:
        return QPen(Qt.PenStyle.NoPen)
    pen = QPen(colour, thickness)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    if len(dashes) == 2:
        pen.setDashPattern([max(length / thickness, 1) for length in dashes])
    return pen
