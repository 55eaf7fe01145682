"""Chord symbols as evidence: they give a tune its harmony, its side and its chord tones' names."""

from dataclasses import replace
from typing import Any

import numpy as np

from spellwright.model.notes import SLACK, Bools, Floats, Ints, NoteTable, once_per_score
from spellwright.music.slices import Slices
from spellwright.networks.arrays import Float32s
from spellwright.theory import pitch

NO_SPELLING = 99
_LONGEST_SYMBOL = 8
"""In measures. A score that stops giving symbols does not stay on its last chord."""
_PLAYED = 4
"""Of a symbol's members, up to the seventh. Higher ones would blur the key."""
_NEAR_A_KEY = 6
"""In fifths between the middles of a chord and a key. A chord further off has a nearer name."""
SHARP_NINTH = 9
"""In fifths above the root. Tunes write it as the minor third."""
ALTERED = (-9, -6, 8)
"""The diminished seventh and fifth, and the augmented fifth. On a white key they take its name."""


class SymbolTable:
    """The symbols that name a chord. Arrays are by symbol."""

    def __init__(self, notes: NoteTable) -> None:
        measures = notes.measures
        onsets = np.array([symbol.onset for symbol in notes.symbols])
        measure = measures.at(onsets)
        limits = measures.barlines.take(measure + _LONGEST_SYMBOL, mode="clip")
        ends = np.minimum(np.append(onsets[1:], np.inf), limits)
        kept = np.flatnonzero([bool(symbol.members) for symbol in notes.symbols])
        self.chords = [notes.symbols[index] for index in kept]
        self.onset: Floats = onsets[kept]
        self.end: Floats = ends[kept]
        self.measure: Ints = measure[kept]
        self.middle: Floats = np.array([np.mean(chord.members[:_PLAYED]) for chord in self.chords])
        # A last row of nothing stands for "no symbol", which has the index -1.
        self.root = np.array([*(chord.root for chord in self.chords), NO_SPELLING])
        self.names: Ints = np.full((len(kept) + 1, 12), NO_SPELLING)
        """Symbols by pitch classes: how the symbol spells each of its own."""
        for names, chord in zip(self.names, self.chords, strict=False):
            for member in (*chord.members[::-1], chord.bass):
                step, on_a_white_key = member - chord.root, abs(member - 2) > 8
                if step != SHARP_NINTH and not (step in ALTERED and on_a_white_key):
                    names[member % 12] = member

    def __len__(self) -> int:
        return len(self.chords)

    def at(self, times: Floats) -> Ints:
        """The symbol in force at each time, or -1."""
        latest = np.searchsorted(self.onset, times + SLACK) - 1
        return np.where(times + SLACK < np.append(self.end, 0)[latest], latest, -1)

    def misfit(self, fifths: Ints, shifts: Ints) -> Float32s:
        """For measures by rival signatures, how far beyond the key's reach its symbols lie."""
        gaps = (self.middle + shifts - 2)[:, None] - fifths[self.measure]
        sums = np.zeros(fifths.shape, np.float32)
        np.add.at(sums, self.measure, (np.abs(gaps) - _NEAR_A_KEY).clip(min=0))
        return sums

    def shift_to(self, fifths: Ints) -> int:
        """What takes the symbols as a whole to the side of each measure's signature."""
        gap = float(np.mean(fifths[self.measure] + 2 - self.middle)) if len(self) else 0.0
        return pitch.ENHARMONIC * int(np.sign(gap) * (abs(gap) > _NEAR_A_KEY + 2))

    def chord_tones(self, slices: Slices, shifts: Ints) -> Ints:
        """By struck note: the name that its symbol gives it, or `NO_SPELLING`.

        The seventh of C°7 is written A, not B𝄫, so a symbol asks for no double accidental.
        """
        symbol = self.at(slices.onset)
        names = self.names[symbol, slices.fifths_class]
        shifted = names + np.append(shifts, 0)[symbol]
        return np.where(np.abs(shifted - 2) <= 10, shifted, NO_SPELLING)


@once_per_score
def symbols_of(notes: NoteTable) -> SymbolTable:
    return SymbolTable(notes)


def accompanied(notes: NoteTable) -> tuple[NoteTable, Bools]:
    """The notes with their symbols played below them, and which of the rows are the score's."""
    if not notes.symbols:
        return notes, np.ones(len(notes), np.bool_)
    symbols = symbols_of(notes)
    times = np.union1d(symbols.onset, notes.measures.onset)
    played = [
        (midi, time, min(following, symbols.end[index]) - time)
        for time, following, index in zip(
            times, [*times[1:], np.inf], symbols.at(times), strict=True
        )
        if index >= 0
        for midi in (
            pitch.pitch_class(symbols.chords[index].bass),
            *(12 + pitch.pitch_class(member) for member in symbols.chords[index].members[:_PLAYED]),
        )
    ]
    if not played:
        return notes, np.ones(len(notes), np.bool_)
    midi, onset, duration = map(np.array, zip(*played, strict=True))
    zeros = np.zeros_like(midi)
    added = {
        "midi": midi,
        "onset": onset,
        "duration": duration,
        "measure": notes.measures.at(onset),
        "staff": zeros,
        "voice": zeros,
        "grace": zeros > 0,
        "struck_row": len(notes) + np.arange(len(midi)),
    }
    joined = {name: np.append(getattr(notes, name), column) for name, column in added.items()}
    order = np.lexsort((joined["onset"], joined["measure"]))
    joined["struck_row"] = np.argsort(order)[joined["struck_row"]]
    columns: dict[str, Any] = {name: column[order] for name, column in joined.items()}
    return replace(notes, **columns), order < len(notes)
