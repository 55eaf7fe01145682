"""All that an export may draw on."""

from dataclasses import dataclass

from spellwright.analysis import Analysis
from spellwright.comparison import Comparison
from spellwright.outcome import Outcome
from spellwright.score import Score
from spellwright.theory.names import Naming


@dataclass(frozen=True)
class Findings:
    score: Score
    analysis: Analysis
    outcome: Outcome
    comparison: Comparison | None
    measures: range
    annotate: bool
    naming: Naming
