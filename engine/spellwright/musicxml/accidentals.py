"""Printed accidentals. One lasts for its measure and staff, in its octave, across voices."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element

_NAMES = {
    -3.0: "triple-flat",
    -2.0: "flat-flat",
    -1.5: "three-quarters-flat",
    -1.0: "flat",
    -0.5: "quarter-flat",
    0.0: "natural",
    0.5: "quarter-sharp",
    1.0: "sharp",
    1.5: "three-quarters-sharp",
    2.0: "double-sharp",
    3.0: "triple-sharp",
}
_AFTER_ACCIDENTAL = frozenset(
    [
        "time-modification",
        "stem",
        "notehead",
        "notehead-text",
        "staff",
        "beam",
        "notations",
        "lyric",
        "play",
        "listen",
    ]
)
_DELIBERATE = ("cautionary", "editorial", "parentheses", "bracket")


class Written(NamedTuple):
    moment: tuple[int, int]
    """Sorts the notes as they are read. It is equal within a chord."""
    letter: str
    alter: float
    octave: int
    tied_over: bool
    hidden: bool


def needed(notes: Sequence[Written], signature: Callable[[int], dict[str, float]]) -> list[bool]:
    """Which notes of one staff and measure would be misread without an accidental."""
    needs = [False] * len(notes)
    in_force: dict[tuple[str, int], float | None] = {}
    alters: dict[str, float] = {}
    order = sorted(range(len(notes)), key=lambda index: notes[index].moment)
    for (tick, _), together in groupby(order, key=lambda index: notes[index].moment):
        if signature(tick) != alters:
            alters, in_force = signature(tick), {}
        lines: dict[tuple[str, int], dict[float, int]] = {}
        for index in together:
            note = notes[index]
            # A tie carries its own pitch, and sets nothing for the notes after it.
            if not note.tied_over and not note.hidden:
                lines.setdefault((note.letter, note.octave), {}).setdefault(note.alter, index)
        for line, first_by_alter in lines.items():
            clash = len(first_by_alter) > 1
            for alter, index in first_by_alter.items():
                needs[index] = clash or alter != in_force.get(line, alters.get(line[0], 0))
                in_force[line] = None if clash else alter
    return needs


def reprint(note: Element, alter: float, *, respelled: bool, was_needed: bool, needs: bool) -> None:
    """Bring a note's <accidental> up to date. An unchanged note keeps a courtesy accidental."""
    printed = note.find("accidental")
    needs = needs and alter in _NAMES
    if printed is None:
        if needs:
            elements.insert(note, elements.new("accidental", _NAMES[alter]), _AFTER_ACCIDENTAL)
    elif respelled and needs:
        printed.attrib.clear()  # Its brackets or glyph were meant for the old spelling.
        printed.text = _NAMES[alter]
    elif respelled or (was_needed and not needs and not _deliberate(printed)):
        elements.remove(printed)


def _deliberate(accidental: Element) -> bool:
    return any(accidental.get(name) == "yes" for name in _DELIBERATE)
