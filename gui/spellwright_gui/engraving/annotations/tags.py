"""A note's right name or its role: off the staff, clear of the music, on a line to its note."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from spellwright.model.marks import Mark
from spellwright.model.notes import Floats
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.annotations import labels, mark_shapes, typed_numerals
from spellwright_gui.engraving.outlines import bounds, glyph_box
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE, Box, Ink, Run, System, Text

_SIZE, _ROLE_SIZE = 1.85 * SPACE, 1.6 * SPACE
_HEIGHT = 2.1 * SPACE
_PADDING = 0.4 * SPACE
_DARKER = 135
"""In percent, for thin letters on white."""
_GAP = 0.75 * SPACE
_ROOM = 0.25 * SPACE
"""Kept free round all ink."""
_RISES = np.arange(-10, 10.1, 0.5) * SPACE
# What a square staff space of hidden ink costs, against one staff space of distance.
_HIDDEN_SIGN, _HIDDEN_LINE, _HIDDEN_REACH, _HIDDEN_CURVE = 30.0, 12.0, 2.0, 0.8
_CROSSED_SIGN = 2.0
"""For each staff space that the line to the note runs through another sign."""
_SHORTLIST = 12
_ALONG_LINE = np.linspace(0.1, 0.9, 5)
_SIDEWAYS = 0.7
"""For each staff space, since a name over the next note would be taken for that note's."""
_AMONG_LABELS, _OUTSIDE = 5.0, 1000.0
"""For a place in the labels' band, and for one beyond the system's own room."""
_LEFT_SIDE = 0.8
"""A name before a note is read as its accidental, so the right side is better."""


class Tag(NamedTuple):
    """A word and its place."""

    row: int
    run: Run
    box: Box
    is_role: bool


def of(
    system: System, ink: Ink, sheet: Sheet, boxes: dict[int, Box], drawn: Sequence[Box] = ()
) -> list[Tag]:
    """`boxes` holds the notes with a mark or a role, and `drawn` what else must not be hidden."""
    rows = _first_of_each(sheet, [r for r in sorted(boxes) if r in sheet.tags and r in sheet.marks])
    wanted = [(row, sheet.tags[row], False) for row in rows]
    wanted += ((row, sheet.roles[row], True) for row in sorted(boxes) if row in sheet.roles)
    if not wanted:
        return []
    taken, prices = _obstacles(ink)
    words = [label.box for label in labels.of(system, ink, sheet)] + list(drawn)
    highlights = np.array(list(boxes.values())) + _GAP * np.array([-1, -1, 1, 1])
    taken = np.vstack([taken, *words, highlights])
    prices = np.append(prices, [_HIDDEN_SIGN] * len(words) + [_HIDDEN_LINE] * len(boxes))
    if sheet.key_labels:
        taken = np.vstack([taken, labels.reach_line(system)])
        prices = np.append(prices, _HIDDEN_REACH)
    tags = []
    for row, text, is_role in wanted:
        run = Run(text, _ROLE_SIZE if is_role else _SIZE, bold=True)
        width = lettering.width([run]) + 2 * _PADDING
        places, costs = _shortlist(system, boxes[row], ink.heads[row], width, taken, prices)
        costs += _crossing(places, boxes[row], taken[prices >= _HIDDEN_SIGN])
        best = places[np.argmin(costs)]
        tags.append(Tag(row, run, Box(*best.tolist()), is_role))
        taken, prices = np.vstack([taken, best]), np.append(prices, 2 * _HIDDEN_SIGN)
    return tags


def _first_of_each(sheet: Sheet, rows: list[int]) -> list[int]:
    """As an accidental does, a tag holds for the same note to the end of the measure.

    A broken rule does not.
    """
    notes = sheet.score.notes
    first: dict[object, int] = {}
    for row in rows:
        if row in sheet.missing or sheet.homework:
            first[row] = row
        else:
            note = (notes.measure[row], notes.staff[row], notes.midi[row])
            first.setdefault((note, sheet.tags[row]), row)
    return list(first.values())


