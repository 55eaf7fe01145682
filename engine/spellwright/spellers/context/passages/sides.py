"""The signature of every measure and the enharmonic side of its key: D♭ or C♯ major."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spellwright.model.analysis import Progress, stage
from spellwright.model.notes import Floats, Ints
from spellwright.networks import chain
from spellwright.spellers.context.frames import both_sides, spelled_key, steady_sides
from spellwright.spellers.context.passages.potentials import SIGNATURES, Potentials
from spellwright.theory.keys import MOST_SHARPS, Key

_SIDE_CHANGE_COST = 0.1
"""In measures that must gain by the change. It stops flicker where the chances are even."""
_SIGNATURE_CHANGE_COST = 1.0
_UNLIKELY_BARLINE_COST = 0.5
"""For each unit of log odds. It moves a change to the likeliest barline nearby."""
_BLOCK = 256


class Sides(NamedTuple):
    """What is chosen for each measure, and the spelled key of the piece."""

    fifths: Ints
    confidence: Floats
    """That each measure is on the right side of the key of the piece."""
    signatures: Ints
    home: Key


def homes(key: int) -> list[Key]:
    """The ways to write a sounding key with a real signature."""
    sides = both_sides(np.array(key))
    return [spelled_key(fifths, key // 12) for fifths in sides if abs(fifths) <= MOST_SHARPS]


def choose_sides(
    keys: Ints, by_home: Mapping[Key, Potentials], written: Ints | None, progress: Progress
) -> Sides:
    """`keys` are the sounding keys. The likeliest of the spellings of the home key is taken."""
    outcomes = []
    for index, (home, odds) in enumerate(by_home.items()):
        share = stage(progress, index / len(by_home), (index + 1) / len(by_home))
        found = _chances(odds, share) if written is None else side_chances(odds, written, share)
        outcomes.append((*found, home))
    chances, _, home = max(outcomes, key=lambda outcome: outcome[1])

    on_side = chances.sum(axis=2) if written is None else chances
    fifths, here = both_sides(keys), np.arange(len(keys))
    side = steady_sides(fifths, on_side, _SIDE_CHANGE_COST)
    if written is None:
        # The signatures must suit the sides that were chosen, even where those were close calls.
        written = _steady_signatures(chances[here, side] / (on_side[here, side, None] + 1e-30))
    return Sides(fifths[here, side], on_side[here, side], written, home)


def side_chances(odds: Potentials, signatures: Ints, progress: Progress) -> tuple[Floats, float]:
    """Measures by sides, given the signatures; and the log of the summed odds of all paths."""
    state, here = signatures - SIGNATURES[0], np.arange(len(signatures))
    before = state[np.maximum(here - 1, 0)]
    scores = odds.states[here, :, state]
    scores[0] += odds.opening[0, :, state[0]]
    change = odds.leaving[here, before] + odds.entering[here, state] + odds.jumps[before, state]
    changes = (state != before)[:, None, None]
    moves = np.where(changes, odds.changing + change[:, None, None], odds.keeping)
    return chain.marginals(scores, np.exp(moves, dtype=np.float64).__getitem__, progress)


def _chances(odds: Potentials, progress: Progress) -> tuple[Floats, float]:
    """Measures by sides by signatures; and the log of the summed odds of all paths."""
    kept = np.eye(len(SIGNATURES))
    jumps = np.exp(odds.jumps) * (1 - kept)
    states = 2 * len(SIGNATURES)

    @lru_cache(maxsize=1)
    def block(number: int) -> Floats:
        keeping, changing, leaving, entering = (
            np.exp(part[number * _BLOCK :][:_BLOCK], dtype=np.float64)
            for part in (odds.keeping, odds.changing, odds.leaving, odds.entering)
        )
        changes = leaving[:, :, None] * entering[:, None] * jumps
        moves = changing[:, :, None, :, None] * changes[:, None, :, None]
        same = np.arange(len(SIGNATURES))
        moves[:, :, same, :, same] = keeping
        return np.asarray(moves.reshape(-1, states, states))

    scores = odds.states.copy()
    scores[0] += odds.opening[0]
    chances, total = chain.marginals(
        scores.reshape(-1, states), lambda m: block(m // _BLOCK)[m % _BLOCK], progress
    )
    return chances.reshape(scores.shape), total


def _steady_signatures(chances: Floats) -> Ints:
    """From measures by signatures. A change costs more where the chances hardly move."""
    moved = np.abs(np.diff(chances, axis=0, prepend=chances[:1])).sum(axis=1) / 2
    costs = _SIGNATURE_CHANGE_COST - _UNLIKELY_BARLINE_COST * np.log(moved + 1e-6)
    return np.asarray(SIGNATURES[chain.steadiest(chances, costs)])
