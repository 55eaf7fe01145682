"""The chance that each note is a slip, by two networks.

The first finds the spelling that a note's surroundings call for. Composers often write another,
so the second weighs that call against the way the score itself writes the pitch.
"""

from typing import NamedTuple

import numpy as np

from spellwright.marking.proofreading.perceptron import forward
from spellwright.marking.proofreading.surroundings import CANDIDATES, Surroundings
from spellwright.marking.proofreading.usage import Challenge, usage_features
from spellwright.marking.proofreading.written import WrittenNotes
from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Weights
from spellwright.theory.pitch import FLATTEST, SHARPEST

_BLOCK = 2048
"""Notes at a time, which bounds the memory."""
_SUREST = 14.0
_BEYOND_SUSPICION = -6.0
"""A twin with lower log odds than these is not put to the second network."""


class Suspicion(NamedTuple):
    """By note."""

    twin: Ints
    """The likeliest other spelling."""
    chance: Floats
    """That the written spelling is a slip for it."""


def suspicion(notes: WrittenNotes, surroundings: Weights, usage: Weights) -> Suspicion:
    challenge = challenge_of(notes, surroundings)
    chosen = suspects(challenge)
    chance = np.zeros(len(notes))
    if np.ptp(notes.midi % 12):  # One pitch alone gives nothing to judge it by.
        odds = forward(usage_features(notes, challenge, chosen), usage)[:, 0]
        chance[chosen] = 1 / (1 + np.exp(-odds.clip(-30, 30)))
    return Suspicion(challenge.twin, chance)


def suspects(challenge: Challenge) -> Ints:
    return np.flatnonzero(challenge.odds > _BEYOND_SUSPICION)


def challenge_of(notes: WrittenNotes, layers: Weights) -> Challenge:
    around, every = Surroundings(notes), np.arange(len(notes))
    blocks = np.split(every, every[_BLOCK::_BLOCK])
    scores = np.vstack([forward(around.features(block), layers) for block in blocks])
    candidates = around.middle[:, None] + CANDIDATES
    written = candidates == notes.spelling[:, None]
    usable = (candidates >= FLATTEST) & (candidates <= SHARPEST) & ~written
    others = np.where(usable, scores, -np.inf)
    best = others.argmax(axis=1)
    odds = others[every, best] - np.where(written, scores, -1e4).max(axis=1)
    return Challenge(candidates[every, best], odds.clip(-_SUREST, _SUREST), around.centre)
