"""The class window. It puts its parts together, and opens and exports the class."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QWidget

from spellwright import Finding
from spellwright.base.sentences import joined, listed, say, say_count
from spellwright.marking.classwork.files import HAND_BACK_FOLDER
from spellwright.marking.classwork.hand_ins import is_class
from spellwright.reading.loading import SUFFIXES
from spellwright_gui.actions import Menu, Standard
from spellwright_gui.classwork.assignment import AssignmentMenu
from spellwright_gui.classwork.deciding import EditMenu
from spellwright_gui.classwork.exporting import ClassExportDialog, Written, write_class
from spellwright_gui.classwork.launching import ask_for_zip
from spellwright_gui.classwork.session import ClassSession
from spellwright_gui.classwork.student_page import StudentPage
from spellwright_gui.classwork.students import CommonMistakes, StudentTable
from spellwright_gui.commands.help import help_menu
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import ask
from spellwright_gui.jobs import Worker
from spellwright_gui.model.advice import mending
from spellwright_gui.model.examples import EXAMPLE_CLASS
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.panels.bars import Banner, WorkBar
from spellwright_gui.theme import is_dark
from spellwright_gui.widgets import action_button, column, frame, resize_within_screen, row

_FIRST_SIZE = QSize(1400, 900)


class ClassWindow(QMainWindow):
    """The students on the left, and one student's work on the right."""

    closed = Signal()

    def __init__(self, preferences: Preferences, spare: Path) -> None:
        super().__init__()
        self.setWindowTitle(say("class-window", "Class – Spellwright"))
        self.setAcceptDrops(True)
        self._preferences, self._fitted_to = preferences, 0
        self.session = session = ClassSession(self, preferences, spare)
        self.writer = Worker(self)
        self.alarm, self.exported = Banner("alarm"), Banner("note")
        self.page = page = StudentPage(session)
        session.listed.connect(page.leave)
        self.students, self.common = StudentTable(session), CommonMistakes(session)
        self.status = WorkBar((self.writer, session.opener, session.marker))
        self.status.setContentsMargins(8, 0, 0, 0)
        self.status.addWidget(page.checked, 1)
        self._lay_out(*self._add_menus())
        self.menuBar().addMenu(help_menu(self, spare.parent).menu)
        self.students.chosen.connect(page.show_student)
        self.common.chosen.connect(self._show_finding)
        session.refused.connect(self.alarm.say)
        self.writer.refused.connect(self.alarm.say)
        session.noticed.connect(self._add_to_alarm)
        session.saved.connect(lambda: self.alarm.say(""))
        session.leaving.connect(page.save_comment)
        session.listed.connect(self._show_class)
        page.view.set_dark(is_dark())

    def open(self, files: Sequence[Path], model: Path | None = None) -> None:
        if self._may_leave():
            self.session.open(files, model)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.centralWidget():
            self.page.view.set_dark(is_dark())
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if paths.dropped(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Files join the class, and a folder or a zip is another class."""
        files = paths.dropped(event.mimeData())
        if self.session.marking and not any(is_class(path) for path in files):
            self.session.add(files)
        elif files:
            QTimer.singleShot(0, self, lambda: self.open(files))
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_leave():
            event.ignore()
            return
        for part in (self.session, self.writer, self.common, self.page):
            part.shut_down()
        self.closed.emit()

    def _add_menus(self) -> tuple[QAction, QAction]:
        """Gives the commands that have a button in the top bar."""
        session, page, view = self.session, self.page, self.page.view
        own = Menu(
            self, say("menu", "&Class"), lambda: None if session.opener.busy else session.marking
        )
        own.add(say("command", "&Open a Folder…"), self._choose_folder, Standard.Open)
        own.add(say("command", "Open a &Zip…"), self._choose_zip)
        own.add(say("command", "Open Several &Files…"), self._choose_files)
        own.separate()
        self.mark_rest = own.add(
            say("command", "Mark the &Rest"), session.mark_the_rest,
            when=lambda _: not session.marker.busy and session.waiting,
            short=say("command", "Mark the rest"),
        )  # fmt: skip
        own.add(
            say("command", "Read the &Changed Files Again"),
            session.read_changed_files,
            when=lambda m: m.changed,
        )
        own.add(
            say("command", "&Bring Back the Removed Students"), session.restore_removed,
            when=lambda m: m.removed,
        )  # fmt: skip
        own.separate()
        self.export = own.add(
            say("command", "&Export Sheets and Marks…"), self._export, "Ctrl+E",
            when=lambda _: not session.marker.busy, short=say("command", "Export…"),
            tip=say("tip", "The sheets, the marks and your grade file"),
        )  # fmt: skip
        own.add(say("command", "C&lose the Class"), self.close, "Ctrl+W")
        own.follow(session.opener.changed, session.marker.changed, page.changed)

        self.assignment = AssignmentMenu(self, session, self._folder)
        self.edit = EditMenu(self, session, self.students, page)
        go = Menu(self, say("menu", "&Go"), lambda: page)
        forward = go.add(
            say("command", "Next &Student"), lambda: self._step(1), "S", "Ctrl+PgDown",
            when=lambda p: p.at < len(session.works) - 1, short=say("command", "Next student (S)"),
        )  # fmt: skip
        back = go.add(
            say("command", "P&revious Student"), lambda: self._step(-1), "Shift+S", "Ctrl+PgUp",
            when=lambda p: p.at > 0, short=say("command", "Previous"),
        )  # fmt: skip
        go.separate()
        go.add(say("command", "&Next Mistake"), lambda: page.step(1), "N")
        go.add(say("command", "&Previous Mistake"), lambda: page.step(-1), "P")
        go.add(say("command", "Back to the S&core"), lambda: view.setFocus(), "Esc")
        go.follow(page.changed)
        play = Menu(self, say("menu", "&Play"), lambda: page)
        self.play_all = play.add(
            say("command", "&Play or Stop"), page.play_or_stop, "Space",
            when=lambda p: p.work, checked=lambda: page.player.playing,
            short=say("command", "Play"), tip=say("tip", "Play from the selected measure, or stop"),
        )  # fmt: skip
        self.play_written = play.add(
            say("command", "Play as &Written"), lambda: page.play(mended=False), "W",
            when=lambda p: p.finding, short=say("command", "Hear it (W)"),
            tip=say("tip", "Play the finding’s chords"),
        )  # fmt: skip
        self.play_mended = play.add(
            say("command", "Play &Mended"), lambda: page.play(mended=True), "Shift+W",
            when=lambda p: p.finding and mending(p.finding), short=say("command", "Hear it mended"),
            tip=say("tip", "Play them with the right notes"),
        )  # fmt: skip
        play.follow(page.changed, page.player.toggled)
        zoom = Menu(self, say("menu", "&View"), lambda: page)
        self.analysis = zoom.add(
            say("command", "Show the &Analysis"), page.toggle_analysis, "H",
            checked=lambda: page.shows_analysis, short=say("command", "Analysis"),
            tip=say("tip", "Spellwright’s keys, numerals and cadences for these notes"),
        )  # fmt: skip
        zoom.add(say("command", "Zoom &In"), view.zoom_in, Standard.ZoomIn, "Ctrl+=")
        zoom.add(say("command", "Zoom &Out"), view.zoom_out, Standard.ZoomOut)
        zoom.add(say("command", "Fit the &Width"), view.fit_width, "Ctrl+0")
        for each in (own, self.assignment, self.edit, go, play, zoom):
            self.menuBar().addMenu(each.menu)
        page.lay_out(
            (self.edit.mark, self.play_all, self.analysis, back, forward),
            (*self.edit.decisions, self.play_written, self.play_mended, *self.edit.files),
        )
        return self.mark_rest, self.export

    def _lay_out(self, mark_rest: QAction, export: QAction) -> None:
        bar, centre, rest = frame("ruled"), QWidget(), action_button(mark_rest)
        rest.hide()
        mark_rest.enabledChanged.connect(rest.setVisible)
        top = row(self.assignment.bar(), None, rest, action_button(export), on=bar)
        top.setContentsMargins(8, 4, 8, 4)
        side, comment = frame("panel"), column(self.page.comment, self.page.bank, margin=8)
        left, both = QSplitter(Qt.Orientation.Vertical), QSplitter()
        self._both = both
        column(left, comment, on=side, spacing=0).setStretch(0, 1)
        for splitter, parts in ((left, (self.students, self.common)), (both, (side, self.page))):
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(1)
            for part in parts:
                splitter.addWidget(part)
        left.setSizes([600, 340])
        both.setStretchFactor(1, 1)
        column(self.alarm, self.exported, bar, both, on=centre, spacing=0).setStretch(3, 1)
        self.setCentralWidget(centre)
        self.setStatusBar(self.status)
        resize_within_screen(self, _FIRST_SIZE)

    def _show_class(self) -> None:
        marking = self.session.marking
        assert marking
        self.setWindowTitle(f"{marking.source.name.replace('[*]', '[*][*]')} – Spellwright")
        changed = (w for w in marking.files if w.path in marking.changed)
        if names := [w.name if w.hand_in.id else w.path.name for w in changed]:
            marking.warnings.append(say(
                "changed-files",
                "Changed since marking: {files}. Class > Read the Changed Files Again takes them.",
                files=listed(names),
            ))  # fmt: skip
        self.alarm.say(" ".join(marking.warnings))
        marking.warnings.clear()
        if marking.folder != EXAMPLE_CLASS:
            self._preferences.remember(marking.source)
        self.exported.say("")
        if self._fitted_to != (needed := self.students.needed_width):  # Else as the teacher has it.
            self._fitted_to = needed
            self._both.setSizes([needed, self.width() - needed - self._both.handleWidth()])
        self.page.view.setFocus()

    def _add_to_alarm(self, text: str) -> None:
        """What is still on show may not have been read."""
        self.alarm.say(text if self.alarm.isHidden() else f"{text} {self.alarm.text}")

    def _step(self, direction: int) -> None:
        self.students.choose(self.page.at + direction)
        self.page.view.setFocus()

    def _show_finding(self, at: int, finding: Finding) -> None:
        self.students.choose(at)
        self.page.select_finding(finding)

    def _may_leave(self) -> bool:
        self.page.save_comment()
        if self.session.unsaved or self.session.marker.busy:
            self.session.save()
        if self.writer.busy and not paths.confirm(
            self, say("class-window", "The export is not finished. Stop it?")
        ):
            return False
        question = say("class-window", "The marking could not be saved. Leave it all the same?")
        return not self.session.unsaved or paths.confirm(self, question)

    def _folder(self) -> Path:
        marking = self.session.marking
        own = marking and marking.folder != EXAMPLE_CLASS
        return marking.folder if marking and own else paths.usual_folder(self._preferences)

    def _choose_folder(self) -> None:
        if folder := paths.ask_for_folder(
            self, say("class-window", "Open a Class"), self._folder()
        ):
            self.open([folder])

    def _choose_zip(self) -> None:
        if path := ask_for_zip(self, self._folder()):
            self.open([path])

    def _choose_files(self) -> None:
        if files := paths.ask_for_files(
            self,
            say("class-window", "Open a Class"),
            self._folder(),
            say("class-window", "Scores"),
            SUFFIXES,
        ):
            self.open(files)

    def _export(self) -> None:
        self.page.save_comment()
        self.session.save()  # For what another window has decided.
        works, preferences = self.session.works, self._preferences
        marking, folder = self.session.marking, self._folder() / HAND_BACK_FOLDER
        assert marking
        if marking.is_zip:  # Other weeks' zips may lie beside it.
            folder = folder.with_name(f"{marking.source.stem} - {HAND_BACK_FOLDER}")
        dialog = ClassExportDialog(self, works, marking.source, folder, preferences)
        if not ask(dialog) or not (export := dialog.export(works)).files:
            return
        there = sum(path.exists() for path in export.files)
        question = say_count(
            "replace-files", "This replaces {count} file in “{folder}”. Go on?",
            "This replaces {count} files in “{folder}”. Go on?", there, folder=export.folder.name,
        )  # fmt: skip
        if there and not paths.confirm(self, question):
            return
        preferences.paper, naming = export.paper, preferences.naming
        preferences.sheet_language = dialog.language.value()

        def report(written: Written) -> None:
            whole = written.files == len(export.files)
            (self.exported if whole else self.alarm).say(joined(" ", written.remarks))
            self.status.showMessage(say_count(
                "wrote-files", "Wrote {count} file to {folder}", "Wrote {count} files to {folder}",
                written.files, folder=export.folder,
            ))  # fmt: skip

        self.writer.start(
            say("activity", "Writing"),
            lambda progress: write_class(export, naming, progress),
            report,
        )
