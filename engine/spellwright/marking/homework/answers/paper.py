"""A student's answer beside the sheet and the model answer, as each task's marker sees it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spellwright.marking.comparison import spellings_of_reference
from spellwright.marking.homework.assignment import Assignment
from spellwright.marking.homework.given import Given, given_in
from spellwright.model.findings import Finding, Item
from spellwright.model.notes import Ints
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming

WORTH = 1.0
"""Of a question, a label, and both the pitch and the rhythm of a note."""


@dataclass(frozen=True, eq=False)
class Paper:
    """`spellings` are the student's, by row."""

    score: Score
    spellings: Ints
    assignment: Assignment
    reference: Score
    naming: Naming

    @cached_property
    def given(self) -> Given:
        """In the student's score."""
        return self._given_in(self.score, self.spellings)

    @cached_property
    def given_in_model(self) -> set[int]:
        return self._given_in(self.reference, spellings_of_reference(self.reference)).rows

    def charged(self, finding: Finding, slip: str, *items: Item, most: float = np.inf) -> Finding:
        """The items share the slip's cost."""
        cost = min(self.assignment.rules.slips[slip].cost, most) / len(items)
        return replace(finding, slip=slip, costs=tuple((item, cost) for item in items))

    def _given_in(self, score: Score, spellings: Ints) -> Given:
        sheet = self._staying
        return given_in(score, spellings, sheet, self.naming) if sheet else Given(set(), [])

    @cached_property
    def _staying(self) -> Score | None:
        """The sheet without the notes that the model answer changes, as by adding a sharp."""
        if (sheet := self.assignment.given) is None or sheet.spellings is None:
            return sheet
        rows = given_in(sheet, sheet.spellings, self.reference, self.naming).rows
        kept = np.isin(sheet.notes.struck_row, list(rows))
        return replace(sheet, notes=sheet.notes.only(kept), spellings=sheet.spellings[kept])


def losing(finding: Finding, *items: Item) -> Finding:
    """It takes all that they are worth, whatever the rules: an untouched sheet gets 0."""
    return replace(finding, costs=tuple((item, WORTH) for item in items))
