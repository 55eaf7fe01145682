"""The notes of one <layer> in one measure, with their marks and lyrics."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from spellwright.base.sentences import say
from spellwright.musicxml.elements import Element
from spellwright.musicxml.tree import OCTAVES
from spellwright.reading.draft.music import (
    LONGEST,
    ZERO,
    DraftTuplet,
    Event,
    Sign,
    Tone,
    Verse,
    syllabic,
    tuplet_within,
)
from spellwright.reading.mei.staves import (
    ALTERS,
    ARTICULATIONS,
    ID,
    MeiNote,
    MeiStaff,
    read_stamp,
    term_for,
    text_of,
    value_of,
    whole_number,
)

_SIGNS = ("clef", "clefGrp", "keySig", "meterSig", "meterSigGrp")
_LAYOUT = ("barLine", "sb", "pb", "cb", "annot", "pad", "dot", "custos")
_NEAR = Fraction(1, 48)
"""Time stamps are decimals, and so are rounded."""


@dataclass
class MeiIndex:
    """What the layers of a movement have in common. Ids are kept with their #."""

    staves: dict[str, MeiStaff] = field(default_factory=dict)
    notes: list[MeiNote] = field(default_factory=list)
    events: dict[str, tuple[Event, MeiStaff]] = field(default_factory=dict)
    named_notes: dict[str, list[MeiNote]] = field(default_factory=dict)
    tuplet_spans: dict[str, Element] = field(default_factory=dict)
    """By the id that each starts at."""
    open_spans: dict[tuple[MeiStaff, str], "_Span"] = field(default_factory=dict)
    """The tuplets that reach into the next measure, by staff and voice."""
    slur_ends: list[tuple[Event, MeiStaff, str]] = field(default_factory=list)
    """Slurs given as attributes, such as `i1` and `t1`."""


def add_tone(
    index: MeiIndex, own: MeiStaff, voice: str, note: Element, holder: Element, event: Event
) -> None:
    """`holder` is the note's <chord>, or the note itself."""
    own.draft.count(note is not holder)
    letter = (note.get("pname") or note.get("pname.ges") or "").strip().upper()
    default = own.defaults.get("oct", "")
    usual = int(default) if default in set("0123456789") else -1
    octave = whole_number(note, "oct", whole_number(note, "oct.ges", usual))
    if letter not in set("ABCDEFG") or octave not in OCTAVES:
        own.draft.remark(event.onset, "odd-note")
        return
    sources = [note, *note.iterfind("accid")]
    written, sounding = (
        next((ALTERS[v] for item in sources if (v := item.get(name, "")) in ALTERS), None)
        for name in ("accid", "accid.ges")
    )
    if note.get("pname.ges", letter).upper() != letter:  # These give another note's sound.
        sounding = None
    staff = index.staves.get(note.get("staff") or holder.get("staff", ""), own)
    tone = Tone(letter, 0, octave, printed=written is not None, staff=staff.staff)
    holders = (note, holder, *note.iterancestors("layer"))
    tone.cue = any(item.get("cue") == "true" for item in holders) and not event.grace
    tone.small = any(item.get("size") == "cue" for item in holders)
    found = MeiNote(tone, event, staff, voice, written, sounding)
    found.ties = note.get("tie") or holder.get("tie", "")
    found.editorial = any(item.get("func") == "edit" for item in sources)
    if not staff.transposes and whole_number(note, "oct.ges", -1) in OCTAVES:
        found.sounding_octave = whole_number(note, "oct.ges")
    event.tones.append(tone)
    index.notes.append(found)
    for name in {note.get(ID), holder.get(ID)} - {None}:
        index.named_notes.setdefault(f"#{name}", []).append(found)


