"""PSE and PS13b, by Augustin Bouquillard and Florent Jacquemard (arXiv 2402.10247)."""

from functools import partial

import numpy as np

from spellwright.model.analysis import Analysis, MeasureKeys, stage
from spellwright.model.notes import Floats, Ints, NoteTable
from spellwright.spellers.paper import modes, passing
from spellwright.spellers.paper.reasons import PaperReasons
from spellwright.spellers.paper.tables import Method, Solution, solve
from spellwright.spellers.task import Task
from spellwright.theory.keys import Key, number_of, playable


def spell_pse(task: Task) -> Analysis:
    """The spelling with the fewest accidentals, found by an exact search of each measure.

    >>> from spellwright import Settings
    >>> print(spell_pse(Task(table_of("D#4 G4 G#4 A#4 | D5 D#5:3"), Settings())).key)
    Eb major
    """
    return _analyse(task, searches=True)


def spell_ps13b(task: Task) -> Analysis:
    """PSE's tables without the search. Each note comes from a key's chromatic scale."""
    return _analyse(task, searches=False)


def _analyse(task: Task, *, searches: bool) -> Analysis:
    notes, pins, published = task.notes, task.pins, task.settings.published
    # The reasons outlive the task, and must not keep whoever watched it alive.
    method = Method(Task(notes, task.settings, task.signatures, pins), searches)
    staves = _staves(notes)
    # Staves spelled apart have keys of their own. The fullest, read last, speaks for the piece.
    groups = sorted(staves.values(), key=len) if published else [np.arange(len(notes))]

    searched = np.empty(len(notes), dtype=np.int64)
    # A passing-note rule must not undo a pin, nor give one pitch class of a chord two names.
    fixed = np.isin(notes.struck_row, list(pins.spellings))
    solutions: dict[int, Solution] = {}
    done, reading_progress = 0, stage(task.progress, 0, 0.98)
    for rows in groups:
        share = stage(reading_progress, done / len(notes), (done + len(rows)) / len(notes))
        solution, table = solve(method, rows, share)
        searched[solution.staff_measures.rows] = solution.spellings
        fixed[solution.staff_measures.rows] |= solution.staff_measures.doubled
        solutions |= dict.fromkeys([int(notes.staff[rows[0]])] if published else staves, solution)
        done += len(rows)
    searched[list(pins.spellings)] = list(pins.spellings.values())

    rewritten: dict[int, passing.Rewritten] = {}
    for rows in staves.values():
        reading_progress(1)
        rewritten |= passing.rewrite(rows, notes.midi, searched, fixed)
    spellings = searched.copy()
    spellings[list(rewritten)] = [spelling for spelling, _ in rewritten.values()]
    spellings = spellings[notes.struck_row]

    key = _opening_key(task, solution)
    local_keys = tuple(solution.key_set.keys[place] for place in solution.local_keys)
    if not published:
        key, local_keys = modes.correct(task, key, local_keys, stage(task.progress, 0.98, 1))
    task.progress(1.0)
    return Analysis(
        settings=task.settings,
        spellings=spellings,
        key=key,
        signatures=task.signatures or (playable(key.signature),) * len(notes.measures),
        corrections=pins,
        find_keys=partial(MeasureKeys, local_keys, _key_fit(table, solution.key_set.keys)),
        reasons=PaperReasons(method, solutions, solution, table, rewritten, local_keys),
        before_rewrite=searched[notes.struck_row],
        staff_keys={s: _opening_key(task, solutions[s]) for s in staves} if published else None,
    )


def _staves(notes: NoteTable) -> dict[int, Ints]:
    """The rows of each staff that has any."""
    rows = np.argsort(notes.staff, kind="stable")
    staves, starts = np.unique(notes.staff[rows], return_index=True)
    return dict(zip(staves.tolist(), np.split(rows, starts[1:]), strict=True))


def _opening_key(task: Task, solution: Solution) -> Key:
    return task.pins.key or solution.keys_at(task.notes.measure[0])[0]


def _key_fit(table: Ints, keys: tuple[Key, ...]) -> Floats:
    """The first table's weights, from 1 for a measure's lightest key to 0 for its heaviest."""
    weight = np.full((len(table), 24), np.inf)
    for place, key in enumerate(keys):
        column = weight[:, number_of(key)]
        np.minimum(column, table[:, place, 0], out=column)
    lighter = weight.max(axis=1, keepdims=True) - weight
    fit: Floats = lighter / np.maximum(lighter.max(axis=1, keepdims=True), 1)
    return fit
