"""The whole harmonic analysis: finding it, then naming it as a teacher would write it."""

from dataclasses import replace

import numpy as np

from spellwright.harmony.naming.cadences import cadences_of, pauses, tune_of
from spellwright.harmony.naming.chords import Heard, named, overruled
from spellwright.harmony.naming.keys import spans, spelled_keys
from spellwright.harmony.naming.roles import roles_of
from spellwright.harmony.progression import Progression, find_progression
from spellwright.model.corrections import Corrections
from spellwright.model.harmony import Harmony, KeySpan
from spellwright.model.notes import Ints, NoteTable, stretch_at
from spellwright.music.exercises import Exercise, exercise_tables
from spellwright.theory.chords import QUALITIES


def analyse_harmony(
    notes: NoteTable, signatures: tuple[int, ...] | None, spellings: Ints, corrections: Corrections
) -> Harmony:
    """`signatures` are the file's, where they are to be kept. Each exercise is heard alone.

    >>> score = score_of("E4,C5 F4,D5 D4,B4 E4,C5", "C3,G3 F3,A3 G3,G3 C3,G3")
    >>> harmony = analyse_harmony(score.notes, None, score.spellings, Corrections())
    >>> [chord.numeral for chord in harmony.chords], harmony.cadences[0].kind
    (['I', 'ii6', 'V', 'I'], 'perfect authentic')
    """
    if len(exercises := exercise_tables(notes)) == 1:
        progression = find_progression(notes, signatures, corrections)
        return describe(notes, progression, spellings, corrections)
    whole = Harmony(
        phrases=(), sections=(), chords=(), cadences=(), roles=(), chord_of=spellings[:0]
    )
    for each in exercises:
        own, pins = each.signatures(signatures), each.corrections(corrections)
        part = describe(
            each.notes, find_progression(each.notes, own, pins), spellings[each.rows], pins
        )
        whole = _followed_by(whole, part, each)
    return whole


def describe(
    notes: NoteTable, progression: Progression, spellings: Ints, corrections: Corrections
) -> Harmony:
    """Keys and chords take the enharmonic side of `spellings`, even if a few of those are wrong."""
    found, barlines, end = progression, notes.measures.onset, float(progression.end[-1])
    keys = spelled_keys(notes, spellings, found.onset, found.key, found, corrections)
    sections = spelled_keys(notes, spellings, barlines, found.sections, found, corrections)
    heard = [
        Heard(float(found.onset[at]), float(found.end[at]), key, root, QUALITIES[quality], bass)
        for at, (key, root, quality, bass) in enumerate(
            zip(keys, found.root.tolist(), found.quality.tolist(), found.bass.tolist(), strict=True)
        )
    ]
    heard = overruled(heard, corrections.numerals)
    onsets, tune = np.array([chord.onset for chord in heard]), tune_of(notes)
    phrase_ends = pauses(notes, onsets, tune)
    chords = named(notes, spellings, heard, phrase_ends)
    chord_of = stretch_at(onsets, notes.onset)
    return Harmony(
        phrases=spans(found.onset, end, keys),
        sections=spans(barlines, end, sections),
        chords=chords,
        cadences=cadences_of(notes, chords, phrase_ends, tune),
        roles=roles_of(notes, chords, chord_of),
        chord_of=chord_of,
    )


def _followed_by(first: Harmony, then: Harmony, exercise: Exercise) -> Harmony:
    start, measure = exercise.onset, exercise.measures.start

    def later(keys: tuple[KeySpan, ...]) -> tuple[KeySpan, ...]:
        return tuple(KeySpan(onset + start, end + start, key) for onset, end, key in keys)

    chords = (
        replace(
            each, onset=each.onset + start, end=each.end + start, measure=each.measure + measure
        )
        for each in then.chords
    )
    cadences = (
        each._replace(onset=each.onset + start, measure=each.measure + measure)
        for each in then.cadences
    )
    return Harmony(
        phrases=first.phrases + later(then.phrases),
        sections=first.sections + later(then.sections),
        chords=(*first.chords, *chords),
        cadences=(*first.cadences, *cadences),
        roles=first.roles + then.roles,
        chord_of=np.append(first.chord_of, then.chord_of + len(first.chords)),
    )
