"""What the chord network sees of each frame."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spellwright.model.notes import SLACK, Ints, stretch_at
from spellwright.music.metre import Frames
from spellwright.music.slices import REACH, Heard, Texture
from spellwright.networks.arrays import Float32s, one_hot, shares

PROFILES = (
    "heard",
    "sounding at the start",
    "struck at the start",
    "struck within",
    "bass at the start",
    "lowest of the beat",
    "lowest of the measure so far",
    "top at the start",
    "falls by step",
    "rises by step",
    "reached by step",
    "heard in the piece",
    "last bass",
    "signature",
    "section in major",
    "section in minor",
)
"""Each has a value for the 12 fifths classes."""
FACTS = (
    "downbeat",
    "middle of the measure",
    "beat",
    "compound metre",
    "triple metre",
    "fermata",
    "first frame",
    "last sound",
    "silence",
    "nothing struck",
    "bass struck",
    "one class alone",
    "bass height",
    "time to the next onset",
)
_SOON = 2
"""In slices. A step that comes later does not resolve a note."""
_MIDDLE_C, _TWO_OCTAVES = 60, 24
_SILENCE = 128
"""Stands for a MIDI number, and lies above every note."""


class Features(NamedTuple):
    """One row a frame."""

    profiles: Float32s
    """(frames, PROFILES, 12)."""
    facts: Float32s
    """(frames, FACTS)."""


def chord_features(
    texture: Texture,
    grid: Frames,
    fermatas: tuple[float, ...],
    signatures: Ints | None,
    section_scores: Float32s,
) -> Features:
    """`section_scores` are log chances, (measures, 24)."""
    starts, frames = grid.edges[:-1], len(grid)
    length = np.diff(grid.edges).clip(min=SLACK)
    at = stretch_at(texture.time, starts)
    begun = texture.time[at] < starts + SLACK
    sounds = begun & (texture.time[at] + texture.span[at] > starts + SLACK)
    fresh = sounds & (texture.time[at] > starts - SLACK)
    heard = Heard(texture, texture.sounding.astype(np.float32)).between(grid.edges)

    real = np.flatnonzero(~texture.grace)
    frame = grid.at(texture.onset[real])
    cells = frame * 12 + texture.fifths_class[real]

    def marked(amounts: ArrayLike | None = None) -> Float32s:
        return np.bincount(cells, amounts, frames * 12).reshape(frames, 12).astype(np.float32)

    def steps(table: NDArray[np.int32], *semitones: int) -> Float32s:
        neighbours = table[real][:, REACH + np.array(semitones)].astype(np.int64)
        return marked((texture.distance(real, neighbours) <= _SOON).any(axis=1)).clip(max=1)

    bass = np.where(sounds, texture.lowest[at], _SILENCE)
    lowest = bass.copy()
    np.minimum.at(lowest, frame, texture.midi[real])
    beat = np.cumsum((grid.place % grid.per_beat == 0) | (np.diff(grid.measure, prepend=-1) > 0))
    of_beat = np.minimum.reduceat(lowest, np.flatnonzero(np.diff(beat, prepend=0)))[beat - 1]
    offset = 1000 * grid.measure
    so_far = np.minimum.accumulate(lowest - offset) + offset

    sections = np.exp(section_scores / 2)[grid.measure]
    profiles = {
        "heard": heard / length[:, None],
        "sounding at the start": texture.sounding[at] & sounds[:, None],
        "struck at the start": texture.struck[at] & fresh[:, None],
        "struck within": np.sqrt(marked().clip(max=4)) / 2,
        "bass at the start": _class_of(bass),
        "lowest of the beat": _class_of(of_beat),
        "lowest of the measure so far": _class_of(so_far),
        "top at the start": _class_of(np.where(sounds, texture.highest[at], _SILENCE)),
        "falls by step": steps(texture.after, -1, -2),
        "rises by step": steps(texture.after, 1, 2),
        "reached by step": steps(texture.before, -2, -1, 1, 2),
        "heard in the piece": np.sqrt(shares(heard.sum(axis=0))),
        "last bass": _class_of(texture.lowest[-1:]),
        "signature": 0 if signatures is None else one_hot(signatures % 12, 0, 11)[grid.measure],
        "section in major": sections[:, :12],
        "section in minor": sections[:, 12:],
    }
    beats = grid.per_measure // grid.per_beat
    following = np.append(texture.time, grid.edges[-1])[at + begun]
    facts = {
        "downbeat": grid.place == 0,
        "middle of the measure": (2 * grid.place == grid.per_measure) & (beats % 2 == 0),
        "beat": grid.place % grid.per_beat == 0,
        "compound metre": grid.per_beat == 3,
        "triple metre": beats % 3 == 0,
        "fermata": np.isin(np.arange(frames), grid.at(np.array(fermatas, np.float64))),
        "first frame": np.arange(frames) == 0,
        "last sound": at == len(texture.time) - 1,
        "silence": lowest == _SILENCE,
        "nothing struck": ~fresh,
        "bass struck": fresh & (bass != np.append(_SILENCE, bass[:-1])),
        "one class alone": (heard > 0).sum(axis=1) == 1,
        "bass height": np.where(lowest < _SILENCE, lowest - _MIDDLE_C, 0) / _TWO_OCTAVES,
        "time to the next onset": np.log2(((following - starts) / length).clip(0.25, 8)) / 2,
    }
    features = Features(
        np.empty((frames, len(PROFILES), 12), np.float32),
        np.stack([facts[name] for name in FACTS], axis=1).astype(np.float32),
    )
    for column, name in enumerate(PROFILES):
        features.profiles[:, column] = profiles[name]
    return features


def _class_of(midi: Ints) -> Float32s:
    return one_hot(7 * midi % 12, 0, 11) * (midi < _SILENCE)[:, None]
