"""Finding a saved marking's students among what has been handed in now."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from spellwright.base.sentences import Sentence, listed, say
from spellwright.marking.classwork.decisions import Decisions
from spellwright.marking.classwork.grading import Grading
from spellwright.marking.classwork.hand_ins import Attempt, HandIn
from spellwright.marking.classwork.merging import MOST_NAMED, combined
from spellwright.marking.classwork.saving import (
    homes_of,
    saved_copy,
    stored_name,
)
from spellwright.marking.classwork.stored import Stored, StoredFile, StoredStudent
from spellwright.marking.classwork.work import Work, digest_of, work_of


class SavedClass(NamedTuple):
    """All the saved versions of one class as one."""

    file: Path
    saved: Stored
    stored: Stored
    """With the names that its files have now."""
    said: list[Sentence]


class HandedIn:
    """What has been handed in now, among which a saved marking's students are found."""

    def __init__(self, source: Path, whole: bool, hand_ins: Sequence[HandIn]) -> None:
        self.source, self.whole, self.hand_ins = source, whole, hand_ins
        self.is_zip = whole and not source.is_dir()
        self.folder = source.parent if self.is_zip else source
        self.attempts = attempts_of(hand_ins)
        self._by_id = {(each.system, each.id): each for each in hand_ins if each.id}
        self._by_path = {path: each for each in hand_ins for path in attempts_of([each])}

    def path(self, entry: StoredFile) -> Path:
        return _normal(self.source / entry.file)

    def find(self, student: StoredStudent) -> HandIn | None:
        by_path = filter(None, (self._by_path.get(self.path(each)) for each in student.files))
        return self._by_id.get((student.hand_in.system, student.hand_in.id), next(by_path, None))

    def has_any(self, stored: Stored) -> bool:
        return any(map(self.find, stored.students))

    def classes(self, markings: Sequence[tuple[Path, Stored]]) -> list[SavedClass]:
        left, classes = [each for each in markings if self._is_marked_in(each[1])], []
        while left:
            (file, first), *others = left
            left = [each for each in others if not first.is_one_class(each[1])]
            said: list[Sentence] = []
            saved = combined([(file, first), *(each for each in others if each not in left)], said)
            classes.append(SavedClass(file, saved, self._with_new_names(saved, said), said))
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


def _system_id(hand_in: HandIn) -> str:
    return hand_in.id if hand_in.has_system else ""


def attempts_of(hand_ins: Iterable[HandIn]) -> dict[Path, Attempt]:
    return {_normal(each.file.path): each for hand_in in hand_ins for each in hand_in.attempts}


def _normal(path: Path) -> Path:
    return Path(os.path.normpath(path))
