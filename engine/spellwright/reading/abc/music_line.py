"""The symbols of a line of music."""

import re
from collections.abc import Callable
from fractions import Fraction

from spellwright.base.sentences import say
from spellwright.musicxml.elements import Element
from spellwright.reading.abc.fields import ACCIDENTAL
from spellwright.reading.abc.text import decoded
from spellwright.reading.abc.voice import AbcVoice
from spellwright.reading.draft import signs
from spellwright.reading.draft.chord_symbols import harmony
from spellwright.reading.draft.music import Draft, Tone

SHORTHANDS = {
    ".": "staccato",
    "~": "roll",
    "H": "fermata",
    "J": "slide",
    "L": "accent",
    "M": "lowermordent",
    "O": "coda",
    "P": "uppermordent",
    "R": "roll",
    "S": "segno",
    "T": "trill",
    "u": "upbow",
    "v": "downbow",
}
_NAMES = {
    "staccato": "staccato",
    "fermata": "fermata invertedfermata",
    "accent": "accent emphasis >",
    "strong-accent": "marcato ^",
    "tenuto": "tenuto",
    "staccatissimo": "wedge",
    "breath-mark": "breath",
    "scoop": "slide",
    "trill-mark": "trill trill(",
    "mordent": "mordent lowermordent",
    "inverted-mordent": "pralltriller uppermordent",
    "turn": "turn turnx roll",
    "inverted-turn": "invertedturn invertedturnx",
    "arpeggiate": "arpeggio",
    "up-bow": "upbow",
    "down-bow": "downbow",
    "open-string": "open",
    "stopped": "+ plus",
    "snap-pizzicato": "snap",
}
NOTE_MARKS = {name: mark for mark, names in _NAMES.items() for name in names.split()}
NOTE_MARKS |= {finger: f"fingering {finger}" for finger in "012345"}
NOTE_MARKS |= {"/" * strokes: f"tremolo {strokes}" for strokes in (1, 2, 3)}
_WORDS = {
    "D.C.": "D.C.",
    "D.S.": "D.S.",
    "dacapo": "Da Capo",
    "dacoda": "Da Coda",
    "fine": "Fine",
    "D.C.alfine": "D.C. al Fine",
    "D.C.alcoda": "D.C. al Coda",
    "D.S.alfine": "D.S. al Fine",
    "D.S.alcoda": "D.S. al Coda",
}
_WEDGES = {"crescendo(": "crescendo", "<(": "crescendo", "diminuendo(": "diminuendo"}
_WEDGES |= {">(": "diminuendo"} | dict.fromkeys(("crescendo)", "<)", "diminuendo)", ">)"), "stop")
_LENGTH = r"\d*/*\d*"
_NOTE = rf"({ACCIDENTAL}?)([A-Ga-g])([,']*)({_LENGTH})"
_PASSES = r"\d{1,2}(?:[,-]\d{1,2}){0,9}"
_SYMBOLS = {
    "field": r"\[[A-Za-z]:[^\]]{0,400}\]",
    "note": _NOTE,
    "space": r"[\s$\\]+|y\d*|`+",
    "barline": rf"(?:\[\|\]|\.\||\[?:*\|[|\]]*(?:\[\|)?:*|::+)(?:{_PASSES})?",
    "ending": rf"\[{_PASSES}",
    "chord": rf'\[(?:"[^"]{{0,80}}"|[^\[\]|"]){{1,200}}\]{_LENGTH}',
    "text": r'"(?:\\"(?=[A-Za-z][^"|]{0,80}")|[^"]){0,400}"',
    "decoration": r"![^\s!|\[\]:]{1,40}!|\+[^\s+|\[\]:]{1,40}\+|!\+!",
    "rest": rf"[zx]{_LENGTH}",
    "measure_rest": r"[ZX]\d{0,6}",
    "tuplet": r"\([1-9]\d?(?::\d{0,2}){0,2}",
    "overlay": r"\(&|&\)|&+",
    "slur": r"\.?\([,']?|\)",
    "tie": r"\.?-[,']?",
    "broken": r">{1,3}|<{1,3}",
    "grace": r"\{/?|\}",
    "shorthand": r"[.~H-Wh-w]",
    "line_break": r"!",
    "other": r".",
}
_SYMBOL = re.compile("|".join(f"(?P<{name}>{form})" for name, form in _SYMBOLS.items()))
_NOTE_PARTS = re.compile(_NOTE)
_OLD_CHORD = re.compile(rf"(?:{ACCIDENTAL}?[A-Ga-g][,']*+[\d/]*+){{2,}}")
_IN_THE_TIME_OF = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}
_STYLES = {
    "[|]": "none",
    ".|": "dotted",
    "|]": "light-heavy",
    "[|": "heavy-light",
    "||": "light-light",
}


