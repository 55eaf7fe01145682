"""The teacher's own texts, in a band above a system. A stroke points down to each one's moment."""

from typing import NamedTuple

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter, QPen

from spellwright.marking.places import measure_at
from spellwright.model.marks import Mark
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.annotations import labels
from spellwright_gui.engraving.annotations.spacing import Columns, Wish, spaced
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE, Box, Ink, Run, System, Text

_SIZE, _LINE = 2.2 * SPACE, 3.0 * SPACE
_INDENT = 0.5 * SPACE
_SLACK = 3 * SPACE
"""Between two texts in a line, whose places are only guessed when the lines are counted."""


class PlacedText(NamedTuple):
    """One line of a text."""

    onset: float
    run: Run
    box: Box


def top(system: System, sheet: Sheet, labelled: bool = True) -> float:
    """Of all that belongs to a system. Tags may stand where the labels would."""
    banded = labelled or sheet.tags or sheet.roles
    floor = min(system.box.top, labels.top(system)) if banded else system.box.top
    return floor - len(_lines(system, sheet)) * _LINE


def of(system: System, ink: Ink, sheet: Sheet) -> list[PlacedText]:
    placed, y = [], top(system, sheet, any(sheet.key_labels))
    for line in _lines(system, sheet):
        columns = Columns(system, ink, sheet)
        wishes = [
            Wish(columns.note_at(at), 0, _INDENT + lettering.width([run])) for at, run in line
        ]
        spots = spaced(wishes, 0.0, system.staves.right + labels.OVERHANG, system.staves.right)
        for (onset, run), (left, right, scale) in zip(line, spots, strict=True):
            box = Box(left, y, right, y + _LINE)
            placed.append(PlacedText(onset, run._replace(size=_SIZE * scale), box))
        y += _LINE
    return placed


def draw(painter: QPainter, system: System, ink: Ink, sheet: Sheet, dark: bool) -> None:
    """The stroke stays at its notes, even if the text has had to start earlier."""
    painter.setPen(QPen(colours.of_mark(Mark.CORRECTED, dark), 0.12 * SPACE))
    placed = of(system, ink, sheet)
    for _, run, box in placed:
        lettering.draw_text(painter, Text(box.left + _INDENT, box.top + 0.8 * _SIZE, 0.0, [run]))
    for onset, box in {each.onset: each.box for each in placed}.items():
        x, y = Columns(system, ink, sheet).note_at(onset), box.top + 1.05 * _SIZE
        painter.drawLine(QLineF(box.left, y, max(box.right, x), y))
        painter.drawLine(QLineF(x, y, x, y + 0.6 * SPACE))


def _lines(system: System, sheet: Sheet) -> list[list[tuple[float, Run]]]:
    """A text that would run into the last one starts a new line. The ink is slow to unpack."""
    lines: list[list[tuple[float, Run]]] = []
    table, room, end = sheet.score.notes.measures, system.staves.right, 0.0
    for onset, text in sheet.texts_in(system.measures):
        at = min(measure_at(table, onset), system.measures[-1])
        left, _, right, _ = system.measure_box(at)
        x = left + (right - left) * (onset - table.onset[at]) / (table.length[at] or 1)
        for run in lettering.wrapped(Run(text, _SIZE, italic=True), room):
            width = lettering.width([run])
            if not lines or min(x, room - width) < end + _SLACK:
                lines.append([])
            lines[-1].append((onset, run))
            end = x + width
    return lines
