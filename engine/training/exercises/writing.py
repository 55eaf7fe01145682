"""Writes the notes of any exercise into a note table."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from spellwright.model.notes import Ints, Measures, NoteTable
from spellwright.theory import pitch
from training.data.corpora import Piece, no_keys

_LOWEST_BASS = 48


class Note(NamedTuple):
    """Times are in quarter notes. Each staff has one voice."""

    onset: float
    midi: int
    duration: float
    spelling: int = 0
    """Only the exercises in spelling give it."""
    staff: int = 0


def note_table(
    notes: Iterable[Note], metre: tuple[int, int] = (4, 4), end: float | None = None
) -> tuple[NoteTable, Ints]:
    """With the spellings. A late first note makes a pickup, and `end` a short last measure."""
    rows = sorted(notes, key=lambda note: (note.onset, note.midi))
    onset, midi, duration, spellings, staff = map(np.array, zip(*rows, strict=True))
    full = 4 * metre[0] / metre[1]
    measure = (onset // full).astype(np.int64)
    end = end or full * (measure[-1] + 1)
    barlines = np.arange(0.0, end, full).clip(min=onset[0])
    beats, beat_type = (np.full(len(barlines), number) for number in metre)
    measures = Measures(barlines, np.diff(barlines, append=end), beats, beat_type)
    grace, struck = np.zeros(len(rows), np.bool_), np.arange(len(rows))
    table = NoteTable(midi, onset, duration, measure, staff, staff, grace, struck, measures)
    return table, spellings


def spelled_piece(notes: Iterable[Note], signature: int) -> Piece:
    table, spellings = note_table(notes)
    count = len(table.measures)
    signatures = np.full(count, signature)
    return Piece("exercise", "textbook", "", table, spellings, signatures, no_keys(count))


def close_position(members: Iterable[int]) -> list[tuple[int, int]]:
    """Spellings with MIDI numbers, within an octave above the first, from the bass up."""
    root, *others = members
    bass = _LOWEST_BASS + pitch.pitch_class(root)
    voices = [(member, bass + pitch.pitch_class(member - root)) for member in (root, *others)]
    return sorted(voices, key=lambda voice: voice[1])
