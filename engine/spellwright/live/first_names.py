"""The name that a note gets at once, from what came before it."""

from collections.abc import Sequence

from spellwright.live.events import Played
from spellwright.theory import pitch
from spellwright.theory.keys import Key


def first_name(midi: int, seconds: float, before: Sequence[Played], key: Key | None) -> int:
    centre = key.signature + 2.5 if key else 2.5
    for note in before:
        centre += 0.05 * (note.spelling - centre)
    return min(pitch.candidates(midi), key=lambda each: abs(each - centre))
