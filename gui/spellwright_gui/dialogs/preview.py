"""A page beside a dialog's fields, made afresh a moment after each change."""

from collections.abc import Callable

from PySide6.QtCore import QRect, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFontDatabase, QHideEvent, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame

from spellwright.base.sentences import say
from spellwright.model.analysis import Progress
from spellwright_gui.jobs import Worker

Make = Callable[[QSize, Progress], QImage | str]
"""Gets the room in pixels, and runs on another thread."""
_MARGIN = 12
_PAUSE_MILLISECONDS = 120
"""So that stepping through the measures engraves only the last choice."""


class Preview(QFrame):
    """Shows a picture, the start of a text file, or why there is neither."""

    shown = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(say("preview", "Preview"))
        self.setProperty("role", "well")
        line = self.fontMetrics().height()
        self.setFixedSize(23 * line, 32 * line)
        self.content: QImage | str | None = None
        """None while the first is being made."""
        self.refused = False
        self._make: Make = lambda *_: ""
        self._worker = Worker(self)
        self._worker.refused.connect(self._show_refusal)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._start)

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or self._worker.busy

    def follow(self, make: Make) -> None:
        self._make = make
        self._worker.drop()
        self._pause.start()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._pause.stop()
            self._worker.shut_down()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        room = self._room()
        with QPainter(self) as painter:
            if isinstance(self.content, QImage):
                page = QRectF(room.topLeft(), self.content.deviceIndependentSize()).toRect()
                page.moveCenter(room.center())
                painter.fillRect(page.adjusted(-1, -1, 1, 1), self.palette().mid())
                painter.drawImage(page.topLeft(), self.content)
            elif self.content is None or self.refused:
                words = self.content or say("preview", "Engraving the preview…")
                painter.drawText(
                    room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, words
                )
            else:
                font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
                font.setPointSizeF(0.85 * self.font().pointSizeF())
                painter.setFont(font)
                painter.fillRect(room, self.palette().base())
                inside = room.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
                painter.drawText(inside, Qt.TextFlag.TextWordWrap, self.content)

    def _room(self) -> QRect:
        return self.rect().adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)

    def _start(self) -> None:
        make, size = self._make, self._room().size() * self.devicePixelRatioF()
        self._worker.start("", lambda progress: make(size, progress), self._show)

    def _show_refusal(self, message: str) -> None:
        self._show(message, refused=True)

    def _show(self, content: QImage | str, refused: bool = False) -> None:
        if isinstance(content, QImage):
            content.setDevicePixelRatio(self.devicePixelRatioF())
        self.content, self.refused = content, refused
        self.update()
        self.shown.emit()
