"""Which files a class consists of."""

import re
from collections.abc import Iterable
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import identity
from spellwright.base.sentences import say
from spellwright.musicxml.programs import NATIVE_SUFFIXES
from spellwright.reading.loading import SUFFIXES

_HANDED_IN = (*SUFFIXES, *NATIVE_SUFFIXES)


def files_in(paths: Iterable[Path], model: Path | None = None) -> list[Path]:
    """Each file once. A folder gives its scores in order, without the model answer."""
    files: list[Path] = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
        elif found := [each for each in scores_in(path) if not (model and same_file(each, model))]:
            files += found
        else:
            raise nothing_to_mark(path)
    return list(dict.fromkeys(files))


def nothing_to_mark(folder: Path) -> SpellwrightError:
    name = folder.name or folder
    return SpellwrightError(
        say("no-scores", "The folder “{name}” holds no scores to mark.", name=name)
    )


def scores_in(folder: Path) -> list[Path]:
    """Those that can be read, and a notation program's own files, which are worth a sentence."""
    try:
        files = [each for each in folder.iterdir() if each.suffix.lower() in _HANDED_IN]
    except OSError as error:
        raise SpellwrightError(
            say(
                "unread-folder",
                "The folder {folder} cannot be read: {cause}.",
                folder=folder,
                cause=error.strerror,
            )
        ) from error
    shown = (each for each in files if not each.name.startswith(".") and not each.is_dir())
    return sorted(shown, key=lambda each: _natural_order(each.name))


def is_named_as_model(path: Path) -> bool:
    return "model" in path.stem.lower()


def _natural_order(name: str) -> list[str]:
    """Student 2 comes before Student 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]


def absolute(path: Path) -> Path:
    """A file that is a link stays one, under its own name."""
    return path.resolve() if path.is_dir() else path.parent.resolve() / path.name


def same_file(one: Path, other: Path) -> bool:
    return identity(one) == identity(other)
