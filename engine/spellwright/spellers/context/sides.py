"""Puts each passage on its enharmonic side, D♭ or C♯ major, and under its signature."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spellwright.harmony.heard_score import HeardScore
from spellwright.model.analysis import Progress, stage
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats, Ints, Measures
from spellwright.networks import chain
from spellwright.networks.arrays import IMPOSSIBLE, Float32s, Weights
from spellwright.networks.chain import stays
from spellwright.networks.harmony_network import PASSING
from spellwright.spellers.context.form import is_atonal, section_breaks, style_of
from spellwright.spellers.context.side_model import (
    SIGNATURES,
    Potentials,
    SideEvidence,
    SignatureEvidence,
    potentials,
    side_evidence,
    signature_evidence,
)
from spellwright.spellers.context.spelled_keys import (
    SpelledKeys,
    both_sides,
    spelled_key,
    steady_sides,
)
from spellwright.spellers.context.within_signature import keeps_to_signatures
from spellwright.theory.keys import MOST_SHARPS, Key, number_of, playable
from spellwright.theory.pitch import ENHARMONIC

_SIDE_CHANGE_COST = 0.1
"""In measures that must gain by the change. It stops flicker where the chances are even."""
_SIGNATURE_CHANGE_COST = 1.0
_UNLIKELY_BARLINE_COST = 0.5
"""For each unit of log odds. It moves a change to the likeliest barline nearby."""
_BLOCK = 256
_BEYOND_SIGNATURES, _SEVEN_SIGNS = 0.1, 0.1
"""In log odds a measure: for a key such as F♭ major, and for seven signs where five would do.

They tip a close call or a long passage, and leave a brief stay where composers write it.
"""
_HOME_ON_OTHER_SIDE = 0.5
"""The same for a measure in the key of the piece that is not spelled as that key is."""


class Sides(NamedTuple):
    """What is chosen for each measure, and the spelled key of the piece."""

    fifths: Ints
    confidence: Floats
    """That each measure is on the right side of the key of the piece."""
    signatures: Ints
    home: Key


def homes(key: int) -> list[Key]:
    """The ways to write a sounding key with a real signature."""
    sides = both_sides(np.array(key))
    return [spelled_key(fifths, key // 12) for fifths in sides if abs(fifths) <= MOST_SHARPS]


def reading_costs(keys: Ints, home: Key) -> Float32s:
    """Measures by sides by signatures: the log odds that each loses for being hard to read."""
    fifths = both_sides(keys)[..., None]
    renamed = (keys == number_of(home))[:, None, None] & (fifths != home.signature)
    costs = _BEYOND_SIGNATURES * (np.abs(fifths) > MOST_SHARPS) + _HOME_ON_OTHER_SIDE * renamed
    costs = costs + _SEVEN_SIGNS * (np.abs(SIGNATURES) == MOST_SHARPS)
    return np.asarray(costs, np.float32)


def choose_sides(
    keys: Ints, by_home: Mapping[Key, Potentials], written: Ints | None, progress: Progress
) -> Sides:
    """`keys` are the sounding keys. The likeliest of the spellings of the home key is taken."""
    outcomes = []
    for index, (home, odds) in enumerate(by_home.items()):
        share = stage(progress, index / len(by_home), (index + 1) / len(by_home))
        found = _chances(odds, share) if written is None else side_chances(odds, written, share)
        outcomes.append((*found, home))
    chances, _, home = max(outcomes, key=lambda outcome: outcome[1])

    on_side = chances.sum(axis=2) if written is None else chances
    fifths, here = both_sides(keys), np.arange(len(keys))
    side = steady_sides(fifths, on_side, _SIDE_CHANGE_COST)
    if written is None:
        # The signatures must suit the sides that were chosen, even where those were close calls.
        written = _steady_signatures(chances[here, side] / (on_side[here, side, None] + 1e-30))
    return Sides(fifths[here, side], on_side[here, side], written, home)


def side_chances(odds: Potentials, signatures: Ints, progress: Progress) -> tuple[Floats, float]:
    """Measures by sides, given the signatures; and the log of the summed odds of all paths."""
    state, here = signatures - SIGNATURES[0], np.arange(len(signatures))
    before = state[np.maximum(here - 1, 0)]
    scores = odds.states[here, :, state]
    scores[0] += odds.opening[0, :, state[0]]
    change = odds.leaving[here, before] + odds.entering[here, state] + odds.jumps[before, state]
    changes = (state != before)[:, None, None]
    moves = np.where(changes, odds.changing + change[:, None, None], odds.keeping)
    return chain.marginals(scores, np.exp(moves, dtype=np.float64).__getitem__, progress)


def _chances(odds: Potentials, progress: Progress) -> tuple[Floats, float]:
    """Measures by sides by signatures; and the log of the summed odds of all paths."""
    kept = np.eye(len(SIGNATURES))
    jumps = np.exp(odds.jumps) * (1 - kept)
    states = 2 * len(SIGNATURES)

    @lru_cache(maxsize=1)
    def block(number: int) -> Floats:
        keeping, changing, leaving, entering = (
            np.exp(part[number * _BLOCK :][:_BLOCK], dtype=np.float64)
            for part in (odds.keeping, odds.changing, odds.leaving, odds.entering)
        )
        changes = leaving[:, :, None] * entering[:, None] * jumps
        moves = changing[:, :, None, :, None] * changes[:, None, :, None]
        same = np.arange(len(SIGNATURES))
        moves[:, :, same, :, same] = keeping
        return np.asarray(moves.reshape(-1, states, states))

    scores = odds.states.copy()
    scores[0] += odds.opening[0]
    chances, total = chain.marginals(
        scores.reshape(-1, states), lambda m: block(m // _BLOCK)[m % _BLOCK], progress
    )
    return chances.reshape(scores.shape), total


def _steady_signatures(chances: Floats) -> Ints:
    """From measures by signatures. A change costs more where the chances hardly move."""
    moved = np.abs(np.diff(chances, axis=0, prepend=chances[:1])).sum(axis=1) / 2
    costs = _SIGNATURE_CHANGE_COST - _UNLIKELY_BARLINE_COST * np.log(moved + 1e-6)
    return np.asarray(SIGNATURES[chain.steadiest(chances, costs)])


_HOME_PULL = 6.0
"""In log odds: how strongly a pinned key of the piece holds each of its measures to its side."""
_SYMBOL_PULL = 2.0
"""In log odds for each fifth by which a symbol lies beyond a key's reach."""
_SYMBOL_CROSSES = 3.0
"""In such fifths. A symbol that a pin leaves this far behind goes with its passage."""


