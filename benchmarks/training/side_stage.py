"""Trains the conditional random field over enharmonic sides and signatures."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import torch

from benchmarks.training import textbook, variants
from benchmarks.training.fitting import as_arrays, fit, layer
from benchmarks.training.keyed import keyed
from benchmarks.training.transposing import in_remote_key
from spellwright.analysis import unwatched
from spellwright.spellers.context import sides
from spellwright.spellers.context.breaks import section_breaks
from spellwright.spellers.context.side_evidence import (
    DISTANCES,
    FAR,
    SIGNATURES,
    SideEvidence,
    side_evidence,
)
from spellwright.spellers.context.weights import steps
from spellwright.theory.keys import Key

WIDTH = 24
STEPS = 600
RATE, DECAY = 1e-2, 0.4
MEASURES_A_STEP = 2500
SIDE_WEIGHT = 2.0
MADE_UP_WEIGHT = 0.4
_STEPS_OUT = torch.tensor(steps(np.arange(-FAR, FAR + 1), -FAR, FAR))
_TABLES = {
    "key_to_signature": (2, 4),
    "home_to_signature": (2, 3),
    "modulation": (4, WIDTH),
    "modulation_out": (4, 2),
    "jump": (1, 1),
}
"""For each table by distance: how many kinds of mode it tells apart, and its outputs."""


class Passage(NamedTuple):
    """All that the model sees of a work, and what it should answer."""

    counts: np.ndarray
    breaks: np.ndarray
    keys: np.ndarray
    home: Key
    fifths: np.ndarray
    signatures: np.ndarray
    weight: float


def train(works, key_weights, random):
    scores = [work for work in works if work.source != "when-in-rome"]
    training = [work for work in scores if not work.held_out]
    passages = []
    for work in training:
        seen = keyed(work, key_weights)
        draws = (False, False, True, True) if np.diff(work.signatures).any() else (False,)
        remote = filter(None, (in_remote_key(seen, random, overflowing) for overflowing in draws))
        vary = variants.any_variant if random.random() < 0.6 else variants.short_variant
        others = [*remote, vary(work, random)]
        passages.append(passage(seen))
        passages += [passage(keyed(other, key_weights), MADE_UP_WEIGHT) for other in others]
    exercises = textbook.exercises(400, random)
    passages += [passage(keyed(work, key_weights), MADE_UP_WEIGHT) for work in exercises]
    checks = [passage(keyed(work, key_weights)) for work in scores if work.held_out]
    return fit_passages(passages, checks, random)


def passage(work, weight=1.0):
    texture, frames = work.texture, work.frames
    signatures = work.work.signatures.clip(SIGNATURES[0], SIGNATURES[-1])
    breaks = section_breaks(texture)
    return Passage(
        texture.per_measure(),
        breaks,
        work.keys,
        frames.home,
        frames.fifths,
        signatures,
        weight * work.reliability,
    )


def fit_passages(passages, checks, random):
    parameters = _parameters(_evidence(passages[0], passages[0].home))
    batches = _batches(passages, random)

    def report():
        return summary(checks, as_arrays(_weights(parameters)))

    fit(parameters, lambda: _loss(_weights(parameters), next(batches)), STEPS, RATE, DECAY, report)
    return as_arrays(_weights(parameters))


def decode(passage, weights, written=None):
    home = 12 * (passage.home.mode == "minor") + passage.home.signature % 12
    return sides.choose_sides(*passage[:3], home, written, {}, weights, unwatched)


def summary(passages, weights):
    wrong = np.zeros(2)
    for passage in passages:
        notes = passage.counts.sum(axis=1)
        for index, written in enumerate((None, passage.signatures)):
            gaps = decode(passage, weights, written).fifths - passage.fifths
            wrong[index] += min(notes[gaps != shift].sum() for shift in (-12, 0, 12))
    blind, seeing = 100 * wrong / sum(passage.counts.sum() for passage in passages)
    return f"held-out notes on the wrong side {blind:.3f}%, with signatures {seeing:.3f}%"


def _evidence(passage, home):
    return side_evidence(passage.counts, passage.breaks, passage.keys, home)


def _parameters(example):
    features = example.sides.shape[-1]
    parameters = {
        **layer("side", features, WIDTH),
        **layer("side_out", WIDTH, 3, 0.1),
        **layer("barline", example.barlines.shape[-1], WIDTH),
        **layer("move_out", WIDTH, 2, 0.1),
        "from": torch.randn(features, WIDTH) * 0.02,
        "to": torch.randn(features, WIDTH) * 0.02,
        "signature": torch.zeros(len(SIGNATURES), 3),
    }
    for name, (kinds, outputs) in _TABLES.items():
        parameters[name] = torch.zeros(kinds, DISTANCES, outputs)
        parameters[f"{name}_slope"] = torch.zeros(DISTANCES - 1, outputs)
    parameters["key_to_signature_slope"][:, :2] = torch.tensor([-0.05, -0.5])
    parameters["modulation_out_slope"][:] = torch.tensor([-0.5, -0.1])
    parameters["move_out_bias"][1] = -6
    return parameters


def _weights(parameters):
    """Each table is a slope that all modes share plus its own entries, since far ones are rare."""
    weights = {name: value for name, value in parameters.items() if not name.endswith("_slope")}
    for name in _TABLES:
        table = parameters[name] + _STEPS_OUT @ parameters[f"{name}_slope"]
        weights[name] = table.flatten(0, 1).squeeze(1)
    return weights


def _batches(everything, random):
    """Passages of like length go together."""
    while True:
        passages = [p for passage in everything if (p := _sampled(passage, random))]
        lengths = [len(passage.keys) * random.uniform(0.8, 1.25) for passage in passages]
        batches = [[]]
        for index in np.argsort(lengths):
            if len(batches[-1]) * lengths[index] > MEASURES_A_STEP:
                batches.append([])
            batches[-1].append(passages[index])
        for index in random.permutation(len(batches)):
            yield batches[index]


def _sampled(passage, random):
    """Passages that stay in plain keys are drawn less often, and weighted up to match."""
    eventful = np.abs(passage.fifths).max() >= 5 or np.diff(passage.signatures).any()
    chance = min(1, passage.weight * (1.5 if eventful else 0.3))
    return passage._replace(weight=passage.weight / chance) if random.random() < chance else None


def _padded(arrays):
    return torch.nn.utils.rnn.pad_sequence([torch.tensor(a) for a in arrays], batch_first=True)


def _loss(weights, batch):
    """The log chances of sides and signatures together, and of the sides with and without them."""
    # A key such as F♯ major has a rival way of being written, which gets a row of its own.
    rivals = [
        (
            index,
            replace(passage.home, tonic=passage.home.tonic - 12 * np.sign(passage.home.signature)),
        )
        for index, passage in enumerate(batch)
        if abs(passage.home.signature) >= 5
    ]
    rows = [(passage, passage.home) for passage in batch] + [(batch[i], key) for i, key in rivals]
    columns = zip(*(_evidence(*row) for row in rows), strict=True)
    odds = sides.potentials(SideEvidence._make(map(_padded, columns)), weights)

    side = _padded([(passage.fifths > 0)[:, None] == [False, True] for passage, _ in rows])
    signature = _padded([passage.signatures[:, None] == SIGNATURES for passage, _ in rows])
    side, signature = torch.broadcast_tensors(side[:, :, None], signature[..., None])
    allowed = torch.stack([torch.ones_like(side), side, signature, side & signature], dim=2)
    totals = _log_totals(odds, weights, allowed.flatten(3), side.flatten(2).any(dim=2))

    owners = torch.tensor([index for index, _ in rivals], dtype=torch.long)
    own = totals[: len(batch)]
    either = own.index_put((owners,), torch.logaddexp(own[owners], totals[len(batch) :]))
    free, signed = either[:, 0], either[:, 2]
    losses = free - own[:, 3] + SIDE_WEIGHT * (free - own[:, 1]) + signed - own[:, 3]
    return (
        losses @ torch.tensor([float(passage.weight) for passage in batch]) / MEASURES_A_STEP * 10
    )


def _log_totals(odds, weights, allowed, present):
    """The forward algorithm, for each row under each of several masks on its states."""
    scores = odds.states + odds.opening * (torch.arange(present.shape[1]) == 0)[:, None, None]
    states = scores.clip(-20, 20).exp().flatten(2)[:, :, None] * (
        allowed | ~present[..., None, None]
    )
    leaving, entering, keeping, changing = (part.clip(-20, 20).exp() for part in odds[2:])
    jumps = weights["jump"][sides.JUMPS].exp() * (1 - torch.eye(len(SIGNATURES)))

    # With the side before the signature, each move is a few small matrix products.
    def by_measure(part):
        return part.transpose(0, 1).contiguous().unbind()

    states = by_measure(states.unflatten(3, (-1, 2)).permute(0, 1, 4, 2, 3))
    leaving, entering = (
        by_measure(part.transpose(2, 3)[:, :, :, None]) for part in (leaving, entering)
    )
    keeping, changing = (by_measure(part.transpose(2, 3)) for part in (keeping, changing))
    forward, sums = states[0], []
    for measure, here in enumerate(states):
        if measure:
            kept = torch.bmm(keeping[measure], forward.flatten(2)).view_as(here)
            left = (forward * leaving[measure]) @ jumps
            changed = torch.bmm(changing[measure], left.flatten(2)).view_as(here)
            forward = torch.addcmul(kept, changed, entering[measure]) * here
        sums.append(forward.sum(dim=(1, 3), keepdim=True) + 1e-30)
        forward = forward / sums[-1]
    return (torch.stack(sums, dim=1).flatten(2).log() * present[..., None]).sum(dim=1)
