"""A score's own numerals, as they were typed, with the marks of those that are wrong or missing."""

from bisect import bisect_left
from collections import Counter
from operator import attrgetter
from typing import NamedTuple

from PySide6.QtGui import QColor, QPainter

from spellwright.model.marks import Mark
from spellwright.model.notes import SLACK
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.annotations import figures, mark_shapes
from spellwright_gui.engraving.annotations.spacing import Columns, Wish, spaced
from spellwright_gui.engraving.sheet import NumeralMark, Sheet
from spellwright_gui.engraving.system import SPACE, Box, Ink, Run, System, Text

SIZE = 2.25 * SPACE
LINE = 3.0 * SPACE
BASELINE = 0.72 * LINE
HALF_NOTEHEAD = 0.6 * SPACE
_CLEARANCE = 0.9 * SPACE
_UNDER_STAFF = 2.8 * SPACE
"""Enough for a note's tag."""
_MOST_BEFORE = HALF_NOTEHEAD + 0.5 * SPACE
_BLANK = 1.2 * SPACE
"""The width of the mark where a numeral is missing."""
_BEFORE_RIGHT = 0.85 * SPACE
_INSET = 0.35 * SPACE
_LABEL_SIZE, _LABEL_LINE = 1.85 * SPACE, 2.3 * SPACE


class Typed(NamedTuple):
    """One numeral. Its text is empty where one is missing."""

    onset: float
    text: str
    lettered: figures.Lettered
    mark: NumeralMark | None = None


class PlacedTyped(NamedTuple):
    """A numeral on its line."""

    numeral: Typed
    box: Box
    """With the right numeral, if that stands beside it."""
    scale: float

    @property
    def written(self) -> Box:
        """What its mark is drawn round."""
        left, top, _, bottom = self.box
        return Box(left, top + _INSET, left + _width(self.numeral) * self.scale, bottom - _INSET)


def ceiling(system: System) -> float:
    """The top of the band."""
    return max(system.box.bottom + _CLEARANCE, system.staves.bottom + _UNDER_STAFF)


def floor(system: System, sheet: Sheet) -> float:
    """Its bottom. Nothing is measured for this."""
    if not (sheet.score.numerals or sheet.numeral_marks):
        return ceiling(system)
    marks = sheet.numeral_marks_in(system.measures)
    lines = max(len(_numbers(system, sheet)), bool(marks))
    return ceiling(system) + lines * LINE + any(each.label for each in marks) * _LABEL_LINE


def of(system: System, ink: Ink, sheet: Sheet) -> list[PlacedTyped]:
    placed = []
    for at, line in enumerate(_lines(system, sheet)):
        columns, top = Columns(system, ink, sheet), ceiling(system) + at * LINE
        wishes = [
            Wish(columns.note_at(each.onset) + HALF_NOTEHEAD, before, _whole_width(each) - before)
            for each in line
            for before in [min(_width(each) / 2, _MOST_BEFORE)]
        ]
        spots = spaced(wishes, 0.0, system.staves.right + SPACE)
        for each, (left, right, scale) in zip(line, spots, strict=True):
            placed.append(PlacedTyped(each, Box(left, top, right, top + LINE), scale))
    return placed


def draw(painter: QPainter, system: System, ink: Ink, sheet: Sheet, dark: bool = False) -> None:
    """The right numeral is green, as a mend is."""
    for each in of(system, ink, sheet):
        found, y, size = each.numeral.mark, each.box.top + BASELINE, each.scale * SIZE
        painter.setPen(QColor(colours.of_page(dark).ink))
        if found:
            outlined = sheet.boxed or not each.numeral.text
            mark_shapes.draw_shape(painter, found.mark, each.written, dark, outlined)
            painter.setPen(colours.of_mark(Mark.MENDED, dark))
            x = each.written.right + _BEFORE_RIGHT * each.scale
            figures.draw(painter, _right(found), x, y, size)
            painter.setPen(colours.of_mark(found.mark, dark))
            middle, label = (each.written.left + each.written.right) / 2, found.label
            below = floor(system, sheet) - _INSET
            lettering.draw_text(painter, Text(middle, below, 0.5, [Run(label, _LABEL_SIZE, True)]))
            painter.setPen(mark_shapes.ink_of(Mark.DOUBT if sheet.boxed else found.mark, dark))
        figures.draw(painter, each.numeral.lettered, each.box.left, y, size)


def _numbers(system: System, sheet: Sheet) -> list[list[int]]:
    """A line for each staff with numerals, and more where several stand under one chord."""
    own, (start, end) = sheet.score.numerals, sheet.times(system.measures)
    first, stop = (
        bisect_left(own, t, key=attrgetter("onset")) for t in (start - SLACK, end + SLACK)
    )
    lines: dict[tuple[int, int], list[int]] = {}
    stacked: Counter[tuple[int, float]] = Counter()
    for at, numeral in enumerate(own[first:stop], first):
        if numeral.measure in system.measures:
            lines.setdefault((numeral.staff, stacked[numeral.staff, numeral.onset]), []).append(at)
            stacked[numeral.staff, numeral.onset] += 1
    return [lines[line] for line in sorted(lines)]


def _lines(system: System, sheet: Sheet) -> list[list[Typed]]:
    """A mark goes on the lowest numeral at its onset, or else on a blank in the fullest line."""
    lines = [
        [
            Typed(each.onset, each.text, figures.typed(each.text, keystrokes))
            for each in map(sheet.score.numerals.__getitem__, numbers)
            for keystrokes in [each.source in ("function", "numeral")]
        ]
        for numbers in _numbers(system, sheet)
    ]
    for found in sheet.numeral_marks_in(system.measures):
        lines = lines or [[]]
        under = [
            (line, at)
            for line in lines
            for at, each in enumerate(line)
            if abs(each.onset - found.onset) < SLACK
        ]
        if under:
            line, at = under[-1]
            line[at] = line[at]._replace(mark=found)
        else:
            line = max(lines, key=len)
            line.append(Typed(found.onset, "", figures.typed(""), found))
            line.sort(key=attrgetter("onset"))
    return lines


def _right(found: NumeralMark) -> figures.Lettered:
    """That of a doubt is a question."""
    asked = found.right and found.mark is Mark.DOUBT
    return figures.typed(f"{found.right} ?" if asked else found.right)


def _width(numeral: Typed) -> float:
    return numeral.lettered.width * SIZE or _BLANK


def _whole_width(numeral: Typed) -> float:
    right = _right(numeral.mark).width * SIZE if numeral.mark else 0.0
    return _width(numeral) + (right and _BEFORE_RIGHT + right)
