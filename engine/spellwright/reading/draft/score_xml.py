"""From a draft to a MusicXML tree, with warnings of all that was repaired or left out."""

import math
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import groupby

from lxml import etree

from spellwright.base.sentences import Sentence, listed, say
from spellwright.musicxml.elements import Element
from spellwright.musicxml.flaws import measures_named
from spellwright.musicxml.parsing import parse_xml
from spellwright.reading.draft import signs
from spellwright.reading.draft.measures import DraftMeasure, Values, cut_into_measures, note_values
from spellwright.reading.draft.music import Draft, DraftStaff, Event, Sign, Time
from spellwright.reading.draft.note_xml import DraftNoteWriter
from spellwright.reading.draft.remarks import Remark, worded
from spellwright.reading.draft.signs import add, escaped

_MOST_NAMED, _MOST_KINDS = 8, 24
_MIDDLE_OCTAVE = 4
_FINEST_DIVISIONS = 2**8 * 3**3 * 5 * 7
"""Lengths are rounded to this where tuplets of many kinds would need still more."""


def as_musicxml(draft: Draft) -> tuple[Element, list[Sentence]]:
    draft.staves = [staff for staff in draft.staves if any(staff.voices.values())]
    for staff in draft.staves:
        _give_clef(staff)
    values = note_values(draft.quarter)
    measures = cut_into_measures(draft)
    parts = [list(staves) for _, staves in groupby(draft.staves, lambda staff: staff.part)]
    text = ['<score-partwise version="4.0">\n']
    for number, staves in enumerate(parts, 1):
        writer = _PartWriter(draft, staves, measures, values)
        text += [f'<part id="P{number}">\n', *writer.write(), "</part>\n"]
    root = parse_xml("".join([*text, "</score-partwise>"]).encode())
    for index, element in enumerate([*_header(draft), _part_list(parts)]):
        element.tail = "\n"
        root.insert(index, element)
    return root, _warnings(draft, measures)


def _header(draft: Draft) -> list[Element]:
    header = etree.Element("header")
    if draft.title or draft.work_number:
        work = add(header, "work")
        for tag, text in (("work-number", draft.work_number), ("work-title", draft.title)):
            if text:
                add(work, tag, text)
    for tag, text in (
        ("movement-number", draft.movement_number),
        ("movement-title", draft.movement),
    ):
        if text:
            add(header, tag, text)
    making = etree.Element("identification")
    for role, name in ({"composer": draft.composer} | draft.creators).items():
        if name:
            add(making, "creator", name, type=role)
    for tag, text in (("rights", draft.rights), ("source", draft.source)):
        if text:
            add(making, tag, text)
    if draft.other_fields:
        fields = add(making, "miscellaneous")
        for name, text in draft.other_fields.items():
            add(fields, "miscellaneous-field", text, name=name)
    if len(making):
        header.append(making)
    for kind, text in draft.credits:
        credit = add(header, "credit", page="1")
        if kind:
            add(credit, "credit-type", kind)
        add(credit, "credit-words", text)
    return list(header)


def _part_list(parts: Sequence[Sequence[DraftStaff]]) -> Element:
    part_list = etree.Element("part-list")
    for bracket, group in groupby(enumerate(parts, 1), lambda part: part[1][0].bracket):
        members = list(group)
        bracketed = bracket is not None and len(members) > 1
        if bracketed:
            add(add(part_list, "part-group", type="start"), "group-symbol", "bracket")
        for number, staves in members:
            part = add(part_list, "score-part", id=f"P{number}")
            add(part, "part-name", next((staff.name for staff in staves if staff.name), ""))
            if staves[0].short_name:
                add(part, "part-abbreviation", staves[0].short_name)
        if bracketed:
            add(part_list, "part-group", type="stop")
    return part_list


def _give_clef(staff: DraftStaff) -> None:
    if not any(sign.element.tag == "clef" and not sign.onset for sign in staff.signs):
        tones = [tone for voice in staff.voices.values() for e in voice for tone in e.tones]
        low = sum(tone.octave < _MIDDLE_OCTAVE for tone in tones)
        staff.signs.append(Sign(0, signs.clef("F" if 2 * low > len(tones) else "G")))


