"""Engraves a specimen: a staff with a clef and up to three noteheads. Lengths are staff spaces."""

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from spellwright.theory import pitch
from spellwright.theory.keys import MOST_SHARPS
from spellwright_gui.engraving import fonts, lettering
from spellwright_gui.engraving.annotations.mark_shapes import BLACK_NOTEHEAD
from spellwright_gui.engraving.outlines import glyph_metrics
from spellwright_gui.engraving.system import Glyph
from spellwright_gui.model.explanations import Specimen

HEIGHT = 10
_LEAST_WIDTH = 14
_GLYPH_SCALE = 4 / 1000
_TREBLE_CLEF, _BASS_CLEF, _WHOLE_NOTE = 0xE050, 0xE062, 0xE0A2
_ACCIDENTALS = {-3: 0xE266, -2: 0xE264, -1: 0xE260, 0: 0xE261, 1: 0xE262, 2: 0xE263, 3: 0xE265}
# In steps above the middle line, under a treble clef.
_SHARPS, _FLATS = (4, 1, 5, 2, -1, 3, 0), (0, 3, -1, 2, -2, 1, -3)
_TREBLE_MIDDLE, _BASS_MIDDLE = 34, 22
_FARTHEST_STEP = 8
"""Two ledger lines. A note beyond them is shown an octave nearer."""


def load() -> None:
    """Reads the glyphs' files, which would otherwise stall the first paint."""
    for code in (_TREBLE_CLEF, _BASS_CLEF, _WHOLE_NOTE, BLACK_NOTEHEAD, *_ACCIDENTALS.values()):
        fonts.glyph_path(code)


def draw(painter: QPainter, specimen: Specimen, area: QRectF, ink: QColor, quiet: QColor) -> None:
    """The note itself is in `ink`, and all else in `quiet`."""
    space = max(int(min(area.height() / HEIGHT, area.width() / _LEAST_WIDTH)), 1)
    width = area.width() / space
    painter.save()
    painter.translate(area.left(), int(area.center().y()) + 0.5)
    painter.scale(space, space)
    painter.setPen(QPen(quiet, 0.7 / space))
    painter.drawLines([QLineF(0, line, width, line) for line in range(-2, 3)])
    treble = specimen.signature is not None or specimen.note.midi >= 59
    _glyph(painter, _TREBLE_CLEF if treble else _BASS_CLEF, 0.4, -2 if treble else 2)
    middle = _TREBLE_MIDDLE if treble else _BASS_MIDDLE
    while abs(away := pitch.staff_step(*specimen.note) - middle) > _FARTHEST_STEP - 1:
        middle += 7 if away > 0 else -7
    if specimen.signature is not None and abs(specimen.signature) <= MOST_SHARPS:
        steps = (_SHARPS if specimen.signature > 0 else _FLATS)[: abs(specimen.signature)]
        painter.setPen(ink)
        for place, step in enumerate(steps):
            _glyph(painter, _ACCIDENTALS[1 if steps[0] else -1], 3.6 + 1.05 * place, step)
        _note(painter, pitch.staff_step(*specimen.note) - middle, None, width - 2.4, _WHOLE_NOTE)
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
        painter.drawLine(QLineF(x - 0.35, y, x + _width(head) + 0.35, y))
    _glyph(painter, head, x, step)
    if alter in _ACCIDENTALS:
        _glyph(painter, _ACCIDENTALS[alter], x - _width(_ACCIDENTALS[alter]) - 0.25, step)


def _glyph(painter: QPainter, code: int, x: float, step: int) -> None:
    lettering.draw_glyphs(painter, [Glyph(code, x, -step / 2, _GLYPH_SCALE)])


def _width(code: int) -> float:
    return glyph_metrics()[code].box.right * _GLYPH_SCALE
