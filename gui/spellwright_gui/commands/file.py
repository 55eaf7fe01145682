"""The File menu: opening scores and references, and the ways to `writing`."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QMainWindow

from spellwright.base.sentences import say
from spellwright.reading.loading import SCORE_SUFFIXES, SUFFIXES
from spellwright_gui.actions import Menu, Standard, whenever_open
from spellwright_gui.classwork.launching import Classes
from spellwright_gui.commands.writing import Writing
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import ask
from spellwright_gui.dialogs.midi import MidiDialog
from spellwright_gui.dialogs.questions import PieceDialog
from spellwright_gui.model.document import Document
from spellwright_gui.model.examples import EXAMPLE_CLASS, EXAMPLES
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.model.summary import remarks
from spellwright_gui.session import Session
from spellwright_gui.widgets import message_box, without_mnemonics

_RETRY_MILLISECONDS = 200


class FileMenu(Menu[Document]):
    """Opens files itself, and leaves the writing of them to `Writing`."""

    def __init__(
        self, window: QMainWindow, session: Session, preferences: Preferences, classes: Classes
    ) -> None:
        super().__init__(window, say("menu", "&File"), lambda: session.settled)
        self._session, self._preferences, self._classes = session, preferences, classes
        self.writing = writing = Writing(window, session, preferences)

        def writable(document: Document) -> bool:
            return bool(document.findings) and not session.writer.busy

        self.choose_score = self.add(
            say("command", "&Open…"), self._choose_score, Standard.Open,
            tip=say("tip", "Open a MuseScore, MusicXML or MIDI file"), icon="folder-open",
        )  # fmt: skip
        self.add(
            say("command", "Mar&k a Class…"),
            classes.choose,
            "Ctrl+Shift+O",
            tip=say("tip", "Open a zip or folder of homework"),
        )
        self._recent = self.submenu(say("command", "Open Recen&t"))
        self._recent.aboutToShow.connect(self._list_recent)
        examples = self.submenu(say("command", "Open an E&xample"))
        for example in EXAMPLES:
            examples.addAction(example.words.title, partial(self.open, example.path))
        examples.addAction(say("command", "A class to mark"), partial(self.open, EXAMPLE_CLASS))
        self.separate()
        self.add(
            say("command", "Compare with a Re&ference…"),
            self._choose_reference,
            "Ctrl+R",
            when=whenever_open,
            tip=say("tip", "Take the right spelling from another score of the same piece"),
        )
        drop = partial(session.set_reference, None)
        self.add(say("command", "Remove the Reference"), drop, when=lambda d: d.reference)
        self.add(
            say("command", "Choose a Tune or Movement…"),
            self._choose_piece,
            when=lambda d: d.score.pieces,
        )
        self.midi_options = self.add(
            say("command", "&Metre and Rhythm…"), self._notate_again,
            when=lambda d: d.is_midi, short=say("button", "Metre and rhythm…"),
            tip=say("tip", "Set the metre, the pickup, the finest note value or the beats"),
        )  # fmt: skip
        self.add(say("command", "&Remarks on This File"), self._show_remarks, when=remarks)
        self.separate()
        self.add(
            say("command", "&Save"), writing.save, Standard.Save,
            when=writable, tip=say("tip", "Save as MusicXML, with your corrections"),
        )  # fmt: skip
        self.add(
            say("command", "Save &As…"),
            partial(writing.save, afresh=True),
            "Ctrl+Shift+S",
            when=writable,
        )
        self.export = self.add(
            say("command", "&Export…"), writing.export, "Ctrl+E",
            when=writable, tip=say("tip", "Write a PDF, MusicXML or a table"), icon="file-output",
        )  # fmt: skip
        self.make_worksheet = self.add(
            say("command", "Make a &Worksheet…"),
            writing.make_worksheet,
            tip=say("tip", "An exercise with its answer key"),
        )
        self.add(say("command", "&Print…"), writing.print, Standard.Print, when=writable)
        self.separate()
        self.add(say("command", "&Close"), self._close, "Ctrl+W", when=whenever_open)
        self.add(say("command", "&Quit"), window.close, "Ctrl+Q").setMenuRole(
            QAction.MenuRole.QuitRole
        )
        session.several_pieces.connect(self._choose_piece, Qt.ConnectionType.QueuedConnection)
        session.opened.connect(self._remember)
        self.follow(session.changed, session.opener.changed, session.writer.changed)

    def refresh(self) -> None:
        """A worksheet needs no score, but one that is open must be ready."""
        super().refresh()
        document, session = self._session.document, self._session
        ready = document is None or document.findings is not None
        self.make_worksheet.setEnabled(ready and not (session.writer.busy or session.opener.busy))

    def open(self, path: Path, piece: int | None = None) -> None:
        if QApplication.activeModalWidget():  # The question being asked is about the open score.
            QTimer.singleShot(_RETRY_MILLISECONDS, self, partial(self.open, path, piece))
        elif self._classes.takes(path):
            self._classes.open([path])
        elif self.writing.may_leave(partial(self.open, path, piece)):
            self._session.open(path, piece=piece)

    def open_all(self, files: list[Path]) -> None:
        """Several are a class."""
        if len(files) > 1:
            self._classes.open(files)
        else:
            self.open(files[0])

    def _close(self) -> None:
        if self.writing.may_leave(self._close):
            self._session.close()

    def _remember(self) -> None:
        document = self._session.document
        if document and not paths.is_the_programs(document.score.path):
            self._preferences.remember(document.score.path)

    def _list_recent(self) -> None:
        menu, recent = self._recent, self._preferences.recent
        menu.clear()
        for path in map(Path, recent):
            name = without_mnemonics(f"{path.name}  ({path.parent.name})")
            menu.addAction(name, partial(self.open, path))
        menu.addSeparator()
        menu.addAction(say("command", "Clear This List"), lambda: recent.clear()).setEnabled(
            bool(recent)
        )

    def _choose_score(self) -> None:
        folder = paths.usual_folder(self._preferences)
        if path := paths.ask_to_open(
            self.window,
            say("command", "Open a Score"),
            folder,
            say("file-kind", "Scores"),
            SUFFIXES,
        ):
            self.open(path)

    def _choose_reference(self) -> None:
        folder = paths.usual_folder(self._preferences)
        if path := paths.ask_to_open(
            self.window,
            say("command", "Reference"),
            folder,
            say("file-kind", "Scores"),
            SCORE_SUFFIXES,
        ):
            self._session.set_reference(path)

    def _choose_piece(self) -> None:
        document = self._session.document
        if document and document.score.pieces and not QApplication.activeModalWidget():
            dialog = PieceDialog(self.window, document.score)
            if ask(dialog) and dialog.piece() != document.score.piece:
                self.open(document.score.path, dialog.piece())

    def _notate_again(self) -> None:
        document = self._session.current
        dialog = MidiDialog(self.window, document)
        if ask(dialog) and dialog.options() != document.midi:
            self._session.notate_again(dialog.options())

    def _show_remarks(self) -> None:
        text = "\n\n".join(remarks(self._session.current))
        ask(message_box(self.window, say("command", "Remarks on This File"), text))
