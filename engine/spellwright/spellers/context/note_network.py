"""The note network: scores for a note's usual spelling and its two enharmonic neighbours.

Nothing that it sees depends on the octave.
"""

import numpy as np

from spellwright.harmony.heard_score import HeardScore
from spellwright.model.analysis import Progress
from spellwright.model.notes import Floats, Ints
from spellwright.music.metre import place_in_beats
from spellwright.music.slices import NEVER, REACH, Slices
from spellwright.networks.arrays import (
    ROTATIONS,
    Float32s,
    Weights,
    columns,
    dense,
    one_hot,
    rectified,
    shares,
    stacked,
    steps,
)
from spellwright.spellers.context.spelled_keys import (
    FLATTEST_KEY,
    SHARPEST_KEY,
    SpelledKeys,
    usual_spelling,
)

_BEAT_EDGES = np.array([-3, -1, 0, 1, 2, 4])
"""Harmonies are heard between these beats, counted from the note's own."""


class NoteFeatures:
    """The evidence that no pin can change: harmony, voice leading and metre."""

    def __init__(self, slices: Slices, key_scores: Float32s) -> None:
        self._slices = slices
        profile = np.sqrt(shares(slices.per_measure()))
        self._of_measure = np.concatenate(
            [profile[:, None], np.exp(key_scores / 2).reshape(len(profile), -1, 12)], axis=1
        )

    def of(self, notes: Ints) -> Float32s:
        """Notes by features."""
        slices = self._slices
        measure = slices.measure[notes]
        beat = slices.beat_length[measure]
        place = place_in_beats(slices.measures, measure, slices.onset[notes])
        _, first, slice_of = np.unique(slices.slice[notes], return_index=True, return_inverse=True)
        profiles = self._profiles(notes[first], place[first])
        # Each profile starts from the note's own pitch class.
        turned = profiles[slice_of[:, None], ROTATIONS[slices.fifths_class[notes]]]

        onset, midi = slices.onset[notes], slices.midi[notes]
        after, before = slices.after[notes].astype(np.int64), slices.before[notes]
        steps_only = slice(REACH - 2, REACH + 3)
        following, preceding = after[:, steps_only], before[:, steps_only]
        wait = (slices.onset[following] - slices.end[notes, None]) / beat[:, None]
        since = (onset[:, None] - slices.end[preceding]) / beat[:, None]
        length = (slices.end[notes] - onset) / beat
        here = slices.slice[notes]
        features = {
            "profiles": turned.reshape(len(notes), -1),
            "slices to each next neighbour": _nearness(slices.distance(notes, after) - 1),
            "slices from each last neighbour": _nearness(
                slices.distance(notes, before.astype(np.int64)) - 1
            ),
            "gap before the next step": np.where(following < 0, 0, _nearness(4 * np.abs(wait))),
            "gap after the last step": np.where(preceding < 0, 0, _nearness(4 * np.abs(since))),
            "length": np.log2(length + 1 / 16).clip(max=3) / 3,
            "length of the slice": np.log2(slices.span[here] / beat + 1 / 16).clip(max=3) / 3,
            "grace": slices.grace[notes],
            "on the downbeat": np.abs(place) < 1e-3,
            "on a beat": np.abs(place - place.round()) < 1e-3,
            "on a half beat": np.abs(2 * place - (2 * place).round()) < 1e-3,
            "place in the beat": place % 1,
            "place in the measure": (onset - slices.measures.onset[measure])
            / (slices.measures.length[measure] + 1e-3),
            "bass": midi == slices.lowest[here],
            "top": midi == slices.highest[here],
            "near the bass": _nearness((midi - slices.lowest[here]) / 6),
        }
        return columns(features)

    def _profiles(self, notes: Ints, place: Floats) -> Float32s:
        """Notes by pitch classes by profiles."""
        slices = self._slices
        here, last = slices.slice[notes], len(slices.time) - 1
        beat = slices.beat_length[slices.measure[notes], None]
        edges = slices.onset[notes, None] + beat * (_BEAT_EDGES - (place[:, None] + 1e-6) % 1)
        previous, following = np.maximum(here - 1, 0), np.minimum(here + 1, last)
        since = np.where(here[:, None] > 0, previous[:, None] - slices.last_struck[previous], NEVER)
        until = slices.next_struck[following] - following[:, None]
        at_end = here[:, None] == last
        profiles = {
            "sounding": slices.sounding[here],
            "struck": slices.struck[here],
            "sounding before": slices.sounding[previous] & (here[:, None] > 0),
            "sounding after": slices.sounding[following] & ~at_end,
            "bass": one_hot(7 * slices.lowest[here] % 12, 0, 11),
            "next bass": one_hot(7 * slices.lowest[following] % 12, 0, 11),
            "lately struck": _nearness(since / 2),
            "soon struck": _nearness(np.where(at_end, NEVER, until) / 2),
        }
        parts = [
            stacked(profiles, axis=1),
            np.sqrt(shares(slices.durations.between(edges))),
            self._of_measure[slices.measure[notes]],
        ]
        return np.ascontiguousarray(np.concatenate(parts, axis=1).transpose(0, 2, 1))


def usual_spellings(slices: Slices, spelled: SpelledKeys, notes: Ints) -> Ints:
    measure = slices.measure[notes]
    return usual_spelling(
        slices.fifths_class[notes], spelled.fifths[measure], spelled.minor[measure]
    )


