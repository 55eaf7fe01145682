"""Notes that a student left out, drawn in brackets where they belong."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from spellwright.musicxml import concert
from spellwright.musicxml.elements import Element, new, number
from spellwright.musicxml.patching.accidentals import reprint
from spellwright.musicxml.patching.drawn_text import times
from spellwright.musicxml.score import Score
from spellwright.musicxml.tree import TICKS, Head, Part
from spellwright.theory import pitch

_TYPES = {4: "whole", 2: "half", 1: "quarter", 0.5: "eighth", 0.25: "16th", 0.125: "32nd"}
_FIRST_VOICE = 100
"""Each has a voice of its own, which no file uses."""
_FINEST = 96


class MissingNote(NamedTuple):
    """At concert pitch, with its times in quarter notes."""

    measure: int
    offset: float
    """From the measure's barline."""
    length: float
    staff: int
    """From 0, through all parts."""
    spelling: int
    midi: int


def add_missing(
    copy: Element,
    score: Score,
    part: Part,
    staves_above: int,
    measures: range,
    missing: Mapping[int, MissingNote],
) -> dict[Head, Element]:
    """Add a part's share to its excerpt, under the ids `n<key>`."""
    copies = dict(zip(measures, copy.iterfind("measure"), strict=False))
    own = {
        key: note
        for key, note in missing.items()
        if note.measure in copies and 0 <= note.staff - staves_above < part.staves
    }
    if not own:
        return {}
    divisions = _refine(copy, [time for n in own.values() for time in (n.offset, _value(n))])
    added = {}
    for at, (key, note) in enumerate(own.items()):
        head, measure = (
            _head(score, part, note, note.staff - staves_above + 1),
            copies[note.measure],
        )
        room = float(score.notes.measures.length[note.measure]) - note.offset
        length = _value(note._replace(length=min(note.length, room)))
        start = round(note.offset * divisions)
        _hide_rest(measure, head.staff, start, round(note.length * divisions))
        if step := start - round(list(times(measure))[-1][0]):
            measure.append(move := new("forward" if step > 0 else "backup"))
            move.append(new("duration", str(abs(step))))
        element = new("note", id=f"n{key}")
        element.append(sound := new("pitch"))
        sound.extend([new("step", head.letter), new("alter", f"{head.alter:g}")])
        sound.append(new("octave", str(head.octave)))
        element.append(new("duration", str(max(round(length * divisions), 1))))
        element.extend([new("voice", str(_FIRST_VOICE + at)), new("type", _TYPES[length])])
        element.extend([new("stem", "none"), new("notehead", "normal", parentheses="yes")])
        element.append(new("staff", str(head.staff)))
        source = part.measures[note.measure]
        in_force = {source.alters(head.staff, head.tick).get(head.letter, 0), head.alter}
        in_force |= {each.alter for each in source.heads if each.letter == head.letter}
        reprint(element, head.alter, respelled=False, was_needed=False, needs=len(in_force) > 1)
        measure.append(element)
        added[head] = element
    return added


def _value(note: MissingNote) -> float:
    """The longest plain value that fits, since only the notehead is drawn."""
    return next((value for value in _TYPES if value <= note.length), min(_TYPES))


def _head(score: Score, part: Part, note: MissingNote, staff: int) -> Head:
    measure = part.measures[note.measure]
    pattern = next(head for p in score.tree.parts for m in p.measures for head in m.heads)
    head = replace(pattern, transposition=measure.transposition(staff))
    signature = score.signatures[note.measure] if score.signatures else 0
    spelling = note.spelling - concert.fifths_to_concert(head, measure.fifths(staff), signature)
    return replace(
        head,
        measure=note.measure,
        tick=round(note.offset * TICKS),
        staff=staff,
        voice=str(_FIRST_VOICE),
        grace=False,
        hidden=False,
        letter=pitch.letter(spelling),
        alter=pitch.accidental(spelling),
        octave=pitch.octave(spelling, note.midi - head.transposition.semitones),
        starts_tie=False,
        stops_tie=False,
        row=None,
        tied_from=None,
    )


def _refine(part: Element, moments: list[float]) -> int:
    """Count the whole part in one size of division, in which these moments are whole too."""
    stated = [max(round(number(each.text) or 1), 1) for each in part.iter("divisions")]
    finest = lcm(*stated, *(Fraction(t).limit_denominator(_FINEST).denominator for t in moments))
    factor = float(finest)
    for element in part.iter("divisions", "duration", "offset"):
        if element.tag == "divisions":
            factor, element.text = finest / (number(element.text) or 1), str(finest)
        else:
            element.text = str(round(factor * (number(element.text) or 0)))
    return finest


def _hide_rest(measure: Element, staff: int, start: int, length: int) -> None:
    """One that stands in just the note's place would be drawn over it."""
    for time, element in times(measure):
        if element is None or element.find("rest") is None or element.get("print-object") == "no":
            continue
        place = time, number(element.findtext("duration")), number(element.findtext("staff")) or 1
        if place == (start, length, staff):
            element.set("print-object", "no")
            return
