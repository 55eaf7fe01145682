"""The few array operations that the models share."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spellwright.model.notes import Ints

Float32s = NDArray[np.float32]
Weights = Mapping[str, Float32s]

ROTATIONS = (np.arange(12)[:, None] + np.arange(12)) % 12
"""Row r lists the pitch classes from r on."""
IMPOSSIBLE = -1e4
"""A score that rules a choice out and still adds up without overflow."""


def dense(inputs: Float32s, weights: Weights, layer: str) -> Float32s:
    """One linear layer. Training calls it on tensors, so it uses operators alone."""
    return inputs @ weights[layer] + weights[f"{layer}_bias"]


def rectified(inputs: Float32s, weights: Weights, layer: str) -> Float32s:
    return dense(inputs, weights, layer).clip(0, np.inf)  # With one bound, NumPy is slower.


def columns(features: Mapping[str, ArrayLike]) -> Float32s:
    """Named features, each with one or more values a row, side by side: rows by values."""
    parts = [np.asarray(feature) for feature in features.values()]
    return np.concatenate([part.reshape(len(part), -1) for part in parts], axis=1, dtype=np.float32)


def stacked(features: Mapping[str, ArrayLike], axis: int = -1) -> Float32s:
    """Named features of one shape, along a new axis."""
    return np.stack(list(features.values()), axis=axis, dtype=np.float32)


def softmax(scores: Float32s) -> Float32s:
    """Chances along the last axis."""
    odds = scores.T.copy()  # NumPy is slow to reduce a short last axis.
    odds -= odds.max(axis=0)
    np.exp(odds.clip(-60, 0, out=odds), out=odds)
    odds /= odds.sum(axis=0)
    return odds.T


def shares(amounts: ArrayLike) -> Float32s:
    """Scale the last axis to a sum of 1. Where there is nothing, it stays 0."""
    values = np.asarray(amounts, np.float32).clip(min=0)
    result: Float32s = values / (values.sum(axis=-1, keepdims=True) + np.float32(1e-4))
    return result


def one_hot(values: Ints, lowest: int, highest: int) -> Float32s:
    """A new last axis that marks each value. Values out of range count as the nearest end."""
    marks = np.eye(highest - lowest + 1, dtype=np.float32)
    return marks.take(values - lowest, axis=0, mode="clip")


def steps(values: Ints, lowest: int, highest: int) -> Float32s:
    """A new last axis of steps from 0 out to each value, so that rare values borrow from near."""
    span = np.arange(lowest, highest + 1)
    rungs = span[span != 0]
    marks: Float32s = (span[:, None] * np.sign(rungs) >= np.abs(rungs)).astype(np.float32)
    return marks.take(values - lowest, axis=0, mode="clip")


def perceptron(values: Float32s, layers: Weights) -> Float32s:
    """A matrix `layer0`, `layer1`... for each layer, with its bias. Hidden layers are rectified."""
    for index in range(len(layers) // 2):
        values = dense(values.clip(min=0) if index else values, layers, f"layer{index}")
    return values
