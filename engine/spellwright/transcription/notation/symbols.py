"""What is written on a staff, with note values and beams that show the metre."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from spellwright.transcription.music import EIGHTH, QUARTER, SHORTEST, WHOLE, StemChord
from spellwright.transcription.timing.metre import Span, TimedMeasure, beat_edges, is_plain
from spellwright.transcription.timing.rhythm import Tuplet

_NAMES = ("128th", "64th", "32nd", "16th", "eighth", "quarter", "half", "whole", "breve")
VALUES = {
    (SHORTEST << size) * (2 ** (dots + 1) - 1) // 2**dots: (name, dots)
    for size, name in enumerate(_NAMES)
    for dots in range(min(size, 2) + 1)
}
"""The name and the number of dots of each length that one note can have."""

_EIGHTHS_TO_A_BEAM = {(2, 4): 4, (3, 4): 6, (4, 4): 4, (2, 2): 4, (3, 2): 4, (4, 2): 4, (6, 4): 6}
"""Where plain eighths are beamed across beats."""


@dataclass(slots=True, eq=False)
class Symbol:
    """One written note, chord or rest."""

    start: int
    length: int
    value: int
    """The length that its shape shows, which differs from `length` in a tuplet."""
    chord: StemChord | None
    """The whole chord, of which this may be one tied part; None for a rest."""
    tuplet: Tuplet | None = None
    tuplet_start: int = -1
    tuplet_mark: Literal["bracket", "number", "none"] | None = None
    """Set on the first symbol of a tuplet."""
    ends_tuplet: bool = False
    beams: tuple[str, ...] = ()
    stem: str = ""
    hidden: bool = False
    step: int | None = None
    """The `staff_step` of a rest that makes way for another voice."""

    @property
    def end(self) -> int:
        return self.start + self.length


MeasureSymbols = dict[int, list[Symbol]]
"""One staff's measure: the symbols of each voice that has notes in it, upper voice first."""


def flags(value: int) -> int:
    return max(0, _NAMES.index("quarter") - _NAMES.index(VALUES[value][0]))


@lru_cache(maxsize=1 << 14)
def note_values(span: Span, start: int, end: int, rest: bool) -> tuple[int, ...]:
    """The tied notes, or the rests, that fill `span` from `start` to `end`.

    >>> from spellwright.transcription.timing.metre import measure_span
    >>> values = note_values(measure_span((4, 4)), 3 * EIGHTH, 6 * EIGHTH, rest=False)
    >>> [VALUES[value][0] for value in values]  # The middle of the measure must show.
    ['eighth', 'quarter']
    """
    edges = span.edges
    if (start, end) == (0, span.length) and _fills(span, rest):
        return (end,)
    first, last = bisect_right(edges, start) - 1, bisect_left(edges, end) - 1
    if first == last:
        return note_values(span.parts[first], start - edges[first], end - edges[first], rest)
    if end - start in VALUES and _reads_as_one(span, first, last, start, end, rest):
        return (end - start,)
    cut = edges[first + 1] if start > edges[first] else edges[last]
    return note_values(span, start, cut, rest) + note_values(span, cut, end, rest)


def _fills(span: Span, rest: bool) -> bool:
    if span.length not in VALUES or VALUES[span.length][1] > 1:
        return False
    return not rest or is_plain(span.length) or len(set(span.parts)) == 1


def _reads_as_one(span: Span, first: int, last: int, start: int, end: int, rest: bool) -> bool:
    """Whether one value may cross from part `first` into part `last`."""
    part = span.parts[first].length
    before, after = start - span.edges[first], span.edges[last + 1] - end
    if len(set(span.parts[first : last + 1])) > 1:
        return False
    if before == after == 0:
        return not rest or (first == 0 and part < QUARTER and is_plain(end - start))
    if last > first + 1 or not is_plain(part):
        return False
    if rest:
        return 2 * part <= QUARTER and {before, after} == {0, part // 2} and len(span.parts) == 2
    if before == 0:
        return True
    # A syncopation in the middle of two parts, or a short note and then a dotted one.
    syncopated = before == after and 2 * before == part
    return syncopated or (after == 0 and 2 * before == part <= WHOLE and len(span.parts) == 2)


def beam_groups(symbols: list[Symbol], measure: TimedMeasure) -> list[list[Symbol]]:
    """The notes of one voice in one measure, in groups that share a beam or stand alone."""
    edges = beat_edges(measure.span)
    groups: list[list[Symbol]] = []
    previous: tuple[int, int] | None = None
    for symbol in symbols:
        if symbol.chord is None:
            previous = None
            continue
        # A tuplet has a beam to itself, unless it is a small part of a beat.
        apart = symbol.tuplet is not None and symbol.tuplet.length >= QUARTER
        place = (
            (-1, symbol.tuplet_start)
            if apart
            else (bisect_right(edges, symbol.start - measure.start), 0)
        )
        if symbol.value >= QUARTER:
            groups.append([symbol])
            previous = None
        elif place == previous:
            groups[-1].append(symbol)
        else:
            groups.append([symbol])
            previous = place
    return _join_eighths(groups, measure)


def _join_eighths(groups: list[list[Symbol]], measure: TimedMeasure) -> list[list[Symbol]]:
    count = _EIGHTHS_TO_A_BEAM.get(measure.metre)
    if count is None:
        return groups
    joined: list[list[Symbol]] = []
    index = 0
    while index < len(groups):
        start = groups[index][0].start
        run = [symbol for group in groups[index : index + count // 2] for symbol in group]
        whole = (
            len(run) == count
            and (measure.end - start) % (count * EIGHTH) == 0
            and run[-1].end == start + count * EIGHTH
            and all(symbol.length == EIGHTH and not symbol.tuplet for symbol in run)
        )
        joined.append(run if whole else groups[index])
        index += count // 2 if whole else 1
    return joined


def set_beams(group: list[Symbol], measure: TimedMeasure) -> None:
    if len(group) < 2:
        return
    # Only the main beam runs into another tuplet, or from one eighth's worth of 32nds to the next.
    divided = (
        measure.metre[1] <= 8 and len(group) > 6 and not any(symbol.tuplet for symbol in group)
    )
    joined = [
        one.tuplet_start == other.tuplet_start
        and not (divided and (measure.end - one.end) % EIGHTH == 0)
        for one, other in pairwise(group)
    ]
    beams = _beams(tuple([symbol.value for symbol in group]), tuple(joined))
    for symbol, own in zip(group, beams, strict=True):
        symbol.beams = own


@lru_cache(maxsize=1 << 12)
def _beams(values: tuple[int, ...], joined: tuple[bool, ...]) -> list[tuple[str, ...]]:
    counts = [flags(value) for value in values]
    shared = [min(pair) if both else 1 for pair, both in zip(pairwise(counts), joined, strict=True)]
    beams = []
    for count, left, right in zip(counts, [0, *shared], [*shared, 0], strict=True):
        hook = "forward hook" if right > left else "backward hook"
        kinds = ((hook, "begin"), ("end", "continue"))
        beams.append(tuple(kinds[level < left][level < right] for level in range(count)))
    return beams
