"""What one token says: in a **kern spine, after a star, or in a spine that accompanies them."""

import html
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from spellwright.base.sentences import Sentence, say
from spellwright.musicxml.elements import Element
from spellwright.musicxml.tree import OCTAVES
from spellwright.reading.draft import signs
from spellwright.reading.draft.chord_symbols import harmony, typed_kind
from spellwright.reading.draft.music import (
    LONGEST,
    ZERO,
    Draft,
    DraftStaff,
    Event,
    Tone,
    Verse,
    accidental_mark,
    dotted,
    syllabic,
)
from spellwright.theory import keys, pitch

MARKS = {
    ";": "fermata",
    "'": "staccato",
    "`": "staccatissimo",
    "~": "tenuto",
    "^": "accent",
    ",": "breath-mark",
    ":": "arpeggiate",
    "T": "trill-mark",
    "t": "trill-mark",
    "M": "inverted-mordent",  # MusicXML's name for the sign with no stroke through it.
    "m": "inverted-mordent",
    "W": "mordent",
    "w": "mordent",
    "S": "turn",
    "$": "inverted-turn",
    "o": "harmonic",
    "u": "down-bow",
    "v": "up-bow",
    "s": "spiccato",
    "z": "accent",
}
_RHYTHM = re.compile(r"(\d+)(?:%(\d+))?")
_PITCH = re.compile(r"([A-Ga-g])\1*")
_ORNAMENT = re.compile(r"s?(?P<turn>[S$])(?:(?P<intervals>[Ss]{2})|[Ss])?|[TtMmWw]")
_WHOLE_TONE, _SEMITONE = 2, -5  # On the line of fifths.
_GRACE_VALUE = Fraction(1, 2)
_OCTAVE_LINES = {"8va": 1, "8ba": -1, "15ma": 2, "15ba": -2}
_KEYBOARDS = ("Ipiano", "Iforte", "Icemba", "Iclavi", "Iorgan", "Iharp", "Iarpa", "ICklav")
_METRE_SYMBOLS = {"met(c)": ("4", "common"), "met(c|)": ("2", "cut")}
LYRICS = ("**text", "**silbe")


def length_of(token: str) -> Fraction | None:
    """4 is a quarter, 0 a breve, 00 a long, and 3%2 two thirds of a whole note."""
    found = _RHYTHM.search(token)
    if not found or len(found[0]) > 9:
        return None
    parts = int(found[1])
    plain = Fraction(4 * int(found[2] or 1), parts) if parts else Fraction(4 << len(found[1]))
    length = dotted(plain, min(token.count("."), 8))
    return length if 0 < length <= LONGEST else None


def read_token(
    token: str, marks: Mapping[str, str], staff: "KernStaff"
) -> tuple[list[Event], bool]:
    """An event for each length among its notes, and whether all of them could be read."""
    events: dict[Fraction, Event] = {}
    grace, whole = "q" in token.lower(), True
    length = length_of(token.partition(" ")[0])
    for note in token.split():
        length = length_of(note) or length or (_GRACE_VALUE if grace else None)
        tone = None if "r" in note else _tone(note)
        whole &= length is not None and (tone is not None or "r" in note)
        if length is None or (grace and tone is None):
            continue
        event = events.setdefault(length, Event(ZERO, length, grace=grace, hidden=True))
        if tone:
            staff.write(tone)
            # Editions hide the notes that their source abbreviates, which are music all the same.
            tone.small = "yy" in note
            event.tones.append(tone)
        ornament = _ORNAMENT.search(note)
        if ornament and (sign := ornament["turn"] or ornament[0]) in marks:
            if tone and not event.trill_step:
                _give_intervals(event, tone, ornament["intervals"] or sign)
            note = note.replace(ornament[0], sign)
        event.hidden &= "yy" in note and not tone
        event.slashed = note.count("q") == 1
        event.marks += [marks[sign] for sign in note if sign in marks]
    return list(events.values()), whole


def _give_intervals(event: Event, tone: Tone, signs: str) -> None:
    """A capital is a whole tone, and a small letter a semitone. A turn gives the upper first."""
    if signs in ("S", "$"):
        return
    event.tones.insert(0, event.tones.pop())  # The marks go with a chord's first note.
    event.trill_step = "whole" if signs[0].isupper() else "half"
    spelling = pitch.from_letter(tone.letter, int(tone.alter))
    for index, sign in enumerate(signs):
        above = not index and sign not in "Ww"
        fifths = (_WHOLE_TONE if sign.isupper() else _SEMITONE) * (1 if above else -1)
        event.marks += accidental_mark(pitch.accidental(spelling + fifths), above=above)


