"""Signs that a new section starts at a barline, which is where engravers change signature."""

import numpy as np

from spellwright.music.slices import Texture
from spellwright.networks.arrays import Float32s, columns, shares
from spellwright.networks.chain import window_sums

_RHYTHM_STEPS = 12
"""Places in a measure, which tell duple from triple rhythms."""
_BINS = 22
"""Enough for the MIDI range in half octaves."""
_NEAR_AN_END = 12
"""In measures. Signatures seldom change this near the start or the end."""
_SLACK = 1e-3


def section_breaks(texture: Texture) -> Float32s:
    """One row of signs for the barline before each measure."""
    measures, count = texture.measures, len(texture.measures)
    notes = np.bincount(texture.measure, minlength=count)
    first_onset = measures.onset + measures.length
    np.minimum.at(first_onset, texture.measure, texture.onset)
    last_onset, last_end = measures.onset.copy(), measures.onset.copy()
    np.maximum.at(last_onset, texture.measure, texture.onset)
    np.maximum.at(last_end, texture.measure, texture.end)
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
            "contrasts": np.column_stack(_contrasts(texture)),
        }
    )


def _contrasts(texture: Texture) -> list[Float32s]:
    """How far rhythm, note values, register and pitch classes differ across each barline."""
    measures, measure = texture.measures, texture.measure
    place = (texture.onset - measures.onset[measure]) / measures.length[measure].clip(min=1e-3)
    value = 2 * np.log2((texture.end - texture.onset).clip(1 / 16, 4) * 16)
    contrasts = []
    for kind in (place * _RHYTHM_STEPS, value, texture.midi / 6, texture.fifths_class):
        bins = (kind + 1e-6).astype(np.int64).clip(0, _BINS - 1)
        counts = np.bincount(measure * _BINS + bins, minlength=len(measures) * _BINS)
        profile = shares(counts.reshape(-1, _BINS))
        for reach in (1, 4, 12):
            before = shares(window_sums(profile, -reach, -1))
            after = shares(window_sums(profile, 0, reach - 1))
            contrasts.append(np.abs(after - before).sum(axis=1) / 2)
    return contrasts
