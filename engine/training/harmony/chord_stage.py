"""Trains the chord network on stretches of frames, drawn from each source by its share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from spellwright.harmony.features import FACTS, PROFILES
from spellwright.harmony.heard_score import HeardScore
from spellwright.model.notes import Bools, Ints
from spellwright.networks import chord_network
from spellwright.networks.arrays import Weights
from spellwright.networks.chord_network import BASS, CHANGE, CHORD, DILATIONS, EXCHANGES, KEY
from spellwright.networks.key_network import SECTION
from spellwright.networks.weights import load
from training.data.analysed import HUMAN, UNKNOWN, Analysed
from training.data.corpora import some
from training.data.variants import version
from training.exercises.harmony import chorale, keyboard_piece, modulation_exercise
from training.fitting import Parameters, as_arrays, fit, layer, log, scaled, seeded
from training.harmony import validation


class Source(NamedTuple):
    """How much a kind of music counts. Exercises are short, so they are drawn more often."""

    share: float
    versions: int
    key_weight: float = 1.0


SOURCES = {
    "songs": Source(0.25, 3),
    "textbook": Source(0.15, 4),
    "classical": Source(0.1, 3),
    # Their analysts seldom change key, where a harmony class would.
    "variations": Source(0.08, 1, 0.15),
    "chorales": Source(0.06, 8),
    "hymns": Source(0.07, 2),
    "keyboard": Source(0.06, 2),
    "generated": Source(0.2, 1),
    "easy pieces": Source(0.08, 1),
    "modulations": Source(0.35, 1),
    "passing keys": Source(0.09, 1),
    "tunes": Source(0.04, 1, 0.5),
}
WIDTH, TOLD = 32, 8
"""The size of a class's hidden vector, and of what it tells the other classes."""
STEPS = 6000
_FITTING_SEED = 1
"""Its own, so that a change to the examples leaves the starting weights as they are."""
_GENERATED = ((chorale, 2000), (modulation_exercise, 4000), (keyboard_piece, 700))
_STRETCHES, _FRAMES = 8, 96
_SIGNATURE, _SECTIONS = PROFILES.index("signature"), PROFILES.index("section in major")
_WHOLE_PIECE = [PROFILES.index("heard in the piece"), PROFILES.index("last bass")]
_FERMATA = FACTS.index("fermata")


class Example(NamedTuple):
    """One version of a piece, by frame."""

    profiles: NDArray[np.float16]
    facts: NDArray[np.float16]
    targets: Ints
    """(frames, 4): the key, the chord, the bass and whether they start here, or `UNKNOWN`."""


def example(piece: Analysed, trusted: Bools, signatures: bool) -> Example:
    heard = HeardScore(
        piece.notes, tuple(piece.signatures) if signatures else None, load("context/keys")
    )
    frames = heard.frames
    # A label that starts early in a frame counts from the frame's start.
    targets = piece.at(frames.edges[:-1] + 0.4 * np.diff(frames.edges))
    targets[~trusted[frames.measure]] = UNKNOWN
    if piece.source == "tunes":
        targets[:, 0] = heard.key_scores[:, SECTION].argmax(axis=1)[frames.measure]
    known = targets[:, 1] != UNKNOWN
    changed = np.append(True, (targets[1:, 1:] != targets[:-1, 1:]).any(axis=1))
    changes = np.where(known & np.append(True, known[:-1]), changed, UNKNOWN)
    profiles, facts = (part.astype(np.float16) for part in heard.features())
    return Example(profiles, facts, np.column_stack([targets, changes]))


def examples(
    pieces: Sequence[Analysed], size: float, random: Generator
) -> dict[str, list[Example]]:
    by_source: dict[str, list[Example]] = {}
    generated = [make(random) for make, count in _GENERATED for _ in range(scaled(count, size))]
    for piece in [*pieces, *generated]:
        trusted = piece.in_step() | (piece.source not in HUMAN)
        for _ in range(0 if piece.held_out else SOURCES[piece.source].versions):
            made = example(version(piece, random), trusted, random.random() < 0.6)
            by_source.setdefault(piece.source, []).append(made)
    log(f"frames: { {name: sum(len(e.facts) for e in own) for name, own in by_source.items()} }")
    return by_source


def train(pieces: Sequence[Analysed], size: float, random: Generator) -> Weights:
    trained = fitted(examples(pieces, size, random), size, seeded(_FITTING_SEED))
    checks = some(list(filter(validation.is_for_validation, pieces)), "held-out analysis")
    runs = [validation.run(piece, trained) for piece in checks]
    validation.report(runs)
    return {**trained, **validation.calibration(runs)}


