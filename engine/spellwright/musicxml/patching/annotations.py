"""Colours, key labels, Roman numerals, cadences, roles and texts for an exported file.

All are dropped on opening, since the next analysis may contradict them. Each has an id for that,
and a second sign that MuseScore keeps when it drops the ids.

The user's own texts and roles are dropped only where the saved corrections bring them back. After
MuseScore, which keeps neither those nor the ids, they stay as ordinary text.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from spellwright.model.marks import Mark
from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element, around, new, number
from spellwright.musicxml.parsing import read_software
from spellwright.musicxml.patching.rewrite import Edition
from spellwright.musicxml.score import Score
from spellwright.musicxml.stored import has_corrections

NUMERAL_ID = "spellwright-numeral-"
LABEL_ID = "spellwright-key-"
_TEXT_ID = "spellwright-text-"
_OUR_COLOURS = {mark.colour.upper() for mark in Mark}
_OUR_SIZE = "8.03"  # Of words, in points. Nobody would choose it.
_OUR_END = "\N{HAIR SPACE}"  # Of a numeral. Once it is retyped or added to, it is the user's.
_SAME_OFFSET = 1e-4
"""In quarter notes. A length is written with four decimals."""
_NUMERAL_Y, _CADENCE_Y = "-95", "-125"
"""In tenths below the top line, so that they stand in rows under most stems."""


class WrittenNumeral(NamedTuple):
    """The text under one chord."""

    measure: int
    offset: float
    """Quarter notes from the start of the measure."""
    text: str
    cadence: str = ""


class _Anchor(NamedTuple):
    """A note or rest, ahead of which a numeral can stand."""

    offset: float
    lowest: bool
    """Whether it is on the staff that is wanted."""
    divisions: float
    note: Element


def remove_annotations(root: Element) -> None:
    by_size = all(name.startswith("MuseScore") for name in read_software(root))
    ours = [each for each in root.iter("direction", "harmony") if _is_ours(each, by_size)]
    labelled = any(each.tag == "direction" and not _has_id(each, NUMERAL_ID) for each in ours)
    if has_corrections(root):
        ours += (each for each in root.iter("direction") if _has_id(each, _TEXT_ID))
    for element in ours:
        before, after = element.getprevious(), element.getnext()
        elements.remove(element)
        if before is not None and after is not None and _undo_each_other(before, after):
            elements.remove(before)
            elements.remove(after)
    for element in root.iter("note", "notehead") if labelled else ():
        if element.get("color", "").upper() in _OUR_COLOURS:
            del element.attrib["color"]


def annotate(edition: Edition, marks: Mapping[int, Mark], labels: Sequence[str]) -> None:
    """Labels are <words>, because other programs would play <harmony> as chord symbols."""
    for row in marks.keys() & edition.notes.keys():
        note = edition.notes[row]
        # A notehead's own colour would hide the note's.
        for element in (note, *note.iterchildren("notehead")):
            element.set("color", marks[row].colour)
    for index, (top, *_) in edition.measures.items():
        if labels[index]:
            direction = _words(labels[index], None, "above", f"{LABEL_ID}{index}", {})
            elements.insert(top, direction, {"note", "forward", "harmony", "figured-bass"})


def add_numerals(edition: Edition, score: Score, numerals: Sequence[WrittenNumeral]) -> None:
    """Drums are passed over, and a numeral outside the edition's measures is left out."""
    parts = list(zip(score.tree.parts, edition.root.iterfind("part"), strict=True))
    source, part = next((each for each in reversed(parts) if each[0].pitched), parts[-1])
    measures = dict(zip(sorted(edition.measures), part.iterfind("measure"), strict=False))
    anchors = dict(zip(measures, _anchors(part, source.staves), strict=False))
    for count, numeral in enumerate(numerals):
        if (index := numeral.measure) in measures:
            signs = _signs(numeral, count, str(source.staves))
            _place(signs, numeral.offset, measures[index], *anchors[index])


def add_texts(edition: Edition, texts: Sequence[tuple[int, float, str]]) -> None:
    """Above the top staff. Each has its measure, and its offset there."""
    part = next(edition.root.iterfind("part"))
    measures = dict(zip(sorted(edition.measures), part.iterfind("measure"), strict=False))
    anchors = dict(zip(measures, _anchors(part, 1), strict=False))
    for count, (index, offset, text) in enumerate(texts):
        if index in measures:
            _place([_own_words(text, None, str(count))], offset, measures[index], *anchors[index])


