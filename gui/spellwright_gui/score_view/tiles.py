"""Pictures of the systems on screen, cut into tiles so that a high zoom costs little memory."""

import math
import time
from collections import OrderedDict
from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from spellwright_gui.engraving import painting
from spellwright_gui.engraving.annotations import labels, mark_shapes, numerals
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import System
from spellwright_gui.score_view.page_layout import Line

_WIDTH, _HEIGHT = 1600, 800
_OVERHANG = max(labels.OVERHANG, mark_shapes.REACH)
_SPARE_BYTES = 32 << 20
_SECONDS_PER_PAINT = 0.02


class Tiles:
    """Keeps what is in view, and a little of what was."""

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
            painting.draw_system(painter, system, self.ink(system), sheet, dark, 1 / scale)
        return image


def _findings(sheet: Sheet, measures: range) -> object:
    """All that a sheet adds to the ink of these measures."""
    rows = [*sheet.rows(measures), *sheet.missing_in(measures)]
    chords = sheet.numerals_in(measures)
    return (
        tuple(map(sheet.marks.get, rows)),
        tuple(map(sheet.tags.get, rows)),
        sheet.home,
        sheet.reaches_in(measures),
        sheet.numerals[max(chords.start - 1, 0) : chords.stop],
        sheet.key_labels[max(measures.start - 1, 0) : measures.stop + 1],
        sheet.pinned_measures.intersection((*measures, measures.stop)),
    )


def _cut(system: System, sheet: Sheet, scale: float) -> list[QRect]:
    box = system.box._replace(top=min(system.box.top, labels.top(system)))
    box = box._replace(bottom=numerals.bottom(system, sheet))
    left, top = (math.floor((side - _OVERHANG) * scale) for side in box[:2])
    right, bottom = (math.ceil((side + _OVERHANG) * scale) for side in box[2:])
    return [
        QRect(x, y, min(_WIDTH, right - x), min(_HEIGHT, bottom - y))
        for y in range(top, bottom, _HEIGHT)
        for x in range(left, right, _WIDTH)
    ]
