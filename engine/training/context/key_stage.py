"""Trains the key networks.

They learn the analysed and the model-labelled keys, and as a second task to tell every score's
signatures from its notes.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn import functional

from spellwright.harmony import keys as decoder
from spellwright.harmony.features import MEASURE_PROFILES, SIGNATURE, measure_profiles
from spellwright.model.analysis import unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats, Ints
from spellwright.music.slices import Slices
from spellwright.networks import key_network
from spellwright.networks.arrays import Float32s, Weights, dense
from training.data.corpora import Piece, some
from training.data.variants import any_variant, short_variant
from training.fitting import Parameters, as_arrays, fit, layer, scaled

WIDTH = 48
NETWORKS, STEPS, MEASURES_A_STEP = 2, 6000, 512
RATE, DECAY, DROPOUT = 8e-3, 0.1, 0.1
SIGNATURE_WEIGHT = 0.3
TRUST = (3.0, 1.5)
"""For each level, how much the scores count against the cost of changing key."""
_UNROTATE = torch.tensor((np.arange(12)[:, None] - np.arange(12)) % 12)
LONGEST, SHORTEST = 96, 16
ANALYSED_WEIGHT, UNLABELLED_WEIGHT = 3.0, 0.15
"""Against a model-labelled piece's 1. An unlabelled one teaches only signatures."""
_FORMS: tuple[Callable[[Piece, Generator], Piece], ...] = (
    *[short_variant] * 4,
    *[any_variant] * 2,
    lambda piece, _: piece,
)
_FORM_CHANCES = (*[0.075] * 4, *[0.125] * 2, 0.45)


