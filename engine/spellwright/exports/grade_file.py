"""The teacher's own Moodle worksheet or Canvas gradebook, with one column filled in.

Moodle's headers are in the site's language, so its columns are told by what they hold. All other
bytes stay as they are, since either system takes the whole file back.
"""

import codecs
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import read_bytes, write_atomically
from spellwright.base.sentences import Sentence, listed, say, say_count
from spellwright.base.text import as_utf8
from spellwright.marking.classwork.hand_ins import System
from spellwright.marking.classwork.work import Work
from spellwright.marking.summary import points_for_programs, points_text

_DELIMITERS = ",;\t:"
_WIDE = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_NUMBER = re.compile(r"-?\d+(?:([.,٫])\d+)?")
_PARTICIPANT = re.compile(r"\D+(\d+)")
_ASSIGNMENT = re.compile(r".* \(\d+\)", re.DOTALL)
_FIRST_MAXIMUM = 3
"""Moodle has at least the identifier, the status and the grade before it."""
_LARGEST_SOUGHT, _DAY = 2_000_000, 24 * 60 * 60


class _Cell(NamedTuple):
    text: str
    start: int
    end: int


class Column(NamedTuple):
    """One that takes marks."""

    at: int
    title: str
    maximum: float
    is_empty: bool


@dataclass(frozen=True)
class GradeFile:
    """`rows` are the students', by the system's id."""

    path: Path
    text: str
    encoding: str
    delimiter: str
    decimal_sign: str
    system: System
    rows: dict[str, list[_Cell]]
    columns: list[Column]

    @property
    def likeliest(self) -> Column:
        return next((each for each in self.columns if each.is_empty), self.columns[-1])

    def row_of(self, work: Work) -> list[_Cell] | None:
        return self.rows.get(work.hand_in.id) if work.hand_in.system == self.system else None


def read_grade_file(path: Path) -> GradeFile:
    data = read_bytes(path)
    # Any narrow encoding comes through this one unchanged, with its digits and delimiters.
    encoding = _WIDE.get(data[:2], "utf-8")
    with suppress(UnicodeError):
        text = data.decode(encoding, "surrogateescape")
        delimiter = max(_DELIMITERS, key=lambda each: len(next(_rows(text, each), ())))
        header, *others = list(_rows(text, delimiter)) or [[]]
        table = [row for row in others if len(row) >= len(header)]
        system: System = "canvas" if "ID" in (cell.text for cell in header[1:3]) else "moodle"
        rows, maxima = (_canvas if system == "canvas" else _moodle)(header, table)
        if rows and maxima:
            columns = [
                Column(
                    at,
                    as_utf8(header[at].text.encode("utf-8", "surrogateescape")).decode(),
                    float(re.sub("[,٫]", ".", maximum)),
                    not any(row[at].text for row in rows.values()),
                )
                for at, maximum in maxima.items()
            ]
            numbers = filter(None, map(_NUMBER.fullmatch, maxima.values()))
            sign = next((each[1] for each in numbers if each[1]), "," if delimiter == ";" else ".")
            return GradeFile(path, text, encoding, delimiter, sign, system, rows, columns)
    raise SpellwrightError(say(
        "no-grade-file",
        "“{file}” is neither a Moodle grading worksheet nor a Canvas gradebook with points to "
        "fill in. Download it again as CSV.",
        file=path.name,
    ))  # fmt: skip


def grade_file_beside(source: Path, works: Sequence[Work]) -> GradeFile | None:
    """The latest with these students. An old one would put old marks back, so it is not taken."""
    with suppress(OSError):
        since = source.stat().st_mtime - _DAY
        files = {path: path.stat() for path in source.parent.glob("*.csv")}
        for path in sorted(files, key=lambda path: -files[path].st_mtime):
            if files[path].st_mtime >= since and files[path].st_size < _LARGEST_SOUGHT:
                with suppress(SpellwrightError):
                    if any(map((found := read_grade_file(path)).row_of, works)):
                        return found
    return None