def passage_evidence(
    heard: HeardScore, measures: Measures, key_chances: Floats, rivals: list[Key]
) -> tuple[SignatureEvidence, list[SideEvidence]]:
    """`rivals` are spellings of the home key, and each has its own evidence on sides."""
    counts, home = heard.counts, rivals[0]
    style = style_of(counts, key_chances[:, PASSING].argmax(axis=1), home)
    return (
        signature_evidence(
            measures,
            counts,
            heard.memo.get(section_breaks, lambda: section_breaks(heard.slices)),
            key_chances,
            number_of(home),
            style,
        ),
        [side_evidence(counts, key_chances, rival, style) for rival in rivals],
    )


def spell_passages(
    heard: HeardScore,
    key_chances: Floats,
    home: int | Key,
    corrections: Corrections,
    weights: Weights,
    progress: Progress,
) -> tuple[Sides, SpelledKeys]:
    """`home` is the sounding key of the piece, or its spelled key if that is pinned."""
    keys, symbols = key_chances[:, PASSING].argmax(axis=1), heard.symbols
    fifths, minor, written = both_sides(keys), keys // 12, heard.written
    pinned_home, pins = corrections.key, corrections.local_keys
    pinned = (pinned_home, *pins.values())
    rivals = [home] if isinstance(home, Key) else homes(home)

    stated = np.full(len(keys), pinned_home.signature) if pinned_home else written
    shifts = np.full(len(symbols), 0 if stated is None else symbols.shift_to(stated))
    misfit, stay = symbols.misfit(fifths, shifts), stays(keys)
    near_a_pin = np.isin(stay, stay[list(pins)])
    demands = _demands(keys, pinned_home, pins) - _SYMBOL_PULL * misfit * ~near_a_pin[:, None]
    # Who pins a key that is hard to read has chosen to read it.
    asked_for = any(abs(key.signature) >= MOST_SHARPS for key in filter(None, pinned))
    wishes = (demands[..., None] - reading_costs(keys, each) * (not asked_for) for each in rivals)

    sounding, by_home = passage_evidence(heard, heard.slices.measures, key_chances, rivals)
    odds = [potentials(sounding, spelled, weights) for spelled in by_home]
    odds = [each._replace(states=each.states + own) for each, own in zip(odds, wishes, strict=True)]
    sides = choose_sides(keys, dict(zip(rivals, odds, strict=True)), written, progress)
    if pinned_home:
        sides = sides._replace(signatures=_with_signature_of(pinned_home, sides.signatures))
    elif is_atonal(heard) and not pins and (written is None or not written.any()):
        # With no key to be spelled in, the notes get the plainest names, as in C major.
        minor = np.zeros_like(keys)
        sides = sides._replace(fifths=minor, signatures=minor)
    elif keeps_to_signatures(heard, corrections):
        sides = sides._replace(fifths=sides.signatures, confidence=np.ones(len(keys)))

    sharp = (sides.fifths > 0)[symbols.measure]
    left_behind = np.diff(misfit)[symbols.measure, 0] * np.where(sharp, 1, -1) > _SYMBOL_CROSSES
    crossing = left_behind & near_a_pin[symbols.measure]
    shifts = shifts + np.where(sharp, ENHARMONIC, -ENHARMONIC) * crossing
    return sides, SpelledKeys(sides.fifths, minor, sides.home, written, shifts)


def _demands(keys: Ints, home: Key | None, pins: Mapping[int, Key]) -> Float32s:
    """Measures by sides: the log odds that the pins add."""
    fifths = both_sides(keys)
    demands = np.zeros(fifths.shape, np.float32)
    if home:
        demands += _HOME_PULL * (fifths == home.signature) * (keys == number_of(home))[:, None]
    for measure, key in pins.items():
        demands[measure, np.abs(fifths[measure] - key.signature).argmax()] += IMPOSSIBLE
    return demands


def _with_signature_of(home: Key, signatures: Ints) -> Ints:
    """The key's signature takes the place of the opening one, unless a passage already has it."""
    own = playable(home.signature)
    return np.where((signatures == signatures[0]) & (own not in signatures), own, signatures)
