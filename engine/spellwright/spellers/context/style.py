"""What kind of piece it is. Plain styles seldom cross sides or change signature."""

from typing import NamedTuple

import numpy as np

from spellwright.harmony.measure_keys import ROTATIONS
from spellwright.model.notes import Bools, Ints
from spellwright.music.slices import Texture
from spellwright.networks.arrays import Float32s, one_hot, shares
from spellwright.theory.keys import Key

_RUN, _ATONAL, _FEW_CHORDS = 24, 0.235, 0.2
"""Of runs of 24 random notes, 0.26 lie outside the scale that fits best; of a row, 0.42."""
_DENSE = 0.35
"""A measure with this share of notes outside its key is near the 5 in 12 of no key at all."""


class Style(NamedTuple):
    """How adventurous a piece is. Each rate is about 0.5 in a Romantic song."""

    chromatic: float
    dense: float
    """In measures full of chromatic notes."""
    restless: float
    roaming: float
    far_flung: float


def style_of(counts: Float32s, keys: Ints, home: Key) -> Style:
    """From each measure's notes by pitch class and its sounding key."""
    foreign = (shares(counts) * ((np.arange(12) - keys[:, None] + 1) % 12 > 6)).sum(axis=1)
    leaps = np.abs((np.diff(keys, prepend=keys[0]) + 6) % 12 - 6)
    from_home = np.abs((keys - home.signature + 6) % 12 - 6)
    rates = [4 * foreign, foreign > _DENSE, 8 * (leaps > 3), from_home > 2, from_home > 4]
    return Style._make(np.sqrt(np.mean(rates, axis=1)).tolist())


def is_atonal(texture: Texture, in_chords: Bools) -> bool:
    """Whether the music keeps to no scale for long, and few of its slices are in common chords."""
    struck = np.nonzero(texture.struck)[1]
    if len(struck) < 12 or in_chords.mean() > _FEW_CHORDS:
        return False
    run = min(_RUN, len(struck))
    runs = one_hot(struck[: len(struck) // run * run], 0, 11).reshape(-1, run, 12).sum(axis=1)
    in_best_scale = runs[:, ROTATIONS[:, :7]].sum(axis=2).max(axis=1)
    return bool(1 - in_best_scale.mean() / run > _ATONAL)
