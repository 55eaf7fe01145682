"""Lines along the voices that break a rule, arrows, and the small notes of a mend."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from spellwright.model.marks import Mark
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.annotations import mark_shapes
from spellwright_gui.engraving.outlines import (
    ACCIDENTALS,
    BLACK_NOTEHEAD,
    glyph_box,
    glyph_metrics,
    note_box,
)
from spellwright_gui.engraving.sheet import Advice, Ghost, Motion, Sheet
from spellwright_gui.engraving.system import SPACE, Box, Glyph, Ink, System, union

_GLYPH_SCALE = 0.88 * 4 * SPACE / 1000
_LEDGER_REACH, _LEDGER_THICKNESS = 0.3 * SPACE, 0.13 * SPACE
_ACCIDENTAL_GAP = 0.2 * SPACE
_THICKNESS = 0.2 * SPACE
_CLEAR = 0.2 * SPACE
"""Between a line's end, or a small note, and other ink."""
_ASIDE = tuple(each * SPACE for each in (0.75, 0.45, 1.2, 1.7))
"""From a written note to a small one: the first that is free."""
_STUB = 3 * SPACE
"""What is drawn on the next system of a line that crosses the break."""
_ARROWHEAD, _ARROWHEAD_DEGREES = 0.9 * SPACE, 24
_MARKED_STEPS = 2
"""So far above and below a note reaches its mark."""
_BETWEEN_STAVES = 1.6 * SPACE
_TOUCHING = 0.12 * SPACE
"""Noteheads a third apart touch, and hide nothing of each other."""


class SmallNote(NamedTuple):
    """A ghost, placed."""

    ghost: Ghost
    glyphs: list[Glyph]
    ledgers: list[QLineF]
    head: Box
    box: Box
    """With its accidental."""
    legible: bool


class Stroke(NamedTuple):
    """A line, placed. An arrow that ends in this system has the note that it points to."""

    line: QLineF
    goal: SmallNote | None


class PlacedAdvice(NamedTuple):
    """What one finding draws in one system."""

    advice: Advice
    strokes: list[Stroke]
    mend: list[SmallNote]
    fits: bool
    """Whether the mend is clear of the music, and of the chords that earlier mends change."""

    @property
    def boxes(self) -> Iterator[Box]:
        """What a tag should leave free."""
        yield from (each.box for each in self.mend)
        for line, goal in self.strokes:
            (left, right), (top, bottom) = (
                sorted(ends) for ends in ((line.x1(), line.x2()), (line.y1(), line.y2()))
            )
            yield Box(left, top, right, bottom)
            yield from [goal.box] if goal else []


def of(system: System, ink: Ink, sheet: Sheet) -> list[PlacedAdvice]:
    here = sheet.advice_in(system.measures)
    if not here:
        return []
    room, onsets = _Room(system, ink, sheet), sheet.score.notes.onset
    placed, mended = [], dict[float, tuple[Ghost, ...]]()
    for advice in here:
        strokes = [stroke for each in advice.motions if (stroke := room.stroke(each))]
        goals = {goal.ghost: goal for _, goal in strokes if goal}
        mend = [
            goals.get(each) or room.beside(each) for each in advice.mend if each.row in ink.heads
        ]
        # Each mend is right alone. Two in one chord might spoil it.
        chords = [float(onsets[each.row]) for each in advice.mend]
        fits = advice.mark is Mark.MISTAKE and all(each.legible for each in mend)
        # Nor should a mend give another answer than the arrow beside it.
        fits = fits and all(each.goal in (None, *advice.mend) for each in advice.motions)
        if fits := fits and all(mended.get(each, advice.mend) == advice.mend for each in chords):
            mended |= dict.fromkeys(chords, advice.mend)
        placed.append(PlacedAdvice(advice, strokes, mend, fits))
    return placed


def draw_lines(painter: QPainter, placed: PlacedAdvice, dark: bool, bold: bool = False) -> None:
    """A doubt's are dashed."""
    colour = colours.of_mark(placed.advice.mark, dark)
    for line, goal in placed.strokes:
        pen = QPen(colour, _THICKNESS * (1.5 if bold else 1), c=Qt.PenCapStyle.FlatCap)
        if placed.advice.mark is Mark.DOUBT:
            pen.setDashPattern([2.5, 1.5])
        painter.setPen(pen)
        if goal is None:
            painter.drawLine(line)
            continue
        barbs = [
            QLineF.fromPolar(_ARROWHEAD, line.angle() + 180 + turn).translated(line.p2()).p2()
            for turn in (-_ARROWHEAD_DEGREES, _ARROWHEAD_DEGREES)
        ]
        painter.drawLine(QLineF(line.p1(), (barbs[0] + barbs[1]) / 2))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon(QPolygonF([line.p2(), *barbs]))
        if goal.ghost in placed.advice.mend or not placed.advice.mend:  # Never two answers.
            _draw_note(painter, goal, colours.of_mark(Mark.MENDED, dark))


def draw_mend(painter: QPainter, placed: PlacedAdvice, ink: Ink, sheet: Sheet, dark: bool) -> None:
    """A written note is joined to the small one that replaces it, and struck out if unmarked."""
    green, pointed_to = colours.of_mark(Mark.MENDED, dark), [goal for _, goal in placed.strokes]
    for note in placed.mend:
        old = ink.heads[note.ghost.row]
        if note.ghost.row not in sheet.marks:
            painter.setPen(QPen(green, _THICKNESS, c=Qt.PenCapStyle.RoundCap))
            around = mark_shapes.around(old, _CLEAR)
            painter.drawLine(QLineF(around.topLeft(), around.bottomRight()))
        if abs(note.ghost.steps) > 1 and note not in pointed_to:
            painter.setPen(QPen(green, _LEDGER_THICKNESS, Qt.PenStyle.DotLine))
            side = old.right if note.head.left > old.left else old.left
            painter.drawLine(QLineF(QPointF(side, _middle(old).y()), _middle(note.head)))
        _draw_note(painter, note, green)


