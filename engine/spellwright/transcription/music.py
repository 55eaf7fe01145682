"""The music on its way from MIDI events to notation.

Times are whole numbers of a unit so fine that every note value, in every tuplet, is exact.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from operator import attrgetter
from typing import NamedTuple

from lxml import etree

from spellwright.base.sentences import Sentence
from spellwright.model.recording import Recording

QUARTER = 128 * 9 * 5 * 7 * 11 * 13
WHOLE = 4 * QUARTER
EIGHTH = QUARTER // 2
SIXTEENTH = QUARTER // 4
SHORTEST = WHOLE // 128

_START, _HEIGHT = attrgetter("start"), attrgetter("pitch", "end")

Metre = tuple[int, int]
Pitches = tuple[int, ...]


class Sound(Enum):
    """What a key stands for."""

    PITCHED = auto()
    DRUMS = auto()
    """Each key is another drum of a kit."""
    UNPITCHED = auto()
    """One sound, such as a woodblock or applause, which the keys make higher or lower."""


class Syllable(NamedTuple):
    """The text that is sung on one note."""

    text: str
    continues_word: bool
    word_goes_on: bool

    def followed_by(self, other: "Syllable") -> "Syllable":
        """Both on one note."""
        text = self.text + ("" if self.word_goes_on else " ") + other.text
        return Syllable(text, self.continues_word, other.word_goes_on)


class Trill(NamedTuple):
    """An alternation with the key above."""

    semitones: int
    from_above: bool


@dataclass(slots=True, eq=False)
class MidiNote:
    """One key, from when it is struck until it is released."""

    start: int
    end: int
    pitch: int
    graces: tuple[Pitches, ...] = ()
    """The grace notes or chords that lead to this note."""
    rolled: bool = False
    syllable: Syllable | None = None
    velocity: int = 64
    trill: Trill | None = None


@dataclass(slots=True, eq=False)
class StemChord:
    """One or more notes on one stem."""

    start: int
    end: int
    pitches: Pitches
    """From the bottom up."""
    graces: tuple[Pitches, ...] = ()
    rolled: bool = False
    staccato: bool = False
    syllable: Syllable | None = None
    trills: tuple[tuple[int, Trill], ...] = ()
    """Each with the pitch that it is on."""

    @property
    def height(self) -> float:
        return (self.pitches[0] + self.pitches[-1]) / 2


class Precision(NamedTuple):
    """How closely some notes keep to the grid."""

    exact: bool
    """Entered on a grid, as opposed to played by hand."""
    error: int
    """The rounding to expect of exact notes, or the standard deviation of played ones."""


@dataclass(eq=False)
class Stream:
    """The notes that one track plays with one sound on one channel, in order of onset."""

    track: int
    channel: int
    precision: Precision
    program: int
    sound: Sound
    sound_stated: bool = False
    """Whether a message chose between drums and pitches, as opposed to the channel's number."""
    name: str = ""
    notes: list[MidiNote] = field(default_factory=list)
    pedals: list[tuple[int, int]] = field(default_factory=list)
    """When its sustain pedal goes down and comes up, in order."""

    @property
    def pitched(self) -> bool:
        return self.sound is Sound.PITCHED

    @property
    def drums_by_channel(self) -> bool:
        return self.sound is Sound.DRUMS and not self.sound_stated


@dataclass(eq=False)
class MidiPiece:
    """What a MIDI file says about its music."""

    streams: list[Stream] = field(default_factory=list)
    metres: dict[int, Metre] = field(default_factory=dict)
    tempos: dict[int, float] = field(default_factory=dict)
    """Quarter notes a minute, by the time at which each takes effect."""
    signatures: dict[int, int] = field(default_factory=dict)
    title: str = ""
    composer: str = ""
    to_a_click: bool = False
    """Whether it is known that the player heard the file's beats and barlines."""

    @property
    def notes(self) -> list[MidiNote]:
        return [note for stream in self.streams for note in stream.notes]

    @property
    def first_onset(self) -> int:
        return min(stream.notes[0].start for stream in self.streams)

    @property
    def pitched_notes(self) -> list[MidiNote]:
        return [note for stream in self.streams if stream.pitched for note in stream.notes]


class Transcription(NamedTuple):
    """A MIDI file as a score."""

    root: etree._Element
    """A `score-partwise` document with placeholder spellings."""
    warnings: tuple[Sentence, ...]
    stated_signatures: tuple[int | None, ...]
    """What the file's key events say in each measure."""
    recording: Recording


def by_onset(notes: list[MidiNote]) -> list[list[MidiNote]]:
    """The notes that start together, in order, each group from the bottom up."""
    groups: list[list[MidiNote]] = []
    start = None
    for note in sorted(notes, key=_START):
        if note.start == start:
            groups[-1].append(note)
        else:
            start = note.start
            groups.append([note])
    for together in groups:
        if len(together) > 1:
            together.sort(key=_HEIGHT)
    return groups


def median(values: Iterable[float]) -> float:
    """Those of `statistics` and NumPy each bring imports that a short run would feel."""
    ordered = sorted(values)
    return (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
