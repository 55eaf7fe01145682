"""Planting slips: those that students make, to learn from, and plain ones to measure by."""

from dataclasses import replace

import numpy as np

from spellwright.marking.proofreading.written import WrittenNotes
from spellwright.model.notes import Bools, Ints
from spellwright.theory.pitch import ENHARMONIC

_RATES, _RATE_SHARES = (0.01, 0.02, 0.06), (0.6, 0.3, 0.1)
"""Slips for each note. Some pages are full of them."""
_SPREAD = 0.35
"""The share of slips that are repeated throughout a measure."""
_HABIT = 0.1
"""The share of pieces in which one name is wrong for many measures on end."""


def twins(spellings: Ints) -> Ints:
    """The name that a student would write instead: G♭ for F♯, F for E♯, G for F𝄪, E♯ for F."""
    return np.where(spellings > 2, spellings - ENHARMONIC, spellings + ENHARMONIC)


def black_keys(spellings: Ints) -> Bools:
    """Both names have one accidental."""
    return (abs(spellings - 2) >= 4) & (abs(spellings - 2) <= 8)


def with_slips(
    piece: WrittenNotes, random: np.random.Generator, rate: float | None = None
) -> WrittenNotes:
    """Slips fall on notes of any kind, tied or not, so that their place gives nothing away."""
    right = piece.spelling
    from_d = abs(right - 2)
    # A white key for E♯ or F𝄪 is the likeliest slip, and E♯ for F or G𝄪 for A the rarest.
    liability = np.select([from_d > 8, from_d >= 4, from_d >= 2], [1.5, 1, 0.04], 0.005)
    count = (rate or random.choice(_RATES, p=_RATE_SHARES)) * len(piece)
    chances = (count * liability / liability.sum()).clip(max=0.15 * liability)
    wrong = random.random(len(piece)) < chances
    for note in np.flatnonzero(wrong).tolist():
        if random.random() < _SPREAD:
            same = (piece.measure == piece.measure[note]) & (right == right[note])
            wrong |= same & _part(piece, note, random)
    if random.random() < _HABIT:
        note = random.choice(len(piece), p=liability / liability.sum())
        lasting = abs(piece.measure - piece.measure[note]) <= random.integers(1, 12)
        wrong |= lasting & (right == right[note]) & _part(piece, note, random)
    return replace(piece, spelling=np.where(wrong, twins(right), right))


def _part(piece: WrittenNotes, note: int, random: np.random.Generator) -> Bools:
    """The note's staff, or a pair of staves as in a piano part. The tables name no parts."""
    lowest, staff = piece.staff.max(), piece.staff[note]
    if random.random() < (0.75 if lowest <= 2 else 0.2):
        return np.asarray((lowest - piece.staff) // 2 == (lowest - staff) // 2)
    return np.asarray(piece.staff == staff)


def planted(
    spellings: Ints, untied: Bools, part_measure: Ints, spread: bool, random: np.random.Generator
) -> Bools:
    """The struck notes that get their twin name: one in a hundred, and two at least.

    With `spread` half as many are drawn, and each takes with it the untied notes of its name in its
    part's measure.
    """
    possible = untied & black_keys(spellings)
    count = max(2, len(spellings) // 100) // (2 if spread else 1)
    drawn = random.permutation(np.flatnonzero(possible))[:count]
    wrong = np.zeros(len(spellings), np.bool_)
    wrong[drawn] = True
    for note in drawn if spread else ():
        wrong |= possible & (part_measure == part_measure[note]) & (spellings == spellings[note])
    return wrong
