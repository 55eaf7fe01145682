"""The clefs, and how well each suits some notes."""

from functools import cache
from typing import NamedTuple

_DEGREES = (0, 0.5, 1, 1.5, 2, 3, 3.5, 4, 4.5, 5, 5.5, 6)
"""Staff steps above C; a black key may be written on either side."""

AWAY_COST = 0.12
"""For each note that is not in the staff's own clef."""
_EASY_LEDGER_LINES, _LEDGER_COST = 1.5, 0.4
"""The first ledger lines read at a glance. The cost grows with the square of the rest."""


class Clef(NamedTuple):
    """A clef, as MusicXML describes it."""

    sign: str
    line: int
    middle: int
    """The MIDI pitch on the middle line."""
    octave: int = 0
    """-1 for a clef with a small 8 below it."""


TREBLE = Clef("G", 2, 71)
TENOR_TREBLE = Clef("G", 2, 59, -1)
ALTO = Clef("C", 3, 60)
BASS = Clef("F", 4, 50)
LOW_BASS = Clef("F", 4, 38, -1)
PERCUSSION = Clef("percussion", 0, 71)


def best_clef(pitches: list[int], clefs: tuple[Clef, ...]) -> Clef:
    """The one clef that suits all of these notes best; the first, unless another is better.

    >>> best_clef([43, 48, 55], (TREBLE, BASS)) == BASS
    True
    """
    return min(
        clefs,
        key=lambda clef: (
            sum(ledger_cost(pitch, clef.middle) for pitch in pitches)
            + AWAY_COST * len(pitches) * (clef != clefs[0])
        ),
    )


def staff_step(pitch: int) -> float:
    """Lines and spaces above the C of MIDI's lowest octave."""
    return pitch // 12 * 7 + _DEGREES[pitch % 12]


@cache
def ledger_cost(pitch: int, middle: int) -> float:
    ledger_lines = (abs(staff_step(pitch) - staff_step(middle)) - 4) / 2
    return _LEDGER_COST * max(0.0, ledger_lines - _EASY_LEDGER_LINES) ** 2
