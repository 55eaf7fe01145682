"""What kind of piece it is, and where its sections start.

Plain styles seldom cross sides, and engravers change signature at the start of a section.
"""

from typing import NamedTuple

import numpy as np

from spellwright.harmony.heard_score import HeardScore
from spellwright.model.notes import Ints
from spellwright.music.slices import Slices
from spellwright.networks.arrays import ROTATIONS, Float32s, columns, one_hot, shares
from spellwright.networks.chain import window_sums
from spellwright.spellers.context.stacking import chord_spans
from spellwright.theory.keys import Key

_RUN, _ATONAL, _FEW_CHORDS = 24, 0.235, 0.2
"""Of runs of 24 random notes, 0.26 lie outside the scale that fits best; of a row, 0.42."""
_DENSE = 0.35
"""A measure with this share of notes outside its key is near the 5 in 12 of no key at all."""


class Style(NamedTuple):
    """How adventurous a piece is. Each rate is about 0.5 in a Romantic song."""

    chromatic: float
    dense: float
    """In measures full of chromatic notes."""
    restless: float
    roaming: float
    far_flung: float


def style_of(counts: Float32s, keys: Ints, home: Key) -> Style:
    """From each measure's notes by pitch class and its sounding key."""
    foreign = (shares(counts) * ((np.arange(12) - keys[:, None] + 1) % 12 > 6)).sum(axis=1)
    leaps = np.abs((np.diff(keys, prepend=keys[0]) + 6) % 12 - 6)
    from_home = np.abs((keys - home.signature + 6) % 12 - 6)
    rates = [4 * foreign, foreign > _DENSE, 8 * (leaps > 3), from_home > 2, from_home > 4]
    return Style._make(np.sqrt(np.mean(rates, axis=1)).tolist())


def is_atonal(heard: HeardScore) -> bool:
    """Whether the music keeps to no scale for long, and few of its slices are in common chords.

    The reasons judge this by the chords that were found, which spelling does without.
    """
    struck = np.nonzero(heard.slices.struck)[1]
    if heard.symbols or len(struck) < 12 or chord_spans(heard).common().mean() > _FEW_CHORDS:
        return False
    run = min(_RUN, len(struck))
    runs = one_hot(struck[: len(struck) // run * run], 0, 11).reshape(-1, run, 12).sum(axis=1)
    in_best_scale = runs[:, ROTATIONS[:, :7]].sum(axis=2).max(axis=1)
    return bool(1 - in_best_scale.mean() / run > _ATONAL)


_RHYTHM_STEPS = 12
"""Places in a measure, which tell duple from triple rhythms."""
_BINS = 22
"""Enough for the MIDI range in half octaves."""
_NEAR_AN_END = 12
"""In measures. Signatures seldom change this near the start or the end."""
_SLACK = 1e-3


def section_breaks(slices: Slices) -> Float32s:
    """One row of signs for the barline before each measure."""
    measures, count = slices.measures, len(slices.measures)
    notes = np.bincount(slices.measure, minlength=count)
    first_onset = measures.onset + measures.length
    np.minimum.at(first_onset, slices.measure, slices.onset)
    last_onset, last_end = measures.onset.copy(), measures.onset.copy()
    np.maximum.at(last_onset, slices.measure, slices.onset)
    np.maximum.at(last_end, slices.measure, slices.end)
    length = measures.length.clip(min=1e-3)
    overhang = (np.maximum.accumulate(last_end) - measures.onset) / length - 1
    nominal = measures.full_length

    of_measure = columns(
        {
            "short": measures.length < nominal - _SLACK,
            "overfull": measures.length > nominal + _SLACK,
            "empty": notes == 0,
            "wait for the first note": (first_onset - measures.onset) / length,
            "time after the last onset": 1 - (last_onset - measures.onset) / length,
            "closing rest": (-overhang).clip(0, 1),
            "held over the barline": overhang > _SLACK,
            "notes": np.log1p(notes) / 3,
        }
    )
    new_metre = (measures.beats != np.roll(measures.beats, 1)) | (
        measures.beat_type != np.roll(measures.beat_type, 1)
    )
    here = np.arange(count)
    return columns(
        {
            "measure after": of_measure,
            "measure before": np.roll(of_measure, 1, axis=0),
            "new metre": new_metre,
            "from the start": np.minimum(here, _NEAR_AN_END) / _NEAR_AN_END,
            "to the end": np.minimum(count - here, _NEAR_AN_END) / _NEAR_AN_END,
            "contrasts": _contrasts(slices),
        }
    )


def _contrasts(slices: Slices) -> Float32s:
    """How far rhythm, note values, register and pitch classes differ across each barline.

    Measures by those four by reaches.
    """
    measures, measure = slices.measures, slices.measure
    place = (slices.onset - measures.onset[measure]) / measures.length[measure].clip(min=1e-3)
    value = 2 * np.log2((slices.end - slices.onset).clip(1 / 16, 4) * 16)
    kinds = np.column_stack([place * _RHYTHM_STEPS, value, slices.midi / 6, slices.fifths_class])
    bins = (kinds + 1e-6).astype(np.int64).clip(0, _BINS - 1)
    cells = measure[:, None] * _BINS + bins
    counts = np.array([np.bincount(own, minlength=len(measures) * _BINS) for own in cells.T])
    profiles = shares(counts.reshape(len(counts), -1, _BINS).swapaxes(0, 1))
    contrasts = []
    for reach in (1, 4, 12):
        before = shares(window_sums(profiles, -reach, -1))
        after = shares(window_sums(profiles, 0, reach - 1))
        contrasts.append(np.abs(after - before).sum(axis=2) / 2)
    return np.stack(contrasts, axis=2)
