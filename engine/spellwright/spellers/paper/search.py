"""The exact search for the cheapest spelling of a bar, for many bars and keys at once.

A cell is one bar under one tariff. All cells advance together, one note a step. A state is the
set of spellings in force, as a bit mask, and three things keep the states few:

- A spelling that no later note of the bar could use is forgotten, and equal states merge.
- A spelling in force can save its own price once, and no more. So a state is dropped when it
  trails its cell's cheapest state by at least the price of the spellings that it alone holds.
- For the same reason a note never leaves a spelling in force for one that is no cheaper.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spellwright.analysis import Progress
from spellwright.notes import Bools, Ints
from spellwright.spellers.paper.bars import JOINED, changes
from spellwright.spellers.paper.costs import Tariff
from spellwright.spellers.paper.prices import BARRED, KIND_BITS, KINDS, WIDTH, Costs, Prices

# More states than this are split by cell, which bounds memory and keeps the arrays in cache.
_MOST_STATES = 12_000
# Progress is reported after about this many states, each step counting as at least _STEP_WORK.
_REPORT_WORK, _STEP_WORK = 40_000, 400
_SCRAMBLE = 0x1E3779B97F4A7C15
_link = np.frompyfunc(lambda path, spelling: (path, spelling), 2, 1)


@dataclass(frozen=True)
class Cells:
    bars: Sequence[bytes]
    tariffs: Sequence[Tariff]
    bar: Ints
    """For each cell, its place in `bars`."""
    tariff: Ints
    """For each cell, its place in `tariffs`."""


def cheapest_costs(cells: Cells, progress: Progress) -> NDArray[np.int32]:
    """Cells by cost components."""
    search = _Search(cells, traced=False)
    costs = np.empty((len(cells.bar), search.prices.components), dtype=np.int32)
    for finished, states in search.run(progress):
        costs[finished] = search.prices.unpack(states.cost)
    return costs


def cheapest_spellings(cells: Cells, progress: Progress) -> list[list[int]]:
    """For each cell, a spelling for each byte of its bar."""
    spellings: list[list[int]] = [[] for _ in cells.bar]
    for finished, states in _Search(cells, traced=True).run(progress):
        assert states.path is not None
        for cell, path in zip(finished, states.path, strict=True):
            while path:
                path, spelling = path
                spellings[cell].append(spelling)
            spellings[cell].reverse()
    return spellings


@dataclass(slots=True)
class _States:
    """Sorted by cell."""

    cell: Ints
    held: Ints
    """The spellings in force."""
    free: Ints
    """The same, and those frozen at the chord's start that its other notes may still use."""
    cost: Costs
    path: NDArray[Any] | None
    """Nested pairs, the latest spelling outermost, so that a dropped path frees itself."""

    def __getitem__(self, which: slice | Ints) -> "_States":
        path = None if self.path is None else self.path[which]
        return _States(self.cell[which], self.held[which], self.free[which], self.cost[which], path)


