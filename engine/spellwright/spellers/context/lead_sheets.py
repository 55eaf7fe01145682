"""How a line is spelled under chord symbols.

A chord tone takes its symbol's name. The note network has seen few chromatic lines with symbols,
so for the other notes it is weighed against a few habits of lead sheets.
"""

import numpy as np

from spellwright.harmony.symbols import NO_SPELLING, SymbolTable
from spellwright.model.notes import Ints
from spellwright.music.slices import REACH, Slices
from spellwright.networks.arrays import Float32s
from spellwright.spellers.context.spelled_keys import SpelledKeys

_AGAINST_A_SYMBOL = 60
"""The log odds that a chord tone loses by another name than its symbol's. Only a pin pays that."""
_TRUST = 0.5
"""In the network, against the habits. Held-out lead sheets are spelled best by equal shares."""
_FOR_A_FIFTH, _RISING_SHARP, _FALLING_FLAT = -0.55, 3.4, 1.3
"""The habits, as log odds in the training set's lead sheets: for each fifth from the middle of the
key, and for an accidental that leads on by a semitone."""
_RENAMED_WHITE_KEY, _DOUBLE = -2.6, -1.8
"""For C♭, E♯ and beyond where the key does not hold them, and on top for a double accidental."""


def under_symbols(
    slices: Slices,
    symbols: SymbolTable,
    spelled: SpelledKeys,
    candidates: Ints,
    by_symbol: Ints,
    scores: Float32s,
) -> Float32s:
    """The scores, by struck note and candidate, with what the symbols add to them."""
    if not symbols:
        return scores
    from_key = np.abs(candidates - (spelled.fifths + 2 + spelled.minor)[slices.measure, None])
    neighbours = slices.after[:, [REACH - 1, REACH + 1]].astype(np.int64)
    falls, rises = (slices.distance(np.arange(len(slices)), neighbours) == 1).T[..., None]
    habits = (
        _FOR_A_FIFTH * from_key
        + _RISING_SHARP * (rises & (candidates > 5))
        + _FALLING_FLAT * (falls & (candidates < -1))
        + _RENAMED_WHITE_KEY * ((np.abs(candidates - 2) > 8) & (from_key > 4))
        + _DOUBLE * (np.abs(candidates - 2) > 10)
    )
    named = (by_symbol != NO_SPELLING)[:, None]
    against = _AGAINST_A_SYMBOL * (candidates != by_symbol[:, None])
    weighed = np.where(named, scores - against, _TRUST * scores + (1 - _TRUST) * habits)
    return np.where(symbols.at(slices.onset)[:, None] >= 0, weighed, scores).astype(np.float32)
