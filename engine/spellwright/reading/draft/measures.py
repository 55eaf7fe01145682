"""Cutting a draft into numbered measures, and its notes into values that can be drawn."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from spellwright.base import limits
from spellwright.base.sentences import say
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import (
    Draft,
    DraftBarline,
    DraftStaff,
    DraftTuplet,
    Event,
    Sign,
    Time,
    scaled,
)

_NAMES = ("256th", "128th", "64th", "32nd", "16th", "eighth", "quarter", "half", "whole")
_QUARTER = _NAMES.index("quarter")
_MOST_DOTS = 3
_MOST_EMPTY = 60_000
"""Of measures in all staves that only a long rest stands for: a few bytes ask for any number."""


@dataclass(eq=False)
class DraftMeasure:
    """One measure of all staves."""

    start: Time
    end: Time
    left: DraftBarline
    right: DraftBarline
    number: str = ""
    counted: bool = True
    """False for a pickup, and for the second half of a measure that a repeat divides."""
    short: bool = False
    """Whether it lasts less than its metre."""
    ending: str = ""
    last_of_ending: bool = False
    voices: dict[DraftStaff, dict[Hashable, list[Event]]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(list))
    )
    signs: dict[DraftStaff, list[Sign]] = field(default_factory=lambda: defaultdict(list))


def check_size(measures: int, staves: int, filled: int) -> None:
    """At most `filled` of the measures in all staves hold anything."""
    limits.check(measures, limits.MEASURES, "measures")
    limits.check(measures * staves, limits.STAFF_MEASURES, "measures in all its staves")
    limits.check(measures * staves - filled, _MOST_EMPTY, say("empty-measures", "empty measures"))


def cut_into_measures(draft: Draft) -> list[DraftMeasure]:
    metres = {
        sign.onset: scaled(signs.measure_length(sign.element), draft.quarter, 1)
        for staff in reversed(draft.staves)
        for sign in staff.signs
        if sign.element.tag == "time"
    }
    times = _barline_times(draft, metres)
    filled = sum(len(voice) for staff in draft.staves for voice in staff.voices.values())
    check_size(len(times) - 1, len(draft.staves), filled)
    measures = [
        DraftMeasure(a, b, draft.barlines[a], draft.barlines[b]) for a, b in pairwise(times)
    ]

    def index_at(time: Time, closing: bool) -> int:
        index = (bisect_left if closing else bisect_right)(times, time) - 1
        return min(max(index, 0), len(measures) - 1)

    for staff in draft.staves:
        for sign in staff.signs:
            measures[index_at(sign.onset, sign.closing)].signs[staff].append(sign)
        for voice, events in staff.voices.items():
            measure, placed = measures[0], None
            for event in events:
                if placed is None or event.grace or not measure.start <= event.onset < measure.end:
                    index = index_at(event.onset, event.closing)
                    measure = measures[index]
                    placed = measure.voices[staff][voice]
                placed.append(event)
                while event.end > measure.end:
                    draft.count(len(event.tones) or 1)
                    event = cut(event, measure.end)
                    index += 1
                    measure = measures[index]
                    placed = measure.voices[staff][voice]
                    placed.append(event)
    _number(measures, metres)
    _mark_endings(measures)
    return measures


def _barline_times(draft: Draft, metres: dict[Time, Time]) -> list[Time]:
    """Music that has a metre but no barlines is barred by the metre, unless it is one measure."""
    ends = [event.end for staff in draft.staves for v in staff.voices.values() for event in v]
    end = max(max(ends, default=0), max(draft.barlines, default=0)) or draft.quarter
    times = {0, end, *draft.barlines}
    if len(times) == 2 and draft.barlines[0].counted is None:
        for start, stop in pairwise([*sorted(metres), end]):
            count = -((start - stop) // metres[start])
            limits.check(len(times) + count, limits.MEASURES, "measures")
            times.update(start + index * metres[start] for index in range(count))
    return sorted(scaled(time, 1, 1) for time in times)


def _number(measures: list[DraftMeasure], metres: dict[Time, Time]) -> None:
    changes = sorted(metres)
    number = 0
    before: Time = 0
    for index, measure in enumerate(measures):
        in_force = bisect_right(changes, measure.start)
        full = metres[changes[in_force - 1]] if in_force else 0
        length = measure.end - measure.start
        measure.short = length < full
        pickup = not index and measure.short and len(measures) > 1
        completes = index and measures[index - 1].counted and before + length == full
        given = measure.left.number
        if given:
            measure.counted = not pickup if measure.left.counted is None else measure.left.counted
            number = int(given) if given.isdecimal() and len(given) < 7 else number
        elif pickup or (completes and not measure.left.starts_ending):
            measure.counted = False
        else:
            number += 1
        measure.number, before = given or str(number), length


def _mark_endings(measures: list[DraftMeasure]) -> None:
    ending = ""
    for measure in measures:
        ending = measure.ending = measure.left.starts_ending or ending
        right = measure.right
        closed = right.ends_ending or right.ends_repeat or right.starts_ending
        if ending and (closed or measure is measures[-1]):
            measure.last_of_ending, ending = True, ""


def cut(event: Event, time: Time) -> Event:
    """End the event at `time`, and return the rest of it, tied on."""
    tones = [replace(tone, printed=False, stops_tie=True) for tone in event.tones]
    rest = Event(time, event.end - time, tones, event.tuplet, hidden=event.hidden)
    event.length = time - event.onset
    for tone in event.tones:
        tone.starts_tie = True
    return rest


class Value(NamedTuple):
    name: str
    dots: int
    beams: int


class Values:
    """The lengths that one note can have, where a quarter note lasts `quarter`."""

    def __init__(self, quarter: int) -> None:
        self.quarter = quarter
        self._values = {
            scaled(quarter << size, (2 << dots) - 1, 1 << _QUARTER + dots): Value(
                name, dots, _QUARTER - size
            )
            for size, name in enumerate((*_NAMES, "breve", "long"))
            for dots in range(_MOST_DOTS + 1)
        }
        plain = (length for length, value in self._values.items() if value.dots < 2)
        self._plain = sorted(plain, reverse=True)

    def of(self, event: Event) -> Value:
        found = self._values.get(_drawn_length(event) if event.tuplet else event.length)
        return found or Value("eighth" if event.grace else "256th", 0, 0)

    def drawable(self, events: Iterable[Event], draft: Draft) -> list[Event]:
        """The events of a voice, with tuplets and ties where their lengths call for them."""
        found = []
        tuplet = None
        filled: Time = 0
        for event in events:
            drawn = _drawn_length(event) if event.tuplet else event.length
            if drawn in self._values or event.grace:
                found.append(event)
                continue
            if self._odd_part(drawn) > 1:
                actual = self._odd_part(event.length)
                if tuplet is None or tuplet.actual % actual or self._odd_part(filled) == 1:
                    tuplet, filled = DraftTuplet(actual, 1 << actual.bit_length() - 1), 0
                event.tuplet = tuplet
                filled += event.length
            while (drawn := _drawn_length(event)) not in self._values:
                value = next((plain for plain in self._plain if plain < drawn), None)
                if value is None:
                    break
                draft.count(len(event.tones) or 1)
                found.append(event)
                event = cut(event, event.onset + Fraction(event.length * value, drawn))
            found.append(event)
        return found

    def _odd_part(self, length: Time) -> int:
        parts = Fraction(length, self.quarter).denominator
        return parts // (parts & -parts)


note_values = cache(Values)


def _drawn_length(event: Event) -> Time:
    tuplet = event.tuplet
    return scaled(event.length, tuplet.actual, tuplet.normal) if tuplet else event.length
