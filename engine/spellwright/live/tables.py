"""Played notes as a note table, which is all that the spellers and the harmony need."""

from collections.abc import Sequence

import numpy as np

from spellwright.live.events import Played
from spellwright.model.notes import Floats, Ints, Measures, NoteTable

SHORTEST_BEAT = 0.4
"""The first note that comes this long after a beat starts the next."""
BEATS = 4
"""In a measure."""
_SHORTEST = 1 / 16
"""In beats."""


def in_order(notes: Sequence[Played]) -> list[Played]:
    """As the rows of their table."""
    return sorted(notes, key=lambda note: (note.onset, note.midi))


def table_of_notes(notes: Sequence[Played]) -> NoteTable:
    """Every beat becomes a quarter note, so slow chords are heard as quick ones are.

    A note lasts while its key is down: under the pedal a scale would be a cluster.
    """
    starts = {note.beat: note.onset for note in reversed(notes)}
    seconds = [*reversed(starts.values()), notes[-1].onset + SHORTEST_BEAT]
    beats = np.arange(len(seconds)) + notes[0].beat % BEATS
    onset = np.interp([note.onset for note in notes], seconds, beats)
    end = np.interp([note.released for note in notes], seconds, beats)
    midi = np.array([note.midi for note in notes])
    return note_table(midi, onset, (end - onset).clip(min=_SHORTEST))


def note_table(midi: Ints, onset: Floats, duration: Floats) -> NoteTable:
    """On one staff, in common time."""
    measure, zeros = (onset // BEATS).astype(np.int64), np.zeros_like(midi)
    beats = np.full(measure[-1] + 1, BEATS)
    barlines = BEATS * np.arange(len(beats), dtype=np.float64)
    return NoteTable(
        midi=midi,
        onset=onset,
        duration=np.minimum(duration, barlines[-1] + BEATS - onset),
        measure=measure,
        staff=zeros,
        voice=zeros,
        grace=zeros > 0,
        struck_row=np.arange(len(midi)),
        measures=Measures(barlines, beats.astype(np.float64), beats, np.full(len(beats), 4)),
    )