class _Search:
    def __init__(self, cells: Cells, traced: bool) -> None:
        self.traced = traced
        lengths = np.array([len(bar) for bar in cells.bars])
        self.prices = Prices(cells.tariffs, int(lengths.max()))
        text = np.frombuffer(b"".join(cells.bars), dtype=np.uint8)
        ends = np.cumsum(lengths)
        self.kind = (text % JOINED).astype(np.int64)
        self.rest_of_chord = _still_to_come(self.kind, np.flatnonzero(text < JOINED) + 1)
        self.rest_of_bar = _still_to_come(self.kind, ends)

        # Longest first, so that the cells that finish are always the last ones.
        self.order = np.argsort(-lengths[cells.bar], kind="stable")
        bar = cells.bar[self.order]
        self.length, self.start = lengths[bar], (ends - lengths)[bar]
        self.tariff = cells.tariff[self.order]

    def run(self, progress: Progress) -> Iterator[tuple[Ints, _States]]:
        """Yield cells as they finish, each with its one last state."""
        total, done, work = int(self.length.sum()), 0, 0
        for first in range(0, len(self.order), _MOST_STATES // 2):
            waiting = [(0, self._opening(first, first + _MOST_STATES // 2))]
            while waiting:
                step, states = waiting.pop()
                cell = states.cell
                if len(cell) > _MOST_STATES and cell[0] != cell[-1]:
                    half = np.searchsorted(cell, (cell[0] + cell[-1]) // 2, side="right")
                    waiting += [(step, states[half:]), (step, states[:half])]
                    continue
                done += int(cell[-1] - cell[0]) + 1
                work += len(cell) + _STEP_WORK
                if work > _REPORT_WORK:
                    work = 0
                    progress(done / total)
                states = self._advance(states, step)
                if self.length[cell[-1]] == step + 1:
                    going = np.count_nonzero(self.length[states.cell] > step + 1)
                    yield self.order[states.cell[going:]], states[going:]
                    states = states[:going]
                if len(states.cell):
                    waiting.append((step + 1, states))
        progress(1.0)

    def _opening(self, first: int, end: int) -> _States:
        cell = np.arange(first, min(end, len(self.order)))
        held = self.prices.signature[self.tariff[cell]]
        cost = np.zeros(len(cell), dtype=self.prices.always.dtype)
        path = np.full(len(cell), None) if self.traced else None
        return _States(cell, held, held, cost, path)

    def _advance(self, states: _States, step: int) -> _States:
        prices = self.prices
        at = self.start[states.cell] + step
        slot = self.tariff[states.cell] * KINDS + self.kind[at]
        worthwhile = prices.beaten_by.take(slot, axis=0) & (states.held | BARRED)[:, None] == 0
        worthwhile |= prices.bit.take(slot, axis=0) & states.free[:, None] != 0
        tried = np.flatnonzero(worthwhile)
        parent = tried // WIDTH
        choice = tried + WIDTH * (slot[parent] - parent)

        new, at, bit = states[parent], at[parent], prices.bit.take(choice)
        new.cost += prices.always.take(choice) + prices.counted.take(choice) * (new.free & bit == 0)
        new.held = (new.held & prices.other_letters.take(choice) | bit) & self.rest_of_bar[at]
        new.free = new.held | new.free & self.rest_of_chord[at]
        if len(parent) > new.cell[-1] - new.cell[0] + 1:
            kept = self._promising(new)
            kept = kept[_unrepeated(new[kept])]
            new, choice = new[kept], choice[kept]
        if new.path is not None:
            new.path = _link(new.path, prices.spelling.take(choice))
        return new

    def _promising(self, states: _States) -> Ints:
        leaders = _cheapest(states.cost, changes(states.cell))
        leader = leaders[states.cell - states.cell[0]]
        alone = states.held & ~states.held[leader] | states.free & ~states.free[leader]
        saving = self.prices.most_saved(self.tariff[states.cell], alone)
        promising = states.cost - states.cost[leader] < saving
        promising[leaders] = True
        return np.flatnonzero(promising)


def _unrepeated(states: _States) -> Ints:
    """The cheapest of each set of equal states."""
    # Sorting by a hash brings equal states together. A collision would only leave a repeat.
    scrambled = (states.held << 31 | states.free) * _SCRAMBLE >> 20 & (1 << 43) - 1
    order = np.argsort(states.cell - states.cell[0] << 43 | scrambled, kind="stable")
    differs = changes(states.cell) | changes(states.held[order]) | changes(states.free[order])
    return order[_cheapest(states.cost[order], differs)]


def _cheapest(cost: Costs, opens_group: Bools) -> Ints:
    """The first of the cheapest in each group."""
    group = np.cumsum(opens_group) - 1
    least = np.minimum.reduceat(cost, np.flatnonzero(opens_group))
    cheapest = np.flatnonzero(cost == least[group])
    return cheapest[changes(group[cheapest])]


def _still_to_come(kind: Ints, ends: Ints) -> Ints:
    """For each note, the spellings open to the notes after it, up to the next of `ends`."""
    remaining = np.repeat(ends, np.diff(ends, prepend=0)) - np.arange(len(kind)) - 1
    bits = np.roll(KIND_BITS[kind], -1) * (remaining > 0)
    reach = 1
    while reach < remaining.max():
        bits[:-reach] |= bits[reach:] * (remaining[:-reach] > reach)
        reach *= 2
    return bits
