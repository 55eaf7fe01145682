"""The live view's window. It only puts the parts together."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QStatusBar, QWidget

from spellwright.base.sentences import say
from spellwright.live.takes import takes_in
from spellwright.theory.keys import Key
from spellwright.theory.names import note_name
from spellwright_gui import icons
from spellwright_gui.live.commands import InputMenu, LiveBar, ShowMenu, TakeMenu
from spellwright_gui.live.computer_keys import ComputerKeys
from spellwright_gui.live.page import page_of
from spellwright_gui.live.piano import Piano
from spellwright_gui.live.session import LiveSession
from spellwright_gui.live.staff import GrandStaff
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.panels.bars import Banner
from spellwright_gui.widgets import ElidedLabel, column, label, resize_within_screen, tool_button

_FIRST_SIZE = QSize(1360, 860)
_MESSAGE_MILLISECONDS = 4000
_STAFF_SHARE = 4
"""It is so many times as high as the keyboard."""


class LiveWindow(QMainWindow):
    """A window of its own, so that it can fill a projector while the laptop shows the score."""

    take_chosen = Signal(Path, object)
    """With the key, if it has just been played in a locked one."""
    closed = Signal()

    def __init__(self, preferences: Preferences, folder: Path, shared: Sequence[QMenu]) -> None:
        """`folder` holds the takes. `shared` are the main window's menus of names and colours."""
        super().__init__()
        self.setWindowTitle(say("live", "Live View – Spellwright"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._preferences = preferences
        self.session = session = LiveSession(self, folder, preferences.naming)
        self.keys = keys = ComputerKeys(self, session.play)
        self.staff, self.piano = GrandStaff(), Piano()
        self.takes = TakeMenu(self, session, self._open_take)
        self.view = ShowMenu(self, session, preferences, shared)
        self.input = InputMenu(self, session, preferences, self._move_keys)
        self.toolbar = LiveBar(self.takes, self.view, self.input)
        self.alarm, self.offer, self.status = Banner("alarm"), Banner("note"), ElidedLabel()
        self.offer_button = tool_button(*[self.takes.open_as_score.iconText()] * 2)
        self._offered: Path | None = None
        self._trouble: str | None = None
        self._lay_out()

        self.piano.pressed.connect(keys.press)
        self.piano.released.connect(keys.lift)
        self.piano.pedal_clicked.connect(lambda: keys.set_pedal(not session.view.pedal))
        self.offer_button.clicked.connect(self._open_offered)
        self.offer.close_button.clicked.connect(self._stop_offering)
        for action in (action for menu in shared for action in menu.actions()):
            action.triggered.connect(self._follow_preferences)
        session.changed.connect(self._refresh)
        session.set_aside.connect(self._report_kept)
        session.metronome.moved.connect(self._show_beat)
        self._move_keys(0)
        self._refresh()
        for latest in takes_in(folder)[:1]:
            if latest.name != preferences.seen_take:
                self._offer(latest)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isFullScreen():
            self.view.full_screen.trigger()
        self.keys.key_down(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self.keys.key_up(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.keys.let_go()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.WindowStateChange:
            for bar in (self.menuBar(), self.toolbar):
                bar.setVisible(not self.isFullScreen())
            self.view.refresh()
        elif event.type() == QEvent.Type.PaletteChange:
            icons.recolour(self)
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.keys.let_go()
        self.session.shut_down()
        self.closed.emit()

    def _lay_out(self) -> None:
        for menu in (self.takes, self.view, self.input):
            self.menuBar().addMenu(menu.menu)
        self.menuBar().setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.addToolBar(self.toolbar)
        self.offer_button.setProperty("role", "outlined")
        self.offer.add(self.offer_button)
        for button in (self.offer_button, self.offer.close_button, self.alarm.close_button):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        centre = QWidget()
        parts = column(self.alarm, self.offer, self.staff, self.piano, on=centre, spacing=0)
        parts.setStretchFactor(self.staff, _STAFF_SHARE)
        parts.setStretchFactor(self.piano, 1)
        self.setCentralWidget(centre)
        foot = QStatusBar(sizeGripEnabled=False)
        foot.setContentsMargins(8, 0, 8, 0)
        foot.addWidget(self.status, 1)
        self.beats = label()
        foot.addPermanentWidget(self.beats)
        if not self.session.sound.audible:
            foot.addPermanentWidget(label(say("live", "There is no sound device."), muted=True))
        self.setStatusBar(foot)
        resize_within_screen(self, _FIRST_SIZE)
        self.setFocus()

    def _refresh(self) -> None:
        session = self.session
        view, naming = session.view, session.listener.naming
        self.staff.show_page(page_of(view, naming, session.listener.faults))
        names = {note.midi: note_name(note.spelling, naming) for note in view.sounding}
        self.piano.show_keys(names, view.held, view.pedal)
        self.status.setText(session.status.said if session.status else "")
        if self._offered and view.chords:
            self._stop_offering()
        if session.take.trouble != self._trouble:
            self._trouble = session.take.trouble
            self.alarm.say(self._trouble or "")

    def _show_beat(self) -> None:
        metronome = self.session.metronome
        beats = range(metronome.click.beats if metronome.click else 0)
        self.beats.setText(" ".join("●" if at == metronome.beat else "○" for at in beats))

    def _move_keys(self, octaves: int) -> None:
        self.keys.move(octaves)
        self.piano.show_typed(self.keys.reach)

    def _follow_preferences(self) -> None:
        self.session.name_notes(self._preferences.naming)
        self.view.name_keys()

    def _offer(self, take: Path) -> None:
        self._offered = take
        self.offer.say(_kept(take))

    def _report_kept(self, take: Path) -> None:
        """A banner would shift the staff in the middle of a lesson."""
        self.statusBar().showMessage(_kept(take), _MESSAGE_MILLISECONDS)

    def _stop_offering(self) -> None:
        if self._offered:
            self._preferences.seen_take = self._offered.name
        self._offered = None
        self.offer.say("")

    def _open_offered(self) -> None:
        if self._offered:
            self._open_take(self._offered, None)

    def _open_take(self, take: Path, locked: Key | None) -> None:
        if take == self._offered:
            self._stop_offering()
        if take in takes_in(self.session.folder)[:1]:
            self._preferences.seen_take = take.name
        if self.session.metronome.click:
            self.input.click.trigger()
        self.take_chosen.emit(take, locked)


def _kept(take: Path) -> str:
    return say("take-kept", "The take “{take}” has been kept.", take=take.stem)
