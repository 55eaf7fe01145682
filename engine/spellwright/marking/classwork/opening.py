"""Opening a class: what has been handed in now, with the marking that was saved before."""

import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from hashlib import sha256
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import listed, paragraph, say, say_count
from spellwright.marking.classwork.decisions import Decisions
from spellwright.marking.classwork.files import MARKING_FOLDER, ClassFile, absolute
from spellwright.marking.classwork.hand_ins import Attempt, HandIn, hand_ins_in, is_class, one_file
from spellwright.marking.classwork.saving import (
    Marking,
    free_name,
    is_writable,
    saved_copy,
    saved_in,
)
from spellwright.marking.classwork.stored import Stored, StoredFile, StoredStudent
from spellwright.marking.classwork.work import Work, digest_of, work_of
from spellwright.marking.homework.assignment import Assignment

_MOST_NAMED = 5


def open_marking(paths: Sequence[Path], spare: Path, use_spare: bool = False) -> Marking:
    """The latest marking of a folder or zip, or the one that has any of these files, or a new one.

    It lies under `spare` if the class's folder cannot be written to.
    """
    paths = list(dict.fromkeys(map(absolute, paths)))
    for path in (paths[0], paths[0].parent):
        if path.name == MARKING_FOLDER:
            paths = [path.parent]
    classes = list(filter(is_class, paths))
    whole = len(classes) == 1
    source = classes[0] if whole else paths[0] if paths[0].is_dir() else paths[0].parent
    now = _Class(source, whole, [each for path in paths for each in _hand_ins(path, len(paths))])
    home = now.folder / MARKING_FOLDER
    aside = spare / sha256(os.fsencode(now.folder)).hexdigest()[:16]
    marking = Marking(source=source, is_zip=now.is_zip, file=free_name(home), whole_folder=whole)
    for file, stored in (each for at in (aside, home) for each in saved_in(at, marking.warnings)):
        if now.is_marked_in(stored) and (whole or any(map(now.find, stored.students))):
            _Restorer(marking, file, now).restore(stored)
            break
    if marking.is_new and not now.hand_ins:
        raise _nothing_to_mark(source)
    if not marking.file.is_relative_to(aside) and (use_spare or not is_writable(home)):
        marking.file = free_name(aside)
        said = say("read-only", "The folder is read-only, so the marking is kept on this computer.")
        marking.warnings += [said] * (not use_spare)
    if marking.whole_folder or not whole:
        known = _attempts(each.hand_in for each in marking.files).keys()
        marking.works += [
            work_of(each) for each in now.hand_ins if known.isdisjoint(_attempts([each]))
        ]
    return marking


def works_in(
    paths: Sequence[Path],
    model: Path | None,
    assignment: Assignment | None = None,
    skipped: Collection[Path] = (),
) -> list[Work]:
    """Of files, folders and zips, with the teacher's decisions on those that have not changed.

    Neither the model answer nor the sheet is a student.
    """
    sheet = assignment.given.path if assignment and assignment.given else None
    sheet_data = ClassFile(sheet).contents() if sheet else b""
    works: dict[Path, Work] = {}
    markings = cache(lambda folder: list(saved_in(folder / MARKING_FOLDER, [])))
    for path in paths:
        hand_ins = _hand_ins(path, len(paths), [*skipped, *filter(None, [model, sheet])])
        whole = is_class(path)
        if model and whole and not path.is_dir():  # A zip has its own copy of the model answer.
            hand_ins = [
                h for h in hand_ins if not (h.is_named_as_model and h.student == model.stem)
            ]
        if sheet and whole:
            hand_ins = [each for each in hand_ins if not _is_copy(each, sheet, sheet_data)]
        if not hand_ins:
            raise _nothing_to_mark(path)
        now = _Class(path if whole else path.parent, whole, hand_ins)
        saved = [each for each in markings(now.folder) if now.is_marked_in(each[1])]
        own = (stored for _, stored in saved if any(map(now.find, stored.students)))
        caveat = _caveat(stored, assignment, sheet_data) if (stored := next(own, None)) else ""
        for work in now.decided(saved):
            works.setdefault(work.path, replace(work, caveat=caveat))
    return list(works.values())


