"""How a line is spelled under chord symbols. docs/jazz.md has the figures.

Most chord tones take their symbol's name. The note network has seen few chromatic lines with
symbols, so for the other notes it is weighed against a few habits of lead sheets.
"""

import numpy as np
from numpy.typing import NDArray

from spellwright.harmony.symbols import ALTERED, NO_SPELLING, SymbolTable
from spellwright.model.notes import SLACK, Bools, Floats, Ints
from spellwright.music.slices import Slices
from spellwright.networks.arrays import Float32s
from spellwright.spellers.context.spelled_keys import SpelledKeys
from spellwright.theory.scales import LEADING_NOTE

_RULED_OUT = 60
"""The log odds that a name loses against a symbol, or against a white key's. Only a pin pays."""
_TRUST = 0.5
"""In the network, against the habits. Held-out lead sheets are spelled best by equal shares."""
_FROM_THE_KEY, _FROM_THE_NATURALS = -0.43, -0.5
"""The habits are log odds in the training set's lead sheets. These are for each fifth."""
_RISING_SHARP, _FALLING_FLAT = 3.6, 1.7
"""For an accidental that leads on by a semitone."""
_SHARP_BELOW, _FLAT_ABOVE = 1.4, -1.3
"""And on top, if it came from that note: a lower or an upper neighbour."""
_IN_THE_NEXT_SYMBOL = 1.3
_IN_THE_SYMBOL = 1.0
"""All that a symbol's name gains for an altered fifth, or for a short note that leads away from it,
as a rising B♭ does. Lead sheets write those either way."""
_D = 2
"""The middle of the naturals on the line of fifths."""
_BLACK_KEYS = 8
"""In fifths from there: G♭ and A♯."""
_E_AND_B_SHARP = (11, 12)
"""Lead sheets do write these where they lead up."""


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
    # Players read C♭, E♯ and double accidentals slowly, so a moving line has B, F and the like.
    awkward = _is_awkward(slices, spelled, candidates)
    own = candidates == by_symbol[:, None]
    short = slices.end - slices.onset < slices.beat_length[slices.measure] + SLACK
    falls, rises = _by_semitone(slices, slices.after)
    leads_away = rises & (candidates < -1) | falls & (candidates > 5)
    root = (symbols.root + np.append(spelled.symbol_shifts, 0))[symbols.at(slices.onset)]
    yields = short & (own & (awkward | leads_away)).any(axis=1) | np.isin(by_symbol - root, ALTERED)
    named = (by_symbol != NO_SPELLING) & ~yields
    habits = _habits(slices, symbols, spelled, candidates)
    free = _TRUST * scores + (1 - _TRUST) * habits + _IN_THE_SYMBOL * own - _RULED_OUT * awkward
    weighed = np.where(named[:, None], scores - _RULED_OUT * ~own, free)
    return np.where(symbols.at(slices.onset)[:, None] >= 0, weighed, scores).astype(np.float32)


def _is_awkward(slices: Slices, spelled: SpelledKeys, candidates: Ints) -> Bools:
    """Whether a name has a plainer twin, and neither its passage's key nor the piece's has it."""
    awkward = np.abs(candidates - _D) > _BLACK_KEYS
    home = spelled.home
    for signature, minor in (
        (spelled.fifths[slices.measure, None], spelled.minor[slices.measure, None] > 0),
        (home.signature, home.mode == "minor"),
    ):
        leads = minor & (candidates - signature - 3 == LEADING_NOTE)
        awkward &= (np.abs(candidates - signature - _D) > 3) & ~leads
    _, rises = _by_semitone(slices, slices.after)
    return np.asarray(awkward & ~(rises & np.isin(candidates, _E_AND_B_SHARP)))


def _by_semitone(slices: Slices, neighbours: NDArray[np.int32]) -> Bools:
    """Whether the note beside each is a semitone lower, and whether it is one higher."""
    return np.asarray(slices.distance_by(neighbours, -1, 1) == 1).T[..., None]


def _habits(slices: Slices, symbols: SymbolTable, spelled: SpelledKeys, candidates: Ints) -> Floats:
    falls, rises = _by_semitone(slices, slices.after)
    rose, fell = _by_semitone(slices, slices.before)
    middle = (spelled.fifths + _D + spelled.minor)[slices.measure, None]
    following = symbols.at(slices.onset) + 1
    shifts = np.append(spelled.symbol_shifts, 0)
    coming = symbols.names[following, slices.fifths_class] + shifts[following]
    return np.asarray(
        _FROM_THE_KEY * np.abs(candidates - middle)
        + _FROM_THE_NATURALS * np.abs(candidates - _D)
        + (rises & (candidates > 5)) * (_RISING_SHARP + _SHARP_BELOW * fell)
        + (falls & (candidates < -1)) * (_FALLING_FLAT + _FLAT_ABOVE * rose)
        + _IN_THE_NEXT_SYMBOL * (candidates == coming[:, None])
    )
