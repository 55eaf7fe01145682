"""Music on one line of time, not yet cut into measures."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from spellwright.base import limits
from spellwright.base.sentences import Sentence
from spellwright.musicxml.elements import Element
from spellwright.musicxml.patching.accidentals import NAMES
from spellwright.musicxml.tree import OCTAVES
from spellwright.reading.draft.remarks import Remark

Time = Fraction | int
"""In parts of a quarter note: see `Draft.quarter`."""
ZERO = Fraction(0)
LONGEST = Fraction(512)
"""A longer note or measure is a slip: a maxima lasts 32."""
MOST_IN_TUPLET = 999
SPAN_NUMBERS = 16  # As many slurs or hairpins as MusicXML can tell apart.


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
    hidden: bool = False
    small: bool = False
    cue: bool = False
    """It is small, and is not played."""
    head: str = ""
    """MusicXML's name for an unusual notehead."""
    drum: bool = False
    """Then its letter and octave are only a place on the staff."""

    @property
    def pitch(self) -> tuple[str, float, int]:
        return self.letter, self.alter, self.octave

    def tie_to(self, other: "Tone") -> None:
        self.starts_tie = other.stops_tie = True

    def move(self, octaves: int) -> None:
        self.octave = min(max(self.octave + octaves, OCTAVES[0]), OCTAVES[-1])


@dataclass(frozen=True, eq=False)
class DraftTuplet:
    """`actual` notes in the time of `normal`. The notes of one bracket share one object."""

    actual: int
    normal: int
    shown: bool | None = True
    """None for a ratio that makes no group, as in a tremolo between two notes."""


class Verse(NamedTuple):
    """What one verse of the lyrics has under a note."""

    number: int
    text: str
    syllabic: str = "single"
    held: bool = False
    above: bool = False


class Figures(NamedTuple):
    """Figured bass for all or part of a note."""

    onset: Time
    end: Time
    stack: str
    """Its <figure> elements, as text."""
    bracketed: bool = False


@dataclass(eq=False, slots=True)
class Event:
    """A note, a chord or, without tones, a rest."""

    onset: Time
    length: Time
    """For a grace note, the value that it is drawn with."""
    tones: list[Tone] = field(default_factory=list)
    tuplet: DraftTuplet | None = None
    grace: bool = False
    slashed: bool = False
    closing: bool = False
    """Marks a grace note that stands before a barline."""
    hidden: bool = False
    stem: str = ""
    beam: object = None
    """Equal for the notes of one beam."""
    marks: list[str] = field(default_factory=list)
    """Keys of `note_xml.MARKS`, which may be followed by a space and their text."""
    trill_step: str = ""
    """Set if the ornament's accidentals only give its intervals, and are printed where needed."""
    figures: tuple[Figures, ...] = ()
    slurs: list[tuple[str, int]] = field(default_factory=list)
    verses: list[Verse] = field(default_factory=list)

    @property
    def end(self) -> Time:
        return self.onset if self.grace else self.onset + self.length


@dataclass(eq=False, slots=True)
class Sign:
    """A clef, signature, chord symbol or direction, as made by `signs`."""

    onset: Time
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
    short_name: str = ""
    bracket: Hashable = None
    """Equal for neighbouring instruments that a bracket joins."""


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
    counted: bool | None = None
    """Whether that measure counts in the numbering, if the file says."""
    times: int = 0
    """How often a repeat that ends here is played, if the file says."""
    ends_section: bool = False


@dataclass(eq=False)
class Draft:
    """One piece as a reader found it."""

    title: str = ""
    composer: str = ""
    quarter: int = 1
    """The length of a quarter note. A reader that makes it large can count in whole numbers,
    which is many times faster than in fractions."""
    movement: str = ""
    work_number: str = ""
    movement_number: str = ""
    rights: str = ""
    source: str = ""
    creators: dict[str, str] = field(default_factory=dict)
    """Beside the composer, by role."""
    other_fields: dict[str, str] = field(default_factory=dict)
    credits: list[tuple[str, str]] = field(default_factory=list)
    """The texts at the head of the page, each after its kind."""
    staves: list[DraftStaff] = field(default_factory=list)
    barlines: dict[Time, DraftBarline] = field(default_factory=lambda: defaultdict(DraftBarline))
    left_out: set[Sentence] = field(default_factory=set)
    """Terms for the kinds of things that the score will lack."""
    remarks: list[tuple[Time, Remark]] = field(default_factory=list)
    """Repairs and guesses by their time."""
    warnings: list[Sentence] = field(default_factory=list)
    """Those that concern no measure."""
    _items: int = 0
    _spans: int = 0
    _slurs: int = 0

    def count(self, items: int = 1) -> None:
        """Readers count as they go, since a few bytes can ask for millions of notes."""
        self._items += items
        limits.check(self._items, limits.NOTES_AND_RESTS, "notes, rests and signs")

    def remark(self, time: Time, remark: Remark) -> None:
        self.remarks.append((time, remark))

    def span_number(self) -> int:
        self._spans += 1
        return self._spans % SPAN_NUMBERS + 1

    def slur(self, first: Event, last: Event) -> None:
        if first is not last:
            self._slurs += 1
            first.slurs.append(("start", self._slurs))
            last.slurs.append(("stop", self._slurs))


class ListedPiece(NamedTuple):
    """A tune or a movement of a file, which is read only if it is chosen."""

    title: str
    read: Callable[[], Draft]


def scaled(time: Time, times: int, by: int) -> Time:
    """Exactly, and as a whole number if it is one.

    >>> scaled(480, 2, 3), scaled(480, 4, 7)
    (320, Fraction(1920, 7))
    """
    top, bottom = time.numerator * times, time.denominator * by
    return Fraction(top, bottom) if top % bottom else top // bottom


def dotted(length: Fraction, dots: int) -> Fraction:
    return length * (2 - Fraction(1, 2**dots))


def tuplet_within(
    outer: DraftTuplet | None, actual: int, normal: int, shown: bool | None = True
) -> DraftTuplet:
    """A tuplet inside another has the ratio of both together."""
    if outer:
        actual, normal = actual * outer.actual, normal * outer.normal
    return DraftTuplet(min(actual, MOST_IN_TUPLET), min(normal, MOST_IN_TUPLET), shown)


def accidental_mark(alter: float, *, above: bool) -> list[str]:
    """For `Event.marks`: that of an ornament's upper or lower note, if there is such a sign."""
    side = "above" if above else "below"
    return [f"accidental-{side} {NAMES[alter]}"] if alter in NAMES else []


def syllabic(joined_before: bool, joined_after: bool) -> str:
    return (("single", "begin"), ("end", "middle"))[joined_before][joined_after]
