"""Music with its keys and chords, from whichever source."""

import zlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spellwright.harmony.chord_finding import CHORD_MEMBERS
from spellwright.model.notes import Bools, Floats, Ints, NoteTable
from spellwright.networks.chain import window_sums
from spellwright.theory.chords import MEMBERS, QUALITIES

UNKNOWN = -1
HUMAN = ("songs", "textbook", "classical", "variations")
"""The sources that people analysed."""
_HELD_OUT_ONE_IN = 5
_AROUND, _IN_STEP = 4, 0.6
"""In measures to either side, and the share of chord tones that chance does not reach."""


class Label(NamedTuple):
    """What holds from an onset on. Any of the other fields may be `UNKNOWN`."""

    onset: float
    key: int
    """A sounding key."""
    chord: int = UNKNOWN
    """12 * its quality's index + its root's fifths class."""
    bass: int = UNKNOWN


@dataclass(frozen=True, eq=False)
class Analysed:
    """A work with its labels in time order."""

    name: str
    source: str
    held_out: bool
    notes: NoteTable
    signatures: Ints
    labels: list[Label]

    def at(self, times: Floats) -> Ints:
        """(times, 3): the key, chord and bass that hold."""
        table = np.array([(UNKNOWN,) * 3, *(label[1:] for label in self.labels)], np.int64)
        return table[np.searchsorted([label.onset for label in self.labels], times + 1e-4)]

    def chord_tones(self) -> Bools:
        """By row: whether the note belongs to its labelled chord."""
        chords = self.at(self.notes.onset)[:, 1]
        return np.asarray(CHORD_MEMBERS[chords, 7 * self.notes.midi % 12] & (chords != UNKNOWN))

    def in_step(self) -> Bools:
        """By measure: false where an analysis has lost count of its score's measures."""
        measure, count = self.notes.measure, len(self.notes.measures)
        tones, notes = (
            window_sums(np.bincount(measure, amounts, count).astype(np.float32), -_AROUND, _AROUND)
            for amounts in (self.chord_tones(), None)
        )
        return np.asarray(tones >= _IN_STEP * notes)


def is_held_out(name: str) -> bool:
    return zlib.crc32(name.encode()) % _HELD_OUT_ONE_IN == 0


def chord_number(root: int, members: set[int]) -> int:
    """From spellings. A ninth counts as its seventh chord, and a missing fifth is supplied."""
    for base in (root, min(members)):
        above = {member - base for member in members}
        for shape in (above, above - {2, -5}, above | {1}):
            for index, quality in enumerate(QUALITIES):
                if shape == set(MEMBERS[quality]):
                    return 12 * index + base % 12
    return UNKNOWN
