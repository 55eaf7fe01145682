"""The paper's ten rules for passing notes, after the second stage of Meredith's ps13."""

from typing import Literal

import numpy as np

from spellwright.model.notes import Bools, Ints
from spellwright.theory import pitch

Figure = Literal["lower", "upper", "falling", "rising"]
"""A neighbour note, or a passing note."""
Rewritten = tuple[int, Figure]

# Semitones into and out of the middle note, then the letters that it and the third note lie above
# the first. Each rule moves the middle note to the letter next to the first note's.
_RULES: dict[tuple[int, int, int, int], Figure] = {
    (-1, 1, 0, 0): "lower",  # C C♭ C
    (1, -1, 0, 0): "upper",  # C C♯ C
    (-1, -2, 0, -2): "falling",  # C C♭ A
    (-2, -2, 0, -2): "falling",  # C C𝄫 A♭
    (-2, -1, -2, -2): "falling",  # C A♯ A
    (-2, -2, -2, -2): "falling",  # C A♯ A♭
    (1, 2, 0, 2): "rising",  # A A♯ C
    (2, 2, 0, 2): "rising",  # A♭ A♯ C
    (2, 1, 2, 2): "rising",  # A C♭ C
    (2, 2, 2, 2): "rising",  # A C♭ C♯
}


def rewrite(rows: Ints, midi: Ints, spellings: Ints, fixed: Bools) -> dict[int, Rewritten]:
    """Go through the `rows` of one staff from left to right.

    Return the new spelling of each row that a rule changes, and what the rule took the note for.
    C C♯ C becomes C D♭ C:

    >>> rewrite(np.arange(3), np.array([60, 61, 60]), np.array([0, 7, 0]), np.zeros(3, bool))
    {1: (-5, 'upper')}
    """
    moves = np.diff(midi[rows])
    stepwise = (moves != 0) & (abs(moves) <= 2)
    line, semitones = spellings[rows].tolist(), moves.tolist()
    rewritten = {}
    for at in (np.flatnonzero(stepwise[:-1] & stepwise[1:] & ~fixed[rows[1:-1]]) + 1).tolist():
        first, middle, last = line[at - 1 : at + 2]
        into, out_of = semitones[at - 1 : at + 1]
        figure = _RULES.get((into, out_of, _letters(first, middle), _letters(first, last)))
        if figure is None:
            continue
        for spelling in pitch.candidates(pitch.pitch_class(middle)):
            if _letters(first, spelling) == (1 if into > 0 else -1):
                line[at] = spelling
                rewritten[int(rows[at])] = spelling, figure
    return rewritten


def _letters(lower: int, upper: int) -> int:
    """From -3 to 3. A fifth spans four letters."""
    return (4 * (upper - lower) + 3) % 7 - 3
