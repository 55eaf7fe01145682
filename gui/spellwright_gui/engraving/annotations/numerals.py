"""Roman numerals, in a band of their own below a system's lowest ink.

They keep to one line, on which each new key is named. A pivot chord has its reading in the old key
above it, in one frame with the new, and cadences are named underneath. Where they might be
taken for the score's own, they are grey, on a ground with a caption.
"""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from spellwright.base.sentences import say
from spellwright.model.marks import Mark
from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.annotations import figures, typed_numerals
from spellwright_gui.engraving.annotations.labels import OVERHANG
from spellwright_gui.engraving.annotations.spacing import Columns, Wish, spaced
from spellwright_gui.engraving.annotations.typed_numerals import BASELINE, HALF_NOTEHEAD, LINE, SIZE
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE, Box, Ink, Run, System, Text

_CADENCE_SIZE = 1.8 * SPACE
_CAPTION_SIZE, _CAPTION_LINE = 1.6 * SPACE, 2.5 * SPACE
_PIVOT_SCALE = 0.85
_MARGIN = 0.5 * SPACE
"""Before a key's name and inside a pivot's frame, so that neither joins the last numeral."""
_KEY_GAP = 0.5 * SPACE


class PlacedNumeral(NamedTuple):
    """A numeral on its line, after the name of its key if that is printed."""

    number: int
    """Its index in the sheet's numerals."""
    key: str
    text: str
    box: Box
    baseline: float
    size: float


class _Entry(NamedTuple):
    number: int
    key: str
    text: str


def bottom(system: System, sheet: Sheet) -> float:
    """Of the band, which may be empty. Nothing is measured for this."""
    lines = max(map(len, _stacks(system, sheet)), default=0)
    cadences = any(sheet.numerals[at].cadence for at in sheet.numerals_in(system.measures))
    return _top(system, sheet) + lines * LINE + cadences * 1.4 * _CADENCE_SIZE


def of(system: System, ink: Ink, sheet: Sheet) -> list[PlacedNumeral]:
    """Each stands under its chord if it can. In a crowded line they shrink and move aside."""
    stacks = _stacks(system, sheet)
    if not stacks:
        return []
    columns, lines, placed = Columns(system, ink, sheet), max(map(len, stacks)), []
    floor = _top(system, sheet)
    reaches = [[_reach(entry, len(stack) > 1) for entry in stack] for stack in stacks]
    wishes = [
        Wish(
            columns.note_at(sheet.numerals[stack[0].number].onset) + HALF_NOTEHEAD,
            max(before for before, _ in reach) + _MARGIN * bool(stack[-1].key),
            max(after for _, after in reach) + _MARGIN * (len(stack) > 1),
        )
        for stack, reach in zip(stacks, reaches, strict=True)
    ]
    spots = spaced(wishes, -OVERHANG, system.staves.right + SPACE)
    for stack, reach, wish, (left, _, scale) in zip(stacks, reaches, wishes, spots, strict=True):
        x, size = left + wish.before * scale, scale * SIZE * _share(len(stack) > 1)
        for line, (entry, (before, after)) in enumerate(zip(stack, reach, strict=True)):
            top = floor + (lines - len(stack) + line) * LINE
            box = Box(x - before * scale, top, x + after * scale, top + LINE)
            placed.append(PlacedNumeral(*entry, box, top + BASELINE, size))
    return placed


def draw(painter: QPainter, system: System, ink: Ink, sheet: Sheet, dark: bool = False) -> None:
    """A numeral that the user has overruled has the colour of a correction, and is underlined."""
    placed, palette = of(system, ink, sheet), colours.of_page(dark)
    if placed and sheet.sets_ours_apart:
        _draw_ground(painter, system, sheet, QColor(palette.quiet))
    boxes: dict[int, list[Box]] = {}
    for each in placed:
        numeral = sheet.numerals[each.number]
        painter.setPen(QColor(palette.quiet if sheet.sets_ours_apart else palette.ink))
        left = each.box.left + _key_width(each.key) * each.size / SIZE
        if each.key:
            run = Run(f"{each.key}:", each.size, bold=True)
            lettering.draw_text(painter, Text(each.box.left, each.baseline, 0.0, [run]))
        if numeral.overruled and each.text == numeral.text:
            painter.setPen(QPen(colours.of_mark(Mark.CORRECTED, dark), 0.1 * SPACE))
            y = each.baseline + 0.3 * each.size
            painter.drawLine(QLineF(left, y, each.box.right, y))
        figures.draw(painter, figures.lettered(each.text), left, each.baseline, each.size)
        boxes.setdefault(each.number, []).append(each.box)
    painter.setPen(QPen(QColor(palette.quiet), 0.09 * SPACE))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for upper, lower in (both for both in boxes.values() if len(both) == 2):
        left, right = min(upper.left, lower.left) - _MARGIN, max(upper.right, lower.right) + _MARGIN
        frame = QRectF(left, upper.top + _MARGIN / 2, right - left, 2 * LINE - _MARGIN / 2)
        painter.drawRoundedRect(frame, _MARGIN, _MARGIN)
    if placed:
        _draw_cadences(painter, system, ink, sheet, max(each.box.bottom for each in placed), dark)


