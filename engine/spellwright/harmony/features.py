"""What the harmony network sees of each measure and of each frame."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spellwright.model.notes import SLACK, Bools, Floats, Ints, Measures, stretch_at
from spellwright.music.metre import Frames
from spellwright.music.slices import Durations, Slices
from spellwright.networks.arrays import Float32s, one_hot, shares
from spellwright.networks.chain import window_sums
from spellwright.networks.harmony_network import Features
from spellwright.theory.pitch import MIDDLE_C

MEASURE_PROFILES = 22
SIGNATURE = MEASURE_PROFILES - 1
"""The profile that marks the written signature. It is empty when there is none."""
_SOON = 2
"""In slices. A step that comes later does not resolve a note."""


def measure_profiles(slices: Slices, signatures: Ints | None) -> Float32s:
    """Measures by profiles by pitch classes."""
    measures = slices.measures
    quarters = measures.onset[:, None] + measures.length[:, None] * np.linspace(0, 1, 5)
    bass_line = one_hot(7 * slices.lowest % 12, 0, 11)
    top_line = one_hot(7 * slices.highest % 12, 0, 11)
    harmony = slices.durations.between(quarters)
    bass = Durations(slices, bass_line).between(quarters)
    top = Durations(slices, top_line).between(quarters[:, ::4])[:, 0]
    struck = slices.per_measure()
    heard = shares(harmony.sum(axis=1) + 0.01 * struck)

    falls, rises = (slices.distance_by(slices.after, -1, 1) <= _SOON).T
    deepest = np.full(len(measures), slices.midi.max())
    np.minimum.at(deepest, slices.measure, slices.midi)
    is_deepest = slices.midi == deepest[slices.measure]

    whole = [
        heard,
        shares(bass.sum(axis=1)),
        shares(top),
        shares(struck),
        shares(slices.per_measure(rises.astype(np.float64))),
        shares(slices.per_measure(falls.astype(np.float64))),
        shares(slices.per_measure(is_deepest.astype(np.float64))),
        shares(window_sums(heard, -8, 8)),
        shares(window_sums(heard, -40, 40)),
    ]
    first, last = slices.measure[0], slices.measure[-1]
    of_piece = [heard, heard[first : first + 4], heard[max(0, last - 2) : last + 1]]
    profiles = np.zeros((len(measures), MEASURE_PROFILES, 12), np.float32)
    profiles[:, 0:4] = shares(harmony)
    profiles[:, 4:8] = shares(bass)
    profiles[:, 8:17] = np.stack(whole, axis=1)
    profiles[:, 17:20] = shares([part.sum(axis=0) for part in of_piece])
    profiles[:, 20] = heard > 0.002
    if signatures is not None:
        profiles[:, SIGNATURE] = one_hot(signatures % 12, 0, 11)
    return np.sqrt(profiles, out=profiles)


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
    "new top",
    "held long",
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
    "top height",
    "top moves",
    "top holds",
    "bass moves",
    "notes struck",
    "onsets",
    "before a double bar",
    "even measure",
    "fourth measure",
)
_TWO_OCTAVES = 24
_SILENCE = 128
"""Stands for a MIDI number, and lies above every note."""


def frame_features(
    slices: Slices, frames: Frames, fermatas: tuple[float, ...], signatures: Ints | None
) -> Features:
    starts, count = frames.edges[:-1], len(frames)
    length = np.diff(frames.edges).clip(min=SLACK)
    at = stretch_at(slices.time, starts)
    begun = slices.time[at] < starts + SLACK
    sounds = begun & (slices.time[at] + slices.span[at] > starts + SLACK)
    fresh = sounds & (slices.time[at] > starts - SLACK)
    heard = slices.durations.between(frames.edges)

    real = np.flatnonzero(~slices.grace)
    frame = frames.at(slices.onset[real])
    cells = frame * 12 + slices.fifths_class[real]

    def marked(amounts: ArrayLike | None = None) -> Float32s:
        return np.bincount(cells, amounts, count * 12).reshape(count, 12).astype(np.float32)

    def steps(table: NDArray[np.int32], *semitones: int) -> Float32s:
        soon = slices.distance_by(table, *semitones)[real] <= _SOON
        return marked(soon.any(axis=1)).clip(max=1)

    bass = np.where(sounds, slices.lowest[at], _SILENCE)
    lowest = bass.copy()
    np.minimum.at(lowest, frame, slices.midi[real])
    beat = np.cumsum(
        (frames.place % frames.per_beat == 0) | (np.diff(frames.measure, prepend=-1) > 0)
    )
    of_beat = np.minimum.reduceat(lowest, np.flatnonzero(np.diff(beat, prepend=0)))[beat - 1]
    offset = 1000 * frames.measure
    so_far = np.minimum.accumulate(lowest - offset) + offset

    top = np.where(sounds, slices.highest[at], _SILENCE)
    on_top = slices.midi[real] == slices.highest[slices.slice[real]]
    new_top = marked(on_top).clip(max=1)
    held = np.zeros((count, 12))
    lasting = np.log1p((slices.end - slices.onset)[real] / length[frame]) / 2
    np.maximum.at(held.ravel(), cells, lasting.clip(max=1.5))
    before_a_sign, since_a_sign = _sections(slices.measures)

    profiles = {
        "heard": heard / length[:, None],
        "sounding at the start": slices.sounding[at] & sounds[:, None],
        "struck at the start": slices.struck[at] & fresh[:, None],
        "struck within": np.sqrt(marked().clip(max=4)) / 2,
        "bass at the start": _class_of(bass),
        "lowest of the beat": _class_of(of_beat),
        "lowest of the measure so far": _class_of(so_far),
        "top at the start": _class_of(top),
        "falls by step": steps(slices.after, -1, -2),
        "rises by step": steps(slices.after, 1, 2),
        "reached by step": steps(slices.before, -2, -1, 1, 2),
        "heard in the piece": np.sqrt(shares(heard.sum(axis=0))),
        "last bass": _class_of(slices.lowest[-1:]),
        "signature": 0 if signatures is None else one_hot(signatures % 12, 0, 11)[frames.measure],
        "new top": new_top,
        "held long": held,
    }
    beats = frames.per_measure // frames.per_beat
    following = np.append(slices.time, frames.edges[-1])[at + begun]
    facts = {
        "downbeat": frames.place == 0,
        "middle of the measure": (2 * frames.place == frames.per_measure) & (beats % 2 == 0),
        "beat": frames.place % frames.per_beat == 0,
        "compound metre": frames.per_beat == 3,
        "triple metre": beats % 3 == 0,
        "fermata": np.isin(np.arange(count), frames.at(np.array(fermatas, np.float64))),
        "first frame": np.arange(count) == 0,
        "last sound": at == len(slices.time) - 1,
        "silence": lowest == _SILENCE,
        "nothing struck": ~fresh,
        "bass struck": fresh & (bass != np.append(_SILENCE, bass[:-1])),
        "one class alone": (heard > 0).sum(axis=1) == 1,
        "bass height": np.where(lowest < _SILENCE, lowest - MIDDLE_C, 0) / _TWO_OCTAVES,
        "time to the next onset": np.log2(((following - starts) / length).clip(0.25, 8)) / 2,
        "top height": np.where(sounds, top - MIDDLE_C, 0) / _TWO_OCTAVES,
        "top moves": _moves(top),
        "top holds": (held * new_top).max(axis=1),
        "bass moves": _moves(lowest),
        "notes struck": np.log1p(np.bincount(frame, minlength=count)) / 2,
        "onsets": np.log1p(np.bincount(frames.at(slices.time), minlength=count)) / 2,
        "before a double bar": before_a_sign[frames.measure],
        "even measure": since_a_sign[frames.measure] % 2 == 0,
        "fourth measure": since_a_sign[frames.measure] % 4 == 0,
    }
    features = Features(
        np.empty((count, len(PROFILES), 12), np.float32),
        np.stack([facts[name] for name in FACTS], axis=1).astype(np.float32),
        frames.measure,
    )
    for column, name in enumerate(PROFILES):
        features.profiles[:, column] = profiles[name]
    return features


def _sections(measures: Measures) -> tuple[Bools, Ints]:
    """By measure: whether a double bar or a repeat follows, and its number since the last one."""
    index = np.arange(len(measures))
    signs = [0, *measures.double_bars, *measures.repeats, len(measures)]
    counted = measures.upbeat == 0
    number = np.cumsum(counted)
    start = np.maximum.accumulate(np.where(np.isin(index, signs), number - counted, 0))
    return np.isin(index + 1, signs), number - start


def _moves(line: Ints) -> Floats:
    """In octaves from the frame before, where both sound."""
    sounds = (line < _SILENCE) & (np.roll(line, 1) < _SILENCE)
    return np.asarray(np.diff(line, prepend=line[0]) * sounds / 12).clip(-1.5, 1.5)


def _class_of(midi: Ints) -> Float32s:
    return one_hot(7 * midi % 12, 0, 11) * (midi < _SILENCE)[:, None]