def note_evidence(heard: HeardScore, spelled: SpelledKeys, notes: Ints) -> Float32s:
    """Notes by features, for training."""
    keys, cell_of = _key_evidence(heard.slices, spelled, notes)
    symbols = _symbol_evidence(heard, spelled, notes)
    return np.hstack([_surroundings(heard, notes), keys[cell_of], symbols])


def _surroundings(heard: HeardScore, notes: Ints) -> Float32s:
    """With the chord symbols played."""
    features = heard.memo.get(
        NoteFeatures, lambda: NoteFeatures(heard.accompanied, heard.key_scores)
    )
    return features.of(heard.accompanied_note[notes])


def _symbol_evidence(heard: HeardScore, spelled: SpelledKeys, notes: Ints) -> Float32s:
    """Lead sheets have habits of their own, such as B for C♭, so the spelling is given again."""
    symbols, usual = heard.symbols, usual_spellings(heard.slices, spelled, notes)
    symbol = symbols.at(heard.slices.onset[notes])
    root = symbols.root[symbol] + np.append(spelled.symbol_shifts, 0)[symbol]
    features = {
        "has a symbol": symbol >= 0,
        "from its root": steps((usual - root - 1) // 2, -5, 5),
        "spelling": steps(usual - 2, -10, 10),
    }
    return columns(features) * (symbol >= 0)[:, None]


def _key_evidence(slices: Slices, spelled: SpelledKeys, notes: Ints) -> tuple[Float32s, Ints]:
    """Where a note's usual spelling lies among the keys and signatures round it.

    The notes of one pitch class in one measure share a row. The rows, and which each note has.
    """
    cells = slices.measure[notes] * 12 + slices.fifths_class[notes]
    _, first, cell_of = np.unique(cells, return_index=True, return_inverse=True)
    measure, fifths_class = slices.measure[notes[first]], slices.fifths_class[notes[first]]
    fifths, minor = spelled.fifths[measure], spelled.minor[measure]
    usual = usual_spelling(fifths_class, fifths, minor)
    near = (measure[:, None] + [-2, -1, 1, 2]).clip(0, len(spelled.fifths) - 1)
    usual_near = usual_spelling(fifths_class[:, None], spelled.fifths[near], spelled.minor[near])
    known = spelled.written is not None
    signature = fifths if spelled.written is None else spelled.written[measure]
    features = {
        "degree": one_hot(usual - fifths + 11 * minor, -3, 20),
        "spelling": steps(usual - 2, -13, 13),
        "key": steps(fifths, FLATTEST_KEY, SHARPEST_KEY),
        "usual spelling nearby": steps(np.sign(usual_near - usual[:, None]), -1, 1),
        "keys nearby": steps((spelled.fifths[near[:, 1:3]] - fifths[:, None] + 1) // 3, -4, 4),
        "from the home key": steps(usual - 2 - spelled.home.signature, -11, 11),
        "from the signature": steps(usual - 2 - signature, -11, 11) * known,
        "has a signature": np.full(len(first), known),
    }
    return columns(features), cell_of


def _nearness(distance: Floats | Ints) -> Float32s:
    """1 at no distance, falling towards 0."""
    return np.asarray(1 / (1 + distance.astype(np.float32)), np.float32)


_CHUNK = 1024


def network(evidence: Float32s, weights: Weights) -> Float32s:
    """Training calls this on tensors."""
    return _after_first_layer(dense(evidence, weights, "first"), weights)


def _after_first_layer(first: Float32s, weights: Weights) -> Float32s:
    return dense(rectified(first.clip(0, np.inf), weights, "second"), weights, "out")


def _scores(heard: HeardScore, spelled: SpelledKeys, notes: Ints, weights: Weights) -> Float32s:
    """`network` of `note_evidence`, without weighing a shared row twice or an empty one at all."""
    own = _surroundings(heard, notes)
    keys, cell_of = _key_evidence(heard.slices, spelled, notes)
    widths = np.cumsum([own.shape[1], keys.shape[1]])
    for_own, for_keys, for_symbols = np.split(weights["first"], widths)
    first = own @ for_own
    first += (keys @ for_keys + weights["first_bias"])[cell_of]
    if heard.symbols:
        first += _symbol_evidence(heard, spelled, notes) @ for_symbols
    return _after_first_layer(first, weights)


class NoteScorer:
    """Scores one score's notes a chunk at a time, and again only where its keys have changed."""

    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._scored: dict[int, tuple[object, Float32s]] = {}

    def scores(self, heard: HeardScore, spelled: SpelledKeys, progress: Progress) -> Float32s:
        chunks, count = [], len(heard.slices)
        for start in range(0, count, _CHUNK):
            progress(start / count)
            chunks.append(self._chunk(heard, np.arange(start, min(start + _CHUNK, count)), spelled))
        return np.concatenate(chunks)

    def _chunk(self, heard: HeardScore, notes: Ints, spelled: SpelledKeys) -> Float32s:
        measure = heard.slices.measure
        near = slice(max(0, measure[notes[0]] - 2), measure[notes[-1]] + 3)
        parts = (spelled.fifths, spelled.minor, spelled.written)
        stamp = (
            spelled.home,
            spelled.symbol_shifts.tobytes(),
            [part[near].tobytes() for part in parts if part is not None],
        )
        scored = self._scored.get(int(notes[0]))
        if scored is None or scored[0] != stamp:
            scored = stamp, _scores(heard, spelled, notes, self._weights)
            self._scored[int(notes[0])] = scored
        return scored[1]
