"""Pieces as the harmony network sees them, with what it should hear, and excerpts of those."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from spellwright.harmony.features import frame_features, measure_profiles
from spellwright.harmony.symbols import accompanied
from spellwright.model.notes import Bools, Ints, NoteTable
from spellwright.music.metre import Frames, frames_of
from spellwright.music.slices import Slices
from spellwright.networks.arrays import one_hot, shares
from spellwright.networks.harmony_network import (
    AUTHENTIC,
    CLOSES,
    HALF,
    LEVELS,
    NO_CLOSE,
    OTHER_CLOSE,
    PASSING,
    SECTION,
)
from training.data.analysed import HUMAN, UNKNOWN, Analysed
from training.data.cadences import Cadenced
from training.data.corpora import Piece
from training.data.variants import any_variant, short_variant

Halves = NDArray[np.float16]
CLOSE_OF_LABEL = {"HC": HALF, "DC": OTHER_CLOSE, "PC": OTHER_CLOSE} | dict.fromkeys(
    ("PAC", "IAC", "AC"), AUTHENTIC
)
_IN_SECTIONS = ("variations", "symphonies")
"""Their analysts seldom change key, where a harmony class would."""
_PHRASED = ("chorales", "hymns", "generated")
"""Each of their phrases ends at a fermata."""
_ONE_SECTION = (*_PHRASED, "easy pieces", "modulations", "textbook")
FRAMES, _MEASURES, _FEWEST_MEASURES, _AROUND = 96, 96, 16, 10
"""The lengths of excerpts, and the measures that are read to either side of an excerpt's frames."""
FORMS: dict[Callable[[Piece, Generator], Piece], tuple[float, ...]] = {
    short_variant: (0.075,) * 4,
    any_variant: (0.125,) * 2,
    lambda piece, _: piece: (0.45,),
}
"""The chance of each version of a piece."""


class ByMeasure(NamedTuple):
    profiles: Halves
    keys: Halves
    """(measures, levels, 24): the share of each key. All are 0 where there is no label."""


class ByFrame(NamedTuple):
    profiles: Halves
    facts: Halves
    measure: Ints
    targets: Ints
    """(frames, 4): the key, the chord, the bass and whether they start here, or `UNKNOWN`."""
    closes: Bools
    """(frames, closes): those that the labels allow."""


_Table = TypeVar("_Table", ByMeasure, ByFrame)


class Example(NamedTuple):
    """One version of a piece. Most have labels only by measure, and no frames."""

    measures: ByMeasure
    frames: ByFrame | None = None


def of_piece(piece: Piece) -> Example:
    profiles = measure_profiles(Slices(piece.notes), piece.signatures)
    return Example(ByMeasure(*_halves(profiles, piece.keys)))


def of_analysis(piece: Analysed, original: Analysed) -> Example:
    frames = frames_of(piece.notes)
    # A label that starts early in a frame counts from the frame's start.
    targets = piece.at(frames.edges[:-1] + 0.4 * np.diff(frames.edges))
    if piece.source in HUMAN:
        targets[~original.in_step()[frames.measure]] = UNKNOWN
    known = targets[:, 1] != UNKNOWN
    changed = np.append(True, (targets[1:, 1:] != targets[:-1, 1:]).any(axis=1))
    changes = np.where(known & np.append(True, known[:-1]), changed, UNKNOWN)
    closes = np.ones((len(frames), len(CLOSES)), np.bool_)
    if piece.source in _PHRASED and original.notes.fermatas:
        ends = [(onset, np.array(CLOSES) != NO_CLOSE) for onset in original.notes.fermatas]
        closes = _closes(frames, ends, np.ones(len(frames), np.bool_))
    keys = _keys_by_measure(piece, frames, targets[:, 0])
    return _example(
        piece.notes, piece.signatures, keys, np.column_stack([targets, changes]), closes
    )


def of_cadences(piece: Cadenced) -> Example:
    """Only the frames from the first measure that was labelled to the last."""
    frames = frames_of(piece.notes)
    ends = [(onset, np.array(CLOSES) == CLOSE_OF_LABEL[kind]) for onset, kind in piece.cadences]
    read = piece.read[frames.measure]
    keys = np.zeros((len(piece.read), len(LEVELS), 24))
    targets = np.full((len(frames), 4), UNKNOWN)
    whole = _example(piece.notes, piece.signatures, keys, targets, _closes(frames, ends, read))
    assert whole.frames
    labelled = slice(int(read.argmax()), len(read) - int(read[::-1].argmax()) + 8)
    return whole._replace(frames=_rows(whole.frames, labelled))


def _keys_by_measure(piece: Analysed, frames: Frames, key: Ints) -> NDArray[Any]:
    keys = np.zeros((len(piece.signatures), len(LEVELS), 24), np.float32)
    level = SECTION if piece.source in _IN_SECTIONS else PASSING
    np.add.at(keys[:, level], frames.measure, one_hot(key, 0, 23) * (key != UNKNOWN)[:, None])
    known = key[key != UNKNOWN]
    if piece.source in _ONE_SECTION and len(known) and known[0] == known[-1]:
        keys[:, SECTION, known[0]] = 1
    return shares(keys)


def _closes(frames: Frames, ends: Sequence[tuple[float, Bools]], read: Bools) -> Bools:
    """Analysts differ on when a last chord arrives, so the beats beside it are left open."""
    allowed: Bools = ~read[:, None] | (np.array(CLOSES) == NO_CLOSE)
    for onset, kinds in ends:
        at = int(frames.at(np.array([onset]))[0])
        allowed[max(0, at - frames.per_beat[at]) : at + frames.per_beat[at] + 1] |= kinds
        allowed[at] = kinds
    return allowed


def _example(
    notes: NoteTable, signatures: Ints, keys: NDArray[Any], targets: Ints, closes: Bools
) -> Example:
    slices, frames = Slices(accompanied(notes)[0]), frames_of(notes)
    profiles, facts, measure = frame_features(slices, frames, notes.fermatas, signatures)
    by_measure = _halves(measure_profiles(slices, signatures), keys)
    return Example(
        ByMeasure(*by_measure), ByFrame._make([*_halves(profiles, facts), measure, targets, closes])
    )


def _halves(*arrays: NDArray[Any]) -> list[Halves]:
    return [array.astype(np.float16) for array in arrays]


def excerpt(whole: Example, random: Generator, room: int) -> Example:
    """Of about `room` measures at most, if it has no frames."""
    if whole.frames is None:
        length = int(np.clip(room, _FEWEST_MEASURES, _MEASURES))
        span = _span(len(whole.measures.keys), length, random)
        return Example(_rows(whole.measures, span))
    span = _span(len(whole.frames.facts), FRAMES, random)
    frames = _rows(whole.frames, span)
    span = slice(max(0, frames.measure[0] - _AROUND), frames.measure[-1] + 1 + _AROUND)
    return Example(
        _rows(whole.measures, span),
        frames._replace(measure=frames.measure - span.start),
    )


def _rows(table: _Table, span: slice) -> _Table:
    return type(table)._make(column[span] for column in table)


def _span(count: int, length: int, random: Generator) -> slice:
    """Starting beyond either end gives openings and endings their fair share."""
    spare = max(0, count - length)
    first = min(spare, max(0, int(random.integers(-length // 3, spare + length // 3))))
    return slice(first, first + length)
