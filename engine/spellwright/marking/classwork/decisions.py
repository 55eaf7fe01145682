"""What the teacher has decided about one student's work. It is laid over what is found."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from spellwright.model.findings import Finding, FindingKind, Pitch, Proofreading
from spellwright.musicxml.score import Score
from spellwright.musicxml.stored import saved_pitches

_DIGITS = 4


class Place(NamedTuple):
    """Names a note, or a missing one, in a way that outlasts a change of model answer or reader."""

    measure: int
    offset: float
    """Quarter notes from the measure's barline."""
    staff: int
    midi: int
    twin: int = 0
    """How many notes come before it that agree in all the above. -1 for a missing note."""


class Fault(NamedTuple):
    """Tells a finding from the others at its place."""

    kind: FindingKind
    rule: str = ""
    voices: tuple[str, ...] = ()
    nth: int = 0
    """In harmony homework, how many come before it that agree in all else."""


FindingId = tuple[Place, Fault]


class Added(NamedTuple):
    """A mistake that the teacher has found at a note. A missing note belongs with that one."""

    place: Place
    kind: FindingKind
    right: Pitch | None = None
    right_rhythm: str = ""
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Decisions:
    """The name, the comments, and the mistakes that were dismissed or added."""

    name: str = ""
    """Empty for the file's name."""
    comment: str = ""
    note_comments: Mapping[Place, str] = field(default_factory=dict)
    dismissed: frozenset[FindingId] = frozenset()
    counted: frozenset[FindingId] = frozenset()
    """The doubts of harmony homework that are to be mistakes."""
    added: tuple[Added, ...] = ()
    percent: float | None = None
    """A typed mark, which overrules. As a percentage it outlasts a change of the class's total."""


def place_of_row(score: Score, row: int) -> Place:
    notes, (midi, twins) = score.notes, saved_pitches(score)
    place = _place(score, int(notes.measure[row]), notes.onset[row], notes.staff[row], midi[row])
    return place._replace(twin=twins[row])


def saved_shift(score: Score, row: int) -> int:
    """The semitones from a note's pitch to that by which a marking knows it."""
    return saved_pitches(score)[0][row] - int(score.notes.midi[row])


def place_of(score: Score, finding: Finding) -> Place:
    if finding.row is not None:
        return place_of_row(score, finding.row)
    midi = finding.right.midi if finding.right else 0
    return _place(score, finding.measure, finding.onset, finding.staff, midi)._replace(twin=-1)


def with_ids(score: Score, found: Proofreading) -> list[tuple[Finding, FindingId]]:
    """Its mistakes and doubts, in the order of time.

    A broken rule is known by its beat and its voices, since other rules may mark another note.
    """
    seen, named = Counter[FindingId](), []
    for each in sorted((*found.mistakes, *found.doubts), key=lambda each: each.onset):
        beat = _place(score, each.measure, each.onset, 0, 0)
        place = beat if each.rule else place_of(score, each)
        fault = Fault(each.kind, each.rule, each.voices)
        named.append((each, (place, fault._replace(nth=seen[place, fault]))))
        seen[place, fault] += found.items is not None
    return named


def row_at(score: Score, place: Place) -> int | None:
    """None if the score has no such note."""
    rows = range(*score.notes.measure.searchsorted([place.measure, place.measure + 1]))
    return next((row for row in rows if place_of_row(score, row) == place), None)


def decided(score: Score, found: Proofreading, decisions: Decisions) -> Proofreading:
    """An added mistake takes the place of a doubt about its note, but not of one about a rule."""
    added = [each for entry in decisions.added if (each := finding_of(score, entry))]
    rows = {each.row for each in added if each.row is not None}
    ids = dict(with_ids(score, found)) if decisions.dismissed or decisions.counted else {}
    mistakes, doubts = (
        [each for each in kind if ids.get(each) not in decisions.dismissed]
        for kind in (found.mistakes, found.doubts)
    )
    counted = [each for each in doubts if ids.get(each) in decisions.counted]
    mistakes += (*counted, *added)
    return replace(
        found,
        mistakes=tuple(sorted(mistakes, key=lambda f: (f.measure, f.onset, f.staff))),
        doubts=tuple(f for f in doubts if f not in counted and (f.rule or f.row not in rows)),
    )


def finding_of(score: Score, added: Added) -> Finding | None:
    """None if its note is no longer there."""
    row, notes, missing = row_at(score, added.place), score.notes, added.kind == "missing"
    if row is None or (missing and added.right is None):
        return None
    midi = int(notes.midi[row])
    written = None if score.spellings is None else Pitch(int(score.spellings[row]), midi)
    return Finding(
        row=None if missing else row,
        measure=added.place.measure,
        onset=float(notes.onset[row]),
        staff=added.place.staff,
        kind=added.kind,
        written=None if missing else written,
        right=added.right and added.right._replace(midi=added.right.midi - saved_shift(score, row)),
        reason=added.reason,
        right_rhythm=added.right_rhythm,
        length=float(notes.duration[row]) if missing else None,
    )


def _place(score: Score, measure: int, onset: float, staff: int, midi: int) -> Place:
    offset = round(float(onset - score.notes.measures.onset[measure]), _DIGITS)
    return Place(measure, offset, int(staff), int(midi))
