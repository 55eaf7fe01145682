"""The key in which a measure's notes are spelled, on one enharmonic side."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from spellwright.model.notes import Floats, Ints
from spellwright.music.slices import Slices
from spellwright.networks.chain import steadiest
from spellwright.theory.keys import Key, key_of
from spellwright.theory.pitch import ENHARMONIC

FLATTEST_KEY, SHARPEST_KEY = -11, 12
"""Signatures of spelled keys: each sounding key has one flat side and one sharp side."""
SHIFTS = np.array([-ENHARMONIC, 0, ENHARMONIC])
"""From a note's usual spelling to each of its candidates."""
_CROSSING_COST = 0.8
"""In measures of notes. A shorter stay on the other side is a matter of single spellings."""


@dataclass(frozen=True, eq=False)
class SpelledKeys:
    """Each measure's key on one enharmonic side. Arrays are by measure."""

    fifths: Ints
    """The signature that each measure's key would have, however many signs that takes."""
    minor: Ints
    home: Key
    written: Ints | None
    """The file's signatures, where they are evidence."""
    symbol_shifts: Ints
    """By chord symbol: what takes it to the side of its passage."""


@cache
def spelled_key(fifths: int, minor: int) -> Key:
    return key_of(int(fifths), "minor" if minor else "major")


def both_sides(keys: Ints) -> Ints:
    """A new last axis: the signature of each sounding key on its flat side and its sharp side."""
    flat = FLATTEST_KEY + (keys - FLATTEST_KEY) % 12
    return np.stack([flat, flat + ENHARMONIC], axis=-1)


def usual_spelling(fifths_class: Ints, fifths: Ints, minor: Ints) -> Ints:
    """Within E♭ to G♯ for C major, and B♭ to D♯ for A minor."""
    flattest = fifths - 3 + minor
    return np.asarray(flattest + (fifths_class - flattest) % 12)


def steady_sides(fifths: Ints, chances: Floats, crossing_cost: float) -> Ints:
    """The likeliest sides. Sides are renumbered so that a path changes only where it crosses."""
    swapped = np.cumsum(np.abs(np.diff(fifths[:, 0], prepend=fifths[0, 0])) > 6) % 2
    gains = np.where(swapped[:, None], chances[:, ::-1], chances)
    return steadiest(gains, np.full(len(gains), crossing_cost)) ^ swapped


def side_votes(slices: Slices, spellings: Ints, keys: Ints) -> Floats:
    """Measures by sides: the share of the notes that are spelled as on that side of the key."""
    measure = slices.measure
    flat_key = both_sides(keys)[measure, 0]
    sharp = spellings > usual_spelling(slices.fifths_class, flat_key, keys[measure] // 12)
    votes = np.bincount(2 * measure + sharp, minlength=2 * len(keys)).reshape(-1, 2)
    return np.asarray(votes / votes.sum(axis=1, keepdims=True).clip(min=1))


def written_sides(slices: Slices, spellings: Ints, keys: Ints) -> Ints:
    """Each measure's key as a signature, on the side on which most of its notes are spelled."""
    fifths, votes = both_sides(keys), side_votes(slices, spellings, keys)
    return fifths[np.arange(len(keys)), steady_sides(fifths, votes, _CROSSING_COST)]
