"""Notes that do not sound as they are written: invisible ones, harmonics and some tenors."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from spellwright.musicxml.elements import Element, number, words
from spellwright.musicxml.tree import Head, Measure, Part, Transposition

_OCTAVE_DOWN = Transposition(0, -12)
_FOURTH = 5
_MIDDLE_LINES = {"G": 71, "C": 60, "F": 50}
_BELOW_WRITTEN_GUITAR = 50  # Its lowest string is written as E3, or tuned down to D3.
_GUITAR = re.compile(r"guitar|gitar|chitarr|pluck\.", re.IGNORECASE)


def silence_invisible(parts: Sequence[Part]) -> None:
    """They play a trill or space the page. One that carries a visible note's tie sounds on.

    Ties must have been joined. A score of nothing else keeps them, so that it can be opened.
    """
    if not any(head.hidden for part in parts for head in part.heads):
        return
    heads = [(p, m, h) for p in parts for m in p.measures for h in m.heads if not h.silent]
    unseen = {h: p for p, m, h in heads if h.hidden and _is_unseen(m.element[h.child])}
    if not 0 < len(unseen) < len(heads):
        return
    first: dict[Head, Head] = {}
    for head in sorted((head for _, _, head in heads), key=lambda head: head.moment):
        first[head] = first.get(head.tied_from, head) if head.tied_from else head
    seen = {start for head, start in first.items() if head not in unseen}
    for head, part in unseen.items():
        if first[head] not in seen:
            _silence(part, head, "invisible")


def _is_unseen(note: Element) -> bool:
    """Of a hidden head. MuseScore 4 hides a note by hiding its stem as well."""
    return note.get("print-object") == "no" or words(note.find("stem")) == "none"


def silence_touched(part: Part) -> None:
    """The diamond of an artificial harmonic only shows where the string is touched."""
    marks = [
        mark
        for mark in part.element.iter("notehead", "harmonic")
        if mark.tag == "harmonic" or words(mark) == "diamond"
    ]
    marked = {measure for mark in marks for measure in mark.iterancestors("measure")}
    for measure in part.measures if marked else ():
        for chord in _chords(measure) if measure.element in marked else ():
            for head in _touched(chord):
                _silence(part, head, "touched")


def count_octave_once(part: Part, listed: Element | None) -> None:
    """Sibelius gives a tenor an octave clef and an octave <transpose>, but writes what sounds.

    Other programs mean the transposition, so the notes' place on the staff decides.
    """
    if not part.transposing:
        return
    about = "" if listed is None else " ".join(map(str, listed.itertext()))
    for staff in range(1, part.staves + 1):
        clefs = sorted(
            ((at, clef) for at, on, clef in part.clefs if on == staff), key=lambda c: c[0]
        )
        middles = [None, *(_lowered_middle(clef) for _, clef in clefs)]
        starts = [at for at, _ in clefs]
        heights = {
            head: head.sounding + 12 - middle
            for measure in (part.measures if any(middles) else ())
            for head in measure.heads
            if head.staff == staff
            and head.transposition == _OCTAVE_DOWN
            and (middle := middles[bisect_right(starts, (head.measure, head.tick))])
        }
        if not heights:
            continue
        if _GUITAR.search(about):
            sounds = min(head.sounding for head in heights) + 12 < _BELOW_WRITTEN_GUITAR
        else:
            # Nearer to the middle than to its octave.
            sounds = sorted(heights.values())[len(heights) // 2] < 6
        for measure in part.measures if sounds else ():
            if measure.transposition(staff) == _OCTAVE_DOWN:
                measure.transpositions = {**measure.transpositions, staff: Transposition()}
            for head in measure.heads:
                if (head.staff, head.transposition) == (staff, _OCTAVE_DOWN):
                    head.transposition, head.raised = Transposition(), 12
    part.transposing = any(any(head.transposition) for head in part.heads)


def _lowered_middle(clef: Element) -> int | None:
    """What sounds on the middle line, if the clef has an 8 below it."""
    middle = _MIDDLE_LINES.get(words(clef.find("sign")))
    return middle - 12 if middle and number(clef.findtext("clef-octave-change")) == -1 else None


def _chords(measure: Measure) -> list[dict[Head, Element]]:
    chords: list[dict[Head, Element]] = []
    children = list(measure.element)
    for head in (head for head in measure.heads if not head.silent):
        if not chords or children[head.child].find("chord") is None:
            chords.append({})
        chords[-1][head] = children[head.child]
    return chords


def _touched(chord: dict[Head, Element]) -> list[Head]:
    """A natural harmonic has only its diamond, which stands for the note."""

    def marked(kind: str) -> list[Head]:
        path = f"notations/technical/harmonic/{kind}"
        return [head for head, note in chord.items() if note.find(path) is not None]

    diamonds = [h for h, note in chord.items() if words(note.find("notehead")) == "diamond"]
    stopped = {head.sounding for head in chord if head not in diamonds}
    # MuseScore writes only the notehead. No hymn in shape notes has this fourth.
    touched = marked("touching-pitch") or [h for h in diamonds if h.sounding - _FOURTH in stopped]
    touched += marked("base-pitch") if marked("sounding-pitch") else []
    return touched if len(touched) < len(chord) else []


def _silence(part: Part, head: Head, kind: str) -> None:
    head.silent = head.unsounded = True
    part.left_out.add(kind)
