"""Sounding keys, written on the enharmonic side that the page takes."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

import numpy as np

from spellwright.harmony.passages import passages_of
from spellwright.harmony.progression import Progression
from spellwright.model.corrections import Corrections
from spellwright.model.harmony import KeySpan
from spellwright.model.notes import SLACK, Floats, Ints, NoteTable, stretch_at
from spellwright.networks.chain import steadiest
from spellwright.theory.keys import MOST_SHARPS, ChurchMode, Key, key_of, number_of
from spellwright.theory.pitch import ENHARMONIC

_SIDES = np.array([-2, -1, 0, 1]) * ENHARMONIC
_TURN = 12.0
"""It takes this many notes to change a key's side while it holds, so that slips do not."""
_PER_SIGN = 1e-3
"""Without notes to decide, the signature with fewer signs wins."""
_UNWRITABLE = 1.5
"""A key with more than seven signs needs two more notes than its twin."""


def spelled_keys(
    notes: NoteTable,
    spellings: Ints,
    onsets: Floats,
    numbers: Ints,
    progression: Progression,
    corrections: Corrections,
) -> list[Key]:
    """A key for each stretch of time, from its onset and its sounding key."""
    stretch = stretch_at(onsets, notes.onset)
    signatures = (numbers % ENHARMONIC)[:, None] + _SIDES  # (stretches, sides)
    from_signature = spellings[:, None] - signatures[stretch]
    row, side = np.nonzero((from_signature >= -1) & (from_signature <= 5))
    votes = np.bincount(stretch[row] * len(_SIDES) + side, minlength=signatures.size)
    votes = votes.reshape(signatures.shape)

    pins = sorted(_pins(notes, corrections), key=lambda pin: pin[0])
    pinned = np.searchsorted(onsets, [onset + SLACK for onset, _ in pins]) - 1
    keys: list[Key] = []
    for number, run in groupby(numbers.tolist()):
        start, end = len(keys), len(keys) + len(list(run))
        own = signatures[start]
        prior = -_PER_SIGN * np.abs(own) - _UNWRITABLE * (np.abs(own) > MOST_SHARPS)
        home = number == progression.home
        church_mode = progression.church_mode if home else None
        if corrections.key and number_of(corrections.key) == number:
            church_mode = corrections.key.church_mode
        sides = [_key(signature, number >= 12, church_mode) for signature in own.tolist()]
        keys += [sides[side] for side in _steady_sides(votes[start:end], prior)]
        for at, (_, key) in zip(pinned.tolist(), pins, strict=True):
            if start <= at < end and number_of(key) == number:
                replaced = keys[at]
                first = at if replaced in (pin for _, pin in pins) else start
                keys[first:] = [key if each == replaced else each for each in keys[first:]]
    return passages_of(notes).in_scales(keys, notes.measures.at(onsets).tolist(), corrections)


def spans(onsets: Floats, end: float, keys: Sequence[Key]) -> tuple[KeySpan, ...]:
    edges, found, at = [*onsets.tolist(), end], [], 0
    for key, run in groupby(keys):
        start, at = at, at + len(list(run))
        found.append(KeySpan(edges[start], edges[at], key))
    return tuple(found)


@cache
def _key(signature: int, minor: bool, church_mode: ChurchMode | None) -> Key:
    plain = key_of(signature, "minor" if minor else "major")
    return Key(plain.tonic, plain.mode, church_mode)


def _pins(notes: NoteTable, corrections: Corrections) -> Iterator[tuple[float, Key]]:
    yield from corrections.key_changes.items()
    for measure, key in corrections.local_keys.items():
        yield float(notes.measures.onset[measure]), key


def _steady_sides(votes: Ints, prior: Floats) -> list[int]:
    """The side for each stretch with the most votes, less a price for each change."""
    steady = int((votes.sum(axis=0) + prior).argmax())
    if (votes.max(axis=1) - votes[:, steady]).sum() + np.ptp(prior) < _TURN:
        return [steady] * len(votes)  # No change could pay.
    gains = votes.astype(np.float64)
    gains[0] += prior
    return list(steadiest(gains, np.full(len(gains), _TURN)).tolist())
