"""Saving, exporting and printing."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QPageSize
from PySide6.QtWidgets import QWidget

from spellwright.exports.outcome import Undecided
from spellwright.model.analysis import Progress
from spellwright_gui import output
from spellwright_gui.actions import Actions
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.export import FORMATS, ExportDialog, changes_by_the_estimate
from spellwright_gui.dialogs.form import ask
from spellwright_gui.dialogs.questions import Answer, ask_about_unsaved_work
from spellwright_gui.model.document import Document
from spellwright_gui.model.examples import example_at
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.output import ExportRequest
from spellwright_gui.session import Session

_SAVED_AS = (".musicxml", ".mxl", ".xml")


class Writing(QObject):
    """The commands that write a file or print."""

    done = Signal(str)
    """A sentence on what was written."""

    def __init__(
        self, window: QWidget, session: Session, actions: Actions, preferences: Preferences
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._actions = window, session, actions
        self._preferences = preferences
        self._last_export = ExportRequest(source="estimate", suffix=".pdf", annotated=True)
        # Never the source unless the user has named it, so the first save always asks.
        self._saved_to: Path | None = None
        self._saved_source: Undecided | None = None
        self._afterwards: Callable[[], object] | None = None

        actions.save.triggered.connect(lambda: self._save())
        actions.save_as.triggered.connect(lambda: self._save(afresh=True))
        actions.export.triggered.connect(self._export)
        actions.worksheet.triggered.connect(self._make_worksheet)
        actions.print.triggered.connect(self._print)
        session.opened.connect(self._forget)
        for signal in (session.changed, session.writer.changed, session.opener.changed):
            signal.connect(self._enable)
        session.writer.abandoned.connect(self._stay)
        self._enable()

    def may_leave(self, retry: Callable[[], object]) -> bool:
        """Whether the open score can go now. If it is being written first, `retry` follows."""
        document = self._session.document
        if document and document.history.unsaved and not self._session.writer.busy:
            answer = ask_about_unsaved_work(self._window, document)
            if answer != Answer.Save:
                return answer == Answer.Discard
            self._save()
            if not self._session.writer.busy:
                return False
        if self._session.writer.busy:
            self._afterwards = retry
        return not self._session.writer.busy

    def _enable(self) -> None:
        document, a = self._session.settled, self._actions
        ready = bool(document and document.findings) and not self._session.writer.busy
        for action in (a.save, a.save_as, a.export, a.worksheet, a.print):
            action.setEnabled(ready)

    def _forget(self) -> None:
        self._saved_to = self._saved_source = None

    def _stay(self) -> None:
        """After a failure the next save asks where to, since this place may be no good."""
        self._afterwards = self._saved_to = None

    def _save(self, afresh: bool = False) -> None:
        """Whose spelling to write is asked the first time that it makes a difference."""
        document = self._session.document
        assert document
        path, source = (None, None) if afresh else (self._saved_to, self._saved_source)
        if source is None and changes_by_the_estimate(document):
            if not (answer := self._ask("Save")):
                return
            source = answer.source
        if path := path or self._ask_where("Save", _SAVED_AS[0], _SAVED_AS):
            self._saved_to, self._saved_source = path, source
            self._write(path, ExportRequest(source=source or document.source), "Saved")

    def _export(self) -> None:
        request = self._ask("Export")
        if request and (path := self._ask_where("Export", request.suffix, (request.suffix,))):
            self._write(path, request, "Exported")

    def _make_worksheet(self) -> None:
        from spellwright_gui.classwork.worksheets import ask_for_worksheet

        session, preferences, document = self._session, self._preferences, self._session.document
        assert document
        selected = session.selection.measures(document.score.notes)
        folder = paths.usual_folder(preferences)

        def finish(outcome: tuple[str, list[str]]) -> None:
            self._finish(outcome[0])
            session.refused.emit(" ".join(outcome[1]))

        if job := ask_for_worksheet(self._window, document, selected, preferences.paper, folder):
            session.writer.start("Making the worksheet", job, finish)

    def _print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        from spellwright_gui.handout import print_handout

        request, document = self._ask("Print"), self._session.document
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
            print_handout(output.handout_of(document, request, progress), printer, progress)

        self._session.writer.start("Printing", work, lambda _: self._finish("Sent to the printer."))

    def _ask(self, purpose: Literal["Save", "Export", "Print"]) -> ExportRequest | None:
        document = self._session.document
        assert document
        last = replace(self._last_export, paper=self._preferences.paper)
        selection = self._session.selection
        # A line of the list selects its repeats, which are no passage that the user asked for.
        listed = tuple(sorted(selection.rows)) in self._session.review.groups
        selected = range(0) if listed else selection.measures(document.score.notes)
        dialog = ExportDialog(self._window, purpose, document, last, selected)
        if not ask(dialog):
            return None
        request = dialog.request()
        if purpose != "Save":
            self._last_export, self._preferences.paper = request, request.paper
        return request

    def _ask_where(self, title: str, suffix: str, suffixes: tuple[str, ...]) -> Path | None:
        assert self._session.document
        source = self._session.document.score.path
        # An example's folder is the program's own, and no place to save in.
        folder = paths.usual_folder(self._preferences) if example_at(source) else source.parent
        stem = source.stem.removesuffix("-spelled")
        suggestion = folder / f"{stem}-spelled{suffix}"
        return paths.ask_to_write(self._window, title, suggestion, FORMATS[suffix], suffixes)

    def _write(self, path: Path, request: ExportRequest, verb: str) -> None:
        document = self._session.document
        assert document
        work = partial(output.write, document, request, path)
        finish = partial(self._written, document, request, path, verb)
        self._session.writer.start(f"Writing {path.name}", work, lambda _: finish())

    def _written(self, document: Document, request: ExportRequest, path: Path, verb: str) -> None:
        now = self._session.document
        if now and now.score is document.score and request.keeps_corrections:
            saved = replace(now.history, saved=document.corrections, saved_midi=document.midi)
            self._session.change(history=saved)
            self._preferences.remember(path)
        spelling = "the spelling as written" if request.source == "file" else "the estimate"
        spelling += " and your corrections" if document.corrections else ""
        self._finish(f"{verb} {path.name} with {spelling}.")

    def _finish(self, message: str) -> None:
        self.done.emit(message)
        afterwards, self._afterwards = self._afterwards, None
        if afterwards:
            afterwards()
