"""What the network is told about each onset. Every feature is (onsets,) or (onsets, values)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Float32s, columns

Features = dict[str, Floats]

_SHORTEST, _LONGEST = 0.03, 8.0
"""Seconds. Lengths beyond these say nothing more."""
_NEARBY = 8
"""Onsets on each side that set the usual pace, loudness and register."""
_FARTHEST = 24
"""Onsets on each side in which a lower, higher or longer note is looked for."""
_HARMONY_SPANS = (2, 4, 8, 16)
_KEY_SPAN = 48
_PATTERN_LAGS = (2, 3, 4, 6, 8, 12, 16)
"""The usual lengths of a repeated figure, in onsets."""
_WEIGHT = {
    "longest note, against those nearby": 0.7,
    "notes, against those nearby": 0.5,
    "bass, against the middle": -0.4,
    "belongs to the next 8": 0.7,
}
"""What makes an onset heavy, each scaled to about the same spread."""
_PEDAL_DELAYS = ((-0.15, -0.04), (-0.04, 0.06), (0.06, 0.16), (0.16, 0.3))
"""Seconds after an onset. A pianist lifts the pedal with a chord and presses it just after."""
_RELEASE_DELAYS = ((-0.12, 0.0), (0.0, 0.1))


@dataclass(frozen=True, eq=False)
class Playing:
    """The keys and the pedal. All but `pedal` are (notes,), in order of onset."""

    start: Floats
    """Equal for the notes of a chord."""
    end: Floats
    pitch: Ints
    velocity: Floats
    pedal: Floats
    """(presses, 2) When the sustain pedal goes down and comes up, in order."""

    @cached_property
    def firsts(self) -> Ints:
        """(onsets,) The first note of each chord."""
        return np.flatnonzero(np.diff(self.start, prepend=-np.inf))

    @cached_property
    def onsets(self) -> Floats:
        """(onsets,) When each chord is struck."""
        return self.start[self.firsts]

    @cached_property
    def chord(self) -> Ints:
        """(notes,) Which onset each note belongs to."""
        return np.searchsorted(self.onsets, self.start)


def describe(playing: Playing) -> Float32s:
    """(onsets, features)"""
    bass = np.minimum.reduceat(playing.pitch, playing.firsts)
    top = np.maximum.reduceat(playing.pitch, playing.firsts)
    features = (
        _rhythm(playing, bass, top)
        | _register(playing, bass, top)
        | _loudness(playing, bass)
        | _harmony(playing, bass)
        | _pedalling(playing)
    )
    features |= _recurrence(features)
    return columns(features)


def gaps_after(onsets: Floats) -> Floats:
    return np.diff(onsets, append=onsets[-1] + 1).clip(_SHORTEST, _LONGEST)


def _rhythm(playing: Playing, bass: Ints, top: Ints) -> Features:
    onsets = playing.onsets
    after = np.log(gaps_after(onsets))
    before = np.append(1.0, after[:-1])
    pace = _mean_around(after, _NEARBY)
    lengths = np.log((playing.end - playing.start).clip(_SHORTEST, _LONGEST))
    longest = np.maximum.reduceat(lengths, playing.firsts)
    ends = np.sort(playing.end)
    held = playing.firsts - np.searchsorted(ends, onsets + _RELEASE_DELAYS[-1][1])
    latest_end = np.maximum.reduceat(playing.end, playing.firsts)
    return {
        "gap after": after + 1.5,
        "gap before": before + 1.5,
        "gap after, against the pace": 1.5 * (after - pace),
        "gap before, against the pace": 1.5 * (before - pace),
        "change of gap": np.tanh(3 * (after - before)),
        "longest note": longest - pace,
        "longest note, against those nearby": longest - _mean_around(longest, _NEARBY),
        "shortest note": np.minimum.reduceat(lengths, playing.firsts) - after,
        "bass's length": _of_pitch(playing, bass, lengths) - pace,
        "top's length": _of_pitch(playing, top, lengths) - pace,
        "onsets held through": np.log1p(np.searchsorted(onsets, latest_end) - np.arange(len(top))),
        "longest since and until": _reach(longest),
        "notes held over": np.sqrt(held.clip(0)),
        "releases": np.sqrt(_events_near(ends, onsets, _RELEASE_DELAYS)),
    }


def _register(playing: Playing, bass: Ints, top: Ints) -> Features:
    size = np.log(np.bincount(playing.chord))
    low, high = bass.astype(float), top.astype(float)
    middle = _mean_around((low + high) / 2, _NEARBY)
    features = {
        "notes": size,
        "notes, against those nearby": 2 * (size - _mean_around(size, _NEARBY)),
        "bass": (low - 55) / 12,
        "top": (high - 70) / 12,
        "bass, against the middle": (low - middle) / 8,
        "top, against the middle": (high - middle) / 8,
        "lowest since and until": _reach(-low),
        "highest since and until": _reach(high),
    }
    for name, line in (("bass", low), ("top", high)):
        step = np.diff(line, prepend=line[0])
        features[f"{name}'s move"] = np.column_stack(
            [np.tanh(step / 2), np.tanh(step / 12), step == 0, abs(step) == 1, abs(step) == 2]
        )
    moves = np.tanh(np.diff([low, high], prepend=0).T / 3)
    outline = np.column_stack([moves, size, np.log(gaps_after(playing.onsets))])
    for lag in _PATTERN_LAGS:
        unlike = np.abs(outline - np.roll(outline, lag, axis=0)).sum(axis=1)
        features[f"like {lag} onsets before"] = 2 * np.exp(-unlike)
    return features


def _recurrence(features: Features) -> Features:
    """How heavy onsets recur, which a small network is slow to work out for itself."""
    weight = sum(features[name] * share for name, share in _WEIGHT.items()) + np.zeros(1)
    weight -= _mean_around(weight, _NEARBY)
    power = _mean_around(weight**2, _FARTHEST) + 0.1
    recurrence = {}
    for lag in _PATTERN_LAGS:
        echoes = np.mean([np.roll(weight, lag * times) for times in (-2, -1, 1, 2)], axis=0)
        recurrence[f"weight {lag} onsets away"] = echoes
        alike = _mean_around(weight * np.roll(weight, lag), _FARTHEST) / power
        recurrence[f"weight recurs after {lag}"] = 3 * alike
    return recurrence


def _loudness(playing: Playing, bass: Ints) -> Features:
    loudest = np.maximum.reduceat(playing.velocity, playing.firsts)
    usual = _mean_around(loudest, _NEARBY)
    # Keyboards differ in how far their velocities range.
    spread = np.sqrt(_mean_around((loudest - usual) ** 2, _KEY_SPAN)) + 3
    return {
        "accent": (loudest - usual) / spread,
        "bass's accent": (_of_pitch(playing, bass, playing.velocity) - usual) / spread / 2,
    }


def _harmony(playing: Playing, bass: Ints) -> Features:
    count = len(bass)
    index = np.arange(count)
    struck = np.zeros((count, 12))
    struck[playing.chord, playing.pitch % 12] = 1
    weighed = np.zeros((count, 12))
    weights = np.sqrt((playing.end - playing.start).clip(0.1, 2))
    np.add.at(weighed, (playing.chord, playing.pitch % 12), weights)
    totals = np.vstack([np.zeros(12), weighed.cumsum(axis=0)])  # (onsets + 1, pitch classes)

    def content(first: int, stop: int) -> Floats:
        sums = totals[(index + stop).clip(0, count)] - totals[(index + first).clip(0, count)]
        unit: Floats = sums / (np.linalg.norm(sums, axis=1, keepdims=True) + 1e-6)
        return unit

    over_bass = index[:, None], (bass[:, None] + np.arange(12)) % 12
    last_struck = np.maximum.accumulate(np.where(struck, index[:, None], -_KEY_SPAN), axis=0)
    absent = np.log((index[:, None] - np.roll(last_struck, 1, axis=0)).clip(1, _KEY_SPAN))
    features = {
        "intervals over the bass": struck[over_bass][:, 1:],
        "key, from the bass": 3 * content(-_KEY_SPAN, _KEY_SPAN)[over_bass] - 0.7,
        "newest pitch class": (absent * struck).max(axis=1) - 1.5,
        "bass's newness": absent[index, bass % 12] - 1.5,
    }
    for span in _HARMONY_SPANS:
        past, coming = content(-span, 0), content(0, span)
        change = 1 - (past * coming).sum(axis=1)
        features[f"change of harmony over {span}"] = np.column_stack(
            [3 * change - 1, 6 * (change - _mean_around(change, 2))]
        )
        features[f"belongs to the next {span}"] = 1.5 * ((coming - past) * struck).sum(axis=1)
    return features


def _pedalling(playing: Playing) -> Features:
    onsets, (down, up) = playing.onsets, playing.pedal.T
    return {
        "pedal is down": (np.searchsorted(down, onsets) > np.searchsorted(up, onsets)) * 1.0,
        "pedal goes down": _events_near(down, onsets, _PEDAL_DELAYS).clip(max=1),
        "pedal comes up": _events_near(up, onsets, _PEDAL_DELAYS).clip(max=1),
    }


def _of_pitch(playing: Playing, pitches: Ints, values: Floats) -> Floats:
    """From a value of each note, that of the note with the given pitch in each chord."""
    chosen = np.where(playing.pitch == pitches[playing.chord], values, -np.inf)
    return np.maximum.reduceat(chosen, playing.firsts)


def _mean_around(values: Floats, reach: int) -> Floats:
    index, totals = np.arange(len(values)), np.append(0, values.cumsum())
    first, stop = (index - reach).clip(0), (index + reach + 1).clip(max=len(values))
    means: Floats = (totals[stop] - totals[first]) / (stop - first)
    return means


def _reach(values: Floats) -> Floats:
    """(onsets, 2) How far back and ahead the nearest value is that is as great, as a logarithm."""
    around = sliding_window_view(np.pad(values, _FARTHEST, mode="edge"), 2 * _FARTHEST + 1)
    as_great = around >= values[:, None]
    as_great[:, [0, -1]] = True
    sides = as_great[:, _FARTHEST - 1 :: -1], as_great[:, _FARTHEST + 1 :]
    reach: Floats = np.log1p(np.column_stack([side.argmax(axis=1) for side in sides])) - 1
    return reach


def _events_near(events: Floats, onsets: Floats, delays: tuple[tuple[float, float], ...]) -> Floats:
    """(onsets, delays) How many of the events fall in each span of time around each onset."""
    edges = np.searchsorted(events, onsets[:, None, None] + np.array(delays))
    return np.array(edges[..., 1] - edges[..., 0], dtype=float)
