"""What the networks do on the pieces that were kept out of training."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spellwright.marking.proofreading.suspicion import suspicion
from spellwright.marking.proofreading.written import WrittenNotes
from spellwright.model.notes import Floats
from spellwright.networks.arrays import Weights
from training.proofreading.measure import planted
from training.proofreading.slips import twins

_FEWEST_NOTES = 200_000
"""A smaller set is spoiled several times over, so that a tenth of a percent can be told."""


class Chances(NamedTuple):
    """Of being a slip, as the networks give them."""

    planted: Floats
    unspoiled: Floats

    def at(self, threshold: float) -> str:
        found, false = np.mean(self.planted > threshold), np.mean(self.unspoiled > threshold)
        return f"above {threshold}: {found:.1%} found, {1000 * false:.2f} false in 1,000"


def validate(pieces: Collection[WrittenNotes], surroundings: Weights, usage: Weights) -> Chances:
    """Each piece counts as one part, and its tied notes may be spoiled too."""
    random = np.random.default_rng(0)
    found = []
    for index, piece in [*enumerate(pieces)] * -(-_FEWEST_NOTES // sum(map(len, pieces))):
        right = piece.spelling
        wrong = planted(right, np.ones(len(piece), np.bool_), piece.measure, index % 2 == 1, random)
        spoiled = replace(piece, spelling=np.where(wrong, twins(right), right))
        found.append(suspicion(spoiled, surroundings, usage).chance[wrong])
    unspoiled = [suspicion(piece, surroundings, usage).chance for piece in pieces]
    return Chances(np.concatenate(found), np.concatenate(unspoiled))
