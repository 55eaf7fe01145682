"""Inference along a chain of measures, each in one of a few states. Chords serve as well."""

from collections.abc import Callable

import numpy as np

from spellwright.model.analysis import Progress
from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Float32s

_REPORT_EVERY = 256


def marginals(
    scores: Float32s, moves: Callable[[int], Floats], progress: Progress
) -> tuple[Floats, float]:
    """Each measure's chances of each state, and the log of the summed odds of all paths.

    `moves(m)` gives the odds of going from each state of measure m - 1 to each of measure m.
    """
    best = scores.max(axis=1, keepdims=True).astype(np.float64)
    odds = np.exp((scores - best).clip(min=-200))
    forward = odds.copy()
    sums = np.empty(len(odds))
    reached = np.ones(odds.shape[1])
    for measure, row in enumerate(forward):
        if measure:
            reached = forward[measure - 1].dot(moves(measure))
        sums[measure] = total = reached.dot(row)
        row *= reached / total
        if measure % _REPORT_EVERY == 0:
            progress(measure / len(odds) / 2)

    backward = np.ones_like(odds)
    odds /= sums[:, None]
    for measure in range(len(odds) - 1, 0, -1):
        backward[measure - 1] = moves(measure).dot(backward[measure] * odds[measure])
        if measure % _REPORT_EVERY == 0:
            progress(1 - measure / len(odds) / 2)
    chances = forward * backward
    return chances / chances.sum(axis=1, keepdims=True), float(np.log(sums).sum() + best.sum())


def best_path(scores: Floats, moves: Callable[[int], Floats]) -> Ints:
    """The states with the highest sum of scores and moves, by Viterbi. In a draw, the lowest.

    `moves(m)` gives the gain of going from each state of step m - 1 to each of step m.

    >>> best_path(np.array([[1, 0], [0, 1], [1, 0]]), lambda _: np.eye(2)).tolist()
    [0, 0, 0]
    """
    totals, sources = scores[0], []
    for step in range(1, len(scores)):
        ways = totals[:, None] + moves(step)
        sources.append(ways.argmax(axis=0))
        totals = ways.max(axis=0) + scores[step]
    path = [totals.argmax()]
    for source in reversed(sources):
        path.append(source[path[-1]])
    return np.array(path[::-1], np.int64)


def steadiest(gains: Floats, change_costs: Floats) -> Ints:
    """`best_path` where every change of state costs the same, which needs no table of moves."""
    totals = gains.copy()
    for previous, own, cost in zip(totals, totals[1:], change_costs[1:].tolist(), strict=False):
        own += np.maximum(previous, previous[previous.argmax()] - cost)
    kept = totals[:-1] >= totals[:-1].max(axis=1, keepdims=True) - change_costs[1:, None]
    path = totals.argmax(axis=1).tolist()
    for measure in range(len(totals) - 1, 0, -1):
        if kept[measure - 1, path[measure]]:
            path[measure - 1] = path[measure]
    return np.array(path, np.int64)


def stays(path: Ints) -> Ints:
    """Numbers the runs of measures that keep one state."""
    return np.cumsum(np.diff(path, prepend=-1) != 0)


def window_sums(values: Float32s, first: int, last: int) -> Float32s:
    """For each measure m, the sum over the measures from m + first to m + last that exist."""
    running = np.zeros((len(values) + 1, *values.shape[1:]))
    np.cumsum(values, axis=0, out=running[1:])
    here = np.arange(len(values))
    upper = running.take(here + last + 1, axis=0, mode="clip")
    return (upper - running.take(here + first, axis=0, mode="clip")).astype(np.float32)