def add_marks_and_lyrics(index: MeiIndex, own: MeiStaff, element: Element, event: Event) -> None:
    for item in (element, *element.iterfind("artic")):
        for name in item.get("artic", "").split():
            if name in ARTICULATIONS:
                event.marks.append(ARTICULATIONS[name])
            else:
                own.draft.left_out.add(
                    say("articulation", "the articulation “{name}”", name=name[:20])
                )
    if element.get("slur"):
        index.slur_ends.append((event, own, element.get("slur", "")))
    if text := element.get("syl", "").strip():
        event.verses.append(Verse(1, text))
    for place, verse in enumerate([element, *element.iterchildren("verse", "refrain")]):
        syllables = [syllable for syllable in verse.iterfind("syl") if text_of(syllable)]
        if syllables:
            number = max(1, whole_number(verse, "n", place) if place else 1)
            first, last = syllables[0].get("wordpos"), syllables[-1]
            goes_on = last.get("wordpos") in ("i", "m") or last.get("con") == "d"
            text = "‿".join(map(text_of, syllables))
            joins = syllabic(first in ("m", "t"), goes_on)
            event.verses.append(Verse(number, text, joins, last.get("con") == "u"))


class _Within(NamedTuple):
    """What the enclosing elements say of a note."""

    tuplet: DraftTuplet | None = None
    beam: object = None
    grace: str | None = None
    tremolo: str | None = None
    """The tag of the tremolo."""


class _Span(NamedTuple):
    """A <tupletSpan> that has begun. It ends with the note of this id, or else at this onset."""

    tuplet: DraftTuplet
    last: str
    last_onset: Fraction | None


