"""What is to be drawn, on screen or on paper."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from spellwright.model.findings import Finding
from spellwright.model.harmony import KeySpan
from spellwright.model.marks import Mark
from spellwright.model.notes import SLACK, Ints
from spellwright.musicxml.patching.drawn_missing import MissingNote
from spellwright.musicxml.score import Score
from spellwright.theory.keys import Key


class Numeral(NamedTuple):
    """What stands under the staff at one chord. An empty text is left out."""

    onset: float
    text: str
    """With its figures in a row, such as V65/V."""
    key: str
    """The short name of its key, such as f♯. It is printed where it changes."""
    pivot: str = ""
    """The same chord in the key that is left."""
    cadence: str = ""
    overruled: bool = False
    own_cadence: bool = False


class NumeralMark(NamedTuple):
    """A fault in the score's own numeral at an onset, or the lack of one."""

    onset: float
    mark: Mark
    right: str = ""
    label: str = ""
    """Its number in a list."""


class Ghost(NamedTuple):
    """Another pitch for a note, so many lines and spaces above it."""

    row: int
    steps: int
    accidental: int | None


class Motion(NamedTuple):
    """A voice's move from one row to another. With a `goal` it is where it should have gone."""

    start: int
    end: int
    steps: int
    goal: Ghost | None = None


class Advice(NamedTuple):
    """What is drawn of one fault of part-writing, besides its mark."""

    mark: Mark
    motions: tuple[Motion, ...]
    mend: tuple[Ghost, ...]

    @property
    def rows(self) -> set[int]:
        ends = {row for each in self.motions for row in (each.start, each.end)}
        return ends.union(each.row for each in self.mend)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A score with its spellings and findings. `Sheet(score)` is the file as it stands."""

    score: Score
    spellings: Ints | None = None
    """By row, at concert pitch. None keeps the file's."""
    signatures: tuple[int, ...] | None = None
    """By measure, at concert pitch. None keeps the file's."""
    key_labels: tuple[str | None, ...] = ()
    """By measure, already named; None where no label is shown. Empty for no labels at all."""
    pinned_measures: frozenset[int] = frozenset()
    marks: Mapping[int, Mark] = field(default_factory=dict)
    """By row."""
    tags: Mapping[int, str] = field(default_factory=dict)
    """A word beside a marked note, such as its right name, by row."""
    missing: Mapping[int, MissingNote] = field(default_factory=dict)
    """Notes that are left out, by rows beyond the table's. They may have marks and tags."""
    boxed: bool = False
    """Marked notes keep their ink and get an outline, which shows in black and white."""
    home: Key = field(default=Key(0, "major"))
    """The key of the piece, from which the others take their colours."""
    local_keys: tuple[Key, ...] = ()
    """By measure, for the colours of the labels."""
    key_reaches: tuple[KeySpan, ...] = ()
    """In order, for the coloured line under the labels."""
    numerals: tuple[Numeral, ...] = ()
    """In order."""
    modes: tuple[str, ...] | None = None
    """By measure, where the signatures are estimated."""
    advice: Mapping[Finding, Advice] = field(default_factory=dict)
    numeral_marks: Mapping[float, NumeralMark] = field(default_factory=dict)
    """By onset."""
    homework: bool = False
    """Whether it is marked as harmony homework, where any numeral might be the student's."""
    roles: Mapping[int, str] = field(default_factory=dict)
    """The labels of those that the teacher has set, by row."""
    texts: tuple[tuple[float, str], ...] = ()
    """The teacher's own, each after its onset, in order."""

    @property
    def sets_ours_apart(self) -> bool:
        return bool(self.numerals and (self.homework or self.score.numerals))

    def advice_in(self, measures: range) -> tuple[Advice, ...]:
        rows = self.rows(measures)
        return tuple(a for a in self.advice.values() if any(row in rows for row in a.rows))

    def numeral_marks_in(self, measures: range) -> tuple[NumeralMark, ...]:
        start, end = self.times(measures)
        marks = self.numeral_marks.values()
        return tuple(each for each in marks if start - SLACK < each.onset < end - SLACK)

    def texts_in(self, measures: range) -> tuple[tuple[float, str], ...]:
        if not self.texts:
            return ()
        first, stop = (bisect_left(self.texts, (time - SLACK,)) for time in self.times(measures))
        return self.texts[first:stop]

    def rows(self, measures: range) -> range:
        at = self.score.notes.measure  # NumPy's search would give the GIL away.
        return range(bisect_left(at, measures.start), bisect_left(at, measures.stop))

    def missing_in(self, measures: range) -> dict[int, MissingNote]:
        return {row: note for row, note in self.missing.items() if note.measure in measures}

    def times(self, measures: range) -> tuple[float, float]:
        """Where the measures start and end, in quarter notes."""
        table, last = self.score.notes.measures, measures.stop - 1
        return float(table.onset[measures.start]), float(table.onset[last] + table.length[last])

    def reaches_in(self, measures: range) -> tuple[KeySpan, ...]:
        start, end = self.times(measures)
        first = bisect_right(self.key_reaches, start + SLACK, key=lambda reach: reach.end)
        stop = bisect_left(self.key_reaches, end - SLACK, key=lambda reach: reach.onset)
        return self.key_reaches[first:stop]

    def numerals_in(self, measures: range) -> range:
        """As indices into `numerals`."""
        first, stop = (
            bisect_left(self.numerals, time - SLACK, key=lambda numeral: numeral.onset)
            for time in self.times(measures)
        )
        return range(first, stop)
