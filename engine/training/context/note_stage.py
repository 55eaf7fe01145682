"""Trains the note network.

Most notes are plain members of their key and teach little. They are sampled thinly and weighted
up to match, which leaves the chances calibrated.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn import functional

from spellwright.base.memo import Memo
from spellwright.networks.arrays import Weights
from spellwright.spellers.context.note_network import network, note_evidence, usual_spellings
from training.context.keyed import Keyed, keyed, likely_sides
from training.data.corpora import LEAD_SHEETS, Piece, some
from training.data.variants import any_variant, in_remote_key, short_variant, transposed
from training.exercises.spelling import chords_and_scales, jazz_lines, progressions
from training.fitting import Parameters, as_arrays, fit, layer, scaled

WIDTHS = (256, 128)
STEPS, NOTES_A_STEP = 24000, 512
RATE, DECAY, DROPOUT = 2e-3, 0.2, 0.2
PLAIN_SAMPLED = 0.04
_SAMPLED = {"hauptstimme": 0.25, "mutopia-other": 0.6, "polish-early": 0.4}
"""Orchestras double every note, and old music would crowd out the chromatic kinds."""


def train(pieces: Sequence[Keyed], size: float, random: Generator) -> Weights:
    training = [seen for seen in pieces if not seen.piece.held_out]
    held_out = some([seen for seen in pieces if seen.piece.held_out], "held-out composer")
    checks = examples(held_out, random)
    return fit_examples(examples(material(training, size, random), random), checks, size)


def material(pieces: Sequence[Keyed], size: float, random: Generator) -> Iterator[Keyed]:
    """The pieces, their variants and exercises, each with or without its signatures."""

    def signed_or_not(seen: Keyed) -> Keyed:
        written = seen.signatures if random.random() < 0.45 else None
        return replace(seen, spelled=replace(seen.spelled, written=written))

    for seen in pieces:
        yield signed_or_not(seen)
        for piece in _variants(seen, random):
            yield signed_or_not(keyed(piece))
    exercises = chords_and_scales(scaled(2000, size), random) + progressions(
        scaled(2500, size), random
    )
    for piece in exercises + jazz_lines(scaled(400, size), random):
        yield signed_or_not(keyed(piece))


def _variants(seen: Keyed, random: Generator) -> Iterator[Piece]:
    piece = seen.piece
    if piece.source == LEAD_SHEETS:
        yield replace(piece, notes=replace(piece.notes, symbols=()))
        yield from (transposed(piece, n) for n in (-2, -1, 1) if -5 <= piece.signatures[0] + n <= 2)
    elif piece.source not in _SAMPLED and not piece.notes.symbols:
        yield short_variant(piece, random)
        kind = random.random()
        if kind < 0.2:
            yield any_variant(piece, random)
        elif kind < 0.4 and (remote := in_remote_key(piece, seen.spelled.fifths, random)):
            yield remote


def examples(pieces: Iterable[Keyed], random: Generator) -> tuple[Tensor, ...]:
    """Evidence, the right candidate and a weight, for a sample of the pieces' notes."""
    parts = []
    for seen in pieces:
        slices, spelled = seen.slices, likely_sides(seen)
        usual = usual_spellings(slices, spelled, np.arange(len(slices)))
        answer = (seen.truth - usual) // 12 + 1
        fifths = spelled.fifths[slices.measure]
        plain = (np.abs(usual - fifths - 2) <= 3) & (np.abs(usual - 2) <= 8) & (answer == 1)
        chance = np.where(plain, PLAIN_SAMPLED, 1)
        share = seen.reliability * _SAMPLED.get(seen.piece.source, 1)
        drawn = random.random(len(usual)) < chance * share
        notes = np.flatnonzero(drawn & (np.abs(answer - 1) <= 1))
        if len(notes):
            evidence = note_evidence(seen.heard, spelled, notes)
            seen.heard.memo = Memo()  # All the pieces' surroundings would not fit in memory.
            parts.append((torch.tensor(evidence).half(), answer[notes], 1 / chance[notes]))
    all_evidence, answers, weights = zip(*parts, strict=True)
    return torch.cat(all_evidence), *(torch.tensor(np.concatenate(p)) for p in (answers, weights))


def fit_examples(training: tuple[Tensor, ...], checks: tuple[Tensor, ...], size: float) -> Weights:
    evidence, answers, weights = training
    parameters = {
        **layer("first", evidence.shape[1], WIDTHS[0]),
        **layer("second", *WIDTHS),
        **layer("out", WIDTHS[1], 3, 0.3),
    }
    parameters["out_bias"][1] = 4
    masks = (torch.rand(16 * NOTES_A_STEP, evidence.shape[1]) > DROPOUT) / (1 - DROPOUT)

    def loss() -> Tensor:
        batch = torch.randint(len(answers), (NOTES_A_STEP,))
        mask = masks[torch.randint(15 * NOTES_A_STEP, ()) :][:NOTES_A_STEP]
        scores = network(evidence[batch] * mask, parameters)
        losses = functional.cross_entropy(scores, answers[batch], reduction="none")
        return (losses * weights[batch].float()).mean()

    fit(parameters, loss, scaled(STEPS, size), RATE, DECAY, lambda: _summary(checks, parameters))
    return as_arrays(parameters)


def _summary(checks: tuple[Tensor, ...], parameters: Parameters) -> str:
    evidence, answers, weights = checks
    with torch.no_grad():
        scores: Tensor = network(evidence.float(), parameters)
    losses = functional.cross_entropy(scores, answers, reduction="none")
    wrong = 100 * weights[scores.argmax(dim=1) != answers].sum() / weights.sum()
    loss = (losses * weights).sum() / weights.sum()
    return f"held-out notes wrong on nearly the written sides {wrong:.3f}%, loss {loss:.5f}"
