"""A rough chord for each measure, which is enough to tell a blues or a mode.

It needs no network, so the speller can know of them. Pitches are fifths classes.
"""

import numpy as np

from spellwright.harmony.symbols import SymbolTable, symbols_of
from spellwright.model.notes import SLACK, Bools, Floats, NoteTable
from spellwright.music.slices import slices_of
from spellwright.networks.arrays import ROTATIONS, shares
from spellwright.theory.keys import Key
from spellwright.theory.scales import scale_of

MAJOR_THIRD, MINOR_THIRD, MINOR_SEVENTH, MAJOR_SEVENTH = 4, -3, -2, 5
_FIFTH, _SEVENTH, _IN_THE_BASS = 0.8, 0.7, 0.4
"""What speaks for a root, where its own sound and its third's count 1."""


class MeasureChords:
    """The tables are measures by pitches. Chord symbols have the last word."""

    def __init__(self, notes: NoteTable) -> None:
        slices, barlines = slices_of(notes), notes.measures.barlines
        lengths = slices.durations.between(barlines)
        self.heard: Bools = lengths > SLACK
        """With the symbols' notes."""
        self.played: Bools = self.heard.copy()
        in_bass = (slices.midi == slices.lowest[slices.slice]) * (slices.end - slices.onset)
        self.in_bass: Floats = slices.per_measure(in_bass).astype(np.float64)
        """How long each is the lowest note."""
        self.last = np.full(len(lengths), -1)
        """By measure: the lowest note at its last onset."""
        self.last[slices.measure] = 7 * slices.lowest[slices.slice] % 12
        self.is_tune = not notes.symbols and slices.is_one_line
        first_beat = slices.onset < (barlines[:-1] + slices.beat_length)[slices.measure] - SLACK
        lowest = np.full(len(lengths), 128)
        np.minimum.at(lowest, slices.measure[first_beat], slices.midi[first_beat])
        self.bass: Bools = (7 * lowest[:, None] % 12 == np.arange(12)) & (lowest[:, None] < 128)
        """The lowest note of the first beat."""

        above = np.sqrt(shares(lengths))[:, ROTATIONS]  # Measures by roots by intervals.
        major, minor = above[..., MAJOR_THIRD], above[..., MINOR_THIRD]
        fit = above[..., 0] + np.maximum(major, minor) + _FIFTH * above[..., 1]
        fit += _SEVENTH * above[..., MINOR_SEVENTH] + _IN_THE_BASS * self.bass
        self.root: Bools = (fit == fit.max(axis=1, keepdims=True)) & self.heard
        self.minor: Bools = self.root & (minor > 0) & (major == 0)
        self.seventh: Bools = self.root & (
            above[..., MINOR_SEVENTH] > 2 * above[..., MAJOR_SEVENTH]
        )
        """The roots with a minor seventh, whatever their third."""
        self.stated = np.zeros(len(lengths), np.bool_)
        """By measure: whether it has a symbol."""
        if notes.symbols:
            self._read(symbols_of(notes), barlines)

    def _read(self, symbols: SymbolTable, barlines: Floats) -> None:
        starts = symbols.measure.tolist()
        stops = np.searchsorted(barlines, symbols.end - SLACK).tolist()
        for symbol, start, stop in reversed(list(zip(symbols.chords, starts, stops, strict=True))):
            fresh = start + np.flatnonzero(~self.stated[start:stop])
            self.root[fresh] = self.minor[fresh] = self.seventh[fresh] = False
            self.stated[start:stop] = True
            cells = slice(start, stop), symbol.root % 12
            self.root[cells] = True
            above = {member - symbol.root for member in symbol.members}
            self.minor[cells] = MINOR_THIRD in above and MAJOR_THIRD not in above
            self.seventh[cells] = MINOR_SEVENTH in above
            self.heard[start:stop, [member % 12 for member in symbol.members]] = True
            self.bass[start:stop] = np.arange(12) == symbol.bass % 12
            self.in_bass[fresh] = 0
            self.in_bass[start:stop, symbol.bass % 12] += np.diff(barlines[start : stop + 1])


def on(table: Bools, *degrees: int) -> Bools:
    """Measures by tonics: whether a table has any of these degrees, in fifths from the tonic."""
    return np.asarray(table[:, ROTATIONS[:, degrees]].any(axis=2))


def count_in(table: Bools, length: int) -> Floats:
    """For each measure, how many of so many measures from it on are marked. 0 near the end."""
    sums = np.cumsum(np.concatenate([np.zeros_like(table[:1]), table]), axis=0, dtype=np.float64)
    counts = np.zeros(table.shape)
    counts[: max(len(table) + 1 - length, 0)] = sums[length:] - sums[:-length]
    return counts


def runs_of(marked: Bools) -> list[range]:
    """
    >>> runs_of(np.array([True, True, False, True]))
    [range(0, 2), range(3, 4)]
    """
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return [range(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]


def keeps_to(table: Bools, key: Key) -> Bools:
    """Measures by tonics: whether a table has only the notes of a key's scale on that tonic."""
    scale = {(spelling - key.tonic) % 12 for spelling in scale_of(key)}
    return ~on(table, *(set(range(12)) - scale))


def later(table: Bools, measures: int) -> Bools:
    """Each measure gets the row that comes so much later, and beyond the ends none is marked."""
    rows = np.arange(len(table)) + measures
    return table.take(rows, axis=0, mode="clip") & ((rows >= 0) & (rows < len(table)))[:, None]
