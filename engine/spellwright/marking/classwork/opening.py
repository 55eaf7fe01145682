"""Opening a class: what has been handed in now, with the marking that was saved before."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, listed, paragraph, say, say_count
from spellwright.marking.classwork.decisions import Decisions
from spellwright.marking.classwork.files import MARKING_FOLDER, ClassFile, absolute
from spellwright.marking.classwork.hand_ins import Attempt, HandIn, hand_ins_in, is_class, one_file
from spellwright.marking.classwork.matching import HandedIn, attempts_of
from spellwright.marking.classwork.merging import MOST_NAMED
from spellwright.marking.classwork.saving import (
    Marking,
    homes_of,
    saved_copy,
    saved_in,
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
    now = HandedIn(source, whole, [each for path in paths for each in _hand_ins(path, len(paths))])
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
            marking.restore(now.attempts)
        known = attempts_of(each.hand_in for each in (*marking.files, *marking.removed)).keys()
        marking.works += [
            work_of(each) for each in now.hand_ins if known.isdisjoint(attempts_of([each]))
        ]
    marking.works = [each.graded_by(marking.grading) for each in marking.works]
    for other in (each for each in classes_saved if whole and each is not ours[0]):
        files = (f for f in other.stored.files.values() if f.decisions != Decisions())
        if names := [f.file for f in files if now.path(f) in now.attempts]:
            said.append(say(
                "other-class", "The decisions about {files} belong to another class, and are not "
                "applied. Open only its files to see them.", files=listed(names, MOST_NAMED),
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
        now = HandedIn(path if whole else path.parent, whole, hand_ins)
        saved, unreadable = markings(now.folder)
        classes = [each for each in now.classes(saved) if whole or now.has_any(each.stored)]
        said = [*unreadable, *(sentence for each in classes for sentence in each.said)]
        if own := next((each.stored for each in classes if now.has_any(each.stored)), None):
            said += _other_assignment(own, model, assignment, sheet_data)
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
    stored: Stored, model: Path | None, assignment: Assignment | None, sheet_data: bytes
) -> list[Sentence]:
    """A run is marked as it asks, so it says where the window would give other marks."""
    differences = []
    if stored.model and stored.check == "model-answer":
        data = ClassFile(model).contents() if model else b""
        # A model answer that was never a file, or a saved one never read, cannot be compared.
        if not model or (data and stored.model.copy not in ("", digest_of(data))):
            differences.append(say(
                "saved-model", "The class was saved with the model answer “{file}”.",
                file=Path(stored.model.file).name,
            ))  # fmt: skip
    elif stored.check not in ("spelling", "model-answer"):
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


class _Restorer:
    """Gives a marking its saved students, each with the attempts that have come since."""

    def __init__(self, marking: Marking, now: HandedIn) -> None:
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
        gone = (each.attempt for each in kept if each.path not in attempts_of([hand_in]))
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
