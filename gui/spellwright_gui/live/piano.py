"""The keyboard on screen. It shows what is down, and can be played with the mouse."""

from collections.abc import Mapping, Set

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from spellwright.base.sentences import say
from spellwright.theory.pitch import MIDDLE_C, is_black
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.outlines import glyph_metrics
from spellwright_gui.engraving.system import Glyph, Run, Text
from spellwright_gui.theme import is_dark

_USUAL, _WHOLE = range(36, 97), range(21, 109)
"""Five octaves have keys large enough to bear their names."""
_CENTRES = (0.5, 0.9, 1.5, 2.1, 2.5, 3.5, 3.87, 4.5, 5.0, 5.5, 6.13, 6.5)
"""Of the keys of an octave, in white keys. A black key is not midway between its neighbours."""
_BLACK_WIDTH, _BLACK_LENGTH = 0.62, 0.6
_PEDAL_SIGN, _PEDAL_SHARE = 0xE650, 0.075
_MARGIN = 10
_HELD, _SUSTAINED = QColor("#2563d9"), QColor("#a9c6f7")
_WHITE, _DIM_WHITE, _BLACK = QColor("#ffffff"), QColor("#d9dade"), QColor("#16181c")


def _centre(midi: int) -> float:
    return 7 * (midi // 12) + _CENTRES[midi % 12]


class Piano(QWidget):
    """The pedal is at its left. It grows to 88 keys once a note needs them."""

    pressed = Signal(int)
    released = Signal()
    pedal_clicked = Signal()

    def __init__(self) -> None:
        super().__init__(accessibleName=say("live", "Keyboard"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumHeight(80)
        self.names: Mapping[int, str] = {}
        """Of all that sounds, by MIDI number."""
        self.held: Set[int] = frozenset()
        self.pedal = False
        self._typed = range(0)
        self._compass = _USUAL
        self._under_mouse: int | None = None

    def show_keys(self, names: Mapping[int, str], held: Set[int], pedal: bool) -> None:
        if (names, held, pedal) != (self.names, self.held, self.pedal):
            self.names, self.held, self.pedal = names, held, pedal
            self._make_room_for(*names)
            self.update()

    def show_typed(self, keys: range) -> None:
        """Those that the computer's keyboard plays have a line over them."""
        self._typed = keys
        self._make_room_for(keys[0], keys[-1])
        self.update()

    def place_of(self, midi: int) -> QRectF:
        left, first = _PEDAL_SHARE * self.width(), _centre(self._compass[0]) - 0.5
        white = (self.width() - left - _MARGIN) / (_centre(self._compass[-1]) + 0.5 - first)
        width, length = (_BLACK_WIDTH, _BLACK_LENGTH) if is_black(midi) else (1, 1)
        edges = (_centre(midi) - first + side * width / 2 for side in (-1, 1))
        start, end = (round(left + edge * white) + 0.5 for edge in edges)
        return QRectF(start, _MARGIN - 0.5, end - start, round(length * self._length))

    @property
    def pedal_place(self) -> QRectF:
        width = round(_PEDAL_SHARE * self.width()) - 2 * _MARGIN
        return QRectF(_MARGIN + 0.5, _MARGIN - 0.5, width, self._length)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if self.pedal_place.contains(event.position()):
            self.pedal_clicked.emit()
        self._move_to(self._key_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._move_to(self._key_at(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._move_to(None)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = colours.of_page(is_dark())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(palette.background))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw_pedal(painter, palette)
            if self._typed:
                reach = self.place_of(self._typed[0]) | self.place_of(self._typed[-1])
                painter.fillRect(QRectF(reach.x(), 3, reach.width(), 3), QColor(palette.quiet))
            for midi in sorted(self._compass, key=is_black):
                self._draw_key(painter, midi, QColor(palette.quiet))

    @property
    def _length(self) -> int:
        return self.height() - 2 * _MARGIN

    def _make_room_for(self, *keys: int) -> None:
        if any(midi not in self._compass for midi in keys):
            self._compass = _WHOLE

    def _key_at(self, point: QPointF) -> int | None:
        under = [midi for midi in self._compass if self.place_of(midi).contains(point)]
        return max(under, key=is_black, default=None)

    def _move_to(self, midi: int | None) -> None:
        before, self._under_mouse = self._under_mouse, midi
        if before != midi and before is not None:
            self.released.emit()
        if before != midi and midi is not None:
            self.pressed.emit(midi)

    def _draw_key(self, painter: QPainter, midi: int, edge: QColor) -> None:
        place, name = self.place_of(midi), self.names.get(midi)
        plain = _BLACK if is_black(midi) else _DIM_WHITE if is_dark() else _WHITE
        painter.setPen(QPen(_BLACK if is_black(midi) else edge, 1))
        painter.setBrush(plain if name is None else _HELD if midi in self.held else _SUSTAINED)
        painter.drawRect(place)
        if name:
            size = min(0.8 * self.place_of(MIDDLE_C).width(), 0.25 * self._length)
            run = lettering.fitted(Run(name, size, bold=True), place.width() - 2, smallest=0.1)
            painter.setPen(_WHITE if midi in self.held else _BLACK)
            lettering.draw_text(
                painter, Text(place.center().x(), place.bottom() - 0.35 * size, 0.5, [run])
            )
        elif midi == MIDDLE_C:
            radius = place.width() / 10
            painter.setBrush(edge)
            middle = QPointF(place.center().x(), place.bottom() - 4 * radius)
            painter.drawEllipse(middle, radius, radius)

    def _draw_pedal(self, painter: QPainter, palette: colours.Colours) -> None:
        place, sign = self.pedal_place, glyph_metrics()[_PEDAL_SIGN].box
        painter.setPen(QColor(palette.edge))
        painter.setBrush(_HELD if self.pedal else QColor(palette.paper))
        painter.drawRoundedRect(place, 6, 6)
        scale, middle = 0.66 * min(place.width(), place.height()) / sign.right, place.center()
        x, y = middle.x() - scale * sign.right / 2, middle.y() - scale * sign.top / 2
        painter.setPen(_WHITE if self.pedal else colours.faded(QColor(palette.quiet), 0.6))
        lettering.draw_glyphs(painter, [Glyph(_PEDAL_SIGN, x, y, scale)])
