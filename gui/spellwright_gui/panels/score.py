"""Joins the score view to the session: the document goes in, and clicks come out."""

from bisect import bisect_left
from dataclasses import replace

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from spellwright.marking.summary import is_of_numeral
from spellwright_gui.model import selection
from spellwright_gui.model.chords import first_row
from spellwright_gui.model.selection import Selection
from spellwright_gui.output import sheet_of
from spellwright_gui.score_view.view import ScoreView
from spellwright_gui.session import Session


class ScorePanel(QObject):
    """Keeps the score view in step with the session."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self._session = session
        self.first_in_view = 0
        self._playing_in: int | None = None
        self.view = ScoreView(parent)
        self.menu = QMenu(self.view)
        self.view.note_clicked.connect(self._click_note)
        self.view.notes_selected.connect(lambda rows: session.select(selection.of_notes(rows)))
        self.view.label_clicked.connect(self.select_measure)
        self.view.numeral_clicked.connect(self._click_numeral)
        self.view.marked_numeral_clicked.connect(self._click_marked_numeral)
        self.view.text_clicked.connect(self._click_text)
        self.view.context_requested.connect(self._show_menu)
        self.view.visible_measures_changed.connect(self._scrolled)
        self.view.shown.connect(session.page_shown)
        session.opened.connect(self._start_over)
        session.changed.connect(self._show_document)
        session.selected.connect(self._show_selection)

    def select_measure(self, measure: int) -> None:
        self._session.select(Selection(label=measure))
        self.view.setFocus()

    def reveal_selection(self) -> None:
        now = self._session.selection
        if now.cursor is not None:
            self.view.reveal_note(now.cursor)
        elif now.label is not None:
            self.view.reveal_measure(now.label)

    def show_playing(self, rows: list[int]) -> None:
        """The page follows a measure at a time, so that the reader can still scroll a little."""
        self.view.set_playing(rows)
        document = self._session.document
        measure = int(document.score.notes.measure[max(rows)]) if document and rows else None
        if measure not in (None, self._playing_in):
            self.view.reveal_note(max(rows))
        self._playing_in = measure

    def _start_over(self) -> None:
        self.first_in_view = 0
        self.view.setFocus()

    def _scrolled(self, first: int, _last: int) -> None:
        self.first_in_view = first

    def _show_document(self) -> None:
        self.view.show_sheet(sheet_of(self._session.current, self._session.review))
        self._show_highlights()

    def _show_selection(self) -> None:
        self._show_highlights()
        self.reveal_selection()

    def _show_highlights(self) -> None:
        """The note over a wrong numeral only stands for it, and is not shown as selected."""
        document, now, finding = (
            self._session.document,
            self._session.selection,
            self._session.finding,
        )
        self.view.set_selection(() if finding and is_of_numeral(finding) else now.rows, now.label)
        self.view.set_finding(finding)
        row = now.cursor
        harmony = document.harmony if document else None
        self.view.set_numeral(
            int(harmony.chord_of[row]) if harmony and harmony.chords and row is not None else None
        )

    def _click_numeral(self, number: int) -> None:
        if (row := first_row(self._session.current, number)) is not None:
            self._session.select(selection.of_notes([row]))

    def _click_marked_numeral(self, onset: float) -> None:
        review = self._session.review
        lines = (at for at, f in enumerate(review.listed) if f.onset == onset and is_of_numeral(f))
        self._session.select(review.selection_of(next(lines)))

    def _click_text(self, onset: float) -> None:
        notes = self._session.current.score.notes
        row = min(bisect_left(notes.onset, onset), len(notes) - 1)
        self._session.select(replace(selection.of_notes([row]), text=onset))

    def _click_note(self, row: int, modifiers: Qt.KeyboardModifier) -> None:
        document, now = self._session.current, self._session.selection
        if modifiers & Qt.KeyboardModifier.ShiftModifier:
            self._session.select(selection.extended(now, document.score.notes, row))
        elif modifiers & Qt.KeyboardModifier.ControlModifier:
            self._session.select(selection.toggled(now, row))
        else:
            self._session.select(selection.of_notes([row]))

    def _show_menu(self, position: QPoint, row: int | None, label: int | None) -> None:
        if row is not None and row not in self._session.selection.rows:
            self._session.select(selection.of_notes([row]))
        elif row is None and label is not None:
            self.select_measure(label)
        self.menu.popup(position)
