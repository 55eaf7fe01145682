"""The main window's way to a class. The class window is imported only when it is wanted."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from spellwright_gui.dialogs import paths
from spellwright_gui.model.preferences import Preferences

if TYPE_CHECKING:
    from spellwright_gui.classwork.window import ClassWindow


class Classes(QObject):
    """Keeps one class window at most."""

    def __init__(self, main: QWidget, preferences: Preferences, folder: Path) -> None:
        """`folder` is the program's own."""
        super().__init__(main)
        self._main, self._preferences, self._spare = main, preferences, folder / "classes"
        self.window: ClassWindow | None = None

    def open(self, files: Sequence[Path], model: Path | None = None) -> None:
        from spellwright_gui.classwork.window import ClassWindow

        if self.window is None:
            self.window = window = ClassWindow(self._preferences, self._spare)
            window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            window.closed.connect(self._forget)
        self.window.show()
        self.window.raise_()
        self.window.activateWindow()
        self.window.open(files, model)

    def close(self) -> bool:
        """False if the teacher wants to stay."""
        return self.window is None or self.window.close()

    def _forget(self) -> None:
        self.window = None

    def choose(self) -> None:
        folder = paths.usual_folder(self._preferences)
        if chosen := paths.ask_for_folder(
            self._main, "The Folder with the Students’ Files", folder
        ):
            self.open([chosen])
