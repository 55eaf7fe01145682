"""A table of plain text that wraps."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from spellwright_gui.widgets import style_as_list

_PADDING = 8
_NARROWEST = 6
"""In lines of text: a column that wraps still holds its longest word."""
_MOST_FITTED = 200
"""Fitting more rows than these to their text would hold up the window."""


class TextList(QTableWidget):
    """One line is selected at a time."""

    picked = Signal(int)
    """The user has selected a line."""

    def __init__(self, name: str, titles: Sequence[str]) -> None:
        super().__init__(0, len(titles))
        self.setHorizontalHeaderLabels(list(titles))
        style_as_list(self, name)
        self.setWordWrap(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setMinimumSectionSize(self.verticalHeader().defaultSectionSize())
        self._lines: Sequence[Sequence[str]] = ()
        self._widths: list[int] = []
        self._quiet = False
        self.itemSelectionChanged.connect(self._report)

    @property
    def line(self) -> int | None:
        return next((index.row() for index in self.selectedIndexes()), None)

    def fill(self, lines: Sequence[Sequence[str]]) -> None:
        if lines == self._lines:
            return
        self.mark(None)
        self._lines = lines
        self.setRowCount(len(lines))
        for at, line in enumerate(lines):
            for column, text in enumerate(line):
                self.setItem(at, column, QTableWidgetItem(text))
        for column in range(self.columnCount() - 1):
            self.resizeColumnToContents(column)
        self._widths = [self.columnWidth(at) + _PADDING for at in range(self.columnCount() - 1)]
        self._fit()

    def mark(self, line: int | None) -> None:
        """Select without a signal."""
        self._quiet = True
        self.clearSelection()
        self.setCurrentCell(-1 if line is None else line, 0)
        self._quiet = False

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """Qt's own hint can be a line short, which cuts off the end of a reason."""
        metrics, room = self.fontMetrics(), self.viewport().width()
        least = _NARROWEST * metrics.height()
        widths = self._widths
        if sum(widths) > room / 2:  # Then the others wrap too, so that the reason has room.
            share = room / 2 / sum(widths)
            widths = [max(round(width * share), min(width, least)) for width in widths]
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        widths = [width - 2 * _PADDING for width in (*widths, room - sum(widths))]
        for at, line in enumerate(self._lines[:_MOST_FITTED]):
            boxes = (
                metrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, text)
                for width, text in zip(widths, line, strict=True)
            )
            self.setRowHeight(at, max(box.height() for box in boxes) + _PADDING)

    def _report(self) -> None:
        if not self._quiet and self.line is not None:
            self.picked.emit(self.line)
