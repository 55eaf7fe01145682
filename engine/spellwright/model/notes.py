"""The note table: all that a speller knows of a score. It holds no note's spelling."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from spellwright.base.memo import Memo
from spellwright.theory.chords import Stack

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

Result = TypeVar("Result")

SLACK = 1e-6
"""In quarter notes. Tuplets' onsets and lengths do not add up exactly."""


def stretch_at(starts: Floats, times: Floats) -> Ints:
    """For each time, the index of the last start that is not after it, or else 0."""
    return (np.searchsorted(starts, times + SLACK) - 1).clip(min=0)


@dataclass(frozen=True)
class ChordSymbol:
    """A chord symbol of the score, as places on the line of fifths at concert pitch."""

    onset: float
    root: int
    bass: int
    members: tuple[int, ...]
    """Root first, without a foreign bass. Empty for N.C., whose root and bass mean nothing."""


class FiguredSound(NamedTuple):
    """What a figured bass gives for a while, in fifths classes."""

    onset: float
    end: float
    bass: int
    members: tuple[int, ...]
    chord: Stack | None
    """None for a suspension."""
    written: bool
    """False for the triad that a bass note without figures bears."""


@dataclass(frozen=True, eq=False)
class Measures:
    """One entry a measure, in written order. Times are in quarter notes."""

    onset: Floats
    length: Floats
    """What the measure really holds, so a pickup is shorter than its metre."""
    beats: Ints
    beat_type: Ints
    double_bars: tuple[int, ...] = ()
    """The measures that start after a double or a final barline that is no repeat sign."""
    repeats: tuple[int, ...] = ()
    """The measures that start at a repeat sign, whichever way it faces."""
    fresh_starts: tuple[int, ...] = ()
    """Those after a final barline, or after a double bar with a new signature or new numbers."""

    def __len__(self) -> int:
        return len(self.onset)

    @property
    def barlines(self) -> Floats:
        """Where each measure starts, and where the last ends."""
        return np.append(self.onset, self.onset[-1] + self.length[-1])

    @property
    def full_length(self) -> Floats:
        """What each measure would hold by its metre."""
        return 4 * self.beats / self.beat_type

    @property
    def compound(self) -> Bools:
        """Whether each is counted in dotted notes, as 6/8 is and 3/8 is not."""
        compound: Bools = (self.beats % 3 == 0) & (self.beats > 3)
        return compound

    @property
    def beat_length(self) -> Floats:
        return np.where(self.compound, 12, 4) / self.beat_type

    @cached_property
    def upbeat(self) -> Floats:
        """What a pickup lacks before its first note. 0 for other measures.

        A short measure is a pickup at the start, and after another that it completes.
        """
        missing = self.full_length - self.length
        completes = np.append(True, np.abs(self.length[:-1] - missing[1:]) < SLACK)
        pickup = (missing > SLACK) & completes
        pickup[1:] &= ~pickup[:-1]
        return np.where(pickup, missing, 0)

    def within(self, chosen: range) -> "Measures":
        """Counted from the first of them, in number and in time."""
        start, kept = chosen.start, slice(chosen.start, chosen.stop)
        signs = (self.double_bars, self.repeats, self.fresh_starts)
        return Measures(
            self.onset[kept] - self.onset[start],
            self.length[kept],
            self.beats[kept],
            self.beat_type[kept],
            *(tuple(at - start for at in each if at in chosen[1:]) for each in signs),
        )

    def at(self, times: Floats) -> Ints:
        """The measure in which each time lies."""
        return stretch_at(self.onset, times)


@dataclass(frozen=True, eq=False)
class NoteTable:
    """One row a pitched notehead, at concert pitch. A note is known by its row everywhere.

    Rows are sorted by measure, then onset. At one onset the grace notes come first, in written
    order, and the other notes follow from the bass upwards.
    """

    midi: Ints
    onset: Floats
    """Quarter notes from the start. Simultaneous notes have exactly equal onsets."""
    duration: Floats
    """Of this notehead alone, in quarter notes; 0 for a grace note."""
    measure: Ints
    staff: Ints
    """Counted from 0 at the top of the system, through all parts."""
    voice: Ints
    """Equal for the notes of one written voice of one part."""
    grace: Bools
    struck_row: Ints
    """The first row of this note's tie chain: its own row unless it continues a tie."""
    measures: Measures
    fermatas: tuple[float, ...] = ()
    """The onsets of the notes that bear one, in time order."""
    symbols: tuple[ChordSymbol, ...] = ()
    """In time order, with at most one at an onset."""
    figured: tuple[FiguredSound, ...] = ()
    """In time order."""
    modes: tuple[tuple[float, str], ...] = ()
    """The mode that the signatures state from each onset on, which is empty for none."""
    memo: Memo = field(default_factory=Memo, init=False, repr=False)
    """All that has been worked out from these notes, or from the score that holds them."""

    def __len__(self) -> int:
        return len(self.midi)

    @property
    def struck(self) -> Bools:
        """False for tie continuations."""
        struck: Bools = self.struck_row == np.arange(len(self))
        return struck

    @cached_property
    def release(self) -> Floats:
        """When each row's tie chain ends."""
        ends = np.zeros(len(self))
        np.maximum.at(ends, self.struck_row, self.onset + self.duration)
        return ends[self.struck_row]

    def within(self, chosen: range) -> "NoteTable":
        """Some measures as a score of their own, which starts at 0."""
        start, end = self.measures.barlines[[chosen.start, chosen.stop]].tolist()
        own = self.only((self.measure >= chosen.start) & (self.measure < chosen.stop))
        return replace(
            own,
            onset=own.onset - start,
            measure=own.measure - chosen.start,
            measures=self.measures.within(chosen),
            fermatas=tuple(time - start for time in self.fermatas if start <= time < end),
            symbols=tuple(
                replace(each, onset=each.onset - start)
                for each in self.symbols
                if start <= each.onset < end
            ),
            figured=tuple(
                each._replace(onset=each.onset - start, end=min(each.end, end) - start)
                for each in self.figured
                if start <= each.onset < end
            ),
            modes=tuple((max(time - start, 0), mode) for time, mode in self.modes if time < end),
        )

    def only(self, kept: Bools) -> "NoteTable":
        """The table with some of its rows. A note whose tie is cut counts as struck."""
        first, new_row = self.struck_row[kept], np.cumsum(kept) - 1
        return replace(
            self,
            midi=self.midi[kept],
            onset=self.onset[kept],
            duration=self.duration[kept],
            measure=self.measure[kept],
            staff=self.staff[kept],
            voice=self.voice[kept],
            grace=self.grace[kept],
            struck_row=np.where(kept[first], new_row[first], new_row[kept]),
        )


def once_per_score(work: Callable[[NoteTable], Result]) -> Callable[[NoteTable], Result]:
    """Keeps a function's result with the notes that it describes."""

    @wraps(work)
    def kept(notes: NoteTable) -> Result:
        return notes.memo.get(work, lambda: work(notes))

    return kept
