"""Where the music pauses, as a phrase does at its end."""

from enum import IntEnum

import numpy as np

from spellwright.model.notes import SLACK, Floats, Ints, NoteTable, stretch_at
from spellwright.music.lines import lines_of
from spellwright.music.metre import BEAT, STRONG_BEAT

_MEASURES_A_FERMATA = 5
"""With a fermata this often, as in a chorale, the fermatas alone mark the phrases."""
_LONG = 2
"""A long note with its rest lasts this many beats, and this many times the tune's usual note."""


class Pause(IntEnum):
    """How plainly a phrase ends on a chord."""

    NONE = 0
    LIKELY = 1
    """The tune has a long note or a rest."""
    CERTAIN = 2
    """A fermata, a double bar, a repeat sign or the end."""


def marked_by_fermatas(notes: NoteTable) -> bool:
    count = len(notes.fermatas)
    return count > 1 and count * _MEASURES_A_FERMATA >= len(notes.measures)


def tune_of(notes: NoteTable) -> Ints:
    """The rows of the top line: at each onset of the first staff, its highest note."""
    rows = np.flatnonzero((notes.staff == notes.staff.min()) & ~notes.grace)
    if not len(rows):
        return rows
    rows = rows[np.append(np.diff(notes.onset[rows]) != 0, True)]
    midi, release = notes.midi.tolist(), lines_of(notes).release
    tune: list[int] = []
    for row, onset in zip(rows.tolist(), notes.onset[rows].tolist(), strict=True):
        covered = tune and release[tune[-1]] > onset + SLACK and midi[tune[-1]] >= midi[row]
        if not covered:
            tune.append(row)
    return np.array(tune, dtype=np.int64)


def pauses(notes: NoteTable, onsets: Floats, tune: Ints) -> list[Pause]:
    """For each chord, given their onsets."""
    measures = notes.measures
    found = np.zeros(len(onsets), dtype=np.int64)

    def mark(times: Floats, pause: Pause) -> None:
        found[stretch_at(onsets, times)] = pause

    if len(tune) > 1 and not marked_by_fermatas(notes):
        lines, start = lines_of(notes), notes.onset[tune]
        until_next = np.diff(start)
        silence = start[1:] - np.array(lines.release)[tune[:-1]]
        beat = measures.beat_length[notes.measure[tune[:-1]]]
        measure = measures.full_length[notes.measure[tune[:-1]]]
        place = np.array(lines.place)[tune[:-1]]
        long = until_next > np.minimum(_LONG * beat, 0.75 * measure) - SLACK
        long &= until_next > _LONG * np.median(until_next) - SLACK
        # A long note straight after a rest begins a phrase.
        long[1:] &= (silence[:-1] < beat[1:] - SLACK) | (silence[1:] > SLACK)
        breath = (silence > beat / 2 - SLACK) & (until_next > 1.5 * beat - SLACK)
        ends = (long & (place <= STRONG_BEAT)) | (breath & (place <= BEAT)) | (silence > beat)
        mark(start[:-1][ends], Pause.LIKELY)

    struck = notes.onset[notes.struck]
    barlines = measures.onset[[m for m in (*measures.double_bars, *measures.repeats) if m > 0]]
    last_before = np.searchsorted(np.sort(struck), np.append(barlines, np.inf) - SLACK) - 1
    mark(np.sort(struck)[last_before[last_before >= 0]], Pause.CERTAIN)
    if notes.fermatas:
        # The chord under a fermata is the one on which all voices have arrived.
        held = np.isin(notes.onset, notes.fermatas) & ~notes.grace
        release = np.zeros(len(notes.fermatas))
        which = np.searchsorted(notes.fermatas, notes.onset[held])
        np.maximum.at(release, which, (notes.onset + notes.duration)[held])
        mark(release[release > 0] - 10 * SLACK, Pause.CERTAIN)
    return [Pause(each) for each in found.tolist()]
