"""The elements that follow a measure's staves: ties, slurs, ornaments, words and chord symbols."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from spellwright.musicxml.elements import Element, number
from spellwright.reading.draft import signs
from spellwright.reading.draft.chord_symbols import harmony
from spellwright.reading.draft.music import Draft, Event, Sign, Time, accidental_mark
from spellwright.reading.mei.layers import MeiIndex
from spellwright.reading.mei.staves import (
    ALTERS,
    MeiNote,
    MeiStaff,
    OctaveLines,
    octaves_of,
    read_stamp,
    term_for,
    text_of,
    value_of,
    whole_number,
)

_MARKS = {
    "fermata": "fermata",
    "trill": "trill-mark",
    "turn": "turn",
    "turn lower": "inverted-turn",
    "mordent": "mordent",
    "mordent upper": "inverted-mordent",
    "arpeg": "arpeggiate",
    "breath": "breath-mark",
    "caesura": "caesura",
}
_NEEDS_NOTHING = ("tupletSpan", "beamSpan", "annot", "mNum", "sb", "pb", "staffDef", "scoreDef")


class MeiMeasure(NamedTuple):
    """A <measure>, with its start and the length of the beats that its time stamps count."""

    element: Element
    start: Fraction
    end: Fraction
    beat: Fraction


class _Anchor(NamedTuple):
    """Where a control event starts or ends."""

    time: Time
    staff: MeiStaff
    event: Event | None


class ControlReader:
    """Runs when all notes are read, since a slur may end measures later."""

    def __init__(self, draft: Draft, index: MeiIndex, measures: Sequence[MeiMeasure]) -> None:
        self._draft, self._index, self._measures = draft, index, measures
        self.octave_lines: OctaveLines = defaultdict(list)
        self._events = {
            staff: sorted(
                (e for voice in staff.staff.voices.values() for e in voice if not e.grace),
                key=lambda event: (event.onset, not event.tones),
            )
            for staff in index.staves.values()
        }
        self._notes: dict[tuple[MeiStaff, Time], list[MeiNote]] = defaultdict(list)
        for note in index.notes:
            self._notes[note.staff, note.event.onset].append(note)

    def read(self) -> None:
        for place, measure in enumerate(self._measures):
            for element in measure.element:
                if element.tag != "staff" and element.tag not in _NEEDS_NOTHING:
                    self._draft.count()
                    start, end = (self._anchor(element, place, last) for last in (False, True))
                    if not start or not self._add(element, start, end):
                        self._draft.left_out.add(term_for(element.tag))
        started: dict[tuple[MeiStaff, str], Event] = {}
        for event, staff, ends in self._index.slur_ends:
            for end_name in sorted(ends.split(), reverse=True):
                if end_name[0] == "i":
                    started[staff, end_name[1:]] = event
                elif end_name[0] == "t" and (first := started.pop((staff, end_name[1:]), None)):
                    self._draft.slur(first, event)

    def _anchor(self, element: Element, place: int, last: bool) -> _Anchor | None:
        listed = element.get("plist", "").split() or [""]
        name = element.get("endid" if last else "startid", listed[-last])
        if found := self._index.events.get(f"#{name.lstrip('#')}"):
            return _Anchor(found[0].onset, found[1], found[0])
        staves = self._index.staves
        staff = staves.get([*element.get("staff", "").split(), ""][0])
        staff = staff or next(iter(staves.values()), None)
        stamp = element.get("tstamp2", "") if last else element.get("tstamp", "" if name else "1")
        if not (stamped := read_stamp(stamp)) or not staff:
            return None
        later, beats = stamped
        measure = self._measures[min(place + later, len(self._measures) - 1)]
        time: Time = min(measure.start + beats * measure.beat, measure.end)
        events = self._events[staff]
        at = bisect_left(events, time, key=lambda event: event.onset)
        if at == len(events) or events[at].onset > time or time == measure.end:
            at -= 1
        return _Anchor(time, staff, events[at] if at >= 0 else None)

    def _add(self, element: Element, start: _Anchor, end: _Anchor | None) -> bool:
        """False if the element has no place in the score."""
        tag, text = element.tag, text_of(element)
        mark = _MARKS.get(f"{tag} {element.get('form')}") or _MARKS.get(tag)
        if tag == "fing" and text:
            mark = f"fingering {text}"
        if mark and start.event:
            start.event.marks.append(mark)
            for name in ("accidupper", "accidlower"):
                if (alter := ALTERS.get(element.get(name, ""))) is not None:
                    start.event.marks += accidental_mark(alter, above=name == "accidupper")
        elif tag in ("slur", "phrase") and start.event and end and end.event:
            self._draft.slur(start.event, end.event)
        elif tag == "tie" and end:
            return self._tie(element, start, end)
        elif tag == "hairpin" and end:
            span = self._draft.span_number()
            kind = "crescendo" if element.get("form") == "cres" else "diminuendo"
            start.staff.staff.signs += [
                Sign(start.time, signs.wedge(kind, span)),
                Sign(end.time, signs.wedge("stop", span)),
            ]
        elif tag == "octave" and end and (octaves := octaves_of(element)):
            self.octave_lines[start.staff].append((start.time, end.time, octaves))
            stop = end.event.end if end.event else end.time
            start.staff.staff.signs += [
                Sign(start.time, signs.octave_line(octaves)),
                Sign(stop, signs.octave_line(octaves, stop=True), closing=True),
            ]
        elif tag == "harm" and element.find("fb") is not None:
            self._draft.left_out.add(term_for("fb"))
        else:
            shown = _directions(element, text, start.staff.beat)
            start.staff.staff.signs += [Sign(start.time, item) for item in shown]
            return bool(shown)
        return True

    def _tie(self, element: Element, start: _Anchor, end: _Anchor) -> bool:
        firsts, lasts = (
            self._index.named_notes.get(f"#{element.get(name, '').lstrip('#')}")
            or self._notes[anchor.staff, anchor.time]
            for name, anchor in (("startid", start), ("endid", end))
        )
        self._draft.count(len(firsts) + len(lasts) - 2)
        by_line = {note.line: note for note in firsts}
        for note in lasts:
            single = firsts[0] if len(firsts) == len(lasts) == 1 else None
            note.tied_from = by_line.get(note.line) or single or note.tied_from
        return any(note.tied_from for note in lasts)


def _directions(element: Element, text: str, beat: Fraction) -> list[Element]:
    tag = element.tag
    shown = []
    place = "below" if element.get("place") == "below" else "above"
    if tag == "pedal":
        return [signs.pedal(element.get("dir") != "up")]
    if tag == "repeatMark" and element.get("func") in ("segno", "coda"):
        return [signs.direction(element.get("func", ""))]
    if tag == "harm" and (chord := harmony(text)) is not None:
        return [chord]
    if tag == "dynam" and text:
        return [signs.dynamic(text)]
    if text and tag in ("dir", "tempo", "harm", "reh", "repeatMark"):
        shown.append(signs.direction("rehearsal" if tag == "reh" else "words", text, place))
    unit = value_of(element.get("mm.unit"), whole_number(element, "mm.dots")) or beat
    rate = number(element.get("midi.bpm")) or (number(element.get("mm")) or 0) * float(unit)
    return [*shown, signs.tempo(rate)] if rate > 0 else shown
