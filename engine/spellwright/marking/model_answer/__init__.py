"""Marking a score against a model answer. docs/marking.md says what counts as one mistake."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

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
    model = spellings_of_reference(reference)
    played = spellings is None
    found = (played_differences if played else written_differences)(score, reference)
    agreeing = [(a.row, b.row) for a, b in found.pairs.items() if a.sounds_like(b)]
    rows, model_rows = np.array(agreeing).T
    written = analyse(score).spellings if spellings is None else spellings
    right = model + best_shift(model[model_rows], written[rows])
    marker = _Marker(score, reference, written, right, naming)
    findings = [each for each in marker.findings(found) if each.row not in decided]
    # A repeated passage is marked once.
    once = {(each.kind, each.row, each.reference_row): each for each in findings}.values()
    ordered = sorted(once, key=lambda each: (each.measure, each.onset, each.staff))
    notes = int(np.count_nonzero(reference.notes.struck))
    if not played:
        remarks = tuple(wording.of_whole_piece(score, reference, found.pairs))
        return Proofreading(mistakes=tuple(ordered), notes=notes, warnings=remarks)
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


@dataclass(frozen=True, eq=False)
class _Marker:
    """Turns differences into findings."""

    score: Score
    reference: Score
    written: Ints
    right: Ints
    """By the model answer's row."""
    naming: Naming

    def findings(self, found: Differences) -> Iterator[Finding]:
        for note, other in found.pairs.items():
            written, right = self._written(note), self._right(other)
            if written.midi != right.midi:
                fifths = int(self._to_concert[note.row])
                reason = wording.of_pitch(written, right, fifths, *self._told(other))
                yield self._at(note, other, "pitch", reason)
            elif written != right:
                theory = self._model.reason(other.row, written.spelling)
                reason = wording.of_spelling(written, right, self.naming, theory)
                yield self._at(note, other, "spelling", reason)
        yield from map(self._slip, found.slips)
        for note in found.extra:
            reason = say("extra-note", "The model answer has no such note here.")
            yield self._at(note, None, "extra", reason)
        yield from map(self._missing, found.gaps)

    def _at(
        self, note: Note, other: Note | None, kind: FindingKind, reason: str, **more: Any
    ) -> Finding:
        notes = self.score.notes
        return Finding(
            row=note.row,
            measure=int(notes.measure[note.row]),
            onset=float(notes.onset[note.row]),
            staff=note.voice.staff,
            kind=kind,
            written=self._written(note),
            right=None if other is None else self._right(other),
            reason=reason,
            reference_row=None if other is None else other.row,
            **more,
        )

    def _slip(self, slip: Slip) -> Finding:
        written, right = wording.rhythms(slip)
        first, reason = (slip.written[0], slip.right[0]), wording.of_slip(slip)
        return self._at(*first, "rhythm", reason, written_rhythm=written, right_rhythm=right)

    def _missing(self, gap: Gap) -> Finding:
        right, model = self._right(gap.note), self.reference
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
    def _model(self) -> MendedScore:
        return MendedScore(self.reference, self.right, Corrections(), self.naming)

    @cached_property
    def _to_concert(self) -> Ints:
        return to_concert(self.score, self.score.signatures or ())

    def _told(self, note: Note) -> tuple[str, Reason]:
        """The name of the model answer's note, and what it does there."""
        name = self._model.name(int(self.right[note.row]), note.row)
        return name, self._model.reason(note.row, None)

    def _written(self, note: Note) -> Pitch:
        return Pitch(int(self.written[note.row]), note.midi)

    def _right(self, note: Note) -> Pitch:
        return Pitch(int(self.right[note.row]), note.midi)
