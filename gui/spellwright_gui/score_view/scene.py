"""The laid-out pages: paints them, and finds the notes and labels on them."""

import math
import time
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from spellwright.marking.summary import is_of_numeral
from spellwright.model.findings import Finding
from spellwright_gui.engraving import colours, lettering, painting
from spellwright_gui.engraving.annotations import (
    labels,
    mark_shapes,
    numerals,
    texts,
    typed_numerals,
    voice_leading,
)
from spellwright_gui.engraving.annotations.mark_shapes import QUIET, around
from spellwright_gui.engraving.outlines import note_box
from spellwright_gui.engraving.pages import A4
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE, System
from spellwright_gui.score_view.scrolling import Line, PageLayout

_WIDTH, _HEIGHT = 1600, 800
_OVERHANG = max(labels.OVERHANG, mark_shapes.REACH)
_SPARE_BYTES = 32 << 20
_SECONDS_PER_PAINT = 0.02
_CLICK_SPACES = 1.4
_LEAST_CLICK_PIXELS = 7
_RADIUS = 0.9 * SPACE
_MOST_OUTLINED = 16
"""In one system. A longer passage is only tinted, which is quieter and much quicker."""


class Tiles:
    """Pictures of what is in view, and a little of what was, cut up so that zoom costs little."""

    def __init__(self) -> None:
        self.ink = lru_cache(maxsize=64)(System.ink)
        self._images: OrderedDict[object, QImage] = OrderedDict()
        self._bytes = 0

    def clear(self) -> None:
        self.ink.cache_clear()
        self._images.clear()
        self._bytes = 0

    def draw(
        self, painter: QPainter, lines: list[Line], area: QRectF, sheet: Sheet, dark: bool
    ) -> bool:
        """Returns False if time ran out, and some tiles are left for another call."""
        deadline, whole, in_use = time.perf_counter() + _SECONDS_PER_PAINT, True, 0
        ratio = painter.device().devicePixelRatioF()
        for line in lines:
            findings = _findings(sheet, line.system.measures)
            # On whole pixels, so that a tile is never resampled and serves wherever it lies.
            origin = (line.origin * ratio).toPoint()
            scale = line.scale * ratio
            for rect in _cut(line.system, sheet, scale):
                corner = QPointF(origin + rect.topLeft()) / ratio
                if not QRectF(corner, rect.size().toSizeF() / ratio).intersects(area):
                    continue
                key = (line.system, scale, ratio, rect.x(), rect.y(), dark, findings)
                if key not in self._images:
                    if time.perf_counter() > deadline:
                        whole = False
                        continue
                    image = self._images[key] = self._tile(line.system, scale, rect, sheet, dark)
                    image.setDevicePixelRatio(ratio)
                    self._bytes += image.sizeInBytes()
                self._images.move_to_end(key)
                in_use += self._images[key].sizeInBytes()
                painter.drawImage(corner, self._images[key])
        while self._bytes > in_use + _SPARE_BYTES:
            self._bytes -= self._images.popitem(last=False)[1].sizeInBytes()
        return whole

    def _tile(self, system: System, scale: float, rect: QRect, sheet: Sheet, dark: bool) -> QImage:
        image = QImage(rect.size(), QImage.Format.Format_ARGB32_Premultiplied)
        image.fill(Qt.GlobalColor.transparent)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(-rect.topLeft())
            painter.scale(scale, scale)
            ink = self.ink(system)
            painting.draw_system(painter, system, ink, sheet, dark, 1 / scale, mends=False)
        return image


def _findings(sheet: Sheet, measures: range) -> object:
    """All that a sheet adds to the ink of these measures."""
    own = sheet.rows(measures)
    rows = [*own, *sheet.missing_in(measures)]
    chords = sheet.numerals_in(measures)
    return (
        tuple(map(sheet.marks.get, rows)),
        tuple(map(sheet.tags.get, rows)),
        tuple((row, role) for row, role in sheet.roles.items() if row in own),
        sheet.texts_in(measures),
        sheet.advice_in(measures),
        sheet.numeral_marks_in(measures),
        sheet.sets_ours_apart,
        sheet.home,
        sheet.reaches_in(measures),
        sheet.numerals[max(chords.start - 1, 0) : chords.stop],
        sheet.key_labels[max(measures.start - 1, 0) : measures.stop + 1],
        sheet.pinned_measures.intersection((*measures, measures.stop)),
    )


def _cut(system: System, sheet: Sheet, scale: float) -> list[QRect]:
    box = system.box._replace(top=texts.top(system, sheet))
    box = box._replace(bottom=numerals.bottom(system, sheet))
    left, top = (math.floor((side - _OVERHANG) * scale) for side in box[:2])
    right, bottom = (math.ceil((side + _OVERHANG) * scale) for side in box[2:])
    return [
        QRect(x, y, min(_WIDTH, right - x), min(_HEIGHT, bottom - y))
        for y in range(top, bottom, _HEIGHT)
        for x in range(left, right, _WIDTH)
    ]


