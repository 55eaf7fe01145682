"""The open class: marks it in the background, and saves each decision as it is made."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from spellwright import Score, SpellwrightError, Work
from spellwright.base.files import identity
from spellwright.base.sentences import say
from spellwright.marking.classwork.decisions import Decisions
from spellwright.marking.classwork.files import absolute
from spellwright.marking.classwork.hand_ins import one_file
from spellwright.marking.classwork.opening import open_marking
from spellwright.marking.classwork.saving import Marking
from spellwright.marking.classwork.work import marked, unmarked, work_of
from spellwright.marking.model_answer import check_model_answer
from spellwright.model.analysis import Progress
from spellwright_gui.jobs import Worker
from spellwright_gui.model.examples import EXAMPLE_CLASS
from spellwright_gui.model.preferences import Preferences


class ClassSession(QObject):
    """Owns the marking. A student is known by their place in its list."""

    listed = Signal()
    """The class or its list of students is new."""
    work_changed = Signal(int)
    replaced = Signal(int)
    """Another of a student's files counts."""
    refused = Signal(str)
    _marked = Signal(object, int, object)
    _not_saved = Signal(str)

    def __init__(self, parent: QObject, preferences: Preferences, spare: Path) -> None:
        """`spare` takes the marking of a class whose own folder cannot."""
        super().__init__(parent)
        self.marking: Marking | None = None
        self.reference: Score | None = None
        self.unsaved = False
        self.preferences, self._spare = preferences, spare
        self.opener, self.marker = Worker(self), Worker(self)
        self._round = object()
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
    def waiting(self) -> list[int]:
        """The students who are still to be marked."""
        return [at for at, work in enumerate(self.works) if not (work.found or work.error)]

    def open(self, paths: Sequence[Path], model: Path | None = None) -> None:
        def read(_: Progress) -> tuple[Marking, Score | None]:
            marking = open_marking(paths, self._spare, use_spare=paths[0] == EXAMPLE_CLASS)
            scores = (each for each in marking.works if not each.attempt.file.problem)
            named = [each for each in scores if each.hand_in.is_named_as_model]
            if marking.is_new and len(named) == 1 < len(marking.works):
                marking.works.remove(named[0])
                marking.model = named[0]
            try:
                marking.model, reference = _read_model(marking.model)
            except SpellwrightError as error:
                marking.warnings.append(str(error))
                marking.model, reference = None, None
            return marking, reference

        def show(opened: tuple[Marking, Score | None]) -> None:
            self.marking, self.reference = opened
            self._done, self._undone = [], []
            self._start_again()
            if model:
                self.set_model(model)

        self.opener.start(say("activity", "Opening the class"), read, show)

    def add(self, files: Sequence[Path]) -> None:
        marking = self.marking
        assert marking
        known = {each.path for each in (*marking.works, marking.model) if each}
        marking.works += [
            work_of(one_file(path))
            for path in dict.fromkeys(map(absolute, files))
            if path not in known
        ]
        self.mark_the_rest()
        self.listed.emit()

    def set_model(self, path: Path | None) -> None:
        path = path and absolute(path)

        def take(read: tuple[Work | None, Score | None]) -> None:
            marking = self.marking
            assert marking
            old, (marking.model, self.reference) = marking.model, read
            # The model answer is no student, but may have been taken for one, or one for it.
            if old and old.path.is_relative_to(marking.source):
                marking.works.append(old)
            marking.changed.discard(path)
            marking.works = [
                w for w in marking.works if not (path and identity(w.path) == identity(path))
            ]
            self._start_again()

        assert self.marking
        # A member of a zip can only be read through its hand-in.
        known = (w for w in (self.marking.model, *self.works) if w and w.path == path)
        model = replace(next(known, work_of(one_file(path))), data=b"") if path else None
        self.opener.start(
            say("activity", "Reading the model answer"), lambda _: _read_model(model), take
        )

    def read_changed_files(self) -> None:
        """What was decided stays with the notes that are still there."""
        marking = self.marking
        assert marking
        changed, marking.changed = marking.changed, set()
        marking.works = [replace(w, data=b"") if w.path in changed else w for w in marking.works]
        if marking.model and marking.model.path in changed:
            self.set_model(marking.model.path)
        else:
            self._start_again()

    def choose_attempt(self, at: int, path: Path) -> None:
        """A later attempt will no longer replace it."""
        self.works[at] = replace(self.works[at].with_attempt(absolute(path)), chosen=True)
        self.save()
        self.mark_the_rest()
        self.replaced.emit(at)

    def mark_the_rest(self) -> None:
        marking, reference, naming = self.marking, self.reference, self.preferences.naming
        assert marking
        waiting = [(at, marking.works[at]) for at in self.waiting]
        this_round = self._round = object()

        def mark(progress: Progress) -> None:
            for done, (at, work) in enumerate(waiting):
                progress(done / len(waiting))
                result = marked(work, reference, naming)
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
        try:
            if self.marking:
                self.marking.save()
            self.unsaved = False
        except SpellwrightError as error:
            self._report_unsaved(str(error))

    def shut_down(self) -> None:
        self._round = object()
        self.opener.shut_down()
        self.marker.shut_down()

    def _start_again(self) -> None:
        assert self.marking
        self.marking.works = list(map(unmarked, self.marking.works))
        self.mark_the_rest()
        self.listed.emit()
        self.save()

    def _take(self, from_round: object, at: int, work: Work) -> None:
        if from_round is self._round:
            decisions = self.works[at].decisions  # It may have been renamed meanwhile.
            self.works[at] = work if work.decisions == decisions else work.deciding(decisions)
            self.work_changed.emit(at)

    def _put(self, at: int, work: Work) -> None:
        self.works[at] = work
        self.save()
        self.work_changed.emit(at)

    def _report_unsaved(self, cause: str) -> None:
        self.unsaved = True
        said = say("unsaved", "The marking is not saved.")
        self.refused.emit(f"{said} {cause}")


def _read_model(model: Work | None) -> tuple[Work | None, Score | None]:
    if model is None:
        return None, None
    try:
        model = replace(model, data=model.data or model.attempt.file.read())
        check_model_answer(model.score)
    except SpellwrightError as error:
        said = say("no-model", "“{file}” cannot be the model answer.", file=model.path.name)
        raise SpellwrightError(f"{said} {error}") from error
    return model, model.score