def add_roles(edition: Edition, roles: Mapping[int, str]) -> None:
    """By row. Nothing may stand between the notes of a chord, so a role goes ahead of them."""
    for row in sorted(roles.keys() & edition.notes.keys()):
        note = edition.notes[row]
        earlier = (note, *note.itersiblings("note", preceding=True))
        first = next((each for each in earlier if each.find("chord") is None), note)
        measure = first.getparent()
        assert measure is not None
        words = _own_words(roles[row], note.findtext("staff"), f"role-{row}")
        elements.insert_at(measure, _before_figures(measure, measure.index(first)), words)


def _own_words(text: str, staff: str | None, name: str) -> Element:
    words = new("words", text, **{"font-style": "italic"})
    return elements.direction(words, staff, placement="above", id=_TEXT_ID + name)


def _before_figures(measure: Element, at: int) -> int:
    """Figures belong to the note that follows them."""
    while at and measure[at - 1].tag == "figured-bass":
        at -= 1
    return at


def _has_id(element: Element, *starts: str) -> bool:
    return element.get("id", "").startswith(starts)


def _is_ours(element: Element, by_size: bool) -> bool:
    if _has_id(element, LABEL_ID, NUMERAL_ID):
        return True
    if element.tag == "direction":
        return by_size and any(w.get("font-size") == _OUR_SIZE for w in element.iter("words"))
    shown = (item.get("text") or item.text or "" for item in element.iter("function", "kind"))
    return any(text.endswith(_OUR_END) for text in shown)


def _undo_each_other(before: Element, after: Element) -> bool:
    """As the <forward> and <backup> round a numeral do, once it is gone."""
    as_far = before.findtext("duration") == after.findtext("duration")
    return as_far and (before.tag, after.tag) == ("forward", "backup")


def _words(
    text: str, staff: str | None, placement: str, name: str, style: Mapping[str, str]
) -> Element:
    words = new("words", text, **style, **{"font-size": _OUR_SIZE})
    return elements.direction(words, staff, placement=placement, id=name)


def _signs(numeral: WrittenNumeral, count: int, staff: str) -> list[Element]:
    """MuseScore shows the text of <kind> in every version, as a Roman numeral from 3.3.

    Before that it drops the text of <function> and <numeral>, on which music21 also fails.
    """
    place = {"placement": "below", "default-y": _NUMERAL_Y, "id": f"{NUMERAL_ID}{count}"}
    kind = new("kind", "none", text=numeral.text + _OUR_END)
    signs = [around("harmony", new("function"), kind, new("staff", staff), **place)]
    if numeral.cadence:
        style = {"default-y": _CADENCE_Y, "font-style": "italic"}
        signs.append(_words(numeral.cadence, staff, "below", f"{NUMERAL_ID}{count}-cadence", style))
    return signs


def _place(
    signs: list[Element], offset: float, measure: Element, anchors: list[_Anchor], divisions: float
) -> None:
    """Over a held note time is moved there and back, since MuseScore ignores an <offset>."""
    earlier = [anchor for anchor in anchors if anchor.offset <= offset + _SAME_OFFSET]
    anchor = max(earlier, key=lambda each: (round(each.offset, 4), each.lowest), default=None)
    if anchor:
        offset, divisions, at = offset - anchor.offset, anchor.divisions, measure.index(anchor.note)
    else:
        music = measure.iterchildren("note", "forward", "backup")
        at = next(map(measure.index, music), len(measure))
    at = _before_figures(measure, at)
    if offset > _SAME_OFFSET:
        length = f"{offset * divisions:.4f}".rstrip("0").rstrip(".")
        there, back = (around(tag, new("duration", length)) for tag in ("forward", "backup"))
        signs = [there, *signs, back]
    for sign in reversed(signs):
        elements.insert_at(measure, at, sign)


def _anchors(part: Element, lowest: int) -> Iterator[tuple[list[_Anchor], float]]:
    """Measure by measure, with the divisions in force."""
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
        yield found, divisions
