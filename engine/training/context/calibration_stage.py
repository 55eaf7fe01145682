"""Fits the few numbers that turn scores into honest chances, on held-out pieces."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from spellwright.harmony.heard_score import HeardScore
from spellwright.marking.accuracy import best_shift
from spellwright.model.analysis import unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Floats
from spellwright.networks.arrays import Weights
from spellwright.networks.harmony_network import SECTION
from spellwright.networks.weights import load
from spellwright.spellers.context.confidence import note_findings, of_sections
from spellwright.spellers.context.estimate import Estimate, Model, estimate_of
from training.context import side_stage
from training.context.keyed import Keyed
from training.data.corpora import Piece, some
from training.fitting import as_arrays, descend, log


def train(
    pieces: Sequence[Keyed], labelled: Sequence[Piece], size: float, random: Generator
) -> Weights:
    """On the notes of `pieces` and the keys of `labelled`, where they are held out.

    The shipped side model has learned from all composers, and would look surer on them than it is
    on new ones. So one that has not seen them stands in for it.
    """
    for_notes = some([seen.piece for seen in pieces if seen.piece.held_out], "held-out composer")
    for_keys = [p for p in labelled if p.held_out and not p.analysed and p.keys.any()]
    for_keys = some(for_keys, "held-out section keys")
    sides = side_stage.train([seen for seen in pieces if not seen.piece.held_out], size, random)
    model = Model(sides, load("context/notes"), load("context/agreement"), {})
    return as_arrays({**_for_notes(_runs(for_notes, model)), **_for_keys(_runs(for_keys, model))})


def _runs(pieces: Sequence[Piece], model: Model) -> list[tuple[Piece, Estimate]]:
    keys = load("context/harmony")
    return [
        (piece, estimate_of(HeardScore(piece.notes, given, keys), Corrections(), model, unwatched))
        for piece in pieces
        for given in (None, tuple(piece.signatures.tolist()))
    ]


def _for_notes(runs: list[tuple[Piece, Estimate]]) -> Weights:
    right = np.concatenate([_right_notes(*run) for run in runs])

    def weights(values: Floats) -> dict[str, Any]:
        return {"blend": values[:2], "side_odds": values[2:4], "freedom": values[4:]}

    def note_loss(values: Floats) -> float:
        found = [note_findings(estimate, weights(values)).confidence for _, estimate in runs]
        return _log_loss(np.concatenate(found), right)

    log(f"held-out spelling {100 * right.mean():.3f}%")
    return weights(descend(note_loss, [0.3, 0.5, 0.8, 0.2, 0, 0], [0.1, 0.1, 0.1, 0.3, 0.3, 0.3]))


def _for_keys(runs: list[tuple[Piece, Estimate]]) -> Weights:
    labels = np.concatenate([piece.keys[:, SECTION] for piece, _ in runs])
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


def _right_notes(piece: Piece, estimate: Estimate) -> Bools:
    truth = piece.spellings[estimate.slices.rows]
    return np.asarray(estimate.spellings + best_shift(estimate.spellings, truth) == truth)


def _log_loss(confidence: Floats, right: Bools) -> float:
    return float(-np.log(np.where(right, confidence, 1 - confidence).clip(min=1e-5)).mean())
