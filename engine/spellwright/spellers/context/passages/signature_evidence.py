"""What speaks for each sounding signature in a measure, and for a change at its barline."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spellwright.harmony.measure_keys import ESTABLISHED, PASSING
from spellwright.model.notes import Floats, Ints, Measures
from spellwright.networks.arrays import Float32s, columns, one_hot, shares
from spellwright.networks.chain import window_sums
from spellwright.spellers.context.style import Style

_NEAR, _FAR = 6, 24
"""In measures: a phrase, and a section."""


class SignatureEvidence(NamedTuple):
    """The features that the signature network weighs. None depends on an enharmonic side."""

    profiles: Float32s
    """Measures by profiles of 12, laid end to end. A profile of keys has one for each mode."""
    barlines: Float32s
    """Measures by features of the barline before each."""


def signature_evidence(
    measures: Measures,
    counts: Float32s,
    breaks: Float32s,
    key_chances: Floats,
    home: int,
    style: Style,
) -> SignatureEvidence:
    """From each measure's notes by pitch class, its signs of a break and its keys' chances."""
    count = len(measures)
    passing = key_chances[:, PASSING].astype(np.float32)
    marked = np.zeros(count, np.bool_)
    marked[[0, *measures.double_bars, *measures.repeats]] = True
    starts, section = np.flatnonzero(marked), np.cumsum(marked) - 1
    lengths = np.diff(starts, append=count)
    of_section = shares(np.add.reduceat(passing, starts))
    section_before = np.roll(section, 1)
    keys_before = {reach: window_sums(passing, -reach, -1) / reach for reach in (_NEAR, _FAR)}
    keys_after = {reach: window_sums(passing, 0, reach - 1) / reach for reach in (_NEAR, _FAR)}
    profiles = {
        "notes": np.sqrt(shares(counts)),
        "passing key": passing,
        "established key": key_chances[:, ESTABLISHED],
        "keys before": np.hstack(list(keys_before.values())),
        "keys after": np.hstack(list(keys_after.values())),
        "keys between double bars": of_section[section],
        "those of the measure before": of_section[section_before],
        "keys of the piece": np.tile(passing.mean(axis=0), (count, 1)),
        "home key": one_hot(np.full(count, home), 0, 23),
    }
    double_bar = np.isin(np.arange(count), measures.double_bars)
    of_piece: dict[str, ArrayLike] = {
        "style": [style],
        "length": [np.log(count) / 3 - 1.5],
        "has double bars": [bool(measures.double_bars)],
        "has repeats": [bool(measures.repeats)],
        "double bars": [np.log1p(len(measures.double_bars)) / 2],
    }
    barlines = {
        "double bar": 2 * double_bar,
        "repeat": 2 * np.isin(np.arange(count), measures.repeats),
        "section after": marked * np.log(lengths[section]) / 3,
        "section before": marked * np.log(lengths[section_before]) / 3,
        "breaks": breaks,
        "contrast of phrases": _contrast(keys_before[_NEAR], keys_after[_NEAR]),
        "contrast of sections": _contrast(keys_before[_FAR], keys_after[_FAR]),
        "contrast across the sign": _contrast(of_section[section_before], of_section[section]),
        "piece": np.tile(columns(of_piece), (count, 1)),
    }
    return SignatureEvidence(columns(profiles), columns(barlines))


def _contrast(before: Float32s | Floats, after: Float32s | Floats) -> Floats:
    """How far apart two mixtures of keys lie, as points within the circle of fifths."""
    signatures: Ints = np.arange(24) % 12
    return np.asarray(np.abs((after - before) @ np.exp(1j * signatures * np.pi / 6)))
