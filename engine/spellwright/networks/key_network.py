"""The network that hears the key of every measure, on two levels.

It scores the profiles as seen from each of the 12 signatures, which makes it the same in every
transposition. Several networks, trained apart, are averaged.
"""

import numpy as np

from spellwright.model.analysis import Progress
from spellwright.networks.arrays import ROTATIONS, Float32s, Weights, dense, softmax

LEVELS = PASSING, SECTION = 0, 1
DILATIONS = (1, 2, 4, 8, 16, 1)
"""How far each layer of the network looks to either side, in measures."""
MEMBERS = "members."
"""Starts the name of each array that has one entry for each network."""
_CHUNK = 512


def key_scores(profiles: Float32s, weights: Weights, progress: Progress) -> Float32s:
    """Measures by levels by keys: the log of each chance, before smoothing."""
    margin = sum(DILATIONS)
    layers = {name.removeprefix(MEMBERS): weights[name] for name in weights if MEMBERS in name}
    members = [dict(zip(layers, own, strict=True)) for own in zip(*layers.values(), strict=True)]
    parts = []
    for start in range(0, len(profiles), _CHUNK):
        progress(start / len(profiles))
        first = max(0, start - margin)
        chunk = profiles[first : start + _CHUNK + margin]
        rotated = chunk[:, :, ROTATIONS].transpose(0, 2, 1, 3).reshape(len(chunk) * 12, -1)
        scores = np.mean([_network(rotated, member) for member in members], axis=0)
        parts.append(scores[start - first :][:_CHUNK])
    return np.log(softmax(np.concatenate(parts)))


def _network(rotated: Float32s, weights: Weights) -> Float32s:
    """Gated convolutions along the measures. Each also sees the strongest of the 12 rivals."""
    hidden = np.maximum(dense(rotated, weights, "profiles"), 0)
    for layer, dilation in enumerate(DILATIONS):
        before, here, after = weights[f"mix{layer}"]
        offset = 12 * dilation
        strongest = hidden.reshape(-1, 12, hidden.shape[1]).max(axis=1)
        mixed = hidden @ here + dense(strongest, weights, f"rivals{layer}").repeat(12, axis=0)
        mixed[offset:] += hidden[:-offset] @ before
        mixed[:-offset] += hidden[offset:] @ after
        values, gates = np.split(mixed, 2, axis=1)
        hidden += values / (1 + np.exp(-gates.clip(min=-60)))
    by_signature = dense(hidden, weights, "key").reshape(-1, 12, 2 * len(LEVELS))
    return by_signature.transpose(0, 2, 1).reshape(-1, len(LEVELS), 24)
