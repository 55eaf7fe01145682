"""The main window. It only puts the parts together."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget, QWidget

from spellwright import Settings
from spellwright.base.sentences import say
from spellwright_gui.classwork.launching import Classes
from spellwright_gui.commands.analysis import AnalysisMenu
from spellwright_gui.commands.barlines import BarlinesMenu, Tapping
from spellwright_gui.commands.edit import EditMenu
from spellwright_gui.commands.file import FileMenu
from spellwright_gui.commands.go import GoMenu
from spellwright_gui.commands.help import help_menu
from spellwright_gui.commands.homework import CheckMenu
from spellwright_gui.commands.play import PlayMenu
from spellwright_gui.commands.view import ViewMenu
from spellwright_gui.dialogs import paths
from spellwright_gui.live.launching import LiveView
from spellwright_gui.model.preferences import FILE_NAME, Paper, read_preferences, write_preferences
from spellwright_gui.panels.bars import Banner, StatusBar
from spellwright_gui.panels.score import ScorePanel
from spellwright_gui.panels.toolbar import Toolbar
from spellwright_gui.panels.welcome import Welcome
from spellwright_gui.panels.workspace import Workspace
from spellwright_gui.session import Session
from spellwright_gui.theme import apply_theme
from spellwright_gui.widgets import column, resize_within_screen

_FIRST_SIZE = QSize(1360, 860)


class Window(QMainWindow):
    """The start page or the open score, with the menus and bars around it."""

    def __init__(self, folder: Path, settings: Settings | None = None, paper: Paper = "a4") -> None:
        """`folder` holds the preferences and the log. `paper` holds until another is chosen."""
        super().__init__()
        self.setWindowTitle("Spellwright")
        self.setAcceptDrops(True)
        self._preferences_file = folder / FILE_NAME
        self.preferences = preferences = read_preferences(self._preferences_file, paper)
        apply_theme(preferences.theme)
        self.session = session = Session(self, settings or Settings())
        self.classes = Classes(self, preferences, folder)
        score = ScorePanel(self, session)

        self.file = file = FileMenu(self, session, preferences, self.classes)
        self.edit = edit = EditMenu(self, session)
        self.go = go = GoMenu(self, session, score, edit.menu)
        self.play = play = PlayMenu(self, session, score)
        tapping = Tapping(self, session, play)
        self.barlines = BarlinesMenu(self, session, tapping)
        self.analysis = analysis = AnalysisMenu(self, session)
        self.check = check = CheckMenu(self, session, preferences, edit, play)
        self.workspace = Workspace(session, score, file, edit, go, play, analysis, check)
        self.view = ViewMenu(self, session, preferences, self.workspace)
        shared = self.view.naming, self.view.theme
        self.live = LiveView(self, session, preferences, folder, shared, file.open)
        play.separate()
        play.add(say("command", "&Live View"), self.live.open, "Ctrl+L")
        for menu in (file, edit, self.barlines, self.view, go, play, check, analysis):
            self.menuBar().addMenu(menu.menu)
            session.closed.connect(menu.refresh)
        self.menuBar().addMenu(help_menu(self, folder).menu)
        self._fill_context_menu(score.menu)

        self.alarm = Banner("alarm")
        self.welcome = Welcome(session, file.choose_score, preferences)
        self.status = StatusBar(session)
        self.toolbar = Toolbar(self, file, edit, self.view, play, analysis)
        self._pages = QStackedWidget()
        self._lay_out()

        self.welcome.class_button.clicked.connect(self.classes.choose)
        self.welcome.live_button.clicked.connect(self.live.open)
        self.classes.closed.connect(self.welcome.list_recent)
        self.welcome.worksheet_button.clicked.connect(file.make_worksheet.trigger)
        self.welcome.file_chosen.connect(file.open)
        file.writing.done.connect(self._report)
        tapping.said.connect(self.status.say)
        play.player.silent.connect(self._report_silence)
        score.view.numeral_double_clicked.connect(edit.overrule.trigger)
        score.view.text_double_clicked.connect(edit.lecture.write.trigger)
        score.view.failed.connect(self.alarm.say)
        session.refused.connect(self.alarm.say)
        session.opener.changed.connect(self._clear_alarm)
        session.opened.connect(self._show_workspace)
        session.closed.connect(self._show_start)
        session.changed.connect(self._show_title)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if paths.dropped(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if files := paths.dropped(event.mimeData()):
            event.acceptProposedAction()
            # Later, or a question about unsaved work would hold up the program it came from.
            QTimer.singleShot(0, self, lambda: self.file.open_all(files))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.file.writing.may_leave(self.close) and self.classes.close()):
            event.ignore()
            return
        self.live.close()
        self.preferences.geometry = self.saveGeometry().toBase64().toStdString()
        if self.session.document:
            self.preferences.splitters = self.workspace.save_sizes()
        write_preferences(self.preferences, self._preferences_file)
        self.play.player.stop()
        self.session.shut_down()
        self.welcome.shut_down()
        self.workspace.shut_down()

    def _fill_context_menu(self, menu: QMenu) -> None:
        hearing = self.play.play_or_stop, self.play.play_chord
        menu.addActions([*self.edit.corrections, self.go.why_key, *hearing])
        menu.addSeparator()
        barlines = menu.addMenu(self.barlines.menu.title())
        barlines.addActions(self.barlines.menu.actions())
        usable = self.barlines.change_metre.isEnabled
        menu.aboutToShow.connect(lambda: barlines.menuAction().setVisible(usable()))

    def _lay_out(self) -> None:
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.workspace)
        centre = QWidget()
        column(self.alarm, self._pages, on=centre, spacing=0).setStretch(1, 1)
        self.setCentralWidget(centre)
        self.addToolBar(self.toolbar)
        self.toolbar.hide()
        self.menuBar().setContextMenuPolicy(self.toolbar.contextMenuPolicy())
        self.setStatusBar(self.status)
        self.status.hide()
        geometry = QByteArray.fromBase64(self.preferences.geometry.encode(errors="replace"))
        if not self.restoreGeometry(geometry):
            resize_within_screen(self, _FIRST_SIZE)
        self.workspace.restore_sizes(self.preferences.splitters)

    def _clear_alarm(self) -> None:
        if self.session.opener.busy:
            self.alarm.say("")

    def _show_workspace(self) -> None:
        self.alarm.say("")
        self.toolbar.show()
        self._pages.setCurrentWidget(self.workspace)
        self.workspace.score.view.setFocus()

    def _show_start(self) -> None:
        self.preferences.splitters = self.workspace.save_sizes()
        self.play.player.stop()
        self.workspace.score.view.clear()
        self.alarm.say("")
        self.toolbar.hide()
        self.status.setVisible(bool(self.status.currentMessage()))
        self._pages.setCurrentWidget(self.welcome)
        self.setWindowModified(False)
        self.setWindowTitle("Spellwright")

    def _show_title(self) -> None:
        document = self.session.current
        name = document.score.path.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Spellwright")
        self.setWindowModified(document.history.unsaved)

    def _report(self, message: str) -> None:
        self.alarm.say("")
        self.status.say(message)

    def _report_silence(self) -> None:
        self.status.say(
            say("no-sound", "There is no sound device, so the notes are only followed on the page.")
        )
