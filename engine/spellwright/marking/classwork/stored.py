"""The text of a saved marking. docs/marking.md gives its format, which is promised."""

import json
import re
from typing import Any, NamedTuple, TypeVar, get_args

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.marking.classwork.decisions import Added, Decisions, Place
from spellwright.marking.classwork.hand_ins import HandIn, System
from spellwright.model.findings import FindingKind, Pitch

FORMAT = 2
_DIGEST = re.compile("[0-9a-f]{64}")

Value = TypeVar("Value")


class StoredFile(NamedTuple):
    """A student's file, or the model answer."""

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

    @property
    def files(self) -> list[StoredFile]:
        return [*self.others, self.counting]


class Stored(NamedTuple):
    """All that marking.json holds."""

    whole_folder: bool
    model: StoredFile | None
    students: list[StoredStudent]
    zip: str
    """The name of the zip that was last opened. Empty for a folder."""


def encoded(stored: Stored) -> bytes:
    model = stored.model and {"file": stored.model.file, "copy": stored.model.copy}
    fields = {
        "format": FORMAT,
        "whole_folder": stored.whole_folder,
        "zip": stored.zip,
        "model": model,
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
                    "“{file}” was saved by a later Spellwright, so it is left aside.",
                    file=name,
                )
            )
        model = fields["model"] and _file(fields["model"])
        students = list(map(_student, fields["students"]))
        return Stored(
            bool(fields["whole_folder"]),
            model or None,
            students,
            _typed(fields.get("zip", ""), str),
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise SpellwrightError(
            say("damaged-marking", "The saved “{file}” is damaged, so it is left aside.", file=name)
        ) from None


def _student_fields(student: StoredStudent) -> dict[str, Any]:
    hand_in = student.hand_in
    return _file_fields(student.counting) | {
        "student": hand_in.student,
        "system": hand_in.system,
        "id": hand_in.id,
        "chosen": student.chosen,
        "others": list(map(_file_fields, student.others)),
    }


def _file_fields(stored: StoredFile) -> dict[str, Any]:
    decisions = stored.decisions
    return {
        "file": stored.file,
        "copy": stored.copy,
        "label": stored.label,
        "name": decisions.name,
        "comment": decisions.comment,
        "note_comments": [{"place": p, "text": t} for p, t in decisions.note_comments.items()],
        "dismissed": [{"place": p, "kind": kind} for p, kind in sorted(decisions.dismissed)],
        "added": [each._asdict() for each in decisions.added],
    }


def _student(fields: dict[str, Any]) -> StoredStudent:
    """What format 1 lacks has its default."""
    systems: tuple[System, ...] = get_args(System)
    system = systems[systems.index(fields.get("system", "file"))]
    name, own_id = (_typed(fields.get(each, ""), str) for each in ("student", "id"))
    others = list(map(_file, fields.get("others", ())))
    chosen = _typed(fields.get("chosen", False), bool)
    return StoredStudent(_file(fields), HandIn(name, system, own_id), chosen, others)


def _file(fields: dict[str, Any]) -> StoredFile:
    if fields["copy"] != "" and not _DIGEST.fullmatch(fields["copy"]):
        raise ValueError
    comments, dismissed = fields.get("note_comments", ()), fields.get("dismissed", ())
    decisions = Decisions(
        name=_typed(fields.get("name", ""), str),
        comment=_typed(fields.get("comment", ""), str),
        note_comments={_place(each): _typed(each["text"], str) for each in comments},
        dismissed=frozenset((_place(each), _kind(each)) for each in dismissed),
        added=tuple(map(_added, fields.get("added", ()))),
    )
    return StoredFile(
        _typed(fields["file"], str), fields["copy"], decisions, _typed(fields.get("label", ""), str)
    )


def _added(fields: dict[str, Any]) -> Added:
    right = None if fields["right"] is None else Pitch(*(_typed(n, int) for n in fields["right"]))
    words = (_typed(fields[name], str) for name in ("right_rhythm", "reason"))
    return Added(_place(fields), _kind(fields), right, *words)


def _place(fields: dict[str, Any]) -> Place:
    measure, offset, *others = fields["place"]
    return Place(_typed(measure, int), float(offset), *(_typed(each, int) for each in others))


def _kind(fields: dict[str, Any]) -> FindingKind:
    kinds: tuple[FindingKind, ...] = get_args(FindingKind)
    return kinds[kinds.index(fields["kind"])]


def _typed(value: object, kind: type[Value]) -> Value:
    if not isinstance(value, kind):
        raise TypeError
    return value
