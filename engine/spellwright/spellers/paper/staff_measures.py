"""What the search reads: a staff measure is one staff's notes in one measure, a byte for each.

A byte holds the note's kind, which is its pitch class or its pinned spelling, and says whether the
note is simultaneous with the next. Equal staff measures are equal bytes, so they are solved once.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spellwright.model.notes import Bools, Floats, Ints, NoteTable
from spellwright.theory import pitch

SPELLINGS = range(pitch.FLATTEST, pitch.SHARPEST + 1)
CHOICES = (*map(pitch.candidates, range(12)), *((spelling,) for spelling in SPELLINGS))
"""The spellings open to each kind of note."""
JOINED = 64
"""Added to the kind of a note whose chord goes on."""


def pinned_kind(spelling: int) -> int:
    return 12 + SPELLINGS.index(spelling)


def with_pin(staff_measure: bytes, step: int, spelling: int) -> bytes:
    return (
        staff_measure[:step]
        + bytes([staff_measure[step] & JOINED | pinned_kind(spelling)])
        + staff_measure[step + 1 :]
    )


def pin_at(staff_measure: bytes, step: int) -> int | None:
    kind = staff_measure[step] % JOINED
    return CHOICES[kind][0] if kind >= 12 else None


@dataclass(frozen=True)
class StaffMeasures:
    """The staff measures of some staves that hold any notes."""

    distinct: list[bytes]
    content: Ints
    """For each staff measure, its place in `distinct`."""
    measure: Ints
    """For each staff measure."""
    rows: Ints
    """The rows of the note table that the staff measures hold, staff by staff."""
    staff_measure: Ints
    """For each of `rows`."""
    step: Ints
    """For each of `rows`, its byte within the staff measure. A chord's doubled notes share one."""
    doubled: Bools
    """For each of `rows`, whether it shares its byte."""


def read_staff_measures(notes: NoteTable, rows: Ints, pins: Mapping[int, int]) -> StaffMeasures:
    r"""Octaves and rhythms make no difference, so these two measures are one.

    >>> read_staff_measures(table_of("D4:2 F#4:2 | D5:3 Gb5"), np.arange(4), {}).distinct
    [b'\x02\x06']
    """
    rows = rows[np.argsort(notes.staff[rows], kind="stable")]
    pitch_class, grace = notes.midi[rows] % 12, notes.grace[rows]
    opens_staff_measure = changes(notes.staff[rows]) | changes(notes.measure[rows])
    opens_chord = opens_staff_measure | changes(notes.onset[rows]) | grace | np.roll(grace, 1)
    staff_measure, chord = np.cumsum(opens_staff_measure) - 1, np.cumsum(opens_chord)

    # A doubled note stands where it last occurs, since the last note on a letter sets the state.
    _, from_end, doubling = np.unique(
        (12 * chord + pitch_class)[::-1], return_index=True, return_inverse=True
    )
    stands_at = (len(rows) - 1 - from_end)[doubling][::-1]
    stands = stands_at == np.arange(len(rows))
    place = (np.cumsum(stands) - 1)[stands_at]

    kinds = pitch_class[stands]
    struck_row = notes.struck_row[rows]
    searchable = [row for row, spelling in pins.items() if spelling in SPELLINGS]
    for at in np.flatnonzero(np.isin(struck_row, searchable)):
        kinds[place[at]] = pinned_kind(pins[struck_row[at]])
    kinds[:-1] += JOINED * ~changes(chord[stands])[1:]

    text = kinds.astype(np.uint8).tobytes()
    starts = np.flatnonzero(changes(staff_measure[stands]))
    distinct: dict[bytes, int] = {}
    content = [
        distinct.setdefault(text[start:end], len(distinct))
        for start, end in pairwise([*starts.tolist(), len(text)])
    ]
    measure = notes.measure[rows[opens_staff_measure]]
    step, doubled = place - starts[staff_measure], np.bincount(place)[place] > 1
    return StaffMeasures(
        list(distinct), np.array(content), measure, rows, staff_measure, step, doubled
    )


def changes(values: Ints | Floats) -> Bools:
    """True where a run of equal values starts."""
    starts = np.empty(len(values), dtype=bool)
    starts[:1] = True
    np.not_equal(values[1:], values[:-1], out=starts[1:])
    return starts
