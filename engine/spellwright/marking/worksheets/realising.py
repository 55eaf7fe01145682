"""Four parts for an answer key, where the score has none of its own: the smoothest that fit."""

from collections.abc import Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np

from spellwright.marking.homework.assignment import COMMON
from spellwright.model.findings import Pitch
from spellwright.model.notes import Floats, Ints
from spellwright.music.voices import VOICES
from spellwright.theory import pitch

_FAULT, _BLEMISH, _PREFERENCE = 100.0, 15.0, 3.0
"""Each in semitones of motion."""
_MOST_VOICINGS = 120
_OCTAVE, _FIFTH, _STEP = 12, 7, 2
_TRITONE, _AUGMENTED = 6, 6
"""In semitones, and in fifths: no wider span of spellings makes a plain interval."""


class Slot(NamedTuple):
    """One chord to be voiced. Its notes are spellings."""

    onset: float
    end: float
    members: tuple[int, ...]
    """From the root up."""
    basses: tuple[int, ...]
    """Those that may be in the bass, the likeliest first."""
    leading: int | None = None
    """The key's leading note, or that of an applied chord."""
    soprano: Pitch | None = None
    """A given note, as is `bass`."""
    bass: Pitch | None = None
    tune_ends: tuple[Pitch, Pitch] | None = None
    """The first and the last note of a given soprano, which can make parallels too."""

    @property
    def is_six_four(self) -> bool:
        return self.members[2:] == self.basses[:1]


def realised(slots: Sequence[Slot]) -> list[tuple[Pitch, ...]]:
    """A voicing for each, from the soprano down.

    >>> five, one = Slot(0, 1, (1, 5, 2, -1), (1,), 5), Slot(1, 2, (0, 4, 1), (0,), 5)
    >>> before, after = realised([five, one])
    >>> {(a.spelling, b.spelling) for a, b in zip(before, after)} >= {(-1, 4), (1, 0)}  # F–E, G–C
    True
    """
    options = [_voicings(slot) for slot in slots]
    total, steps = options[0][1], []
    for (slot, following), ((before, _), (after, own)) in zip(
        pairwise(slots), pairwise(options), strict=True
    ):
        costs = _connections(slot, before, after)
        if slot.tune_ends and following.tune_ends:
            leaving, entering = before.copy(), after.copy()
            leaving[:, 0], entering[:, 0] = slot.tune_ends[1], following.tune_ends[0]
            costs = np.maximum(costs, _connections(slot, leaving, entering))
        ways = total[:, None] + costs
        steps.append(ways.argmin(axis=0))
        total = ways.min(axis=0) + own
    path = [int(total.argmin())]
    for step in reversed(steps):
        path.append(int(step[path[-1]]))
    chosen = (voicings[at].tolist() for (voicings, _), at in zip(options, path[::-1], strict=True))
    return [tuple(Pitch(*note) for note in chord) for chord in chosen]


def _voicings(slot: Slot) -> tuple[Ints, Floats]:
    """(voicings, voices, spelling and MIDI number) for the best few, and what each costs."""
    choices = []
    for voice, given in zip(VOICES, (slot.soprano, None, None, slot.bass), strict=True):
        low, high = COMMON.ranges[voice]
        names = slot.basses if voice == "bass" else slot.members
        by_class = {pitch.pitch_class(each): each for each in names}
        own = [Pitch(by_class[m % 12], m) for m in range(low, high + 1) if m % 12 in by_class]
        choices.append([given] if given else own)
    chords = np.array(list(product(*choices)))
    names_of, gaps = chords[..., 0], -np.diff(chords[..., 1])
    costs = _FAULT * ((gaps < 0).sum(axis=1) + (gaps[:, :2] > _OCTAVE).sum(axis=1))
    costs += _PREFERENCE * (gaps == 0).sum(axis=1) + _BLEMISH * (names_of[:, 3] != slot.basses[0])
    root, in_root_position = slot.members[0], names_of[:, 3] == slot.members[0]
    for at, member in enumerate(slot.members):
        count = (names_of == member).sum(axis=1)
        may_go = in_root_position & (member == root + 1)
        costs += (count == 0) * np.where(may_go, _BLEMISH, 2 * _FAULT)
        tense = member == slot.leading or at > 2
        costs += (count > 1) * (_FAULT if tense else _PREFERENCE * bool(at))
    if slot.is_six_four:  # It doubles its bass.
        costs += _BLEMISH * ((names_of == names_of[:, 3:]).sum(axis=1) < 2)
    best = np.argsort(costs, kind="stable")[:_MOST_VOICINGS]
    return chords[best], costs[best]


def _connections(slot: Slot, before: Ints, after: Ints) -> Floats:
    """What it costs to go from each voicing of `slot` to each of the next chord."""
    old, new = before[:, None, :, 1], after[None, :, :, 1]
    names, next_names = before[:, None, :, 0], after[None, :, :, 0]
    moves = new - old
    leaps = np.abs(moves)
    awkward = (np.abs(next_names - names) >= _AUGMENTED) & (leaps > 1)
    awkward |= (leaps > _FIFTH + _STEP) & (leaps != _OCTAVE)
    costs: Floats = leaps[..., :3].sum(axis=2) + leaps[..., 3] / 2 + _FAULT * awkward.sum(axis=2)
    for upper, lower in combinations(range(len(VOICES)), 2):
        was, now = ((each[..., upper] - each[..., lower]) % _OCTAVE for each in (old, new))
        perfect = (now == 0) | (now == _FIFTH)
        costs += _FAULT * (perfect & (was == now) & (moves[..., upper] % _OCTAVE != 0))
        similar = perfect & (moves[..., upper] * moves[..., lower] > 0)
        if (upper, lower) == (0, 3):
            costs += _BLEMISH * (similar & (leaps[..., upper] > _STEP))
        costs += _BLEMISH * (similar & (was == _TRITONE))
    costs += _BLEMISH * ((new[..., 1:] > old[..., :-1]) | (new[..., :-1] < old[..., 1:])).sum(2)
    # A seventh stays or falls by step, and so does the fourth of a six-four.
    for falling in slot.members[:1] if slot.is_six_four else slot.members[3:]:
        costs += _FAULT * ((names == falling) & ((moves > 0) | (moves < -_STEP))).sum(axis=2)
    unresolved = (names == slot.leading) & (moves != 0) & (moves != 1)
    costs += unresolved @ np.array([_FAULT / 2, _PREFERENCE, _PREFERENCE, _FAULT / 2])
    return costs
