"""The keys as bands of colour, under a row of the marked notes."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import QLineF, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QAction, QPainter, QPen
from PySide6.QtWidgets import QRadioButton

from spellwright.base.sentences import say
from spellwright.model.harmony import KeySpan
from spellwright.model.marks import Mark
from spellwright.model.settings import Level
from spellwright.theory.names import is_pickup, short_key_name
from spellwright_gui.engraving.colours import behind_key, faded
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.model.document import Document
from spellwright_gui.model.findings import title_of
from spellwright_gui.model.places import movements
from spellwright_gui.model.sheets import reaches_by_measure
from spellwright_gui.session import Session
from spellwright_gui.theme import colour_of, is_dark, scale_font
from spellwright_gui.timeline.base import LEFT, MARGIN, Timeline

_TOP, _BETWEEN, _TRACK = 9, 2, 5
_AROUND_NAME = 5
_MOST_LENT = 8
"""The pixels that a band may give a brief key beside it, so that its name fits."""
_STEPS = (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024)
"""Between numbered measures."""
_BETWEEN_NUMBERS = 2.8
"""At least, in lines of text."""
_DOTTED = (Mark.DOUBT, Mark.UNSURE, Mark.DIFFERS, Mark.SPOILED, Mark.WRONG, Mark.MISTAKE)
"""The gravest last, so that it is on top."""


def widen(bands: list[QRectF], needs: list[int]) -> None:
    """Widens each band of a row to its need, if the bands beside it can spare that much."""
    for at, (band, need) in enumerate(zip(bands, needs, strict=True)):
        before, after = (
            min(max(bands[other].width() - needs[other], 0), _MOST_LENT)
            if 0 <= other < len(bands)
            else 0
            for other in (at - 1, at + 1)
        )
        if 0 < (lack := need - band.width()) <= before + after:
            share = lack / (before + after)
            band.adjust(-share * before, 0, share * after, 0)
            if before:
                bands[at - 1].adjust(0, 0, -share * before, 0)
            if after:
                bands[at + 1].adjust(share * after, 0, 0, 0)


class KeyStrip(Timeline):
    """Both levels of key, under PSE's or PS13b's own. A bar shows the measures in view."""

    def __init__(self, session: Session, levels: Mapping[Level, QAction]) -> None:
        super().__init__(session, say("key-strip", "Local keys of the whole piece"))
        self._in_view = range(0)
        scale_font(self, 0.9)
        self._lane = self.fontMetrics().height() + 3
        self.level_buttons = {level: self._level_button(action) for level, action in levels.items()}
        session.changed.connect(self._arrange)
        self._arrange()

    def show_in_view(self, first: int, last: int) -> None:
        self._in_view = range(first, last + 1)
        self.update()

    def lane(self, place: int) -> QRectF:
        """From the top, across the gutter too."""
        return QRectF(MARGIN, _TOP + place * (self._lane + _BETWEEN), self.width(), self._lane)

    def _level_button(self, action: QAction) -> QRadioButton:
        button = QRadioButton(action.iconText(), self)
        button.setAccessibleName(action.text().replace("&", ""))
        button.setToolTip(action.toolTip())
        button.setAutoExclusive(False)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setProperty("role", "small")
        scale_font(button, 0.9)

        def follow() -> None:
            button.setChecked(action.isChecked())
            button.setEnabled(action.isEnabled())

        button.clicked.connect(action.trigger)
        button.clicked.connect(follow)
        action.changed.connect(follow)
        follow()
        return button

    def _has_own_keys(self) -> bool:
        document = self._session.document
        return bool(document and document.from_paper)

    def _arrange(self) -> None:
        for place, button in enumerate(self.level_buttons.values(), self._has_own_keys()):
            area = self.lane(place).toRect()
            button.setGeometry(area.left(), area.top(), self._gutter - MARGIN, area.height())
        self.setFixedHeight(round(area.bottom()) + _BETWEEN + _TRACK + self._lane)

    def _draw(self, painter: QPainter, document: Document) -> None:
        painter.fillRect(0, 0, self.width(), 1, self.palette().mid())
        own, harmony = self._has_own_keys(), document.harmony
        if own or harmony is None:
            place = 0 if own else list(self.level_buttons).index(document.settings.keys)
            spans = reaches_by_measure(Sheet(document.score), document.shown.local_keys)
            self._draw_lane(painter, document, spans, place)
        if own:
            painter.drawText(
                self.lane(0), LEFT, title_of(replace(document.settings, published=False))
            )
        if harmony:
            self._draw_lane(painter, document, harmony.phrases, own)
            self._draw_lane(painter, document, harmony.sections, own + 1)
        self._draw_numbers(painter, document)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._draw_marks(painter, document)

    def _describe(self, document: Document, measure: int, point: QPoint) -> str:
        lines = [super()._describe(document, measure, point)]
        if harmony := document.harmony:
            start, end = Sheet(document.score).times(range(measure, measure + 1))
            phrase, section = (
                " → ".join(
                    document.key_name(s.key) for s in spans if s.onset < end and s.end > start
                )
                for spans in (harmony.phrases, harmony.sections)
            )
            lines.append(say("phrase-keys", "Phrase: {keys}", keys=phrase))
            lines.append(say("section-keys", "Section: {keys}", keys=section))
        return "\n".join(lines)

    def _draw_place(self, painter: QPainter, selected: QRectF | None) -> None:
        """As bars in the track between the keys and the numbers."""
        palette, middle = self.palette(), self.height() - self._lane - _TRACK / 2
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        bars = [(selected, palette.link().color())] if selected else []
        if 0 < len(self._in_view) < self._count():
            area = self.span(self._in_view.start, len(self._in_view))
            bars.insert(0, (area, faded(palette.text().color(), 0.35)))
        for area, colour in bars:
            x, half = area.center().x(), max(area.width() / 2 - 2, 1.5)
            painter.setPen(QPen(colour, 4, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(x - half, middle, x + half, middle))

    def _draw_lane(
        self, painter: QPainter, document: Document, reaches: tuple[KeySpan, ...], place: int
    ) -> None:
        dark, top = is_dark(), self.lane(place).top()
        painter.setPen(self.palette().text().color())
        width = painter.fontMetrics().horizontalAdvance
        keys = {key for _, _, key in reaches}
        short = {key: short_key_name(key, document.naming) for key in keys}
        colour = {key: behind_key(key, document.shown.key, dark) for key in keys}
        bands = [self._between(document, onset, end) for onset, end, _ in reaches]
        widen(bands, [width(short[key]) + _AROUND_NAME for _, _, key in reaches])
        for band, (_, _, key) in zip(bands, reaches, strict=True):
            left, right = round(band.left()), round(band.right())
            area = QRectF(left, top, right - left - (right - left > 4), self._lane)
            painter.fillRect(area, colour[key])
            for name, room in ((document.key_name(key), _AROUND_NAME), (short[key], 2)):
                if width(name) + room <= area.width():
                    painter.drawText(area, Qt.AlignmentFlag.AlignCenter, name)
                    break

    def _draw_numbers(self, painter: QPainter, document: Document) -> None:
        numbers, line = document.score.measure_numbers, self.fontMetrics().height()
        top = self.height() - self._lane
        painter.setPen(self.palette().placeholderText().color())
        painter.drawText(QRectF(MARGIN, top, self._gutter, line), LEFT, say("key-strip", "Measure"))
        room = _BETWEEN_NUMBERS * line
        step = next((step for step in _STEPS if self.span(0, step).width() >= room), _STEPS[-1])
        for movement in movements(document.score):
            end = self.span(movement.stop).left() if movement.stop < len(numbers) else self.width()
            if movement.start:
                left = round(self.span(movement.start).left())
                painter.fillRect(
                    QRectF(left - 1, _TOP, 2, top - _TRACK - _BETWEEN - _TOP), self.palette().text()
                )
            for measure in movement[is_pickup(numbers, movement.start) :: step]:
                left = round(self.span(measure).left())
                if left + self.fontMetrics().horizontalAdvance(numbers[measure]) + 6 < end:
                    painter.fillRect(QRectF(left, top + 2, 1, line - 4), self.palette().mid())
                    painter.drawText(QRectF(left + 4, top, room, line), LEFT, numbers[measure])

    def _draw_marks(self, painter: QPainter, document: Document) -> None:
        marks, measures = self._session.review.marks, document.score.notes.measure.tolist()
        dots = {(measures[row], mark) for row, mark in marks.items()}
        if document.marks_homework and (found := document.marked):  # Some are on no note.
            dots |= {(each.measure, Mark.MISTAKE) for each in found.mistakes}
            dots |= {(each.measure, Mark.DOUBT) for each in found.doubts}
        painter.setPen(Qt.PenStyle.NoPen)
        for mark in _DOTTED:
            painter.setBrush(colour_of(mark))
            for measure in (at for at, each in dots if each is mark):
                painter.drawEllipse(QPointF(self.span(measure).center().x(), _TOP / 2), 2.2, 2.2)
