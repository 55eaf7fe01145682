"""The engraved score, with notes and key labels to click on."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QRubberBand, QWidget

from spellwright.base.sentences import say
from spellwright.model.findings import Finding
from spellwright_gui.engraving import colours, pages
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.score_view.scene import Highlights, Scene, Tiles
from spellwright_gui.score_view.scrolling import Line, PageScroller
from spellwright_gui.score_view.system_cache import SystemCache


class ScoreView(PageScroller):
    """Mouse events go to `viewport()`, and positions are in its coordinates."""

    note_clicked = Signal(int, Qt.KeyboardModifier)
    notes_selected = Signal(list)
    """The rows inside a rubber band; empty after a click on bare paper."""
    label_clicked = Signal(int)
    numeral_clicked = Signal(int)
    numeral_double_clicked = Signal()
    marked_numeral_clicked = Signal(float)
    """The onset of one of the score's own, as in the sheet's `numeral_marks`."""
    text_clicked = Signal(float)
    text_double_clicked = Signal()
    context_requested = Signal(QPoint, object, object)
    """A global position, and the row and the label's measure under it, each possibly None."""
    visible_measures_changed = Signal(int, int)
    shown = Signal()
    """The visible pages are up to date with the last sheet."""
    failed = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.sheet: Sheet | None = None
        self._dark = False
        self._highlights = Highlights()
        self._tiles = Tiles()
        self._to_reveal: tuple[int, int | None] | None = None
        self._readable = range(0)
        """The measures whose staves are in view, and not just their labels or numerals."""
        self._announced = self._painted = True
        self._pressed: QPoint | None = None
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self.viewport())
        self._band.hide()
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._finish_showing)
        self._cache = SystemCache(self)
        self._cache.changed.connect(self._refresh)
        self._cache.failed.connect(self.failed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(say("panel-name", "Score"))
        self.viewport().setMouseTracking(True)

    @property
    def busy(self) -> bool:
        return self._cache.busy

    def show_sheet(self, sheet: Sheet) -> None:
        """Keeps the reader's place if it is the same score."""
        if self.sheet is not None and sheet.score is not self.sheet.score:
            self.clear()
        self.sheet, self._announced = sheet, False
        self._cache.show(sheet)
        self._refresh()

    def clear(self) -> None:
        self.sheet, self._announced = None, True
        self._highlights, self._to_reveal = Highlights(), None
        self._readable = range(0)
        self._tiles.clear()
        self._cache.show(None)
        self._refresh()

    def shutdown(self) -> None:
        """Ends the engraver's process. The view is of no use afterwards."""
        self.clear()
        self._cache.close()

    def set_selection(self, rows: Iterable[int], measure: int | None = None) -> None:
        self._highlights = replace(self._highlights, selected=frozenset(rows), measure=measure)
        self.viewport().update()

    def set_numeral(self, number: int | None) -> None:
        """The one to highlight, by its index in the sheet."""
        self._highlights = replace(self._highlights, numeral=number)
        self.viewport().update()

    def set_finding(self, finding: Finding | None) -> None:
        """The one whose mend is shown, or whose numeral is outlined."""
        self._highlights = replace(self._highlights, finding=finding)
        self.viewport().update()

    def set_playing(self, rows: Iterable[int]) -> None:
        self._highlights = replace(self._highlights, playing=frozenset(rows))
        self.viewport().update()

    def set_dark(self, dark: bool) -> None:
        self._dark = dark
        self.viewport().update()

    def reveal_note(self, row: int) -> None:
        if self.sheet is not None:
            self._reveal(int(self.sheet.score.notes.measure[row]), row)

    def reveal_measure(self, measure: int) -> None:
        """If the engraver has not reached it yet, the view goes there when it does."""
        self._reveal(measure, None)

    def note_position(self, row: int) -> QPoint | None:
        return self._middle(self._scene.note_rect(row) if self._scene else None)

    def label_position(self, measure: int) -> QPoint | None:
        return self._middle(self._scene.label_rect(measure) if self._scene else None)

    def numeral_position(self, number: int) -> QPoint | None:
        return self._middle(self._scene.numeral_rect(number) if self._scene else None)

    def marked_numeral_position(self, onset: float) -> QPoint | None:
        lines = self._layout.lines_in(self._window())
        return self._middle(
            dict(self._scene.marked_numerals(lines)).get(onset) if self._scene else None
        )

    def text_position(self, onset: float) -> QPoint | None:
        lines = self._layout.lines_in(self._window())
        return self._middle(dict(self._scene.texts_on(lines)).get(onset) if self._scene else None)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(colours.of_page(self._dark).background))
            if self._scene:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.translate(-self._corner())
                area = QRectF(event.rect().translated(self._corner()))
                if not self._scene.draw(painter, area, self._highlights, self._dark):
                    self._painted = False  # Until all is painted again, and not just some area.
                    self._soon.start()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = event.position().toPoint() + self._corner()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._pressed is None:
            on_something = (
                self._under(point) != (None, None)
                or self._numeral_under(point) is not None
                or self._marked_under(point) is not None
                or self._text_under(point) is not None
            )
            shape = (
                Qt.CursorShape.PointingHandCursor if on_something else Qt.CursorShape.ArrowCursor
            )
            self.viewport().setCursor(shape)
        elif self._is_drag(point) or self._band.isVisible():
            self._band.setGeometry(QRect.span(self._pressed - self._corner(), point))
            self._band.show()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        point, pressed = event.position().toPoint(), self._pressed
        if event.button() != Qt.MouseButton.LeftButton or pressed is None:
            return
        dragged, self._pressed = self._is_drag(point), None
        self._band.hide()
        row, measure = self._under(point)
        if dragged and self._scene:
            area = QRectF(QRect.span(pressed, point + self._corner()))
            self.notes_selected.emit(self._scene.notes_in(area))
        elif row is not None:
            self.note_clicked.emit(row, event.modifiers())
        elif measure is not None:
            self.label_clicked.emit(measure)
        elif (number := self._numeral_under(point)) is not None:
            self.numeral_clicked.emit(number)
        elif (onset := self._marked_under(point)) is not None:
            self.marked_numeral_clicked.emit(onset)
        elif (onset := self._text_under(point)) is not None:
            self.text_clicked.emit(onset)
        elif not event.modifiers():  # A slip while adding to a selection should not lose it.
            self.notes_selected.emit([])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._text_under(point := event.position().toPoint()) is not None:
            self.text_double_clicked.emit()
        elif self._numeral_under(point) is None:
            self.mousePressEvent(event)
        else:
            self.numeral_double_clicked.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        under = self._under(event.pos()) if by_mouse else (None, None)
        self.context_requested.emit(event.globalPos(), *under)

    @property
    def _scene(self) -> Scene | None:
        return None if self.sheet is None else Scene(self.sheet, self._layout, self._tiles)

    def _under(self, point: QPoint) -> tuple[int | None, int | None]:
        if not self._scene:
            return None, None
        in_layout = QPointF(point + self._corner())
        measure = self._scene.label_at(in_layout)
        return (self._scene.note_at(in_layout) if measure is None else None), measure

    def _numeral_under(self, point: QPoint) -> int | None:
        return self._scene.numeral_at(QPointF(point + self._corner())) if self._scene else None

    def _marked_under(self, point: QPoint) -> float | None:
        in_layout = QPointF(point + self._corner())
        return self._scene.marked_numeral_at(in_layout) if self._scene else None

    def _text_under(self, point: QPoint) -> float | None:
        return self._scene.text_at(QPointF(point + self._corner())) if self._scene else None

    def _is_drag(self, point: QPoint) -> bool:
        assert self._pressed is not None
        moved = point + self._corner() - self._pressed
        return moved.manhattanLength() >= QApplication.startDragDistance()

    def _middle(self, rect: QRectF | None) -> QPoint | None:
        return None if rect is None else rect.center().toPoint() - self._corner()

    def _reveal(self, measure: int, row: int | None) -> None:
        line = self._layout.line_of(measure)
        self._to_reveal = (measure, row) if line is None else None
        if line and self._scene:
            head = None if row is None else self._scene.note_rect(row)
            self._bring_into_view(line.rect, head or line.map(line.system.measure_box(measure)))

    def _refresh(self) -> None:
        systems = self._cache.systems
        self._set_pages(pages.paginate(self.sheet, systems, pages.A4) if self.sheet else [])
        if self._to_reveal:
            self._reveal(*self._to_reveal)

    def _moved(self) -> None:
        super()._moved()
        self._soon.start()
        if lines := self._layout.lines_in(self._window()):
            self._cache.visible = _measures_of(lines)
            window = self._window()
            read = [line for line in lines if line.map(line.system.staves).intersects(window)]
            if (measures := _measures_of(read or lines)) != self._readable:
                self._readable = measures
                self.visible_measures_changed.emit(measures[0], measures[-1])

    def _finish_showing(self) -> None:
        """Paints what a paint event had no time for, and then says that the sheet is on show."""
        due = not self._announced and self._cache.current and self._window_is_filled()
        if due or not self._painted:
            self._painted = True
            self.viewport().repaint()
        if due and self._painted:
            self._announced = True
            self.shown.emit()

    def _window_is_filled(self) -> bool:
        systems = self._cache.systems
        if not systems or self._cache.complete:
            return bool(systems)
        last = self._layout.line_of(systems[-1].measures.start)
        return last is not None and last.rect.bottom() >= self._window().bottom()


def _measures_of(lines: list[Line]) -> range:
    return range(lines[0].system.measures.start, lines[-1].system.measures.stop)
