"""An alternative as a card: engraved, named, and with a bar for its chance."""

from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from spellwright.base.sentences import number
from spellwright.theory import pitch
from spellwright.theory.keys import MOST_SHARPS
from spellwright_gui.engraving import lettering
from spellwright_gui.engraving.outlines import (
    ACCIDENTALS,
    BASS_CLEF,
    BLACK_NOTEHEAD,
    GLYPH_SCALE,
    TREBLE_CLEF,
    WHOLE_NOTE,
    glyph_width,
    signature_signs,
)
from spellwright_gui.engraving.system import Glyph
from spellwright_gui.model.explanations import Alternative, Specimen

_PADDING = 8
_TOP = 5
"""Room for a flat on a ledger line."""
_BAR = 4
_MIDDLE = Qt.AlignmentFlag.AlignVCenter
_SPECIMEN_SPACES = 10
_LEAST_WIDTH = 14
_TREBLE_MIDDLE, _BASS_MIDDLE = 34, 22
_FARTHEST_STEP = 8
"""Two ledger lines. A note beyond them is shown an octave nearer."""


class Card(QAbstractButton):
    """One of a row, of which one is checked."""

    def __init__(self) -> None:
        super().__init__(checkable=True, autoExclusive=True)
        self.alternative: Alternative | None = None
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def offer(self, alternative: Alternative | None) -> None:
        self.alternative = alternative
        self.setVisible(alternative is not None)
        if alternative:
            words = (alternative.name, alternative.caption, _percent(alternative.chance))
            self.setAccessibleName(", ".join(filter(None, words)))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        has_bar = self.alternative is not None and self.alternative.chance is not None
        return QSize(
            6 * line, _TOP + self._staff_height() + line + _PADDING - 2 + has_bar * (line - 3)
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.alternative is None:
            return
        palette, line = self.palette(), self.fontMetrics().height()
        ink, muted = palette.text().color(), palette.placeholderText().color()
        lit = self.isChecked() or self.underMouse() or self.hasFocus()
        inner = QRectF(_PADDING, _TOP, self.width() - 2 * _PADDING, self._staff_height())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            thickness = 2 if self.isChecked() else 1
            painter.setPen(QPen(palette.link() if lit else palette.mid(), thickness))
            painter.setBrush(palette.base())
            inset = thickness / 2
            painter.drawRoundedRect(
                QRectF(self.rect()).adjusted(inset, inset, -inset, -inset), 8, 8
            )
            _draw_specimen(painter, self.alternative.specimen, inner, ink, muted)

            words = QRectF(inner.left(), inner.bottom(), inner.width(), line)
            font = self.font()
            font.setWeight(QFont.Weight.DemiBold)
            painter.setFont(font)
            painter.setPen(ink)
            name = painter.fontMetrics().elidedText(
                self.alternative.name, Qt.TextElideMode.ElideRight, int(words.width())
            )
            taken = painter.drawText(words, _MIDDLE, name)
            font = self.font()
            font.setPointSizeF(0.88 * font.pointSizeF())
            painter.setFont(font)
            painter.setPen(muted)
            painter.drawText(
                words.adjusted(taken.width() + 5, 1, 0, 0), _MIDDLE, self.alternative.caption
            )
            if self.alternative.chance is not None:
                self._draw_chance(painter, words.translated(0, line - 2), self.alternative.chance)

    def _draw_chance(self, painter: QPainter, area: QRectF, chance: float) -> None:
        painter.drawText(area, _MIDDLE | Qt.AlignmentFlag.AlignRight, _percent(chance))
        length = area.width() - painter.fontMetrics().horizontalAdvance(">99%") - 6
        painter.setPen(Qt.PenStyle.NoPen)
        for share, brush in ((1.0, self.palette().mid()), (chance, self.palette().link())):
            painter.setBrush(brush)
            bar = QRectF(area.left(), area.center().y() - _BAR / 2, share * length, _BAR)
            painter.drawRoundedRect(bar, _BAR / 2, _BAR / 2)

    def _staff_height(self) -> int:
        return _SPECIMEN_SPACES * round(0.38 * self.fontMetrics().height())


def _percent(chance: float | None) -> str:
    if chance is None:
        return ""
    sign = "<" if chance < 0.01 else ">" if chance > 0.99 else ""
    return sign + number(min(max(chance, 0.01), 0.99), ".0%")


def load_glyphs() -> None:
    """Reads the glyphs' files, which would otherwise stall the first paint."""
    for code in (TREBLE_CLEF, BASS_CLEF, WHOLE_NOTE, BLACK_NOTEHEAD, *ACCIDENTALS.values()):
        lettering.glyph_path(code)


def _draw_specimen(
    painter: QPainter, specimen: Specimen, area: QRectF, ink: QColor, quiet: QColor
) -> None:
    """A staff with a clef and up to three noteheads, in staff spaces. Its own note is in `ink`."""
    space = max(int(min(area.height() / _SPECIMEN_SPACES, area.width() / _LEAST_WIDTH)), 1)
    width = area.width() / space
    painter.save()
    painter.translate(area.left(), int(area.center().y()) + 0.5)
    painter.scale(space, space)
    painter.setPen(QPen(quiet, 0.7 / space))
    painter.drawLines([QLineF(0, line, width, line) for line in range(-2, 3)])
    treble = specimen.signature is not None or specimen.note.midi >= 59
    _glyph(painter, TREBLE_CLEF if treble else BASS_CLEF, 0.4, -2 if treble else 2)
    middle = _TREBLE_MIDDLE if treble else _BASS_MIDDLE
    while abs(away := pitch.staff_step(*specimen.note) - middle) > _FARTHEST_STEP - 1:
        middle += 7 if away > 0 else -7
    if specimen.signature is not None and abs(specimen.signature) <= MOST_SHARPS:
        painter.setPen(ink)
        for place, (sign_code, step) in enumerate(signature_signs(specimen.signature)):
            _glyph(painter, sign_code, 3.6 + 1.05 * place, step)
        _note(painter, pitch.staff_step(*specimen.note) - middle, None, width - 2.4, WHOLE_NOTE)
    else:
        altered: dict[int, int] = {}
        for place, note in enumerate((specimen.before, specimen.note, specimen.after)):
            if note and abs(step := pitch.staff_step(*note) - middle) <= _FARTHEST_STEP:
                alter = pitch.accidental(note.spelling)
                sign = None if altered.get(step, 0) == alter else alter
                sign = 0 if place == 1 and specimen.natural else sign
                altered[step] = alter
                painter.setPen(QPen(ink if place == 1 else quiet, 0.7 / space))
                _note(painter, step, sign, 4 + (place + 0.42) * (width - 4) / 3, BLACK_NOTEHEAD)
    painter.restore()


def _note(painter: QPainter, step: int, alter: int | None, x: float, head: int) -> None:
    painter.setPen(QPen(painter.pen().color(), 0.14))
    for ledger in range(3, abs(step) // 2 + 1):
        y = -ledger if step > 0 else ledger
        painter.drawLine(QLineF(x - 0.35, y, x + glyph_width(head) + 0.35, y))
    _glyph(painter, head, x, step)
    if alter in ACCIDENTALS:
        _glyph(painter, ACCIDENTALS[alter], x - glyph_width(ACCIDENTALS[alter]) - 0.25, step)


def _glyph(painter: QPainter, code: int, x: float, step: int) -> None:
    lettering.draw_glyphs(painter, [Glyph(code, x, -step / 2, GLYPH_SCALE)])
