"""What a speller is given."""

from dataclasses import dataclass, field

from spellwright.analysis import Progress, unwatched
from spellwright.corrections import Corrections
from spellwright.notes import NoteTable
from spellwright.settings import Settings


@dataclass(frozen=True)
class Task:
    notes: NoteTable
    """Never empty."""
    settings: Settings
    signatures: tuple[int, ...] | None = None
    """The file's signature in each measure, at concert pitch, when it is to be kept."""
    pins: Corrections = field(default_factory=Corrections)
    progress: Progress = unwatched
