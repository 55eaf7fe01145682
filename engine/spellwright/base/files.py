"""Reading and writing whole files, with errors that a user can act on."""

import contextlib
import os
import re
from pathlib import Path

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say

_DRAFT = re.compile(r"\.[0-9a-f]{16}\.part")
_LONGEST_WRITE_SECONDS = 30


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise SpellwrightError(say("folder", "This is a folder, not a score."))
        size = path.stat().st_size
        limits.check(size, limits.FILE_BYTES, "bytes")
        with path.open("rb") as file:
            # Asking for the limit at once would set that much memory aside, which can be slow.
            data = file.read(size + 1)
            if len(data) > size:  # A pipe has no size.
                data += file.read(limits.FILE_BYTES - size)
    except FileNotFoundError:
        raise SpellwrightError(say("no-file", "The file does not exist.")) from None
    except OSError as error:
        raise SpellwrightError(
            say("unreadable-file", "The file cannot be read: {cause}.", cause=cause_of(error))
        ) from error
    limits.check(len(data), limits.FILE_BYTES, "bytes")
    if not data:
        raise SpellwrightError(say("empty-file", "The file is empty."))
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """Write all of `data` or, on any failure, leave the old file as it was."""
    target = Path(os.path.realpath(path))  # A link stays a link.
    draft = target.parent / f".{os.urandom(8).hex()}.part"
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise SpellwrightError(
                say("read-only", "“{name}” cannot be written: it is read-only.", name=path.name)
            )
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            with contextlib.suppress(OSError):  # Some drives keep no permissions.
                draft.chmod(target.stat().st_mode)
        draft.replace(target)
        _remove_old_drafts(target)
    except FileNotFoundError:
        raise SpellwrightError(
            say(
                "no-folder",
                "“{name}” cannot be written: its folder does not exist.",
                name=path.name,
            )
        ) from None
    except OSError as error:
        raise SpellwrightError(
            say(
                "unwritable",
                "“{name}” cannot be written: {cause}.",
                name=path.name,
                cause=cause_of(error),
            )
        ) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _remove_old_drafts(written: Path) -> None:
    """A program that is killed leaves its draft. A drive may have its own clock."""
    with contextlib.suppress(OSError):
        for name in filter(_DRAFT.fullmatch, os.listdir(written.parent)):  # noqa: PTH208
            draft = written.with_name(name)
            if written.stat().st_mtime - draft.stat().st_mtime > _LONGEST_WRITE_SECONDS:
                draft.unlink()


def identity(path: Path) -> tuple[int, int] | Path:
    """Equal for all names of one file, such as two cases on a disk that ignores case."""
    with contextlib.suppress(OSError):
        if (status := path.stat()).st_ino:  # Some network drives number no files.
            return status.st_dev, status.st_ino
    return path.resolve()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SpellwrightError(
            say(
                "unmade-folder",
                "The folder {folder} cannot be made: {cause}.",
                folder=folder,
                cause=error.strerror,
            )
        ) from error


def cause_of(error: OSError) -> str:
    """In the system's own words."""
    return (error.strerror or str(error)).lower()
