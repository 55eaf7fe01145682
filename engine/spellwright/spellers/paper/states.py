"""One step of the search: from the states before a note to those worth keeping after it.

A state is the set of spellings in force, as a bit mask. Three exact rules keep the states few:

- A spelling that no later note of the staff measure could use is forgotten, and equal states merge.
- A spelling in force can save its own price once, and no more. So a state is dropped when it
  trails its cell's cheapest state by at least the price of the spellings that it alone holds.
- For the same reason a note never leaves a spelling in force for one that is no cheaper.

Nearly all of PSE's time is spent here, and `take` is quicker than indexing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spellwright.model.notes import Bools, Ints
from spellwright.spellers.paper.costs import CostModel, chromatic_spelling
from spellwright.spellers.paper.staff_measures import CHOICES, JOINED, SPELLINGS, changes
from spellwright.theory.keys import Key

Costs = NDArray[Any]
"""int64, or Python's integers for a staff measure so long that 64 bits could overflow."""

_KINDS, _WIDTH = len(CHOICES), max(map(len, CHOICES))
_PLACES = np.array(SPELLINGS)
_BITS = 1 << np.arange(len(SPELLINGS))
_OTHER_LETTERS = ((_PLACES[:, None] - _PLACES) % 7 != 0) @ _BITS
# Kinds by choices, padded to one width.
_CHOICE = np.array([(choices * _WIDTH)[:_WIDTH] for choices in CHOICES]) - SPELLINGS.start
_REAL = np.arange(_WIDTH) < np.array([len(choices) for choices in CHOICES])[:, None]
_KIND_BITS: Ints = np.bitwise_or.reduce(_BITS[_CHOICE], axis=1)

_HELD = len(SPELLINGS)
"""How far `States.held` lies above `States.free`, in the one integer that stores both."""
_FREE = (1 << _HELD) - 1
_RULED_OUT = 1 << len(SPELLINGS)
"""A bit that every state is taken to hold, so that a choice beaten by it is never tried."""
_SCRAMBLE = 0x1E3779B97F4A7C15
_link = np.frompyfunc(lambda path, spelling: (path, spelling), 2, 1)


@dataclass(slots=True)
class States:
    """The partial spellings that the search still follows, sorted by cell."""

    cell: Ints
    masks: Ints
    """`held` and `free`."""
    cost: Costs
    path: NDArray[Any] | None
    """Nested pairs, the latest spelling outermost, so that a dropped path frees itself."""

    @property
    def held(self) -> Ints:
        """The spellings in force."""
        return self.masks >> _HELD

    @property
    def free(self) -> Ints:
        """The same, and those frozen at the chord's start that its other notes may still use."""
        return self.masks & _FREE

    def __len__(self) -> int:
        return len(self.cell)

    def __getitem__(self, which: slice | Bools) -> "States":
        path = None if self.path is None else self.path[which]
        return States(self.cell[which], self.masks[which], self.cost[which], path)

    def take(self, at: Ints) -> "States":
        path = None if self.path is None else self.path.take(at)
        return States(self.cell.take(at), self.masks.take(at), self.cost.take(at), path)


