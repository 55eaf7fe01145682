"""Beats in seconds, from a file of annotations, and how they put a performance on a grid."""

import math
import re
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.transcription.music import QUARTER, WHOLE, Metre, MidiPiece
from spellwright.transcription.options import BEAT_TYPES, LATEST_SECOND, MOST_BEATS
from spellwright.transcription.timing.metre import beat_length, measure_length, metre_of
from spellwright.transcription.timing.time_map import TimeMap, retime, seconds_map

_LABEL = re.compile(r"(db|bR|b)(?:,(?:(\d{1,2})/(\d{1,2}))?(?:,.*)?)?")
_CLOSEST_BEATS = 0.001
"""In seconds. Any closer, and the tempos would lose their precision."""
_MOST_COUNTED_BEATS = 12
"""For a metre that is only counted from the downbeats: more means that some are missing."""
_EARLY_SHARE = 0.15
"""Of a beat. A first note this far ahead of its beat is early, and is no pickup."""


class Beat(NamedTuple):
    """One beat of a performance."""

    seconds: float
    downbeat: bool
    metre: Metre | None = None
    """Set where the metre changes."""


def read_beats(path: Path) -> list[Beat]:
    """Read lines of a time, the same time again, and a label such as `b` or `db,3/4`."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limits.MIDI_BYTES + 1)
    except OSError as error:
        raise SpellwrightError(
            say("beats-unread", "The file of beats cannot be read: {cause}.", cause=error.strerror)
        ) from error
    limits.check(len(data), limits.MIDI_BYTES, say("beats-bytes", "bytes of beats"))
    beats: list[Beat] = []
    for number, line in enumerate(data.decode("utf-8-sig", "replace").splitlines(), 1):
        if not line.strip():
            continue
        beat = _read_line(line.split())
        if beat is None:
            raise SpellwrightError(
                say(
                    "beats-bad-line",
                    "Line {line} of the file of beats is not a time in seconds and a label "
                    "such as b or db,3/4.",
                    line=number,
                )
            )
        if beats and beat.seconds < beats[-1].seconds + _CLOSEST_BEATS:
            raise SpellwrightError(
                say(
                    "beats-out-of-order",
                    "Line {line} of the file of beats is not later than the last.",
                    line=number,
                )
            )
        beats.append(beat)
    if len(beats) < 2:
        raise SpellwrightError(say("beats-too-few", "The file of beats needs at least two beats."))
    return beats


def _read_line(fields: list[str]) -> Beat | None:
    label = _LABEL.fullmatch(fields[-1])
    try:
        seconds = float(fields[0])
    except ValueError:
        return None
    if label is None or not 0 <= seconds < LATEST_SECOND:
        return None
    metre = (int(label[2]), int(label[3])) if label[2] else None
    if metre and not (1 <= metre[0] <= MOST_BEATS and metre[1] in BEAT_TYPES):
        return None
    return Beat(seconds, label[1] == "db", metre)


def follow_beats(
    piece: MidiPiece, beats: list[Beat], metre: Metre | None, counted: bool = False
) -> None:
    """Retime the notes to the beats, and take the metres and tempos from them.

    `counted` says that each is its metre's own beat. An annotator may have counted in another.
    """
    downbeats = [index for index, beat in enumerate(beats) if beat.downbeat] or [0]
    counts = [stop - first for first, stop in pairwise(downbeats)]
    usual = max(counts, key=counts.count) if counts else 4
    current = metre or next(
        (beat.metre for beat in beats if beat.metre), (min(usual, _MOST_COUNTED_BEATS), 4)
    )
    step = beat_length(current) if counted else _step(current, usual)
    opening, opening_step = current, step
    # Times count from the first downbeat until the length of the pickup is known.
    times = [(index - downbeats[0]) * step for index in range(downbeats[0])]
    metres: dict[int, Metre] = {}
    time = 0
    for first, stop in pairwise([*downbeats, len(beats)]):
        if (stated := beats[first].metre) and not metre and stated != current:
            current = stated
            step = beat_length(current) if counted else _step(current, stop - first)
        length = (stop - first) * step
        whole = length == measure_length(current) or stop == len(beats)
        metres[time] = (
            current if whole or length > MOST_BEATS * WHOLE else metre_of(length, current[1])
        )
        times += range(time, time + length, step)
        time += length
    seconds = np.array([beat.seconds for beat in beats])
    to_seconds, to_time = seconds_map(piece), TimeMap(seconds, np.array(times, dtype=float))
    if not counted:
        opening, opening_step = metres[0], _step(metres[0], usual)
    lead = _lead(float(to_time(to_seconds([piece.first_onset]))[0]), opening_step)
    retime(piece, lambda old: to_time(to_seconds(old)) + lead)
    piece.metres = {lead + time: written for time, written in metres.items()}
    if lead:
        piece.metres = {0: opening, lead % measure_length(opening): opening} | piece.metres
    tempos = 60 * np.diff(times) / QUARTER / np.diff(seconds)
    piece.tempos = {0: float(np.median(tempos))}


def _step(metre: Metre, beats: int) -> int:
    """The length of an annotated beat, where a measure has `beats` of them."""
    unit = WHOLE // metre[1]
    steps = [beat_length(metre), unit, 2 * unit, 3 * unit, unit // 2]
    return next((step for step in steps if step * beats == measure_length(metre)), steps[0])


def _lead(first_note: float, beat: int) -> int:
    """The time before the first downbeat, in whole beats."""
    return max(0, math.ceil(-first_note / beat - _EARLY_SHARE)) * beat
