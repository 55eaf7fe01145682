"""The class at a glance: each student's mark, and the mistakes that most of them made."""

from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any, get_args

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractItemView, QFrame, QTableView

from spellwright import Finding, Score, Work, common_mistakes
from spellwright.base.sentences import Sentence, joined, say, say_count
from spellwright.marking.classwork import CommonMistake
from spellwright.marking.classwork.work import why_no_mark
from spellwright.marking.places import moment_name
from spellwright.marking.summary import DIGITS, finding_title
from spellwright.model.analysis import Progress
from spellwright.model.findings import FindingKind, kind_name
from spellwright.model.marks import Mark
from spellwright.theory.names import Naming
from spellwright_gui.classwork.entries import entry_of, out_of
from spellwright_gui.classwork.lists import TextList
from spellwright_gui.classwork.session import ClassSession
from spellwright_gui.jobs import Worker
from spellwright_gui.theme import colour_of, scale_font
from spellwright_gui.widgets import column, label, style_as_list

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_KINDS: tuple[FindingKind, ...] = get_args(FindingKind)
_NAME, _MARK, _COLUMNS = 0, 1, 2 + len(_KINDS)
_HARMONY_KINDS = ("part-writing", "numeral", "figure", "signature", "label")
"""Their columns show only once a student has such a mistake, as do all in harmony homework."""
_PADDING = 16
_NARROWEST_NAME, _WIDEST_NAME = 10, 24
"""In lines of text."""
_ROOT = QModelIndex()
_MOST_COMMON = 10
_PAUSE_MILLISECONDS = 300


class _Students(QAbstractTableModel):
    def __init__(self, session: ClassSession, parent: QTableView) -> None:
        super().__init__(parent)
        self._session = session

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._session.works)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return _COLUMNS

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return _titles()[section] if role == Role.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == _NAME else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if index.row() >= len(self._session.works):
            return None
        work, column = self._session.works[index.row()], index.column()
        if role in (Role.DisplayRole, Role.EditRole):
            return _text(work, column)
        if role == Role.ForegroundRole and column == _MARK and work.mark is None:
            muted = QGuiApplication.palette().placeholderText().color()
            return colour_of(Mark.MISTAKE) if work.error else muted
        if role == Role.ForegroundRole and column == _MARK and work.decisions.percent is not None:
            return colour_of(Mark.CORRECTED)
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        work = self._session.works[index.row()]
        named = replace(work.decisions, name=" ".join(str(value).split()))
        self._session.decide(index.row(), replace(work, decisions=named), undoable=False)
        return True


class StudentTable(QTableView):
    """A double click on a name changes it."""

    chosen = Signal(int)

    def __init__(self, session: ClassSession) -> None:
        super().__init__()
        self._session, self._students = session, _Students(session, self)
        self.setModel(self._students)
        style_as_list(self, say("class-table", "Students"))
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.DoubleClicked)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        for at, title in enumerate(("99.99 / 99", *_titles()[_MARK + 1 :]), _MARK):
            self.setColumnWidth(at, self.fontMetrics().horizontalAdvance(title) + _PADDING)
        # Else the next column would peep in where there is no scroll bar.
        bar = self.verticalScrollBar().sizeHint().width()
        self.setColumnWidth(_MARK, self.columnWidth(_MARK) + bar)
        self.selectionModel().currentRowChanged.connect(lambda now: self.chosen.emit(now.row()))
        self._left: list[Path] = []
        session.leaving.connect(self._remember)
        session.listed.connect(self._list)
        session.work_changed.connect(self._update)
        session.replaced.connect(self._update)

    @property
    def current(self) -> int:
        """-1 for none."""
        return self.currentIndex().row()

    @property
    def needed_width(self) -> int:
        """For whole names and the marks. The kinds of mistake come into view if it is widened."""
        return self.columnWidth(_NAME) + self.columnWidth(_MARK) + 2 * self.frameWidth()

    def choose(self, at: int) -> None:
        if 0 <= at < len(self._session.works):
            self.setCurrentIndex(self._students.index(at, _NAME))

    def rename(self) -> None:
        self.edit(self._students.index(self.current, _NAME))

    def _list(self) -> None:
        self._students.beginResetModel()
        self._students.endResetModel()
        self.clearSpans()
        metrics, names = self.fontMetrics(), (work.name for work in self._session.works)
        widest = max(map(metrics.horizontalAdvance, (_titles()[_NAME], *names))) + _PADDING
        least, most = (each * metrics.height() for each in (_NARROWEST_NAME, _WIDEST_NAME))
        self.setColumnWidth(_NAME, min(max(widest, least), most))
        homework = self._session.assignment is not None
        for at, kind in enumerate(_KINDS, _MARK + 1):
            self.setColumnHidden(at, homework or kind in _HARMONY_KINDS)
        for at in range(len(self._session.works)):
            self._update(at)
        files = {work.path: at for at, work in enumerate(self._session.works)}
        self.choose(next((files[each] for each in self._left if each in files), 0))

    def _remember(self) -> None:
        """The same student stays on show when the list is new, or else the next that is left."""
        self._left = [work.path for work in self._session.works[max(self.current, 0) :]]

    def _update(self, at: int) -> None:
        """A sentence takes the room of the figures."""
        span = _COLUMNS - _MARK if why_no_mark(self._session.works[at]) else 1
        if span != self.columnSpan(at, _MARK):
            self.setSpan(at, _MARK, 1, span)
        found = self._session.works[at].proofreading
        for kind in {each.kind for each in found.mistakes} if found else ():
            self.showColumn(_MARK + 1 + _KINDS.index(kind))
        index = self._students.index
        self._students.dataChanged.emit(index(at, _NAME), index(at, _COLUMNS - 1))


