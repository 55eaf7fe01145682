"""The global keys that the second table chooses between."""

from dataclasses import dataclass

import numpy as np

from spellwright.notes import Bools, Ints
from spellwright.spellers.paper.bars import changes
from spellwright.spellers.task import Task
from spellwright.theory.keys import KEYS, Key, key_of

# A row of the first table is a candidate when it weighs at most this much more than the lightest.
_TOLERANCE = 0.25
# Where nothing is tonal every row is close, and each candidate costs a row of the second table.
_MOST = 8


@dataclass(frozen=True)
class Candidates:
    keys: Ints
    """Measures by candidates, the likeliest first."""
    opens_stretch: Bools
    """True for the first measure of each stretch that has a global key of its own."""


def keys_in_play(task: Task) -> tuple[Key, ...]:
    """The paper's 30 keys, then any others that the kept signatures or the pins call for."""
    kept = [key for signature in sorted(set(task.signatures or ())) for key in _pair(signature)]
    pinned = [key for key in (task.pins.key, *task.pins.local_keys.values()) if key]
    return tuple(dict.fromkeys([*KEYS, *kept, *pinned]))


def global_candidates(task: Task, keys: tuple[Key, ...], table: Ints) -> Candidates:
    if task.signatures is not None:
        return _under_signatures(task, task.signatures, keys)
    chosen = [keys.index(task.pins.key)] if task.pins.key else _lightest(table.sum(axis=0))
    return Candidates(np.tile(chosen, (len(table), 1)), np.arange(len(table)) == 0)


def _lightest(totals: Ints) -> list[int]:
    rows = sorted(range(len(KEYS)), key=lambda row: (*totals[row], abs(KEYS[row].signature)))
    return [row for row in rows[:_MOST] if totals[row, 0] <= (1 + _TOLERANCE) * totals[rows[0], 0]]


def _under_signatures(task: Task, signatures: tuple[int, ...], keys: tuple[Key, ...]) -> Candidates:
    pairs = {signature: _pair(signature) for signature in set(signatures)}
    if pinned := task.pins.key:
        # A key that no signature of the file names, as in a Dorian score, rules the opening one.
        opening = signatures[task.notes.measure[0]]
        pairs[pinned.signature if pinned.signature in pairs else opening] = pinned, pinned
    places = {signature: [keys.index(key) for key in pair] for signature, pair in pairs.items()}
    return Candidates(np.array([places[k] for k in signatures]), changes(np.array(signatures)))


def _pair(signature: int) -> tuple[Key, Key]:
    return key_of(signature, "major"), key_of(signature, "minor")
