"""The MusicXML that Verovio gets. It is only ever drawn, so it need not be what is exported."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from lxml import etree

from spellwright.model.notes import Ints
from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element, new, words
from spellwright.musicxml.patching import drawn_lines, drawn_staves
from spellwright.musicxml.patching.drawn_lines import HalfTie, OctaveLine
from spellwright.musicxml.patching.drawn_missing import MissingNote, add_missing
from spellwright.musicxml.patching.drawn_staves import ClefChange, Signs, settle_signatures
from spellwright.musicxml.patching.drawn_text import settle_text
from spellwright.musicxml.patching.rewrite import rewrite
from spellwright.musicxml.score import Score
from spellwright.theory.pitch import LETTERS

SPACER = "." * 16
"""The text of a chord symbol that is never drawn: it keeps a measure wide enough for its label."""
FILLER = "\N{WORD JOINER}"
"""Follows each wide letter, unseen: Verovio allows only half an em for one it does not know."""

_WIDE_LETTER = re.compile("[\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]")
_FEW_ONSETS = 3
# The file's layout was made for other paper, and every measure must be there to bear its label.
_LAYOUT = ("print", "credit", "defaults", "measure-style", "sound")
_DECORATION = ("direction", "harmony", "figured-bass", "notations", "beam", "lyric", "barline")


@dataclass(frozen=True)
class Drawing:
    """An excerpt for Verovio, with what has to be put into its MEI afterwards."""

    xml: str
    """Notes have the ids `n<row>`, and measures `m<index>`."""
    staff_signatures: dict[int, dict[int, Signs]]
    """The changes of signature that are not the same for all, by measure and then staff from 1."""
    octave_lines: list[OctaveLine]
    half_ties: list[HalfTie]
    clefs: list[ClefChange]
    heights: dict[str, int]
    """By id, for the notes of a staff whose clef changes. All this is left out of `xml`."""
    gaps: frozenset[int]
    """The measures that the file hides, to part two exercises."""


def drawing(
    score: Score,
    spellings: Ints | None,
    signatures: tuple[int, ...] | None,
    measures: range,
    *,
    modes: tuple[str, ...] | None = None,
    breaks: Collection[int] = (),
    label_room: bool = True,
    bare: bool = False,
    missing: Mapping[int, MissingNote] | None = None,
) -> Drawing:
    """An excerpt with a new line at each of `breaks`. A `bare` one has little but its notes."""
    edition = rewrite(score, spellings, signatures, measures, modes=modes, complete=True)
    root = edition.root
    for numeral in edition.numerals:  # They get a band of their own.
        elements.remove(numeral)
    settle_text(root.findall("part"))
    etree.strip_elements(root, *_LAYOUT, *(_DECORATION if bare else ()))
    for shift in root.findall("part/measure/direction/direction-type[octave-shift]"):
        elements.remove(shift)
    for direction in root.findall("part/measure/direction"):
        if direction.find("direction-type") is None:
            elements.remove(direction)
    for measure in root.iter("measure"):
        etree.strip_attributes(measure, "id", "implicit")
    for at, (head, note) in enumerate(edition.heads.items()):
        note.set("id", f"other-{at}" if head.row is None else f"n{head.row}")
    for note in edition.unreadable:
        _mark_unreadable(note)
    for accidental in root.iterfind("part/measure/note/accidental[@editorial='yes']"):
        # Verovio would set it above the staff, where a chord's is nobody's and none lasts.
        del accidental.attrib["editorial"]
        accidental.set("bracket", "yes")
    for step in root.iter("step"):
        step.text = words(step).upper()
    parts = root.findall("part")
    _list_parts(root, parts)
    gaps = drawn_staves.show_staves(parts, [part.staves for part in score.tree.parts], measures)
    octave_lines, half_ties, clefs, heights, staves_above = [], [], [], {}, 0
    for part, source in zip(parts, score.tree.parts, strict=True):
        for index, measure in zip(measures, part.iterfind("measure"), strict=False):
            # Verovio matches the parts' measures by number, so no number may repeat.
            measure.attrib.update({"id": f"m{index}", "number": str(index + 1)})
            if index in breaks and index != measures.start:
                measure.insert(0, new("print", None, **{"new-system": "yes"}))
        shown = source.measures[measures.start : measures.stop]
        notes = {head: edition.heads[head] for measure in shown for head in measure.heads}
        drawn_staves.complete_staves(part, source.staves)
        half_ties += drawn_lines.settle_ties(notes, staves_above)
        notes |= add_missing(part, score, source, staves_above, measures, missing or {})
        if not bare:
            octave_lines += drawn_lines.lower_under_octave_lines(source, notes, staves_above)
        changes, placed = drawn_staves.take_clefs(part, source, measures, notes, staves_above)
        clefs += changes
        heights.update(placed)
        staves_above += source.staves
    for note in root.iterfind("part/measure/note/notations[2]/.."):
        first, *others = note.findall("notations")  # Verovio reads most marks from the first alone.
        for other in others:
            first.extend(other)
            note.remove(other)
    for text in root.iter("text", "words", "part-name", "part-abbreviation"):
        text.text = _WIDE_LETTER.sub(r"\g<0>" + FILLER, text.text or "")
    if len(parts) == 1:
        etree.strip_elements(root, "part-name", "part-abbreviation")
    if staves_above == 1:  # A lead sheet that was cut from a score may keep its braces.
        etree.strip_elements(root, "part-group")
    if label_room:
        _add_spacers(score, parts[-1], measures)
    by_staff = settle_signatures(parts, [part.staves for part in score.tree.parts], measures)
    xml = etree.tostring(root, encoding="unicode")
    return Drawing(xml, by_staff, octave_lines, half_ties, clefs, heights, gaps)


def _list_parts(root: Element, parts: list[Element]) -> None:
    """Verovio draws the listed parts in the list's order, while we count those that exist."""
    listed = root.findall("part-list/score-part")
    ids = [part.get("id") for part in parts]
    if [entry.get("id") for entry in listed] == ids and len(set(ids) - {None}) == len(ids):
        return
    entries = {entry.get("id"): entry for entry in listed}
    etree.strip_elements(root, "part-list")
    root.insert(0, part_list := new("part-list"))
    for at, part in enumerate(parts):
        part_list.append(entries.pop(part.get("id"), new("score-part")))
        for element in (part, part_list[-1]):
            element.set("id", f"P{at + 1}")


