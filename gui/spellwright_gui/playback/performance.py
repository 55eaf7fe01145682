"""The notes in seconds, and their sound. It needs neither Qt nor a sound font."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from spellwright.model.findings import Finding
from spellwright.model.notes import SLACK, Floats, Ints, NoteTable
from spellwright_gui.model.advice import mending

Tempos = Sequence[tuple[float, float]]
"""Onsets with their quarter notes a minute."""

_DEFAULT_TEMPO = 100.0
_SEAMLESS_SECONDS = 1e-4
_CHORD_SECONDS, _SPREAD_SECONDS = 1.6, 0.05
_SLOW_CHORD_SECONDS = 1.0
_SWING = 0.64
"""The share of a beat that the first of two swung eighths takes."""
_GRACE_SECONDS = 0.06
_ATTACK_SECONDS = 0.006
RELEASE_SECONDS = 0.15
_PARTIALS = np.arange(1, 7)[:, None]
_STRENGTHS = np.array([1.0, 0.45, 0.22, 0.12, 0.05, 0.03])[:, None]
_LOUDNESS = 0.12


def _seconds(onsets: Floats, tempos: Tempos) -> Floats:
    marks = sorted((onset, tempo) for onset, tempo in tempos if 0 < tempo < np.inf)
    marks = [(0.0, opening_tempo(tempos)), *marks]
    starts = np.array([onset for onset, _ in marks])
    pace = 60 / np.array([tempo for _, tempo in marks])
    elapsed = np.concatenate([[0.0], np.cumsum(np.diff(starts) * pace[:-1])])
    stretch = np.maximum(np.searchsorted(starts, onsets, side="right") - 1, 0)
    seconds: Floats = elapsed[stretch] + (onsets - starts[stretch]) * pace[stretch]
    return seconds


def opening_tempo(tempos: Tempos) -> float:
    """In quarter notes a minute."""
    return next((tempo for _, tempo in sorted(tempos) if 0 < tempo < np.inf), _DEFAULT_TEMPO)


class Performance:
    """Noteheads with the seconds at which they start and end. One may be heard several times."""

    def __init__(self, notes: NoteTable, rows: Ints, starts: Floats, ends: Floats) -> None:
        self._notes, self._rows, self._starts, self._ends = notes, rows, starts, ends
        # A tie chain is one tone, unless a jump or the start of playing has cut it.
        tones: list[list[float]] = []
        chains: dict[int, list[float]] = {}
        for chain, midi, start, end in zip(
            *(each.tolist() for each in (notes.struck_row[rows], notes.midi[rows], starts, ends)),
            strict=True,
        ):
            if chain in chains and abs(chains[chain][2] - start) < _SEAMLESS_SECONDS:
                chains[chain][2] = end
            else:
                chains[chain] = [midi, start, end]
                tones.append(chains[chain])
        self._tones = np.reshape(tones, (-1, 3))
        self.length = float(ends.max(initial=0.0)) + RELEASE_SECONDS

    def onwards(self, seconds: float, speed: float = 1) -> "Performance":
        """What is left after a moment, `speed` times as fast."""
        left = self._ends > seconds + _SEAMLESS_SECONDS
        starts, ends = (
            np.maximum(each[left] - seconds, 0) / speed for each in (self._starts, self._ends)
        )
        return Performance(self._notes, self._rows[left], starts, ends)

    def start_of(self, row: int) -> float:
        """When it is first heard, or else the next note that is."""
        later = np.flatnonzero(self._rows >= row)
        return (
            float(self._starts[later[np.argmin(self._rows[later])]]) if len(later) else self.length
        )

    def sounding(self, seconds: float) -> list[int]:
        """The rows of the noteheads that are heard at a moment."""
        rows: list[int] = self._rows[(self._starts <= seconds) & (seconds < self._ends)].tolist()
        return rows

    def samples(self, first: int, count: int, rate: int) -> NDArray[np.int16]:
        """A stretch of the sound, in mono. Stretches join without a click."""
        _, starts, ends = self._tones.T
        audible = (starts < (first + count) / rate) & (ends + RELEASE_SECONDS > first / rate)
        return mixed(self._tones[audible].tolist(), (first + np.arange(count)) / rate, rate)


def mixed(tones: Iterable[Sequence[float]], times: Floats, rate: int) -> NDArray[np.int16]:
    """A tone is its MIDI number, and the seconds at which it starts and ends."""
    mix = np.zeros(len(times))
    for midi, start, end in tones:
        mix += _struck_string(440 * 2 ** ((midi - 69) / 12), times - start, end - start, rate)
    return (np.tanh(_LOUDNESS * mix) * 32767).astype(np.int16)


def _swing(times: Floats, notes: NoteTable, swung: Sequence[int]) -> Floats:
    """Delay each note's time that falls halfway through a quarter of a swung measure."""
    barlines = (notes.measures.onset + notes.measures.length)[notes.measure]
    beats = np.floor(times - barlines) + barlines
    off_beat = np.isclose(times - beats, 0.5) & np.isin(notes.measure, swung)
    return np.where(off_beat, beats + _SWING, times)


