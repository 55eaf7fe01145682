"""What a speller is given."""

from collections.abc import Callable
from dataclasses import dataclass, field

from spellwright.model.analysis import Analysis, Progress, unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import NoteTable
from spellwright.model.settings import Settings


@dataclass(frozen=True)
class Task:
    """The notes to spell, with the settings and corrections that bind the speller."""

    notes: NoteTable
    """Never empty."""
    settings: Settings
    signatures: tuple[int, ...] | None = None
    """The file's signature in each measure, at concert pitch, when it is to be kept."""
    pins: Corrections = field(default_factory=Corrections)
    progress: Progress = unwatched


Spell = Callable[[Task], Analysis]
