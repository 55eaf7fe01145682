"""marks.csv and marks.xlsx, and what a class's other files are called.

The columns are promised: add to them, but never rename or remove one.
"""

import csv
import io
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import get_args

from spellwright.base.arguments import checked
from spellwright.base.files import write_atomically
from spellwright.base.sentences import joined, translated
from spellwright.exports.tables import inert
from spellwright.exports.workbook import Cell, workbook
from spellwright.marking.classwork.files import WHOLE_CLASS_FILE
from spellwright.marking.classwork.work import Work, why_no_mark
from spellwright.marking.summary import DIGITS, points_for_programs
from spellwright.model.findings import FindingKind

_COLUMNS = (
    *("name", "file", "notes", "mistakes", "spelling", "pitch", "rhythm", "missing", "extra"),
    *("other", "doubts", "percent", "comment", "error", "part-writing", "numeral", "figure"),
    *("points", "out_of", "checked", "signature", "label", "mark", "total", "typed"),
)
_FIRST_IN_WORKBOOK = ("name", "mark", "total", "percent", "comment")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_CONVERTED = re.compile(
    rf"\s*(true|false|(?=.*\d)([\d\s.,:/%$€£()-]|e|[ap]m|({_MONTHS})[a-z]*)+)\s*", re.IGNORECASE
)
"""What a spreadsheet would turn into a number, a date or a truth value: 007, 1-2, May 5."""
_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"/\\|?*]|^\.')
_RESERVED = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?= *(\.|$))", re.IGNORECASE)
"""Windows takes these for devices, whatever their ending."""
_LONGEST_STEM = 200
"""In bytes, of the 255 that a disk allows."""


@checked
def export_marks(works: Iterable[Work], path: str | PathLike[str]) -> None:
    """Write a table with a line for each student: a workbook for .xlsx, and else CSV.

    A failed write leaves an old file whole.
    """
    works, path, lines = list(works), Path(path), []
    names = Counter(work.path.name for work in works)
    for work in works:
        # With its folder only where another file has the same name.
        file = str(work.path) if names[work.path.name] > 1 else work.path.name
        words = {"name": work.name, "file": file, "comment": work.decisions.comment}
        words["error"] = translated(why_no_mark(work))
        # A file's name need not be valid Unicode.
        valid = {column: each.encode(errors="replace").decode() for column, each in words.items()}
        lines.append(valid | _figures(work))
    write_atomically(path, _workbook(lines) if path.suffix.lower() == ".xlsx" else _csv(lines))


def feedback_names(works: Iterable[Work]) -> list[str | None]:
    """Where each one's sheet lies in a zip for Moodle or Canvas. None for another hand-in."""
    names: list[str | None] = []
    for hand_in in (work.hand_in for work in works):
        label = next((each.label for each in hand_in.attempts if each.label), "")
        student, _, plugin = label.partition("_assignsubmission_")
        if hand_in.system == "moodle" and plugin in ("file", "file_"):
            names.append(f"{label}/feedback.pdf")
        elif hand_in.system == "moodle" and label:  # The site's downloads have no folders.
            names.append(f"{student}_assignsubmission_file_feedback.pdf")
        else:
            names.append(
                f"{Path(label).stem}.pdf" if hand_in.system == "canvas" and label else None
            )
    return names


def file_names(students: Iterable[str], suffix: str) -> list[str]:
    """One for each, which any disk takes and can tell from the others.

    >>> file_names(["Con", "AC/DC", "Ann", "ann"], ".pdf")
    ['Con_.pdf', 'AC_DC.pdf', 'Ann.pdf', 'ann (2).pdf']
    """
    names, taken = [], {WHOLE_CLASS_FILE.casefold()}
    for student in students:
        stem = _FORBIDDEN.sub("_", student) or "_"
        while len(os.fsencode(stem := stem[:_LONGEST_STEM])) > _LONGEST_STEM:
            stem = stem[:-1]
        if device := _RESERVED.match(stem):
            stem = f"{device[0]}_{stem[device.end() :]}"
        name, number = stem + suffix, 1
        while (folded := unicodedata.normalize("NFC", name).casefold()) in taken:
            number += 1
            name = f"{stem} ({number}){suffix}"
        taken.add(folded)
        names.append(name)
    return names


def _figures(work: Work) -> dict[str, Cell]:
    found, typed = work.proofreading, work.decisions.percent
    figures: dict[str, Cell] = {}
    if found and not why_no_mark(work):
        kinds = Counter(each.kind for each in found.mistakes)
        figures = {kind: kinds[kind] for kind in get_args(FindingKind)} | {
            "notes": found.notes,
            "mistakes": len(found.mistakes),
            "doubts": len(found.doubts),
            "percent": found.percent,
            "points": round(found.points[0], DIGITS),
            "out_of": round(found.points[1], DIGITS),
            "checked": joined(" ", found.checked),
        }
    if work.mark is not None:
        figures |= {"mark": work.mark, "total": work.grading.total, "typed": int(typed is not None)}
    return figures if typed is None else figures | {"percent": round(typed, DIGITS)}


def _workbook(lines: list[dict[str, Cell]]) -> bytes:
    columns = list(dict.fromkeys((*_FIRST_IN_WORKBOOK, *_COLUMNS)))
    return workbook("marks", columns, ([line.get(each) for each in columns] for line in lines))


def _csv(lines: list[dict[str, Cell]]) -> bytes:
    writer = csv.DictWriter(text := io.StringIO(), _COLUMNS)
    writer.writeheader()
    writer.writerows({column: _text(column, each) for column, each in n.items()} for n in lines)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the byte-order mark.


def _text(column: str, cell: Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if _CONVERTED.fullmatch(cell[:40]) and len(cell) <= 40 else inert(cell)
    return f"{cell:.2f}" if column == "percent" else points_for_programs(cell or 0)