def _is_copy(hand_in: HandIn, sheet: Path, data: bytes) -> bool:
    """An untouched sheet under a student's name is that student's."""
    named = not hand_in.id and hand_in.student == sheet.stem
    return named and hand_in.attempts[0].file.contents() == data


def _caveat(stored: Stored, assignment: Assignment | None, sheet_data: bytes) -> str:
    """A run is marked as it asks, so it says where the window would give other marks."""
    if stored.check in ("spelling", "model-answer"):
        return ""
    differences = []
    if assignment is None or assignment.task != stored.check:
        said = say("saved-task", "The class was saved with the task {task}.", task=stored.check)
        differences.append(said)
    if stored.given and stored.given.copy != digest_of(sheet_data):
        name = Path(stored.given.file).name
        differences.append(
            say("saved-sheet", "The class was saved with the sheet “{file}”.", file=name)
        )
    if stored.rules != (assignment or Assignment()).rules:
        differences.append(say("saved-rules", "The class was saved with other rules."))
    unused = say(
        "saved-unused", "That is not used here, so the marks may differ from the window’s."
    )
    return paragraph([*differences, unused]) if differences else ""


def _hand_ins(path: Path, paths: int, skipped: Collection[Path] = ()) -> list[HandIn]:
    """Among several `paths`, a zip that is refused does not stop the others."""
    try:
        return hand_ins_in(path, skipped) if is_class(path) else [one_file(path)]
    except SpellwrightError as error:
        if paths == 1 or path.is_dir():
            raise
        return [one_file(path, problem=error.args[0])]


def _nothing_to_mark(source: Path) -> SpellwrightError:
    name = source.name or source
    return SpellwrightError(say("no-scores", "“{name}” holds no scores to mark.", name=name))


class _Class:
    """What has been handed in now, among which a saved marking's students are found."""

    def __init__(self, source: Path, whole: bool, hand_ins: Sequence[HandIn]) -> None:
        self.source, self.whole, self.hand_ins = source, whole, hand_ins
        self.is_zip = whole and not source.is_dir()
        self.folder = source.parent if self.is_zip else source
        self.attempts = _attempts(hand_ins)
        self._by_id = {(each.system, each.id): each for each in hand_ins if each.id}
        self._by_path = {path: each for each in hand_ins for path in _attempts([each])}

    def path(self, entry: StoredFile) -> Path:
        return _normal(self.source / entry.file)

    def find(self, student: StoredStudent) -> HandIn | None:
        by_path = filter(None, (self._by_path.get(self.path(each)) for each in student.files))
        return self._by_id.get((student.hand_in.system, student.hand_in.id), next(by_path, None))

    def is_marked_in(self, stored: Stored) -> bool:
        """A zip is known by its files: a later download has another name, and next week's may not.

        One unchanged file under a course system's name tells, since that name is of one
        assignment. Other names may return, and a student may hand the same file in again.
        """
        if not (self.is_zip and stored.zip):
            return self.is_zip == bool(stored.zip)
        unchanged = 0
        for student, entry in ((s, entry) for s in stored.students for entry in s.files):
            if (attempt := self.attempts.get(self.path(entry))) and attempt.file.data:
                same = entry.copy == digest_of(attempt.file.data)
                if stored.zip == self.source.name or (same and student.hand_in.has_system):
                    return True
                unchanged += same
        return 2 * unchanged > sum(bool(each.counting.copy) for each in stored.students)

    def decided(self, markings: Sequence[tuple[Path, Stored]]) -> list[Work]:
        """Each hand-in as the latest marking has it that says anything about it."""
        works: dict[HandIn, Work] = {}
        for file, stored in markings:
            for student in stored.students:
                if (hand_in := self.find(student)) and hand_in not in works:
                    work = self._decided(work_of(hand_in), student, file)
                    if work.chosen or work.decisions != Decisions():
                        works[hand_in] = work
        # A file that the teacher has given to a student is not another student.
        given = {_normal(work.path) for work in works.values() if work.chosen}
        found = (works.get(each) or work_of(each) for each in self.hand_ins)
        return [work for work in found if work.chosen or _normal(work.path) not in given]

    def _decided(self, work: Work, student: StoredStudent, file: Path) -> Work:
        if student.chosen and self.whole:
            path = self.path(student.counting)
            path = self.attempts[path].file.path if path in self.attempts else path
            work = replace(work.with_attempt(path), chosen=True)
            work = replace(
                work, data=work.attempt.file.contents() or saved_copy(file, student.counting)
            )
        for entry in student.files:
            if self.path(entry) == _normal(work.path) and entry.decisions != Decisions():
                data = work.data or work.attempt.file.contents()
                if entry.copy == digest_of(data):
                    return replace(work, data=data, decisions=entry.decisions)
        # A name stays with a student who is known by more than their file.
        name = student.counting.decisions.name if work.hand_in.id else ""
        return replace(work, decisions=Decisions(name=name))


