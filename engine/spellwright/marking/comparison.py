"""Holding an analysis against the ground truth."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from spellwright.base.arguments import checked
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.marking.accuracy import best_shift
from spellwright.marking.alignment import partners
from spellwright.model.analysis import Analysis
from spellwright.model.marks import Mark
from spellwright.model.notes import Bools, Ints
from spellwright.musicxml.score import Score


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """Struck notes are counted, unless they are corrected or have no partner in the reference."""

    truth: Ints = field(repr=False)
    """The right spelling by row, where `matched`."""
    matched: Bools = field(repr=False)
    shift: int
    """0 or ±12 fifths. Added to the estimate, it gives the ground truth's enharmonic side."""
    right: int
    counted: int
    marks: Mapping[int, Mark] = field(repr=False)
    """By the row of a struck note. A note that is simply right has none."""

    @property
    def accuracy(self) -> float:
        """From 0 to 1."""
        return self.right / self.counted if self.counted else 1.0


@checked
def compare(score: Score, analysis: Analysis, reference: Score | None = None) -> Comparison | None:
    """Compare with the reference's spelling, or else the score's own. None for MIDI alone.

    Raises SpellwrightError if the reference is another piece.
    """
    check_belonging(score, analysis)
    if reference is not None:
        right_spellings = spellings_of_reference(reference)
        partner = partners(score.notes, reference.notes)
        matched = partner >= 0
        truth = np.where(matched, right_spellings[partner], analysis.spellings)
    elif score.spellings is not None:
        truth, matched = score.spellings, np.ones(len(score.notes), dtype=np.bool_)
    else:
        return None

    struck = score.notes.struck
    counted = estimated(score, analysis) & matched
    shift = best_shift(analysis.spellings[counted], truth[counted])
    right = analysis.spellings + shift == truth
    before = analysis.before_rewrite
    was_right = right if before is None else before + shift == truth
    kinds = {
        Mark.WRONG: counted & ~right & ~was_right,
        Mark.SPOILED: counted & ~right & was_right,
        Mark.MENDED: counted & right & ~was_right,
        Mark.UNMATCHED: struck & ~matched,
    }
    marks = {row: mark for mark, rows in kinds.items() for row in np.flatnonzero(rows).tolist()}
    return Comparison(
        truth=truth,
        matched=matched,
        shift=shift,
        right=int(np.count_nonzero(counted & right)),
        counted=int(np.count_nonzero(counted)),
        marks=dict(sorted((marks | marks_of(analysis, None)).items())),
    )


def spellings_of_reference(reference: Score) -> Ints:
    if reference.spellings is None:
        raise SpellwrightError(
            say("midi-reference", "The reference must be a written score: MIDI has no spellings.")
        )
    return reference.spellings


def check_belonging(score: Score, analysis: Analysis) -> None:
    same_pitches = np.array_equal(7 * analysis.spellings % 12, score.notes.midi % 12)
    if not same_pitches or len(analysis.signatures) != len(score.notes.measures):
        raise SpellwrightError(say("foreign-analysis", "The analysis is of another score."))


def estimated(score: Score, analysis: Analysis) -> Bools:
    """The struck notes that the algorithm, not the user, has spelled."""
    rows = score.notes.struck
    rows[list(analysis.corrections.spellings)] = False
    return rows


def marks_of(analysis: Analysis, comparison: Comparison | None) -> dict[int, Mark]:
    """The comparison's marks. Without ground truth only the corrections are marked."""
    if comparison is not None:
        return dict(comparison.marks)
    return dict.fromkeys(analysis.corrections.spellings, Mark.CORRECTED)
