"""Finding the tunes of a file, reading one line by line, and setting its voices on staves."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate, zip_longest

from spellwright.base import limits
from spellwright.base.sentences import say
from spellwright.musicxml.elements import Element
from spellwright.reading.abc import text
from spellwright.reading.abc.fields import VoiceSettings
from spellwright.reading.abc.music_line import NOTE_MARKS, MusicLineReader, direction_of
from spellwright.reading.abc.text import decoded
from spellwright.reading.abc.voice import AbcVoice
from spellwright.reading.draft import signs
from spellwright.reading.draft.chord_symbols import harmony
from spellwright.reading.draft.measures import check_size
from spellwright.reading.draft.music import ZERO, Draft, DraftStaff, ListedPiece, Sign, Time, scaled

_COMMENT = re.compile(r'("[^"%]*%[^"|]*"|"[^"]*"|\\.)|%.*')
_INHERITED = "CILMUm"
_MUSIC = re.compile(r"[A-Ga-gz][\d,'/\]) ]{0,6}:?\|")
FIELD = re.compile(r"[H-Zh-w+]:(?!\|)|[A-Ga-g]:(?![|:])")
"""Told from a line of music that starts with a note and a repeat sign."""
_SETTERS = {
    "K": VoiceSettings.set_key,
    "L": VoiceSettings.set_unit,
    "M": VoiceSettings.set_metre,
    "Q": VoiceSettings.tempo,
    "V": VoiceSettings.set_voice,
}
_LONGEST_SETTING = 400
_MOST_VERSES = 99


@dataclass
class _TuneText:
    """The lines of one tune, without comments."""

    lines: list[str] = field(default_factory=list)
    has_body: bool = False
    ended: bool = False
    music_follows: bool = False


def list_tunes(text: str) -> list[ListedPiece]:
    lines = _plain_lines(text)
    numbered = any(line.startswith("X:") for line in lines)
    header: list[str] = []
    tunes: list[_TuneText] = []
    for line in lines:
        between = not tunes or tunes[-1].ended
        if line.startswith("X:") or (between and not numbered and FIELD.match(line)):
            tunes.append(_TuneText())
        if not tunes:
            if FIELD.match(line) and line[0] in _INHERITED:
                header.append(line)
        elif tunes[-1].ended:
            tunes[-1].music_follows |= bool(_MUSIC.search(line))
        elif line:
            tunes[-1].lines.append(line)
            tunes[-1].has_body |= not FIELD.match(line)
        else:
            tunes[-1].ended = tunes[-1].has_body
    recent = bool(re.match(r"%abc-2\.[1-9]", text))
    return [
        ListedPiece(_title(tune), partial(_read, header, tune, recent))
        for tune in tunes
        if tune.has_body
    ]


def _plain_lines(text: str) -> list[str]:
    """Directives become I: fields, and a continued field becomes one line."""
    lines: list[list[str]] = []
    in_block = False
    last_field: list[str] = []
    for raw in text.split("\n"):
        line = raw.strip()
        if in_block or line.startswith("%%begin"):
            if line.startswith("%%begintext"):
                lines.append(["I:text"])
            in_block = not line.startswith("%%end")
            continue
        if line.startswith("%%"):
            line = "I:" + line[2:]
        elif line.startswith("%"):
            continue
        if "%" in line:
            line = _COMMENT.sub(lambda found: found[1] or "", line).rstrip()
        continued = last_field and last_field[0][0] == "w" and last_field[-1].endswith("\\")
        if last_field and (line.startswith("+:") or (continued and line.startswith("w:"))):
            last_field[-1] = last_field[-1].removesuffix("\\")
            last_field.append(line[2:])
        else:
            lines.append([line])
            last_field = lines[-1] if FIELD.match(line) else []
    return [" ".join(pieces) for pieces in lines]


def _title(tune: _TuneText) -> str:
    return next((decoded(line[2:]) for line in tune.lines if line.startswith("T:")), "")


def _read(header: list[str], tune: _TuneText, recent: bool) -> Draft:
    draft = TuneReader(recent).read([*header, *tune.lines])
    if tune.music_follows:
        draft.left_out.add(say("after-tune", "the music after the empty line that ends the tune"))
    return draft


@dataclass
class _Singing:
    """Where a voice's lyrics have got to, as indices into its sung notes."""

    line: int = 0
    start: int = 0
    end: int = 0
    verse: int = 0
    joined: dict[int, bool] = field(default_factory=dict)


