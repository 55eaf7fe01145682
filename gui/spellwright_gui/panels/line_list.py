"""A list of any length, whose lines are written as they come into view."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QIcon, QResizeEvent, QShowEvent, QStandardItemModel
from PySide6.QtWidgets import QTableView

from spellwright_gui.widgets import style_as_list

_Role = Qt.ItemDataRole
_FEWEST_LINES = 4
"""With that of the titles."""


class Cell(NamedTuple):
    """What stands in one column of a line. None leaves it as the list has it."""

    text: str
    colour: QColor | None = None
    font: QFont | None = None
    icon: QIcon | None = None
    tip: str | None = None


_ROLES = (
    _Role.DisplayRole,
    _Role.ForegroundRole,
    _Role.FontRole,
    _Role.DecorationRole,
    _Role.ToolTipRole,
)


class LineList(QTableView):
    """The model is Qt's own. One in Python is called nine times a cell on every paint, and each
    call waits for the GIL: beside a busy worker, a paint would take 130 ms and not 3."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._cells: Callable[[int], Sequence[Cell]] = lambda _: ()
        self._written: set[int] = set()
        self._lines = QStandardItemModel(self)
        self.setModel(self._lines)
        style_as_list(self, name)
        self.setProperty("role", "lines")
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(_FEWEST_LINES * self.verticalHeader().defaultSectionSize())
        self.verticalScrollBar().valueChanged.connect(self._write_in_view)

    def show_lines(
        self,
        titles: Sequence[str],
        widths: Sequence[int],
        count: int,
        cells: Callable[[int], Sequence[Cell]],
    ) -> None:
        """The list stays scrolled as it was. The last column has no width: it stretches."""
        scrolled = self.verticalScrollBar().value()
        self._lines.clear()
        self._cells, self._written = cells, set()
        self._lines.setHorizontalHeaderLabels(list(titles))
        self._lines.setRowCount(count)
        for at, width in enumerate((*widths, 0)):
            self.setColumnWidth(at, width)
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        self._write_in_view()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._write_in_view()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            QTimer.singleShot(0, self, self._write_again)  # Once the new theme is whole.

    def _write_again(self) -> None:
        self._written = set()
        self._write_in_view()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._write_in_view()

    def _write_in_view(self) -> None:
        if self.isHidden():
            return
        first = max(self.verticalScrollBar().value() - 1, 0)  # At the end, a part of it shows.
        stop = first + self.height() // self.verticalHeader().defaultSectionSize() + 2
        for line in set(range(first, min(stop, self._lines.rowCount()))) - self._written:
            self._written.add(line)
            for at, cell in enumerate(self._cells(line)):
                item = self._lines.itemFromIndex(self._lines.index(line, at))
                for role, value in zip(_ROLES, cell, strict=True):
                    if value is not None:
                        item.setData(value, role)
