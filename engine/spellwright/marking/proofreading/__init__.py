"""Judging a score with its own spelling as evidence. docs/proofreading.md gives the method."""

from dataclasses import replace
from functools import partial
from os import PathLike
from typing import get_args
from weakref import ref

import numpy as np

from spellwright.base.arguments import checked
from spellwright.base.errors import check_choice
from spellwright.base.sentences import say
from spellwright.marking.comparison import check_belonging
from spellwright.marking.homework.assignment import (
    BY_RULE,
    Assignment,
    Rules,
    Task,
    assignment_of,
    check_assignment,
)
from spellwright.marking.mended import MendedScore, corrected
from spellwright.marking.model_answer import against_model_answer
from spellwright.marking.proofreading.reasons import mended, reason
from spellwright.marking.proofreading.verdicts import Verdict, spelling_verdicts
from spellwright.model.analysis import Analysis
from spellwright.model.corrections import Corrections
from spellwright.model.findings import Finding, Pitch, Proofreading
from spellwright.model.notes import Ints
from spellwright.musicxml.own_task import version_of
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming


@checked
def proofread(
    score: Score,
    analysis: Analysis | None = None,
    reference: Score | None = None,
    *,
    naming: Naming = "auto",
    task: Task | None = None,
    given: Score | None = None,
    rules: str | PathLike[str] | Rules = "common",
) -> Proofreading:
    """The mistakes and doubts in a score as it is written, or against a model answer.

    With a `task` or a `given` sheet it is homework, and what was asked earns the points.
    `rules` is `common`, `strict` or a file of rules.

    Only the corrections are taken from `analysis`, so any speller's gives the same result. Without
    one they are those saved in the file, which a model answer or a task overrules. A corrected or
    kept note is never a finding of spelling.
    """
    check_choice("naming", naming, get_args(Naming))
    assignment = assignment_of(task, given, rules)
    if assignment and assignment.task == "fundamentals":
        assignment, reference = _own_version(score, assignment, reference)
    check_assignment(assignment, reference)
    if analysis is not None:
        check_belonging(score, analysis)
    saved = Corrections() if reference or assignment else score.corrections
    corrections = saved if analysis is None else analysis.corrections
    written = None if score.spellings is None else corrected(score, score.spellings, corrections)
    if reference is not None and assignment is None:
        found = against_model_answer(score, written, reference, corrections.spellings, naming)
        checked = say(
            "checked-model",
            "The notes, their spelling and their rhythm were compared with the model answer. "
            "Part-writing, numerals and figures were not checked.",
        )
        return replace(found, checked=(checked,))
    if assignment is None:
        return _spelling(score, written, corrections, naming)
    return _homework(score, written, corrections, assignment, reference, naming)


def _own_version(
    score: Score, assignment: Assignment, reference: Score | None
) -> tuple[Assignment, Score | None]:
    """Each student may have had another version of a drill, which its seed makes again."""
    from spellwright.marking.worksheets import sheet_and_key  # It imports this module.

    given = assignment.given
    if given and reference and version_of(given) == version_of(reference) == version_of(score):
        return assignment, reference
    made = sheet_and_key(score, given or reference)
    return (replace(assignment, given=made[0]), made[1]) if made else (assignment, reference)


def _homework(
    score: Score,
    written: Ints | None,
    corrections: Corrections,
    assignment: Assignment,
    reference: Score | None,
    naming: Naming,
) -> Proofreading:
    # Only homework needs these.
    from spellwright.marking.homework.answers import mark_answers
    from spellwright.marking.homework.marker import Marker, allowing
    from spellwright.spellers.analysing import analyse

    spellings = analyse(score, None, corrections).spellings if written is None else written
    if reference and assignment.task not in BY_RULE:
        return mark_answers(score, spellings, assignment, reference, naming)

    def by_rule(of: Score, spellings: Ints, corrections: Corrections) -> Proofreading:
        judged = assignment.task == "part-writing" and of.spellings is not None
        spelling = _spelling(of, spellings if judged else None, corrections, naming)
        return Marker(of, spellings, assignment, reference, naming).marked(spelling, corrections)

    found = by_rule(score, spellings, corrections)
    if reference is None or reference.spellings is None or not found.mistakes:
        return found
    sheet = assignment.given and ref(assignment.given)
    own = reference.notes.memo.get(
        (_homework, assignment.task, sheet, repr(assignment.rules), naming),
        partial(by_rule, reference, reference.spellings, Corrections()),
    )
    return allowing(score, found, reference, own)


def _spelling(
    score: Score, spellings: Ints | None, corrections: Corrections, naming: Naming
) -> Proofreading:
    if spellings is None:
        said = say(
            "nothing-to-proofread",
            "A MIDI file has no spelling of its own, so there is nothing to proofread.",
        )
        return Proofreading(warnings=(said,))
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
        checked=(
            say(
                "checked-spelling",
                "Only the spelling of the notes was checked: not whether they are the right notes, "
                "nor the part-writing, the numerals or the rhythm.",
            ),
        ),
    )
