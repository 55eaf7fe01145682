"""The main window's way to a class. The class window is imported only when it is wanted."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from spellwright.base.sentences import say
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import ask
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.widgets import bring_forward, message_box

if TYPE_CHECKING:
    from spellwright_gui.classwork.window import ClassWindow


class Classes(QObject):
    """Keeps one class window at most."""

    closed = Signal()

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
        bring_forward(self.window)
        self.window.open(files, model)

    def close(self) -> bool:
        """False if the teacher wants to stay."""
        return self.window is None or self.window.close()

    def _forget(self) -> None:
        self.window = None
        self.closed.emit()

    @staticmethod
    def takes(path: Path) -> bool:
        """Whether it is a class. The marking is not imported to say so of a plain score."""
        if path.suffix.lower() != ".zip":
            return path.is_dir()
        from spellwright.marking.classwork.hand_ins import is_class

        return is_class(path)

    def choose(self) -> None:
        """No system has one dialog that takes both a file and a folder."""
        question = say(
            "zip-or-folder",
            "Is the homework in a zip, as Moodle, Canvas, Blackboard or Teams gives it, "
            "or in a folder?",
        )
        box = message_box(self._main, say("class-window", "Mark a Class"), question)
        as_zip = box.addButton(
            say("class-window", "Open a &Zip…"), QMessageBox.ButtonRole.AcceptRole
        )
        as_folder = box.addButton(
            say("class-window", "Open a &Folder…"), QMessageBox.ButtonRole.AcceptRole
        )
        box.addButton(QMessageBox.StandardButton.Cancel)
        ask(box)
        folder, answer, chosen = paths.usual_folder(self._preferences), box.clickedButton(), None
        if answer is as_zip:
            chosen = ask_for_zip(self._main, folder)
        elif answer is as_folder:
            chosen = paths.ask_for_folder(
                self._main, say("class-window", "The Folder with the Students’ Files"), folder
            )
        if chosen:
            self.open([chosen])


def ask_for_zip(parent: QWidget, folder: Path) -> Path | None:
    return paths.ask_to_open(
        parent,
        say("class-window", "The Zip with the Students’ Files"),
        folder,
        say("file-kind", "Zip"),
        (".zip",),
    )
