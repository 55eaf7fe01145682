"""What reaches from one place to another: slurs, hairpins, pedals, endings and octave lines."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from spellwright.musicxml.elements import Element
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import Draft, DraftStaff, Event, Sign, Time
from spellwright.reading.musescore import symbols
from spellwright.reading.musescore.values import length_of, properties, term_for, text_of, whole

_OCTAVES = {"8va": 1, "8vb": -1, "15ma": 2, "15mb": -2, "22ma": 3, "22mb": -3}
_OCTAVES |= {str(index): octaves for index, octaves in enumerate(_OCTAVES.values())}
_HAIRPINS = {"0": "crescendo", "1": "diminuendo"}
_HAIRPIN_WORDS = {"2": "cresc.", "3": "dim."}


class Place(NamedTuple):
    """From format 3 on, each end of a line gives the way from its own place to the other."""

    staff: int
    voice: int
    measure: int
    offset: Time

    def moved(self, location: Element) -> "Place":
        staff, voice, measure, offset = self
        for step in location:
            tag = step.tag
            if tag == "fractions":
                offset += length_of(step.text) or 0
            elif tag == "measures":
                measure += whole(step.text)
            elif tag == "voices":
                voice += whole(step.text)
            elif tag == "staves":
                staff += whole(step.text)
        return Place(staff, voice, measure, offset)


class Lines:
    """Collects the ends as they come, in any order. Format 2 gives both ends one id."""

    def __init__(self, draft: Draft, times: Sequence[Time]) -> None:
        self._draft, self._times = draft, times
        self._slurs: dict[Hashable, tuple[list[Event], list[Event]]] = defaultdict(lambda: ([], []))
        self._started: list[tuple[Element, DraftStaff, Time, Time | None]] = []
        self.ends: dict[str | None, Time] = {}
        """By id."""
        self._pedals: dict[DraftStaff, Sign] = {}
        self._octave_lines: dict[DraftStaff, list[tuple[Time, Time, int]]] = defaultdict(list)

    def slur_end(self, name: Hashable, event: Event, last: bool) -> None:
        self._slurs[name][last].append(event)

    def spanner_on(self, event: Event, spanner: Element, place: Place) -> None:
        """A slur's end."""
        for child in spanner:
            if child.tag == "next" and len(child):
                self.slur_end((place, place.moved(child[0])), event, last=False)
            elif child.tag == "prev" and len(child):
                self.slur_end((place.moved(child[0]), place), event, last=True)

    def start(self, line: Element, staff: DraftStaff, time: Time, end: Place | None = None) -> None:
        self._draft.count()
        measure = min(max(end.measure, 0), len(self._times) - 1) if end else 0
        self._started.append((line, staff, time, end and self._times[measure] + end.offset))

    def finish(self) -> None:
        for firsts, lasts in self._slurs.values():
            for first, last in zip(firsts, lasts, strict=False):
                self._draft.slur(*((last, first) if last.onset < first.onset else (first, last)))
        for line, staff, start, end in sorted(self._started, key=lambda started: started[2]):
            end = self.ends.get(line.get("id"), self._times[-1]) if end is None else end
            self._draw(line, staff, start, min(max(start, end), self._times[-1]))
        if self._octave_lines:
            self._sound_octaves()

    def _draw(self, line: Element, staff: DraftStaff, start: Time, end: Time) -> None:
        tag, given = line.tag, properties(line)
        kind = given.get("subtype", "0")
        if tag == "Volta":
            self._ending(given.get("endings", ""), start, end)
        elif tag == "Ottava":
            octaves = _OCTAVES.get(kind, 1)
            self._octave_lines[staff].append((start, end, octaves))
            stop = signs.octave_line(octaves, stop=True)
            staff.signs += [Sign(start, signs.octave_line(octaves)), Sign(end, stop, closing=True)]
        elif given.get("visible") == "0":
            return
        elif tag == "Pedal":
            # A change of pedal is stored as two lines that share a note.
            if lifted := self._pedals.get(staff):
                lifted.onset = min(lifted.onset, start)
            self._pedals[staff] = Sign(end, signs.pedal(False), closing=True)
            staff.signs += [Sign(start, signs.pedal(True)), self._pedals[staff]]
        elif tag == "HairPin" and kind in _HAIRPINS and given.get("useTextLine", "0") == "0":
            number = self._draft.span_number()
            wedge, stop = signs.wedge(_HAIRPINS[kind], number), signs.wedge("stop", number)
            staff.signs += [Sign(start, wedge), Sign(end, stop, closing=True)]
        else:
            text = text_of(line.find("beginText"), self._draft.left_out).strip()
            if tag == "HairPin":
                text = text or _HAIRPIN_WORDS.get(kind, "")
                given = {"placement": "below", "italic": "1"} | given
            if text:
                staff.signs.append(Sign(start, symbols.words(line, given, text)))
            else:
                self._draft.left_out.add(term_for(tag))

    def _ending(self, passes: str, start: Time, end: Time) -> None:
        first = min(bisect_right(self._times, start), len(self._times) - 1) - 1
        after = max(bisect_left(self._times, end), first + 1)
        numbers = re.findall(r"[1-9][0-9]?", passes[:40]) or ["1"]
        self._draft.barlines[self._times[first]].starts_ending = ", ".join(numbers)
        self._draft.barlines[self._times[after]].ends_ending = True

    def _sound_octaves(self) -> None:
        """MuseScore stores a note under an octave line as it is drawn."""
        for lines in self._octave_lines.values():
            lines.sort()
        for staff in self._draft.staves:
            lines = self._octave_lines.get(staff, [])
            for events in staff.voices.values() if lines else ():
                for event in events:
                    under = bisect_right(lines, event.onset, key=lambda line: line[0]) - 1
                    _, end, octaves = lines[under]
                    if under >= 0 and (event.onset < end or (event.closing and event.onset == end)):
                        for tone in event.tones:
                            tone.move(octaves)
