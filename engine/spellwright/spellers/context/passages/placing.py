"""Puts each passage on its side and under its signature, as far as pins and symbols allow."""

from collections.abc import Mapping

import numpy as np

from spellwright.harmony.measure_keys import PASSING
from spellwright.model.analysis import Progress
from spellwright.model.notes import Floats, Ints, Measures
from spellwright.networks.arrays import IMPOSSIBLE, Float32s, Weights
from spellwright.networks.chain import stays
from spellwright.spellers.context.frames import SpelledKeys, both_sides
from spellwright.spellers.context.passages.potentials import potentials
from spellwright.spellers.context.passages.side_evidence import SideEvidence, side_evidence
from spellwright.spellers.context.passages.sides import Sides, choose_sides, homes
from spellwright.spellers.context.passages.signature_evidence import (
    SignatureEvidence,
    signature_evidence,
)
from spellwright.spellers.context.style import style_of
from spellwright.spellers.context.survey import Survey
from spellwright.theory.keys import Key, number_of, playable
from spellwright.theory.pitch import ENHARMONIC

_HOME_PULL = 6.0
"""In log odds: how strongly a pinned key of the piece holds each of its measures to its side."""
_SYMBOL_PULL = 2.0
"""In log odds for each fifth by which a symbol lies beyond a key's reach."""
_SYMBOL_CROSSES = 3.0
"""In such fifths. A symbol that a pin leaves this far behind goes with its passage."""


def passage_evidence(
    survey: Survey, measures: Measures, key_chances: Floats, rivals: list[Key]
) -> tuple[SignatureEvidence, list[SideEvidence]]:
    """`rivals` are spellings of the home key, and each has its own evidence on sides."""
    counts, home = survey.counts, rivals[0]
    style = style_of(counts, key_chances[:, PASSING].argmax(axis=1), home)
    return (
        signature_evidence(measures, counts, survey.breaks, key_chances, number_of(home), style),
        [side_evidence(counts, key_chances, rival, style) for rival in rivals],
    )


def spell_passages(
    survey: Survey,
    key_chances: Floats,
    home: int | Key,
    pins: Mapping[int, Key],
    weights: Weights,
    progress: Progress,
) -> tuple[Sides, SpelledKeys]:
    """`home` is the sounding key of the piece, or its spelled key if that is pinned."""
    keys, symbols = key_chances[:, PASSING].argmax(axis=1), survey.symbols
    fifths, minor, written = both_sides(keys), keys // 12, survey.written
    pinned_home = home if isinstance(home, Key) else None
    rivals = [home] if isinstance(home, Key) else homes(home)

    stated = np.full(len(keys), pinned_home.signature) if pinned_home else written
    shifts = np.full(len(symbols), 0 if stated is None else symbols.shift_to(stated))
    misfit, stay = symbols.misfit(fifths, shifts), stays(keys)
    near_a_pin = np.isin(stay, stay[list(pins)])
    demands = _demands(keys, pinned_home, pins) - _SYMBOL_PULL * misfit * ~near_a_pin[:, None]

    sounding, by_home = passage_evidence(survey, survey.texture.measures, key_chances, rivals)
    odds = [potentials(sounding, spelled, weights) for spelled in by_home]
    odds = [each._replace(states=each.states + demands[..., None]) for each in odds]
    sides = choose_sides(keys, dict(zip(rivals, odds, strict=True)), written, progress)
    if pinned_home:
        sides = sides._replace(signatures=_with_signature_of(pinned_home, sides.signatures))
    elif survey.atonal and not pins and (written is None or not written.any()):
        # With no key to be spelled in, the notes get the plainest names, as in C major.
        minor = np.zeros_like(keys)
        sides = sides._replace(fifths=minor, signatures=minor)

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
