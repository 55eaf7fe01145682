"""The key of each chord, as a harmony class names it, and from that the key of each measure."""

from typing import NamedTuple

import numpy as np

from spellwright.harmony.chords import CHORD_MEMBERS, Chords
from spellwright.harmony.key_rules import as_taught
from spellwright.model.corrections import Corrections
from spellwright.model.notes import SLACK, Floats, Ints, Measures
from spellwright.music.metre import Frames
from spellwright.networks import chain
from spellwright.networks.arrays import IMPOSSIBLE, Float32s, softmax
from spellwright.theory.keys import number_of

_FRAMES, _CHANGE_COSTS = (40, 120, 400), (0.6, 1.5, 2.0)
"""What a change of key must gain, in chances summed over frames, by the length of the piece.

An exercise may change key with every chord, where a piece would only be tonicizing.
"""
_WITHIN_A_HARMONY = 1.0
"""And this much more between two positions of one chord."""


class PhraseKeys(NamedTuple):
    """One entry for each chord."""

    key: Ints
    chances: Floats
    """(chords, 24)."""


def pinned_times(pins: Corrections, measures: Measures) -> list[float]:
    """Where a correction needs a chord to start."""
    pinned = list(pins.local_keys)
    ends = measures.onset[pinned] + measures.length[pinned]
    return [*pins.key_changes, *pins.numerals, *measures.onset[pinned], *ends]


def phrase_keys(
    grid: Frames, scores: Float32s, chords: Chords, fermatas: tuple[float, ...], pins: Corrections
) -> PhraseKeys:
    """`scores` are by frame."""
    onsets, members = chords.onset, CHORD_MEMBERS[chords.chord]
    edges = np.append(onsets, grid.edges[-1])
    frames = np.interp(edges, grid.edges, np.arange(len(grid) + 1))
    gains = _summed(softmax(scores).astype(np.float64), frames)
    chances = (gains + 1e-9) / (gains + 1e-9).sum(axis=1, keepdims=True)
    closes = np.isin(np.arange(len(onsets)), np.searchsorted(onsets, np.add(fermatas, SLACK)) - 1)
    goes_on = np.append(False, (members[1:] == members[:-1]).all(axis=1))
    costs = np.interp(len(grid), _FRAMES, _CHANGE_COSTS) + _WITHIN_A_HARMONY * goes_on
    key = as_taught(chain.steadiest(gains, costs), chords, closes)

    pinned = np.full(len(onsets), -1)
    stay = chain.stays(key)
    for onset, change in sorted(pins.key_changes.items()):
        first = min(int(np.searchsorted(onsets, onset - SLACK)), len(onsets) - 1)
        pinned[first:][stay[first:] == stay[first]] = number_of(change)
    measure = grid.measure[grid.at(onsets)]
    for index, local in pins.local_keys.items():
        pinned[measure == index] = number_of(local)
    if (pinned >= 0).any():
        wanted = (pinned[:, None] == np.arange(24))[pinned >= 0]
        gains[pinned >= 0], chances[pinned >= 0] = np.where(wanted, 0, IMPOSSIBLE), wanted
        key = as_taught(chain.steadiest(gains, costs), chords, closes)
        key = np.where(pinned >= 0, pinned, key)
    return PhraseKeys(key, chances)


def by_measure(amounts: Floats, onsets: Floats, measures: Measures) -> Floats:
    """From (chords, 24) to (measures, 24): the mean over each measure's time."""
    barlines = measures.barlines
    edges = np.append(onsets, barlines[-1])
    places = np.interp(barlines, edges, np.arange(len(edges)))
    sums = _summed(amounts * np.diff(edges)[:, None], places)
    # The first chord settles a draw, and a measure without length.
    sums += 1e-6 * amounts[places[:-1].astype(np.int64).clip(max=len(onsets) - 1)]
    return np.asarray(sums / sums.sum(axis=1, keepdims=True))


def _summed(rows: Floats, places: Floats) -> Floats:
    """The sums between successive places, which count the rows and may lie inside one."""
    whole = places.astype(np.int64).clip(max=len(rows) - 1)
    before = np.cumsum(rows, axis=0) - rows
    running = before[whole] + (places - whole)[:, None] * rows[whole]
    return np.asarray(np.diff(running, axis=0).clip(min=0))
