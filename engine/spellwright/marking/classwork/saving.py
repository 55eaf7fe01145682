"""A class's marking on disk. It lies in the class's own folder, so that the two move together."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from hashlib import sha256
from itertools import count
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import read_bytes, write_atomically
from spellwright.base.sentences import say
from spellwright.marking.classwork.decisions import Decisions
from spellwright.marking.classwork.files import absolute, files_in, nothing_to_mark, scores_in
from spellwright.marking.classwork.stored import Stored, StoredFile, decoded, encoded
from spellwright.marking.classwork.work import Work

FOLDER_NAME = "Spellwright marking"
_COPIES = "copies"


@dataclass(kw_only=True)
class Marking:
    """A class with its model answer, and where they are saved."""

    folder: Path
    file: Path
    works: list[Work] = field(default_factory=list)
    model: Work | None = None
    whole_folder: bool = False
    """Whether files that come into the folder later belong to the class."""
    is_new: bool = True
    changed: set[Path] = field(default_factory=set)
    """The files that are no longer as they were marked."""
    warnings: list[str] = field(default_factory=list)

    def save(self) -> None:
        if self.model:
            self.keep(self.model)
        model = self._stored(self.model) if self.model else None
        stored = Stored(self.whole_folder, model, list(map(self._stored, self.works)))
        _write(self.file, encoded(stored))

    def keep(self, work: Work) -> None:
        """Save a copy of what was read. Any thread may call this."""
        copy = _copy(self.file, work.digest, work.path)
        if work.data and not copy.exists():
            _write(copy, work.data)

    def _stored(self, work: Work) -> StoredFile:
        try:
            file = Path(os.path.relpath(work.path, self.folder)).as_posix()
        except ValueError:  # On another drive.
            file = work.path.as_posix()
        return StoredFile(file, work.digest if work.data else "", work.decisions)


def open_marking(paths: Sequence[Path], spare: Path, use_spare: bool = False) -> Marking:
    """The latest marking of a folder, or the one that has any of these files, or a new one.

    It lies under `spare` if the class's folder cannot be written to.
    """
    paths = [absolute(path) for path in paths]
    whole = len(paths) == 1 and paths[0].is_dir()
    folder = paths[0] if paths[0].is_dir() else paths[0].parent
    if folder.name == FOLDER_NAME:
        whole, folder = True, folder.parent
    home = folder / FOLDER_NAME
    aside = spare / sha256(os.fsencode(folder)).hexdigest()[:16]
    files, warnings = scores_in(folder) if whole else files_in(paths), list[str]()
    saved = (each for place in (aside, home) for each in _saved_in(place, warnings))
    ours = (each for each in saved if whole or _files(folder, each[1]).keys() & set(files))
    found = next(ours, None)
    if found is None and not files:
        raise nothing_to_mark(folder)
    if found:
        marking = _restored(folder, *found)
    else:
        marking = Marking(folder=folder, file=_free_name(home), whole_folder=whole)
    if not marking.file.is_relative_to(aside) and (use_spare or not _is_writable(home)):
        marking.file = _free_name(aside)
        if not use_spare:
            warnings.append(
                say(
                    "read-only", "The folder is read-only, so the marking is kept on this computer."
                )
            )
    if marking.whole_folder or not whole:
        known = {each.path for each in (*marking.works, marking.model) if each}
        marking.works += [Work(path=path) for path in files if path not in known]
    marking.warnings += warnings
    return marking


def with_saved_decisions(files: Sequence[Path]) -> list[Work]:
    """Each with what the teacher has decided about it, if it is still as it was then."""
    saved: dict[Path, StoredFile] = {}
    for folder in {absolute(path).parent for path in files}:
        for _, stored in reversed(list(_saved_in(folder / FOLDER_NAME, []))):
            saved |= _files(folder, stored)
    works = []
    for path in files:
        work, entry = Work(path=path), saved.get(absolute(path))
        if entry and entry.decisions != Decisions():
            read = replace(work, data=_bytes(path), decisions=entry.decisions)
            work = read if read.digest == entry.copy else work
        works.append(work)
    return works


def _saved_in(home: Path, warnings: list[str]) -> Iterator[tuple[Path, Stored]]:
    """The latest first. One that cannot be read is left as it is."""
    files = []
    with suppress(OSError):
        files = sorted(home.glob("marking*.json"), key=lambda file: -file.stat().st_mtime)
    for file in files:
        try:
            yield file, decoded(_bytes(file), file.name)
        except SpellwrightError as error:
            warnings.append(error.args[0])


def _restored(folder: Path, file: Path, stored: Stored) -> Marking:
    marking = Marking(folder=folder, file=file, whole_folder=stored.whole_folder, is_new=False)

    def work(entry: StoredFile) -> Work:
        path = _path(folder, entry)
        copy, now = _bytes(_copy(file, entry.copy, path)), _bytes(path)
        kept = Work(path=path, data=copy, decisions=entry.decisions)
        if kept.digest != entry.copy:
            kept = replace(kept, data=now)
            if now and entry.copy not in ("", kept.digest):
                marking.warnings.append(
                    say(
                        "copy-lost",
                        "“{file}” has changed, and its saved copy is lost.",
                        file=path.name,
                    )
                )
        elif now and now != copy:
            marking.changed.add(path)
        return kept

    marking.model = work(stored.model) if stored.model else None
    works = map(work, stored.students)
    marking.works = [w for w in works if w.data or w.decisions != Decisions() or w.path.exists()]
    return marking


def _files(folder: Path, stored: Stored) -> dict[Path, StoredFile]:
    return {_path(folder, each): each for each in stored.students}


def _path(folder: Path, entry: StoredFile) -> Path:
    return Path(os.path.normpath(folder / entry.file))


def _copy(file: Path, digest: str, path: Path) -> Path:
    return file.parent / _COPIES / f"{digest}{path.suffix}"


def _bytes(path: Path) -> bytes:
    try:
        return read_bytes(path)
    except (SpellwrightError, ValueError):
        return b""


def _free_name(home: Path) -> Path:
    names = (home / f"marking{f' {n}' if n > 1 else ''}.json" for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _is_writable(home: Path) -> bool:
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
    own = next((each for each in path.parents if each.name == FOLDER_NAME), None)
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
