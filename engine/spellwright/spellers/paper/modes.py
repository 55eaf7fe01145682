"""The mode correction: a choice between each key and its relative, after spelling.

The paper's tables find signatures, but a minor key has more free notes than its relative major
and so nearly always wins. The weights here were chosen on the songs of When in Rome.
Under the jazz scales, it also chooses among the church modes of a signature, or its two blues.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from spellwright.model.analysis import Progress
from spellwright.model.notes import Bools, Floats, Ints, NoteTable
from spellwright.networks.chain import best_path, window_sums
from spellwright.spellers.paper.local_keys import weber_distance
from spellwright.spellers.paper.scales import modes_of
from spellwright.spellers.paper.staff_measures import changes
from spellwright.spellers.task import Task
from spellwright.theory import pitch
from spellwright.theory.keys import Key, major_or_minor
from spellwright.theory.scales import LEADING_NOTE, OWN_DEGREES, scale_of

# A measure's evidence for a key: the share of its sound on the tonic triad and the leading note,
# and this much for its lowest note.
_TONIC_BASS, _DOMINANT_BASS = 0.5, 0.25
# Beside the mean evidence of a piece: that of its first measures, and an ending over the tonic.
_OPENING, _OPENING_MEASURES, _ENDING = 0.25, 4, 0.5
# For each step of Weber's distance from the previous measure's key, and from the piece's.
_CHANGE, _AWAY = 0.5, 0.1
# What a church mode loses in each measure, since tonal music is far more common, and what more
# if the degree that marks it out does not sound within some measures. Chosen on folk tunes.
_MODAL, _UNHEARD, _AROUND = 0.3, 1.0, 4
_REPORT_EVERY = 1000

Choices = tuple[Key, ...]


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
    evidence, scales = _Evidence(task.notes, bass), task.settings.scales
    sounding = bass >= 0

    def support(key: Key) -> float:
        own = evidence[key][sounding]
        ends_on_tonic = bass[sounding][-1] == pitch.pitch_class(key.tonic)
        opening = own[:_OPENING_MEASURES].mean()
        return float(own.mean() + _OPENING * opening + _ENDING * ends_on_tonic)

    key = task.pins.key or max(modes_of(key, scales), key=support)
    rivals = [
        (local,) if measure in task.pins.local_keys else modes_of(local, scales)
        for measure, local in enumerate(local_keys)
    ]
    width = max(2, *map(len, rivals))
    choices = [(each * width)[:width] for each in rivals]
    return key, _smoothest(choices, evidence, sounding, key, progress)


def _lowest_pitch_classes(notes: NoteTable) -> Ints:
    """For each measure, or -1 if it is empty."""
    starts = np.flatnonzero(changes(notes.measure))
    bass = np.full(len(notes.measures), -1)
    bass[notes.measure[starts]] = np.minimum.reduceat(notes.midi, starts) % 12
    return bass


class _Evidence(dict[Key, Floats]):
    """What each measure says for a key, worked out when the key is first asked for."""

    def __init__(self, notes: NoteTable, bass: Ints) -> None:
        place = 12 * notes.measure + notes.midi % 12
        sound = np.bincount(place, notes.duration, 12 * len(bass)).reshape(-1, 12)
        self._share = sound / np.maximum(sound.sum(axis=1, keepdims=True), 1e-9)
        self._bass = bass

    def __missing__(self, key: Key) -> Floats:
        scale = scale_of(key if key.church_mode else major_or_minor(key))
        last = scale[6] if key.church_mode else key.tonic + LEADING_NOTE
        tonic, third, fifth, seventh = map(pitch.pitch_class, (*scale[:5:2], last))
        share, bass = self._share, self._bass
        found: Floats = share[:, tonic] + share[:, fifth] + share[:, seventh]
        found += _TONIC_BASS * (bass == tonic) + _DOMINANT_BASS * (bass == fifth)
        found += share[:, third]
        if key.church_mode:
            own = pitch.pitch_class(key.tonic + OWN_DEGREES[key.church_mode][0])
            heard = window_sums((share[:, own] > 0).astype(np.float32), -_AROUND, _AROUND)
            rarity = 2 if key.church_mode == "locrian" else 1  # Its tonic chord is no close.
            found -= _MODAL * rarity + _UNHEARD * (heard == 0)
        self[key] = found
        return found


def _smoothest(
    choices: list[Choices], evidence: _Evidence, sounding: Bools, home: Key, progress: Progress
) -> tuple[Key, ...]:
    """The best path through each measure's choices. It sets out from the piece's key."""
    steps = [(home,) * len(choices[0]), *choices]
    gains, moves = np.zeros((len(steps), len(steps[0]))), []
    for measure, (before, keys) in enumerate(pairwise(steps)):
        if measure % _REPORT_EVERY == 0:
            progress(measure / len(choices))
        if not sounding[measure] and keys[0] != keys[1] and before[0] in keys:
            # An empty measure keeps the mode along with the key.
            moves.append(np.where(_distances(before, keys), -np.inf, 0))
        else:
            fit = [evidence[key][measure] for key in keys]
            gains[measure + 1] = fit - _AWAY * _distances(steps[0], keys)[0]
            moves.append(-_CHANGE * _distances(before, keys))
    path = best_path(gains, lambda step: moves[step - 1])
    return tuple(keys[state] for keys, state in zip(choices, path[1:].tolist(), strict=True))


@lru_cache(maxsize=1024)
def _distances(before: Choices, after: Choices) -> Ints:
    return np.array([[weber_distance(a, b) for b in after] for a in before])
