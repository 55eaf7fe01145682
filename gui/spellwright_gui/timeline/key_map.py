"""How well each key fits each measure."""

from collections import Counter

import numpy as np
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QFont, QImage, QPainter, QPen

from spellwright import Key
from spellwright.base.sentences import say
from spellwright.model.notes import Floats
from spellwright.theory.keys import KEYS, number_of
from spellwright_gui.engraving.colours import faded
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.model.document import Document
from spellwright_gui.model.sheets import reaches_by_measure
from spellwright_gui.session import Session
from spellwright_gui.timeline.base import LEFT, MARGIN, Timeline

_DEEPEST = 0.75
"""Of the heat map's colour, so that the outline of the chosen key shows on it."""
_FEWEST_KEYS = 5


def _fit(document: Document) -> Floats:
    """Without the corrections, since a pin makes no key fit better."""
    assert document.findings
    return document.findings.trial.analysis.key_fit


class KeyMap(Timeline):
    """As many keys as there is room to name in full size, down the circle of fifths."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, say("key-map", "How well each key fits each measure"))
        self._line = self.fontMetrics().height() + 3
        self.setMinimumHeight((_FEWEST_KEYS + 2) * self._line)

    def keys(self, document: Document) -> list[Key]:
        """Those that label most measures, and then those that fit best."""
        home, fit = document.shown.key, _fit(document).mean(axis=0)
        used = [key for key, _ in Counter(document.shown.local_keys).most_common()]
        others = sorted(KEYS, key=lambda k: (-fit[number_of(k)], abs(k.signature - home.signature)))
        distinct: dict[int, Key] = {}
        for key in (home, *used, *others):
            distinct.setdefault(number_of(key), key)
        shown = list(distinct.values())[: int(self._plot().height() // self._line)]
        return sorted(shown, key=lambda key: (-key.signature, key.mode))

    def _plot(self) -> QRectF:
        """Right under the strip, which numbers the measures, and above the legend."""
        return self.span(0, self._count()).adjusted(0, 2, 0, -self._line - 10)

    def _draw(self, painter: QPainter, document: Document) -> None:
        keys, palette, plot = self.keys(document), self.palette(), self._plot()
        places = [number_of(key) for key in keys]
        height = plot.height() / len(keys)
        painter.drawImage(plot, self._heat(_fit(document)[:, places].T))
        for place, key in enumerate(keys):
            top = plot.top() + place * height
            painter.fillRect(QRectF(MARGIN, round(top), plot.right() - MARGIN, 1), palette.mid())
            font = self.font()
            font.setWeight(
                QFont.Weight.DemiBold if key == document.shown.key else QFont.Weight.Normal
            )
            painter.setFont(font)
            painter.drawText(
                QRectF(MARGIN, top, self._gutter, height), LEFT, document.key_name(key)
            )
        painter.setFont(self.font())
        painter.setPen(QPen(palette.text().color(), 2, j=Qt.PenJoinStyle.MiterJoin))
        for onset, end, key in reaches_by_measure(Sheet(document.score), document.shown.local_keys):
            if number_of(key) in places:
                area = self._between(document, onset, end)
                top = plot.top() + places.index(number_of(key)) * height
                painter.drawRect(QRectF(area.left(), top + 1, area.width(), height - 1))
        self._draw_legend(painter)

    def _draw_place(self, painter: QPainter, selected: QRectF | None) -> None:
        if selected:
            shade = faded(self.palette().text().color(), 0.12)
            painter.fillRect(selected.intersected(self._plot()), shade)

    def _draw_legend(self, painter: QPainter) -> None:
        metrics = self.fontMetrics()
        line = QRectF(MARGIN, self._plot().bottom() + 5, self.width(), self._line)
        right = float(self.width() - MARGIN)

        def take(width: float) -> QRectF:
            nonlocal right
            right -= width + 6
            return QRectF(right + 6, line.top(), width, line.height())

        def write(words: str) -> None:
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(take(metrics.horizontalAdvance(words) + 1), LEFT, words)

        write(say("key-map", "the measure’s key"))
        painter.setPen(QPen(self.palette().text().color(), 2, j=Qt.PenJoinStyle.MiterJoin))
        painter.drawRect(take(24).adjusted(0, 4, 0, -4))
        take(14)
        write(say("key-map", "fits best"))
        painter.drawImage(take(80).adjusted(0, 4, 0, -4), self._heat(np.linspace(0.3, 1, 8)[None]))
        write(say("key-map", "fits poorly"))
        line.setRight(right)
        painter.setPen(self.palette().text().color())
        title = metrics.elidedText(
            self.accessibleName(), Qt.TextElideMode.ElideRight, int(line.width())
        )
        painter.drawText(line, LEFT, title)

    def _describe(self, document: Document, measure: int, point: QPoint) -> str:
        keys, plot = self.keys(document), self._plot()
        place = int((point.y() - plot.top()) * len(keys) / plot.height())
        key = keys[min(max(place, 0), len(keys) - 1)]
        fit = _fit(document)[measure, number_of(key)]
        chosen = super()._describe(document, measure, point)
        fitting = say("key-fit", "Fit of {key}: {fit:.0%}", key=document.key_name(key), fit=fit)
        return f"{chosen}\n{fitting}"

    def _heat(self, fit: Floats) -> QImage:
        """One hue, to read without colour vision. Squaring brings out the best."""
        cold, hot = self.palette().base().color(), self.palette().link().color()
        low, high = (np.array([c.red(), c.green(), c.blue(), 255]) for c in (cold, hot))
        depth = _DEEPEST * np.clip(fit, 0, 1)[..., None] ** 2
        pixels = np.ascontiguousarray(low + depth * (high - low), np.uint8)
        height, width = fit.shape
        return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBX8888).copy()
