"""A metre and a tempo for each section, from the network's opinions at every onset."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Float32s
from spellwright.transcription.music import Metre
from spellwright.transcription.timing.beats.network import METRES, PERIODS

_BLOCK = 16
"""Onsets that count as one opinion, since neighbours were heard in the same context."""
_DOUBT = 0.1
"""Added to a block's sum of chances, so that no one block can rule a choice out."""
_METRE_CHANGE_COST = 40.0
_MOST_METRES, _LEAST_METRE_CHANCE = 3, 0.08
"""Each metre that is tried takes two more hearings."""
_TEMPO_STEP_COST, _NEW_TEMPO_COST = 1.0, 12.0
"""By the square of the step, and at most: a tempo drifts, but a section may start afresh."""
_NEAR_BEATS = 8
_NEAR_PERIODS = 2
"""Steps on each side of the chosen period over which it is refined."""


def likely_metres(chances: Float32s) -> list[tuple[list[Metre], float]]:
    """A few guesses at the metre of each onset, with the chance of each."""
    usual = np.exp(chances).mean(axis=0)
    likely = [at for at in np.argsort(-usual)[:_MOST_METRES] if usual[at] >= _LEAST_METRE_CHANCE]
    guesses = [([METRES[at]] * len(chances), float(usual[at])) for at in likely]
    changing = steady_metres(chances)
    return [*guesses, (changing, guesses[0][1])] if len(set(changing)) > 1 else guesses


def steady_metres(chances: Float32s) -> list[Metre]:
    """From log probabilities, (onsets, metres)."""
    costs = _METRE_CHANGE_COST * (1 - np.eye(len(METRES)))
    return [METRES[index] for index in _steadiest(chances, costs)]


def steady_periods(chances: Float32s) -> Floats:
    """(onsets,) The length of a beat in seconds, from log probabilities, (onsets, periods)."""
    steps = np.abs(np.arange(len(PERIODS))[:, None] - np.arange(len(PERIODS)))
    apart = steps[_steadiest(chances, np.minimum(_TEMPO_STEP_COST * steps**2, _NEW_TEMPO_COST))]
    near = np.exp(chances) * (apart <= _NEAR_PERIODS) + _DOUBT * (apart == 0)
    periods: Floats = np.exp(near @ np.log(PERIODS) / near.sum(axis=1))
    return periods


def periods_at(onsets: Floats, beats: Floats) -> Floats:
    """(onsets,) The usual length of the beats around each. Both are in seconds."""
    lengths = np.pad(np.diff(beats), _NEAR_BEATS, mode="symmetric")
    usual = np.median(sliding_window_view(lengths, 2 * _NEAR_BEATS + 1), axis=1)
    return np.interp(onsets, beats[:-1], usual)


def _steadiest(chances: Float32s, costs: Floats) -> Ints:
    """(onsets,) The best choice for each block, where each change of choice has a cost."""
    blocks = np.log(np.add.reduceat(np.exp(chances), np.arange(0, len(chances), _BLOCK)) + _DOUBT)
    totals, trail = blocks[0], []
    for block in blocks[1:]:
        options = totals - costs
        trail.append(options.argmax(axis=1))
        totals = options.max(axis=1) + block
    chosen = [totals.argmax()]
    for before in reversed(trail):
        chosen.append(before[chosen[-1]])
    return np.repeat(chosen[::-1], _BLOCK)[: len(chances)]
