"""Streams a performance to the speaker and tells which notes are sounding."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal

from spellwright_gui.playback.performance import Performance

if TYPE_CHECKING:
    from PySide6.QtCore import QIODevice
    from PySide6.QtMultimedia import QAudioSink

_BUFFER_MICROSECONDS = 300_000
_TICK_MILLISECONDS = 25
_PATIENCE_MILLISECONDS = 4000
_MOST_SECONDS_A_TICK = 0.1
"""Of sound: enough to catch up after a late tick, and too little to stall the window."""


class Speaker:
    """An open audio device."""

    def __init__(self, sink: "QAudioSink", stream: "QIODevice") -> None:
        self._sink, self._stream = sink, stream
        self._format = sink.format()
        self.rate = self._format.sampleRate()

    @property
    def room(self) -> int:
        """How many samples it would take now."""
        return self._format.framesForBytes(self._sink.bytesFree())

    @property
    def seconds_played(self) -> float:
        return self._sink.processedUSecs() / 1e6

    def write(self, mono: NDArray[np.int16]) -> None:
        self._stream.write(np.repeat(mono, self._format.channelCount()).tobytes())

    def close(self) -> None:
        self._sink.reset()
        self._sink.stop()


def open_speaker(buffer_microseconds: int = _BUFFER_MICROSECONDS) -> Speaker | None:
    """The default device, or None. QtMultimedia is slow to load and can fail to, so it waits."""
    try:
        from PySide6.QtMultimedia import QAudioFormat, QAudioSink, QMediaDevices
    except ImportError:
        return None
    device = QMediaDevices.defaultAudioOutput()
    if device.isNull():
        return None
    sound = device.preferredFormat()
    sound.setSampleFormat(QAudioFormat.SampleFormat.Int16)
    if not device.isFormatSupported(sound):
        return None
    sink = QAudioSink(device, sound)
    sink.setBufferSize(sound.bytesForDuration(buffer_microseconds))
    stream = sink.start()
    return Speaker(sink, stream) if stream is not None else None


class Player(QObject):
    """Without a speaker it follows the clock, so that the highlight still moves."""

    sounding = Signal(list)
    toggled = Signal(bool)
    silent = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._performance: Performance | None = None
        self._speaker: Speaker | None = None
        self._written = 0
        self._rows: list[int] = []
        self._clock = QElapsedTimer()
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS)
        self._timer.timeout.connect(self._advance)
        # A device that is unplugged may not say so, but only stop playing.
        self._reached = 0.0
        self._stuck = QTimer(self, singleShot=True, interval=_PATIENCE_MILLISECONDS)
        self._stuck.timeout.connect(self.stop)

    @property
    def playing(self) -> bool:
        return self._performance is not None

    @property
    def seconds(self) -> float:
        """How much has been heard."""
        return self._speaker.seconds_played if self._speaker else self._clock.elapsed() / 1000

    def hurry(self, speed: float) -> None:
        """Go on from this moment, `speed` times as fast."""
        if self._performance:
            self.play(self._performance.onwards(max(self._reached, 0), speed))

    def play(self, performance: Performance) -> None:
        self.stop()
        self._performance, self._written, self._reached = performance, 0, -1.0
        self._speaker = open_speaker()
        if self._speaker is None:
            self.silent.emit()
        self._clock.start()
        self._timer.start()
        self.toggled.emit(True)
        self._advance()

    def stop(self) -> None:
        if self._performance is None:
            return
        self._timer.stop()
        self._stuck.stop()
        if self._speaker:
            self._speaker.close()
        self._performance = self._speaker = None
        self._show([])
        self.toggled.emit(False)

    def _advance(self) -> None:
        performance, speaker = self._performance, self._speaker
        if performance is None:
            return
        seconds = self.seconds
        if seconds > self._reached:
            self._reached = seconds
            self._stuck.start()
        if seconds > performance.length:
            self.stop()
            return
        if speaker and (count := min(speaker.room, int(_MOST_SECONDS_A_TICK * speaker.rate))):
            speaker.write(performance.samples(self._written, count, speaker.rate))
            self._written += count
        self._show(performance.sounding(seconds))

    def _show(self, rows: list[int]) -> None:
        if rows != self._rows:
            self._rows = rows
            self.sounding.emit(rows)
