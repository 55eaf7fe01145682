"""Staves, clefs and signatures that Verovio draws where a reader needs them."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import NamedTuple

from spellwright.musicxml import elements
from spellwright.musicxml.attributes import read_signature, staff_number
from spellwright.musicxml.elements import Element, new, number, words
from spellwright.musicxml.patching.accidentals import reprint
from spellwright.musicxml.patching.signatures import ATTRIBUTES, opening_attributes
from spellwright.musicxml.tree import Head, Part
from spellwright.theory.clefs import LINE_STEPS, USUAL_LINES
from spellwright.theory.pitch import natural_step

_OCTAVE_GLYPHS = {"G": range(-2, 3), "F": range(-2, 3), "C": range(-1, 1)}
_UNPITCHED = ("percussion", "TAB")
_AFTER_STAVES = ATTRIBUTES[ATTRIBUTES.index("part-symbol") :]


Signs = int | tuple[tuple[str, float], ...]
"""A count of sharps or flats, or the letters and alters of a signature that belongs to no key."""
_Clef = tuple[str, int, int]
"""Its sign, line and change of octave."""


class ClefChange(NamedTuple):
    """A clef after the start of an excerpt."""

    measure: int
    staff: int
    """From 1, through all parts."""
    before: str | None
    """The id of a note, or None at the end of the measure."""
    sign: str
    line: int
    octaves: int


def show_staves(parts: Sequence[Element], staves: Sequence[int], measures: range) -> frozenset[int]:
    """Show every staff, and return the measures in which all were hidden and are empty.

    Files mostly hide a staff for the lines of their own layout, which breaks elsewhere than ours.
    """
    gaps = set(measures)
    for part, count in zip(parts, staves, strict=True):
        every, hidden = {str(staff + 1) for staff in range(count)}, set[str]()
        for index, measure in zip(measures, part.iterfind("measure"), strict=False):
            for details in measure.iterfind("attributes/staff-details[@print-object]"):
                meant = {details.get("number", "")} if details.get("number") else every
                hidden = hidden | meant if details.get("print-object") == "no" else hidden - meant
                del details.attrib["print-object"]
            if not hidden >= every or measure.find("note/pitch") is not None:
                gaps.discard(index)
    return frozenset(gaps)


def complete_staves(part: Element, staves: int) -> None:
    """Every staff that the part uses, each with a clef from its first note on."""
    first = part.find("measure")
    if first is None:
        return
    for count in part.findall("measure/attributes/staves"):
        elements.remove(count)
    opening = opening_attributes(first)
    elements.insert(opening, new("staves", str(staves)), _AFTER_STAVES)
    for clef in list(part.iter("clef")):
        _make_readable(clef)
    begun: set[str] = set()
    present: set[str] = set()
    for item in first.iter("note", "clef"):
        if item.tag == "note":
            begun.add(words(item.find("staff")) or "1")
        elif (staff := item.get("number", "1")) not in begun | present:
            present.add(staff)
            opening.append(item)
    # MusicXML means a treble clef where there is none, and Verovio draws nothing.
    for staff in sorted({str(staff) for staff in range(1, staves + 1)} - present):
        clef = new("clef", number=staff)
        clef.extend([new("sign", "G"), new("line", "2")])
        opening.append(clef)


def _sign(clef: Element) -> str:
    return words(clef.find("sign"))


def _readable(clef: Element) -> _Clef:
    """Verovio would place notes by a clef, or an octave, that it has no sign for."""
    sign, line = _sign(clef), words(clef.find("line"))
    if sign not in USUAL_LINES:
        sign, line = "G", ""
    octaves = int(number(clef.findtext("clef-octave-change")) or 0)
    return (
        sign,
        int(line) if line in tuple("12345") else USUAL_LINES[sign],
        octaves if octaves in _OCTAVE_GLYPHS[sign] else 0,
    )


def _make_readable(clef: Element) -> None:
    if clef.get("additional") == "yes":
        elements.remove(clef)
    elif _sign(clef) not in _UNPITCHED:
        sign, line, octaves = _readable(clef)
        clef.attrib.pop("print-object", "")
        clef[:] = [new("sign", sign), new("line", str(line))]
        if octaves:
            clef.append(new("clef-octave-change", str(octaves)))


def take_clefs(
    copy: Element, part: Part, measures: range, notes: Mapping[Head, Element], staves_above: int
) -> tuple[list[ClefChange], dict[str, int]]:
    """Take the changes of clef out of a part's excerpt, with the height of each note under them.

    A height counts lines and spaces from the staff's lowest line, and is given by the note's id.
    """
    if not len(copy):
        return [], {}
    clefs = list(copy.iter("clef"))
    opening = {clef.get("number", "1"): clef for clef in opening_attributes(copy[0]).iter("clef")}
    if len(clefs) == len(opening) or any(_sign(clef) in _UNPITCHED for clef in clefs):
        return [], {}
    for clef in clefs:
        if clef not in opening.values():
            elements.remove(clef)
    changes, heights = [], {}
    for staff in range(1, part.staves + 1):
        clef_in_force = _readable(opening[str(staff)])
        coming = sorted(_changes(part, staff, measures).items(), reverse=True)
        heads = sorted((head for head in notes if head.staff == staff), key=lambda h: h.moment)
        for head in [*heads, None] if coming else ():
            due = {}
            while coming and (head is None or coming[-1][0] <= (head.measure, head.tick)):
                (index, _), new_clef = coming.pop()
                due[index] = new_clef
            for index, new_clef in due.items():
                before = notes[head].get("id") if head and head.measure == index else None
                if new_clef != clef_in_force:
                    changes.append(ClefChange(index, staves_above + staff, before, *new_clef))
                clef_in_force = new_clef
            if head:
                heights[str(notes[head].get("id"))] = _height(notes[head], *clef_in_force)
    return changes, heights


def _changes(part: Part, staff: int, measures: range) -> dict[tuple[int, int], _Clef]:
    """By measure and tick. One at the start of a measure is drawn at the end of the one before."""
    found = {}
    for (index, tick), on, clef in part.clefs:
        if on == staff and index in measures and clef.get("additional") != "yes":
            closes = not tick and index > measures.start
            at = (index - 1, part.measures[index - 1].length or 1) if closes else (index, tick)
            found[at] = _readable(clef)
    return found


def _height(note: Element, sign: str, line: int, octaves: int) -> int:
    octave = int(number(note.findtext("pitch/octave")) or 0)
    step = natural_step(words(note.find("pitch/step")).upper(), octave)
    return step - (LINE_STEPS[sign] + 7 * octaves) + 2 * (line - 1)


def settle_signatures(
    parts: Sequence[Element], staves: Sequence[int], measures: range
) -> dict[int, dict[int, Signs]]:
    """Leave only the changes that are plain and the same for all staves, and return the others.

    They are by measure, and then by staff from 1.
    """
    found = [_take_keys(part, count) for part, count in zip(parts, staves, strict=True)]
    by_staff = [keys for part in found for keys in part]
    for part, of_part in zip(parts, found, strict=True):
        for staff, own in enumerate(of_part, 1):
            if 0 in own:
                key = deepcopy(own[0])
                key.set("number", str(staff))
                elements.insert(opening_attributes(part[0]), key, ("time", "staves", "clef"))
    in_force = [_signs(keys[0]) if 0 in keys else 0 for keys in by_staff]
    changes: dict[int, dict[int, Signs]] = {}
    for at, index in enumerate(measures[1:], 1):
        changed = {}
        for staff, keys in enumerate(by_staff):
            old = in_force[staff]
            signs = _signs(keys[at]) if at in keys else 0 if _is_cancelling(old) else old
            if signs == 0 and isinstance(old, tuple) and not _is_cancelling(old):
                signs = tuple((letter, 0) for letter, _ in old)  # Verovio would draw nothing.
            if signs != old:
                changed[staff + 1] = in_force[staff] = signs
        shared = len(changed) == len(by_staff) and len(set(in_force)) == 1
        if shared and isinstance(in_force[0], int) and at in by_staff[0]:
            key = by_staff[0][at]
            key.attrib.pop("number", "")
            elements.insert(opening_attributes(parts[0].findall("measure")[at]), key, ("time",))
        elif changed:
            changes[index] = changed
    return changes


def _is_cancelling(signs: Signs) -> bool:
    return isinstance(signs, tuple) and not any(alter for _, alter in signs)


def _signs(key: Element) -> Signs:
    signature = read_signature(key, 0)
    return tuple(signature.alters.items()) or 0 if signature.fifths is None else signature.fifths


def _take_keys(part: Element, staves: int) -> list[dict[int, Element]]:
    """Remove the part's keys, and give each staff's by the place of the measure that they open.

    One in mid-measure goes back to the barline, and so every note there gets an accidental.
    """
    found: list[dict[int, Element]] = [{} for _ in range(staves)]
    for at, measure in enumerate(part.iterfind("measure")):
        for attributes in measure.findall("attributes[key]"):
            late = next(attributes.itersiblings("note", preceding=True), None) is not None
            closing = late and next(attributes.itersiblings("note"), None) is None
            for key in attributes.findall("key"):
                attributes.remove(key)
                key.attrib.pop("print-object", "")
                key.attrib.pop("id", "")
                only = staff_number(key)
                for own in found if only is None else found[max(only - 1, 0) : only]:
                    own[at + closing] = key
            if late and not closing:
                _spell_out(measure)
    return found


def _spell_out(measure: Element) -> None:
    for note in measure.iterfind("note[pitch]"):
        alter = number(note.findtext("pitch/alter")) or 0.0
        reprint(note, alter, respelled=False, was_needed=False, needs=True)
