"""From an estimate to how sure each spelling is, and its runner-up."""

from typing import NamedTuple

import numpy as np

from spellwright.model.notes import Bools, Floats, Ints
from spellwright.networks.arrays import Weights, softmax
from spellwright.spellers.context.estimate import Estimate
from spellwright.theory.pitch import ENHARMONIC, FLATTEST, SHARPEST


class NoteFindings(NamedTuple):
    """How sure each spelling is. By struck note, but `side_doubt` is by measure."""

    candidates: Ints
    chances: Floats
    confidence: Floats
    runners_up: Ints
    side_doubt: Floats


def note_findings(estimate: Estimate, weights: Weights) -> NoteFindings:
    """A note is wrong if it is misjudged, or if its whole passage lies on the wrong side."""
    tones, measure = estimate.tones, estimate.texture.measure
    alone, together = weights["blend"]
    # The more chromatic the piece, the more freely its composer spells.
    note_trust, side_trust = np.exp(weights["freedom"] * (0.5 - estimate.style.chromatic))
    scores = note_trust * (alone * estimate.pulled + together * estimate.agreed)
    on_side = softmax(scores)[tones.of_note].astype(np.float64)

    sure = estimate.sides.confidence.clip(1e-6, 1 - 1e-6)
    slope, offset = weights["side_odds"]
    side_doubt = 1 / (1 + np.exp(side_trust * (slope * np.log(sure / (1 - sure)) + offset)))
    flatter, usual, sharper = on_side.T
    crossed = np.where(
        estimate.frames.fifths[measure, None] > 0,
        np.stack([flatter + usual, sharper, 0 * usual], axis=1),
        np.stack([0 * usual, flatter, usual + sharper], axis=1),
    )
    chances = on_side + side_doubt[measure, None] * (crossed - on_side)

    candidates = tones.candidates[tones.of_note]
    usable = (candidates >= FLATTEST) & (candidates <= SHARPEST)
    won = candidates == estimate.spellings[:, None]
    chances = np.where(estimate.pinned[:, None], won, (chances + 1e-9) * usable)
    chances /= chances.sum(axis=1, keepdims=True).clip(min=1e-9)
    # Doubt about the side can tip a close call, yet the note must stay with its passage: a draw.
    chances = with_draws(chances, won)
    confidence = np.where(estimate.pinned, 1.0, (chances * won).sum(axis=1))

    # Among equals the plainer spelling is the runner-up, and it may lie beyond the candidates.
    rivals = estimate.spellings[:, None] + ENHARMONIC * np.array([-2, -1, 1, 2])
    merit = ((rivals[:, :, None] == candidates[:, None]) * chances[:, None]).sum(axis=2)
    merit -= 1e-10 * np.abs(rivals - 2) + ((rivals < FLATTEST) | (rivals > SHARPEST)) * 2
    runners_up = rivals[np.arange(len(rivals)), merit.argmax(axis=1)]
    return NoteFindings(candidates, chances, confidence, runners_up, side_doubt)


def with_draws(chances: Floats, won: Bools) -> Floats:
    """Where a winner is not the likeliest, it shares the first place."""
    drawn = won | (chances > (chances * won).sum(axis=1, keepdims=True))
    sharers = drawn.sum(axis=1, keepdims=True).clip(min=1)
    return np.where(drawn, (chances * drawn).sum(axis=1, keepdims=True) / sharers, chances)
