"""A simulated user, who knows where the measures start.

The user may take one step for every eight measures, anywhere in the piece. A step halves or doubles
the beat if the number of measures is far off. Otherwise it marks the first downbeat of the longest
wrong stretch, with its metre if that has changed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from benchmarks.downbeats.counting import TOLERANCE, Truth, near
from spellwright.model.notes import Bools, Floats
from spellwright.transcription.options import BEAT_SCALES
from spellwright.transcription.timing.beats.finding import Advice

MEASURES_A_MARK = 8
_WRONG_LEVEL = 1.5
"""With this many times too many or too few measures, the user changes the beat."""


def advise(find: Callable[[Advice], Floats], onsets: Floats, truth: Truth) -> tuple[Advice, int]:
    """What a user says who gives the opening metre and then mends one thing at a time, looking
    at the result each time, and how many steps that takes. A change of beat or metre is a step.
    """
    advice, steps = Advice({0: truth.metres[0]}), 0
    notes = np.abs(truth.seconds[:, None] - onsets).argmin(axis=1)
    scales = {advice.beat_scale}
    while steps < truth.measures // MEASURES_A_MARK:
        found = find(advice)
        ratio = len(found) / len(truth.seconds)
        scale = advice.beat_scale * (2 if ratio > 1 else 0.5)
        if max(ratio, 1 / max(ratio, 1e-9)) > _WRONG_LEVEL and scale in set(BEAT_SCALES) - scales:
            advice = replace(advice, beat_scale=scale)
            scales.add(scale)
        elif (at := _next_mark(found, truth, np.isin(notes, advice.downbeats))) is not None:
            note, metres = int(notes[at]), dict(advice.metres)
            if truth.metres[at] != metres[max(first for first in metres if first <= note)]:
                metres[note] = truth.metres[at]
            advice = replace(advice, downbeats=(*advice.downbeats, note), metres=metres)
        else:
            break
        steps += 1
    return advice, steps


def _next_mark(found: Floats, truth: Truth, marked: Bools) -> int | None:
    """The first downbeat of the longest stretch of wrong measures that has no mark yet."""
    before = np.searchsorted(found, truth.seconds - TOLERANCE)
    right = near(truth.seconds, found) & (np.diff(before, append=before[-1] + 1) <= 1)
    edges = np.flatnonzero(np.diff(~right & ~marked, prepend=False, append=False))
    firsts, stops = edges[::2], edges[1::2]
    return int(firsts[(stops - firsts).argmax()]) if len(firsts) else None
