"""A class's marking on disk. It lies in the class's folder, or beside its zip."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import write_atomically
from spellwright.base.sentences import say
from spellwright.marking.classwork.files import MARKING_FOLDER, ClassFile
from spellwright.marking.classwork.stored import (
    Check,
    Stored,
    StoredFile,
    StoredStudent,
    decoded,
    encoded,
)
from spellwright.marking.classwork.work import Work, digest_of
from spellwright.marking.homework.assignment import COMMON, Rules

_COPIES = "copies"


@dataclass(kw_only=True)
class Marking:
    """A class with what it is marked by, and where they are saved."""

    source: Path
    """The class's folder or zip."""
    file: Path
    is_zip: bool = False
    works: list[Work] = field(default_factory=list)
    check: Check = "spelling"
    model: Work | None = None
    given: Work | None = None
    """The sheet that was handed out. It is kept under a `check` that does not use it."""
    rules: Rules = COMMON
    whole_folder: bool = False
    """Whether files that come into the folder later belong to the class."""
    is_new: bool = True
    changed: set[Path] = field(default_factory=set)
    """The files that are no longer as they were marked."""
    warnings: list[str] = field(default_factory=list)

    @property
    def folder(self) -> Path:
        return self.source.parent if self.is_zip else self.source

    @property
    def teachers_files(self) -> list[Work]:
        return [each for each in (self.model, self.given) if each]

    @property
    def files(self) -> list[Work]:
        return [*self.teachers_files, *self.works]

    def save(self) -> None:
        for each in self.teachers_files:
            self.keep(each)
        model, given = (self._stored(each) if each else None for each in (self.model, self.given))
        students = [
            StoredStudent(self._stored(w), w.hand_in, w.chosen, list(map(self._stored, w.others)))
            for w in self.works
        ]
        zip_name = self.source.name if self.is_zip else ""
        stored = Stored(self.whole_folder, model, students, zip_name, self.check, given, self.rules)
        _write(self.file, encoded(stored))

    def keep(self, work: Work) -> None:
        """Save a copy of what was read. Any thread may call this."""
        copy = _copy(self.file, work.digest, work.path)
        if work.data and not copy.exists():
            _write(copy, work.data)

    def _stored(self, work: Work) -> StoredFile:
        try:
            file = Path(os.path.relpath(work.path, self.source)).as_posix()
        except ValueError:  # On another drive.
            file = work.path.as_posix()
        return StoredFile(file, work.digest, work.decisions, work.attempt.label)


def saved_in(home: Path, warnings: list[str]) -> Iterator[tuple[Path, Stored]]:
    """The latest first. One that cannot be read is left as it is."""
    files = []
    with suppress(OSError):
        files = sorted(home.glob("marking*.json"), key=lambda file: -file.stat().st_mtime)
    for file in files:
        try:
            yield file, decoded(ClassFile(file).contents(), file.name)
        except SpellwrightError as error:
            warnings.append(error.args[0])


def saved_copy(file: Path, entry: StoredFile) -> bytes:
    """What was marked. Empty if that is lost."""
    data = ClassFile(_copy(file, entry.copy, Path(entry.file))).contents()
    return data if digest_of(data) == entry.copy else b""


def _copy(file: Path, digest: str, path: Path) -> Path:
    """A zip's member may end in anything."""
    ending = path.suffix if re.fullmatch(r"\.\w{1,16}", path.suffix) else ""
    return file.parent / _COPIES / f"{digest}{ending}"


def free_name(home: Path) -> Path:
    names = (home / f"marking{f' {n}' if n > 1 else ''}.json" for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def is_writable(home: Path) -> bool:
    """Only trying tells, on a network drive or under Windows."""
    trial = home / ".trial"
    try:
        _write(trial, b"")
        trial.unlink()
    except (SpellwrightError, OSError):
        return False
    return True


def _write(path: Path, data: bytes) -> None:
    """A class's folder that has gone is not made anew."""
    own = next((each for each in path.parents if each.name == MARKING_FOLDER), None)
    try:
        if own:
            own.mkdir(exist_ok=True)
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SpellwrightError(
            say(
                "unmade",
                "“{folder}” cannot be made: {cause}.",
                folder=path.parent,
                cause=error.strerror,
            )
        ) from error
    write_atomically(path, data)
