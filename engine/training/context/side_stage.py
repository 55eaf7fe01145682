"""Trains the conditional random field over sides and signatures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from spellwright.model.notes import Ints
from spellwright.networks.arrays import IMPOSSIBLE, Float32s, Weights, steps
from spellwright.spellers.context.side_model import (
    DISTANCES,
    FAR,
    SIGNATURES,
    SideEvidence,
    SignatureEvidence,
    potentials,
)
from spellwright.spellers.context.sides import homes, passage_evidence
from spellwright.theory.keys import MOST_SHARPS, number_of
from training.context.chains import log_totals
from training.context.keyed import Keyed, keyed
from training.data.variants import in_remote_key, short_variant
from training.exercises.spelling import chords_and_scales, progressions
from training.fitting import Parameters, as_arrays, fit, layer, scaled

WIDTH, BARLINE_WIDTH = 16, 24
STEPS, MEASURES_A_STEP = 400, 4000
RATE, DECAY = 2e-2, 0.8
STRICTNESS = 3.0
"""A path loses this much for a measure wholly on the other side, and less for a mixed one."""
SIGNATURE_WEIGHT, BLIND_WEIGHT = 0.5, 1.0
"""Of the loss on signatures and that on sides without them, against that on sides with them."""
_SOURCES = {
    "polish-early": 0.0,
    "hauptstimme": 0.3,
    "mutopia-other": 0.4,
    "openewld": 0.5,
    "chorales-hymns": 0.5,
    "polish-ensemble": 0.7,
}
"""Weights against piano music and songs. Early music has modal signatures that no one would add."""
_PLAIN, _MADE_UP = 0.35, 0.3
"""The weights of a piece that stays near home under one signature, and of a variant."""
_REMOTE, _SEVEN_SIGNS = 0.15, 0.03
"""Those of a transposed piece. With more, keys that are hard to read would seem common."""
_USUAL_NOTES, _LENGTHS = 1500, (0.2, 5)
"""A piece counts by the root of its length against this, within these bounds."""
_LOSS_SCALE = 0.05
"""It keeps gradients from being clipped, or a long passage would count no more than a short one."""
_WITHOUT_BARS = 0.25
"""How often a piece is seen without its double bars and repeats, as in a MIDI file."""
_STEPS_OUT = torch.tensor(steps(np.arange(-FAR, FAR + 1), -FAR, FAR))
_TABLES = {
    "key_to_signature": (2, 4),
    "key_to_opening": (2, 1),
    "note_to_signature": (1, 1),
    "home": (2, 4),
    "jump": (1, 1),
}
"""For each table by distance: how many modes it tells apart, and its outputs."""
_PACES = {"key": 0.3, "sides": 3.0, "signature": 2.0}
"""These weights learn so much faster than the rest, and may grow so much larger."""


class Example(NamedTuple):
    """A piece's evidence, with the signatures and sides that its composer wrote."""

    sounding: SignatureEvidence
    by_home: list[SideEvidence]
    signatures: Ints
    misfit: Float32s
    weight: float


def train(pieces: Sequence[Keyed], size: float, random: Generator) -> Weights:
    """It is given all folds, since so few pieces cross sides."""
    return fit_examples([example for _, example in material(pieces, size, random)], size, random)


def material(
    pieces: Sequence[Keyed], size: float, random: Generator
) -> Iterator[tuple[int, Example]]:
    """The pieces, their variants and exercises, each with its fold."""
    for seen in pieces:
        piece, fifths = seen.piece, seen.spelled.fifths
        changes = np.diff(piece.signatures).any()
        unusual = changes or np.abs(fifths).max() >= 6 or np.ptp(fifths) > 6
        weight = seen.reliability**0.5 * _SOURCES.get(piece.source, 1) * (1 if unusual else _PLAIN)
        if not weight:
            continue
        yield piece.fold, sided(seen, weight * (1 - _WITHOUT_BARS))
        yield piece.fold, sided(seen, weight * _WITHOUT_BARS, barlines=False)
        if piece.notes.symbols:
            continue
        if changes and (remote := in_remote_key(piece, fifths, random)):
            share = _SEVEN_SIGNS if np.abs(remote.signatures).max() == MOST_SHARPS else _REMOTE
            yield piece.fold, sided(keyed(remote), weight * share)
        if random.random() < _MADE_UP:
            yield piece.fold, sided(keyed(short_variant(piece, random)), _PLAIN)
    for piece in chords_and_scales(scaled(200, size), random) + progressions(
        scaled(300, size), random
    ):
        yield -1, sided(keyed(piece), _MADE_UP)


