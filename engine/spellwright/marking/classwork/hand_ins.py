"""Who handed in which files, told from their paths. docs/marking.md lists the course systems."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

from spellwright.marking.classwork.files import ClassFile, files_in, is_packed_score, member_names
from spellwright.reading.loading import MIDI_SUFFIXES

System = Literal["moodle", "canvas", "blackboard", "teams", "folder", "file"]
"""`folder` is a folder or a zip for each student, and `file` a file that only has its name."""

_MOODLE = re.compile(r"(?P<student>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+(_(?P<file>.*))?")
_CANVAS = re.compile(
    r"(?P<student>[^\sA-Z]+?)(_LATE|_late)?_(?P<id>[1-9]\d*)_"
    r"((?P<attachment>[1-9]\d*)_(?P<file>.+)|(text|link)\.html)"
)
_BLACKBOARD = re.compile(
    r"(?P<user>.+_.+?)_attempt_(?P<time>\d{4}(-\d\d){5})(_(?P<file>.+)|(?P<receipt>\.txt))"
)
_RECEIPT = re.compile(r"[^:：\n]*[:：] *(?P<student>.+) \((?P<id>.+)\)")
"""The first line of Blackboard's text on an attempt, in any language: "Name: Ann Lee (alee)"."""
_TEAMS, _TEAMS_DRAFTS = "Submitted files", "Working files"
_VERSION = re.compile(r"(?:version|attempt)[ _-]?(\d{1,6})", re.IGNORECASE)
_STROKED = str.maketrans("łøđħı", "lodhi")
"""Unicode does not part these from their strokes."""
_MODEL = re.compile(
    r"(?<![^\W\d_])(model(answer|o)?|mod[eè]le|^corrig[eé]|musterl(ö|oe)sung)(?![^\W\d_])",
    re.IGNORECASE,
)
_SHEET_NAMES = (
    *("given", "sheet", "given sheet", "handout", "worksheet"),
    *("fiche", "sujet", "énoncé", "arbeitsblatt", "ficha"),
)
"""Only as a whole name, since students add theirs to it."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """One file of a student's."""

    file: ClassFile
    name: str
    """As the student called it."""
    label: str = ""
    """The course system's own name for it, under which feedback goes back."""
    number: int = 0
    """Greater for a later one, where the path tells."""


@dataclass(frozen=True, eq=False)
class HandIn:
    """All that one student handed in."""

    student: str = ""
    system: System = "file"
    id: str = ""
    """The system's own for the student, or else the folder's name."""
    attempts: tuple[Attempt, ...] = ()
    """The one that counts is the first, unless the teacher chooses another."""

    @property
    def has_system(self) -> bool:
        return self.system not in ("file", "folder")

    @property
    def is_named_as_model(self) -> bool:
        return not self.has_system and bool(_MODEL.search(self.student))

    @property
    def is_named_as_sheet(self) -> bool:
        return not self.id and self.student.casefold() in _SHEET_NAMES


def is_class(path: Path) -> bool:
    """A folder is, and so is a zip, unless it is merely a MusicXML file that was packed."""
    if path.is_dir() or path.suffix.lower() != ".zip":
        return path.is_dir()
    names = member_names(path)
    if len(names) == 1 and Path(names[0]).suffix.lower() in (".xml", ".musicxml"):
        patterns = (_MOODLE, _CANVAS, _BLACKBOARD)
        return any(each.fullmatch(part) for part in names[0].split("/") for each in patterns)
    return not is_packed_score(names)


def one_file(path: Path, problem: str = "") -> HandIn:
    return HandIn(path.stem, attempts=(Attempt(ClassFile(path, problem=problem), path.name),))


def hand_ins_in(source: Path, skipped: Collection[Path] = ()) -> list[HandIn]:
    """Of a folder or a zip, in the order of their names."""
    paths = _Paths(source, files_in(source, skipped))
    students: dict[_Student, list[Attempt]] = defaultdict(list)
    for student, attempt in paths.attempts():
        students[student].append(attempt)
    namesakes = Counter(student.name.casefold() for student in students)
    hand_ins = []
    for (name, system, own_id), attempts in students.items():
        if system != "file" and own_id != name and namesakes[name.casefold()] > 1:
            name = f"{name} ({own_id})"
        ordered = tuple(sorted(attempts, key=_precedence, reverse=True))
        hand_ins.append(HandIn(name, system, "" if system == "file" else own_id, ordered))
    if len(hand_ins) == 1 and hand_ins[0].system == "file" and not source.is_dir():
        return [replace(hand_ins[0], student=source.stem)]  # It is one student's own zip.
    return sorted(hand_ins, key=lambda each: _natural_order(each.student))


def _precedence(attempt: Attempt) -> tuple[object, ...]:
    """A written score goes before MIDI, and that before what cannot be marked. Then the latest."""
    file = attempt.file
    written = file.path.suffix.lower() not in MIDI_SUFFIXES
    latest = attempt.number, file.time or datetime.min, _natural_order(file.path.stem)
    return not file.problem, written, not file.is_folder, *latest


def _natural_order(name: str) -> list[str]:
    """Student 2 comes before Student 10, and Émile before Zoe."""
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_STROKED))
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", plain)]


class _Student(NamedTuple):
    name: str
    system: System
    id: str