def fitted(by_source: dict[str, list[Example]], size: float, random: Generator) -> Weights:
    parameters = _parameters()
    names = list(by_source)
    shares = np.array([SOURCES[name].share for name in names])
    # Long pieces count for more, but not in proportion.
    odds = {name: np.sqrt([len(e.facts) for e in own]) for name, own in by_source.items()}

    def draw() -> tuple[Example, float]:
        name = names[random.choice(len(names), p=shares / shares.sum())]
        index = random.choice(len(odds[name]), p=odds[name] / odds[name].sum())
        return _stretch(by_source[name][index], random), SOURCES[name].key_weight

    def loss_of_step() -> Tensor:
        drawn: list[tuple[Example, float]] = []
        while sum(len(stretch.facts) for stretch, _ in drawn) < _STRETCHES * _FRAMES:
            drawn.append(draw())
        lengths = [len(stretch.facts) for stretch, _ in drawn]
        profiles, facts, targets = (
            torch.from_numpy(np.concatenate(parts))
            for parts in zip(*(stretch for stretch, _ in drawn), strict=True)
        )
        stretches = torch.from_numpy(np.repeat(np.arange(len(drawn)), lengths))
        outputs = network(profiles.float(), facts.float(), stretches, parameters)
        return _loss(outputs, targets, torch.tensor([weight for _, weight in drawn])[stretches])

    fit(parameters, loss_of_step, scaled(STEPS, size), rate=6e-3, decay=0.05, report=lambda: "")
    return as_arrays(parameters)


def _stretch(whole: Example, random: Generator) -> Example:
    """Starts and ends come often, since every piece has them. Some evidence is left out."""
    start = random.integers(-_FRAMES // 3, max(1, len(whole.facts) - 2 * _FRAMES // 3))
    start = np.clip(start, 0, max(0, len(whole.facts) - _FRAMES))
    span = slice(start, start + _FRAMES)
    profiles, facts = whole.profiles[span].copy(), whole.facts[span].copy()
    # The key networks have seen much of this music, and are less sure of any other.
    if random.random() < 0.5:
        profiles[:, _SECTIONS : _SECTIONS + 2] = 0
        profiles[:, _WHOLE_PIECE] *= random.random() < 0.7
        profiles[:, _SIGNATURE] *= random.random() < 0.7
    facts[:, _FERMATA] *= random.random() < 0.7
    return Example(profiles, facts, whole.targets[span])


def _parameters() -> Parameters:
    parameters = layer("facts", len(FACTS), WIDTH, 0.5) | layer("outputs", WIDTH, CHANGE + 1, 0.2)
    parameters["profiles_by_interval"] = torch.randn(len(PROFILES), 12, WIDTH) * 0.15
    for index in range(len(DILATIONS)):
        parameters |= layer(f"values{index}", 3 * WIDTH, WIDTH, 0.5)
        parameters |= layer(f"gates{index}", 3 * WIDTH, WIDTH, 0.5)
        parameters[f"gates{index}_bias"] += 0.3
    for index in EXCHANGES:
        parameters[f"exchange{index}"] = torch.randn(WIDTH, TOLD) / WIDTH**0.5
        parameters[f"exchange{index}_by_interval"] = torch.randn(TOLD, 12, WIDTH) * 0.03
    return parameters


def network(profiles: Tensor, facts: Tensor, stretches: Tensor, weights: Parameters) -> Tensor:
    """As `chord_network`, on stretches laid end to end. `stretches` has each frame's number.

    The engine keeps its own copy, tuned to be quick in NumPy.
    """
    frames, offsets = len(facts), torch.from_numpy(chord_network.OFFSETS)

    def turned(name: str) -> Tensor:
        return weights[name][:, offsets].permute(1, 0, 2, 3).reshape(12 * len(weights[name]), -1)

    hidden = (profiles.transpose(1, 2).reshape(frames, -1) @ turned("profiles_by_interval")).view(
        frames, 12, -1
    )
    hidden = torch.relu(hidden + (facts @ weights["facts"] + weights["facts_bias"])[:, None])
    for index, dilation in enumerate(DILATIONS):
        before, after = (
            hidden.roll(shift, 0) * (stretches.roll(shift) == stretches)[:, None, None]
            for shift in (dilation, -dilation)
        )
        inputs = torch.cat([before, hidden, after], dim=2).view(frames * 12, -1)
        values, gates = (
            torch.addmm(weights[f"{name}_bias"], inputs, weights[name]).view(frames, 12, -1)
            for name in (f"values{index}", f"gates{index}")
        )
        values = values * functional.hardtanh(gates, 0, 1)
        if index in EXCHANGES:
            told = torch.relu(hidden @ weights[f"exchange{index}"]).view(frames, -1)
            values = values + (told @ turned(f"exchange{index}_by_interval")).view(frames, 12, -1)
        hidden = hidden + values
    return hidden @ weights["outputs"] + weights["outputs_bias"]


def _loss(outputs: Tensor, targets: Tensor, key_shares: Tensor) -> Tensor:
    by_class = outputs.transpose(1, 2)

    def surprise(scores: Tensor, column: int) -> Tensor:
        return functional.cross_entropy(
            scores.flatten(1), targets[:, column], ignore_index=UNKNOWN, reduction="none"
        )

    changes = functional.binary_cross_entropy_with_logits(
        by_class[:, CHANGE].mean(dim=1), targets[:, 3].clip(min=0).float(), reduction="none"
    )
    return (
        1.5 * key_shares * surprise(by_class[:, KEY], 0)
        + surprise(by_class[:, CHORD], 1)
        + 0.5 * surprise(by_class[:, BASS], 2)
        + changes * (targets[:, 3] != UNKNOWN)
    ).mean()
