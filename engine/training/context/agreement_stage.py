"""Learns how a tone's spelling depends on its neighbours', and on a pin nearby.

The pieces must be new to the note network, or its scores would look better than they are.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn import functional

from spellwright.model.analysis import unwatched
from spellwright.networks.arrays import Weights, softmax, steps
from spellwright.networks.weights import load
from spellwright.spellers.context import agreement
from spellwright.spellers.context.agreement import UNRELATED, WIDEST, interval_index
from spellwright.spellers.context.note_network import NoteScorer, usual_spellings
from training.context.keyed import Keyed, keyed, likely_sides
from training.exercises.spelling import chords_and_scales, progressions
from training.fitting import as_arrays, fit, scaled

_STEPS_OUT = torch.tensor(steps(np.arange(-WIDEST, WIDEST + 1), -WIDEST, WIDEST))
_RELIABLE = 0.15
"""Below this a piece's spelling follows no key."""
_PIN_REACH = 60
"""In tones to either side of a misjudged one."""


def train(pieces: Sequence[Keyed], size: float, random: Generator) -> Weights:
    exercises = chords_and_scales(scaled(300, size), random) + progressions(
        scaled(300, size), random
    )
    new = [seen for seen in pieces if seen.piece.held_out and seen.reliability > _RELIABLE]
    new += [keyed(piece) for piece in exercises]
    sided = [replace(seen, spelled=likely_sides(seen)) for seen in new]
    among, near_pin = zip(*(_examples(seen) for seen in sided), strict=True)
    trust, intervals = _fit(among, 1, size)
    pin_trust, pin_intervals = _fit(near_pin, UNRELATED, size)
    found = {"trust": trust, "intervals": intervals}
    return as_arrays(found | {"pin_trust": pin_trust, "pin_intervals": pin_intervals})


def _examples(seen: Keyed) -> tuple[Any, Any]:
    """Each example is a tone's scores, its kind of trust, its intervals and the right candidate."""
    slices = seen.slices
    scores = NoteScorer(load("context/notes")).scores(seen.heard, seen.spelled, unwatched)
    usual = usual_spellings(slices, seen.spelled, np.arange(len(slices)))
    tones = agreement.tones_of(slices, usual, scores)
    truth = np.empty(len(tones.slice), np.int64)
    truth[tones.of_note] = seen.truth
    right = tones.candidates == truth[:, None]
    known, answers = (right & (tones.scores > -100)).any(axis=1), right.argmax(axis=1)

    chosen = np.flatnonzero(known & (softmax(tones.scores).max(axis=1) < 1 - agreement.DOUBT))
    others, relations = agreement.neighbours(slices, tones, chosen)
    intervals = tones.candidates[chosen, :, None] - truth[others][:, None]
    index = interval_index(relations[:, None], intervals)
    among = tones.scores[chosen], 0 * chosen, index, answers[chosen]

    # Users pin the notes that were misjudged.
    pins = np.flatnonzero(known & (tones.scores.argmax(axis=1) != answers))
    offsets = np.delete(np.arange(-_PIN_REACH, _PIN_REACH + 1), _PIN_REACH)
    pin, tone = np.repeat(pins, len(offsets)), (pins[:, None] + offsets).ravel()
    inside = (tone >= 0) & (tone < len(truth))
    pin, tone = pin[inside], tone[inside]
    relations = agreement.relation(tones.slice[pin] - tones.slice[tone])
    pin, tone, relations = (
        x[known[tone] & (relations != UNRELATED)] for x in (pin, tone, relations)
    )
    index = interval_index(relations[:, None], tones.candidates[tone] - truth[pin, None])
    return among, (tones.scores[tone], relations, index[..., None], answers[tone])


def pulled(scores: Tensor, trust: Tensor, intervals: Tensor, index: Tensor) -> Tensor:
    """What `agree` and `pin_pull` make of a tone whose neighbours are beyond doubt."""
    pull = intervals.gather(0, index.flatten()).view(index.shape).sum(dim=2)
    return scores * trust[:, None] + pull


def _fit(examples: Iterable[Any], trusts: int, size: float) -> tuple[Tensor, Tensor]:
    """Logistic regression. Each relation's table is a slope that all share plus its own entries."""
    scores, kinds, index, answers = (
        torch.tensor(np.concatenate(p)) for p in zip(*examples, strict=True)
    )
    parameters = {
        "trust": torch.full((trusts,), 0.7),
        "own": torch.zeros(UNRELATED, 2 * WIDEST + 1),
        "slope": torch.zeros(2 * WIDEST),
        "strength": torch.ones(UNRELATED, 1),
    }

    def table() -> Tensor:
        related = parameters["own"] + parameters["strength"] * (_STEPS_OUT @ parameters["slope"])
        return functional.pad(related, (0, 0, 0, 1)).flatten()

    def loss() -> Tensor:
        batch = torch.randint(len(answers), (2048,))
        total = pulled(scores[batch], parameters["trust"][kinds[batch]], table(), index[batch])
        penalty = 5 * parameters["own"].square().sum() / len(answers)
        return functional.cross_entropy(total, answers[batch]) + penalty

    fit(parameters, loss, scaled(600, size), 0.03)
    return parameters["trust"], table()
