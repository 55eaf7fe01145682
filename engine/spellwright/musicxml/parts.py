"""Walking one <part> to read and time its notes, and to index its signatures and metres."""

import re
from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache

from lxml import etree

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.musicxml import attributes, elements, flaws, mending, symbols
from spellwright.musicxml.elements import Element, number, words
from spellwright.musicxml.patching.accidentals import ALTERS
from spellwright.musicxml.tree import (
    TICKS,
    Flaw,
    Head,
    Label,
    Measure,
    OctaveShift,
    Part,
    PlacedSymbol,
    Signature,
    Transposition,
)
from spellwright.theory.pitch import LETTERS

_FARTHEST_OFFSET = 64  # Quarter notes.
_MOST_REPAIRS = 3  # Of one measure, in which the divisions may change.
_LONG_TICKS = 8 * TICKS
_STRETCH = 8  # No tuplet or proportion makes a note so many times longer than its shape.
_UNSPELLED_CLEFS = {"TAB": "tablature", "percussion": "unpitched"}
_MICROTONE = re.compile(r"-(up|down|\d)$|slash|sori|koron|quarter")


def read_part(element: Element, *, first: bool, silent: Collection[str]) -> Part:
    """Odd values are repaired in the tree or taken out of it, and listed among the flaws.

    `silent` holds the kinds of note, "cues" and "slashes", that do not sound in this score.
    """
    reader = _PartReader(Part(element), first, silent)
    measures = element.findall("measure")
    limits.check(len(measures), limits.MEASURES, "measures")
    reader.part.late_divisions = mending.advance_attributes(measures)
    if mending.supply_divisions(measures):
        reader.flaw("no-divisions")
    for measure in measures:
        reader.read(measure)
    return reader.part


class _OddDuration(Exception):
    """A measure must be repaired and read again."""