def unread_marks(token: str) -> Iterator[Sentence]:
    if "H" in token:
        yield say("glissandos", "glissandos")
    if "O" in token:
        yield say("unnamed-ornaments", "unnamed ornaments")
    if '"' in token:
        yield say("pizzicato", "pizzicato marks")


def _tone(note: str) -> Tone | None:
    found = _PITCH.search(note)
    if not found:
        return None
    octave = 3 + len(found[0]) if found[1].islower() else 4 - len(found[0])
    alter = _alter(note)
    if octave not in OCTAVES or abs(alter) > 3:
        return None
    return Tone(
        found[1].upper(),
        alter,
        octave,
        printed=bool(re.search(r"n(?!y)|[#-]X", note)),
        starts_tie="[" in note or "_" in note,
        stops_tie="]" in note or "_" in note,
    )


@dataclass(eq=False)
class KernStaff:
    """What is in force on the staff of one **kern spine."""

    staff: DraftStaff = field(default_factory=DraftStaff)
    number: str = ""
    part: str = ""
    keyboard: bool = False
    slurs: dict[str, list[Event]] = field(default_factory=dict)
    _alters: dict[str, int] = field(default_factory=dict)
    _mode: tuple[str, int] | None = None
    _metre: Element | None = None
    _steps: int = 0
    _semitones: int = 0

    def interpret(self, token: str) -> list[Element] | None:
        """The signs for a token without its star. None if it is a sign, but cannot be read."""
        if token.startswith("clef"):
            if token.startswith("clefX"):
                return [signs.clef("percussion")]
            clef = re.match(r"clef([GFC])(v{0,2}|\^{1,2})([1-5])?(?![v^])", token)
            octaves = clef[2].count("^") - clef[2].count("v") if clef else 0
            return clef and [signs.clef(clef[1], int(clef[3] or 0), octaves)]
        if token.startswith("k["):
            found = re.findall(r"([a-gA-G])(#{1,2}|-{1,2}|n)", token[2:])
            self._alters = {letter.upper(): _alter(sign) for letter, sign in found}
            return [self._key()]
        if key := re.fullmatch(r"([a-gA-G])([#-]?):([a-z]{3})?", token):
            mode = signs.mode_named(key[3] or ("major" if key[1].isupper() else "minor"))
            tonic = pitch.from_letter(key[1].upper(), _alter(key[2]))
            self._mode = (mode, tonic + signs.MODES[mode]) if mode else None
            return [self._key()]
        if found_tempo := re.fullmatch(r"MM([1-9]\d{0,3}(\.\d{1,9})?)", token):
            return [signs.tempo(float(found_tempo[1]))]
        if re.match(r"M\d", token):
            self._metre = _metre(token[1:])
            return None if self._metre is None else [self._metre]
        if token.lower() in _METRE_SYMBOLS and self._metre is not None:
            count, symbol = _METRE_SYMBOLS[token.lower()]
            if [item.text for item in self._metre] == [count, count]:
                self._metre.set("symbol", symbol)
        elif interval := re.fullmatch(r"ITrd([-+]?[12]?\d)c([-+]?[0-4]?\d)", token):
            self._steps, self._semitones = int(interval[1]), int(interval[2])
            if abs(7 * self._semitones - 12 * self._steps) > keys.MOST_SHARPS:
                self._steps = round(self._semitones * 7 / 12)
            return [signs.transpose(-self._semitones, -self._steps), self._key()]
        elif token in ("ped", "Xped"):
            return [signs.pedal(token == "ped")]
        elif octaves := _OCTAVE_LINES.get(token.removeprefix("X"), 0):
            return [signs.octave_line(octaves, stop=token[0] == "X")]
        elif token.startswith('I"'):
            self.staff.name = self.staff.name or html.unescape(token[2:200]).replace("\\n", " ")
        elif token.startswith("part"):
            self.part = token
        elif token.startswith("staff"):
            self.number = self.number or token[5:]
        self.keyboard |= token in _KEYBOARDS
        return []

    def write(self, tone: Tone) -> None:
        """**kern gives the pitch that sounds, and *ITr the way from there to the player's part."""
        if self._semitones or self._steps:
            spelling = pitch.from_letter(tone.letter, int(tone.alter))
            midi = pitch.midi_number(spelling, tone.octave) + self._semitones
            spelling += 7 * self._semitones - 12 * self._steps
            tone.letter, tone.alter = pitch.letter(spelling), pitch.accidental(spelling)
            tone.octave, tone.printed = pitch.octave(spelling, midi), False

    def _key(self) -> Element:
        """A key that does not match the signature is an analysis, and gives it no mode."""
        fifths = sum(self._alters.values())
        mode = self._mode[0] if self._mode and self._mode[1] == fifths else None
        if shift := 7 * self._semitones - 12 * self._steps:
            return signs.key(keys.alters(fifths + shift), mode)
        return signs.key(self._alters, mode)


