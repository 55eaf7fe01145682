"""Colours and key labels for an exported file."""

from collections.abc import Mapping, Sequence

from spellwright.marks import Mark
from spellwright.musicxml import elements
from spellwright.musicxml.rewrite import Edition

_LABEL_ID = "spellwright-key-"
_OUR_COLOURS = {mark.colour for mark in Mark}


def annotate(edition: Edition, marks: Mapping[int, Mark], labels: Sequence[str]) -> None:
    """Replaces the annotations of an earlier export.

    Labels are <words>, because other programs would play <harmony> as chord symbols.
    """
    for row, note in edition.notes.items():
        # A notehead's own colour would hide the note's.
        for element in (note, *note.iterchildren("notehead")):
            if row in marks:
                element.set("color", marks[row].colour)
            elif element.get("color") in _OUR_COLOURS:
                del element.attrib["color"]
    for direction in edition.root.findall("part/measure/direction[@id]"):
        if direction.get("id", "").startswith(_LABEL_ID):
            elements.remove(direction)
    for index, (top, *_) in edition.measures.items():
        direction = elements.new("direction", placement="above", id=f"{_LABEL_ID}{index}")
        direction.append(elements.new("direction-type"))
        direction[0].append(elements.new("words", labels[index], **{"font-size": "8"}))
        elements.insert(top, direction, {"note", "forward", "harmony", "figured-bass"})
