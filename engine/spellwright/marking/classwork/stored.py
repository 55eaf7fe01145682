"""The text of a saved marking. docs/marking.md gives its format, which is promised."""

import json
import re
from collections.abc import Mapping, Sequence
from hashlib import sha256
from math import inf
from pathlib import PurePosixPath
from typing import Any, Literal, NamedTuple, TypeVar, get_args

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.marking.classwork.decisions import Added, Decisions, Fault, FindingId, Place
from spellwright.marking.classwork.grading import Grading, decoded_grading, encoded_grading
from spellwright.marking.classwork.hand_ins import HandIn, System
from spellwright.marking.homework.assignment import (
    COMMON,
    Rules,
    Task,
    decoded_rules,
    encoded_rules,
)
from spellwright.model.findings import FindingKind, Pitch

FORMAT = 2
_DIGEST = re.compile("[0-9a-f]{64}")

Check = Literal["spelling", "model-answer", Task]
"""What a class is marked for."""
Value = TypeVar("Value")


class StoredFile(NamedTuple):
    """A student's file, the model answer, or the sheet that was handed out."""

    file: str
    """From the class's folder, with forward slashes."""
    copy: str = ""
    """The SHA-256 of what was marked. Empty if it has not been read."""
    decisions: Decisions = Decisions()
    label: str = ""
    """The course system's own name for it."""


class StoredStudent(NamedTuple):
    """Format 1 had only the file that counts."""

    counting: StoredFile
    hand_in: HandIn
    """Without its attempts."""
    chosen: bool
    others: list[StoredFile]
    removed: bool = False

    @property
    def files(self) -> list[StoredFile]:
        return [*self.others, self.counting]

    @property
    def name(self) -> str:
        own = self.counting
        return own.decisions.name or self.hand_in.student or PurePosixPath(own.file).stem

    @property
    def key(self) -> tuple[str, str]:
        """The same in each version of a marking, whichever file counts."""
        if self.hand_in.id:
            return self.hand_in.system, self.hand_in.id
        own = (f.file for f in self.files if PurePosixPath(f.file).stem == self.hand_in.student)
        return "", min(own, default=self.counting.file)

    @property
    def choice(self) -> tuple[str, bool]:
        return self.counting.file, self.chosen

    @property
    def decided(self) -> object:
        return self.choice, self.removed, [each.decisions for each in self.files]


class Stored(NamedTuple):
    """All that marking.json holds."""

    whole_folder: bool = False
    model: StoredFile | None = None
    students: Sequence[StoredStudent] = ()
    zip: str = ""
    """The name of the zip that was last opened. Empty for a folder."""
    check: Check = "spelling"
    given: StoredFile | None = None
    rules: Rules = COMMON
    grading: Grading = Grading()
    saves: Mapping[str, int] = {}
    """How often each window has saved it: a version vector."""

    @property
    def files(self) -> dict[str, StoredFile]:
        """The students'."""
        return {each.file: each for student in self.students for each in student.files}

    @property
    def settings(self) -> dict[str, Any]:
        return {n: getattr(self, n) for n in ("check", "model", "given", "rules", "grading")}

    @property
    def outline(self) -> object:
        """Who is marked, and by what."""
        return self.settings, {each.counting.file for each in self.students if not each.removed}

    def has_seen(self, other: "Stored") -> bool:
        return all(self.saves.get(writer, 0) >= n for writer, n in other.saves.items())

    def is_one_class(self, other: "Stored") -> bool:
        """Some files of a folder are a class apart if they have their own model answer or sheet."""
        if self.saves.keys() & other.saves.keys():
            return True
        shared = bool(self.files.keys() & other.files.keys())
        if self.zip or other.zip:
            return self.zip == other.zip and shared
        if self.whole_folder and other.whole_folder:
            return True
        apart = any(
            own and own.file != (theirs and theirs.file)
            for one, another in ((self, other), (other, self))
            for own, theirs in ((one.model, another.model), (one.given, another.given))
            if not one.whole_folder
        )
        return not apart and (shared or self.whole_folder or other.whole_folder)


def encoded(stored: Stored) -> bytes:
    model, given = (
        each and {"file": each.file, "copy": each.copy} for each in (stored.model, stored.given)
    )
    fields = {
        "format": FORMAT,
        "whole_folder": stored.whole_folder,
        "zip": stored.zip,
        "check": stored.check,
        "model": model,
        "given": given,
        "rules": encoded_rules(stored.rules),
        "grading": encoded_grading(stored.grading),
        "saves": dict(sorted(stored.saves.items())),
    }
    students = ",\n".join(json.dumps(_student_fields(each)) for each in stored.students)
    return f'{json.dumps(fields)[:-1]}, "students": [\n{students}\n]}}\n'.encode()