def _mark_unreadable(note: Element) -> None:
    """A cross in place of a notehead says that its pitch is not known."""
    step, octave = words(note.find("pitch/step")), words(note.find("pitch/octave"))
    etree.strip_elements(note, "accidental", "notehead", "tied")
    known = step in tuple(LETTERS) and octave in tuple("0123456789")
    for pitch in note.iterchildren("pitch"):
        pitch[:] = [new("step", step if known else "B"), new("octave", octave if known else "4")]
    note.append(new("notehead", "x"))


def _add_spacers(score: Score, part: Element, measures: range) -> None:
    """Verovio has no least width for a measure, but it does keep chord symbols apart."""
    notes = score.notes
    rows = np.searchsorted(notes.measure, range(measures.start, measures.stop + 1))
    sparse = [len(set(notes.onset[a:b].tolist())) <= _FEW_ONSETS for a, b in pairwise(rows)]
    for at, measure in enumerate(part.iterfind("measure")):
        if any(sparse[max(at - 1, 0) : at + 1]):
            spacer = etree.fromstring(
                f'<harmony placement="below"><kind text="{SPACER}">other</kind>'
                f"<staff>{score.tree.parts[-1].staves}</staff></harmony>"
            )
            elements.insert(measure, spacer, before=("note", "forward"))
