"""Each measure as (right, total) for one piece, so that the pieces of a set can be pooled."""

import numpy as np

from spellwright.accuracy import shifts
from spellwright.theory.keys import sounding_index


def spelling(piece, spellings):
    """Struck notes, with one enharmonic shift for the piece."""
    struck = piece.notes.struck
    right = spellings + shifts(spellings, piece.spellings, struck) == piece.spellings
    return np.count_nonzero(right & struck), np.count_nonzero(struck)


def spelling_as_published(piece, spellings):
    """All noteheads, with one shift for each staff. A tie continuation is never an error."""
    struck = piece.notes.struck
    shifted = spellings + shifts(spellings, piece.spellings, struck, piece.notes.staff)
    return np.count_nonzero((shifted == piece.spellings) | ~struck), len(struck)


def local_keys(piece, keys):
    """Labelled measures, by the tonic's pitch class and the mode."""
    labels = piece.local_keys or [None] * len(keys)
    pairs = [(label, key) for label, key in zip(labels, keys, strict=True) if label]
    return sum(sounding_index(label) == sounding_index(key) for label, key in pairs), len(pairs)


def global_key(piece, key):
    return (int(sounding_index(piece.key) == sounding_index(key)), 1) if piece.key else (0, 0)


def percent(counts):
    right, total = np.sum(list(counts), axis=0)
    return 100 * right / total if total else float("nan")
