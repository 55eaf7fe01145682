"""Cuts a score into the frames at which a chord may change: halves of a beat, or thirds."""

from dataclasses import dataclass

import numpy as np

from spellwright.model.notes import SLACK, Floats, Ints, NoteTable

_FRAMES_WITHOUT_NOTES = 24
"""A measure gets at most these, and two for each note, however long a file claims that it is."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The frames, which cover the score. All arrays but `edges` have one entry for each."""

    edges: Floats
    """The onset of each frame, and the end of the last."""
    measure: Ints
    place: Ints
    """Counts the frames from the downbeat, also in a pickup."""
    per_beat: Ints
    per_measure: Ints

    def __len__(self) -> int:
        return len(self.measure)

    def at(self, times: Floats) -> Ints:
        """The frame in which each time lies."""
        return (np.searchsorted(self.edges, times + SLACK) - 1).clip(0, len(self) - 1)


def grid_of(notes: NoteTable) -> Grid:
    measures = notes.measures
    unit = 4 / measures.beat_type
    whole_units = measures.compound | (measures.beat_type >= 8)
    step = np.where(whole_units, unit, unit / 2)
    per_beat = np.where(measures.compound, 3, np.where(whole_units, 1, 2))
    full = measures.full_length

    most = _FRAMES_WITHOUT_NOTES + 2 * np.bincount(notes.measure, minlength=len(measures))
    step = np.maximum(step, measures.length / most)
    counts = np.ceil(measures.length / step - SLACK).astype(np.int64).clip(min=1)
    # A short measure is a pickup at the start, and after another that it completes.
    missing = full - measures.length
    completes = np.append(True, np.abs(measures.length[:-1] - missing[1:]) < SLACK)
    pickup = (missing > SLACK) & completes
    pickup[1:] &= ~pickup[:-1]
    per_measure = np.round(full / step).astype(np.int64).clip(min=1)

    measure = np.repeat(np.arange(len(measures)), counts)
    within = np.arange(len(measure)) - (np.cumsum(counts) - counts)[measure]
    overhang = np.where(pickup, counts * step - measures.length, 0)
    starts = measures.onset[measure] + (within * step[measure] - overhang[measure]).clip(min=0)
    return Grid(
        edges=np.maximum.accumulate(np.append(starts, measures.barlines[-1])),
        measure=measure,
        place=(within + np.where(pickup, per_measure - counts, 0)[measure]) % per_measure[measure],
        per_beat=per_beat[measure],
        per_measure=per_measure[measure],
    )
