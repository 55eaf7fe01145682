"""What speaks for each enharmonic side of a measure's key, and for each signature."""

from typing import NamedTuple

import numpy as np

from spellwright.notes import Ints
from spellwright.spellers.context.chain import window_sums
from spellwright.spellers.context.frames import (
    FLATTEST_KEY,
    SHARPEST_KEY,
    both_sides,
    usual_spelling,
)
from spellwright.spellers.context.weights import Singles, one_hot, shares, steps
from spellwright.theory.keys import MOST_SHARPS, Key

SIGNATURES = np.arange(-MOST_SHARPS, MOST_SHARPS + 1)
FAR = 14
"""Longer distances on the line of fifths count as this one."""
DISTANCES = 2 * FAR + 1

_PLACES = np.arange(FLATTEST_KEY - 3, SHARPEST_KEY + 10)
_AWKWARD = np.stack(
    [_PLACES < -8, np.isin(_PLACES, (-8, -7)), np.isin(_PLACES, (11, 12)), _PLACES > 12], axis=1
)
"""Double flats, C♭ and F♭, E♯ and B♯, double sharps."""
_FOREIGN = np.abs(_PLACES[:, None] - SIGNATURES - 2) > 3


class SideEvidence(NamedTuple):
    """The first axis is the measure. An axis of 2 is the side, and one of 15 the signature."""

    sides: Singles
    """Measures by sides by features."""
    barlines: Singles
    accidentals: Singles
    """Measures by signatures by sides: the share of notes that the signature does not cover."""
    key_to_signature: Ints
    """Measures by signatures by sides: an index by mode and distance."""
    home_to_signature: Ints
    modulation: Ints
    """Measures by the side before by the side now: an index by both modes and distance."""


def distance_index(distance: Ints, kind: Ints | int = 0) -> Ints:
    return np.asarray(kind * DISTANCES + distance.clip(-FAR, FAR) + FAR)


def side_evidence(counts: Singles, breaks: Singles, keys: Ints, home: Key) -> SideEvidence:
    """From each measure's notes by pitch class, its signs of a break, and its sounding key."""
    fifths, minor = both_sides(keys), keys // 12
    home_minor = int(home.mode == "minor")
    places = usual_spelling(np.arange(12), fifths[..., None], minor[:, None, None]) - _PLACES[0]
    profile = shares(counts)
    around = np.stack([profile, *(shares(window_sums(profile, -n, n)) for n in (2, 8))], axis=1)
    awkward = np.sqrt(around[:, None] @ _AWKWARD[places])
    spelled = np.zeros((len(keys), 2, len(_PLACES)), np.float32)
    np.put_along_axis(spelled, places, profile[:, None], axis=2)
    centre = (spelled @ _PLACES - fifths - 2 * profile.sum(axis=1, keepdims=True)) / 3

    stay = _stay(keys)
    style = np.tile(_style(profile, keys, home), (len(keys), 1))
    of_measure = np.column_stack(
        [minor, np.full(len(keys), home_minor), np.log1p(counts.sum(axis=1)) / 3, stay, style]
    )
    sides = [
        steps(fifths, FLATTEST_KEY, SHARPEST_KEY),
        steps(fifths - home.signature, -FAR, FAR),
        one_hot(np.abs(fifths + 3 * minor[:, None] - home.tonic), 0, 1),
        awkward.reshape(len(keys), 2, -1),
        centre[..., None],
        np.repeat(of_measure[:, None], 2, axis=1),
    ]
    earlier = np.maximum(np.arange(len(keys)) - 1, 0)
    modes = (2 * minor[earlier] + minor)[:, None, None]
    return SideEvidence(
        sides=np.concatenate(sides, axis=2, dtype=np.float32),
        barlines=np.column_stack([breaks, style, *_key_contrasts(keys)]),
        accidentals=(spelled @ _FOREIGN).transpose(0, 2, 1),
        key_to_signature=distance_index(
            fifths[:, None] - SIGNATURES[:, None], minor[:, None, None]
        ),
        home_to_signature=np.tile(
            distance_index(SIGNATURES - home.signature, home_minor), (len(keys), 1)
        ),
        modulation=distance_index(fifths[:, None] - fifths[earlier, :, None], modes),
    )


def _style(profile: Singles, keys: Ints, home: Key) -> Singles:
    """How chromatic, restless, far-flung and long the piece is. Plain styles seldom cross sides."""
    foreign = (profile * ((np.arange(12) - keys[:, None] + 1) % 12 > 6)).sum(axis=1)
    leaps = np.abs((np.diff(keys, prepend=keys[0]) + 6) % 12 - 6)
    from_home = np.abs((keys - home.signature + 6) % 12 - 6)
    rates = np.mean(
        [4 * foreign, foreign > 0.35, 8 * (leaps > 3), from_home > 2, from_home > 4], axis=1
    )
    return np.append(np.sqrt(rates), np.log(len(keys)) / 3 - 1.5).astype(np.float32)


def _stay(keys: Ints) -> Singles:
    """How much of the music before and after stays in each measure's key, or next to it."""
    marks = one_hot(keys % 12, 0, 11)
    near = marks + np.roll(marks, 1, axis=1) + np.roll(marks, -1, axis=1)
    columns = [marks @ marks.mean(axis=0), near @ marks.mean(axis=0)]
    for reach in (4, 12, 32):
        for first, last in ((-reach, -1), (1, reach)):
            window = window_sums(marks, first, last) / reach
            columns += [(window * marks).sum(axis=1), (window * near).sum(axis=1)]
    return np.stack(columns, axis=1)


def _key_contrasts(keys: Ints) -> list[Singles]:
    """How far the keys before each barline lie from those after it, round the circle of fifths."""
    angle = keys * np.pi / 6
    points = np.stack([np.cos(angle), np.sin(angle)], axis=1).astype(np.float32)
    contrasts = []
    for reach in (2, 6, 16):
        change = window_sums(points, 0, reach - 1) - window_sums(points, -reach, -1)
        contrasts.append(np.linalg.norm(change, axis=1) / reach)
    return contrasts
