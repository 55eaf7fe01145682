"""Hands what is played to the listener and to the take, and tells the live view."""

from pathlib import Path
from tempfile import mkdtemp

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal

from spellwright.live import ports, settling
from spellwright.live.events import Event
from spellwright.live.listener import Listener
from spellwright.live.ports import Status, now
from spellwright.live.takes import Take
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming
from spellwright_gui.jobs import Worker
from spellwright_gui.live.metronome import Metronome
from spellwright_gui.live.sound import Sound

_SETTLING_MILLISECONDS = 50


class LiveSession(QObject):
    """All that is played goes into a take, which stays on the disk."""

    changed = Signal()
    """The view, the take or the keyboards. Notes that arrive together are told as one change."""
    set_aside = Signal(Path)
    """A take that has not been opened has made way for a new one."""
    _arrived = Signal(object)
    _plugged = Signal(object)

    def __init__(self, parent: QObject, folder: Path, naming: Naming) -> None:
        super().__init__(parent)
        self.folder, self.listener, self.take = folder, Listener(naming), Take(folder)
        self.view = self.listener.view()
        self.status: Status | None = None
        self.sound = Sound(self)
        self.sounds_keyboards = False
        """Most have a sound of their own."""
        self.metronome = Metronome(self, self.sound)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._look)
        self._settler = Worker(self)
        self._settler.start("", lambda _: settling.warm_up(), lambda _: None)
        self._timer = QTimer(self, interval=_SETTLING_MILLISECONDS)
        self._timer.timeout.connect(self._settle)
        self._timer.start()
        self._arrived.connect(self._hear_keyboard, Qt.ConnectionType.QueuedConnection)
        self._plugged.connect(self._show_status, Qt.ConnectionType.QueuedConnection)
        self.keyboards = ports.Keyboards(self._arrived.emit, self._plugged.emit)
        self.keyboards.start()

    def play(self, event: Event, aloud: bool = True) -> None:
        if event.kind == "strike":
            if self.take.click != self.metronome.click:  # A take has one tempo, or none.
                self._set_aside()
            if aloud:
                self.sound.strike(event.midi)
        self.listener.hear(event)
        self.take.add(event)
        self._soon.start()

    def lock(self, key: Key | None) -> None:
        self.listener.locked = key
        self._look()

    def show_faults(self, shown: bool) -> None:
        self.listener.faults = shown
        self._look()

    def name_notes(self, naming: Naming) -> None:
        self.listener.naming = naming
        self._look()

    def start_again(self) -> None:
        self._settler.drop()
        self._set_aside()
        old = self.listener
        self.listener = Listener(old.naming, faults=old.faults)
        if self.view.pedal:
            self.listener.hear(Event("pedal-down", now()))
        self.lock(old.locked)

    def take_to_open(self) -> Path | None:
        """If its folder cannot be written it goes elsewhere, and failing that it stays open."""
        if not self.take.trouble:
            return self._finish_take().path
        try:
            spare = Path(mkdtemp(prefix="spellwright-"), "take.mid")
            spare.write_bytes(self.take.midi())
        except OSError:
            return None
        self._finish_take()
        return spare

    def _finish_take(self) -> Take:
        """The next note begins another."""
        finished, self.take = self.take, Take(self.folder, self.metronome.click)
        finished.close(now())
        if self.view.pedal:
            self.take.add(Event("pedal-down", now()))
        self._soon.start()
        return finished

    def shut_down(self) -> None:
        self.keyboards.stop()
        # The last notes may still wait in the queue.
        QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)
        self.take.close(now())
        for part in (self._timer, self._soon, self.metronome):
            part.stop()
        self._settler.shut_down()
        self.sound.close()

    def _set_aside(self) -> None:
        if path := self._finish_take().path:
            self.set_aside.emit(path)

    def _hear_keyboard(self, event: Event) -> None:
        self.play(event, self.sounds_keyboards)

    def _show_status(self, status: Status) -> None:
        self.status = status
        self.changed.emit()

    def _look(self) -> None:
        self.view = self.listener.view()
        self.sound.keep_only({note.midi for note in self.view.sounding})
        self.changed.emit()

    def _settle(self) -> None:
        if not self._settler.busy and (passage := self.listener.passage(now())):
            self._settler.start("", lambda _: settling.settle(passage), self._take_in)

    def _take_in(self, settled: settling.Settled) -> None:
        self.listener.take_in(settled)
        self._look()
