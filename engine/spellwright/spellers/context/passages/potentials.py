"""The log odds of a conditional random field over measures. A state is a side and a signature.

Signatures decide sides and remote sides call for signatures, so one model holds both. A file's
own signatures only rule out states of it.
"""

from typing import NamedTuple

import numpy as np

from spellwright.model.notes import Ints
from spellwright.networks.arrays import Float32s, Weights, dense, rectified
from spellwright.spellers.context.frames import FLATTEST_KEY
from spellwright.spellers.context.passages.side_evidence import PLACES, SideEvidence
from spellwright.spellers.context.passages.signature_evidence import SignatureEvidence
from spellwright.theory.keys import MOST_SHARPS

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
    turning = weights["profiles"][:, _FROM_SIGNATURE].reshape(sounding.profiles.shape[1], -1)
    hidden = (sounding.profiles @ turning).reshape(count, 12, -1)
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
