"""Key labels. They stand in a band of their own above a system, so they can touch no music."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from spellwright.model.notes import SLACK
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.annotations.spacing import Columns
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import CLEF_WIDTH, SPACE, Box, Ink, Run, System, Text

OVERHANG = 2 * SPACE
"""How far the last label may reach beyond the staves."""

_CHANGE_SIZE, _REPEAT_SIZE = 2.1 * SPACE, 1.7 * SPACE
_PADDING = 0.3 * SPACE
_LINE_DROP, _LINE_THICKNESS = 0.75 * SPACE, 0.28 * SPACE


class Label(NamedTuple):
    """A measure's key label, placed."""

    measure: int
    text: Text
    box: Box


def baseline(system: System) -> float:
    return min(system.ceiling - 1.8 * SPACE, system.staves.top - 3.8 * SPACE)


def floor(system: System) -> float:
    """The bottom of the band. A note's tag always fits between it and the staff."""
    return reach_line(system).bottom


def reach_line(system: System) -> Box:
    """Where the coloured line runs."""
    y = baseline(system) + _LINE_DROP
    return system.staves._replace(top=y - _LINE_THICKNESS, bottom=y + _LINE_THICKNESS)


def top(system: System) -> float:
    return baseline(system) - 0.9 * _CHANGE_SIZE


def of(system: System, ink: Ink, sheet: Sheet) -> Iterator[Label]:
    """A label may reach up to the next one. A change of key is large and bold."""
    names, y = sheet.key_labels, baseline(system)
    lefts, runs = {}, {}
    for measure, edge in zip(system.measures, system.edges, strict=False):
        if measure < len(names) and (name := names[measure]):
            new = measure == 0 or names[measure - 1] != name
            lefts[measure] = max(edge, system.staves.left + CLEF_WIDTH)
            runs[measure] = Run(name, _CHANGE_SIZE if new else _REPEAT_SIZE, bold=new)
    end, changes = system.staves.right + OVERHANG, _changes(system, ink, sheet)
    _move_to_changes(lefts, runs, changes, end)
    following = system.measures.stop
    if following in changes and lefts and (name := names[following]):
        # The next line's key starts on this one.
        run, last = Run(name, _CHANGE_SIZE, bold=True), max(lefts)
        left = min(changes[following], end - lettering.width([run]) - 4 * _PADDING)
        if left > lefts[last] + lettering.width([runs[last]]) + 4 * _PADDING:
            lefts[following], runs[following] = left, run
    for (measure, left), limit in zip(lefts.items(), [*lefts.values(), end][1:], strict=True):
        run = lettering.fitted(runs[measure], limit - left - 3 * _PADDING)
        right = left + lettering.width([run]) + 2 * _PADDING
        yield Label(
            measure,
            Text(left + _PADDING, y, 0.0, [run]),
            Box(left, top(system), right, y + _LINE_DROP),
        )


def _changes(system: System, ink: Ink, sheet: Sheet) -> dict[int, float]:
    """By measure: where its key starts, if that is between the barlines beside it."""
    start, found = sheet.times(system.measures)[0], {}
    barlines = sheet.score.notes.measures.onset
    for onset, _, key in sheet.reaches_in(system.measures):
        at = bisect_left(barlines, onset) - 1
        if onset > start and abs(barlines - onset).min() > SLACK:
            holding = (m for m in (at, at + 1) if sheet.local_keys[m : m + 1] == (key,))
            if (measure := next(holding, None)) is not None:
                found[measure] = Columns(system, ink, sheet).boundary_at(onset)
    return found


def _move_to_changes(
    lefts: dict[int, float], runs: dict[int, Run], changes: dict[int, float], end: float
) -> None:
    """A new key's name goes as near to its first beat as the labels on either side allow."""
    measures = list(lefts)
    widths = [lettering.width([runs[measure]]) + 4 * _PADDING for measure in measures]
    for at, measure in enumerate(measures):
        if measure in changes and runs[measure].bold:
            here = lefts[measure]
            earliest = lefts[measures[at - 1]] + widths[at - 1] if at else changes[measure]
            latest = (lefts[measures[at + 1]] if at + 1 < len(measures) else end) - widths[at]
            lefts[measure] = min(max(changes[measure], min(earliest, here)), max(latest, here))


def draw(painter: QPainter, system: System, ink: Ink, sheet: Sheet, dark: bool = False) -> None:
    """A pinned key is boxed."""
    if not sheet.key_labels:
        return
    _draw_reaches(painter, system, Columns(system, ink, sheet), sheet, dark)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for label in of(system, ink, sheet):
        colour = QColor(colours.of_page(dark).quiet)
        if label.text.runs[0].bold and sheet.local_keys:
            colour = colours.of_key(sheet.local_keys[label.measure], sheet.home, dark)
        painter.setPen(QPen(colour, 0.1 * SPACE))
        lettering.draw_text(painter, label.text)
        if label.measure in sheet.pinned_measures:
            size, y = label.text.runs[0].size, label.text.y
            corners = (
                QPointF(label.box.left, y - 0.85 * size),
                QPointF(label.box.right, y + size / 4),
            )
            painter.drawRoundedRect(QRectF(*corners), _PADDING, _PADDING)


def _draw_reaches(
    painter: QPainter, system: System, columns: Columns, sheet: Sheet, dark: bool
) -> None:
    """A line in each key's colour, with a hook where the key begins."""
    start, end = sheet.times(system.measures)
    y = baseline(system) + _LINE_DROP
    for reach in sheet.reaches_in(system.measures):
        left = columns.boundary_at(max(reach.onset, start))
        right = columns.boundary_at(min(reach.end, end)) - (reach.end < end) * _PADDING
        pen = QPen(colours.of_key(reach.key, sheet.home, dark), _LINE_THICKNESS)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        if reach.onset >= start:
            painter.setPen(pen)
            painter.drawLine(QLineF(left, y, left, y + 0.55 * SPACE))
        pen.setColor(colours.faded(pen.color(), 0.6))
        painter.setPen(pen)
        painter.drawLine(QLineF(left, y, max(left, right), y))
