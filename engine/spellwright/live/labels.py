"""A sonority as a class reads it: its numeral in the key, and its name as a chord."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from spellwright.harmony.naming.chords import Heard, named
from spellwright.live.chords import Sonority, classes_of
from spellwright.live.tables import note_table
from spellwright.model.harmony import Chord
from spellwright.theory.chords import MEMBERS, QUALITIES, Quality, Stack, fifths_classes
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming, note_name

_SIGNS: dict[Quality, str] = {
    "major": "",
    "minor": "m",
    "diminished": "dim",
    "augmented": "aug",
    "dominant seventh": "7",
    "major seventh": "maj7",
    "minor seventh": "m7",
    "half-diminished seventh": "m7♭5",
    "diminished seventh": "dim7",
    "Italian sixth": "7",
    "French sixth": "7♭5",
    "German sixth": "7",
}
"""As on a lead sheet, which knows an augmented sixth by its sound."""
_FIFTH = 1
_FEWEST_NOTES = 3


class Label(NamedTuple):
    """Empty for what is no chord."""

    numeral: str = ""
    symbol: str = ""
    stack: Stack | None = None


def labels(sonorities: Sequence[Sonority], keys: Sequence[Key], naming: Naming) -> list[Label]:
    """The notes that were played decide the chord, and the chords after it its function."""
    heard: list[Heard] = []
    for at, (sonority, key) in enumerate(zip(sonorities, keys, strict=True)):
        bass = 7 * sonority.notes[0].midi % 12
        if len(sonority.notes) >= _FEWEST_NOTES and (
            stack := _chord_of(classes_of(sonority.notes), bass)
        ):
            heard.append(Heard(at, at + 1, key, *stack, bass))
    found = [Label()] * len(sonorities)
    if not heard:
        return found
    rows = [(at, note) for at, *_ in heard for note in sonorities[int(at)].notes]
    onset, midi, names = np.array([(at, note.midi, note.spelling) for at, note in rows]).T
    table = note_table(midi, onset.astype(np.float64), np.ones(len(rows)))
    for chord in named(table, names, heard, [False] * len(heard)):
        stack = Stack(chord.root, chord.quality)
        found[int(chord.onset)] = Label(chord.numeral, _symbol(chord, naming), stack)
    return found


def _symbol(chord: Chord, naming: Naming) -> str:
    symbol = note_name(chord.root, naming) + _SIGNS[chord.quality]
    symbol += "6" if chord.added else ""  # vi65 with nothing after it is the tonic with a sixth.
    return f"{symbol}/{note_name(chord.bass, naming)}" if chord.inversion else symbol


@cache
def _chord_of(classes: frozenset[int], bass: int) -> Stack | None:
    """A seventh chord may lack its perfect fifth, and so may a triad in root position."""
    for quality in QUALITIES:
        for root in sorted(classes):
            members = fifths_classes(root, quality)
            may_lack = _FIFTH in MEMBERS[quality] and (len(members) > 3 or bass == root)
            if classes == members or (may_lack and classes == members - {(root + _FIFTH) % 12}):
                return Stack(root, quality)
    return None
