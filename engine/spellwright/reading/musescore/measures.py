"""The measures: their lengths, numbers and repeats, the frames between them, and their beams."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from spellwright.base import limits
from spellwright.base.sentences import say
from spellwright.musicxml.elements import Element
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import LONGEST, Draft, Event, Sign, Time, scaled
from spellwright.reading.musescore.values import (
    QUARTER,
    length_of,
    properties,
    term_for,
    text_of,
    whole,
)

REPEATS = ("RepeatMeasure", "MeasureRepeat")
_FRAMES = ("VBox", "HBox", "TBox", "FBox")
_CREDITS = {"title": "title", "subtitle": "subtitle", "composer": "composer"}
_CREDITS |= {"lyricist": "lyricist", "poet": "lyricist"}
_LONGEST_HEADING = 80
_SYMBOLS = {"1": "common", "2": "cut"}
_EIGHTH = QUARTER // 2
_BEGINS = 1
"""In the four bits that a custom beaming gives to each note value."""


class Metre(NamedTuple):
    """A time signature. A staff may have one of its own, whose notes are stretched to fit."""

    sign: Element | None
    length: Time
    stretch: tuple[int, int]
    """So many of its notes take the time of so many of the score's."""
    beam_starts: frozenset[Time]
    quick_beam_starts: frozenset[Time]
    """Where a beam also starts, if notes shorter than eighths are near."""


def metre_of(element: Element | None) -> Metre | None:
    """None if it cannot be read. A score without one is in 4/4."""
    given = {"sigN": "4", "sigD": "4"} if element is None else properties(element)
    beats, unit = whole(given.get("sigN")), whole(given.get("sigD"))
    actual, normal = whole(given.get("stretchN"), 1), whole(given.get("stretchD"), 1)
    sign = signs.time(str(beats), str(unit), _SYMBOLS.get(given.get("subtype", "")))
    if sign is None or not (0 < actual < 1000 and 0 < normal < 1000):
        return None
    length = scaled(4 * QUARTER, beats * normal, unit * actual)
    if length > LONGEST * QUARTER:
        return None
    if actual != normal:  # MusicXML's measures have one length.
        share = scaled(beats, normal, actual)
        sign = signs.time(str(share.numerator), str(unit * share.denominator))
    if sign is not None and given.get("visible") == "0":
        sign.set("print-object", "no")
    groups = _beam_groups(beats, unit, [] if element is None else element.findall("Groups/Node"))
    starts, quick = (frozenset(scaled(time, normal, actual) for time in times) for times in groups)
    return Metre(sign, length, (actual, normal), starts, quick)


