"""The status bar: the legend of the marks, and the progress of the work with its Cancel button."""

from collections import Counter
from itertools import chain

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from spellwright.model.marks import Mark
from spellwright_gui.model.summary import hint, legend
from spellwright_gui.panels.work_bar import WorkBar
from spellwright_gui.session import Session
from spellwright_gui.theme import icon_of
from spellwright_gui.widgets import ElidedLabel, row

_MESSAGE_MILLISECONDS = 8000


class MarkLegend(QWidget):
    """Only the marks that are in the score, and a hint."""

    def __init__(self, session: Session) -> None:
        super().__init__(accessibleName="Legend")
        self._session = session
        self._entries = {mark: (QLabel(), ElidedLabel()) for mark in Mark}
        self._hint = ElidedLabel()
        self._hint.setProperty("role", "muted")
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        line = row(*chain(*self._entries.values()), on=self, spacing=4)
        line.setContentsMargins(8, 0, 0, 0)
        line.addWidget(self._hint, 1)
        session.changed.connect(self._refresh)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh()

    def _refresh(self) -> None:
        document = self._session.document
        marks = Counter(self._session.review.marks.values())
        self._hint.setText(hint(document) if document else "")
        for mark, (icon, text) in self._entries.items():
            count = marks[mark]
            if document and count:
                icon.setPixmap(icon_of(mark).pixmap(18))
                text.setText(f"{legend(document, mark)} ({count:,})    ")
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

    def say(self, message: str) -> None:
        self.showMessage(message, _MESSAGE_MILLISECONDS)

    def _show_if_needed(self) -> None:
        self.setVisible(self.worker is not None or self._session.document is not None)
