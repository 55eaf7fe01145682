"""Finding the movements of a file, and walking through the sections and measures of one."""

from collections import defaultdict
from copy import deepcopy
from fractions import Fraction
from functools import partial

from lxml import etree

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.musicxml.elements import Element, number
from spellwright.musicxml.parsing import parse_xml
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import ZERO, Draft, DraftBarline, ListedPiece, Sign
from spellwright.reading.mei.controls import ControlReader, MeiMeasure
from spellwright.reading.mei.layers import LayerReader, MeiIndex
from spellwright.reading.mei.staves import (
    ID,
    MeiStaff,
    label_of,
    settle_pitches,
    term_for,
    text_of,
    whole_number,
)

_PREFERRED = ("lem", "corr", "reg", "expan", "add", "staff", "layer")
_ALTERNATIVES = ("app", "choice", "subst", "ossia")
_WRAPPERS = (
    *_ALTERNATIVES,
    *("lem", "rdg", "rdgGrp", "corr", "sic", "reg", "orig", "expan", "abbr", "add"),
    *("supplied", "unclear", "damage", "restore"),
)
_STYLES = {
    "dbl": "light-light",
    "end": "light-heavy",
    "invis": "none",
    "dashed": "dashed",
    "dotted": "dotted",
    "heavy": "heavy",
}
_LAYOUT = ("sb", "pb", "cb", "annot", "expansion", "colLayout")
_REPEATS = {"mRpt": 1, "mRpt2": 2, "multiRpt": 2}


def list_movements(text: str) -> list[ListedPiece]:
    try:
        root = parse_xml(text.encode())
    except etree.XMLSyntaxError as error:
        message = say(
            "broken-xml",
            "The file is damaged or cut short: its XML is broken at line {line}.",
            line=error.lineno,
        )
        raise SpellwrightError(message) from error
    etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction)
    for element in root.iter():
        element.tag = str(element.tag).rpartition("}")[2]
    _expand_copies(root)
    movements = [
        (movement, music)
        for movement in root.iter("mdiv")
        for music in (movement.findall("score") or movement.findall("parts"))[:1]
    ]
    pieces = []
    for movement, music in movements:
        head = next(movement.iterancestors("mei"), root)
        title = _first(head, "meiHead/fileDesc/titleStmt/title", "meiHead/*/work//title")
        composer = _first(head, "meiHead//composer", "meiHead//persName[@role='composer']")
        if len(movements) > 1 and (label := " ".join(movement.get("label", "").split())):
            title = f"{title}: {label}" if title else label
        pieces.append(ListedPiece(title, partial(_read, music, title, composer)))
        limits.check(len(pieces), limits.CONVERTED_VOICES, "movements")
    return pieces


def _first(root: Element, *paths: str) -> str:
    return next(filter(None, (text_of(root.find(path)) for path in paths)), "")


def _read(music: Element, title: str, composer: str) -> Draft:
    draft = Draft(title, composer)
    _choose_readings(music, draft)
    for part in music.findall("part") or [music]:
        MovementReader(draft, part).read()
    return draft


def _expand_copies(root: Element) -> None:
    """Only a reference within the file is followed."""
    copies = [element for element in root.iter() if element.get("copyof") or element.get("sameas")]
    named = {f"#{element.get(ID)}": element for element in root.iter()} if copies else {}
    copied = 0
    for index, element in enumerate(copies):
        source = named.get(element.get("copyof") or element.get("sameas", ""))
        if source is None:
            continue
        element.attrib.pop("copyof", "")
        for name, value in source.items():
            if name != ID and element.get(name) is None:
                element.set(name, value)
        if len(element):
            continue
        inside = list(source.iterdescendants())
        copied += len(inside)
        limits.check(copied, limits.NOTES_AND_RESTS, "copied notes and signs")
        ids = {f"#{item.get(ID)}" for item in inside}
        element.extend([deepcopy(child) for child in source])
        for item in element.iterdescendants():
            for name in (ID, "startid", "endid"):
                if (value := item.get(name, "")) and f"#{value.lstrip('#')}" in ids:
                    item.set(name, f"{value}-copy{index}")


