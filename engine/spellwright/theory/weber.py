"""Gottfried Weber's distance between keys."""

from spellwright.theory.keys import Key


def distance(a: Key, b: Key) -> int:
    """The fewest steps from one key to the other.

    A step leads to the dominant, subdominant, relative or parallel key. Enharmonic keys are far
    apart, as in Weber's table.

    >>> c_major = Key(0, "major")
    >>> distance(c_major, Key(3, "minor")), distance(c_major, Key(3, "major"))
    (1, 2)
    """
    # Going round by the parallel and the relative key covers three fifths in two steps.
    if a.mode == b.mode:
        return _within_a_mode(a.tonic - b.tonic)
    return 1 + min(_within_a_mode(a.tonic - b.tonic), _within_a_mode(a.signature - b.signature))


def _within_a_mode(fifths: int) -> int:
    minor_thirds, rest = divmod(abs(fifths), 3)
    return 2 * minor_thirds + rest
