"""Spelling under signatures that a speller does not know: very far ones, a staff's own, MIDI's."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import say
from spellwright.model.analysis import BY_ROW, Analysis, MeasureKeys, stage, unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Ints
from spellwright.model.reasons import Explanation, Option, Reasons
from spellwright.model.settings import Settings
from spellwright.musicxml import own_signatures
from spellwright.musicxml.score import Score
from spellwright.spellers.task import Spell, Task
from spellwright.theory import pitch
from spellwright.theory.keys import MOST_SHARPS, Key, playable, shifted
from spellwright.theory.pitch import ENHARMONIC


def spell_on_the_near_side(spell: Spell, task: Task) -> Analysis:
    """G♯ major is spelled as A♭ major, and then taken back."""
    if (
        task.signatures is None
        or (near := tuple(map(playable, task.signatures))) == task.signatures
    ):
        return spell(task)
    by_measure = np.subtract(task.signatures, near)
    by_row = by_measure[task.notes.measure[task.notes.struck_row]]
    home = int(by_measure[0]) if 2 * np.count_nonzero(by_measure) > len(near) else 0
    pins = replace(
        task.pins,
        spellings={
            row: int(_moved(np.array(spelling), -by_row[row]))
            for row, spelling in task.pins.spellings.items()
        },
        local_keys={
            at: _near(key, int(by_measure[at])) for at, key in task.pins.local_keys.items()
        },
        key=task.pins.key and _near(task.pins.key, home),
    )
    found = spell(replace(task, signatures=near, pins=pins))
    spellings = _moved(found.spellings, by_row)
    moves = spellings - found.spellings
    return replace(
        found,
        spellings=spellings,
        # Where the twin would need a triple sharp or flat, the unmoved name is the other choice.
        runners_up=None if found.runners_up is None else _twins(found, moves),
        key=shifted(found.key, home),
        find_keys=partial(_moved_keys, found, by_measure.tolist()),
        signatures=task.signatures,
        reasons=_MovedReasons(found.reasons, moves, by_measure),
    )


def _moved(spellings: Ints, shifts: Ints) -> Ints:
    moved = spellings + shifts
    return np.where((moved >= pitch.FLATTEST) & (moved <= pitch.SHARPEST), moved, spellings)


def _moved_keys(found: Analysis, shifts: list[int]) -> MeasureKeys:
    keys, rivals = found.local_keys, found.key_runners_up
    return found.measure_keys._replace(
        keys=tuple(map(shifted, keys, shifts)),
        runners_up=rivals and tuple(map(shifted, rivals, shifts)),
    )


def _twins(found: Analysis, moves: Ints) -> Ints:
    assert found.runners_up is not None
    moved = _moved(found.runners_up, moves)
    return np.where(moved == found.runners_up + moves, moved, found.spellings)


def _near(key: Key, shift: int) -> Key:
    return min(key, shifted(key, -shift), key=lambda twin: abs(twin.signature))


class _MovedReasons(NamedTuple):
    reasons: Reasons
    by_row: Ints
    by_measure: Ints

    def why_spelling(self, row: int) -> Explanation[int]:
        why, shift = self.reasons.why_spelling(row), int(self.by_row[row])
        winner, *others = (replace(each, choice=each.choice + shift) for each in why.options)
        usable = (each for each in others if pitch.FLATTEST <= each.choice <= pitch.SHARPEST)
        return replace(why, options=(winner, *usable))

    def why_key(self, measure: int) -> Explanation[Key]:
        why, shift = self.reasons.why_key(measure), int(self.by_measure[measure])
        options = (replace(each, choice=shifted(each.choice, shift)) for each in why.options)
        return replace(why, options=tuple(options))


def spell_by_staff(spell: Spell, task: Task, score: Score) -> Analysis:
    """The keys are those of all staves together.

    Where staves stand under different signatures, as in bitonal music, each group is spelled alone.
    """
    analysis = spell(task)
    if task.signatures is None:
        return analysis
    notes = task.notes
    groups: dict[tuple[int, ...], list[int]] = {}
    for staff, signatures in enumerate(own_signatures.by_staff(score)):
        groups.setdefault(signatures, []).append(staff)
    differing = np.any(np.array(list(groups)) != task.signatures, axis=0)
    for signatures, staves in groups.items():
        rows = np.isin(notes.staff[notes.struck_row], staves)
        taken = rows & differing[notes.measure[notes.struck_row]]
        if taken.any():
            alone = spell(_task_of(task, rows, signatures))
            analysis = _with_rows(analysis, alone, np.cumsum(rows) - 1, taken)
    named = own_signatures.named_notes(score)
    return _with_names(analysis, {r: s for r, s in named.items() if r not in task.pins.spellings})


def _task_of(task: Task, rows: Bools, signatures: tuple[int, ...]) -> Task:
    """`rows` holds whole tie chains."""
    table, new_row = task.notes.only(rows), np.cumsum(rows) - 1
    spellings = {int(new_row[row]): s for row, s in task.pins.spellings.items() if rows[row]}
    # Pinned keys are the score's, and would undo a staff's own signature.
    pins = task.pins if signatures == task.signatures else Corrections()
    pins = replace(pins, spellings=spellings)
    return replace(task, notes=table, signatures=signatures, pins=pins, progress=unwatched)


def _with_rows(analysis: Analysis, alone: Analysis, row_alone: Ints, taken: Bools) -> Analysis:
    columns = {
        name: np.where(taken, getattr(alone, name)[row_alone], getattr(analysis, name))
        for name in BY_ROW
        if getattr(analysis, name) is not None
    }
    others = {
        row: lambda row=row: alone.reasons.why_spelling(int(row_alone[row]))
        for row in np.flatnonzero(taken).tolist()
    }
    return replace(analysis, **columns, reasons=OtherReasons(analysis.reasons, others))


def _with_names(analysis: Analysis, named: Mapping[int, int]) -> Analysis:
    """No speller knows a signature such as B♭ E♭ F♯, so its notes are named afterwards."""
    changed = {row: name for row, name in named.items() if analysis.spellings[row] != name}
    if not changed:
        return analysis
    rows, names = list(changed), list(changed.values())
    values = (names, 1.0, analysis.spellings[rows], names)
    columns = {}
    for column, value in zip(BY_ROW, values, strict=True):
        if getattr(analysis, column) is not None:
            columns[column] = getattr(analysis, column).copy()
            columns[column][rows] = value
    others = {row: partial(_by_signature, name) for row, name in changed.items()}
    return replace(analysis, **columns, reasons=OtherReasons(analysis.reasons, others))


def _by_signature(name: int) -> Explanation[int]:
    reason = say("by-signature", "The staff’s signature gives this pitch its name.")
    return Explanation((), (Option(name, (), reason),), say("unweighed", "Nothing was weighed."))


class OtherReasons(NamedTuple):
    """An analysis's reasons, but for the rows that were spelled another way."""

    reasons: Reasons
    others: Mapping[int, Callable[..., Explanation[int]]]

    def why_spelling(self, row: int) -> Explanation[int]:
        return self.others[row]() if row in self.others else self.reasons.why_spelling(row)

    def why_key(self, measure: int) -> Explanation[Key]:
        return self.reasons.why_key(measure)


