"""Keys. Signature `k` counts sharps, or flats if negative, and holds the places k-1 to k+5."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal

from spellwright.base.arguments import checked_fields
from spellwright.theory import pitch

Mode = Literal["major", "minor"]
ChurchMode = Literal["dorian", "phrygian", "lydian", "mixolydian"]
CHURCH_MODES: dict[ChurchMode, tuple[Mode, int]] = {
    "dorian": ("minor", 2),
    "phrygian": ("minor", 4),
    "lydian": ("major", -1),
    "mixolydian": ("major", 1),
}
"""The mode that shares its third, and its tonic under an empty signature."""
MOST_SHARPS = 7
FARTHEST_SIGNATURE = MOST_SHARPS + pitch.ENHARMONIC
"""A key may be named on its other enharmonic side, where no one would write its signature."""


@checked_fields
@dataclass(frozen=True)
class Key:
    """A tonic on the line of fifths and a mode: `Key(6, "minor")` is F♯ minor."""

    tonic: int
    mode: Mode
    church_mode: ChurchMode | None = None
    """D Dorian is `Key(2, "minor", "dorian")`."""

    @property
    def signature(self) -> int:
        if self.church_mode:
            return self.tonic - CHURCH_MODES[self.church_mode][1]
        return self.tonic - 3 if self.mode == "minor" else self.tonic

    def __str__(self) -> str:
        return f"{pitch.ascii_name(self.tonic)} {self.church_mode or self.mode}"


@cache
def key_of(signature: int, mode: Mode) -> Key:
    return Key(signature + 3 if mode == "minor" else signature, mode)


def relative(key: Key) -> Key:
    return key_of(key.signature, "major" if key.mode == "minor" else "minor")


@cache
def shifted(key: Key, fifths: int) -> Key:
    return Key(key.tonic + fifths, key.mode, key.church_mode)


def number_of(key: Key) -> int:
    """The sounding key: 12 * minor + its signature modulo 12, so C major is 0 and A minor 12.

    A church mode counts as the major or minor key on its tonic.
    """
    return key.tonic % 12 if key.mode == "major" else 12 + (key.tonic - 3) % 12


_MODES: tuple[Mode, ...] = ("major", "minor")
KEYS = tuple(key_of(k, mode) for mode in _MODES for k in range(-MOST_SHARPS, MOST_SHARPS + 1))


@cache
def alters(signature: int) -> Mapping[str, int]:
    """The sharps or flats that a signature gives each letter."""
    places = range(signature - 1, signature + 6)
    return {pitch.letter(place): pitch.accidental(place) for place in places}


def playable(signature: int) -> int:
    """The same signature, or its enharmonic twin if it needs more than seven signs."""
    while abs(signature) > MOST_SHARPS:
        signature -= pitch.ENHARMONIC if signature > 0 else -pitch.ENHARMONIC
    return signature
