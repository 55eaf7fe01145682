"""Soprano, alto, tenor and bass, in whichever layout they are written.

Open score, two voices on a staff, chords on each staff, keyboard style and their mixtures all
give the same voices. Written voices are believed, also where they cross. Within a chord the order
is by height, and one notehead may be a unison of two voices.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from spellwright.model.notes import SLACK, Floats, Ints, NoteTable, once_per_score
from spellwright.music.exercises import LONGEST_EXERCISE, exercises_of

VoiceName = Literal["soprano", "alto", "tenor", "bass"]
VOICES: tuple[VoiceName, ...] = ("soprano", "alto", "tenor", "bass")
NO_NOTE = -1
_MIDDLES = (66, 65, 59, 54)
"""MIDI numbers: where each voice usually lies, with the outer two a little favoured."""
_LOWEST_TUNE = 63
"""A top voice that lies here or higher is the soprano."""
_MOST_CROWDED, _LEAST_FULL = 0.15, 0.6
"""Shares of the onsets: with more than four notes, and in a long piece with all its voices."""
_MOST_UNISONS = 2
"""In a row, and twice as many within chords. More are a voice that was left out."""
_MOVED_HELD_NOTE, _OTHER_STAFF, _SILENT = 9999, 999, 99
_PARALLELS, _OTHER_VOICE, _INNER, _DOUBLED_THIRD, _RESOLVED = 36, 24, 12, 6, 7
"""In semitones of leap: what speaks against a way of giving the notes to the voices.

The last speaks for it: a voice that falls by a semitone.
"""
_THIRD, _FIFTH = 4, 7
"""In semitones."""
_PATHS = 3

_Written = tuple[int, int]
"""A staff, and a written voice on it."""


@dataclass(frozen=True, eq=False)
class Voices:
    """The voices of one exercise, from the highest down. Grace notes belong to none."""

    measures: range
    names: tuple[VoiceName, ...]
    times: Floats
    """Each onset of a notehead."""
    rows: Ints
    """(times, voices): the notehead that sounds, struck or held, or `NO_NOTE`."""

    def line(self, name: VoiceName) -> list[int]:
        """One voice's noteheads in order."""
        rows = self.rows[:, self.names.index(name)].tolist()
        return [row for row, _ in groupby(rows) if row != NO_NOTE]


@once_per_score
def voices_of(notes: NoteTable) -> tuple[Voices, ...]:
    """For each exercise that is written in up to four parts. Most piano music is not.

    >>> notes = table_of("C5,A4 B4,G4", "C4,F3 G3,G2")
    >>> (voices,) = voices_of(notes)
    >>> [notes.midi[voices.line(name)].tolist() for name in ("tenor", "bass")]
    [[60, 55], [53, 43]]
    """
    found = (_voices_in(notes, measures) for measures in exercises_of(notes))
    return tuple(voices for voices in found if voices)


def names_of(notes: NoteTable, row: int) -> tuple[VoiceName, ...]:
    """The voices that have a note: two for a unison, and none outside part-writing."""
    for voices in voices_of(notes):
        if notes.measure[row] in voices.measures:
            singing = (voices.rows == row).any(axis=0)
            return tuple(name for name, sings in zip(voices.names, singing, strict=True) if sings)
    return ()


def _voices_in(notes: NoteTable, measures: range) -> Voices | None:
    rows = np.arange(*notes.measure.searchsorted([measures.start, measures.stop]))
    rows = rows[notes.duration[rows] > SLACK]
    if not len(rows):
        return None
    times = np.unique(notes.onset[rows])
    first = times.searchsorted(notes.onset[rows])
    stop = times.searchsorted(notes.onset[rows] + notes.duration[rows] - SLACK)
    changes = [np.bincount(each, minlength=len(times) + 1) for each in (first, stop)]
    sounding = np.cumsum(changes[0] - changes[1])[:-1]
    staves = len(np.unique(notes.staff[rows]))
    count = min(max(int(sounding.max()), staves), len(VOICES))
    if count > max(staves, 3) and np.mean(sounding == count - 1) >= 1 - _MOST_CROWDED:
        count -= 1  # Three parts, with a fourth note here and there.
    crowded, full = np.count_nonzero(sounding > count), np.mean(sounding == count)
    long = len(np.unique(notes.measure[rows])) > LONGEST_EXERCISE
    if staves > count or crowded > max(_MOST_CROWDED * len(times), len(times) > 2):
        return None
    if long and full < _LEAST_FULL and staves < count:
        return None

    chords: list[list[int]] = [[] for _ in times]
    for row, start, end in zip(rows.tolist(), first.tolist(), stop.tolist(), strict=True):
        for chord in chords[start:end]:
            chord.append(row)
    traced = np.array(_Tracer(notes, rows, chords, count).traced())
    heights = [notes.midi[line[line != NO_NOTE]] for line in traced.T]
    return Voices(measures, _names(heights), times, traced)


