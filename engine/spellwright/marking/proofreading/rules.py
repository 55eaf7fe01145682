"""What is judged by rule and not by usage: whole scales, bare triads and leading notes.

Degrees are counted in fifths from the tonic, as the score spells them.
"""

from collections import defaultdict

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spellwright.harmony.naming.cadences import minor_dominants
from spellwright.marking.proofreading.written import NO_ROW, WrittenNotes
from spellwright.model.harmony import Harmony
from spellwright.model.notes import SLACK, Ints, NoteTable
from spellwright.music.lines import NO_NOTE, STEP, lines_of
from spellwright.theory.chords import chords_in
from spellwright.theory.pitch import ENHARMONIC
from spellwright.theory.scales import LEADING_NOTE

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
_TRIAD = 3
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


def triad_spellings(notes: WrittenNotes) -> tuple[Ints, Ints]:
    """The same for music that is one major or minor triad, if two of its three names agree."""
    names = set(notes.spelling.tolist())
    with_twins = {name + turn for name in names for turn in (-ENHARMONIC, 0, ENHARMONIC)}
    for triad in chords_in(with_twins, ("major", "minor")) if len(names) == _TRIAD else ():
        if len(names - {*triad.members}) == 1:
            right = {member % 12: member for member in triad.members}
            return np.arange(len(notes)), np.array([right[name % 12] for name in notes.spelling])
    return np.zeros(0, np.int64), np.zeros(0, np.int64)


_FIFTH_DOWN, _MAJOR_THIRD, _SEMITONE_DOWN, _SHARP, _SUBTONIC = -1, 4, 5, 7, -2  # In fifths.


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


def unraised_sevenths(notes: NoteTable, spellings: Ints, harmony: Harmony) -> list[int]:
    """The rows that probably lack the accidental of a leading note, at a cadence in minor.

    A score that raises a key's seventh less often than it lapses may be modal. So only its last
    lapse is doubted, and not even that if it is a bare melody.
    """
    after = np.array(lines_of(notes).after)
    steps = notes.struck & (after != NO_NOTE) & (abs(notes.midi[after] - notes.midi) <= STEP)

    def rising(degree: int, tonic: int) -> Ints:
        return np.flatnonzero(steps & (spellings == tonic + degree) & (spellings[after] == tonic))

    home = harmony.chords[-1].key
    if np.diff(notes.onset).all() and not notes.symbols:
        plain, raised = (rising(degree, home.tonic) for degree in (_SUBTONIC, LEADING_NOTE))
        closing = plain[after[plain] == notes.struck_row[-1]]
        return closing.tolist() if home.mode == "minor" and len(raised) >= len(plain) else []

    lapses = defaultdict(list)
    for at in minor_dominants(notes, harmony.chords):
        chord = harmony.chords[at]
        # The third may give way to a passing seventh.
        first = at - (at > 0 and harmony.chords[at - 1].bass == chord.bass)
        during = (harmony.chord_of >= first) & (harmony.chord_of <= at)
        rows = np.flatnonzero(during & (spellings == chord.members[1]))
        # A chord symbol that has the seventh too shows that it is meant.
        symbols = [each.members for each in notes.symbols if each.onset < chord.end - SLACK]
        if not symbols or chord.members[1] not in symbols[-1]:
            lapses[chord.key].append(notes.struck_row[rows].tolist())
    found: set[int] = set()
    for key, chords in lapses.items():
        tonal = len(rising(LEADING_NOTE, key.tonic)) >= len(chords)
        found.update(*(chords if tonal else chords[-1:] * (key == home)))
    return sorted(found)
