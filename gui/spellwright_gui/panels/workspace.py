"""The score in the middle, with its headline above and the panels around it."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QFrame, QMenu, QSplitter, QStackedWidget, QToolButton, QWidget

from spellwright.base.sentences import say
from spellwright_gui.commands.analysis import AnalysisMenu
from spellwright_gui.commands.edit import EditMenu
from spellwright_gui.commands.file import FileMenu
from spellwright_gui.commands.go import GoMenu
from spellwright_gui.commands.homework import CheckMenu
from spellwright_gui.commands.play import PlayMenu
from spellwright_gui.inspector.finding import FindingPage
from spellwright_gui.inspector.panel import Inspector
from spellwright_gui.model import summary
from spellwright_gui.model.preferences import Drawer
from spellwright_gui.model.summary import remarks
from spellwright_gui.panels.bars import Banner
from spellwright_gui.panels.compare import ComparePanel
from spellwright_gui.panels.homework import HomeworkBar, check_button
from spellwright_gui.panels.review import ReviewPanel
from spellwright_gui.panels.score import ScorePanel
from spellwright_gui.session import Session
from spellwright_gui.theme import scale_font
from spellwright_gui.timeline.key_map import KeyMap
from spellwright_gui.timeline.strip import KeyStrip
from spellwright_gui.widgets import ElidedLabel, action_button, column, label, row, tool_button

_MOST_FACTS = 4


class Headline(QFrame):
    """The line above the score."""

    def __init__(
        self, session: Session, file: FileMenu, analysis: AnalysisMenu, check: CheckMenu
    ) -> None:
        super().__init__()
        self.setAccessibleName(say("panel-name", "Summary of the piece"))
        self.setProperty("role", "ruled")
        self._session = session
        self._title, self._byline = ElidedLabel(), ElidedLabel()
        self._byline.setProperty("role", "muted")
        scale_font(self._title, 1.12, bold=True)
        scale_font(self._byline, 0.9)
        self._facts = [(label(muted=True), label()) for _ in range(_MOST_FACTS)]
        self._check = check_button(check)
        self._notation = action_button(file.midi_options)

        line = row(column(self._title, self._byline, spacing=0), on=self, spacing=26)
        line.setStretch(0, 1)
        line.setContentsMargins(14, 5, 12, 6)
        for caption, value in self._facts:
            scale_font(value, 1.12, bold=True)
            scale_font(caption, 0.9)
            line.addLayout(column(value, caption, spacing=0))
        line.addLayout(row(self._notation, self._check, self._options_button(analysis)))
        session.changed.connect(self._refresh)

    def _options_button(self, analysis: AnalysisMenu) -> QToolButton:
        button = tool_button(
            say("panel-name", "Options"), say("panel-name", "Options of the estimate")
        )
        button.setProperty("role", "dropdown")
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(button)
        menu.addActions(list(analysis.signatures.values()))
        menu.addSeparator()
        menu.addAction(analysis.no_doubles)
        button.setMenu(menu)
        return button

    def _refresh(self) -> None:
        document = self._session.current
        self._title.setText(" ".join(document.title.split()))
        model = document.reference
        reference = (
            say("reference-file", "reference: {file}", file=model.path.name) if model else ""
        )
        byline = (" ".join(document.score.composer.split()), reference)
        self._byline.setText(" · ".join(filter(None, byline)) or document.score.path.name)
        self._notation.setVisible(document.is_midi)
        self._check.setVisible(not document.is_midi)
        facts = summary.headline(document)
        for place, labels in enumerate(self._facts):
            texts = facts[place] if place < len(facts) else ("", "")
            for each, text in zip(labels, texts, strict=True):
                each.setText(text)
                each.setVisible(bool(text))


class Workspace(QWidget):
    """All that is shown while a score is open."""

    def __init__(
        self,
        session: Session,
        score: ScorePanel,
        file: FileMenu,
        edit: EditMenu,
        go: GoMenu,
        play: PlayMenu,
        analysis: AnalysisMenu,
        check: CheckMenu,
    ) -> None:
        super().__init__()
        self._session, self.score = session, score
        self.headline, self.remarks = Headline(session, file, analysis, check), Banner("note")
        self.homework = HomeworkBar(session, check)
        self.strip, self.key_map = KeyStrip(session, analysis.level), KeyMap(session)
        self.compare = ComparePanel(session)
        chord = play.play_chord, edit.overrule
        finding = FindingPage([check.play_written, check.play_mended], edit.dismiss, *chord)
        self.inspector = Inspector(session, finding, *chord)
        self.review = ReviewPanel(session, edit, go, analysis)

        self._drawer = QStackedWidget()
        self._drawer.addWidget(self.key_map)
        self._drawer.addWidget(self.compare)
        page, self._side = QWidget(), QWidget()
        column(
            self.headline,
            self.homework,
            self.remarks,
            self.score.view,
            self.strip,
            on=page,
            spacing=0,
        )
        column(self.review, self.inspector, on=self._side, spacing=0).setStretch(0, 1)
        centre = _split(Qt.Orientation.Vertical, (page, 400), (self._drawer, 200))
        whole = _split(Qt.Orientation.Horizontal, (centre, 910), (self._side, 370))
        self._splitters = (whole, centre)
        column(whole, on=self)

        self.score.view.visible_measures_changed.connect(self.strip.show_in_view)
        self.strip.measure_clicked.connect(self.score.select_measure)
        self.key_map.measure_clicked.connect(self.score.select_measure)
        session.opened.connect(lambda: self.remarks.say(""))
        session.changed.connect(self._show_remarks)
        session.changed.connect(lambda: self.strip.setHidden(session.current.marks_drill))

    def arrange(self, side_panel: bool, drawer: Drawer) -> None:
        self._side.setVisible(side_panel)
        if drawer != "closed":
            self._drawer.setCurrentWidget(self.compare if drawer == "compare" else self.key_map)
        self._drawer.setVisible(drawer != "closed")

    def save_sizes(self) -> list[str]:
        return [splitter.saveState().toBase64().toStdString() for splitter in self._splitters]

    def restore_sizes(self, states: list[str]) -> None:
        for splitter, state in zip(self._splitters, states, strict=False):
            splitter.restoreState(QByteArray.fromBase64(state.encode(errors="replace")))

    def shut_down(self) -> None:
        self.score.view.shutdown()

    def _show_remarks(self) -> None:
        text = " ".join(remarks(self._session.current))
        if text != self.remarks.text:  # What was dismissed stays away.
            self.remarks.say(text)


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """The first part takes whatever room the window gains."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=1)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setStretchFactor(0, 1)
    splitter.setSizes([size for _, size in parts])
    return splitter
