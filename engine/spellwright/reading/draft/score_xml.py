"""From a draft to a MusicXML tree, with warnings of all that was repaired or left out."""

import heapq
import math
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Sequence
from copy import deepcopy
from fractions import Fraction
from itertools import groupby

from lxml import etree

from spellwright.base.sentences import Sentence, listed, say
from spellwright.musicxml.elements import Element
from spellwright.reading.draft import signs
from spellwright.reading.draft.measures import DraftMeasure, cut_into_measures, drawable
from spellwright.reading.draft.music import ZERO, Draft, DraftStaff, Event, Sign
from spellwright.reading.draft.note_xml import VoiceWriter
from spellwright.reading.draft.remarks import Remark
from spellwright.reading.draft.signs import add

_MOST_NAMED, _MOST_KINDS = 8, 24
_MIDDLE_OCTAVE = 4
_FINEST_DIVISIONS = 2**8 * 3**3 * 5 * 7
"""Lengths are rounded to this where tuplets of many kinds would need still more."""


def as_musicxml(draft: Draft) -> tuple[Element, list[Sentence]]:
    draft.staves = [staff for staff in draft.staves if any(staff.voices.values())]
    for staff in draft.staves:
        _give_clef(staff)
    measures = cut_into_measures(draft)
    root = etree.Element("score-partwise", version="4.0")
    if draft.title:
        add(add(root, "work"), "work-title", draft.title)
    if draft.composer:
        add(add(root, "identification"), "creator", draft.composer, type="composer")
    part_list = add(root, "part-list")
    for number, (_, group) in enumerate(groupby(draft.staves, lambda staff: staff.part), 1):
        staves = list(group)
        name = next((staff.name for staff in staves if staff.name), "")
        add(add(part_list, "score-part", id=f"P{number}"), "part-name", name)
        DraftPartWriter(draft, staves, measures).write(add(root, "part", id=f"P{number}"))
    etree.indent(root)
    return root, _warnings(draft, measures)


def _give_clef(staff: DraftStaff) -> None:
    if not any(sign.element.tag == "clef" and not sign.onset for sign in staff.signs):
        tones = [tone for voice in staff.voices.values() for e in voice for tone in e.tones]
        low = sum(tone.octave < _MIDDLE_OCTAVE for tone in tones)
        staff.signs.append(Sign(ZERO, signs.clef("F" if 2 * low > len(tones) else "G")))


def _warnings(draft: Draft, measures: Sequence[DraftMeasure]) -> list[Sentence]:
    starts = [measure.start for measure in measures]
    places: dict[Remark, dict[str, None]] = defaultdict(dict)
    for time, remark in sorted(draft.remarks, key=lambda item: (item[0], item[1].__name__)):
        places[remark][measures[max(0, bisect_right(starts, time) - 1)].number] = None
    warnings = [
        remark(len(numbers), listed(list(numbers), _MOST_NAMED))
        for remark, numbers in places.items()
    ]
    if draft.left_out:
        things = listed(sorted(draft.left_out), _MOST_KINDS)
        warnings.append(say("left-out", "Left out of the score: {things}.", things=things))
    return warnings


