"""The local keys: one a measure, for each global key that is assumed.

Keys are ranked three ways: by the measure's cost, by Weber's distance to the previous local key,
and by his distance to the global key. Arrays hold keys as their places in `KeySet.keys`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from spellwright.model.analysis import Progress
from spellwright.model.notes import Bools, Ints
from spellwright.theory.keys import Key

COST_WEIGHT, PREVIOUS_WEIGHT, GLOBAL_WEIGHT = 3, 3, 2


@dataclass(frozen=True)
class KeySet:
    """The keys or scales of the settings, and any others that the file or the user brings."""

    keys: tuple[Key, ...]
    nearness: Ints
    """The rank of the column's key by its distance from the row's."""


@lru_cache(maxsize=8)
def key_set_of(keys: tuple[Key, ...]) -> KeySet:
    return KeySet(keys, ranks(np.array([[weber_distance(a, b) for b in keys] for a in keys])))


def weber_distance(a: Key, b: Key) -> int:
    """The fewest steps from one key to the other.

    A step leads to the dominant, subdominant, relative or parallel key. Enharmonic keys are far
    apart, as in Weber's table. One more step changes the scale on a tonic, as to its blues.

    >>> c_major = Key(0, "major")
    >>> weber_distance(c_major, Key(3, "minor")), weber_distance(c_major, Key(3, "major"))
    (1, 2)
    """
    # Going round by the parallel and the relative key covers three fifths in two steps.
    steps = _within_a_mode(a.tonic - b.tonic)
    if a.mode != b.mode:
        major, minor = (a, b) if a.mode == "major" else (b, a)
        steps = 1 + min(steps, _within_a_mode(minor.tonic - 3 - major.tonic))
    return steps + (a.church_mode != b.church_mode or a.scale != b.scale)


def _within_a_mode(fifths: int) -> int:
    minor_thirds, rest = divmod(abs(fifths), 3)
    return 2 * minor_thirds + rest


def ranks(values: Ints) -> Ints:
    """Along each row, how many values are lower. So tied values share the best of their ranks.

    >>> ranks(np.array([[4, 0, 0, 2]])).tolist()
    [[3, 0, 0, 2]]
    """
    lower = np.zeros(values.shape, dtype=np.int64)
    for column in values.T:
        lower += column[:, None] < values
    return lower


def cost_ranks(table: Ints) -> Ints:
    """Rank the keys in each measure of a table of measures by keys by components."""
    components = tuple(np.moveaxis(table, -1, 0))
    return ranks(np.ravel_multi_index(components, [part.max() + 1 for part in components]))


def standing(key_set: KeySet, by_cost: Ints, previous: Ints, assumed: Ints) -> Ints:
    """The lowest wins: by the weighted ranks, then nearest the previous, then the global key."""
    by_previous, by_global = key_set.nearness[previous], key_set.nearness[assumed]
    total = COST_WEIGHT * by_cost + PREVIOUS_WEIGHT * by_previous + GLOBAL_WEIGHT * by_global
    packed: Ints = (total * len(key_set.keys) + by_previous) * len(key_set.keys) + by_global
    return packed


def choose(
    key_set: KeySet,
    by_cost: Ints,
    sounding: Bools,
    assumed: Ints,
    opens_stretch: Bools,
    pins: Mapping[int, Key],
    progress: Progress,
) -> Ints:
    """Measures by candidates, like `assumed`, the global keys.

    This is no search for a best path: as in the paper, a measure's key is final once it is chosen.
    """
    local = np.empty_like(assumed)
    previous = assumed[0]
    for measure in range(len(local)):
        if opens_stretch[measure]:
            previous = assumed[measure]
        if measure in pins:
            previous = np.full_like(previous, key_set.keys.index(pins[measure]))
        elif sounding[measure]:
            previous = standing(key_set, by_cost[measure], previous, assumed[measure]).argmin(
                axis=1
            )
        local[measure] = previous
        if measure % 1000 == 0:
            progress(measure / len(local))
    return local