_LEEWAY = 1
"""A stated signature still fits an estimate that is one sharp or flat away, as in a modal tune."""
_FEWEST_SIGNS = ENHARMONIC - MOST_SHARPS - _LEEWAY
"""No signature with fewer is near the twin of another."""


def spell_on_stated_side(score: Score, task: Task, spell: Spell) -> Analysis:
    """Spell blind, and again under a MIDI file's signatures if the estimate took their other side.

    Sequencers write C major unasked, and a file is often transposed without its key event. So a
    stated signature is no evidence of the key: it only says on which side to write it.
    """
    stated, settings = score.stated_signatures, task.settings
    has_twin = any(abs(signature or 0) >= _FEWEST_SIGNS for signature in stated)
    if not has_twin or settings.published or task.pins.key:
        return spell(task)
    # Kept, so that a correction costs one run of the speller and never moves the side.
    known = score.notes.memo.get(spell_on_stated_side, dict[Settings, tuple[int, ...] | None])
    if settings not in known:
        blind = spell(replace(task, pins=Corrections(), progress=stage(task.progress, 0, 0.5)))
        known[settings] = _on_stated_side(blind.signatures, stated)
        if known[settings] is None and task.pins == Corrections():
            task.progress(1)
            return blind
        task = replace(task, progress=stage(task.progress, 0.5, 1))
    return spell(replace(task, signatures=known[settings]))


def _on_stated_side(
    estimated: tuple[int, ...], stated: tuple[int | None, ...]
) -> tuple[int, ...] | None:
    """The estimated signatures with some turned to the stated side, or None if none is."""
    turned: list[int] = []
    for own, pairs in groupby(zip(estimated, stated, strict=True), key=lambda pair: pair[0]):
        choices = [_side(own, signature) for _, signature in pairs]
        # The estimate may change a measure or two before or after the file does.
        made = [choice for choice in choices if choice is not None]
        usual = max(made, key=made.count) if 2 * len(made) >= len(choices) else own
        turned += [usual if choice is None else choice for choice in choices]
    return None if tuple(turned) == estimated else tuple(turned)


def _side(estimated: int, stated: int | None) -> int | None:
    """The signature to write, or None if the stated one does not fit on either side."""
    if stated is None:
        return None
    if abs(abs(estimated - stated) - ENHARMONIC) <= _LEEWAY:
        return stated
    return estimated if abs(estimated - stated) <= _LEEWAY else None
