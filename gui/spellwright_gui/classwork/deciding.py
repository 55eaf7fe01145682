"""The teacher's commands on one student's work, and what they ask."""

from dataclasses import replace
from functools import partial, reduce
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QLineEdit, QMainWindow, QWidget

from spellwright import Finding, Score, Work
from spellwright.base.sentences import say
from spellwright.marking.classwork.grading import shared_name
from spellwright.model.findings import FindingKind, Pitch
from spellwright.model.marks import Mark
from spellwright.reading.loading import SUFFIXES
from spellwright.theory import pitch
from spellwright.theory.names import Naming, note_name, octave_name
from spellwright_gui.actions import Menu, Standard
from spellwright_gui.classwork.entries import where
from spellwright_gui.classwork.grading import CommentBank, MarkDialog
from spellwright_gui.classwork.session import ClassSession
from spellwright_gui.classwork.student_page import StudentPage
from spellwright_gui.classwork.students import StudentTable
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import Form, NameBox, Picker, ask
from spellwright_gui.model.places import transposition
from spellwright_gui.widgets import row as in_a_row

_NAMES = [pitch.from_letter(step, alter) for step in pitch.SCALE for alter in range(-2, 3)]


class EditMenu(Menu[StudentPage]):
    """Dismissing, adding, commenting and undoing."""

    def __init__(
        self, window: QMainWindow, session: ClassSession, students: StudentTable, page: StudentPage
    ) -> None:
        super().__init__(window, say("menu", "&Edit"), lambda: page)
        self._session, self._students, self._page = session, students, page
        undo, redo = partial(self._undo, False), partial(self._undo, True)
        self.add(say("command", "&Undo"), undo, Standard.Undo, when=lambda _: session.can_undo())
        self.add(
            say("command", "&Redo"), redo, Standard.Redo, when=lambda _: session.can_undo(redo=True)
        )
        self.separate()
        self.decisions = (
            self.add(
                say("command", "&Dismiss"), self._dismiss, "D", "Del", "Backspace",
                when=lambda p: p.entry, short=say("command", "Dismiss (D)"),
                tip=say("tip", "It is no mistake"),
            ),
            self.add(
                say("command", "Dismiss for the &Whole Class"), self._dismiss_for_all, "Shift+D",
                when=_shared_names, short=say("command", "Dismiss for all"),
                tip=say("tip", "It is no mistake in anybody’s work, also if that comes later"),
            ),
            self.add(
                say("command", "&Add a Mistake…"), self._add, "A",
                when=lambda p: p.work and p.work.found and (p.row is not None or _countable(p)),
                short=say("command", "Add… (A)"),
                tip=say("tip", "Add a mistake. Click its note first, or a doubt that is to count"),
            ),
            self.add(
                say("command", "&Comment on the Note…"), self._comment, "C",
                when=lambda p: p.row is not None or p.entry, short=say("command", "Comment… (C)"),
                tip=say("tip", "Comment on the selected note"),
            ),
        )  # fmt: skip
        self.add(
            say("command", "Re&store the Dismissed"), self._restore,
            when=lambda p: p.work and p.work.decisions.dismissed,
        )  # fmt: skip
        self.add(
            say("command", "Restore Those of the Whole C&lass"),
            lambda: self._set_dismissed(frozenset()),
            when=lambda _: session.marking and session.marking.grading.dismissed,
        )  # fmt: skip
        self.separate()
        self.mark = self.add(
            say("command", "Type a &Mark…"), self._type_mark, "M", when=lambda p: p.at >= 0,
            short=say("command", "Mark… (M)"), tip=say("tip", "Type a mark that overrules"),
        )  # fmt: skip
        self.rename = self.add(
            say("command", "Change the Student’s &Name"), students.rename, "F2",
            when=lambda p: p.at >= 0,
        )  # fmt: skip
        self.other_file = self.add(
            say("command", "Use Another &File for This Student…"), self._other_file,
            when=lambda p: p.at >= 0, short=say("command", "Another file…"),
            tip=say("tip", "One that you have exported, or were sent later"),
        )  # fmt: skip
        show = self.add(
            say("command", "S&how the File"), self._show_file, when=lambda p: p.at >= 0,
            short=say("command", "Show the file"),
            tip=say("tip", "Open a PDF, or else the folder or zip that holds the file"),
        )  # fmt: skip
        self.files = self.other_file, show
        self.add(say("command", "Rem&ove the Student…"), self._remove, when=lambda p: p.at >= 0)
        self.follow(page.changed)

    def _dismiss_for_all(self) -> None:
        self._set_dismissed(self._work().grading.dismissed | _shared_names(self._page))

    def _set_dismissed(self, dismissed: frozenset[str]) -> None:
        assert self._session.marking
        self._session.set_grading(replace(self._session.marking.grading, dismissed=dismissed))

    def _type_mark(self) -> None:
        self._page.save_comment()
        if ask(dialog := MarkDialog(self.window, self._session.works[self._page.at])):
            self._decide(self._session.works[self._page.at].with_mark(dialog.value()))

    def _remove(self) -> None:
        question = say(
            "remove-student",
            "Remove {name} from the class? The file stays, and the Class menu brings it back.",
            name=self._session.works[self._page.at].name,
        )
        if paths.confirm(self.window, question):
            self._session.remove(self._page.at)

    def _dismiss(self) -> None:
        """A line that is only a comment loses its comment."""
        work, entry = self._work(), self._page.entry
        assert entry
        if entry.findings:
            self._decide(reduce(Work.without_mistake, entry.findings, work))
        else:
            self._decide(work.with_comment("", entry.row))

    def _add(self) -> None:
        row, entry, naming = self._page.row, self._page.entry, self._session.preferences.naming
        if counted := _countable(self._page):
            self._decide(self._work().counting(counted))
            self._page.select_finding(counted)
            return
        assert row is not None
        doubt = entry.findings[0] if entry and entry.mark is Mark.DOUBT else None
        dialog = MistakeDialog(self.window, self._work().score, row, doubt, naming)
        if ask(dialog):
            self._decide(dialog.added_to(self._work()))
            self._page.select_note(row)

    def _comment(self) -> None:
        row, entry = self._page.row, self._page.entry
        if entry:
            # The note's comment may stand on the line of another finding about it.
            comment = self._work().decisions.note_comments.get(entry.place, "")
            dialog = CommentDialog(self.window, self._session, entry.where, comment)
        else:
            assert row is not None
            dialog = CommentDialog(self.window, self._session, where(self._work().score, row), "")
        if ask(dialog):
            on = entry.findings[0] if entry and entry.findings else row
            self._decide(self._work().with_comment(dialog.text.text().strip(), on))

    def _other_file(self) -> None:
        assert self._session.marking
        title, folder = say("dialog", "Use Another File"), self._session.marking.folder
        if path := paths.ask_to_open(
            self.window, title, folder, say("class-window", "Scores"), SUFFIXES
        ):
            self._page.choose_attempt(path)

    def _show_file(self) -> None:
        """Another kind of file is not opened, since it might be a program."""
        path = self._session.works[self._page.at].path
        places = (path, *path.parents) if path.suffix.lower() == ".pdf" else path.parents
        QDesktopServices.openUrl(QUrl.fromLocalFile(next(filter(Path.exists, places), path)))

    def _restore(self) -> None:
        work = self._work()
        self._decide(work.deciding(replace(work.decisions, dismissed=frozenset())))

    def _undo(self, redo: bool) -> None:
        if (at := self._session.undo(redo)) is not None:
            self._students.choose(at)
        self.refresh()

    def _work(self) -> Work:
        assert self._page.work
        return self._page.work

    def _decide(self, work: Work) -> None:
        self._session.decide(self._page.at, work)


