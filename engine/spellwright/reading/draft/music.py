"""Music on one line of time, not yet cut into measures. Times are in quarter notes."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from spellwright.base import limits
from spellwright.base.sentences import Sentence
from spellwright.musicxml.elements import Element
from spellwright.reading.draft.remarks import Remark

ZERO = Fraction(0)
LONGEST = Fraction(512)
"""A longer note or measure is a slip: a maxima lasts 32."""
OCTAVES = range(10)
_SPAN_NUMBERS = 16  # As many slurs or hairpins as MusicXML can tell apart.


@dataclass(eq=False, slots=True)
class Tone:
    """One notehead, at the pitch that MusicXML would give it."""

    letter: str
    alter: float
    octave: int
    printed: bool = False
    """Whether the file prints its accidental. Those that are needed are added later."""
    starts_tie: bool = False
    stops_tie: bool = False
    staff: "DraftStaff | None" = None
    """Set if it stands on another staff than its voice."""

    @property
    def pitch(self) -> tuple[str, float, int]:
        return self.letter, self.alter, self.octave

    def tie_to(self, other: "Tone") -> None:
        self.starts_tie = other.stops_tie = True


@dataclass(frozen=True, eq=False)
class DraftTuplet:
    """`actual` notes in the time of `normal`. The notes of one bracket share one object."""

    actual: int
    normal: int


class Verse(NamedTuple):
    """What one verse of the lyrics has under a note."""

    number: int
    text: str
    syllabic: str = "single"
    held: bool = False


@dataclass(eq=False, slots=True)
class Event:
    """A note, a chord or, without tones, a rest."""

    onset: Fraction
    length: Fraction
    """For a grace note, the value that it is drawn with."""
    tones: list[Tone] = field(default_factory=list)
    tuplet: DraftTuplet | None = None
    grace: bool = False
    slashed: bool = False
    closing: bool = False
    """Marks a grace note that stands before a barline."""
    hidden: bool = False
    beam: object = None
    """Equal for the notes of one beam."""
    marks: list[str] = field(default_factory=list)
    """Keys of `note_xml.MARKS`, which may be followed by a space and their text."""
    slurs: list[tuple[str, int]] = field(default_factory=list)
    verses: list[Verse] = field(default_factory=list)

    @property
    def end(self) -> Fraction:
        return self.onset if self.grace else self.onset + self.length


@dataclass(eq=False, slots=True)
class Sign:
    """A clef, signature, chord symbol or direction, as made by `signs`."""

    onset: Fraction
    element: Element
    closing: bool = False
    """At a barline, it belongs to the measure before."""


@dataclass(eq=False)
class DraftStaff:
    """A staff. Neighbours with the same `part` are one instrument."""

    name: str = ""
    part: Hashable = field(default_factory=object)
    voices: dict[Hashable, list[Event]] = field(default_factory=lambda: defaultdict(list))
    signs: list[Sign] = field(default_factory=list)


@dataclass
class DraftBarline:
    """What stands between two measures."""

    style: str = ""
    ends_repeat: bool = False
    starts_repeat: bool = False
    starts_ending: str = ""
    ends_ending: bool = False
    number: str = ""
    """Of the measure that follows, if the file gives it."""


@dataclass(eq=False)
class Draft:
    """One piece as a reader found it."""

    title: str = ""
    composer: str = ""
    staves: list[DraftStaff] = field(default_factory=list)
    barlines: dict[Fraction, DraftBarline] = field(
        default_factory=lambda: defaultdict(DraftBarline)
    )
    left_out: set[Sentence] = field(default_factory=set)
    """Terms for the kinds of things that the score will lack."""
    remarks: list[tuple[Fraction, Remark]] = field(default_factory=list)
    """Repairs and guesses by their time."""
    _items: int = 0
    _spans: int = 0

    def count(self, items: int = 1) -> None:
        """Readers count as they go, since a few bytes can ask for millions of notes."""
        self._items += items
        limits.check(self._items, limits.NOTES_AND_RESTS, "notes, rests and signs")

    def span_number(self) -> int:
        self._spans += 1
        return self._spans % _SPAN_NUMBERS + 1

    def slur(self, first: Event, last: Event) -> None:
        if first is not last:
            number = self.span_number()
            first.slurs.append(("start", number))
            last.slurs.append(("stop", number))


class ListedPiece(NamedTuple):
    """A tune or a movement of a file, which is read only if it is chosen."""

    title: str
    read: Callable[[], Draft]


def syllabic(joined_before: bool, joined_after: bool) -> str:
    return (("single", "begin"), ("end", "middle"))[joined_before][joined_after]
