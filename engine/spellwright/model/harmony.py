"""The harmonic analysis as plain data. Times are in quarter notes, and all is at concert pitch."""

from bisect import bisect_right
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Literal, NamedTuple

from spellwright.base.sentences import Sentence, say
from spellwright.model.notes import Ints
from spellwright.theory.chords import MEMBERS, Quality
from spellwright.theory.keys import Key

CadenceKind = Literal[
    "perfect authentic", "imperfect authentic", "half", "phrygian", "deceptive", "plagal"
]
ROUNDING = 1e-4
"""Of an onset that has been saved, in quarter notes."""


class Role(Enum):
    """What a note does in its chord."""

    CHORD_TONE = "chord tone"
    PASSING = "passing"
    NEIGHBOUR = "neighbour"
    SUSPENSION = "suspension"
    APPOGGIATURA = "appoggiatura"
    ANTICIPATION = "anticipation"
    PEDAL = "pedal"
    ESCAPE = "escape"
    OTHER = "other"


class KeySpan(NamedTuple):
    """The time for which one key holds."""

    onset: float
    end: float
    key: Key


class Pivot(NamedTuple):
    """How the first chord of a new key is heard in the key that is left."""

    key: Key
    numeral: str


@dataclass(frozen=True, kw_only=True)
class Chord:
    """One harmony, for as long as its key, root, quality and bass stay."""

    onset: float
    end: float
    measure: int
    """The one in which it starts."""
    key: Key
    root: int
    """A spelling, as is `bass`. An augmented sixth counts from its lowered sixth degree."""
    quality: Quality
    bass: int
    numeral: str
    """As in a textbook: V65/V, vii°7/ii, N6, Ger+6, Cad64."""
    tonicized: Key | None = None
    """The key whose dominant or leading-note chord it is, if not its own."""
    pivot: Pivot | None = None
    overruled: bool = False
    """Whether the numeral is the user's."""
    added: tuple[int, ...] = ()
    """The spellings that its numeral names besides `members`, such as the ninth of V9."""

    @cached_property
    def members(self) -> tuple[int, ...]:
        """Their spellings, from the root up."""
        return tuple(self.root + fifths for fifths in MEMBERS[self.quality])

    @property
    def sounding(self) -> tuple[int, ...]:
        """The members and the added notes, without a third that a sus chord leaves out."""
        kept = self.members[:1] + self.members[2:] if "sus" in self.numeral else self.members
        return kept + self.added

    @property
    def inversion(self) -> int:
        """0 with the root in the bass, 1 with the third, and so on."""
        return self.members.index(self.bass)


class Cadence(NamedTuple):
    """The close of a phrase, at the onset of its last chord."""

    onset: float
    measure: int
    kind: CadenceKind
    key: Key


@dataclass(frozen=True, eq=False, kw_only=True)
class Harmony:
    """The keys, chords and cadences of a score in time order, and the role of each note."""

    phrases: tuple[KeySpan, ...]
    """The keys as a harmony class names them. They cover the score, as do `sections`."""
    sections: tuple[KeySpan, ...]
    chords: tuple[Chord, ...] = field(repr=False)
    cadences: tuple[Cadence, ...] = field(repr=False)
    roles: tuple[Role, ...] = field(repr=False)
    """By row of the note table."""
    chord_of: Ints = field(repr=False)
    """By row: the index of the chord in which the note sounds."""
    overruled_roles: frozenset[int] = field(default=frozenset(), repr=False)
    """The rows to which the user has given another role than the one that was found."""

    def chord_at(self, onset: float) -> Chord:
        later = bisect_right(self.chords, onset + ROUNDING, key=lambda chord: chord.onset)
        return self.chords[max(later - 1, 0)]

    def cadence_of(self, chord: Chord) -> Cadence | None:
        """The one that a chord closes, even if the silence at its start has been cut off."""
        return self._cadences_by_end.get(chord.end)

    @cached_property
    def _cadences_by_end(self) -> dict[float, Cadence]:
        ends = {chord.onset: chord.end for chord in self.chords}
        return {ends[cadence.onset]: cadence for cadence in self.cadences}


def role_label(role: Role) -> Sentence:
    """As it is written beside a note."""
    return {
        Role.CHORD_TONE: say("role-label", "CT"),
        Role.PASSING: say("role-label", "PT"),
        Role.NEIGHBOUR: say("role-label", "NT"),
        Role.SUSPENSION: say("role-label", "SUS"),
        Role.APPOGGIATURA: say("role-label", "APP"),
        Role.ANTICIPATION: say("role-label", "ANT"),
        Role.PEDAL: say("role-label", "PED"),
        Role.ESCAPE: say("role-label", "ET"),
        Role.OTHER: say("role-label", "NCT"),
    }[role]
