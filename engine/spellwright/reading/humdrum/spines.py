"""Finding the pieces of a file, and walking down the spines of one, a line at a time."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import count, groupby

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.musicxml.elements import Element
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import ZERO, Draft, DraftStaff, Event, ListedPiece, Sign
from spellwright.reading.humdrum.tokens import (
    LYRICS,
    MARKS,
    Companion,
    KernStaff,
    read_token,
    unread_marks,
)

_REFERENCE = re.compile(r"!!!(OTL|COM|OMD)[\d@A-Z-]{0,8}:(.*)")
_TEXT = re.compile(r"!LO:TX(:.*)?:t=([^:]+)")
_NOTE_VALUES = {"whole": "\U0001d15d", "half": "\U0001d15e", "quarter": "♩", "eighth": "♪"}
_NOTE_VALUE = re.compile(rf"\[({'|'.join(_NOTE_VALUES)})(-dot)?\]")
_BARLINES = {
    "==": "light-heavy",
    "|!": "light-heavy",
    "!|": "heavy-light",
    "||": "light-light",
    "-": "none",
}


def list_segments(text: str) -> list[ListedPiece]:
    """A piece runs from its line of ** to the line that ends its last spine."""
    segments: list[list[str]] = [[]]
    ended = False
    for raw in text.split("\n"):
        line = raw.strip()
        # References after the end belong to the next piece only if it has none of its own.
        if ended and line.startswith(("**", "!!!!SEGMENT")):
            last = segments[-1]
            end = max(i for i, old in enumerate(last) if old.startswith("*-")) + 1
            titled = any(old.startswith("!!!OTL") for old in last[:end])
            moved = last[end:] if titled and line.startswith("**") else []
            del last[len(last) - len(moved) :]
            segments.append(moved)
            ended = False
        if line:
            segments[-1].append(line)
            ended |= line.startswith("*-") and set(line.split()) == {"*-"}
    return [
        ListedPiece(_references(lines).get("OTL", ""), partial(_read, lines))
        for lines in segments
        if any(_opens_kern(line) for line in lines)
    ]


def _opens_kern(line: str) -> bool:
    return line.startswith("**") and "**kern" in line.split()


def _references(lines: list[str]) -> dict[str, str]:
    found = filter(None, map(_REFERENCE.match, reversed(lines)))
    return {item[1]: " ".join(html.unescape(item[2][:1000]).split()) for item in found}


def _read(lines: list[str]) -> Draft:
    references = _references(lines)
    draft = Draft(references.get("OTL", ""), references.get("COM", ""))
    first = next(i for i, line in enumerate(lines) if _opens_kern(line))
    by_spaces = "\t" not in lines[first] and " " in lines[first]
    if by_spaces and "  " not in lines[first] and any("  " in line for line in lines[first:]):
        raise SpellwrightError(
            say(
                "spaces-for-tabs",
                "Humdrum needs tabs between its spines, and this file has spaces.",
            )
        )
    gap = re.compile(" {2,}" if "  " in lines[first] else " ") if by_spaces else re.compile("\t+")
    reader = SpineReader(draft, references.get("OMD", ""))
    for line in lines:
        if line.startswith("!!!RDF**kern"):
            reader.define(line.partition(":")[2])
    for line in lines[first:]:
        if line.startswith("!!"):
            reader.comment(line[1:], None)
        else:
            reader.read([token.strip() for token in gap.split(line)])
    reader.finish()
    return draft


def _with_note_values(words: str) -> str:
    """Humdrum writes ♩. = 60 as [quarter-dot] = 60."""
    return _NOTE_VALUE.sub(lambda found: _NOTE_VALUES[found[1]] + "." * bool(found[2]), words)


@dataclass(eq=False)
class _Spine:
    """A column of the file. `staff` is its own, or else that of the **kern spine to its left."""

    staff: KernStaff | None = None
    companion: Companion | None = None
    voice: int = 0
    end: Fraction = ZERO
    beam: object = None
    open_beams: int = 0
    ossia: bool = False


class SpineReader:
    """Signs and barlines take their time from the next line of notes."""

    def __init__(self, draft: Draft, tempo_words: str) -> None:
        self._draft, self._tempo_words = draft, tempo_words
        self._spines: list[_Spine] = []
        self._staves: list[KernStaff] = []
        self._barlines = KernBarlines(draft)
        self._marks = dict(MARKS)
        self._waiting: list[tuple[KernStaff, Element]] = []
        self._graces: list[Event] = []
        self._time = self._end = ZERO

    def define(self, definition: str) -> None:
        """A file may give a character a meaning of its own."""
        self._marks.pop(definition.strip()[:1], None)

    def read(self, line: list[str]) -> None:
        self._draft.count()
        if not self._spines:
            if not self._staves:
                self._spines = [_Spine() for _ in line]
                self._interpret(line)
            if not self._staves:
                raise SpellwrightError(
                    say("no-tabs", "The file is damaged: tabs must stand between its spines.")
                )
            return
        if len(line) != len(self._spines) and not line[0].startswith(("!", "=")):
            if line[0].startswith("*") and {"*^", "*v", "*+", "*x"} & set(line):
                raise SpellwrightError(
                    say(
                        "ragged-split",
                        "The file is damaged: a line has too few or too many spines "
                        "where they split.",
                    )
                )
            self._draft.remark(self._time, "ragged-line")
            filler = "*" if line[0].startswith("*") else "."
            line = [*line, *[filler] * len(self._spines)][: len(self._spines)]
        if line[0].startswith("!"):
            for spine, token in zip(self._spines, line, strict=False):
                self.comment(token, spine.staff)
        elif line[0].startswith("*"):
            self._interpret(line)
        elif line[0].startswith("="):
            self._barlines.read(line[0])
            for grace in self._graces:
                grace.closing = True
        else:
            self._data(line)

    def comment(self, token: str, staff: KernStaff | None) -> None:
        staff = staff or (self._staves[-1] if self._staves else None)
        if staff and (text := _TEXT.match(token[:400])) and ":problem" not in token:
            words = html.unescape(text[2]).replace("\\n", " ")
            place = "below" if ":b:" in token else "above"
            self._waiting.append((staff, signs.direction("words", _with_note_values(words), place)))

    def _interpret(self, line: list[str]) -> None:
        left: KernStaff | None = None
        verses = count(1)
        for spine, token in zip(self._spines, line, strict=True):
            if token == "**kern":
                spine.staff, spine.companion, spine.end = KernStaff(), None, self._time
                self._staves.insert(self._staves.index(left) + 1 if left else 0, spine.staff)
                limits.check(len(self._staves), limits.CONVERTED_VOICES, "staves")
                verses = count(1)
            elif token.startswith("**"):
                verse = next(verses) if token in LYRICS else 0
                spine.staff, spine.companion = left, Companion(self._draft, token, verse)
            elif token.startswith("*>"):
                self._barlines.label(token[2:])
            elif token.startswith("*S/"):
                spine.ossia = token == "*S/ossia"
            elif token in ("*S-", "*Xstrophe"):
                spine.ossia = False
            elif spine.staff and not spine.companion and token != "*":
                shown = spine.staff.interpret(token[1:])
                if shown is None:
                    self._draft.remark(self._time, "odd-sign")
                self._waiting += [(spine.staff, element) for element in shown or ()]
            left = spine.staff or left
        self._rearrange(line)

    def _rearrange(self, line: list[str]) -> None:
        """Split, join, add, exchange and end spines."""
        spines: list[_Spine] = []
        exchanged = []
        pairs = zip(self._spines, line, strict=True)
        for _, group in groupby(pairs, lambda p: (p[1] == "*v" and p[0].staff) or object()):
            (spine, token), *joined = group
            spine.end = max([spine.end, *(other.end for other, _ in joined)])
            spine.ossia &= not joined
            if token == "*x":
                exchanged.append(len(spines))
            if token != "*-":
                spines.append(spine)
            if token == "*+":
                spines.append(_Spine())
            elif token == "*^":
                used = {s.voice for s in (*self._spines, *spines) if s.staff is spine.staff}
                voice = next(number for number in count() if number not in used)
                spines.append(replace(spine, voice=voice, beam=None, open_beams=0))
                limits.check(len(spines), limits.CONVERTED_VOICES, "spines")
        for a, b in zip(exchanged[::2], exchanged[1::2], strict=False):
            spines[a], spines[b] = spines[b], spines[a]
        self._spines = spines

    def _data(self, line: list[str]) -> None:
        filled = [(s, token) for s, token in zip(self._spines, line, strict=True) if token != "."]
        notes: dict[_Spine, list[Event]] = {}
        for spine, token in filled:
            if spine.staff and not spine.companion:
                self._draft.count(token.count(" ") + 1)
                notes[spine], whole = read_token(token, self._marks, spine.staff)
                if not whole:
                    self._draft.remark(self._time, "odd-note")
        timed = [spine for spine, events in notes.items() if events and not events[0].grace]
        if (latest := max((spine.end for spine in timed), default=ZERO)) > self._time:
            self._draft.remark(self._time - Fraction(1, 1024), "uneven-voices")
            self._time = latest
        if notes:
            self._settle()
        sung: dict[KernStaff | None, Event] = {}
        for spine, token in filled:
            if events := notes.get(spine):
                self._add(spine, token, events)
                if events[0].tones:
                    sung.setdefault(spine.staff, events[0])
            elif spine.companion:
                staff = spine.staff or self._staves[-1]
                shown = spine.companion.read(token, sung.get(staff))
                staff.staff.signs += [Sign(self._time, element) for element in shown]
        if timed:
            self._graces = []
            self._time = min(spine.end for spine in self._spines if spine.end > self._time)

    def _settle(self) -> None:
        for staff, element in self._waiting:
            stops = element.find("*/*[@type='stop']") is not None
            staff.staff.signs.append(Sign(self._time, element, closing=stops))
        self._draft.count(len(self._waiting))
        self._waiting = []
        self._barlines.place(self._time)

    def _add(self, spine: _Spine, token: str, events: list[Event]) -> None:
        staff, first = spine.staff, events[0]
        assert staff is not None
        if not first.grace:
            spine.end = self._time + first.length
            self._end = max(self._end, spine.end)
        if spine.ossia:
            self._draft.left_out.add(say("ossias", "ossias"))
            return
        for layer, event in enumerate(events):
            event.onset = self._time
            staff.staff.voices[spine.voice, layer].append(event)
        self._draft.left_out.update(unread_marks(token))
        if first.grace:
            first.beam = ("grace", self._time)
            self._graces += events
        else:
            if "L" in token and not spine.open_beams:
                spine.beam = object()
            first.beam = spine.beam if spine.open_beams or "L" in token else None
            spine.open_beams = max(0, spine.open_beams + token.count("L") - token.count("J"))
        for opens, closes in ("()", "{}"):
            started = staff.slurs.setdefault(opens, [])
            for _ in range(min(token.count(closes), len(started))):
                self._draft.slur(started.pop(), first)
            started += [first] * token.count(opens)

    def finish(self) -> None:
        self._time = self._end
        self._waiting = [item for item in self._waiting if item[1].tag not in signs.ATTRIBUTES]
        self._settle()
        if self._spines:
            self._draft.remark(self._end, "no-end")
        _lay_out(self._draft, self._staves)
        if self._tempo_words and self._draft.staves:
            words = signs.direction("words", _with_note_values(self._tempo_words))
            self._draft.staves[0].signs.append(Sign(ZERO, words))


class KernBarlines:
    """Holds barlines and section labels until their time is known."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._tokens: list[str] = []
        self._label: str | None = None
        self._section = ""
        self._in_ending = False

    def read(self, token: str) -> None:
        self._tokens.append(token)

    def label(self, text: str) -> None:
        if "[" not in text:  # With brackets it is the order of playing.
            self._label = text

    def place(self, time: Fraction) -> None:
        for token in self._tokens:
            barline = self._draft.barlines[time]
            if number := re.match(r"=+(\d{1,6}[a-z]?)", token):
                barline.number = number[1]
            barline.ends_repeat |= bool(re.search(r":[|!]", token))
            barline.starts_repeat |= bool(re.search(r"[|!]:", token))
            barline.style = next((s for typed, s in _BARLINES.items() if typed in token), "")
        if self._label is not None:
            if self._in_ending:
                self._draft.barlines[time].ends_ending = True
            number = re.fullmatch(rf"{re.escape(self._section)}([1-9])", self._label)
            self._in_ending = bool(number and self._section)
            if number and self._section:
                self._draft.barlines[time].starts_ending = number[1]
            else:
                self._section = self._label[:80]
        self._tokens, self._label = [], None


def _lay_out(draft: Draft, spines: Sequence[KernStaff]) -> None:
    """Spines with one *staff number share a staff, and those with one *part an instrument."""
    numbered: dict[tuple[str, str], DraftStaff] = {}
    piano = sum(spine.keyboard for spine in spines) in (2, 3)
    spines = spines[::-1]
    if all(spine.number.isdecimal() and len(spine.number) < 4 for spine in spines):
        parts = [spine.part for spine in spines]
        spines = sorted(spines, key=lambda spine: (parts.index(spine.part), int(spine.number)))
    for index, spine in enumerate(spines):
        staff = spine.staff
        staff.voices = dict(sorted(staff.voices.items(), key=lambda item: str(item[0])))
        if spine.part or (piano and spine.keyboard):
            staff.part = spine.part or "keyboard"
        first = numbered.setdefault((spine.part, spine.number), staff) if spine.number else staff
        if first is staff:
            draft.staves.append(staff)
        else:
            first.voices |= {(index, voice): events for voice, events in staff.voices.items()}
            first.signs = staff.signs + first.signs