class Prices:
    """Cost models as the search needs them: a bit for each spelling, one integer for each cost.

    The arrays have a row for each cost model and kind of note, and a column for each choice.
    """

    def __init__(self, cost_models: Sequence[CostModel], longest_staff_measure: int) -> None:
        self.components = len(cost_models[0].always)
        # A note adds at most 2 to a component (4 to the first), and so does each spelling saved.
        self._radix = 2 * (longest_staff_measure + len(SPELLINGS)) + 1
        fits = 2 * self._radix**self.components <= np.iinfo(np.int64).max
        self._units = np.array(
            [self._radix**power for power in reversed(range(self.components))],
            dtype=np.int64 if fits else object,
        )
        always = self._units @ np.array([cost_model.always for cost_model in cost_models])
        counted = self._units @ np.array([cost_model.counted for cost_model in cost_models])
        is_open = np.array([_open_choices(cost_model.scale_of) for cost_model in cost_models])
        bit = _BITS[_CHOICE] * is_open
        price = always[:, _CHOICE]
        no_dearer = (price[..., None, :] <= price[..., None]) & ~np.eye(_WIDTH, dtype=bool)
        beaten_by = np.where(is_open, (no_dearer * bit[..., None, :]).sum(axis=-1), _RULED_OUT)

        self.bit: Ints = bit.reshape(-1, _WIDTH)
        self.tests: Ints = np.array([self.bit.T, beaten_by.reshape(-1, _WIDTH).T], order="C")
        """By choice, then row: its bit, and the spellings that make it pointless when in force."""
        searches = any(cost_model.scale_of is None for cost_model in cost_models)
        self.only_choice: Ints | None = None if searches else np.flatnonzero(is_open)
        """By row, for PS13b."""
        self.price: Costs = np.stack([price, price + counted[:, _CHOICE]], axis=-1)
        """Uncounted, and counted."""
        self.spelling: Ints = np.tile(_PLACES[_CHOICE], (len(cost_models), 1))
        self.left: Ints = np.tile(_OTHER_LETTERS[_CHOICE] << _HELD | _FREE, (len(cost_models), 1))
        """What this choice leaves of `States.masks`: it displaces what was held on its letter."""
        signatures = np.array([cost_model.signature for cost_model in cost_models])
        self.signature: Ints = (abs(_PLACES - signatures[:, None] - 2) <= 3) @ _BITS
        """For each cost model, the spellings in force at the barline."""
        self._savings = [_subset_sums(counted[:, low : low + 8]) for low in (0, 8, 16, 24)]

    def most_saved(self, cost_model: Ints, spellings: Ints) -> Costs:
        """What it would cost to count each of these spellings once."""
        row, octets = cost_model << 8, spellings.astype("<u4").view(np.uint8)
        saved: Costs = self._savings[0].take(row + octets[::4])
        for byte in (1, 2, 3):
            saved += self._savings[byte].take(row + octets[byte::4])
        return saved

    def first_component(self, costs: Costs) -> Costs:
        first: Costs = costs // self._units[0]
        return first

    def unpack(self, costs: Costs) -> Costs:
        digits: Costs = costs[:, None] // self._units
        digits[:, 1:] %= self._radix
        return digits


def _subset_sums(prices: Costs) -> Costs:
    """For each row of up to 8 prices, the sum that each byte selects."""
    sums = np.zeros((len(prices), 256), dtype=prices.dtype)
    for bit in range(prices.shape[1]):
        sums[:, 1 << bit : 2 << bit] = sums[:, : 1 << bit] + prices[:, bit, None]
    return sums


@lru_cache(maxsize=64)
def _open_choices(scale_of: Key | None) -> Bools:
    is_open: Bools = _REAL.copy()
    if scale_of is not None:
        scale = np.array([chromatic_spelling(scale_of, midi) for midi in range(12)])
        is_open[:12] &= _PLACES[_CHOICE[:12]] == scale[:, None]
    return is_open


