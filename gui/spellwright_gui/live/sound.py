"""The sound of keys that have none of their own, and of the click."""

from dataclasses import dataclass
from math import inf

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer

from spellwright_gui.playback import performance, player

_BUFFER_MICROSECONDS = 60_000
"""A note is heard this late. With less, the sound would break up whenever the window is busy."""
_TICK_MILLISECONDS = 10
_MOST_TONES = 24
_LONGEST_SILENCE = 3.0
"""In seconds. The speaker is then left to run dry, but never between two clicks."""
_CLICK_SECONDS = 0.012
_CLICK_KEYS = {True: 100, False: 93}
"""The downbeat is higher."""


@dataclass
class _Tone:
    midi: int
    start: float
    """In the speaker's seconds."""
    end: float = inf


class Sound(QObject):
    """Silent without a speaker."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._speaker = player.open_speaker(_BUFFER_MICROSECONDS)
        self._tones: list[_Tone] = []
        self._written, self._silent_since = 0, 0.0
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._write)

    @property
    def audible(self) -> bool:
        return self._speaker is not None

    @property
    def resting(self) -> bool:
        return not self._timer.isActive()

    def strike(self, midi: int) -> None:
        if self._speaker:
            self._wake(self._speaker)
            self._damp(midi)
            self._tones = [*self._tones[1 - _MOST_TONES :], _Tone(midi, self._next_moment)]

    def keep_only(self, sounding: set[int]) -> None:
        for midi in {tone.midi for tone in self._tones} - sounding:
            self._damp(midi)

    def click(self, in_seconds: float, downbeat: bool) -> None:
        """Asked for ahead of time, it is heard on time whatever waits in the buffer."""
        if self._speaker:
            self._wake(self._speaker)
            start = max(self._speaker.seconds_played + in_seconds, self._next_moment)
            self._tones.append(_Tone(_CLICK_KEYS[downbeat], start, start + _CLICK_SECONDS))

    def close(self) -> None:
        self._timer.stop()
        if self._speaker:
            self._speaker.close()
        self._speaker, self._tones = None, []

    @property
    def _next_moment(self) -> float:
        return self._written / self._speaker.rate if self._speaker else 0.0

    def _wake(self, speaker: player.Speaker) -> None:
        """The buffer is filled first, or a chord's first note would be heard before the others."""
        if self.resting:
            # Some devices go on counting while they have nothing to play.
            self._written = max(self._written, round(speaker.seconds_played * speaker.rate))
            self._silent_since = self._next_moment
            self._timer.start()
            self._write()

    def _damp(self, midi: int) -> None:
        """A key that went down and up between two ticks is still heard."""
        for tone in self._tones:
            if tone.midi == midi and tone.end == inf:
                tone.end = max(self._next_moment, tone.start + _CLICK_SECONDS)

    def _write(self) -> None:
        speaker = self._speaker
        if speaker is None or not (count := speaker.room):
            return
        now = self._next_moment
        self._tones = [tone for tone in self._tones if tone.end + performance.RELEASE_SECONDS > now]
        times = now + np.arange(count) / speaker.rate
        tones = [(tone.midi, tone.start, tone.end) for tone in self._tones]
        speaker.write(performance.mixed(tones, times, speaker.rate))
        self._written += count
        if tones:
            self._silent_since = now
        elif now - self._silent_since > _LONGEST_SILENCE:
            self._timer.stop()
