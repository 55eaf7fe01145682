"""marks.csv, and what a class's other files are called.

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
from spellwright.exports.tables import inert
from spellwright.marking.classwork.files import WHOLE_CLASS_FILE
from spellwright.marking.classwork.work import Work, why_no_mark
from spellwright.marking.summary import points_text
from spellwright.model.findings import FindingKind

_COLUMNS = (
    *("name", "file", "notes", "mistakes", "spelling", "pitch", "rhythm", "missing", "extra"),
    *("other", "doubts", "percent", "comment", "error", "part-writing", "numeral", "figure"),
    *("points", "out_of", "checked", "signature", "label"),
)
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
    """Write a CSV table with a line for each student. A failed write leaves an old file whole."""
    works = list(works)
    names = Counter(work.path.name for work in works)
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS)
    writer.writeheader()
    for work in works:
        # With its folder only where another file has the same name.
        file = str(work.path) if names[work.path.name] > 1 else work.path.name
        words = {"name": work.name, "file": file, "comment": work.decisions.comment}
        words["error"] = why_no_mark(work)
        writer.writerow({column: _text(each) for column, each in words.items()} | _figures(work))
    # Excel needs the byte-order mark. A file's name need not be valid Unicode.
    write_atomically(Path(path), text.getvalue().encode("utf-8-sig", "replace"))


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


def _figures(work: Work) -> dict[str, object]:
    found = work.proofreading
    if found is None or why_no_mark(work):
        return {}
    kinds = Counter(each.kind for each in found.mistakes)
    return {kind: kinds[kind] for kind in get_args(FindingKind)} | {
        "notes": found.notes,
        "mistakes": len(found.mistakes),
        "doubts": len(found.doubts),
        "percent": f"{found.percent:.2f}",
        "points": points_text(found.points[0]),
        "out_of": points_text(found.points[1]),
        "checked": " ".join(found.checked),
    }


def _text(words: str) -> str:
    return f"'{words}" if _CONVERTED.fullmatch(words[:40]) and len(words) <= 40 else inert(words)
