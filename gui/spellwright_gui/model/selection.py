"""The selected notes or key label, and how the keyboard and the mouse move the selection."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from spellwright.model.findings import Finding
from spellwright.model.notes import SLACK, Bools, Ints, NoteTable


@dataclass(frozen=True)
class Selection:
    """Some notes, or the key label of one measure, or nothing."""

    rows: frozenset[int] = frozenset()
    cursor: int | None = None
    """The note that is explained, and that the arrow keys move from."""
    anchor: int | None = None
    """The note that a passage is extended from."""
    label: int | None = None
    finding: Finding | None = None
    """Of harmony homework, where one note may have several."""
    text: float | None = None
    """The onset of a text that was clicked. The note under it stands for it."""

    def __bool__(self) -> bool:
        return bool(self.rows) or self.label is not None

    def measures(self, notes: NoteTable) -> range:
        """From the first measure that it touches to the last."""
        if self.label is not None:
            return range(self.label, self.label + 1)
        if not self.rows:
            return range(0)
        return range(notes.measure[min(self.rows)], notes.measure[max(self.rows)] + 1)

    def struck_rows(self, notes: NoteTable) -> list[int]:
        """The heads of the selected tie chains. A key label stands for its measure's notes."""
        rows = sorted(self.rows) if self.label is None else notes.measure == self.label
        return sorted(set(notes.struck_row[rows].tolist()))


def of_notes(rows: Iterable[int]) -> Selection:
    chosen = frozenset(rows)
    first = min(chosen, default=None)
    return Selection(chosen, first, first)


def toggled(selection: Selection, row: int) -> Selection:
    if row in selection.rows:
        return of_notes(selection.rows - {row})
    return Selection(selection.rows | {row}, row, row)


def extended(selection: Selection, notes: NoteTable, row: int) -> Selection:
    """Every note on every staff from the anchor to `row`."""
    anchor = row if selection.anchor is None else selection.anchor
    start, end = sorted(notes.onset[[anchor, row]])
    rows = np.flatnonzero((notes.onset >= start) & (notes.onset <= end))
    return Selection(frozenset(rows.tolist()), row, anchor)


def along(notes: NoteTable, row: int, direction: int) -> int:
    """The next note on the staff (1) or the previous (-1). Of a chord, the nearest in pitch."""
    staff = np.flatnonzero(notes.staff == notes.staff[row])
    beyond = staff[staff > row] if direction > 0 else staff[staff < row][::-1]
    beyond = beyond[~_in_chord(notes, beyond, row)]
    if not len(beyond):
        return row
    chord = beyond[_in_chord(notes, beyond, beyond[0])]
    return int(chord[np.argmin(np.abs(notes.midi[chord] - notes.midi[row]))])


def across(notes: NoteTable, row: int, direction: int) -> int:
    """The note above (1) or below (-1): through the chord, then on to the next staff."""
    staff = np.flatnonzero(notes.staff == notes.staff[row])
    chord = staff[_in_chord(notes, staff, row)].tolist()
    place = chord.index(row) + direction
    if 0 <= place < len(chord):
        return int(chord[place])
    staves_away = (notes.staff[row] - notes.staff) * direction
    others = np.flatnonzero((staves_away > 0) & (notes.measure == notes.measure[row]))
    if not len(others):
        return row
    time_away = np.abs(notes.onset[others] - notes.onset[row])
    order = np.lexsort((notes.midi[others] * direction, time_away, staves_away[others]))
    return int(others[order[0]])


def first_note_from(notes: NoteTable, measure: int) -> int:
    """The top note of the first chord in a measure, or in the next one that has notes."""
    first = min(int(np.searchsorted(notes.measure, measure)), len(notes) - 1)
    rows = np.arange(first, len(notes))
    return int(rows[_in_chord(notes, rows, first)][-1])


def _in_chord(notes: NoteTable, rows: Ints, row: int) -> Bools:
    """Which of `rows` are struck with `row`. A grace note stands alone."""
    together = (notes.onset[rows] == notes.onset[row]) & ~notes.grace[rows] & ~notes.grace[row]
    return np.asarray(together | (rows == row))


def beside(notes: NoteTable, row: int, direction: int) -> int | None:
    """The next note of the same voice (1) or the last (-1), if it is within a measure."""
    near = np.arange(*notes.measure.searchsorted([notes.measure[row] - 1, notes.measure[row] + 2]))
    near = near[(notes.voice[near] == notes.voice[row]) & (notes.struck_row[near] == near)]
    near = near[((near - row) * direction > 0) & ~_in_chord(notes, near, row)][::direction]
    if not len(near):
        return None
    chord = near[_in_chord(notes, near, near[0])]
    return int(chord[np.argmin(np.abs(notes.midi[chord] - notes.midi[row]))])


def sounding_with(notes: NoteTable, row: int) -> list[int]:
    """Every note that is heard when this one is struck."""
    now = notes.onset[row]
    held = (notes.onset <= now) & (notes.onset + notes.duration > now + SLACK)
    return sorted({row, *np.flatnonzero(held).tolist()})