def decoded(data: bytes, name: str) -> Stored:
    try:
        fields = json.loads(data)
        if _typed(fields["format"], int) > FORMAT:
            raise SpellwrightError(
                say(
                    "later-marking",
                    "“{file}” was saved by a later Spellwright, so its decisions are not applied.",
                    file=name,
                )
            )
        model = fields["model"] and _file(fields["model"])
        given = fields.get("given") and _file(fields["given"])
        students = list(map(_student, fields["students"]))
        return Stored(
            bool(fields["whole_folder"]),
            model or None,
            students,
            _typed(fields.get("zip", ""), str),
            _one_of(Check, fields.get("check", "model-answer" if model else "spelling")),
            given or None,
            _rules(fields),
            decoded_grading(fields.get("grading", {})),
            {writer: _typed(n, int) for writer, n in fields.get("saves", {}).items()}
            or {sha256(data).hexdigest()[:12]: 1},  # Format 1 counts as one save of its own.
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        raise SpellwrightError(say(
            "damaged-marking", "The saved “{file}” is damaged, so its decisions are not applied.",
            file=name,
        )) from None  # fmt: skip


def _student_fields(student: StoredStudent) -> dict[str, Any]:
    hand_in = student.hand_in
    return _file_fields(student.counting) | {
        "student": hand_in.student,
        "system": hand_in.system,
        "id": hand_in.id,
        "chosen": student.chosen,
        "others": list(map(_file_fields, student.others)),
        **({"removed": True} if student.removed else {}),
    }


def _file_fields(stored: StoredFile) -> dict[str, Any]:
    decisions, counted = stored.decisions, stored.decisions.counted
    return {
        "file": stored.file,
        "copy": stored.copy,
        "label": stored.label,
        "name": decisions.name,
        "comment": decisions.comment,
        "note_comments": [{"place": p, "text": t} for p, t in decisions.note_comments.items()],
        "dismissed": list(map(_id_fields, sorted(decisions.dismissed))),
        "added": [each._asdict() for each in decisions.added],
        **({"counted": list(map(_id_fields, sorted(counted)))} if counted else {}),
        **({} if decisions.percent is None else {"percent": decisions.percent}),
    }


def _id_fields(finding: FindingId) -> dict[str, Any]:
    place, fault = finding
    return {"place": place} | {name: value for name, value in fault._asdict().items() if value}


def _rules(fields: dict[str, Any]) -> Rules:
    try:
        return decoded_rules(fields["rules"]) if "rules" in fields else COMMON
    except SpellwrightError:
        raise ValueError from None


def _student(fields: dict[str, Any]) -> StoredStudent:
    """What format 1 lacks has its default."""
    system = _one_of(System, fields.get("system", "file"))
    name, own_id = (_typed(fields.get(each, ""), str) for each in ("student", "id"))
    others = list(map(_file, fields.get("others", ())))
    chosen, removed = (_typed(fields.get(each, False), bool) for each in ("chosen", "removed"))
    return StoredStudent(_file(fields), HandIn(name, system, own_id), chosen, others, removed)


def _file(fields: dict[str, Any]) -> StoredFile:
    if fields["copy"] != "" and not _DIGEST.fullmatch(fields["copy"]):
        raise ValueError
    comments, percent = fields.get("note_comments", ()), fields.get("percent")
    if percent is not None and not 0 <= percent < inf:
        raise ValueError
    decisions = Decisions(
        name=_typed(fields.get("name", ""), str),
        comment=_typed(fields.get("comment", ""), str),
        note_comments={_place(each): _typed(each["text"], str) for each in comments},
        dismissed=frozenset(map(_id, fields.get("dismissed", ()))),
        counted=frozenset(map(_id, fields.get("counted", ()))),
        added=tuple(map(_added, fields.get("added", ()))),
        percent=percent,
    )
    return StoredFile(
        _typed(fields["file"], str), fields["copy"], decisions, _typed(fields.get("label", ""), str)
    )


def _added(fields: dict[str, Any]) -> Added:
    right = None if fields["right"] is None else Pitch(*(_typed(n, int) for n in fields["right"]))
    words = (_typed(fields[name], str) for name in ("right_rhythm", "reason"))
    return Added(_place(fields), _one_of(FindingKind, fields["kind"]), right, *words)


def _id(fields: dict[str, Any]) -> FindingId:
    rule, nth = _typed(fields.get("rule", ""), str), _typed(fields.get("nth", 0), int)
    voices = tuple(_typed(each, str) for each in fields.get("voices", ()))
    return _place(fields), Fault(_one_of(FindingKind, fields["kind"]), rule, voices, nth)


def _place(fields: dict[str, Any]) -> Place:
    measure, offset, *others = fields["place"]
    return Place(_typed(measure, int), float(offset), *(_typed(each, int) for each in others))


def _one_of(literal: object, value: object) -> Any:
    if value not in get_args(literal):
        raise ValueError
    return value


def _typed(value: object, kind: type[Value]) -> Value:
    if not isinstance(value, kind):
        raise TypeError
    return value