class _Restorer:
    """Gives a marking its saved students, each with the attempts that have come since."""

    def __init__(self, marking: Marking, file: Path, now: _Class) -> None:
        self._marking, self._file, self._now = marking, file, now

    def restore(self, stored: Stored) -> None:
        marking = self._marking
        marking.file, marking.whole_folder, marking.is_new = self._file, stored.whole_folder, False
        marking.check, marking.rules = stored.check, stored.rules
        marking.model = self._work(stored.model) if stored.model else None
        marking.given = self._work(stored.given) if stored.given else None
        # Format 1 has a student for each file, so several may be one now.
        students: dict[HandIn, list[StoredStudent]] = {}
        for student in stored.students:
            students.setdefault(self._now.find(student) or student.hand_in, []).append(student)
        again = []
        for work in filter(None, (self._student(*each) for each in students.items())):
            if latest := _later_attempt(work):
                again.append(work.name)
            marking.works.append(work.with_attempt(latest) if latest else work)
        marking.changed &= {each.path for each in marking.files}
        if again:
            marking.warnings.append(say_count(
                "new-attempts",
                "{names} has handed in again. The new file counts; the old one keeps its marking.",
                "{names} have handed in again. The new files count; the old keep their marking.",
                len(again), names=listed(again, _MOST_NAMED),
            ))  # fmt: skip

    def _student(self, hand_in: HandIn, entries: list[StoredStudent]) -> Work | None:
        tried = [self._work(each) for student in entries for each in student.files]
        kept = list(filter(self._remains, tried))
        gone = (each.attempt for each in kept if each.path not in _attempts([hand_in]))
        hand_in = replace(hand_in, attempts=(*hand_in.attempts, *gone))
        if not kept:
            return work_of(hand_in) if hand_in.attempts else None
        chosen = entries[-1].chosen and kept[-1] is tried[-1]
        return replace(kept[-1], hand_in=hand_in, chosen=chosen, others=tuple(kept[:-1]))

    def _remains(self, work: Work) -> bool:
        there = work.path in self._now.attempts or work.path.is_file()
        return bool(there or work.data or work.decisions != Decisions())

    def _work(self, entry: StoredFile) -> Work:
        """As it was marked, if the copy of that is still there."""
        path = self._now.path(entry)
        attempt = self._now.attempts.get(path) or Attempt(ClassFile(path), path.name, entry.label)
        copy, data = saved_copy(self._file, entry), attempt.file.contents()
        if data and entry.copy not in ("", digest_of(data)):
            if copy:
                self._marking.changed.add(path)
            else:
                said = say(
                    "copy-lost", "“{file}” has changed, and its saved copy is lost.", file=path.name
                )
                self._marking.warnings.append(said)
        hand_in = HandIn(attempts=(attempt,))
        return Work(path=path, data=copy or data, decisions=entry.decisions, hand_in=hand_in)


def _later_attempt(work: Work) -> Path | None:
    """One that is new since the marking was saved, and is to count."""
    latest = work.hand_in.attempts[0].file
    known = latest.path in (each.path for each in (work, *work.others))
    return None if work.chosen or known or (latest.problem and work.data) else latest.path


def _attempts(hand_ins: Iterable[HandIn]) -> dict[Path, Attempt]:
    return {_normal(each.file.path): each for hand_in in hand_ins for each in hand_in.attempts}


def _normal(path: Path) -> Path:
    return Path(os.path.normpath(path))
