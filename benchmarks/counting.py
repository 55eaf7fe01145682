"""Each measure as (right, total) for one piece, so that `percent` can pool a set."""

from collections.abc import Sequence

from spellwright.marking.accuracy import Tally, count_spellings, percent
from spellwright.model.notes import Ints
from spellwright.theory.keys import Key, number_of
from training.data.piece import Piece

__all__ = ["global_key", "local_keys", "percent", "spelling", "spelling_as_published"]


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
