"""The main window's way to the live view, which is imported only when it is wanted."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QMenu, QWidget

from spellwright.theory.keys import Key
from spellwright_gui.model import edits
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.session import Session
from spellwright_gui.widgets import bring_forward

if TYPE_CHECKING:
    from spellwright_gui.live.window import LiveWindow


class LiveView(QObject):
    """Keeps one live window at most, and opens its takes in the main one."""

    def __init__(
        self,
        main: QWidget,
        session: Session,
        preferences: Preferences,
        folder: Path,
        shared: Sequence[QMenu],
        open_score: Callable[[Path], None],
    ) -> None:
        """`folder` is the program's own."""
        super().__init__(main)
        self._main, self._preferences, self._takes = main, preferences, folder / "Takes"
        self._shared, self._open_score = shared, open_score
        self.window: LiveWindow | None = None
        self._session = session
        self._locked: dict[Path, Key] = {}
        session.opened.connect(self._pin_locked_key, Qt.ConnectionType.QueuedConnection)

    def open(self) -> None:
        from spellwright_gui.live.window import LiveWindow

        if self.window is None:
            self.window = window = LiveWindow(self._preferences, self._takes, self._shared)
            window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            window.closed.connect(self._forget)
            window.take_chosen.connect(self._open_take)
        bring_forward(self.window)

    def close(self) -> None:
        if self.window:
            self.window.close()

    def _forget(self) -> None:
        self.window = None

    def _open_take(self, take: Path, locked: Key | None) -> None:
        if locked:
            self._locked[take.absolute()] = locked
        live = self.window
        if live and live.isFullScreen() and live.screen() is self._main.screen():
            live.showNormal()
        bring_forward(self._main)
        self._open_score(take)

    def _pin_locked_key(self) -> None:
        document = self._session.document
        if document and (key := self._locked.pop(document.score.path, None)):
            self._session.correct(edits.pin_key(document, key))
