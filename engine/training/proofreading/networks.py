"""Fitting the proofreader's two networks."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from spellwright.marking.proofreading.surroundings import CANDIDATES, Surroundings
from spellwright.marking.proofreading.suspicion import challenge_of, suspects, usage_features
from spellwright.marking.proofreading.written import WrittenNotes
from spellwright.networks.arrays import Float32s, Weights, perceptron
from training.fitting import as_arrays, fit, layer, say
from training.proofreading.slips import with_slips

_SURROUNDINGS_WIDTHS, _USAGE_WIDTHS = (256, 128), (96, 48)
_BATCH, _EPOCHS = 512, 4
_LEFT_OUT = 0.05
_LEVELS = 255
"""The first network's inputs are kept as bytes, to fit in memory."""
_PLAIN_SHARE = 0.08
"""Of the notes close to their centre, which are nearly never in doubt, only these are kept."""
_CLOSE = 3.5
_SLIPS_AROUND = 0.01


class Examples(NamedTuple):
    """One row a note."""

    features: NDArray[Any]
    answers: NDArray[Any]
    weights: Float32s


def surroundings_examples(pieces: Iterable[WrittenNotes], random: np.random.Generator) -> Examples:
    """The answer is the source's spelling. There are slips around it, as there will be in use."""
    found = []
    for piece in pieces:
        around = Surroundings(with_slips(piece, random, _SLIPS_AROUND))
        offset = piece.spelling - around.middle
        plain = (offset == 0) & (abs(around.middle - around.centre) < _CLOSE)
        kept = ~plain | (random.random(len(piece)) < _PLAIN_SHARE)
        chosen = np.flatnonzero(kept & np.isin(offset, CANDIDATES))
        features = (around.features(chosen) * _LEVELS + 0.5).astype(np.uint8)
        weights = np.where(plain[chosen], 1 / _PLAIN_SHARE, 1).astype(np.float32)
        found.append((features, np.searchsorted(CANDIDATES, offset[chosen]), weights))
    return Examples(*map(np.concatenate, zip(*found, strict=True)))


def usage_examples(
    pieces: Iterable[WrittenNotes], surroundings: Weights, random: np.random.Generator
) -> Examples:
    """The answer is whether a suspected note was planted."""
    found = []
    for piece in pieces:
        spoiled = with_slips(piece, random)
        challenge = challenge_of(spoiled, surroundings)
        chosen = suspects(challenge)
        features = usage_features(spoiled, challenge, chosen).astype(np.float16)
        wrong = (spoiled.spelling != piece.spelling)[chosen].astype(np.float32)
        found.append((features, wrong, np.ones_like(wrong)))
    return Examples(*map(np.concatenate, zip(*found, strict=True)))


def fit_surroundings(examples: Examples, random: np.random.Generator) -> Weights:
    layers = _layers(examples, *_SURROUNDINGS_WIDTHS, len(CANDIDATES))

    def loss() -> torch.Tensor:
        features, answers, weights = _batch(examples, random)
        # Leaving some evidence out keeps the network from learning pieces by heart.
        kept = torch.from_numpy(random.random(features.shape[1], np.float32) > _LEFT_OUT)
        scores = perceptron(features * (kept / (_LEVELS * (1 - _LEFT_OUT))), layers)
        return (cross_entropy(scores, answers, reduction="none") * weights).mean()

    say(f"{len(examples.answers):,} notes")
    fit(layers, loss, int(_EPOCHS * len(examples.answers) / _BATCH), 2e-3, 0.1)
    return as_arrays(layers)


def fit_usage(examples: Examples, random: np.random.Generator) -> Weights:
    layers = _layers(examples, *_USAGE_WIDTHS, 1)

    def loss() -> torch.Tensor:
        features, answers, weights = _batch(examples, random)
        return binary_cross_entropy_with_logits(
            perceptron(features, layers)[:, 0], answers, weights
        )

    say(f"{len(examples.answers):,} suspected notes")
    fit(layers, loss, int(_EPOCHS * len(examples.answers) / _BATCH), 3e-3, 0.1)
    return as_arrays(layers)


def _layers(examples: Examples, *widths: int) -> dict[str, Any]:
    layers: dict[str, Any] = {}
    for index, (inputs, outputs) in enumerate(pairwise([examples.features.shape[1], *widths])):
        layers |= layer(f"layer{index}", inputs, outputs)
    return layers


def _batch(examples: Examples, random: np.random.Generator) -> tuple[Any, Any, Any]:
    drawn = random.integers(len(examples.answers), size=_BATCH)
    features, answers, weights = (torch.from_numpy(column[drawn]) for column in examples)
    return features.float(), answers, weights
