"""Which notes are misspelled, and which are arguable."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from spellwright.harmony.analysing import analyse_harmony
from spellwright.marking.proofreading.rules import (
    hidden_leading_notes,
    scale_spellings,
    triad_spellings,
    unraised_sevenths,
)
from spellwright.marking.proofreading.suspicion import Suspicion, suspicion
from spellwright.marking.proofreading.written import NO_ROW, WrittenNotes, written_notes
from spellwright.model.corrections import Corrections
from spellwright.model.findings import Pitch
from spellwright.model.notes import Bools, Ints
from spellwright.music.exercises import exercise_tables
from spellwright.musicxml.score import Score
from spellwright.networks.weights import load
from spellwright.theory.pitch import ENHARMONIC, from_letter

MISTAKE, DOUBT = 0.9, 0.4
"""Chances of a slip, chosen on the validation pieces: see docs/proofreading.md."""

_SHARP = 7  # In fifths.
_D, _PLAIN = 2, 8
"""Names within 8 fifths of D are the naturals and the two names of each black key."""


class Verdict(NamedTuple):
    """A finding before it is put into words."""

    row: int
    right: Pitch
    certain: bool
    """A mistake, or else a doubt."""
    ground: Literal["context", "leading note"] = "context"


def spelling_verdicts(score: Score, spellings: Ints) -> list[Verdict]:
    """`spellings` are the file's with the user's corrections.

    >>> score = score_of("D4 Gb4 A4 Gb4 | G4 E4 D4:2", "D3:4 | A2:2 D3:2", fifths=2)
    >>> [str(each.right) for each in spelling_verdicts(score, score.spellings)]
    ['F#4', 'F#4']
    """
    twin, chance = _after_corrections(score, spellings)
    certain = (chance > MISTAKE) & ~_spares_the_player(score, spellings, twin)
    midi = score.notes.midi
    misspelled = [
        Verdict(row, Pitch(int(twin[row]), int(midi[row])), bool(certain[row]))
        for row in np.flatnonzero(chance > DOUBT).tolist()
    ]
    return misspelled + [
        Verdict(row, Pitch(int(spellings[row]) + _SHARP, int(midi[row]) + 1), False, "leading note")
        for row in _lacking_a_sharp(score, spellings)
        if chance[row] <= DOUBT
    ]


def _lacking_a_sharp(score: Score, spellings: Ints) -> Iterator[int]:
    for each in exercise_tables(score.notes):
        own = spellings[each.rows]
        harmony = analyse_harmony(each.notes, each.signatures(score.signatures), own, Corrections())
        yield from (each.rows.start + row for row in unraised_sevenths(each.notes, own, harmony))


def _after_corrections(score: Score, spellings: Ints) -> Suspicion:
    """By row. A correction may clear the notes near it, but never brings one under suspicion."""
    assert score.spellings is not None
    in_the_file, measure = score.spellings[score.notes.struck_row], score.notes.measure
    # The window proofreads again after every correction.
    kept = (_judged, in_the_file.tobytes(), score.signatures)
    twin, chance = score.notes.memo.get(kept, lambda: _judged(score, in_the_file))
    changed = spellings != in_the_file
    chance = chance * ~changed
    near = np.isin(measure, measure[changed, None] + np.array([-1, 0, 1]))
    if np.any(chance[near] > DOUBT):
        chance[near] = np.minimum(chance, _judged(score, spellings).chance)[near]
    return Suspicion(twin, chance)


def _judged(score: Score, spellings: Ints) -> Suspicion:
    found = []
    for each in exercise_tables(score.notes):
        own, signatures = spellings[each.rows], each.signatures(score.signatures) or ()
        found.append(_judged_alone(written_notes(each.notes, own, signatures), own))
    return Suspicion._make(map(np.concatenate, zip(*found, strict=True)))


def _judged_alone(notes: WrittenNotes, spellings: Ints) -> Suspicion:
    """By row. A tie's continuation is never suspected."""
    found = suspicion(notes, load("proofreading/surroundings"), load("proofreading/usage"))
    for ruled, right in (scale_spellings(notes), triad_spellings(notes)):
        found.chance[ruled] = wrong = right != notes.spelling[ruled]
        found.twin[ruled[wrong]] = right[wrong]
    for note, chord in hidden_leading_notes(notes):
        # Composers write it too, so the rule only doubts. The rest of the chord is not to blame.
        if found.chance[chord].max() <= MISTAKE:
            found.chance[chord[notes.spelling[chord] != notes.spelling[note]]] = 0
            found.chance[note] = (DOUBT + MISTAKE) / 2
            found.twin[note] = notes.spelling[note] + ENHARMONIC
    real = notes.row != NO_ROW
    twin, chance = spellings.copy(), np.zeros(len(spellings))
    twin[notes.row[real]], chance[notes.row[real]] = found.twin[real], found.chance[real]
    return Suspicion(twin, chance)


def _spares_the_player(score: Score, spellings: Ints, twin: Ints) -> Bools:
    """Whether only its part's transposition would make the twin a name such as E♯ or F𝄪."""
    assert score.spellings is not None
    to_page = np.zeros(len(spellings), np.int64)
    for part in score.tree.parts if any(score.transposing) else ():
        for head in (head for measure in part.measures for head in measure.heads):
            if head.row is not None and head.transposition.fifths:
                on_page = from_letter(head.letter, int(head.alter))
                to_page[head.row] = on_page - score.spellings[head.row]
    written, other = (abs(each + to_page - _D) for each in (spellings, twin))
    spares: Bools = (other > _PLAIN) & (other > written) & (other > abs(twin - _D))
    return spares