def _shared_names(page: StudentPage) -> frozenset[str]:
    """Of the selected line, unless the teacher has added it."""
    found, findings = page.work and page.work.found, page.entry.findings if page.entry else ()
    if not found:
        return frozenset()
    return frozenset(shared_name(found, f) for f in findings if f in found.mistakes + found.doubts)


def _countable(page: StudentPage) -> Finding | None:
    """The selected doubt, if it has its own cost, so that nothing need be asked."""
    finding = page.finding if page.entry and page.entry.mark is Mark.DOUBT else None
    return finding if finding and finding.costs else None


class MistakeDialog(Form):
    """Adds a mistake at a note. A doubt about it fills in the fields."""

    def __init__(
        self, parent: QWidget, score: Score, row: int, doubt: Finding | None, naming: Naming
    ) -> None:
        super().__init__(
            parent,
            say("mistake-dialog", "Add a Mistake"),
            say("mistake-dialog", "Add"),
            where(score, row),
        )
        self._row, self._to_concert = row, transposition(score, row)
        midi = int(score.notes.midi[row])
        own = pitch.plainest_first(midi)[0] if score.spellings is None else score.spellings[row]
        spelling, midi = (doubt and doubt.right) or (int(own), midi)
        spelling, midi = spelling - self._to_concert.fifths, midi - self._to_concert.semitones
        kinds: dict[FindingKind, str] = {
            "other": say("mistake-dialog", "Another mistake, such as parallel fifths"),
            "spelling": say("mistake-dialog", "Wrong spelling"),
            "pitch": say("mistake-dialog", "Wrong pitch"),
            "rhythm": say("mistake-dialog", "Wrong rhythm"),
            "missing": say("mistake-dialog", "A note is missing with this one"),
            "extra": say("mistake-dialog", "Extra note"),
        }
        self.kind = Picker(kinds.items(), doubt.kind if doubt else "other")
        self.note = Picker([(each, note_name(each, naming)) for each in _NAMES], spelling)
        octaves = [octave_name(each, naming) for each in range(10)]
        self.octave = NameBox(
            octaves, pitch.octave(spelling, midi), say("mistake-dialog", "Its octave")
        )
        self.note.setAccessibleName(say("mistake-dialog", "Right note"))
        self.rhythm = QLineEdit(placeholderText=say("mistake-dialog", "dotted quarter"))
        self.reason = QLineEdit(doubt.reason if doubt else "")
        self._pitch = in_a_row(self.note, self.octave, None)
        self.form.addRow(say("mistake-dialog", "&Kind"), self.kind)
        self.form.addRow(say("mistake-dialog", "It should be"), self._pitch)
        self.form.addRow(say("mistake-dialog", "It &should be"), self.rhythm)
        self.form.addRow(say("mistake-dialog", "&Why"), self.reason)
        self.kind.currentIndexChanged.connect(self._show_fields)
        self._show_fields()

    def added_to(self, work: Work) -> Work:
        kind, spelling = self.kind.value(), self.note.value()
        midi = pitch.midi_number(spelling, self.octave.value()) + self._to_concert.semitones
        right = Pitch(spelling + self._to_concert.fifths, midi) if self._has_pitch() else None
        rhythm = self.rhythm.text().strip() if kind == "rhythm" else ""
        return work.with_mistake(self._row, kind, self.reason.text().strip(), right, rhythm)

    def _has_pitch(self) -> bool:
        return self.kind.value() in ("spelling", "pitch", "missing")

    def _show_fields(self) -> None:
        self.form.setRowVisible(self._pitch, self._has_pitch())
        self.form.setRowVisible(self.rhythm, self.kind.value() == "rhythm")


class CommentDialog(Form):
    """Asks for a comment on one note."""

    def __init__(self, parent: QWidget, session: ClassSession, place: str, comment: str) -> None:
        super().__init__(
            parent, say("comment-dialog", "Comment on a Note"), say("comment-dialog", "Save"), place
        )
        self.text = QLineEdit(comment)
        self.form.addRow(say("comment-dialog", "&Comment"), self.text)
        self.bank = CommentBank(session, self.text.text, self.text.insert)
        self.form.addRow("", in_a_row(self.bank, None))
