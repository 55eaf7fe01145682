"""What the notes of other pitch classes say about a note's spelling: the first network's inputs.

No spelling of the note's own pitch class is read anywhere, so a slip cannot vouch for itself
however often it is repeated. Spellings are counted in fifths from the note's `middle` candidate.
"""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spellwright.marking.proofreading.written import WrittenNotes
from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Float32s, one_hot
from spellwright.theory.pitch import ENHARMONIC, FLATTEST, SHARPEST

CANDIDATES = np.array([-ENHARMONIC, 0, ENHARMONIC])
"""From the middle one."""

_REACH = 15
"""In fifths: far enough to see the company of the outer candidates."""
_PLACES = np.arange(FLATTEST - _REACH, SHARPEST + _REACH + 1)
_CENTRE_MOMENTS = 8
_STAFF_NOTES = 5
_FARTHEST_STEP = 24
"""In moments. A step that comes later than this is no resolution."""


class Surroundings:
    """Running counts of the spellings, from which any stretch of time is read at once."""

    def __init__(self, notes: WrittenNotes) -> None:
        self._notes = notes
        moments = len(notes.times)
        self._struck = self._running(notes.moment + 1, moments + 1)
        # Both are moments by places; the last row is the silence after the end.
        self._sounding = self._running(notes.moment, moments + 1)
        self._sounding -= self._running(notes.release, moments + 1)
        lengths = np.diff(notes.times, append=notes.times[-1] + 1)
        self._heard = np.zeros(self._sounding.shape)
        np.cumsum((self._sounding[:-1] > 0) * lengths[:, None], axis=0, out=self._heard[1:])
        self._staff_rank = np.argsort(np.argsort(notes.staff, kind="stable"))
        self._on_staff = self._running(self._staff_rank + 1, len(notes) + 1)

    @cached_property
    def centre(self) -> Floats:
        """The mean place of nearby notes of other pitch classes. The signature counts as one."""
        notes = self._notes
        moments = np.arange(len(notes.times))
        nearby = self._struck.take(moments + _CENTRE_MOMENTS + 1, axis=0, mode="clip")
        nearby -= self._struck.take(moments - _CENTRE_MOMENTS, axis=0, mode="clip")
        others = (7 * _PLACES[:, None] % 12 != np.arange(12)).astype(np.float32)
        own = (notes.moment, notes.midi % 12)
        total, count = (nearby @ (others * _PLACES[:, None]))[own], (nearby @ others)[own]
        centre: Floats = (total + notes.signature + 2) / (count + 1)
        return centre

    @cached_property
    def middle(self) -> Ints:
        """Each note's spelling that lies nearest its centre."""
        lowest = np.ceil(self.centre - 6).astype(np.int64).clip(FLATTEST, SHARPEST - 11)
        middle: Ints = lowest + (7 * self._notes.midi - lowest) % ENHARMONIC
        return middle

    def features(self, chosen: Ints) -> Float32s:
        """Chosen notes by features, each from 0 to 1."""
        groups = self._harmony(chosen) | self._lines(chosen) | self._steps(chosen)
        return np.column_stack([*(groups | self._note(chosen)).values()]).astype(np.float32)

    def _harmony(self, chosen: Ints) -> dict[str, Float32s]:
        notes, first_place = self._notes, self.middle[chosen] - FLATTEST
        moment, release, rank = (
            notes.moment[chosen],
            notes.release[chosen],
            self._staff_rank[chosen],
        )
        beat = notes.beat[chosen]
        beat_start = notes.onset[chosen] - (notes.position[chosen] + 1e-7) % 1 * beat
        beats = {later: notes.moment_at(beat_start + later * beat) for later in (-1, 0, 1, 2)}
        measures = {later: starts[chosen] for later, starts in self._measure_starts.items()}

        def at(table: Float32s | Floats, index: Ints) -> Float32s:
            around = sliding_window_view(table, 2 * _REACH + 1, axis=1)
            counts: Float32s = around[index.clip(0, len(table) - 1), first_place]
            return counts

        def between(table: Float32s | Floats, start: Ints, stop: Ints) -> Float32s:
            return (at(table, stop) - at(table, start)).astype(np.float32)

        counts = {
            "chord": at(self._sounding, moment),
            "chord before": at(self._sounding, moment - 1) * (moment > 0)[:, None],
            "chord after the release": at(self._sounding, np.maximum(release, moment)),
            "just before": between(self._struck, moment - 3, moment),
            "just after": between(self._struck, moment + 1, moment + 4),
            "before": between(self._struck, moment - 12, moment),
            "after": between(self._struck, moment + 1, moment + 13),
            "beat before": between(self._heard, beats[-1], beats[0]),
            "beat": between(self._heard, beats[0], beats[1]),
            "beat after": between(self._heard, beats[1], beats[2]),
            "measure before": between(self._heard, measures[-1], measures[0]),
            "measure": between(self._heard, measures[0], measures[1]),
            "measure after": between(self._heard, measures[1], measures[2]),
            "passage": between(self._struck, measures[-4], measures[5]),
            "staff": between(self._on_staff, rank - _STAFF_NOTES, rank + _STAFF_NOTES + 1),
        }
        return {name: _profile(values) for name, values in counts.items()}

    def _lines(self, chosen: Ints) -> dict[str, Float32s]:
        notes, middle = self._notes, self.middle[chosen]
        before, after = notes.line
        moment = notes.moment[chosen]
        recent = notes.bass[(moment[:, None] - np.arange(6)).clip(min=0)]
        others = {
            "note before": before[chosen],
            "note after": after[chosen],
            "second note before": before[before[chosen]],
            "second note after": after[after[chosen]],
            "bass": notes.bass[moment],
            "lowest of late": recent[np.arange(len(chosen)), notes.midi[recent].argmin(axis=1)],
        }
        groups = {}
        for name, other in others.items():
            semitones = notes.midi[other] - notes.midi[chosen]
            fifths = np.where(semitones % 12 == 0, 0, notes.spelling[other] - middle)
            groups[f"fifths to the {name}"] = one_hot(fifths, -_REACH, _REACH)
            if "note" in name:
                groups[f"semitones to the {name}"] = one_hot(semitones, -5, 5)
        return groups

    def _steps(self, chosen: Ints) -> dict[str, Float32s]:
        """The nearest notes a step away in any voice: in broken chords a line is spread out."""
        notes, groups = self._notes, {}
        order, keys, span = self._by_pitch
        for semitones in (-2, -1, 1, 2):
            wanted = (notes.midi[chosen] + semitones) * span + notes.moment[chosen]
            found = {
                "before": np.searchsorted(keys, wanted, "left") - 1,
                "after": np.searchsorted(keys, wanted, "right"),
            }
            for side, index in found.items():
                exists = (index >= 0) & (index < len(keys))
                distance = abs(keys.take(index, mode="clip") - wanted)
                nearness = (exists & (distance <= _FARTHEST_STEP)) * 3 / (2 + distance.clip(min=1))
                fifths = notes.spelling[order.take(index, mode="clip")] - self.middle[chosen]
                twin = one_hot(fifths // ENHARMONIC, -2, 1)
                groups[f"{semitones} semitones {side}"] = twin * nearness[:, None]
        return groups

    def _note(self, chosen: Ints) -> dict[str, Float32s]:
        notes, middle = self._notes[chosen], self.middle[chosen]
        beats = (notes.duration / notes.beat).clip(min=1 / 32)
        before, after = (self._notes.duration[each[chosen]] for each in self._notes.line)
        position = notes.position.round(4)
        return {
            "name": one_hot(middle, -10, 14),
            "place in the signature": one_hot(middle - notes.signature, -10, 14),
            "length": one_hot(np.log2(beats).round().astype(np.int64), -5, 1),
            "on the downbeat, beat, half beat": np.column_stack(
                [position == 0, position % 1 == 0, position % 1 == 0.5]
            ),
            "shorter, longer than its neighbours": np.column_stack(
                [notes.duration < before, notes.duration < after, notes.duration > after]
            ),
        }

    @cached_property
    def _measure_starts(self) -> dict[int, Ints]:
        return {later: self._notes.measure_start(later) for later in (-4, -1, 0, 1, 2, 5)}

    @cached_property
    def _by_pitch(self) -> tuple[Ints, Ints, int]:
        """The notes in order of pitch and time, their sort keys, and the span of one pitch."""
        span = len(self._notes.times) + _FARTHEST_STEP + 1
        keys = self._notes.midi * span + self._notes.moment
        order = np.argsort(keys, kind="stable")
        return order, keys[order], span

    def _running(self, index: Ints, length: int) -> Float32s:
        """Indices by places: how many notes of each spelling have this index or a lower one."""
        place = self._notes.spelling.clip(_PLACES[0], _PLACES[-1]) - _PLACES[0]
        counts = np.zeros((length, len(_PLACES)), np.float32)
        np.add.at(counts, (index, place), np.float32(1))
        return np.cumsum(counts, axis=0, out=counts)


def _profile(counts: Float32s) -> Float32s:
    """Scaled so that a rare spelling still shows, with the note's own pitch class in one column."""
    own = _REACH + CANDIDATES
    heard = counts[:, own].sum(axis=1)
    counts[:, own] = 0
    counts[:, _REACH] = heard
    profile: Float32s = np.sqrt(counts.clip(min=0) / (counts.max(axis=1, keepdims=True) + 1e-4))
    return profile
