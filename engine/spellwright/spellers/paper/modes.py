"""The mode correction: a choice between each key and its relative, after spelling.

The paper's tables find signatures, but a minor key has more free notes than its relative major
and so nearly always wins. The weights here were chosen on the songs of When in Rome.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spellwright.corrections import Corrections
from spellwright.notes import Bools, Floats, Ints, NoteTable
from spellwright.spellers.paper.bars import changes
from spellwright.theory import pitch, weber
from spellwright.theory.keys import Key, key_of, sounding_index


@dataclass(frozen=True)
class Weights:
    triad: float = 1.0
    """For the share of a measure's sound that lies in the tonic triad."""
    leading_note: float = 2.0
    """For the share that is the leading note."""
    bass: float = 0.5
    """For a measure whose lowest note is the tonic."""
    dominant_bass: float = 0.25
    """For one whose lowest note is the dominant."""
    ending: float = 0.5
    """For a piece that ends over the tonic, beside the mean evidence of its measures."""
    opening: float = 0.25
    """For the evidence of the opening measures, beside the same."""
    change: float = 0.5
    """Against each step of Weber's distance from one measure's key to the next."""
    away: float = 0.1
    """Against each step from a measure's key to the key of the piece."""


WEIGHTS = Weights()
_OPENING_MEASURES = 4


def correct(
    notes: NoteTable,
    key: Key,
    local_keys: Sequence[Key],
    pins: Corrections,
    weights: Weights = WEIGHTS,
) -> tuple[Key, tuple[Key, ...]]:
    """The key of the piece and of each measure. A pinned key is never turned."""
    evidence, bass = _evidence(notes, weights)
    sounding = np.flatnonzero(bass >= 0)

    def support(key: Key) -> float:
        own = evidence[sounding, sounding_index(key)]
        ends_on_tonic = bass[sounding[-1]] == pitch.pitch_class(key.tonic)
        opening = own[:_OPENING_MEASURES].mean()
        return float(own.mean() + weights.opening * opening + weights.ending * ends_on_tonic)

    key = pins.key or max(_either_mode(key), key=support)
    choices = [
        (local,) if measure in pins.local_keys else _either_mode(local)
        for measure, local in enumerate(local_keys)
    ]
    return key, _smoothest(choices, evidence, key, weights)


def _either_mode(key: Key) -> tuple[Key, ...]:
    return key_of(key.signature, "major"), key_of(key.signature, "minor")


def _evidence(notes: NoteTable, weights: Weights) -> tuple[Floats, Ints]:
    """Measures by sounding keys, and the pitch class of each measure's lowest note, or -1."""
    count = len(notes.measures)
    place = 12 * notes.measure + notes.midi % 12
    sound = np.bincount(place, notes.duration, 12 * count).reshape(count, 12)
    share = sound / np.maximum(sound.sum(axis=1, keepdims=True), 1e-9)
    starts = np.flatnonzero(changes(notes.measure))
    bass = np.full(count, -1)
    bass[notes.measure[starts]] = np.minimum.reduceat(notes.midi, starts) % 12
    in_bass = bass[:, None] == np.arange(12)

    def degree(profile: Floats | Bools, semitones: int) -> Floats:
        return np.roll(profile, -semitones, axis=1).astype(np.float64)

    either = (
        weights.triad * (share + degree(share, 7))
        + weights.leading_note * degree(share, 11)
        + weights.bass * in_bass
        + weights.dominant_bass * degree(in_bass, 7)
    )
    return np.hstack([either + weights.triad * degree(share, third) for third in (4, 3)]), bass


def _smoothest(
    choices: list[tuple[Key, ...]], evidence: Floats, home: Key, weights: Weights
) -> tuple[Key, ...]:
    """Viterbi's best path through each measure's choices."""
    scores = {home: 0.0}
    came_from = []
    for keys, fits in zip(choices, evidence, strict=True):
        arrivals = {
            key: max(
                (
                    (score - weights.change * weber.distance(a, key), a)
                    for a, score in scores.items()
                ),
                key=lambda arrival: arrival[0],
            )
            for key in keys
        }
        came_from.append({key: before for key, (_, before) in arrivals.items()})
        scores = {
            key: score + fits[sounding_index(key)] - weights.away * weber.distance(home, key)
            for key, (score, _) in arrivals.items()
        }
    path = [max(scores, key=scores.__getitem__)]
    for before in reversed(came_from[1:]):
        path.append(before[path[-1]])
    return tuple(reversed(path))