class _PartReader:
    """Holds what stays in force from measure to measure."""

    def __init__(self, part: Part, first: bool, silent: Collection[str]) -> None:
        self.part, self._first, self._silent = part, first, silent
        self._divisions = 1.0
        self._metre: tuple[int, int] | None = None
        self._signatures: dict[int | None, Signature] = {}
        self._transpositions: dict[int | None, Transposition] = {None: Transposition()}
        self._unspelled: dict[int, str | None] = {}  # By staff, what its clef leaves out.
        self._tick = 0
        self._chord_tick: int | None = None
        self._repeating = False
        self._figures: list[Label] = []  # Those that wait for their note.

    def flaw(self, kind: str, value: float = 0) -> None:
        self.part.flaws.append(Flaw(len(self.part.measures), kind, value))

    def read(self, element: Element) -> None:
        opening = (self._divisions, self._metre, self._transpositions, self._unspelled)
        shifts, clefs = len(self.part.octave_shifts), len(self.part.clefs)
        for _ in range(_MOST_REPAIRS):
            with suppress(_OddDuration):
                return self._read(element)
            del self.part.octave_shifts[shifts:], self.part.clefs[clefs:]
            self.flaw("impossible-length")
            mending.repair(element, self._divisions, self._full_measure())
            self._divisions, self._metre, self._transpositions, self._unspelled = opening
        etree.strip_elements(element, "duration")
        return self._read(element)

    def _transposition(self, staff: int) -> Transposition:
        return self._transpositions.get(staff) or self._transpositions[None]

    def _full_measure(self) -> float:
        """In divisions."""
        beats, beat_type = self._metre or (4, 4)
        return self._divisions * 4 * beats / beat_type

    def _read(self, element: Element) -> None:
        measure = Measure(element, self._signatures, self._transpositions, self._metre)
        self._tick, self._chord_tick, self._figures = 0, None, []
        for child, item in enumerate(element):
            tag = item.tag
            if tag == "note":
                self._note(item, child, measure)
            elif tag == "backup":
                self._place_figures(measure)
                self._tick = max(
                    0, self._tick - _in_ticks(item.findtext("duration"), self._divisions)
                )
                self._chord_tick = None
            elif tag == "forward":
                self._tick += _in_ticks(item.findtext("duration"), self._divisions)
                measure.length = max(measure.length, self._tick)
            elif tag == "attributes":
                self._attributes(item, measure)
            elif tag == "figured-bass":
                length = number(item.findtext("duration")) or 0
                self._figures.append(Label(item, child, self._tick, 1, self._near(max(length, 0))))
            elif tag == "harmony":
                self._harmony(item, child, measure)
            elif tag in ("direction", "sound"):
                self._direction(item, child, measure)
        self._place_figures(measure)
        if self._repeating and not measure.heads and element.find("note/unpitched") is None:
            self.flaw("empty-measure-repeat")
        lasting = element.iter("attributes", "octave-shift")
        self.part.lasting += [(len(self.part.measures), item) for item in lasting]
        measure.changes.sort(key=lambda change: change.tick)
        for change in measure.changes:
            kept = {} if change.staff is None else self._signatures
            self._signatures = {**kept, change.staff: change}
        self.part.measures.append(measure)

    def _attributes(self, element: Element, measure: Measure) -> None:
        for item in list(element):
            try:
                self._attribute(item, measure)
            except attributes.OddValue as odd:
                self._refuse_untimed(item, measure)
                self.flaw(*odd.args)
                elements.remove(item)

    def _refuse_untimed(self, item: Element, measure: Measure) -> None:
        """A score that opens with a beat of no length gives nothing to time its notes by."""
        unit = item.text if item.tag == "divisions" else item.findtext("beat-type")
        if self._first and not self.part.measures and number(unit) == 0:
            name = flaws.short_number(measure.element.get("number", "")) or "1"
            raise SpellwrightError(flaws.untimed(item.tag, name)) from None

    def _attribute(self, item: Element, measure: Measure) -> None:
        if item.tag == "divisions":
            self._read_divisions(item, measure)
        elif item.tag == "key":
            measure.changes.append(attributes.read_signature(item, self._tick))
        elif item.tag == "time":
            self._metre = attributes.read_metre(item)
            if not self._tick:
                measure.metre = self._metre
        elif item.tag == "measure-style" and (sign := item.find("measure-repeat")) is not None:
            self._repeating = sign.get("type") == "start"
        elif item.tag == "staves":
            self.part.staves = max(self.part.staves, attributes.read_staves(item.text))
        elif item.tag == "clef":
            on = attributes.staff_number(item) or 1
            kind = _UNSPELLED_CLEFS.get(item.findtext("sign", "").strip())
            self._unspelled = self._unspelled | {on: kind}
            self.part.clefs.append(((len(self.part.measures), self._tick), on, item))
        elif item.tag == "transpose":
            staff = attributes.staff_number(item)
            kept = {} if staff is None else self._transpositions
            self._transpositions = {**kept, staff: attributes.read_transposition(item)}
            if not measure.heads:
                measure.transpositions = self._transpositions

    def _read_divisions(self, item: Element, measure: Measure) -> None:
        if (stated := number(item.text) or 0) > 0:
            self._divisions = stated
            return
        self._refuse_untimed(item, measure)
        self.flaw("zero-divisions")
        self._divisions = mending.divisions_by_shapes(measure.element) or self._divisions
        item.text = f"{self._divisions:g}"

    def _direction(self, element: Element, child: int, measure: Measure) -> None:
        if tempo := attributes.read_tempo(element):
            measure.tempos.append((self._tick, tempo))
        if next(element.iter("words"), None) is not None:
            measure.labels.append(self._label(element, child))
        for shift in element.iter("octave-shift"):
            if (octaves := attributes.read_octave_shift(shift)) is not None:
                at = (len(self.part.measures), self._tick)
                self.part.octave_shifts.append(OctaveShift(at, _staff_of(element), octaves))

    def _harmony(self, element: Element, child: int, measure: Measure) -> None:
        label, symbol = self._label(element, child), symbols.read_symbol(element)
        if symbol is None or not symbol.members:  # MuseScore writes text that it cannot read so.
            # Without a staff of its own, a numeral goes with its note.
            note = next(element.itersiblings("note"), element)
            staff = _staff_of(note if element.find("staff") is None else element)
            measure.labels.append(label._replace(staff=staff))
        if symbol is not None:
            moved = self._transposition(label.staff)
            measure.harmonies.append(PlacedSymbol(child, label.tick, label.staff, moved, symbol))

    def _label(self, element: Element, child: int) -> Label:
        tick = self._tick + self._near(number(element.findtext("offset")) or 0)
        return Label(element, child, max(0, tick), _staff_of(element))

    def _near(self, divisions: float) -> int:
        """In ticks, or 0 if it is beyond belief."""
        quarters = divisions / self._divisions
        return round(quarters * TICKS) if abs(quarters) <= _FARTHEST_OFFSET else 0

    def _place_figures(self, measure: Measure, length: int = 0, staff: int = 0) -> None:
        """Under a note of this length. Those that state none share what the others leave."""
        if not self._figures:
            return
        waiting, self._figures = self._figures, []
        lengths = [each.length for each in waiting]
        share = max(0, length - sum(lengths)) // max(1, lengths.count(0))
        tick, staff = waiting[0].tick, min(staff or self.part.staves, self.part.staves)
        for each in waiting:
            measure.figured.append(
                each._replace(tick=tick, staff=staff, length=each.length or share)
            )
            tick += each.length or share

    def _note(self, element: Element, child: int, measure: Measure) -> None:
        items = {item.tag: item for item in element}
        length = self._length(element, items)
        if "chord" not in items or self._chord_tick is None:
            if "chord" in items:
                self.flaw("headless-chord")
                elements.remove(items["chord"])
            self._chord_tick = self._tick
            self._tick += length
            if "rest" in items and not self._chord_tick and self._fills(items["rest"], length):
                measure.rest_length = max(measure.rest_length, length)
            elif self._tick > measure.length:
                measure.length = self._tick
            if self._figures and "grace" not in items:
                self._place_figures(measure, length, _staff_of(element))
        if "lyric" in items:
            measure.labels.append(Label(element, child, self._chord_tick, _staff_of(element)))
        if "unpitched" in items:
            self.part.left_out.add("unpitched")
        if "pitch" in items and "rest" not in items:
            self._head(element, items, measure, child, self._chord_tick, length)

    def _fills(self, rest: Element, length: int) -> bool:
        whole = round(self._full_measure() / self._divisions * TICKS)
        return rest.get("measure") == "yes" or length == whole

    def _head(
        self,
        note: Element,
        items: dict[str, Element],
        measure: Measure,
        child: int,
        tick: int,
        length: int,
    ) -> None:
        """`items` are the note's children by tag."""
        part = self.part
        staff = self._staff(items["staff"]) if "staff" in items else 1
        if kind := self._unspelled.get(staff):
            part.left_out.add(kind)
            return
        texts = {item.tag: item.text for item in items["pitch"]}
        if not (
            written := _named_pitch(texts.get("step"), texts.get("alter"), texts.get("octave"))
        ):
            self.flaw("impossible-pitch")
            measure.unreadable.append(child)
            return
        letter, alter, octave = written
        notehead = words(items["notehead"]) if "notehead" in items else ""
        printed = words(items["accidental"]) if "accidental" in items else ""
        microtonal = bool(printed and _MICROTONE.search(printed))
        slash = notehead == "slash" and "slashes" in self._silent
        cue = "cue" in items and "cues" in self._silent
        if cue or slash:
            part.left_out.add("cues" if cue else "slashes")
        elif printed and not microtonal and ALTERS.get(printed, alter) != alter:
            self.flaw("other-accidental")
        if alter % 1:
            part.left_out.add("quarter-tones")
        ties, notations = _signs(note) if "tie" in items or "notations" in items else ((), ())
        transposition = self._transposition(staff)
        part.transposing |= transposition != (0, 0)
        voice = (items["voice"].text or "1").strip() if "voice" in items else "1"
        hidden = note.get("print-object") == "no" or notehead == "none"
        ornamented = "ornaments" in notations or "accidental-mark" in notations
        # By position, since twenty keywords would cost a sixth of the reading.
        head = Head(
            len(part.measures), child, tick, length, staff, voice, "grace" in items,
            hidden, slash, cue or slash,
            letter, alter, octave, "accidental" in items, microtonal, transposition,
            "start" in ties, "stop" in ties, "fermata" in notations, ornamented,
        )  # fmt: skip
        measure.heads.append(head)

    def _staff(self, element: Element) -> int:
        try:
            staff = attributes.read_staves(element.text)
        except attributes.OddValue:
            self.flaw("no-such-staff")
            element.text, staff = "1", 1
        if staff > self.part.staves:
            self.part.staves = staff
        return staff

    def _length(self, note: Element, items: dict[str, Element]) -> int:
        if "grace" in items:
            return 0
        if "duration" not in items:
            return round(TICKS * mending.shape(note))
        ticks = _in_ticks(items["duration"].text or "", self._divisions)
        if not ticks and mending.restore(note, self._divisions, self._full_measure()):
            self.flaw("no-length")
            return _in_ticks(items["duration"].text, self._divisions)
        if (
            ticks > _LONG_TICKS
            and "pitch" in items
            and 0 < mending.shape(note) * TICKS * _STRETCH < ticks
        ):
            self.flaw("long-note")
        return ticks


