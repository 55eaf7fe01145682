"""What a numeral says after its inversion: V9, V7♭9, Iadd6, V7sus4 and V4-3."""

import re
from typing import Literal, NamedTuple

from spellwright.theory import pitch

NATURAL = {2: 2, 4: -1, 6: 3, 9: 2, 11: -1, 13: 3}
"""Each number's major or perfect interval, in fifths."""
_ON_A_MINOR_DOMINANT = NATURAL | {6: -4, 9: -5, 13: -4}
"""On the V of a minor key a bare number is the key's own note, as in the textbooks."""
_ALTERS = {"b": -1, "♮": 0, "#": 1}
_SIGNS = {-1: "♭", 0: "♮", 1: "♯"}
SUSPENSIONS = {
    "4-3": ("", (4,)), "9-8": ("", (9,)), "6-5": ("", (6,)), "7-6": ("6", (7,)),
    "64-53": ("", (6, 4)), "94-83": ("", (9, 4)),
    "7/4-3": ("7", (4,)), "7/6-5": ("7", (6,)), "7/9-8": ("7", (9,)),
}  # fmt: skip
"""The figures of the chord that each resolves to, and the numbers over the bass that delay it."""
_TYPED = {text.replace("/", ""): text for text in SUSPENSIONS} | {
    "54-3": "4-3", "54-53": "4-3", "74-73": "7/4-3", "6-54-3": "64-53", "9-84-3": "94-83",
}  # fmt: skip
_PIECE = re.compile(r"(add|sus|(?=[b#♮]))([b#♮]?)(1[13]|[2469]|(?<=sus))")
_FIGURE = re.compile(r"\d*")
_SAME_FIGURES = {"69": "add6add9", "97": "9", "79": "9"}


class AddedNote(NamedTuple):
    """A note that a chord has besides those of its quality."""

    number: int
    fifths: int
    """Above the root."""
    way: Literal["add", "sus"] = "add"
    """A `sus` stands in place of the third."""


class Figures(NamedTuple):
    """All that follows a numeral's sign."""

    inversion: str
    added: tuple[AddedNote, ...] = ()
    suspension: str = ""
    """One of `SUSPENSIONS`."""


def read_figures(text: str, minor_dominant: bool) -> Figures:
    """From plain letters. Raises ValueError.

    >>> read_figures("9", minor_dominant=False)
    Figures(inversion='7', added=(AddedNote(number=9, fifths=2, way='add'),), suspension='')
    """
    if suspension := _TYPED.get(text):
        return Figures(SUSPENSIONS[suspension][0], (), suspension)
    text, usual = _SAME_FIGURES.get(text, text), _usual(minor_dominant)
    found = _FIGURE.match(text)
    assert found, "the pattern may be empty"
    figure, rest, added = found[0], text[found.end() :], []
    if figure in ("9", "11", "13"):
        figure, added = "7", [AddedNote(int(figure), usual[int(figure)])]
    if _PIECE.sub("", rest):
        raise ValueError(text)
    for word, sign, digits in _PIECE.findall(rest):
        number = int(digits or 4)
        if (word == "sus" and (number > 4 or sign)) or (not word and number < 9):
            raise ValueError(text)
        figure = figure or ("" if word else "7")  # V♭9 has its seventh.
        fifths = NATURAL[number] + 7 * _ALTERS[sign] if sign else usual[number]
        added.append(AddedNote(number, fifths, "sus" if word == "sus" else "add"))
    return Figures(figure, tuple(sorted(set(added))))


def written_figures(figures: Figures, minor_dominant: bool) -> str:
    """A seventh chord in root position is known by its highest plain number."""
    if figures.suspension:
        return figures.suspension
    usual, figure = _usual(minor_dominant), figures.inversion
    held = "".join(f"sus{each.number}" for each in figures.added if each.way == "sus")
    altered = others = ""
    for number, fifths, _ in (each for each in figures.added if each.way == "add"):
        alter = pitch.accidental(fifths - NATURAL[number])
        sign = "" if fifths == usual[number] else _SIGNS[alter]
        if figures.inversion != "7" or number < 9:
            others += f"add{sign}{number}"
        elif sign:
            altered += f"{sign}{number}"
        else:
            figure = str(number)
    return figure + altered + held + others


def _usual(minor_dominant: bool) -> dict[int, int]:
    return _ON_A_MINOR_DOMINANT if minor_dominant else NATURAL
