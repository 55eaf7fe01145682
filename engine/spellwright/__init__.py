"""Spells the notes and finds the keys of a score.

The names below are the whole public API. Every other module may change.
"""

from spellwright.analysing import analyse
from spellwright.analysis import Analysis
from spellwright.comparison import Comparison, compare
from spellwright.corrections import Corrections
from spellwright.errors import SpellwrightError
from spellwright.exports import export
from spellwright.loading import load
from spellwright.midi.options import MidiOptions
from spellwright.score import Score
from spellwright.settings import Settings
from spellwright.theory.keys import Key

__all__ = [
    "Analysis",
    "Comparison",
    "Corrections",
    "Key",
    "MidiOptions",
    "Score",
    "Settings",
    "SpellwrightError",
    "analyse",
    "compare",
    "export",
    "load",
]
