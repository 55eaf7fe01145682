"""Starts the application."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QStandardPaths
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from spellwright import MidiOptions, Settings
from spellwright.base.languages import Language
from spellwright_gui.crash_report import reporting_crashes
from spellwright_gui.language import set_language, usual_paper, window_language
from spellwright_gui.model.preferences import FILE_NAME, read_preferences
from spellwright_gui.window import Window
from spellwright_resources import FOLDER

_SWITCH_SECONDS = 0.0005


class FinderFiles(QObject):
    """macOS sends the files that it wants opened as events, not as arguments."""

    def __init__(self, application: QApplication, window: Window) -> None:
        super().__init__(window)
        self._window = window
        application.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._window.file.open(Path(event.file()))
            return True
        return False


def application() -> QApplication:
    running = QApplication.instance()
    made = running if isinstance(running, QApplication) else QApplication(sys.argv[:1])
    made.setApplicationName("Spellwright")
    made.setDesktopFileName("spellwright")
    made.setWindowIcon(QIcon(str(FOLDER / "icon.svg")))
    made.setStyle("Fusion")
    # Every call into Qt gives the GIL away, and waits this long to get it back from a worker.
    sys.setswitchinterval(_SWITCH_SECONDS)
    return made


def run(
    path: Path | None,
    settings: Settings | None = None,
    reference: Path | None = None,
    midi: MidiOptions | None = None,
    piece: int | None = None,
    language: Language | None = None,
) -> int:
    """Show the window until it is closed."""
    running = application()
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppDataLocation))
    set_language(running, language or window_language(read_preferences(folder / FILE_NAME)))
    window = Window(folder, settings, usual_paper())
    if sys.platform == "darwin":  # Elsewhere a filter on every event would only cost time.
        FinderFiles(running, window)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C in a terminal is no unexpected error.
    gc.freeze()  # Keeps the collector's pauses short: all that exists now stays.
    gc.enable()
    with reporting_crashes(window, folder):
        window.show()
        if path and window.classes.takes(path):
            window.classes.open([path], reference)
        elif path:
            window.session.open(path, midi, reference, piece)
        return running.exec()
