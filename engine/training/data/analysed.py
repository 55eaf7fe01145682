"""Labels of keys and chords, from whichever source, and the music that bears them."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spellwright.harmony.chord_finding import CHORD_MEMBERS
from spellwright.harmony.keys import by_measure
from spellwright.model.notes import SLACK, Bools, Floats, Ints, Measures, NoteTable
from spellwright.networks.chain import window_sums
from spellwright.theory import pitch
from spellwright.theory.chords import QUALITIES, Stack, chords_in
from spellwright.theory.keys import Key
from training.data.corpora import Piece

UNKNOWN = -1
HUMAN = ("songs", "textbook", "classical", "variations", "symphonies")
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
    """A piece with its labels in time order."""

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


def spelled_chord(spellings: Collection[int]) -> Stack | None:
    """The chord that these notes spell, with no other note. Its perfect fifth may be missing."""
    found = chords_in(spellings, fifth=False)
    return next((chord for chord in found if set(spellings) <= set(chord.members)), None)


def number_of_chord(chord: Stack) -> int:
    return 12 * QUALITIES.index(chord.quality) + chord.root % 12


def chord_on(root: int, members: set[int]) -> int:
    """A `Label.chord`. A ninth counts as its seventh chord."""
    # The vocabulary counts an augmented sixth from its flattest note.
    for base in (root, min(members)):
        for kept in (members, members - {base + 2, base - 5}):
            if (chord := spelled_chord(kept)) and chord.root == base:
                return number_of_chord(chord)
    return UNKNOWN


def key_named(name: str) -> Key:
    """As RomanText, Humdrum and the label files write it: `Bb`, `f#` or `e-`."""
    tonic = pitch.from_letter(name[0].upper(), 2 * name.count("#") - len(name[1:]))
    return Key(tonic, "major" if name[0].isupper() else "minor")


def keys_by_measure(labels: Sequence[Label], measures: Measures) -> Ints:
    """The key that covers most of each measure. The first label holds from the start."""
    changes = {label.onset: label.key for label in labels}
    onsets = np.array([measures.onset[0], *list(changes)[1:]])
    return np.asarray(
        by_measure(np.eye(24)[list(changes.values())], onsets, measures).argmax(axis=1)
    )


def sounding_at(piece: Piece, time: float) -> list[int]:
    """Spellings, from the bass up."""
    notes = piece.notes
    rows = (notes.onset < time + SLACK) & (notes.onset + notes.duration > time + SLACK)
    return [int(s) for s in piece.spellings[rows][np.argsort(notes.midi[rows], kind="stable")]]
