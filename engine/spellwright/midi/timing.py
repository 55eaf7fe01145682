"""Tell music that was entered on a grid from music that was played, to a click or freely."""

import numpy as np

from spellwright.midi.clock import clock
from spellwright.midi.model import QUARTER, Note, Sequence, Stream, Timing

_CHORD_STEP = 0.035
_CHORD_SPREAD = 0.07
"""Seconds within which played notes are meant as one chord."""
_HUMAN_ERROR = 0.022
"""Seconds by which a player typically misses the grid."""
_EXACT_SHARE = 0.6
_CLICK_LOCK = 0.45


def is_exact(stream: Stream) -> bool:
    """Whether most steps between onsets are plain or tuplet note values, to the tick."""
    steps = np.diff(np.unique(np.array([note.start for note in stream.notes], dtype=float)))
    error = min(stream.timing.error, QUARTER / 100)
    exact = np.zeros(len(steps), dtype=bool)
    for parts in (16, 12, 10, 7):
        values = np.round(steps * parts / QUARTER)
        # The finer the grid, the likelier a chance hit, so long steps need a coarse one.
        plausible = (values > 0) & ((values <= 2) | (values % 2 == 0) * (parts > 10))
        exact |= plausible & (np.abs(steps - values * QUARTER / parts) <= error)
    return len(steps) < 2 or bool(exact.mean() >= _EXACT_SHARE)


def gather_chords(sequence: Sequence, notes: list[Note]) -> None:
    """Give one onset to played notes that are meant to sound together."""
    notes = sorted(notes, key=lambda note: note.start)
    seconds = clock(sequence)([note.start for note in notes]).tolist()
    first = 0
    for stop in range(1, len(notes) + 1):
        if (
            stop == len(notes)
            or seconds[stop] - seconds[stop - 1] > _CHORD_STEP
            or seconds[stop] - seconds[first] > _CHORD_SPREAD
        ):
            start = notes[(first + stop - 1) // 2].start
            for note in notes[first:stop]:
                note.start, note.end = start, max(start, note.end)
            first = stop


def follows_click(notes: list[Note]) -> bool:
    """Whether the onsets cluster around the file's own grid of eighths, triplets or sixteenths."""
    starts = np.unique(np.array([note.start for note in notes], dtype=float)) / QUARTER
    lock = max(np.cos(2 * np.pi * parts * starts).mean() for parts in (2, 3, 4))
    return bool(lock >= _CLICK_LOCK)


def played_timing(sequence: Sequence) -> Timing:
    """A player's error in musical time, which is greater the faster the tempo."""
    end = max(stream.notes[-1].start for stream in sequence.streams) + QUARTER
    error = _HUMAN_ERROR * end / float(clock(sequence)([end])[0])
    return Timing(exact=False, error=round(min(max(error, QUARTER / 40), QUARTER / 14)))