def _choose_readings(music: Element, draft: Draft) -> None:
    """The editor's reading, or else the first."""
    for element in list(music.iter(*_ALTERNATIVES)):
        options = [child for child in element if child.tag != "annot"]
        chosen = next((o for o in options if o.tag in _PREFERRED), options[0] if options else None)
        for option in options:
            if option is not chosen:
                element.remove(option)
                draft.left_out.add(term_for(element.tag))
    for element in list(music.iter("del")):
        if next(element.iterancestors("restore"), None) is None:
            element.clear(keep_tail=True)  # type: ignore[call-arg]
            draft.left_out.add(term_for("del"))
    if any(element.get("copyof") for element in music.iter()):
        draft.left_out.add(say("missing-copies", "copies of music that the file does not hold"))
    etree.strip_tags(music, "del", *_WRAPPERS)


class MovementReader:
    """Adds a <score>, or one <part> of <parts>, to the draft."""

    def __init__(self, draft: Draft, music: Element) -> None:
        self._draft, self._music = draft, music
        spans = {_first_id(span): span for span in music.iter("tupletSpan")}
        self._index = MeiIndex(tuplet_spans=spans)
        self._measures: list[MeiMeasure] = []
        self._time = ZERO
        self._score_definition: Element | None = None
        self._layers: dict[tuple[MeiStaff, str], list[Element]] = defaultdict(list)
        self._repeating: dict[tuple[MeiStaff, str], list[Element]] = {}

    def read(self) -> None:
        for definition in self._music.iter("staffDef"):
            if definition.get("notationtype", "").startswith(("mensural", "neume")):
                raise SpellwrightError(
                    say(
                        "early-notation",
                        "The file is in mensural or neume notation, which Spellwright cannot read.",
                    )
                )
        self._section(self._music)
        controls = ControlReader(self._draft, self._index, self._measures)
        controls.read()
        starts = [measure.start for measure in self._measures]
        settle_pitches(self._index.notes, starts, controls.octave_lines)

    def _section(self, section: Element) -> None:
        if section.find("staff") is not None:  # Music without measures.
            self._measure(section)
            return
        for element in section:
            if element.tag == "measure":
                self._measure(element)
            elif element.tag == "section":
                self._section(element)
            elif element.tag == "ending":
                label = (element.get("label") or element.get("n") or "1").strip()
                self._draft.barlines[self._time].starts_ending = label
                self._section(element)
                self._draft.barlines[self._time].ends_ending = True
            elif element.tag in ("scoreDef", "staffDef"):
                self._define(element)
            elif element.tag not in _LAYOUT:
                self._draft.left_out.add(term_for(element.tag))

    def _staff(self, name: str) -> MeiStaff:
        staves = self._index.staves
        if name not in staves:
            staves[name] = MeiStaff(self._draft)
            self._draft.staves.append(staves[name].staff)
            limits.check(len(self._draft.staves), limits.CONVERTED_VOICES, "staves")
            if self._score_definition is not None:
                staves[name].define(self._score_definition, self._time)
        return staves[name]

    def _define(self, element: Element) -> None:
        if element.tag == "scoreDef":
            self._score_definition = element
            for staff in self._index.staves.values():
                staff.define(element, self._time)
        for place, definition in enumerate(element.iter("staffDef"), 1):
            self._staff(definition.get("n", str(place))).define(definition, self._time)
        for group in element.iter("staffGrp") if not self._time else ():
            members = [self._staff(d.get("n", "1")).staff for d in group.iterfind("staffDef")]
            braced = (
                group.get("symbol") == "brace" or group.find("grpSym[@symbol='brace']") is not None
            )
            if braced and len(members) <= 3 and len({staff.name for staff in members} - {""}) < 2:
                for member in members:
                    member.part, member.name = members[0].part, label_of(group) or member.name
        if (rate := number(element.get("midi.bpm")) or 0) > 0 and self._draft.staves:
            self._draft.staves[0].signs.append(Sign(self._time, signs.tempo(rate)))

    def _measure(self, element: Element) -> None:
        limits.check(len(self._measures) + 1, limits.MEASURES, "measures")
        start = self._time
        for definition in element.iterchildren("scoreDef", "staffDef"):
            self._define(definition)
        layers: list[tuple[MeiStaff, str, LayerReader]] = []
        stamped = [span for span in element.iterfind("tupletSpan") if not _first_id(span)]
        for place, staff_element in enumerate(element.iterfind("staff"), 1):
            name = staff_element.get("n", str(place))
            staff = self._staff(name)
            for definition in staff_element.iterfind("staffDef"):
                staff.define(definition, start)
            voices: set[str] = set()
            for order, layer in enumerate(staff_element.iterfind("layer"), 1):
                voice = layer.get("n", str(order))
                voice = f"{voice}.{order}" if voice in voices else voice
                voices.add(voice)
                spans = [
                    span
                    for span in stamped
                    if span.get("staff", name) == name
                    and span.get("layer", voice if order == 1 else "") == voice
                ]
                self._draft.count(len(spans) * len(layer))
                reader = LayerReader(self._index, staff, voice, start, spans)
                reader.read(self._written_out(layer, (staff, voice)))
                if element.tag == "measure":
                    reader.close()
                layers.append((staff, voice, reader))
        first = layers[0][0] if layers else self._staff(next(iter(self._index.staves), "1"))
        ends = {reader.time for _, _, reader in layers} - {start}
        length = max(ends) - start if ends else first.measure_length
        count = 1 if ends else max((reader.measures for _, _, reader in layers), default=1)
        limits.check(len(self._draft.barlines) + count, limits.MEASURES + 1, "measures")
        if length > first.measure_length and len(ends) > 1:
            self._draft.remark(start, "overfull-voice")
        self._time = start + length * count
        for staff, voice, reader in layers:
            for event in reader.events:
                event.closing = event.grace and event.onset == self._time
            if reader.measure_rest and not reader.events:
                reader.measure_rest.length = length * count
                reader.events.append(reader.measure_rest)
            if reader.events:
                staff.staff.voices[voice] += reader.events
        self._measures.append(MeiMeasure(element, start, self._time, first.beat))
        self._barlines(element, [start + length * index for index in range(count + 1)])

    def _written_out(self, layer: Element, voice: tuple[MeiStaff, str]) -> Element:
        """The layer itself, or the earlier one that its repeat sign stands for."""
        earlier = self._layers[voice]
        sign = next(layer.iterchildren(*_REPEATS), None)
        waiting = self._repeating.get(voice)
        if waiting and next(layer.iter("note", "rest", "mRest"), None) is None:
            layer = waiting.pop(0)
        elif sign is not None and earlier:
            back = whole_number(sign, "num", 2) if sign.tag == "multiRpt" else _REPEATS[sign.tag]
            layer, *self._repeating[voice] = earlier[-max(1, back) :]
        else:
            self._repeating.pop(voice, None)
        earlier.append(layer)
        return layer

    def _barlines(self, element: Element, times: list[Fraction]) -> None:
        barlines = [self._draft.barlines[time] for time in times]
        if element.tag == "measure":
            barlines[0].number = " ".join(element.get("n", "").split())[:12]
        _draw(barlines[0], element.get("left", ""))
        _draw(barlines[-1], element.get("right", ""))


def _first_id(span: Element) -> str:
    return span.get("startid") or [*span.get("plist", "").split(), ""][0]


def _draw(barline: DraftBarline, form: str) -> None:
    barline.style = _STYLES.get(form, barline.style)
    barline.starts_repeat |= form in ("rptstart", "rptboth")
    barline.ends_repeat |= form in ("rptend", "rptboth")
