"""The degree of a note in its key, and the chord that it sounds in.

This describes a spelling for the reader. No speller uses it. Chords are named by music21.
"""

import importlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from spellwright.notes import Ints, NoteTable
from spellwright.theory import pitch
from spellwright.theory.keys import Key

_ORDINALS = ("1st", "2nd", "3rd", "4th", "5th", "6th", "7th")
_FUNCTIONS = ("tonic", "supertonic", "mediant", "subdominant", "dominant", "submediant", "subtonic")
_LEADING_NOTE = 5
"""Fifths above the tonic."""
_SEVENTHS_WITHOUT_A_FIFTH = {
    frozenset({0, 4, -2}): "dominant seventh chord without its fifth",
    frozenset({0, -3, -2}): "minor seventh chord without its fifth",
    frozenset({0, 4, 5}): "major seventh chord without its fifth",
}


@dataclass(frozen=True)
class Chord:
    spellings: tuple[int, ...]
    """From the bass upwards, each once."""
    broken: bool = False
    """Gathered over the note's beat, since too little sounds at once."""
    name: str | None = None
    """`dominant seventh chord`; None if the notes as spelled make no common chord."""
    root: int | None = None
    """None also for an augmented sixth, which is not named after a root."""
    numeral: str | None = None


def degree(spelling: int, key: Key) -> str:
    """`3rd degree (mediant)` or `raised 4th degree`. A minor key counts from its natural scale."""
    step = 4 * (spelling - key.tonic) % 7
    alteration = pitch.accidental(spelling - key.signature)
    plain = f"{_ORDINALS[step]} degree"
    if alteration == 0:
        leads = spelling - key.tonic == _LEADING_NOTE
        return f"{plain} ({'leading note' if leads else _FUNCTIONS[step]})"
    if spelling - key.tonic == _LEADING_NOTE:
        return f"raised {plain} (leading note)"
    times = {1: "", 2: "doubly "}.get(abs(alteration), f"{abs(alteration)} times ")
    return f"{times}{'raised' if alteration > 0 else 'lowered'} {plain}"


def in_scale(spelling: int, key: Key) -> bool:
    """A minor key has its leading note too."""
    return pitch.accidental(spelling - key.signature) == 0 or spelling - key.tonic == _LEADING_NOTE


def prepare() -> None:
    """Load music21, which takes half a second, ahead of the first chord."""
    importlib.import_module("music21")


def chord_at(notes: NoteTable, spellings: Ints, row: int, key: Key) -> Chord | None:
    """What sounds when a note begins. None for a grace note and for a note that is alone."""
    if notes.grace[row]:
        return None
    onset = float(notes.onset[row])
    together = _sounding(notes, spellings, onset, onset)
    if len(together) < 3:
        over_the_beat = _sounding(notes, spellings, *_beat_around(notes, row))
        if len(over_the_beat) >= 3:
            broken = _named(over_the_beat, key, broken=True)
            if broken.name:
                return broken
    return _named(together, key) if len(together) > 1 else None


def _sounding(notes: NoteTable, spellings: Ints, start: float, end: float) -> tuple[int, ...]:
    slack = 1e-6  # Tuplets' onsets and lengths do not add up exactly.
    begun = notes.onset < max(start + slack, end - slack)
    rows = np.flatnonzero(begun & (notes.onset + notes.duration > start + slack) & ~notes.grace)
    upwards = rows[np.argsort(notes.midi[rows], kind="stable")]
    return tuple(dict.fromkeys(spellings[upwards].tolist()))


def _beat_around(notes: NoteTable, row: int) -> tuple[float, float]:
    measures, measure = notes.measures, notes.measure[row]
    beats = int(measures.beats[measure])
    compound = beats % 3 == 0 and measures.beat_type[measure] >= 8
    beat = 4 / float(measures.beat_type[measure]) * (3 if compound else 1)
    # Counting back from the barline puts a pickup on its true beats.
    barline = float(measures.onset[measure] + measures.length[measure])
    start = barline - beat * float(np.ceil((barline - notes.onset[row]) / beat - 1e-6))
    return max(start, float(measures.onset[measure])), start + beat


def _named(spellings: tuple[int, ...], key: Key, broken: bool = False) -> Chord:
    import music21

    bass, *upper = (_music21_name(spelling) for spelling in spellings)
    chord = music21.chord.Chord([f"{bass}2", *(f"{name}4" for name in upper)])
    root = pitch.from_letter(chord.root().step, int(chord.root().alter))
    name = _common_name(chord, frozenset(spelling - root for spelling in spellings))
    if name is None:
        return Chord(spellings, broken)
    # Asked always, music21 would call the tonic triad V/IV.
    chromatic = not all(in_scale(spelling, key) for spelling in spellings)
    numeral = music21.roman.romanNumeralFromChord(
        chord,
        music21.key.Key(_music21_name(key.tonic), key.mode),
        preferSecondaryDominants=chromatic,
    )
    figure = numeral.figure.replace("b", "♭").replace("-", "♭").replace("#", "♯").replace("o", "°")
    return Chord(spellings, broken, name, None if chord.isAugmentedSixth() else root, figure)


def _common_name(chord: Any, above_root: frozenset[int]) -> str | None:
    """music21 has a name for any set of pitches, but most are set theory's, not a teacher's."""
    name = str(chord.commonName)
    if chord.isAugmentedSixth(permitAnyInversion=True):
        return name
    if above_root in _SEVENTHS_WITHOUT_A_FIFTH:
        return _SEVENTHS_WITHOUT_A_FIFTH[above_root]
    if chord.isIncompleteMajorTriad() or chord.isIncompleteMinorTriad():
        return f"{'major' if 4 in above_root else 'minor'} triad without its fifth"
    stacked = chord.isTriad() or chord.isSeventh() or chord.isNinth()
    familiar = any(word in name for word in (" triad", "seventh", "ninth"))
    return name if stacked and familiar and "enharmonic" not in name else None


def _music21_name(spelling: int) -> str:
    return pitch.ascii_name(spelling).replace("b", "-")
