"""Editions for beginners write G for F𝄪, whichever speller found the F𝄪."""

from dataclasses import replace
from functools import partial

import numpy as np

from spellwright.base.sentences import say
from spellwright.model.analysis import Analysis
from spellwright.model.notes import Ints
from spellwright.model.reasons import Explanation, Option, Reasons
from spellwright.musicxml import concert
from spellwright.musicxml.score import Score
from spellwright.spellers.signatures import OtherReasons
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
    others = {
        row: partial(_why_plain, analysis.reasons, row, int(spellings[row]))
        for row in np.flatnonzero(shifts).tolist()
    }
    reasons = OtherReasons(analysis.reasons, others)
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


def _why_plain(reasons: Reasons, row: int, spelling: int) -> Explanation[int]:
    why = reasons.why_spelling(row)
    unweighed = Option(spelling, ("",) * len(why.columns), "")
    plain = next((option for option in why.options if option.choice == spelling), unweighed)
    strict, *others = (option for option in why.options if option is not plain)
    won = say("no-doubles", "It is easier to read, and you asked for no double accidentals.")
    lost = say("strict", "It is the strict spelling, but needs a double accidental.")
    return replace(why, options=(replace(plain, reason=won), replace(strict, reason=lost), *others))
