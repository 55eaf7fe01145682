"""The open class: marks it in the background, and saves each decision as it is made."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from spellwright import Score, SpellwrightError, Work
from spellwright.base.files import identity
from spellwright.base.sentences import Sentence, say
from spellwright.marking.classwork.decisions import Decisions
from spellwright.marking.classwork.files import absolute
from spellwright.marking.classwork.grading import Grading
from spellwright.marking.classwork.hand_ins import one_file
from spellwright.marking.classwork.opening import open_marking
from spellwright.marking.classwork.saving import Marking
from spellwright.marking.classwork.stored import Check
from spellwright.marking.classwork.stranded import with_stranded_comments
from spellwright.marking.classwork.work import marked, unmarked, work_of
from spellwright.marking.homework.assignment import BY_RULE, Assignment, Rules, Task, task_named_by
from spellwright.marking.model_answer import check_model_answer
from spellwright.model.analysis import Progress
from spellwright_gui.jobs import Worker
from spellwright_gui.model.examples import EXAMPLE_CLASS
from spellwright_gui.model.preferences import Preferences

_Read = tuple[Work | None, Score | None]
_Reader = Callable[[Work | None], _Read]
_READ_FOR_THE_TASK = 3
"""Students. One may have started a new file, and reading all would hold up the list."""


class ClassSession(QObject):
    """Owns the marking. A student is known by their place in its list."""

    leaving = Signal()
    """The list is about to change, so what is being typed must be handed over."""
    listed = Signal()
    """The class or its list of students is new."""
    work_changed = Signal(int)
    replaced = Signal(int)
    """Another of a student's files counts."""
    refused = Signal(str)
    noticed = Signal(str)
    """What a save has found, to be shown beside the earlier warnings."""
    saved = Signal()
    """Only after it could not be."""
    _marked = Signal(object, int, object)
    _not_saved = Signal(str)

    def __init__(self, parent: QObject, preferences: Preferences, spare: Path) -> None:
        """`spare` takes the marking of a class whose own folder cannot."""
        super().__init__(parent)
        self.marking: Marking | None = None
        self.reference: Score | None = None
        self.sheet: Score | None = None
        self.unsaved = False
        self.preferences, self._spare = preferences, spare
        self.opener, self.marker = Worker(self), Worker(self)
        self._round = object()
        self._read_again: set[Path] = set()
        self._done: list[tuple[Path, Decisions]] = []
        self._undone: list[tuple[Path, Decisions]] = []
        self._marked.connect(self._take)
        self._not_saved.connect(self._report_unsaved)
        self.marker.abandoned.connect(self.save)
        for worker in (self.opener, self.marker):
            worker.refused.connect(self.refused)

    @property
    def works(self) -> list[Work]:
        return self.marking.works if self.marking else []

    @property
    def assignment(self) -> Assignment | None:
        """None unless the class is marked as harmony homework."""
        marking = self.marking
        if marking and marking.check != "spelling" and marking.check != "model-answer":
            return Assignment(task=marking.check, given=self.sheet, rules=marking.rules)
        return None

    @property
    def waiting(self) -> list[int]:
        """The students who are still to be marked."""
        return [at for at, work in enumerate(self.works) if not (work.found or work.error)]

    def open(self, paths: Sequence[Path], model: Path | None = None) -> None:
        def read(_: Progress) -> tuple[Marking, Score | None, Score | None]:
            marking = open_marking(paths, self._spare, use_spare=paths[0] == EXAMPLE_CLASS)
            scores = (each for each in marking.works if not each.attempt.file.problem)
            named = [each for each in scores if each.hand_in.is_named_as_model]
            if marking.is_new and len(named) == 1 < len(marking.works):
                marking.works.remove(named[0])
                marking.model, marking.check = named[0], "model-answer"
            elif marking.is_new and not model:
                _follow_worksheet(marking)

            def usable(reader: _Reader, file: Work | None) -> _Read:
                try:
                    return reader(file)
                except SpellwrightError as error:
                    marking.warnings.append(str(error))
                    return None, None

            marking.model, reference = usable(_read_model, marking.model)
            marking.given, sheet = usable(_read_sheet, marking.given)
            return marking, reference, sheet

        def show(opened: tuple[Marking, Score | None, Score | None]) -> None:
            self.leaving.emit()
            self.marking, self.reference, self.sheet = opened
            self._done, self._undone, self._read_again = [], [], set()
            self._start_again()
            if model:
                self.set_model(model)

        self.opener.start(say("activity", "Opening the class"), read, show)

    def add(self, files: Sequence[Path]) -> None:
        marking = self.marking
        assert marking
        self.leaving.emit()
        paths = dict.fromkeys(map(absolute, files))
        marking.restore(paths)
        known = {each.path for each in marking.files}
        marking.works += [work_of(one_file(path)) for path in paths if path not in known]
        self._list_again()

    def remove(self, at: int) -> None:
        """Their files and all that was decided stay, so `add` or `restore_removed` undoes it."""
        assert self.marking
        self.leaving.emit()
        self.marking.removed.append(unmarked(self.marking.works.pop(at)))
        self._list_again()

    def restore_removed(self) -> None:
        assert self.marking
        self.add([each.path for each in self.marking.removed])

    def set_grading(self, grading: Grading) -> None:
        assert self.marking
        self.marking.grading = grading
        self.save()

    def set_check(self, check: Check) -> None:
        """For harmony homework, a file that is named as the sheet is taken for it."""
        marking = self.marking
        assert marking
        if check != marking.check:
            self.leaving.emit()
            marking.check = check
            self._start_again()
        named = [
            w for w in self.works if w.hand_in.is_named_as_sheet and not w.attempt.file.problem
        ]
        if self.assignment and not marking.given and len(named) == 1 < len(self.works):
            self.set_given(named[0].path)

    def set_rules(self, rules: Rules) -> None:
        assert self.marking
        self.leaving.emit()
        self.marking.rules = rules
        if not self.assignment:
            self.marking.check = "part-writing"
        self._start_again()

    def set_model(self, path: Path | None, check: Check | None = None) -> None:
        """Without a `check`, harmony homework stays what it is."""

        def take(marking: Marking, read: _Read) -> None:
            marking.model, self.reference = read
            marking.check = check or (marking.check if self.assignment else "model-answer")

        self._set_file(path, _read_model, take)

    def set_given(self, path: Path | None) -> None:
        """A sheet that names no task asks for part-writing, as on the command line."""

        def take(marking: Marking, read: _Read) -> None:
            marking.given, self.sheet = read
            if self.sheet:
                usual: Check = marking.check if self.assignment else "part-writing"
                marking.check = task_named_by(self.sheet) or usual

        self._set_file(path, _read_sheet, take)

    def _set_file(
        self, path: Path | None, reader: _Reader, take: Callable[[Marking, _Read], None]
    ) -> None:
        """The teacher's file is no student, but may have been taken for one, or one for it."""
        marking, path = self.marking, path and absolute(path)
        assert marking

        def put(read: _Read) -> None:
            self.leaving.emit()
            before = marking.teachers_files
            take(marking, read)
            marking.changed.discard(path)
            own = {identity(each.path) for each in marking.teachers_files}
            marking.works += {
                w.path: w for w in before if w.path.is_relative_to(marking.source)
            }.values()
            marking.works = [w for w in marking.works if identity(w.path) not in own]
            self._start_again()

        # A member of a zip can only be read through its hand-in.
        known = (w for w in marking.files if w.path == path)
        file = replace(next(known, work_of(one_file(path))), data=b"") if path else None
        self.opener.start(say("activity", "Reading the score"), lambda _: reader(file), put)

    def read_changed_files(self) -> None:
        """What was decided stays with the notes that are still there."""
        marking = self.marking
        assert marking

        def anew(file: Work) -> Work:
            return replace(file, data=b"") if file.path in marking.changed else file

        def take(read: tuple[_Read, _Read]) -> None:
            self.leaving.emit()
            (marking.model, self.reference), (marking.given, self.sheet) = read
            self._read_again = {each.path for each in marking.works}
            marking.works, marking.changed = list(map(anew, marking.works)), set()
            self._start_again()

        model, given = (each and anew(each) for each in (marking.model, marking.given))
        self.opener.start(
            say("activity", "Reading the changed files"),
            lambda _: (_read_model(model), _read_sheet(given)),
            take,
        )

    def choose_attempt(self, at: int, path: Path) -> None:
        """A later attempt will no longer replace it."""
        self.works[at] = replace(self.works[at].with_attempt(absolute(path)), chosen=True)
        self.save()
        self.mark_the_rest()
        self.replaced.emit(at)

    def mark_the_rest(self) -> None:
        marking, assignment, naming = self.marking, self.assignment, self.preferences.naming
        assert marking
        reference = None if marking.check == "spelling" else self.reference
        waiting = [(at, marking.works[at]) for at in self.waiting]
        this_round = self._round = object()

        def mark(progress: Progress) -> None:
            for done, (at, work) in enumerate(waiting):
                progress(done / len(waiting))
                result = marked(work, reference, naming, assignment)
                try:
                    marking.keep(result)
                except SpellwrightError as error:
                    self._not_saved.emit(str(error))
                self._marked.emit(this_round, at, result)

        self.marker.start(say("activity", "Marking"), mark, lambda _: self.save())

    def decide(self, at: int, work: Work, undoable: bool = True) -> None:
        if work.decisions != self.works[at].decisions:
            if undoable:
                self._done.append((work.path, self.works[at].decisions))
                self._undone.clear()
            self._put(at, work)

    def can_undo(self, redo: bool = False) -> bool:
        return bool(self._undone if redo else self._done)

    def undo(self, redo: bool = False) -> int | None:
        """Gives the student whom it concerns. The name and the comment are text, and stay."""
        taken, given = (self._undone, self._done) if redo else (self._done, self._undone)
        path, decisions = taken.pop()
        at = next((at for at, work in enumerate(self.works) if work.path == path), None)
        if at is not None:
            now = self.works[at].decisions
            given.append((path, now))
            restored = replace(decisions, name=now.name, comment=now.comment)
            self._put(at, self.works[at].deciding(restored))
        return at

    def save(self) -> None:
        """It brings in what another window has decided."""
        marking, before = self.marking, list(self.works)
        if marking is None:
            return
        try:
            marking.save()
        except SpellwrightError as error:
            self._report_unsaved(str(error))
        else:
            if self.unsaved:
                self.unsaved = False
                self.saved.emit()
        for at, (old, new) in enumerate(zip(before, marking.works, strict=True)):
            if old.decisions != new.decisions:  # Undo would take the other window's away.
                for steps in (self._done, self._undone):
                    steps[:] = [step for step in steps if step[0] != new.path]
            if old is not new:
                self.work_changed.emit(at)
        if marking.warnings:
            self.noticed.emit(" ".join(marking.warnings))
            marking.warnings.clear()

    def shut_down(self) -> None:
        self._round = object()
        self.opener.shut_down()
        self.marker.shut_down()

    def _start_again(self) -> None:
        assert self.marking
        if self.marking.check == "model-answer" and self.reference is None:
            self.marking.check = "spelling"
        self.marking.works = list(map(unmarked, self.marking.works))
        self._list_again()

    def _list_again(self) -> None:
        self.mark_the_rest()
        self.listed.emit()
        self.save()

    def _take(self, from_round: object, at: int, work: Work) -> None:
        if from_round is not self._round:
            return
        assert self.marking
        decisions = self.works[at].decisions  # It may have been renamed meanwhile.
        work = work if work.decisions == decisions else work.deciding(decisions)
        work, said = work.graded_by(self.marking.grading), list[Sentence]()
        if work.path in self._read_again:
            self._read_again.remove(work.path)
            work = with_stranded_comments(work, said)
            self.marking.warn(*said)
        self.works[at] = work
        self.work_changed.emit(at)

    def _put(self, at: int, work: Work) -> None:
        self.works[at] = work
        self.save()
        self.work_changed.emit(at)

    def _report_unsaved(self, cause: str) -> None:
        self.unsaved = True
        self.refused.emit(say("unsaved", "The marking is not saved. {cause}", cause=cause))


