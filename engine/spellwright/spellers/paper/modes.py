"""The mode correction: a choice between each key and its relative, after spelling.

The paper's tables find signatures, but a minor key has more free notes than its relative major
and so nearly always wins. The weights here were chosen on the songs of When in Rome.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from spellwright.model.analysis import Progress
from spellwright.model.notes import Bools, Floats, Ints, NoteTable
from spellwright.spellers.paper.staff_measures import changes
from spellwright.spellers.task import Task
from spellwright.theory import pitch, weber
from spellwright.theory.keys import Key, key_of, number_of

# A measure's evidence for a key: the share of its sound on the tonic triad and the leading note,
# and this much for its lowest note.
_TONIC_BASS, _DOMINANT_BASS = 0.5, 0.25
# Beside the mean evidence of a piece: that of its first measures, and an ending over the tonic.
_OPENING, _OPENING_MEASURES, _ENDING = 0.25, 4, 0.5
# For each step of Weber's distance from the previous measure's key, and from the piece's.
_CHANGE, _AWAY = 0.5, 0.1


@dataclass(slots=True)
class _KeyPath:
    score: float
    key: Key
    before: "_KeyPath | None"


_SCORE = attrgetter("score")


def correct(
    task: Task, key: Key, local_keys: Sequence[Key], progress: Progress
) -> tuple[Key, tuple[Key, ...]]:
    """The key of the piece and of each measure. A pinned key is never turned."""
    bass = _lowest_pitch_classes(task.notes)
    evidence = _evidence(task.notes, bass)
    sounding = bass >= 0

    def support(key: Key) -> float:
        own = evidence[sounding, number_of(key)]
        ends_on_tonic = bass[sounding][-1] == pitch.pitch_class(key.tonic)
        opening = own[:_OPENING_MEASURES].mean()
        return float(own.mean() + _OPENING * opening + _ENDING * ends_on_tonic)

    key = task.pins.key or max(_either_mode(key), key=support)
    choices = [
        (local,) if measure in task.pins.local_keys else _either_mode(local)
        for measure, local in enumerate(local_keys)
    ]
    return key, _smoothest(choices, evidence, sounding, key, progress)


def _either_mode(key: Key) -> tuple[Key, ...]:
    return key_of(key.signature, "major"), key_of(key.signature, "minor")


def _lowest_pitch_classes(notes: NoteTable) -> Ints:
    """For each measure, or -1 if it is empty."""
    starts = np.flatnonzero(changes(notes.measure))
    bass = np.full(len(notes.measures), -1)
    bass[notes.measure[starts]] = np.minimum.reduceat(notes.midi, starts) % 12
    return bass


def _evidence(notes: NoteTable, bass: Ints) -> Floats:
    """Measures by keys, in the order of `number_of`."""
    place = 12 * notes.measure + notes.midi % 12
    sound = np.bincount(place, notes.duration, 12 * len(bass)).reshape(-1, 12)
    share = sound / np.maximum(sound.sum(axis=1, keepdims=True), 1e-9)
    in_bass = np.where(bass[:, None] == np.arange(12), 1.0, 0.0)

    def above_tonic(profile: Floats, semitones: int) -> Floats:
        return np.roll(profile, -semitones, axis=1)

    either = share + above_tonic(share, 7) + above_tonic(share, 11)
    either += _TONIC_BASS * in_bass + _DOMINANT_BASS * above_tonic(in_bass, 7)
    by_tonic = {"major": either + above_tonic(share, 4), "minor": either + above_tonic(share, 3)}
    keys = [key_of(signature, mode) for mode in ("major", "minor") for signature in range(12)]
    return np.column_stack([by_tonic[key.mode][:, pitch.pitch_class(key.tonic)] for key in keys])


def _smoothest(
    choices: list[tuple[Key, ...]], evidence: Floats, sounding: Bools, home: Key, progress: Progress
) -> tuple[Key, ...]:
    """Viterbi's best path through each measure's choices."""
    paths = [_KeyPath(0.0, home, None)]
    for measure, (keys, fits) in enumerate(zip(choices, evidence, strict=True)):
        if measure % 1000 == 0:
            progress(measure / len(choices))
        if not sounding[measure] and len(keys) > 1:
            # An empty measure keeps the mode along with the key.
            carried = [_KeyPath(path.score, path.key, path) for path in paths if path.key in keys]
            if carried:
                paths = carried
                continue
        paths = [_extended(paths, key, fits[number_of(key)], home) for key in keys]
    found, path = [], max(paths, key=_SCORE)
    while path.before is not None:
        found.append(path.key)
        path = path.before
    return tuple(reversed(found))


def _extended(paths: list[_KeyPath], key: Key, fit: float, home: Key) -> _KeyPath:
    gain = fit - _AWAY * weber.distance(home, key)
    ways = (_KeyPath(p.score + gain - _CHANGE * weber.distance(p.key, key), key, p) for p in paths)
    return max(ways, key=_SCORE)
