"""The harmony network in PyTorch, on excerpts laid end to end.

The engine keeps its own copy, tuned to be quick in NumPy.
"""

from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from spellwright.harmony.features import FACTS, MEASURE_PROFILES, PROFILES
from spellwright.networks.harmony_network import CLOSE, DILATIONS, EXCHANGES, LEVELS, half_of
from training.fitting import Parameters, layer

WIDTHS, TOLD = {"measures": 64, "frames": 32}, 6
"""The size of a class's hidden vector, and of what it tells the other classes."""


class Measures(NamedTuple):
    keys: Tensor
    """(measures, levels, 24)."""
    summary: Tensor
    signatures: Tensor
    """(measures, 12). Telling them from the notes is a second task, which needs no labels."""


def starting_parameters() -> Parameters:
    measures, frames = WIDTHS.values()
    halves = {
        "measures": {
            "profiles_by_interval": torch.randn(MEASURE_PROFILES, 12, measures) * 0.12,
            "profiles_bias": torch.zeros(measures),
            **layer("keys", measures, 2 * len(LEVELS), 0.3),
            **layer("signatures", measures, 1, 0.3),
            **layer("summary", measures, frames, 0.2),
        },
        "frames": {
            "profiles_by_interval": torch.randn(len(PROFILES), 12, frames) * 0.15,
            **layer("facts", len(FACTS), frames, 0.5),
            **layer("outputs", frames, CLOSE.stop, 0.2),
        },
    }
    halves["frames"]["outputs_bias"][CLOSE] = -4
    for half, own in halves.items():
        width = WIDTHS[half]
        for index in range(len(DILATIONS[half])):
            own |= layer(f"values{index}", 3 * width, width, 0.5)
            own |= layer(f"gates{index}", 3 * width, width, 0.5)
            own[f"gates{index}_bias"] += 0.3
        for index in EXCHANGES:
            own[f"exchange{index}"] = torch.randn(width, TOLD) / width**0.5
            own[f"exchange{index}_by_interval"] = torch.randn(TOLD, 12, width) * 0.03
    return {f"{half}.{name}": own[name] for half, own in halves.items() for name in own}


def of_measures(
    parameters: Parameters, profiles: Tensor, excerpt: Tensor, kept: Tensor | float = 1
) -> Measures:
    """`excerpt` numbers the rows that belong together, and `kept` is the dropout mask."""
    own = half_of(parameters, "measures")
    hidden = (_read(profiles, own) + own["profiles_bias"]).relu() * kept
    hidden = _layers(hidden, excerpt, own, "measures")
    keys, summary, signatures = (
        _dense(hidden, own, name) for name in ("keys", "summary", "signatures")
    )
    by_level = keys.float().transpose(1, 2).reshape(-1, len(LEVELS), 24)
    return Measures(by_level, summary, signatures.float()[..., 0])


def of_frames(
    parameters: Parameters,
    profiles: Tensor,
    facts: Tensor,
    summary: Tensor,
    excerpt: Tensor,
    kept: Tensor | float = 1,
) -> Tensor:
    """(frames, columns, 12). `summary` has a row for each frame."""
    own = half_of(parameters, "frames")
    hidden = (_read(profiles, own) + summary + _dense(facts, own, "facts")[:, None]).relu() * kept
    return _dense(_layers(hidden, excerpt, own, "frames"), own, "outputs").float().transpose(1, 2)


def _read(profiles: Tensor, weights: Parameters) -> Tensor:
    by_class = profiles.transpose(1, 2).flatten(1)
    return (by_class @ weights["profiles_by_interval"]).unflatten(1, (12, -1))


def _dense(inputs: Tensor, weights: Parameters, name: str) -> Tensor:
    return functional.linear(inputs, weights[name].T, weights[f"{name}_bias"])


def _layers(hidden: Tensor, excerpt: Tensor, weights: Parameters, half: str) -> Tensor:
    rows, width = torch.arange(len(hidden)), hidden.shape[2]
    for index, dilation in enumerate(DILATIONS[half]):
        matrix, bias = (
            torch.cat([weights[f"{name}{index}{part}"] for name in ("values", "gates")], dim=-1)
            for part in ("", "_bias")
        )
        before, here, after = matrix.split(width)
        mixed = torch.addmm(bias, hidden.view(-1, width), here)
        for shift, side in ((dilation, before), (-dilation, after)):
            joined = (excerpt.roll(shift) == excerpt) & (rows.roll(shift) == rows - shift)
            neighbours = hidden.roll(shift, 0) * joined.to(hidden.dtype)[:, None, None]
            mixed.addmm_(neighbours.view(-1, width), side)
        values, gates = mixed.view(len(hidden), 12, -1).chunk(2, dim=2)
        following = torch.addcmul(hidden, values, functional.hardtanh(gates, 0, 1))
        if index in EXCHANGES:
            told = (hidden @ weights[f"exchange{index}"]).relu().flatten(1)
            following += (told @ weights[f"exchange{index}_by_interval"]).view(hidden.shape)
        hidden = following
    return hidden