class LayerReader:
    """Reads from `start` on. A rest that fills the measure is left to the measure."""

    def __init__(
        self, index: MeiIndex, staff: MeiStaff, voice: str, start: Fraction, spans: list[Element]
    ) -> None:
        """`spans` are the measure's tuplets of this layer that start at a time stamp."""
        self._index, self._staff, self._voice, self._draft = index, staff, voice, staff.draft
        self.time = self._start = start
        self._spans = spans
        self._open_spaces: list[Event] = []
        self._first_sign = len(staff.staff.signs)
        self.events: list[Event] = []
        self.measure_rest: Event | None = None
        self.measures = 1
        self._read: list[tuple[Fraction, Element, _Within]] = []
        self._span = index.open_spans.pop((staff, voice), None)
        self._duration = staff.defaults.get("dur")

    def read(self, parent: Element, within: _Within | None = None) -> None:
        within = within or _Within()
        for element in parent:
            tag = element.tag
            self._draft.count()
            if tag in ("note", "chord", "rest", "space"):
                self._event(element, within)
            elif tag in ("mRest", "mSpace", "multiRest"):
                rest = Event(self.time, self._staff.measure_length, hidden=tag == "mSpace")
                self.measure_rest = self._register(element, rest)
                self.measures = max(1, whole_number(element, "num", 1))
            elif tag in ("beatRpt", "halfmRpt"):
                self._repeat(element)
            elif tag in _SIGNS:
                self._staff.change(element, self.time)
            elif tag in ("beam", "tuplet", "graceGrp", "bTrem", "fTrem", "ligature"):
                self.read(element, self._inside(element, within))
            elif tag not in _LAYOUT:
                self._draft.left_out.add(term_for(tag))

    def _inside(self, element: Element, within: _Within) -> _Within:
        tag = element.tag
        if tag == "beam":
            return within._replace(beam=object())
        if tag == "tuplet":
            return within._replace(tuplet=_tuplet(element, within.tuplet))
        if tag == "graceGrp":
            return within._replace(grace=element.get("grace", "unknown"))
        if tag == "fTrem":
            self._draft.left_out.add(term_for(tag))
        return within._replace(tremolo=tag) if tag in ("bTrem", "fTrem") else within

    def _repeat(self, element: Element) -> None:
        beats = max(1, whole_number(element, "beatdef", 1))
        half = element.tag == "halfmRpt"
        start = self.time - (self._staff.measure_length / 2 if half else beats * self._staff.beat)
        repeated = []
        for onset, source, within in reversed(self._read):
            if onset < start:
                break
            repeated.append((source, within))
        if not repeated:
            self._draft.remark(self.time, "odd-note")
        for source, within in reversed(repeated):
            self._draft.count()
            self._event(source, within)

    def _event(self, element: Element, within: _Within) -> None:
        notes = [element] if element.tag == "note" else element.findall("note")
        ids = [f"#{item.get(ID)}" for item in (element, *notes)]
        timed = next((item for item in (element, *notes) if item.get("dur")), element)
        grace = next(filter(None, (item.get("grace") for item in (element, *notes))), within.grace)
        dots = whole_number(timed, "dots", len(timed.findall("dot")))
        length = value_of(timed.get("dur") or ("8" if grace else self._duration or "4"), dots)
        if not grace:
            self._duration = self._staff.defaults.get("dur") or timed.get("dur") or self._duration
        tuplet = self._spanned(ids, within.tuplet)
        if length and tuplet and not grace:
            length *= Fraction(tuplet.normal, tuplet.actual)
        if length is None or length > LONGEST:
            self._draft.remark(self.time, "odd-note")
            return
        event = Event(self.time, length, grace=bool(grace), beam=within.beam)
        event.tuplet = None if grace else tuplet
        event.slashed = grace == "unacc" or element.get("stem.mod") == "1slash"
        event.hidden = element.tag == "space" or element.get("visible") == "false"
        if within.tremolo == "fTrem":  # Each of the two is written with the length of both.
            event.length = length / 2
        elif strokes := element.get("stem.mod", "").removesuffix("slash") if not grace else "":
            event.marks += [f"tremolo {strokes}"] if strokes in set("123456") else []
        elif within.tremolo:
            event.marks.append("tremolo 3")
        for note in notes:
            add_tone(self._index, self._staff, self._voice, note, element, event)
        for item in dict.fromkeys([element, *notes]):
            add_marks_and_lyrics(self._index, self._staff, item, self._register(item, event))
        self._read.append((self.time, element, within))
        if element.tag == "space" and not element.get("dur"):
            self._open_spaces.append(event)
        if event.tones or not grace:
            self.events.append(event)
        self.time = Fraction(event.end)

    def _spanned(self, ids: list[str], outer: DraftTuplet | None) -> DraftTuplet | None:
        starting = [self._index.tuplet_spans[n] for n in ids if n in self._index.tuplet_spans]
        for span in self._spans:
            start = self._stamped(span, "tstamp")
            if start is not None and abs(start - self.time) < _NEAR:
                starting.append(span)
        if starting and not outer:  # Some files give a tuplet both ways.
            span = starting[-1]
            last = span.get("endid") or ["", *span.get("plist", "").split()][-1]
            self._span = _Span(
                _tuplet(span, None), last, None if last else self._stamped(span, "tstamp2")
            )
        if not self._span:
            return outer
        tuplet, last, last_onset = self._span
        if last in ids or (last_onset is not None and self.time > last_onset - _NEAR):
            self._span = None
        return tuplet

    def _stamped(self, element: Element, name: str) -> Fraction | None:
        stamp = read_stamp(element.get(name, ""))
        return (
            stamp
            and self._start + stamp[0] * self._staff.measure_length + stamp[1] * self._staff.beat
        )

    def close(self) -> None:
        """A space never overfills its measure: first those without a length give way, equally."""
        if self._span and self._span.last_onset is not None:
            self._index.open_spans[self._staff, self._voice] = self._span
        end = self._start + self._staff.measure_length
        if self.time > end and (spaces := self._open_spaces):
            room = sum(space.length for space in spaces) - (self.time - end)
            for space in spaces:
                self._resize(space, max(Fraction(room, len(spaces)), ZERO))
        while (
            self.time > end and self.events and self.events[-1].hidden and not self.events[-1].tones
        ):
            self._resize(self.events[-1], max(end - self.events[-1].onset, ZERO))

    def _resize(self, space: Event, length: Fraction) -> None:
        old_end, change = space.end, length - space.length
        later: list[Event | Sign] = [*self.events, *self._staff.staff.signs[self._first_sign :]]
        self._draft.count(len(later))
        for item in later:
            item.onset += change if item.onset >= old_end else 0
        space.length, self.time = length, self.time + change
        if not length:
            self.events.remove(space)

    def _register(self, element: Element, event: Event) -> Event:
        if name := element.get(ID):
            self._index.events.setdefault(f"#{name}", (event, self._staff))
        if element.get("fermata"):
            event.marks.append("fermata")
        return event


def _tuplet(element: Element, outer: DraftTuplet | None) -> DraftTuplet:
    actual = max(1, whole_number(element, "num", 3))
    usual = 3 if actual in (2, 4) else 1 << actual.bit_length() - 1
    normal = max(1, whole_number(element, "numbase", usual))
    return tuplet_within(outer, actual, normal)