class _Paths:
    """A path is read beside the others, since one alone may fit a system by chance."""

    def __init__(self, source: Path, files: Sequence[ClassFile]) -> None:
        own_name = source.resolve().name
        self._parts = {file: (own_name, *file.path.relative_to(source).parts) for file in files}
        if any(_TEAMS in parts for parts in self._parts.values()):
            self._parts = {
                f: parts for f, parts in self._parts.items() if _TEAMS_DRAFTS not in parts
            }
        self._depth = self._class_depth()
        self._canvas = self._canvas_folders(own_name.startswith("submissions"))
        self._blackboard = self._blackboard_students()
        self._assignments = {self._teams(parts)[1:2] for parts in self._parts.values()} - {()}
        self._scores = {file.path.with_suffix(""): file.path for file in files if not file.problem}

    def attempts(self) -> Iterator[tuple[_Student, Attempt]]:
        with_files = {
            (found["user"], found["time"])
            for _, found in self._matches(_BLACKBOARD)
            if not found["receipt"]
        }
        for file, parts in self._parts.items():
            found = _BLACKBOARD.fullmatch(parts[-1])
            if not (found and found["receipt"] and (found["user"], found["time"]) in with_files):
                yield self._by_system(file, parts) or self._by_folder(file, parts)

    def _by_system(
        self, file: ClassFile, parts: tuple[str, ...]
    ) -> tuple[_Student, Attempt] | None:
        for at, part in enumerate(parts):
            number = 0
            if found := _MOODLE.fullmatch(part):
                blind = found["student"] == "Participant"
                name = f"Participant {found['id']}" if blind else found["student"]
                student = _Student(name, "moodle", found["id"])
            elif found := _BLACKBOARD.fullmatch(part):
                student, number = (
                    self._blackboard[found["user"]],
                    int(found["time"].replace("-", "")),
                )
                with suppress(ValueError):
                    file = replace(file, time=datetime.strptime(found["time"], "%Y-%m-%d-%H-%M-%S"))
            elif parts[:at] in self._canvas and (found := _CANVAS.fullmatch(part)):
                student = _Student(found["student"], "canvas", found["id"])
                number = int(found["attachment"] or 0)
            else:
                continue
            own_name = found["file"] if at == len(parts) - 1 else None
            return student, Attempt(file, own_name or parts[-1], part, number)
        return None

    def _by_folder(self, file: ClassFile, parts: tuple[str, ...]) -> tuple[_Student, Attempt]:
        folders = parts[self._depth : None if file.is_folder else -1]
        if teams := self._teams(parts, file.is_folder):
            label = "/".join(teams[:2])
            several = len(self._assignments) > 1 and len(teams) > 1
            name = f"{teams[0]} ({teams[1]})" if several else teams[0]
            student = _Student(name, "teams", label if several else teams[0])
        elif folders:
            label = folders[0]
            student = _Student(re.sub(r"(?i)\.zip$", "", label), "folder", label)
        else:
            # A PDF beside the score of the same name is that student's too.
            path = (
                self._scores.get(file.path.with_suffix(""), file.path)
                if file.problem
                else file.path
            )
            return _Student(path.stem, "file", str(path)), Attempt(file, parts[-1])
        versions = _VERSION.findall("/".join(parts[self._depth + 1 :]))
        return student, Attempt(file, parts[-1], label, int(versions[-1]) if versions else 0)

    @staticmethod
    def _teams(parts: tuple[str, ...], is_folder: bool = False) -> tuple[str, ...]:
        """The student's folder, the assignment's, and any below."""
        return parts[parts.index(_TEAMS) + 1 : None if is_folder else -1] if _TEAMS in parts else ()

    def _class_depth(self) -> int:
        """Past the folders that only wrap the class. One with a single file is a student's."""
        for depth in count(1):
            paths = [
                parts
                for file, parts in self._parts.items()
                # A model answer or a note may lie beside the class.
                if not _MODEL.search(parts[-1])
                and (len(parts) > depth + 1 or file.is_folder or not file.problem)
            ]
            in_one = len({parts[depth : depth + 1] for parts in paths}) == 1
            if len(paths) < 2 or not in_one or min(map(len, paths)) <= depth + 1:
                break
        return depth

    def _matches(self, pattern: re.Pattern[str]) -> Iterator[tuple[tuple[str, ...], re.Match[str]]]:
        """Each name that fits, after the folders that it lies in."""
        for parts in self._parts.values():
            for at, part in enumerate(parts):
                if found := pattern.fullmatch(part):
                    yield parts[:at], found

    def _canvas_folders(self, has_its_name: bool) -> set[tuple[str, ...]]:
        """Where each id has one name and each attachment one file, unlike dates in names.

        One student alone is only believed in a download that has Canvas's name for it.
        """
        matches: dict[tuple[str, ...], dict[str, re.Match[str]]] = defaultdict(dict)
        for folder, found in self._matches(_CANVAS):
            matches[folder][found[0]] = found

        def fits(names: Collection[re.Match[str]], on_top: bool) -> bool:
            students = {(each["id"], each["student"]) for each in names}
            attachments = {(each["id"], each["attachment"] or each[0]) for each in names}
            several = len({name for _, name in students}) > 1
            distinct = len(dict(students)) == len(students) and len(attachments) == len(names)
            return distinct and (several or (has_its_name and on_top))

        return {at for at, names in matches.items() if fits(names.values(), len(at) == 1)}

    def _blackboard_students(self) -> dict[str, _Student]:
        """By "assignment_user". Both may have underscores: the assignment is what all share."""
        users = {found["user"] for _, found in self._matches(_BLACKBOARD)}
        first = min(users, default="")
        starts = (first[: at + 1] for at, letter in enumerate(first) if letter == "_")
        shared = max((len(s) for s in starts if all(u.startswith(s) for u in users)), default=0)
        names = {user: user[shared or user.rfind("_") + 1 :] for user in users}
        students = {user: _Student(name, "blackboard", name) for user, name in names.items()}
        for file, parts in self._parts.items():
            found = _BLACKBOARD.fullmatch(parts[-1])
            if found and found["receipt"] and (line := _RECEIPT.match(file.first_line)):
                students[found["user"]] = _Student(line["student"], "blackboard", line["id"])
        return students
