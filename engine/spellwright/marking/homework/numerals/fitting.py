"""Holding the notes of a page to a chord that a numeral or a figure names.

A note belongs to the chord by its sound, so a misspelled one is left to the proofreader. One that
does not belong is either an ornament, which its line explains, or a stray.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from spellwright.harmony.naming.numerals import SpelledChord
from spellwright.marking.homework.given import given_in
from spellwright.model.findings import Finding, FindingKind, Pitch
from spellwright.model.notes import SLACK, Ints
from spellwright.music.lines import NO_NOTE, STEP, lines_of
from spellwright.music.metre import BEAT, places_in_measure
from spellwright.music.voices import voices_of
from spellwright.musicxml.score import Score
from spellwright.theory import pitch
from spellwright.theory.chords import Stack, chords_in
from spellwright.theory.scales import LEADING_NOTE, letters_up

FULL_CHORD = 3
"""The fewest notes that settle a chord."""
_MOST_REPEATS = 8
"""How far a line is followed through repeated notes."""
_MOST_BEFORE_RESOLVING = 3
"""Notes from a suspension to its resolution, which may be decorated."""


class Fit(NamedTuple):
    """How the notes of a stretch of time agree with a chord."""

    strays: list[int]
    lacking: list[int]
    """The members that never sound, as spellings."""
    altered: bool
    """Whether one of those is there with another accidental."""
    has_bass: bool
    outside: float
    """The share of the notes' length that is not in the chord. `astray` is that of the strays."""
    astray: float


def members_of(chord: SpelledChord) -> list[int]:
    return Stack(chord.root, chord.quality).members


def sounds(spellings: Iterable[int]) -> frozenset[int]:
    return frozenset(each % pitch.ENHARMONIC for each in spellings)


