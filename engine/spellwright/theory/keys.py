"""Keys. Signature `k` counts sharps, or flats if negative, and holds the places k-1 to k+5."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from spellwright.base.arguments import checked_fields
from spellwright.theory import pitch

Mode = Literal["major", "minor"]
ChurchMode = Literal["dorian", "phrygian", "lydian", "mixolydian", "aeolian", "locrian"]
CHURCH_MODES: dict[ChurchMode, tuple[Mode, int]] = {
    "dorian": ("minor", 2),
    "phrygian": ("minor", 4),
    "lydian": ("major", -1),
    "mixolydian": ("major", 1),
    "aeolian": ("minor", 3),
    "locrian": ("minor", 5),
}
"""The mode that shares its third, and its tonic under an empty signature."""
Scale = Literal["blues", "harmonic", "melodic"]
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
    scale: Scale | None = None
    """In place of a church mode. It keeps the signature, and only the blues may be major."""

    @property
    def has_scale(self) -> bool:
        """Whether it is more than a major or minor key."""
        return bool(self.church_mode or self.scale)

    @property
    def scale_name(self) -> str:
        """One of `SCALES`."""
        if self.scale == "blues":
            return f"{self.mode} blues"
        return f"{self.scale} minor" if self.scale else self.church_mode or self.mode

    @property
    def signature(self) -> int:
        if self.church_mode:
            return self.tonic - CHURCH_MODES[self.church_mode][1]
        return self.tonic - 3 if self.mode == "minor" else self.tonic

    def __str__(self) -> str:
        return f"{pitch.ascii_name(self.tonic)} {self.scale_name}"

    def __repr__(self) -> str:
        """Without a scale it is what earlier releases printed."""
        fields = f"tonic={self.tonic!r}, mode={self.mode!r}, church_mode={self.church_mode!r}"
        return f"Key({fields}, scale={self.scale!r})" if self.scale else f"Key({fields})"


SCALES = {
    key.scale_name: key
    for key in (
        Key(0, "major"),
        Key(3, "minor"),
        *(Key(tonic, mode, name) for name, (mode, tonic) in CHURCH_MODES.items()),
        Key(3, "minor", scale="harmonic"),
        Key(3, "minor", scale="melodic"),
        Key(0, "major", scale="blues"),
        Key(3, "minor", scale="blues"),
    )
}
"""Every kind of key, under an empty signature. `shifted` takes one to another signature."""


@cache
def key_of(signature: int, mode: Mode) -> Key:
    return Key(signature + 3 if mode == "minor" else signature, mode)


def relative(key: Key) -> Key:
    return key_of(key.signature, "major" if key.mode == "minor" else "minor")


@cache
def shifted(key: Key, fifths: int) -> Key:
    return replace(key, tonic=key.tonic + fifths)


@cache
def major_or_minor(key: Key) -> Key:
    """The key on the same tonic, without a church mode or a scale."""
    return Key(key.tonic, key.mode)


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
