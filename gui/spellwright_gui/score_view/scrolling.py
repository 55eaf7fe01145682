"""Pages that scroll and zoom without losing the reader's place.

Lengths are in pixels from the corner of the whole layout.
"""

from bisect import bisect_right
from collections.abc import Iterator
from typing import Literal, NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QKeyEvent, QNativeGestureEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QAbstractSlider, QFrame, QWidget

from spellwright_gui.engraving.pages import A4, Placed
from spellwright_gui.engraving.system import Box, System

GAP = 12
PIXELS_PER_MM = 96 / 25.4
_CROPPED = 8
"""Millimetres of the first page's top margin, which would only push the music down."""
LEAST_ZOOM, MOST_ZOOM = 0.3, 5.0
_ZOOM_STEP = 1.2
_WHEEL_NOTCH = 120
_SCROLL_STEP = 32
_PAGE_KEYS: dict[int, QAbstractSlider.SliderAction] = {
    Qt.Key.Key_PageUp: QAbstractSlider.SliderAction.SliderPageStepSub,
    Qt.Key.Key_PageDown: QAbstractSlider.SliderAction.SliderPageStepAdd,
    Qt.Key.Key_Home: QAbstractSlider.SliderAction.SliderToMinimum,
    Qt.Key.Key_End: QAbstractSlider.SliderAction.SliderToMaximum,
}


class Line(NamedTuple):
    """A system where it lies in the layout."""

    system: System
    origin: QPointF
    scale: float
    rect: QRectF

    def map(self, box: Box) -> QRectF:
        left, top, right, bottom = (side * self.scale for side in box)
        return QRectF(left, top, right - left, bottom - top).translated(self.origin)


