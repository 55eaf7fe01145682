"""The exact search for the cheapest spelling of a staff measure, for many cells at once.

A cell is one staff measure under one cost model. All cells advance together, one note a step. A
cell whose states grow too many is put aside, and searched afterwards with lower bounds on the rest
of its staff measure. The states differ from step to step, so `chain.best_path` cannot serve.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spellwright.model.analysis import Progress
from spellwright.model.notes import Ints
from spellwright.spellers.paper.costs import CostModel
from spellwright.spellers.paper.lower_bounds import LowerBounds
from spellwright.spellers.paper.staff_measures import changes
from spellwright.spellers.paper.states import Prices, States, Stepper

# More states than this are split by cell, which bounds memory and keeps the arrays in cache.
_MOST_STATES = 16_000
# With more states than this, a cell is quicker to search with lower bounds.
_CROWDED = 1_000
_CELLS_BOUNDED_TOGETHER = 32
# Progress is reported after about this many states, each step counting as at least _STEP_WORK.
_REPORT_WORK, _STEP_WORK = 40_000, 1_000


@dataclass(frozen=True)
class Cells:
    """The searches to run: each is one staff measure under one cost model."""

    staff_measures: Sequence[bytes]
    cost_models: Sequence[CostModel]
    staff_measure: Ints
    """For each cell, its place in `staff_measures`."""
    cost_model: Ints
    """For each cell, its place in `cost_models`."""


def cheapest_costs(cells: Cells, progress: Progress) -> NDArray[np.int32]:
    """Cells by cost components."""
    search = _Search(cells, progress, traced=False)
    costs = np.empty((len(cells.staff_measure), search.prices.components), dtype=np.int32)
    for finished, states in search.run():
        costs[finished] = search.prices.unpack(states.cost)
    return costs


def cheapest_spellings(cells: Cells, progress: Progress) -> list[list[int]]:
    """For each cell, a spelling for each byte of its staff measure.

    >>> from spellwright.spellers.paper.costs import first_cost_model
    >>> from spellwright.theory.keys import Key
    >>> from spellwright.theory.pitch import ascii_name
    >>> in_e_flat, only = first_cost_model(Key(-3, "major"), None), np.array([0])
    >>> cells = Cells([bytes([3, 6, 10])], [in_e_flat], only, only)
    >>> list(map(ascii_name, cheapest_spellings(cells, lambda share: None)[0]))
    ['Eb', 'Gb', 'Bb']
    """
    spellings: list[list[int]] = [[] for _ in cells.staff_measure]
    for finished, states in _Search(cells, progress, traced=True).run():
        assert states.path is not None
        for cell, path in zip(finished, states.path, strict=True):
            while path:
                path, spelling = path
                spellings[cell].append(spelling)
            spellings[cell].reverse()
    return spellings


class _Search:
    """Numbers the cells from the longest staff measure down, so the last finish first."""

    def __init__(self, cells: Cells, progress: Progress, traced: bool) -> None:
        self.cells, self.progress, self.traced = cells, progress, traced
        lengths = np.array([len(staff_measure) for staff_measure in cells.staff_measures])
        ends = np.cumsum(lengths)
        self.order = np.argsort(-lengths[cells.staff_measure], kind="stable")
        self.staff_measure, self.cost_model = (
            cells.staff_measure[self.order],
            cells.cost_model[self.order],
        )
        self.length = lengths[self.staff_measure]
        self.prices = Prices(cells.cost_models, int(lengths.max()))
        start = (ends - lengths)[self.staff_measure]
        self.stepper = Stepper(
            self.prices, b"".join(cells.staff_measures), ends, start, self.cost_model
        )
        self.crowded: defaultdict[int, list[int]] = defaultdict(list)
        self.steps, self.steps_done, self.share, self.work = int(self.length.sum()), 0, 0.0, 0

    def run(self) -> Iterator[tuple[Ints, States]]:
        """Yield cells as they finish, by the caller's numbers, each with its one last state."""
        for cells in _batches(np.arange(len(self.order)), _MOST_STATES // 2):
            yield from self._together(cells)
        for crowded in self.crowded.values():
            for cells in _batches(np.sort(crowded), _CELLS_BOUNDED_TOGETHER):
                yield from self._with_bounds(cells)
        self.progress(1.0)

    def _together(self, cells: Ints) -> Iterator[tuple[Ints, States]]:
        waiting = [(0, self.stepper.opening(cells, self.traced))]
        while waiting:
            step, states = waiting.pop()
            cell = states.cell
            if len(cell) > _MOST_STATES and cell[0] != cell[-1]:
                half = np.searchsorted(cell, (cell[0] + cell[-1]) // 2, side="right")
                waiting += [(step, states[half:]), (step, states[:half])]
                continue
            states = self._advance(states, step)
            if self.length[cell[-1]] == step + 1:
                going = np.count_nonzero(self.length[states.cell] > step + 1)
                yield self.order[states.cell[going:]], states[going:]
                states = states[:going]
            states = self._uncrowded(states, step + 1)
            if len(states):
                waiting.append((step + 1, states))

    def _uncrowded(self, states: States, steps_taken: int) -> States:
        cell = states.cell
        overflowing = cell[_CROWDED:][cell[_CROWDED:] == cell[:-_CROWDED]]
        if not len(overflowing):
            return states
        for crowded in overflowing[changes(overflowing)].tolist():
            self.crowded[self.staff_measure[crowded]].append(crowded)
            self.steps += steps_taken
        return states[~np.isin(cell, overflowing)]

    def _with_bounds(self, cells: Ints) -> Iterator[tuple[Ints, States]]:
        """Keep only the states that can end within `slack` of the bound. Widen it if none does."""
        staff_measure, slack = self.cells.staff_measures[self.staff_measure[cells[0]]], 0
        while len(cells):
            bounds = LowerBounds(
                staff_measure,
                [self.cells.cost_models[n] for n in self.cost_model[cells]],
                self._report,
            )
            states = self.stepper.opening(cells, self.traced)
            limit = bounds.least(np.arange(len(cells)), states.held, states.free) + slack
            for step in range(len(staff_measure)):
                states = self._advance(states, step)
                bounds.advance()
                place = np.searchsorted(cells, states.cell)
                ahead = bounds.least(place, states.held, states.free)
                states = states[self.prices.first_component(states.cost) + ahead <= limit[place]]
                if not len(states):
                    break
            yield self.order[states.cell], states
            cells, slack = np.setdiff1d(cells, states.cell), 2 * slack + 1
            self.steps += len(cells) * len(staff_measure)

    def _advance(self, states: States, step: int) -> States:
        self.steps_done += int(np.count_nonzero(changes(states.cell)))
        self.work += len(states) + _STEP_WORK
        if self.work > _REPORT_WORK:
            self._report()
        return self.stepper.advance(states, step)

    def _report(self) -> None:
        self.work, self.share = 0, max(self.share, self.steps_done / self.steps)
        self.progress(self.share)


def _batches(cells: Ints, size: int) -> Iterator[Ints]:
    return (cells[first : first + size] for first in range(0, len(cells), size))