def draw(painter: QPainter, tag: Tag, note: Box, head: Box, sheet: Sheet, dark: bool) -> None:
    """A mistake's is solid. A doubt's is only outlined, and so is a role."""
    mark = Mark.CORRECTED if tag.is_role else sheet.marks[tag.row]
    paper = QColor(colours.of_page(dark).paper)
    colour, area, quiet = (
        colours.of_mark(mark, dark),
        mark_shapes.around(tag.box, 0),
        tag.is_role or mark in mark_shapes.QUIET,
    )
    highlight = mark_shapes.around(note)
    x = min(max(area.center().x(), head.left + _ROOM), head.right - _ROOM)
    y = min(max(area.center().y(), highlight.top()), highlight.bottom())
    if highlight.top() < y < highlight.bottom():
        x = min(max(area.center().x(), highlight.left()), highlight.right())
    # Dotted, or it would look like a second stem.
    dotted = QPen(colour, 0.2 * SPACE, c=Qt.PenCapStyle.FlatCap)
    dotted.setDashPattern([1, 1])
    painter.setPen(dotted)
    painter.drawLine(QLineF(QPointF(x, y), area.center()))
    painter.setPen(QPen(colour, 0.12 * SPACE))
    if not quiet:
        painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(paper if quiet else colour)
    painter.drawRoundedRect(area, _PADDING, _PADDING)
    painter.setPen((colour if dark else colour.darker(_DARKER)) if quiet else paper)
    middle = area.center()
    lettering.draw_text(painter, Text(middle.x(), middle.y() + 0.34 * tag.run.size, 0.5, [tag.run]))


def _shortlist(
    system: System, note: Box, head: Box, width: float, taken: Floats, prices: Floats
) -> tuple[Floats, Floats]:
    """The best boxes (n, 4) of a grid round the note, and the cost of their place and cover."""
    lefts = np.linspace(note.left - _GAP - width, note.right + _GAP, 9)
    tops = (note.top + note.bottom - _HEIGHT) / 2 + _RISES
    aside = (lefts + (width - head.left - head.right) / 2) / SPACE
    costs = np.hypot(aside, _RISES[:, None] / SPACE)
    costs += _SIDEWAYS * abs(aside) + _LEFT_SIDE * (aside < -1)
    costs += _AMONG_LABELS * (tops < labels.floor(system))[:, None]
    across, down = _overlap(lefts, width, taken[:, ::2]), _overlap(tops, _HEIGHT, taken[:, 1::2])
    costs += np.einsum("yn,xn->yx", down, across * prices)
    costs[(tops < labels.top(system)) | (tops + _HEIGHT > typed_numerals.ceiling(system))] += (
        _OUTSIDE
    )
    right = system.staves.right + labels.OVERHANG
    costs[:, (lefts < system.staves.left) | (lefts + width > right)] += _OUTSIDE
    y, x = np.unravel_index(costs.argsort(axis=None, kind="stable")[:_SHORTLIST], costs.shape)
    return np.column_stack([lefts[x], tops[y], lefts[x] + width, tops[y] + _HEIGHT]), costs[y, x]


def _overlap(starts: Floats, length: float, spans: Floats) -> Floats:
    """(starts, spans), in staff spaces."""
    ends = np.minimum(starts[:, None] + length, spans[:, 1])
    shared: Floats = np.maximum(ends - np.maximum(starts[:, None], spans[:, 0]), 0) / SPACE
    return shared


def _crossing(places: Floats, note: Box, signs: Floats) -> Floats:
    """For each place, the cost of the other signs that its line to the note runs through."""
    own = np.array([note]) + _ROOM * np.array([-1, -1, 1, 1])
    middle = (own[0, :2] + own[0, 2:]) / 2
    away = (places[:, :2] + places[:, 2:]) / 2 - middle
    x, y = (middle + away[:, None] * _ALONG_LINE[:, None]).T[..., None]
    on_sign, on_note = (
        ((x > left) & (x < right) & (y > top) & (y < bottom)).any(axis=2)
        for left, top, right, bottom in (signs.T, own.T)
    )
    costs: Floats = _CROSSED_SIGN * np.hypot(*away.T) / SPACE * (on_sign & ~on_note).mean(axis=0)
    return costs


def _obstacles(ink: Ink) -> tuple[Floats, Floats]:
    """Boxes (n, 4) and the price of hiding each."""
    room = _ROOM
    signs = [glyph_box(glyph) for glyph in ink.glyphs]
    for text in ink.texts:
        width, size = lettering.width(text.runs), max(run.size for run in text.runs)
        left = text.x - text.anchor * width
        signs.append(Box(left, text.y - 0.7 * size, left + width, text.y))
    straight = [
        Box(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))
        for lines in ink.lines.values()
        for x1, y1, x2, y2 in lines
        if x1 == x2 or y1 == y2
    ]
    beams, curves = (
        [bounds(shape.outline) for shape in ink.shapes if curved == (shape.outline[-1][0] != "Z")]
        for curved in (False, True)
    )
    dots = [box for box in beams if max(box.right - box.left, box.bottom - box.top) < SPACE]
    signs += [Box(a - room, b - room, c + room, d + room) for a, b, c, d in dots]
    groups = (signs, _HIDDEN_SIGN), (straight + beams, _HIDDEN_LINE), (curves, _HIDDEN_CURVE)
    boxes = np.array([box for group, _ in groups for box in group]).reshape(-1, 4)
    prices = np.array([price for group, price in groups for _ in group])
    return boxes + np.array([-room, -room, room, room]), prices
