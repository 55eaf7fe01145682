"""Pictures of the systems on screen, cut into tiles so that a high zoom costs little memory."""

import math
import time
from collections import OrderedDict
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from spellwright_gui.engraving import mark_shapes, painting
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import Box, System
from spellwright_gui.score_view.desk import Line

_WIDTH, _HEIGHT = 2048, 1024
_LEAST_BYTES = 32 << 20
_SECONDS_PER_PAINT = 0.02


class Tiles:
    """Keeps about three windows' worth, and drops what was used longest ago."""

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
        deadline, whole = time.perf_counter() + _SECONDS_PER_PAINT, True
        device = painter.device()
        ratio = device.devicePixelRatioF()
        for line in lines:
            measures = line.system.measures
            rows = np.searchsorted(sheet.score.notes.measure, (measures.start, measures.stop))
            marks = tuple(map(sheet.marks.get, range(*rows)))
            # On whole pixels, so that a tile is never resampled and serves wherever it lies.
            origin = (line.origin * ratio).toPoint()
            scale = line.scale * ratio
            for rect in _cut(line.system.box, scale):
                corner = QPointF(origin + rect.topLeft()) / ratio
                if not QRectF(corner, rect.size().toSizeF() / ratio).intersects(area):
                    continue
                key = (line.system, scale, ratio, rect.x(), rect.y(), dark, marks)
                if key not in self._images:
                    if time.perf_counter() > deadline:
                        whole = False
                        continue
                    image = self._images[key] = self._tile(line.system, scale, rect, sheet, dark)
                    image.setDevicePixelRatio(ratio)
                    self._bytes += image.sizeInBytes()
                self._images.move_to_end(key)
                painter.drawImage(corner, self._images[key])
        window = (device.width() * ratio + _WIDTH) * (device.height() * ratio + _HEIGHT) * 4
        while self._bytes > max(_LEAST_BYTES, 2 * window):
            self._bytes -= self._images.popitem(last=False)[1].sizeInBytes()
        return whole

    def _tile(self, system: System, scale: float, rect: QRect, sheet: Sheet, dark: bool) -> QImage:
        image = QImage(rect.size(), QImage.Format.Format_ARGB32_Premultiplied)
        image.fill(Qt.GlobalColor.transparent)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(-rect.topLeft())
            painter.scale(scale, scale)
            painting.draw_ink(painter, self.ink(system), sheet.marks, dark)
        return image


def _cut(box: Box, scale: float) -> list[QRect]:
    reach = mark_shapes.REACH
    left, top = (math.floor((side - reach) * scale) for side in box[:2])
    right, bottom = (math.ceil((side + reach) * scale) for side in box[2:])
    return [
        QRect(x, y, min(_WIDTH, right - x), min(_HEIGHT, bottom - y))
        for y in range(top, bottom, _HEIGHT)
        for x in range(left, right, _WIDTH)
    ]
