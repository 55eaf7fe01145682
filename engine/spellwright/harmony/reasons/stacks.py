"""Chords as the page spells them, where a numeral would say little or the harmony has none."""

from collections.abc import Iterable
from typing import NamedTuple

from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.wording import Subject, member_word, then
from spellwright.model.notes import SLACK
from spellwright.theory.chords import MEMBERS, Quality

_DOMINANT_SOUNDS: tuple[Quality, ...] = ("dominant seventh", "diminished seventh")
_OTHERS: tuple[Quality, ...] = ("half-diminished seventh", "major", "minor")
"""Within the scale these arise by chance where lines pass, so there they must sound alone."""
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


def stack_reason(note: Subject, strict: bool = False) -> Reason | None:
    """For a note outside the harmony that makes a chord with the notes at its onset or its beat.

    If `strict`, it must be a dominant or diminished seventh at its onset, with no other note.
    """
    qualities = _DOMINANT_SOUNDS if strict else (*_DOMINANT_SOUNDS, *_OTHERS)
    for span in (None,) if strict else (None, _beat_of(note)):
        heard = note.passage.written_with(note.row, span)
        if stack := stack_of(note.spelling, heard, qualities):
            must_be_alone = strict or (stack.quality in _OTHERS and not note.altered)
            if len(heard) - len(stack.members) <= (0 if must_be_alone else _MOST_FOREIGN):
                said = f"{note} is {member_of(note, stack)}{then(note.move())}."
                return Reason(said, "chord", note.spelling)
    return None


def _beat_of(note: Subject) -> tuple[float, float]:
    """Where the beat starts and ends in which it is struck."""
    notes = note.passage.notes
    onset, measure = float(notes.onset[note.row]), notes.measure[note.row]
    beat = float(notes.measures.beat_length[measure])
    start = onset - (onset + SLACK - float(notes.measures.onset[measure])) % beat + SLACK
    return start, start + beat
