"""A take: what was played, in a MIDI file that is whole after every note."""

import os
import struct
import sys
from contextlib import suppress
from datetime import datetime
from io import FileIO
from itertools import count
from math import floor
from pathlib import Path
from typing import NamedTuple

from spellwright.base.files import cause_of
from spellwright.base.sentences import Sentence, say
from spellwright.live.events import Event
from spellwright.musicxml.score import Score
from spellwright.reading.loading import from_bytes
from spellwright.reading.midi.chunks import SEQUENCER, TO_A_CLICK
from spellwright.transcription.timing.metre import beats_in

_TICKS = 960
"""In a quarter note."""
_FREE_QUARTER = 0.5
"""In seconds, as in any MIDI file that states no tempo."""
_EARLY = 0.25
"""In beats. A first note that is no more before a barline is meant to be on it."""
_HEADER = b"MThd" + struct.pack(">IHHH", 6, 0, 1, _TICKS) + b"MTrk"
_END = b"\x00\xff\x2f\x00"
_NOTE_ON, _NOTE_OFF, _CONTROL, _SUSTAIN = 0x90, 0x80, 0xB0, 64


class Click(NamedTuple):
    """A metronome. In 6/8 and its like, it beats dotted notes."""

    start: float
    """The time of any downbeat."""
    tempo: float
    """In beats a minute."""
    metre: tuple[int, int] = (4, 4)

    @property
    def beats(self) -> int:
        """In a measure."""
        return beats_in(self.metre)

    @property
    def beat_seconds(self) -> float:
        return 60 / self.tempo

    @property
    def quarter_seconds(self) -> float:
        return self.beats * self.beat_seconds * self.metre[1] / (4 * self.metre[0])


class Take:
    """Its file is made with the first note, and stays until it is discarded."""

    def __init__(self, folder: Path, click: Click | None = None) -> None:
        self.folder, self.click = folder, click
        self.path: Path | None = None
        self.notes = 0
        self.trouble: Sentence | None = None
        """Why it is not all on the disk just now. It is still in memory."""
        self._track, self._written = bytearray(), 0
        self._file: FileIO | None = None
        self._start, self._tick = 0.0, 0
        self._held: set[int] = set()
        self._pedal = False

    def add(self, event: Event) -> None:
        if event.kind == "strike":
            if not self.notes:
                self._begin(event.seconds)
            if event.midi in self._held:
                self._put(event.seconds, _NOTE_OFF, event.midi, 0)
            self.notes += 1
            self._held.add(event.midi)
            self._put(event.seconds, _NOTE_ON, event.midi, event.velocity)
        elif event.kind != "release":
            self._pedal = event.kind == "pedal-down"
            if self.notes:
                self._put(event.seconds, _CONTROL, _SUSTAIN, 127 * self._pedal)
        elif event.midi in self._held:
            self._held.remove(event.midi)
            self._put(event.seconds, _NOTE_OFF, event.midi, 0)
        self._write()

    def close(self, seconds: float) -> None:
        """What is still down comes up."""
        for midi in sorted(self._held):
            self.add(Event("release", seconds, midi))
        if self._pedal:
            self.add(Event("pedal-up", seconds))
        self._write()
        if self._file:
            with suppress(OSError), self._file:
                os.fsync(self._file.fileno())
            self._file = None

    def discard(self) -> None:
        """Once it is closed, and has been saved or is not wanted."""
        if self.path:
            with suppress(OSError):
                self.path.unlink()

    def midi(self) -> bytes:
        return self._head() + self._track + _END

    def score(self) -> Score:
        """As `load` reads its file."""
        return from_bytes(self.midi(), self.path or Path("take.mid"))

    def _begin(self, seconds: float) -> None:
        self._start = seconds
        if click := self.click:
            measure = click.beats * click.beat_seconds
            passed = (seconds + _EARLY * click.beat_seconds - click.start) / measure
            self._start = click.start + floor(passed) * measure
            upper, lower = click.metre
            self._track += b"\x00\xff\x51\x03" + round(1e6 * click.quarter_seconds).to_bytes(3)
            self._track += b"\x00\xff\x58\x04" + bytes([upper, lower.bit_length() - 1, 24, 8])
            self._track += bytes([0, 0xFF, SEQUENCER, len(TO_A_CLICK)]) + TO_A_CLICK
        if self._pedal:
            self._put(seconds, _CONTROL, _SUSTAIN, 127)

    def _put(self, seconds: float, *message: int) -> None:
        quarter = self.click.quarter_seconds if self.click else _FREE_QUARTER
        tick = max(round((seconds - self._start) / quarter * _TICKS), self._tick)
        self._track += _variable_length(tick - self._tick) + bytes(message)
        self._tick = tick

    def _head(self) -> bytes:
        return _HEADER + struct.pack(">I", len(self._track) + len(_END))

    def _write(self) -> None:
        """Only what is new, and the length. After a failure the next event tries again."""
        if self._written == len(self._track):
            return
        try:
            file = self._file = self._file or self._opened()
            head = self._head()
            for place, data in (
                (len(head) + self._written, self._track[self._written :] + _END),
                (0, head),
            ):
                file.seek(place)
                while data:  # A disk that is nearly full takes only a part.
                    data = data[file.write(data) :]
        except OSError as error:
            self.trouble = say(
                "take-unwritten",
                "What you play is not being kept on the disk: {cause}.",
                cause=cause_of(error),
            )
        else:
            self._written, self.trouble = len(self._track), None

    def _opened(self) -> FileIO:
        if self.path:
            return FileIO(self.path, "r+")
        self.folder.mkdir(parents=True, exist_ok=True)
        stamp = datetime.now().strftime("%Y-%m-%d %H.%M.%S")
        for number in count(1):
            path = self.folder / (f"{stamp} ({number}).mid" if number > 1 else f"{stamp}.mid")
            with suppress(FileExistsError):
                file, self.path = FileIO(path, "x"), path
                break
        return file


def takes_folder() -> Path:
    """Among the window's own data, so that it finds a terminal's takes too."""
    if sys.platform == "win32":
        data = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
    elif sys.platform == "darwin":
        data = Path.home() / "Library/Application Support"
    else:
        data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share"
    return Path(data, "Spellwright", "Takes")


def takes_in(folder: Path) -> list[Path]:
    """The latest first. Each opens as any MIDI file does."""
    return sorted(folder.glob("*.mid"), key=lambda path: path.stem, reverse=True)


def _variable_length(number: int) -> bytes:
    """Seven bits a byte, as a MIDI file holds a time."""
    parts = [number & 0x7F]
    while number := number >> 7:
        parts.append(number & 0x7F | 0x80)
    return bytes(reversed(parts))
