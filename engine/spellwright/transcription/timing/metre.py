"""The measures of a piece, and how each divides: into beats, and each beat by halves."""

from bisect import bisect_right
from functools import cache
from itertools import accumulate

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.transcription.music import QUARTER, SHORTEST, WHOLE, Metre

COMMON_TIME = (4, 4)


class Span:
    """A stretch of time and its natural parts. Equal spans are one object, so they hash fast."""

    def __init__(self, length: int, parts: tuple["Span", ...] = ()) -> None:
        self.length, self.parts = length, parts
        self.edges = (0, *accumulate(part.length for part in parts[:-1]), length)
        """Where each part starts, and where the last ends."""


@cache
def group(*parts: Span) -> Span:
    return parts[0] if len(parts) == 1 else Span(sum(part.length for part in parts), parts)


@cache
def plain(length: int) -> Span:
    """An undotted note value."""
    if length <= SHORTEST:
        return Span(length)
    return group(plain(length // 2), plain(length // 2))


def is_plain(length: int) -> bool:
    count, remainder = divmod(length, SHORTEST)
    return not remainder and count.bit_count() == 1


def is_compound(metre: Metre) -> bool:
    beats, beat_type = metre
    return beats % 3 == 0 and (beat_type >= 8 or (beats > 3 and beat_type == 4))


def metre_name(metre: Metre) -> str:
    return f"{metre[0]}/{metre[1]}"


def measure_length(metre: Metre) -> int:
    return metre[0] * WHOLE // metre[1]


def beat_length(metre: Metre) -> int:
    """The beat that a conductor gives.

    >>> beat_length((6, 8)) / QUARTER, beat_length((3, 8)) / QUARTER
    (1.5, 0.5)
    """
    return WHOLE // metre[1] * (3 if is_compound(metre) and metre[0] > 3 else 1)


def beats_in(metre: Metre) -> int:
    return measure_length(metre) // beat_length(metre)


def metre_of(length: int, beat_type: int) -> Metre:
    """The signature for a measure of this length, in `beat_type` or the nearest finer unit."""
    while length % (WHOLE // beat_type):
        beat_type *= 2
    return length // (WHOLE // beat_type), beat_type


@cache
def measure_span(metre: Metre) -> Span:
    count, beat_type = metre
    unit = plain(WHOLE // beat_type)
    if is_compound(metre) and (beat_type <= 16 or count <= 24):
        return _gather([group(unit, unit, unit)] * (count // 3))
    if beat_type <= 4:
        return _gather([unit] * count)
    if count in (5, 7):
        two, three = group(unit, unit), group(unit, unit, unit)
        return group(three, two) if count == 5 else group(two, two, three)
    quarters, rest = divmod(measure_length(metre), QUARTER)
    values = [QUARTER >> halvings for halvings in range(1, 6)]
    tail = [plain(value) for value in values if rest // value % 2]
    return _gather([plain(QUARTER)] * quarters + ([group(*tail)] if tail else []))


def _gather(beats: list[Span]) -> Span:
    if len(beats) <= 3:
        return group(*beats)
    cut = 3 if len(beats) == 5 else 1 << (len(beats) - 1).bit_length() - 1
    return group(_gather(beats[:cut]), _gather(beats[cut:]))


def tail(span: Span, length: int) -> Span:
    """The last `length` of a span, as in a pickup."""
    if length == span.length:
        return span
    parts: list[Span] = []
    for part in reversed(span.parts):
        if length:
            parts.insert(0, tail(part, min(length, part.length)))
            length -= parts[0].length
    return group(*parts)


@cache
def beat_edges(span: Span) -> tuple[int, ...]:
    """The edges of the groups that a beam may join: quarters, or three short units.

    >>> [edge / QUARTER for edge in beat_edges(measure_span((7, 8)))]
    [0.0, 1.0, 2.0, 3.5]
    """
    threes = len(span.parts) == 3 and span.length <= 3 * QUARTER // 2
    if span.length <= QUARTER and not (span.parts and len(span.parts[0].parts) == 3):
        return 0, span.length
    if threes and len(set(span.parts)) == 1 and is_plain(span.parts[0].length):
        return 0, span.length
    inner = zip(span.edges, span.parts, strict=False)
    return 0, *(start + edge for start, part in inner for edge in beat_edges(part)[1:])


class TimedMeasure:
    """Where a measure starts and ends, and how it divides. A pickup is given its `span`."""

    def __init__(self, start: int, metre: Metre, span: Span | None = None) -> None:
        self.start, self.metre, self.span = start, metre, span or measure_span(metre)
        self.end = start + self.span.length
        self.is_pickup = self.span.length < measure_length(metre)


class MeasureMap(list[TimedMeasure]):
    """The measures of a piece, which can be looked up by time."""

    def __init__(self, measures: list[TimedMeasure]) -> None:
        super().__init__(measures)
        self._starts = [measure.start for measure in measures]

    def index_at(self, time: int) -> int:
        return bisect_right(self._starts, time) - 1

    def at(self, time: int) -> TimedMeasure:
        return self[bisect_right(self._starts, time) - 1]

    def next_beat(self, time: int) -> int:
        """The first edge of a beat after `time`, or the end of the piece."""
        measure = self.at(time)
        edges = beat_edges(measure.span)
        return measure.start + edges[min(bisect_right(edges, time - measure.start), len(edges) - 1)]


def lay_out_measures(
    metres: dict[int, Metre], end: int, metre: Metre | None, pickup: int | None
) -> MeasureMap:
    """Measures that reach past `end`. `metre` and `pickup` override what `metres` says.

    >>> measures = lay_out_measures({0: (1, 4), QUARTER: (3, 4)}, 5 * QUARTER, None, None)
    >>> [(measure.metre, measure.is_pickup) for measure in measures]
    [((3, 4), True), ((3, 4), False), ((3, 4), False)]
    """
    changes = sorted(
        {
            round(time / SHORTEST) * SHORTEST: written
            for time, written in sorted(metres.items())
            if time <= end
        }.items()
    )
    if not changes or changes[0][0] > 0:
        changes.insert(0, (0, changes[0][1] if changes else COMMON_TIME))
    written_pickup = _written_pickup(changes)
    if written_pickup:
        changes = changes[1:]
    if metre is not None:
        changes = [(0, metre)]
    first = changes[0][1]
    if pickup is None:
        pickup = written_pickup % measure_length(first)
    elif pickup >= measure_length(first):
        raise SpellwrightError(
            say(
                "long-pickup",
                "The pickup must be shorter than a {metre} measure.",
                metre=metre_name(first),
            )
        )
    measures = [TimedMeasure(0, first, tail(measure_span(first), pickup))] if pickup else []
    # With the barlines moved, a change of metre waits for one instead of cutting a measure short.
    measures += _full_measures(changes, pickup, end, cut=pickup == written_pickup)
    return MeasureMap(_join_split_measures(measures))


def _written_pickup(changes: list[tuple[int, Metre]]) -> int:
    """The length of a first measure that is shorter than the metre after it, or 0."""
    if len(changes) < 2:
        return 0
    time, following = changes[1]
    single = time <= measure_length(changes[0][1])
    return time if single and time < measure_length(following) else 0


def _full_measures(
    changes: list[tuple[int, Metre]], time: int, end: int, cut: bool
) -> list[TimedMeasure]:
    measures: list[TimedMeasure] = []
    untils = [until for until, _ in changes[1:]]
    for (_, metre), until in zip(changes, [*untils, None], strict=True):
        length = measure_length(metre)
        while time <= end and (until is None or time + (0 if cut else length // 2) < until):
            short = cut and until is not None and until - time < length
            written = metre_of(until - time, metre[1]) if short and until else metre
            measures.append(TimedMeasure(time, written))
            # One measure may be spare: it is dropped if nothing is rounded into it.
            limits.check(len(measures) - 1, limits.MEASURES, "measures")
            time = measures[-1].end
    return measures


def _join_split_measures(measures: list[TimedMeasure]) -> list[TimedMeasure]:
    """Mend a measure that a repeat sign had cut in two, and that was exported as two metres."""
    joined: list[TimedMeasure] = []
    for measure, following in zip(measures, [*measures[1:], None], strict=True):
        if len(joined) >= 2 and following is not None:
            usual, first = joined[-2], joined[-1]
            fits = measure.end - first.start == measure_length(usual.metre)
            if fits and following.metre == usual.metre:
                joined[-1] = TimedMeasure(first.start, usual.metre)
                continue
        joined.append(measure)
    return joined
