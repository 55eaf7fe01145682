"""The one network that hears keys, chords, phrase ends and cadences.

Its first half reads the measures and gives their keys. The second reads the frames, with all that
the first has found, and gives the rest. Spelling needs only the first.

It keeps one hidden vector for each of the 12 fifths classes and treats them all alike, so it is
the same in every transposition.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spellwright.model.analysis import Progress
from spellwright.model.notes import Ints
from spellwright.networks.arrays import Float32s, Weights, dense, softmax
from spellwright.theory.chords import QUALITIES

LEVELS = PASSING, SECTION = 0, 1
CLOSES = NO_CLOSE, AUTHENTIC, HALF, OTHER_CLOSE = range(4)
"""Whether a phrase ends, and with which cadence."""
DILATIONS = {"measures": (1, 2, 4, 8, 16, 1), "frames": (1, 2, 4, 8, 16, 3, 1)}
"""For each half, how far each layer looks to either side."""
EXCHANGES = (0, 1, 3, 5)
"""The layers in which the 12 classes tell each other what they have found."""
OFFSETS = (np.arange(12)[:, None] - np.arange(12)) % 12
"""How far each class lies from each other one."""
KEY, CHORD = slice(0, 2), slice(2, 2 + len(QUALITIES))
BASS, CHANGE = CHORD.stop, CHORD.stop + 1
CLOSE = slice(CHANGE + 1, CHANGE + len(CLOSES))
"""The columns of the frames' last layer."""
_CHUNK, _BLOCK = 2048, 96
"""In measures or frames. A chunk bounds the memory, and a block fits in the processor's cache."""


class Features(NamedTuple):
    """One row a frame."""

    profiles: Float32s
    """(frames, profiles, 12)."""
    facts: Float32s
    """(frames, facts)."""
    measure: Ints


class MeasureScores(NamedTuple):
    keys: Float32s
    """(measures, levels, 24): the log of each chance, before smoothing."""
    summary: Float32s
    """(measures, 12, width): what the frames are told."""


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
    closes: Float32s
    """(frames, closes): that the last chord of a phrase arrives here."""


def measure_scores(profiles: Float32s, weights: Weights, progress: Progress) -> MeasureScores:
    own, keys, summary = half_of(weights, "measures"), [], []
    for span, kept in _chunks(len(profiles), "measures"):
        progress(span.start / len(profiles))
        hidden = _read(profiles[span], own) + own["profiles_bias"]
        hidden = _layers(hidden, own, "measures")[kept].reshape(-1, len(own["keys"]))
        keys.append(dense(hidden, own, "keys").reshape(-1, 12, 2 * len(LEVELS)))
        summary.append(dense(hidden, own, "summary").reshape(len(keys[-1]), 12, -1))
    by_level = np.concatenate(keys).transpose(0, 2, 1).reshape(-1, len(LEVELS), 24)
    return MeasureScores(np.log(softmax(by_level)), np.concatenate(summary))


def frame_scores(features: Features, summary: Float32s, weights: Weights) -> FrameScores:
    own, frames, parts = half_of(weights, "frames"), len(features.facts), []
    for span, kept in _chunks(frames, "frames"):
        hidden = _read(features.profiles[span], own)
        hidden += summary[features.measure[span]]
        hidden += dense(features.facts[span], own, "facts")[:, None]
        hidden = _layers(hidden, own, "frames")[kept]
        parts.append(dense(hidden.reshape(-1, hidden.shape[2]), own, "outputs"))
    # Columns by classes by frames, since NumPy is slow along a short last axis.
    outputs = np.concatenate(parts).reshape(frames, 12, -1).T.copy()
    return FrameScores(
        keys=outputs[KEY].reshape(-1, frames).T,
        chords=outputs[CHORD].reshape(-1, frames).T,
        basses=outputs[BASS].T,
        changes=outputs[CHANGE].mean(axis=0),
        closes=np.vstack([np.zeros(frames, np.float32), outputs[CLOSE].max(axis=1)]).T,
    )


def half_of(weights: Weights, half: str) -> dict[str, Float32s]:
    """Its layers by their own names. Training calls it on tensors.

    A layer `by_interval` is stored as seen from one class, (inputs, 12, outputs), and comes back
    as (12 * inputs, 12 * outputs).
    """
    return {
        name.removeprefix(f"{half}."): (
            layer[np.arange(len(layer))[:, None], OFFSETS[:, None]].reshape(12 * len(layer), -1)
            if name.endswith("by_interval")
            else layer
        )
        for name, layer in weights.items()
        if name.startswith(f"{half}.")
    }


def _chunks(count: int, half: str) -> Iterator[tuple[slice, slice]]:
    """Rows to read, and those among them that have all their neighbours."""
    margin = sum(DILATIONS[half])
    for start in range(0, count, _CHUNK):
        before = min(start, margin)
        yield slice(start - before, start + _CHUNK + margin), slice(before, before + _CHUNK)


def _read(profiles: Float32s, weights: Weights) -> Float32s:
    by_class = profiles.transpose(0, 2, 1).reshape(len(profiles), -1)
    return (by_class @ weights["profiles_by_interval"]).reshape(len(profiles), 12, -1)


def _layers(inputs: Float32s, weights: Weights, half: str) -> Float32s:
    """Gated convolutions along the rows of (rows, 12, width). Empty rows lie beyond the ends."""
    rows, _, width = inputs.shape
    first = max(DILATIONS[half])
    end = first + rows
    hidden, following = np.zeros((2, end + first, 12, width), np.float32)
    inputs.clip(0, np.inf, out=hidden[first:end])
    # Each vector between its two neighbours, and a last 1 by which the product adds the bias.
    around = np.ones((_BLOCK, 12, 3 * width + 1), np.float32)
    for layer, dilation in enumerate(DILATIONS[half]):
        parts = (f"values{layer}", f"values{layer}_bias", f"gates{layer}", f"gates{layer}_bias")
        matrices = np.vstack([weights[part] for part in parts]).reshape(2, -1, width)
        for start in range(first, end, _BLOCK):
            count = min(_BLOCK, end - start)
            before, here, after = (hidden[start + by :][:count] for by in (-dilation, 0, dilation))
            np.concatenate([before, here, after], axis=2, out=around[:count, :, :-1])
            products = around[:count].reshape(12 * count, -1) @ matrices
            values, gates = products.reshape(2, count, -1)
            values *= gates.clip(0, 1, out=gates)
            if layer in EXCHANGES:
                told = (here.reshape(-1, width) @ weights[f"exchange{layer}"]).reshape(count, -1)
                values += told.clip(0, np.inf) @ weights[f"exchange{layer}_by_interval"]
            np.add(here, values.reshape(here.shape), out=following[start : start + count])
        hidden, following = following, hidden
    return np.asarray(hidden[first:end])
