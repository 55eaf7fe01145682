"""The values of attributes, what they put in force on a staff, and the pitches that follow."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from spellwright.base.sentences import Sentence, say
from spellwright.musicxml.elements import Element
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import Draft, DraftStaff, Event, Sign, Time, Tone, dotted
from spellwright.theory import keys

ID = "{http://www.w3.org/XML/1998/namespace}id"
ALTERS = {"n": 0.0, "s": 1, "f": -1, "ss": 2, "x": 2, "ff": -2, "ns": 1, "nf": -1}
ALTERS |= {"xs": 3, "sx": 3, "ts": 3, "tf": -3}
ALTERS |= {"su": 1.5, "sd": 0.5, "fu": -0.5, "fd": -1.5, "nu": 0.5, "nd": -0.5}
ALTERS |= {"1qs": 0.5, "3qs": 1.5, "1qf": -0.5, "3qf": -1.5}
ARTICULATIONS = {
    "acc": "accent",
    "stacc": "staccato",
    "ten": "tenuto",
    "stacciss": "staccatissimo",
    "marc": "strong-accent",
    "spicc": "spiccato",
    "scoop": "scoop",
    "dnbow": "down-bow",
    "upbow": "up-bow",
    "harm": "harmonic",
    "snap": "snap-pizzicato",
    "open": "open-string",
    "stop": "stopped",
}
_VALUES = {str(2**power): Fraction(4, 2**power) for power in range(11)}
_VALUES |= {"breve": Fraction(8), "long": Fraction(16), "maxima": Fraction(32)}
_CLEFS = {"G": "G", "GG": "G", "F": "F", "C": "C", "perc": "percussion", "TAB": "TAB"}
_SYMBOLS = {"common": "4", "cut": "2"}
_WIDEST_TRANSPOSITION = 48
_FINEST_BEAT = 96


def whole_number(element: Element, name: str, default: int = 0) -> int:
    value = element.get(name, "").strip()
    return int(value) if re.fullmatch(r"[-+]?\d{1,5}", value) else default


def value_of(duration: str | None, dots: int = 0) -> Fraction | None:
    plain = _VALUES.get((duration or "").strip())
    return plain and dotted(plain, min(max(dots, 0), 4))


def read_stamp(stamp: str) -> tuple[int, Fraction] | None:
    """1m+2.5 is one measure later, and one and a half beats into it."""
    found = re.fullmatch(r"(?:(\d{1,4})m\s*\+\s*)?(\d{1,3}(?:\.\d*)?)", stamp.strip()[:20])
    if not found:
        return None
    beats = Fraction(round(max(float(found[2]) - 1, 0) * _FINEST_BEAT), _FINEST_BEAT)
    return int(found[1] or 0), beats


def octaves_of(element: Element, prefix: str = "") -> int:
    """Of a clef or an octave line."""
    size = {8: 1, 15: 2, 22: 3}.get(whole_number(element, f"{prefix}dis"), 0)
    return -size if element.get(f"{prefix}dis.place") == "below" else size


def term_for(tag: str) -> Sentence:
    """What an element that is left out is called."""
    terms = {
        "app": say("variants", "variant readings"),
        "choice": say("alternatives", "editorial alternatives"),
        "del": say("deleted-notes", "deleted notes"),
        "ossia": say("ossias", "ossias"),
        "gliss": say("glissandos", "glissandos"),
        "lv": say("open-ties", "open ties"),
        "bracketSpan": say("brackets", "brackets"),
        "fb": say("figured-bass", "figured bass"),
        "fTrem": say("two-note-tremolos", "the strokes of two-note tremolos"),
    }
    return terms.get("del" if tag == "subst" else tag) or say("tag", "some <{tag}>", tag=tag[:30])


def text_of(element: Element | None) -> str:
    return "" if element is None else " ".join("".join(map(str, element.itertext())).split())


@dataclass(eq=False)
class MeiStaff:
    """A staff, with what is in force on it."""

    draft: Draft
    staff: DraftStaff = field(default_factory=DraftStaff)
    signatures: list[tuple[Fraction, dict[str, float]]] = field(default_factory=list)
    """Each from its onset on."""
    measure_length: Fraction = Fraction(4)
    beat: Fraction = Fraction(1)
    transposes: bool = False
    defaults: dict[str, str] = field(default_factory=dict)

    def define(self, element: Element, time: Fraction) -> None:
        get = element.get
        self._key(get("keysig") or get("key.sig"), get("key.mode"), time)
        self._metre(element, "meter.", time)
        self._clef(element, "clef.", time)
        if get("trans.semi") is not None:
            semitones = whole_number(element, "trans.semi")
            steps = whole_number(element, "trans.diat") if get("trans.diat") else None
            if abs(semitones) <= _WIDEST_TRANSPOSITION:
                self.transposes = bool(semitones)
                self._show(signs.transpose(semitones, steps), time)
            else:
                self._show(None, time)
        self.defaults |= {n: value for n in ("dur", "oct") if (value := get(f"{n}.default"))}
        if element.tag == "staffDef":
            self.staff.name = self.staff.name or label_of(element)
        for child in element:
            self.change(child, time)

    def change(self, element: Element, time: Fraction) -> None:
        """A clef, signature or metre as an element of its own."""
        if element.tag == "clef":
            self._clef(element, "", time)
        elif element.tag == "meterSig":
            self._metre(element, "", time)
        elif element.tag in ("meterSigGrp", "clefGrp") and len(element):
            self.change(element[0], time)
            self.draft.left_out.add(
                say("grouped-signs", "all but the first of grouped metres or clefs")
            )
        elif element.tag == "keySig" and (listed := element.findall("keyAccid")):
            alters = {a.get("pname", "").upper(): ALTERS.get(a.get("accid", ""), 0) for a in listed}
            self._set_key({k: v for k, v in alters.items() if k in keys.alters(0)}, None, time)
        elif element.tag == "keySig":
            self._key(element.get("sig"), element.get("mode"), time)

    def _show(self, element: Element | None, time: Fraction) -> None:
        self.draft.count()
        if element is None:
            self.draft.remark(time, "odd-sign")
        else:
            self.staff.signs.append(Sign(time, element))

    def _key(self, signature: str | None, mode: str | None, time: Fraction) -> None:
        if found := re.fullmatch(r"0|(1[0-2]|\d)([sf])", (signature or "").strip()):
            fifths = int(found[1] or 0) * (-1 if found[2] == "f" else 1)
            self._set_key(dict(keys.alters(fifths)), mode if mode in signs.MODES else None, time)
        elif signature and signature != "mixed":
            self._show(None, time)

    def _set_key(self, alters: dict[str, float], mode: str | None, time: Fraction) -> None:
        self.signatures.append((time, alters))
        self._show(signs.key(alters, mode), time)

    def _metre(self, element: Element, prefix: str, time: Fraction) -> None:
        symbol = element.get(f"{prefix}sym", "")
        usual = _SYMBOLS.get(symbol, "")
        count, unit = (element.get(prefix + name, usual) for name in ("count", "unit"))
        if not count:
            return
        metre = signs.time(count.replace(" ", ""), unit or str(4 / self.beat), usual and symbol)
        self._show(metre, time)
        if metre is not None:
            self.measure_length = signs.measure_length(metre)
            self.beat = Fraction(4, int(metre.findtext("beat-type", "")))

    def _clef(self, element: Element, prefix: str, time: Fraction) -> None:
        if shape := element.get(f"{prefix}shape"):
            line = min(max(whole_number(element, f"{prefix}line"), 0), 5)
            octaves = -1 if shape == "GG" else octaves_of(element, prefix)
            self._show(signs.clef(_CLEFS[shape], line, octaves) if shape in _CLEFS else None, time)


def label_of(element: Element) -> str:
    return " ".join(element.get("label", "").split()) or text_of(element.find("label"))


@dataclass(eq=False)
class MeiNote:
    """A tone, with all that the file says of its pitch."""

    tone: Tone
    event: Event
    staff: MeiStaff
    voice: str
    written: float | None
    sounding: float | None
    sounding_octave: int | None = None
    editorial: bool = False
    ties: str = ""
    tied_from: "MeiNote | None" = None

    @property
    def line(self) -> tuple[str, int]:
        return self.tone.letter, self.tone.octave


OctaveLines = dict[MeiStaff, list[tuple[Time, Time, int]]]
"""The first and the last onset under each line, and its octaves."""


def settle_pitches(
    notes: Sequence[MeiNote], barlines: Sequence[Fraction], lines: OctaveLines
) -> None:
    """An accidental holds for its measure, staff and octave, in all layers, and along a tie."""
    held: dict[tuple[object, ...], float] = {}
    open_ties: dict[tuple[object, ...], MeiNote] = {}
    for staff in {note.staff for note in notes}:
        staff.signatures.sort(key=lambda change: change[0])
    for spans in lines.values():
        spans.sort()
    for note in sorted(notes, key=lambda note: (note.event.onset, not note.event.grace)):
        tone, onset = note.tone, note.event.onset
        measure = (bisect_left if note.event.closing else bisect_right)(barlines, onset)
        change = bisect_right(note.staff.signatures, onset, key=lambda change: change[0])
        signature = note.staff.signatures[change - 1][1] if change else {}
        place = (note.staff, measure, change, note.line)
        tie_places = [(note.staff, note.line, note.voice), (note.staff, note.line)]
        if "t" in note.ties or "m" in note.ties:
            note.tied_from = next(filter(None, map(open_ties.get, tie_places)), None)
        if "i" in note.ties or "m" in note.ties:
            open_ties |= dict.fromkeys(tie_places, note)
        given = note.written if note.sounding is None else note.sounding
        if given is not None:
            tone.alter = given
        elif note.tied_from and note.tied_from.tone.letter == tone.letter:
            tone.alter = note.tied_from.tone.alter
        else:
            tone.alter = held.get(place, signature.get(tone.letter, 0))
        if note.written is not None and not note.editorial:
            held[place] = tone.alter
        if note.tied_from:
            note.tied_from.tone.tie_to(tone)
        spans = lines.get(note.staff, [])
        under = bisect_right(spans, onset, key=lambda span: span[0])
        if note.sounding_octave is not None:
            tone.octave = note.sounding_octave
        elif under and onset <= spans[under - 1][1]:
            tone.move(spans[under - 1][2])
