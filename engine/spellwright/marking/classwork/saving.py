"""A class's marking on disk. It lies in the class's folder, or beside its zip."""

import os
import re
import shutil
import sys
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import count
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import write_atomically
from spellwright.base.sentences import Sentence, say
from spellwright.marking.classwork.files import MARKING_FOLDER, ClassFile
from spellwright.marking.classwork.grading import Grading
from spellwright.marking.classwork.merging import combined, merged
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
    homes: Sequence[Path]
    """It is saved in the first of these folders that can be written to."""
    file: Path | None = None
    is_zip: bool = False
    works: list[Work] = field(default_factory=list)
    removed: list[Work] = field(default_factory=list)
    check: Check = "spelling"
    model: Work | None = None
    given: Work | None = None
    """The sheet that was handed out. It is kept under a `check` that does not use it."""
    rules: Rules = COMMON
    grading: Grading = field(default_factory=Grading)
    whole_folder: bool = False
    """Whether files that come into the folder later belong to the class."""
    is_new: bool = True
    changed: set[Path] = field(default_factory=set)
    """The files that are no longer as they were marked."""
    saved: Stored = field(default_factory=Stored)
    """What was last read or written."""
    base: Stored = field(default_factory=Stored)
    """What this held then. It differs where another window has changed more than decisions."""
    warnings: list[str] = field(default_factory=list)
    _warned: set[str] = field(default_factory=set)
    _writer: str = field(default_factory=lambda: os.urandom(6).hex())

    @property
    def folder(self) -> Path:
        return self.source.parent if self.is_zip else self.source

    @property
    def teachers_files(self) -> list[Work]:
        return [each for each in (self.model, self.given) if each]

    @property
    def files(self) -> list[Work]:
        return [*self.teachers_files, *self.works]

    def restore(self, paths: Container[Path]) -> None:
        """The removed students who have these files."""
        self.works += [each for each in self.removed if each.path in paths]
        self.removed = [each for each in self.removed if each.path not in paths]

    def warn(self, *sentences: str) -> None:
        """Each only once."""
        self.warnings += [each for each in dict.fromkeys(sentences) if each not in self._warned]
        self._warned.update(sentences)

    def save(self) -> None:
        """Merges it with what is on disk, and takes the decisions that were made elsewhere."""
        self._grade()
        for each in self.teachers_files:
            self.keep(each)
        mine, said = self._stored(), list[Sentence]()
        versions = [each for each in saved_in(self.homes, said) if mine.is_one_class(each[1])]
        # What was saved before counts as well, in case it has been overwritten or damaged.
        before = [(self.file, self.saved)] if self.file else []
        result = merged(self.base, mine, combined([*versions, *before], said), said)
        if not any(encoded(result) == encoded(stored) for _, stored in versions):
            saves = {self._writer: result.saves.get(self._writer, 0) + 1}
            result = result._replace(saves={**result.saves, **saves})
        self.file, self.saved = self._put(result, [file for file, _ in versions]), result
        self._take(result)
        self.base = self._stored()
        if self.file.parent != self.homes[0]:
            said.append(say(
                "read-only", "The folder cannot be written to, so the marking is kept on this "
                "computer until it can.",
            ))  # fmt: skip
        if self.base.outline != result.outline:
            said.append(say(
                "changed-elsewhere", "The list of students or the assignment was changed "
                "elsewhere. Open the class again to see that.",
            ))  # fmt: skip
        self.warn(*said)

    def keep(self, work: Work) -> None:
        """Save a copy of what was read. Any thread may call this."""
        copies = [_copy(home, work.digest, work.path) for home in self.homes]
        if work.data and not os.path.lexists(copies[0]):
            self._write(copies, work.data)

    def _put(self, stored: Stored, versions: list[Path]) -> Path:
        """Once it is in the class's folder, nothing of it stays aside."""
        files = [
            min(own, key=lambda file: (len(file.name), file)) if own else _free_name(home)
            for home in self.homes
            for own in [[file for file in versions if file.parent == home]]
        ]
        file = self._write(files, encoded(stored))
        if aside := [each for each in versions if each.parent != file.parent == self.homes[0]]:
            with suppress(OSError):
                copies = aside[0].parent / _COPIES
                for copy in copies.glob("[!.]*"):
                    self._write([file.parent / _COPIES / copy.name], copy.read_bytes())
                for each in aside:
                    each.unlink()
                shutil.rmtree(copies)
        return file

    def _write(self, paths: Sequence[Path], data: bytes) -> Path:
        """To the first that takes it. A class's folder that has gone is not made anew."""
        path, *others = paths
        try:
            if ClassFile(path).contents() != data:
                _make_folder(path.parent)
                write_atomically(path, data)
        except SpellwrightError:
            if not (others and self.folder.is_dir()):
                raise
            return self._write(others, data)
        return path

    def _take(self, stored: Stored) -> None:
        self.grading, files = stored.grading, stored.files
        for at, work in enumerate(self.works):
            entry = files.get(self._name(work))
            if entry and entry.decisions != work.decisions:
                self.works[at] = work.deciding(entry.decisions)
        self._grade()

    def _grade(self) -> None:
        grading = self.grading
        self.works[:] = [w if w.grading == grading else w.graded_by(grading) for w in self.works]

    def _stored(self) -> Stored:
        def file(work: Work) -> StoredFile:
            return StoredFile(self._name(work), work.digest, work.decisions, work.attempt.label)

        model, given = (
            StoredFile(self._name(w), w.digest) if w else None for w in (self.model, self.given)
        )
        students = [
            StoredStudent(file(w), w.hand_in, w.chosen, list(map(file, w.others)), removed)
            for removed, works in ((False, self.works), (True, self.removed))
            for w in works
        ]
        return Stored(
            self.whole_folder, model, students, self.source.name if self.is_zip else "",
            self.check, given, self.rules, self.grading, self.saved.saves,
        )  # fmt: skip

    def _name(self, work: Work) -> str:
        return stored_name(work.path, self.source)


