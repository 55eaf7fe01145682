"""The scales among which PSE and PS13b choose: the paper's 30 keys, or 165 for jazz."""

from functools import cache

from spellwright.model.settings import Scales
from spellwright.theory.keys import KEYS, MOST_SHARPS, SCALES, Key, key_of, shifted

_ADDED = [key for name, key in SCALES.items() if name not in ("major", "minor", "harmonic minor")]
"""The paper's minor key is the harmonic minor already."""
_JAZZ = (*KEYS, *(shifted(key, k) for key in _ADDED for k in range(-MOST_SHARPS, MOST_SHARPS + 1)))


def keys_of(scales: Scales) -> tuple[Key, ...]:
    """The paper's keys come first, so they win a tie."""
    return _JAZZ if scales == "jazz" else KEYS


def either_mode(signature: int) -> tuple[Key, ...]:
    return key_of(signature, "major"), key_of(signature, "minor")


@cache
def modes_of(key: Key, scales: Scales) -> tuple[Key, ...]:
    """The keys that a count of accidentals can hardly tell from this one, and itself.

    >>> [str(key) for key in modes_of(Key(1, "major"), "jazz")[:4]]
    ['G major', 'E minor', 'A dorian', 'B phrygian']
    """
    added = [shifted(each, key.signature) for each in _ADDED if each.scale == key.scale]
    if key.scale:
        return tuple(added) or (key,)
    return *either_mode(key.signature), *(added if scales == "jazz" else ())
