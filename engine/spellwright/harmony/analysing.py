"""The whole harmonic analysis: finding it, then naming it as a teacher would write it."""

from dataclasses import replace

import numpy as np

from spellwright.harmony.naming.cadences import cadences_of, marked_ends, tune_of
from spellwright.harmony.naming.chords import Heard, cut_at_symbols, named, overruled
from spellwright.harmony.naming.keys import spans, spelled_keys
from spellwright.harmony.naming.roles import roles_of
from spellwright.harmony.progression import Progression, find_progression
from spellwright.model.corrections import Corrections
from spellwright.model.harmony import Cadence, Chord, Harmony, KeySpan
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
    parts = []
    for each in (exercises := exercise_tables(notes)):
        pins = each.corrections(corrections) if each.notes is not notes else corrections
        progression = find_progression(each.notes, each.signatures(signatures), pins)
        parts.append(describe(each.notes, progression, spellings[each.rows], pins))
    if exercises[0].notes is notes:
        return _labelled(parts[0], corrections)
    whole = _joined(list(zip(exercises, parts, strict=True)), float(notes.measures.barlines[-1]))
    return _labelled(whole, corrections)


def _labelled(harmony: Harmony, corrections: Corrections) -> Harmony:
    """With the user's cadences and roles, which count in the whole file."""
    if not (corrections.cadences or corrections.roles):
        return harmony
    cadences = {cadence.onset: cadence for cadence in harmony.cadences}
    for onset, kind in sorted(corrections.cadences.items()) if harmony.chords else ():
        chord = harmony.chord_at(onset)
        cadences.pop(chord.onset, None)
        if kind:
            cadences[chord.onset] = Cadence(chord.onset, chord.measure, kind, chord.key)
    own = {row: role for row, role in corrections.roles.items() if role is not harmony.roles[row]}
    return replace(
        harmony,
        cadences=tuple(cadences[onset] for onset in sorted(cadences)),
        roles=tuple(own.get(row, role) for row, role in enumerate(harmony.roles)),
        overruled_roles=frozenset(own),
    )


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
    heard = overruled(cut_at_symbols(heard, notes), corrections.numerals)
    onsets, tune = np.array([chord.onset for chord in heard]), tune_of(notes)
    marked, closes = marked_ends(notes, onsets), found.closes[stretch_at(found.onset, onsets)]
    chords = named(notes, spellings, heard, marked)
    chord_of = stretch_at(onsets, notes.onset)
    return Harmony(
        phrases=spans(found.onset, end, keys),
        sections=spans(barlines, end, sections),
        chords=chords,
        cadences=cadences_of(notes, chords, marked, closes, tune),
        roles=roles_of(notes, chords, chord_of),
        chord_of=chord_of,
    )


def _joined(parts: list[tuple[Exercise, Harmony]], end: float) -> Harmony:
    def covering(level: str) -> tuple[KeySpan, ...]:
        found = [
            (own.onset + at.onset, own.key) for at, part in parts for own in getattr(part, level)
        ]
        edges = [0.0, *(onset for onset, _ in found[1:]), end]
        return tuple(map(KeySpan, edges, edges[1:], (key for _, key in found)))

    chords: list[Chord] = []
    cadences: list[Cadence] = []
    chord_of = []
    for exercise, part in parts:
        start, first = exercise.onset, exercise.measures.start
        chord_of.append(part.chord_of + len(chords))
        for own in part.chords:
            chords.append(
                replace(
                    own, onset=own.onset + start, end=own.end + start, measure=own.measure + first
                )
            )
        for onset, measure, kind, key in part.cadences:
            cadences.append(Cadence(onset + start, measure + first, kind, key))
    return Harmony(
        phrases=covering("phrases"),
        sections=covering("sections"),
        chords=tuple(chords),
        cadences=tuple(cadences),
        roles=tuple(role for _, part in parts for role in part.roles),
        chord_of=np.concatenate(chord_of),
    )
