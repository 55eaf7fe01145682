"""One Roman numeral, set as in a harmony textbook: V65/V has its 6 over its 5."""

import re
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtGui import QPainter

from spellwright_gui.engraving import lettering
from spellwright_gui.engraving.system import Run, Text

_FIGURE = r"[♭♮♯#b]?(?:11|13|\d)"
_ADDED = r"(?:[79]|1[13])(?:[♭♮♯](?:9|1[13]))+(?:(?:add|sus).*)?|\d*(?:add|sus).*"
_CHORD = re.compile(
    rf"(?P<name>.*?)(?P<quality>[°ø+]?M?)"
    rf"(?:(?P<added>{_ADDED})|(?P<figures>(?:{_FIGURE})*)(?:-(?P<resolved>\d+))?)",
    re.DOTALL,
)
_SLASHED = re.compile(r"(?<=\d)/(?=\d)")
"""Figures that were typed as 6/5."""
_NAME = r"[♭♮♯#b]?(?:[IViv]+|N|It|Fr|Ger|Cad)[°oø+]?M?"
_PLAIN = re.compile(rf"(?:\S+:)?{_NAME}(?:[♭♮♯]?[2-9](?:/?[♭♮♯]?[2-9]){{0,2}})?(?:/{_NAME})?")
_KEYSTROKES = (
    (re.compile(r"(?<=[IViv])o(?!f)"), "°"),
    (re.compile(r"(?<=[IViv])0"), "ø"),
    (re.compile(r"h(?=[IViv\d])"), "♮"),
    (re.compile(r"b(?=[IViv\d:])(?<=[^ ]b)|(?<![^ ])b(?=[IViv\d])"), "♭"),
    (re.compile("#"), "♯"),
)
_WORD_SPACE = 0.3
_SMALL = 0.66
"""The size of a figure, as a share of the numeral's."""
_RAISED, _STEP = 0.34, 0.52
"""The baseline of a lone figure, and the distance between stacked ones, in the numeral's size."""


class Lettered(NamedTuple):
    """The pieces of a numeral of size 1 that starts at the origin."""

    pieces: tuple[Text, ...]
    width: float


@lru_cache(maxsize=1024)
def typed(text: str, keystrokes: bool = False) -> Lettered:
    """A score's own. Figures are stacked in a plain numeral, and all else stands letter for letter.

    `keystrokes` are those of MuseScore's font for numerals, in which viio7 is shown as vii°7.
    """
    if keystrokes:
        for pattern, sign in _KEYSTROKES:
            text = pattern.sub(sign, text)
    pieces: list[Text] = []
    x = 0.0
    for word in text.split():
        run = Run(word, 1.0)
        literal = Lettered((Text(0.0, 0.0, 0.0, [run]),), lettering.width([run]))
        word_set = lettered(word) if _PLAIN.fullmatch(word) else literal
        pieces += (piece._replace(x=piece.x + x) for piece in word_set.pieces)
        x += word_set.width + _WORD_SPACE
    return Lettered(tuple(pieces), max(x - _WORD_SPACE, 0.0))


@lru_cache(maxsize=1024)
def lettered(numeral: str) -> Lettered:
    pieces, x = [], 0.0
    for place, chord in enumerate(_SLASHED.sub("", numeral).split("/")):
        found = _CHORD.fullmatch(chord)
        assert found, "every part of the pattern may be empty"
        name = "/" * bool(place) + found["name"] + "°" * ("°" in found["quality"])
        figures = _rows(found)
        lowest = -_RAISED if len(figures) < 2 else _STEP * len(figures) / 2 - 0.34
        stack = [(figure, lowest - _STEP * up) for up, figure in enumerate(reversed(figures))]
        for size, column in (
            (1.0, [(name, 0.0)]),
            (_SMALL, [(found["quality"].replace("°", ""), -_RAISED)]),
            (_SMALL, stack),
        ):
            texts = [Text(x, y, 0.0, [Run(words, size)]) for words, y in column if words]
            pieces += texts
            x += max((lettering.width(text.runs) + 0.02 for text in texts), default=0.0)
    return Lettered(tuple(pieces), x)


def _rows(chord: re.Match[str]) -> list[str]:
    """From the top down. Added notes stand in one row, and a suspension beside its resolution."""
    if chord["added"]:
        return [chord["added"]]
    rows: list[str] = re.findall(_FIGURE, chord["figures"].replace("#", "♯").replace("b", "♭"))
    for up, figure in enumerate(reversed((chord["resolved"] or "")[: len(rows)]), 1):
        rows[-up] += f"–{figure}"
    return rows


def draw(painter: QPainter, numeral: Lettered, x: float, y: float, size: float) -> None:
    """In the colour of the painter's pen, from `x` on the baseline `y`."""
    for piece in numeral.pieces:
        runs = [run._replace(size=run.size * size) for run in piece.runs]
        lettering.draw_text(painter, Text(x + piece.x * size, y + piece.y * size, 0.0, runs))