def direction_of(name: str) -> Element | None:
    if signs.DYNAMIC.fullmatch(name):
        return signs.dynamic(name)
    if name in ("segno", "coda"):
        return signs.direction(name)
    if name in _WEDGES:
        return signs.wedge(_WEDGES[name], 1)
    if name in ("ped", "ped-up"):
        return signs.pedal(name == "ped")
    return signs.direction("words", _WORDS[name]) if name in _WORDS else None


class MusicLineReader:
    """Hands each symbol to the current voice. It has a method for each name in `_SYMBOLS`."""

    def __init__(
        self, draft: Draft, voice: Callable[[], AbcVoice], on_field: Callable[[str, str], None]
    ) -> None:
        self._draft, self._current_voice, self._on_field = draft, voice, on_field
        self.shorthands = dict(SHORTHANDS)
        self.reach = "pitch"
        self.bang_breaks_lines = False
        self._graces: str | None = None

    @property
    def _voice(self) -> AbcVoice:
        return self._current_voice()

    def read(self, line: str) -> None:
        if self.bang_breaks_lines:
            line = line.replace("!", " ")
        for symbol in _SYMBOL.finditer(line):
            if symbol.lastgroup != "note":
                self._draft.count(symbol.lastgroup != "space")
            getattr(self, f"_{symbol.lastgroup}")(symbol[0])
        self._graces = None
        self._space(" ")

    def _field(self, text: str) -> None:
        self._on_field(text[1], text[3:-1].strip())

    def _note(self, text: str) -> None:
        self._chord(f"[{text}]")

    def _chord(self, text: str) -> None:
        inside, _, outer = text[1:].rpartition("]")
        voice = self._voice
        tones: list[Tone] = []
        tied: list[Tone] = []
        lengths = []
        for symbol in _SYMBOL.finditer(inside):
            if note := _NOTE_PARTS.fullmatch(symbol[0]):
                lengths.append(_length(note[4]))
                tones += filter(None, [voice.tone(note[1], note[2], note[3], self.reach)])
            elif symbol.lastgroup == "tie":
                tied += tones[-1:]
            elif symbol.lastgroup in ("decoration", "shorthand", "text", "slur", "other"):
                getattr(self, f"_{symbol.lastgroup}")(symbol[0])
        if not lengths:
            voice.remark("odd-note")
            return
        if len(set(lengths)) > 1:
            voice.remark("unequal-chord")
        grace = self._graces is not None
        unit = (
            Fraction(1, 2 if self._graces == "{/" else 4) if grace else voice.settings.unit_length
        )
        if (tones or not grace) and (
            event := voice.add(tones, unit * lengths[0] * _length(outer), grace=grace)
        ):
            event.slashed = self._graces == "{/"
            event.beam = ("grace", event.onset) if grace else event.beam
            voice.tie(tied)

    def _rest(self, text: str) -> None:
        if rest := self._voice.add([], self._voice.settings.unit_length * _length(text[1:])):
            rest.hidden = text[0] == "x"

    def _measure_rest(self, text: str) -> None:
        metre = self._voice.settings.metre
        length = Fraction(4) if metre is None else signs.measure_length(metre)
        count = int(text[1:] or 1)
        for index in range(min(count, 2)):
            if index:
                self._voice.barline()
                self._voice.skip(count - 2, length, hidden=text[0] == "X")
            if rest := self._voice.add([], length):
                rest.hidden = text[0] == "X"

    def _space(self, text: str) -> None:
        if text[0] != "`":
            self._voice.beam = object()

    def _line_break(self, text: str) -> None:
        self._space(text)

    def _barline(self, text: str) -> None:
        drawn = text.rstrip("0123456789,-")
        barline = self._voice.barline()
        barline.ends_repeat |= drawn.startswith(":")
        barline.starts_repeat |= drawn.endswith(":")
        barline.style = next((s for typed, s in _STYLES.items() if typed in drawn), barline.style)
        barline.ends_ending |= drawn not in ("|", ".|", "[|]")
        self._graces = None
        if drawn != text:
            self._voice.start_ending(text.removeprefix(drawn))

    def _ending(self, text: str) -> None:
        self._voice.start_ending(text[1:])

    def _text(self, quoted: str) -> None:
        text = decoded(quoted[1:-1])
        if text[:1] in "^_<>@":
            place = "below" if text[:1] == "_" else "above"
            if words := re.sub(r"^@[-\d.]+,[-\d.]+|^.", "", text).strip():
                self._voice.show(signs.direction("words", words, place))
        else:
            first, _, others = text.partition(";")
            chord = harmony(first)
            self._voice.show(signs.direction("words", first) if chord is None else chord)
            if others:
                self._voice.show(signs.direction("words", others))

    def _decoration(self, text: str) -> None:
        name = text[1:-1]
        if name in NOTE_MARKS:
            self._voice.marks.append(NOTE_MARKS[name])
        elif (direction := direction_of(name)) is not None:
            self._voice.show(direction)
        elif text[0] == "+" and _OLD_CHORD.fullmatch(name):
            self._chord(f"[{name}]")
        elif name not in ("nil", "none", "trill)"):
            self._draft.left_out.add(say("decoration", "the decoration {name}", name=text))

    def _shorthand(self, letter: str) -> None:
        name = self.shorthands.get(letter)
        if name is None:
            self._other(letter)
        elif name.startswith('"'):
            self._text(name)
        else:
            self._decoration(f"!{name}!")

    def _tuplet(self, text: str) -> None:
        actual, normal, notes = (int(n or 0) for n in [*text[1:].split(":"), "", ""][:3])
        metre = self._voice.settings.metre
        compound = metre is not None and metre.findtext("beats") in ("6", "9", "12")
        normal = normal or _IN_THE_TIME_OF.get(actual, 3 if compound else 2)
        self._voice.open_tuplet(actual, normal, notes or actual)

    def _overlay(self, text: str) -> None:
        if text == "(&":
            self._voice.open_overlay()
        elif text == "&)":
            self._voice.close_overlay()
        else:
            self._voice.overlay(len(text))

    def _slur(self, text: str) -> None:
        if text == ")":
            self._voice.close_slur()
        else:
            self._voice.slurs_opening += 1

    def _tie(self, _text: str) -> None:
        if self._voice.last:
            self._voice.tie(self._voice.last.tones)

    def _broken(self, text: str) -> None:
        if self._graces is None:
            self._voice.break_rhythm(text)

    def _grace(self, text: str) -> None:
        self._graces = None if text == "}" else text

    def _other(self, _text: str) -> None:
        self._voice.remark("unread-characters")


def _length(text: str) -> Fraction:
    """In units. 0 if it is no length."""
    top, _, bottom = text.partition("/")
    divisor = bottom.lstrip("/")
    if len(text) > 8 or (divisor and not int(divisor)):
        return Fraction(0)
    return Fraction(int(top or 1), int(divisor or 1) << text.count("/") - bool(divisor))
