"""The network that hears beats: two layers of LSTM, each run forwards and backwards.

It can be told the metre, the rough length of a beat and some downbeats, and then answers for that
reading of the music. Without them its answers blend all readings, such as 2/4 and a faster 4/4.
"""

from typing import NamedTuple

import numpy as np

from spellwright.model.notes import Bools, Floats, Ints
from spellwright.networks import weights as stored
from spellwright.networks.arrays import Float32s, Weights
from spellwright.transcription.music import Metre
from spellwright.transcription.timing.beats.features import gaps_after
from spellwright.transcription.timing.metre import beats_in

METRES = ((2, 4), (3, 4), (4, 4), (6, 8), (9, 8), (12, 8))
"""Those that sound different: 2/2 is heard as 2/4, and 3/8 as 3/4."""
UNKNOWN = -1
PERIODS = np.geomspace(0.15, 4.8, 31)
"""The lengths of a beat that it tells apart, in seconds."""
PLACES = 5
"""Between beats, or on the first to the fourth."""
OUTPUTS = (PLACES, len(METRES), len(PERIODS))
LAYERS = 2
WINDOW = 192
"""The onsets that it hears at once."""


class Hints(NamedTuple):
    """What is known at each onset. All are (onsets,)."""

    metre: Ints
    """An index into `METRES`, or `UNKNOWN`."""
    period: Floats
    """The rough length of a beat in seconds, or 0."""
    downbeat: Bools


class Chances(NamedTuple):
    """What the network answers, as logarithms: (onsets, choices), as in `OUTPUTS`."""

    place: Float32s
    metre: Float32s
    period: Float32s


def heard_as(metre: Metre) -> int:
    """Its index in `METRES`, or `UNKNOWN` unless it has two, three or four beats."""
    beats = beats_in(metre)
    alike = (metre[0], 4 if beats == metre[0] else 8)
    return METRES.index(alike) if 2 <= beats <= 4 else UNKNOWN


def no_hints(onsets: Floats) -> Hints:
    return Hints(np.full(len(onsets), UNKNOWN), np.zeros(len(onsets)), np.zeros(len(onsets), bool))


def with_hints(features: Float32s, onsets: Floats, hints: Hints) -> Float32s:
    """(onsets, inputs)"""
    known = hints.period > 0
    period = np.where(known, hints.period, 1)
    beats = gaps_after(onsets) / period
    told = {
        "metre": 2 * (hints.metre[:, None] == np.arange(len(METRES))),
        "period is known": known,
        "period": np.log(period),
        "beats to the next onset": known[:, None]
        * np.column_stack(
            [np.log(beats) + 1, 2 * beats.clip(max=2), 2 * np.roll(beats, 1).clip(max=2)]
        ),
        "downbeat": 4 * hints.downbeat,
    }
    return np.column_stack([features, *told.values()]).astype(np.float32)


def load_weights() -> Weights:
    return stored.load("beats/network")


def hear(inputs: Float32s, weights: Weights) -> Chances:
    """Windows overlap by half, and each counts most at its middle."""
    count, size = len(inputs), min(WINDOW, len(inputs))
    starts = np.append(np.arange(0, count - size, WINDOW // 2), count - size)
    rows = np.arange(size)[:, None] + starts  # (size, windows)
    first = _dense(inputs, weights, "first").clip(min=0)
    state = _dense(first, weights, "second").clip(min=0)[rows]
    for layer in range(LAYERS):
        forwards = _lstm(state, weights, f"lstm{layer}", "l0")
        backwards = _lstm(state[::-1], weights, f"lstm{layer}", "l0_reverse")[::-1]
        state = state + np.concatenate([forwards, backwards], axis=-1)
    scores = _dense(state, weights, "last")
    taper = np.minimum(np.arange(size) + 1, size - np.arange(size))[:, None] ** 2
    sums, shares = np.zeros((count, sum(OUTPUTS)), np.float32), np.zeros((count, 1), np.float32)
    for window, start in enumerate(starts):
        sums[start : start + size] += taper * scores[:, window]
        shares[start : start + size] += taper
    parts = np.split(sums / shares, np.cumsum(OUTPUTS)[:-1], axis=1)
    return Chances._make(part - np.logaddexp.reduce(part, axis=1, keepdims=True) for part in parts)


def _dense(inputs: Float32s, weights: Weights, layer: str) -> Float32s:
    return inputs @ weights[f"{layer}.weight"].T + weights[f"{layer}.bias"]


def _lstm(inputs: Float32s, weights: Weights, layer: str, way: str) -> Float32s:
    """(steps, windows, units), with PyTorch's names and order of gates."""
    recurrent = np.ascontiguousarray(weights[f"{layer}.weight_hh_{way}"].T)
    driven = inputs.reshape(-1, inputs.shape[-1]) @ weights[f"{layer}.weight_ih_{way}"].T
    driven += weights[f"{layer}.bias_ih_{way}"] + weights[f"{layer}.bias_hh_{way}"]
    units = len(recurrent)
    outputs = np.empty((*inputs.shape[:2], units), np.float32)
    output = cell = np.zeros_like(outputs[0])
    for step, drive in enumerate(driven.reshape(*inputs.shape[:2], -1)):
        sums = drive + output @ recurrent
        gates = 0.5 + 0.5 * np.tanh(0.5 * sums)
        new = np.tanh(sums[:, 2 * units : 3 * units])
        cell = gates[:, units : 2 * units] * cell + gates[:, :units] * new
        outputs[step] = output = gates[:, 3 * units :] * np.tanh(cell)
    return outputs
