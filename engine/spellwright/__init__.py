"""Spells the notes and finds the keys of a score.

The names below are the whole public API. Every other module may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from spellwright.base.errors import SpellwrightError as SpellwrightError
    from spellwright.base.languages import speaking as speaking
    from spellwright.exports import export as export
    from spellwright.exports import to_music21 as to_music21
    from spellwright.exports.marks import export_marks as export_marks
    from spellwright.exports.worksheets import export_worksheet as export_worksheet
    from spellwright.live.playing import Live as Live
    from spellwright.marking.classwork import common_mistakes as common_mistakes
    from spellwright.marking.classwork import mark_class as mark_class
    from spellwright.marking.classwork.work import Work as Work
    from spellwright.marking.comparison import Comparison as Comparison
    from spellwright.marking.comparison import compare as compare
    from spellwright.marking.proofreading import proofread as proofread
    from spellwright.marking.worksheets import worksheet as worksheet
    from spellwright.marking.worksheets.tasks import Worksheet as Worksheet
    from spellwright.model.analysis import Analysis as Analysis
    from spellwright.model.corrections import Corrections as Corrections
    from spellwright.model.findings import Finding as Finding
    from spellwright.model.findings import Proofreading as Proofreading
    from spellwright.model.harmony import Role as Role
    from spellwright.model.settings import Settings as Settings
    from spellwright.musicxml.score import Score as Score
    from spellwright.reading.loading import load as load
    from spellwright.spellers.analysing import analyse as analyse
    from spellwright.theory.keys import Key as Key
    from spellwright.transcription.options import MidiOptions as MidiOptions

__version__ = "1.2.0"

# Each is imported on first use, since a short run is largely spent on imports.
_MODULES = {
    "Analysis": "model.analysis",
    "Comparison": "marking.comparison",
    "Corrections": "model.corrections",
    "Finding": "model.findings",
    "Key": "theory.keys",
    "Live": "live.playing",
    "MidiOptions": "transcription.options",
    "Proofreading": "model.findings",
    "Role": "model.harmony",
    "Score": "musicxml.score",
    "Settings": "model.settings",
    "SpellwrightError": "base.errors",
    "Work": "marking.classwork.work",
    "Worksheet": "marking.worksheets.tasks",
    "analyse": "spellers.analysing",
    "common_mistakes": "marking.classwork",
    "compare": "marking.comparison",
    "export": "exports",
    "export_marks": "exports.marks",
    "export_worksheet": "exports.worksheets",
    "load": "reading.loading",
    "mark_class": "marking.classwork",
    "proofread": "marking.proofreading",
    "speaking": "base.languages",
    "to_music21": "exports",
    "worksheet": "marking.worksheets",
}

if not TYPE_CHECKING:  # A type checker would take any name for one of ours.
    __all__ = list(_MODULES)

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
