"""Printed accidentals. One lasts for its measure and staff, in its octave, across voices."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element, words
from spellwright.theory import pitch

NAMES = {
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
ALTERS = {name: alter for alter, name in NAMES.items()} | {
    "sharp-sharp": 2.0,
    "natural-sharp": 1.0,
    "natural-flat": -1.0,
    "double-flat": -2.0,
}
_AFTER_ACCIDENTAL = (
    *("time-modification", "stem", "notehead", "notehead-text", "staff", "beam"),
    *("notations", "lyric", "play", "listen"),
)
_DELIBERATE = ("cautionary", "editorial", "parentheses", "bracket")


class Written(NamedTuple):
    """A notehead on the staff."""

    moment: tuple[int, int]
    """Sorts the notes as they are read. It is equal within a chord."""
    letter: str
    alter: float
    octave: int
    tied_over: bool
    """Whether a tie that can be followed brings it its pitch from the same spelling."""
    hidden: bool
    printed: bool
    """Whether it keeps an accidental that the file prints."""
    microtonal: bool


def step_from(note: Written, steps: int) -> tuple[str, int, int]:
    """The letter and octave some steps from a note, and their natural's MIDI number."""
    octave, degree = divmod(pitch.natural_step(note.letter, note.octave) + steps, 7)
    letter = pitch.SCALE[degree]
    return letter, octave, pitch.midi_number(pitch.from_letter(letter), octave)


class Reading:
    """The notes of one staff and measure, as a player reads them from left to right."""

    def __init__(
        self, notes: Sequence[Written], signatures: Mapping[int, Mapping[str, float]]
    ) -> None:
        """`signatures` gives the one in force at each note's tick."""
        self._notes, self._signatures = notes, signatures
        self._order = sorted(range(len(notes)), key=lambda index: notes[index].moment)

    def needed(self) -> list[bool]:
        """Which notes would be misread without an accidental."""
        notes, needs = self._notes, [False] * len(self._notes)
        signature: Mapping[str, float] = {}
        # By line or space: the alter in force, and the note that set it.
        in_force: dict[tuple[str, int], tuple[float | None, int]] = {}
        for index in self._order:
            note = notes[index]
            if note.hidden or (note.tied_over and not note.printed):
                continue  # A tie carries its own pitch, and sets nothing for the notes after it.
            if self._signatures[note.moment[0]] != signature:
                signature, in_force = self._signatures[note.moment[0]], {}
            line = (note.letter, note.octave)
            alter, last = in_force.get(line) or (signature.get(note.letter, 0), index)
            together = last != index and notes[last].moment == note.moment
            if note.microtonal and not note.alter % 1:  # Its sign says more than its alter.
                in_force[line] = (None, index)
            elif together and note.alter != notes[last].alter:  # F with F♯: both say what they are.
                needs[index] = needs[last] = True
                in_force[line] = (None, index)
            elif note.tied_over:  # Readers differ on whether a reminder at a tie lasts.
                in_force[line] = (alter if note.alter == alter else None, last)
            elif not together:
                needs[index] = note.alter != alter
                in_force[line] = (note.alter, index)
        return needs

    def in_force(self, at: int, letter: str, octave: int) -> float:
        """The alter that a line or space has when the note `at` is played."""
        moment = self._notes[at].moment
        signature = self._signatures[moment[0]]
        alter = signature.get(letter, 0)
        for note in (self._notes[index] for index in self._order):
            sets = note.moment <= moment and not (note.tied_over or note.hidden)
            on_line = (note.letter, note.octave) == (letter, octave)
            if sets and on_line and self._signatures[note.moment[0]] == signature:
                alter = note.alter
        return alter


def reprint(note: Element, alter: float, *, respelled: bool, was_needed: bool, needs: bool) -> None:
    """Bring a note's <accidental> up to date. An unchanged note keeps a courtesy accidental."""
    printed = next(note.iterchildren("accidental"), None)  # Far quicker than `find`.
    needs = needs and alter in NAMES
    if printed is None:
        if needs:
            elements.insert(note, elements.new("accidental", NAMES[alter]), _AFTER_ACCIDENTAL)
    elif respelled and needs:
        printed.attrib.clear()  # Its brackets or glyph were meant for the old spelling.
        printed.text = NAMES[alter]
    elif respelled or (was_needed and not needs and not _deliberate(printed)):
        elements.remove(printed)
    elif ALTERS.get(words(printed), alter) != alter and alter.is_integer() and alter in NAMES:
        printed.attrib.pop("smufl", "")
        printed.text = NAMES[alter]  # The file prints another pitch than it means.


def _deliberate(accidental: Element) -> bool:
    return any(accidental.get(name) == "yes" for name in _DELIBERATE)
