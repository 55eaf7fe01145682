"""Reads the corpora that come as tables of notes, one `notes/**/*.tsv` for each piece.

A row gives a note's measure (from 0), onset, position in the measure and duration (in quarter
notes), staff (from 1), voice, midi, fifths, grace, tied, signature, key and time signature.
"""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np

from spellwright.model.notes import Ints, Measures, NoteTable

Row = dict[str, str]
_METRE = re.compile(r"([1-9]\d*)/([1-9]\d*)")


def read_rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def read_table(path: Path) -> tuple[NoteTable, Ints, Ints]:
    """The notes, their spellings and each measure's signature."""
    rows = read_rows(path)
    rows.sort(
        key=lambda row: (
            int(row["measure"]),
            _quarters(row["onset"]),
            -1 if row["grace"] == "1" else int(row["midi"]),
        )
    )

    def column(field: str) -> Ints:
        return np.array([int(row[field]) for row in rows], np.int64)

    grace = column("grace") == 1
    measures, signatures = _measures(rows)
    notes = NoteTable(
        midi=column("midi"),
        onset=np.array([_quarters(row["onset"]) for row in rows]),
        duration=np.array([_quarters(row["duration"]) for row in rows]) * ~grace,
        measure=column("measure"),
        staff=column("staff") - 1,
        voice=np.unique([f"{r['staff']} {r['voice']}" for r in rows], return_inverse=True)[1],
        grace=grace,
        struck_row=_struck_rows(rows),
        measures=measures,
    )
    return notes, column("fifths"), np.array(signatures)


@cache
def _quarters(fraction: str) -> float:
    return float(Fraction(fraction))


def composer_of(entry: Row, name: str) -> str:
    """The composer, or the nearest thing to one that the set's index gives."""
    if name == "hauptstimme":
        return entry["id"].partition("_")[0]
    return entry.get("composer") or (entry["id"].partition("/")[0] if "/" in entry["id"] else name)


def _measures(rows: Sequence[Row]) -> tuple[Measures, tuple[int, ...]]:
    """A measure without notes shares the time between its neighbours, and keeps their signs."""
    first = {int(row["measure"]): row for row in reversed(rows)}
    count = max(first) + 1
    held = [first.get(0, rows[0])]
    for index in range(1, count):
        held.append(first.get(index, held[-1]))
    metres = [_METRE.search(row["time"]) for row in held]
    beats, beat_type = np.array([m.groups() if m else (4, 4) for m in metres], np.int64).T
    known = {0: 0.0} | {
        index: float(Fraction(row["onset"]) - Fraction(row["position"]))
        for index, row in sorted(first.items())
    }
    onset = np.interp(np.arange(count), list(known), list(known.values()))
    for index in range(count - 1):
        full = 4 * beats[index] / beat_type[index]
        following = min(later for later in known if later > index) if index + 1 not in known else 0
        if following and onset[index] + full < known[following]:
            onset[index + 1] = onset[index] + full
    onset = np.maximum.accumulate(onset)
    end = max(_quarters(row["onset"]) + _quarters(row["duration"]) for row in rows)
    length = np.diff(onset, append=end).clip(min=1 / 64)
    signatures = tuple(int(row["signature"] or 0) for row in held)
    return Measures(onset, length, beats.copy(), beat_type.copy()), signatures


def _struck_rows(rows: Sequence[Row]) -> Ints:
    struck: list[int] = []
    latest: dict[tuple[str, str], int] = {}
    for index, row in enumerate(rows):
        line = (row["staff"], row["midi"])
        latest[line] = latest.get(line, index) if row["tied"] == "1" else index
        struck.append(latest[line])
    return np.array(struck, np.int64)


def with_barlines(measures: Measures, kern: Path) -> Measures:
    """The tables have no double bars or repeats, but the Humdrum files beside them have."""
    barlines = list(_barlines(kern.read_text(encoding="utf-8", errors="replace")))
    if len(barlines) != len(measures):
        return measures
    repeats = tuple(index for index, sign in enumerate(barlines) if index and ":" in sign)
    double_bars = tuple(
        index
        for index, sign in enumerate(barlines)
        if index and ":" not in sign and re.search(r"==|\|\||!", sign)
    )
    return replace(measures, double_bars=double_bars, repeats=repeats)


def _barlines(kern: str) -> Iterator[str]:
    """The signs before each measure."""
    signs: str | None = ""
    for line in kern.splitlines():
        if line.startswith("="):
            signs = f"{signs or ''} {line.split()[0]}"
        elif line and line[0] not in "!*" and signs is not None:
            yield signs
            signs = None
