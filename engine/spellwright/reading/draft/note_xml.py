"""The <note> elements of one voice in one measure."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from lxml import etree

from spellwright.musicxml.elements import Element
from spellwright.reading.draft.measures import VALUES, drawn_length
from spellwright.reading.draft.music import DraftStaff, Event, Tone
from spellwright.reading.draft.signs import add

_GROUPS = {
    "": "fermata arpeggiate",
    "articulations": "accent strong-accent staccato staccatissimo tenuto spiccato breath-mark "
    "caesura scoop",
    "ornaments": "trill-mark turn inverted-turn mordent inverted-mordent tremolo",
    "technical": "up-bow down-bow harmonic open-string stopped snap-pizzicato fingering",
}
MARKS = {mark: group for group, marks in _GROUPS.items() for mark in marks.split()}
"""The child of <notations> that holds each mark."""
_ACCIDENTALS = {-2.0: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}


class VoiceWriter:
    """Knows what a note needs from its neighbours: its beams and its tuplet's bracket."""

    def __init__(
        self,
        events: Sequence[Event],
        voice: int,
        staff: DraftStaff,
        staves: Mapping[DraftStaff, int],
        divisions: Callable[[Fraction], int],
    ) -> None:
        self._voice, self._staff, self._staves, self._divisions = voice, staff, staves, divisions
        timed = [event for event in events if not event.grace]
        self._beams = _beams(timed) | _beams([event for event in events if event.grace])
        self._brackets: dict[Event, str] = {}
        for tuplet, group in groupby(timed, lambda event: event.tuplet):
            if tuplet and len(members := list(group)) > 1:
                self._brackets |= {members[0]: "start", members[-1]: "stop"}

    def notes(self, event: Event, fills_measure: bool) -> list[Element]:
        tones: Sequence[Tone | None] = event.tones or [None]
        return [self._note(event, tone, not i, fills_measure) for i, tone in enumerate(tones)]

    def _note(self, event: Event, tone: Tone | None, first: bool, fills_measure: bool) -> Element:
        note = etree.Element("note", {"print-object": "no"} if event.hidden else {})
        if event.grace:
            add(note, "grace", **({"slash": "yes"} if event.slashed else {}))
        if not first:
            add(note, "chord")
        ties = []
        if tone:
            pitch = add(note, "pitch")
            add(pitch, "step", tone.letter)
            if tone.alter:
                add(pitch, "alter", tone.alter)
            add(pitch, "octave", tone.octave)
            ties = ["stop"] * tone.stops_tie + ["start"] * tone.starts_tie
        else:
            add(note, "rest", **({"measure": "yes"} if fills_measure else {}))
        if not event.grace:
            add(note, "duration", self._divisions(event.end) - self._divisions(event.onset) or 1)
        for tie in ties:
            add(note, "tie", type=tie)
        add(note, "voice", self._voice)
        if not fills_measure:
            _add_value(note, event, tone)
        if len(self._staves) > 1:
            staff = (tone and tone.staff) or self._staff
            add(note, "staff", self._staves.get(staff, self._staves[self._staff]))
        notations = etree.Element("notations")
        for tie in ties:
            add(notations, "tied", type=tie)
        if first:
            for level, beam in enumerate(self._beams.get(event, ()), 1):
                add(note, "beam", beam, number=str(level))
            if event in self._brackets:
                add(notations, "tuplet", type=self._brackets[event])
            _add_marks(notations, event)
        elif "arpeggiate" in event.marks:
            add(notations, "arpeggiate")
        if len(notations):
            note.append(notations)
        for verse in event.verses if first else ():
            lyric = add(note, "lyric", number=str(verse.number))
            add(lyric, "syllabic", verse.syllabic)
            add(lyric, "text", verse.text)
            if verse.held:
                add(lyric, "extend")
        return note


def _add_value(note: Element, event: Event, tone: Tone | None) -> None:
    name, dots, _ = VALUES.get(drawn_length(event), ("eighth" if event.grace else "256th", 0, 0))
    add(note, "type", name)
    for _ in range(dots):
        add(note, "dot")
    if tone and tone.printed and tone.alter in _ACCIDENTALS:
        add(note, "accidental", _ACCIDENTALS[tone.alter])
    if event.tuplet:
        ratio = add(note, "time-modification")
        add(ratio, "actual-notes", event.tuplet.actual)
        add(ratio, "normal-notes", event.tuplet.normal)


def _add_marks(notations: Element, event: Event) -> None:
    for kind, number in event.slurs:
        add(notations, "slur", type=kind, number=str(number))
    for mark in dict.fromkeys(event.marks):
        tag, _, text = mark.partition(" ")
        add(add(notations, MARKS[tag]) if MARKS[tag] else notations, tag, text or None)


def _beams(events: Sequence[Event]) -> dict[Event, list[str]]:
    def count(event: Event) -> int:
        return VALUES.get(drawn_length(event), ("", 0, 0))[2]

    beams = {}
    sounding = [event for event in events if event.tones]
    for beam, group in groupby(sounding, lambda event: event.beam if count(event) > 0 else None):
        if beam is None or len(members := list(group)) < 2:
            continue
        counts = [0, *map(count, members), 0]
        for index, event in enumerate(members):
            left, own, right = counts[index : index + 3]
            kinds = (("backward hook" if index else "forward hook", "begin"), ("end", "continue"))
            beams[event] = [kinds[level < left][level < right] for level in range(own)]
    return beams
