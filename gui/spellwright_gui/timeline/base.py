"""What the strip and the map share, so that their measures line up."""

from html import escape

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QToolTip, QWidget

from spellwright.base.sentences import say
from spellwright.marking.places import measure_at, measure_title
from spellwright.theory.keys import Key
from spellwright.theory.names import key_name
from spellwright_gui.model.document import Document
from spellwright_gui.session import Session

_LATER_MILLISECONDS = 30
MARGIN = 14
LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft


class Timeline(QWidget):
    """Measures of equal width, after a gutter for names. A click chooses a measure."""

    measure_clicked = Signal(int)

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(accessibleName=name)
        self._session = session
        longest = key_name(Key(8, "minor"), "solfege")
        self._gutter = MARGIN + self.fontMetrics().horizontalAdvance(longest) + 26
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._picture = QPixmap()
        self._pictured: object = None
        # The score is repainted first, and the window can answer a key before this is.
        self._soon = QTimer(self, singleShot=True, interval=_LATER_MILLISECONDS)
        self._soon.timeout.connect(self._forget)
        session.opened.connect(self._forget)
        session.changed.connect(self._soon.start)
        session.selected.connect(self.update)

    def span(self, first: float, count: float = 1) -> QRectF:
        """Where some measures lie."""
        width = (self.width() - self._gutter - MARGIN) / max(self._count(), 1)
        return QRectF(self._gutter + first * width, 0, count * width, self.height())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        measure = self._measure_at(event.position().toPoint())
        if measure is not None and event.buttons() & Qt.MouseButton.LeftButton:
            self.measure_clicked.emit(measure)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (document := self._session.document):
            measure = self._measure_at(event.pos())
            text = "" if measure is None else self._describe(document, measure, event.pos())
            QToolTip.showText(
                event.globalPos(), text and f"<p style='white-space: pre'>{escape(text)}</p>", self
            )
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        document, ratio = self._session.document, self.devicePixelRatioF()
        state = (self.size(), ratio, self.palette().base().color())
        if state != self._pictured:
            self._pictured, self._picture = state, QPixmap(self.size() * ratio)
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(self.palette().base().color())
            if document and document.findings:
                with QPainter(self._picture) as painter:
                    painter.setFont(self.font())
                    painter.setPen(self.palette().text().color())
                    self._draw(painter, document)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            if document and document.findings:
                self._draw_place(painter, self._selected(document))

    def _draw(self, painter: QPainter, document: Document) -> None:
        """What changes only with the document."""
        raise NotImplementedError

    def _draw_place(self, painter: QPainter, selected: QRectF | None) -> None:
        """What moves with the reader."""
        raise NotImplementedError

    def _forget(self) -> None:
        self._pictured = None
        self.update()

    def _describe(self, document: Document, measure: int, point: QPoint) -> str:
        place, key = measure_title(document.score, measure), document.shown.local_keys[measure]
        return say("key-of-measure", "{place}: {key}", place=place, key=document.key_name(key))

    def _between(self, document: Document, onset: float, end: float) -> QRectF:
        """Where a stretch of quarter notes lies."""
        measures = document.score.notes.measures
        first, last = (
            at + float(time - measures.onset[at]) / float(measures.length[at] or 1)
            for time in (onset, end)
            for at in [measure_at(measures, time)]
        )
        return self.span(first, last - first)

    def _selected(self, document: Document) -> QRectF | None:
        measures = self._session.selection.measures(document.score.notes)
        return self.span(measures.start, len(measures)) if measures else None

    def _count(self) -> int:
        document = self._session.document
        return len(document.shown.local_keys) if document and document.findings else 0

    def _measure_at(self, point: QPoint) -> int | None:
        first = self.span(0)
        measure = int((point.x() - first.left()) // first.width()) if first.width() > 0 else -1
        return measure if 0 <= measure < self._count() else None
