"""Finds the ninths, sixths and suspensions of chords, in their symbols or on the page."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from spellwright.harmony.naming.added_figures import AddedNote, Figures, written_figures
from spellwright.harmony.naming.numerals import Numeral
from spellwright.model.notes import SLACK, Bools, ChordSymbol, Floats, NoteTable, stretch_at
from spellwright.music.lines import NO_NOTE, STEP, lines_of
from spellwright.music.slices import slices_of
from spellwright.theory.chords import MEMBERS, Quality, nearest_quality
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming, note_name

_SECOND, _FOURTH, _SIXTH, _MINOR_NINTH, _MINOR_SIXTH = 2, -1, 3, -5, -4
_NUMBERS = {_MINOR_NINTH: 9, _SECOND: 9, 9: 9, _FOURTH: 11, 6: 11, _MINOR_SIXTH: 13, _SIXTH: 13}
"""By fifths above the root."""
_ON_A_DOMINANT = {each % 12: each for each in (_SECOND, _MINOR_NINTH, _SIXTH, _MINOR_SIXTH)}
_TAKE_NOTES = ("major", "minor", "dominant seventh", "major seventh", "minor seventh")
_THIRDS = {4, -3}
_NOT_WITH_A_FOURTH = {each % 12 for each in (*_THIRDS, _SIXTH, _MINOR_SIXTH)}
_SUFFIXES: dict[Quality, tuple[str, str]] = {
    "major": ("", ""), "minor": ("m", ""), "diminished": ("°", ""), "augmented": ("+", ""),
    "dominant seventh": ("", "7"), "major seventh": ("maj", "7"), "minor seventh": ("m", "7"),
    "half-diminished seventh": ("ø", "7"), "diminished seventh": ("°", "7"),
}  # fmt: skip
_BESIDES = {-2: "7", 5: "(maj7)", -6: "♭5", 8: "♯5"}
"""What a symbol may have that no numeral names."""
_MOST_OF_IT = 0.75
"""Of a chord's length. A note that leaves sooner only decorates it."""


def added_by(symbol: ChordSymbol, quality: Quality) -> tuple[AddedNote, ...]:
    """
    >>> added_by(ChordSymbol(0, 1, 1, (1, 0, 2, -1)), "dominant seventh")  # G7sus4
    (AddedNote(number=4, fifths=-1, way='sus'),)
    """
    above = {member - symbol.root for member in symbol.members}
    extra, added = (above - set(MEMBERS[quality])) & _NUMBERS.keys(), []
    if not above & _THIRDS and extra & {_FOURTH, _SECOND}:
        added = [AddedNote(4, _FOURTH, "sus") if _FOURTH in extra else AddedNote(2, _SECOND, "sus")]
        extra.remove(added[0].fifths)
    return tuple(sorted([*added, *(_added(fifths, quality) for fifths in extra)]))


def symbol_name(symbol: ChordSymbol, naming: Naming, shift: int = 0) -> str:
    """From its notes, moved by so many fifths. A file's own text is not kept.

    >>> symbol_name(ChordSymbol(0, 0, 4, (0, 4, 1, -2, -5)), "english")
    'C7♭9/E'
    """
    above = frozenset(member - symbol.root for member in symbol.members)
    # A lead sheet has capitals, also in the languages that write ré and sol.
    root, bass = (
        note_name(each + shift, naming).capitalize() for each in (symbol.root, symbol.bass)
    )
    return root + _suffix(above) + (f"/{bass}" if bass != root else "")


@cache
def _suffix(above: frozenset[int]) -> str:
    symbol = ChordSymbol(0, 0, 0, tuple(above))
    quality = nearest_quality(above, _SUFFIXES)
    sign, figure = _SUFFIXES[quality]
    figures = written_figures(Figures(figure, added_by(symbol, quality)), minor_dominant=False)
    besides = (text for each, text in _BESIDES.items() if each in above - set(MEMBERS[quality]))
    return sign + figures.replace("add6", "6") + "".join(besides)


def _added(fifths: int, quality: Quality) -> AddedNote:
    number = _NUMBERS[fifths]
    return AddedNote(6 if number == 13 and len(MEMBERS[quality]) == 3 else number, fifths)