class Page:
    """What sounds when. Grace notes are left out."""

    def __init__(self, score: Score, spellings: Ints, sheet: Score | None = None) -> None:
        notes = score.notes
        self.score, self.lines = score, lines_of(notes)
        self.spelling: list[int] = spellings.tolist()
        self.midi: list[int] = notes.midi.tolist()
        self.onset: list[float] = notes.onset.tolist()
        self.end: list[float] = (notes.onset + notes.duration).tolist()
        self.first: list[int] = notes.struck_row.tolist()
        rows = [row for row in range(len(notes)) if self.end[row] > self.onset[row] + SLACK]
        self.times = sorted({self.onset[row] for row in rows})
        self._sounding: list[list[int]] = [[] for _ in self.times]
        for row in sorted(rows, key=self.midi.__getitem__):
            for chord in self._sounding[self._between(self.onset[row], self.end[row])]:
                chord.append(row)
        low = (each for each in voices_of(notes) if "bass" in each.names)
        self.bass_line = {row for each in low for row in each.line("bass")}
        struck = given_in(score, spellings, sheet, "english").rows if sheet else set()
        self.given = {row for row, first in enumerate(self.first) if first in struck}
        """The rows that the sheet already had."""

    def _between(self, start: float, end: float) -> slice:
        return slice(bisect_left(self.times, start - SLACK), bisect_left(self.times, end - SLACK))

    def at(self, time: float) -> list[int]:
        """From the bass up."""
        index = bisect_right(self.times, time + SLACK) - 1
        rows = self._sounding[index] if index >= 0 else []
        return [row for row in rows if self.end[row] > time + SLACK]

    def moments(self, start: float, end: float) -> list[float]:
        """The start, and each later onset before the end."""
        return [start, *self.times[self._between(start + 2 * SLACK, end)]]

    def during(self, start: float, end: float) -> list[int]:
        rows = (row for time in self.moments(start, end) for row in self.at(time))
        return list(dict.fromkeys(rows))

    def spellings(self, rows: Iterable[int]) -> set[int]:
        return {self.spelling[row] for row in rows}

    def is_struck(self, row: int, time: float) -> bool:
        return self.onset[self.first[row]] > time - SLACK

    def measure(self, time: float) -> int:
        return max(bisect_right(self.score.notes.measures.onset, time + SLACK) - 1, 0)

    def signature(self, time: float) -> int:
        return self.score.signatures[self.measure(time)] if self.score.signatures else 0

    def beat(self, time: float) -> float:
        """Its length."""
        return float(self.score.notes.measures.beat_length[self.measure(time)])

    def place(self, time: float) -> int:
        """In the measure, as `music.metre` ranks it."""
        for row in self.at(time):
            if abs(self.onset[row] - time) < SLACK:
                return self.lines.place[row]
        return places_in_measure(self.score.notes, np.array([time]))[0]

    def is_on_beat(self, time: float) -> bool:
        return self.place(time) <= BEAT

    def bass_end(self, start: float, end: float) -> float:
        """When the bass leaves its note, which it may repeat in any octave."""
        first = sounds(self.spellings(self.at(start)[:1]))
        later = self.times[self._between(start, end)]
        return next((t for t in later if sounds(self.spellings(self.at(t)[:1])) != first), end)

    def plain_chord(self, time: float) -> SpelledChord | None:
        """The triad or seventh chord that the notes spell, with none to spare."""
        rows = self.at(time)
        notes = self.spellings(rows)
        for stack in chords_in(notes, fifth=False) if len(rows) >= FULL_CHORD else ():
            bass = self.spelling[rows[0]]
            # A bare third is a triad only on its root, and B–D is rather part of a dominant.
            bare = bass == stack.root and bass != self.signature(time) + LEADING_NOTE
            if notes <= set(stack.members) and (bare or len(notes) >= FULL_CHORD):
                return SpelledChord(*stack, bass)
        return None

    def fit(
        self, chord: SpelledChord, start: float, end: float, limit: float, added: Iterable[int] = ()
    ) -> Fit:
        """A dissonance at the start has until `limit` to resolve. `added` notes belong too."""
        members, rows = members_of(chord), self.during(start, end)
        allowed, heard = sounds([*members, *added]), sounds(self.spellings(rows))
        strays = self.strays(rows, allowed, start, limit)
        length = {row: min(self.end[row], end) - max(self.onset[row], start) for row in rows}
        lacking = [each for each in members if each % pitch.ENHARMONIC not in heard]
        whole = sum(length.values()) or 1
        return Fit(
            strays,
            lacking,
            not set(map(pitch.letter, lacking)).isdisjoint(map(pitch.letter, self.spellings(rows))),
            chord.bass % pitch.ENHARMONIC in self._basses(rows, allowed, start, end),
            sum(length[row] for row in rows if not self.belongs(row, allowed)) / whole,
            sum(length[row] for row in strays) / whole,
        )

    def is_spelled_as(self, chord: SpelledChord, rows: Iterable[int]) -> bool:
        """Whether most of the members that sound are written so, on one enharmonic side."""
        notes = self.spellings(rows)
        sides = Counter(
            note - each
            for each in members_of(chord)
            for note in notes
            if (note - each) % pitch.ENHARMONIC == 0
        )
        return 2 * max(sides.values(), default=1) > sides.total()

    def _basses(
        self, rows: list[int], allowed: Collection[int], start: float, end: float
    ) -> frozenset[int]:
        """All that may be called the bass: the first that belongs, and the lowest of all."""
        own = [row for row in rows if self.belongs(row, allowed)]
        lowest = (row for time in self.moments(start, end) for row in self.at(time)[:1])
        found = [row for row in lowest if row in own][:1]
        found += sorted(own, key=self.midi.__getitem__)[:1]
        found += [row for row in self.at(start) if row in self.bass_line]
        return sounds(self.spellings(found))

    def belongs(self, row: int, allowed: Collection[int]) -> bool:
        return row != NO_NOTE and self.spelling[row] % pitch.ENHARMONIC in allowed

    def strays(
        self, rows: Iterable[int], allowed: Collection[int], start: float, limit: float
    ) -> list[int]:
        """Those that are neither in the chord that begins at `start` nor ornaments of it."""
        return [
            row
            for row in rows
            if not self.belongs(row, allowed)
            and not (
                self._resolves(row, allowed, start, limit)
                if self.onset[row] < start + SLACK
                else self._decorates(row)
            )
        ]

    def is_step(self, row: int, other: int) -> bool:
        return other != NO_NOTE and 0 < abs(self.midi[row] - self.midi[other]) <= STEP

    def passes(self, row: int) -> bool:
        """Whether its line comes and goes by step."""
        links = (self.lines.before, self.lines.after)
        return all(self.is_step(row, self._next(row, each)) for each in links)

    def is_prepared(self, row: int) -> bool:
        """Whether it is tied over, or repeats the note before."""
        before = self.lines.before[row]
        return self.first[row] != row or (before != NO_NOTE and self.midi[before] == self.midi[row])

    def falls(self, row: int) -> bool:
        """Whether its line goes on by a step down."""
        goal = self._next(row, self.lines.after)
        return self.is_step(row, goal) and self.midi[goal] < self.midi[row]

    def _decorates(self, row: int) -> bool:
        """A note after the chord's start: it comes or goes by step, or anticipates."""
        before, after = self.lines.before[row], self.lines.after[row]
        early = after != NO_NOTE and self.midi[after] == self.midi[row]
        return early or self.is_step(row, before) or self.is_step(row, after)

    def _resolves(self, row: int, allowed: Collection[int], start: float, limit: float) -> bool:
        """A note that sounds with the chord's start: a suspension, an appoggiatura or a pedal."""
        prepared = self.is_prepared(row) or not self.is_struck(row, start)
        goal = first_goal = self._next(row, self.lines.after)
        for _ in range(_MOST_BEFORE_RESOLVING if prepared else 1):
            if goal == NO_NOTE or self.onset[goal] > limit - SLACK:
                break
            # Another form of the same letter is another chord, not a resolution.
            moves = letters_up(self.spelling[goal] - self.spelling[row]) > 0
            if moves and self.is_step(row, goal) and self.belongs(goal, allowed):
                return True
            goal = self._next(goal, self.lines.after)
        if not prepared or self.plain_chord(start):
            return False
        stays = sounds(self.spellings(self.at(limit)[:1])) == sounds([self.spelling[row]])
        pedal = stays and row == self.at(start)[0]
        return pedal or (self.falls(row) and self.belongs(first_goal, allowed))

    def _next(self, row: int, links: list[int]) -> int:
        """The nearest note of another pitch, in one direction."""
        other = links[row]
        for _ in range(_MOST_REPEATS):
            if other == NO_NOTE or self.midi[other] != self.midi[row]:
                return other
            other = links[other]
        return NO_NOTE

    def meant(self, row: int, wanted: Collection[int], lacking: Collection[int]) -> Pitch | None:
        """For a stray: the wanted note on its letter, or the only one that the chord lacks."""
        alike = [each for each in wanted if pitch.letter(each) == pitch.letter(self.spelling[row])]
        choices = alike[:1] or list(lacking)
        if len(choices) != 1:
            return None
        up = (pitch.pitch_class(choices[0]) - self.midi[row] + 6) % 12 - 6
        return Pitch(choices[0], self.midi[row] + up)

    def finding(
        self, kind: FindingKind, row: int, time: float, reason: str, right: Pitch | None = None
    ) -> Finding:
        """On a note, in the chord at that time."""
        return Finding(
            row=self.first[row],
            measure=self.measure(time),
            onset=time,
            staff=int(self.score.notes.staff[row]),
            kind=kind,
            written=Pitch(self.spelling[row], self.midi[row]),
            right=right,
            reason=reason,
        )
