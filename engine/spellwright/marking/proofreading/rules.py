"""What is judged by rule and not by usage: whole scales, and leading notes.

Degrees are counted in fifths from the tonic, as the score spells them.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spellwright.marking.proofreading.written import LONGEST_HOLD, NO_ROW, WrittenNotes
from spellwright.model.notes import Ints

_SCALES = {
    "major": (0, 2, 4, -1, 1, 3, 5, 0),
    "natural minor": (0, 2, -3, -1, 1, -4, -2, 0),
    "harmonic minor": (0, 2, -3, -1, 1, -4, 5, 0),
    "melodic minor": (0, 2, -3, -1, 1, 3, 5, 0),
}
"""Rising, in fifths above the tonic."""
_RISING = np.array(list(_SCALES.values()))
_FIFTHS = np.concatenate([_RISING, _RISING[:, ::-1]])
_STEPS = np.diff(7 * _RISING, axis=1) % 12
_MOVES = np.concatenate([_STEPS, -_STEPS[:, ::-1]])
"""(scales up and down, 7 steps), in semitones."""
_MOST_SLIPS = 2
"""With more, the tonic may be what is misspelled."""


def scale_spellings(notes: WrittenNotes) -> tuple[Ints, Ints]:
    """The notes that run through a whole scale, and the names that it gives them."""
    if len(notes) < _FIFTHS.shape[1]:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    runs = sliding_window_view(np.argsort(notes.voice, kind="stable"), _FIFTHS.shape[1])
    first, last = runs[:, 0], runs[:, -1]
    on_tonics = notes.spelling[first] == notes.spelling[last]
    runs = runs[on_tonics & (notes.voice[first] == notes.voice[last])]
    runs = runs[(np.diff(notes.onset[runs], axis=1) > 0).all(axis=1)]
    run, scale = np.nonzero((np.diff(notes.midi[runs], axis=1)[:, None] == _MOVES).all(axis=2))
    runs = runs[run]
    right = notes.spelling[runs[:, :1]] + _FIFTHS[scale]
    few = (right != notes.spelling[runs]).sum(axis=1) <= _MOST_SLIPS
    return runs[few].ravel(), right[few].ravel()


_FIFTH_DOWN, _SEMITONE_DOWN, _SHARP = -1, 5, 7  # In fifths.


def hidden_leading_notes(notes: WrittenNotes) -> list[tuple[int, Ints]]:
    """Each with the notes of its chord: a dominant or an augmented sixth, whose bass resolves."""
    held = np.flatnonzero((notes.release > notes.moment) & (notes.release < len(notes.times)))
    bass, goal = notes.bass[notes.release[held] - 1], notes.bass[notes.release[held]]
    move = notes.spelling[goal] - notes.spelling[bass]
    resolves = (
        (notes.row[held] != NO_ROW)
        & (notes.spelling[held] + _SHARP == notes.spelling[goal])
        & (
            (move == _FIFTH_DOWN)
            | ((move == _SEMITONE_DOWN) & (notes.midi[goal] < notes.midi[bass]))
        )
    )
    found = []
    for note, lowest, step in np.stack([held, bass, move], axis=1)[resolves].tolist():
        end, name = notes.release[note], notes.spelling[note]
        chord = np.flatnonzero((notes.moment < end) & (notes.release >= end))
        after = (notes.moment == end) & (notes.voice == notes.voice[note])
        rises = after & (notes.midi == notes.midi[note] + 1) & (notes.spelling == name + _SHARP)
        falls = after & np.isin(notes.midi[note] - notes.midi, (1, 2))
        has_third = notes.spelling[lowest] + _MAJOR_THIRD in notes.spelling[chord]
        if rises.any() and (step == _FIFTH_DOWN or (has_third and not falls.any())):
            found.append((note, chord))
    return found


_TONIC, _SECOND, _MINOR_THIRD, _MAJOR_THIRD, _FOURTH, _FIFTH = 0, 2, -3, 4, -1, 1
_MINOR_SECOND, _MINOR_SIXTH, _MAJOR_SIXTH, _SUBTONIC, _LEADING_NOTE = -5, -4, 3, -2, 5
_MINOR_DOMINANT = {_FIFTH, _SUBTONIC, _SECOND}
_OVER_THE_DOMINANT = {*_MINOR_DOMINANT, _FOURTH, _TONIC, _LEADING_NOTE}
"""With its seventh, an anticipation, and the leading note that another voice remembered."""
_TONIC_CHORD = {_TONIC, _MINOR_THIRD, _MAJOR_THIRD, _FIFTH}
_SUBMEDIANT_CHORD = {_MINOR_SIXTH, _TONIC, _MINOR_THIRD}
_PAUSE_BEATS = 2


class _Lapse(NamedTuple):
    """A cadence without its leading note."""

    tonic: int
    subtonics: Ints
    """Indices of notes."""


def unraised_sevenths(notes: WrittenNotes, fermatas: tuple[float, ...]) -> list[int]:
    """The rows of the notes that probably lack an accidental.

    A score that raises a key's seventh less often than it lapses may be modal. So only its last
    lapse is doubted, and not even that if it is a bare melody or plainly Dorian or Phrygian.
    """
    home = int(notes.spelling[notes.bass[-1]])
    closes = _closes(notes, fermatas)
    lapses = [lapse for close in closes for lapse in _lapses(notes, close, home)]
    counts = Counter(lapse.tonic for lapse in lapses)
    tonal = {t for t in counts if _rises_to_the_tonic(notes, t, _LEADING_NOTE) >= counts[t]}
    found = [lapse.subtonics for lapse in lapses if lapse.tonic in tonal]
    if not _is_church_mode(notes, home):
        found += [lapse.subtonics for lapse in lapses if lapse.tonic == home][-1:]
    if len(notes) == len(notes.times) > 1 and _melody_lacks_it(notes, home):
        found.append(notes.line[0][-1:])
    # A chord symbol that has the seventh too shows that it is meant.
    rows = [notes.row[each].tolist() for each in found]
    return sorted({row for chord in rows if NO_ROW not in chord for row in chord})


def _closes(notes: WrittenNotes, fermatas: tuple[float, ...]) -> list[int]:
    """The moments at which a phrase may end: a fermata, a chord that stops the motion, the end."""
    gaps = np.diff(notes.times, append=np.inf)
    pauses = (gaps >= _PAUSE_BEATS * notes.beat[notes.bass]) & (gaps > np.roll(gaps, 1))
    closes: list[int] = np.flatnonzero(pauses | np.isin(notes.times, fermatas)).tolist()
    return closes


def _lapses(notes: WrittenNotes, close: int, home: int) -> Iterator[_Lapse]:
    """The ways to hear a close as an authentic, deceptive or half cadence on a minor dominant."""
    bass = int(notes.spelling[notes.bass[close]])
    arrival = close
    while arrival and notes.spelling[notes.bass[arrival - 1]] == bass:
        arrival -= 1
    if arrival == 0:
        return
    before, last = _sounding(notes, arrival - 1), _sounding(notes, close)
    bass_before = int(notes.spelling[notes.bass[arrival - 1]])
    signature = int(notes.signature[notes.bass[close]])

    def degrees(chord: Ints, tonic: int) -> set[int]:
        return set((notes.spelling[chord] - tonic).tolist())

    def lapse(chord: Ints, tonic: int) -> Iterator[_Lapse]:
        subtonics = chord[notes.spelling[chord] == tonic + _SUBTONIC]
        related = tonic == home or abs(tonic + _MINOR_THIRD - signature) <= 1
        if len(subtonics) and related and _is_minor(notes, tonic, close):
            yield _Lapse(tonic, subtonics)

    for tonic, goal in ((bass, _TONIC_CHORD), (home, _SUBMEDIANT_CHORD)):
        if (
            bass - tonic == (_TONIC if goal is _TONIC_CHORD else _MINOR_SIXTH)
            and bass_before - tonic == _FIFTH
            and degrees(before, tonic) <= _OVER_THE_DOMINANT
            and degrees(last, tonic) <= goal
        ):
            # The third may give way to a passing seventh.
            earlier = _sounding(notes, max(0, arrival - 2))
            held = degrees(earlier, tonic) <= _MINOR_DOMINANT
            yield from lapse(np.union1d(before, earlier) if held else before, tonic)
    if (
        bass - home == _FIFTH
        and degrees(last, home) <= _MINOR_DOMINANT
        and degrees(before, home) & {_MINOR_THIRD, _MINOR_SIXTH}
        and bass + _LEADING_NOTE not in notes.spelling[_leading_up_to(notes, close)]
    ):
        yield from lapse(last, home)


def _sounding(notes: WrittenNotes, moment: int) -> Ints:
    first, stop = np.searchsorted(notes.moment, [moment - LONGEST_HOLD, moment + 1])
    held: Ints = first + np.flatnonzero(notes.release[first:stop] > moment)
    return held


def _leading_up_to(notes: WrittenNotes, moment: int) -> slice:
    """The notes from two measures before a moment's own, up to that moment."""
    stop = int(np.searchsorted(notes.moment, moment + 1))
    return slice(int(np.searchsorted(notes.measure, notes.measure[stop - 1] - 2)), stop)


