"""A MusicXML tree with an index of its notes and signatures. Once read, it is never changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from spellwright.musicxml.elements import Element
from spellwright.theory import pitch

TICKS = 2**10 * 3**3 * 5**2 * 7 * 11 * 13
"""To the quarter note. Whole ticks keep simultaneous notes simultaneous in every tuplet."""
OCTAVES = range(10)
"""All that MusicXML allows."""
_AFTER_GRACE_NOTES = 2**31
_NATURALS = {letter: pitch.midi_number(pitch.from_letter(letter), 0) for letter in pitch.LETTERS}


class Transposition(NamedTuple):
    """What is added to a written note to give its concert pitch."""

    fifths: int = 0
    semitones: int = 0


class Signature(NamedTuple):
    """A <key> as written."""

    tick: int
    staff: int | None
    """None for all the staves of the part."""
    fifths: int | None
    """None if it is not one of the traditional signatures."""
    alters: Mapping[str, float]
    """By letter."""
    mode: str = ""

    @property
    def open(self) -> bool:
        """Whether it says that the staff goes without a signature in every key."""
        return self.fifths == 0 and self.mode == "none"


@dataclass(slots=True, eq=False)
class Head:
    """A notehead with a <pitch>, as written."""

    measure: int
    child: int
    """Its place among the children of its <measure>."""
    tick: int
    """From the start of its measure."""
    length: int
    staff: int
    """From 1, within the part."""
    voice: str
    grace: bool
    hidden: bool
    slash: bool
    """Whether it shows only a rhythm, and so neither takes an accidental nor sets one."""
    silent: bool
    """A cue note, a slash or an `unsounded` one."""
    letter: str
    alter: float
    octave: int
    accidental: bool
    """Whether one is printed."""
    microtonal: bool
    """Whether that is an arrow, a slash or the like, which no respelling could keep."""
    transposition: Transposition
    starts_tie: bool
    stops_tie: bool
    fermata: bool
    ornamented: bool
    """Whether it has an ornament or an accidental over it."""
    row: int | None = None
    """None for a quarter tone or a silent note, which stay out of the analysis."""
    tied_from: "Head | None" = None
    unsounded: bool = False
    """Invisible, or only touched for a harmonic. Releases up to 1.1 gave it a row."""
    raised: int = 0
    """The semitones by which it is read higher than its <transpose> says."""

    @property
    def moment(self) -> tuple[int, int, int]:
        """Sorts heads as they are read: grace notes come first, in written order."""
        return self.measure, self.tick, self.child if self.grace else _AFTER_GRACE_NOTES

    @property
    def sounding(self) -> float:
        """The MIDI number at concert pitch."""
        natural = 12 * self.octave + _NATURALS[self.letter]
        return natural + self.alter + self.transposition.semitones


class WrittenSymbol(NamedTuple):
    """A chord symbol at written pitch. It has no members if it is N.C."""

    root: int
    bass: int
    members: tuple[int, ...]


class PlacedSymbol(NamedTuple):
    """A <harmony> that is a chord symbol, and where it stands."""

    child: int
    tick: int
    staff: int
    transposition: Transposition
    symbol: WrittenSymbol


class Label(NamedTuple):
    """A child of a <measure> that stands under or over the music."""

    element: Element
    child: int
    tick: int
    staff: int
    length: int = 0


@dataclass(slots=True, eq=False)
class Measure:
    """One measure of one part."""

    element: Element
    opening: dict[int | None, Signature]
    """The signatures in force when it starts, by staff."""
    transpositions: Mapping[int | None, Transposition]
    """By staff, as they are at its first note. None stands for the other staves."""
    metre: tuple[int, int] | None = None
    length: int = 0
    """Without its full-measure rests, which do not make a pickup longer."""
    rest_length: int = 0
    """That of its longest full-measure rest."""
    figured: list[Label] = field(default_factory=list)
    """Each <figured-bass>."""
    labels: list[Label] = field(default_factory=list)
    """All that may hold a Roman numeral: a <harmony>, a <direction> or a <note> with lyrics."""
    numerals: list[tuple[int, int | None]] = field(default_factory=list)
    """The places of those children that do, each with that of the <lyric> inside it."""
    heads: list[Head] = field(default_factory=list)
    unreadable: list[int] = field(default_factory=list)
    """The places, among its children, of the notes whose pitch is impossible."""
    harmonies: list[PlacedSymbol] = field(default_factory=list)
    changes: list[Signature] = field(default_factory=list)
    tempos: list[tuple[int, float]] = field(default_factory=list)
    """Ticks and quarter notes a minute."""

    def signature(self, staff: int, tick: int = 0) -> Signature | None:
        found = self.opening.get(staff, self.opening.get(None))
        for change in self.changes:
            if change.tick <= tick and change.staff in (None, staff):
                found = change
        return found

    def transposition(self, staff: int) -> Transposition:
        return self.transpositions.get(staff) or self.transpositions[None]

    def alters(self, staff: int, tick: int = 0) -> Mapping[str, float]:
        signature = self.signature(staff, tick)
        return signature.alters if signature else {}

    def is_open(self, staff: int) -> bool:
        signature = self.signature(staff)
        return signature is not None and signature.open

    def fifths(self, staff: int) -> int:
        signature = self.signature(staff)
        return (signature and signature.fifths) or 0


class OctaveShift(NamedTuple):
    """The start or the end of an octave line."""

    at: tuple[int, int]
    """The measure's index, and the tick."""
    staff: int
    octaves: int
    """How much higher the notes sound than they are drawn; 0 at the line's end."""


class Flaw(NamedTuple):
    """An odd value in the file. flaws.py says what became of each kind."""

    measure: int
    kind: str
    value: float = 0


@dataclass(eq=False)
class Part:
    """One <part>, measure by measure."""

    element: Element
    measures: list[Measure] = field(default_factory=list)
    staves: int = 1
    staves_above: int = 0
    """Those of the parts before it."""
    lasting: list[tuple[int, Element]] = field(default_factory=list)
    """Each <attributes> and <octave-shift> after its measure's index: what an excerpt inherits."""
    octave_shifts: list[OctaveShift] = field(default_factory=list)
    clefs: list[tuple[tuple[int, int], int, Element]] = field(default_factory=list)
    """Each <clef>, after its measure's index with its tick, and its staff."""
    left_out: set[str] = field(default_factory=set)
    """The kinds of note that are not spelled, as flaws.py names them."""
    flaws: list[Flaw] = field(default_factory=list)
    late_divisions: float = 0
    """Those of a first measure that stated them after some of its notes."""
    transposing: bool = False
    """Whether any note is written at another pitch than it sounds."""

    @property
    def heads(self) -> list[Head]:
        return [head for measure in self.measures for head in measure.heads]

    def goes_on(self, index: int) -> bool:
        """Whether a measure has just the signatures and transpositions of the one before."""
        if not 0 < index < len(self.measures):
            return index > len(self.measures)
        before, measure = self.measures[index - 1 : index + 1]
        unchanged = not before.changes and not measure.changes
        return unchanged and before.transpositions is measure.transpositions

    @property
    def pitched(self) -> bool:
        """Whether it takes a signature. A part that only rests does; drums do not."""
        return not self.left_out or any(measure.heads for measure in self.measures)


class Archive(NamedTuple):
    """What an .mxl held beside its score, such as pictures and linked parts."""

    score_name: str = "score.musicxml"
    members: Mapping[str, bytes] = {}


class Tree(NamedTuple):
    """The whole file, with its parts indexed."""

    root: Element
    parts: tuple[Part, ...]
    archive: Archive = Archive()
