"""Makes the notes of a chord or a line agree with each other, and with what the user has pinned.

The note network judges each note alone, so it may leave a chord half in sharps and half in flats.
Here every doubtful tone also weighs the intervals that it would form with its neighbours.
A tone is one pitch class in one slice, so octave doublings are always spelled alike.
"""

from typing import NamedTuple

import numpy as np

from spellwright.model.analysis import Progress
from spellwright.model.notes import Ints
from spellwright.music.slices import NEVER, Slices
from spellwright.networks.arrays import IMPOSSIBLE, Float32s, Weights, softmax
from spellwright.spellers.context.spelled_keys import SHIFTS
from spellwright.theory import pitch

TOGETHER, HELD, UNRELATED = 0, 1, 10
"""Relations between tones. From 2 to 5 a neighbour lies ever further back, from 6 to 9 ahead."""
WIDEST = 19
"""Wider intervals on the line of fifths count as this one."""
DOUBT = 1e-3
"""A tone with less doubt than this is left alone, which spares most of the work."""
_FARTHEST = np.array([1, 3, 8, 24])
"""In slices: where each band of distance ends."""
_SWEEPS = 3
"""Enough for a belief to cross a chord."""
_CHUNK = 4096


class Tones(NamedTuple):
    """The pitch classes struck in each slice, with their candidate spellings."""

    of_note: Ints
    """The tone of each struck note."""
    at: Ints
    """The tone of each slice and pitch class, where there is one."""
    slice: Ints
    fifths_class: Ints
    candidates: Ints
    """Tones by `SHIFTS`, as are the scores."""
    scores: Float32s


def tones_of(slices: Slices, usual: Ints, note_scores: Float32s) -> Tones:
    at = (np.cumsum(slices.struck) - 1).reshape(-1, 12)
    of_note = at[slices.slice, slices.fifths_class]
    struck_in, fifths_class = np.nonzero(slices.struck)
    candidates = np.empty((len(struck_in), len(SHIFTS)), np.int64)
    candidates[of_note] = usual[:, None] + SHIFTS
    sums = np.stack([np.bincount(of_note, column) for column in note_scores.T], axis=1)
    scores = (sums / np.bincount(of_note)[:, None]).astype(np.float32)
    scores[(candidates < pitch.FLATTEST) | (candidates > pitch.SHARPEST)] = IMPOSSIBLE
    return Tones(of_note, at, struck_in, fifths_class, candidates, scores)


def neighbours(slices: Slices, tones: Tones, chosen: Ints) -> tuple[Ints, Ints]:
    """The last and the next tone of every pitch class, and how each is related to the chosen."""
    here, last = tones.slice[chosen], len(slices.time) - 1
    own = (np.arange(len(chosen)), tones.fifths_class[chosen])
    earlier = slices.last_struck[here]
    earlier[own] = np.where(here > 0, slices.last_struck[here - 1, own[1]], -NEVER)
    later = np.where(here[:, None] < last, slices.next_struck[np.minimum(here + 1, last)], NEVER)
    around = np.concatenate([earlier, later], axis=1)
    relations = relation(around - here[:, None])
    held = slices.sounding[here] & ~slices.struck[here]
    relations[:, :12][held] = HELD
    return tones.at[around.clip(0, last), np.arange(24) % 12], relations


def relation(slices_ahead: Ints) -> Ints:
    band = np.searchsorted(_FARTHEST, np.abs(slices_ahead))
    in_reach = np.where(slices_ahead == 0, TOGETHER, band + np.where(slices_ahead < 0, 2, 6))
    return np.where(band < len(_FARTHEST), in_reach, UNRELATED)


def interval_index(relations: Ints, intervals: Ints) -> Ints:
    return np.asarray(relations * (2 * WIDEST + 1) + intervals.clip(-WIDEST, WIDEST) + WIDEST)


def pin_pull(tones: Tones, pinned: Ints, spellings: Ints, weights: Weights) -> Float32s:
    """The scores with pinned tones fixed, and others drawn by the nearest pin that overrules."""
    scores = tones.scores.copy()
    overrules = tones.candidates[pinned, scores[pinned].argmax(axis=1)] != spellings
    if overrules.any():
        places = tones.slice[pinned[overrules]]
        nearest = np.searchsorted((places[1:] + places[:-1]) / 2, tones.slice)
        relations = relation(places[nearest] - tones.slice)
        near = np.flatnonzero(relations != UNRELATED)
        intervals = tones.candidates[near] - spellings[overrules][nearest[near], None]
        scores[near] *= weights["pin_trust"][relations[near], None]
        scores[near] += weights["pin_intervals"][interval_index(relations[near, None], intervals)]
    unwanted = tones.candidates[pinned] != spellings[:, None]
    scores[pinned] = tones.scores[pinned] + IMPOSSIBLE * unwanted
    return scores


def agree(
    slices: Slices, tones: Tones, scores: Float32s, weights: Weights, progress: Progress
) -> Float32s:
    """Scores that take in the neighbours' beliefs, by a few sweeps of mean-field inference.

    Neighbours can talk each other into an error, so the result is averaged with `scores`.
    """
    agreed, beliefs = scores.copy(), softmax(scores)
    doubtful = np.flatnonzero(beliefs.max(axis=1) < 1 - DOUBT)
    for start in range(0, len(doubtful), _CHUNK):
        progress(start / len(doubtful))
        chosen = doubtful[start : start + _CHUNK]
        chosen = chosen[np.argsort(tones.fifths_class[chosen], kind="stable")]
        others, relations = neighbours(slices, tones, chosen)
        intervals = tones.candidates[chosen, :, None, None] - tones.candidates[others][:, None]
        index = interval_index(relations[:, None, :, None], intervals)
        couplings = weights["intervals"][index].reshape(len(chosen), len(SHIFTS), -1)
        own = scores[chosen] * weights["trust"]
        # One pitch class at a time, or two tones could swap sides for ever.
        bounds = np.flatnonzero(np.diff(tones.fifths_class[chosen], prepend=-1, append=12))
        for group in list(map(slice, bounds[:-1], bounds[1:])) * _SWEEPS:
            heard = beliefs[others[group]].reshape(len(others[group]), -1, 1)
            agreed[chosen[group]] = own[group] + (couplings[group] @ heard)[..., 0]
            beliefs[chosen[group]] = softmax(agreed[chosen[group]])
    return (scores + agreed) / 2
