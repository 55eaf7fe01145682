"""Degrees of a key, and intervals. Both are counted in fifths."""

from spellwright.theory.keys import ChurchMode, Key

LEADING_NOTE, MELODIC_SIXTH = 5, 3
"""Fifths above the tonic. The melodic minor raises its sixth degree."""
BLUE_THIRD, BLUE_FIFTH, BLUE_SEVENTH = -3, -6, -2
OWN_DEGREES: dict[ChurchMode, tuple[int, int]] = {
    "dorian": (3, -4),
    "phrygian": (-5, 2),
    "lydian": (6, -1),
    "mixolydian": (-2, 5),
    "aeolian": (-2, 5),
    "locrian": (-6, 1),
}
"""The degree that tells a mode from the major or minor key on its tonic, and that key's own."""
_DEGREES = {
    "harmonic minor": (0, 2, -3, -1, 1, -4, LEADING_NOTE),
    "melodic minor": (0, 2, -3, -1, 1, MELODIC_SIXTH, LEADING_NOTE),
    "major blues": (0, 2, BLUE_THIRD, 4, 1, 3),
    "minor blues": (0, BLUE_THIRD, -1, BLUE_FIFTH, 1, BLUE_SEVENTH),
}


def scale_of(key: Key) -> tuple[int, ...]:
    """The spellings from the tonic up. Without `key.scale` they are the signature's.

    >>> scale_of(Key(0, "minor", scale="blues"))  # C E♭ F G♭ G B♭
    (0, -3, -1, -6, 1, -2)
    """
    if key.scale:
        return tuple(key.tonic + degree for degree in _DEGREES[key.scale_name])
    places = range(key.signature - 1, key.signature + 6)
    return tuple(sorted(places, key=lambda place: letters_up(place - key.tonic)))


def in_signature(spelling: int, signature: int) -> bool:
    return -1 <= spelling - signature <= 5


def in_scale(spelling: int, key: Key) -> bool:
    """A minor key has its leading note too, but a church mode has none added.

    A blues has the notes of its I7, IV7 and V7.

    >>> in_scale(8, Key(3, "minor")), in_scale(8, Key(0, "major"))  # G♯ in A minor and C major
    (True, False)
    """
    degree = spelling - key.tonic
    if key.scale == "blues" and degree in (BLUE_THIRD, BLUE_SEVENTH):
        return True
    if key.scale in ("harmonic", "melodic"):
        return spelling in scale_of(key)
    leads = degree == LEADING_NOTE and not key.church_mode
    return leads or in_signature(spelling, key.signature)


def letters_up(fifths: int) -> int:
    """From 0 for a unison to 6 for a seventh.

    >>> letters_up(4), letters_up(-8)  # C to E, and C to F♭
    (2, 3)
    """
    return 4 * fifths % 7
