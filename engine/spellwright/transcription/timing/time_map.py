"""Conversions between seconds and musical time."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from spellwright.model.notes import Floats
from spellwright.transcription.music import QUARTER, MidiPiece

DEFAULT_TEMPO = 120.0
_Value = TypeVar("_Value")


class TimeMap:
    """A rising line through two or more points, carried on straight past both ends."""

    def __init__(self, source: Floats, target: Floats) -> None:
        self.source, self.target = source, target

    @classmethod
    def from_rates(cls, rates: list[tuple[int, float]]) -> "TimeMap":
        """From the slope that holds from each time on. The first time is 0."""
        source = np.array([*(time for time, _ in rates), rates[-1][0] + QUARTER], dtype=float)
        steps = np.diff(source) * [rate for _, rate in rates]
        return cls(source, np.concatenate([[0.0], np.cumsum(steps)]))

    def __call__(self, times: ArrayLike) -> Floats:
        source, target, at = self.source, self.target, np.asarray(times, dtype=float)
        step = np.clip(np.searchsorted(source, at, side="right") - 1, 0, len(source) - 2)
        slope = np.diff(target)[step] / np.diff(source)[step]
        mapped: Floats = target[step] + (at - source[step]) * slope
        return mapped


def seconds_map(piece: MidiPiece) -> TimeMap:
    """From musical time to seconds."""
    tempos = sorted(({0: DEFAULT_TEMPO} | piece.tempos).items())
    return TimeMap.from_rates([(time, 60 / tempo / QUARTER) for time, tempo in tempos])


def retime(piece: MidiPiece, move: Callable[[Floats], Floats]) -> None:
    """Move every note, pedal, metre, tempo and signature to a new time."""

    def moved(times: list[int]) -> list[int]:
        return [max(0, round(time)) for time in move(np.array(times, dtype=float)).tolist()]

    notes = piece.notes
    starts, ends = moved([note.start for note in notes]), moved([note.end for note in notes])
    for note, start, end in zip(notes, starts, ends, strict=True):
        note.start, note.end = start, end
    for stream in piece.streams:
        changes = moved([time for press in stream.pedals for time in press])
        stream.pedals = list(zip(changes[::2], changes[1::2], strict=True))

    def moved_changes(changes: dict[int, _Value]) -> dict[int, _Value]:
        times = sorted(changes)
        return {new: changes[old] for old, new in zip(times, moved(times), strict=True)}

    piece.metres, piece.tempos = moved_changes(piece.metres), moved_changes(piece.tempos)
    piece.signatures = moved_changes(piece.signatures)
