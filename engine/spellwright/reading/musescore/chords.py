"""One <Chord> or <Rest>, with its marks and lyrics, and its notes as its instrument writes them."""

from bisect import bisect_right, insort
from dataclasses import dataclass, field

from spellwright.base.sentences import say
from spellwright.musicxml.elements import Element
from spellwright.musicxml.tree import OCTAVES
from spellwright.reading.draft.music import Draft, Event, Time, Tone, Verse, scaled
from spellwright.reading.musescore import symbols
from spellwright.reading.musescore.lines import Lines, Place
from spellwright.reading.musescore.values import (
    LENGTHS,
    Transposition,
    properties,
    term_for,
    text_of,
    whole,
    written_pitch,
)
from spellwright.theory import keys, pitch

_GRACES = ("acciaccatura", "appoggiatura", "grace4", "grace16", "grace32")
_GRACES_AFTER = ("grace8after", "grace16after", "grace32after")
_TREMOLOS = ("Tremolo", "TremoloSingleChord", "TremoloTwoChord")
_STROKES = {"8": 1, "16": 2, "32": 3, "64": 4}
_SYLLABICS = ("begin", "middle", "end")
_LAYOUT = {
    "Hook",
    "Beam",
    "StemSlash",
    "NoteDot",
    "Events",
    "Parenthesis",
    "NoteParenGroup",
}
_TOP_LINE = pitch.natural_step("F", 5)
_MOST_DOTS = 4
_WIDEST_TRANSPOSITION = 48
_MOST_VERSES = 99


class Instrument:
    """A <Part>. At concert pitch it is shown as it sounds, and so does not transpose."""

    def __init__(self, part: Element, concert: bool) -> None:
        self.part, self.concert = part, concert
        self.transpositions: list[tuple[Time, Transposition]] = []
        self.change(0, part.find("Instrument"))

    def change(self, time: Time, element: Element | None) -> None:
        given = {} if element is None or self.concert else properties(element)
        semitones, steps = (whole(given.get(f"transpose{n}")) for n in ("Chromatic", "Diatonic"))
        semitones = min(max(semitones, -_WIDEST_TRANSPOSITION), _WIDEST_TRANSPOSITION)
        if abs(Transposition(steps, semitones).fifths) > keys.FARTHEST_SIGNATURE:
            steps = round(semitones * 7 / 12)
        insort(self.transpositions, (time, Transposition(steps, semitones)), key=lambda c: c[0])

    def transposition(self, time: Time) -> Transposition:
        return self.transpositions[bisect_right(self.transpositions, time, key=lambda c: c[0]) - 1][
            1
        ]


@dataclass(slots=True)
class ChordDetails:
    """What a chord says that decides its place among the others. Most chords say none of it."""

    voice: int | None = None
    tuplet: str | None = None
    """Format 2 gives the voice and the tuplet's id with each chord."""
    staff_move: int = 0
    small: bool = False
    follows: bool = False
    """A grace note that is stored before its main note, but stands after it."""
    tremolo: int = 0
    """The strokes of a tremolo with the next chord."""


