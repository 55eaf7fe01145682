"""A score's struck notes, in the form in which they are held against another's."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from spellwright.musicxml.score import Score

QUARTER = 96
"""In steps of time. Coarse enough to hide how programs round their tuplets."""


class WrittenVoice(NamedTuple):
    """One on one staff. A slip of rhythm moves it alone, and would mislead `music.voices`."""

    staff: int
    number: int


class Note(NamedTuple):
    """A struck note with all that is tied to it. Notes sort by time."""

    start: int
    row: int
    midi: int
    length: int
    """0 for a grace note."""
    voice: WrittenVoice

    @property
    def end(self) -> int:
        return self.start + self.length

    def sounds_like(self, other: "Note") -> bool:
        """In any octave."""
        return (self.midi - other.midi) % 12 == 0


Pairs = dict[Note, Note]
"""The model answer's note for each of the student's that has one."""


@dataclass(frozen=True, eq=False)
class Music:
    """Notes in order of time, with the measures that hold them."""

    notes: list[Note]
    measures: Sequence[int]
    """By index in the score. One that is repeated may stand here twice."""
    barlines: list[int]
    """Where each of `measures` starts, and where the last ends."""
    staves: int

    @cached_property
    def starting(self) -> dict[int, list[Note]]:
        return {chord[0].start: chord for chord in chords(self.notes)}

    @cached_property
    def voices(self) -> dict[WrittenVoice, list[Note]]:
        voices = defaultdict(list)
        for note in self.notes:
            voices[note.voice].append(note)
        return dict(voices)

    def moved(self, semitones: int) -> "Music":
        return replace(self, notes=[n._replace(midi=n.midi + semitones) for n in self.notes])

    def as_intervals(self) -> "Music":
        """Each `midi` is roughly the letters from the last chord's top, which a shift keeps."""
        notes = []
        for voice in self.voices.values():
            tops = [max(note.midi for note in chord) for chord in chords(voice)]
            for chord, last in zip(chords(voice), [tops[0], *tops], strict=False):
                notes += [n._replace(midi=round((n.midi - last) * 7 / 12)) for n in chord]
        return replace(self, notes=sorted(notes))

    def between(self, voice: WrittenVoice, start: int, stop: int) -> list[Note]:
        """The voice's notes that start from one time to just before another."""
        notes = self.voices[voice]
        return notes[bisect_left(notes, (start,)) : bisect_left(notes, (stop,))]

    def place(self, time: int) -> int:
        """The index into `measures` of the one that holds a time."""
        return min(max(bisect_right(self.barlines, time) - 1, 0), len(self.measures) - 1)

    def after_barline(self, time: int) -> int:
        return time - self.barlines[self.place(time)]


def music_of(score: Score, order: Sequence[int] | None = None) -> Music:
    """With its measures in `order`, or else as written.

    >>> music = music_of(score_of("C4:2 D4:2~ | ~D4:4"))
    >>> [(note.midi, note.length // QUARTER) for note in music.notes]
    [(60, 2), (62, 6)]
    """
    table = score.notes
    order = range(len(table.measures)) if order is None else order
    barlines = [0, *accumulate(steps(table.measures.length[measure]) for measure in order)]
    # Not `table.release`: a tie into a second ending does not sound through the first.
    lengths = np.bincount(table.struck_row, table.duration)
    firsts = table.measure.searchsorted(range(len(table.measures) + 1)).tolist()
    offsets = (table.onset - table.measures.onset[table.measure]).tolist()
    struck = table.struck
    notes = [
        Note(
            barline + steps(offsets[row]),
            row,
            int(table.midi[row]),
            steps(offsets[row] + lengths[row]) - steps(offsets[row]),
            WrittenVoice(int(table.staff[row]), int(table.voice[row])),
        )
        for measure, barline in zip(order, barlines, strict=False)
        for row in range(firsts[measure], firsts[measure + 1])
        if struck[row]
    ]
    return Music(sorted(notes), order, barlines, len(score.staves))


def steps(quarters: float) -> int:
    return round(float(quarters) * QUARTER)


def chords(notes: Iterable[Note]) -> list[list[Note]]:
    """Sorted notes, with those that start together in one list."""
    return [list(chord) for _, chord in groupby(notes, lambda note: note.start)]
