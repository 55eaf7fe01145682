"""Learns how a tone's spelling depends on its neighbours', and on a pin nearby.

The works must be new to the note network, or its scores would look better than they are.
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
from spellwright.spellers.context import agreement
from spellwright.spellers.context.agreement import UNRELATED, WIDEST, interval_index
from spellwright.spellers.context.note_network import NoteScorer, usual_spellings
from training.context.keyed import Keyed, keyed, likely_sides
from training.data import textbook
from training.data.progressions import progressions
from training.fitting import as_arrays, fit

_STEPS_OUT = torch.tensor(steps(np.arange(-WIDEST, WIDEST + 1), -WIDEST, WIDEST))
_RELIABLE = 0.15
"""Below this a work's spelling follows no key."""
_PIN_REACH = 60
"""In tones to either side of a misjudged one."""


def train(
    works: Sequence[Keyed],
    key_weights: Weights,
    side_weights: Weights,
    note_weights: Weights,
    random: Generator,
) -> Weights:
    exercises = textbook.exercises(300, random) + progressions(300, random)
    new = [seen for seen in works if seen.work.held_out and seen.reliability > _RELIABLE]
    new += [keyed(work, key_weights) for work in exercises]
    sided = [replace(seen, spelled=likely_sides(seen, side_weights)) for seen in new]
    among, near_pin = zip(*(_examples(work, note_weights) for work in sided), strict=True)
    trust, intervals = _fit(among, trusts=1)
    pin_trust, pin_intervals = _fit(near_pin, trusts=UNRELATED)
    found = {"trust": trust, "intervals": intervals}
    return as_arrays(found | {"pin_trust": pin_trust, "pin_intervals": pin_intervals})


def _examples(work: Keyed, note_weights: Weights) -> tuple[Any, Any]:
    """Each example is a tone's scores, its kind of trust, its intervals and the right candidate."""
    slices = work.slices
    scores = NoteScorer(note_weights).scores(work.heard, work.spelled, unwatched)
    usual = usual_spellings(slices, work.spelled, np.arange(len(slices)))
    tones = agreement.tones_of(slices, usual, scores)
    truth = np.empty(len(tones.slice), np.int64)
    truth[tones.of_note] = work.truth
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


def _fit(examples: Iterable[Any], trusts: int) -> tuple[Tensor, Tensor]:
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
        pull = table().gather(0, index[batch].flatten()).view(index[batch].shape).sum(dim=2)
        total = scores[batch] * parameters["trust"][kinds[batch], None] + pull
        penalty = 5 * parameters["own"].square().sum() / len(answers)
        return functional.cross_entropy(total, answers[batch]) + penalty

    fit(parameters, loss, 600, 0.03)
    return parameters["trust"], table()