def _is_minor(notes: WrittenNotes, tonic: int, moment: int) -> bool:
    """Whether the key is minor here. A Picardy third does not undo that."""
    degrees = notes.spelling[_leading_up_to(notes, moment)] - tonic
    return bool(np.sum(degrees == _MINOR_THIRD) > np.sum(degrees == _MAJOR_THIRD))


def _is_church_mode(notes: WrittenNotes, tonic: int) -> bool:
    """By the notes, since an exercise may lack its signature."""
    degrees = Counter((notes.spelling - tonic).tolist())
    return (
        degrees[_MAJOR_SIXTH] > degrees[_MINOR_SIXTH] or degrees[_MINOR_SECOND] > degrees[_SECOND]
    )


def _rises_to_the_tonic(notes: WrittenNotes, tonic: int, degree: int) -> int:
    after = notes.line[1]
    step = (notes.spelling[after] == tonic) & (abs(notes.midi[after] - notes.midi) <= 2)
    return int(np.sum(step & (notes.spelling == tonic + degree)))


def _melody_lacks_it(notes: WrittenNotes, tonic: int) -> bool:
    """Whether a melody ends from the subtonic, though elsewhere it prefers the leading note."""
    last_but_one = notes.line[0][-1]
    raised, plain = (_rises_to_the_tonic(notes, tonic, d) for d in (_LEADING_NOTE, _SUBTONIC))
    return bool(
        notes.spelling[last_but_one] == tonic + _SUBTONIC
        and notes.midi[last_but_one] == notes.midi[-1] - 2
        and raised >= plain
        and tonic + _MINOR_THIRD in notes.spelling
    )
