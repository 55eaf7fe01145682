"""Spelling each exercise of a file by itself."""

from collections.abc import Sequence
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
    exercises = exercise_tables(task.notes)
    if exercises[0].notes is task.notes:
        return spell(task)
    found = []
    for at, each in enumerate(exercises):
        share = stage(task.progress, at / len(exercises), (at + 1) / len(exercises))
        own = (each.signatures(task.signatures), each.corrections(task.pins), share)
        found.append(spell(Task(each.notes, task.settings, *own)))
    spelled = [at for each in exercises for at in each.measures]
    latest = np.searchsorted(spelled, np.arange(len(task.notes.measures)), "right") - 1
    joined = _Joined(exercises, found, latest.clip(min=0).tolist())
    return replace(
        found[0],
        **{name: _in_a_row([getattr(each, name) for each in found]) for name in BY_ROW},
        signatures=task.signatures or joined.by_measure([each.signatures for each in found]),
        corrections=task.pins,
        find_keys=joined.measure_keys,
        reasons=joined,
    )


def _in_a_row(parts: Sequence[Any]) -> Any:
    if parts[0] is None:
        return None
    return sum(parts, ()) if isinstance(parts[0], tuple) else np.concatenate(parts)


class _Joined(NamedTuple):
    exercises: tuple[Exercise, ...]
    analyses: list[Analysis]
    latest: list[int]
    """By measure of the file: its place among those spelled. In a long silence, the last one's."""

    def by_measure(self, parts: Sequence[Any]) -> Any:
        whole = _in_a_row(parts)
        if isinstance(whole, tuple):
            return tuple(whole[at] for at in self.latest)
        return None if whole is None else whole[self.latest]

    def measure_keys(self) -> MeasureKeys:
        fields = zip(*(each.measure_keys for each in self.analyses), strict=True)
        return MeasureKeys._make(map(self.by_measure, fields))

    def why_spelling(self, row: int) -> Explanation[int]:
        at = sum(each.rows.stop <= row for each in self.exercises)
        return self.analyses[at].reasons.why_spelling(row - self.exercises[at].rows.start)

    def why_key(self, measure: int) -> Explanation[Key]:
        place = self.latest[measure]
        for each in self.analyses:
            if place < len(each.signatures):
                break
            place -= len(each.signatures)
        return each.reasons.why_key(place)
