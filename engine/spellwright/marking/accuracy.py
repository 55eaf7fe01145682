"""How spellings and signatures are counted.

Struck notes count, grace notes included. One enharmonic shift of 0 or ±12 fifths is allowed, so
that D♭ major for C♯ major is no error. The paper's protocol allows each staff its own shift and
counts every notehead, a tie continuation always as right.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from spellwright.model.notes import Bools, Ints, NoteTable
from spellwright.theory.pitch import ENHARMONIC


class Tally(NamedTuple):
    """How many were right, of how many."""

    right: int
    total: int


def percent(tallies: Iterable[tuple[int, int]]) -> float:
    """Pooled, so that a long piece weighs more than a short one."""
    right, total = np.sum([(0, 0), *tallies], axis=0).tolist()
    return float(100 * right / total) if total else float("nan")


def best_shift(estimate: Ints, truth: Ints) -> int:
    """What to add to the estimate to bring it to the truth's enharmonic side.

    >>> d_flat_major, c_sharp_major = np.array([-5, -1, -4]), np.array([7, 11, 8])
    >>> best_shift(d_flat_major, c_sharp_major)
    12
    """
    gaps = truth - estimate
    return max((0, ENHARMONIC, -ENHARMONIC), key=lambda shift: np.count_nonzero(gaps == shift))


def count_spellings(
    notes: NoteTable,
    estimate: Ints,
    truth: Ints,
    matched: Bools | None = None,
    *,
    published: bool = False,
) -> Tally:
    known = np.ones(len(notes), dtype=np.bool_) if matched is None else matched
    struck = notes.struck & known
    groups = [struck & (notes.staff == s) for s in set(notes.staff)] if published else [struck]
    wrong = sum(
        np.count_nonzero(estimate[rows] + best_shift(estimate[rows], truth[rows]) != truth[rows])
        for rows in groups
    )
    total = np.count_nonzero(known if published else struck)
    return Tally(int(total - wrong), int(total))


def main_signature(signatures: Sequence[int]) -> int:
    """The one that most measures stand under."""
    return Counter(signatures).most_common(1)[0][0]


def same_signature(one: int, other: int) -> bool:
    """Seven sharps and five flats count as the same.

    >>> same_signature(7, -5), same_signature(1, -1)
    (True, False)
    """
    return (one - other) % ENHARMONIC == 0
