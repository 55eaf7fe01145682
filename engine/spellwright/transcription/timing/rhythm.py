"""Put one voice on a grid, and give each chord a length that is good to read.

A span is left whole, divided into its natural parts, or made a tuplet. Each division has a
cost, and so has each onset's distance from its place. The cheapest tree wins. Costs are
roughly negative log probabilities.
"""

from bisect import bisect_left, bisect_right
from functools import cache
from itertools import pairwise
from math import inf, sqrt
from typing import NamedTuple

from spellwright.transcription.music import (
    EIGHTH,
    QUARTER,
    SHORTEST,
    SIXTEENTH,
    WHOLE,
    Precision,
    StemChord,
)
from spellwright.transcription.timing.metre import MeasureMap, Span, group, is_plain, plain

# By the note value that the division makes; dividing into beats is all but free.
_DIVISION_COST = {
    WHOLE // 8: 0.6,
    WHOLE // 16: 0.9,
    WHOLE // 32: 1.4,
    WHOLE // 64: 2.2,
    SHORTEST: 3.5,
}
_INTO_BEATS_COST = 0.1
_TUPLET_COST = {3: 1.8, 4: 2.5, 5: 3.2, 6: 2.8, 7: 3.8, 9: 4.4, 10: 4.8, 11: 5.5, 13: 6.0}
_PLAYED_CAUTION = 2.0
"""Unevenness is a likelier reason for a played rhythm than a rare value is."""
_COLLISION_COST = 4.0
"""Two onsets in one place make the first a grace note."""
_OFF_GRID_COST = 21
"""Times the root of an exact onset's distance in quarters: a 32nd costs more than any tuplet."""
_ODD_TRIPLET_COST, _ODD_TUPLET_COST = 0.5, 1.2
"""For each empty or divided slot. Triplets often have them, and rarer tuplets seldom."""
_HIDDEN_BEAT_COST = 2
"""A tuplet that hides a beat must be better than one tuplet to each beat."""
_MOST_ROUNDING = QUARTER // 64
"""However coarse the file's ticks, an onset further off than this is not on the grid."""

_STACCATO_SHARE = 0.51
"""Notation programs play a staccato note for half its value, give or take a tick."""


class Tuplet(NamedTuple):
    """`actual` notes in the time of `normal`."""

    actual: int
    normal: int
    length: int
    inner: Span
    """Its division, in written values."""

    def written(self, length: int) -> int:
        return length * self.actual // self.normal

    def sounding(self, length: int) -> int:
        return length * self.normal // self.actual


class Fit(NamedTuple):
    """One way to place some onsets in a span, and what it costs."""

    cost: float
    places: tuple[int, ...]
    tuplets: tuple[tuple[int, Tuplet], ...] = ()
    """Each with its start."""