def _draw_cadences(
    painter: QPainter, system: System, ink: Ink, sheet: Sheet, top: float, dark: bool
) -> None:
    quiet, own = QColor(colours.of_page(dark).quiet), colours.of_mark(Mark.CORRECTED, dark)
    columns = Columns(system, ink, sheet)
    closing = [sheet.numerals[at] for at in sheet.numerals_in(system.measures)]
    closing = [numeral for numeral in closing if numeral.cadence]
    runs = [Run(numeral.cadence, _CADENCE_SIZE, italic=True) for numeral in closing]
    halves = [lettering.width([run]) / 2 for run in runs]
    wishes = [
        Wish(columns.note_at(numeral.onset) + HALF_NOTEHEAD, half, half + SPACE)
        for numeral, half in zip(closing, halves, strict=True)
    ]
    spots = spaced(wishes, 0.0, system.staves.right + SPACE, leeway=8 * SPACE)
    for numeral, run, (left, _, scale) in zip(closing, runs, spots, strict=True):
        painter.setPen(own if numeral.own_cadence else quiet)
        text = Text(left, top + _CADENCE_SIZE, 0.0, [run._replace(size=run.size * scale)])
        lettering.draw_text(painter, text)


def _top(system: System, sheet: Sheet) -> float:
    """Of the first line of numerals, under the caption if there is one."""
    captioned = sheet.sets_ours_apart and bool(sheet.numerals_in(system.measures))
    return typed_numerals.floor(system, sheet) + captioned * _CAPTION_LINE


def _draw_ground(painter: QPainter, system: System, sheet: Sheet, quiet: QColor) -> None:
    left, right = system.staves.left, system.staves.right + SPACE
    top = typed_numerals.floor(system, sheet) + _MARGIN
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colours.faded(quiet, 0.09))
    area = QRectF(left, top, right - left, bottom(system, sheet) - top)
    painter.drawRoundedRect(area, _MARGIN, _MARGIN)
    caption = Run(say("our-numerals", "Spellwright’s analysis"), _CAPTION_SIZE, italic=True)
    painter.setPen(quiet)
    lettering.draw_text(painter, Text(left + _MARGIN, top + _CAPTION_SIZE, 0.0, [caption]))


def _stacks(system: System, sheet: Sheet) -> list[list[_Entry]]:
    """Each chord's readings, from the top down. Every system starts by naming its key."""
    stacks, key = [], ""
    for number in sheet.numerals_in(system.measures):
        numeral, stack = sheet.numerals[number], []
        if not numeral.text:
            continue
        if numeral.pivot and number and sheet.numerals[number - 1].text:
            stack.append(_Entry(number, sheet.numerals[number - 1].key, numeral.pivot))
        stacks.append([*stack, _Entry(number, numeral.key * (numeral.key != key), numeral.text)])
        key = numeral.key
    return stacks


def _share(pivot: bool) -> float:
    return _PIVOT_SCALE if pivot else 1.0


def _reach(entry: _Entry, pivot: bool) -> tuple[float, float]:
    """To the left and right of the notehead, under which the Roman part is centred."""
    numeral = figures.lettered(entry.text)
    roman = lettering.width(numeral.pieces[0].runs) if numeral.pieces else 0.0
    before = min(roman * SIZE / 2, 1.2 * SPACE)
    after = numeral.width * SIZE - before
    return (_key_width(entry.key) + before) * _share(pivot), after * _share(pivot)


def _key_width(key: str) -> float:
    return lettering.width([Run(f"{key}:", SIZE, bold=True)]) + _KEY_GAP if key else 0.0
