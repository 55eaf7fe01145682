"""Walking through the measures of one staff.

From format 3 on a measure holds a <voice> for each voice, in which <location> moves the time.
In format 2 the voices follow each other, each chord names its own, and <tick> sets the time.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from spellwright.base.sentences import say
from spellwright.musicxml.elements import Element, number
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import (
    MOST_IN_TUPLET,
    Draft,
    DraftStaff,
    DraftTuplet,
    Event,
    Sign,
    Time,
    scaled,
    tuplet_within,
)
from spellwright.reading.musescore import symbols
from spellwright.reading.musescore.chords import ChordDetails, ChordReader, Instrument
from spellwright.reading.musescore.lines import Lines, Place
from spellwright.reading.musescore.measures import (
    REPEATS,
    add_beams,
    measures_of,
    metre_of,
    repeated_measures,
)
from spellwright.reading.musescore.values import (
    QUARTER,
    length_of,
    properties,
    term_for,
    text_of,
    whole,
)
from spellwright.theory import keys

_BARLINES = {"normal": "", "double": "light-light", "end": "light-heavy", "final": "light-heavy"}
_BARLINES |= {"dashed": "dashed", "dotted": "dotted", "heavy": "heavy"}
_BARLINES |= {"reverse-end": "heavy-light", "double-heavy": "heavy-heavy"}
_STAFF_TEXTS = ("StaffText", "Expression", "PlayTechAnnotation", "Sticking", "Text", "Capo")
_SYSTEM_TEXTS = ("SystemText", "RehearsalMark", "Tempo", "TripletFeel", "Marker", "Jump")
_LINES = ("HairPin", "Pedal", "Ottava", "Volta", "TextLine", "Trill")
_LAYOUT = {
    *("Beam", "Slur", "LayoutBreak", "Segment", "MeasureNumber", "MMRestRange", "Ambitus"),
    *("StaffTypeChange", "StaffState", "SystemDivider", "PlayCountText", *REPEATS),
}
_ROUNDING = QUARTER // 96
"""Old files round their times to 480ths of a quarter note."""
_NO_DETAILS = ChordDetails()


@dataclass
class Shared:
    """What the staves of a score have in common."""

    draft: Draft
    version: float
    tick: int
    """The length of the file's own unit of time."""
    times: Sequence[Time]
    """Of all barlines."""
    staves: Sequence[DraftStaff]
    lines: Lines
    system_texts: set[tuple[Time, str, str]] = field(default_factory=set)
    """Those that are shown already, since a large score repeats them on lower staves."""


