"""The one vocabulary of chords, as a harmony textbook has it, and matching notes against it."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from typing import Literal, NamedTuple

Quality = Literal[
    "major",
    "minor",
    "diminished",
    "augmented",
    "dominant seventh",
    "major seventh",
    "minor seventh",
    "half-diminished seventh",
    "diminished seventh",
    "Italian sixth",
    "French sixth",
    "German sixth",
]

MEMBERS: dict[Quality, tuple[int, ...]] = {
    "major": (0, 4, 1),
    "minor": (0, -3, 1),
    "diminished": (0, -3, -6),
    "augmented": (0, 4, 8),
    "dominant seventh": (0, 4, 1, -2),
    "major seventh": (0, 4, 1, 5),
    "minor seventh": (0, -3, 1, -2),
    "half-diminished seventh": (0, -3, -6, -2),
    "diminished seventh": (0, -3, -6, -9),
    "Italian sixth": (0, 4, 10),
    "French sixth": (0, 4, 6, 10),
    "German sixth": (0, 4, 1, 10),
}
"""Fifths above the root, from the root up. An augmented sixth counts from its usual bass."""
QUALITIES = tuple(MEMBERS)


@cache
def fifths_classes(root: int, quality: Quality) -> frozenset[int]:
    """A chord's members modulo 12."""
    return frozenset((root + fifths) % 12 for fifths in MEMBERS[quality])


class Stack(NamedTuple):
    """A chord by its spelled root, in any position."""

    root: int
    quality: Quality

    @property
    def members(self) -> list[int]:
        return [self.root + fifths for fifths in MEMBERS[self.quality]]


def chords_in(
    spellings: Collection[int], qualities: Iterable[Quality] = QUALITIES, *, fifth: bool = True
) -> Iterator[Stack]:
    """Those that have every member among the spellings, by quality and then by root.

    Without `fifth`, a perfect fifth need not be there, nor that of a diminished seventh.

    >>> list(chords_in({1, 5, 2, -1}))  # G B D F
    [Stack(root=1, quality='major'), Stack(root=5, quality='diminished'), \
Stack(root=1, quality='dominant seventh')]
    """
    for quality in qualities:
        spare = -6 if quality == "diminished seventh" else 1
        needed = [each for each in MEMBERS[quality] if fifth or each != spare]
        for root in sorted(spellings):
            if all(root + each in spellings for each in needed):
                yield Stack(root, quality)


def nearest_quality(above_root: Collection[int], qualities: Iterable[Quality]) -> Quality:
    """The first that fits best, for notes that may make no textbook chord.

    >>> nearest_quality({0, 4, 1, -2, 2}, QUALITIES)  # C9
    'dominant seventh'
    """
    return max(qualities, key=lambda each: sum(2 * (m in above_root) - 1 for m in MEMBERS[each]))
