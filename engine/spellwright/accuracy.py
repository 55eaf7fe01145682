"""How spellings are counted.

Struck notes count, grace notes included. One enharmonic shift of 0 or ±12 fifths is allowed, so
that D♭ major for C♯ major is no error. The paper's protocol allows each staff its own shift and
counts every notehead, a tie continuation always as right.
"""

import numpy as np

from spellwright.notes import Bools, Ints
from spellwright.theory.pitch import ENHARMONIC


def best_shift(estimate: Ints, truth: Ints) -> int:
    """What to add to the estimate to bring it to the truth's enharmonic side."""
    gaps = truth - estimate
    return max((0, ENHARMONIC, -ENHARMONIC), key=lambda shift: np.count_nonzero(gaps == shift))


def shifts(estimate: Ints, truth: Ints, counted: Bools, groups: Ints | None = None) -> Ints:
    """For each row, the best shift of the whole piece, or of its group."""
    groups = np.zeros_like(estimate) if groups is None else groups
    found = np.zeros_like(estimate)
    for group in np.flatnonzero(np.bincount(groups)):
        rows = groups == group
        found[rows] = best_shift(estimate[rows & counted], truth[rows & counted])
    return found
