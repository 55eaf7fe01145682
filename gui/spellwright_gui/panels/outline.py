"""The keys and cadences as a list, which takes the place of an empty review."""

from functools import partial

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTableView

from spellwright_gui.engraving.colours import of_key
from spellwright_gui.model.chords import first_row
from spellwright_gui.model.document import Document
from spellwright_gui.model.outline import Landmark, landmarks
from spellwright_gui.model.places import beat_name, measure_name
from spellwright_gui.model.selection import of_notes
from spellwright_gui.panels.line_list import Cell, LineList
from spellwright_gui.session import Session
from spellwright_gui.theme import is_dark, muted_colour

_COLUMNS = ("Keys and cadences", "Measure", "Beat")
_INDENT = "\N{EM SPACE}"
_WIDEST = (_INDENT + "Imperfect authentic cadence", "Measure")


class Outline(LineList):
    """Choosing a line selects its chord."""

    def __init__(self, session: Session) -> None:
        super().__init__(_COLUMNS[0])
        self._session = session
        self._document: Document | None = None
        self._landmarks: list[Landmark] = []
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.selectionModel().selectionChanged.connect(self._select_chord)
        session.opened.connect(self.scrollToTop)
        session.selected.connect(self._let_go)

    def show_harmony(self, document: Document) -> None:
        self._document = document
        self._landmarks = found = landmarks(document.harmony) if document.harmony else []
        widths = [self.fontMetrics().horizontalAdvance(text) + 22 for text in _WIDEST]
        self.show_lines(_COLUMNS, widths, len(found), partial(self._line, document))
        self.horizontalHeader().setVisible(bool(found))

    def _line(self, document: Document, line: int) -> list[Cell]:
        assert document.harmony
        found, score, bold = self._landmarks[line], document.score, self.font()
        chord = document.harmony.chords[found.chord]
        bold.setWeight(QFont.Weight.DemiBold)
        colour = of_key(found.key, document.shown.key, is_dark())
        return [
            Cell(_INDENT + found.cadence)
            if found.cadence
            else Cell(document.key_name(found.key), colour, bold),
            Cell(measure_name(score, chord.measure), muted_colour()),
            Cell(beat_name(score.notes.measures, chord.measure, chord.onset), muted_colour()),
        ]

    def _chosen_row(self) -> int | None:
        chosen = self.selectionModel().selectedRows()
        if not (self._document and chosen):
            return None
        return first_row(self._document, self._landmarks[chosen[0].row()].chord)

    def _select_chord(self) -> None:
        if (row := self._chosen_row()) is not None:
            self._session.select(of_notes([row]))

    def _let_go(self) -> None:
        if self._session.selection.cursor != self._chosen_row():
            self.clearSelection()
