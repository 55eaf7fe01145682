"""Degrees of a key, and intervals. Both are counted in fifths."""

from spellwright.theory.keys import Key

LEADING_NOTE, MELODIC_SIXTH = 5, 3
"""Fifths above the tonic. The melodic minor raises its sixth degree."""


def in_signature(spelling: int, signature: int) -> bool:
    return -1 <= spelling - signature <= 5


def in_scale(spelling: int, key: Key) -> bool:
    """A minor key has its leading note too, but a church mode has none added.

    >>> in_scale(8, Key(3, "minor")), in_scale(8, Key(0, "major"))  # G♯ in A minor and C major
    (True, False)
    """
    leads = spelling - key.tonic == LEADING_NOTE and not key.church_mode
    return leads or in_signature(spelling, key.signature)


def letters_up(fifths: int) -> int:
    """From 0 for a unison to 6 for a seventh.

    >>> letters_up(4), letters_up(-8)  # C to E, and C to F♭
    (2, 3)
    """
    return 4 * fifths % 7
