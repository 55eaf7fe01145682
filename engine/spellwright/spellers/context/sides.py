"""Enharmonic sides and signatures, chosen together.

Composers cross from D♭ to C♯ major where they change signature, so the two form one conditional
random field. Each measure is in one of 30 states: a signature, and a side of its key.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spellwright.analysis import Progress, stage
from spellwright.notes import Floats, Ints
from spellwright.spellers.context import chain
from spellwright.spellers.context.frames import both_sides, spelled_key, steady_sides
from spellwright.spellers.context.side_evidence import (
    SIGNATURES,
    SideEvidence,
    distance_index,
    side_evidence,
)
from spellwright.spellers.context.weights import IMPOSSIBLE, Singles, Weights, dense, rectified
from spellwright.theory.keys import MOST_SHARPS, Key, playable

JUMPS = distance_index(SIGNATURES - SIGNATURES[:, None])
_BLOCK = 512
_HOME_PULL = 6.0
"""How strongly a pinned key of the piece holds the measures in that key to its side."""
_SIDE_CHANGE_COST = 0.1
_SIGNATURE_CHANGE_COST = 1.0
"""In measures that must gain by the change. It stops flicker where the chances are even."""


class Potentials(NamedTuple):
    states: Singles
    """Measures by signatures by sides, as are the next three."""
    opening: Singles
    leaving: Singles
    entering: Singles
    keeping: Singles
    """Measures by the side before by the side now, when the signature stays."""
    changing: Singles


class Sides(NamedTuple):
    fifths: Ints
    confidence: Floats
    """That each measure is on the right side of the key of the piece."""
    signatures: Ints
    home: Key


def potentials(evidence: SideEvidence, weights: Weights) -> Potentials:
    """Log odds. Training calls this on tensors, with a first axis for the batch."""
    own = dense(rectified(evidence.sides, weights, "side"), weights, "side_out")[..., None, :, :]
    relation = weights["key_to_signature"][evidence.key_to_signature]
    by_signature = weights["home_to_signature"][evidence.home_to_signature] + weights["signature"]
    states = (
        own[..., 0]
        + (1 + own[..., 1]) * relation[..., 0]
        + own[..., 2] * evidence.accidentals
        + by_signature[..., None, 0]
    )
    earlier = np.maximum(np.arange(evidence.sides.shape[-3]) - 1, 0)
    hidden = (
        (evidence.sides @ weights["from"])[..., earlier, :, None, :]
        + (evidence.sides @ weights["to"])[..., None, :, :]
        + dense(evidence.barlines, weights, "barline")[..., None, None, :]
        + weights["modulation"][evidence.modulation]
    )
    moves = dense(hidden.clip(min=0), weights, "move_out")
    moves = moves + weights["modulation_out"][evidence.modulation]
    return Potentials(
        states=states,
        opening=relation[..., 1] + by_signature[..., None, 1],
        leaving=relation[..., earlier, :, :, 2],
        entering=relation[..., 3] + by_signature[..., None, 2],
        keeping=moves[..., 0],
        changing=moves[..., 1],
    )


def homes(key: int) -> list[Key]:
    """The ways to write a sounding key with a real signature."""
    sides = both_sides(np.array(key))
    return [spelled_key(fifths, key // 12) for fifths in sides if abs(fifths) <= MOST_SHARPS]


def choose_sides(
    counts: Singles,
    breaks: Singles,
    keys: Ints,
    home: int | Key,
    written: Ints | None,
    pins: Mapping[int, Key],
    weights: Weights,
    progress: Progress,
) -> Sides:
    """`home` is the sounding key of the piece, or its spelled key if that is pinned."""
    fifths = both_sides(keys)
    demands = np.zeros((len(keys), len(SIGNATURES), 2), np.float32)
    if written is not None:
        demands[written[:, None] != SIGNATURES] = IMPOSSIBLE
    if isinstance(home, Key):
        in_home_key = (fifths == home.signature) & (keys[:, None] // 12 == (home.mode == "minor"))
        demands += _HOME_PULL * in_home_key[:, None]
    for measure, key in pins.items():
        demands[measure, :, np.abs(fifths[measure] - key.signature).argmax()] += IMPOSSIBLE

    rivals = [home] if isinstance(home, Key) else homes(home)
    outcomes = []
    for index, rival in enumerate(rivals):
        odds = _potentials_in_blocks(side_evidence(counts, breaks, keys, rival), weights)
        share = stage(progress, index / len(rivals), (index + 1) / len(rivals))
        outcomes.append((*_marginals(odds, demands, weights, share), odds, rival))
    chances, _, odds, chosen_home = max(outcomes, key=lambda outcome: outcome[1])

    here = np.arange(len(keys))
    side = steady_sides(fifths, chances.sum(axis=1), _SIDE_CHANGE_COST)
    on_side = chances[here, :, side]
    confidence = on_side.sum(axis=1)
    unlikely = (odds.keeping - odds.changing)[here, np.roll(side, 1), side]
    costs = _SIGNATURE_CHANGE_COST + 0.25 * (unlikely - unlikely.min())
    signatures = SIGNATURES[chain.steadiest(on_side / (confidence[:, None] + 1e-30), costs)]
    if isinstance(home, Key) and playable(home.signature) not in signatures:
        signatures[signatures == signatures[0]] = playable(home.signature)
    return Sides(fifths[here, side], confidence, signatures, chosen_home)


def _potentials_in_blocks(evidence: SideEvidence, weights: Weights) -> Potentials:
    blocks = []
    for start in range(0, len(evidence.sides), _BLOCK):
        first = max(start - 1, 0)
        block = SideEvidence._make(part[first : start + _BLOCK] for part in evidence)
        blocks.append([part[start - first :] for part in potentials(block, weights)])
    return Potentials._make(np.concatenate(parts) for parts in zip(*blocks, strict=True))


def _marginals(
    odds: Potentials, demands: Singles, weights: Weights, progress: Progress
) -> tuple[Floats, float]:
    jumps = np.exp(weights["jump"][JUMPS].astype(np.float64)) * (1 - np.eye(len(SIGNATURES)))
    same = np.arange(len(SIGNATURES))

    @lru_cache(maxsize=1)
    def block(number: int) -> Floats:
        _, _, leaving, entering, keeping, changing = (
            np.exp(part[number * _BLOCK :][:_BLOCK].astype(np.float64)) for part in odds
        )
        before = (leaving[..., None] * changing[:, None]).reshape(-1, 30, 1, 2)
        moves = (before * entering[:, None]).reshape(-1, 15, 2, 15, 2) * jumps[:, None, :, None]
        moves[:, same, :, same] = keeping
        return np.asarray(moves.reshape(-1, 30, 30))

    scores = odds.states + demands
    scores[0] += odds.opening[0]
    chances, total = chain.marginals(
        scores.reshape(-1, 30), lambda m: block(m // _BLOCK)[m % _BLOCK], progress
    )
    return chances.reshape(-1, len(SIGNATURES), 2), total
