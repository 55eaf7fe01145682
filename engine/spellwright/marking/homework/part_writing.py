"""What the rules of part-writing look at and find. They are in `chord_rules` and `motion_rules`."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from spellwright.marking.homework.assignment import Rules
from spellwright.marking.homework.voicings import Note, Voicing
from spellwright.model.findings import Pitch
from spellwright.music.voices import VoiceName
from spellwright.theory.pitch import staff_step

Grade = Literal["plain", "mild", "unsure"]
"""A mild case is a doubt under lenient rules. An unsure one always is."""
OCTAVE = 12
SHARP = 7
"""In fifths, as are all intervals of the rules that are not in semitones."""


class Fault(NamedTuple):
    """A rule that is broken, before it is weighed and worded."""

    rule: str
    at: int
    """The index of its chord: of a connection, the later."""
    onset: float
    voices: tuple[int, ...]
    notes: tuple[Note, ...]
    """One for each of those voices."""
    sources: tuple[Note, ...] = ()
    """Where they come from, for a fault of motion."""
    grade: Grade = "plain"
    case: str = ""
    """Which of the rule's sentences fits."""
    goal: Pitch | None = None
    """Where the voice should have gone."""
    consequences: tuple["Fault", ...] = ()
    """The mistakes that the same slip brings with it."""


@dataclass(frozen=True)
class Parts:
    """One exercise, and the rules that it is held to."""

    names: tuple[VoiceName, ...]
    chords: Sequence[Voicing]
    rules: Rules

    @property
    def bass(self) -> int:
        return len(self.names) - 1

    def before(self, at: int) -> Voicing | None:
        """In the same phrase, as is `after`."""
        return self.chords[at - 1] if at and not self.chords[at - 1].closes else None

    def after(self, at: int) -> Voicing | None:
        return None if self.chords[at].closes or at + 1 == len(self.chords) else self.chords[at + 1]

    def line(self, voice: int, start: int, stop: int) -> list[Note]:
        """Through some chords, with a repeated pitch once."""
        notes = [note for chord in self.chords[max(start, 0) : stop] for note in chord.lines[voice]]
        return [
            new
            for old, new in pairwise([None, *notes])
            if new and (not old or old.midi != new.midi)
        ]

    def fault(self, rule: str, at: int, voices: Sequence[int], sure: bool = True) -> Fault:
        """One of the chord tones."""
        chord = self.chords[at]
        notes = tuple(note for voice in voices if (note := chord.tones[voice]))
        return Fault(
            rule, at, chord.onset, tuple(voices), notes, grade="plain" if sure else "unsure"
        )


def interval(one: Note, other: Note) -> int:
    """In fifths, from the lower note to the upper.

    >>> interval(Note(0, 67, 1), Note(1, 48, 0))  # G4 over C3 is a fifth.
    1
    """
    return (one.spelling - other.spelling) * (1 if one.midi >= other.midi else -1)


def staff_steps(source: Note, goal: Note) -> int:
    return staff_step(goal.spelling, goal.midi) - staff_step(source.spelling, source.midi)


def same_harmony(one: Voicing, other: Voicing) -> bool:
    """With or without its seventh."""
    return bool(one.stack and other.stack and one.stack.members[:2] == other.stack.members[:2])
