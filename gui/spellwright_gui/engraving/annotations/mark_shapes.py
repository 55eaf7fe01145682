"""The highlight behind a marked note. Its shape tells the marks apart as well as its colour."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap

from spellwright.model.marks import Mark
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.outlines import BLACK_NOTEHEAD, glyph_metrics
from spellwright_gui.engraving.system import SPACE, Box, Glyph

REACH = 1.3 * SPACE
"""How far from the middle of a notehead its highlight goes."""
QUIET = (Mark.DOUBT, Mark.UNSURE, Mark.UNMATCHED)
"""These leave the note its own ink, since nothing is known to be wrong with it."""

_MARGIN = 0.45 * SPACE


class _Style(NamedTuple):
    radius: float
    """In staff spaces."""
    tint: float
    border: Qt.PenStyle = Qt.PenStyle.NoPen
    underlined: bool = False


_STYLES = {
    Mark.MISTAKE: _Style(0.9, 0.2),
    Mark.WRONG: _Style(0.9, 0.2),
    Mark.DOUBT: _Style(0.9, 0.2, Qt.PenStyle.DashLine),
    Mark.UNSURE: _Style(0.9, 0.2, Qt.PenStyle.DashLine),
    Mark.MENDED: _Style(0.0, 0.2),
    Mark.SPOILED: _Style(0.0, 0.14, Qt.PenStyle.SolidLine),
    Mark.DIFFERS: _Style(0.9, 0.14, Qt.PenStyle.SolidLine),
    Mark.UNMATCHED: _Style(0.0, 0.0, Qt.PenStyle.DashLine),
    Mark.CORRECTED: _Style(0.3, 0.13, underlined=True),
    Mark.COMMENT: _Style(0.0, 0.1, Qt.PenStyle.SolidLine),
}


def around(note: Box, margin: float = _MARGIN) -> QRectF:
    left, top, right, bottom = note
    return QRectF(left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin)


def draw_shape(
    painter: QPainter, mark: Mark, note: Box, dark: bool = False, boxed: bool = False
) -> None:
    """`note` holds the notehead and its accidental, so that no edge cuts through either."""
    style, colour, area = _STYLES[mark], colours.of_mark(mark, dark), around(note)
    if boxed:
        border = Qt.PenStyle.SolidLine if style.border == Qt.PenStyle.NoPen else style.border
        style = style._replace(tint=style.tint / 2, border=border)
    painter.setPen(QPen(colours.faded(colour, 0.8), (0.16 if boxed else 0.1) * SPACE, style.border))
    painter.setBrush(colours.faded(colour, style.tint * (1.25 if dark else 1)))
    painter.drawRoundedRect(area, style.radius * SPACE, style.radius * SPACE)
    if style.underlined:
        painter.setPen(QPen(colour, 0.18 * SPACE, c=Qt.PenCapStyle.FlatCap))
        painter.drawLine(QLineF(area.bottomLeft(), area.bottomRight()))


def ink_of(mark: Mark, dark: bool) -> QColor:
    return QColor(colours.of_page(dark).ink) if mark in QUIET else colours.of_mark(mark, dark)


def draw_sample(painter: QPainter, mark: Mark, square: QRectF, dark: bool = False) -> None:
    """A marked notehead, for a legend."""
    scale = 4 * SPACE / 1000
    half = glyph_metrics()[BLACK_NOTEHEAD].box.right * scale / 2
    painter.save()
    painter.translate(square.center())
    painter.scale(square.width() / (2 * REACH), square.height() / (2 * REACH))
    draw_shape(painter, mark, Box(-half, -0.6 * SPACE, half, 0.6 * SPACE), dark)
    painter.setPen(ink_of(mark, dark))
    lettering.draw_glyphs(painter, [Glyph(BLACK_NOTEHEAD, -half, 0, scale)])
    painter.restore()


def mark_icon(mark: Mark, dark: bool = False) -> QIcon:
    icon = QIcon()
    for size in (18, 27, 36, 54, 72):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw_sample(painter, mark, QRectF(0, 0, size, size), dark)
        for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
            icon.addPixmap(pixmap, mode)
    return icon
