"""Fit the network to performances that are made as they are needed, so none is heard twice."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn.functional import cross_entropy

from spellwright.model.notes import Ints
from spellwright.networks.arrays import Float32s, Weights
from spellwright.transcription.timing.beats import network
from spellwright.transcription.timing.beats.features import describe
from spellwright.transcription.timing.beats.network import UNKNOWN, WINDOW, Hints
from training.beats.pianist import Performance, perform, wander
from training.beats.pieces import Repertoire, read_split
from training.data.corpora import Corpora
from training.fitting import as_arrays, fit, scaled

STEPS, _BATCH, _CHECKS = 9000, 12, 12
_UNITS = 80
_RATE, _DECAY = 0.006, 0.03
_EXCERPT_NOTES, _POOLED_EXCERPTS = 1100, 200
_PHASES = 12, 24
"""Steps to a beat and to a measure. Learning where every onset is teaches the network to count."""
_LOSS_WEIGHTS = (1.0, 0.25, 0.2, 0.3, 0.3)
"""For the place, the metre, the period, and the two phases."""
_HINT_ERROR = 0.1
"""Of the period, as a logarithm: a hint comes from the network's own first hearing."""


class Network(nn.Module):  # type: ignore[misc]
    """The engine's network, with the outputs that only training needs.

    The engine keeps its own copy, since only the built-in LSTM is quick enough to train.
    """

    def __init__(self, inputs: int) -> None:
        super().__init__()
        width = 2 * _UNITS
        self.first, self.second = nn.Linear(inputs, width), nn.Linear(width, width)
        for layer in range(network.LAYERS):
            lstm = nn.LSTM(width, _UNITS, bidirectional=True)
            for name, bias in lstm.named_parameters():
                if name.startswith("bias_hh"):
                    bias.data[_UNITS : 2 * _UNITS] = 1  # It starts out remembering.
            self.add_module(f"lstm{layer}", lstm)
        self.last = nn.Linear(width, sum(network.OUTPUTS))
        self.phases = nn.Linear(width, sum(_PHASES))

    def forward(self, inputs: Tensor) -> tuple[Tensor, ...]:
        """From (onsets, windows, inputs), the scores of each output: (onsets * windows, choices)"""
        state = self.second(self.first(inputs).relu()).relu()
        for layer in range(network.LAYERS):
            state = state + self.get_submodule(f"lstm{layer}")(state)[0]
        state = state.flatten(0, 1)
        return *self.last(state).split(network.OUTPUTS, 1), *self.phases(state).split(_PHASES, 1)


def train(corpora: Corpora, random: Generator) -> Weights:
    trained, held_out = read_split(corpora)
    steps, pool = scaled(STEPS, corpora.size), scaled(_POOLED_EXCERPTS, corpora.size)
    checks = list(islice(_batches(held_out, pool, random), scaled(_CHECKS, corpora.size)))
    model = Network(checks[0][0].shape[-1])
    parameters, batches = dict(model.named_parameters()), _batches(trained, pool, random)
    hidden = [
        name
        for name, each in parameters.items()
        if each.ndim == 2 and not name.startswith(("last", "phases"))
    ]

    def loss() -> Tensor:
        return _losses(model, *next(batches)) @ torch.tensor(_LOSS_WEIGHTS)

    def report() -> str:
        with torch.no_grad():
            losses = torch.stack([_losses(model, *check) for check in checks]).mean(0)
        return f"held-out losses {losses.numpy().round(3)}"

    fit(parameters, loss, steps, _RATE, _DECAY, report, hidden)
    return as_arrays({k: v for k, v in parameters.items() if not k.startswith("phases")})


def _losses(model: Network, inputs: Tensor, labels: Tensor) -> Tensor:
    pairs = zip(model(inputs), labels.flatten(0, 1).T, strict=True)
    return torch.stack([cross_entropy(s, truth, ignore_index=UNKNOWN) for s, truth in pairs])


def _batches(
    repertoire: Repertoire, pool: int, random: Generator
) -> Iterator[tuple[Tensor, Tensor]]:
    """Inputs and labels, (onsets, windows, values). A window may run into another piece."""
    while True:
        played: list[Performance] = []
        while len(played) < pool or sum(len(each.place) for each in played) < _BATCH * WINDOW:
            played.append(perform(repertoire.draw(_EXCERPT_NOTES, random), random))
        inputs = np.concatenate([_inputs(performance, random) for performance in played])
        labels = np.concatenate([_labels(performance) for performance in played])
        starts = random.permutation(len(inputs) // WINDOW) * WINDOW
        for batch in starts[: len(starts) // _BATCH * _BATCH].reshape(-1, _BATCH):
            rows = np.arange(WINDOW)[:, None] + batch
            yield torch.from_numpy(inputs[rows]), torch.from_numpy(labels[rows])


def _inputs(performance: Performance, random: Generator) -> Float32s:
    """With no hints, with the metre, or with the period too and perhaps some downbeats."""
    playing, told = performance.playing, random.random()
    onsets = playing.onsets
    error = _HINT_ERROR * (random.normal(0, 0.7) + wander(onsets, 10, random))
    downbeats = performance.on_time & (performance.place == 0) & (performance.metre != UNKNOWN)
    hints = Hints(
        metre=np.where(told > 0.4, performance.metre, UNKNOWN),
        period=performance.period * np.exp(error) * (told > 0.55 or told < 0.04),
        downbeat=downbeats & (random.random(len(onsets)) < 0.12 * (told > 0.8)),
    )
    return network.with_hints(describe(playing), onsets, hints)


def _labels(performance: Performance) -> Ints:
    """(onsets, outputs)"""
    place, metre = performance.place, performance.metre
    beats = metre % 3 + 2
    on_beat = performance.on_time & (place % 1 == 0)
    period = np.abs(np.log(performance.period[:, None] / network.PERIODS)).argmin(axis=1)
    phases = [
        np.where(performance.on_time, np.round(phase * steps) % steps, UNKNOWN)
        for phase, steps in zip((place, place / beats), _PHASES, strict=True)
    ]
    labels = np.column_stack([on_beat * (place % beats + 1), metre, period, *phases])
    return np.where(metre[:, None] == UNKNOWN, UNKNOWN, labels).astype(np.int64)
