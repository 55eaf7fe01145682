"""Each measure as (right, total) for one piece, so that `percent` can pool a set."""

from collections.abc import Sequence
from dataclasses import dataclass

from spellwright.marking.accuracy import Tally, count_spellings, percent
from spellwright.model.notes import Ints, NoteTable
from spellwright.theory.keys import Key, number_of

__all__ = ["Piece", "global_key", "local_keys", "percent", "spelling", "spelling_as_published"]


@dataclass(frozen=True, eq=False)
class Piece:
    """One file of a set: its note table, and the truth that no speller is shown."""

    name: str
    """Its path within the set."""
    group: str
    """Its composer, or its sub-corpus."""
    notes: NoteTable
    spellings: Ints
    signatures: tuple[int, ...]
    key: Key | None = None
    """As labelled, where the set has labels."""
    local_keys: tuple[Key | None, ...] | None = None
    """The labelled key that covers most of each measure."""


def spelling(piece: Piece, spellings: Ints) -> Tally:
    return count_spellings(piece.notes, spellings, piece.spellings)


def spelling_as_published(piece: Piece, spellings: Ints) -> Tally:
    return count_spellings(piece.notes, spellings, piece.spellings, published=True)


def local_keys(piece: Piece, keys: Sequence[Key]) -> tuple[int, int]:
    """Labelled measures, by the tonic's pitch class and the mode."""
    labels = piece.local_keys or [None] * len(keys)
    pairs = [(label, key) for label, key in zip(labels, keys, strict=True) if label]
    return sum(number_of(label) == number_of(key) for label, key in pairs), len(pairs)


def global_key(piece: Piece, key: Key) -> tuple[int, int]:
    return (int(number_of(piece.key) == number_of(key)), 1) if piece.key else (0, 0)
