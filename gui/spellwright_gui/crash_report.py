"""An unexpected error is logged and shown, and the user's corrections are put somewhere safe."""

import logging
import platform
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

import PySide6
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from spellwright import Corrections, __version__, export
from spellwright.base.sentences import say
from spellwright_gui.dialogs.form import Form
from spellwright_gui.model.document import Document
from spellwright_gui.window import Window

LOG = "spellwright.log"
_LOG_BYTES = 500_000
_log = logging.getLogger(__name__)


class CrashDialog(Form):
    """Says that something went wrong, with details to copy."""

    def __init__(self, parent: QWidget, text: str, details: str) -> None:
        super().__init__(
            parent, say("crash-dialog", "Unexpected Error"), say("crash-dialog", "Carry On"), text
        )
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.details = QPlainTextEdit(details, readOnly=True)
        self.details.setAccessibleName(say("crash-dialog", "Details"))
        self.details.setMinimumSize(600, 200)
        self.form.addRow(self.details)
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).hide()
        self.copy = self.buttons.addButton(
            say("crash-dialog", "&Copy Details"), QDialogButtonBox.ButtonRole.ActionRole
        )
        self.copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(details))


class _Reporter(QObject):
    caught = Signal(str)

    def __init__(self, window: Window, folder: Path) -> None:
        super().__init__(window)
        self._window, self._folder = window, folder
        self._seen: set[str] = set()
        self._rescued: Corrections | None = None
        # Queued, since the error may come from another thread or from the middle of painting.
        self.caught.connect(self._report, Qt.ConnectionType.QueuedConnection)

    def catch(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        _log.error("%s", details)
        self.caught.emit(details)

    def _report(self, details: str) -> None:
        rescued = self._rescue(self._window.session.document)
        showing = any(each.isVisible() for each in self._window.findChildren(CrashDialog))
        log = self._folder / LOG
        if details in self._seen or showing:  # An error in painting would come back for ever.
            self._window.status.say(
                say("logged", "An unexpected error was written to {log}", log=log)
            )
            return
        self._seen.add(details)
        paragraphs = (
            say(
                "crashed",
                "Something went wrong inside Spellwright. "
                "Your score and corrections are still open.",
            ),
            say(
                "rescued",
                "To be safe, a copy with your corrections was saved as {copy}",
                copy=rescued,
            )
            if rescued
            else "",
            say(
                "report",
                "Please include these details if you report it. They are in {log}",
                log=log,
            ),
        )
        text = "\n\n".join(filter(None, paragraphs))
        setting = f"Spellwright {__version__}, PySide6 {PySide6.__version__}, {platform.platform()}"
        CrashDialog(self._window, text, f"{setting}\n\n{details}").open()

    def _rescue(self, document: Document | None) -> Path | None:
        if not (document and document.history.unsaved) or document.corrections == self._rescued:
            return None
        path = self._folder / f"rescued-{time.strftime('%Y-%m-%d-%H%M%S')}.musicxml"
        try:
            export(document.score, document.analysis, path, undecided="file")
        except Exception:  # The fault may lie in exporting.
            _log.exception("Not rescued: %s in %s", document.corrections, document.score.path)
            return None
        self._rescued = document.corrections
        return path


@contextmanager
def reporting_crashes(window: Window, folder: Path) -> Iterator[None]:
    handler = _log_handler(folder)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger, usual_hook = logging.getLogger("spellwright_gui"), sys.excepthook
    logger.addHandler(handler)
    sys.excepthook = _Reporter(window, folder).catch
    try:
        yield
    finally:
        sys.excepthook = usual_hook
        logger.removeHandler(handler)
        handler.close()


def _log_handler(folder: Path) -> logging.Handler:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return RotatingFileHandler(
            folder / LOG, maxBytes=_LOG_BYTES, backupCount=1, encoding="utf-8", errors="replace"
        )
    except OSError:
        return logging.StreamHandler()
