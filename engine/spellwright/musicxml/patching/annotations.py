"""Colours, key labels and Roman numerals for an exported file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from spellwright.model.marks import Mark
from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element, new, number
from spellwright.musicxml.patching.rewrite import Edition
from spellwright.musicxml.score import Score

NUMERAL_ID = "spellwright-numeral-"
LABEL_ID = "spellwright-key-"
_OUR_COLOURS = {mark.colour for mark in Mark}
_SAME_OFFSET = 1e-4
"""In quarter notes. An offset is written with four decimals."""
_STYLE = {"default-y": "-95", "font-style": "normal"}
"""In tenths below the top line, so that they stand in a row under most stems."""


def remove_annotations(root: Element) -> None:
    """Those of an earlier export, which the next analysis may contradict."""
    directions = root.findall("part/measure/direction[@id]")
    labels = [each for each in directions if each.get("id", "").startswith(LABEL_ID)]
    for direction in directions:
        if direction.get("id", "").startswith((LABEL_ID, NUMERAL_ID)):
            elements.remove(direction)
    for element in root.iter("note", "notehead") if labels else ():
        if element.get("color") in _OUR_COLOURS:
            del element.attrib["color"]


def annotate(edition: Edition, marks: Mapping[int, Mark], labels: Sequence[str]) -> None:
    """Labels are <words>, because other programs would play <harmony> as chord symbols."""
    for row in marks.keys() & edition.notes.keys():
        note = edition.notes[row]
        # A notehead's own colour would hide the note's.
        for element in (note, *note.iterchildren("notehead")):
            element.set("color", marks[row].colour)
    for index, (top, *_) in edition.measures.items():
        if not labels[index]:
            continue
        direction = elements.new("direction", placement="above", id=f"{LABEL_ID}{index}")
        direction.append(elements.new("direction-type"))
        direction[0].append(elements.new("words", labels[index], **{"font-size": "8"}))
        elements.insert(top, direction, {"note", "forward", "harmony", "figured-bass"})


class WrittenNumeral(NamedTuple):
    """The text under one chord."""

    measure: int
    offset: float
    """Quarter notes from the start of the measure."""
    text: str


class _Anchor(NamedTuple):
    """A note or rest, ahead of which a numeral can stand."""

    offset: float
    lowest: bool
    """Whether it is on the lowest staff."""
    divisions: float
    note: Element


def add_numerals(edition: Edition, score: Score, numerals: Sequence[WrittenNumeral]) -> None:
    """Drums are passed over, and a numeral outside the edition's measures is left out."""
    parts = list(zip(score.tree.parts, edition.root.iterfind("part"), strict=True))
    source, part = next((each for each in reversed(parts) if each[0].pitched), parts[-1])
    measures = dict(zip(sorted(edition.measures), part.iterfind("measure"), strict=False))
    anchors = dict(zip(measures, _anchors(part, source.staves), strict=False))
    for count, numeral in enumerate(numerals):
        if numeral.measure not in measures:
            continue
        direction = _direction(numeral.text, count)
        earlier = [a for a in anchors[numeral.measure] if a.offset <= numeral.offset + _SAME_OFFSET]
        if not earlier:
            elements.insert(measures[numeral.measure], direction, ("note", "forward", "backup"))
        else:
            anchor = max(earlier, key=lambda each: (round(each.offset, 4), each.lowest))
            if (late := numeral.offset - anchor.offset) > _SAME_OFFSET:
                offset = f"{late * anchor.divisions:.4f}".rstrip("0").rstrip(".")
                direction.append(new("offset", offset))
            measure = measures[numeral.measure]
            elements.insert_at(measure, measure.index(anchor.note), direction)
        direction.append(new("staff", str(source.staves)))


def _anchors(part: Element, lowest: int) -> Iterator[list[_Anchor]]:
    """Measure by measure."""
    divisions = 1.0
    for measure in part.iterfind("measure"):
        found, offset = [], 0.0
        for item in measure.iterchildren("attributes", "note", "backup", "forward"):
            divisions = number(item.findtext("divisions")) or divisions
            if item.find("chord") is not None or item.find("grace") is not None:
                continue
            if item.tag == "note":
                staff = number(item.findtext("staff")) or 1
                found.append(_Anchor(offset, staff == lowest, divisions, item))
            quarters = (number(item.findtext("duration")) or 0) / divisions
            offset = max(offset - quarters, 0) if item.tag == "backup" else offset + quarters
        yield found


def _direction(text: str, count: int) -> Element:
    """Words, which every program shows. MuseScore 3 drops a <numeral>, and music21 fails on one."""
    direction = new("direction", placement="below", id=f"{NUMERAL_ID}{count}")
    direction.append(new("direction-type"))
    direction[0].append(new("words", text, **_STYLE))
    return direction