def _titles() -> tuple[Sentence, ...]:
    kinds = {
        "spelling": say("column", "Spelling"), "pitch": say("column", "Pitch"),
        "rhythm": say("column", "Rhythm"), "missing": say("column", "Missing"),
        "extra": say("column", "Extra"), "other": say("column", "Other"),
        "part-writing": say("column", "Part-writing"), "numeral": say("column", "Numeral"),
        "figure": say("column", "Figure"), "signature": say("column", "Signature"),
        "label": say("column", "Label"),
    }  # fmt: skip
    titles = (kinds.get(each) or kind_name(each) for each in _KINDS)
    return say("column", "Student"), say("column", "Mark"), *titles


def _text(work: Work, column: int) -> str:
    if column == _NAME:
        return work.name
    if column == _MARK:
        return why_no_mark(work) if work.mark is None else out_of(work.mark, work.grading.total)
    if why_no_mark(work) or work.proofreading is None:
        return ""
    kind = _KINDS[column - _MARK - 1]
    return str(sum(each.kind == kind for each in work.proofreading.mistakes) or "·")


class CommonMistakes(QFrame):
    """A click on a mistake shows it in the first student's work."""

    chosen = Signal(int, Finding)

    def __init__(self, session: ClassSession) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._session, self.worker = session, Worker(self)
        self._common: list[CommonMistake] = []
        heading = label(say("class-table", "Commonest mistakes"))
        scale_font(heading, 1, bold=True)
        self.summary = label(muted=True, wrap=True)
        self.table = TextList(
            say("class-table", "Common mistakes"),
            (say("class-table", "Students"), say("class-table", "Mistake")),
        )
        self.table.horizontalHeader().hide()
        column(column(heading, self.summary, spacing=2, margin=10), self.table, on=self, spacing=0)
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._soon.timeout.connect(self._count)
        session.listed.connect(self._count)
        session.work_changed.connect(lambda: self._soon.isActive() or self._soon.start())
        self.table.picked.connect(self._choose)

    def shut_down(self) -> None:
        self._soon.stop()
        self.worker.shut_down()

    def _count(self) -> None:
        works, naming = list(self._session.works), self._session.preferences.naming
        homework = self._session.assignment is not None
        marks = [mark for work in works if (mark := work.mark) is not None]
        said = say_count(
            "class-marked",
            "{done} of {count} file marked",
            "{done} of {count} files marked",
            len(works),
            done=len(marks),
        )
        if marks:
            average = out_of(round(mean(marks), DIGITS), works[0].grading.total)
            said = say_count(
                "class-average", "{done} of {count} marked, average {average}",
                "{done} of {count} marked, average {average}",
                len(works), done=len(marks), average=average,
            )  # fmt: skip
        self.summary.setText(said)

        def describe(progress: Progress) -> tuple[list[CommonMistake], list[tuple[str, str]]]:
            common, lines = common_mistakes(works)[:_MOST_COMMON], list[tuple[str, str]]()
            for finding, made_by in common:
                progress(0)
                share = say("share", "{some} of {all}", some=len(made_by), all=len(marks))
                lines.append((share, _common_line(made_by[0].score, finding, homework, naming)))
            return common, lines

        if self._session.marker.busy:  # Reading scores a second time would slow the marking.
            self._show(([], []))
            self._soon.start()
        else:
            self.worker.start("", describe, self._show)

    def _show(self, described: tuple[list[CommonMistake], list[tuple[str, str]]]) -> None:
        self._common = described[0]
        self.table.fill(described[1])

    def _choose(self, line: int) -> None:
        finding, (first, *_) = self._common[line]
        paths = [work.path for work in self._session.works]
        if first.path in paths:  # Another attempt may have been chosen just now.
            self.chosen.emit(paths.index(first.path), finding)


def _common_line(score: Score, finding: Finding, homework: bool, naming: Naming) -> str:
    """In harmony homework the students' notes and voices differ, so none is named."""
    if homework:
        return _at(moment_name(score, finding.onset, title=True), finding_title(finding))
    entry = entry_of(score, Mark.MISTAKE, [finding], naming)
    change: str = say(
        "one-for-another", "{wrote} for {right}", wrote=entry.wrote, right=entry.right
    )
    if not entry.right:
        change = entry.why
    if finding.kind in ("missing", "extra"):
        change = entry.wrote if finding.written else entry.right
    return _at(entry.where, joined(", ", (kind_name(finding.kind), change)))


def _at(place: str, finding: str) -> str:
    return say("finding-at", "{place}: {finding}", place=place, finding=finding)
