"""The network that hears, in each frame, the key, the chord, its bass and whether it is new.

It keeps one hidden vector for each of the 12 fifths classes and treats them all alike, so it is
the same in every transposition.
"""

from typing import NamedTuple

import numpy as np

from spellwright.networks.arrays import Float32s, Weights
from spellwright.theory.chords import QUALITIES

DILATIONS = (1, 2, 4, 8, 16, 3, 1)
"""How far each layer looks to either side, in frames."""
EXCHANGES = (1, 3, 5)
"""The layers after which the 12 classes tell each other what they have found."""
OFFSETS = (np.arange(12)[:, None] - np.arange(12)) % 12
"""How far each class lies from each other one."""
KEY, CHORD = slice(0, 2), slice(2, 2 + len(QUALITIES))
BASS, CHANGE = CHORD.stop, CHORD.stop + 1
"""The columns of the last layer."""
_CHUNK = 768
"""In frames. More would no longer fit in the processor's cache."""


class Features(NamedTuple):
    """One row a frame."""

    profiles: Float32s
    """(frames, profiles, 12)."""
    facts: Float32s
    """(frames, facts)."""


class FrameScores(NamedTuple):
    """Log odds, one row a frame."""

    keys: Float32s
    """(frames, 24)."""
    chords: Float32s
    """(frames, qualities * 12 roots)."""
    basses: Float32s
    """(frames, 12)."""
    changes: Float32s
    """(frames,): that a chord or an inversion starts here."""


def frame_scores(features: Features, weights: Weights) -> FrameScores:
    turned = {name: _for_all_classes(weights[name]) for name in weights if "by_interval" in name}
    margin, frames = sum(DILATIONS), len(features.facts)
    parts = []
    for start in range(0, frames, _CHUNK):
        span = slice(max(0, start - margin), start + _CHUNK + margin)
        outputs = _network(features.profiles[span], features.facts[span], {**weights, **turned})
        parts.append(outputs[start - span.start :][:_CHUNK])
    by_class = np.concatenate(parts).transpose(0, 2, 1)
    return FrameScores(
        keys=by_class[:, KEY].reshape(frames, -1),
        chords=by_class[:, CHORD].reshape(frames, -1),
        basses=by_class[:, BASS],
        changes=by_class[:, CHANGE].mean(axis=1),
    )


def _for_all_classes(layer: Float32s) -> Float32s:
    """From (inputs, 12, outputs), as seen from one class, to (12 * inputs, 12 * outputs)."""
    return layer[:, OFFSETS].transpose(1, 0, 2, 3).reshape(12 * len(layer), -1)


def _network(profiles: Float32s, facts: Float32s, weights: Weights) -> Float32s:
    """Gated convolutions along the frames. The result is (frames, 12, columns)."""
    frames = len(facts)
    hidden = profiles.transpose(0, 2, 1).reshape(frames, -1) @ weights["profiles_by_interval"]
    hidden += np.tile(facts @ weights["facts"] + weights["facts_bias"], 12)
    hidden = np.maximum(hidden, 0).reshape(frames * 12, -1)
    around = np.empty((len(hidden), 3, hidden.shape[1]), np.float32)
    for layer, dilation in enumerate(DILATIONS):
        offset = 12 * dilation
        around[:offset, 0] = around[-offset:, 2] = 0
        around[offset:, 0], around[:, 1] = hidden[:-offset], hidden
        around[:-offset, 2] = hidden[offset:]
        inputs = around.reshape(len(hidden), -1)
        values, gates = (
            (inputs @ weights[f"{name}{layer}"]).reshape(frames, -1) for name in ("values", "gates")
        )
        values += np.tile(weights[f"values{layer}_bias"], 12)
        gates += np.tile(weights[f"gates{layer}_bias"], 12)
        values *= gates.clip(0, 1, out=gates)
        if layer in EXCHANGES:
            told = (hidden @ weights[f"exchange{layer}"]).reshape(frames, -1)
            values += np.maximum(told, 0) @ weights[f"exchange{layer}_by_interval"]
        hidden += values.reshape(hidden.shape)
    outputs: Float32s = hidden @ weights["outputs"] + weights["outputs_bias"]
    return outputs.reshape(frames, 12, -1)
