"""Music that has no note outside its signatures is spelled as they say.

A bare chord gives the networks no key to go by, and they would take its commonest name.
"""

import numpy as np

from spellwright.harmony.heard_score import HeardScore
from spellwright.model.corrections import Corrections
from spellwright.networks.arrays import Float32s
from spellwright.spellers.context.spelled_keys import SHIFTS

_MAJOR = (0, 4, 1, 5, 2, -1, 3)
_HARMONIC_MINOR = (0, 4, 8, 5, 2, -1, 3)
"""Each scale in thirds, as fifths from the signature's major tonic: C E G♯ B D F A."""
_LEADING_NOTE = 8
_LEAD = 4.0
"""In log odds. It is small enough that a chord still follows a pinned note."""


def keeps_to_signatures(heard: HeardScore, pins: Corrections) -> bool:
    """The minor's leading note counts only in a stack of thirds, so F A♭ C is no F G♯ C."""
    if heard.written is None or heard.symbols or pins.key or pins.local_keys:
        return False
    degrees = (heard.written[:, None] + np.arange(12)) % 12
    present = np.take_along_axis(heard.counts, degrees, axis=1) > 0
    if present[:, _MAJOR].sum() == present.sum():
        return True
    thirds = present[:, _HARMONIC_MINOR]
    stacks = (thirds > np.roll(thirds, 1, axis=1)).sum(axis=1)
    is_chord = (stacks == 1) & np.isin(thirds.sum(axis=1), (2, 3, 4))
    return bool(thirds.sum() == present.sum() and is_chord[present[:, _LEADING_NOTE]].all())


def with_usual_ahead(scores: Float32s) -> Float32s:
    """The scores, by note and candidate, with each note's usual spelling well in the lead."""
    usual = SHIFTS == 0
    least = scores[:, ~usual].max(axis=1, keepdims=True) + _LEAD
    return np.where(usual, np.maximum(scores, least), scores)
