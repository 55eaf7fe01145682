"""Making one marking of two versions, so that neither loses a decision."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

from spellwright.base.sentences import Sentence, listed, say
from spellwright.marking.classwork.stored import Stored, StoredFile, StoredStudent

MOST_NAMED = 5


def combined(versions: Sequence[tuple[Path, Stored]], said: list[Sentence]) -> Stored:
    """Of one class. A version gives way to one that has seen all its saves.

    Otherwise the two were saved apart, and all that either has counts. Where only one of two
    values can, it is that of the first.
    """
    apart: list[tuple[Path, Stored]] = []
    for file, stored in versions:
        if not any(other.has_seen(stored) for _, other in apart):
            apart = [*(each for each in apart if not stored.has_seen(each[1])), (file, stored)]
    (first, result), *others = apart or [(Path(), Stored())]
    for file, stored in others:
        own, their = result.files, stored.files
        differing = [
            student.name
            for student in (*result.students, *stored.students)
            if (name := student.counting.file)
            and own.get(name, StoredFile(name)).decisions
            != their.get(name, StoredFile(name)).decisions
        ]
        if differing:
            said.append(say(
                "merged", "Two saved versions of the marking ({files}) are merged. "
                "They differed about {names}.",
                files=listed(list(dict.fromkeys(sorted([first.name, file.name])))),
                names=listed(list(dict.fromkeys(differing)), MOST_NAMED),
            ))  # fmt: skip
        result = merged(Stored(), result, stored, said)
    return result


def merged(base: Stored, mine: Stored, theirs: Stored, said: list[Sentence]) -> Stored:
    """With what each has changed since `base`. `said` is told what could not be applied."""
    versions = base, mine, theirs
    whole = say("whole-class", "the whole class")
    settings = _Merge(whole, said).parts(*(each.settings for each in versions))
    result = mine._replace(
        **settings,
        whole_folder=mine.whole_folder or theirs.whole_folder,
        saves={
            writer: max(each.saves.get(writer, 0) for each in versions)
            for writer in {**theirs.saves, **mine.saves}
        },
    )
    teachers = {each.file for each in (result.model, result.given) if each}
    students = _students(base, mine, theirs, said)
    return result._replace(students=[s for s in students if s.counting.file not in teachers])


def _students(
    base: Stored, mine: Stored, theirs: Stored, said: list[Sentence]
) -> Iterable[StoredStudent]:
    """Decisions belong to a file, whichever student has it."""
    old_files, my_files, their_files = (each.files for each in (base, mine, theirs))
    old_rows, my_rows, their_rows = (
        {student.key: student for student in each.students} for each in (base, mine, theirs)
    )

    def file(name: str, merge: _Merge) -> StoredFile:
        old = old_files.get(name, StoredFile(name))
        own, other = my_files.get(name, old), their_files.get(name, old)
        decisions = merge.value(old.decisions, own.decisions, other.decisions)
        copy = other.copy if own.copy == old.copy else own.copy
        return StoredFile(name, copy, decisions, own.label or other.label)

    for key in my_rows | their_rows:
        old, rows = old_rows.get(key), [each[key] for each in (my_rows, their_rows) if key in each]
        if old and len(rows) == 1 and rows[0].decided == old.decided:
            continue  # The other has renamed its file, or has made that the model answer.
        changed = [each for each in rows if not old or each.choice != old.choice] or rows
        row = max(changed, key=lambda each: (each.chosen, len(each.others)))
        merge = _Merge(row.name, said)
        for each in changed:
            if each.chosen and each.counting.file != row.counting.file:
                merge.refuse(each.counting)
        others = {each.file: None for student in rows for each in student.files}
        yield row._replace(
            counting=file(row.counting.file, merge),
            others=[file(name, merge) for name in others if name != row.counting.file],
            removed=merge.value(bool(old and old.removed), rows[0].removed, rows[-1].removed),
        )


class _Merge:
    """Goes by the types of the values, so a new kind of decision needs nothing here."""

    def __init__(self, name: str, said: list[Sentence]) -> None:
        self._name, self._said = name, said

    def parts(self, *versions: Mapping[Any, Any], field: str = "") -> dict[Any, Any]:
        _, mine, theirs = versions
        return {
            key: self.value(*(each.get(key) for each in versions), field=field or key)
            for key in {**theirs, **mine}
        }

    def value(self, *versions: Any, field: str = "") -> Any:
        base, mine, theirs = versions
        if theirs in (base, mine):
            return mine
        if mine == base:
            return theirs
        if mine in (None, "") or theirs in (None, ""):  # A change outweighs a deletion.
            return theirs if mine in (None, "") else mine
        if is_dataclass(mine) and not isinstance(mine, type) and field != "rules":
            named = ({f.name: getattr(each, f.name) for f in fields(mine)} for each in versions)
            return replace(mine, **self.parts(*named))
        if isinstance(mine, Mapping):
            parts = self.parts(*versions, field=field)
            return {key: part for key, part in parts.items() if part is not None}
        if type(mine) in (tuple, frozenset):
            dropped = set(base) - (set(mine) & set(theirs))
            return type(mine)(x for x in dict.fromkeys((*theirs, *mine)) if x not in dropped)
        if field in ("comment", "note_comments"):
            return self._both(mine, theirs, "\n" if field == "comment" else " ")
        self.refuse(theirs, field)
        return mine

    def refuse(self, value: object, field: str = "") -> None:
        if field == "rules":
            said = say("other-rules", "Other rules were set elsewhere, and are not applied.")
        elif field == "percent":
            said = say(
                "other-mark", "A mark of {percent:g}% was typed elsewhere for {name}, "
                "and is not applied.", percent=value, name=self._name,
            )  # fmt: skip
        else:
            said = say(
                "other-value", "“{value}” was set elsewhere for {name}, and is not applied.",
                value=value.file if isinstance(value, StoredFile) else value, name=self._name,
            )  # fmt: skip
        self._said.append(said)

    def _both(self, mine: str, theirs: str, between: str) -> str:
        if mine in theirs or theirs in mine:
            return max(mine, theirs, key=len)
        self._said.append(
            say("two-comments", "Two comments for {name} are both kept.", name=self._name)
        )
        return between.join((theirs, mine))