def _follow_worksheet(marking: Marking) -> None:
    """Marked for its spelling, even an untouched worksheet would get full marks."""
    scores = [each for each in marking.works if not each.attempt.file.problem]
    task = next(filter(None, map(_worksheet_task, scores[:_READ_FOR_THE_TASK])), None)
    if task in BY_RULE:
        marking.check = task
        marking.warnings.append(say(
            "choose-sheet",
            "These are answers to a worksheet. Choose it with “Given sheet…”, or the students are "
            "also marked for what it does not ask of them.",
        ))  # fmt: skip
    elif task:
        marking.warnings.append(say(
            "choose-task",
            "These are answers to a worksheet, and only their spelling is checked so far. "
            "Choose its task under “Other tasks”.",
        ))  # fmt: skip


def _worksheet_task(work: Work) -> Task | None:
    try:
        score = replace(work, data=work.data or work.attempt.file.read()).score
    except Exception:  # The marking will report it, for this student alone.
        return None
    return task_named_by(score)


def _read_model(model: Work | None) -> _Read:
    if model is None:
        return None, None
    try:
        model = replace(model, data=model.data or model.attempt.file.read())
        check_model_answer(model.score)
    except SpellwrightError as error:
        raise SpellwrightError(say(
            "no-model", "“{file}” cannot be the model answer. {cause}",
            file=model.path.name, cause=error,
        )) from error  # fmt: skip
    return model, model.score


def _read_sheet(sheet: Work | None) -> _Read:
    if sheet is None:
        return None, None
    try:
        sheet = replace(sheet, data=sheet.data or sheet.attempt.file.read())
        return sheet, sheet.score
    except SpellwrightError as error:
        raise SpellwrightError(say(
            "no-sheet", "“{file}” cannot be the given sheet. {cause}",
            file=sheet.path.name, cause=error,
        )) from error  # fmt: skip