def _beam_groups(beats: int, unit: int, custom: Sequence[Element]) -> list[Sequence[Time]]:
    if custom:
        nodes = [(whole(n.get("pos")) * QUARTER // 8, whole(n.get("action"))) for n in custom]
        return [[at for at, action in nodes if action >> bits & 15 == _BEGINS] for bits in (0, 4)]
    beat = scaled(4 * QUARTER, 1, unit)
    if unit <= 4:
        size = {(4, 4): 2, (6, 4): 3, (9, 4): 3, (12, 4): 3}.get((beats, unit), 1)
        quarters = range(0, int(beats * beat), QUARTER)
        return [[beat * index for index in range(0, beats, size)], quarters]
    sizes = [3] * (beats // 3) if beats % 3 == 0 else [3] * (beats % 2) + [2] * (beats // 2)
    return [[beat * index for index in accumulate(sizes)], []]


def add_beams(
    events: Sequence[Event], modes: Mapping[Event, str], start: Time, metre: Metre
) -> None:
    """The file only has the `modes` that differ from what the metre would give."""
    quick = {(e.onset - start) // QUARTER for e in events if e.length < _EIGHTH and not e.grace}
    beam, end = None, start
    for event in events:
        mode = modes.get(event)
        if event.grace:
            event.beam = None if mode == "no" else ("grace", event.onset)
            continue
        if mode == "no" or not (mode or event.tones):
            beam = None
            continue
        at = event.onset - start
        if mode is None and (at in metre.beam_starts or event.onset != end):
            beam = None
        elif mode is None and quick and at in metre.quick_beam_starts:
            beam = None if at // QUARTER in quick or at // QUARTER - 1 in quick else beam
        event.beam = beam = at if beam is None or mode == "begin" else beam
        end = event.onset + event.length
        if mode == "end":
            beam = None


def measures_of(staff: Element) -> list[Element]:
    """A rest of several measures is stored beside those that it hides."""
    hiding = {rest.getparent() for rest in staff.iter("multiMeasureRest")}
    return [measure for measure in staff.iterchildren("Measure") if measure not in hiding]


def repeated_measures(staff: Element, measures: Sequence[Element]) -> dict[int, int]:
    """How far back each measure that is only a repeat sign finds its notes."""
    found: dict[int, int] = {}
    places: dict[Element, int] = {}
    for sign in staff.iter(*REPEATS):
        places = places or {measure: index for index, measure in enumerate(measures)}
        measure = next(sign.iterancestors("Measure"), sign)
        if measure in places:
            # One sign may stand for two or four measures, in the middle of them.
            size = min(max(whole(sign.findtext("subtype"), 1), 1), 4)
            first = places[measure] - max(whole(measure.findtext("measureRepeatCount"), 1), 1) + 1
            found |= dict.fromkeys(range(first, first + size), size)
    return found


def lay_out(draft: Draft, staff: Element, headings: list[Sign]) -> list[Time]:
    """Draw and number the barlines, and return their times. Later frames add to `headings`."""
    measures = set(measures_of(staff))
    limits.check(len(measures), limits.MEASURES, "measures")
    times: list[Time] = [0]
    full: Time = 4 * QUARTER
    number = 1
    for element in staff:
        time = times[-1]
        if element in measures:
            if metre := _opening_metre(element):
                full = metre.length
            length = length_of(element.get("len")) if element.get("len") else full
            if length is None or length <= 0:
                draft.remark(time, "odd-sign")
                length = full
            times.append(time + length)
            left, right = draft.barlines[time], draft.barlines[times[-1]]
            given = {
                item.tag: item.text
                for item in element.iterchildren(
                    "irregular", "noOffset", "startRepeat", "endRepeat"
                )
            }
            number += whole(given.get("noOffset"))
            left.counted = given.get("irregular", "0") == "0"
            left.number = str(number if left.counted else number - 1)
            number += left.counted
            left.starts_repeat = "startRepeat" in given
            right.ends_repeat, right.times = "endRepeat" in given, whole(given.get("endRepeat"))
        elif element.tag in _FRAMES:
            _frame(draft, element, time, headings)
        for item in element.iterchildren("LayoutBreak"):
            if item.findtext("subtype") == "section" and len(times) > 1:
                draft.barlines[times[-1]].ends_section = True
                number = number if item.findtext("startWithMeasureOne") == "0" else 1
    draft.barlines[times[-1]].style = "light-heavy"
    return times


def _opening_metre(measure: Element) -> Metre | None:
    """One that follows the notes only warns of the next measure's."""
    first = next(measure.iter("TimeSig", "Chord", "Rest"), None)
    return metre_of(first) if first is not None and first.tag == "TimeSig" else None


def _frame(draft: Draft, frame: Element, time: Time, headings: list[Sign]) -> None:
    if next(frame.iter("Image"), None) is not None:
        draft.left_out.add(term_for("Image"))
    for item in frame.iter("Text"):
        text = text_of(item.find("text"), draft.left_out).strip()
        if not text or item.findtext("visible") == "0":
            continue
        if not time:
            style = item.findtext("style", "").lower().split() or [""]
            draft.credits.append((_CREDITS.get(style[-1], ""), text))
        elif len(text) <= _LONGEST_HEADING:
            headings.append(Sign(time, signs.direction("words", text)))
        else:
            draft.left_out.add(say("frame-text", "long texts between and after the staves"))
