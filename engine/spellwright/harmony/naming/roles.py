"""What each note does: it belongs to its chord, or its line explains why it does not."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from spellwright.model.harmony import Chord, Role
from spellwright.model.notes import SLACK, Ints, NoteTable
from spellwright.music.lines import NO_NOTE, STEP, lines_of
from spellwright.music.metre import BEAT
from spellwright.theory import pitch
from spellwright.theory.chords import MEMBERS, Quality

_THIRD = (3, 4)
"""In semitones: the leap between the two notes of a double neighbour."""
_MOST_REPEATS = 32
"""How far a line is followed through repeated notes."""
_MOST_OUTSIDE, _MOST_UNEXPLAINED = 0.28, 0.12
"""Shares of all the notes' lengths, between those of tonal songs and of Schoenberg's op. 15."""
_FEWEST_VOICES = 1.5
"""Sounding on average."""
_FEWEST_JUDGED = 60
"""Fewer notes than these are an exercise, whose shares say little."""


def roles_of(notes: NoteTable, chords: Sequence[Chord], chord_of: Ints) -> tuple[Role, ...]:
    """By sound alone, so that a misspelled note keeps its role."""
    motion = Motion(notes, chords, chord_of)
    roles = [Role.CHORD_TONE] * len(notes)
    inside = (np.array(motion.classes)[chord_of] >> notes.midi % 12) & 1
    for row in np.flatnonzero(inside == 0).tolist():
        roles[row] = motion.role(row)
    return tuple(roles)


def keeps_to_no_key(notes: NoteTable, roles: Sequence[Role]) -> bool:
    """Whether too much lies outside the chords, with no line to explain it, to trust them.

    A tune alone is not judged, since its chords are only implied, and neither is a lead sheet.
    """
    whole = notes.duration.sum()
    alone = whole < _FEWEST_VOICES * notes.measures.length.sum()
    if alone or notes.symbols or len(notes) < _FEWEST_JUDGED:
        return False
    outside = notes.duration[[role is not Role.CHORD_TONE for role in roles]].sum()
    unexplained = notes.duration[[role is Role.OTHER for role in roles]].sum()
    return bool(outside > _MOST_OUTSIDE * whole and unexplained > _MOST_UNEXPLAINED * whole)


@cache
def _bits(root: int, quality: Quality, added: tuple[int, ...]) -> int:
    members = (root + fifths for fifths in MEMBERS[quality])
    return sum({1 << pitch.pitch_class(spelling) for spelling in (*members, *added)})


class Motion:
    """The lines of a score, heard against its chords."""

    def __init__(self, notes: NoteTable, chords: Sequence[Chord], chord_of: Ints) -> None:
        self.notes, self.chords, self.lines = notes, chords, lines_of(notes)
        self.midi: list[int] = notes.midi.tolist()
        self.first: list[int] = notes.struck_row.tolist()
        self.chord_of: list[int] = chord_of.tolist()
        self.classes = [_bits(chord.root, chord.quality, chord.added) for chord in chords]
        """For each chord, a bit for each pitch class."""

    def belongs(self, row: int, chord: int | None = None) -> bool:
        """Whether a note sounds a member of a chord, by default of its own."""
        chord = self.chord_of[row] if chord is None else chord
        return 0 <= chord < len(self.chords) and bool(
            self.classes[chord] >> self.midi[row] % 12 & 1
        )

    def source(self, row: int) -> int:
        """The last note of another pitch in the line."""
        return self._repeats(row, self.lines.before)[1]

    def goal(self, row: int) -> int:
        """The next note of another pitch in the line."""
        return self._repeats(row, self.lines.after)[1]

    def is_step(self, row: int, other: int) -> bool:
        return other != NO_NOTE and 0 < abs(self.midi[other] - self.midi[row]) <= STEP

    def role(self, row: int) -> Role:
        """Of a note outside its chord."""
        first, source = self._repeats(row, self.lines.before)
        last, goal = self._repeats(row, self.lines.after)
        prepared, kept = self._is_prepared(row, first), self._is_kept(row, last)
        if prepared and kept and self._is_pedal(row):
            return Role.PEDAL
        if prepared and self.is_step(row, goal) and self._resolves(row, goal):
            return Role.SUSPENSION
        if kept and not prepared and self._is_early(row):
            return Role.ANTICIPATION
        came, goes = self.is_step(row, source), self.is_step(row, goal)
        if came and goes:
            if (self.midi[source] < self.midi[row]) == (self.midi[row] < self.midi[goal]):
                return Role.PASSING
            leans = self.midi[source] != self.midi[goal] and self._leans(row, goal)
            return Role.APPOGGIATURA if leans else Role.NEIGHBOUR
        if self.encircled(row) != NO_NOTE:
            return Role.NEIGHBOUR
        if goes and (self._resolves(row, goal) or abs(self.midi[goal] - self.midi[row]) == 1):
            return Role.APPOGGIATURA if self._leans(row, goal) else Role.NEIGHBOUR
        if came and goal != NO_NOTE and not goes and self.belongs(source) and self.belongs(goal):
            turns = (self.midi[source] < self.midi[row]) != (self.midi[row] < self.midi[goal])
            if turns and self.lines.place[row] >= self.lines.place[goal]:
                return Role.ESCAPE
        return Role.OTHER

    def encircled(self, row: int) -> int:
        """The note at which a double neighbour arrives, if this is one of its pair."""
        for one, other in ((row, self.goal(row)), (self.source(row), row)):
            if NO_NOTE in (one, other) or abs(self.midi[one] - self.midi[other]) not in _THIRD:
                continue
            start, end = self.source(one), self.goal(other)
            steps = self.is_step(one, start) and self.is_step(other, end)
            if steps and self.midi[start] == self.midi[end] and self.belongs(end):
                return end
        return NO_NOTE

    def _repeats(self, row: int, links: list[int]) -> tuple[int, int]:
        """The farthest repetition of a note in one direction, and the note beyond it."""
        last = self.first[row]
        for _ in range(_MOST_REPEATS):
            other = links[last]
            if other == NO_NOTE or self.midi[other] != self.midi[row]:
                return last, other
            last = other
        return last, NO_NOTE

    def _resolves(self, row: int, goal: int) -> bool:
        return self.belongs(goal) or self.belongs(goal, self.chord_of[row])

    def _is_prepared(self, row: int, first: int) -> bool:
        """Whether it has been sounding since an earlier chord to which it belongs."""
        earlier = range(self.chord_of[first], self.chord_of[row])
        if not earlier or self.notes.grace[row]:
            return False
        return any(self.belongs(row, chord) for chord in earlier)

    def _is_kept(self, row: int, last: int) -> bool:
        """Whether it is held or repeated into a later chord to which it belongs."""
        release = self.lines.release[last]
        for later in range(self.chord_of[row] + 1, len(self.chords)):
            if self.chords[later].onset > release - SLACK:
                break
            if self.belongs(row, later):
                return True
        return False

    def _is_pedal(self, row: int) -> bool:
        chord = self.chords[self.chord_of[row]]
        return (7 * self.midi[row] - chord.key.tonic) % 12 in (0, 1)

    def _is_early(self, row: int) -> bool:
        """Whether it comes late in its chord, and the very next chord has it."""
        at = self.chord_of[row]
        chord, onset = self.chords[at], self.notes.onset[row]
        late = onset > (chord.onset + chord.end) / 2 - SLACK
        beat = self.notes.measures.beat_length[self.notes.measure[row]]
        # A long note that starts a whole beat early is the line itself, in syncopation.
        brief = self.lines.release[row] - onset < beat + SLACK or chord.end - onset < beat - SLACK
        return bool(late and brief) and self.belongs(row, at + 1)

    def _leans(self, row: int, goal: int) -> bool:
        """Whether it takes the stress from the note to which it resolves."""
        if self.notes.grace[row]:
            return not self.notes.grace[goal]
        place = self.lines.place
        return place[row] < place[goal] or place[row] == place[goal] <= BEAT
