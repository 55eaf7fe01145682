"""Marking a score against a model answer. docs/marking.md says what counts as one mistake."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.harmony.reasons import Reason
from spellwright.marking.accuracy import best_shift
from spellwright.marking.comparison import spellings_of_reference
from spellwright.marking.mended import MendedScore
from spellwright.marking.model_answer import wording
from spellwright.marking.model_answer.differences import (
    Differences,
    Gap,
    played_differences,
    written_differences,
)
from spellwright.marking.model_answer.music import QUARTER, Note
from spellwright.marking.model_answer.rhythm import Slip
from spellwright.model.corrections import Corrections
from spellwright.model.findings import Finding, FindingKind, Pitch, Proofreading
from spellwright.model.notes import Ints
from spellwright.musicxml.score import Score
from spellwright.spellers.analysing import analyse
from spellwright.spellers.single_accidentals import to_concert
from spellwright.theory.names import Naming


def check_model_answer(reference: Score) -> None:
    spellings_of_reference(reference)


def against_model_answer(
    score: Score, spellings: Ints | None, reference: Score, decided: Collection[int], naming: Naming
) -> Proofreading:
    """`spellings` are the student's, or None for MIDI. The `decided` rows are never findings.

    A whole piece on the other enharmonic side is no mistake.

    >>> student, model = score_of("D4 E4 F4 G4 | A4:4"), score_of("D4 E4 F#4 G4 | A4:4")
    >>> (mistake,) = against_model_answer(student, student.spellings, model, (), "english").mistakes
    >>> print(mistake.written, mistake.right, mistake.reason.parts[0])
    F4 F#4 The sharp is missing.
    """
    check_model_answer(reference)
    played = None
    if spellings is None:
        # A performance that cannot be followed is marked as it was transcribed.
        with suppress(SpellwrightError):
            played = played_differences(score, reference)
    found = written_differences(score, reference) if played is None else played
    written = analyse(score).spellings if spellings is None else spellings
    findings = Findings(score, reference, written, found, naming)
    ordered = in_order(each for each in findings if each.row not in decided)
    notes = int(np.count_nonzero(reference.notes.struck))
    if played is None:
        remarks = tuple(wording.of_whole_piece(score, reference, found))
        return Proofreading(mistakes=ordered, notes=notes, warnings=remarks)
    remark = say(
        "played",
        "A MIDI file is marked for wrong notes only: it has no spelling, its timing is the "
        "player's, and notes left out or added are doubts.",
    )
    return Proofreading(
        mistakes=tuple(each for each in ordered if each.kind == "pitch"),
        doubts=tuple(each for each in ordered if each.kind in ("missing", "extra")),
        notes=notes,
        warnings=(remark,),
    )


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """A repeated passage is marked once."""
    once = {(each.kind, each.slip, each.row, each.reference_row): each for each in findings}
    return tuple(sorted(once.values(), key=lambda each: (each.measure, each.onset, each.staff)))


@dataclass(frozen=True, eq=False)
class Findings:
    """Turns differences into findings. `spellings` are the student's."""

    score: Score
    reference: Score
    spellings: Ints
    found: Differences
    naming: Naming

    def __iter__(self) -> Iterator[Finding]:
        for pair in self.found.pairs.items():
            yield from self.of_pair(*pair)
        yield from map(self.of_slip, self.found.slips)
        yield from map(self.of_extra, self.found.extra)
        yield from map(self.of_gap, self.found.gaps)

    def of_pair(self, note: Note, other: Note, octaves: int = 0) -> Iterator[Finding]:
        """The note is known to be so many `octaves` too high."""
        written, right = self.written(note), self.right(other)
        written = written._replace(midi=written.midi - 12 * octaves)
        if written.midi != right.midi:
            fifths = int(self._to_concert[note.row])
            reason = wording.of_pitch(written, right, fifths, *self._told(other))
            yield self.at(note, other, "pitch", reason)
        elif written != right and self.score.spellings is not None:
            theory = self._model.reason(other.row, written.spelling)
            reason = wording.of_spelling(written, right, self.naming, theory)
            yield self.at(note, other, "spelling", reason)

    def of_extra(self, note: Note) -> Finding:
        reason = say("extra-note", "The model answer has no such note here.")
        return self.at(note, None, "extra", reason)

    def at(
        self, note: Note, other: Note | None, kind: FindingKind, reason: str, **more: Any
    ) -> Finding:
        notes = self.score.notes
        return Finding(
            row=note.row,
            measure=int(notes.measure[note.row]),
            onset=float(notes.onset[note.row]),
            staff=note.voice.staff,
            kind=kind,
            written=self.written(note),
            right=None if other is None else self.right(other),
            reason=reason,
            reference_row=None if other is None else other.row,
            **more,
        )

    def of_slip(self, slip: Slip) -> Finding:
        written, right = wording.rhythms(slip)
        first, reason = (slip.written[0], slip.right[0]), wording.of_slip(slip)
        return self.at(*first, "rhythm", reason, written_rhythm=written, right_rhythm=right)

    def of_gap(self, gap: Gap) -> Finding:
        right, model = self.right(gap.note), self.reference
        return Finding(
            row=None,
            measure=gap.measure,
            onset=float(self.score.notes.measures.onset[gap.measure]) + gap.offset / QUARTER,
            staff=min(gap.staff, len(self.score.staves) - 1),
            kind="missing",
            written=None,
            right=right,
            reason=wording.of_missing(gap.note, *self._told(gap.note))
            if gap.has_room
            else wording.of_missing_measure(model, int(model.notes.measure[gap.note.row])),
            length=gap.note.length / QUARTER if gap.has_room else None,
            reference_row=gap.note.row,
        )

    @cached_property
    def _right(self) -> Ints:
        """The model answer's spellings, on the student's enharmonic side."""
        model, pairs = spellings_of_reference(self.reference), self.found.pairs.items()
        alike = [(a.row, b.row) for a, b in pairs if a.sounds_like(b) and not self.found.moved % 12]
        rows, model_rows = np.array(alike, dtype=np.int64).reshape(-1, 2).T
        return model + best_shift(model[model_rows], self.spellings[rows])

    @cached_property
    def _model(self) -> MendedScore:
        return MendedScore(self.reference, self._right, Corrections(), self.naming)

    @cached_property
    def _to_concert(self) -> Ints:
        return to_concert(self.score, self.score.signatures or ())

    def _told(self, note: Note) -> tuple[str, Reason]:
        """The name of the model answer's note, and what it does there."""
        name = self._model.name(int(self._right[note.row]), note.row)
        return name, self._model.reason(note.row, None)

    def written(self, note: Note) -> Pitch:
        return Pitch(int(self.spellings[note.row]), note.midi)

    def right(self, note: Note) -> Pitch:
        return Pitch(int(self._right[note.row]), note.midi - self.found.moved)
