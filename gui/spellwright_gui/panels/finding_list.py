"""The list of the findings in harmony homework."""

from functools import partial
from html import escape

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QResizeEvent
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from spellwright import Score
from spellwright.base.sentences import say
from spellwright.marking.places import beat_name, measure_name
from spellwright.marking.summary import finding_title
from spellwright.model.findings import Finding
from spellwright.model.marks import Mark
from spellwright_gui import icons
from spellwright_gui.model.homework import voices_of
from spellwright_gui.model.words import with_raised_figures
from spellwright_gui.panels.line_list import Cell, LineList
from spellwright_gui.session import Session
from spellwright_gui.theme import icon_of, muted_colour

_INDENT = icons.SIZE + 13
_PADDING = 4


class FindingList(LineList):
    """Each has its rule, place and voices, over the start of its reason."""

    def __init__(self, session: Session) -> None:
        super().__init__(say("list", "Findings"))
        self._session, self._following = session, False
        self.reasons: list[str] = []
        self.setSelectionMode(LineList.SelectionMode.SingleSelection)
        self.setIconSize(QSize(icons.SIZE, icons.SIZE))
        self.setItemDelegate(_TwoLines(self))
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 3 * _PADDING)
        self.hide()
        self.selectionModel().selectionChanged.connect(self._select)
        session.changed.connect(self._refresh)
        session.selected.connect(self._follow_selection)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The inspector takes its room from the list, whose selected line must stay in view."""
        super().resizeEvent(event)
        self.scrollTo(self.currentIndex())

    def _refresh(self) -> None:
        document, listed = self._session.current, self._session.review.listed
        self.setVisible(bool(listed))
        if not (listed and document.marked):
            return
        self.reasons = [with_raised_figures(each.reason) for each in listed]
        titles = say("column", "Fault"), say("column", "M. · beat"), say("column", "Voices")
        width = QFontMetrics(self._font(Mark.MISTAKE)).horizontalAdvance
        widest = max(map(width, set(map(finding_title, listed))))
        widths = [widest + _INDENT + 2 * _PADDING, width(titles[1]) + 2 * _PADDING]
        cells = partial(self._line, document.score, listed, len(document.marked.mistakes))
        self.show_lines(titles, widths, len(listed), cells)
        self._follow_selection()

    def _font(self, mark: Mark) -> QFont:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold if mark is Mark.MISTAKE else QFont.Weight.Normal)
        return font

    def _line(
        self, score: Score, listed: tuple[Finding, ...], mistakes: int, at: int
    ) -> list[Cell]:
        each, mark = listed[at], Mark.MISTAKE if at < mistakes else Mark.DOUBT
        beat = beat_name(score.notes.measures, each.measure, each.onset)
        tip = f"<p>{escape(each.reason)}</p>"
        return [
            Cell(finding_title(each), font=self._font(mark), icon=icon_of(mark), tip=tip),
            Cell(f"{measure_name(score, each.measure)} · {beat}", tip=tip),
            Cell(voices_of(score, each, short=True), tip=tip),
        ]

    def _select(self) -> None:
        if not self._following and (chosen := self.selectionModel().selectedRows()):
            self._session.select(self._session.review.selection_of(chosen[0].row()))

    def _follow_selection(self) -> None:
        if not self._session.review.listed:
            return
        line = self._session.review.line_at(self._session.selection)
        self._following = True
        if line is None:
            self.clearSelection()
        else:
            self.setCurrentIndex(self.model().index(line, 0))
        self._following = False


class _TwoLines(QStyledItemDelegate):
    """The reason runs under all the columns, and each cell paints its own piece of it."""

    def __init__(self, table: FindingList) -> None:
        super().__init__(table)
        self._table = table

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        table, upper = self._table, QStyleOptionViewItem(option)
        metrics = table.fontMetrics()
        table.style().drawPrimitive(
            QStyle.PrimitiveElement.PE_PanelItemViewItem, option, painter, table
        )
        upper.rect = option.rect.adjusted(0, 0, 0, -metrics.height() - _PADDING)
        super().paint(painter, upper, index)
        room = table.viewport().width() - _INDENT - _PADDING
        reason = metrics.elidedText(table.reasons[index.row()], Qt.TextElideMode.ElideRight, room)
        painter.save()
        painter.setClipRect(option.rect)
        painter.setPen(muted_colour())
        painter.drawText(_INDENT, upper.rect.bottom() + metrics.ascent(), reason)
        painter.restore()
