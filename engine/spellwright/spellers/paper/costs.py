"""What a spelling costs in each of the paper's two tables.

A cost is a tuple of counts, compared from the left. A note is *counted* when its accidental is
not in force, from the signature or from earlier in the staff measure, in any octave.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from spellwright.model.notes import Bools, Ints
from spellwright.model.settings import Ordering
from spellwright.spellers.paper.staff_measures import SPELLINGS
from spellwright.theory import pitch, scales
from spellwright.theory.keys import Key

_PLACES = np.array(SPELLINGS)
_ALTER = np.array([pitch.accidental(spelling) for spelling in SPELLINGS])
_SIGNS = np.maximum(1, abs(_ALTER))
_WHITE_KEY_ALTERED = np.isin(_PLACES, (-8, -7, 11, 12))  # F♭ C♭ E♯ B♯
_NEVER = np.zeros(len(SPELLINGS), dtype=np.int64)

# Degrees as fifths from the tonic.
_MAJOR = (-1, 0, 1, 2, 3, 4, 5)
_HARMONIC_MINOR = (-4, -3, -1, 0, 1, 2, 5)
_ANY_MINOR = (*_HARMONIC_MINOR, -2, 3)


@dataclass(frozen=True)
class CostModel:
    """What each spelling costs under one assumed key. Arrays are components by `SPELLINGS`."""

    signature: int
    always: Ints
    """Paid by every note."""
    counted: Ints
    """Paid on top by a counted note."""
    scale_of: Key | None
    """PS13b has no choice: it takes each note from this key's chromatic scale."""


def chromatic_spelling(key: Key, midi: int) -> int:
    """A pitch in the harmonic chromatic scale: five fifths below the tonic to six above.

    >>> [pitch.ascii_name(chromatic_spelling(Key(tonic, "major"), 68)) for tonic in (0, 2)]
    ['Ab', 'G#']
    """
    return min(pitch.candidates(midi), key=lambda spelling: abs(spelling - _middle(key)))


def _middle(key: Key) -> float:
    """Of its chromatic scale. A scale with a diminished fifth has that for the augmented fourth."""
    flat_fifth = key.has_scale and key.tonic + scales.BLUE_FIFTH in scales.scale_of(key)
    return key.tonic + 0.5 - flat_fifth


@lru_cache(maxsize=512)
def first_cost_model(key: Key, scale_of: Key | None) -> CostModel:
    """The weight, the counted notes, and the notes that look out of place.

    A minor's leading note weighs nothing, though it is counted:

    >>> first_cost_model(Key(3, "minor"), None).counted[:, SPELLINGS.index(8)].tolist()
    [0, 1, 0]
    """
    weight = _weight(key)
    wrong_colour = _wrong_colour(key) if key.signature else _ALTER != 0
    always = np.array([_NEVER, _NEVER, wrong_colour])
    counted = np.array([weight, _NEVER + 1, _WHITE_KEY_ALTERED & (weight > 0)])
    return CostModel(key.signature, always, counted, scale_of)


@lru_cache(maxsize=1024)
def second_cost_model(key: Key, local: Key, ordering: Ordering, scale_of: Key | None) -> CostModel:
    """The paper's five components; `sum` adds up the first two."""
    weight = _weight(key)
    outside = _SIGNS * ~_in_scale(local, _ANY_MINOR)
    remote = abs(_PLACES - _middle(local)) > 6
    always = np.array([_NEVER, outside, _NEVER, _wrong_colour(key), _NEVER])
    counted = np.array([weight, _NEVER, remote, _NEVER, _WHITE_KEY_ALTERED & (weight > 0)])
    if ordering == "sum":
        always, counted = (np.vstack([c[0] + c[1], c[2:]]) for c in (always, counted))
    return CostModel(key.signature, always, counted, scale_of)


def _weight(key: Key) -> Ints:
    """A return to the key's own scale is free."""
    weight: Ints = _SIGNS * ~_in_scale(key, _HARMONIC_MINOR)
    return weight


def _in_scale(key: Key, minor_scale: tuple[int, ...]) -> Bools:
    if key.has_scale:
        return np.isin(_PLACES, scales.scale_of(key))
    return np.isin(_PLACES - key.tonic, _MAJOR if key.mode == "major" else minor_scale)


def _wrong_colour(key: Key) -> Bools:
    """Flats in a sharp key, and sharps in a flat key."""
    wrong: Bools = _ALTER * key.signature < 0
    return wrong
