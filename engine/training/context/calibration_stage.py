"""Fits the few numbers that turn scores into honest chances, on held-out works."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spellwright.harmony.heard_score import HeardScore
from spellwright.marking.accuracy import best_shift
from spellwright.model.analysis import unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Floats
from spellwright.networks.arrays import Weights
from spellwright.networks.key_network import SECTION
from spellwright.spellers.context.confidence import note_findings, of_sections
from spellwright.spellers.context.estimate import Estimate, Model, estimate_of
from training.data.works import Work
from training.fitting import as_arrays, descend, say


def train(
    works: Sequence[Work], labelled_works: Sequence[Work], keys: Weights, model: Model
) -> Weights:
    """`works` are new to the note network, and `labelled_works` to the key networks."""
    return as_arrays(
        {**_for_notes(_runs(works, keys, model)), **_for_keys(_runs(labelled_works, keys, model))}
    )


def _runs(works: Sequence[Work], keys: Weights, model: Model) -> list[tuple[Work, Estimate]]:
    return [
        (work, estimate_of(HeardScore(work.notes, given, keys), Corrections(), model, unwatched))
        for work in works
        for given in (None, tuple(work.signatures.tolist()))
    ]


def _for_notes(runs: list[tuple[Work, Estimate]]) -> Weights:
    right = np.concatenate([_right_notes(*run) for run in runs])

    def weights(values: Floats) -> dict[str, Any]:
        return {"blend": values[:2], "side_odds": values[2:4], "freedom": values[4:]}

    def note_loss(values: Floats) -> float:
        found = [note_findings(estimate, weights(values)).confidence for _, estimate in runs]
        return _log_loss(np.concatenate(found), right)

    say(f"held-out spelling {100 * right.mean():.3f}%")
    return weights(descend(note_loss, [0.3, 0.5, 0.8, 0.2, 0, 0], [0.1, 0.1, 0.1, 0.3, 0.3, 0.3]))


def _for_keys(runs: list[tuple[Work, Estimate]]) -> Weights:
    labels = np.concatenate([work.keys[:, SECTION] for work, _ in runs])
    best = [estimate.key_chances[:, SECTION].argmax(axis=1) for _, estimate in runs]
    chosen = np.concatenate(best)
    labelled = labels.any(axis=1)
    right_keys = (chosen == labels.argmax(axis=1))[labelled]

    def key_loss(values: Floats) -> float:
        blend: dict[str, Any] = {"key_blend": values}
        found = [
            of_sections(estimate, keys, blend).chances[np.arange(len(keys)), keys]
            for (_, estimate), keys in zip(runs, best, strict=True)
        ]
        return _log_loss(np.concatenate(found)[labelled], right_keys)

    return {"key_blend": descend(key_loss, [0.8, 0.04], [0.1, 0.02]).astype(np.float32)}


def _right_notes(work: Work, estimate: Estimate) -> Bools:
    truth = work.spellings[estimate.slices.rows]
    return np.asarray(estimate.spellings + best_shift(estimate.spellings, truth) == truth)


def _log_loss(confidence: Floats, right: Bools) -> float:
    return float(-np.log(np.where(right, confidence, 1 - confidence).clip(min=1e-5)).mean())
