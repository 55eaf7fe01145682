"""The tasks that have one right answer. What the model answer has, and the sheet lacks, is asked.

Each task's marker lists the items and names each slip. The teacher's rules price the slips here.
"""

from dataclasses import replace

import numpy as np

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.marking.homework.answers.dictation import mark_dictation
from spellwright.marking.homework.answers.fundamentals import mark_fundamentals
from spellwright.marking.homework.answers.labels import mark_labels
from spellwright.marking.homework.answers.paper import Paper
from spellwright.marking.homework.assignment import Assignment
from spellwright.marking.homework.given import given_checked, of_another_sheet
from spellwright.model.findings import Finding, Proofreading
from spellwright.model.notes import Ints
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming

_MARKERS = {
    "dictation": mark_dictation,
    "fundamentals": mark_fundamentals,
    "cadences": mark_labels,
    "non-chord-tones": mark_labels,
}


def mark_answers(
    score: Score, spellings: Ints, assignment: Assignment, reference: Score, naming: Naming
) -> Proofreading:
    """`spellings` are the student's, by row."""
    paper, rules = Paper(score, spellings, assignment, reference, naming), assignment.rules
    found = _MARKERS[assignment.task](paper)
    if not found.items:
        raise SpellwrightError(
            say("no-answers", "The model answer holds no answers to this task: check both.")
        )
    counted: dict[str, list[Finding]] = {"mistake": [], "doubt": [], "off": []}
    findings = (*found.mistakes, *found.doubts)
    for each in sorted(findings, key=lambda each: (each.measure, each.onset, each.staff)):
        weight = rules.slips[each.slip].weight if each.slip in rules.slips else "mistake"
        counted["doubt" if weight == "mistake" and each in found.doubts else weight].append(each)
    warnings, checked = found.warnings, found.checked
    if sheet := assignment.given:
        # In dictation one slip may move all that was given.
        changed = [] if assignment.task == "dictation" else paper.given.changed
        warnings += tuple(of_another_sheet(score, sheet, changed))
        checked += (given_checked(),)
    return replace(
        found,
        mistakes=tuple(counted["mistake"]),
        doubts=tuple(counted["doubt"]),
        notes=int(np.count_nonzero(reference.notes.struck)),
        warnings=warnings,
        checked=checked,
        weights=tuple(rules.weights.items()),
    )
