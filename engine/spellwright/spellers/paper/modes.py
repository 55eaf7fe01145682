"""The mode correction: a choice between each key and its relative, after spelling.

The paper's tables find signatures, but a minor key has more free notes than its relative major
and so nearly always wins. The weights here were chosen on the songs of When in Rome.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from spellwright.model.analysis import Progress
from spellwright.model.notes import Bools, Floats, Ints, NoteTable
from spellwright.networks.chain import best_path
from spellwright.spellers.paper.local_keys import weber_distance
from spellwright.spellers.paper.staff_measures import changes
from spellwright.spellers.task import Task
from spellwright.theory import pitch
from spellwright.theory.keys import Key, key_of, number_of

# A measure's evidence for a key: the share of its sound on the tonic triad and the leading note,
# and this much for its lowest note.
_TONIC_BASS, _DOMINANT_BASS = 0.5, 0.25
# Beside the mean evidence of a piece: that of its first measures, and an ending over the tonic.
_OPENING, _OPENING_MEASURES, _ENDING = 0.25, 4, 0.5
# For each step of Weber's distance from the previous measure's key, and from the piece's.
_CHANGE, _AWAY = 0.5, 0.1
_REPORT_EVERY = 1000

Pair = tuple[Key, Key]


def correct(
    task: Task, key: Key, local_keys: Sequence[Key], progress: Progress
) -> tuple[Key, tuple[Key, ...]]:
    """The key of the piece and of each measure. A pinned key is never turned.

    >>> from spellwright import Settings
    >>> task, a_minor = Task(table_of("C4 E4 G4 B4 | C4,E4,C5:4"), Settings()), Key(3, "minor")
    >>> print(correct(task, a_minor, [a_minor, a_minor], lambda share: None)[0])
    C major
    """
    bass = _lowest_pitch_classes(task.notes)
    evidence = _evidence(task.notes, bass)
    sounding = bass >= 0

    def support(key: Key) -> float:
        own = evidence[sounding, number_of(key)]
        ends_on_tonic = bass[sounding][-1] == pitch.pitch_class(key.tonic)
        opening = own[:_OPENING_MEASURES].mean()
        return float(own.mean() + _OPENING * opening + _ENDING * ends_on_tonic)

    key = task.pins.key or max(either_mode(key.signature), key=support)
    choices = [
        (local, local) if measure in task.pins.local_keys else either_mode(local.signature)
        for measure, local in enumerate(local_keys)
    ]
    return key, _smoothest(choices, evidence, sounding, key, progress)


def either_mode(signature: int) -> Pair:
    return key_of(signature, "major"), key_of(signature, "minor")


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
    choices: list[Pair], evidence: Floats, sounding: Bools, home: Key, progress: Progress
) -> tuple[Key, ...]:
    """The best path through each measure's choices. It sets out from the piece's key."""
    steps = [(home, home), *choices]
    gains, moves = np.zeros((len(steps), 2)), []
    for measure, (before, keys) in enumerate(pairwise(steps)):
        if measure % _REPORT_EVERY == 0:
            progress(measure / len(choices))
        if not sounding[measure] and keys[0] != keys[1] and before[0] in keys:
            # An empty measure keeps the mode along with the key.
            moves.append(np.where(_distances(before, keys), -np.inf, 0))
        else:
            fit = [evidence[measure, number_of(key)] for key in keys]
            gains[measure + 1] = fit - _AWAY * _distances(steps[0], keys)[0]
            moves.append(-_CHANGE * _distances(before, keys))
    path = best_path(gains, lambda step: moves[step - 1])
    return tuple(keys[state] for keys, state in zip(choices, path[1:].tolist(), strict=True))


@lru_cache(maxsize=1024)
def _distances(before: Pair, after: Pair) -> Ints:
    return np.array([[weber_distance(a, b) for b in after] for a in before])