class StaffReader:
    """`definition` is the <Staff> within the <Part>."""

    def __init__(
        self, shared: Shared, index: int, instrument: Instrument, definition: Element
    ) -> None:
        self._shared, self._draft, self._index = shared, shared.draft, index
        self._instrument, self._definition = instrument, definition
        self._staff = shared.staves[index]
        kind = definition.find("StaffType")
        self._group = "pitched" if kind is None else kind.get("group")
        drums = {whole(drum.get("pitch")): drum for drum in instrument.part.iter("Drum")}
        self._chords = ChordReader(
            shared.draft,
            shared.lines,
            shared.version,
            set(),
            drums if self._group == "percussion" else None,
        )
        self._chords.transposition = instrument.transposition(0)
        metre = metre_of(None)
        assert metre is not None
        self._metre = metre
        self._stretch: DraftTuplet | None = None
        self._measure = self._voice = 0
        self._start: Time = 0
        self._end: Time = 0
        self._time: Time = 0
        self._events: dict[int, list[Event]] = {}
        """Of the measure, by voice."""
        self._last: Event | None = None
        self._marks: list[str] = []
        """For the next chord."""
        self._graces_after: list[Event] = []
        self._tremolo = 0
        self._tuplets: list[DraftTuplet] = []
        self._named_tuplets: dict[str | None, DraftTuplet] = {}
        self._figures: list[tuple[Element, Time, Time]] = []
        self._readers: dict[str, Callable[[Element], None]] = {
            **{"Chord": self._chord, "Rest": self._chord, "voice": self._next_voice},
            **{"location": self._move, "tick": self._move, "move": self._move},
            **{"Tuplet": self._tuplet, "endTuplet": self._end_tuplet},
            **{"Spanner": self._spanner, "endSpanner": self._spanner},
            **{"Clef": self._clef, "KeySig": self._key, "TimeSig": self._time_signature},
            **{"BarLine": self._barline, "InstrumentChange": self._change_instrument},
            **{"Dynamic": self._dynamic, "Fermata": self._pause, "Breath": self._pause},
            **dict.fromkeys(("Harmony", "FretDiagram", "FiguredBass"), self._harmony),
            **dict.fromkeys(_LINES, self._spanner),
            **dict.fromkeys((*_STAFF_TEXTS, *_SYSTEM_TEXTS), self._text),
        }

    def read(self, staff: Element) -> None:
        if self._shared.version < 3:
            self._chords.ties = {tie.get("id") for tie in staff.iter("Tie")}
        self._open()
        measures, times = measures_of(staff), self._shared.times
        if len(measures) != len(times) - 1:
            self._draft.remark(times[min(len(measures), len(times) - 1)], "uneven-voices")
        repeated = repeated_measures(staff, measures)
        hidden = {
            item.getparent() for item in staff.iterfind("Measure/visible") if item.text == "0"
        }
        read: list[dict[int, list[Event]]] = []
        for index, measure in enumerate(measures[: len(times) - 1]):
            self._measure, self._start, self._end = index, times[index], times[index + 1]
            self._voice, self._time, self._events = -1, self._start, defaultdict(list)
            self._walk(measure)
            if (source := index - repeated.get(index, index + 1)) >= 0:
                self._write_out(read[source], times[index] - times[source])
            self._close_measure(measure in hidden)
            read.append(self._events)
        voices = self._staff.voices = dict(
            sorted(self._staff.voices.items(), key=lambda v: str(v[0]))
        )
        for element, onset, end in self._figures:
            symbols.add_figures(element, onset, end, voices.values(), self._draft.left_out)
        for time, (steps, semitones) in self._instrument.transpositions:
            if time or semitones or steps:
                self._staff.signs.append(Sign(time, signs.transpose(semitones, steps)))

    def _open(self) -> None:
        given = properties(self._definition)
        own = "defaultConcertClef" if self._instrument.concert else "defaultTransposingClef"
        clef = symbols.clef(given.get(own) or given.get("defaultClef", "G"))
        if clef is not None and self._group != "tablature":  # That gets one to suit its notes.
            self._show(clef)

    def _walk(self, parent: Element) -> None:
        readers = self._readers
        for element in parent:
            tag = element.tag
            if reader := readers.get(tag):
                reader(element)
            elif tag[0].isupper() and tag not in _LAYOUT:
                self._draft.left_out.add(term_for(tag))
        if self._marks and self._last:  # A fermata over the barline.
            self._last.marks += self._marks
            self._marks = []

    def _close_measure(self, hidden: bool) -> None:
        for voice, events in self._events.items():
            if len(events) > 1:
                add_beams(events, self._chords.beam_modes, self._start, self._metre)
            for event in events if hidden else ():
                event.hidden = True
            self._draft.count(len(events))
            self._staff.voices[voice] += events

    def _write_out(self, source: dict[int, list[Event]], later: Time) -> None:
        """The notes that a sign for repeating measures stands for."""
        self._events.clear()
        for voice, events in source.items():
            for event in events:
                self._draft.count(len(event.tones))
                if event.end + later <= self._end:
                    tones = [replace(tone) for tone in event.tones]
                    copy = replace(
                        event, onset=event.onset + later, tones=tones, slurs=[], verses=[]
                    )
                    self._events[voice].append(copy)

    def _next_voice(self, element: Element) -> None:
        self._voice += 1
        self._time, self._tuplets, self._tremolo = self._start, [], 0
        self._walk(element)

    def _move(self, element: Element) -> None:
        if element.tag == "location":
            time = self._time + (length_of(element.findtext("fractions")) or 0)
        elif element.tag == "tick":
            time = whole(element.text) * self._shared.tick
        else:
            time = self._start + (length_of(element.text) or 0)
        self._time = min(max(time, self._start), self._end)

    def _chord(self, element: Element) -> None:
        chords, time = self._chords, self._time
        if len(self._instrument.transpositions) > 1:
            chords.transposition = self._instrument.transposition(time)
        event = chords.read(
            element, time, (self._index, self._voice, self._measure, time - self._start)
        )
        details = chords.details or _NO_DETAILS
        if event.length < 0 or (event.grace and not (event.tones and event.length)):
            self._draft.remark(time, "odd-note")
            return
        events = self._events[max(self._voice, 0) if details.voice is None else details.voice]
        reached = events[-1].end if events else self._start
        if time != reached and -_ROUNDING < time - reached < _ROUNDING:
            event.onset = time = reached
        if details.staff_move:
            self._cross_staff(event, self._index + details.staff_move)
        if event.grace:
            (self._graces_after if details.follows else events).append(event)
            return
        if self._tuplets or details.tuplet or self._stretch or details.tremolo or self._tremolo:
            self._scale(event, details)
        end = time + event.length if event.length else self._end
        if end > self._end:
            if end - self._end > _ROUNDING:
                self._draft.remark(self._start, "overfull-measure")
            end = self._end
        event.length, self._time = end - time, end
        if end > time:
            if self._marks:
                event.marks += self._marks
                self._marks = []
            events.append(event)
            self._last = event
        while self._graces_after:  # They are stored from the last to the first.
            events.append(grace := self._graces_after.pop())
            grace.onset, grace.closing = end, end == self._end

    def _scale(self, event: Event, details: ChordDetails) -> None:
        tuplet = self._tuplets[-1] if self._tuplets else self._named_tuplets.get(details.tuplet)
        tuplet = tuplet or self._stretch
        if event.tones and (strokes := details.tremolo or self._tremolo):
            # Each of the two chords is drawn with the length of both.
            event.marks.append(f"tremolo-{'start' if details.tremolo else 'stop'} {strokes}")
            tuplet, self._tremolo = tuplet_within(tuplet, 2, 1, None), details.tremolo
        if tuplet and event.length:
            event.tuplet, event.length = tuplet, scaled(event.length, tuplet.normal, tuplet.actual)

    def _cross_staff(self, event: Event, index: int) -> None:
        staves = self._shared.staves
        for tone in event.tones if 0 <= index < len(staves) else ():
            tone.staff = staves[index]

    def _tuplet(self, element: Element) -> None:
        given = properties(element)
        actual, normal = whole(given.get("actualNotes")), whole(given.get("normalNotes"))
        if not (0 < actual <= MOST_IN_TUPLET and 0 < normal <= MOST_IN_TUPLET):
            self._draft.remark(self._time, "odd-sign")
            actual = normal = 1
        shown = given.get("visible") != "0" and given.get("numberType") != "2"
        name = element.get("id")
        outer = self._tuplets[-1] if self._tuplets else self._named_tuplets.get(given.get("Tuplet"))
        tuplet = tuplet_within(outer or self._stretch, actual, normal, shown)
        if name is None:
            self._tuplets.append(tuplet)
        else:
            self._named_tuplets[name] = tuplet

    def _end_tuplet(self, _element: Element) -> None:
        del self._tuplets[-1:]

    def _spanner(self, element: Element) -> None:
        lines, end = self._shared.lines, None
        if element.tag == "endSpanner":
            lines.ends[element.get("id")] = self._time
            return
        if element.tag == "Spanner":
            if len(element) < 2 or not len(way := element[-1]):
                return  # This is a line's end, which its start has given already.
            place = Place(self._index, self._voice, self._measure, self._time - self._start)
            element, end = element[0], place.moved(way[0])
        if element.tag == "Trill":
            self._marks.append("trill-mark")
        elif element.tag != "Slur":
            lines.start(element, self._staff, self._time, end)

    def _show(self, element: Element) -> None:
        self._draft.count()
        closing = self._time == self._end and element.tag not in signs.ATTRIBUTES
        self._staff.signs.append(Sign(self._time, element, closing))

    def _clef(self, element: Element) -> None:
        given = properties(element)
        own = "concertClefType" if self._instrument.concert else "transposingClefType"
        if (
            self._group == "tablature"
            or "isCourtesy" in given
            or self._time == self._shared.times[-1]
        ):
            return
        if (clef := symbols.clef(given.get(own) or given.get("subtype", ""))) is None:
            self._draft.remark(self._time, "odd-sign")
        else:
            self._show(clef)

    def _key(self, element: Element) -> None:
        given = properties(element)
        if self._time == self._end:  # It only warns of the next measure's.
            return
        fifths = whole(given.get("actualKey") or given.get("concertKey") or given.get("accidental"))
        mode = given.get("mode") if given.get("mode") in (*signs.MODES, "none") else None
        if "KeySym" in given or "CustDef" in given:
            self._draft.left_out.add(say("custom-signatures", "custom key signatures"))
        elif "custom" in given and "concertKey" not in given:
            mode = "none"
        if abs(fifths) > keys.MOST_SHARPS:
            self._draft.remark(self._time, "odd-sign")
        else:
            self._show(signs.key(keys.alters(fifths), mode))

    def _time_signature(self, element: Element) -> None:
        if self._time != self._start:
            return
        metre = metre_of(element)
        if metre is None or metre.sign is None:
            self._draft.remark(self._time, "odd-sign")
            return
        self._metre, (actual, normal) = metre, metre.stretch
        self._stretch = DraftTuplet(actual, normal, shown=None) if actual != normal else None
        if self._stretch:
            self._draft.left_out.add(say("local-metres", "time signatures of single staves"))
        self._show(metre.sign)

    def _barline(self, element: Element) -> None:
        given = properties(element)
        kind = given.get("subtype", "normal")
        if self._time == self._end:
            barline = self._draft.barlines[self._end]
            if self._staff is self._draft.staves[0] or kind != "normal":
                barline.style = "none" if given.get("visible") == "0" else _BARLINES.get(kind, "")
        elif self._time != self._start:
            self._draft.left_out.add(say("inner-barlines", "barlines within a measure"))
        if self._last and "fermata" in element.findtext("Articulation/subtype", ""):
            self._last.marks.append("fermata")

    def _change_instrument(self, element: Element) -> None:
        self._instrument.change(self._time, element.find("Instrument"))
        self._text(element)

    def _pause(self, element: Element) -> None:
        given = properties(element)
        if given.get("visible") == "0":
            return
        if element.tag == "Fermata":
            self._marks.append("fermata")
        elif self._last:
            caesura = "caesura" in given.get("symbol", "") or given.get("subtype") in ("2", "3")
            self._last.marks.append("caesura" if caesura else "breath-mark")

    def _dynamic(self, element: Element) -> None:
        given = properties(element)
        text = given.get("subtype", "")
        if "text" in given:
            text = text_of(element.find("text"), self._draft.left_out).strip()
        if given.get("visible") != "0" and text not in ("", "other-dynamics"):
            self._show(signs.dynamic(text))

    def _text(self, element: Element) -> None:
        tag, given = element.tag, properties(element)
        text = " ".join(text_of(element.find("text"), self._draft.left_out).split())
        visible = text and given.get("visible") != "0"
        if tag not in _SYSTEM_TEXTS:
            if visible:
                self._show(symbols.words(element, given, text))
            return
        time, closing = self._time, self._time == self._end
        shown: list[Element] = []
        if tag in ("Marker", "Jump"):
            shown, closing = symbols.jump(element, given, text)
            time = self._end if closing else self._start
        elif visible:
            shown = [(symbols.tempo if tag == "Tempo" else symbols.words)(element, given, text)]
        if (rate := number(given.get("tempo")) or 0) > 0:
            shown.append(signs.tempo(60 * rate))
        if (time, tag, text) not in self._shared.system_texts:
            self._shared.system_texts.add((time, tag, text))
            self._draft.count()
            self._draft.staves[0].signs += [Sign(time, item, closing) for item in shown]

    def _harmony(self, element: Element) -> None:
        left_out = self._draft.left_out
        if element.tag == "FretDiagram":
            left_out.add(term_for(element.tag))
            for chord in element.iterchildren("Harmony"):
                self._harmony(chord)
        elif element.findtext("visible") == "0":
            left_out.add(say("invisible-text", "invisible lyrics, chords and figures"))
        elif element.tag == "FiguredBass":
            ticks = element.findtext("ticks")
            length = length_of(ticks) or whole(ticks) * self._shared.tick
            self._draft.count()
            self._figures.append((element, self._time, self._time + length))
        elif (shown := symbols.chord_or_numeral(element, left_out)) is not None:
            self._show(shown)