def stored_name(path: Path, source: Path) -> str:
    try:
        return Path(os.path.relpath(path, source)).as_posix()
    except ValueError:  # On another drive.
        return path.as_posix()


def homes_of(folder: Path, spare: Path | None = None) -> tuple[Path, Path]:
    """Where a folder's markings lie, and where they do while it cannot be written to."""
    own = sha256(os.fsencode(folder.resolve())).hexdigest()[:16]
    return folder / MARKING_FOLDER, (spare or usual_spare()) / own


def usual_spare() -> Path:
    """Beside the window's preferences, in what Qt calls the AppDataLocation."""
    if sys.platform == "darwin":
        data = "~/Library/Application Support"
    else:
        variable = "APPDATA" if sys.platform == "win32" else "XDG_DATA_HOME"
        data = os.environ.get(variable) or "~/.local/share"
    # Path.expanduser fails for a user without a home.
    return Path(os.path.expanduser(data), "Spellwright", "classes")  # noqa: PTH111


def saved_in(homes: Sequence[Path], said: list[Sentence]) -> list[tuple[Path, Stored]]:
    """Those of the whole folder first, then the latest. One that cannot be read is left alone."""
    times: dict[Path, float] = {}
    for home in homes:
        with suppress(OSError):
            for file in sorted(home.glob("marking*.json")):
                with suppress(OSError):
                    times[file] = file.stat().st_mtime
    saved = []
    for file in times:
        try:
            saved.append((file, decoded(ClassFile(file).contents(), file.name)))
        except SpellwrightError as error:
            said.append(error.args[0])
    return sorted(saved, key=lambda each: (not each[1].whole_folder, -times[each[0]]))


def saved_copy(homes: Sequence[Path], entry: StoredFile) -> bytes:
    """What was marked. Empty if that is lost."""
    copies = (ClassFile(_copy(home, entry.copy, Path(entry.file))).contents() for home in homes)
    return next((data for data in copies if digest_of(data) == entry.copy), b"")


def _copy(home: Path, digest: str, path: Path) -> Path:
    """A zip's member may end in anything."""
    ending = path.suffix if re.fullmatch(r"\.\w{1,16}", path.suffix) else ""
    return home / _COPIES / f"{digest}{ending}"


def _free_name(home: Path) -> Path:
    names = (home / f"marking{f' {n}' if n > 1 else ''}.json" for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _make_folder(folder: Path) -> None:
    own = next((each for each in (folder, folder.parent) if each.name == MARKING_FOLDER), None)
    try:
        if own:
            own.mkdir(exist_ok=True)
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SpellwrightError(
            say(
                "unmade", "“{folder}” cannot be made: {cause}.", folder=folder, cause=error.strerror
            )
        ) from error
