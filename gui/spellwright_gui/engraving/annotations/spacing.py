"""Where a moment lies along a system, and how a row of words keeps near to its moments."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from spellwright.model.notes import SLACK
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import CLEF_WIDTH, SPACE, Ink, System

_AFTER_BARLINE = 1.2 * SPACE
_GAP = 0.95 * SPACE
_LEEWAY = 1.2 * SPACE
"""A numeral further than this from its chord might be read as the next chord's."""
_SHRINK, _ROUNDS = 0.92, 5
"""Five rounds leave two thirds of the size, which can still be read on paper."""
_EVEN_ROUNDS = 2
"""The whole row shrinks in these, since mixed sizes look untidy. Then only the crowded words do."""


class Columns:
    """The x of each onset of a system. Between its notes, time runs evenly."""

    def __init__(self, system: System, ink: Ink, sheet: Sheet) -> None:
        notes = sheet.score.notes
        starts = notes.measures.onset[system.measures.start : system.measures.stop].tolist()
        edges = [max(edge, system.staves.left + CLEF_WIDTH) for edge in system.edges]
        self._barlines = dict(zip([*starts, sheet.times(system.measures)[1]], edges, strict=True))
        struck: dict[float, float] = {}
        for row, head in ink.heads.items():
            if row < len(notes) and not notes.grace[row]:
                onset = float(notes.onset[row])
                struck[onset] = min(head.left, struck.get(onset, head.left))
        places = {onset: x + _AFTER_BARLINE for onset, x in self._barlines.items()} | struck
        self._onsets = sorted(places)
        self._places = np.maximum.accumulate([places[onset] for onset in self._onsets])

    def note_at(self, onset: float) -> float:
        """The left side of the noteheads."""
        return float(np.interp(onset, self._onsets, self._places))

    def boundary_at(self, onset: float) -> float:
        """The barline, or else a little before the notes."""
        barline = next((x for at, x in self._barlines.items() if abs(at - onset) < SLACK), None)
        return self.note_at(onset) - SPACE / 2 if barline is None else barline


class Wish(NamedTuple):
    """Where a word would stand, and how far it reaches on either side of that place."""

    x: float
    before: float
    after: float


class Spot(NamedTuple):
    """Where a word stands, and the share of its size that it keeps."""

    left: float
    right: float
    scale: float


def spaced(
    wishes: Sequence[Wish], left: float, right: float, leeway: float = _LEEWAY
) -> list[Spot]:
    """The spots keep their order, never overlap, and lie between `left` and `right`."""
    scales = [1.0] * len(wishes)
    for done in range(_ROUNDS):
        spots = _packed(wishes, scales, left, right)
        strayed = {
            at
            for at, (wish, spot) in enumerate(zip(wishes, spots, strict=True))
            if abs(spot.left + wish.before * spot.scale - wish.x) > leeway
        }
        if not strayed:
            return spots
        for at in range(len(scales)):
            if done < _EVEN_ROUNDS or strayed & {at - 1, at, at + 1}:
                scales[at] *= _SHRINK
    return _packed(wishes, scales, left, right)


def _packed(wishes: Sequence[Wish], scales: list[float], left: float, right: float) -> list[Spot]:
    """The least squared displacement, by pooling adjacent violators."""
    widths = [(w.before + w.after + _GAP) * s for w, s in zip(wishes, scales, strict=True)]
    squeeze = min((right - left) / sum(widths), 1.0) if widths else 1.0
    scales = [scale * squeeze for scale in scales]
    *offsets, total = accumulate((width * squeeze for width in widths), initial=0.0)
    pools: list[tuple[float, int]] = []
    for wish, scale, offset in zip(wishes, scales, offsets, strict=True):
        wanted, count = wish.x - wish.before * scale - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > wanted / count:
            earlier, more = pools.pop()
            wanted, count = wanted + earlier, count + more
        pools.append((wanted, count))
    starts = [
        min(max(wanted / count, left), right - total)
        for wanted, count in pools
        for _ in range(count)
    ]
    return [
        Spot(start + offset, start + offset + (wish.before + wish.after) * scale, scale)
        for wish, scale, start, offset in zip(wishes, scales, starts, offsets, strict=True)
    ]
