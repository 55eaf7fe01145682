"""The words about one note, in the reader's note names."""

from collections.abc import Sequence
from itertools import groupby

from spellwright.harmony.reasons.passage import Passage
from spellwright.music.lines import NO_NOTE, STEP
from spellwright.theory import pitch
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming, degree_name, interval_name, key_name, name_under
from spellwright.theory.scales import ORDINALS, in_scale, letters_up

MINOR_SECOND = 5
"""In fifths, from the upper note to the lower."""
AUGMENTED_SIXTH, MINOR_SEVENTH = 10, -2
"""In fifths, from the lower note to the upper."""
UP, DOWN = 1, -1
_LOOK_AHEAD = 8
"""Chords, since one harmony may have several positions."""
_D = 2
"""The middle of the naturals on the line of fifths."""


def in_part(spelling: int, signatures: Sequence[int], naming: Naming, to_concert: int) -> str:
    """A sounding name, with the written one if the part transposes. See `name_under`."""
    sounding = name_under(spelling, signatures, naming)
    if not to_concert:
        return sounding
    written = name_under(spelling - to_concert, [each - to_concert for each in signatures], naming)
    return f"{sounding} (written {written})"


def then(words: str) -> str:
    return f", and {words}" if words else ""


def member_word(fifths: int) -> str:
    """`root`, `third`, `fifth` or `seventh`, for a note so far above a root."""
    return ORDINALS[letters_up(fifths)].replace("first", "root")


def is_odd(fifths: int) -> bool:
    """Whether an interval is augmented or diminished, and not doubly, which nobody would name."""
    return 6 < abs(fifths) <= 12


def is_plainer(spelling: int, other: int) -> bool:
    """Whether a spelling avoids a double accidental, or a name such as E♯, that the other has."""
    return abs(pitch.accidental(spelling)) < 2 and abs(other - _D) > max(abs(spelling - _D), 8)


class Subject:
    """A note that is being explained, with the spelling that it is held against."""

    def __init__(
        self, passage: Passage, row: int, naming: Naming, to_concert: int, rival: int | None
    ) -> None:
        self.passage, self.row, self.naming, self.to_concert = passage, row, naming, to_concert
        self.spelling = int(passage.spellings[row])
        self.chord = passage.chord(row)
        self.key = self.chord.key
        self._signatures = passage.signatures_at(row)
        self.source, self.goal = passage.motion.source(row), passage.motion.goal(row)
        twins = (self.spelling - pitch.ENHARMONIC, self.spelling + pitch.ENHARMONIC)
        self.twin = min(twins, key=lambda twin: abs(twin - _D)) if rival is None else rival
        plausible = abs(pitch.accidental(self.twin)) < 2
        self.altered = not in_scale(self.spelling, self.key) or self._leads()
        """Whether the key's signature does not give it."""
        self.contested = rival is not None or (plausible and self.altered)
        """Whether the twin deserves a word."""
        self.named_rival = rival is not None

    def __str__(self) -> str:
        return self.in_part(self.spelling)

    def name(self, spelling: int) -> str:
        return name_under(spelling, self._signatures, self.naming)

    def in_part(self, spelling: int) -> str:
        """A name in the note's own line."""
        return in_part(spelling, self._signatures, self.naming, self.to_concert)

    def at(self, row: int) -> str:
        return self.in_part(self.spelled(row))

    def spelled(self, row: int) -> int:
        return int(self.passage.spellings[row])

    def key_name(self, key: Key | None = None) -> str:
        return key_name(key or self.key, self.naming)

    def degree(self, spelling: int | None = None) -> str:
        """Such as "the raised fourth degree of C major"."""
        spelling = self.spelling if spelling is None else spelling
        return f"{degree_name(spelling, self.key)} of {self.key_name()}"

    def both(self, other: int) -> str:
        return f"Both {self} and {self.in_part(other)} can be defended"

    def _leads(self) -> bool:
        """Whether it is a leading note that the key's signature does not give."""
        return self.key.mode == "minor" and self.spelling - self.key.tonic == MINOR_SECOND

    def semitones_to(self, row: int) -> int:
        """0 if there is no such note."""
        midi = self.passage.motion.midi
        return 0 if row == NO_NOTE else midi[row] - midi[self.row]

    def is_second(self, row: int, spelling: int | None = None) -> bool:
        """Whether a note a step away has the next letter."""
        fifths = {1: -MINOR_SECOND, -1: MINOR_SECOND, 2: 2, -2: -2}.get(self.semitones_to(row))
        spelling = self.spelling if spelling is None else spelling
        return fifths is not None and self.spelled(row) - spelling == fifths

    def move(self, way: int = 0) -> str:
        """Such as "rises to G", if the line goes on by a second, and not against `way`."""
        if not self.is_second(self.goal) or way * self.semitones_to(self.goal) < 0:
            return ""
        return f"{'rises' if self.semitones_to(self.goal) > 0 else 'falls'} to {self.at(self.goal)}"

    def motion(self) -> str:
        """Its `move`, or else the chromatic line that it lies in."""
        slides = self.is_chromatic_passing() and not self.is_repeated()
        return self.move() or (f"passes by semitones {self.span()}" if slides else "")

    def is_repeated(self) -> bool:
        """Whether its line has the same pitch just before or after it."""
        lines = self.passage.motion.lines
        beside = (lines.before[self.row], lines.after[self.row])
        return any(row != NO_NOTE and not self.semitones_to(row) for row in beside)

    def follows(self, root: int) -> bool:
        """Whether one of the next two harmonies has this root."""
        harmony = self.passage.harmony
        at = int(harmony.chord_of[self.row])
        later = (each.root % 12 for each in harmony.chords[at + 1 : at + _LOOK_AHEAD])
        roots = [each for each, _ in groupby(later) if each != self.chord.root % 12]
        return root % 12 in roots[:2]

    def is_chromatic_passing(self) -> bool:
        """Whether it lies between two notes a semitone to either side."""
        return self.semitones_to(self.source) * self.semitones_to(self.goal) == -1

    def is_passing(self) -> bool:
        """Whether it comes and goes by step in one direction."""
        came, goes = self.semitones_to(self.source), self.semitones_to(self.goal)
        return came * goes < 0 and max(abs(came), abs(goes)) <= STEP

    def returns(self) -> bool:
        """Whether the line steps to it and back."""
        came = self.semitones_to(self.source)
        return came == self.semitones_to(self.goal) and 0 < abs(came) <= STEP

    def before_source(self) -> int:
        """The same pitch just before its source, where the line left it and came back."""
        earlier = NO_NOTE if self.source == NO_NOTE else self.passage.motion.source(self.source)
        return NO_NOTE if self.semitones_to(earlier) else earlier

    def span(self) -> str:
        """Such as "from C up to D"."""
        way = "up" if self.semitones_to(self.goal) > 0 else "down"
        return f"from {self.at(self.source)} {way} to {self.at(self.goal)}"

    def interval(self, lower: int, upper: int, verb: str = "would be") -> str:
        """Such as "E to A♭ would be a diminished fourth"."""
        size = interval_name(upper - lower)
        return f"{self.name(lower)} to {self.name(upper)} {verb} {size}"
