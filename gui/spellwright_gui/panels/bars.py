"""The lines across a window: a banner for what the reader should know, and the status bar."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Literal

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtWidgets import QFrame, QLabel, QProgressBar, QSizePolicy, QStatusBar, QWidget

from spellwright.base.sentences import number, say
from spellwright.model.marks import Mark
from spellwright_gui.jobs import Worker
from spellwright_gui.model.summary import hint, legend
from spellwright_gui.session import Session
from spellwright_gui.theme import icon_of
from spellwright_gui.widgets import ElidedLabel, label, row, tool_button

_LONGEST = 500
_MESSAGE_MILLISECONDS = 8000


class Banner(QFrame):
    """A message that can be dismissed."""

    def __init__(self, role: Literal["note", "alarm"]) -> None:
        super().__init__()
        self.setAccessibleName(
            say("status-bar", "Problem") if role == "alarm" else say("status-bar", "Remarks")
        )
        self.setProperty("role", role)
        self._label = label(wrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.close_button = tool_button("", say("status-bar", "Dismiss"), "x")
        self.close_button.clicked.connect(self.hide)
        self._line = row(self._label, self.close_button, on=self)
        self._line.setContentsMargins(14, 3, 6, 3)
        self._line.setStretch(0, 1)
        self.hide()

    def add(self, button: QWidget) -> None:
        self._line.insertWidget(1, button)

    @property
    def text(self) -> str:
        return self._label.text()

    def say(self, text: str) -> None:
        """An empty text takes the banner away."""
        self._label.setText(text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…")
        self.setVisible(bool(text))


class WorkBar(QStatusBar):
    """Follows the first of some workers that is busy."""

    def __init__(self, workers: Sequence[Worker]) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workers = workers
        self._activity = label(muted=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName(say("status-bar", "Progress"))
        self.progress.setFixedSize(110, 8)
        self.cancel_button = tool_button(
            say("status-bar", "Cancel"), say("status-bar", "Cancel the work")
        )
        self.cancel_button.clicked.connect(self._cancel)
        # Or the score would jump whenever the button comes and goes.
        self.setMinimumHeight(self.cancel_button.sizeHint().height() + 6)
        for widget in (self._activity, self.progress, self.cancel_button):
            self.addPermanentWidget(widget)
        # A progress bar repaints the window at once, even in the middle of a change.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._show_progress)
        for worker in workers:
            worker.changed.connect(self._refresh)
        self._refresh()

    @property
    def worker(self) -> Worker | None:
        return next((worker for worker in self._workers if worker.busy), None)

    def _refresh(self) -> None:
        if worker := self.worker:
            self._activity.setText(f"{worker.activity}…")
            self.cancel_button.setEnabled(worker.percent != 100)  # A printer may have the pages.
            self._soon.start()
        for widget in (self._activity, self.progress, self.cancel_button):
            widget.setVisible(worker is not None)

    def _show_progress(self) -> None:
        if worker := self.worker:
            self.progress.setRange(0, 0 if worker.percent is None else 100)
            self.progress.setValue(worker.percent or 0)

    def _cancel(self) -> None:
        if worker := self.worker:
            worker.cancel()


class MarkLegend(QWidget):
    """Only the marks that are in the score, and a hint."""

    def __init__(self, session: Session) -> None:
        super().__init__(accessibleName=say("status-bar", "Legend"))
        self._session = session
        self._entries = {mark: (QLabel(), ElidedLabel()) for mark in Mark}
        self._hint = ElidedLabel()
        self._hint.setProperty("role", "muted")
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        line = row(*chain(*self._entries.values()), on=self, spacing=4)
        line.setContentsMargins(8, 0, 0, 0)
        line.addWidget(self._hint, 1)
        session.changed.connect(self._refresh)
        session.closed.connect(self._refresh)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh()

    def _refresh(self) -> None:
        document = self._session.document
        marks = Counter(self._session.review.marks.values())
        if document and document.marks_homework and (found := document.marked):
            marks[Mark.MISTAKE], marks[Mark.DOUBT] = len(found.mistakes), len(found.doubts)
        self._hint.setText(hint(document) if document else "")
        for mark, (icon, text) in self._entries.items():
            count = marks[mark]
            if document and count:
                icon.setPixmap(icon_of(mark).pixmap(18))
                text.setText(f"{legend(document, mark)} ({number(count, ',')})    ")
            icon.setVisible(count > 0)
            text.setVisible(count > 0)


class StatusBar(WorkBar):
    """The foot of the window."""

    def __init__(self, session: Session) -> None:
        super().__init__(session.workers)
        self._session = session
        self.legend = MarkLegend(session)
        self.addWidget(self.legend, 1)
        session.working.connect(self._show_if_needed)
        self.messageChanged.connect(self._show_if_needed)

    def say(self, message: str) -> None:
        self.showMessage(message, _MESSAGE_MILLISECONDS)

    def _show_if_needed(self) -> None:
        self.setVisible(bool(self.worker or self._session.document or self.currentMessage()))