class DraftPartWriter:
    """Writes the staves of one instrument, keeping MusicXML's place in time."""

    def __init__(
        self, draft: Draft, staves: Sequence[DraftStaff], measures: Sequence[DraftMeasure]
    ) -> None:
        self._draft, self._measures = draft, measures
        self._staves = {staff: number for number, staff in enumerate(staves, 1)}
        names = [(staff, voice) for staff in staves for voice in (staff.voices or [None])]
        self._voices = {name: number for number, name in enumerate(names, 1)}
        self._in_force: dict[tuple[str, DraftStaff], bytes] = {}
        self._time = ZERO
        self._divisions = 1
        for measure in measures:
            self._make_drawable(measure)

    def _make_drawable(self, measure: DraftMeasure) -> None:
        denominators = {measure.end.denominator}
        for staff in self._staves:
            voices = measure.voices[staff]
            if not voices:
                rest = Event(measure.start, measure.end - measure.start)
                voices[next(iter(staff.voices))] = [rest]
            for voice, events in voices.items():
                if not _rests_throughout(events, measure):
                    voices[voice] = list(drawable(events, self._draft))
                denominators |= {t.denominator for e in voices[voice] for t in (e.onset, e.end)}
            denominators |= {sign.onset.denominator for sign in measure.signs[staff]}
        self._divisions = min(math.lcm(self._divisions, *denominators), _FINEST_DIVISIONS)

    def _in_divisions(self, time: Fraction) -> int:
        return (2 * time.numerator * self._divisions + time.denominator) // (2 * time.denominator)

    def write(self, part: Element) -> None:
        for measure in self._measures:
            element = add(part, "measure", number=measure.number)
            if not measure.counted:
                element.set("implicit", "yes")
            self._time = measure.start
            add_left_barline(element, measure)
            self._add_opening_attributes(element, measure)
            for staff in self._staves:
                self._add_staff(element, measure, staff)
            self._move(element, measure.end)
            add_right_barline(element, measure)

    def _add_opening_attributes(self, element: Element, measure: DraftMeasure) -> None:
        attributes = etree.Element("attributes")
        first = measure is self._measures[0]
        if first:
            add(attributes, "divisions", self._divisions)
        opening = {
            (sign.element.tag, staff): sign.element
            for staff in self._staves
            for sign in measure.signs[staff]
            if sign.onset <= measure.start
        }
        for tag in signs.ATTRIBUTES:
            if tag == "staves" and first and len(self._staves) > 1:
                add(attributes, "staves", len(self._staves))
            if tag == "key" and first:
                opening = {(tag, staff): signs.key({}) for staff in self._staves} | opening
            changed = {
                staff: opening[tag, staff]
                for staff in self._staves
                if (tag, staff) in opening and self._changes(opening[tag, staff], staff)
            }
            alike = len({self._in_force.get((tag, staff)) for staff in self._staves}) == 1
            for staff, item in changed.items():
                if tag == "time" or (alike and tag != "clef"):
                    attributes.append(deepcopy(item))
                    break
                attributes.append(self._numbered(item, staff))
        if len(attributes):
            element.append(attributes)

    def _changes(self, item: Element, staff: DraftStaff) -> bool:
        text, old = etree.tostring(item), self._in_force.get((item.tag, staff))
        self._in_force[item.tag, staff] = text
        return text != old

    def _numbered(self, item: Element, staff: DraftStaff) -> Element:
        item = deepcopy(item)
        if len(self._staves) > 1:
            item.set("number", str(self._staves[staff]))
        return item

    def _add_staff(self, element: Element, measure: DraftMeasure, staff: DraftStaff) -> None:
        waiting = sorted(measure.signs[staff], key=lambda sign: sign.onset)
        voices: dict[Hashable, list[Event]] = measure.voices[staff]
        for voice, events in voices.items():
            number = self._voices[staff, voice]
            writer = VoiceWriter(events, number, staff, self._staves, self._in_divisions)
            fills = _rests_throughout(events, measure)
            items: list[Sequence[Sign | Event]] = [waiting, events]
            for item in heapq.merge(*items, key=lambda item: item.onset):
                if isinstance(item, Sign):
                    self._add_sign(element, item, measure, staff)
                else:
                    self._move(element, item.onset)
                    element.extend(writer.notes(item, fills))
                    self._time = item.end
            waiting = []

    def _add_sign(
        self, element: Element, sign: Sign, measure: DraftMeasure, staff: DraftStaff
    ) -> None:
        item, time = sign.element, min(max(sign.onset, measure.start), measure.end)
        if item.tag in signs.ATTRIBUTES:
            if time > measure.start and self._changes(item, staff):
                self._move(element, time)
                add(element, "attributes").append(self._numbered(item, staff))
            return
        item = deepcopy(item)
        if item.tag != "sound":
            # Between two notes, an offset places the sign without breaking up the voice.
            if time < self._time:
                add(item, "offset", self._in_divisions(time) - self._in_divisions(self._time))
                time = self._time
            if len(self._staves) > 1:
                add(item, "staff", self._staves[staff])
        self._move(element, time)
        element.append(item)

    def _move(self, element: Element, time: Fraction) -> None:
        if step := self._in_divisions(time) - self._in_divisions(self._time):
            add(add(element, "forward" if step > 0 else "backup"), "duration", abs(step))
        self._time = time


def _rests_throughout(events: Sequence[Event], measure: DraftMeasure) -> bool:
    rest = events[0]
    whole = (rest.onset, rest.end) == (measure.start, measure.end) and measure.counted
    return whole and len(events) == 1 and not rest.tones


def add_left_barline(element: Element, measure: DraftMeasure) -> None:
    left = measure.left
    if left.starts_repeat or left.starts_ending:
        barline = add(element, "barline", location="left")
        if left.starts_repeat:
            add(barline, "bar-style", "heavy-light")
        if left.starts_ending:
            number = _passes(measure.ending)
            add(barline, "ending", measure.ending, number=number, type="start")
        if left.starts_repeat:
            add(barline, "repeat", direction="forward")


def add_right_barline(element: Element, measure: DraftMeasure) -> None:
    right = measure.right
    style = "light-heavy" if right.ends_repeat else "" if right.starts_repeat else right.style
    if style or measure.last_of_ending:
        barline = add(element, "barline", location="right")
        if style:
            add(barline, "bar-style", style)
        if measure.last_of_ending:
            kind = "stop" if right.ends_repeat else "discontinue"
            add(barline, "ending", number=_passes(measure.ending), type=kind)
        if right.ends_repeat:
            add(barline, "repeat", direction="backward")


def _passes(ending: str) -> str:
    """1-3,5 is 1, 2, 3, 5."""
    runs = re.findall(r"([1-9]\d?)(?:-([1-9]\d?))?", ending[:40])
    passes = {n for first, last in runs for n in range(int(first), int(last or first) + 1)}
    return ", ".join(map(str, sorted(passes)))