class TuneReader:
    """`recent` is for a file that declares version 2.1 or later."""

    def __init__(self, recent: bool) -> None:
        self._recent = recent
        self._draft = Draft()
        self._music = MusicLineReader(self._draft, self._voice, self._field)
        self._defaults: dict[str, str] = {}
        self._declared: dict[str, list[str]] = defaultdict(list)
        self._voices: dict[str, AbcVoice] = {}
        self._singing: dict[AbcVoice, _Singing] = defaultdict(_Singing)
        self._name = self._layout = ""
        self._keys: list[str] = []
        self._continued = False

    def read(self, lines: list[str]) -> Draft:
        for line in lines:
            self._draft.count()
            if FIELD.match(line):
                self._field(line[0], line[2:].strip())
                continue
            if not self._keys and not self._voices and "|" not in line and "[K:" not in line:
                self._draft.left_out.add(
                    say("header-text", "text in the header that belongs to no field")
                )
                continue
            before = {voice: len(voice.sung) for voice in self._voices.values()}
            self._music.read(line)
            for voice in self._voices.values():
                if len(voice.sung) > before.get(voice, 0) and not self._continued:
                    self._singing[voice].line = before.get(voice, 0)
            self._continued = line.endswith("\\")
        for voice in self._voices.values():
            self._draft.left_out |= {
                say("quoted", "“{text}”", text=word[:40]) for word in voice.settings.unread
            }
        if not self._keys:
            self._draft.remark(ZERO, "no-key-line")
        order = [name for name in (*self._declared, *self._voices) if name in self._voices]
        _lay_out(self._draft, {name: self._voices[name] for name in order}, self._layout)
        return self._draft

    def _voice(self) -> AbcVoice:
        name = self._name = self._name or next(iter(self._declared), "1")
        if name not in self._voices:
            limits.check(len(self._voices) + 1, limits.CONVERTED_VOICES, "voices")
            voice = self._voices[name] = AbcVoice(self._draft)
            fields = [(f, self._defaults[f]) for f in "MLQ" if f in self._defaults]
            fields += [("K", key) for key in self._keys]
            for letter, value in [*fields, *(("V", v) for v in self._declared.get(name, ()))]:
                if letter != "Q" or len(self._voices) == 1:
                    voice.show(*_SETTERS[letter](voice.settings, value))
            if "P" in self._defaults and len(self._voices) == 1:
                voice.show(signs.direction("rehearsal", self._defaults["P"]))
            # A later change of metre leaves the unit as it is.
            voice.settings.unit = voice.settings.unit_length
        return self._voices[name]

    def _field(self, letter: str, value: str) -> None:
        draft = self._draft
        if letter in _SETTERS:
            self._setting(letter, value[:_LONGEST_SETTING])
        elif letter == "w":
            self._lyrics(value)
        elif letter == "s":
            self._symbols(value)
        elif letter == "I":
            self._directive(*[*value.split(None, 1), "", ""][:2])
        elif letter == "U" and (found := re.fullmatch(r"(\S)\s*=\s*(\S.{0,80})", value)):
            self._music.shorthands[found[1]] = found[2].strip("!+") or "+"
        elif letter == "T" and not draft.title:
            draft.title = decoded(value)
        elif letter == "C":
            draft.composer = draft.composer or decoded(value)
        elif letter in "PT" and self._voices:
            tag = "rehearsal" if letter == "P" else "words"
            self._voice().show(signs.direction(tag, decoded(value)))
        elif letter == "P" and self._keys:
            self._defaults["P"] = decoded(value)
        elif letter == "P":
            draft.left_out.add(say("part-order", "the order in which the parts are played"))
        elif letter == "W":
            draft.left_out.add(say("closing-words", "the words printed after the tune"))
        elif letter == "m":
            draft.left_out.add(say("macros", "macros"))

    def _setting(self, letter: str, value: str) -> None:
        """Until the first voice begins, a field sets what all voices start with."""
        if letter == "V":
            name, value = [*value.split(None, 1), "", ""][:2]
            if not self._keys and not self._voices:
                self._declared[name] = [*self._declared[name][-3:], value]
                return
            self._name = name
        elif not self._voices:
            if letter == "K":
                self._keys = [*self._keys[-3:], value]
            elif letter == "M" and self._keys and "L" not in self._defaults:
                header = VoiceSettings()
                header.set_metre(self._defaults.get("M", ""))
                self._defaults |= {"L": str(header.unit_length / 4), "M": value}
            else:
                self._defaults[letter] = value
            return
        voice = self._voice()
        voice.show(*_SETTERS[letter](voice.settings, value))

    def _directive(self, name: str, value: str) -> None:
        if name in ("score", "staves"):
            self._layout = self._layout or value
        elif name == "propagate-accidentals" and value in ("not", "octave", "pitch"):
            self._music.reach = value
        elif name == "linebreak":
            self._music.bang_breaks_lines = "!" in value
        elif name == "transpose" or (
            name == "MIDI" and re.match(r"r?transpose\s+[-+]?[1-9]", value)
        ):
            typed = "%%MIDI transpose" if name == "MIDI" else "%%transpose"
            self._draft.left_out.add(say("directive", "the {name} directive", name=typed))
        elif name == "abc-include":
            self._draft.left_out.add(say("included-files", "included files"))
        elif name in ("text", "center"):
            self._draft.left_out.add(say("free-text", "text between the staves"))

    def _lyrics(self, line: str) -> None:
        """Version 2.1 starts at the first note without lyrics, and older files at the last line."""
        voice, items = self._voice(), text.syllables(line)
        singing = self._singing[voice]
        if singing.end < len(voice.sung):
            fits = sum(item != "|" for item in items) <= len(voice.sung) - singing.line
            singing.start = max(singing.end, singing.line if fits and not self._recent else 0)
            singing.end, singing.verse = len(voice.sung), 0
        singing.verse += 1
        verse, whole = singing.verse, False
        if verse <= _MOST_VERSES:
            notes = voice.sung[singing.start : singing.end]
            joined = singing.joined.get(verse, False)
            whole, singing.joined[verse] = text.add_verse(verse, items, notes, joined)
        if not whole:
            self._draft.left_out.add(say("stray-lyrics", "lyrics that have no note"))

    def _symbols(self, line: str) -> None:
        voice = self._voice()
        singing = self._singing[voice]
        notes = voice.sung[singing.line : singing.line + len(line) * 64]
        for item, index in text.aligned(re.findall(r'"[^"]*"|![^!]*!|\S', line), notes):
            name = item[1:-1]
            if index >= len(notes) or not name:
                continue
            measure, event = notes[index]
            shown: Element | None = harmony(name) if item[0] == '"' else direction_of(name)
            if name in NOTE_MARKS:
                event.marks.append(NOTE_MARKS[name])
            elif shown is None:
                self._draft.left_out.add(say("symbol", "the symbol {name}", name=item[:40]))
            else:
                voice.measures[measure].signs.append(Sign(event.onset, shown))


