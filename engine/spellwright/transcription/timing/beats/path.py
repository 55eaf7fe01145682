"""The likeliest run of beats through a performance, by the Viterbi algorithm.

A state is a candidate for a beat, the step that led to it, and its place in the measure. A step
comes from an earlier candidate and spans one beat, or several where no note marks those between.
Scores are roughly log probabilities, with weights chosen on generated performances.
`networks.chain` does not serve, since a step may skip candidates, and a run may start at any.
"""

from typing import NamedTuple

import numpy as np

from spellwright.model.notes import Bools, Floats, Ints

_EARLIER, _STEPS_KEPT = 24, 12
"""The candidates that a step may come from, and how many of the best steps are followed."""
_STRAYING_COST, _STRICT_STRAYING_COST = 6.0, 24.0
"""By the square of the logarithm of a beat's length over the expected one."""
_CHANGE_COST, _CHANGE_SCALE = 4.0, 0.12
"""A change of tempo follows Student's t, whose heavy tails allow for fermatas."""
_SILENT_BEAT_COST = 2.0
_LONGEST_SILENCE = 64
"""Beats. A recorder that was left running should not fill pages with rests."""
_ODD_MEASURE_COST = 18.0
"""For a measure that is cut short."""
_IMPOSSIBLE = -1e9


class Candidates(NamedTuple):
    """The moments that may be beats. All are (candidates,), but for `scores`."""

    seconds: Floats
    scores: Floats
    """(candidates, places) The gain from each being that beat of its measure."""
    period: Floats
    """The expected length of a beat."""
    beats: Ints
    """The beats in a measure."""
    downbeat: Bools
    """Those that the user has said start a measure."""
    may_cut: Bools
    """Those that may start a measure before the last one is full."""


class Path(NamedTuple):
    """Every beat, including those on which no note is struck. The arrays are (beats,)."""

    seconds: Floats
    place: Ints
    """Counted from 0 at the downbeat."""


def best_beats(candidates: Candidates, strict: bool) -> Path:
    """`strict` says that the user has set the length of the beat, whatever the network hears."""
    seconds, count = candidates.seconds, candidates.beats
    origins, spans, tempos, step_scores = _steps(candidates, strict)
    size, places = candidates.scores.shape
    place, step = np.arange(places), np.arange(_STEPS_KEPT)[:, None]
    scores = np.where(place < count[:, None], candidates.scores, _IMPOSSIBLE)
    scores[candidates.downbeat, 1:] = _IMPOSSIBLE
    change = (tempos[:, :, None] - tempos[origins]) / _CHANGE_SCALE
    # (candidates, steps, steps before)
    moves = step_scores[:, :, None] - _CHANGE_COST * np.log1p(change**2 / 2)
    # (candidates, steps, places) The place that a step must have come from.
    sources = (place - spans[:, :, None]) % count[origins][:, :, None]
    totals = np.empty((size, _STEPS_KEPT, places))
    came_by = np.zeros(totals.shape, np.int8)
    totals[0] = scores[0]
    marks = np.cumsum(candidates.downbeat)
    opening = _unreached(seconds - seconds[0], candidates.period, marks - candidates.downbeat)
    for index in range(1, size):
        options = totals[origins[index]] + moves[index][:, :, None]  # (steps, steps before, places)
        best, source = options.max(axis=1), sources[index]
        arriving = best[step, source]
        if candidates.may_cut[index]:
            cut = best.max(axis=1) - _ODD_MEASURE_COST
            source[:, 0] = np.where(cut > arriving[:, 0], best.argmax(axis=1), source[:, 0])
            arriving[:, 0] = np.maximum(cut, arriving[:, 0])
        came_by[index] = np.where(
            arriving < opening[index], -1, options.argmax(axis=1)[step, source]
        )
        totals[index] = np.maximum(arriving, opening[index]) + scores[index]
    later = marks[-1] - marks
    endings = totals + _unreached(seconds[-1] - seconds, candidates.period, later)[:, None, None]
    index, taken, at = map(int, np.unravel_index(endings.argmax(), endings.shape))
    beats = [(seconds[index], at)]
    while index and came_by[index, taken, at] >= 0:
        origin, span = origins[index, taken], spans[index, taken]
        taken, at = came_by[index, taken, at], sources[index, taken, at]
        between = np.linspace(seconds[origin], seconds[index], span + 1)
        beats += [(between[n], (at + n) % count[origin]) for n in reversed(range(span))]
        index = origin
    times, numbers = zip(*reversed(beats), strict=True)
    return Path(np.array(times), np.array(numbers))


def _unreached(seconds: Floats, period: Floats, marks: Ints) -> Floats:
    """The score for leaving some seconds at either end without beats. None may hold a mark."""
    return np.where(marks > 0, _IMPOSSIBLE, -2 * _SILENT_BEAT_COST * np.floor(seconds / period))


def _steps(candidates: Candidates, strict: bool) -> tuple[Ints, Ints, Floats, Floats]:
    """(candidates, steps) four times: each step's origin, beats, log period and score."""
    seconds, period = candidates.seconds, candidates.period
    index = np.arange(len(seconds))[:, None]
    origins = np.repeat(index - 1 - np.arange(_EARLIER), 3, axis=1)
    last_mark = np.maximum.accumulate(np.where(candidates.downbeat, index[:, 0], 0))
    allowed = origins >= np.append(0, last_mark[:-1])[:, None]
    origins = origins.clip(0)
    gaps = (seconds[:, None] - seconds[origins]).clip(1e-3)
    expected = np.sqrt(period[:, None] * period[origins])
    gaps = np.minimum(gaps, _LONGEST_SILENCE * expected)
    spans = np.round(gaps / expected).astype(np.int64) + np.tile([-1, 0, 1], _EARLIER)
    allowed &= spans > 0
    spans = spans.clip(1)
    tempos = np.log(gaps / spans / expected)
    straying = _STRICT_STRAYING_COST if strict else _STRAYING_COST
    scores = -straying * tempos**2 - _SILENT_BEAT_COST * (spans - 1)
    scores[~allowed] = _IMPOSSIBLE
    promise = scores + candidates.scores.max(axis=1).clip(max=3)[origins]
    kept = index, np.argsort(-promise, axis=1, kind="stable")[:, :_STEPS_KEPT]
    return origins[kept], spans[kept], tempos[kept], scores[kept]
