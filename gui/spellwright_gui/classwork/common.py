"""The class at a glance: its average, and the mistakes that most of it made."""

from statistics import mean

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame

from spellwright import Finding, common_mistakes
from spellwright.marking.classwork import CommonMistake
from spellwright.marking.classwork.work import why_no_mark
from spellwright.model.analysis import Progress
from spellwright.model.marks import Mark
from spellwright_gui.classwork.entries import entry_of
from spellwright_gui.classwork.lists import TextList
from spellwright_gui.classwork.session import ClassSession
from spellwright_gui.jobs import Worker
from spellwright_gui.model.words import counted, mark_text
from spellwright_gui.theme import scale_font
from spellwright_gui.widgets import column, label

_MOST = 10
_PAUSE_MILLISECONDS = 300


class CommonMistakes(QFrame):
    """A click on a mistake shows it in the first student's work."""

    chosen = Signal(int, Finding)

    def __init__(self, session: ClassSession) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._session, self.worker = session, Worker(self)
        self._common: list[CommonMistake] = []
        heading = label("Mistakes that most students made")
        scale_font(heading, 1.1, bold=True)
        self.summary = label(muted=True)
        self.table = TextList("Common mistakes", ("Students", "Mistake"))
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
        marks = [w.proofreading.percent for w in works if w.proofreading and not why_no_mark(w)]
        average = f", average {mark_text(round(mean(marks), 2))}" if marks else ""
        self.summary.setText(f"{len(marks)} of {counted(len(works), 'file')} marked{average}")

        def describe(progress: Progress) -> tuple[list[CommonMistake], list[tuple[str, str]]]:
            common, lines = common_mistakes(works)[:_MOST], []
            for finding, made_by in common:
                progress(0)
                entry = entry_of(made_by[0].score, Mark.MISTAKE, [finding], naming)
                change = f"{entry.wrote} for {entry.right}" if entry.right else entry.why
                if finding.kind in ("missing", "extra"):
                    change = entry.wrote if finding.written else entry.right
                words = f"{entry.where}: {finding.kind}, {change}"
                lines.append((f"{len(made_by)} of {len(marks)}", words))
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
        self.chosen.emit(paths.index(first.path), finding)
