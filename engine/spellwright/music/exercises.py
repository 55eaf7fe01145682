"""Several exercises in one file. No line, key or rule reaches from one into the next."""

from itertools import pairwise

import numpy as np

from spellwright.model.notes import NoteTable, once_per_score

LONGEST_EXERCISE = 24
"""In measures with notes. A piece also rests and changes signature, but goes on for longer."""
_LONGEST_DRILL = 8
"""The same for a tune alone, since a player's part is full of empty measures."""


@once_per_score
def exercises_of(notes: NoteTable) -> tuple[range, ...]:
    """The measures of each. They cover the score, and a piece is one.

    An exercise ends at one of `Measures.fresh_starts`, or with an empty measure.

    >>> exercises_of(table_of("C4 D4 E4 C4 | r:4 | A4 B4 C5 A4 | A4:4"))
    (range(0, 2), range(2, 4))
    """
    count = len(notes.measures)
    filled = np.unique(notes.measure)
    section = np.searchsorted(notes.measures.fresh_starts, filled, "right")
    # Under chord symbols the music goes on through an empty measure.
    gaps = (np.diff(filled) > 1) & (not notes.symbols)
    starts = np.flatnonzero(gaps | (np.diff(section) > 0)) + 1
    alone = np.diff(notes.onset[~notes.grace]).all()
    longest = _LONGEST_DRILL if alone and gaps.any() else LONGEST_EXERCISE
    if np.diff(starts, prepend=0, append=len(filled)).max() > longest:
        return (range(count),)
    return tuple(range(*ends) for ends in pairwise([0, *filled[starts].tolist(), count]))