def with_added_notes(
    notes: NoteTable, onsets: Floats, keys: Sequence[Key], numerals: Sequence[Numeral], free: Bools
) -> list[Numeral]:
    """The numerals with what the page adds to those that are `free`, and in root position.

    That is a note which lasts for its chord, or a 4-3 on a dominant. Any other is left to its role.
    """
    ends = np.append(onsets[1:], notes.measures.barlines[-1])
    slices, found = slices_of(notes), list(numerals)
    chords = [numeral.chord(key) for numeral, key in zip(numerals, keys, strict=True)]
    roots = np.array([chord.root for chord in chords])
    members = np.array([sum(1 << m % 12 for m in MEMBERS[chord.quality]) for chord in chords])
    beat = notes.measures.beat_length[notes.measures.at(onsets)]
    opening = stretch_at(slices.time, onsets)
    in_bass = (7 * slices.lowest[opening] - roots) % 12 == 0
    free = free & in_bass & (ends - onsets > beat - SLACK)

    # Each notehead, with the first chord that starts while it sounds.
    at = np.searchsorted(onsets, notes.onset - SLACK).clip(max=len(onsets) - 1)
    above = (7 * notes.midi - roots[at]) % 12
    sounds = (onsets[at] > notes.onset - SLACK) & (notes.release > (onsets + beat / 2)[at] - SLACK)
    sounds &= onsets[at] < notes.onset + notes.duration - SLACK
    for row in np.flatnonzero(sounds & free[at] & (members[at] >> above & 1 == 0)).tolist():
        index, lines = int(at[row]), lines_of(notes)  # Plain chords need not wait for the lines.
        start, end, goal, before = onsets[index], ends[index], lines.after[row], lines.before[row]
        step = 0 if goal == NO_NOTE else int(notes.midi[goal] - notes.midi[row])
        repeated = NO_NOTE not in (before, goal) and notes.midi[before] == notes.midi[row]
        leaves = goal != NO_NOTE and step != 0 and notes.onset[goal] < end - SLACK
        # Its resolution may bring the seventh, and so start another chord on the same root.
        resolves = -STEP <= step < 0 and notes.onset[goal] < end + SLACK
        resolves = resolves and index + 1 < len(roots) and roots[index + 1] == roots[index]
        lasts = lines.release[row] - start > _MOST_OF_IT * (end - start) - SLACK
        heard = np.flatnonzero(slices.sounding[opening[index]]) - roots[index]
        note = _Foreign(
            fifths=int(above[row]),
            prepared=bool(repeated or notes.onset[notes.struck_row[row]] < start - SLACK),
            stays=bool(lasts and not leaves and not resolves),
            falls=bool(leaves and step == -1),
            heard=frozenset((heard % 12).tolist()),
        )
        found[index] = _with_note(found[index], note)
    return found


class _Foreign(NamedTuple):
    """A note outside its chord's quality. Intervals are fifths above the root, modulo 12."""

    fifths: int
    prepared: bool
    stays: bool
    falls: bool
    """By a semitone, while the chord lasts."""
    heard: frozenset[int]
    """All that sounds as the chord starts."""


def _with_note(numeral: Numeral, note: _Foreign) -> Numeral:
    quality = numeral.quality
    if quality not in _TAKE_NOTES or numeral.inversion or numeral.name or numeral.suspension:
        return numeral
    _, third, fifth, *seventh = (each % 12 for each in MEMBERS[quality])
    dominant = numeral.degree == 1 and quality in ("major", "dominant seventh")
    added = None
    if note.fifths == _FOURTH % 12:
        # With a sixth, or the bass alone, the fourth is a six-four's.
        if note.heard & _NOT_WITH_A_FOURTH or not note.heard & {fifth, *seventh}:
            return numeral
        if dominant and note.prepared and note.falls and not numeral.added:
            return replace(numeral, suspension="7/4-3" if seventh else "4-3")
        added = AddedNote(4, _FOURTH, "sus") if note.stays else None
    elif note.stays and note.heard >= {third, *(seventh or [fifth])}:
        if quality == "dominant seventh" and note.fifths in _ON_A_DOMINANT:
            added = _added(_ON_A_DOMINANT[note.fifths], quality)
        elif note.fifths in (_SECOND, _SIXTH) and not note.prepared:
            added = _added(note.fifths, quality)
    return replace(numeral, added=tuple(sorted({*numeral.added, added}))) if added else numeral
