"""A conditional random field over measures, whose state is an enharmonic side and a signature.

Signatures decide sides and remote sides call for signatures, so one model holds both. A file's
own signatures only rule out states of it. Few scores cross sides, so the evidence on sides is
small, and is weighed linearly.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spellwright.model.notes import Floats, Ints, Measures
from spellwright.networks.arrays import (
    Float32s,
    Weights,
    columns,
    dense,
    one_hot,
    rectified,
    shares,
    stacked,
)
from spellwright.networks.chain import stays, window_sums
from spellwright.networks.harmony_network import PASSING, SECTION
from spellwright.spellers.context.form import Style
from spellwright.spellers.context.spelled_keys import FLATTEST_KEY, both_sides, usual_spelling
from spellwright.theory.keys import MOST_SHARPS, Key, number_of

PLACES = np.arange(-14, 22)
"""The usual spellings of all keys lie among these."""
_TRITONE = 6
"""On the line of fifths. A key further away than this has a nearer name."""
_UNWRITABLE = 10
"""In sharps or flats."""
_ACCIDENTALS = np.abs((PLACES + 1) // 7).astype(np.float32)
"""The sharps or flats in each of those names."""
_USUAL_CHROMATICISM, _USUAL_SURENESS, _USUAL_SIGNS, _USUAL_STAY, _USUAL_NOTES = 0.6, 0.6, 8, 8, 16
"""Features are centred on these, so that the penalty on weights favours neither side."""


class SideEvidence(NamedTuple):
    """The features that the side model weighs, for one spelling of the home key."""

    sides: Float32s
    """Measures by sides by features."""
    moves: Float32s
    """Measures by the side before by the side now by features."""
    spellings: Float32s
    """Measures by sides by `PLACES`: the share of the notes that would be spelled there."""
    key: Ints
    """Measures by sides: the spelled key's number, the minor keys after the major."""
    home: Ints
    """By measure, though all are equal: the home key's number."""
    strictness: Float32s
    """Measures by features that make it matter more or less how near the signature is."""


def spelled_number(fifths: Ints, minor: Ints) -> Ints:
    return np.asarray(24 * minor + fifths - FLATTEST_KEY)


def side_evidence(counts: Float32s, key_chances: Floats, home: Key, style: Style) -> SideEvidence:
    """From each measure's notes by pitch class and its chances of each sounding key."""
    keys, section_keys = key_chances.argmax(axis=2).T[[PASSING, SECTION]]
    fifths, minor = both_sides(keys), keys[:, None] // 12
    here = np.arange(len(keys))
    earlier = np.maximum(here - 1, 0)
    sure = key_chances[:, PASSING].max(axis=1) - _USUAL_SURENESS
    stay, long_stay = _stay(keys), _stay(section_keys)

    places = usual_spelling(np.arange(12), fifths[..., None], minor[..., None])
    profile = shares(counts)[:, None]
    spellings = np.zeros((len(keys), 2, len(PLACES)), np.float32)
    np.put_along_axis(spellings, places - PLACES[0], profile, axis=2)

    def share(chosen: ArrayLike) -> Float32s:
        return np.sqrt(spellings @ np.asarray(chosen, np.float32))

    doubles = share((PLACES < -8) | (PLACES > 12))
    accidentals, centre = spellings @ _ACCIDENTALS, spellings @ PLACES.astype(np.float32)
    remoteness = np.abs(centre - 2) / _TRITONE
    fullness = np.log((counts.sum(axis=1, keepdims=True) + 2) / _USUAL_NOTES).clip(-1.5, 1.5)
    from_home = np.abs(fifths - home.signature) / _TRITONE
    far_from_home, chromatic = from_home > 1, style.chromatic - _USUAL_CHROMATICISM
    section = fifths + ((section_keys - keys + _TRITONE) % 12 - _TRITONE)[:, None]
    sides: dict[str, ArrayLike] = {
        "double accidentals": doubles,
        "double flats": share(PLACES < -8),
        "double accidentals, if chromatic": doubles * chromatic,
        "double accidentals, in a long stay": doubles * stay[:, None],
        "F♭ and C♭": share(np.isin(PLACES, (-8, -7))),
        "E♯ and B♯": share(np.isin(PLACES, (11, 12))),
        "accidentals": accidentals,
        "accidentals, in a full measure": accidentals * fullness,
        "notes from D": remoteness,
        "notes beyond six signs": 3 * (remoteness - 1).clip(min=0),
        "unwritable": np.abs(fifths) >= _UNWRITABLE,
        "from home": from_home,
        "from home, if chromatic": from_home * chromatic,
        "from home, in a long stay": from_home * stay[:, None],
        "tonic from home": np.abs(fifths + 3 * minor - home.tonic) / _TRITONE,
        "sharp": fifths > 0,
        "sharp minor": (fifths > 0) * minor,
        "home key renamed": far_from_home * (keys == number_of(home))[:, None],
        "opens far from home": far_from_home * (here == 0)[:, None],
        "ends far from home": far_from_home * (here == here[-1])[:, None],
        "section from home": np.abs(section - home.signature) / _TRITONE,
        "overfull section": (np.abs(section) >= MOST_SHARPS) * long_stay[:, None],
    }

    step = (fifths[:, None] - fifths[earlier, :, None]) / _TRITONE
    crossing = np.abs(step) > 1
    renamed = places[:, None] != places[earlier, :, None]
    common = np.minimum(profile, profile[earlier])[:, None]
    both_sound = np.asarray(counts.any(axis=1) & counts[earlier].any(axis=1))
    leap = np.abs(centre[:, None] - centre[earlier, :, None]) * both_sound[:, None, None]
    signs, signs_before = np.abs(fifths[:, None]), np.abs(fifths[earlier, :, None])
    new_mode = minor[:, 0] != minor[earlier, 0]
    tonics = fifths[:, 0] + 3 * minor[:, 0]
    tonic_step = np.abs((tonics - tonics[earlier] + _TRITONE) % 12 - _TRITONE)
    at_barline = {
        "new mode": new_mode,
        "parallel key": new_mode & (tonic_step == 0),
        "key a minor third away": tonic_step == 3,
        "key a major third away": tonic_step == 4,
        "same key": keys == keys[earlier],
        "same section key": section_keys == section_keys[earlier],
        "sure of both keys": np.minimum(sure, sure[earlier]),
        "stay before": stay[earlier],
        "stay after": stay,
        "keys change nearby": window_sums(np.float32(0.5) * (keys != keys[earlier]), -2, 2),
    }
    moves: dict[str, ArrayLike] = {
        "step": np.abs(step),
        "crossing": crossing,
        "common notes renamed": np.sqrt((common * renamed).sum(axis=3)),
        "leap of the notes": leap / _TRITONE,
        "to the sharp side": crossing * np.sign(step),
        "signs gained": crossing * (signs - signs_before) / _TRITONE,
        "signs in both": crossing * (signs + signs_before - _USUAL_SIGNS) / _TRITONE,
        **{name: crossing * (rate - 0.5) for name, rate in style._asdict().items()},
        **{name: crossing * fact[:, None, None] for name, fact in at_barline.items()},
    }
    strictness = {
        "always": np.ones(len(keys)),
        "chromatic": np.full(len(keys), 2 * chromatic),
        "stay": stay,
        "sure": sure,
    }
    home_number = spelled_number(np.array(home.signature), np.array(home.mode == "minor"))
    return SideEvidence(
        stacked(sides),
        stacked(moves),
        spellings,
        spelled_number(fifths, minor),
        np.full(len(keys), home_number.clip(0, 47)),
        columns(strictness),
    )


