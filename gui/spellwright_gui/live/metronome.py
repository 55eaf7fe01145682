"""The click, which is heard and seen."""

from math import floor

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from spellwright.live.ports import now
from spellwright.live.takes import Click
from spellwright_gui.live.sound import Sound

_TICK_MILLISECONDS = 10
_AHEAD_SECONDS = 0.15
"""The speaker is told of a beat this early, which is more than its buffer holds."""


class Metronome(QObject):
    """Each beat is reckoned from the start, so a late tick never shifts the next."""

    moved = Signal()

    def __init__(self, parent: QObject, sound: Sound) -> None:
        super().__init__(parent)
        self.click: Click | None = None
        self.beat: int | None = None
        """In its measure, from 0."""
        self._sound, self._sounded = sound, -1
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    def start(self, tempo: int, metre: tuple[int, int]) -> None:
        self.click = Click(now() + _AHEAD_SECONDS, tempo, metre)
        self.beat, self._sounded = None, -1
        self._timer.start()
        self.moved.emit()

    def stop(self) -> None:
        self.click = self.beat = None
        self._timer.stop()
        self.moved.emit()

    def _tick(self) -> None:
        click = self.click
        assert click
        elapsed = now() - click.start
        coming = floor((elapsed + _AHEAD_SECONDS) / click.beat_seconds)
        if coming > self._sounded:
            self._sounded = coming
            self._sound.click(coming * click.beat_seconds - elapsed, coming % click.beats == 0)
        beat = floor(elapsed / click.beat_seconds) % click.beats
        if elapsed >= 0 and beat != self.beat:
            self.beat = beat
            self.moved.emit()