@lru_cache(maxsize=1 << 10)
def _in_ticks(duration: str | None, divisions: float) -> int:
    if duration is not None and not mending.usable(duration, divisions):
        raise _OddDuration
    return round((number(duration) or 0) / divisions * TICKS)


def _staff_of(element: Element) -> int:
    return max(1, int(number(element.findtext("staff")) or 1))


def _signs(note: Element) -> tuple[set[str | None], set[str]]:
    """The types of its ties, and the tags of its notations."""
    ties = set()
    notations: set[str] = set()
    for item in note.iterchildren("tie", "notations"):
        if item.tag == "tie":
            ties.add(item.get("type"))
        else:
            ties.update(tied.get("type") for tied in item.iterchildren("tied"))
            notations.update(sign.tag for sign in item)
    if ties == {"continue"}:  # It only shapes a tie, but some write it in a chain's middle.
        ties = {"start", "stop"}
    return ties, notations


@lru_cache(maxsize=1 << 10)
def _named_pitch(
    step: str | None, sharps: str | None, register: str | None
) -> tuple[str, float, int] | None:
    letter = (step or "").strip().upper()
    alter = number((sharps or "").strip() or "0")
    octave = number(register)
    if len(letter) != 1 or letter not in LETTERS or alter is None or octave is None:
        return None
    return (letter, alter, int(octave)) if abs(alter) <= 3 and -1 <= octave <= 10 else None