def sided(seen: Keyed, weight: float = 1, barlines: bool = True) -> Example:
    measures = seen.slices.measures
    if not barlines:
        measures = replace(measures, double_bars=(), repeats=())
    rivals = homes(number_of(seen.spelled.home))
    evidence = passage_evidence(seen.heard, measures, seen.chances, rivals)
    length = float(np.clip(len(seen.slices) / _USUAL_NOTES, *_LENGTHS))
    return Example(*evidence, seen.signatures, seen.misfit, weight * length**0.5)


def fit_examples(pieces: Sequence[Example], size: float, random: Generator) -> Weights:
    parameters = _parameters(pieces[0])
    chances = np.array([piece.weight for piece in pieces])
    lengths = np.array([len(piece.signatures) for piece in pieces])
    count = round(MEASURES_A_STEP / np.average(lengths, weights=chances))

    def loss() -> Tensor:
        drawn = random.choice(len(pieces), count, p=chances / chances.sum())
        of_signatures, given, blind = losses(_weights(parameters), [pieces[i] for i in drawn])
        total = SIGNATURE_WEIGHT * of_signatures + given + BLIND_WEIGHT * blind
        return _LOSS_SCALE * total.mean()

    # The odds of remote states underflow, and such numbers are very slow to compute with.
    torch.set_flush_denormal(True)
    fit(parameters, loss, scaled(STEPS, size), RATE, DECAY)
    torch.set_flush_denormal(False)
    return as_arrays(_weights(parameters))


def _parameters(piece: Example) -> Parameters:
    profiles, barlines = (part.shape[1] for part in piece.sounding)
    parameters = {
        **layer("barline", barlines, BARLINE_WIDTH),
        **layer("barline_to_signature", BARLINE_WIDTH, WIDTH, 0.5),
        **layer("barline_out", BARLINE_WIDTH, 3, 0.1),
        **layer("suits", WIDTH, 4, 0.1),
        "profiles": torch.randn(profiles // 12, 12, WIDTH) * 0.1,
        "signature": torch.zeros(len(SIGNATURES), 4),
        "key": torch.zeros(48),
        "sides": torch.zeros(piece.by_home[0].sides.shape[-1]),
        "moves": torch.zeros(piece.by_home[0].moves.shape[-1], 2),
    }
    for name, (modes, outputs) in _TABLES.items():
        parameters[name] = torch.zeros(modes, DISTANCES, outputs)
        parameters[f"{name}_slope"] = torch.zeros(DISTANCES - 1, outputs)
    parameters["key_to_signature_slope"][:, 0] = -0.2
    parameters["key_to_opening_slope"][:] = -1
    parameters["barline_out_bias"][0] = -3
    parameters["moves"][:2, 0] = -1
    return parameters


def _weights(parameters: Parameters) -> Parameters:
    """Each table is a slope that both modes share plus its own entries, since far ones are rare."""
    weights = {name: value for name, value in parameters.items() if not name.endswith("_slope")}
    for name in _TABLES:
        table = parameters[name] + 0.3 * _STEPS_OUT @ parameters[f"{name}_slope"]
        weights[name] = table.flatten(0, 1).squeeze(1)
    weights["jump"] = weights["jump"] - 4
    return weights | {name: pace * weights[name] for name, pace in _PACES.items()}


def losses(weights: Parameters, pieces: Sequence[Example]) -> tuple[Tensor, Tensor, Tensor]:
    """Minus the log chance of each one's signatures, of its sides given them, and of its sides."""
    owners = np.array([index for index, piece in enumerate(pieces) for _ in piece.by_home])
    chains = [pieces[owner] for owner in owners]
    sounding = _joined([piece.sounding for piece in chains])
    spelled = _joined([evidence for piece in pieces for evidence in piece.by_home])
    odds = potentials(SignatureEvidence(*sounding), SideEvidence(*spelled), weights)

    written, misfit = _joined([(piece.signatures, piece.misfit) for piece in chains])
    demands = torch.zeros(len(written), 2, 4, len(SIGNATURES))
    demands[:, :, 1::2] += (
        IMPOSSIBLE * (written[:, None] != torch.tensor(SIGNATURES))[:, None, None]
    )
    demands[:, :, 2:] -= STRICTNESS * misfit[..., None, None]
    totals = log_totals(odds, demands, np.array([len(piece.signatures) for piece in chains]))

    by_home = torch.full((len(pieces), 2, 4), IMPOSSIBLE * 100)
    by_home[owners, np.arange(len(owners)) - np.searchsorted(owners, owners)] = totals
    free, signed, sided, both = by_home.logsumexp(dim=1).T
    return free - signed, signed - both, free - sided


def _joined(tables: Sequence[Sequence[Float32s | Ints]]) -> list[Tensor]:
    return [torch.from_numpy(np.concatenate(column)) for column in zip(*tables, strict=True)]
