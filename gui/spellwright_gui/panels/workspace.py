"""The score in the middle, with the panels around it."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from spellwright_gui.commands.analysing import AnalysisMenu
from spellwright_gui.commands.correcting import EditMenu
from spellwright_gui.commands.moving import GoMenu
from spellwright_gui.commands.opening import FileMenu
from spellwright_gui.commands.playing import PlayMenu
from spellwright_gui.inspector import Inspector
from spellwright_gui.model.preferences import Drawer
from spellwright_gui.model.summary import remarks
from spellwright_gui.panels.banner import Banner
from spellwright_gui.panels.compare import ComparePanel
from spellwright_gui.panels.headline import Headline
from spellwright_gui.panels.review import ReviewPanel
from spellwright_gui.panels.score import ScorePanel
from spellwright_gui.session import Session
from spellwright_gui.timeline import KeyMap, KeyStrip
from spellwright_gui.widgets import column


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
    ) -> None:
        super().__init__()
        self._session, self.score = session, score
        self.headline, self.remarks = Headline(session, file, analysis), Banner("note")
        self.strip, self.key_map = KeyStrip(session, analysis.level), KeyMap(session)
        self.compare = ComparePanel(session)
        self.inspector = Inspector(session, play.play_chord, edit.overrule)
        self.review = ReviewPanel(session, edit, go, analysis)

        self._drawer = QStackedWidget()
        self._drawer.addWidget(self.key_map)
        self._drawer.addWidget(self.compare)
        page, self._side = QWidget(), QWidget()
        column(self.headline, self.remarks, self.score.view, self.strip, on=page, spacing=0)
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
