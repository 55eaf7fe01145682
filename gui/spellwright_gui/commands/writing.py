"""Saving, exporting and printing."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from hashlib import sha256
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QPageSize
from PySide6.QtWidgets import QWidget

from spellwright.base.sentences import joined, say, translated
from spellwright.exports.outcome import Undecided
from spellwright.model.analysis import Progress
from spellwright_gui import output
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.export import (
    ExportDialog,
    Purpose,
    changes_by_the_estimate,
    format_titles,
    purpose_title,
)
from spellwright_gui.dialogs.form import ask
from spellwright_gui.dialogs.questions import Answer, ask_about_unsaved_work
from spellwright_gui.model.document import Document
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.model.summary import written
from spellwright_gui.output import ExportRequest
from spellwright_gui.session import Session

_SAVED_AS = (".musicxml", ".mxl", ".xml")


class Writing(QObject):
    """Asks what to write and where, and has the session's writer do it."""

    done = Signal(str)
    """A sentence on what was written."""

    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._session, self._preferences = window, session, preferences
        self._last_export = ExportRequest(source="estimate", suffix=".pdf", annotated=True)
        # Never the source unless the user has named it, so the first save always asks.
        self._saved_to: Path | None = None
        self._saved_source: Undecided | None = None
        self._saved_digest = b""
        self._afterwards: Callable[[], object] | None = None
        session.opened.connect(self._forget)
        session.writer.abandoned.connect(self._stay)

    def may_leave(self, retry: Callable[[], object]) -> bool:
        """Whether the open score can go now. If it is being written first, `retry` follows."""
        document = self._session.document
        if document and document.history.unsaved and not self._session.writer.busy:
            answer = ask_about_unsaved_work(self._window, document)
            if answer != Answer.Save:
                return answer == Answer.Discard
            self.save()
            if not self._session.writer.busy:
                return False
        if self._session.writer.busy:
            self._afterwards = retry
        return not self._session.writer.busy

    def _forget(self) -> None:
        self._saved_to = self._saved_source = None

    def _stay(self) -> None:
        """After a failure the next save asks where to, since this place may be no good."""
        self._afterwards = self._saved_to = None

    def save(self, afresh: bool = False) -> None:
        """Whose spelling to write is asked the first time that it makes a difference."""
        document = self._session.current
        path, source = (None, None) if afresh else (self._saved_to, self._saved_source)
        if path and _digest(path) not in (b"", self._saved_digest):
            question = say(
                "changed-outside",
                "“{file}” has been changed by another program since you saved it. Replace it? "
                "If not, you can choose another name.",
                file=path.name,
            )
            path = path if paths.confirm(self._window, question) else None
        if source is None and changes_by_the_estimate(document):
            if not (answer := self._ask("save")):
                return
            source = answer.source
        if path := path or self._ask_where("save", _SAVED_AS[0], _SAVED_AS):
            self._saved_to, self._saved_source = path, source
            self._write(path, ExportRequest(source=source or document.source), saving=True)

    def export(self) -> None:
        request = self._ask("export")
        if request and (path := self._ask_where("export", request.suffix, (request.suffix,))):
            self._write(path, request, saving=False)

    def make_worksheet(self) -> None:
        from spellwright_gui.dialogs.worksheet import ask_for_worksheet

        session, document = self._session, self._session.document
        selected = session.selection.measures(document.score.notes) if document else range(0)

        def finish(outcome: tuple[str, list[str]]) -> None:
            self._finish(translated(outcome[0]))
            session.refused.emit(joined(" ", outcome[1]))

        if job := ask_for_worksheet(self._window, document, selected, self._preferences):
            session.writer.start(say("making-worksheet", "Making the worksheet"), job, finish)

    def print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        from spellwright_gui.handout import print_handout

        request, document = self._ask("print"), self._session.document
        if not (request and document):
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        size = QPageSize.PageSizeId.A4 if request.paper == "a4" else QPageSize.PageSizeId.Letter
        printer.setPageSize(QPageSize(size))
        printer.setDocName(document.title)
        dialog = QPrintDialog(printer, self._window)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        if not ask(dialog):
            return

        def work(progress: Progress) -> None:
            with request.in_its_language():
                print_handout(output.handout_of(document, request, progress), printer, progress)

        sent = say("printed", "Sent to the printer.")
        self._session.writer.start(say("printing", "Printing"), work, lambda _: self._finish(sent))

    def _ask(self, purpose: Purpose) -> ExportRequest | None:
        document = self._session.current
        preferred = self._preferences
        last = replace(self._last_export, paper=preferred.paper, language=preferred.sheet_language)
        selection = self._session.selection
        # A line of the list selects its repeats, which are no passage that the user asked for.
        listed = tuple(sorted(selection.rows)) in self._session.review.groups
        selected = range(0) if listed else selection.measures(document.score.notes)
        dialog = ExportDialog(self._window, purpose, document, last, selected)
        if not ask(dialog):
            return None
        request = dialog.request()
        if purpose != "save":
            self._last_export = request
            preferred.paper, preferred.sheet_language = request.paper, request.language
        return request

    def _ask_where(self, purpose: Purpose, suffix: str, suffixes: tuple[str, ...]) -> Path | None:
        source = self._session.current.score.path
        own = paths.is_the_programs(source)
        folder = paths.usual_folder(self._preferences) if own else source.parent
        stem = source.stem.removesuffix("-spelled")
        suggestion = folder / f"{stem}-spelled{suffix}"
        title = purpose_title(purpose)
        return paths.ask_to_write(
            self._window, title, suggestion, format_titles()[suffix], suffixes
        )

    def _write(self, path: Path, request: ExportRequest, saving: bool) -> None:
        document = self._session.current
        work = partial(output.write, document, request, path)
        finish = partial(self._written, document, request, path, saving)
        self._session.writer.start(
            say("writing", "Writing {file}", file=path.name), work, lambda _: finish()
        )

    def _written(
        self, document: Document, request: ExportRequest, path: Path, saving: bool
    ) -> None:
        now = self._session.document
        if path == self._saved_to:
            self._saved_digest = _digest(path)
        if now and now.score is document.score and request.keeps_corrections:
            saved = replace(now.history, saved=document.corrections, saved_midi=document.midi)
            self._session.change(history=saved)
            self._preferences.remember(path)
        self._finish(written(path.name, saving, request.source, bool(document.corrections)))

    def _finish(self, message: str) -> None:
        self.done.emit(message)
        afterwards, self._afterwards = self._afterwards, None
        if afterwards:
            afterwards()


def _digest(path: Path) -> bytes:
    """Empty if it cannot be read."""
    with suppress(OSError):
        return sha256(path.read_bytes()).digest()
    return b""
