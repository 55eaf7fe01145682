"""Spelling each exercise of a file by itself."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from spellwright.model.analysis import BY_ROW, Analysis, MeasureKeys, stage
from spellwright.model.reasons import Explanation
from spellwright.music.exercises import Exercise, exercise_tables
from spellwright.spellers.task import Spell, Task
from spellwright.theory.keys import Key


def spell_by_exercise(spell: Spell, task: Task) -> Analysis:
    """The key of the piece is that of the first."""
    if len(exercises := exercise_tables(task.notes)) == 1:
        return spell(task)
    found = []
    for at, each in enumerate(exercises):
        share = stage(task.progress, at / len(exercises), (at + 1) / len(exercises))
        own = (each.signatures(task.signatures), each.corrections(task.pins), share)
        found.append(spell(Task(each.notes, task.settings, *own)))
    joined = _Joined(exercises, found)
    return replace(
        found[0],
        **{name: _in_a_row([getattr(each, name) for each in found]) for name in BY_ROW},
        signatures=_in_a_row([each.signatures for each in found]),
        corrections=task.pins,
        find_keys=joined.measure_keys,
        reasons=joined,
    )


def _in_a_row(parts: list[Any]) -> Any:
    if parts[0] is None:
        return None
    return sum(parts, ()) if isinstance(parts[0], tuple) else np.concatenate(parts)


class _Joined(NamedTuple):
    exercises: tuple[Exercise, ...]
    analyses: list[Analysis]

    def measure_keys(self) -> MeasureKeys:
        fields = zip(*(each.measure_keys for each in self.analyses), strict=True)
        return MeasureKeys._make(_in_a_row(list(parts)) for parts in fields)

    def why_spelling(self, row: int) -> Explanation[int]:
        at = sum(each.rows.stop <= row for each in self.exercises)
        return self.analyses[at].reasons.why_spelling(row - self.exercises[at].rows.start)

    def why_key(self, measure: int) -> Explanation[Key]:
        at = sum(each.measures.stop <= measure for each in self.exercises)
        return self.analyses[at].reasons.why_key(measure - self.exercises[at].measures.start)
