"""Trains the proofreader's two networks on planted slips. It needs no other stage."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from spellwright.marking.proofreading.surroundings import CANDIDATES, Surroundings
from spellwright.marking.proofreading.suspicion import (
    challenge_of,
    suspects,
    suspicion,
    usage_features,
)
from spellwright.marking.proofreading.written import WrittenNotes, written_notes
from spellwright.networks.arrays import Float32s, Weights, perceptron
from training.data.corpora import Corpora, Piece
from training.exercises.spelling import drill
from training.fitting import as_arrays, fit, layer, log, scaled
from training.proofreading.slips import planted, twins, with_slips

_THRESHOLDS = (0.3, 0.5, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98)
_SHARES = {
    "chopin-first-editions": 1.0,
    "engraved-piano": 1.0,
    "mutopia-keyboard": 1.0,
    "polish-piano": 1.0,
    "tavern-variations": 1.0,
    "lieder": 1.0,
    "chorales-hymns": 1.0,
    "when-in-rome-more": 1.0,
    "openewld": 1.0,
    "folk-tunes": 1.0,
    "polish-ensemble": 0.5,
    "mutopia-other": 0.4,
    "hauptstimme": 0.3,
}
"""Of each set's pieces. Ensembles double many notes, and would outweigh the rest."""
_PIANO = (
    *("Burgm", "Debussy", "Dussek", "Joplin", "Mozart", "Mussorgsky"),
    *("Paderewski", "Rachmanino", "Tchaikovsky", "Zarębski"),
)
"""Composers who are kept out of training, in whichever set their names begin so."""
_CHORALES = ("bach", "goudimel")
_KEYBOARD_SETS = ("mutopia-keyboard", "polish-piano", "tavern-variations")
_SCORES = ("lieder", "openewld")  # Lead sheets are read whole, for their chord symbols.
_SHORTEST = 8
_UNSIGNED_PIECES, _UNSIGNED_EXCERPTS = 0.04, 0.2
_SURROUNDINGS_WIDTHS, _USAGE_WIDTHS = (256, 128), (96, 48)
_BATCH, _EPOCHS = 512, 4
_LEFT_OUT = 0.05
_LEVELS = 255
"""The first network's inputs are kept as bytes, to fit in memory."""
_PLAIN_SHARE = 0.08
"""Of the notes close to their centre, which are nearly never in doubt, only these are kept."""
_CLOSE = 3.5
_SLIPS_AROUND = 0.01
_FEWEST_NOTES = 200_000
"""A smaller set is spoiled several times over, so that a tenth of a percent can be told."""


def train(corpora: Corpora, random: Generator) -> dict[str, Weights]:
    training, validation = _read_split(corpora)
    surroundings = _fit_surroundings(
        _surroundings_examples(_with_exercises(training, random), random), corpora.size, random
    )
    usage = _fit_usage(
        _usage_examples(_with_exercises(training, random), surroundings, random),
        corpora.size,
        random,
    )
    for kind, pieces in validation.items():
        if pieces:
            _report(kind, pieces, surroundings, usage, corpora.size)
    return {"surroundings": surroundings, "usage": usage}


def _read_split(corpora: Corpora) -> tuple[list[WrittenNotes], dict[str, list[WrittenNotes]]]:
    """The training pieces, and the validation pieces by kind."""
    training: list[WrittenNotes] = []
    validation: dict[str, list[WrittenNotes]] = {"piano": [], "chorales": []}
    for name, share in _SHARES.items():
        for piece in (corpora.scores if name in _SCORES else corpora.tables)(name):
            if np.count_nonzero(piece.notes.struck) < _SHORTEST:
                continue
            if name == "chorales-hymns" and piece.composer in _CHORALES:
                validation["chorales"].append(_written(piece))
            elif piece.composer.startswith(_PIANO):
                if name in _KEYBOARD_SETS:
                    validation["piano"].append(_written(piece))
            elif zlib.crc32(piece.name.encode()) % 100 < 100 * share:
                training.append(_written(piece))
    return training, validation


def _written(piece: Piece) -> WrittenNotes:
    return written_notes(piece.notes, piece.spellings, piece.signatures.tolist())


