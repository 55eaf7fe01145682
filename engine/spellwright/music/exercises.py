"""Several exercises in one file. No line, key or rule reaches from one into the next."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spellwright.model.corrections import Corrections
from spellwright.model.notes import SLACK, Ints, NoteTable, once_per_score

LONGEST_EXERCISE = 24
"""In measures with notes. A piece also rests and changes signature, but goes on for longer."""
_MOST_NOTES = 400
"""As many as four parts have in that time."""
_MOST_PARTS = 4
_LONGEST_DRILL = 8
"""The same for a tune alone, since a player's part is full of empty measures."""
_LONGEST_SILENCE = 64
"""In measures. No network hears across more, so the rest is left out, and costs nothing."""


@once_per_score
def exercises_of(notes: NoteTable) -> tuple[range, ...]:
    """The measures of each. They cover the score, and a piece is one.

    An exercise ends at one of `Measures.fresh_starts`, or with an empty measure.

    >>> exercises_of(table_of("C4 D4 E4 C4 | r:4 | A4 B4 C5 A4 | A4:4"))
    (range(0, 2), range(2, 4))
    """
    count = len(notes.measures)
    filled = np.flatnonzero(np.bincount(notes.measure))
    section = np.searchsorted(notes.measures.fresh_starts, filled, "right")
    # The music goes on under chord symbols, and through a rest that only completes a measure.
    gaps = (np.diff(filled) > 1 + (notes.measures.upbeat[filled[:-1] + 1] > 0)) & (
        not notes.symbols
    )
    starts = np.flatnonzero(gaps | (np.diff(section) > 0)) + 1
    if len(starts) and not _are_exercises(notes, filled, starts, bool(gaps.any())):
        starts = np.flatnonzero(gaps & (np.diff(filled) > _LONGEST_SILENCE)) + 1
    return tuple(range(*ends) for ends in pairwise([0, *filled[starts].tolist(), count]))


def _are_exercises(notes: NoteTable, filled: Ints, starts: Ints, with_gaps: bool) -> bool:
    """All are short, and thick ones come to rest. A song runs on into its new signature."""
    alone = np.diff(notes.onset[~notes.grace]).all()
    thin = not (notes.onset[_MOST_PARTS:] == notes.onset[:-_MOST_PARTS]).any()
    longest = _LONGEST_DRILL if alone and with_gaps else LONGEST_EXERCISE
    rows = notes.measure.searchsorted(filled[starts])
    pauses = notes.onset[rows] - notes.onset[rows - 1]
    return bool(
        np.diff(starts, prepend=0, append=len(filled)).max() <= longest
        and np.diff(rows, prepend=0, append=len(notes)).max() <= _MOST_NOTES
        and (thin or (pauses > notes.measures.beat_length[notes.measure[rows - 1]] - SLACK).all())
    )


class Exercise(NamedTuple):
    """One as a score of its own, with its place in the file. A long silence is not in it."""

    notes: NoteTable
    measures: range
    rows: slice
    onset: float

    def signatures(self, of_file: tuple[int, ...] | None) -> tuple[int, ...] | None:
        return of_file and of_file[self.measures.start : self.measures.stop]

    def corrections(self, pins: Corrections) -> Corrections:
        """Those that bind its analysis. The key of the piece is that of the first exercise."""
        row, measure = self.rows.start, self.measures.start
        start, end = self.onset, self.onset + self.notes.measures.barlines[-1]
        return Corrections(
            {at - row: each for at, each in pins.spellings.items() if row <= at < self.rows.stop},
            {at - measure: key for at, key in pins.local_keys.items() if at in self.measures},
            None if measure else pins.key,
            {at - start: key for at, key in pins.key_changes.items() if start <= at < end},
            {at - start: text for at, text in pins.numerals.items() if start <= at < end},
        )


def exercise_tables(notes: NoteTable) -> tuple[Exercise, ...]:
    """A score that is all one keeps its own table."""
    return _taken_apart(notes) or (
        Exercise(notes, exercises_of(notes)[0], slice(0, len(notes)), 0),
    )


@once_per_score
def _taken_apart(notes: NoteTable) -> tuple[Exercise, ...]:
    found = []
    for whole in exercises_of(notes):
        rows = slice(*notes.measure.searchsorted([whole.start, whole.stop]).tolist())
        first, last = notes.measure[[rows.start, rows.stop - 1]].tolist()
        margin = len(whole) if notes.symbols else _LONGEST_SILENCE
        measures = range(max(whole.start, first - margin), min(whole.stop, last + 1 + margin))
        if len(measures) == len(notes.measures):
            return ()
        onset = float(notes.measures.onset[measures.start])
        found.append(Exercise(notes.within(measures), measures, rows, onset))
    return tuple(found)
