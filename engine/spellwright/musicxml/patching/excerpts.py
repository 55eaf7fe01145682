"""Making a range of measures stand alone, with all that earlier measures left in force."""

from collections.abc import Sequence
from copy import deepcopy
from itertools import takewhile

from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element
from spellwright.musicxml.patching.signatures import (
    ATTRIBUTES,
    NewSignature,
    new_keys,
    opening_attributes,
)
from spellwright.musicxml.tree import Part

_CARRIED = ATTRIBUTES[ATTRIBUTES.index("divisions") : ATTRIBUTES.index("directive")]
_FOR_ALL_STAVES = ("key", "time", "transpose", "staff-details")


def carry_in(
    first: Element, part: Part, start: int, signatures: Sequence[NewSignature] | None
) -> None:
    """Give `first`, a copy of measure `start`, its clefs, metre, signature and octave lines.

    `signatures` stand in for the file's, by staff, where those have been replaced.
    """
    in_force: dict[tuple[str, str | None], Element] = {}
    octave_lines: dict[tuple[str, str], Element] = {}
    for _, element in takewhile(lambda entry: entry[0] < start, part.lasting):
        if element.tag == "attributes":
            _note_attributes(in_force, element)
        else:
            _note_octave_line(octave_lines, element)
    if signatures is not None:
        in_force = {name: item for name, item in in_force.items() if item.tag != "key"}
        in_force.update({("key", key.get("number")): key for key in new_keys(signatures)})
    attributes = opening_attributes(first)
    _note_attributes(in_force, attributes)
    carried = [deepcopy(item) for item in in_force.values()]
    others = [item for item in attributes if item.tag in ATTRIBUTES and item.tag not in _CARRIED]
    attributes[:] = sorted(carried + others, key=lambda item: ATTRIBUTES.index(item.tag))
    for (staff, _), line in octave_lines.items():
        attributes.addnext(elements.direction(deepcopy(line), staff))


def _note_attributes(in_force: dict[tuple[str, str | None], Element], attributes: Element) -> None:
    for item in attributes.iterchildren(*_CARRIED):
        staff = item.get("number", None if item.tag in _FOR_ALL_STAVES else "1")
        if staff is None:
            for name in [name for name in in_force if name[0] == item.tag]:
                del in_force[name]
        in_force[item.tag, staff] = item


def _note_octave_line(lines: dict[tuple[str, str], Element], line: Element) -> None:
    name = (line.findtext("../../staff") or "1", line.get("number", "1"))
    if line.get("type") == "stop":
        lines.pop(name, None)
    elif line.get("type") != "continue":
        lines[name] = line
