"""One student's work: the score with its numbered marks, their list, and the comment."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QTextCursor
from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QSizePolicy, QSplitter

from spellwright import Finding, Proofreading, Work
from spellwright.base.sentences import say
from spellwright.marking.classwork.hand_ins import Attempt
from spellwright.marking.summary import is_homework, is_of_numeral, parts_text
from spellwright.musicxml.landmarks import swung_measures
from spellwright_gui.classwork.entries import (
    Entry,
    analysed_sheet,
    counted_in,
    entries_of,
    mark_of,
    numbered_sheet,
    students_sheet,
    tally_of,
)
from spellwright_gui.classwork.grading import CommentBank
from spellwright_gui.classwork.lists import TextList
from spellwright_gui.classwork.session import ClassSession
from spellwright_gui.dialogs.form import Picker
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.jobs import Worker
from spellwright_gui.panels.bars import Banner
from spellwright_gui.playback.performance import of_finding, of_piece
from spellwright_gui.playback.player import Player
from spellwright_gui.score_view.view import ScoreView
from spellwright_gui.theme import scale_font
from spellwright_gui.widgets import ElidedLabel, action_button, column, frame, label, row

_TYPING_MILLISECONDS = 500
_LONGEST_NAME = 28
_LIST_HEIGHT = 8
"""In lines of text. The score has all the rest."""


class StudentPage(QSplitter):
    """Holds the selection: a line of the list, a note, or both."""

    changed = Signal()

    def __init__(self, session: ClassSession) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self._session, self.reader = session, Worker(self)
        self.player = Player(self)
        self.at, self.shows_analysis = -1, False
        self.row: int | None = None
        self.entries: list[Entry] = []
        self._sheet: Sheet | None = None
        self._wanted: Finding | None = None
        self.view, self.remarks = ScoreView(), Banner("note")
        self.name, self.result = ElidedLabel(), label()
        self.checked = ElidedLabel()
        self.checked.setProperty("role", "muted")
        scale_font(self.name, 1.25, bold=True)
        self.attempts = Picker[Path]([], Path())
        self.attempts.setAccessibleName(say("student-page", "The file that counts"))
        self.attempts.setToolTip(self.attempts.accessibleName())
        self.attempts.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToContents)
        self.attempts.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.attempts.hide()
        self.attempts.activated.connect(lambda: self.choose_attempt(self.attempts.value()))
        self.table = TextList(say("student-page", "Mistakes"), _titles(homework=False))
        self.comment = QPlainTextEdit(tabChangesFocus=True)
        self.comment.setAccessibleName(say("student-page", "Comment on the whole"))
        self.comment.setPlaceholderText(
            say("student-page", "Your comment on the whole, for the hand-back sheet")
        )
        self.comment.setProperty("role", "field")
        self.comment.document().setDocumentMargin(0)
        self.comment.setFixedHeight(3 * self.fontMetrics().height() + 10)
        self.bank = CommentBank(session, self.comment.toPlainText, self.comment.appendPlainText)
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._typing.timeout.connect(self.save_comment)
        self.comment.textChanged.connect(self._typing.start)
        self.table.picked.connect(self.select_line)
        self.view.note_clicked.connect(lambda row: self.select_note(row))
        self.view.notes_selected.connect(lambda rows: self.select_note(rows[0] if rows else None))
        self.view.marked_numeral_clicked.connect(self._select_numeral)
        self.player.sounding.connect(self.view.set_playing)
        self.player.silent.connect(self._report_silence)
        self.view.failed.connect(self.remarks.say)
        self.reader.refused.connect(self.remarks.say)
        session.work_changed.connect(self._follow)
        session.replaced.connect(self.show_student)

    @property
    def work(self) -> Work | None:
        """None unless its score is on show."""
        return self._session.works[self.at] if self._sheet else None

    @property
    def entry(self) -> Entry | None:
        return None if self.table.line is None else self.entries[self.table.line]

    @property
    def finding(self) -> Finding | None:
        return next(iter(self.entry.findings), None) if self.entry else None

    def play(self, mended: bool) -> None:
        """The chords of the selected finding."""
        assert self._sheet and self.finding
        self.player.play(of_finding(self._sheet.score.notes, self.finding, mended))

    def play_or_stop(self) -> None:
        """The whole work, from the selected measure on."""
        assert self._sheet
        if self.player.playing:
            self.player.stop()
            return
        score, notes = self._sheet.score, self._sheet.score.notes
        swung = swung_measures(score.tree.parts)
        whole = of_piece(notes, score.tempos, range(len(notes.measures)), swung)
        row = 0 if self.row is None else int(notes.measure.searchsorted(notes.measure[self.row]))
        self.player.play(whole.onwards(whole.start_of(row)))

    def toggle_analysis(self) -> None:
        self.shows_analysis = not self.shows_analysis
        self.show_student(self.at)

    def show_student(self, at: int) -> None:
        self.save_comment()
        self.leave()
        if at < 0:
            return
        self.at, work = at, self._session.works[at]
        self.comment.setPlainText(work.decisions.comment)
        self._typing.stop()
        self._describe(work)
        attempts = work.hand_in.attempts
        self.attempts.offer(((each.file.path, _title(each)) for each in attempts), work.path)
        self.attempts.setVisible(len(attempts) > 1)
        marking = self._session.marking
        stale = say("student-page", "The file has changed since. This is what you marked.")
        changed = [stale] * bool(marking and work.path in marking.changed)
        self.remarks.say(work.error or " ".join([*changed, *work.warnings]))
        naming, opens = self._session.preferences.naming, work.found or (work.error and work.data)
        if opens and self.shows_analysis:
            self.reader.start("", lambda _: analysed_sheet(work.score, naming), self._take)
        elif opens:
            self.reader.start("", lambda _: students_sheet(work.score), self._take)
        self.changed.emit()

    def leave(self) -> None:
        self.reader.drop()
        self.player.stop()
        self.at, self._sheet, self.entries, self.row, self._wanted = -1, None, [], None, None
        self.view.clear()
        self.table.fill([])
        self.changed.emit()

    def save_comment(self) -> None:
        self._typing.stop()
        if self.at >= 0:
            work = self._session.works[self.at].with_comment(self.comment.toPlainText().strip())
            self._session.decide(self.at, work, undoable=False)

    def choose_attempt(self, path: Path) -> None:
        """The comment in the box belongs to the attempt that is left."""
        self.save_comment()
        at = self.at
        self.leave()
        self._session.choose_attempt(at, path)
        self.view.setFocus()

    def select_line(self, line: int | None) -> None:
        self.table.mark(line)
        entry, sheet = self.entry, self.view.sheet
        self.row = entry.row if entry else None
        self.view.set_finding(self.finding)
        if entry and sheet:
            shown = [row for row, tag in sheet.tags.items() if entry.label in tag.split(", ")]
            self.view.set_selection(shown, entry.place.measure)
            self.view.reveal_measure(entry.place.measure)
        else:
            self.view.set_selection([])
        self.changed.emit()

    def select_note(self, row: int | None) -> None:
        if row is not None and self._sheet:
            row = int(self._sheet.score.notes.struck_row[row])
        lines = (at for at, each in enumerate(self.entries) if row is not None and each.row == row)
        self.table.mark(next(lines, None))
        self.row = row
        self.view.set_finding(self.finding)
        self.view.set_selection([] if row is None else [row])
        self.changed.emit()

    def select_finding(self, finding: Finding) -> None:
        """As soon as the work is on show."""
        self._wanted = None if self._sheet else finding
        lines = (at for at, each in enumerate(self.entries) if finding in each.findings)
        self.select_line(next(lines, None))

    def step(self, direction: int) -> None:
        line = self.table.line
        if self.entries:
            first = 0 if direction > 0 else -1
            self.select_line((first if line is None else line + direction) % len(self.entries))

    def shut_down(self) -> None:
        self.player.stop()
        self.reader.shut_down()
        self.view.shutdown()

    def lay_out(self, above: Sequence[QAction], beside: Sequence[QAction]) -> None:
        """With buttons above the score and beside the list. The window places the comment."""
        head, upper, lower = frame("ruled"), frame("panel"), frame("panel")
        buttons = map(action_button, above)
        first = row(self.name, self.attempts, self.result, *buttons, on=head)
        first.setStretch(0, 1)
        first.setContentsMargins(8, 4, 8, 4)
        column(head, self.remarks, self.view, on=upper, spacing=0).setStretch(2, 1)
        tools = QGridLayout()
        tools.setContentsMargins(6, 6, 8, 6)
        tools.setSpacing(4)
        for at, button in enumerate(map(action_button, beside)):
            button.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
            tools.addWidget(button, *divmod(at, 2))
        row(self.table, column(tools, None), on=lower, spacing=0).setStretch(0, 1)
        for part in (upper, lower):
            self.addWidget(part)
        self.setStretchFactor(0, 1)
        self.setSizes([1, _LIST_HEIGHT * self.fontMetrics().height()])

    def _select_numeral(self, onset: float) -> None:
        findings = (each for entry in self.entries for each in entry.findings)
        self.select_finding(next(f for f in findings if f.onset == onset and is_of_numeral(f)))

    def _report_silence(self) -> None:
        self.remarks.say(say("no-speaker", "No sound device was found, so nothing is heard."))

    def _follow(self, at: int) -> None:
        comment = self._session.works[at].decisions.comment
        shown = self.comment.toPlainText().strip()
        if at == self.at and comment != shown and not self._typing.isActive():
            self.comment.setPlainText(comment)  # Another window has changed it.
            self.comment.moveCursor(QTextCursor.MoveOperation.End)
            self._typing.stop()
        if at == self.at and self._sheet:
            self._refresh()
        elif at == self.at and not self.reader.busy:
            work = self._session.works[at]
            if work.proofreading or work.error != self.remarks.text:
                self.show_student(at)
            else:
                self._describe(work)
                self.changed.emit()

    def _take(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._refresh()
        if self._wanted:
            self.select_finding(self._wanted)

    def _refresh(self) -> None:
        work, sheet, line, row = self.work, self._sheet, self.table.line, self.row
        assert work and sheet
        found = work.proofreading or Proofreading()
        naming, count = self._session.preferences.naming, len(self.entries)
        self.entries = entries_of(sheet.score, found, work.decisions, naming)
        homework = is_homework(found)
        self.table.setHorizontalHeaderLabels(_titles(homework))
        self.table.fill([_cells(each, homework) for each in self.entries])
        self.view.show_sheet(numbered_sheet(sheet, self.entries))
        self._describe(work)
        if line is not None and 0 < len(self.entries) <= count:  # On to the next, if one has gone.
            self.select_line(min(line, len(self.entries) - 1))
        else:
            self.select_note(row)

    def _describe(self, work: Work) -> None:
        found, mark = counted_in(work), mark_of(work) or say("student-page", "Not marked")
        self.name.setText(work.name)
        if work.decisions.percent is not None:
            mark = say("typed-mark", "Your mark: {mark}", mark=mark)
        self.result.setText(f"{tally_of(found, len(found.doubts))} · {mark}" if found else mark)
        details = (parts_text(found), " ".join(found.checked)) if found else ()
        self.checked.setText(" · ".join(filter(None, details)))


def _title(attempt: Attempt) -> str:
    name, time = (
        attempt.name[:_LONGEST_NAME] + "…" * (len(attempt.name) > _LONGEST_NAME),
        attempt.file.time,
    )
    return f"{name} · {time:%Y-%m-%d %H:%M}" if time else name


def _titles(homework: bool) -> list[str]:
    middle = say("column", "Written"), say("column", "Should be")
    if homework:
        middle = say("column", "Rule"), say("column", "Points")
    return ["", say("column", "Where"), *middle, say("column", "Why")]


def _cells(entry: Entry, homework: bool) -> tuple[str, ...]:
    why = " ".join(filter(None, (entry.why, entry.comment_line)))
    middle = (entry.title, entry.cost) if homework else (entry.wrote, entry.right)
    return entry.label, entry.where, *middle, why
