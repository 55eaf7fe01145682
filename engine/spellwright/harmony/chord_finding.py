"""From the chord network's scores, frame by frame, to chords that last."""

import numpy as np

from spellwright.harmony.chord_network import FrameScores
from spellwright.harmony.chord_rules import (
    without_afterbeats,
    without_bare_pickup,
    without_brief_positions,
    without_silent_sevenths,
)
from spellwright.harmony.chords import CHORD_MEMBERS, OTHER_THIRD, THIRD, Chords, cut_at, joined
from spellwright.harmony.symbols import SymbolTable
from spellwright.model.notes import SLACK, ChordSymbol, Floats
from spellwright.music.metre import Frames
from spellwright.music.slices import Heard, Texture
from spellwright.networks.arrays import IMPOSSIBLE, Float32s, softmax
from spellwright.theory.chords import MEMBERS, QUALITIES

_ALONE, _MIDDLE_C = 0.9, 60
"""A tune may have a few double stops, and lies in the treble."""
_WRONG_THIRD = 3.0
"""The log odds that a chord loses if only its other third sounds."""
_MAY_CHANGE = -1.0
"""The log odds from which a frame is tried as the start of a chord."""
_SYMBOL_QUALITIES = QUALITIES[: QUALITIES.index("Italian sixth")]


def find_chords(
    grid: Frames, scores: FrameScores, texture: Texture, symbols: SymbolTable
) -> Chords:
    """A chord symbol has the last word for as long as it holds."""
    starts = np.flatnonzero((scores.changes > _MAY_CHANGE) | (np.arange(len(grid)) == 0))
    lengths = np.diff(starts, append=len(grid))[:, None]

    def pooled(of_frames: Float32s) -> Floats:
        return np.asarray(np.log(np.add.reduceat(softmax(of_frames), starts) / lengths + 1e-9))

    chords, basses = pooled(scores.chords), pooled(scores.basses)
    sounds = Heard(texture, texture.sounding.astype(np.float32))
    in_piece = texture.struck.sum(axis=0) > 0
    in_chord = sounds.between(np.append(grid.edges[starts], grid.edges[-1])) > SLACK
    for heard in (in_chord, in_piece):
        chords -= _WRONG_THIRD * (~heard[..., THIRD] & heard[..., OTHER_THIRD])
    paired = np.where(CHORD_MEMBERS, chords[:, :, None] + basses[:, None], IMPOSSIBLE)
    chord, bass = np.divmod(paired.reshape(len(starts), -1).argmax(axis=1), 12)
    if (texture.lowest == texture.highest).mean() > _ALONE and np.median(texture.midi) >= _MIDDLE_C:
        bass = chord % 12  # A tune alone implies chords, but has no bass to invert them.
    found = joined(Chords(grid.edges[starts], chord, bass))
    found = without_silent_sevenths(found, sounds.between(np.append(found.onset, grid.edges[-1])))
    found = without_afterbeats(joined(found), grid, texture)
    found = without_brief_positions(joined(found), grid)
    if len(symbols):
        found = _under_symbols(found, symbols, grid.edges[-1])
    return without_bare_pickup(joined(found), grid, texture)


def _under_symbols(heard: Chords, symbols: SymbolTable, end: float) -> Chords:
    chords = cut_at(heard, [*symbols.onset, *symbols.end], end)
    symbol = symbols.at(chords.onset)
    named = np.array([_named(each) for each in symbols.chords])[symbol]
    chord, bass = np.where(symbol[:, None] >= 0, named, np.stack(chords[1:], axis=1)).T
    return Chords(chords.onset, chord, bass)


def _named(symbol: ChordSymbol) -> tuple[int, int]:
    """The textbook chord nearest to a symbol: C6 and Csus4 count as C, and C9 as C7."""
    above = {member - symbol.root for member in symbol.members}

    def likeness(index: int) -> tuple[int, int]:
        members = set(MEMBERS[QUALITIES[index]])
        return len(members & above) - len(members - above), -index

    chord = 12 * max(range(len(_SYMBOL_QUALITIES)), key=likeness) + symbol.root % 12
    return chord, (symbol.bass if CHORD_MEMBERS[chord, symbol.bass % 12] else symbol.root) % 12
