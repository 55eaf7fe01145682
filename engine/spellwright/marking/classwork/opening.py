"""Opening a class: what has been handed in now, with the marking that was saved before."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, listed, paragraph, say, say_count
from spellwright.marking.classwork.decisions import Decisions
from spellwright.marking.classwork.files import MARKING_FOLDER, ClassFile, absolute
from spellwright.marking.classwork.grading import Grading
from spellwright.marking.classwork.hand_ins import Attempt, HandIn, hand_ins_in, is_class, one_file
from spellwright.marking.classwork.merging import MOST_NAMED, combined
from spellwright.marking.classwork.saving import (
    Marking,
    homes_of,
    saved_copy,
    saved_in,
    stored_name,
)
from spellwright.marking.classwork.stored import Stored, StoredFile, StoredStudent
from spellwright.marking.classwork.work import Work, digest_of, work_of
from spellwright.marking.homework.assignment import Assignment


def open_marking(paths: Sequence[Path], spare: Path, use_spare: bool = False) -> Marking:
    """The marking of a folder or zip, or the one that has these files or takes them, or a new one.

    It lies under `spare` while the class's folder cannot be written to.
    """
    paths = list(dict.fromkeys(map(absolute, paths)))
    for path in (paths[0], paths[0].parent):
        if path.name == MARKING_FOLDER:
            paths = [path.parent]
    classes = list(filter(is_class, paths))
    whole = len(classes) == 1
    source = classes[0] if whole else paths[0] if paths[0].is_dir() else paths[0].parent
    now = _Class(source, whole, [each for path in paths for each in _hand_ins(path, len(paths))])
    homes, said = homes_of(now.folder, spare)[use_spare:], list[Sentence]()
    marking = Marking(source=source, is_zip=now.is_zip, homes=homes, whole_folder=whole)
    classes_saved = now.classes(saved_in(homes, said))
    ours = [each for each in classes_saved if whole or now.has_any(each.stored)]
    ours.sort(key=lambda each: each.stored.whole_folder != whole)
    if not any(each.is_named_as_model for each in now.hand_ins):  # Then they are late files.
        ours += [each for each in classes_saved if each.stored.whole_folder]
    if ours:
        marking.file, marking.saved, marking.base = ours[0].file, ours[0].saved, ours[0].saved
        marking.warn(*ours[0].said)
        _Restorer(marking, now).restore(ours[0].stored)
    elif not now.hand_ins:
        raise _nothing_to_mark(source)
    if marking.whole_folder or not whole:
        if not whole:  # To name a removed student's file is to want it back.
            marking.works += [each for each in marking.removed if each.path in now.attempts]
            marking.removed = [each for each in marking.removed if each.path not in now.attempts]
        known = _attempts(each.hand_in for each in (*marking.files, *marking.removed)).keys()
        marking.works += [
            work_of(each) for each in now.hand_ins if known.isdisjoint(_attempts([each]))
        ]
    marking.works = [each.graded_by(marking.grading) for each in marking.works]
    for other in (each for each in classes_saved if whole and each is not ours[0]):
        files = (f for f in other.stored.files.values() if f.decisions != Decisions())
        if names := [f.file for f in files if now.path(f) in now.attempts]:
            said.append(say(
                "other-class", "{files} were marked as another class, whose decisions are not "
                "applied here. Open only those files to see it.", files=listed(names, MOST_NAMED),
            ))  # fmt: skip
    marking.warn(*said)
    return marking


def works_in(
    paths: Sequence[Path],
    model: Path | None,
    assignment: Assignment | None = None,
    skipped: Collection[Path] = (),
) -> list[Work]:
    """Of files, folders and zips, with the teacher's decisions on those that have not changed.

    Neither the model answer nor the sheet is a student. A work's `caveat` says what is not applied.
    """
    sheet = assignment.given.path if assignment and assignment.given else None
    sheet_data = ClassFile(sheet).contents() if sheet else b""
    works: dict[Path, Work] = {}

    @cache
    def markings(folder: Path) -> tuple[list[tuple[Path, Stored]], list[Sentence]]:
        said: list[Sentence] = []
        return saved_in(homes_of(folder), said), said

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
        saved, unreadable = markings(now.folder)
        classes = [each for each in now.classes(saved) if whole or now.has_any(each.stored)]
        said = [*unreadable, *(sentence for each in classes for sentence in each.said)]
        if own := next((each.stored for each in classes if now.has_any(each.stored)), None):
            said += _other_assignment(own, assignment, sheet_data)
        decided = now.decided([each.stored for each in classes], said)
        for work in decided:
            caveat = paragraph([*said, work.caveat if isinstance(work.caveat, Sentence) else None])
            works.setdefault(work.path, replace(work, caveat=caveat))
    return list(works.values())


def _is_copy(hand_in: HandIn, sheet: Path, data: bytes) -> bool:
    """An untouched sheet under a student's name is that student's."""
    named = not hand_in.id and hand_in.student == sheet.stem
    return named and hand_in.attempts[0].file.contents() == data


def _other_assignment(
    stored: Stored, assignment: Assignment | None, sheet_data: bytes
) -> list[Sentence]:
    """A run is marked as it asks, so it says where the window would give other marks."""
    if stored.check in ("spelling", "model-answer"):
        return []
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
    return [*differences, unused] if differences else []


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


class _Saved(NamedTuple):
    """All the saved versions of one class as one."""

    file: Path
    saved: Stored
    stored: Stored
    """With the names that its files have now."""
    said: list[Sentence]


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

    def has_any(self, stored: Stored) -> bool:
        return any(map(self.find, stored.students))

    def classes(self, markings: Sequence[tuple[Path, Stored]]) -> list[_Saved]:
        left, classes = [each for each in markings if self._is_marked_in(each[1])], []
        while left:
            (file, first), *others = left
            left = [each for each in others if not first.is_one_class(each[1])]
            said: list[Sentence] = []
            saved = combined([(file, first), *(each for each in others if each not in left)], said)
            classes.append(_Saved(file, saved, self._with_new_names(saved, said), said))
        return classes

    def is_gone(self, entry: StoredFile) -> bool:
        path = self.path(entry)
        return path not in self.attempts and not os.path.lexists(path)

    def _with_new_names(self, stored: Stored, said: list[Sentence]) -> Stored:
        """A file that is gone is known by its contents, if no other that is gone or new has them.

        A course system never gives it to another student.
        """
        teachers = [each for each in (stored.model, stored.given) if each]
        entries = [
            *(("", each) for each in teachers),
            *((_system_id(s.hand_in), each) for s in stored.students for each in s.files),
        ]
        gone, new = defaultdict(list), defaultdict(list)
        for owner, entry in entries:
            if entry.copy and self.is_gone(entry):
                gone[owner, entry.copy].append(entry.file)
        for path in self.attempts.keys() - {self.path(each) for _, each in entries} if gone else ():
            digest = digest_of(self.attempts[path].file.contents())
            new[_system_id(self._by_path[path]), digest].append(stored_name(path, self.source))
        names = {old[0]: new[key][0] for key, old in gone.items() if len(old) == len(new[key]) == 1}
        said += [
            say("renamed", "“{old}” is now called “{new}”, and keeps its marking.", old=old, new=to)
            for old, to in names.items()
        ]

        def named(entry: StoredFile) -> StoredFile:
            return entry._replace(file=names.get(entry.file, entry.file))

        return stored._replace(
            model=stored.model and named(stored.model),
            given=stored.given and named(stored.given),
            students=[
                each._replace(counting=named(each.counting), others=list(map(named, each.others)))
                for each in stored.students
            ],
        )

    def _is_marked_in(self, stored: Stored) -> bool:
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

    def decided(self, classes: Sequence[Stored], said: list[Sentence]) -> list[Work]:
        """Each hand-in as the first class has it that says anything about it."""
        works: dict[HandIn, Work] = {}
        gradings: dict[HandIn, Grading] = {}
        removed, gone = set(), []
        for stored in classes:
            for hand_in, students in self.students(stored).items():
                if not hand_in.attempts:
                    gone += [s.name for s in students if self._is_missed(s)]
                    continue
                gradings.setdefault(hand_in, stored.grading)
                work = self._decided(work_of(hand_in), students)
                if work.chosen or work.caveat or work.decisions != Decisions():
                    works.setdefault(hand_in, work)
                known = {self.path(entry) for each in students for entry in each.files}
                if self.whole and students[-1].removed and _normal(work.path) in known:
                    removed.add(hand_in)
        if gone and self.whole:
            said.append(say(
                "gone-decided", "No file is there for {names}, so what was decided in the window "
                "is not applied.", names=listed(gone, MOST_NAMED),
            ))  # fmt: skip
        usual = next((each.grading for each in classes if each.whole_folder), Grading())
        # A file that the teacher has given to a student is not another student.
        given = {_normal(work.path) for work in works.values() if work.chosen}
        found = (
            (works.get(each) or work_of(each)).graded_by(gradings.get(each, usual))
            for each in self.hand_ins
            if each not in removed
        )
        return [work for work in found if work.chosen or _normal(work.path) not in given]

    def students(self, stored: Stored) -> dict[HandIn, list[StoredStudent]]:
        """Format 1 has a student for each file, so several may be one now."""
        students = defaultdict(list)
        for student in stored.students:
            students[self.find(student) or student.hand_in].append(student)
        return students

    def _is_missed(self, student: StoredStudent) -> bool:
        own = student.counting
        return own.decisions != Decisions() and not student.removed and self.is_gone(own)

    def _decided(self, work: Work, students: list[StoredStudent]) -> Work:
        last = students[-1].counting
        if students[-1].chosen and self.whole:
            path = self.path(last)
            path = self.attempts[path].file.path if path in self.attempts else path
            work = replace(work.with_attempt(path), chosen=True)
            data = work.attempt.file.contents() or saved_copy(homes_of(self.folder), last)
            work = replace(work, data=data)
        for entry in (each for student in students for each in student.files):
            if self.path(entry) == _normal(work.path) and entry.decisions != Decisions():
                data = work.data or work.attempt.file.contents()
                if entry.copy in ("", digest_of(data)):
                    return replace(
                        work, data=data if entry.copy else work.data, decisions=entry.decisions
                    )
        # A name stays with a student who is known by more than their file.
        kept = Decisions(name=last.decisions.name if work.hand_in.id else "")
        caveat = say(
            "not-as-marked", "“{file}” is not as it was marked in the window, so what was decided "
            "about {name} is not applied.", file=work.attempt.name, name=students[-1].name,
        )  # fmt: skip
        return replace(work, decisions=kept, caveat="" if last.decisions == kept else caveat)


class _Restorer:
    """Gives a marking its saved students, each with the attempts that have come since."""

    def __init__(self, marking: Marking, now: _Class) -> None:
        self._marking, self._now = marking, now

    def restore(self, stored: Stored) -> None:
        marking = self._marking
        marking.whole_folder, marking.is_new = stored.whole_folder, False
        marking.check, marking.rules, marking.grading = stored.check, stored.rules, stored.grading
        marking.model = self._work(stored.model) if stored.model else None
        marking.given = self._work(stored.given) if stored.given else None
        again, gone = [], []
        for hand_in, students in self._now.students(stored).items():
            if not (work := self._student(hand_in, students)):
                continue
            if latest := _later_attempt(work):
                again.append(work.name)
                marking.works.append(work.with_attempt(latest))
            elif students[-1].removed:
                marking.removed.append(work)
            else:
                marking.works.append(work)
                if (
                    self._now.whole
                    and not hand_in.attempts
                    and self._now.is_gone(students[-1].counting)
                ):
                    gone.append(work.name)
        if gone:
            marking.warn(say(
                "gone", "No file is there for {names}. What you marked stays until you remove "
                "the student.", names=listed(gone, MOST_NAMED),
            ))  # fmt: skip
        marking.changed &= {each.path for each in marking.files}
        if again:
            marking.warn(say_count(
                "new-attempts",
                "{names} has handed in again. The new file counts; the old one keeps its marking.",
                "{names} have handed in again. The new files count; the old keep their marking.",
                len(again), names=listed(again, MOST_NAMED),
            ))  # fmt: skip

    def _student(self, hand_in: HandIn, entries: list[StoredStudent]) -> Work | None:
        files = {each.file: each for student in entries for each in student.files}
        last = files.pop(entries[-1].counting.file)
        tried = list(map(self._work, (*files.values(), last)))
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
        copy, data = saved_copy(self._marking.homes, entry), attempt.file.contents()
        if data and entry.copy not in ("", digest_of(data)):
            if copy:
                self._marking.changed.add(path)
            else:
                said = say(
                    "copy-lost", "“{file}” has changed, and its saved copy is lost.", file=path.name
                )
                self._marking.warn(said)
        hand_in = HandIn(attempts=(attempt,))
        return Work(path=path, data=copy or data, decisions=entry.decisions, hand_in=hand_in)


def _later_attempt(work: Work) -> Path | None:
    """One that is new since the marking was saved, and is to count."""
    latest = work.hand_in.attempts[0].file
    known = latest.path in (each.path for each in (work, *work.others))
    return None if work.chosen or known or (latest.problem and work.data) else latest.path


def _system_id(hand_in: HandIn) -> str:
    return hand_in.id if hand_in.has_system else ""


def _attempts(hand_ins: Iterable[HandIn]) -> dict[Path, Attempt]:
    return {_normal(each.file.path): each for hand_in in hand_ins for each in hand_in.attempts}


def _normal(path: Path) -> Path:
    return Path(os.path.normpath(path))
