"""The paper's four steps, for staves that share their keys."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spellwright.model.analysis import Progress, stage
from spellwright.model.notes import Bools, Ints
from spellwright.spellers.paper import local_keys
from spellwright.spellers.paper.costs import CostModel, first_cost_model, second_cost_model
from spellwright.spellers.paper.local_keys import KeySet
from spellwright.spellers.paper.scales import either_mode, keys_of
from spellwright.spellers.paper.search import Cells, cheapest_costs, cheapest_spellings
from spellwright.spellers.paper.staff_measures import StaffMeasures, changes, read_staff_measures
from spellwright.spellers.task import Task
from spellwright.theory.keys import KEYS, MOST_SHARPS, Key, key_of, number_of

_MOST_CANDIDATES = 8
"""Where nothing is tonal every row is close, and each candidate costs a row of the second table."""


@dataclass(frozen=True)
class Method:
    """A task, and which of the paper's two algorithms is to solve it."""

    task: Task
    searches: bool
    """PSE searches; PS13b takes each spelling from a chromatic scale."""

    def margin(self, note_count: int) -> float:
        """How much heavier than the lightest a candidate's row of the first table may be.

        The paper's text admits only ties, but its example of PSE admits 5 more for 813 notes.
        """
        return note_count / 100 if self.searches else 0

    def costs_like(self, key: Key) -> Key:
        """In PSE's first table a church mode has the row of the major key with its notes."""
        return key_of(key.signature, "major") if key.church_mode and self.searches else key

    def first_cost_model(self, key: Key) -> CostModel:
        return first_cost_model(key, None if self.searches else key)

    def second_cost_model(self, key: Key, local: Key) -> CostModel:
        settings = self.task.settings
        scale_of = None if self.searches else key if settings.published else local
        return second_cost_model(key, local, settings.ordering, scale_of)


@dataclass(frozen=True)
class Candidates:
    """The global keys that may be assumed in each measure."""

    keys: Ints
    """Measures by candidates, the likeliest first."""
    opens_stretch: Bools
    """True for the first measure of each stretch that has a global key of its own."""


@dataclass(frozen=True)
class Solution:
    """The winning row of the second table. Keys are by measure, as places in `key_set.keys`."""

    staff_measures: StaffMeasures
    key_set: KeySet
    global_keys: Ints
    local_keys: Ints
    previous_keys: Ints
    """The key that each measure's distance was taken from."""
    spellings: Ints
    """For each of `staff_measures.rows`."""

    def keys_at(self, measure: int) -> tuple[Key, Key]:
        """The global and the local key."""
        keys = self.key_set.keys
        return keys[self.global_keys[measure]], keys[self.local_keys[measure]]


def solve(method: Method, rows: Ints, progress: Progress) -> tuple[Solution, Ints]:
    """Spell some rows. Also return their first table, as measures by keys by components.

    These notes print two sharps in C major, and none in D major:

    >>> from spellwright import Settings
    >>> method = Method(Task(table_of("D4 F#4 A4 C#5"), Settings()), searches=True)
    >>> _, table = solve(method, np.arange(4), lambda share: None)
    >>> [int(table[0, KEYS.index(Key(tonic, "major")), 0]) for tonic in (0, 2)]
    [2, 0]
    """
    task = method.task
    key_set = local_keys.key_set_of(keys_in_play(task))
    staff_measures = read_staff_measures(task.notes, rows, task.pins.spellings)
    table = first_table(method, staff_measures, key_set.keys, stage(progress, 0, 0.75))
    candidates = global_candidates(task, key_set.keys, table, method.margin(len(rows)))
    sounding = np.bincount(staff_measures.measure, minlength=len(table)) > 0
    local = local_keys.choose(
        key_set,
        local_keys.cost_ranks(table),
        sounding,
        candidates.keys,
        candidates.opens_stretch,
        task.pins.local_keys,
        stage(progress, 0.75, 0.8),
    )
    winner = _best_rows(
        method, staff_measures, key_set.keys, candidates, local, stage(progress, 0.8, 0.93)
    )
    measures = np.arange(len(table))
    assumed, local = candidates.keys[measures, winner], local[measures, winner]

    cells, cell_of_staff_measure = _second_cells(
        method, staff_measures, key_set.keys, assumed[:, None], local[:, None]
    )
    paths = cheapest_spellings(cells, stage(progress, 0.93, 1))
    starts = np.cumsum([0, *map(len, paths)])
    spellings = np.concatenate(paths)[
        starts[cell_of_staff_measure[staff_measures.staff_measure, 0]] + staff_measures.step
    ]
    previous = np.where(candidates.opens_stretch, assumed, np.roll(local, 1))
    return Solution(staff_measures, key_set, assumed, local, previous, spellings), table