def _alter(sign: str) -> int:
    return sign.count("#") - sign.count("-")


def _metre(text: str) -> Element | None:
    """A beat may be a breve, as in 3/0, or a fraction, as in 3/3%2."""
    beats, _, unit = text.partition("/")
    found = re.fullmatch(r"(0{1,2})|(\d{1,3})%(\d{1,2})", unit)
    if found and beats.isdecimal() and len(beats) < 4:
        times = 2 ** len(found[1]) if found[1] else int(found[3])
        beats, unit = str(int(beats) * times), found[2] or "1"
    return signs.time(beats, unit)


@dataclass
class Companion:
    """Reads one such spine. Its `verse` counts the lyric spines of its staff."""

    draft: Draft
    kind: str
    verse: int
    _wedge: int = 0

    def read(self, token: str, note: Event | None) -> list[Element]:
        readers: dict[str, Callable[[str], list[Element]]] = {
            "**dynam": self._dynamics,
            "**dyn": self._dynamics,
            "**mxhm": _chord_symbol,
            "**jazz": _jazz_symbol,
        }
        if self.kind in readers:
            return readers[self.kind](token[:80])
        if self.kind in LYRICS and note:
            if text := html.unescape(token[:200]).strip("-_|"):
                joins = syllabic(token[0] == "-", token[-1] == "-")
                note.verses.append(Verse(self.verse, text, joins, held=token[-1] == "_"))
        elif self.kind in LYRICS:
            self.draft.left_out.add(say("stray-lyrics", "lyrics that have no note"))
        elif self.kind == "**fing" and note:
            note.marks += [f"fingering {finger}" for finger in re.findall(r"\d", token)]
        else:
            self.draft.left_out.add(_spine_term(self.kind[:20]))
        return []

    def _dynamics(self, token: str) -> list[Element]:
        shown = []
        for mark in re.findall(r"[a-z]+|[<>\[\]]", token) if "yy" not in token else ():
            if self._wedge:
                shown.append(signs.wedge("stop", self._wedge))
                self._wedge = 0
            if mark in ("<", ">"):
                self._wedge = self.draft.span_number()
                shown.append(signs.wedge("crescendo" if mark == "<" else "diminuendo", self._wedge))
            elif mark.isalpha():
                shown.append(signs.dynamic(mark))
        return shown


def _spine_term(name: str) -> Sentence:
    if name == "**harm":
        return say("numerals-spine", "Roman numerals (the {name} spine)", name=name)
    if name in ("**fb", "**fba", "**Bnum"):
        return say("figures-spine", "figured bass (the {name} spine)", name=name)
    if name == "**mens":
        return say("mensural-spine", "mensural notation (the {name} spine)", name=name)
    return say("spine", "the {name} spine", name=name)


def _chord_symbol(token: str) -> list[Element]:
    """As in `B- minor-seventh/D-`, or as it is typed."""
    found = re.fullmatch(r"([A-G][#-]*) ([\w-]+)(/[A-G][#-]*)?", token)
    text = token
    if found:
        root, bass = (name.replace("-", "b") for name in (found[1], found[3] or ""))
        text = root + typed_kind(found[2]) + bass
    chord = harmony(re.sub(r"(?<=[A-G])-", "b", text))
    return [signs.direction("words", token) if chord is None else chord]


def _jazz_symbol(token: str) -> list[Element]:
    """As in `2B-:min7`, which starts with its length."""
    text = token.lstrip("0123456789.").replace(":", "").rstrip(";")
    return [] if text == "r" else _chord_symbol(re.sub(r"(?<=[A-G#-])h7?", "m7b5", text))