@dataclass
class ChordReader:
    """Reads the chords of one staff."""

    draft: Draft
    lines: Lines
    version: float
    ties: set[str | None]
    """Their ids, in format 2."""
    drums: dict[int, Element] | None
    """The drums of a drum staff, by pitch."""
    transposition: Transposition = field(default_factory=Transposition)
    beam_modes: dict[Event, str] = field(default_factory=dict)
    details: ChordDetails | None = None
    """Of the last chord."""

    def read(self, element: Element, onset: Time, place: tuple[int, int, int, Time]) -> Event:
        """Its length is as drawn: 0 for a whole measure, and -1 if it cannot be read."""
        event = Event(onset, -1)
        dots = 0
        self.details = None
        for child in element:
            tag = child.tag
            if tag == "Note":
                self._note(child, event)
            elif tag == "durationType":
                event.length = LENGTHS.get(child.text or "", 0 if child.text == "measure" else -1)
            elif tag == "eid":
                continue
            elif tag == "BeamMode":
                if child.text != "auto":
                    self.beam_modes[event] = child.text or ""
            elif tag == "Spanner" and child.get("type") == "Slur":
                self.lines.spanner_on(event, child, Place(*place))
            elif tag == "Lyrics":
                self._lyrics(child, event)
            elif tag == "StemDirection":
                event.stem = event.stem or (child.text if child.text in ("up", "down") else "")
            elif tag == "dots":
                dots = min(whole(child.text), _MOST_DOTS)
            elif tag == "Slur":
                self.lines.slur_end(child.get("id"), event, child.get("type") == "stop")
            elif tag not in _LAYOUT:
                self._detail(child, event)
        if self.details:
            _settle_heads(event, self.details)
        if dots > 0 and event.length > 0:
            event.length = scaled(event.length, (2 << dots) - 1, 1 << dots)
        return event

    def _detail(self, child: Element, event: Event) -> None:
        tag, text = child.tag, child.text
        details = self.details = self.details or ChordDetails()
        if tag == "track":
            details.voice = whole(text) % 4
        elif tag == "Tuplet":
            details.tuplet = text
        elif tag in ("Articulation", "Ornament"):
            self._articulation(child, event)
        elif tag in ("staffMove", "move"):
            details.staff_move = whole(text)
        elif tag in _GRACES or tag in _GRACES_AFTER:
            event.grace, event.slashed = True, tag == "acciaccatura"
            details.follows = tag in _GRACES_AFTER
        elif tag == "visible":
            event.hidden = text == "0"
        elif tag == "small":
            details.small = text != "0"
        elif tag in ("noStem", "Stem"):
            if tag == "noStem" or child.findtext("visible") == "0":
                event.stem = "none"
        elif tag == "Arpeggio":
            event.marks.append("arpeggiate")
        elif tag in _TREMOLOS:
            kind = child.findtext("subtype", "")
            strokes = _STROKES.get(kind[1:], 3)
            if kind.startswith("c"):
                details.tremolo = strokes
            else:
                event.marks.append(f"tremolo {strokes}")
        elif tag[0].isupper():
            self.draft.left_out.add(term_for(child.get("type", tag)))

    def _articulation(self, element: Element, event: Event) -> None:
        given = properties(element)
        if given.get("visible") == "0":
            return
        name = given.get("subtype", "")
        marks = symbols.marks_of(name, self.version)
        event.marks += marks
        if not marks:
            self.draft.left_out.add(
                say("articulation", "the articulation “{name}”", name=name[:30])
            )
        for sign in element.iterchildren("Accidental") if marks and "Accidental" in given else ():
            if accidental := symbols.ACCIDENTALS.get(sign.findtext("subtype", "")):
                below = marks == ("mordent",) or (
                    "turn" in marks[0] and sign.findtext("placement") != "above"
                )
                event.marks.append(f"accidental-{'below' if below else 'above'} {accidental}")

    def _note(self, element: Element, event: Event) -> None:
        tone = Tone("", 0, 0)
        sounding = tpc = written_tpc = None
        for child in element:
            tag = child.tag
            if tag == "pitch":
                sounding = child.text
            elif tag == "tpc":
                tpc = child.text
            elif tag == "tpc2":
                written_tpc = child.text
            elif tag != "eid" and tag != "track":
                self._note_detail(child, tone, event)
        if self.drums is not None:
            drum = self.drums.get(whole(sounding))
            given = {} if drum is None else properties(drum)
            octave, degree = divmod(_TOP_LINE - whole(given.get("line"), 4), 7)
            tone.letter, tone.octave = pitch.SCALE[degree], min(max(octave, 0), OCTAVES[-1])
            tone.drum, tone.head = True, symbols.NOTEHEADS.get(given.get("head", ""), tone.head)
        elif name := written_pitch(sounding, tpc, written_tpc, self.transposition):
            tone.letter, tone.alter, tone.octave, guessed = name
            if guessed:
                self.draft.remark(event.onset, "guessed-spelling")
        else:
            self.draft.remark(event.onset, "odd-note")
            return
        event.tones.append(tone)

    def _note_detail(self, child: Element, tone: Tone, event: Event) -> None:
        tag = child.tag
        if tag == "Accidental":
            tone.printed = True
            for item in child:
                if item.tag == "subtype" and item.text not in symbols.ACCIDENTALS:
                    self.draft.left_out.add(say("microtones", "microtonal accidentals"))
                    tone.printed = False
                elif item.tag == "visible":
                    tone.printed = False
        elif tag == "Spanner" and child.get("type") == "Tie":
            if len(child) and child[-1].tag == "prev":
                tone.stops_tie = True
            else:
                tone.starts_tie = True
        elif tag == "Tie":
            tone.starts_tie = True
        elif tag == "endSpanner":
            tone.stops_tie |= child.get("id") in self.ties
        elif tag == "PartialTie":  # Into or out of a repeat.
            if child.findtext("partialSpannerDirection") == "incoming":
                tone.stops_tie = True
            else:
                tone.starts_tie = True
        elif tag in ("visible", "small", "play"):
            self.details = self.details or ChordDetails()
            tone.hidden |= tag == "visible" and child.text == "0"
            tone.small |= tag == "small" and child.text != "0"
            tone.cue |= tag == "play" and child.text == "0"
        elif tag == "head":
            tone.head = symbols.NOTEHEADS.get(child.text or "", "")
        elif tag == "Fingering":
            if finger := text_of(child.find("text"), self.draft.left_out).strip():
                event.marks.append(f"fingering {finger}")
        elif tag[0].isupper() and tag not in _LAYOUT:
            self.draft.left_out.add(term_for(child.get("type", tag)))

    def _lyrics(self, element: Element, event: Event) -> None:
        text, number, joins, held, above = "", 0, "single", False, False
        for child in element:
            tag = child.tag
            if tag == "text":
                text = text_of(child, self.draft.left_out)
            elif tag == "syllabic" and child.text in _SYLLABICS:
                joins = child.text
            elif tag in ("no", "verse"):
                number = min(max(whole(child.text), 0), _MOST_VERSES)
            elif tag in ("ticks", "ticks_f"):
                held = not (child.text or "0").startswith("0")
            elif tag == "placement":
                above = child.text == "above"
            elif tag == "visible" and child.text == "0":
                self.draft.left_out.add(
                    say("invisible-text", "invisible lyrics, chords and figures")
                )
                return
        if text:
            event.verses.append(
                Verse(number + 1, text, joins, held and joins in ("single", "end"), above)
            )


def _settle_heads(event: Event, details: ChordDetails) -> None:
    has_stem = event.stem != "none" and event.length < LENGTHS["whole"]
    for tone in event.tones:
        # A small note that is not played is a cue, as in MuseScore's own MusicXML.
        tone.small |= details.small
        tone.cue &= tone.small
        if tone.hidden and has_stem:  # It shares its head with another voice.
            tone.hidden, tone.head = False, "none"
