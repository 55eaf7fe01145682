"""What sounds when: the struck notes, cut into slices at every onset.

Pitch classes are numbered round the circle of fifths (C = 0, G = 1), so that a spelling modulo
12 is its pitch class. Voices and staves are not used, since a MIDI file only guesses at them.
"""

import numpy as np
from numpy.typing import NDArray

from spellwright.model.notes import SLACK, Floats, Ints, NoteTable, once_per_score
from spellwright.networks.arrays import Float32s

LONGEST_HOLD = 48
"""A note counts as the bass or the top for at most this many slices."""
REACH = 4
"""Melodic neighbours lie within this many semitones."""
NEVER = 10_000_000
"""The distance in slices to a note that does not come."""
_ALONE = 0.9
"""The share of single notes in one line, which may have a few double stops."""


class Slices:
    """The struck notes in slices. They are numbered anew; `rows` leads back to the note table."""

    def __init__(self, notes: NoteTable) -> None:
        self.measures = notes.measures
        self.rows = np.flatnonzero(notes.struck)
        self.midi = notes.midi[self.rows]
        self.fifths_class = 7 * self.midi % 12
        self.measure = notes.measure[self.rows]
        self.grace = notes.grace[self.rows]
        self.onset = np.maximum.accumulate(notes.onset[self.rows])
        self.end = np.maximum(notes.release[self.rows], self.onset)

        self.beat_length = self.measures.beat_length
        self._cut_slices()
        self._find_outer_voices()
        self._find_neighbours()
        self.durations = Durations(self, self.sounding.astype(np.float32))

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def is_one_line(self) -> bool:
        return bool((self.lowest == self.highest).mean() > _ALONE)

    def _cut_slices(self) -> None:
        opens = np.ones(len(self), np.bool_)
        opens[1:] = (np.diff(self.onset) > 0) | (np.diff(self.measure) > 0)
        opens[1:] |= self.grace[1:] | self.grace[:-1]
        self.slice: Ints = np.cumsum(opens) - 1
        self.time = self.onset[opens]
        self.stop: Ints = np.maximum(np.searchsorted(self.time, self.end - SLACK), self.slice + 1)
        """The first slice in which each note no longer sounds."""

        cells = (len(self.time) + 1) * 12
        begun = np.bincount(self.slice * 12 + self.fifths_class, minlength=cells).reshape(-1, 12)
        ended = np.bincount(self.stop * 12 + self.fifths_class, minlength=cells).reshape(-1, 12)
        self.struck = begun[:-1] > 0
        self.sounding = np.cumsum(begun - ended, axis=0)[:-1] > 0

        silence = np.maximum.accumulate(np.maximum.reduceat(self.end, np.flatnonzero(opens)))
        self.span: Floats = np.minimum(silence, np.append(self.time[1:], np.inf)) - self.time
        """How long each slice sounds."""

    def _find_outer_voices(self) -> None:
        held = (self.stop - self.slice).clip(max=LONGEST_HOLD)
        # One entry for each note in each slice in which it is held.
        midi = self.midi.repeat(held)
        at = np.arange(len(midi)) + (self.slice + held - np.cumsum(held)).repeat(held)
        self.lowest = np.full(len(self.time), self.midi.max())
        self.highest = np.full(len(self.time), self.midi.min())
        np.minimum.at(self.lowest, at, midi)
        np.maximum.at(self.highest, at, midi)

    def _find_neighbours(self) -> None:
        """For each step of up to `REACH` semitones, the nearest note after and before, or -1."""
        stride = len(self.time) + 1
        places = self.midi * stride + self.slice
        order = np.argsort(places, kind="stable")
        places = places[order]
        note_at = np.append(order, -1)
        midi_at = np.append(self.midi[order], NEVER)
        self.after = np.empty((len(self), 2 * REACH + 1), np.int32)
        self.before = np.empty_like(self.after)
        for column, step in enumerate(range(-REACH, REACH + 1)):
            wanted = places + step * stride
            later = np.searchsorted(places, wanted, "right")
            earlier = np.searchsorted(places, wanted, "left") - 1
            for table, found in ((self.after, later), (self.before, earlier)):
                there = midi_at[found] == midi_at[:-1] + step
                table[order, column] = np.where(there, note_at[found], -1)

        # By slice and pitch class: the last slice to strike it so far, and the first from here on.
        number = np.arange(len(self.time), dtype=np.int32)[:, None]
        self.last_struck = np.maximum.accumulate(np.where(self.struck, number, -NEVER))
        self.next_struck = np.minimum.accumulate(np.where(self.struck, number, NEVER)[::-1])[::-1]

    def distance(self, notes: Ints, neighbours: Ints) -> Ints:
        """Slices from each note to each of its neighbours in `after` or `before`."""
        apart = np.abs(self.slice[neighbours] - self.slice[notes, None])
        return np.where(neighbours < 0, NEVER, apart)

    def distance_by(self, table: NDArray[np.int32], *semitones: int) -> Ints:
        """All notes by steps: the `distance` in `after` or `before` to a note so far above."""
        neighbours = table[:, REACH + np.array(semitones)].astype(np.int64)
        return self.distance(np.arange(len(self)), neighbours)

    def per_measure(self, amounts: Floats | None = None) -> Float32s:
        """The struck notes' count, or the sum of their amounts, by measure and pitch class."""
        cells = self.measure * 12 + self.fifths_class
        sums = np.bincount(cells, amounts, len(self.measures) * 12)
        return sums.reshape(-1, 12).astype(np.float32)


@once_per_score
def slices_of(notes: NoteTable) -> Slices:
    """
    >>> slices = slices_of(table_of("E4 F4 G4:2", "C3:3 B2"))
    >>> slices.time.tolist(), slices.lowest.tolist()
    ([0.0, 1.0, 2.0, 3.0], [48, 48, 48, 47])
    """
    return Slices(notes)


class Durations:
    """How long each pitch class is heard between any two times."""

    def __init__(self, slices: Slices, present: Float32s) -> None:
        self._time, self._span, self._present = slices.time, slices.span, present
        self._before = np.zeros((len(present) + 1, 12))
        np.cumsum(present * slices.span[:, None], axis=0, out=self._before[1:])

    def between(self, times: Floats) -> Float32s:
        """For each pair of successive times along the last axis, a profile of 12."""
        at, into = self._places(times)
        total = into[..., None] * self._present.take(at, axis=0) + self._before.take(at, axis=0)
        return np.asarray(np.diff(total, axis=-2), np.float32)

    def sounding(self, times: Floats) -> Floats:
        """The same for any note at all."""
        at, into = self._places(times)
        return np.asarray(np.diff((np.cumsum(self._span) - self._span)[at] + into))

    def _places(self, times: Floats) -> tuple[Ints, Floats]:
        """The slice of each time, and how long that has sounded by then."""
        at = np.searchsorted(self._time[1:], times, "right")
        return at, (times - self._time[at]).clip(0, self._span[at])