def _lay_out(draft: Draft, voices: Mapping[str, AbcVoice], layout: str) -> None:
    """`layout` is the text of %%score, which joins voices by ( ) and staves by { }."""
    for voice in voices.values():
        if voice.measure.length:
            voice.barline()
    voices = {name: voice for name, voice in voices.items() if len(voice.measures) > 1}
    longest = max((len(voice.measures) for voice in voices.values()), default=0)
    check_size(
        longest - 1, len(voices), sum(not m.skipped for v in voices.values() for m in v.measures)
    )
    starts = _measure_starts(draft, list(voices.values()))
    for name, staff in _staves(list(voices), layout).items():
        voice = voices[name]
        shares = staff in draft.staves
        if not shares:
            draft.staves.append(staff)
        staff.name = staff.name or voice.settings.name
        # The first voice of a staff decides its clef and signature.
        decided = {(sign.onset, sign.element.tag) for sign in staff.signs}
        for start, measure in zip(starts[voice], voice.measures, strict=False):
            barline = draft.barlines[start]
            if measure.skipped:
                if measure.hidden and (events := staff.voices[name, 0]) and events[-1].hidden:
                    events[-1].length += measure.length
                continue
            if longest == 2:  # It has no barlines, and will be barred by its metre.
                for time in measure.carried:
                    draft.remark(time, "unbarred-accidental")
            for aspect, value in vars(measure.left).items():
                setattr(barline, aspect, getattr(barline, aspect) or value)
            draft.remarks += [(start, remark) for remark in set(measure.repairs)]
            for sign in measure.signs:
                sign.closing = sign.onset == measure.length and sign.element.tag == "direction"
                sign.closing &= bool(measure.length)
                sign.onset += start
                tag = sign.element.tag
                if tag not in ("clef", "key") or (sign.onset, tag) not in decided:
                    staff.signs.append(sign)
            for layer, events in sorted(measure.layers.items()):
                for event in events:
                    event.onset += start
                    staff.voices[name, layer].append(event)


def _measure_starts(draft: Draft, voices: Sequence[AbcVoice]) -> dict[AbcVoice, list[Time]]:
    """Voices meet at each barline, unless they are barred differently and still end together."""
    lengths = {voice: [scaled(m.length, 1, 1) for m in voice.measures[:-1]] for voice in voices}
    own = {voice: [*accumulate(lengths[voice], initial=0)] for voice in voices}
    together = len({times[-1] for times in own.values()}) == 1
    if together and len({len(times) for times in own.values()}) > 1:
        return own
    starts: list[Time] = [0]
    for column in zip_longest(*lengths.values(), fillvalue=0):
        if len(set(column) - {0}) > 1:
            draft.remark(starts[-1], "uneven-voices")
        starts.append(starts[-1] + max(column))
    return dict.fromkeys(voices, starts)


def _staves(names: Sequence[str], layout: str) -> dict[str, DraftStaff]:
    """A voice that the layout leaves out still gets a staff."""
    staves: dict[str, DraftStaff] = {}
    shared: DraftStaff | None = None
    part: object = None
    for token in re.findall(r"[(){}]|[^\s(){}\[\]|*]+", layout):
        if token in ("{", "}"):
            part = object() if token == "{" else None
        elif token in ("(", ")"):
            shared = DraftStaff(part=part or object()) if token == "(" else None
        elif token in names:
            staves.setdefault(token, shared or DraftStaff(part=part or object()))
    return staves | {name: DraftStaff() for name in names if name not in staves}