def of_piece(
    notes: NoteTable, tempos: Tempos, order: Sequence[int], swung: Sequence[int] = ()
) -> Performance:
    """With its measures in the given order."""
    starts = _seconds(_swing(notes.onset, notes, swung), tempos)
    ends = _seconds(_swing(notes.onset + notes.duration, notes, swung), tempos)
    # Grace notes run up to their main note, the last one nearest to it.
    ahead: dict[tuple[float, int], int] = {}
    for row in np.flatnonzero(notes.grace)[::-1]:
        group = (float(notes.onset[row]), int(notes.voice[row]))
        ahead[group] = ahead.get(group, 0) + 1
        starts[row] -= ahead[group] * _GRACE_SECONDS
        ends[row] = starts[row] + _GRACE_SECONDS
    measures, played = notes.measures, np.array(order, dtype=np.int64)
    opens, closes = (
        _seconds(times[played], tempos)
        for times in (measures.onset, measures.onset + measures.length)
    )
    delays = np.cumsum(closes - opens) - closes
    firsts, stops = (notes.measure.searchsorted(played + step) for step in (0, 1))
    rows = np.concatenate([np.arange(*run) for run in zip(firsts, stops, strict=True)])
    delay = np.repeat(delays, stops - firsts)
    return Performance(notes, rows, starts[rows] + delay, ends[rows] + delay)


def of_chord(notes: NoteTable, rows: Sequence[int]) -> Performance:
    """Each pitch once, rolled from the bass so that the ear can pick it out, and then held."""
    _, first = np.unique(notes.midi[list(rows)], return_index=True)
    starts = _SPREAD_SECONDS * np.arange(len(first), dtype=np.float64)
    ends = np.full(len(first), starts[-1] + _CHORD_SECONDS)
    return Performance(notes, np.array(rows)[first], starts, ends)


def of_finding(notes: NoteTable, finding: Finding, mended: bool = False) -> Performance:
    """The chords of a fault, slowly. Three are played, if there are so many."""
    changes = mending(finding)
    rows = [*(row for line in finding.lines for row in line), *(each.row for each in changes)]
    rows += [finding.arrow[0]] if finding.arrow else []
    onsets, struck = np.unique(notes.onset[notes.struck & ~notes.grace], return_counts=True)
    chords = onsets[struck >= min(2, struck.max())]  # A passing note is not counted.
    chords = np.union1d(chords, [onsets[0], finding.onset])
    at = int(chords.searchsorted(finding.onset))
    earliest = notes.onset[rows].min(initial=finding.onset)
    first = max(min(int(chords.searchsorted(earliest, "right")) - 1, at - 1), at - 2, 0)
    last = max(min(first + 2, len(chords) - 1), at)
    start, end = chords[first], chords[last]
    pace = _SLOW_CHORD_SECONDS * max(last - first, 1) / (end - start or 1)
    ends = notes.onset + notes.duration
    heard = np.flatnonzero((ends > start + SLACK) & (notes.onset < end + SLACK) & ~notes.grace)
    midi = notes.midi.copy()
    for row, pitch in changes if mended else ():
        midi[notes.struck_row == notes.struck_row[row]] = pitch.midi
    held = (end - start) * pace + _CHORD_SECONDS
    return Performance(
        replace(notes, midi=midi),
        heard,
        np.maximum(notes.onset[heard] - start, 0) * pace,
        np.where(ends[heard] > end + SLACK, held, (ends[heard] - start) * pace),
    )


def _struck_string(frequency: float, age: Floats, length: float, rate: int) -> Floats:
    """Higher partials, and higher notes, die away sooner, as on a piano."""
    age = np.maximum(age, 0)
    decay = (0.5 + frequency / 600) * (0.4 + 0.6 * _PARTIALS)
    strengths = _STRENGTHS * (_PARTIALS * frequency < rate / 2)
    partials = strengths * np.exp(-decay * age) * np.sin(2 * np.pi * frequency * _PARTIALS * age)
    attack = np.minimum(age / _ATTACK_SECONDS, 1)
    release = np.clip(1 - (age - length) / RELEASE_SECONDS, 0, 1) ** 2
    sound: Floats = partials.sum(axis=0) * attack * release
    return sound
