"""From chords and keys as they sound to the analysis that a teacher would write."""

import numpy as np

from spellwright.harmony.naming.cadences import cadences_of
from spellwright.harmony.naming.chords import Heard, named, overruled
from spellwright.harmony.naming.keys import spans, spelled_keys
from spellwright.harmony.naming.phrases import pauses, tune_of
from spellwright.harmony.naming.roles import roles_of
from spellwright.harmony.progression import Progression
from spellwright.model.corrections import Corrections
from spellwright.model.harmony import Harmony
from spellwright.model.notes import Ints, NoteTable, stretch_at
from spellwright.theory.chords import QUALITIES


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