class Crops:
    """The pieces in all their forms, from which runs of measures are drawn."""

    def __init__(self, pieces: Sequence[Piece], random: Generator) -> None:
        self._random = random
        self._forms = [[_example(form(piece, random)) for form in _FORMS] for piece in pieces]
        weights = [max(1, len(piece.keys) / LONGEST) * _weight(piece) for piece in pieces]
        self._limits = np.cumsum(weights) / np.sum(weights)

    def draw(self, measures: int) -> tuple[Float32s, Float32s, Ints]:
        """At least so many measures: their profiles, their labels and their crop's number."""
        random, crops = self._random, []
        while measures > 0:
            forms = self._forms[np.searchsorted(self._limits, random.random())]
            profiles, labels = forms[random.choice(len(forms), p=_FORM_CHANCES)]
            length = np.clip(measures, SHORTEST, LONGEST)
            spare = max(0, len(labels) - length)
            # Starting beyond either end gives openings and endings their fair share.
            first = np.clip(random.integers(-length // 2, spare + length // 2), 0, spare)
            crops.append((profiles[first:][:length], labels[first:][:length]))
            measures -= len(crops[-1][1])
        profiles, labels = zip(*crops, strict=True)
        numbers = np.repeat(np.arange(len(crops)), [len(part) for part in labels])
        return np.concatenate(profiles, dtype=np.float32), np.concatenate(labels), numbers


def train(pieces: Sequence[Piece], size: float, random: Generator) -> Weights:
    training = [piece for piece in pieces if not piece.held_out]
    checks = [piece for piece in pieces if piece.held_out and piece.keys.any()]
    some([piece for piece in checks if not piece.analysed], "held-out section keys")
    smoothing = {
        "moves": [_moves(training, level) for level in key_network.LEVELS],
        "trust": TRUST,
    }
    crops = Crops(training, random)

    def together(networks: list[Weights]) -> Weights:
        stacked = {
            key_network.MEMBERS + name: [net[name] for net in networks] for name in networks[0]
        }
        return as_arrays(stacked | smoothing)

    def learn() -> Weights:
        parameters = _parameters()

        def report() -> str:
            passing, section = _agreement(checks, together([as_arrays(parameters)]))
            return f"held-out passing keys {passing:.2%}, section keys {section:.2%}"

        fit(parameters, lambda: _loss(parameters, crops), scaled(STEPS, size), RATE, DECAY, report)
        return as_arrays(parameters)

    weights = together([learn() for _ in range(NETWORKS)])
    return {**weights, **_home(training, weights, size)}


def _chances(slices: Slices, weights: Weights) -> Floats:
    profiles = measure_profiles(slices, None)
    return decoder.local_chances(
        key_network.key_scores(profiles, weights, unwatched), Corrections(), weights, unwatched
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
        local = piece.keys if piece.keys[:, key_network.SECTION].any() else chances
        local = local[:, key_network.SECTION, pair]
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


def _parameters() -> Parameters:
    parameters = layer("profiles", MEASURE_PROFILES * 12, WIDTH, 2) | layer("key", WIDTH, 4, 0.3)
    for index in range(len(key_network.DILATIONS)):
        parameters[f"mix{index}"] = torch.randn(3, WIDTH, 2 * WIDTH) * 0.5 / (3 * WIDTH) ** 0.5
        parameters |= layer(f"rivals{index}", WIDTH, 2 * WIDTH, 0.1)
    return parameters | layer("signature", WIDTH, 1, 0.3)


def network(
    parameters: Parameters, profiles: Tensor, crop: Tensor, kept: Tensor
) -> tuple[Tensor, Tensor]:
    """The engine's network on crops laid end to end, with a second output for the signature.

    `kept` is the dropout mask. The engine keeps its own copy, tuned to be quick in NumPy.
    """
    by_pitch = parameters["profiles"].reshape(MEASURE_PROFILES, 12, WIDTH)
    circulant = by_pitch[:, _UNROTATE].reshape(MEASURE_PROFILES * 12, 12 * WIDTH)
    hidden = (profiles.flatten(1) @ circulant).view(-1, 12, WIDTH) + parameters["profiles_bias"]
    hidden = hidden.relu() * kept
    for index, dilation in enumerate(key_network.DILATIONS):
        before, here, after = parameters[f"mix{index}"]
        joined = (crop[dilation:] == crop[:-dilation]).float()[:, None, None]
        mixed = hidden @ here + dense(hidden.amax(dim=1), parameters, f"rivals{index}")[:, None]
        mixed[dilation:].addcmul_(hidden[:-dilation] @ before, joined)
        mixed[:-dilation].addcmul_(hidden[dilation:] @ after, joined)
        hidden = hidden + functional.glu(mixed)
    outputs = hidden @ torch.cat([parameters["key"], parameters["signature"]], dim=1)
    key_scores = (outputs[..., :-1] + parameters["key_bias"]).transpose(1, 2)
    return key_scores.reshape(-1, len(key_network.LEVELS), 24), outputs[..., -1]


def _dropped(crop: Tensor, *shape: int) -> Tensor:
    """A dropout mask that is the same throughout each crop."""
    return ((torch.rand(int(crop[-1]) + 1, *shape) > DROPOUT) / (1 - DROPOUT))[crop]


def _loss(parameters: Parameters, crops: Crops) -> Tensor:
    profiles, labels, crop = map(torch.tensor, crops.draw(MEASURES_A_STEP))
    signatures = profiles[:, SIGNATURE].clone()
    profiles *= _dropped(crop, MEASURE_PROFILES, 1)

    # The signature is mostly hidden, and sometimes wrong, so that it is evidence and not law.
    fate = torch.rand(int(crop[-1]) + 1, 1)[crop]
    wrong = signatures.roll(int(torch.randint(1, 12, ())), dims=1)
    profiles[:, SIGNATURE] = torch.where(fate < 0.04, wrong, signatures) * (fate < 0.3)

    key_scores, signature_scores = network(parameters, profiles, crop, _dropped(crop, 1, WIDTH))
    key_loss = -(labels * key_scores.log_softmax(-1)).sum()
    signature_loss = -(signatures * signature_scores.log_softmax(-1) * (fate >= 0.3)).sum()
    return (key_loss + SIGNATURE_WEIGHT * signature_loss) / len(crop)


def _weight(piece: Piece) -> float:
    if piece.analysed:
        return ANALYSED_WEIGHT
    return 1.0 if piece.keys.any() else UNLABELLED_WEIGHT


def _example(piece: Piece) -> tuple[Any, Float32s]:
    return measure_profiles(Slices(piece.notes), piece.signatures).astype(np.float16), piece.keys
