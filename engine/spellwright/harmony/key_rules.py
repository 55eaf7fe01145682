"""Where a harmony class writes a change of key, once the keys have been found."""

from itertools import pairwise

import numpy as np

from spellwright.harmony.chords import CHORD_MEMBERS, Chords
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Ints
from spellwright.networks import chain

_MINOR, _SIGNATURE = np.divmod(np.arange(24), 12)
TONIC: Ints = (_SIGNATURE + 3 * _MINOR) % 12
TONIC_CHORD: Ints = 12 * _MINOR + TONIC
_ABOVE_TONIC = (np.arange(12) - TONIC[:, None]) % 12
_LEADING_NOTE = _ABOVE_TONIC == 5
_SCALE = ((np.arange(12) - _SIGNATURE[:, None] + 1) % 12 < 7) | _LEADING_NOTE
_DIATONIC: Bools = ~(CHORD_MEMBERS[:, None] & ~_SCALE).any(axis=2)
"""(chords, 24 keys), as is the next."""
_DOMINANT: Bools = (CHORD_MEMBERS[:, None] & _LEADING_NOTE).any(axis=2) & ~(
    CHORD_MEMBERS[:, None] & ~np.isin(_ABOVE_TONIC, (1, 5, 2, 11, 8))
).any(axis=2)
"""Those within V7 and vii°7 that hold the leading note."""
_BRIEF = 2
"""In chords."""


def as_taught(key: Ints, chords: Chords, closes: Bools) -> Ints:
    """By chord. `closes` marks those that end a phrase."""
    key = _without_detours(key.copy(), chords.chord)
    for change in np.flatnonzero(np.diff(key)) + 1:
        if key[change] != key[change - 1]:
            _start_at_the_pivot(key, chords.chord, closes, int(change))
    return key


def borne_out(sections: Ints, measure: Ints, phrase_key: Ints, pins: Corrections) -> Ints:
    """A section in a key that none of its phrases has joins a neighbour, if that one's is heard.

    Otherwise it takes the key that is heard longest. `measure` and `phrase_key` are by frame.
    """
    sections = sections.copy()
    for start, stop in pairwise(np.flatnonzero(np.diff(sections, prepend=-1, append=-1))):
        heard = np.bincount(phrase_key[(measure >= start) & (measure < stop)], minlength=24)
        if heard[sections[start]] or not heard.any() or pins.local_keys.keys() & range(start, stop):
            continue
        beside = [sections[at] for at in (start - 1, stop) if 0 <= at < len(sections)]
        beside = [key for key in beside if heard[key]]
        sections[start:stop] = max(beside, key=heard.__getitem__, default=heard.argmax())
    return sections


def _without_detours(key: Ints, chord: Ints) -> Ints:
    """Chords without a dominant make no key of their own if they are few, or need none."""
    starts = np.flatnonzero(np.diff(chain.stays(key), prepend=0, append=0))
    for start, stop in pairwise(starts[1:]):
        before, own = key[start - 1], chord[start:stop]
        returns, plain = stop < len(key) and key[stop] == before, _DIATONIC[own, before].all()
        needless = (returns and len(own) <= _BRIEF) or (plain and (returns or stop == len(key)))
        if needless and not _DOMINANT[own, key[start]].any():
            key[start:stop] = before
        elif stop == len(key) and _is_picardy(own, before, key[start]):
            key[start:] = before
    return key


def _is_picardy(last_chords: Ints, minor: int, major: int) -> bool:
    """Whether a minor key's close has nothing of the major but its last chord."""
    leading_up = last_chords[: np.argmax(last_chords == TONIC_CHORD[major])]
    parallel = minor >= 12 > major and TONIC[minor] == TONIC[major]
    closing = (last_chords[len(leading_up) :] == TONIC_CHORD[major]).all()
    return bool(parallel and closing and _DIATONIC[leading_up, minor].all())


def _start_at_the_pivot(key: Ints, chord: Ints, closes: Bools, change: int) -> None:
    """A new key takes in its dominant, if that is foreign to the old key, and the chord before."""
    old, new, start = key[change - 1], key[change], change

    def may_take(index: int) -> bool:
        return bool(index > 0 and key[index - 1] == key[index] == old and not closes[index])

    if chord[change] == TONIC_CHORD[new]:
        while (
            may_take(start - 1)
            and _DOMINANT[chord[start - 1], new] > _DIATONIC[chord[start - 1], old]
        ):
            start -= 1
    if may_take(start - 1) and not _DIATONIC[chord[start], old]:
        cadences = chord[start - 1] == TONIC_CHORD[old] and _DOMINANT[chord[start - 2], old]
        start -= bool(_DIATONIC[chord[start - 1], [old, new]].all() and not cadences)
    key[start:change] = new
    if 1 < start < change and key[start - 2] != old:
        key[start - 1] = key[start - 2]  # One chord is left of the old key, and makes none.
