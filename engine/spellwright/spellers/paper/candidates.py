"""The global keys that the second table chooses between."""

from dataclasses import dataclass

import numpy as np

from spellwright.model.notes import Bools, Ints
from spellwright.spellers.paper.staff_measures import changes
from spellwright.spellers.task import Task
from spellwright.theory.keys import KEYS, MOST_SHARPS, Key, key_of, number_of

# Where nothing is tonal every row is close, and each candidate costs a row of the second table.
_MOST = 8


@dataclass(frozen=True)
class Candidates:
    """The global keys that may be assumed in each measure."""

    keys: Ints
    """Measures by candidates, the likeliest first."""
    opens_stretch: Bools
    """True for the first measure of each stretch that has a global key of its own."""


def keys_in_play(task: Task) -> tuple[Key, ...]:
    """The paper's 30 keys, then any others that the kept signatures or the pins call for."""
    kept = [key for signature in sorted(set(task.signatures or ())) for key in _pair(signature)]
    pinned = [key for key in (task.pins.key, *task.pins.local_keys.values()) if key]
    return tuple(dict.fromkeys([*KEYS, *kept, *pinned]))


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
    return list(close.values())[:_MOST]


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