@dataclass(frozen=True)
class Highlights:
    """What is selected, and what is sounding."""

    selected: frozenset[int] = frozenset()
    measure: int | None = None
    playing: frozenset[int] = frozenset()
    numeral: int | None = None
    finding: Finding | None = None


@contextmanager
def _on(painter: QPainter, line: Line) -> Iterator[None]:
    painter.save()
    painter.translate(line.origin)
    painter.scale(line.scale, line.scale)
    yield
    painter.restore()


@dataclass(frozen=True)
class Scene:
    """Positions are the layout's."""

    sheet: Sheet
    layout: PageLayout
    tiles: Tiles

    def note_rect(self, row: int) -> QRectF | None:
        line = self.layout.line_of(int(self.sheet.score.notes.measure[row]))
        head = line and self.tiles.ink(line.system).heads.get(row)
        return line.map(head) if line and head else None

    def label_rect(self, measure: int) -> QRectF | None:
        line = self.layout.line_of(measure)
        return dict(self._labels(line)).get(measure) if line else None

    def note_at(self, point: QPointF) -> int | None:
        """The nearest notehead, since one is a small thing to hit."""
        near = []
        for line in self._lines_near(point):
            reach = max(_CLICK_SPACES * SPACE * line.scale, _LEAST_CLICK_PIXELS)
            for row, rect in self._heads(line):
                away = rect.center() - point
                if (squared := QPointF.dotProduct(away, away)) <= reach**2:
                    near.append((squared, row))
        return min(near)[1] if near else None

    def label_at(self, point: QPointF) -> int | None:
        found = (label for line in self._lines_near(point) for label in self._labels(line))
        return next((measure for measure, rect in found if rect.contains(point)), None)

    def numeral_rect(self, number: int) -> QRectF | None:
        onsets = self.sheet.score.notes.measures.onset
        line = self.layout.line_of(
            int(onsets.searchsorted(self.sheet.numerals[number].onset, "right")) - 1
        )
        return dict(self._numerals(line)).get(number) if line else None

    def numeral_at(self, point: QPointF) -> int | None:
        lines = (
            line
            for line in self._lines_near(point)
            if point.y() > line.map(line.system.box).bottom()
        )
        found = (numeral for line in lines for numeral in self._numerals(line))
        return next((number for number, rect in found if rect.contains(point)), None)

    def marked_numerals(self, lines: list[Line]) -> Iterator[tuple[float, QRectF]]:
        """The score's own, by their onsets."""
        for line in lines if self.sheet.numeral_marks else ():
            for each in typed_numerals.of(line.system, self.tiles.ink(line.system), self.sheet):
                if each.numeral.mark:
                    yield each.numeral.mark.onset, line.map(each.box).adjusted(-3, 0, 3, 0)

    def marked_numeral_at(self, point: QPointF) -> float | None:
        found = self.marked_numerals(self._lines_near(point))
        return next((onset for onset, rect in found if rect.contains(point)), None)

    def texts_on(self, lines: list[Line]) -> Iterator[tuple[float, QRectF]]:
        """The teacher's own, by their onsets."""
        for line in lines if self.sheet.texts else ():
            for each in texts.of(line.system, self.tiles.ink(line.system), self.sheet):
                yield each.onset, line.map(each.box)

    def text_at(self, point: QPointF) -> float | None:
        found = self.texts_on(self._lines_near(point))
        return next((onset for onset, rect in found if rect.contains(point)), None)

    def notes_in(self, area: QRectF) -> list[int]:
        heads = (head for line in self.layout.lines_in(area) for head in self._heads(line))
        return sorted(row for row, rect in heads if area.contains(rect.center()))

    def draw(self, painter: QPainter, area: QRectF, highlights: Highlights, dark: bool) -> bool:
        """Returns False if some of the music is left for another call."""
        palette = colours.of_page(dark)
        for page, rect in self.layout.pages_in(area):
            painter.fillRect(rect.adjusted(-1, -1, 1, 2), QColor(palette.edge))
            painter.fillRect(rect, QColor(palette.paper))
            painter.save()
            painter.translate(rect.topLeft())
            painter.scale(self.layout.scale, self.layout.scale)
            painter.setPen(QColor(palette.ink))
            painting.draw_heading(painter, self.sheet.score, page, A4)
            painter.restore()
        lines = self.layout.lines_in(area)
        for line in lines:
            with _on(painter, line):
                self._draw_highlights(painter, line, highlights, palette)
        whole = self.tiles.draw(painter, lines, area, self.sheet, dark)
        for line in lines:
            with _on(painter, line):
                self._ink_selection(painter, line, highlights, palette)
                if highlights.finding:
                    self._draw_finding(painter, line.system, highlights.finding, dark)
        return whole

    def _draw_finding(
        self, painter: QPainter, system: System, finding: Finding, dark: bool
    ) -> None:
        """Its mend, and which lines or which numeral are its own."""
        ink, advice = self.tiles.ink(system), self.sheet.advice.get(finding)
        if is_of_numeral(finding):
            painter.setPen(QPen(QColor(colours.of_page(dark).selection), 0.18 * SPACE))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for each in typed_numerals.of(system, ink, self.sheet):
                if each.numeral.mark and each.numeral.mark.onset == finding.onset:
                    painter.drawRoundedRect(around(each.written), _RADIUS, _RADIUS)
        elif advice and advice in self.sheet.advice_in(system.measures):
            placed = next(
                p for p in voice_leading.of(system, ink, self.sheet) if p.advice == advice
            )
            voice_leading.draw_lines(painter, placed, dark, bold=True)
            voice_leading.draw_mend(painter, placed, ink, self.sheet, dark)

    def _ink_selection(
        self, painter: QPainter, line: Line, highlights: Highlights, palette: colours.Colours
    ) -> None:
        """In a chord, the highlight takes in more notes than the one that is meant."""
        measures = line.system.measures
        rows = chain(self.sheet.rows(measures), self.sheet.missing_in(measures))
        selected = highlights.selected.intersection(rows)
        if 0 < len(selected) <= _MOST_OUTLINED:
            ink = self.tiles.ink(line.system)
            plain = (row for row in selected if self.sheet.marks.get(row) in (None, *QUIET))
            glyphs = (ink.glyphs[at] for row in plain for at in ink.note_glyphs.get(row, []))
            painter.setPen(QColor(palette.selection))
            lettering.draw_glyphs(painter, glyphs)
            # A marked note has a tint already, and gets an outline over that of its mark.
            painter.setPen(QPen(QColor(palette.selection), 0.18 * SPACE))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for row in selected & self.sheet.marks.keys() & ink.heads.keys():
                painter.drawRoundedRect(around(note_box(ink, row)), _RADIUS, _RADIUS)

    def _draw_highlights(
        self, painter: QPainter, line: Line, highlights: Highlights, palette: colours.Colours
    ) -> None:
        system, selection = line.system, QColor(palette.selection)
        if highlights.measure is not None and highlights.measure in system.measures:
            box = system.measure_box(highlights.measure)._replace(top=labels.top(system))
            painter.fillRect(around(box, 0), colours.faded(selection, 0.1))
        if highlights.numeral is not None and highlights.numeral in self.sheet.numerals_in(
            system.measures
        ):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colours.faded(selection, 0.16))
            area = QRectF()
            for each in numerals.of(system, self.tiles.ink(system), self.sheet):
                if each.number == highlights.numeral:
                    area |= around(each.box, 0).adjusted(-SPACE / 2, 0, SPACE / 2, 0)
            painter.drawRoundedRect(area, SPACE / 2, SPACE / 2)
        rows = self.sheet.rows(system.measures)
        if highlights.selected.isdisjoint(rows) and highlights.playing.isdisjoint(rows):
            return
        ink = self.tiles.ink(system)
        heads = ink.heads
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(palette.playing))
        for row in heads.keys() & highlights.playing:
            painter.drawEllipse(around(heads[row], 0.8 * SPACE))
        selected = heads.keys() & highlights.selected
        if len(selected) > _MOST_OUTLINED:
            painter.setBrush(colours.faded(selection, 0.22))
            painter.drawRects([around(heads[row], 0.35 * SPACE) for row in selected])
            return
        painter.setBrush(colours.faded(selection, 0.26))
        for row in selected - self.sheet.marks.keys():
            painter.drawRoundedRect(around(note_box(ink, row)), _RADIUS, _RADIUS)

    def _lines_near(self, point: QPointF) -> list[Line]:
        reach = QPointF(_LEAST_CLICK_PIXELS, _LEAST_CLICK_PIXELS)
        return self.layout.lines_in(QRectF(point - reach, point + reach))

    def _heads(self, line: Line) -> Iterator[tuple[int, QRectF]]:
        heads, count = self.tiles.ink(line.system).heads, len(self.sheet.score.notes)
        return ((row, line.map(box)) for row, box in heads.items() if row < count)

    def _labels(self, line: Line) -> Iterator[tuple[int, QRectF]]:
        placed = labels.of(line.system, self.tiles.ink(line.system), self.sheet)
        return ((each.measure, line.map(each.box)) for each in placed)

    def _numerals(self, line: Line) -> Iterator[tuple[int, QRectF]]:
        placed = numerals.of(line.system, self.tiles.ink(line.system), self.sheet)
        return ((each.number, line.map(each.box).adjusted(-3, 0, 3, 0)) for each in placed)