def _stay(keys: Ints) -> Floats:
    """How long the run of measures in each measure's key is, from about -1 to 1."""
    run = stays(keys)
    return np.asarray(np.log(np.bincount(run)[run] / _USUAL_STAY) / 2)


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
        "section key": key_chances[:, SECTION],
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


SIGNATURES = np.arange(-MOST_SHARPS, MOST_SHARPS + 1)
FAR = 16
"""Longer distances on the line of fifths count as this one."""
DISTANCES = 2 * FAR + 1


def _by_distance(distance: Ints, minor: Ints | int = 0) -> Ints:
    return np.asarray(minor * DISTANCES + distance.clip(-FAR, FAR) + FAR)


_MINOR, _FIFTHS = np.divmod(np.arange(48)[:, None], 24)
_KEY_TO_SIGNATURE = _by_distance(_FIFTHS + FLATTEST_KEY - SIGNATURES, _MINOR)
_NOTE_TO_SIGNATURE = _by_distance(PLACES[:, None] - 2 - SIGNATURES)
_JUMPS = _by_distance(SIGNATURES - SIGNATURES[:, None])
_FROM_SIGNATURE = (np.arange(12)[:, None] - np.arange(12)) % 12


class Potentials(NamedTuple):
    """Log odds. The first axis is the measure, one of 2 is the side, one of 15 the signature."""

    states: Float32s
    opening: Float32s
    """Is added to the states of a first measure."""
    keeping: Float32s
    """From each side to each, where the signature stays."""
    changing: Float32s
    """The same where it changes. The next three are added to it."""
    leaving: Float32s
    entering: Float32s
    jumps: Float32s
    """From each signature to each, in any measure."""


def potentials(sounding: SignatureEvidence, spelled: SideEvidence, weights: Weights) -> Potentials:
    """Training calls this on tensors."""
    count = len(spelled.key)
    barline = rectified(sounding.barlines, weights, "barline")
    # The profiles are read from each of the 12 signatures in turn, with the same weights.
    by_interval = weights["profiles"][:, _FROM_SIGNATURE].reshape(sounding.profiles.shape[1], -1)
    hidden = (sounding.profiles @ by_interval).reshape(count, 12, -1)
    hidden = (hidden + dense(barline, weights, "barline_to_signature")[:, None]).clip(min=0)
    suits = dense(hidden, weights, "suits")[:, SIGNATURES % 12]
    suits = suits + (weights["home"][_KEY_TO_SIGNATURE] + weights["signature"])[spelled.home]
    holding, opening, leaving, entering = (suits[..., use] for use in range(4))

    near = weights["key_to_signature"][_KEY_TO_SIGNATURE][spelled.key]
    states = (
        (near * spelled.strictness[:, None, None]).sum(-1)
        + spelled.spellings @ weights["note_to_signature"][_NOTE_TO_SIGNATURE]
        + (spelled.sides @ weights["sides"] + weights["key"][spelled.key])[..., None]
        + holding[:, None]
    )
    at_barline = dense(barline, weights, "barline_out")[:, None, None]
    moves = spelled.moves @ weights["moves"] + spelled.moves[..., 1:2] * at_barline[..., 1:]
    return Potentials(
        states=states,
        opening=opening[:, None] + weights["key_to_opening"][_KEY_TO_SIGNATURE][spelled.key],
        keeping=moves[..., 0],
        changing=moves[..., 0] + moves[..., 1] + at_barline[..., 0],
        leaving=leaving,
        entering=entering,
        jumps=weights["jump"][_JUMPS],
    )
