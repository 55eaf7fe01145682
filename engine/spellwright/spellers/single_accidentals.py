"""Editions for beginners write G for F𝄪, whichever speller found the F𝄪."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import say
from spellwright.model.analysis import Analysis
from spellwright.model.notes import Ints
from spellwright.model.reasons import Explanation, Option, Reasons
from spellwright.musicxml import concert
from spellwright.musicxml.score import Score
from spellwright.theory import keys, pitch

_FLATTEST, _SHARPEST = pitch.from_letter("F", -1), pitch.from_letter("B", 1)


def without_doubles(score: Score, analysis: Analysis) -> Analysis:
    """No note is written with a double accidental, unless the user pinned it so."""
    first = score.notes.struck_row
    written = analysis.spellings - to_concert(score, analysis.signatures)[first]
    shifts = pitch.ENHARMONIC * ((written < _FLATTEST).astype(np.int64) - (written > _SHARPEST))
    shifts[np.isin(first, list(analysis.corrections.spellings))] = 0
    spellings, runners_up = analysis.spellings + shifts, analysis.runners_up
    if runners_up is not None:
        runners_up = np.where(shifts != 0, analysis.spellings, runners_up)
    reasons = _SingleAccidentalReasons(analysis.reasons, spellings, shifts)
    return replace(analysis, spellings=spellings, runners_up=runners_up, reasons=reasons)


def to_concert(score: Score, signatures: tuple[int, ...]) -> Ints:
    """By row: the fifths from what the player reads to concert pitch."""
    fifths = np.zeros(len(score.notes), np.int64)
    for part in score.tree.parts:
        for measure, signature in zip(part.measures, signatures, strict=False):
            for head in measure.heads:
                if head.row is not None and head.transposition.fifths:
                    own = measure.fifths(head.staff)
                    if signatures != score.signatures:
                        own = keys.playable(signature - head.transposition.fifths)
                    fifths[head.row] = concert.fifths_to_concert(head, own, signature)
    return fifths


class _SingleAccidentalReasons(NamedTuple):
    strict: Reasons
    spellings: Ints
    shifts: Ints

    def why_spelling(self, row: int) -> Explanation[int]:
        why = self.strict.why_spelling(row)
        if not self.shifts[row]:
            return why
        spelling = int(self.spellings[row])
        unweighed = Option(spelling, ("",) * len(why.columns), "")
        plain = next((option for option in why.options if option.choice == spelling), unweighed)
        strict, *others = (option for option in why.options if option is not plain)
        options = (
            replace(
                plain,
                reason=say(
                    "no-doubles", "It is easier to read, and you asked for no double accidentals."
                ),
            ),
            replace(
                strict,
                reason=say("strict", "It is the strict spelling, but needs a double accidental."),
            ),
        )
        return replace(why, options=(*options, *others))

    def why_key(self, measure: int) -> Explanation[keys.Key]:
        return self.strict.why_key(measure)
