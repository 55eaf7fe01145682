"""Tells a Dorian, Phrygian, Lydian or Mixolydian tune from a major or minor one.

The notes of a diatonic piece leave open which of them is the tonic. A linear model weighs each by
where the tune starts, dwells and ends.
"""

import numpy as np

from spellwright.model.notes import SLACK, Bools, Ints
from spellwright.music.slices import Slices
from spellwright.networks import weights
from spellwright.networks.arrays import Float32s, columns, one_hot, shares, softmax
from spellwright.theory.keys import SCALES, Key

MODES = tuple(
    SCALES[name] for name in ("major", "minor", "dorian", "phrygian", "lydian", "mixolydian")
)
"""Under an empty signature. A candidate's number is 12 * its mode's index + its signature."""
_MODE, _SIGNATURE = np.divmod(np.arange(12 * len(MODES)), 12)
_TONIC = np.array([key.tonic for key in MODES])[_MODE]
_SCALES = (_SIGNATURE[:, None] + (_TONIC[:, None] + np.arange(7) + 1) % 7 - 1) % 12
"""(candidates, 7): the fifths classes of the degrees 1, 5, 2, 6, 3, 7 and 4."""
_OWN_NOTE = (_SIGNATURE + np.array([-1, -1, 5, -1, 5, -1])[_MODE]) % 12
"""The note that sets each church mode apart from major or minor."""
_DIATONIC = 0.96
"""The share of the notes that one scale must hold. A cadence may still borrow a leading note."""
_FEWEST_NOTES = 7
_SURE = 0.6


def church_key(slices: Slices, tune: Slices, written: Ints | None) -> Key | None:
    """On any enharmonic side. None for a piece in major or minor.

    `slices` may have chord symbols played, but the mode's own note must be in the `tune`.

    >>> from spellwright.music.slices import slices_of
    >>> tune = slices_of(table_of("D4 F4 A4 B4 | C5 B4 A4 G4 | A4 B4 A4 F4 | E4 C4 D4:2"))
    >>> print(church_key(tune, tune, None))
    D dorian
    """
    if tune is not slices and not is_diatonic(slices):
        # Folk players put major chords under a Dorian tune, but end on its tonic.
        key = church_key(tune, tune, written)
        return key if key and key.tonic % 12 == 7 * slices.lowest[-1] % 12 else None
    if len(slices) < _FEWEST_NOTES or not is_diatonic(slices):
        return None
    chances = softmax(mode_evidence(slices, written) @ weights.load("context/modes")["modes"])
    best = int(chances.argmax())
    mode, signature = MODES[_MODE[best]], int(_SIGNATURE[best])
    stated = written is not None and written.any() and (written % 12 == signature).all()
    if mode.church_mode and chances[best] >= _SURE and (stated or _heard(tune)[_OWN_NOTE[best]]):
        return Key(mode.tonic + signature, mode.mode, mode.church_mode)
    return None


def is_diatonic(slices: Slices) -> bool:
    counts = np.bincount(slices.fifths_class, minlength=12)
    return bool(counts[_SCALES[:12]].sum(axis=1).max() >= _DIATONIC * len(slices))


def _heard(slices: Slices) -> Bools:
    return np.bincount(slices.fifths_class, minlength=12) > 0


def mode_evidence(slices: Slices, written: Ints | None) -> Float32s:
    """(candidates, features)."""
    length, measure = slices.end - slices.onset, slices.measure
    in_bass = slices.midi == slices.lowest[slices.slice]
    downbeat = slices.onset < slices.measures.onset[measure] + SLACK
    last = slices.slice == slices.slice[-1]
    ends_low = slices.midi == slices.lowest[-1]
    amounts = {
        "heard": length,
        "on downbeats": downbeat * length,
        "in the bass": in_bass * length,
        "long": (length > np.median(length)) * length**2,
        "first": (slices.slice == 0) & in_bass,
        "opening": (measure <= measure[0] + 1) * length,
        "closing": (measure >= measure[-1] - 1) * length,
        "last measure": (measure == measure[-1]) * length,
        "last sound": last,
        "last bass": ends_low,
    }
    profiles = {
        name: shares(np.bincount(slices.fifths_class, amount, 12))
        for name, amount in amounts.items()
    }
    counts = shares(np.bincount(slices.fifths_class, minlength=12))
    leading = counts[(_SIGNATURE + _TONIC + 5) % 12] * (_MODE == 1)
    outside = (counts.sum() - counts[_SCALES].sum(axis=1) - leading).clip(min=0)
    stated = 0 * _MODE if written is None else (written[:, None] % 12 == _SIGNATURE).mean(axis=0)
    return columns(
        {name: np.sqrt(profile[_SCALES]) for name, profile in profiles.items()}
        | {
            "outside the scale": 10 * np.sqrt(outside),
            "leading note in minor": 10 * np.sqrt(leading),
            "own note is missing": (counts[_OWN_NOTE] == 0) & (_MODE > 1),
            "signature": stated,
            "mode": one_hot(_MODE, 0, len(MODES) - 1),
        }
    )
