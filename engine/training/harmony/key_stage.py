"""Fits what turns the network's scores by measure into keys that last, and the key of the piece."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from spellwright.harmony import keys as decoder
from spellwright.harmony.features import measure_profiles
from spellwright.model.analysis import unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats
from spellwright.music.slices import Slices
from spellwright.networks.arrays import Weights
from spellwright.networks.harmony_network import LEVELS, SECTION, measure_scores
from training.data.corpora import Piece, some
from training.fitting import as_arrays, fit, log, scaled

TRUST = (3.0, 1.5)
"""For each level, how much the scores count against the cost of changing key."""


def train(pieces: Sequence[Piece], network: Weights, size: float) -> Weights:
    """The network's weights, with the decoder's."""
    training = [piece for piece in pieces if not piece.held_out]
    checks = [piece for piece in pieces if piece.held_out and piece.keys.any()]
    some([piece for piece in checks if not piece.analysed], "held-out section keys")
    moves = [_moves(training, level) for level in LEVELS]
    weights = {**network, **as_arrays({"moves": moves, "trust": TRUST})}
    passing, section = _agreement(checks, weights)
    log(f"held-out passing keys {passing:.2%}, section keys {section:.2%}")
    return {**weights, **_home(training, weights, size)}


def _chances(slices: Slices, weights: Weights) -> Floats:
    profiles = measure_profiles(slices, None)
    return decoder.local_chances(
        measure_scores(profiles, weights, unwatched).keys, Corrections(), weights, unwatched
    )


def _home(pieces: Sequence[Piece], weights: Weights, size: float) -> Weights:
    """Weighs the evidence for the key of the piece.

    The label is the opening signature's major or minor key, whichever prevails in the first third.
    """
    evidence, labels = [], []
    for piece in pieces:
        slices = Slices(piece.notes)
        chances = _chances(slices, weights)
        pair = piece.signatures[0] % 12 + np.array([0, 12])
        local = piece.keys if piece.keys[:, SECTION].any() else chances
        local = local[:, SECTION, pair]
        prevalence = local[: len(local) // 3 + 1].mean(axis=0) + local[-2:].mean(axis=0) / 3
        if prevalence.max() > 0.15:
            evidence.append(decoder.home_evidence(slices, chances))
            labels.append(pair[prevalence.argmax()])
    evidence, labels = torch.tensor(np.stack(evidence)), torch.tensor(labels)
    parameters = {"home": torch.zeros(2, evidence.shape[2])}

    def loss() -> Tensor:
        scores = torch.einsum("wmkf,mf->wmk", evidence.unflatten(1, (2, 12)), parameters["home"])
        penalty = 5e-4 * parameters["home"].square().sum()
        return functional.cross_entropy(scores.flatten(1), labels) + penalty

    fit(parameters, loss, scaled(200, size), 0.1)
    return as_arrays(parameters)


def _agreement(pieces: Sequence[Piece], weights: Weights) -> Any:
    """For each level, the share of the labelled measures that get their label."""
    labels = np.concatenate([piece.keys for piece in pieces])
    found = np.concatenate([_chances(Slices(piece.notes), weights) for piece in pieces]).argmax(
        axis=2
    )
    return np.take_along_axis(labels, found[..., None], axis=2).sum(axis=(0, 2)) / labels.sum(
        axis=(0, 2)
    )


def _moves(pieces: Sequence[Piece], level: int) -> Any:
    """The log chance of each relation between the keys of successive measures."""
    counts = np.full(48, 0.5)
    for piece in pieces:
        labels = piece.keys[piece.keys[:, level].any(axis=1), level].argmax(axis=1)
        np.add.at(counts, decoder.RELATIONS[labels[:-1], labels[1:]], 1)
    by_mode = counts.reshape(2, 24)
    return np.log(by_mode / by_mode.sum(axis=1, keepdims=True)).ravel()