class Quantiser:
    """Fits onsets of one precision. Rhythms repeat, so it remembers each answer."""

    def __init__(self, precision: Precision, finest: int, triplets: bool) -> None:
        """`triplets` says that the beats of this music often divide in three."""
        self.precision = precision
        self.finest = finest
        """The shortest written length allowed."""
        self.usual_tuplet = (3, QUARTER) if triplets else None
        self._rounding = min(precision.error, _MOST_ROUNDING)
        self._known: dict[tuple[Span, tuple[int, ...], bool, float], Fit] = {}

    def fit(self, span: Span, onsets: tuple[int, ...], crowded: bool, scale: float = 1) -> Fit:
        """Place `onsets`, counted from the span's start. The last may go to the span's end.

        `crowded` says that the end is taken by the next onset. `scale` is the ratio of sounding
        to written time, which is not 1 inside a tuplet.

        >>> played = Quantiser(Precision(exact=False, error=QUARTER // 20), SIXTEENTH, False)
        >>> onsets = tuple(round(place * QUARTER) for place in (0.02, 0.31, 0.69))
        >>> fit = played.fit(plain(QUARTER), onsets, crowded=False)
        >>> [f"{place / QUARTER:.2f}" for place in fit.places], fit.tuplets[0][1].actual
        (['0.00', '0.33', '0.67'], 3)
        """
        key = span, onsets, crowded, scale
        if (best := self._known.get(key)) is not None:
            return best
        best = self._undivided(span.length, onsets, crowded, scale)
        longest = max((part.length for part in span.parts), default=0)
        cost = _DIVISION_COST.get(longest, _INTO_BEATS_COST)
        if not self.precision.exact and longest < WHOLE // 16:
            cost *= _PLAYED_CAUTION
        if longest >= self.finest and cost < best.cost:
            divided = self._divided(span, onsets, crowded, scale, cost, best.cost)
            best = divided if divided.cost < best.cost else best
        if scale == 1 and not self._is_plain_hit(best, onsets):
            for cost, tuplet in _tuplets(span.length):
                if not self.precision.exact and (tuplet.actual, tuplet.length) != self.usual_tuplet:
                    cost *= _PLAYED_CAUTION
                if cost < best.cost and self._suits(tuplet, len(onsets)):
                    fit = self._as_tuplet(tuplet, onsets, crowded, cost, best.cost)
                    best = fit if fit.cost < best.cost else best
        self._known[key] = best
        return best

    def is_crowded(self, last: int, edge: int, following: int) -> bool:
        """Whether the onset after an edge has a better claim to it than the one before."""
        return following - edge <= max(edge - last, 2 * self.precision.error)

    def _is_plain_hit(self, fit: Fit, onsets: tuple[int, ...]) -> bool:
        """Whether exact onsets need no tuplet, which is the usual case and saves trying any."""
        pairs = zip(fit.places, onsets, strict=True)
        near = all(abs(place - onset) <= self._rounding for place, onset in pairs)
        return self.precision.exact and near and not fit.tuplets

    def _undivided(self, length: int, onsets: tuple[int, ...], crowded: bool, scale: float) -> Fit:
        places = tuple(0 if 2 * onset <= length else length for onset in onsets)
        collisions = len(places) - len(set(places)) + (crowded and places[-1] == length)
        cost = _COLLISION_COST * collisions
        error = self.precision.error
        for onset, place in zip(onsets, places, strict=True):
            distance = abs(onset - place) * scale
            if not self.precision.exact:
                cost += (distance / error) ** 2 / 2
            elif distance > self._rounding:
                # An exact onset is either on its grid or is part of an ornament.
                cost += _OFF_GRID_COST * sqrt(distance / QUARTER)
        return Fit(cost, places)

    def _divided(
        self,
        span: Span,
        onsets: tuple[int, ...],
        crowded: bool,
        scale: float,
        cost: float,
        rival: float,
    ) -> Fit:
        """It gives up on reaching the `rival` cost, since it can then no longer win."""
        places: list[int] = []
        tuplets: list[tuple[int, Tuplet]] = []
        first = 0
        for start, part in zip(span.edges, span.parts, strict=False):
            end = start + part.length
            stop = bisect_left(onsets, end, first)
            if stop > first:
                if stop < len(onsets):
                    taken = self.is_crowded(onsets[stop - 1], end, onsets[stop])
                else:
                    taken = crowded and end == span.length
                inside = tuple([onset - start for onset in onsets[first:stop]])
                fit = self.fit(part, inside, taken, scale)
                if (cost := cost + fit.cost) >= rival:
                    break
                places += [start + place for place in fit.places]
                tuplets += [(start + at, tuplet) for at, tuplet in fit.tuplets]
                first = stop
        return Fit(cost, tuple(places), tuple(tuplets))

    def _suits(self, tuplet: Tuplet, onsets: int) -> bool:
        if tuplet.inner.length // tuplet.actual < max(self.finest, 2 * SHORTEST):
            return False
        if tuplet.actual == 3:
            return self.precision.exact or onsets >= 2 or tuplet.length == QUARTER
        # A player's uneven notes would pass for a rare tuplet with gaps in it.
        return onsets >= (tuplet.actual // 2 + 1 if self.precision.exact else tuplet.actual - 1)

    def _as_tuplet(
        self, tuplet: Tuplet, onsets: tuple[int, ...], crowded: bool, cost: float, rival: float
    ) -> Fit:
        slot = tuplet.inner.length // tuplet.actual
        slots = group(*[plain(slot)] * tuplet.actual)
        written = tuple([tuplet.written(onset) for onset in onsets])
        fit = self._divided(slots, written, crowded, tuplet.normal / tuplet.actual, cost, rival)
        empty = tuplet.actual - len(
            {0, *(at for at in fit.places if at % slot == 0)} - {slots.length}
        )
        between = sum(at % slot != 0 for at in fit.places)
        odd = (_ODD_TRIPLET_COST if tuplet.actual == 3 else _ODD_TUPLET_COST) * (empty + between)
        places = tuple([tuplet.sounding(place) for place in fit.places])
        return Fit(fit.cost + odd, places, ((0, tuplet),))


@cache
def _tuplets(length: int) -> list[tuple[float, Tuplet]]:
    """The tuplets that can fill a plain or dotted value, each with its cost."""
    dotted = length % 3 == 0 and is_plain(length // 3)
    if length > WHOLE or not (dotted or is_plain(length)):
        return []
    tuplets = []
    for actual, cost in _TUPLET_COST.items():
        normal = 3 if dotted else 2
        while 2 * normal <= actual:
            normal *= 2
        long = length > 3 * QUARTER // 2
        natural = actual == normal or (dotted and actual % 3 == 0)
        if natural or not is_plain(length // normal) or (long and actual in (6, 9, 10)):
            continue
        slot = plain(length // normal)
        size = {6: 3, 9: 3, 10: 5}.get(actual, 1)
        inner = group(*[group(*[slot] * size)] * (actual // size))
        tuplets.append((cost + _HIDDEN_BEAT_COST * long, Tuplet(actual, normal, length, inner)))
    return tuplets


class QuantisedVoice(NamedTuple):
    """One voice of a staff, on the grid."""

    chords: list[StemChord]
    """In order, on the grid, and not overlapping."""
    tuplets: dict[int, Tuplet]
    """By the time at which each starts."""


def quantise(
    chords: list[StemChord], measures: MeasureMap, quantiser: Quantiser, drums: bool
) -> QuantisedVoice:
    """`chords` have distinct onsets, in order. They are changed in place."""
    voice = QuantisedVoice([], {})
    played: list[int] = []
    for chord, place in zip(
        chords, _places(chords, measures, quantiser, voice.tuplets), strict=True
    ):
        length = chord.end - chord.start
        if voice.chords and voice.chords[-1].start == place:
            _absorb(chord, voice.chords.pop(), drums)
            played.pop()
        chord.start = place
        voice.chords.append(chord)
        played.append(length)
    lengths = _Lengths(measures, quantiser, voice.tuplets)
    limits = [chord.start for chord in voice.chords[1:]] + [measures[-1].end]
    for chord, length, limit in zip(voice.chords, played, limits, strict=False):
        if drums:
            chord.end = min(limit, lengths.next_beat(chord.start))
        else:
            chord.end = lengths.written_end(chord, length, limit)
    if not drums:
        _join_detached_quarters(voice.chords, lengths)
        for chord, length in zip(voice.chords, played, strict=True):
            written = chord.end - chord.start
            short = SIXTEENTH < written <= QUARTER and 0 < length <= _STACCATO_SHARE * written
            chord.staccato = short and not chord.trills
    return voice


def _join_detached_quarters(chords: list[StemChord], lengths: "_Lengths") -> None:
    """Write a row of eighths and eighth rests as staccato quarters."""
    detached = [
        chord.end - chord.start == EIGHTH
        and following >= chord.start + QUARTER
        and lengths.next_beat(chord.start) == chord.start + QUARTER
        for chord, following in zip(chords, [*(c.start for c in chords[1:]), inf], strict=False)
    ]
    for index, (one, other) in enumerate(pairwise(chords)):
        if detached[index] and detached[index + 1] and other.start - one.start == QUARTER:
            one.end, other.end = other.start, other.start + QUARTER


def _places(
    chords: list[StemChord], measures: MeasureMap, quantiser: Quantiser, tuplets: dict[int, Tuplet]
) -> list[int]:
    starts = [chord.start for chord in chords]
    places: list[int] = []
    while (first := len(places)) < len(starts):
        measure = measures.at(starts[first])
        stop = bisect_left(starts, measure.end, first)
        crowded = stop < len(starts) and quantiser.is_crowded(
            starts[stop - 1], measure.end, starts[stop]
        )
        fit = quantiser.fit(
            measure.span, tuple([at - measure.start for at in starts[first:stop]]), crowded
        )
        places += [measure.start + place for place in fit.places]
        tuplets.update((measure.start + at, tuplet) for at, tuplet in fit.tuplets)
    return places


def _absorb(chord: StemChord, earlier: StemChord, drums: bool) -> None:
    """Keep the notes of a chord that was rounded to the same place as the next."""
    if drums:
        chord.pitches = tuple(sorted(chord.pitches + earlier.pitches))
    else:
        chord.graces = (*earlier.graces, earlier.pitches, *chord.graces)


class _Lengths:
    def __init__(
        self, measures: MeasureMap, quantiser: Quantiser, tuplets: dict[int, Tuplet]
    ) -> None:
        self.measures = measures
        self.precision = quantiser.precision
        self.finest = quantiser.finest
        self.tuplets = tuplets

    def written_end(self, chord: StemChord, played: int, limit: int) -> int:
        """The plainest end near the played one, at `limit` (the next onset) at the latest."""
        start, error = chord.start, self.precision.error
        end = max(chord.end, start + 1)
        if limit - end <= error:
            return limit
        off_grid = (end - self.measures.at(end).start + error) % SIXTEENTH
        deliberate = self.precision.exact and off_grid <= 2 * error and played >= SIXTEENTH - error
        # A detached note may be written up to two fifths longer than it sounds.
        release = 2 * played // 5
        if deliberate:
            # A longer note that stops a sixteenth short of a beat is only detached.
            breath = SIXTEENTH * (
                played > EIGHTH and self.next_beat(end) - end <= SIXTEENTH + error
            )
            early, late = end - error, max(end + breath + error, start + EIGHTH)
        else:
            # Players let go early far more often than late.
            overhang = max(min(played // 6, EIGHTH), min(release, SIXTEENTH // 2))
            early = end - overhang
            late = max(end + min(release, QUARTER), start + QUARTER)
        late = min(late, limit, max(self.next_beat(start), end + release))
        end = self._plainest(max(early, start + 1), late, end)
        if not start < end <= limit:
            end = self._plainest(start + 1, min(limit, self.next_beat(start + self.finest)), end)
        tiny_rest = limit - end < EIGHTH and self.next_beat(end - 1) != end
        return limit if tiny_rest or not start < end <= limit else end

    def next_beat(self, time: int) -> int:
        beat = self.measures.next_beat(time)
        return self._plainest(beat, beat, beat) if self.tuplets else beat

    def _plainest(self, early: int, late: int, near: int) -> int:
        """The strongest place from `early` to `late`, or failing that the grid's nearest."""
        measure = self.measures.at(early)
        return self._descend(measure.span, measure.start, None, early, late, near)

    def _descend(
        self, span: Span, start: int, tuplet: Tuplet | None, early: int, late: int, near: int
    ) -> int:
        if tuplet is None and (found := self.tuplets.get(start)) and found.length == span.length:
            tuplet, span = found, found.inner
        edges = [start + (tuplet.sounding(edge) if tuplet else edge) for edge in span.edges]
        inside = [edge for edge in (edges[0], edges[-1]) if early <= edge <= late]
        if not inside and all(part.length < self.finest for part in span.parts):
            return edges[-1]
        if inside := inside or [edge for edge in edges if early <= edge <= late]:
            return min(inside, key=lambda edge: abs(edge - near))
        part = bisect_right(edges, early) - 1
        return self._descend(span.parts[part], edges[part], tuplet, early, late, near)
