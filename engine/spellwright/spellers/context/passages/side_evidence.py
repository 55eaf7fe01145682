"""What speaks for each enharmonic side of a measure's key, and for crossing between sides.

Few scores cross sides, so the features are few and are weighed linearly.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spellwright.harmony.measure_keys import ESTABLISHED, PASSING
from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Float32s, columns, shares, stacked
from spellwright.networks.chain import stays, window_sums
from spellwright.spellers.context.frames import FLATTEST_KEY, both_sides, usual_spelling
from spellwright.spellers.context.style import Style
from spellwright.theory.keys import MOST_SHARPS, Key, number_of

PLACES = np.arange(-14, 22)
"""The usual spellings of all keys lie among these."""
_TRITONE = 6
"""On the line of fifths. A key further away than this has a nearer name."""
_UNWRITABLE = 10
"""In sharps or flats."""
_USUAL_CHROMATICISM, _USUAL_SURENESS, _USUAL_SIGNS, _USUAL_STAY = 0.6, 0.6, 8, 8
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
    keys, established = key_chances.argmax(axis=2).T[[PASSING, ESTABLISHED]]
    fifths, minor = both_sides(keys), keys[:, None] // 12
    here = np.arange(len(keys))
    earlier = np.maximum(here - 1, 0)
    sure = key_chances[:, PASSING].max(axis=1) - _USUAL_SURENESS
    stay, long_stay = _stay(keys), _stay(established)

    places = usual_spelling(np.arange(12), fifths[..., None], minor[..., None])
    profile = shares(counts)[:, None]
    spellings = np.zeros((len(keys), 2, len(PLACES)), np.float32)
    np.put_along_axis(spellings, places - PLACES[0], profile, axis=2)

    def share(chosen: ArrayLike) -> Float32s:
        return np.sqrt(spellings @ np.asarray(chosen, np.float32))

    doubles = share((PLACES < -8) | (PLACES > 12))
    from_home = np.abs(fifths - home.signature) / _TRITONE
    far_from_home, chromatic = from_home > 1, style.chromatic - _USUAL_CHROMATICISM
    section = fifths + ((established - keys + _TRITONE) % 12 - _TRITONE)[:, None]
    sides: dict[str, ArrayLike] = {
        "double accidentals": doubles,
        "double flats": share(PLACES < -8),
        "double accidentals, if chromatic": doubles * chromatic,
        "double accidentals, in a long stay": doubles * stay[:, None],
        "F♭ and C♭": share(np.isin(PLACES, (-8, -7))),
        "E♯ and B♯": share(np.isin(PLACES, (11, 12))),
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
    centre = spellings @ PLACES.astype(np.float32)
    both_sound = np.asarray(counts.any(axis=1) & counts[earlier].any(axis=1))
    leap = np.abs(centre[:, None] - centre[earlier, :, None]) * both_sound[:, None, None]
    signs, signs_before = np.abs(fifths[:, None]), np.abs(fifths[earlier, :, None])
    at_barline = {
        "same key": keys == keys[earlier],
        "same established key": established == established[earlier],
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
