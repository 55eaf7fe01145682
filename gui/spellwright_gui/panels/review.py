"""The list of notes to review, and the keys and cadences that take its place when it is empty."""

from functools import partial
from heapq import nlargest
from itertools import chain
from typing import get_args

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSize
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QTableView

from spellwright import Score
from spellwright.base.sentences import say, say_count
from spellwright.marking import places
from spellwright.marking.places import beat_name, measure_name
from spellwright.model.harmony import CadenceKind
from spellwright.model.marks import Mark
from spellwright_gui import icons
from spellwright_gui.commands.analysis import AnalysisMenu
from spellwright_gui.commands.edit import EditMenu
from spellwright_gui.commands.go import GoMenu
from spellwright_gui.engraving.colours import of_key
from spellwright_gui.model import selection
from spellwright_gui.model.chords import Landmark, cadence_title, first_row, landmarks
from spellwright_gui.model.document import Document
from spellwright_gui.model.review import Review
from spellwright_gui.model.selection import of_notes
from spellwright_gui.model.summary import legend
from spellwright_gui.panels.finding_list import FindingList
from spellwright_gui.panels.line_list import Cell, LineList
from spellwright_gui.session import Session
from spellwright_gui.theme import colour_of, icon_of, is_dark, muted_colour, scale_font
from spellwright_gui.widgets import ElidedLabel, action_button, column, frame, row

_INDENT = "\N{EM SPACE}"
_LOUD = (Mark.MISTAKE, Mark.WRONG, Mark.SPOILED)
_LONG_BEAT = "4.44"
_SAMPLED_LINES = 12
_TICK_SIZE = 24


class Outline(LineList):
    """Choosing a line selects its chord."""

    def __init__(self, session: Session) -> None:
        super().__init__(say("column", "Keys and cadences"))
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
        titles = say("column", "Keys and cadences"), say("column", "Measure"), say("column", "Beat")
        widest = _INDENT + max(map(cadence_title, get_args(CadenceKind)), key=len), titles[1]
        widths = [self.fontMetrics().horizontalAdvance(text) + 22 for text in widest]
        self.show_lines(titles, widths, len(found), partial(self._line, document))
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


def _texts(score: Score, review: Review, group: tuple[int, ...]) -> list[str]:
    """Of every column but the last."""
    names = (column.text(group[0]) for column in review.columns)
    return [*names, _measures(score, group), _beat(score, group)]


def _measures(score: Score, group: tuple[int, ...]) -> str:
    first, last = (
        places.measure_name(score, score.notes.measure[row]) for row in (group[0], group[-1])
    )
    return (first if first == last else f"{first}–{last}") + f" ×{len(group)}" * (len(group) > 1)


def _beat(score: Score, group: tuple[int, ...]) -> str:
    notes = score.notes
    return places.beat_name(notes.measures, int(notes.measure[group[0]]), notes.onset[group[0]])


def _voice(score: Score, group: tuple[int, ...]) -> str:
    staves = len(set(score.notes.staff[list(group)].tolist()))
    if staves == 1:
        return places.voice_name(score, group[0])
    return say_count("staves", "{count} staff", "{count} staves", staves)