def _with_exercises(pieces: list[WrittenNotes], random: Generator) -> Iterator[WrittenNotes]:
    """Each piece, and what a student might hand in of it: a few measures, or their melody alone.

    Some come without their signature. A drill follows each.
    """
    for piece in pieces:
        yield _unsigned(piece) if random.random() < _UNSIGNED_PIECES else piece
        for melody in (False, True):
            first = random.choice(piece.measure)
            part = piece[
                (piece.measure >= first) & (piece.measure < first + random.integers(2, 13))
            ]
            if melody:
                part = part[part.staff == part.staff.min()]
                part = part[np.append(np.diff(part.onset) > 0, True)]
                part = replace(part, voice=np.zeros_like(part.voice))
            yield _unsigned(part) if random.random() < _UNSIGNED_EXCERPTS else part
        yield _written(drill(random))


def _unsigned(piece: WrittenNotes) -> WrittenNotes:
    return replace(piece, signature=np.zeros_like(piece.signature))


class Examples(NamedTuple):
    """One row a note."""

    features: NDArray[Any]
    answers: NDArray[Any]
    weights: Float32s


def _surroundings_examples(pieces: Iterable[WrittenNotes], random: Generator) -> Examples:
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


def _usage_examples(
    pieces: Iterable[WrittenNotes], surroundings: Weights, random: Generator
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


def _fit_surroundings(examples: Examples, size: float, random: Generator) -> Weights:
    layers = _layers(examples, *_SURROUNDINGS_WIDTHS, len(CANDIDATES))

    def loss() -> torch.Tensor:
        features, answers, weights = _batch(examples, random)
        # Leaving some evidence out keeps the network from learning pieces by heart.
        kept = torch.from_numpy(random.random(features.shape[1], np.float32) > _LEFT_OUT)
        scores = perceptron(features * (kept / (_LEVELS * (1 - _LEFT_OUT))), layers)
        return (cross_entropy(scores, answers, reduction="none") * weights).mean()

    log(f"{len(examples.answers):,} notes")
    fit(layers, loss, scaled(_EPOCHS * len(examples.answers) / _BATCH, size), 2e-3, 0.1)
    return as_arrays(layers)


def _fit_usage(examples: Examples, size: float, random: Generator) -> Weights:
    layers = _layers(examples, *_USAGE_WIDTHS, 1)

    def loss() -> torch.Tensor:
        features, answers, weights = _batch(examples, random)
        return binary_cross_entropy_with_logits(
            perceptron(features, layers)[:, 0], answers, weights
        )

    log(f"{len(examples.answers):,} suspected notes")
    fit(layers, loss, scaled(_EPOCHS * len(examples.answers) / _BATCH, size), 3e-3, 0.1)
    return as_arrays(layers)


def _layers(examples: Examples, *widths: int) -> dict[str, Any]:
    layers: dict[str, Any] = {}
    for index, (inputs, outputs) in enumerate(pairwise([examples.features.shape[1], *widths])):
        layers |= layer(f"layer{index}", inputs, outputs)
    return layers


def _batch(examples: Examples, random: Generator) -> tuple[Any, Any, Any]:
    drawn = random.integers(len(examples.answers), size=_BATCH)
    features, answers, weights = (torch.from_numpy(column[drawn]) for column in examples)
    return features.float(), answers, weights


def _report(
    kind: str, pieces: list[WrittenNotes], surroundings: Weights, usage: Weights, size: float
) -> None:
    """Each piece counts as one part, and its tied notes may be spoiled too."""
    random = np.random.default_rng(0)
    found = []
    for index, piece in [*enumerate(pieces)] * -(
        -scaled(_FEWEST_NOTES, size) // sum(map(len, pieces))
    ):
        right = piece.spelling
        wrong = planted(right, np.ones(len(piece), np.bool_), piece.measure, index % 2 == 1, random)
        spoiled = replace(piece, spelling=np.where(wrong, twins(right), right))
        found.append(suspicion(spoiled, surroundings, usage).chance[wrong])
    unspoiled = [suspicion(piece, surroundings, usage).chance for piece in pieces]
    for threshold in _THRESHOLDS:
        hits, false = (np.mean(np.concatenate(each) > threshold) for each in (found, unspoiled))
        log(f"{kind}, above {threshold}: {hits:.1%} found, {1000 * false:.2f} false in 1,000")
