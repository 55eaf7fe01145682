"""The line by which a worksheet names its own task.

It stands in <source>, which MuseScore keeps in its own files and writes out again. It drops ids
and miscellaneous fields, and a student may well edit what is on the page.
"""

import re
from collections.abc import Sequence

from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element, new, words
from spellwright.musicxml.score import Score

_LINE = re.compile(r"Spellwright worksheet: ([a-z-]{1,30}), version (-?[0-9]{1,30})\b")
_AFTER_IDENTIFICATION = ("defaults", "credit", "part-list", "part")


def task_of(score: Score) -> str | None:
    """As `worksheet` was given it, for a sheet, its answer key, and any answer written on it."""
    found = _named(score)
    return found[1] if found else None


def version_of(score: Score) -> int | None:
    """The sheet's seed."""
    found = _named(score)
    return int(found[2]) if found else None


def choices_of(score: Score) -> list[str]:
    """Those from which every version of a drill is made."""
    found = _named(score)
    return found.string.split("; ")[1:] if found else []


def name_task(root: Element, task: str, seed: int, choices: Sequence[str] = ()) -> None:
    if (identification := root.find("identification")) is None:
        elements.insert(root, identification := new("identification"), _AFTER_IDENTIFICATION)
    for old in identification.findall("source"):
        elements.remove(old)
    line = new("source", "; ".join([f"Spellwright worksheet: {task}, version {seed}", *choices]))
    elements.insert(identification, line, ("relation", "miscellaneous"))


def _named(score: Score) -> re.Match[str] | None:
    return _LINE.match(words(score.tree.root.find("identification/source")))