class ReviewPanel(QFrame):
    """The review as a list that follows the selection."""

    def __init__(
        self, session: Session, edit: EditMenu, go: GoMenu, analysis: AnalysisMenu
    ) -> None:
        super().__init__()
        self.setAccessibleName(say("panel-name", "Review"))
        self.setProperty("role", "panel")
        self._session = session
        self._following = False
        self.heading, self._detail = ElidedLabel(), ElidedLabel()
        self._detail.setProperty("role", "muted")
        scale_font(self.heading, 1.12, bold=True)
        scale_font(self._detail, 0.9)
        self._all, self._leave = map(action_button, (edit.correct_all, analysis.no_rival))
        self._steps = [action_button(a, "") for a in (go.previous_finding, go.next_finding)]
        top = frame("ruled")
        words = column(self.heading, self._detail, spacing=0)
        self._tick = QLabel()
        self._tick.setContentsMargins(0, 0, 8, 0)
        green = colour_of(Mark.MENDED).name()
        self._tick.setPixmap(icons.pixmap("circle-check", green, _TICK_SIZE, 2))
        line = row(self._tick, words, self._all, self._leave, *self._steps, on=top, spacing=2)
        line.setStretch(1, 1)
        line.setContentsMargins(14, 5, 6, 6)

        self.table = LineList(say("panel-name", "Notes to review"))
        self.table.setIconSize(QSize(icons.SIZE, icons.SIZE))
        header = self.table.horizontalHeader()
        # With the table's own, it would walk every selected line each time that it is painted.
        header.setSelectionModel(QItemSelectionModel(self.table.model(), header))
        self.table.selectionModel().selectionChanged.connect(self._select_notes)
        self.outline = Outline(session)
        self.findings = FindingList(session)
        column(top, self.table, self.findings, self.outline, on=self, spacing=0)
        session.changed.connect(self._refresh)
        session.selected.connect(self._follow_selection)

    def _refresh(self) -> None:
        document, review = self._session.current, self._session.review
        self.heading.setText(review.heading)
        self._detail.setText(review.detail)
        self._all.setVisible(review.correctable)
        self._leave.setVisible(document.rival is not None and document.source == "estimate")
        for step in self._steps:
            step.setVisible(bool(review.groups))
        self.table.setVisible(bool(review.groups) and not review.listed)
        self.outline.setVisible(not review.groups)
        self.outline.show_harmony(document)
        marked = document.marks_homework and document.marked and document.marked.items
        self._tick.setVisible(
            bool(review.columns or marked) and not (review.groups or review.missing)
        )
        if review.listed:
            return
        titles = (
            *(column.title for column in review.columns),
            say("column", "Measure"),
            say("column", "Beat"),
            say("column", "Voice"),
        )
        widths = self._widths(titles, document.score, review)
        cells = partial(self._line, document, review)
        self.table.show_lines(titles, widths, len(review.groups), cells)
        self._follow_selection()

    def _line(self, document: Document, review: Review, line: int) -> list[Cell]:
        group, named = review.groups[line], len(review.columns)
        first, mark, cells = group[0], review.marks.get(group[0]), []
        texts = [*_texts(document.score, review, group), _voice(document.score, group)]
        for name in texts[:named]:
            font = self.table.font()
            if mark is Mark.CORRECTED:
                chosen = document.page_name(document.shown.spellings[first], first)
                font.setStrikeOut(name != chosen)
            font.setWeight(QFont.Weight.DemiBold if mark in _LOUD else QFont.Weight.Normal)
            cells.append(Cell(name, font=font))
        cells += (Cell(place, muted_colour()) for place in texts[named:])
        if mark:
            cells[0] = cells[0]._replace(icon=icon_of(mark), tip=legend(document, mark))
        return cells

    def _widths(self, titles: tuple[str, ...], score: Score, review: Review) -> list[int]:
        """By a sample, since measuring every line of a long list would stall the window."""
        width, groups = self.fontMetrics().horizontalAdvance, review.groups
        longest = nlargest(_SAMPLED_LINES // 2, groups, key=len)
        sample = (*groups[:: len(groups) // _SAMPLED_LINES + 1], *groups[-1:], *longest)
        lines = [_texts(score, review, group) for group in sample]
        lines.append([*[""] * (len(titles) - 2), _LONG_BEAT])
        widths = []
        for at, title in enumerate(titles[:-1]):
            widest = max(width(line[at]) for line in lines)
            widths.append(max(widest + (icons.SIZE + 10 if at == 0 else 4), width(title)) + 11)
        return widths

    def _select_notes(self) -> None:
        if self._following:
            return
        groups = self._session.review.groups
        spans = self.table.selectionModel().selection().toList()
        chosen = (group for span in spans for group in groups[span.top() : span.bottom() + 1])
        self._following = True
        self._session.select(selection.of_notes(chain.from_iterable(chosen)))
        self._following = False

    def _follow_selection(self) -> None:
        if self._following or self._session.review.listed:
            return
        selected, lines = self._session.selection, self.table.model()
        line_of = self._session.review.line_of
        chosen = sorted({line_of[row] for row in line_of.keys() & selected.rows})
        spans = QItemSelection()
        for first, last in _runs(chosen):
            spans.select(lines.index(first, 0), lines.index(last, lines.columnCount() - 1))
        flag, model = QItemSelectionModel.SelectionFlag, self.table.selectionModel()
        self._following = True
        model.select(spans, flag.ClearAndSelect)
        if chosen:
            model.setCurrentIndex(lines.index(chosen[0], 0), flag.NoUpdate)
            self.table.scrollTo(model.currentIndex())
        self._following = False

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The inspector takes its room from the list, whose selected line must stay in view."""
        if self.table.selectionModel().hasSelection():
            self.table.scrollTo(self.table.currentIndex())


def _runs(places: list[int]) -> list[tuple[int, int]]:
    held = set(places)
    firsts = (place for place in places if place - 1 not in held)
    lasts = (place for place in places if place + 1 not in held)
    return list(zip(firsts, lasts, strict=True))
