"""Chords as the page spells them, where a numeral would say little or the harmony has none."""

from collections.abc import Iterable
from typing import NamedTuple

from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.wording import Subject, member_word, then
from spellwright.model.notes import SLACK
from spellwright.theory.chords import MEMBERS, Quality
from spellwright.theory.scales import in_scale

_SEVENTHS: tuple[Quality, ...] = (
    "dominant seventh",
    "diminished seventh",
    "half-diminished seventh",
)
_TRIADS: tuple[Quality, ...] = ("major", "minor")
"""The other qualities arise by chance wherever lines pass, and so do these within the scale."""
_MOST_FOREIGN = 2
"""Names beside the chord's own, such as a pedal and a ninth. With more, it is a scale."""


class Stack(NamedTuple):
    """A chord of which the page has every note."""

    root: int
    quality: Quality

    @property
    def members(self) -> list[int]:
        return [self.root + fifths for fifths in MEMBERS[self.quality]]


def stack_of(spelling: int, on_page: set[int], qualities: Iterable[Quality]) -> Stack | None:
    """The first that has this note."""
    stacks = (Stack(spelling - each, kind) for kind in qualities for each in MEMBERS[kind])
    return next((stack for stack in stacks if on_page.issuperset(stack.members)), None)


def member_of(note: Subject, stack: Stack) -> str:
    """Such as "the third of the major chord D–F♯–A"."""
    names = "–".join(map(note.name, stack.members))
    return f"the {member_word(note.spelling - stack.root)} of the {stack.quality} chord {names}"


def stack_reason(note: Subject) -> Reason | None:
    """For a note outside the harmony that makes a chord with the notes at its onset or its beat."""
    passage, notes = note.passage, note.passage.notes
    onset, measure = float(notes.onset[note.row]), notes.measure[note.row]
    beat = float(notes.measures.beat_length[measure])
    start = onset - (onset + SLACK - float(notes.measures.onset[measure])) % beat + SLACK
    diatonic = in_scale(note.spelling, note.key) and not note.leads(note.key)
    qualities = _SEVENTHS if diatonic else (*_SEVENTHS, *_TRIADS)
    for span in ((onset, onset + 2 * SLACK), (start, start + beat)):
        heard = set(passage.spellings[passage.during(*span)].tolist())
        stack = stack_of(note.spelling, heard, qualities)
        if stack and len(heard) - len(stack.members) <= _MOST_FOREIGN:
            said = f"{note} is {member_of(note, stack)}{then(note.move())}."
            return Reason(said, "chord", note.spelling)
    return None
