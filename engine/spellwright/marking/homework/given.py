"""The sheet that was handed out: which notes are its own, and which of those did not stay."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import Sentence, say
from spellwright.model.findings import Finding, Pitch
from spellwright.model.notes import Ints, NoteTable
from spellwright.musicxml.own_task import version_of
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming, note_name, pitch_name


def given_checked() -> Sentence:
    return say("checked-given", "What was given had to stay, and earns nothing.")


class Given(NamedTuple):
    """The sheet's notes in a student's score."""

    rows: set[int]
    changed: list[Finding]


def onset_in(score: Score, sheet: Score, measure: int, onset: float) -> float:
    """A time of the sheet, by its measure. The student's score may end sooner."""
    measure = min(measure, len(score.notes.measures) - 1)
    return float(score.notes.measures.onset[measure] + onset - sheet.notes.measures.onset[measure])


def given_in(score: Score, spellings: Ints, sheet: Score, naming: Naming) -> Given:
    """A given note may be tied on or struck again, and may move to another staff.

    Measures that were cut off are left to the task, which finds them undone.
    """
    notes, theirs = score.notes, sheet.notes
    own: dict[tuple[int, float], list[int]] = defaultdict(list)
    for row, place in enumerate(_places(notes)):
        own[place].append(row)
    rows: set[int] = set()
    lacking = []
    for their_row, place in enumerate(_places(theirs)):
        same = [row for row in own[place] if notes.midi[row] == theirs.midi[their_row]]
        if sheet.spellings is not None and score.spellings is not None:
            same = [row for row in same if spellings[row] == sheet.spellings[their_row]]
        if same:
            free = [row for row in same if notes.struck_row[row] not in rows] or same
            kept = min(free, key=lambda row: notes.staff[row] != theirs.staff[their_row])
            rows.add(int(notes.struck_row[kept]))
        elif theirs.struck[their_row] and place[0] < len(notes.measures):
            lacking.append((their_row, place))

    changed = []
    for their_row, place in lacking:
        midi = int(theirs.midi[their_row])
        right = Pitch(
            int(7 * midi % 12 if sheet.spellings is None else sheet.spellings[their_row]), midi
        )
        name, measure = note_name(right.spelling, naming), place[0]
        others = [row for row in own[place] if notes.struck[row] and row not in rows]
        if len(score.staves) == len(sheet.staves):
            others = [row for row in others if notes.staff[row] == theirs.staff[their_row]]
        instead = min(
            others,
            key=lambda row: (notes.midi[row] % 12 != midi % 12, abs(notes.midi[row] - midi)),
            default=None,
        )
        changed.append(
            Finding(
                row=instead,
                measure=measure,
                onset=float(notes.measures.onset[measure] + place[1]),
                staff=min(int(theirs.staff[their_row]), len(score.staves) - 1),
                kind="missing" if instead is None else "pitch",
                written=None
                if instead is None
                else Pitch(int(spellings[instead]), int(notes.midi[instead])),
                right=right,
                length=float(theirs.duration[their_row]) if instead is None else None,
                reason=say(
                    "given-removed", "The given {note} must stay, but is not there.", note=name
                )
                if instead is None
                else say(
                    "given-changed",
                    "The sheet has {note} here, and what is given must stay.",
                    note=pitch_name(*right, naming),
                ),
            )
        )
    return Given(rows, changed)


def of_another_sheet(score: Score, sheet: Score, changed: list[Finding]) -> Iterator[Sentence]:
    own, given = version_of(score), version_of(sheet)
    if None not in (own, given) and own != given:
        yield say(
            "other-version", "This is version {own} of the sheet, but is marked as {given}.",
            own=own, given=given,
        )  # fmt: skip
    elif 2 * len(changed) > np.count_nonzero(sheet.notes.struck):
        yield say(
            "other-sheet",
            "Most of the given notes are not in their places. This may answer another sheet.",
        )


def _places(notes: NoteTable) -> list[tuple[int, float]]:
    offsets = np.round(notes.onset - notes.measures.onset[notes.measure], 4)
    return list(zip(notes.measure.tolist(), offsets.tolist(), strict=True))
