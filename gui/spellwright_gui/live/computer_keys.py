"""Playing with no MIDI keyboard: by the mouse, and on the computer's keyboard as two manuals.

Keys count by their place, whatever is printed on them. The bottom row of letters has the white
keys from one C, and the top row those from the next C. The row above each has its black keys.
"""

import sys
from collections.abc import Callable
from math import inf

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent

from spellwright.live.events import Event
from spellwright.live.ports import now

_MANUALS = ("ZSXDCVGBHNJM,L.;/", "Q2W3ER5T6Y7UI9O0P[=]")
"""In semitones, by the names that the keys have on a US keyboard."""
_SEMITONES = {
    name: 12 * octave + place
    for octave, manual in enumerate(_MANUALS)
    for place, name in enumerate(manual)
}
_SPAN = max(_SEMITONES.values())

_ROWS = {2: "1234567890-=", 16: "QWERTYUIOP[]", 30: "ASDFGHJKL;", 44: "ZXCVBNM,./"}
_SCAN_CODES = {first + at: name for first, row in _ROWS.items() for at, name in enumerate(row)}
_LINUX_OFFSET = 8
"""X11 and Wayland add it to the PC's scan codes."""
_MAC_CODES = dict(enumerate("ASDFHGZXCV BQWERYT123465=97-80]OU[IP LJ'K;\\,/NM."))
_OCTAVES = range(24, 73, 12)
"""Where the lower manual can start."""
_COMMAND_MODIFIERS = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.AltModifier
    | Qt.KeyboardModifier.MetaModifier
)
_MOUSE, _SHIFT, _SPACE = "mouse", "shift", "space"
_REPEAT_MILLISECONDS = 30
"""X11 repeats a held key as a release and a press with one timestamp. On a busy computer Qt often
takes them for real, so a release waits this long for its press."""
_LONGEST_DELAY = 2.0
"""In seconds. An event that seems later means that its clock has jumped, as after sleep."""


class ComputerKeys(QObject):
    """Shift makes notes one chord: a mouse plays one at a time, and many keyboards only two."""

    def __init__(self, parent: QObject, play: Callable[[Event], None]) -> None:
        super().__init__(parent)
        self._play, self._lowest = play, 48
        self._down: dict[str, int] = {}
        """The note under each finger, by the name of its key."""
        self._kept: set[int] = set()
        self._shift = self._pedal = False
        self._chord_at: float | None = None
        """When the first note under Shift was struck. The others count as struck with it."""
        self._last_release = ("", 0)
        """A key's name and its timestamp."""
        self._clock_offset = inf
        """From the timestamps of keys to our clock, as the promptest of them showed it."""
        self._releasing = QTimer(self, singleShot=True, interval=_REPEAT_MILLISECONDS)
        self._releasing.timeout.connect(self._finish_release)

    @property
    def reach(self) -> range:
        return range(self._lowest, self._lowest + _SPAN + 1)

    def move(self, octaves: int) -> None:
        if self._lowest + 12 * octaves in _OCTAVES:
            self._lowest += 12 * octaves

    def key_down(self, event: QKeyEvent) -> None:
        name = _name_of(event)
        if event.timestamp() and (name, event.timestamp()) == self._last_release:
            self._releasing.stop()
            return
        if event.isAutoRepeat() or event.modifiers() & _COMMAND_MODIFIERS:
            return
        self._hurry_release()
        if name == _SHIFT:
            self._shift = True
        elif name == _SPACE:
            self.set_pedal(True, event.timestamp())
        elif name in _SEMITONES:
            self.press(self._lowest + _SEMITONES[name], name, event.timestamp())

    def key_up(self, event: QKeyEvent) -> None:
        if not event.isAutoRepeat():
            self._hurry_release()
            self._last_release = _name_of(event), event.timestamp()
            self._releasing.start()

    def press(self, midi: int, finger: str = _MOUSE, timestamp: int = 0) -> None:
        self.lift(finger, timestamp)
        self._down[finger], seconds = midi, self._seconds(timestamp)
        if self._shift and self._chord_at is None:
            self._chord_at = seconds
        if midi not in self._kept:
            self._play(Event("strike", seconds if self._chord_at is None else self._chord_at, midi))

    def lift(self, finger: str = _MOUSE, timestamp: int = 0) -> None:
        if finger in self._down:
            self._kept.add(self._down.pop(finger))
            if not self._shift:
                self._release_kept(timestamp)

    def set_pedal(self, down: bool, timestamp: int = 0) -> None:
        self._pedal = down
        self._play(Event("pedal-down" if down else "pedal-up", self._seconds(timestamp)))

    def let_go(self) -> None:
        """For when the keys go to another window, which would be told of their release."""
        self._kept.update(self._down.values())
        self._down.clear()
        self._release_kept()
        if self._pedal:
            self.set_pedal(False)

    def _hurry_release(self) -> None:
        if self._releasing.isActive():
            self._releasing.stop()
            self._finish_release()

    def _finish_release(self) -> None:
        name, timestamp = self._last_release
        if name == _SHIFT:
            self._release_kept(timestamp)
        elif name == _SPACE:
            self.set_pedal(False, timestamp)
        else:
            self.lift(name, timestamp)

    def _seconds(self, timestamp: int) -> float:
        """When a key moved. A busy window learns of it late, which would break a chord up."""
        if not timestamp:
            return now()
        offset = now() - timestamp / 1000
        if not 0 <= offset - self._clock_offset <= _LONGEST_DELAY:
            self._clock_offset = offset
        return timestamp / 1000 + self._clock_offset

    def _release_kept(self, timestamp: int = 0) -> None:
        for midi in sorted(self._kept - set(self._down.values())):
            self._play(Event("release", self._seconds(timestamp), midi))
        self._shift, self._kept, self._chord_at = False, set(), None


def _name_of(event: QKeyEvent) -> str:
    """An event that no keyboard sent has no place, so its letter serves."""
    if event.key() in (Qt.Key.Key_Shift, Qt.Key.Key_Space):
        return _SHIFT if event.key() == Qt.Key.Key_Shift else _SPACE
    if sys.platform == "darwin" and event.nativeVirtualKey():
        return _MAC_CODES.get(event.nativeVirtualKey(), "")
    if sys.platform != "darwin" and event.nativeScanCode():
        offset = 0 if sys.platform == "win32" else _LINUX_OFFSET
        return _SCAN_CODES.get(event.nativeScanCode() - offset, "")
    return chr(event.key()) if event.key() < 128 else ""
