"""The notes on the page with their harmony: all that a reason may speak of."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from spellwright.harmony.naming.roles import Motion, keeps_to_no_key
from spellwright.model.harmony import Chord, Harmony
from spellwright.model.notes import SLACK, Floats, Ints, NoteTable

Ground = Literal["chord", "line", "interval", "scale", "none"]


class Reason(NamedTuple):
    """One or two sentences about a note."""

    text: str
    ground: Ground
    """What accounts for the note. A chord or a line gives it a specific role."""
    favours: int | None
    """The spelling for which the text argues. None if two can be defended, or no rule decides."""

    @property
    def is_open(self) -> bool:
        """Whether it defends two spellings."""
        return "can be defended" in self.text


@dataclass(frozen=True, eq=False)
class Passage:
    """A whole score at concert pitch. `harmony` is the one of these `spellings`."""

    notes: NoteTable
    spellings: Ints
    harmony: Harmony
    signatures: Sequence[int] | None = None
    """The page's, by measure."""

    @cached_property
    def motion(self) -> Motion:
        return Motion(self.notes, self.harmony.chords, self.harmony.chord_of)

    @cached_property
    def keyless(self) -> bool:
        return keeps_to_no_key(self.notes, self.harmony.roles)

    @cached_property
    def _ends(self) -> Floats:
        return self.notes.onset + self.notes.duration

    def chord(self, row: int) -> Chord:
        return self.harmony.chords[int(self.harmony.chord_of[row])]

    def signatures_at(self, row: int) -> list[int]:
        """Those against which a natural is worth naming: the key's, and the page's."""
        page = [] if self.signatures is None else [self.signatures[self.notes.measure[row]]]
        return [self.chord(row).key.signature, *page]

    def during(self, start: float, end: float) -> Ints:
        """The rows that sound at some time between two moments."""
        onset = self.notes.onset
        lasts = (self._ends > start + SLACK) | (onset > start - SLACK)
        return np.flatnonzero(lasts & (onset < end - SLACK))

    def written_with(self, row: int, span: tuple[float, float] | None = None) -> set[int]:
        """A note and what sounds as it is struck, or within `span`. Grace notes do not count."""
        onset = float(self.notes.onset[row])
        rows = self.during(*(span or (onset, onset + 2 * SLACK)))
        return set(self.spellings[[row, *rows[~self.notes.grace[rows]]]].tolist())

    def written_in(self, chord: Chord) -> set[int]:
        return set(self.spellings[self.during(chord.onset, chord.end)].tolist())
