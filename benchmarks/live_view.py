"""The time from a key going down to the repaint of the live view, at 20 notes a second.

    python -m benchmarks.live_view [--seconds 60] [--size 1920x1080]

A thread plays into the window as a MIDI port does, with faults shown and every note sounded into
a speaker that discards it. A note counts from the moment that it was due until the staff and the
keyboard have been painted with it. These are wall times, so run it on a quiet machine. Without a
display it draws off screen.
"""

import argparse
import gc
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import count, islice
from pathlib import Path
from threading import Thread
from unittest.mock import patch

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QTimer

from spellwright.live import ports
from spellwright.live.events import Event
from spellwright.live.ports import now
from spellwright_gui.app import application
from spellwright_gui.live.window import LiveWindow
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.playback import player
from spellwright_gui.theme import apply_theme

_NOTES_A_SECOND = 20
_TARGETS = {50: 30, 99: 60}
"""Milliseconds, by percentile."""
_CHORDS = (
    (48, 55, 64, 72), (53, 57, 62, 74), (55, 59, 65, 74), (57, 60, 64, 72),
    (44, 60, 63, 66), (43, 59, 62, 67), (48, 58, 64, 67), (41, 57, 65, 69),
)  # fmt: skip
_HELD_SECONDS = 0.045
_SECONDS_TO_REACH_THE_PIANO = 2


class _Speaker:
    rate = 48_000

    def __init__(self, buffer_microseconds: int) -> None:
        self._start, self._ahead, self._written = now(), buffer_microseconds / 1e6, 0

    @property
    def seconds_played(self) -> float:
        return now() - self._start

    @property
    def room(self) -> int:
        played = int(self.seconds_played * self.rate)
        self._written = max(self._written, played)
        return played + int(self._ahead * self.rate) - self._written

    def write(self, samples: list[int]) -> None:
        self._written += len(samples)

    def close(self) -> None:
        pass


class _TimedWindow(LiveWindow):
    def __init__(self, folder: Path) -> None:
        self.painted: list[float] = []
        """For each note."""
        self._shown = 0
        super().__init__(Preferences(live_faults=True, live_sound=True), folder, [])
        self.session.changed.connect(self._count)

    def _count(self) -> None:
        self._shown = self.session.take.notes

    def event(self, event: QEvent) -> bool:
        """Qt paints and flushes all of a window within this one event."""
        painting, handled = event.type() == QEvent.Type.UpdateRequest, super().event(event)
        if painting:
            self.painted += [now()] * (self._shown - len(self.painted))
        return handled


def _notes() -> Iterator[tuple[float, int]]:
    """By turns in block chords and one by one, in a new key each time."""
    struck = count()
    for turn in count():
        for chord in _CHORDS:
            times = [next(struck) / _NOTES_A_SECOND for _ in chord]
            for at, midi in enumerate(chord):
                yield times[at] if turn % 2 else times[0] + 0.004 * at, midi + 7 * turn % 12


def _play(events: list[Event], send: Callable[[Event], None]) -> None:
    for event in events:
        time.sleep(max(event.seconds - now(), 0))
        send(event)


def _delays(window: _TimedWindow, send: Callable[[Event], None], seconds: int) -> list[float]:
    start = now() + _SECONDS_TO_REACH_THE_PIANO
    notes = islice(_notes(), seconds * _NOTES_A_SECOND)
    strikes = [Event("strike", start + at, midi) for at, midi in notes]
    releases = [Event("release", each.seconds + _HELD_SECONDS, each.midi) for each in strikes]
    events = sorted(strikes + releases, key=lambda each: each.seconds)
    pianist, loop = Thread(target=_play, args=(events, send)), QEventLoop()
    QTimer.singleShot(1000 * (_SECONDS_TO_REACH_THE_PIANO + seconds + 1), loop.quit)
    pianist.start()
    loop.exec()
    pianist.join()
    return [1000 * (at - each.seconds) for each, at in zip(strikes, window.painted, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--size", default="1920x1080")
    arguments = parser.parse_args()
    if not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application()
    apply_theme("light")
    gc.freeze()
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(ports, "Keyboards") as keyboards,
        patch.object(player, "open_speaker", _Speaker),
    ):
        window = _TimedWindow(Path(folder))
        window.resize(*map(int, arguments.size.split("x")))
        window.show()
        processor = time.process_time()
        delays = _delays(window, keyboards.call_args.args[0], arguments.seconds)
        load = (time.process_time() - processor) / arguments.seconds
        window.close()
    print(f"{len(delays)} notes at {window.width()}×{window.height()}, using {load:.0%} of a core")
    for percentile, target in _TARGETS.items():
        print(f"{percentile} in 100: {np.percentile(delays, percentile):.1f} ms (target {target})")
    print(f"slowest: {max(delays):.1f} ms")


if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    main()
