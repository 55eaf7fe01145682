"""The score with its misspellings mended, from which the reason for each mending is taken."""

from dataclasses import dataclass
from functools import cached_property

from spellwright.base.sentences import Sentence
from spellwright.harmony.analysing import analyse_harmony
from spellwright.harmony.reasons import AnalysedScore, Reason, note_reason
from spellwright.harmony.reasons.subject import in_part
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Ints
from spellwright.musicxml.score import Score
from spellwright.spellers.single_accidentals import to_concert
from spellwright.theory.names import Naming


def corrected(score: Score, written: Ints, corrections: Corrections) -> Ints:
    """By row. A tie's continuation takes the spelling of its struck note."""
    spellings = written.copy()
    spellings[list(corrections.spellings)] = list(corrections.spellings.values())
    return spellings[score.notes.struck_row]


@dataclass(frozen=True, eq=False)
class MendedScore:
    """Its harmony is only worked out if a reason is asked for."""

    score: Score
    spellings: Ints
    """By row, at concert pitch."""
    corrections: Corrections
    naming: Naming

    def reason(self, row: int, rival: int | None) -> Reason:
        """Why a note has its name here, and not `rival`."""
        fifths = int(self._to_concert[row])
        return note_reason(self._analysed, row, self.naming, to_concert=fifths, rival=rival)

    def name(self, spelling: int, row: int) -> Sentence:
        """In the place of `row`, and with the written name too if its part transposes."""
        signatures = self._analysed.signatures_at(row)
        return in_part(spelling, signatures, self.naming, int(self._to_concert[row]))

    @cached_property
    def _analysed(self) -> AnalysedScore:
        notes, signatures = self.score.notes, self.score.signatures
        spellings = self.spellings[notes.struck_row]
        harmony = analyse_harmony(notes, signatures, spellings, self.corrections)
        return AnalysedScore(notes, spellings, harmony, signatures)

    @cached_property
    def _to_concert(self) -> Ints:
        return to_concert(self.score, self.score.signatures or ())
