"""A sonority as a class reads it: its numeral in the key, and its name as a chord."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spellwright.harmony.measure_chords import MAJOR_THIRD, MINOR_THIRD
from spellwright.harmony.naming.added_notes import symbol_name
from spellwright.harmony.naming.chords import Heard, named
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS
from spellwright.live.chords import Shape, Sonority, chord_of
from spellwright.live.tables import note_table
from spellwright.model.harmony import Chord
from spellwright.model.notes import ChordSymbol
from spellwright.theory.chords import MEMBERS, Quality, Stack
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming
from spellwright.theory.scales import scale_of

_AS_THEY_SOUND = {10: -2, 6: -6}
"""In fifths above the root. A lead sheet has a seventh for an augmented sixth, and ♭5 for ♯4."""


class Label(NamedTuple):
    """Empty for what is no chord."""

    numeral: str = ""
    symbol: str = ""
    stack: Stack | None = None
    """None too for a chord with added notes, of which its quality would say too little."""


def labels(sonorities: Sequence[Sonority], keys: Sequence[Key], naming: Naming) -> list[Label]:
    """The notes that were played decide the chord, and the chords after it its function."""
    heard: list[Heard] = []
    symbols: list[ChordSymbol] = []
    for at, (sonority, key) in enumerate(zip(sonorities, keys, strict=True)):
        if not (played := chord_of(sonority.notes)):
            continue
        root, quality, shape = played
        bass = 7 * sonority.notes[0].midi % 12
        heard.append(Heard(at, at + 1, key, root, _in_key(root, quality, shape, key), bass))
        # A symbol tells the harmony of added notes, and an empty one that there are none.
        if shape or symbols:
            symbols.append(ChordSymbol(at, root, root, tuple(root + each for each in shape)))
    found = [Label()] * len(sonorities)
    if not heard:
        return found
    rows = [(at, note) for at, *_ in heard for note in sonorities[int(at)].notes]
    onset, midi, names = np.array([(at, note.midi, note.spelling) for at, note in rows]).T
    table = note_table(midi, onset.astype(np.float64), np.ones(len(rows)))
    table = replace(table, symbols=tuple(symbols)) if symbols else table
    for chord in named(table, names, heard, [False] * len(heard)):
        stack = None if chord.added else Stack(chord.root, chord.quality)
        found[int(chord.onset)] = Label(chord.numeral, _symbol(chord, naming), stack)
    return found


def _in_key(root: int, quality: Quality, shape: Shape, key: Key) -> Quality:
    """A sus chord has no third, so it takes the key's. On the dominant that is major."""
    is_sus = shape and not {MAJOR_THIRD, MINOR_THIRD} & {*shape}
    scale = {each % 12 for each in scale_of(key)}
    if is_sus and (root + MINOR_THIRD) % 12 in scale and (root - key.tonic) % 12 != 1:
        return "minor" if len(MEMBERS[quality]) == 3 else "minor seventh"
    return quality


def _symbol(chord: Chord, naming: Naming) -> str:
    members = chord.sounding
    if chord.quality in AUGMENTED_SIXTHS:
        above = (each - chord.root for each in members)
        members = tuple(chord.root + _AS_THEY_SOUND.get(each, each) for each in above)
    return symbol_name(ChordSymbol(chord.onset, chord.root, chord.bass, members), naming)
