"""Judging a score with its own spelling as evidence. docs/proofreading.md gives the method."""

from typing import get_args

import numpy as np

from spellwright.base.arguments import checked
from spellwright.base.errors import check_choice
from spellwright.base.sentences import say
from spellwright.marking.comparison import check_belonging
from spellwright.marking.mended import MendedScore, corrected
from spellwright.marking.model_answer import against_model_answer
from spellwright.marking.proofreading.reasons import mended, reason
from spellwright.marking.proofreading.verdicts import Verdict, spelling_verdicts
from spellwright.model.analysis import Analysis
from spellwright.model.corrections import Corrections
from spellwright.model.findings import Finding, Pitch, Proofreading
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming

NOTHING_TO_PROOFREAD = say(
    "nothing-to-proofread",
    "A MIDI file has no spelling of its own, so there is nothing to proofread.",
)


@checked
def proofread(
    score: Score,
    analysis: Analysis | None = None,
    reference: Score | None = None,
    *,
    naming: Naming = "english",
) -> Proofreading:
    """The mistakes and doubts in a score as it is written, or against a model answer.

    Only the corrections are taken from `analysis`, so any speller's gives the same result. Without
    one they are those saved in the file, which a model answer overrules. A corrected or kept note
    is never a finding.
    """
    check_choice("naming", naming, get_args(Naming))
    if analysis is not None:
        check_belonging(score, analysis)
    if reference is not None:
        own = Corrections() if analysis is None else analysis.corrections
        written = None if score.spellings is None else corrected(score, score.spellings, own)
        return against_model_answer(score, written, reference, own.spellings, naming)
    if score.spellings is None:
        return Proofreading(warnings=(NOTHING_TO_PROOFREAD,))
    corrections = score.corrections if analysis is None else analysis.corrections
    spellings = corrected(score, score.spellings, corrections)
    verdicts = spelling_verdicts(score, spellings)
    undecided = sorted(v for v in verdicts if v.row not in corrections.spellings)
    put_right = MendedScore(score, mended(spellings, undecided), corrections, naming)

    def finding(verdict: Verdict) -> Finding:
        notes, row = score.notes, verdict.row
        written = Pitch(int(spellings[row]), int(notes.midi[row]))
        return Finding(
            row=row,
            measure=int(notes.measure[row]),
            onset=float(notes.onset[row]),
            staff=int(notes.staff[row]),
            kind="spelling",
            written=written,
            right=verdict.right,
            reason=reason(put_right, written.spelling, verdict),
        )

    return Proofreading(
        mistakes=tuple(finding(verdict) for verdict in undecided if verdict.certain),
        doubts=tuple(finding(verdict) for verdict in undecided if not verdict.certain),
        notes=int(np.count_nonzero(score.notes.struck)),
    )