def _names(heights: list[Ints]) -> tuple[VoiceName, ...]:
    """Two or three voices are named by their ranges."""

    def misfit(chosen: tuple[int, ...]) -> float:
        pairs = zip(heights, chosen, strict=True)
        if chosen[0] and len(heights[0]) and heights[0].mean() >= _LOWEST_TUNE:
            return inf
        return sum(abs(float(own.mean()) - _MIDDLES[voice]) for own, voice in pairs if len(own))

    best = min(combinations(range(len(VOICES)), len(heights)), key=misfit)
    return tuple(VOICES[voice] for voice in best)


class _Path(NamedTuple):
    """One way of giving the notes so far to the voices."""

    cost: int
    rows: list[int]
    heights: list[int]
    """The last pitch of each voice."""
    before: "_Path | None"


class _Tracer:
    """Gives the notes that sound at each onset to the voices."""

    def __init__(self, notes: NoteTable, rows: Ints, chords: list[list[int]], count: int) -> None:
        def by_row(column: Ints) -> dict[int, int]:
            return dict(zip(rows.tolist(), column[rows].tolist(), strict=True))

        self.count, self.midi, self.measure = count, by_row(notes.midi), by_row(notes.measure)
        self.staff, voice = by_row(notes.staff), by_row(notes.voice)
        self.written = {row: (staff, voice[row]) for row, staff in self.staff.items()}
        height = self._heights()
        self.chords = [self._from_the_top(chord, height) for chord in chords]
        self.in_chords = {
            written
            for chord in chords
            for written, heads in Counter(map(self.written.get, chord)).items()
            if heads > 1
        }
        self.written_voices = Counter(
            (staff, measure)
            for (staff, _), measure in {(self.written[r], self.measure[r]) for r in self.staff}
        )
        """By staff and measure."""
        self.usual: dict[_Written | int, set[int]] = defaultdict(set)
        """By written voice, and by staff: the voices that it has in full chords."""
        for chord in self.chords:
            for index, row in enumerate(chord if len(chord) == count else ()):
                self.usual[self.written[row]].add(index)
                self.usual[self.staff[row]].add(index)
        if len(staves := sorted(set(self.staff.values()))) == count:
            self.usual |= {staff: {index} for index, staff in enumerate(staves)}

    def traced(self) -> list[list[int]]:
        """A few ways are followed at once, since the next chords may show which is meant."""
        heights = [self.midi[row] for row in max(self.chords, key=len)]
        paths = [_Path(0, [NO_NOTE] * self.count, heights + heights[-1:] * self.count, None)]
        for chord, unisons in zip(self.chords, self._unisons(), strict=True):
            longer: dict[tuple[int, ...], _Path] = {}
            ways = ((way, path) for path in paths for way in self._ways(chord, path.rows, unisons))
            for path in sorted((self._extended(*each) for each in ways), key=lambda p: p.cost):
                longer.setdefault(tuple(path.rows), path)
            paths = list(longer.values())[:_PATHS]
        traced, path = [], paths[0]
        while path.before:
            traced.append(path.rows)
            path = path.before
        return traced[::-1]

    def _unisons(self) -> Iterator[bool]:
        """By chord: whether a notehead too few is a unison, and not a voice that was left out."""
        for _, run in groupby(self.chords, lambda chord: [self.staff[row] for row in chord]):
            chords = list(run)
            staves = Counter(self.staff[row] for row in chords[0])
            short = [at for at, heads in staves.items() if heads < len(self.usual.get(at, ()))]
            pitches = ([self.midi[r] for r in chord if self.staff[r] in short] for chord in chords)
            moves = list(groupby(pitches))
            still_chords = all(staves[at] > 1 for at in short)
            few = len(moves) <= _MOST_UNISONS * (1 + still_chords)
            yield from [few if staves.total() == self.count - 1 else len(moves) == 1] * len(chords)

    def _heights(self) -> dict[int, float]:
        """By row: the mean pitch of its written voice, while its staff keeps the same ones.

        A second voice that is used now and then may be the upper here and the lower there.
        """
        bars: dict[tuple[int, int], list[int]] = defaultdict(list)
        for row, staff in self.staff.items():
            bars[staff, self.measure[row]].append(row)
        heights: dict[int, float] = {}
        in_order = (bars[place] for place in sorted(bars))
        for _, run in groupby(in_order, lambda rows: set(map(self.written.get, rows))):
            lines = defaultdict(list)
            for row in (row for rows in run for row in rows):
                lines[self.written[row]].append(row)
            for line in lines.values():
                heights |= dict.fromkeys(line, sum(map(self.midi.__getitem__, line)) / len(line))
        return heights

    def _from_the_top(self, chord: list[int], height: dict[int, float]) -> list[int]:
        ordered = []
        for _, on_staff in groupby(sorted(chord, key=self.staff.__getitem__), self.staff.get):
            rows = list(on_staff)
            believed = len(set(map(self.written.get, rows))) == len(rows)
            ordered += sorted(rows, key=lambda row: (-height[row] * believed, -self.midi[row]))
        return ordered

    def _ways(self, chord: list[int], before: list[int], unisons: bool) -> Iterator[list[int]]:
        """Those that keep the notes in order, where there are too many or too few."""
        if len(chord) == self.count and self._moves_a_held_note(chord, before):
            # A voice that crosses a held note does not take it over.
            held = {before.index(row): row for row in chord if row in before}
            struck = iter(row for row in chord if row not in before)
            yield [held[voice] if voice in held else next(struck) for voice in range(len(chord))]
        elif len(chord) >= self.count:
            yield from map(list, combinations(chord, self.count))
        else:
            yield from self._with_unisons(chord, before) if unisons else ()
            for voices in combinations(range(self.count), len(chord)):
                given = dict(zip(voices, chord, strict=True))
                yield [given.get(voice, NO_NOTE) for voice in range(self.count)]

    def _with_unisons(self, chord: list[int], before: list[int]) -> Iterator[list[int]]:
        """A notehead of a chord may be two voices'. One that stands alone must lie near both."""

        def leap(row: int, voices: slice) -> int:
            return max(abs(self.midi[row] - self.midi.get(old, 0)) for old in before[voices])

        for at, row in enumerate(chord if len(chord) == self.count - 1 else ()):
            shares_staff = sum(self.staff[each] == self.staff[row] for each in chord) > 1
            alone = self.written_voices[self.staff[row], self.measure[row]] == 1
            near = alone and leap(row, slice(at, at + 2)) <= _FIFTH
            if shares_staff or near or self.written[row] in self.in_chords:
                yield [*chord[: at + 1], *chord[at:]]
        # Two unisons at once are far rarer than two missing notes, so they must lie nearer still.
        if len(chord) == self.count - 2 == 2 and {*map(self.written.get, chord)} <= self.in_chords:
            top, bottom = chord
            if max(leap(top, slice(1, 2)), leap(bottom, slice(2, 3))) <= _THIRD:
                yield [top, top, bottom, bottom]

    def _extended(self, way: list[int], path: _Path) -> _Path:
        """Where the page leaves a doubling open, no one is taken to have meant parallels."""
        cost = path.cost + _MOVED_HELD_NOTE * self._moves_a_held_note(way, path.rows)
        cost += _SILENT * way.count(NO_NOTE) + _PARALLELS * self._parallels(path.rows, way)
        cost += _DOUBLED_THIRD * any(
            row == other != NO_NOTE and (self.midi[row] - self.midi.get(way[-1], 0)) % 12 == 4
            for row, other in pairwise(way)
        )
        heights = path.heights.copy()
        for voice, row in enumerate(way):
            if row != NO_NOTE:
                cost += abs(self.midi[row] - heights[voice]) + _INNER * (0 < voice < self.count - 1)
                cost -= _RESOLVED * (heights[voice] - self.midi[row] == 1)
                cost += _OTHER_STAFF * (voice not in self.usual.get(self.staff[row], {voice}))
                cost += _OTHER_VOICE * (voice not in self.usual.get(self.written[row], {voice}))
                heights[voice] = self.midi[row]
        return _Path(cost, way, heights, path)

    def _parallels(self, old: list[int], new: list[int]) -> int:
        """Of fifths and octaves, either way, between chords that have all their voices."""
        if len(old) != len(new) or NO_NOTE in (*old, *new):
            return 0
        lines = [(self.midi[one], self.midi[other]) for one, other in zip(old, new, strict=True)]
        return sum(
            (a - c) % 12 == (b - d) % 12 in (0, 7) and (a - b) % 12 != 0
            for (a, b), (c, d) in combinations(lines, 2)
        )

    @staticmethod
    def _moves_a_held_note(way: list[int], before: list[int]) -> bool:
        return any(
            row != NO_NOTE and row in before and (row, row) not in zip(way, before, strict=True)
            for row in way
        )