def first_table(
    method: Method, staff_measures: StaffMeasures, keys: tuple[Key, ...], progress: Progress
) -> Ints:
    """Each staff has its own staff measures, and their costs are added up by measure."""
    notes = method.task.notes
    # The columns are kept by staff measure, since a pin changes few of them.
    solved: dict[bytes, NDArray[np.int32]]
    solved = notes.memo.get((first_table, method.searches, keys), dict)
    if new := [each for each in staff_measures.distinct if each not in solved]:
        alike = [method.costs_like(key) for key in keys]
        rows = list(dict.fromkeys(alike))
        cost_models = [method.first_cost_model(key) for key in rows]
        cells = Cells(new, cost_models, *np.divmod(np.arange(len(new) * len(rows)), len(rows)))
        costs = cheapest_costs(cells, progress).reshape(len(new), len(rows), -1)
        solved.update(zip(new, costs[:, list(map(rows.index, alike))], strict=True))
    columns = np.array([solved[staff_measure] for staff_measure in staff_measures.distinct])
    return _add_by_measure(staff_measures, columns, staff_measures.content, len(notes.measures))


def keys_in_play(task: Task) -> tuple[Key, ...]:
    """Those of the settings, then any others that the kept signatures or the pins call for."""
    kept = [
        key for signature in sorted(set(task.signatures or ())) for key in either_mode(signature)
    ]
    pinned = [key for key in (task.pins.key, *task.pins.local_keys.values()) if key]
    return tuple(dict.fromkeys([*keys_of(task.settings.scales), *kept, *pinned]))


def global_candidates(task: Task, keys: tuple[Key, ...], table: Ints, margin: float) -> Candidates:
    """The keys whose rows of the first table weigh within `margin` of the lightest."""
    if task.signatures is not None:
        return _under_signatures(task, task.signatures, keys)
    pinned = task.pins.key
    chosen = [keys.index(pinned)] if pinned else _lightest(task, table.sum(axis=0), margin)
    return Candidates(np.tile(chosen, (len(table), 1)), np.arange(len(table)) == 0)


def _lightest(task: Task, totals: Ints, margin: float) -> list[int]:
    rows = sorted(range(len(KEYS)), key=lambda row: (*totals[row], abs(KEYS[row].signature)))
    if not task.settings.published:
        # A reader expects G♯ minor, not A♭ minor, and its neighbours on both sides are at hand.
        rows = [row for row in rows if abs(KEYS[row].signature) < MOST_SHARPS]
    close: dict[int, int] = {}
    for row in rows:
        if totals[row, 0] <= totals[rows[0], 0] + margin:
            # Enharmonic keys are one candidate, on the side that the first table prefers.
            close.setdefault(number_of(KEYS[row]), row)
    return list(close.values())[:_MOST_CANDIDATES]


def _under_signatures(task: Task, signatures: tuple[int, ...], keys: tuple[Key, ...]) -> Candidates:
    pairs = {signature: either_mode(signature) for signature in set(signatures)}
    if pinned := task.pins.key:
        # A key that no signature of the file names, as in a Dorian score, rules the opening one.
        opening = signatures[task.notes.measure[0]]
        pairs[pinned.signature if pinned.signature in pairs else opening] = pinned, pinned
    places = {signature: [keys.index(key) for key in pair] for signature, pair in pairs.items()}
    return Candidates(np.array([places[k] for k in signatures]), changes(np.array(signatures)))


def _best_rows(
    method: Method,
    staff_measures: StaffMeasures,
    keys: tuple[Key, ...],
    candidates: Candidates,
    local: Ints,
    progress: Progress,
) -> Ints:
    """For each measure, the candidate whose row of the second table is cheapest in its stretch."""
    if local.shape[1] == 1:
        return np.zeros(len(local), dtype=np.int64)
    cells, cell_of_staff_measure = _second_cells(
        method, staff_measures, keys, candidates.keys, local
    )
    table = _add_by_measure(
        staff_measures, cheapest_costs(cells, progress), cell_of_staff_measure, len(local)
    )
    totals = np.add.reduceat(table, np.flatnonzero(candidates.opens_stretch))
    by_cost = np.lexsort(np.moveaxis(totals, -1, 0)[::-1])
    best: Ints = by_cost[np.cumsum(candidates.opens_stretch) - 1, 0]
    return best


def _second_cells(
    method: Method, staff_measures: StaffMeasures, keys: tuple[Key, ...], assumed: Ints, local: Ints
) -> tuple[Cells, Ints]:
    """The distinct cells of the second table, and each staff measure's cell by candidate."""
    pairs, pair = np.unique(assumed * len(keys) + local, return_inverse=True)
    cost_models = [
        method.second_cost_model(keys[n // len(keys)], keys[n % len(keys)]) for n in pairs
    ]
    wanted = (
        staff_measures.content[:, None] * len(pairs)
        + pair.reshape(local.shape)[staff_measures.measure]
    )
    distinct, cell = np.unique(wanted, return_inverse=True)
    cells = Cells(staff_measures.distinct, cost_models, *np.divmod(distinct, len(pairs)))
    return cells, cell.reshape(wanted.shape)


def _add_by_measure(
    staff_measures: StaffMeasures, costs: NDArray[np.int32], of_staff_measure: Ints, measures: int
) -> Ints:
    table = np.zeros((measures, *costs[of_staff_measure[0]].shape), dtype=np.int64)
    # A measure occurs once within a run of rising measures, so no cost is lost to a repeat.
    for run in np.split(
        np.arange(len(of_staff_measure)), np.flatnonzero(np.diff(staff_measures.measure) <= 0) + 1
    ):
        table[staff_measures.measure[run]] += costs[of_staff_measure[run]]
    return table