def write_grade_file(
    file: GradeFile, column: Column, works: Sequence[Work], path: Path
) -> list[Sentence]:
    """Gives what the teacher should know: above all, whose mark is not in it."""
    marks: dict[_Cell, str] = {}
    unmatched, unmarked, excused, scaled = [], [], [], False
    for work in works:
        if (row := file.row_of(work)) is None:
            unmatched.append(work.name)
        elif work.mark is None:
            unmarked.append(work.name)
        elif row[column.at].text in ("EX", "N/A"):
            excused.append(work.name)
        else:
            scaled |= work.grading.total != column.maximum
            mark = points_for_programs(work.mark * column.maximum / work.grading.total)
            marks[row[column.at]] = mark.replace(".", file.decimal_sign)
    if len(unmatched) == len(works):
        raise SpellwrightError(say(
            "other-class", "“{file}” has none of these students, so it is not filled in.",
            file=file.path.name,
        ))  # fmt: skip
    text = file.text
    for cell in sorted(marks, key=lambda cell: -cell.start):
        quoted = file.delimiter in marks[cell] or text.startswith('"', cell.start)
        text = (
            text[: cell.start] + ('"{}"' if quoted else "{}").format(marks[cell]) + text[cell.end :]
        )
    write_atomically(path, text.encode(file.encoding, "surrogateescape"))

    said = [say_count(
        "grades-filled", "“{column}” in “{file}” has {count} new mark.",
        "“{column}” in “{file}” has {count} new marks.", len(marks),
        column=column.title, file=path.name,
    )]  # fmt: skip
    if unmatched:
        said.append(say("unmatched", "It has no row for {names}.", names=listed(unmatched)))
    if unmarked:
        said.append(say("no-grade", "There is no mark yet for {names}.", names=listed(unmarked)))
    if excused:
        said.append(say("excused", "It excuses {names} from this work.", names=listed(excused)))
    if absent := len(file.rows) - len(works) + len(unmatched):
        said.append(say_count(
            "no-hand-in", "{count} student in it has no hand-in here.",
            "{count} students in it have no hand-in here.", absent,
        ))  # fmt: skip
    if scaled:
        total = points_text(column.maximum)
        said.append(say("scaled", "The marks are scaled to its total of {total}.", total=total))
    return said


_Found = tuple[dict[str, list[_Cell]], dict[int, str]]
"""The students' rows, and the maximum of each column that takes marks."""


def _moodle(header: list[_Cell], table: list[list[_Cell]]) -> _Found:
    """The grade stands before its maximum, which is alike in all rows and followed by words."""
    rows = {found[1]: row for row in table if (found := _PARTICIPANT.fullmatch(row[0].text))}
    held = [{row[at].text for row in rows.values()} for at in range(len(header))]
    return rows, {
        at - 1: min(held[at])
        for at in range(_FIRST_MAXIMUM, len(header) - 1)
        if len(held[at]) == 1
        and all(map(_NUMBER.fullmatch, held[at] | (held[at - 1] - {""})))
        and not any(map(_NUMBER.fullmatch, held[at + 1]))
    }


def _canvas(header: list[_Cell], table: list[list[_Cell]]) -> _Found:
    """An assignment's title ends in its id. Its points are in a row that is no student's."""
    own = [cell.text for cell in header].index("ID")
    return {row[own].text: row for row in table if row[own].text}, {
        at: row[at].text
        for row in table
        if not row[own].text
        for at, title in enumerate(header)
        if _ASSIGNMENT.fullmatch(title.text)
        and _NUMBER.fullmatch(row[at].text)
        and re.search("[1-9]", row[at].text)
    }


def _rows(text: str, delimiter: str) -> Iterator[list[_Cell]]:
    """The csv module does not tell where a cell stands, nor whether it was quoted."""
    cell = rf'\ufeff?(?:"((?:[^"]|"")*+)"|([^{delimiter}\r\n]*))({delimiter}|\r\n?|\n|\Z)'
    row: list[_Cell] = []
    for found in re.finditer(cell, text):
        words = found[2] if found[1] is None else found[1].replace('""', '"')
        row.append(_Cell(words.strip(), found.start(), found.start(3)))
        if found[3] != delimiter:
            yield row
            row = []
