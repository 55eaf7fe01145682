"""Cutting a draft into numbered measures, and its notes into values that can be drawn."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from spellwright.base import limits
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import (
    ZERO,
    Draft,
    DraftBarline,
    DraftStaff,
    DraftTuplet,
    Event,
    Sign,
)

_NAMES = ("256th", "128th", "64th", "32nd", "16th", "eighth", "quarter", "half", "whole")
_QUARTER = _NAMES.index("quarter")
VALUES = {
    Fraction(2**size, 2**_QUARTER) * (2 - Fraction(1, 2**dots)): (name, dots, _QUARTER - size)
    for size, name in enumerate((*_NAMES, "breve", "long"))
    for dots in range(4)
}
"""The name, the dots and the beams of each length that one note can have."""
_PLAIN = sorted((length for length, (_, dots, _) in VALUES.items() if dots < 2), reverse=True)


@dataclass(eq=False)
class DraftMeasure:
    """One measure of all staves."""

    start: Fraction
    end: Fraction
    left: DraftBarline
    right: DraftBarline
    number: str = ""
    counted: bool = True
    """False for a pickup, and for the second half of a measure that a repeat divides."""
    ending: str = ""
    last_of_ending: bool = False
    voices: dict[DraftStaff, dict[Hashable, list[Event]]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(list))
    )
    signs: dict[DraftStaff, list[Sign]] = field(default_factory=lambda: defaultdict(list))


def cut_into_measures(draft: Draft) -> list[DraftMeasure]:
    metres = {
        sign.onset: signs.measure_length(sign.element)
        for staff in reversed(draft.staves)
        for sign in staff.signs
        if sign.element.tag == "time"
    }
    times = _barline_times(draft, metres)
    limits.check(len(times) - 1, limits.MEASURES, "measures")
    limits.check(
        len(times) * len(draft.staves), limits.STAFF_MEASURES, "measures in all its staves"
    )
    measures = [
        DraftMeasure(a, b, draft.barlines[a], draft.barlines[b]) for a, b in pairwise(times)
    ]

    def index_at(time: Fraction, closing: bool) -> int:
        index = (bisect_left if closing else bisect_right)(times, time) - 1
        return min(max(index, 0), len(measures) - 1)

    for staff in draft.staves:
        for sign in staff.signs:
            measures[index_at(sign.onset, sign.closing)].signs[staff].append(sign)
        for voice, events in staff.voices.items():
            for event in events:
                index = index_at(event.onset, event.closing)
                measures[index].voices[staff][voice].append(event)
                while event.end > measures[index].end:
                    draft.count(len(event.tones) or 1)
                    event = cut(event, measures[index].end)
                    index += 1
                    measures[index].voices[staff][voice].append(event)
    _number(measures, metres)
    _mark_endings(measures)
    return measures


def _barline_times(draft: Draft, metres: dict[Fraction, Fraction]) -> list[Fraction]:
    """Music that has a metre but no barlines is barred by the metre."""
    ends = (event.end for staff in draft.staves for v in staff.voices.values() for event in v)
    end = max(max(ends, default=ZERO), max(draft.barlines, default=ZERO)) or Fraction(1)
    times = {ZERO, end, *draft.barlines}
    if len(times) == 2:
        for start, stop in pairwise([*sorted(metres), end]):
            count = -((start - stop) // metres[start])
            limits.check(len(times) + count, limits.MEASURES, "measures")
            times.update(start + index * metres[start] for index in range(count))
    return sorted(times)


def _number(measures: list[DraftMeasure], metres: dict[Fraction, Fraction]) -> None:
    changes = sorted(metres)
    number, before = 0, ZERO
    for index, measure in enumerate(measures):
        in_force = bisect_right(changes, measure.start)
        full = metres[changes[in_force - 1]] if in_force else ZERO
        length = measure.end - measure.start
        pickup = not index and length < full and len(measures) > 1
        completes = index and measures[index - 1].counted and before + length == full
        given = measure.left.number
        if given:
            measure.counted = not pickup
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


def drawn_length(event: Event) -> Fraction:
    if event.tuplet is None:
        return event.length
    return event.length * event.tuplet.actual / event.tuplet.normal


def cut(event: Event, time: Fraction) -> Event:
    """End the event at `time`, and return the rest of it, tied on."""
    tones = [replace(tone, printed=False, stops_tie=True) for tone in event.tones]
    rest = Event(time, event.end - time, tones, event.tuplet, hidden=event.hidden)
    event.length = time - event.onset
    for tone in event.tones:
        tone.starts_tie = True
    return rest


def drawable(events: Iterable[Event], draft: Draft) -> Iterator[Event]:
    """The events of a voice, with tuplets and ties where their lengths call for them."""
    tuplet = None
    filled = Fraction(0)
    for event in events:
        if not event.grace and _odd_part(drawn_length(event)) > 1:
            actual = _odd_part(event.length)
            if tuplet is None or tuplet.actual % actual or _odd_part(filled) == 1:
                tuplet, filled = DraftTuplet(actual, 1 << actual.bit_length() - 1), Fraction(0)
            event.tuplet = tuplet
            filled += event.length
        while not event.grace and (drawn := drawn_length(event)) not in VALUES:
            value = next((plain for plain in _PLAIN if plain < drawn), None)
            if value is None:
                break
            draft.count(len(event.tones) or 1)
            rest = cut(event, event.onset + event.length * value / drawn)
            yield event
            event = rest
        yield event


def _odd_part(length: Fraction) -> int:
    return length.denominator // (length.denominator & -length.denominator)
