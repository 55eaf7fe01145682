"""Pages that scroll and zoom, with notes and key labels to click on."""

from collections.abc import Iterable

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QAbstractScrollArea, QWidget

from spellwright_gui.engraving.sheet import Sheet


class ScoreView(QAbstractScrollArea):
    """Mouse events go to `viewport()`, and positions are in its coordinates."""

    note_clicked = Signal(int, Qt.KeyboardModifier)
    notes_selected = Signal(list)
    """The rows inside a rubber band; empty after a click on bare paper."""
    label_clicked = Signal(int)
    context_requested = Signal(QPoint, object, object)
    """A global position, and the row and the label's measure under it, each possibly None."""
    visible_measures_changed = Signal(int, int)
    zoom_changed = Signal(float)
    shown = Signal()
    """The visible pages are up to date with the last sheet."""
    busy_changed = Signal(bool)
    failed = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.sheet: Sheet | None = None
        self.busy = False
        self.zoom = 1.0

    def show_sheet(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.shown.emit()

    def clear(self) -> None: ...
    def set_selection(self, rows: Iterable[int], measure: int | None = None) -> None: ...
    def set_playing(self, rows: Iterable[int]) -> None: ...
    def reveal_note(self, row: int) -> None: ...
    def reveal_measure(self, measure: int) -> None: ...
    def zoom_in(self) -> None: ...
    def zoom_out(self) -> None: ...
    def set_zoom(self, zoom: float) -> None: ...
    def fit_width(self) -> None: ...
    def fit_page(self) -> None: ...
    def set_dark(self, dark: bool) -> None: ...
    def shutdown(self) -> None: ...
    def note_position(self, row: int) -> QPoint | None: ...
    def label_position(self, measure: int) -> QPoint | None: ...