class PageLayout:
    """As many pages stand side by side as fit the window."""

    def __init__(self, pages: list[list[Placed]], zoom: float, window_width: int) -> None:
        self._pages = pages
        self.scale = zoom * PIXELS_PER_MM
        self._page = QSizeF(round(A4.width * self.scale), round(A4.height * self.scale))
        self._across, self._down = self._page.width() + GAP, self._page.height() + GAP
        self._columns = max(1, min(int((window_width - GAP) // self._across), len(pages)))
        rows = -(-len(pages) // self._columns)
        self._top = -round(_CROPPED * self.scale)
        self.size = QSizeF(self._columns * self._across + GAP, self._top + rows * self._down)
        self._left = GAP + max(window_width - self.size.width(), 0) // 2

    def pages_in(self, area: QRectF) -> Iterator[tuple[int, QRectF]]:
        first = max(int(area.top() // self._down) - 1, 0) * self._columns
        stop = (int((area.bottom() - self._top) // self._down) + 1) * self._columns
        for page in range(first, min(stop, len(self._pages))):
            if (rect := self._page_rect(page)).intersects(area):
                yield page, rect

    def lines_in(self, area: QRectF) -> list[Line]:
        lines = (
            self._line(page, at) for page, _ in self.pages_in(area) for at in self._pages[page]
        )
        return [line for line in lines if line.rect.intersects(area)]

    def line_of(self, measure: int) -> Line | None:
        if not any(self._pages):
            return None
        page = (
            bisect_right(self._pages, measure, key=lambda page: page[0].system.measures.start) - 1
        )
        holding = (at for at in self._pages[page] if measure in at.system.measures)
        return next((self._line(page, at) for at in holding), None)

    def _page_rect(self, page: int) -> QRectF:
        row, column = divmod(page, self._columns)
        corner = QPointF(self._left + column * self._across, self._top + row * self._down)
        return QRectF(corner, self._page)

    def _line(self, page: int, at: Placed) -> Line:
        corner, scale = self._page_rect(page).topLeft(), self.scale
        rect = QRectF(0, at.top * scale, self._page.width(), (at.bottom - at.top) * scale)
        origin = corner + QPointF(at.x, at.y) * scale
        return Line(at.system, origin, at.scale * scale, rect.translated(corner))


class _Place(NamedTuple):
    measure: int
    offset: QPointF
    """In millimetres from the origin of that measure's system."""


class PageScroller(QAbstractScrollArea):
    """A scroll area for pages, with zoom."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.zoom = 1.0
        """1 is the size of the paper on a screen of 96 dots an inch."""
        self._fit: Literal["width", "page"] | None = "width"
        self._pages: list[list[Placed]] = []
        self._layout = PageLayout([], self.zoom, 0)
        self.setFrameShape(QFrame.Shape.NoFrame)
        # A bar that came and went would change the width that the page is fitted to.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.setSingleStep(_SCROLL_STEP)

    def zoom_in(self) -> None:
        self.set_zoom(self.zoom * _ZOOM_STEP)

    def zoom_out(self) -> None:
        self.set_zoom(self.zoom / _ZOOM_STEP)

    def set_zoom(self, zoom: float, about: QPointF | None = None) -> None:
        self._fit = None
        self._arrange(zoom, about)

    def fit_width(self) -> None:
        """Holds while the window is resized, as does `fit_page`."""
        self._fit = "width"
        self._arrange()

    def fit_page(self) -> None:
        self._fit = "page"
        place = self._place(QPointF())
        self._arrange()
        if place and (line := self._layout.line_of(place.measure)):
            _, page = next(self._layout.pages_in(line.rect))
            self.verticalScrollBar().setValue(round(page.top()) - GAP)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            factor = _ZOOM_STEP ** (event.angleDelta().y() / _WHEEL_NOTCH)
            self.set_zoom(self.zoom * factor, event.position())
        else:
            super().wheelEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.set_zoom(self.zoom * (1 + event.value()), event.position())
            return True
        return super().viewportEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrow keys are left to the window, which moves the selection with them."""
        if (action := _PAGE_KEYS.get(event.key())) is None:
            event.ignore()
        else:
            self.verticalScrollBar().triggerAction(action)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._moved()

    def _moved(self) -> None:
        self.viewport().update()

    def _corner(self) -> QPoint:
        return QPoint(self.horizontalScrollBar().value(), self.verticalScrollBar().value())

    def _window(self) -> QRectF:
        """The part of the layout that is in view."""
        return QRectF(self.viewport().rect().translated(self._corner()))

    def _set_pages(self, pages: list[list[Placed]]) -> None:
        self._pages = pages
        self._arrange()

    def _arrange(self, zoom: float | None = None, about: QPointF | None = None) -> None:
        size = self.viewport().size()
        if self._fit is not None:
            scale = (size.width() - 2 * GAP) / A4.width
            if self._fit == "page":
                scale = min(scale, (size.height() - 2 * GAP) / A4.height)
            zoom = scale / PIXELS_PER_MM
        self.zoom = min(max(zoom or self.zoom, LEAST_ZOOM), MOST_ZOOM)
        at_top = about is None and self.verticalScrollBar().value() == 0
        about = QPointF(size.width() / 2, 0) if about is None else about
        place = self._place(about)
        self._layout = PageLayout(self._pages, self.zoom, size.width())
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        beyond = self._layout.size.toSize() - size
        down.setPageStep(round(0.9 * size.height()))
        down.setRange(0, max(beyond.height(), 0))
        across.setPageStep(size.width())
        across.setRange(0, max(beyond.width(), 0))
        if place and (line := self._layout.line_of(place.measure)):
            corner = (line.origin + place.offset * self._layout.scale - about).toPoint()
            across.setValue(corner.x())
            down.setValue(0 if at_top else corner.y())
        self._moved()

    def _place(self, about: QPointF) -> _Place | None:
        point = about + self._corner()
        lines = self._layout.lines_in(self._window())
        if not lines:
            return None
        line = next((line for line in lines if line.rect.bottom() >= point.y()), lines[-1])
        return _Place(line.system.measures.start, (point - line.origin) / self._layout.scale)

    def _bring_into_view(self, line: QRectF, target: QRectF) -> None:
        """Scrolls only if it must: to the whole line if that fits, else to the target in it."""
        window = self._window()
        wanted = line if line.height() < window.height() else target
        if wanted.top() < window.top() or wanted.bottom() > window.bottom():
            spare = max(window.height() - wanted.height(), 0)
            self.verticalScrollBar().setValue(round(wanted.top() - spare / 4))
        if target.left() < window.left() or target.right() > window.right():
            self.horizontalScrollBar().setValue(round(target.left() - window.width() / 4))