def _draw_note(painter: QPainter, note: SmallNote, colour: QColor) -> None:
    painter.setPen(QPen(colour, _LEDGER_THICKNESS))
    painter.drawLines(note.ledgers)
    lettering.draw_glyphs(painter, note.glyphs)


class _Room:
    """One system, and the small notes that it has been given so far."""

    def __init__(self, system: System, ink: Ink, sheet: Sheet) -> None:
        self._system, self._ink, self._notes = system, ink, sheet.score.notes
        self._taken = [glyph_box(glyph) for glyph in ink.glyphs]
        straight = [line for lines in ink.lines.values() for line in lines]
        self._upright = [Box(a, min(b, d), c, max(b, d)) for a, b, c, d in straight if a == c]
        self._staves = _staves(straight, system)
        self._placed: dict[Ghost, SmallNote] = {}

    def stroke(self, motion: Motion) -> Stroke | None:
        """Across a break it runs to the end of one system, and comes in again on the next."""
        heads, rise = self._ink.heads, motion.steps * SPACE / 2
        goal = end = None
        if motion.end in heads:
            goal = motion.goal and self._pointed_to(motion.goal)
            box = goal.box if goal else note_box(self._ink, motion.end)
            end = QPointF(box.left - _CLEAR, _middle(goal.head if goal else heads[motion.end]).y())
        if motion.start in heads:
            start = QPointF(heads[motion.start].right + _CLEAR, _middle(heads[motion.start]).y())
            beyond = QPointF(self._system.staves.right + SPACE, start.y() - rise / 2)
            return Stroke(QLineF(start, beyond if end is None else end), goal)
        return None if end is None else Stroke(QLineF(end + QPointF(-_STUB, rise / 2), end), goal)

    def beside(self, ghost: Ghost) -> SmallNote:
        """After its note, and where the music is too close for that, in its chord or before it."""
        after, within, before = self._places(ghost)
        return self._first_free(ghost, [*after, *within, before[0]])

    def _pointed_to(self, ghost: Ghost) -> SmallNote:
        """In its chord, or else before it, where the arrow comes from."""
        _, within, before = self._places(ghost)
        return self._first_free(ghost, [*within, *before])

    def _places(self, ghost: Ghost) -> tuple[list[float], list[float], list[float]]:
        head, left = self._ink.heads[ghost.row], note_box(self._ink, ghost.row).left
        box = self._small(ghost, 0).box
        return (
            [head.right + gap - box.left for gap in _ASIDE],
            [(head.left + head.right - box.right) / 2] * (abs(ghost.steps) > _MARKED_STEPS),
            [left - gap - box.right for gap in _ASIDE],
        )

    def _first_free(self, ghost: Ghost, lefts: list[float]) -> SmallNote:
        """It may touch the stem of its own chord, as a real note would."""
        if ghost not in self._placed:
            own = self._ink.heads[ghost.row]
            stems = [box for box in self._upright if not own.left <= box.left <= own.right]
            taken, notes = self._taken + stems, [self._small(ghost, left) for left in lefts]
            free = (each for each in notes if not any(_overlap(each.box, box) for box in taken))
            self._placed[ghost] = next(free, notes[0]._replace(legible=False))
            self._taken.append(self._placed[ghost].box)
        return self._placed[ghost]

    def _small(self, ghost: Ghost, left: float) -> SmallNote:
        written, staff = _middle(self._ink.heads[ghost.row]).y(), self._notes.staff[ghost.row]
        lines = self._staves[min(staff, len(self._staves) - 1)]
        space = lines[1] - lines[0] if len(lines) > 1 else SPACE
        y = lines[0] + (round(2 * (written - lines[0]) / space) - ghost.steps) * space / 2
        glyphs = [Glyph(BLACK_NOTEHEAD, left, y, _GLYPH_SCALE)]
        if ghost.accidental in ACCIDENTALS:
            code = ACCIDENTALS[ghost.accidental]
            width = glyph_metrics()[code].box.right * _GLYPH_SCALE
            glyphs.append(Glyph(code, left - width - _ACCIDENTAL_GAP, y, _GLYPH_SCALE))
        head = glyph_box(glyphs[0])
        edge, away = (lines[0], -space) if y < lines[0] else (lines[-1], space)
        ledgers = [
            QLineF(head.left - _LEDGER_REACH, at, head.right + _LEDGER_REACH, at)
            for count in range(1, math.floor((y - edge) / away + 0.25) + 1)
            for at in [edge + count * away]
        ]
        box = union([glyph_box(each) for each in glyphs])
        return SmallNote(ghost, glyphs, ledgers, head, box, True)


def _staves(straight: list[tuple[float, ...]], system: System) -> list[list[float]]:
    """The heights of each staff's lines, which alone run from one barline to the next."""
    spans = set(zip(system.edges, system.edges[1:], strict=False))
    staves: list[list[float]] = []
    for y in sorted({b for a, b, c, d in straight if b == d and (a, c) in spans}):
        if not staves or y - staves[-1][-1] > _BETWEEN_STAVES:
            staves.append([])
        staves[-1].append(y)
    return staves or [[system.staves.top, system.staves.top + SPACE]]


def _middle(box: Box) -> QPointF:
    return QPointF(box.left + box.right, box.top + box.bottom) / 2


def _overlap(one: Box, other: Box) -> bool:
    across = min(one.right, other.right) - max(one.left, other.left)
    down = min(one.bottom, other.bottom) - max(one.top, other.top)
    return across > -_CLEAR / 2 and down > _TOUCHING
