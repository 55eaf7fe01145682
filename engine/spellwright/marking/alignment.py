"""Pairing the notes of a score with those of a reference.

Each onset of the score is placed on a chord of the reference by the Viterbi algorithm. Time is
ignored, so a performance aligns too. The path may stay on a chord (an ornament, a spread chord),
skip a few (missing notes), jump (a repeat, a cut), or leave the reference (added music). Notes are
then paired by pitch along the path.

`networks.chain` would weigh every chord against every other, which a sonata has no room for.
"""

from dataclasses import dataclass
from functools import cached_property
from weakref import ref

import numpy as np
from numpy.typing import NDArray

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.model.notes import Ints, NoteTable

# Scores, in tenths of a note found.
_FOUND, _NEARBY, _ORNAMENT, _FOREIGN = 10, -2, -4, -20
_MISSING = -2
_STEP_SCORES = (-7, 0, -9, -16, -22)  # For moving on by 0, 1, 2... chords.
_LEAVE = _ENTER = -100
_JUMP = len(_STEP_SCORES)

_REACH = 4
"""How many chords from its place on the path a note may find its partner."""
_SAME_PIECE = 0.5
_TRACE_CELLS = 30_000_000
_NOWHERE = -1
_PITCHES = 128


@dataclass(frozen=True)
class _Chords:
    """Struck notes by onset. A grace note is a chord by itself."""

    notes: NoteTable

    @cached_property
    def rows(self) -> list[Ints]:
        rows = np.flatnonzero(self.notes.struck)
        grace = self.notes.grace[rows]
        starts = (np.diff(self.notes.onset[rows]) != 0) | grace[1:] | grace[:-1]
        return np.split(rows, np.flatnonzero(starts) + 1)

    @cached_property
    def pitches(self) -> list[list[int]]:
        midi = self.notes.midi % _PITCHES
        return [midi[rows].tolist() for rows in self.rows]


def partners(notes: NoteTable, reference: NoteTable) -> Ints:
    """For each row, the row of its partner in the reference, or -1.

    Raises SpellwrightError if less than half of either finds a partner.

    >>> partners(table_of("C4 D4 F#5 E4 | F4 G4"), table_of("C4 D4 E4 F4 | G4")).tolist()
    [0, 1, -1, 2, 3, 4]
    """
    # A weak key, so that a score does not keep every reference that it was held against.
    return notes.memo.get((partners, ref(reference)), lambda: _partners(notes, reference))


def _partners(notes: NoteTable, reference: NoteTable) -> Ints:
    played, written = _Chords(notes), _Chords(reference)
    partner: Ints = _pair(played, written, _path(played, written))[notes.struck_row]
    found = partner[notes.struck]
    share = max(np.mean(found >= 0), len(set(found[found >= 0])) / reference.struck.sum())
    if share < _SAME_PIECE:
        raise SpellwrightError(
            say(
                "another-piece",
                "The reference seems to be another piece: only {share:.0%} of the notes match.",
                share=float(share),
            )
        )
    return partner


def _fit_by_pitch(written: _Chords) -> NDArray[np.int16]:
    """What each pitch scores on each chord of the reference."""
    notes = written.notes
    onsets = np.array([notes.onset[rows[0]] for rows in written.rows])
    struck = np.zeros((_PITCHES, len(onsets)), dtype=np.bool_)
    for index, pitches in enumerate(written.pitches):
        struck[pitches, index] = True
    held = struck.copy()
    starts = np.searchsorted(onsets, notes.onset, "right") - 1
    ends = np.searchsorted(onsets, notes.onset + notes.duration)
    for midi, start, end in zip(notes.midi % _PITCHES, starts, ends, strict=True):
        held[midi, start:end] = True
    fit = np.full(struck.shape, _FOREIGN, dtype=np.int16)
    for semitones in range(-2, 3):
        fit[np.roll(held, semitones, axis=0)] = _ORNAMENT
    fit[np.roll(struck, 1, axis=1) | np.roll(struck, -1, axis=1)] = _NEARBY
    fit[struck] = _FOUND - _MISSING
    return fit


def _path(played: _Chords, written: _Chords) -> list[int]:
    """The reference's chord for each chord of the score, or _NOWHERE."""
    fit = _fit_by_pitch(written)
    count = fit.shape[1]
    missing = _MISSING * np.array([len(set(chord)) for chord in written.pitches], dtype=np.int32)
    scores = np.zeros(count, dtype=np.int32)
    scores[1:] = _STEP_SCORES[2]  # Other things equal, both start at the start.
    outside = 0
    path: list[int] = []
    # Tracing back block by block bounds the memory.
    block = max(500, _TRACE_CELLS // count)
    for start in range(0, len(played.pitches), block):
        trace: list[tuple[NDArray[np.int8], int]] = []
        for chord in played.pitches[start : start + block]:
            best = int(scores.argmax())
            left = int(scores[best]) + _LEAVE
            origin = best if left > outside else _NOWHERE
            outside = max(outside, left)
            moved = np.full(count, outside + _ENTER, dtype=np.int32)
            steps = np.full(count, _JUMP, dtype=np.int8)
            for step, step_score in enumerate(_STEP_SCORES[:count]):
                if not trace and not path and step:
                    break
                reached = scores[: count - step] + step_score
                if step:
                    reached += missing[step:]
                np.putmask(steps[step:], reached > moved[step:], step)
                np.maximum(moved[step:], reached, out=moved[step:])
            scores = moved
            for midi in set(chord):
                scores += fit[midi]
            outside += _ORNAMENT * len(set(chord))
            trace.append((steps, origin))
        place = int(scores.argmax()) if scores.max() >= outside else _NOWHERE
        traced = []
        for steps, origin in reversed(trace):
            traced.append(place)
            jumped = place == _NOWHERE or steps[place] == _JUMP
            place = origin if jumped else place - int(steps[place])
        path += reversed(traced)
    return path


def _pair(played: _Chords, written: _Chords, path: list[int]) -> Ints:
    """Nearest chords first. Each time through the reference, a note is given away once."""
    passes = np.cumsum(np.diff(path, prepend=0) < 0).tolist()
    partner = np.full(len(played.notes), -1, dtype=np.int64)
    taken: set[tuple[int, int]] = set()
    waiting = [
        (row, midi, place, time)
        for rows, pitches, place, time in zip(
            played.rows, played.pitches, path, passes, strict=True
        )
        for row, midi in zip(rows.tolist(), pitches, strict=True)
        if place != _NOWHERE
    ]
    for offset in sorted(range(-_REACH, _REACH + 1), key=abs):
        for row, midi, place, time in waiting:
            if not 0 <= place + offset < len(written.rows):
                continue
            chord = zip(written.rows[place + offset], written.pitches[place + offset], strict=True)
            free = (r for r, m in chord if m == midi and (time, r) not in taken)
            if (found := next(free, None)) is not None:
                partner[row] = found
                taken.add((time, found))
        waiting = [note for note in waiting if partner[note[0]] < 0]
    return partner