class Stepper:
    """Advances states by a note. Each cell has a `cost_model`, and a `start` within `text`."""

    def __init__(
        self, prices: Prices, text: bytes, staff_measure_ends: Ints, start: Ints, cost_model: Ints
    ) -> None:
        self._prices, self._start, self._cost_model = prices, start, cost_model
        notes = np.frombuffer(text, dtype=np.uint8)
        self._kind = (notes % JOINED).astype(np.int64)
        rest_of_chord = _still_to_come(self._kind, np.flatnonzero(notes < JOINED) + 1)
        self._usable = _still_to_come(self._kind, staff_measure_ends) << _HELD | rest_of_chord
        """For each note, the part of `States.masks` that a later note could use."""

    def opening(self, cells: Ints, traced: bool) -> States:
        held = self._prices.signature[self._cost_model[cells]]
        cost = np.zeros(len(cells), dtype=self._prices.price.dtype)
        path = np.full(len(cells), None) if traced else None
        return States(cells, held << _HELD | held, cost, path)

    def advance(self, states: States, step: int) -> States:
        # What depends on the cell alone is looked up once for all its states.
        cells = slice(states.cell[0], states.cell[-1] + 1)
        at, cost_model = self._start[cells] + step, self._cost_model[cells]
        row = (cost_model * _KINDS + self._kind.take(at)).take(states.cell - cells.start)
        new, choice = self._branched(states, row)

        cell, bit = new.cell - cells.start, self._prices.bit.take(choice)
        new.cost += self._prices.price.take(2 * choice + (new.masks & bit == 0))
        new.masks &= self._prices.left.take(choice)
        new.masks |= bit << _HELD
        new.masks &= self._usable.take(at).take(cell)
        new.masks |= new.held
        if new.path is not None:
            new.path = _link(new.path, self._prices.spelling.take(choice))
        del row, choice, bit  # What follows needs the most memory.
        if self._prices.only_choice is not None or changes(cell).all():
            return new
        return new.take(_unrepeated(new, cell, self._promising(new, cell, cost_model.take(cell))))

    def _branched(self, states: States, row: Ints) -> tuple[States, Ints]:
        """A state for each choice that is free or unbeaten, and that choice's place in `Prices`."""
        prices = self._prices
        if prices.only_choice is not None:
            return states.take(np.arange(len(states))), prices.only_choice.take(row)
        free, beaten = prices.tests.take(row, axis=2)
        free &= states.masks
        beaten &= states.held | _RULED_OUT
        worthwhile = np.empty((len(states), _WIDTH), dtype=bool)
        np.logical_or(free != 0, beaten == 0, out=worthwhile.T)
        del free, beaten
        tried = worthwhile.ravel().nonzero()[0]
        parent = tried // _WIDTH
        return states.take(parent), tried + _WIDTH * (row.take(parent) - parent)

    def _promising(self, states: States, cell: Ints, cost_model: Ints) -> Ints:
        """The cheapest state of each cell, and those that may yet overtake it."""
        leader = _cheapest(states.cost, cell).take(cell)
        alone = states.masks & ~states.masks.take(leader)
        saving = self._prices.most_saved(cost_model, (alone >> _HELD | alone) & _FREE)
        promising = states.cost - states.cost.take(leader) < saving
        promising |= leader == np.arange(len(leader))
        return promising.nonzero()[0]


def _unrepeated(states: States, cell: Ints, among: Ints) -> Ints:
    """The cheapest of each set of equal states, among some of them."""
    cell, masks = cell.take(among), states.masks.take(among)
    # Sorting by cell and a hash brings equal states together. A collision would only leave a
    # repeat. Each key ends in its own place, since `sort` is several times quicker than `argsort`.
    place_bits, cell_bits = len(among).bit_length(), int(cell[-1]).bit_length()
    scrambled = (masks * _SCRAMBLE & (1 << 63) - 1) >> cell_bits + place_bits << place_bits
    order = cell << 63 - cell_bits | scrambled | np.arange(len(among))
    order.sort()
    order &= (1 << place_bits) - 1
    among, differs = among.take(order), changes(cell) | changes(masks.take(order))
    return among.take(_cheapest(states.cost.take(among), differs.cumsum() - 1))


def _cheapest(cost: Costs, group: Ints) -> Ints:
    """The first of the cheapest in each group. The groups are sorted, and an empty one gets 0."""
    place_bits, dearest = len(cost).bit_length(), int(cost.max()) + 1
    if dearest.bit_length() + place_bits > 63:
        cost, dearest = np.unique(cost, return_inverse=True)[1], len(cost)
    least = np.full(group[-1] + 1, dearest << place_bits)
    np.minimum.at(
        least, group, cost.astype(np.int64, copy=False) << place_bits | np.arange(len(cost))
    )
    least &= (1 << place_bits) - 1
    return least


def _still_to_come(kind: Ints, ends: Ints) -> Ints:
    """For each note, the spellings open to the notes after it, up to the next of `ends`."""
    remaining = np.repeat(ends, np.diff(ends, prepend=0)) - np.arange(len(kind)) - 1
    bits = np.roll(_KIND_BITS[kind], -1) * (remaining > 0)
    reach = 1
    while reach < remaining.max():
        bits[:-reach] |= bits[reach:] * (remaining[:-reach] > reach)
        reach *= 2
    return bits