def _warnings(draft: Draft, measures: Sequence[DraftMeasure]) -> list[Sentence]:
    starts = [measure.start for measure in measures]
    places: dict[Remark, dict[str, None]] = defaultdict(dict)
    for time, remark in sorted(draft.remarks):
        places[remark][measures[max(0, bisect_right(starts, time) - 1)].number] = None
    warnings = draft.warnings + [
        worded(remark, measures_named(list(numbers), _MOST_NAMED))
        for remark, numbers in places.items()
    ]
    if draft.left_out:
        things = listed(sorted(draft.left_out), _MOST_KINDS)
        warnings.append(say("dropped", "Left out of the score: {things}.", things=things))
    return warnings


class _PartWriter:
    """Writes the staves of one instrument as text, keeping MusicXML's place in time."""

    def __init__(
        self,
        draft: Draft,
        staves: Sequence[DraftStaff],
        measures: Sequence[DraftMeasure],
        values: Values,
    ) -> None:
        self._measures = measures
        self._staves = {staff: number for number, staff in enumerate(staves, 1)}
        self._voices: dict[tuple[DraftStaff, Hashable], int] = {}
        for staff in staves:
            # Engravers turn the stems of odd voices up, so each staff starts with one.
            first = (max(self._voices.values(), default=0) + 1) | 1
            self._voices |= {(staff, name): n for n, name in enumerate(staff.voices, first)}
        self._in_force: dict[tuple[str, DraftStaff], str] = {}
        self._text: list[str] = []
        self._at = 0
        """In divisions."""
        times: set[Time] = set()
        for measure in measures:
            times.add(measure.end)
            for staff in staves:
                voices = measure.voices[staff]
                if not voices:
                    rest = Event(measure.start, measure.end - measure.start)
                    voices[next(iter(staff.voices))] = [rest]
                for voice, events in voices.items():
                    if not _rests_throughout(events, measure):
                        events = voices[voice] = values.drawable(events, draft)
                    for event in events:
                        times.add(event.onset)
                        times.add(event.end)
                        if event.figures:
                            times.update(figures.onset for figures in event.figures)
        times.update(sign.onset for staff in staves for sign in staff.signs)
        finer = math.lcm(*{time.denominator for time in times})
        common = math.gcd(draft.quarter * finer, *(int(time * finer) for time in times))
        divisions = min(draft.quarter * finer // common, _FINEST_DIVISIONS)
        self._notes = DraftNoteWriter(self._staves, values, divisions)

    def write(self) -> list[str]:
        text = self._text
        for measure in self._measures:
            implicit = "" if measure.counted else ' implicit="yes"'
            text.append(f'<measure number="{escaped(measure.number)}"{implicit}>\n')
            text.append(_left_barline(measure))
            if measure.signs:
                self._add_opening_attributes(measure)
            for staff in self._staves:
                self._add_staff(measure, staff)
            self._move(self._notes.in_divisions(measure.end))
            text.append(f"{_right_barline(measure)}</measure>\n")
        return text

    def _add_opening_attributes(self, measure: DraftMeasure) -> None:
        first = measure is self._measures[0]
        opening = {
            (sign.element.tag, staff): sign.element
            for staff in self._staves
            for sign in measure.signs.get(staff, ())
            if sign.onset <= measure.start and sign.element.tag in signs.ATTRIBUTES
        }
        if first:
            opening = {("key", staff): signs.key({}) for staff in self._staves} | opening
        elif not opening:
            return
        text = f"<divisions>{self._notes.divisions}</divisions>" if first else ""
        for tag in signs.ATTRIBUTES:
            if tag == "staves" and first and len(self._staves) > 1:
                text += f"<staves>{len(self._staves)}</staves>"
            changed = [
                staff
                for staff in self._staves
                if (tag, staff) in opening and self._changes(opening[tag, staff], staff)
            ]
            alike = len({self._in_force.get((tag, staff)) for staff in self._staves}) == 1
            if changed and (tag == "time" or (alike and tag != "clef")):
                text += self._in_force[tag, changed[0]]
            else:
                text += "".join(self._numbered(tag, staff) for staff in changed)
        if text:
            self._text.append(f"<attributes>{text}</attributes>\n")

    def _changes(self, item: Element, staff: DraftStaff) -> bool:
        text, old = etree.tostring(item, encoding="unicode"), self._in_force.get((item.tag, staff))
        self._in_force[item.tag, staff] = text
        return text != old

    def _numbered(self, tag: str, staff: DraftStaff) -> str:
        """What is in force on the staff, marked as its own."""
        number = f' number="{self._staves[staff]}"' if len(self._staves) > 1 else ""
        return self._in_force[tag, staff].replace(f"<{tag}", f"<{tag}{number}", 1)

    def _add_staff(self, measure: DraftMeasure, staff: DraftStaff) -> None:
        notes, text, in_divisions = self._notes, self._text, self._notes.in_divisions
        waiting = measure.signs.get(staff, [])
        if len(waiting) > 1:
            waiting = sorted(waiting, key=lambda sign: sign.onset)[::-1]
        for voice, events in measure.voices[staff].items():
            number = self._voices[staff, voice]
            fills = _rests_throughout(events, measure)
            if len(events) > 1:
                notes.join(events)
            for event in events:
                while waiting and waiting[-1].onset <= event.onset:
                    self._add_sign(waiting.pop(), measure, staff)
                if (onset := in_divisions(event.onset)) != self._at:
                    self._move(onset)
                if event.figures:
                    text.append(notes.figures(event))
                if not event.grace:
                    self._at = in_divisions(event.onset + event.length)
                text.append(notes.notes(event, self._at - onset or 1, number, staff, fills))
            while waiting:
                self._add_sign(waiting.pop(), measure, staff)

    def _add_sign(self, sign: Sign, measure: DraftMeasure, staff: DraftStaff) -> None:
        item, time = sign.element, min(max(sign.onset, measure.start), measure.end)
        tag, at = item.tag, self._notes.in_divisions(time)
        if tag in signs.ATTRIBUTES:
            if time > measure.start and self._changes(item, staff):
                self._move(at)
                self._text.append(f"<attributes>{self._numbered(tag, staff)}</attributes>\n")
            return
        text = etree.tostring(item, encoding="unicode")
        if tag != "sound":
            # Between two notes, an offset places the sign without breaking up the voice.
            offset = f"<offset>{at - self._at}</offset>" if at < self._at else ""
            text = f"{text[: -len(tag) - 3]}{offset}{self._notes.staff_tags[staff]}</{tag}>"
            at = max(at, self._at)
        self._move(at)
        self._text.append(f"{text}\n")

    def _move(self, to: int) -> None:
        if step := to - self._at:
            tag = "forward" if step > 0 else "backup"
            self._text.append(f"<{tag}><duration>{abs(step)}</duration></{tag}>\n")
        self._at = to


def _rests_throughout(events: Sequence[Event], measure: DraftMeasure) -> bool:
    if len(events) > 1 or (rest := events[0]).tones:
        return False
    return not measure.short and rest.onset == measure.start and rest.end == measure.end


def _left_barline(measure: DraftMeasure) -> str:
    left, text = measure.left, ""
    if left.starts_ending:
        number = _passes(measure.ending)
        text = f'<ending number="{number}" type="start">{escaped(measure.ending)}</ending>'
    if left.starts_repeat:
        text = f'<bar-style>heavy-light</bar-style>{text}<repeat direction="forward"/>'
    new_line = '<print new-system="yes"/>\n' if left.ends_section else ""
    return new_line + (text and f'<barline location="left">{text}</barline>\n')


def _right_barline(measure: DraftMeasure) -> str:
    right = measure.right
    final = right.ends_repeat or right.ends_section
    style = "light-heavy" if final else "" if right.starts_repeat else right.style
    text = style and f"<bar-style>{style}</bar-style>"
    if measure.last_of_ending:
        kind = "stop" if right.ends_repeat else "discontinue"
        text += f'<ending number="{_passes(measure.ending)}" type="{kind}"/>'
    if right.ends_repeat:
        times = f' times="{right.times}"' if right.times > 2 else ""
        text += f'<repeat direction="backward"{times}/>'
    return text and f'<barline location="right">{text}</barline>\n'


def _passes(ending: str) -> str:
    """1-3,5 is 1, 2, 3, 5."""
    runs = re.findall(r"([1-9]\d?)(?:-([1-9]\d?))?", ending[:40])
    passes = {n for first, last in runs for n in range(int(first), int(last or first) + 1)}
    return ", ".join(map(str, sorted(passes)))
